//! Moves each call that may halt into a statement of its own, so that no half-done expression has to outlive a halt.
//!
//! Afterwards such a call occurs only as `Do(call)` or as `Assign { Local, call }`. The order of evaluation is kept.

use super::halting::Halting;
use super::traversal::operands_mut;
use crate::program::{Block, Expr, Slot, Statement};

/// Returns the new block, and the slots that it needs.
pub fn hoist(block: Block, slots: u32, halting: &Halting) -> (Block, u32) {
    let mut hoister = Hoister { halting, first_temporary: slots, next_temporary: slots, slots };
    (hoister.block(block), hoister.slots)
}

struct Hoister<'a> {
    halting: &'a Halting,
    first_temporary: u32,
    next_temporary: u32,
    slots: u32,
}

impl Hoister<'_> {
    fn block(&mut self, block: Block) -> Block {
        let mut hoisted = Vec::with_capacity(block.len());
        for mut statement in block {
            self.next_temporary = self.first_temporary;
            self.statement(&mut statement, &mut hoisted);
            hoisted.push(statement);
        }
        hoisted
    }

    fn in_place(&mut self, block: &mut Block) {
        *block = self.block(std::mem::take(block));
    }

    /// Rewrites a statement, and adds what must come before it to `before`.
    fn statement(&mut self, statement: &mut Statement, before: &mut Block) {
        match statement {
            Statement::Do(call @ Expr::Call(_))
            | Statement::Assign { place: Expr::Local(_), value: call @ Expr::Call(_) } => self.operands(call, before),
            Statement::Assign { place, value } | Statement::Update { place, value, .. } => {
                self.sequence(vec![value, place], before);
            }
            Statement::Do(value) | Statement::Return(Some(value)) => self.sequence(vec![value], before),
            Statement::Halt { arguments, .. } => self.sequence(arguments.iter_mut().collect(), before),
            Statement::If { branches, otherwise } => {
                self.sequence(branches.iter_mut().take(1).map(|(condition, _)| condition).collect(), before);
                branches.iter_mut().map(|(_, block)| block).chain([otherwise]).for_each(|block| self.in_place(block));
            }
            Statement::Loop { id, test, body, step, .. } => {
                if let Some(test) = test.take_if(|test| self.halting.may_halt(test)) {
                    let branches = vec![(Expr::Not(Box::new(test)), vec![Statement::Leave(*id)])];
                    body.insert(0, Statement::If { branches, otherwise: Vec::new() });
                }
                self.in_place(body);
                self.in_place(step);
            }
            _ => {}
        }
    }

    fn operands(&mut self, expr: &mut Expr, before: &mut Block) {
        let mut operands = Vec::new();
        operands_mut(expr, |operand| operands.push(operand));
        self.sequence(operands, before);
    }

    /// Whatever is evaluated before the last halt must be kept in a temporary.
    fn sequence(&mut self, mut expressions: Vec<&mut Expr>, before: &mut Block) {
        let Some(last) = expressions.iter().rposition(|expr| self.halting.may_halt(expr)) else { return };
        for expr in &mut expressions[..last] {
            self.lift(expr, before);
            if !matches!(expr, Expr::Constant(_) | Expr::Local(_)) {
                self.spill(expr, before);
            }
        }
        self.lift(expressions[last], before);
    }

    fn lift(&mut self, expr: &mut Expr, before: &mut Block) {
        let is_and = matches!(expr, Expr::And(_));
        match expr {
            Expr::And(conditions) | Expr::Or(conditions)
                if conditions.iter().any(|part| self.halting.may_halt(part)) =>
            {
                let conditions = std::mem::take(conditions);
                *expr = Expr::integer(is_and.into());
                self.spill(expr, before);
                for mut condition in conditions {
                    let mut block = Vec::new();
                    self.lift(&mut condition, &mut block);
                    block.push(Statement::Assign { place: expr.clone(), value: condition });
                    let undecided = if is_and { expr.clone() } else { Expr::Not(Box::new(expr.clone())) };
                    before.push(Statement::If { branches: vec![(undecided, block)], otherwise: Vec::new() });
                }
            }
            _ => {
                self.operands(expr, before);
                if self.halting.is_halting_call(expr) {
                    self.spill(expr, before);
                }
            }
        }
    }

    fn spill(&mut self, expr: &mut Expr, before: &mut Block) {
        let temporary = Expr::Local(Slot(self.next_temporary));
        self.next_temporary += 1;
        self.slots = self.slots.max(self.next_temporary);
        before.push(Statement::Assign { value: std::mem::replace(expr, temporary.clone()), place: temporary });
    }
}
