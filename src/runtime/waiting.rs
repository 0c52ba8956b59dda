//! Who waits in which line, until when, and who holds what: the state under the standard library's classes.
//!
//! A process has at most one [`Wait`], which has a [`Claim`] in each line that it stands in. A claim on a resource
//! outlives its wait, as a holding in the process's ledger. The rules are in `interpreter::waiting`, since a model can
//! take part in them by overriding.

mod alarms;
mod gauges;
mod index;
mod ledger;
mod names;
mod queue;
mod shortcuts;
mod slab;
mod takers;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

pub use gauges::{Gauge, Keeping};
pub use queue::{Queue, Turn};
use rustc_hash::FxHashMap;
pub use shortcuts::{Passage, Rest};
pub use slab::{Id, NONE, Slab};
pub use takers::Takers;

use super::memory::Address;
use super::stakes::Quantity;
use crate::program::{Program, Word};
use crate::source::Span;

#[derive(Default)]
pub struct Waiting {
    /// The program has the library, so each process has a ledger.
    pub is_in_use: bool,
    pub has_hooks: bool,
    pub claims: Slab<Claim>,
    pub waits: Slab<Wait>,
    pub lines: Slab<Line>,
    pub pools: Slab<Pool>,
    pub stores: Slab<Store>,
    pub tanks: Slab<Tank>,
    /// Teams, and groups of signals.
    pub groups: Slab<Vec<Included>>,
    tickets: Tickets,
    /// The statement that the operation in progress comes from.
    pub at: Span,
    /// How many of the model's routines have been called by operations that are in progress.
    pub callbacks: u32,
    /// One of them is only to answer a question, so nothing may change.
    pub is_sealed: bool,
    /// The pools that a team has joined or left, and that have yet to grant what now fits.
    pub unsettled: VecDeque<Id>,
    /// How many waits are [`Stage::Resting`].
    pub resting: usize,
    pub overdue: Overdue,
    /// The lines of those that wait for a process to end.
    pub endings: FxHashMap<Address, Id>,
    /// By wait, what a store has given it to fill its array with.
    pub batches: FxHashMap<Id, Vec<Word>>,
    /// By process and pool, the holdings that are too far down a ledger to walk to.
    far_holdings: FxHashMap<(Address, Id), Id>,
    names: names::Names,
}

/// The last that has been issued.
#[derive(Default)]
struct Tickets(u64);

impl Tickets {
    #[inline(always)]
    fn issue(&mut self) -> u64 {
        self.0 += 1;
        self.0
    }
}

/// A wait with its ticket, which shows whether it is still the same wait.
type Ticketed = (Id, u64);

/// The waits whose deadlines fall in the present instant.
#[derive(Default)]
pub struct Overdue {
    pub waits: VecDeque<Ticketed>,
    /// How many of the last have yet to be entered in `holders`.
    pub unlisted: usize,
    /// By pool, those of them that hold units of it, and how many.
    pub holders: FxHashMap<Id, VecDeque<(Ticketed, i64)>>,
    /// Those whose ledgers are too long to enter there.
    pub hoarders: VecDeque<Ticketed>,
    pub has_alarm: bool,
}

/// What a wait asks of one line.
#[derive(Clone, Copy)]
pub struct Wish {
    pub line: Id,
    pub pool: Id,
    pub units: i64,
}

impl Wish {
    /// Of a line that is not a resource's.
    #[inline(always)]
    pub fn at(line: Id) -> Wish {
        Wish { line, pool: NONE, units: 1 }
    }
}

#[derive(Clone, Copy)]
pub struct Claim {
    pub turn: Turn,
    pub units: i64,
    pub process: Address,
    pub line: Id,
    /// `NONE` unless the line is a resource's.
    pub pool: Id,
    pub standing: Standing,
    /// `NONE` for a holding that its process is not working with.
    pub wait: Id,
    /// The wait's next claim.
    pub sibling: Id,
    /// Its neighbours in the line, or in the workforce.
    pub previous: Id,
    pub next: Id,
    newer: Id,
    older: Id,
    is_far: bool,
    pub requested_at: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// In its line.
    Queued,
    /// Out of its line, with no units.
    Dropped,
    /// It has its units, and enters the ledger when its process goes on.
    Granted,
    Held,
    /// In its pool's workforce.
    Working,
}

#[derive(Clone, Copy)]
pub struct Wait {
    pub process: Address,
    pub first: Id,
    pub purpose: Purpose,
    pub stage: Stage,
    pub has_limit: bool,
    pub is_overdue: bool,
    pub ticket: u64,
    pub since: f64,
    /// The call.
    pub at: Span,
    /// The notice of its deadline, or 0.
    pub alarm: Address,
    pub outcome: Word,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// Units of one resource, or of all in a team.
    Units,
    AnyUnits,
    /// Its claims are in the ledger throughout.
    Work {
        duration: f64,
        left: f64,
        /// The pool that displaced it last.
        ousted_by: Id,
        leaves: bool,
    },
    Put {
        item: Word,
    },
    Get,
    GetMatching {
        test: Word,
        subject: Word,
        /// The items up to this ticket have failed the test.
        seen: u64,
    },
    GetSeveral {
        array: Word,
    },
    Flow {
        amount: f64,
    },
    /// A notification, or the end of a process.
    Signal,
    AnySignal,
    Condition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Queued,
    /// Woken to test its condition. It is out of the queue, but still counts as waiting.
    Notified,
    Served,
    GaveUp,
    Working,
    /// The model has stopped its work, so it cannot be displaced.
    Resting,
}

pub struct Line {
    pub queue: Queue,
    /// Those in the queue, and the notified.
    pub present: usize,
    /// Those in the queue that wait for several items.
    pub batchers: usize,
    pub owner: Owner,
    /// The `Waiting.Line`.
    pub object: Word,
    pub length: Keeping,
    pub last_wait: Keeping,
    pub last_timeout: Keeping,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Pool(Id),
    Store(Id, Side),
    Tank(Id, Side),
    Signal,
    /// Of this process.
    Ending(Word),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Putters,
    Getters,
}

pub struct Pool {
    pub object: Word,
    pub line: Id,
    /// The holdings whose work can be displaced.
    pub workforce: Queue,
    pub in_use: Gauge,
    pub on_duty: Gauge,
    pub work_left: Gauge,
    /// Of the attributes, by [`Setting`].
    pub settings: [Address; 5],
    /// The model overrides a setting, so each is asked for whenever it is needed.
    pub is_customised: bool,
    /// Otherwise these are kept up to date: the units that are not broken, `Preemptive` and `Overtaking`.
    pub usable: i64,
    pub preempts: bool,
    pub overtakes: bool,
    /// As `in_use` has it.
    pub used: i64,
    /// The units that have broken down under holders who have yet to be stopped.
    pub owed: i64,
    /// The notice of its review, or 0.
    pub review: Address,
}

/// Numbered as in `setting.f`.
#[derive(Clone, Copy)]
pub enum Setting {
    Capacity,
    UnitsDown,
    Preemptive,
    Restarts,
    Overtaking,
    UnitsFree,
}

/// What a store and a tank have in common.
pub struct Vessel {
    pub object: Word,
    /// By [`Side`].
    pub lines: [Id; 2],
    pub level: Gauge,
    /// `None` if the model overrides how it is read.
    pub capacity: Option<Address>,
    pub takers: Takers,
}

pub struct Store {
    pub vessel: Vessel,
    /// With the tickets of their arrival, oldest first.
    pub items: VecDeque<(u64, Word)>,
}

pub struct Tank {
    pub vessel: Vessel,
    /// How far rounding may have taken the level from its true value.
    pub doubt: f64,
}

#[derive(Clone, Copy)]
pub struct Included {
    pub object: Word,
    /// Of the pool or the signal.
    pub serial: Id,
    pub units: i64,
}

impl Waiting {
    pub(super) fn adopt(&mut self, program: &Program) {
        self.is_in_use = program.waiting.is_some();
        self.has_hooks = program.waiting.as_ref().is_some_and(|library| library.has_hooks);
    }

    /// Later than any before it.
    #[inline(always)]
    pub fn new_ticket(&mut self) -> u64 {
        self.tickets.issue()
    }

    #[inline(always)]
    pub fn last_ticket(&self) -> u64 {
        self.tickets.0
    }

    /// The claim is in no queue, wait or ledger yet.
    pub fn new_claim(&mut self, process: Address, wish: Wish, turn: Turn) -> Id {
        self.claims.add(Claim::new(process, wish, turn, self.at))
    }

    /// A wait with no claims yet.
    #[inline(always)]
    pub fn new_wait(&mut self, process: Address, purpose: Purpose, ticket: u64, since: f64) -> Id {
        self.waits.add(Wait { process, purpose, ticket, since, at: self.at, ..Wait::BLANK })
    }

    /// Makes a claim the first of a wait's.
    #[inline(always)]
    pub fn enlist(&mut self, wait: Id, claim: Id) {
        let sibling = std::mem::replace(&mut self.waits[wait].first, claim);
        (self.claims[claim].wait, self.claims[claim].sibling) = (wait, sibling);
    }

    pub fn claims_of(&self, wait: Id) -> impl Iterator<Item = Id> {
        slab::chain(self.waits[wait].first, |claim| self.claims[claim].sibling)
    }

    #[inline(always)]
    pub fn enqueue(&mut self, claim: Id) {
        self.claims[claim].standing = Standing::Queued;
        let line = &mut self.lines[self.claims[claim].line];
        line.batchers += usize::from(self.waits[self.claims[claim].wait].is_batch());
        line.queue.insert(&mut self.claims, claim);
    }

    #[inline(always)]
    pub fn dequeue(&mut self, claim: Id, standing: Standing) {
        self.claims[claim].standing = standing;
        let line = &mut self.lines[self.claims[claim].line];
        line.batchers -= usize::from(self.waits[self.claims[claim].wait].is_batch());
        line.queue.remove(&mut self.claims, claim);
    }

    /// Puts all of a wait's holdings in their workforces.
    #[inline(always)]
    pub fn employ(&mut self, wait: Id) {
        self.waits[wait].stage = Stage::Working;
        let mut claim = self.waits[wait].first;
        while claim != NONE {
            self.claims[claim].standing = Standing::Working;
            self.pools[self.claims[claim].pool].workforce.insert(&mut self.claims, claim);
            claim = self.claims[claim].sibling;
        }
    }

    /// Ends a wait's working or resting.
    #[inline(always)]
    pub fn dismiss(&mut self, wait: Id, stage: Stage) {
        if std::mem::replace(&mut self.waits[wait].stage, stage) == Stage::Resting {
            self.resting -= 1;
            return;
        }
        let mut claim = self.waits[wait].first;
        while claim != NONE {
            self.claims[claim].standing = Standing::Held;
            self.pools[self.claims[claim].pool].workforce.remove(&mut self.claims, claim);
            claim = self.claims[claim].sibling;
        }
    }

    /// The object that a line belongs to, or the process whose end it waits for.
    pub fn owner_of(&self, line: Id) -> Word {
        match self.lines[line].owner {
            Owner::Pool(_) | Owner::Signal => self.lines[line].object,
            Owner::Store(store, _) => self.stores[store].vessel.object,
            Owner::Tank(tank, _) => self.tanks[tank].vessel.object,
            Owner::Ending(process) => process,
        }
    }
}

impl Claim {
    #[inline(always)]
    fn new(process: Address, Wish { line, pool, units }: Wish, turn: Turn, requested_at: Span) -> Claim {
        let [wait, sibling, previous, next, newer, older] = [NONE; 6];
        let (standing, is_far) = (Standing::Dropped, false);
        Claim {
            turn,
            units,
            process,
            line,
            pool,
            standing,
            wait,
            sibling,
            previous,
            next,
            newer,
            older,
            is_far,
            requested_at,
        }
    }
}

impl Purpose {
    /// What a claim for `units` asks for, as a trace shows it.
    #[inline(always)]
    pub fn quantity(self, units: i64) -> Quantity {
        self.amount().map_or(Quantity::Units(units), Quantity::Amount)
    }

    /// Of a wait at a tank.
    #[inline(always)]
    pub fn amount(self) -> Option<f64> {
        if let Purpose::Flow { amount } = self { Some(amount) } else { None }
    }

    /// Whether any one of its claims will do.
    #[inline(always)]
    pub fn takes_any(self) -> bool {
        matches!(self, Purpose::AnyUnits | Purpose::AnySignal)
    }
}

impl Standing {
    pub fn has_units(self) -> bool {
        !matches!(self, Standing::Queued | Standing::Dropped)
    }
}

impl Wait {
    const BLANK: Wait = Wait {
        process: 0,
        first: NONE,
        purpose: Purpose::Units,
        stage: Stage::GaveUp,
        has_limit: false,
        is_overdue: false,
        ticket: 0,
        since: 0.0,
        at: Span::NOWHERE,
        alarm: 0,
        outcome: 0,
    };

    /// Whether it counts in the length of its lines.
    #[inline(always)]
    pub fn is_waiting(&self) -> bool {
        matches!(self.stage, Stage::Queued | Stage::Notified)
    }

    #[inline(always)]
    pub fn is_work(&self) -> bool {
        matches!(self.purpose, Purpose::Work { .. })
    }

    #[inline(always)]
    pub fn is_batch(&self) -> bool {
        matches!(self.purpose, Purpose::GetSeveral { .. })
    }
}
