//! Routines, functions and methods.

use rustc_hash::FxHashMap;

use super::{EntityId, Scope, VariableId};
use crate::check::modes::Type;
use crate::program::{MethodId, RoutineId};
use crate::source::Span;
use crate::syntax::ast::{Side, Word};

/// A routine, function or method, with its left and right bodies and their overrides.
pub struct Procedure {
    pub name: Word,
    pub key: String,
    pub scope: Scope,
    /// The class of its hidden first argument.
    pub object: Option<EntityId>,
    pub defined_at: Option<Span>,
    /// What its `define` says; a mode that it leaves out is `None`.
    pub prototype_given: Option<Vec<Option<Type>>>,
    pub prototype_yielding: Option<Vec<Option<Type>>>,
    /// Without the object, and without the value that a left body receives last.
    pub given: Vec<Type>,
    pub yielding: Vec<Type>,
    pub result: Option<Type>,
    /// By the class in whose name each is written.
    pub bodies: FxHashMap<(Option<EntityId>, Side), RoutineId>,
    /// For each class of object, the class whose body it uses.
    pub dispatch: FxHashMap<(EntityId, Side), EntityId>,
    pub methods: FxHashMap<Side, MethodId>,
    pub overriders: FxHashMap<EntityId, Span>,
    /// The variable that it monitors or computes.
    pub variable: Option<VariableId>,
    /// The notices of a process method.
    pub activation: Option<EntityId>,
}

impl Procedure {
    pub fn new(name: Word, key: String, scope: Scope, object: Option<EntityId>) -> Procedure {
        Procedure {
            name,
            key,
            scope,
            object,
            defined_at: None,
            prototype_given: None,
            prototype_yielding: None,
            given: Vec::new(),
            yielding: Vec::new(),
            result: None,
            bodies: FxHashMap::default(),
            dispatch: FxHashMap::default(),
            methods: FxHashMap::default(),
            overriders: FxHashMap::default(),
            variable: None,
            activation: None,
        }
    }
}
