//! Recognises the statements of a library method, in its own body or in place of its call.

use crate::interpreter::build::expressions::constant;
use crate::interpreter::build::operands::AnyLeaf;
use crate::interpreter::build::places::Variable;
use crate::program::{Expr, FieldId, Halt, MethodId, Op, Relation, Statement, WaitOp};
use crate::source::Span;

/// ```text
/// Object = receiver(Source)                 '' optional
/// Result = primitive(Serial(Object), ...)
/// if Result = 0 and Limit > 0               '' optional
///    suspend
///    Result = outcome.f
/// always
/// Yielded = Result                          '' optional
/// ```
///
/// The primitive may also be called in the test, or with no use of its value.
pub struct Pattern<'a> {
    pub receipt: Option<Receipt<'a>>,
    pub primitive: Primitive<'a>,
    pub result: Variable,
    pub sleep: Option<Suspension<'a>>,
    pub yielded: Variable,
    /// How many statements it takes in.
    pub length: usize,
}

pub struct Receipt<'a> {
    pub statement: &'a Statement,
    pub method: MethodId,
    pub source: &'a Expr,
    object: Variable,
}

pub struct Primitive<'a> {
    pub op: WaitOp,
    pub object: Variable,
    /// The first argument, and the field of the object that it is.
    pub serial: (&'a Expr, FieldId),
    /// The others, and then zeros.
    pub operands: [AnyLeaf; 3],
    pub span: Span,
}

pub struct Suspension<'a> {
    /// What the test compares with 0.
    tested: &'a Expr,
    pub limit: Option<AnyLeaf>,
    pub span: Span,
    pub outcome: Variable,
    pub outcome_span: Span,
}

impl<'a> Pattern<'a> {
    /// The one that `statements` start with.
    pub fn of(statements: &'a [Statement]) -> Option<Pattern<'a>> {
        let mut rest = statements;
        let receipt = take(&mut rest, Receipt::of);
        let (primitive, result, sleep) = match rest.split_off_first()? {
            Statement::Do(value) => (Primitive::of(value)?, Variable::NOWHERE, None),
            Statement::Assign { place, value } => {
                let (primitive, result) = (Primitive::of(value)?, Variable::of(place)?);
                let is_its_own =
                    |sleep: &Suspension| Variable::of(sleep.tested) == Some(result) && sleep.outcome == result;
                (primitive, result, take(&mut rest, |next| Suspension::of(next).filter(is_its_own)))
            }
            other => {
                let sleep = Suspension::of(other)?;
                (Primitive::of(sleep.tested)?, Variable::NOWHERE, Some(sleep))
            }
        };
        let yielded = take(&mut rest, |next| match next {
            Statement::Assign { place, value } if Variable::of(value) == Some(result) => Variable::of(place),
            _ => None,
        });
        let (yielded, length) = (yielded.unwrap_or(Variable::NOWHERE), statements.len() - rest.len());
        let is_one_call = receipt.as_ref().is_none_or(|receipt| receipt.object == primitive.object);
        is_one_call.then_some(Pattern { receipt, primitive, result, sleep, yielded, length })
    }
}

/// Takes the first statement if `recognise` does.
fn take<'a, T>(rest: &mut &'a [Statement], recognise: impl FnOnce(&'a Statement) -> Option<T>) -> Option<T> {
    recognise(rest.first()?).inspect(|_| *rest = &rest[1..])
}

impl Receipt<'_> {
    fn of(statement: &Statement) -> Option<Receipt<'_>> {
        let Statement::Assign { place, value: Expr::Operation { op: Op::Receiver(method), arguments, .. } } = statement
        else {
            return None;
        };
        Some(Receipt { statement, method: *method, source: arguments.first()?, object: Variable::of(place)? })
    }
}

impl Primitive<'_> {
    fn of(expr: &Expr) -> Option<Primitive<'_>> {
        let &Expr::Operation { op: Op::Wait(op), ref arguments, span } = expr else { return None };
        let [serial @ Expr::Field { record, field, .. }, others @ ..] = &arguments[..] else { return None };
        let mut operands = [AnyLeaf::Constant(0); 3];
        for (at, other) in others.iter().enumerate() {
            *operands.get_mut(at)? = AnyLeaf::of(other)?;
        }
        let primitive = Primitive { op, object: Variable::of(record)?, serial: (serial, *field), operands, span };
        // That one takes any number of arguments, and none is a serial number.
        (op != WaitOp::Name).then_some(primitive)
    }
}

impl Suspension<'_> {
    fn of(statement: &Statement) -> Option<Suspension<'_>> {
        let Statement::If { branches, otherwise } = statement else { return None };
        let ([(test, block)], []) = (&branches[..], &otherwise[..]) else { return None };
        let [
            Statement::Halt { kind: Halt::Suspend, span, .. },
            Statement::Assign {
                place,
                value: Expr::Operation { op: Op::Wait(WaitOp::Outcome), span: outcome_span, .. },
            },
        ] = &block[..]
        else {
            return None;
        };
        let (test, limit) = match test {
            Expr::And(parts) if let [test, limit] = &parts[..] => {
                (test, Some(against_zero(limit, Relation::Greater, true).and_then(AnyLeaf::of)?))
            }
            test => (test, None),
        };
        let tested = against_zero(test, Relation::Equal, false)?;
        Some(Suspension { tested, limit, span: *span, outcome: Variable::of(place)?, outcome_span: *outcome_span })
    }
}

/// The left side of a test, if that is such a comparison with 0.
fn against_zero(test: &Expr, wanted: Relation, of_reals: bool) -> Option<&Expr> {
    let Expr::Compare { relation, reals, left, right } = test else { return None };
    (*relation == wanted && *reals == of_reals && constant(right) == Some(0)).then_some(left)
}
