//! What the declarations declare.

use std::cell::OnceCell;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::library::Builtin;
use super::modes::{Background, Mode, Type};
use crate::program::{
    self, ClassId, Expr, FieldId, GlobalId, MethodId, Op, ResourceId, RoutineId, SetId, SetOp, Statistic, TableKind,
    WatchId,
};
use crate::source::Span;
use crate::syntax::ast::{HookAction, Side, Word};

macro_rules! tables {
    ($($table:ident: $id:ident => $item:ident, $add:ident;)+) => {
        #[derive(Default)]
        pub struct Symbols {
            $(pub $table: Vec<$item>,)+
            pub modules_by_name: FxHashMap<Arc<str>, ModuleId>,
            /// The modules that have a public name.
            pub exporters: FxHashMap<Arc<str>, Vec<ModuleId>>,
            /// The classes that declare a member name.
            pub classes_with_member: FxHashMap<Arc<str>, Vec<EntityId>>,
            /// The hooks on entities and notices, those of base classes first.
            pub hooks: FxHashMap<HookAction, Vec<(EntityId, Hook)>>,
            /// The group of each qualifier of a watch.
            pub qualifiers: FxHashMap<WatchId, FxHashMap<Option<Arc<str>>, u32>>,
        }
        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub struct $id(pub u32);

            impl Index<$id> for Symbols {
                type Output = $item;

                fn index(&self, id: $id) -> &$item {
                    &self.$table[id.0 as usize]
                }
            }

            impl IndexMut<$id> for Symbols {
                fn index_mut(&mut self, id: $id) -> &mut $item {
                    &mut self.$table[id.0 as usize]
                }
            }

            impl Symbols {
                pub fn $add(&mut self, item: $item) -> $id {
                    self.$table.push(item);
                    $id(self.$table.len() as u32 - 1)
                }
            }
        )+
    };
}

tables! {
    modules: ModuleId => Module, add_module;
    entries: EntryId => Entry, add_entry;
    entities: EntityId => Entity, add_entity;
    variables: VariableId => Variable, add_variable;
    constants: ConstantId => Constant, add_constant;
    sets: SetIndex => Set, add_set;
    procedures: ProcedureId => Procedure, add_procedure;
    builtins: BuiltinId => Builtin, add_builtin;
}

pub const LIBRARY: ModuleId = ModuleId(0);
pub const MAIN: ModuleId = ModuleId(1);

/// Where a declaration or a statement stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    pub module: ModuleId,
    /// Importers see what is declared here.
    pub public: bool,
    pub class: Option<EntityId>,
}

impl Scope {
    pub fn of(module: ModuleId) -> Scope {
        Scope { module, public: false, class: None }
    }
}

/// Only a set that is both owned and belonged to gives one name several entries.
pub type NameTable = FxHashMap<Arc<str>, Vec<EntryId>>;

#[derive(Default)]
pub struct Module {
    /// Empty for the main module.
    pub name: Arc<str>,
    pub names: NameTable,
    /// Each with whether it passes on to this module's importers.
    pub imports: Vec<(ModuleId, bool)>,
    /// By module, whether this one sees its public names.
    pub sees: OnceCell<Vec<bool>>,
    /// At the end of its preambles.
    pub background: Background,
    /// It is part of the standard library.
    pub is_standard: bool,
}

/// One name in one table.
pub struct Entry {
    pub word: Word,
    pub scope: Scope,
    pub symbol: Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Variable(VariableId),
    Constant(ConstantId),
    /// Also the variable of the same name.
    Entity(EntityId),
    Procedure(ProcedureId),
    /// A set, or its `f.`, `l.` or `n.` attribute. `owned` tells an owner's name for it from the members'.
    Set {
        set: SetIndex,
        part: Option<SetOp>,
        owned: bool,
    },
    Builtin(BuiltinId),
}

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

/// A global or an attribute, or anything that is read like one.
pub struct Variable {
    pub name: Word,
    pub key: String,
    pub scope: Scope,
    pub holder: Holder,
    pub nature: Nature,
    /// Its dimensions leave out those that [`Holder::Indices`] adds.
    pub holds: Type,
    pub storage: Storage,
    pub defined_at: Option<Span>,
    /// The language declares it, and so fixes its mode.
    pub is_generated: bool,
    pub is_read_only: bool,
    /// Its monitors, or its function.
    pub procedure: Option<ProcedureId>,
    pub monitored: Vec<Side>,
    pub watchers: Vec<Watcher>,
    /// The sets that it ranks.
    pub ranks: Vec<SetId>,
    /// It is an array that may change under another name.
    pub is_aliased: bool,
    /// `--set` gives it a value.
    pub is_overridden: bool,
    /// Of a random variable.
    pub stream: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Holder {
    Global,
    /// Each record of these classes has one. With no classes, every notice has.
    Records(Vec<EntityId>),
    /// It takes one subscript for each of these entities.
    Indices(Vec<EntityId>),
}

#[derive(Clone, Debug)]
pub enum Nature {
    Stored,
    /// The variable of a set in its owner.
    Set,
    Function,
    /// With no kind, the program supplies the sampling function.
    Random {
        table: SetIndex,
        kind: Option<TableKind>,
    },
    /// An operation on the holder reads it, and another may assign it.
    Computed {
        read: Op,
        write: Option<Op>,
    },
    Statistic {
        of: VariableId,
        watcher: Watcher,
        group: u32,
        statistic: Statistic,
    },
    Histogram {
        of: VariableId,
        watcher: Watcher,
        histogram: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    None,
    Global(GlobalId),
    Field(FieldId),
}

/// The statistics that one class, or the program, keeps of a variable.
#[derive(Clone, Copy, Debug)]
pub struct Watcher {
    pub watch: WatchId,
    /// An array keeps its counters itself.
    pub counters: Storage,
    /// Only some of the variable's holders are watched.
    pub only: Option<EntityId>,
}

impl Variable {
    pub fn new(name: Word, key: String, scope: Scope, holder: Holder, holds: Type) -> Variable {
        Variable {
            name,
            key,
            scope,
            holder,
            nature: Nature::Stored,
            holds,
            storage: Storage::None,
            defined_at: None,
            is_generated: false,
            is_read_only: false,
            procedure: None,
            monitored: Vec::new(),
            watchers: Vec::new(),
            ranks: Vec::new(),
            is_aliased: false,
            is_overridden: false,
            stream: None,
        }
    }

    pub fn indices(&self) -> &[EntityId] {
        match &self.holder {
            Holder::Indices(entities) => entities,
            _ => &[],
        }
    }

    /// As it is read with no subscript but its record.
    pub fn whole_type(&self) -> Type {
        Type { dimensions: self.holds.dimensions + self.indices().len() as u32, ..self.holds }
    }

    /// What its storage holds.
    pub fn stored_type(&self) -> Type {
        match self.nature {
            Nature::Random { .. } => Type { mode: Mode::Set(program::predefined::TABLE), ..self.whole_type() },
            _ => self.whole_type(),
        }
    }

    pub fn is_in_record(&self) -> bool {
        matches!(self.holder, Holder::Records(_))
    }

    /// The subscripts of one value, its record included.
    pub fn subscripts(&self) -> usize {
        self.whole_type().dimensions as usize + usize::from(self.is_in_record())
    }
}

pub struct Constant {
    /// `None` until its declaration is reached.
    pub value: Option<(program::Word, Mode)>,
}

pub struct Set {
    pub name: Word,
    pub key: String,
    pub scope: Scope,
    pub id: SetId,
    pub members: Vec<EntityId>,
    /// One for each kind of owner. All the classes that own it share one.
    pub variables: Vec<VariableId>,
    pub defined_at: Option<Span>,
    /// The stored attributes that rank it.
    pub keys: Vec<VariableId>,
    pub hooks: Vec<(HookAction, Hook)>,
}

#[derive(Clone, Copy)]
pub struct Hook {
    pub after: bool,
    pub procedure: ProcedureId,
    /// The class block that declares it.
    pub class: Option<EntityId>,
    pub span: Span,
}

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

impl Symbols {
    /// Whether `class` is `base` or derives from it.
    pub fn derives(&self, class: EntityId, base: EntityId) -> bool {
        class == base || self[class].ancestors.contains(&base)
    }

    /// Whether one record can be of both classes.
    pub fn overlap(&self, one: EntityId, other: EntityId) -> bool {
        self.derives(one, other) || self[one].descendants.iter().any(|&class| self.derives(class, other))
    }

    /// Whether `class` has the variable, in each object or once for the class, by its own declaration or a base's.
    pub fn is_held_by(&self, variable: VariableId, class: EntityId) -> bool {
        match &self[variable].holder {
            Holder::Records(holders) => holders.iter().any(|&holder| self.derives(class, holder)),
            _ => self[variable].scope.class.is_some_and(|holder| self.derives(class, holder)),
        }
    }

    /// A class's ancestors, and then itself.
    pub fn lineage(&self, class: EntityId) -> impl DoubleEndedIterator<Item = EntityId> {
        self[class].ancestors.iter().copied().chain([class])
    }

    /// The type of a value that refers to one of `entities`.
    pub fn instance_type(&self, entities: &[EntityId]) -> Type {
        match *entities {
            [entity] if self[entity].kind == EntityKind::Object => Type::scalar(Mode::Reference(entity)),
            [entity] if self[entity].kind.is_permanent() => Type::INTEGER,
            _ => Type::POINTER,
        }
    }

    pub fn entity_ids(&self) -> impl Iterator<Item = EntityId> + use<> {
        (0..self.entities.len() as u32).map(EntityId)
    }

    pub fn variable_ids(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.variables.len() as u32).map(VariableId)
    }

    pub fn procedure_ids(&self) -> impl Iterator<Item = ProcedureId> + use<> {
        (0..self.procedures.len() as u32).map(ProcedureId)
    }

    pub fn set_indices(&self) -> impl Iterator<Item = SetIndex> + use<> {
        (0..self.sets.len() as u32).map(SetIndex)
    }

    /// The name under which the layout knows `word`.
    pub fn key(&self, scope: Scope, word: &Word) -> String {
        let class = scope.class.map_or("", |class| self[class].name.key());
        format!("{}:{class}'{}", self[scope.module].name, word.key())
    }

    /// `word` with the class of `scope`, if it has one.
    pub fn title(&self, scope: Scope, word: &Word) -> String {
        match scope.class {
            Some(class) => format!("{}'{word}", self[class].name),
            None => word.to_string(),
        }
    }

    /// "a constant", "an attribute"
    pub fn noun(&self, symbol: Symbol) -> &'static str {
        match symbol {
            Symbol::Variable(variable) => match self[variable].nature {
                Nature::Statistic { .. } | Nature::Histogram { .. } => "a statistic",
                Nature::Random { .. } => "a random variable",
                Nature::Function => "a function attribute",
                _ if self[variable].holder == Holder::Global => "a variable",
                _ => "an attribute",
            },
            Symbol::Constant(_) => "a constant",
            Symbol::Entity(entity) => self[entity].kind.noun(),
            Symbol::Procedure(procedure) if self[procedure].scope.class.is_some() => "a method",
            Symbol::Procedure(procedure) if self[procedure].result.is_some() => "a function",
            Symbol::Procedure(_) => "a routine",
            Symbol::Set { part: None, .. } => "a set",
            Symbol::Set { .. } => "an attribute of a set",
            Symbol::Builtin(_) => "part of the library",
        }
    }
}
