//! The events that are not due yet: rungs of unsorted buckets, each rung covering the keys just before the one above.

use super::buckets::{Bucket, Chunks};
use super::sorting::{Scale, Sorter, apply_cancellations};
use super::{Entry, SHORT};
use crate::structures::stamp::Stamp;

/// More buckets than two to this power would be more places to write than the cache holds.
const MOST_BUCKET_BITS: u32 = 12;

pub struct Ladder {
    /// The earliest is last.
    rungs: Vec<Rung>,
    /// The buckets of all the rungs, in the same order.
    buckets: Vec<Bucket>,
    /// The first key that belongs in the ladder.
    start: u128,
    chunks: Chunks,
    sorter: Sorter,
    /// Events and cancellations together.
    entries: usize,
    cancellations: usize,
}

struct Rung {
    scale: Scale,
    /// Where its buckets begin.
    offset: usize,
    /// Its first bucket that has not been taken. A rung goes when its last bucket does.
    next: usize,
    /// The first key that belongs above it.
    end: u128,
}

impl Default for Ladder {
    fn default() -> Ladder {
        let (rungs, buckets, chunks, sorter) = Default::default();
        Ladder { rungs, buckets, start: u128::MAX, chunks, sorter, entries: 0, cancellations: 0 }
    }
}

impl Ladder {
    #[inline]
    pub fn is_after(&self, key: Stamp) -> bool {
        key.number() < self.start
    }

    pub fn events(&self) -> usize {
        self.entries - 2 * self.cancellations
    }

    pub fn cancellations(&self) -> usize {
        self.cancellations
    }

    #[inline]
    fn bucket_of(&self, key: Stamp) -> usize {
        let key = key.number();
        let rung = &self.rungs[self.rungs[1..].partition_point(|rung| key < rung.end)];
        rung.offset + rung.scale.slot(key)
    }

    #[inline]
    pub fn insert(&mut self, entry: Entry) {
        let bucket = self.bucket_of(entry.key);
        self.chunks.push(&mut self.buckets[bucket], entry);
        self.entries += 1;
    }

    pub fn cancel(&mut self, key: Stamp) {
        let bucket = self.bucket_of(key);
        if self.chunks.remove_recent(&mut self.buckets[bucket], key) {
            self.entries -= 1;
        } else {
            self.insert(Entry { key, item: 0, cancels: true });
            self.cancellations += 1;
        }
    }

    /// Takes in sorted events that are all before the start, which moves back to the first of them.
    pub fn prepend(&mut self, sorted: impl Iterator<Item = Entry>) {
        let mut sorted = sorted.peekable();
        if let Some(first) = sorted.peek() {
            self.add_rung(Scale::ONE_SLOT, first.key.number(), sorted);
        }
    }

    fn add_rung(&mut self, scale: Scale, start: u128, entries: impl Iterator<Item = Entry>) {
        let offset = self.buckets.len();
        self.rungs.push(Rung { scale, offset, next: 0, end: std::mem::replace(&mut self.start, start) });
        self.buckets.resize(offset + scale.last + 1, Bucket::default());
        for entry in entries {
            self.chunks.push(&mut self.buckets[offset + scale.slot(entry.key.number())], entry);
            self.entries += 1;
        }
    }

    /// Takes the first bucket that has entries, or else the last of its rung. The start moves to its end.
    fn take_bucket(&mut self) -> Option<Bucket> {
        let rung = self.rungs.last_mut()?;
        let buckets = &self.buckets[rung.offset..];
        let slot = (rung.next..rung.scale.last).find(|&slot| !buckets[slot].is_empty()).unwrap_or(rung.scale.last);
        let bucket = buckets[slot];
        if slot == rung.scale.last {
            self.start = rung.end;
            self.buckets.truncate(rung.offset);
            self.rungs.pop();
        } else {
            rung.next = slot + 1;
            self.start = rung.scale.start(rung.next);
        }
        Some(bucket)
    }

    /// Fills an empty array with the earliest events in order, and moves the start past them. It stays empty only if the
    /// ladder is.
    pub fn take_earliest(&mut self, mut entries: Vec<Entry>) -> Vec<Entry> {
        while entries.is_empty()
            && let Some(bucket) = self.take_bucket()
        {
            self.chunks.drain(bucket, &mut entries);
            let (count, total) = (entries.len(), self.entries);
            self.entries -= count;
            if !entries.is_sorted_by(|one, other| !(other.key < one.key)) {
                // Of m sorted events among n, about m²/n will be joined by a new one that has to be moved into place.
                if count > SHORT && count * count > 16 * total {
                    let scale = Scale::over(&entries, (count.ilog2() / 2 + 3).min(MOST_BUCKET_BITS));
                    self.add_rung(scale, scale.start(0), entries.drain(..));
                    continue;
                }
                self.sorter.sort(&mut entries);
            }
            if self.cancellations > 0 {
                self.cancellations -= apply_cancellations(&mut entries);
            }
        }
        entries
    }

    /// Applies all the cancellations, by sorting everything.
    pub fn purge(&mut self) {
        let start = self.start;
        let (mut events, mut batch) = (Vec::with_capacity(self.events()), Vec::new());
        while !self.rungs.is_empty() {
            batch = self.take_earliest(batch);
            events.append(&mut batch);
        }
        self.add_rung(Scale::ONE_SLOT, start, events.into_iter());
    }

    fn live_buckets(&self) -> impl Iterator<Item = usize> {
        self.rungs.iter().flat_map(|rung| rung.offset + rung.next..=rung.offset + rung.scale.last)
    }

    pub fn in_order(&self) -> Vec<Entry> {
        let (mut entries, mut visited) = (Vec::new(), Vec::new());
        self.live_buckets().for_each(|bucket| self.chunks.copy(self.buckets[bucket], &mut entries, &mut visited));
        entries.sort_by_key(|entry| entry.key);
        apply_cancellations(&mut entries);
        entries
    }

    /// Panics unless the invariants hold. Returns the number of slots allocated.
    #[cfg(test)]
    pub fn audit(&self) -> usize {
        let bounds = self.rungs.iter().map(|rung| rung.end).chain([self.start]);
        assert!(bounds.clone().next() == Some(u128::MAX) && bounds.is_sorted_by(|above, below| above >= below));
        let (mut entries, mut used) = (Vec::new(), Vec::new());
        for bucket in self.live_buckets() {
            let start = entries.len();
            self.chunks.copy(self.buckets[bucket], &mut entries, &mut used);
            assert!(
                entries[start..].iter().all(|entry| !self.is_after(entry.key) && self.bucket_of(entry.key) == bucket)
            );
        }
        assert_eq!(
            (entries.len(), entries.iter().filter(|entry| entry.cancels).count()),
            (self.entries, self.cancellations)
        );
        self.chunks.audit(used) + self.buckets.capacity() + self.rungs.capacity() + self.sorter.slots()
    }
}
