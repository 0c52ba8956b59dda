//! The shortcuts of a `Resource`.

use crate::runtime::World;
use crate::runtime::memory::Address;
use crate::runtime::waiting::{Claim, Id, Keeping, NONE, Pool, Purpose, Standing, Turn, Wish};

/// What a shortcut leaves for its caller to do.
#[derive(Clone, Copy)]
pub struct Rest {
    /// One that has begun, or has been served; or `NONE`.
    pub wait: Id,
    pub is_settled: bool,
}

impl World<'_> {
    /// With a `wait` the process has joined the queue, and without one it has the units.
    #[inline(never)]
    pub fn acquire_plainly(
        &mut self,
        process: Address,
        pool: Id,
        units: i64,
        priority: f64,
        may_wait: bool,
    ) -> Option<Rest> {
        let Pool { line, is_customised, usable, used, in_use, .. } = self.waiting.pools[pool];
        let wish = Wish { line, pool, units };
        if is_customised || units < 1 {
            return None;
        } else if units > usable - used {
            let wait =
                if may_wait { self.join_plainly(process, wish, Purpose::Units, priority)? } else { return None };
            return Some(Rest { wait, is_settled: self.settle_plainly(pool) });
        }
        let line = &self.waiting.lines[line];
        let Keeping::Directly(last_wait) = line.last_wait else { return None };
        let is_usual = line.queue.first == NONE && self.waiting.claims.has_vacancy() && self.wait_of(process) == NONE;
        if !(is_usual && self.gauges().set_units(in_use, used + units)) {
            return None;
        }
        self.gauges().record_time(last_wait, 0.0);
        let waiting = &mut self.waiting;
        waiting.pools[pool].used = used + units;
        let turn = Turn { priority, ticket: waiting.new_ticket() };
        let claim = waiting.claims.fill_vacancy(Claim::new(process, wish, turn, waiting.at));
        Some(Rest { wait: NONE, is_settled: !self.enter_holding(claim) })
    }

    /// Gives back the whole of the newest holding. With a `wait` that has been served in its place.
    #[inline(never)]
    pub fn release_plainly(&mut self, process: Address, pool: Id, units: i64) -> Option<Rest> {
        let holding = Some(self.newest_holding(process)).filter(|&holding| holding != NONE)?;
        let (waiting, held) = (&self.waiting, &self.waiting.claims[holding]);
        let Pool { line, is_customised, usable, used, in_use, .. } = waiting.pools[pool];
        if is_customised || held.pool != pool || held.units != units || held.wait != NONE || held.is_far {
            return None;
        }
        let (head, mut used, mut wait) = (waiting.lines[line].queue.first, used - units, NONE);
        if head != NONE {
            let next = &waiting.claims[head];
            let is_alone = next.sibling == NONE && waiting.waits[next.wait].first == head;
            if is_alone && next.units <= usable - used && matches!(waiting.waits[next.wait].purpose, Purpose::Units) {
                (used, wait) = (used + next.units, next.wait);
            }
        }
        if !self.gauges().hold_units(in_use, used) || (wait != NONE && !self.serve_plainly(head, Standing::Granted, 1))
        {
            return None;
        }
        self.gauges().store_units(in_use, used);
        self.waiting.pools[pool].used = used;
        self.unlink_holding(holding);
        self.waiting.claims.free(holding);
        Some(Rest { wait, is_settled: self.settle_plainly(pool) })
    }

    /// Whether there is nothing to grant or to review.
    #[inline(always)]
    fn settle_plainly(&mut self, pool: Id) -> bool {
        let pool = &self.waiting.pools[pool];
        let (on_duty, units) = (pool.on_duty, pool.usable.max(pool.used));
        (pool.used >= pool.usable || self.waiting.lines[pool.line].queue.first == NONE)
            && pool.owed == 0
            && !(pool.preempts && pool.workforce.last != NONE)
            && self.gauges().set_units(on_duty, units)
    }
}
