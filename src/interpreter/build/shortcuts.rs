//! Short ways through the commonest statements on records and sets.
//!
//! A shortcut makes no call, so it saves no registers. It either does the whole statement in its usual case, or changes
//! nothing and leaves it to the general node, which also reports any error.

use super::operands::Leaf;
use super::places::{AnyPlace, Likely, Peek, Variable};
use super::{Builder, Step};
use crate::interpreter::{Machine, Outcome};
use crate::program::predefined::{CLAIM, EVENT_SET};
use crate::program::{ClassId, Discipline, Expr, Links, MethodId, Op, SetId, SetOp, Statement, Word};
use crate::runtime::memory::{Size, address_of};
use crate::runtime::sets::{End, ring};

/// Puts a shortcut in front of a statement's general node.
pub(super) type Shortcut = Box<dyn FnOnce(Box<dyn Step>) -> Box<dyn Step>>;

fn shortcut(usual: impl Fn(&mut Machine) -> Option<()> + Send + Sync + 'static) -> Option<Shortcut> {
    struct Guarded<F>(F, Box<dyn Step>);

    impl<F: Fn(&mut Machine) -> Option<()> + Send + Sync> Step for Guarded<F> {
        fn run(&self, machine: &mut Machine) -> Outcome<()> {
            if self.0(machine).is_some() { Ok(()) } else { self.1.run(machine) }
        }
    }

    Some(Box::new(|general| Box::new(Guarded(usual, general))))
}

/// Builds a shortcut for a place, if that can be found with no call.
macro_rules! with_plain_place {
    ($builder:expr, $place:expr, |$set:ident| $build:expr) => {
        match $builder.plain_place($place)? {
            AnyPlace::Variable($set) => $build,
            AnyPlace::FieldOfVariable($set) => $build,
            AnyPlace::ElementOfVariables($set) => $build,
            _ => None,
        }
    };
}

impl Builder<'_> {
    pub(super) fn shortcut(&mut self, statement: &Statement) -> Option<Shortcut> {
        let (target, op, arguments) = match statement {
            // A later entry may change what a shortcut takes for granted.
            _ if self.is_session => return None,
            Statement::Do(Expr::Operation { op, arguments, .. }) => (Variable::NOWHERE, op, arguments),
            Statement::Assign { place, value: Expr::Constant(word) } => return self.store(place, *word),
            Statement::Assign { place, value: value @ (Expr::Local(_) | Expr::Global(_)) } => {
                return self.store(place, Variable::of(value)?);
            }
            Statement::Assign { place, value: Expr::Operation { op, arguments, .. } } => {
                (Variable::of(place)?, op, arguments)
            }
            _ => return None,
        };
        match (op, &arguments[..]) {
            (&Op::Create(class), []) => self.create(class, target),
            (&Op::Receiver(method), [object]) => self.receive(method, target, object),
            (&Op::Destroy(Some(class)), [record]) => self.destroy(class, Variable::of(record)?),
            (&Op::Set(set, SetOp::File), [member, Expr::Address(place)]) => {
                self.file(set, Variable::of(member)?, place)
            }
            (&Op::Set(set, SetOp::RemoveFirst), [Expr::Address(place)]) => self.remove_first(set, target, place),
            (&Op::Set(set, SetOp::Next), [member]) => self.next(set, target, Variable::of(member)?),
            (&Op::Set(set, SetOp::Visit), [member, home]) => {
                let (likely, member, home) = (self.ring_links(set)?, Variable::of(member)?, Variable::of(home)?);
                shortcut(move |machine| {
                    let member = member.read(machine);
                    let is_there = machine.world.home(likely.find(machine, member)?) as Word == home.read(machine);
                    is_there.then(|| target.set(machine, member))
                })
            }
            _ => None,
        }
    }

    fn plain_place(&mut self, place: &Expr) -> Option<AnyPlace> {
        let is_plain = match place {
            Expr::Field { record, .. } => Variable::of(record).is_some(),
            Expr::Element { array, index, .. } => Variable::of(array).and(Variable::of(index)).is_some(),
            _ => true,
        };
        is_plain.then(|| self.place(place.clone()))
    }

    /// Where the members of a FIFO or LIFO set of records mostly keep their links.
    fn ring_links(&self, set: SetId) -> Option<Likely> {
        let declared = &self.program.sets[set.index()];
        match (&declared.discipline, declared.links) {
            (Discipline::Fifo | Discipline::Lifo, Links::Field(field)) if set != EVENT_SET => Some(self.likely(field)),
            _ => None,
        }
    }

    fn store(&mut self, place: &Expr, value: impl Leaf) -> Option<Shortcut> {
        fn store(place: impl Peek + Send + Sync + 'static, value: impl Leaf) -> Option<Shortcut> {
            shortcut(move |machine| {
                let (value, address) = (value.read(machine), place.peek(machine)?);
                machine.world.memory[address] = value;
                Some(())
            })
        }
        match self.plain_place(place)? {
            AnyPlace::FieldOfVariable(place) => store(place, value),
            AnyPlace::ElementOfVariables(place) => store(place, value),
            _ => None,
        }
    }

    /// The object of a method that has been put in place of its call.
    fn receive(&mut self, method: MethodId, target: Variable, object: &Expr) -> Option<Shortcut> {
        let (source, class) = (self.object_source(object)?, self.likely_receiver(method));
        shortcut(move |machine| {
            let object = machine.world.memory[source.peek(machine)?];
            machine.world.memory.is_of(object, class).then(|| target.set(machine, object))
        })
    }

    fn create(&self, class: ClassId, target: Variable) -> Option<Shortcut> {
        let declared = Some(&self.program.classes[class.index()]).filter(|declared| declared.watches.is_empty())?;
        let size = Size::of(declared.words as usize);
        shortcut(move |machine| machine.world.memory.reuse_small(class, size).map(|record| target.set(machine, record)))
    }

    fn destroy(&self, class: ClassId, record: Variable) -> Option<Shortcut> {
        let declared = &self.program.classes[class.index()];
        if declared.notice.is_some() || !declared.watches.is_empty() || class == CLAIM {
            return None;
        }
        // The second word of a member's links, and a set's variable, are 0 when they are not in use.
        let links = declared.belongs_to.iter().map(|&(_, offset)| offset + 1);
        let unused: Box<[u32]> = links.chain(declared.owns.iter().map(|&(_, offset)| offset)).collect();
        let size = Size::of(declared.words as usize);
        shortcut(move |machine| {
            let handle = record.read(machine);
            let (memory, record) = (&mut machine.world.memory, address_of(handle));
            let is_free =
                memory.is_of(handle, class) && unused.iter().all(|&offset| memory[record + offset as usize] == 0);
            is_free.then(|| memory.free(record, size))
        })
    }

    fn file(&mut self, set: SetId, member: Variable, place: &Expr) -> Option<Shortcut> {
        let likely =
            self.ring_links(set).filter(|_| matches!(self.program.sets[set.index()].discipline, Discipline::Fifo))?;
        with_plain_place!(self, place, |set| shortcut(move |machine| {
            let (member, variable) = (member.read(machine), set.peek(machine)?);
            let links = likely.find(machine, member).filter(|&links| machine.world.home(links) == 0)?;
            ring::insert(machine.world.memory.words_mut(), address_of(member), links, variable, 0);
            Some(())
        }))
    }

    fn remove_first(&mut self, set: SetId, target: Variable, place: &Expr) -> Option<Shortcut> {
        self.ring_links(set)?;
        with_plain_place!(self, place, |set| shortcut(move |machine| {
            let variable = set.peek(machine)?;
            let links =
                Some(ring::end(machine.world.memory.words(), variable, End::First)).filter(|&links| links != 0)?;
            let member = machine.world.record_with(links);
            ring::remove(machine.world.memory.words_mut(), links, variable);
            target.set(machine, member);
            Some(())
        }))
    }

    fn next(&self, set: SetId, target: Variable, member: Variable) -> Option<Shortcut> {
        let likely = self.ring_links(set)?;
        shortcut(move |machine| {
            let links = likely.find(machine, member.read(machine))?;
            let variable = Some(machine.world.home(links)).filter(|&variable| variable != 0)?;
            let next = ring::neighbour(machine.world.memory.words(), variable, links, End::Last);
            target.set(machine, if next == 0 { 0 } else { machine.world.record_with(next) });
            Some(())
        })
    }
}
