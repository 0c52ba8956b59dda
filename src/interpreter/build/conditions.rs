//! The nodes of conditions. A comparison is made by its parent, with no call.

use super::{Builder, Operand, Usage};
use crate::interpreter::{Machine, Outcome};
use crate::program::{Expr, Relation, Word};

/// `left` against `right`. Anything but a comparison is compared with zero.
pub(super) struct Condition {
    left: Operand,
    right: Operand,
    /// The outcomes that satisfy it.
    wanted: u8,
    reals: bool,
}

const LESS: u8 = 1;
const EQUAL: u8 = 2;
const GREATER: u8 = 4;

impl Condition {
    pub const ALWAYS: Condition =
        Condition { left: Operand::Constant(0), right: Operand::Constant(0), wanted: EQUAL, reals: false };

    #[inline(always)]
    pub fn holds(&self, machine: &mut Machine) -> Outcome<bool> {
        let (left, right) = (self.left.get(machine)?, self.right.get(machine)?);
        let steps_up = if self.reals {
            let (left, right) = (f64::from_bits(left), f64::from_bits(right));
            u8::from(left >= right) + u8::from(left > right)
        } else {
            u8::from(left as i64 >= right as i64) + u8::from(left as i64 > right as i64)
        };
        Ok(self.wanted >> steps_up & 1 != 0)
    }
}

impl Builder<'_> {
    pub(super) fn condition(&mut self, expr: Expr) -> Condition {
        match expr {
            Expr::Compare { relation, reals, left, right } => {
                let wanted = match relation {
                    Relation::Equal => EQUAL,
                    Relation::NotEqual => LESS | GREATER,
                    Relation::Less => LESS,
                    Relation::LessOrEqual => LESS | EQUAL,
                    Relation::Greater => GREATER,
                    Relation::GreaterOrEqual => GREATER | EQUAL,
                };
                Condition { left: self.operand(*left), right: self.operand(*right), wanted, reals }
            }
            Expr::Not(inner) => {
                let inner = self.condition(*inner);
                Condition { wanted: !inner.wanted, ..inner }
            }
            other => Condition {
                left: self.operand(other),
                right: Operand::Constant(0),
                wanted: LESS | GREATER,
                reals: false,
            },
        }
    }

    /// A condition as the value 0 or 1.
    pub(super) fn truth<U: Usage>(&mut self, expr: Expr, usage: U) -> U::Built {
        let (parts, decisive) = match expr {
            Expr::And(parts) => (parts, false),
            Expr::Or(parts) => (parts, true),
            other => (vec![other], false),
        };
        let parts: Box<[Condition]> = parts.into_iter().map(|part| self.condition(part)).collect();
        usage.build(move |machine| {
            for part in &parts {
                if part.holds(machine)? == decisive {
                    return Ok(Word::from(decisive));
                }
            }
            Ok(Word::from(!decisive))
        })
    }
}
