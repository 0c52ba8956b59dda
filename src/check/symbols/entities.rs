//! Entities, classes, notices and resources.

use super::{EntityId, NameTable, ProcedureId, SetIndex, VariableId};
use crate::program::{ClassId, FieldId, GlobalId, ResourceId, WatchId};
use crate::syntax::ast::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntityKind {
    Temporary,
    Object,
    Event,
    Process,
    /// The notices of a process method.
    Activation(ProcedureId),
    Permanent,
    Resource,
}

impl EntityKind {
    pub fn is_permanent(self) -> bool {
        matches!(self, EntityKind::Permanent | EntityKind::Resource)
    }

    pub fn is_process(self) -> bool {
        matches!(self, EntityKind::Process | EntityKind::Activation(_))
    }

    pub fn is_notice(self) -> bool {
        self == EntityKind::Event || self.is_process()
    }

    pub fn noun(self) -> &'static str {
        match self {
            EntityKind::Temporary => "a temporary entity",
            EntityKind::Object => "a class",
            EntityKind::Event => "an event",
            EntityKind::Process => "a process",
            EntityKind::Activation(_) => "a process method",
            EntityKind::Permanent => "a permanent entity",
            EntityKind::Resource => "a resource",
        }
    }
}

pub struct Entity {
    pub name: Word,
    pub key: String,
    pub kind: EntityKind,
    pub form: Form,
    /// The position of its declaration among all declarations.
    pub position: usize,
    /// The variable with its name.
    pub variable: VariableId,
    pub members: NameTable,
    pub bases: Vec<EntityId>,
    /// A base comes before whatever derives from it, here and in `descendants`.
    pub ancestors: Vec<EntityId>,
    pub descendants: Vec<EntityId>,
    /// Those it declares itself, in order, with the variables of the sets that it owns.
    pub attributes: Vec<VariableId>,
    pub belongs_to: Vec<SetIndex>,
    /// Of its watched attributes.
    pub counters: Vec<(WatchId, FieldId)>,
}

#[derive(Clone, Copy)]
pub enum Form {
    Record(ClassId),
    Permanent(Permanent),
}

#[derive(Clone, Copy)]
pub struct Permanent {
    /// `n.P`
    pub count: VariableId,
    /// Whether `create each` has run.
    pub exists: GlobalId,
    pub resource: Option<Resource>,
}

#[derive(Clone, Copy)]
pub struct Resource {
    pub id: ResourceId,
    /// `u.R`, and the variables of `q.R` and `x.R`.
    pub variables: [VariableId; 3],
}

impl Entity {
    pub fn new(name: Word, key: String, kind: EntityKind, form: Form, variable: VariableId) -> Entity {
        Entity {
            name,
            key,
            kind,
            form,
            position: 0,
            variable,
            members: NameTable::default(),
            bases: Vec::new(),
            ancestors: Vec::new(),
            descendants: Vec::new(),
            attributes: Vec::new(),
            belongs_to: Vec::new(),
            counters: Vec::new(),
        }
    }

    pub fn class(&self) -> Option<ClassId> {
        match self.form {
            Form::Record(class) => Some(class),
            Form::Permanent(_) => None,
        }
    }

    pub fn permanent(&self) -> Option<Permanent> {
        match self.form {
            Form::Record(_) => None,
            Form::Permanent(permanent) => Some(permanent),
        }
    }
}
