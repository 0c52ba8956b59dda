//! Operations with side effects. The commonest are written out or call the runtime; the walker does all others.

use cranelift_codegen::ir::Value;

use super::Translator;
use crate::interpreter::native::boundary::Operands;
use crate::interpreter::native::purity::is_ring;
use crate::interpreter::{Machine, traversal};
use crate::program::{Distribution, Expr, Op, WaitOp, Word};
use crate::runtime::Fallible;
use crate::runtime::agenda::When;
use crate::source::Span;

impl Translator<'_> {
    /// An operation that is not pure, or whose operands are not.
    pub(super) fn operation(&mut self, expr: &Expr) -> Value {
        let Expr::Operation { op, arguments, span } = expr else { return self.walk_value(expr) };
        let (span, real) = (*span, f64::from_bits);
        match *op {
            Op::Draw(distribution) => self.draw(distribution, arguments, span),
            Op::ScheduleAt => self.act(arguments, span, move |machine, &[notice, time, ..]| {
                let when = machine.world.at(real(time))?;
                machine.schedule(notice, when)
            }),
            Op::ScheduleIn => self.act(arguments, span, move |machine, &[notice, delay, ..]| {
                let when = machine.world.after(real(delay))?;
                machine.schedule(notice, when)
            }),
            Op::ScheduleNow => self.act(arguments, span, |machine, &[notice, ..]| machine.schedule(notice, When::Now)),
            Op::Observe(watch) => self.act(arguments, span, move |machine, &[value, counters, ..]| {
                machine.world.observe(watch, counters as usize, real(value))
            }),
            Op::Wait(op) if op != WaitOp::Name => self.wait_operation(op, arguments, span),
            Op::Create(class) if self.is_plain(class, false) => self.usually(expr, |this, _| this.create(class)),
            Op::Destroy(Some(class)) if self.is_plain(class, true) => self.usually(expr, |this, operands| {
                this.destroy(class, operands[0]);
                this.word(0)
            }),
            Op::Set(set, op) if is_ring(self.code, set) && Self::changes_a_ring(op) => {
                self.usually(expr, |this, operands| this.change_ring(set, op, operands))
            }
            Op::Narrow(class) => self.apply(arguments, span, move |machine, &[handle, ..]| {
                if machine.world.memory.is_of(handle, class) { Ok(handle) } else { machine.world.narrow(handle, class) }
            }),
            // Operands that are pure are in memory too, where the collector of texts sees them.
            Op::Text(op) if arguments.len() <= Operands::default().len() && self.has_pure_operands(expr) => {
                let count = arguments.len();
                self.apply(arguments, span, move |machine, words| machine.text_operation(op, &words[..count]))
            }
            _ => self.walk_value(expr),
        }
    }

    fn has_pure_operands(&self, expr: &Expr) -> bool {
        let mut are_pure = true;
        traversal::operands(expr, |operand| are_pure &= self.judge.purity(operand).is_some());
        are_pure
    }

    /// Writes the usual case of an operation if its operands are pure, so that the walker can start again.
    fn usually(&mut self, expr: &Expr, write: impl FnOnce(&mut Self, &[Value]) -> Value) -> Value {
        if !self.has_pure_operands(expr) {
            return self.walk_value(expr);
        }
        let usual = |this: &mut Self| {
            let operands = this.operands(expr);
            write(this, &operands)
        };
        self.or_else(usual, |this| this.walk_value(expr))
    }

    /// Calls the runtime with operands of which none is a new text.
    fn apply(
        &mut self,
        arguments: &[Expr],
        span: Span,
        operate: impl Fn(&mut Machine, &Operands) -> Fallible<Word> + Send + Sync + 'static,
    ) -> Value {
        let operands: Vec<Value> = arguments.iter().map(|argument| self.any_value(argument)).collect();
        self.serve(&operands, move |machine, words| {
            let result = operate(machine, words);
            machine.placed(result, span)
        })
    }

    fn act(
        &mut self,
        arguments: &[Expr],
        span: Span,
        operate: impl Fn(&mut Machine, &Operands) -> Fallible<()> + Send + Sync + 'static,
    ) -> Value {
        self.apply(arguments, span, move |machine, words| operate(machine, words).map(|()| 0))
    }

    fn wait_operation(&mut self, op: WaitOp, arguments: &[Expr], span: Span) -> Value {
        match op {
            WaitOp::Outcome => self.apply(arguments, span, move |machine, _| machine.outcome_node(span)),
            WaitOp::Acquire => {
                self.apply(arguments, span, move |machine, &[pool, rest @ ..]| machine.acquire_node(pool, rest, span))
            }
            WaitOp::Release => self
                .apply(arguments, span, move |machine, &[pool, units, ..]| machine.release_node(pool, [units], span)),
            WaitOp::Put => self.apply(arguments, span, move |machine, &[store, item, limit, _]| {
                machine.put_node(store, [item, limit], span)
            }),
            WaitOp::Get => {
                self.apply(arguments, span, move |machine, &[store, limit, ..]| machine.get_node(store, [limit], span))
            }
            _ => self.apply(arguments, span, move |machine, words| machine.wait_operation(op, words, span)),
        }
    }

    fn draw(&mut self, distribution: Distribution, arguments: &[Expr], span: Span) -> Value {
        let count = distribution.parameters().len();
        match distribution {
            Distribution::Random => self.apply(arguments, span, move |machine, &[stream, ..]| {
                machine.world.draw_once(Distribution::Random, [0, 0], stream, &span)
            }),
            Distribution::Uniform => self.apply(arguments, span, move |machine, &[low, high, stream, _]| {
                machine.world.draw_once(Distribution::Uniform, [low, high], stream, &span)
            }),
            Distribution::Exponential => self.apply(arguments, span, move |machine, &[mean, stream, ..]| {
                machine.world.draw_once(Distribution::Exponential, [mean, 0], stream, &span)
            }),
            _ => self.apply(arguments, span, move |machine, words| {
                machine.world.draw(distribution, &words[..count], words[count], span)
            }),
        }
    }
}
