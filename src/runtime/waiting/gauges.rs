//! The attributes of library objects that the primitives keep, with their statistics.

use super::{Line, Owner, Queue};
use crate::program::{Member, MemberLayout, Word, predefined};
use crate::runtime::counters::{AllCounters, PlainCounters, PlainTotals};
use crate::runtime::memory::{Address, address_of};
use crate::runtime::{Fallible, Fault, Memory, World};

/// An attribute of one object, whose statistics need no spread and no histogram.
#[derive(Clone, Copy)]
pub struct Gauge {
    value: u32,
    counters: PlainCounters,
}

/// How an attribute of a `Waiting.Line` is assigned.
#[derive(Clone, Copy)]
pub enum Keeping {
    Directly(Gauge),
    /// By a statement of the library, with all that the model has attached to the attribute.
    ByCallback,
    /// The line has no object.
    NotAtAll,
}

impl<'p> World<'p> {
    fn layout(&self, member: Member) -> Fallible<&'p MemberLayout> {
        self.waiting_library()?.members[member as usize].as_ref().ok_or_else(replaced)
    }

    pub fn is_customised(&self, object: Word, member: Member) -> Fallible<bool> {
        Ok(self.layout(member)?.customised.binary_search(&self.memory.class_at(address_of(object))).is_ok())
    }

    pub fn member_address(&self, object: Word, member: Member) -> Fallible<Address> {
        self.field(object, self.layout(member)?.field.ok_or_else(replaced)?)
    }

    pub fn gauge(&mut self, object: Word, member: Member) -> Fallible<Gauge> {
        let (watch, counters) = self.layout(member)?.counters.ok_or_else(replaced)?;
        let counters = self.plain_counters(watch, self.field(object, counters)?);
        Ok(Gauge { value: self.member_address(object, member)? as u32, counters })
    }

    /// `object` is a `Waiting.Line`, or 0.
    pub fn new_line(&mut self, object: Word, owner: Owner) -> Fallible<Line> {
        let mut keeping = |member| -> Fallible<Keeping> {
            Ok(match object {
                0 => Keeping::NotAtAll,
                _ if self.is_customised(object, member)? => Keeping::ByCallback,
                _ => Keeping::Directly(self.gauge(object, member)?),
            })
        };
        let (length, last_wait) = (keeping(Member::QueueLength)?, keeping(Member::LastWait)?);
        let last_timeout = keeping(Member::LastTimeout)?;
        Ok(Line { queue: Queue::default(), present: 0, batchers: 0, owner, object, length, last_wait, last_timeout })
    }

    /// For an accumulated integer of which only the mean is kept.
    #[inline(always)]
    pub fn set_units(&mut self, gauge: Gauge, units: i64) -> Fallible<()> {
        self.memory[gauge.value as Address] = units as Word;
        self.accumulate_plainly::<false>(gauge.counters, units as f64)
    }

    /// For an accumulated integer.
    #[inline(always)]
    pub fn add_to_count(&mut self, gauge: Gauge, change: i64) -> Fallible<()> {
        let count = &mut self.memory[gauge.value as Address];
        *count = count.wrapping_add_signed(change);
        let count = *count as i64 as f64;
        self.accumulate_plainly::<true>(gauge.counters, count)
    }

    /// For an accumulated real.
    #[inline(always)]
    pub fn set_level(&mut self, gauge: Gauge, level: f64) -> Fallible<()> {
        self.memory[gauge.value as Address] = level.to_bits();
        self.accumulate_plainly::<true>(gauge.counters, level)
    }

    pub fn units(&self, gauge: Gauge) -> i64 {
        self.memory[gauge.value as Address] as i64
    }

    #[inline(always)]
    pub fn level(&self, gauge: Gauge) -> f64 {
        self.memory.real(gauge.value as Address)
    }

    #[inline(always)]
    pub fn gauges(&mut self) -> Gauges<'_> {
        Gauges::of(&mut self.memory, &mut self.counters)
    }
}

/// What gauges are kept in, borrowed so that the compiler need not find it again after each store.
///
/// A method that returns a `bool` does its usual case and says so, or else changes nothing.
pub struct Gauges<'a> {
    pub(super) words: &'a mut [Word],
    totals: PlainTotals<'a>,
    pub(super) now: f64,
}

impl<'a> Gauges<'a> {
    #[inline(always)]
    pub(super) fn of(memory: &'a mut Memory, counters: &'a mut AllCounters) -> Gauges<'a> {
        Gauges { now: memory.real(predefined::TIME.index()), words: memory.words_mut(), totals: counters.plain() }
    }

    #[inline(always)]
    pub(super) fn set_units(&mut self, gauge: Gauge, units: i64) -> bool {
        let is_usual = self.hold_units(gauge, units);
        if is_usual {
            self.store_units(gauge, units);
        }
        is_usual
    }

    /// Tells only the statistics.
    #[inline(always)]
    pub(super) fn hold_units(&mut self, gauge: Gauge, units: i64) -> bool {
        self.totals.of(gauge.counters).hold_plainly::<false>(units as f64, self.now)
    }

    #[inline(always)]
    pub(super) fn store_units(&mut self, gauge: Gauge, units: i64) {
        self.words[gauge.value as Address] = units as Word;
    }

    #[inline(always)]
    pub(super) fn add_to_count(&mut self, gauge: Gauge, change: i64) -> bool {
        let count = (self.words[gauge.value as Address] as i64).wrapping_add(change);
        let is_usual = self.totals.of(gauge.counters).hold_plainly::<true>(count as f64, self.now);
        if is_usual {
            self.store_units(gauge, count);
        }
        is_usual
    }

    /// For a tallied real.
    #[inline(always)]
    pub fn record_time(&mut self, gauge: Gauge, time: f64) {
        self.words[gauge.value as Address] = time.to_bits();
        self.totals.of(gauge.counters).tally_plainly(time);
    }
}

fn replaced() -> Fault {
    Fault::new("the standard library needs its own `line.m`, which the model has replaced")
}
