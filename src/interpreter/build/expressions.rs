//! The nodes of values.

use super::operands::{AnyLeaf, Operand, Value, with_operand};
use super::places::{AnyPlace, Place, Variable, with_place};
use super::{AsOperand, Builder, Usage};
use crate::interpreter::{Exit, Machine, Outcome};
use crate::program::{Arithmetic, Expr, Word};
use crate::runtime::Fault;
use crate::runtime::arithmetic::{arithmetic_fault, calculate};
use crate::runtime::library::round_to_integer;
use crate::runtime::memory::Address;
use crate::source::Span;

/// Builds a node for whichever operator this is, with `$constant` standing for it.
macro_rules! with_operator {
    ($operator:expr, |$constant:ident| $build:expr) => {
        with_operator!($operator, $constant, $build;
            AddIntegers SubtractIntegers MultiplyIntegers AddReals SubtractReals MultiplyReals DivideReals)
    };
    ($operator:expr, $constant:ident, $build:expr; $($variant:ident)+) => {
        match $operator {
            $(Arithmetic::$variant => {
                const $constant: Arithmetic = Arithmetic::$variant;
                $build
            })+
        }
    };
}

impl Machine<'_> {
    #[inline(always)]
    fn calculate(&mut self, operator: Arithmetic, left: Word, right: Word, span: &Span) -> Outcome<Word> {
        calculate(operator, left, right).ok_or_else(|| self.miscalculated(operator, left, right, span))
    }

    #[inline(always)]
    pub(super) fn update(&mut self, address: Address, operator: Arithmetic, by: Word, span: &Span) -> Outcome<()> {
        self.world.memory[address] = self.calculate(operator, self.world.memory[address], by, span)?;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn miscalculated(&mut self, operator: Arithmetic, left: Word, right: Word, span: &Span) -> Exit {
        self.raise(arithmetic_fault(operator, left, right), *span)
    }
}

/// The value of an expression that needs no run.
pub fn constant(expr: &Expr) -> Option<Word> {
    match expr {
        Expr::Constant(word) => Some(*word),
        Expr::ToReal(integer) => Some((constant(integer)? as i64 as f64).to_bits()),
        // Looking right first ends the search at once along a chain such as `a + b + c`.
        Expr::Arithmetic { operator, left, right, .. } => {
            let right = constant(right)?;
            calculate(*operator, constant(left)?, right)
        }
        _ => None,
    }
}

impl Builder<'_> {
    pub(super) fn operand(&mut self, expr: Expr) -> Operand {
        match (AnyLeaf::of(&expr), &expr) {
            (Some(AnyLeaf::Variable(variable)), _) => Operand::Variable(variable),
            (Some(AnyLeaf::Constant(word)), _) => Operand::Constant(word),
            (None, Expr::Address(place)) if let Expr::Global(global) = **place => Operand::Constant(global.0.into()),
            _ => self.value(expr, AsOperand),
        }
    }

    pub(super) fn arithmetic<U: Usage>(
        &mut self,
        operator: Arithmetic,
        operands: [Expr; 2],
        span: Span,
        usage: U,
    ) -> U::Built {
        macro_rules! build {
            ($left:ident, $right:ident) => {
                with_operator!(operator, |OPERATOR| usage.build(move |machine| {
                    let (left, right) = ($left.get(machine)?, $right.get(machine)?);
                    machine.calculate(OPERATOR, left, right, &span)
                }))
            };
        }
        match operands.map(|operand| self.operand(operand)) {
            [Operand::Variable(left), right] => with_operand!(right, |right| build!(left, right)),
            [Operand::Node(left), right] => with_operand!(right, |right| build!(left, right)),
            [Operand::Constant(left), right] => build!(left, right),
        }
    }

    pub(super) fn value<U: Usage>(&mut self, expr: Expr, usage: U) -> U::Built {
        if let Some(word) = constant(&expr) {
            return usage.build(move |_| Ok(word));
        }
        match expr {
            Expr::Constant(word) => usage.build(move |_| Ok(word)),
            Expr::Local(_) | Expr::Global(_) | Expr::Field { .. } | Expr::Element { .. } => {
                with_place!(self, expr, |place| usage.build(move |machine| {
                    let address = place.address(machine)?;
                    Ok(machine.world.memory[address])
                }))
            }
            Expr::Address(place) => {
                with_place!(self, *place, |place| usage.build(move |machine| Ok(place.address(machine)? as Word)))
            }
            Expr::Keep { slot, value } => {
                let (variable, value) = (Variable::local(slot), self.operand(*value));
                usage.build(move |machine| value.get(machine).inspect(|&word| variable.set(machine, word)))
            }
            Expr::Arithmetic { operator, left, right, span } => self.arithmetic(operator, [*left, *right], span, usage),
            Expr::Compare { .. } | Expr::And(_) | Expr::Or(_) | Expr::Not(_) => self.truth(expr, usage),
            Expr::ToReal(integer) => {
                with_operand!(self.operand(*integer), |integer| {
                    usage.build(move |machine| Ok((integer.get(machine)? as i64 as f64).to_bits()))
                })
            }
            Expr::ToInteger(real, span) => {
                let real = self.operand(*real);
                usage.build(move |machine| {
                    let rounded = round_to_integer(f64::from_bits(real.get(machine)?)).map_err(Fault::from);
                    Ok(machine.placed(rounded, span)? as Word)
                })
            }
            Expr::Call(call) => self.call(*call, usage),
            Expr::Operation { op, arguments, span } => self.operation(op, arguments, span, usage),
        }
    }
}
