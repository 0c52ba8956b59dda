//! The nodes of operations. Those on which a simulation spends its time have their own; the rest share one.

use super::{Builder, Operand, Usage};
use crate::interpreter::{Machine, Outcome};
use crate::program::predefined::EVENT_SET;
use crate::program::{Expr, Op, Word};
use crate::runtime::agenda::When;
use crate::runtime::library::Numeric;
use crate::runtime::random::Distribution;
use crate::runtime::{Fallible, Fault};
use crate::source::Span;

/// A node that evaluates its operands and then does something that may fail.
#[inline(always)]
pub(super) fn node<const N: usize, U: Usage>(
    usage: U,
    operands: [Operand; N],
    span: Span,
    operate: impl Fn(&mut Machine, [Word; N]) -> Fallible<Word> + Send + Sync + 'static,
) -> U::Built {
    usage.build(move |machine| {
        let mut words = [0; N];
        for (word, operand) in words.iter_mut().zip(&operands) {
            *word = operand.get(machine)?;
        }
        let result = operate(machine, words);
        machine.placed(result, span)
    })
}

/// The value of an operation that has none.
#[inline(always)]
pub(super) fn nothing((): ()) -> Word {
    0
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
        let real = f64::from_bits;
        match op {
            Op::Numeric(function) => self.numeric(function, arguments, span, usage),
            Op::Draw(Distribution::Random) => node(usage, self.fixed(arguments), span, move |machine, [stream]| {
                machine.world.draw(span, |streams, seeds| streams.unit(stream as i64, seeds)).map(f64::to_bits)
            }),
            Op::Draw(Distribution::Exponential) => {
                node(usage, self.fixed(arguments), span, move |machine, [mean, stream]| {
                    let drawn = machine
                        .world
                        .draw(span, |streams, seeds| streams.exponential(real(mean), stream as i64, seeds));
                    drawn.map(f64::to_bits)
                })
            }
            Op::Draw(distribution) => {
                let count = distribution.parameters().len();
                node(usage, self.fixed::<4>(arguments), span, move |machine, words| {
                    let (parameters, stream) = (&words[..count], words[count] as i64);
                    machine.world.draw(span, |streams, seeds| streams.sample(distribution, parameters, stream, seeds))
                })
            }
            Op::Create(class) => node(usage, [], span, move |machine, []| machine.world.create(class)),
            Op::Destroy(class) => node(usage, self.fixed(arguments), span, move |machine, [record]| {
                machine.destroy(record, class).map(nothing)
            }),
            Op::Set(set, op) if set != EVENT_SET => self.set_operation(set, op, arguments, span, usage),
            Op::ScheduleAt => node(usage, self.fixed(arguments), span, move |machine, [notice, time]| {
                machine.schedule(notice, machine.world.at(real(time))?).map(nothing)
            }),
            Op::ScheduleIn => node(usage, self.fixed(arguments), span, move |machine, [notice, delay]| {
                machine.schedule(notice, machine.world.after(real(delay))?).map(nothing)
            }),
            Op::ScheduleNow => node(usage, self.fixed(arguments), span, |machine, [notice]| {
                machine.schedule(notice, When::Now).map(nothing)
            }),
            Op::Relinquish(resource) => node(usage, self.fixed(arguments), span, move |machine, [quantity, pool]| {
                machine.relinquish(resource, pool, quantity as i64, span).map(nothing)
            }),
            Op::Observe(watch) => node(usage, self.fixed(arguments), span, move |machine, [value, counters]| {
                machine.world.observe(watch, counters as usize, real(value)).map(nothing)
            }),
            op => {
                let operands = self.operands(arguments);
                usage.build(move |machine| {
                    machine.with_operands(&operands, span, |machine, words| machine.operate(&op, words, span))
                })
            }
        }
    }

    fn numeric<U: Usage>(&mut self, function: Numeric, arguments: Vec<Expr>, span: Span, usage: U) -> U::Built {
        node(usage, self.fixed(arguments), span, move |_, [a, b]| function.apply(a, b).map_err(Fault::from))
    }
}
