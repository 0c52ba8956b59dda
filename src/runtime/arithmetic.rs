//! The four operations, with their checks, and the simple formulas that declarations may hold.

use super::library::{round_to_integer, show};
use super::{Fallible, Fault, World, fail};
use crate::program::{Arithmetic, Expr, Op, Word};

/// `None` if the result is out of range or undefined; [`arithmetic_fault`] then says why.
#[inline(always)]
pub fn calculate(operator: Arithmetic, left: Word, right: Word) -> Option<Word> {
    let (x, y) = (f64::from_bits(left), f64::from_bits(right));
    // Doubling the bits drops the sign; what is left is below this unless the exponent is all ones.
    let finite = |result: f64| Some(result.to_bits()).filter(|bits| bits << 1 < 0x7FF << 53);
    match operator {
        Arithmetic::AddIntegers => (left as i64).checked_add(right as i64).map(|sum| sum as Word),
        Arithmetic::SubtractIntegers => (left as i64).checked_sub(right as i64).map(|rest| rest as Word),
        Arithmetic::MultiplyIntegers => (left as i64).checked_mul(right as i64).map(|product| product as Word),
        Arithmetic::AddReals => finite(x + y),
        Arithmetic::SubtractReals => finite(x - y),
        Arithmetic::MultiplyReals => finite(x * y),
        Arithmetic::DivideReals => finite(x / y),
    }
}

#[cold]
pub fn arithmetic_fault(operator: Arithmetic, left: Word, right: Word) -> Fault {
    let integers = |sign| format!("integer overflow: {} {sign} {} does not fit in 64 bits", left as i64, right as i64);
    let (x, y) = (f64::from_bits(left), f64::from_bits(right));
    let reals = |sign| format!("real overflow: {} {sign} {} is too large", show(x), show(y));
    Fault::new(match operator {
        Arithmetic::AddIntegers => integers('+'),
        Arithmetic::SubtractIntegers => integers('-'),
        Arithmetic::MultiplyIntegers => integers('*'),
        Arithmetic::AddReals => reals('+'),
        Arithmetic::SubtractReals => reals('-'),
        Arithmetic::MultiplyReals => reals('*'),
        Arithmetic::DivideReals if y == 0.0 => "division by zero".to_owned(),
        Arithmetic::DivideReals => reals('/'),
    })
}

impl World<'_> {
    /// The value of a histogram's limit or an external unit's number.
    pub fn formula(&self, formula: &Expr) -> Fallible<Word> {
        match formula {
            Expr::Constant(word) => Ok(*word),
            Expr::Global(global) => Ok(self.memory[global.index()]),
            Expr::ToReal(integer) => Ok((self.formula(integer)? as i64 as f64).to_bits()),
            Expr::ToInteger(real, _) => Ok(round_to_integer(f64::from_bits(self.formula(real)?))? as Word),
            Expr::Arithmetic { operator, left, right, .. } => {
                let (left, right) = (self.formula(left)?, self.formula(right)?);
                calculate(*operator, left, right).ok_or_else(|| arithmetic_fault(*operator, left, right))
            }
            Expr::Operation { op: Op::Numeric(function), arguments, .. } => {
                let argument = |index: usize| arguments.get(index).map_or(Ok(0), |argument| self.formula(argument));
                Ok(function.apply(argument(0)?, argument(1)?)?)
            }
            _ => fail!("only numbers, unsubscripted global variables and arithmetic may stand here"),
        }
    }
}
