//! The nodes of operations. Those on which a simulation spends its time have their own; the rest share one.

use super::operands::{Operand, Value};
use super::{Builder, Step, Usage, step};
use crate::interpreter::{Machine, Outcome};
use crate::program::predefined::EVENT_SET;
use crate::program::{Distribution, Expr, Numeric, Op, WaitOp, Word};
use crate::runtime::Fallible;
use crate::runtime::agenda::When;
use crate::source::Span;

/// Evaluates the operands, and gives an error of the operation its place.
fn applied<const N: usize, T>(
    operands: [Operand; N],
    span: Span,
    operate: impl Fn(&mut Machine, [Word; N]) -> Fallible<T> + Send + Sync + 'static,
) -> impl Fn(&mut Machine) -> Outcome<T> + Send + Sync + 'static {
    #[inline(always)]
    move |machine| {
        let mut words = [0; N];
        for (word, operand) in words.iter_mut().zip(&operands) {
            *word = operand.get(machine)?;
        }
        let result = operate(machine, words);
        machine.placed(result, span)
    }
}

/// A node that evaluates its operands and then works out a value, which may fail.
pub(super) fn node<const N: usize, U: Usage>(
    usage: U,
    operands: [Operand; N],
    span: Span,
    operate: impl Fn(&mut Machine, [Word; N]) -> Fallible<Word> + Send + Sync + 'static,
) -> U::Built {
    usage.build(applied(operands, span, operate))
}

/// The same for an operation that has no value.
pub(super) fn effect<const N: usize>(
    operands: [Operand; N],
    span: Span,
    operate: impl Fn(&mut Machine, [Word; N]) -> Fallible<()> + Send + Sync + 'static,
) -> Box<dyn Step> {
    step(applied(operands, span, operate))
}

/// `exponential.f`
pub(super) struct Exponential<V> {
    pub mean: V,
    pub stream: V,
    pub span: Span,
}

impl<V: Value> Value for Exponential<V> {
    #[inline(always)]
    fn get(&self, machine: &mut Machine) -> Outcome<Word> {
        let (mean, stream) = (self.mean.get(machine)?, self.stream.get(machine)?);
        let sample = machine.world.draw_once(Distribution::Exponential, [mean, 0], stream, &self.span);
        machine.placed(sample, self.span)
    }
}

impl<'p> Machine<'p> {
    /// Evaluates operands where the collector of texts can see them, and hands over a copy.
    pub(super) fn with_operands<T>(
        &mut self,
        operands: &[Operand],
        span: Span,
        operate: impl FnOnce(&mut Machine<'p>, &[Word]) -> Fallible<T>,
    ) -> Outcome<T> {
        let start = self.world.operands.len();
        let evaluated =
            operands.iter().try_for_each(|operand| operand.get(self).map(|word| self.world.operands.push(word)));
        let result = evaluated.and_then(|()| {
            let (mut few, many, words) = ([0; 8], Vec::new(), &self.world.operands[start..]);
            let many = if words.len() > few.len() { words.to_vec() } else { many };
            few.iter_mut().zip(words).for_each(|(copy, word)| *copy = *word);
            let result = operate(self, few.get(..operands.len()).unwrap_or(&many));
            self.placed(result, span)
        });
        self.world.operands.truncate(start);
        result
    }
}

impl Builder<'_> {
    pub(super) fn operation<U: Usage>(&mut self, op: Op, arguments: Vec<Expr>, span: Span, usage: U) -> U::Built {
        match op {
            Op::Numeric(function) => self.numeric(function, arguments, span, usage),
            Op::Draw(distribution) => self.draw(distribution, arguments, span, usage),
            Op::Create(class) => node(usage, [], span, move |machine, []| machine.world.create(class)),
            Op::Narrow(class) => node(usage, self.fixed(arguments), span, move |machine, [handle]| {
                if machine.world.memory.is_of(handle, class) { Ok(handle) } else { machine.world.narrow(handle, class) }
            }),
            Op::Receiver(method) => self.receiver(method, arguments, span, usage),
            Op::Wait(op) if op != WaitOp::Name => self.wait_operation(op, arguments, span, usage),
            Op::Counters(watch) if arguments.len() > 1 => {
                node(usage, self.fixed(arguments), span, move |machine, [row, owner]| {
                    machine.world.counters_row_of(watch, row, owner as usize, || machine.code.name_at(span))
                })
            }
            Op::Counters(watch) => node(usage, self.fixed(arguments), span, move |machine, [row]| {
                machine.world.counters_row(watch, row, || machine.code.name_at(span))
            }),
            Op::NoteDestroy => usage.after(effect(self.fixed(arguments), span, move |machine, [object]| {
                machine.note_destroy(object, span);
                Ok(())
            })),
            Op::Priority => node(usage, self.fixed(arguments), span, move |machine, [real]| {
                machine.world.whole_priority(f64::from_bits(real), span)
            }),
            Op::Set(set, op) if set != EVENT_SET => self.set_operation(set, op, arguments, span, usage),
            Op::Destroy(_) | Op::ScheduleAt | Op::ScheduleIn | Op::ScheduleNow | Op::Relinquish(_) | Op::Observe(_) => {
                usage.after(self.action(&op, arguments, span))
            }
            op => {
                let operands = self.operands(arguments);
                usage.build(move |machine| {
                    machine.with_operands(&operands, span, |machine, words| machine.operate(&op, words, span))
                })
            }
        }
    }

    fn action(&mut self, op: &Op, arguments: Vec<Expr>, span: Span) -> Box<dyn Step> {
        match *op {
            Op::Destroy(class) => {
                effect(self.fixed(arguments), span, move |machine, [record]| machine.destroy(record, class, span))
            }
            Op::ScheduleAt => effect(self.fixed(arguments), span, |machine, [notice, time]| {
                let when = machine.world.at(f64::from_bits(time))?;
                machine.schedule(notice, when)
            }),
            Op::ScheduleIn => effect(self.fixed(arguments), span, |machine, [notice, delay]| {
                let when = machine.world.after(f64::from_bits(delay))?;
                machine.schedule(notice, when)
            }),
            Op::ScheduleNow => {
                effect(self.fixed(arguments), span, |machine, [notice]| machine.schedule(notice, When::Now))
            }
            Op::Relinquish(resource) => effect(self.fixed(arguments), span, move |machine, [quantity, pool]| {
                machine.relinquish(resource, pool, quantity as i64, span)
            }),
            Op::Observe(watch) => effect(self.fixed(arguments), span, move |machine, [value, counters]| {
                machine.world.observe(watch, counters as usize, f64::from_bits(value))
            }),
            _ => unreachable!("{op:?} is not an action"),
        }
    }

    fn draw<U: Usage>(&mut self, distribution: Distribution, arguments: Vec<Expr>, span: Span, usage: U) -> U::Built {
        match distribution {
            Distribution::Random => node(
                usage,
                self.fixed(arguments),
                span,
                #[inline(always)]
                move |machine, [stream]| machine.world.draw_once(Distribution::Random, [0, 0], stream, &span),
            ),
            Distribution::Uniform => node(
                usage,
                self.fixed(arguments),
                span,
                #[inline(always)]
                move |machine, [low, high, stream]| {
                    machine.world.draw_once(Distribution::Uniform, [low, high], stream, &span)
                },
            ),
            // With two constants the node need not tell kinds of operand apart as it runs.
            Distribution::Exponential => match self.fixed(arguments) {
                [Operand::Constant(mean), Operand::Constant(stream)] => {
                    let draw = Exponential { mean, stream, span };
                    usage.build(move |machine| draw.get(machine))
                }
                [mean, stream] => {
                    let draw = Exponential { mean, stream, span };
                    usage.build(move |machine| draw.get(machine))
                }
            },
            _ => {
                let count = distribution.parameters().len();
                node(usage, self.fixed::<4>(arguments), span, move |machine, words| {
                    machine.world.draw(distribution, &words[..count], words[count], span)
                })
            }
        }
    }

    fn numeric<U: Usage>(&mut self, function: Numeric, arguments: Vec<Expr>, span: Span, usage: U) -> U::Built {
        macro_rules! with_own_nodes {
            ($($cheap:ident)+) => {
                match function {
                    $(Numeric::$cheap => node(usage, self.fixed(arguments), span, |_, [a, b]| Ok(Numeric::$cheap.apply(a, b)?)),)+
                    _ => node(usage, self.fixed(arguments), span, move |_, [a, b]| Ok(function.apply(a, b)?)),
                }
            };
        }
        with_own_nodes!(AbsReal MaxInteger MaxReal MinInteger MinReal Div ModInteger Sqrt)
    }
}
