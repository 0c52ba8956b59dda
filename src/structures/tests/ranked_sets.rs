//! Every store of ranked sets against plain lists, under seeded streams of operations.

use std::iter::successors;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::structures::{Item, Position, RankedSets, RankedSetsKind, Sequence};

#[derive(Clone, Copy)]
struct Member {
    rank: u64,
    item: Item,
    position: Position,
}

/// A sequence and the list that it must agree with.
struct Pair {
    sequence: Sequence,
    model: Vec<Member>,
}

/// How a test draws its members.
struct Draws {
    random: Pcg64Mcg,
    ranks: u64,
    /// Whether members of equal rank go by item, rather than in order of arrival.
    break_ties: bool,
}

impl Pair {
    fn insert_ranked(&mut self, store: &mut dyn RankedSets, draws: &mut Draws) {
        let (rank, item): (u64, Item) = (draws.random.random_range(0..=draws.ranks), draws.random.random());
        let goes_before = |other| draws.break_ties && item < other;
        let index = self.model.partition_point(|at| at.rank < rank || (at.rank == rank && !goes_before(at.item)));
        let position = store.insert_ranked(self.sequence, rank, item, draws.break_ties.then_some(&goes_before));
        self.model.insert(index, Member { rank, item, position });
    }

    /// Inserts a member out of order, and then changes its rank to bring it into order.
    fn insert_anywhere(&mut self, store: &mut dyn RankedSets, draws: &mut Draws) {
        let index = draws.random.random_range(0..=self.model.len());
        let next = self.model.get(index).copied();
        let (rank, item) = next.or(self.model.last().copied()).map_or((0, 0), |twin| (twin.rank, twin.item));
        let position = store.insert_before(self.sequence, next.map(|next| next.position), draws.random.random(), item);
        store.set_rank(self.sequence, position, rank);
        self.model.insert(index, Member { rank, item, position });
    }

    fn remove(&mut self, store: &mut dyn RankedSets, draws: &mut Draws) {
        let Some(last) = self.model.len().checked_sub(1) else {
            store.close(self.sequence);
            self.sequence = store.open();
            return;
        };
        let index = [0, last, draws.random.random_range(0..=last)][draws.random.random_range(0..3)];
        store.remove(self.sequence, self.model.remove(index).position);
    }

    /// Gives every member a new rank, in the same order.
    fn shift_ranks(&mut self, store: &mut dyn RankedSets) {
        let lowest = self.model.first().map_or(0, |first| first.rank);
        for member in &mut self.model {
            member.rank -= lowest;
            store.set_rank(self.sequence, member.position, member.rank);
        }
    }

    fn step(&mut self, store: &mut dyn RankedSets, draws: &mut Draws, growth: f64) {
        match (draws.random.random_bool(growth), draws.random.random_range(0..200)) {
            (_, 0) => self.shift_ranks(store),
            (true, 1..40) => self.insert_anywhere(store, draws),
            (true, _) => self.insert_ranked(store, draws),
            (false, _) => self.remove(store, draws),
        }
        let bound =
            (draws.random.random_range(0..=draws.ranks), if draws.break_ties { draws.random.random() } else { 0 });
        let expected = self.model.get(self.model.partition_point(|at| (at.rank, at.item) < bound));
        assert_eq!(
            store.first_where(self.sequence, &|rank, item| (rank, item) >= bound),
            expected.map(|at| at.position)
        );
    }

    fn audit(&self, store: &dyn RankedSets) {
        let positions = || self.model.iter().map(|member| member.position);
        assert!(successors(store.first(self.sequence), |&at| store.next(at)).eq(positions()));
        assert!(successors(store.last(self.sequence), |&at| store.previous(at)).eq(positions().rev()));
        assert!(self.model.iter().all(|member| store.item(member.position) == member.item));
    }
}

/// Grows, holds and drains several sequences that share a store.
fn check(sequences: usize, steps: usize, audit_every: usize) {
    for &kind in RankedSetsKind::ALL {
        for (ranks, break_ties) in [(0, false), (5, false), (5, true), (300, true), (u64::MAX, false)] {
            let mut draws = Draws { random: Pcg64Mcg::seed_from_u64(ranks ^ steps as u64), ranks, break_ties };
            let store = &mut *kind.create();
            let mut pairs: Vec<_> =
                (0..sequences).map(|_| Pair { sequence: store.open(), model: Vec::new() }).collect();
            for growth in [0.85, 0.5, 0.2, 0.7, 0.05] {
                for step in 0..steps {
                    pairs[draws.random.random_range(0..sequences)].step(store, &mut draws, growth);
                    if step % audit_every == 0 {
                        store.audit();
                        pairs.iter().for_each(|pair| pair.audit(store));
                    }
                }
            }
        }
    }
}

#[test]
fn many_tiny_sequences_keep_their_invariants_after_every_operation() {
    check(20, 200, 1);
}

#[test]
fn small_sequences_keep_their_invariants_after_every_operation() {
    check(2, 600, 1);
}

#[test]
fn a_larger_sequence_agrees_with_a_sorted_list() {
    check(1, 5000, 100);
}

#[test]
fn memory_is_used_again_and_tiny_sequences_take_little() {
    const SEQUENCES: usize = 1000;
    for &kind in RankedSetsKind::ALL {
        let mut store = kind.create();
        for _ in 0..20 {
            let mut filed = Vec::new();
            for _ in 0..SEQUENCES {
                let sequence = store.open();
                filed.push((sequence, [2, 1].map(|rank| store.insert_ranked(sequence, rank, 0, None))));
            }
            for (sequence, positions) in filed {
                positions.into_iter().for_each(|position| store.remove(sequence, position));
                store.close(sequence);
            }
        }
        assert!(store.audit() < 9 * SEQUENCES, "{kind:?}");
    }
}
