//! The ledger of a process: its holdings, newest first, and its wait.

use super::slab::{Id, NONE, chain};
use super::{Claim, Stage, Standing};
use crate::program::Word;
use crate::program::predefined::offset;
use crate::runtime::World;
use crate::runtime::memory::Address;

/// From the lowest bit: the newest holding (32), the wait (31), and [`AWAITED`].
pub(super) const LEDGER: usize = offset::LEDGER as usize;
const WAIT: Word = (u32::MAX as Word >> 1) << 32;
/// Some process waits for this one to end.
const AWAITED: Word = 1 << 63;
/// The holdings after so many are also in a hash table.
const NEAR: usize = 4;

#[inline(always)]
pub(super) fn wait_in(ledger: Word) -> Id {
    ((ledger & WAIT) >> 32) as Id
}

#[inline(always)]
pub(super) fn with_wait(ledger: Word, wait: Id) -> Word {
    ledger & !WAIT | Word::from(wait) << 32
}

impl World<'_> {
    /// Whether the library has anything to do when this process ends.
    #[inline(always)]
    pub fn has_ledger_entries(&self, process: Address) -> bool {
        self.waiting.is_in_use && self.memory[process + LEDGER] != 0
    }

    #[inline(always)]
    pub fn wait_of(&self, process: Address) -> Id {
        if self.waiting.is_in_use { wait_in(self.memory[process + LEDGER]) } else { NONE }
    }

    #[inline(always)]
    pub fn set_wait(&mut self, process: Address, wait: Id) {
        self.memory[process + LEDGER] = with_wait(self.memory[process + LEDGER], wait);
    }

    pub fn mark_awaited(&mut self, process: Address) {
        self.memory[process + LEDGER] |= AWAITED;
    }

    /// The line of those that wait for this process to end, which it then no longer has.
    #[inline(always)]
    pub fn take_ending(&mut self, process: Address) -> Option<Id> {
        if self.memory[process + LEDGER] & AWAITED == 0 {
            return None;
        }
        self.memory[process + LEDGER] &= !AWAITED;
        self.waiting.endings.remove(&process)
    }

    #[inline(always)]
    pub fn newest_holding(&self, process: Address) -> Id {
        if self.waiting.is_in_use { self.memory[process + LEDGER] as Id } else { NONE }
    }

    #[inline(always)]
    fn set_newest_holding(&mut self, process: Address, claim: Id) {
        self.memory[process + LEDGER] = self.memory[process + LEDGER] & !Word::from(Id::MAX) | Word::from(claim);
    }

    /// The displaced ones too.
    pub fn holdings(&self, process: Address) -> impl Iterator<Item = Id> {
        chain(self.newest_holding(process), |claim| self.waiting.claims[claim].older)
    }

    /// `NONE` if the process has no holding of this pool.
    #[inline(always)]
    pub fn holding(&self, process: Address, pool: Id) -> Id {
        match self.newest_holding(process) {
            claim if claim == NONE || self.waiting.claims[claim].pool == pool => claim,
            _ => self.older_holding(process, pool),
        }
    }

    #[inline(never)]
    fn older_holding(&self, process: Address, pool: Id) -> Id {
        let mut holdings = self.holdings(process);
        let near = holdings.by_ref().take(NEAR).find(|&claim| self.waiting.claims[claim].pool == pool);
        near.or_else(|| holdings.next().and_then(|_| self.waiting.far_holdings.get(&(process, pool)).copied()))
            .unwrap_or(NONE)
    }

    /// Enters a claim that has its units, or adds them to an earlier holding and frees it. Returns whether it added.
    #[inline(always)]
    pub fn enter_holding(&mut self, claim: Id) -> bool {
        let Claim { process, pool, .. } = self.waiting.claims[claim];
        let (earlier, older) = (self.holding(process, pool), self.newest_holding(process));
        if earlier != NONE {
            self.merge_holdings(earlier, claim);
            return true;
        }
        self.link_holding(claim);
        if older != NONE {
            self.note_far_holding(process);
        }
        false
    }

    /// Makes a claim its process's newest holding.
    #[inline(always)]
    pub(super) fn link_holding(&mut self, claim: Id) {
        let process = self.waiting.claims[claim].process;
        let older = self.newest_holding(process);
        let entered = &mut self.waiting.claims[claim];
        (entered.standing, entered.wait, entered.sibling) = (Standing::Held, NONE, NONE);
        (entered.newer, entered.older, entered.is_far) = (NONE, older, false);
        self.set_newest_holding(process, claim);
        if older != NONE {
            self.waiting.claims[older].newer = claim;
        }
    }

    #[inline(never)]
    fn merge_holdings(&mut self, earlier: Id, claim: Id) {
        let waiting = &mut self.waiting;
        let Claim { units, pool, .. } = waiting.claims[claim];
        // A workforce keeps count of its units.
        let mut workforce = Some(&mut waiting.pools[pool].workforce);
        workforce.take_if(|_| waiting.claims[earlier].standing != Standing::Working);
        workforce.iter_mut().for_each(|workforce| workforce.remove(&mut waiting.claims, earlier));
        waiting.claims[earlier].units = waiting.claims[earlier].units.saturating_add(units);
        workforce.into_iter().for_each(|workforce| workforce.insert(&mut waiting.claims, earlier));
        waiting.claims.free(claim);
    }

    #[inline(never)]
    fn note_far_holding(&mut self, process: Address) {
        let Some(far) = self.holdings(process).nth(NEAR) else { return };
        self.waiting.claims[far].is_far = true;
        self.waiting.far_holdings.insert((process, self.waiting.claims[far].pool), far);
    }

    /// Takes a holding out of its ledger.
    pub fn strike_holding(&mut self, claim: Id) {
        let Claim { process, pool, is_far, .. } = self.waiting.claims[claim];
        self.unlink_holding(claim);
        if is_far {
            self.waiting.far_holdings.remove(&(process, pool));
        }
    }

    #[inline(always)]
    pub(super) fn unlink_holding(&mut self, claim: Id) {
        let Claim { process, newer, older, .. } = self.waiting.claims[claim];
        if newer == NONE {
            self.set_newest_holding(process, older);
        } else {
            self.waiting.claims[newer].older = older;
        }
        if older != NONE {
            self.waiting.claims[older].newer = newer;
        }
    }

    fn wait_at(&self, notice: Address, stage: Stage) -> Option<Id> {
        let is_process = self.shapes[self.memory.class_at(notice).index()].is_process;
        is_process.then(|| self.wait_of(notice)).filter(|&wait| wait != NONE && self.waiting.waits[wait].stage == stage)
    }

    /// Follows `cancel` and `interrupt`: work that the model has stopped keeps its units.
    pub(in crate::runtime) fn rest_from_work(&mut self, notice: Address) {
        if let Some(wait) = self.wait_at(notice, Stage::Working) {
            self.waiting.dismiss(wait, Stage::Resting);
            self.waiting.resting += 1;
        }
    }

    /// Follows `resume` and `reactivate`. What could not displace the work meanwhile may do so now.
    #[cold]
    pub(in crate::runtime) fn return_to_work(&mut self, notice: Address) -> crate::runtime::Fallible<()> {
        let Some(wait) = self.wait_at(notice, Stage::Resting) else { return Ok(()) };
        self.waiting.resting -= 1;
        self.waiting.employ(wait);
        let pools: Vec<Id> = self.waiting.claims_of(wait).map(|claim| self.waiting.claims[claim].pool).collect();
        for pool in pools {
            let described = &self.waiting.pools[pool];
            let may_preempt = described.is_customised || described.preempts;
            if described.owed > 0 || (may_preempt && self.is_contested(pool)) {
                self.ask_for_review(pool)?;
            }
        }
        Ok(())
    }

    /// Whether the first in the queue outranks any work.
    #[inline(always)]
    pub fn is_contested(&self, pool: Id) -> bool {
        let (pool, priority) = (&self.waiting.pools[pool], |claim| self.waiting.claims[claim].turn.priority);
        let (head, weakest) = (self.waiting.lines[pool.line].queue.first, pool.workforce.last);
        head != NONE && weakest != NONE && priority(head) > priority(weakest)
    }
}
