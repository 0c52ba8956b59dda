//! The children of a node. A leaf is read by its parent, with no call.

use super::expressions::constant;
use super::places::Variable;
use crate::interpreter::{Machine, Outcome};
use crate::program::{Expr, Word};

pub(super) trait Value: Send + Sync + 'static {
    fn get(&self, machine: &mut Machine) -> Outcome<Word>;
}

pub(super) type Node = Box<dyn Fn(&mut Machine) -> Outcome<Word> + Send + Sync>;

/// A child of any kind, which its parent tells apart as it runs.
pub(super) enum Operand {
    Constant(Word),
    Variable(Variable),
    Node(Node),
}

/// Builds a node for the kind of child that this is, so that it need not tell them apart as it runs.
macro_rules! with_operand {
    ($operand:expr, |$value:ident| $build:expr) => {
        match $operand {
            Operand::Constant($value) => $build,
            Operand::Variable($value) => $build,
            Operand::Node($value) => $build,
        }
    };
}
pub(super) use with_operand;

/// A constant or a variable.
pub(super) trait Leaf: Copy + Send + Sync + 'static {
    fn read(self, machine: &Machine) -> Word;
}

/// Either kind of leaf, told apart as it runs.
#[derive(Clone, Copy)]
pub(super) enum AnyLeaf {
    Constant(Word),
    Variable(Variable),
}

impl AnyLeaf {
    pub fn of(expr: &Expr) -> Option<AnyLeaf> {
        Variable::of(expr).map(AnyLeaf::Variable).or_else(|| constant(expr).map(AnyLeaf::Constant))
    }
}

impl Leaf for AnyLeaf {
    #[inline(always)]
    fn read(self, machine: &Machine) -> Word {
        match self {
            AnyLeaf::Constant(word) => word,
            AnyLeaf::Variable(variable) => variable.read(machine),
        }
    }
}

impl Leaf for Word {
    #[inline(always)]
    fn read(self, _machine: &Machine) -> Word {
        self
    }
}

impl Leaf for Variable {
    #[inline(always)]
    fn read(self, machine: &Machine) -> Word {
        machine.world.memory[self.at(machine)]
    }
}

impl Value for Word {
    #[inline(always)]
    fn get(&self, machine: &mut Machine) -> Outcome<Word> {
        Ok(self.read(machine))
    }
}

impl Value for Variable {
    #[inline(always)]
    fn get(&self, machine: &mut Machine) -> Outcome<Word> {
        Ok(self.read(machine))
    }
}

impl Value for Node {
    #[inline(always)]
    fn get(&self, machine: &mut Machine) -> Outcome<Word> {
        self(machine)
    }
}

impl Value for Operand {
    #[inline(always)]
    fn get(&self, machine: &mut Machine) -> Outcome<Word> {
        Ok(with_operand!(self, |value| value.get(machine)?))
    }
}
