//! Finds the calls that may halt the running process.

use super::traversal;
use crate::program::{Callee, Expr, Program, Statement};

pub enum Halting {
    /// At the REPL any routine may be replaced by one that halts.
    Everywhere,
    /// A flag for each routine, then for each method, and last for a call through a variable.
    Only { flags: Vec<bool>, routines: usize },
}

fn flag_of(callee: &Callee, routines: usize, flags: usize) -> usize {
    match callee {
        Callee::Routine(routine) => routine.index(),
        Callee::Method(method) => routines + method.index(),
        Callee::Variable { .. } => flags - 1,
    }
}

impl Halting {
    pub fn analyse(program: &Program) -> Halting {
        let routines = program.routines.len();
        let count = routines + program.methods.len() + 1;
        let mut callers = vec![Vec::new(); count];
        let mut halting = Vec::new();
        for (index, routine) in program.routines.iter().enumerate() {
            traversal::statements(&routine.body, &mut |statement, expressions| {
                if matches!(statement, Statement::Halt { .. }) {
                    halting.push(index);
                }
                for expr in expressions {
                    traversal::contains(expr, &mut |part| {
                        if let Expr::Call(call) = part {
                            callers[flag_of(&call.callee, routines, count)].push(index);
                        }
                        false
                    });
                }
            });
            if routine.is_value {
                callers[index].push(count - 1);
            }
        }
        for (index, method) in program.methods.iter().enumerate() {
            method.bodies.iter().for_each(|(_, body)| callers[body.index()].push(routines + index));
        }
        let mut flags = vec![false; count];
        while let Some(next) = halting.pop() {
            if !std::mem::replace(&mut flags[next], true) {
                halting.append(&mut callers[next]);
            }
        }
        Halting::Only { flags, routines }
    }

    /// Whether `expr` is itself a call that may halt.
    pub fn is_halting_call(&self, expr: &Expr) -> bool {
        match (expr, self) {
            (Expr::Call(_), Halting::Everywhere) => true,
            (Expr::Call(call), Halting::Only { flags, routines }) => {
                flags[flag_of(&call.callee, *routines, flags.len())]
            }
            _ => false,
        }
    }

    pub fn may_halt(&self, expr: &Expr) -> bool {
        traversal::contains(expr, &mut |part| self.is_halting_call(part))
    }
}
