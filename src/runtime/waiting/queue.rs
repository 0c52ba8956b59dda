//! Claims in the order of their turns.
//!
//! Most queues are short, or are joined at the back, so a queue is a linked list. One that has to be searched further
//! than [`REACH`] gets an index, and keeps it until it is short again. So every operation takes logarithmic time at most,
//! counting the building of the index against the arrivals that made the queue long.

use super::Claim;
use super::index::Index;
use super::slab::{Id, NONE, Slab, chain};

const REACH: usize = 32;
const SHORT: usize = 8;

/// A place in the order: the highest priority first, and then the earliest ticket. No two in one queue are equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Turn {
    pub priority: f64,
    pub ticket: u64,
}

impl Turn {
    #[inline(always)]
    pub fn precedes(self, other: Turn) -> bool {
        self.priority > other.priority || (self.priority == other.priority && self.ticket < other.ticket)
    }
}

#[derive(Default)]
pub struct Queue {
    pub first: Id,
    pub last: Id,
    pub length: usize,
    index: Index,
}

impl Queue {
    #[inline(always)]
    pub fn insert(&mut self, claims: &mut Slab<Claim>, claim: Id) {
        let turn = claims[claim].turn;
        let is_last = self.last == NONE || claims[self.last].turn.precedes(turn);
        let next = if is_last { NONE } else { self.successor(claims, turn) };
        self.link(claims, claim, next);
        if self.has_index() {
            self.index.insert(claim, &claims[claim]);
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, claims: &mut Slab<Claim>, claim: Id) {
        self.unlink(claims, claim);
        if self.has_index() {
            self.unindex(claims[claim].turn);
        }
    }

    #[inline(always)]
    pub(super) fn has_index(&self) -> bool {
        self.index.exists()
    }

    /// Puts a claim in front of `next`, or last. This and `unlink` leave any index behind.
    #[inline(always)]
    pub(super) fn link(&mut self, claims: &mut Slab<Claim>, claim: Id, next: Id) {
        let previous = std::mem::replace(if next == NONE { &mut self.last } else { &mut claims[next].previous }, claim);
        *(if previous == NONE { &mut self.first } else { &mut claims[previous].next }) = claim;
        let linked = &mut claims[claim];
        (linked.previous, linked.next) = (previous, next);
        self.length += 1;
    }

    #[inline(always)]
    pub(super) fn unlink(&mut self, claims: &mut Slab<Claim>, claim: Id) {
        let Claim { previous, next, .. } = claims[claim];
        *(if previous == NONE { &mut self.first } else { &mut claims[previous].next }) = next;
        *(if next == NONE { &mut self.last } else { &mut claims[next].previous }) = previous;
        self.length -= 1;
    }

    #[inline(never)]
    fn unindex(&mut self, turn: Turn) {
        if self.length <= SHORT { self.index = Index::default() } else { self.index.remove(turn) }
    }

    pub fn iter(&self, claims: &Slab<Claim>) -> impl Iterator<Item = Id> {
        chain(self.first, |claim| claims[claim].next)
    }

    pub fn backwards(&self, claims: &Slab<Claim>) -> impl Iterator<Item = Id> {
        chain(self.last, |claim| claims[claim].previous)
    }

    /// The first claim that `turn` precedes. It does precede the last.
    #[inline(never)]
    fn successor(&mut self, claims: &Slab<Claim>, turn: Turn) -> Id {
        if turn.precedes(claims[self.first].turn) {
            return self.first;
        }
        let ahead = self.backwards(claims).take(self.reach()).find(|&claim| claims[claim].turn.precedes(turn));
        ahead.map_or_else(|| self.indexed(claims).first_within(turn, i64::MAX), |ahead| claims[ahead].next)
    }

    /// The first claim behind `passed` that asks for no more than `units`, or `NONE`.
    pub fn first_within(&mut self, claims: &Slab<Claim>, passed: Id, units: i64) -> Id {
        let mut claim = claims[passed].next;
        for _ in 0..self.reach() {
            if claim == NONE || claims[claim].units <= units {
                return claim;
            }
            claim = claims[claim].next;
        }
        self.indexed(claims).first_within(claims[passed].turn, units)
    }

    /// The units of the claims whose priority is below this one, but no more than `enough`.
    pub fn units_below(&mut self, claims: &Slab<Claim>, priority: f64, enough: i64) -> i64 {
        let (mut claim, mut units) = (self.last, 0_i64);
        for _ in 0..self.reach() {
            if claim == NONE || units >= enough || claims[claim].turn.priority >= priority {
                return units.min(enough);
            }
            (claim, units) = (claims[claim].previous, units.saturating_add(claims[claim].units));
        }
        self.indexed(claims).units_below(priority).min(enough)
    }

    fn reach(&self) -> usize {
        if self.index.exists() { 2 } else { REACH }
    }

    fn indexed(&mut self, claims: &Slab<Claim>) -> &Index {
        if !self.index.exists() {
            chain(self.first, |claim| claims[claim].next).for_each(|claim| self.index.insert(claim, &claims[claim]));
        }
        &self.index
    }
}
