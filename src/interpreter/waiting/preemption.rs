//! Work that can be displaced, by a higher priority or by a breakdown.

use crate::interpreter::Machine;
use crate::program::predefined::offset;
use crate::runtime::notice_layout::State;
use crate::runtime::stakes::Deed;
use crate::runtime::visits::News;
use crate::runtime::waiting::{Claim, Id, NONE, Purpose, Setting, Stage, Standing, Turn, Wait};
use crate::runtime::{Fallible, fail};

/// What `end_work` gives if the work has run to its end.
const FINISHED: f64 = -1.0;

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn begin_work(&mut self, pool: Id, duration: f64, leaves: bool) -> Fallible<()> {
        match self.own_holding(pool) {
            NONE => fail!("cannot work with this `Resource`: the caller holds none of it"),
            holding => self.begin_work_with(&[holding], duration, leaves),
        }
    }

    #[inline(always)]
    pub(super) fn begin_work_with(&mut self, holdings: &[Id], duration: f64, leaves: bool) -> Fallible<()> {
        let process = self.running_process("work")?;
        // What the `work` would refuse must not be left in a workforce.
        if duration < 0.0 || self.world.state(process) == State::Pending {
            self.world.wake_up_time(process, duration)?;
        }
        if self.world.wait_of(process) != NONE {
            fail!("this process is in the middle of another call of the standard library, so it cannot work here");
        }
        let wait = self.open_wait(process, Purpose::Work { duration, left: duration, ousted_by: NONE, leaves }, 0)?;
        holdings.iter().rev().for_each(|&holding| self.world.waiting.enlist(wait, holding));
        self.go_to_work(wait)
    }

    #[inline(always)]
    fn go_to_work(&mut self, wait: Id) -> Fallible<()> {
        self.world.waiting.employ(wait);
        self.each_claim(wait, |machine, claim| machine.settle(machine.world.waiting.claims[claim].pool))
    }

    /// The time still to go, or [`FINISHED`].
    #[inline(always)]
    pub(super) fn end_work(&mut self) -> Fallible<f64> {
        let wait = self.own_wait()?;
        if !matches!(self.world.waiting.waits[wait].stage, Stage::Working | Stage::Resting) {
            return self.go_on_after_displacement(wait);
        }
        self.world.waiting.dismiss(wait, Stage::Served);
        self.close_wait(wait).map(|()| FINISHED)
    }

    #[inline(never)]
    fn go_on_after_displacement(&mut self, wait: Id) -> Fallible<f64> {
        match self.world.waiting.waits[wait] {
            Wait { purpose: Purpose::Work { left, .. }, stage: Stage::GaveUp, .. } => {
                self.close_wait(wait).map(|()| left)
            }
            Wait { purpose: Purpose::Work { duration, left, ousted_by, .. }, stage: Stage::Served, .. } => {
                let left = if self.setting(ousted_by, Setting::Restarts)? != 0 { duration } else { left };
                self.go_to_work(wait).map(|()| left)
            }
            _ => fail!("this process was reactivated while it was waiting here to get its units back"),
        }
    }

    /// Runs at the end of an instant in which work may have to be displaced.
    pub(super) fn review(&mut self, pool: Id) -> Fallible<()> {
        while self.world.waiting.pools[pool].owed > 0 && self.weakest(pool) != NONE {
            let freed = self.displace(pool)?;
            let owed = &mut self.world.waiting.pools[pool].owed;
            *owed = (*owed - freed).max(0);
        }
        self.settle(pool)?;
        while self.preempts(pool)? {
            let claim = self.preempter(pool)?;
            if claim == NONE {
                break;
            }
            let Claim { wait, turn, .. } = self.world.waiting.claims[claim];
            // The grant comes first, so that the queue never looks longer than it is.
            self.grant(claim)?;
            self.each_claim(wait, |machine, claim| machine.make_room(claim, turn.priority))?;
            self.settle(pool)?;
        }
        Ok(())
    }

    fn weakest(&self, pool: Id) -> Id {
        self.world.waiting.pools[pool].workforce.last
    }

    /// The first claim that could have all that it needs by displacing work, or `NONE`.
    fn preempter(&mut self, pool: Id) -> Fallible<Id> {
        let line = self.world.waiting.pools[pool].line;
        let mut claim = self.first_in(line);
        while claim != NONE && !(self.is_room_enough(claim)? && self.can_have_the_rest(claim)?) {
            if !self.overtakes(pool)? {
                return Ok(NONE);
            }
            // Nothing behind a claim outranks more work than it does.
            let spare = self.usable_units(pool)? - self.units_in_use(pool);
            let waiting = &mut self.world.waiting;
            let priority = waiting.claims[claim].turn.priority;
            claim = match waiting.pools[pool].workforce.units_below(&waiting.claims, priority, i64::MAX) {
                0 => NONE,
                below => waiting.lines[line].queue.first_within(&waiting.claims, claim, spare.saturating_add(below)),
            };
        }
        Ok(claim)
    }

    /// Whether displacing all the work that a claim outranks would free enough for it.
    fn is_room_enough(&mut self, claim: Id) -> Fallible<bool> {
        let Claim { pool, units, turn, .. } = self.world.waiting.claims[claim];
        let lacking = units.saturating_add(self.units_in_use(pool) - self.usable_units(pool)?);
        let waiting = &mut self.world.waiting;
        Ok(waiting.pools[pool].workforce.units_below(&waiting.claims, turn.priority, lacking) >= lacking)
    }

    pub(super) fn can_displace_for(&mut self, claim: Id) -> Fallible<bool> {
        let pool = self.world.waiting.claims[claim].pool;
        Ok(self.preempts(pool)? && self.is_room_enough(claim)?)
    }

    /// Whether the other claims that a team needs with this one fit, or could be made to.
    fn can_have_the_rest(&mut self, claim: Id) -> Fallible<bool> {
        let wait = &self.world.waiting.waits[self.world.waiting.claims[claim].wait];
        let mut other = if wait.purpose == Purpose::AnyUnits { NONE } else { wait.first };
        while other != NONE {
            let Claim { pool, units, sibling, .. } = self.world.waiting.claims[other];
            if other != claim
                && !(self.has_turn(other)? && (units <= self.free_units(pool)? || self.can_displace_for(other)?))
            {
                return Ok(false);
            }
            other = sibling;
        }
        Ok(true)
    }

    /// Displaces work until the units that a claim has been given exist.
    fn make_room(&mut self, claim: Id, priority: f64) -> Fallible<()> {
        let Claim { pool, standing, .. } = self.world.waiting.claims[claim];
        while standing != Standing::Dropped
            && self.units_in_use(pool) > self.usable_units(pool)?
            && self.weakest(pool) != NONE
            && self.world.waiting.claims[self.weakest(pool)].turn.priority < priority
        {
            self.displace(pool)?;
        }
        Ok(())
    }

    /// Takes all that it works with from the lowest-ranked worker, and returns how much of that is this pool's.
    fn displace(&mut self, pool: Id) -> Fallible<i64> {
        let Claim { wait, process, line, units: freed, .. } = self.world.waiting.claims[self.weakest(pool)];
        self.world.waiting.dismiss(wait, Stage::GaveUp);
        let waiting = &self.world.waiting;
        // Its holdings may have been acquired one by one, but a team has one turn in all its queues.
        let turns = waiting.claims_of(wait).map(|claim| waiting.claims[claim].turn);
        let earlier = |one: Turn, other: Turn| if one.precedes(other) { one } else { other };
        let turn = turns.reduce(earlier).unwrap_or(Turn { priority: 0.0, ticket: 0 });
        // A hook on cancelling still finds the units in use.
        if self.world.state(process) == State::Pending {
            self.stop_work(process)?;
        }
        self.world.suspend(process);
        let time_left = self.world.time_left(self.world.memory.real(process + offset::TIME_A as usize));
        let work_left = self.world.waiting.pools[pool].work_left;
        self.world.gauges().record_time(work_left, time_left);
        self.each_claim(wait, |machine, claim| {
            let claim = &mut machine.world.waiting.claims[claim];
            (claim.turn, claim.standing) = (turn, Standing::Dropped);
            let Claim { pool: other, units, .. } = *claim;
            machine.world.waiting.unsettled.extend(Some(other).filter(|&other| other != pool));
            machine.use_units(other, -units)
        })?;
        let leaves = matches!(self.world.waiting.waits[wait].purpose, Purpose::Work { leaves: true, .. });
        self.world.spread(News::Displaced { wait, leaves });
        self.tell_of(process, Deed::Displace, line, freed)?;
        self.each_claim(wait, |machine, claim| match machine.world.waiting.claims[claim] {
            Claim { line: other, units, .. } if other != line => machine.tell_of(process, Deed::Release, other, units),
            _ => Ok(()),
        })?;
        let Purpose::Work { left, ousted_by, .. } = &mut self.world.waiting.waits[wait].purpose else {
            unreachable!("only work is in a workforce")
        };
        (*left, *ousted_by) = (time_left, pool);
        if leaves {
            self.wake(process)?
        } else {
            self.enter_lines(wait)?
        }
        Ok(freed)
    }
}
