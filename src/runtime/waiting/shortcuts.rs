//! Short ways through the commonest calls: one claim, at the back of its queue, where the model has customised nothing.
//!
//! Like the walker's shortcuts, each does its usual case with no call, or else leaves all to the general rule. It tells the
//! statistics first, since telling them the same again in the same instant changes nothing.

mod pools;
mod stores;

pub use pools::Rest;
pub use stores::Passage;

use super::gauges::Gauges;
use super::ledger::{LEDGER, wait_in, with_wait};
use super::slab::{Id, NONE, Slab};
use super::{Claim, Keeping, Line, Purpose, Stage, Standing, Store, Tickets, Turn, Wait, Waiting, Wish};
use crate::program::Word;
use crate::runtime::World;
use crate::runtime::memory::Address;
use crate::source::Span;

/// What a wait is kept in, apart from its line. A shortcut can thus find a line once, and hold on to it.
struct Desk<'a> {
    gauges: Gauges<'a>,
    claims: &'a mut Slab<Claim>,
    waits: &'a mut Slab<Wait>,
    tickets: &'a mut Tickets,
    at: &'a Span,
}

impl Desk<'_> {
    #[inline(always)]
    fn join(&mut self, process: Address, line: &mut Line, wish: Wish, purpose: Purpose, priority: f64) -> Option<Id> {
        let (Keeping::Directly(length), last) = (line.length, line.queue.last) else { return None };
        let (ledger, claim, wait) = (self.gauges.words[process + LEDGER], self.claims.vacancy(), self.waits.vacancy());
        let is_usual = (last == NONE || self.claims[last].turn.priority >= priority)
            && !line.queue.has_index()
            && claim != NONE
            && wait != NONE
            && wait_in(ledger) == NONE;
        if !(is_usual && self.gauges.add_to_count(length, 1)) {
            return None;
        }
        self.gauges.words[process + LEDGER] = with_wait(ledger, wait);
        let (ticket, since, at) = (self.tickets.issue(), self.gauges.now, *self.at);
        let stage = Stage::Queued;
        self.waits.fill_vacancy(Wait { process, first: claim, purpose, stage, ticket, since, at, ..Wait::BLANK });
        let blank = Claim::new(process, wish, Turn { priority, ticket }, at);
        self.claims.fill_vacancy(Claim { standing: Standing::Queued, wait, ..blank });
        line.present += 1;
        line.queue.link(self.claims, claim, NONE);
        Some(wait)
    }

    #[inline(always)]
    fn serve(&mut self, line: &mut Line, claim: Id, standing: Standing, outcome: Word) -> bool {
        let (Keeping::Directly(length), Keeping::Directly(last_wait)) = (line.length, line.last_wait) else {
            return false;
        };
        let granted = &mut self.claims[claim];
        let served = &mut self.waits[granted.wait];
        if line.queue.has_index() || !self.gauges.add_to_count(length, -1) {
            return false;
        }
        granted.standing = standing;
        (served.stage, served.is_overdue, served.outcome) = (Stage::Served, false, outcome);
        self.gauges.record_time(last_wait, self.gauges.now - served.since);
        line.present -= 1;
        line.queue.unlink(self.claims, claim);
        true
    }
}

impl World<'_> {
    #[inline(always)]
    fn desk(&mut self) -> (Desk<'_>, &mut Slab<Line>, &mut Slab<Store>) {
        let Waiting { claims, waits, tickets, at, lines, stores, .. } = &mut self.waiting;
        (Desk { gauges: Gauges::of(&mut self.memory, &mut self.counters), claims, waits, tickets, at }, lines, stores)
    }

    /// Makes a process wait, with no limit as yet, and not for a batch.
    #[inline(always)]
    pub fn join_plainly(&mut self, process: Address, wish: Wish, purpose: Purpose, priority: f64) -> Option<Id> {
        let (mut desk, lines, _) = self.desk();
        desk.join(process, &mut lines[wish.line], wish, purpose, priority)
    }

    /// Ends the wait of a claim that is its only one, and is no work or batch. The caller cancels any deadline, and wakes it.
    #[inline(always)]
    pub fn serve_plainly(&mut self, claim: Id, standing: Standing, outcome: Word) -> bool {
        let (mut desk, lines, _) = self.desk();
        desk.serve(&mut lines[desk.claims[claim].line], claim, standing, outcome)
    }

    /// Closes a wait that is over, and gives its outcome.
    #[inline(always)]
    pub fn outcome_plainly(&mut self, process: Address) -> Option<Word> {
        let wait = Some(self.wait_of(process)).filter(|&wait| wait != NONE)?;
        let Wait { first, outcome, stage, ref purpose, .. } = self.waiting.waits[wait];
        let Claim { sibling, standing, .. } = self.waiting.claims[first];
        let is_usual = matches!(stage, Stage::Served | Stage::GaveUp)
            && !matches!(purpose, Purpose::Work { .. } | Purpose::GetSeveral { .. })
            && sibling == NONE;
        match standing {
            Standing::Dropped if is_usual => self.waiting.claims.free(first),
            Standing::Granted if is_usual && self.newest_holding(process) == NONE => self.link_holding(first),
            _ => return None,
        }
        self.set_wait(process, NONE);
        self.waiting.waits.free(wait);
        Some(outcome)
    }
}
