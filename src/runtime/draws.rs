//! Joins the random streams to `seed.v`, and samples the tables of random variables.

use super::memory::{Address, address_of};
use super::random::cumulative;
use super::sets::End;
use super::{Fallible, Fault, World, fail};
use crate::program::predefined::{self, offset};
use crate::program::{Distribution, Elements, Generator, TableKind, Word};
use crate::source::Span;
use crate::source::diagnostic::Diagnostic;

/// The highest subscript for which `seed.v` grows by itself.
const WIDEST_SEEDS: i64 = 1 << 24;

/// Where `seed.v` was at the last draw. Releasing any array forgets it.
#[derive(Default)]
pub struct Seeds {
    handle: Word,
    start: Address,
    length: usize,
}

impl World<'_> {
    /// [`World::draw`], made quick for a distribution that takes one uniform draw.
    #[inline(always)]
    pub fn draw_once(
        &mut self,
        distribution: Distribution,
        parameters: [Word; 2],
        stream: Word,
        span: &Span,
    ) -> Fallible<Word> {
        let (words, index) = (self.memory.words_mut(), stream.wrapping_sub(1) as usize);
        if index < self.seeds.length
            && words[predefined::SEEDS.index()] == self.seeds.handle
            && let Some(sample) =
                self.streams.quick(distribution, parameters, index, &mut words[self.seeds.start + index])
        {
            return Ok(sample);
        }
        self.draw_once_with_care(distribution, parameters, stream, span)
    }

    #[cold]
    #[inline(never)]
    fn draw_once_with_care(
        &mut self,
        distribution: Distribution,
        parameters: [Word; 2],
        stream: Word,
        span: &Span,
    ) -> Fallible<Word> {
        self.draw(distribution, &parameters[..distribution.parameters().len()], stream, *span)
    }

    /// One sample. `span` is the call, for the warning about streams that overlap.
    #[inline]
    pub fn draw(
        &mut self,
        distribution: Distribution,
        parameters: &[Word],
        stream: Word,
        span: Span,
    ) -> Fallible<Word> {
        let handle = self.memory[predefined::SEEDS.index()];
        if handle != self.seeds.handle {
            self.note_draw();
            self.seeds = match self.memory.row(handle, Elements::Integers) {
                Some(row) if row.low == 1 => Seeds { handle, start: row.start(), length: row.length },
                Some(_) => fail!("the subscripts of `seed.v` must start at 1"),
                None => Seeds::default(),
            };
        }
        let seeds = self.memory.slice_mut(self.seeds.start, self.seeds.length);
        let sample = self.streams.sample(distribution, parameters, stream as i64, seeds)?;
        if self.streams.has_warning() {
            self.warnings.extend(self.streams.take_warning().map(|message| Diagnostic::warning(span, message)));
        }
        Ok(sample)
    }

    /// The modern generator has any number of streams, so there `seed.v` grows to take in the one that a model names.
    pub(super) fn widen_seeds(&mut self, stream: i64) -> Fallible<Word> {
        let handle = self.memory[predefined::SEEDS.index()];
        let can_grow = self.generator == Generator::Modern && stream <= WIDEST_SEEDS;
        match self.memory.row(handle, Elements::Integers) {
            Some(row) if can_grow && row.low == 1 && stream > row.high() => {
                let kept = row.addresses().map(|address| self.memory[address]);
                let added = (row.high() + 1..=stream.max(2 * row.high())).map(|stream| self.streams.position(stream));
                let wider = self.memory.row_of(Elements::Integers, &kept.chain(added).collect::<Vec<_>>())?;
                self.memory.free_row(row);
                self.seeds = Seeds::default();
                self.memory[predefined::SEEDS.index()] = wider;
                Ok(wider)
            }
            _ => Ok(handle),
        }
    }

    /// Samples the table that starts with the `random.e` called `first`.
    pub fn sample_table(&mut self, kind: TableKind, first: Word, stream: i64, span: Span) -> Fallible<Word> {
        if first == 0 {
            return Err(Fault::new("this random variable has no table").help("give it one with `read`"));
        } else if !self.memory.is_of(first, predefined::PAIR) {
            fail!("a `random.e` is due here, but this is {}", self.describe(first));
        }
        let drawn = f64::from_bits(self.draw(Distribution::Random, &[], stream as Word, span)?);
        let Some([previous, pair]) = self.pair_reaching(address_of(first), drawn) else {
            fail!("the probabilities of this random variable's table end below 1");
        };
        let real = |pair: Address, offset: u32| self.memory.real(pair + offset as usize);
        Ok(match kind {
            TableKind::IntegerStep => self.memory[pair + offset::IVALUE_A as usize],
            TableKind::Linear if previous != 0 => {
                let [low, high] = [previous, pair].map(|pair| real(pair, offset::PROB_A));
                let [from, to] = [previous, pair].map(|pair| real(pair, offset::RVALUE_A));
                let value = from + (drawn - low) / (high - low) * (to - from);
                if !value.is_finite() {
                    fail!("real overflow: the values of this random variable's table are too far apart");
                }
                value.to_bits()
            }
            TableKind::RealStep | TableKind::Linear => self.memory[pair + offset::RVALUE_A as usize],
        })
    }

    /// Whether the set at `variable` holds the pairs of a random variable.
    pub(super) fn is_table(&self, variable: Address) -> bool {
        let first = self.end(variable, End::First);
        let pair = self.member(&self.program.sets[predefined::TABLE.index()], first);
        self.memory.is_of(pair, predefined::PAIR) && first == address_of(pair) + offset::TABLE_LINKS as usize
    }

    /// Destroys the pairs of a table.
    #[cold]
    pub(super) fn free_table(&mut self, variable: Address) -> Fallible<()> {
        let table = &self.program.sets[predefined::TABLE.index()];
        self.forget_table(variable);
        while self.memory[variable] != 0 {
            let pair = self.remove_end(table, variable, End::First)?;
            self.free_record(address_of(pair), predefined::PAIR)?;
        }
        Ok(())
    }

    /// Replaces a table with pairs of a probability and a value, which is an integer only in an integer table.
    pub fn store_table(&mut self, kind: TableKind, variable: Address, pairs: &[(f64, Word)]) -> Fallible<()> {
        let mut probabilities: Vec<f64> = pairs.iter().map(|&(probability, _)| probability).collect();
        cumulative(&mut probabilities)?;
        let table = &self.program.sets[predefined::TABLE.index()];
        self.free_table(variable)?;
        let value_offset = if kind == TableKind::IntegerStep { offset::IVALUE_A } else { offset::RVALUE_A };
        for (probability, &(_, value)) in probabilities.iter().zip(pairs) {
            let pair = self.create(predefined::PAIR)?;
            let record = address_of(pair);
            self.memory[record + offset::PROB_A as usize] = probability.to_bits();
            self.memory[record + value_offset as usize] = value;
            self.file_before(table, pair, record + offset::TABLE_LINKS as usize, variable, 0);
        }
        Ok(())
    }
}
