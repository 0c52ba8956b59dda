//! Every event set against a sorted list, under seeded streams of operations.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::structures::tuning::{Parameter, fixed_two_level};
use crate::structures::{EventSet, EventSetKind, Exchanged, Item, Key, Position};

/// A backend and the sorted list that it must agree with.
struct Pair {
    kind: EventSetKind,
    set: Box<dyn EventSet>,
    /// Largest key first.
    model: Vec<(Key, Item, Position)>,
    random: Pcg64Mcg,
    now: f64,
    inserted: u64,
}

/// Draws the time of a new event from the present time.
type Times = fn(&mut Pcg64Mcg, f64) -> f64;

const EXTREMES: [f64; 9] = [f64::MIN, -1e300, -1.5, 0.0, 5e-324, 1e-300, 1.0, 1e300, f64::MAX];

const TIMES: [Times; 8] = [
    |random, now| now + random.random::<f64>(),
    |random, now| now + f64::from(random.random_range(0..4)),
    |_, now| now,
    |random, _| random.random_range(-1000.0..1000.0),
    |random, _| EXTREMES[random.random_range(0..EXTREMES.len())],
    |random, now| now + 10f64.powi(random.random_range(-12..12)) * random.random::<f64>(),
    |random, now| if random.random_bool(0.02) { f64::MAX } else { now.min(1e6) + random.random::<f64>() },
    |random, now| if random.random_bool(0.5) { now } else { now + random.random_range(-0.1..5.0) },
];

impl Pair {
    fn new(kind: EventSetKind, seed: u64) -> Pair {
        Pair {
            kind,
            set: kind.create(),
            model: Vec::new(),
            random: Pcg64Mcg::seed_from_u64(seed),
            now: 0.0,
            inserted: 0,
        }
    }

    fn new_entry(&mut self, times: Times) -> (Key, Item) {
        self.inserted += 1;
        let class = if self.random.random_bool(0.8) { 0x8000 } else { self.random.random_range(0..=0xffff) };
        let key = Key { time: times(&mut self.random, self.now), order: class << 48 | self.inserted };
        (key, self.random.random())
    }

    fn insert(&mut self, times: Times) {
        let (key, item) = self.new_entry(times);
        self.put(key, item);
    }

    fn exchange(&mut self, times: Times) {
        let (key, item) = self.new_entry(times);
        assert!(self.model.last().is_none_or(|first| self.set.floor() <= first.0.time), "{:?}", self.kind);
        let Exchanged { item: first, position, floor } = self.set.exchange(key, item);
        self.model.insert(self.model.partition_point(|entry| entry.0 > key), (key, item, position));
        let (key, expected, _) = self.model.pop().unwrap();
        assert_eq!(first, expected, "{:?}", self.kind);
        assert!(self.model.last().is_none_or(|first| floor <= first.0.time), "{:?}", self.kind);
        self.now = key.time;
    }

    fn put(&mut self, key: Key, item: Item) {
        let index = self.model.partition_point(|entry| entry.0 > key);
        self.model.insert(index, (key, item, self.set.insert(key, item)));
    }

    fn pop(&mut self) -> Option<(Key, Item)> {
        let expected = self.model.pop().map(|(key, item, _)| (key, item));
        if let Some((key, _)) = expected.filter(|_| self.random.random_bool(0.3)) {
            assert!(!self.set.has_any_up_to(Key { order: key.order - 1, ..key }), "{:?}", self.kind);
            assert!(self.set.has_any_up_to(key), "{:?}", self.kind);
        }
        assert_eq!(self.set.pop_first(), expected, "{:?}", self.kind);
        self.now = expected.map_or(self.now, |(key, _)| key.time);
        expected
    }

    fn cancel(&mut self) -> Key {
        let (key, _, position) = self.model.remove(self.random.random_range(0..self.model.len()));
        self.set.cancel(position, key);
        key
    }

    /// One operation, which adds an entry with the probability `growth`.
    fn step(&mut self, times: Times, growth: f64) {
        if self.random.random_bool(0.3) {
            self.exchange(times);
        }
        if self.random.random_bool(0.1) {
            let limit = Key { time: times(&mut self.random, self.now), order: u64::MAX };
            let expected = self.model.last().is_some_and(|first| first.0 <= limit);
            assert_eq!(self.set.has_any_up_to(limit), expected, "{:?}", self.kind);
        }
        if self.random.random_bool(growth) {
            self.insert(times);
        } else if !self.model.is_empty() && self.random.random_bool(0.3) {
            let key = self.cancel();
            if self.random.random_bool(0.05) {
                self.put(key, 7);
            }
        } else if let Some((key, item)) = self.pop()
            && self.random.random_bool(0.05)
        {
            self.put(key, item);
        }
    }

    fn audit(&self) -> usize {
        let expected: Vec<_> = self.model.iter().rev().map(|&(key, item, _)| (key, item)).collect();
        assert_eq!(self.set.in_order(), expected, "{:?}", self.kind);
        self.set.audit()
    }
}

/// Grows, holds and drains each backend twice, under each kind of times.
fn check(steps: usize, audit_every: usize) {
    for &kind in EventSetKind::ALL {
        for (seed, &times) in TIMES.iter().enumerate() {
            let mut pair = Pair::new(kind, (seed + steps) as u64);
            let other_times = TIMES[(seed + 3) % TIMES.len()];
            for (times, growth) in [(times, 0.8), (times, 0.5), (times, 0.3), (other_times, 0.7), (times, 0.15)] {
                for step in 0..steps {
                    pair.step(times, growth);
                    if step % audit_every == 0 {
                        pair.audit();
                    }
                }
            }
            while pair.pop().is_some() {}
            pair.audit();
        }
    }
}

#[test]
fn tiny_sets_keep_their_invariants_after_every_operation() {
    (5..25).for_each(|steps| check(steps, 1));
}

#[test]
fn small_sets_keep_their_invariants_after_every_operation() {
    check(250, 1);
}

/// Any lower floor would be right too, but would keep processes from skipping their halts.
#[test]
fn the_floor_of_a_small_default_set_is_its_first_time() {
    let mut pair = Pair::new(EventSetKind::BraidedAvl, 5);
    for _ in 0..500 {
        pair.step(TIMES[0], 0.5);
        assert_eq!(pair.set.floor(), pair.model.last().map_or(f64::INFINITY, |first| first.0.time));
    }
}

#[test]
fn larger_sets_agree_with_a_sorted_list() {
    check(4000, 500);
}

#[test]
fn batches_larger_than_a_supernode_agree_with_a_sorted_list() {
    for &kind in EventSetKind::ALL {
        let mut pair = Pair::new(kind, 1);
        (0..7000).for_each(|_| pair.insert(TIMES[0]));
        for _ in 0..4 {
            (0..4000).for_each(|_| pair.step(TIMES[0], 0.3));
            pair.audit();
        }
    }
}

#[test]
fn other_values_of_the_parameters_keep_the_invariants() {
    let check = |kind, create: &dyn Fn() -> Box<dyn EventSet>| {
        for times in TIMES {
            let mut pair = Pair { set: create(), ..Pair::new(kind, 4) };
            for growth in [0.8, 0.5, 0.2] {
                (0..400).for_each(|_| pair.step(times, growth));
                pair.audit();
            }
        }
    };
    for parameter in [Parameter::Nlim, Parameter::QheapSize, Parameter::SupernodeSize] {
        let (least, most) = parameter.values().into_inner();
        for &kind in parameter.belongs_to() {
            for value in [least, least + 1, most] {
                check(kind, &|| kind.create_with(value as u32));
            }
        }
    }
    for (size, mean_delay) in [(1, 0.0), (200, 0.5), (5, 1e9)] {
        check(EventSetKind::TwoLevel, &|| fixed_two_level(size, mean_delay));
    }
}

/// Slots must follow the number of pending events, and not the number of operations.
#[test]
fn memory_is_used_again() {
    const PENDING: usize = 100;
    const MOST_SLOTS: usize = 50 * PENDING;
    let far_timeouts: Times = |random, now| now + 1e6 * (1.0 + random.random::<f64>());
    for &kind in EventSetKind::ALL {
        for (times, pops) in [(TIMES[0], true), (TIMES[1], true), (TIMES[2], true), (far_timeouts, false)] {
            let mut pair = Pair::new(kind, 2);
            (0..PENDING).for_each(|_| pair.insert(times));
            pair.pop();
            for _ in 0..4 * MOST_SLOTS {
                pair.insert(times);
                if pops {
                    pair.step(times, 0.0);
                } else {
                    pair.cancel();
                }
                if pair.model.len() > PENDING {
                    pair.pop();
                }
            }
            let slots = pair.audit();
            assert!(slots < MOST_SLOTS, "{kind:?} has {slots} slots");
        }
    }
}

#[test]
fn sets_that_are_mostly_cancelled_agree_with_a_sorted_list() {
    for &kind in EventSetKind::ALL {
        for times in [TIMES[0], TIMES[1], TIMES[6]] {
            let mut pair = Pair::new(kind, 3);
            for _ in 0..2 {
                (0..1500).for_each(|_| pair.insert(times));
                pair.pop();
                while pair.model.len() > 20 {
                    pair.cancel();
                    if pair.model.len().is_multiple_of(100) {
                        pair.audit();
                    }
                }
            }
            while pair.pop().is_some() {}
        }
    }
}
