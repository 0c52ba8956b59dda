//! Our own event set, a relative of Tang, Goh and Thng's ladder queue. The next few events are a sorted array, and a
//! small set is nothing else. Later events wait unsorted in buckets, and a bucket is sorted, or spread over finer
//! buckets, only when its turn comes.
//!
//! Buckets divide the 128 bits of the key rather than the time, so ties and outliers need no special case. Events are
//! stored by value, with no node to visit, and their positions mean nothing. One that is cancelled deep in a bucket
//! stays there, and a cancellation is added that removes it when the two are sorted together.
//!
//! Costs: insert, pop and cancel O(1) amortised as a rule, and O(log n) amortised at worst.
//! Weakness: one pop can take O(n), and cancelled events can hold up to twice the memory of the pending ones.

mod buckets;
mod ladder;
mod sorting;

use std::collections::VecDeque;

use self::ladder::Ladder;
use super::stamp::Stamp;
use super::{EventSet, Item, Key, Position};

/// In a sorted array this short, an insertion anywhere is cheaper than a bucket.
const SHORT: usize = 24;

/// How many moves, for each event, a freshly sorted array may spend on changes in its middle.
const MOVES_PER_EVENT: usize = 16;

/// Cancellations are left in the buckets until they outnumber the pending events by this many.
const SPARE_CANCELLATIONS: usize = 64;

#[derive(Clone, Copy, Default)]
struct Entry {
    key: Stamp,
    item: Item,
    /// Whether this is no event, but the cancellation of the last one stored with the same key.
    cancels: bool,
}

#[derive(Default)]
pub struct Auto {
    /// All the events before the ladder's start, in order.
    front: VecDeque<Entry>,
    /// How many more entries may be moved to make or close gaps in `front`.
    moves_left: usize,
    ladder: Ladder,
}

impl Auto {
    /// Where a key is or belongs in `front`, or `None` if that is in the ladder. While a change there would move too
    /// many entries, the later half of them go to the ladder.
    fn locate(&mut self, key: Stamp) -> Option<usize> {
        if !self.ladder.is_after(key) {
            return None;
        }
        let index = self.front.partition_point(|entry| entry.key < key);
        while self.front.len() > SHORT {
            if let Some(left) = self.moves_left.checked_sub(index.min(self.front.len() - index).saturating_sub(1)) {
                self.moves_left = left;
                break;
            }
            self.ladder.prepend(self.front.drain(self.front.len() / 2..));
            if !self.ladder.is_after(key) {
                return None;
            }
        }
        Some(index)
    }

    #[inline(never)]
    fn insert_in_long_front(&mut self, key: Stamp, item: Item) {
        let entry = Entry { key, item, cancels: false };
        match self.locate(key) {
            Some(index) => self.front.insert(index, entry),
            None => self.ladder.insert(entry),
        }
    }

    #[inline(never)]
    fn refill_and_pop(&mut self) -> Option<Entry> {
        self.front = self.ladder.take_earliest(std::mem::take(&mut self.front).into()).into();
        self.moves_left = MOVES_PER_EVENT * self.front.len();
        self.front.pop_front()
    }
}

impl EventSet for Auto {
    fn insert(&mut self, key: Key, item: Item) -> Position {
        let entry = Entry { key: key.into(), item, cancels: false };
        let mut index = self.front.len();
        if !self.ladder.is_after(entry.key) {
            self.ladder.insert(entry);
        } else if self.front.back().is_none_or(|last| last.key < entry.key) {
            self.front.push_back(entry);
        } else if entry.key < self.front[0].key {
            self.front.push_front(entry);
        } else if index <= SHORT {
            self.front.push_back(entry);
            while entry.key < self.front[index - 1].key {
                self.front[index] = self.front[index - 1];
                index -= 1;
            }
            self.front[index] = entry;
        } else {
            self.insert_in_long_front(entry.key, item);
        }
        0
    }

    fn pop_first(&mut self) -> Option<(Key, Item)> {
        let first = self.front.pop_front().or_else(|| self.refill_and_pop())?;
        Some((first.key.into(), first.item))
    }

    fn cancel(&mut self, _: Position, key: Key) {
        let key = key.into();
        if let Some(index) = self.locate(key) {
            self.front.remove(index);
            return;
        }
        self.ladder.cancel(key);
        if self.ladder.cancellations() > self.ladder.events() + SPARE_CANCELLATIONS {
            self.ladder.purge();
        }
    }

    fn in_order(&self) -> Vec<(Key, Item)> {
        self.front.iter().chain(&self.ladder.in_order()).map(|entry| (entry.key.into(), entry.item)).collect()
    }

    #[cfg(test)]
    fn audit(&self) -> usize {
        assert!(self.front.iter().is_sorted_by(|one, other| one.key < other.key));
        assert!(self.front.iter().all(|entry| !entry.cancels && self.ladder.is_after(entry.key)));
        self.front.capacity() + self.ladder.audit()
    }
}
