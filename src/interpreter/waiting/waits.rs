//! The life of one wait. Whatever ends it takes away its deadline, so it has one outcome.

use crate::interpreter::Machine;
use crate::program::{Alarm, Word};
use crate::runtime::clock::NEVER;
use crate::runtime::memory::Address;
use crate::runtime::stakes::{Deed, Quantity};
use crate::runtime::visits::News;
use crate::runtime::waiting::{Claim, Id, NONE, Owner, Purpose, Stage, Standing, Turn, Wait, Wish};
use crate::runtime::{Fallible, Fault, fail};
use crate::source::Span;

impl Machine<'_> {
    /// Makes the running process wait in one line, or with a limit of 0 give up at once.
    #[inline(never)]
    pub(super) fn join(&mut self, wish: Wish, purpose: Purpose, priority: f64, limit: f64) -> Fallible<()> {
        if limit != 0.0
            && self.process != 0
            && let Some(wait) = self.world.join_plainly(self.process, wish, purpose, priority)
        {
            return self.limit_wait(wait, limit);
        }
        self.join_several(&[wish], purpose, priority, limit)
    }

    #[inline(never)]
    pub(super) fn join_several(
        &mut self,
        wishes: &[Wish],
        purpose: Purpose,
        priority: f64,
        limit: f64,
    ) -> Fallible<()> {
        let (process, ticket) = (self.process, self.world.waiting.new_ticket());
        if limit == 0.0 {
            return self.balk(wishes, purpose.amount());
        } else if process == 0 {
            fail!("this call has to wait, and only a process can wait");
        }
        let wait = self.open_wait(process, purpose, ticket)?;
        let waiting = &mut self.world.waiting;
        for &wish in wishes.iter().rev() {
            let claim = waiting.new_claim(process, wish, Turn { priority, ticket });
            waiting.enlist(wait, claim);
        }
        self.limit_wait(wait, limit)?;
        self.enter_lines(wait)
    }

    #[inline(always)]
    pub(super) fn limit_wait(&mut self, wait: Id, limit: f64) -> Fallible<()> {
        if limit > 0.0 { self.set_deadline(wait, limit) } else { Ok(()) }
    }

    #[inline(never)]
    fn set_deadline(&mut self, wait: Id, limit: f64) -> Fallible<()> {
        self.world.waiting.waits[wait].has_limit = true;
        if limit < NEVER {
            let deadline = self.world.after(limit)?;
            self.world.waiting.waits[wait].alarm = self.world.set_alarm(Alarm::Deadline, wait, deadline)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn balk(&mut self, wishes: &[Wish], amount: Option<f64>) -> Fallible<()> {
        for wish in wishes {
            self.record_timeout(wish.line, 0.0)?;
            self.tell(Deed::Timeout, wish.line, amount.map_or(Quantity::Units(wish.units), Quantity::Amount))?;
        }
        Ok(())
    }

    /// A wait with no claims yet.
    #[inline(always)]
    pub(super) fn open_wait(&mut self, process: Address, purpose: Purpose, ticket: u64) -> Fallible<Id> {
        // An error at the REPL, or a condition that itself waits, leaves an earlier one behind.
        if self.world.wait_of(process) != NONE {
            self.withdraw(process)?;
        }
        let wait = self.world.waiting.new_wait(process, purpose, ticket, self.world.now());
        self.world.set_wait(process, wait);
        Ok(wait)
    }

    /// Runs `visit` on each of a wait's claims.
    #[inline(always)]
    pub(super) fn each_claim(
        &mut self,
        wait: Id,
        mut visit: impl FnMut(&mut Self, Id) -> Fallible<()>,
    ) -> Fallible<()> {
        let mut claim = self.world.waiting.waits[wait].first;
        while claim != NONE {
            let next = self.world.waiting.claims[claim].sibling;
            visit(self, claim)?;
            claim = next;
        }
        Ok(())
    }

    /// It is counted before it is queued, so that a monitor of the length cannot serve it half-way.
    pub(super) fn enter_lines(&mut self, wait: Id) -> Fallible<()> {
        self.each_claim(wait, |machine, claim| machine.count_waiters(machine.world.waiting.claims[claim].line, 1))?;
        self.world.waiting.waits[wait].stage = Stage::Queued;
        self.each_claim(wait, |machine, claim| {
            machine.world.waiting.enqueue(claim);
            Ok(())
        })
    }

    /// Takes away a wait's deadline, and its claims out of any queues that they are still in, and out of the count.
    #[inline(never)]
    fn leave_lines(&mut self, wait: Id, stage: Stage) -> Fallible<()> {
        let leaving = &mut self.world.waiting.waits[wait];
        (leaving.stage, leaving.is_overdue) = (stage, false);
        self.cancel_deadline(wait);
        self.each_claim(wait, |machine, claim| {
            if machine.world.waiting.claims[claim].standing == Standing::Queued {
                machine.world.waiting.dequeue(claim, Standing::Dropped);
            }
            Ok(())
        })?;
        self.each_claim(wait, |machine, claim| machine.count_waiters(machine.world.waiting.claims[claim].line, -1))
    }

    #[inline(always)]
    fn cancel_deadline(&mut self, wait: Id) {
        match std::mem::take(&mut self.world.waiting.waits[wait].alarm) {
            0 => {}
            alarm => self.world.cancel_alarm(alarm),
        }
    }

    /// Ends a wait with success. Displaced work is not counted as served again.
    #[inline(never)]
    pub(super) fn serve(&mut self, wait: Id, outcome: Word) -> Fallible<()> {
        self.world.spread(News::Served { wait, outcome });
        let served = &mut self.world.waiting.waits[wait];
        served.outcome = outcome;
        let (since, is_work) = (served.since, served.is_work());
        self.leave_lines(wait, Stage::Served)?;
        if is_work {
            return Ok(());
        }
        self.each_claim(wait, |machine, claim| {
            machine.record_wait(machine.world.waiting.claims[claim].line, machine.world.now() - since)
        })
    }

    /// For a wait with one claim, in a line that is not a resource's, and not for a batch.
    #[inline(never)]
    pub(super) fn serve_and_wake(&mut self, wait: Id, outcome: Word) -> Fallible<()> {
        let claim = self.world.waiting.waits[wait].first;
        if self.timing.is_followed || !self.world.serve_plainly(claim, Standing::Dropped, outcome) {
            self.serve(wait, outcome)?;
        }
        self.wake_served(wait)
    }

    #[inline(always)]
    pub(super) fn wake_served(&mut self, wait: Id) -> Fallible<()> {
        let process = self.world.waiting.waits[wait].process;
        self.cancel_deadline(wait);
        self.wake(process)
    }

    /// Ends a wait with a timeout, and serves any that it was holding up.
    #[inline(never)]
    pub(super) fn give_up(&mut self, wait: Id) -> Fallible<()> {
        let Wait { since, process, purpose, .. } = self.world.waiting.waits[wait];
        self.leave_lines(wait, Stage::GaveUp)?;
        self.each_claim(wait, |machine, claim| {
            let Claim { line, units, .. } = machine.world.waiting.claims[claim];
            machine.record_timeout(line, machine.world.now() - since)?;
            machine.tell_of(process, Deed::Timeout, line, purpose.quantity(units))
        })?;
        self.settle_lines(wait)
    }

    fn settle_lines(&mut self, wait: Id) -> Fallible<()> {
        self.each_claim(wait, |machine, claim| {
            let waiting = &machine.world.waiting;
            match waiting.lines[waiting.claims[claim].line].owner {
                Owner::Pool(pool) => machine.settle(pool),
                // No other kind holds up a getter, so any number of choosy ones are spared a visit.
                Owner::Store(store, _) if waiting.waits[wait].is_batch() => machine.settle_store(store),
                Owner::Store(store, _) => machine.refill(store),
                Owner::Tank(tank, _) => machine.settle_tank(tank),
                Owner::Signal | Owner::Ending(_) => Ok(()),
            }
        })
    }

    /// The wait from which the running process has gone on.
    #[inline(always)]
    pub(super) fn own_wait(&self) -> Fallible<Id> {
        match self.world.wait_of(self.running_process("suspend")?) {
            NONE => fail!("the test of a condition must not itself wait"),
            wait => Ok(wait),
        }
    }

    #[inline(always)]
    pub(super) fn outcome(&mut self) -> Fallible<Word> {
        if self.process != 0
            && let Some(outcome) = self.world.outcome_plainly(self.process)
        {
            return Ok(outcome);
        }
        self.outcome_in_full()
    }

    #[inline(never)]
    fn outcome_in_full(&mut self) -> Fallible<Word> {
        let wait = self.own_wait()?;
        if self.world.waiting.waits[wait].is_waiting() {
            self.end_unserved(wait)?;
        }
        let Wait { outcome, purpose, .. } = self.world.waiting.waits[wait];
        if let Purpose::GetSeveral { array } = purpose {
            let items = self.world.waiting.batches.remove(&wait).unwrap_or_default();
            self.deliver(array, &items)?;
        }
        self.close_wait(wait)?;
        Ok(outcome)
    }

    /// Either its condition holds, or the model has reactivated the process.
    #[inline(never)]
    fn end_unserved(&mut self, wait: Id) -> Fallible<()> {
        match self.world.waiting.waits[wait] {
            Wait { stage: Stage::Notified, .. } => self.serve(wait, 1),
            Wait { has_limit: true, .. } => self.give_up(wait),
            _ => fail!("this process was reactivated while it was waiting here, with no time limit"),
        }
    }

    /// Frees a wait that is in no queue. What it has been granted, or works with, stays in the ledger.
    #[inline(always)]
    pub(super) fn close_wait(&mut self, wait: Id) -> Fallible<()> {
        let Wait { process, mut first, .. } = self.world.waiting.waits[wait];
        let is_work = self.world.waiting.waits[wait].is_work();
        while first != NONE {
            let (claim, described) = (first, &mut self.world.waiting.claims[first]);
            let (standing, pool) = (described.standing, described.pool);
            (first, described.sibling, described.wait) = (described.sibling, NONE, NONE);
            match standing {
                Standing::Granted if self.world.enter_holding(claim) => self.world.waiting.unsettled.push_back(pool),
                Standing::Dropped => self.drop_claim_of(claim, is_work),
                _ => {}
            }
        }
        self.world.set_wait(process, NONE);
        self.world.waiting.waits.free(wait);
        self.settle_the_unsettled()
    }

    #[inline(always)]
    fn drop_claim_of(&mut self, claim: Id, is_in_ledger: bool) {
        if is_in_ledger {
            self.world.strike_holding(claim);
        }
        self.world.waiting.claims.free(claim);
    }

    /// Ends a process's wait, whatever its stage, with no statistic.
    #[inline(never)]
    fn withdraw(&mut self, process: Address) -> Fallible<()> {
        let wait = self.world.wait_of(process);
        match self.world.waiting.waits[wait].stage {
            Stage::Queued | Stage::Notified => {
                self.world.spread(News::Withdrawn { wait });
                self.leave_lines(wait, Stage::GaveUp)?;
                self.settle_lines(wait)?;
            }
            Stage::Working | Stage::Resting => self.world.waiting.dismiss(wait, Stage::Served),
            Stage::Served | Stage::GaveUp => _ = self.world.waiting.batches.remove(&wait),
        }
        self.close_wait(wait)
    }

    /// Parts a process that ends, or is destroyed, from the library. Its wait ends first, or it might be granted the very
    /// units that it gives back.
    #[inline(never)]
    pub(in crate::interpreter) fn forget(&mut self, process: Address, at: Span) -> Fallible<()> {
        self.ensure_no_callback()?;
        self.world.waiting.at = at;
        if self.world.wait_of(process) != NONE {
            self.withdraw(process)?;
        }
        // A monitor may hand it more meanwhile.
        while self.world.newest_holding(process) != NONE {
            let claims = &self.world.waiting.claims;
            let mut holdings: Vec<(u64, Id)> =
                self.world.holdings(process).map(|claim| (claims[claim].turn.ticket, claims[claim].pool)).collect();
            holdings.reverse();
            holdings.sort_by_key(|&(ticket, _)| ticket);
            for (_, pool) in holdings {
                match self.world.holding(process, pool) {
                    NONE => {}
                    claim => self.give_back(claim, self.world.waiting.claims[claim].units)?,
                }
            }
        }
        self.world.take_ending(process).map_or(Ok(()), |line| self.announce_end(line))
    }

    /// Frees the lines of an object that is being destroyed.
    pub(super) fn close_lines(&mut self, lines: &[Id]) -> Fallible<()> {
        self.ensure_no_callback()?;
        if lines.iter().any(|&line| self.world.waiting.lines[line].present > 0) {
            return Err(Fault::new("cannot destroy this object: a process is still waiting for it"));
        }
        self.world.spread(News::Closed(lines[0]));
        for &line in lines {
            self.world.waiting.lines[line].object = 0;
            self.world.waiting.lines.free(line);
        }
        Ok(())
    }
}
