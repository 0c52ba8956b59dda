//! Our own event set, a relative of Tang, Goh and Thng's ladder queue. The next events are a sorted ring, and a small
//! set, or one whose events arrive nearly in order, is nothing else. Later events wait unsorted in buckets, which are
//! sorted a batch at a time, or spread over finer buckets, only when their turn comes.
//!
//! Buckets divide the 128 bits of the key rather than the time, so ties and outliers need no special case. Events are
//! stored by value, with no node to visit. A position is only a ticket, which a cancellation marks as void.
//!
//! Costs: insert, pop and cancel O(1) amortised as a rule, and O(log n) amortised at worst.
//! Weakness: one pop can take O(n), and cancelled events can hold as much memory as the pending ones.

mod buckets;
mod front;
mod ladder;
mod sorting;
mod tickets;

use self::front::Front;
use self::ladder::Ladder;
use self::tickets::Tickets;
use crate::structures::parts::stamp::Stamp;
use crate::structures::{EventSet, Exchanged, Item, Key, Position, insert_and_pop};

/// In a ring this short, an insertion anywhere is cheaper than a bucket.
const SHORT: usize = 32;

/// Moving this many entries for each insertion costs about what the ladder does.
const FAIR_MOVES: usize = 10;

/// The most unspent moves that are carried forward, so that a change of pattern is soon noticed.
const MOST_CREDIT: usize = 1024;

/// The bounds of a batch. The largest fits the fastest cache together with its sorted copy.
const BATCHES: [usize; 2] = [12, 512];

/// Batches grow slowly and shrink quickly, because one that is too large costs much more than one that is too small.
const BATCH_STEP: usize = 2;

/// Sorting a batch has a fixed cost of about this many insertions into the middle of the front.
const FAIR_INTRUSIONS: usize = 8;

#[derive(Clone, Copy, Default)]
struct Entry {
    key: Stamp,
    item: Item,
    ticket: Position,
}

#[derive(Default)]
pub struct Auto {
    /// All the events before the ladder's start.
    front: Front,
    ladder: Ladder,
    tickets: Tickets,
    /// How many more entries may be moved to make room in the front.
    credit: usize,
    /// How many events the front takes from the ladder at once.
    batch: usize,
    /// Insertions into the middle of the front since it last did.
    intrusions: usize,
}

impl Auto {
    /// Accounts for an insertion that moved other entries. If too many do, the later half of the front leaves it.
    #[inline]
    fn charge(&mut self, moves: usize) {
        self.intrusions += 1;
        match (self.credit + FAIR_MOVES).checked_sub(moves) {
            Some(left) => self.credit = left.min(MOST_CREDIT),
            None if self.front.len() > SHORT => self.spill(),
            None => {}
        }
    }

    #[cold]
    fn spill(&mut self) {
        self.ladder.prepend(self.front.split_off_later_half());
    }

    /// Takes the next batch, and returns whether there was one. Batches grow until new events begin to land in them.
    #[inline(never)]
    fn refill(&mut self) -> bool {
        let batch = match std::mem::take(&mut self.intrusions) {
            ..=FAIR_INTRUSIONS => self.batch + BATCH_STEP,
            too_many => (self.batch * FAIR_INTRUSIONS / too_many).max(self.batch / 2),
        };
        self.batch = batch.clamp(BATCHES[0], BATCHES[1]);
        self.ladder.take_earliest(self.batch, &mut self.tickets, &mut self.front);
        self.credit = MOST_CREDIT.min(FAIR_MOVES * self.front.len());
        !self.front.is_empty()
    }

    #[inline(never)]
    fn pop_with_care(&mut self) -> Option<(Key, Item)> {
        while !self.front.is_empty() || self.refill() {
            let first = self.front.pop();
            if self.tickets.keep(first.ticket) {
                return Some(self.deliver(first));
            }
        }
        None
    }

    /// The new event takes over the ticket of the one that leaves.
    #[inline(never)]
    fn exchange_with_ladder(&mut self, key: Key, item: Item) -> Exchanged {
        if self.front.is_empty() || self.tickets.void_count() > 0 {
            return insert_and_pop(self, key, item);
        }
        let first = self.front.pop();
        self.ladder.insert(Entry { key: key.into(), item, ticket: first.ticket });
        Exchanged { item: first.item, position: first.ticket, floor: self.floor() }
    }

    #[inline]
    fn deliver(&mut self, entry: Entry) -> (Key, Item) {
        self.tickets.release(entry.ticket);
        (entry.key.into(), entry.item)
    }
}

impl EventSet for Auto {
    fn insert(&mut self, key: Key, item: Item) -> Position {
        let entry = Entry { key: key.into(), item, ticket: self.tickets.issue() };
        if self.ladder.is_after(entry.key) {
            let moves = self.front.insert(entry);
            if moves > 0 {
                self.charge(moves);
            }
        } else {
            self.ladder.insert(entry);
        }
        entry.ticket
    }

    fn has_any_up_to(&mut self, limit: Key) -> bool {
        while (!self.front.is_empty() || self.refill())
            && let Some(&first) = self.front.first()
        {
            if self.tickets.keep(first.ticket) {
                return first.key <= limit.into();
            }
            self.front.pop();
        }
        false
    }

    fn pop_first(&mut self) -> Option<(Key, Item)> {
        if self.front.is_empty() || self.tickets.void_count() > 0 {
            return self.pop_with_care();
        }
        let first = self.front.pop();
        Some(self.deliver(first))
    }

    fn exchange(&mut self, key: Key, item: Item) -> Exchanged {
        let stamp = Stamp::from(key);
        if !self.ladder.is_after(stamp) {
            return self.exchange_with_ladder(key, item);
        }
        match self.front.first_if_before_second(stamp) {
            Some(first) if stamp < first.key => Exchanged { item, position: 0, floor: first.key.time() },
            Some(first) if self.tickets.void_count() == 0 => {
                first.key = stamp;
                Exchanged { item: std::mem::replace(&mut first.item, item), position: first.ticket, floor: key.time }
            }
            _ => insert_and_pop(self, key, item),
        }
    }

    #[inline]
    fn floor(&self) -> f64 {
        match self.front.first() {
            Some(first) => first.key.time(),
            None if self.tickets.in_use() == 0 => f64::INFINITY,
            None => f64::NEG_INFINITY,
        }
    }

    fn upcoming(&self, items: &mut [Item]) -> usize {
        items.iter_mut().zip(self.front.entries()).map(|(item, entry)| *item = entry.item).count()
    }

    fn cancel(&mut self, ticket: Position, _: Key) {
        self.tickets.void(ticket);
        // A sweep visits every entry and every bucket, so it waits until half of that work will free an entry.
        if 2 * self.tickets.void_count() > self.tickets.in_use() + self.ladder.bucket_count() + SHORT / 2 {
            self.front.retain(|entry| self.tickets.keep(entry.ticket));
            self.ladder.retain(|entry| self.tickets.keep(entry.ticket));
        }
    }

    fn in_order(&self) -> Vec<(Key, Item)> {
        let stored = self.front.entries().chain(self.ladder.entries());
        let mut pending: Vec<Entry> = stored.filter(|entry| !self.tickets.is_void(entry.ticket)).collect();
        pending.sort_unstable_by_key(|entry| entry.key);
        pending.into_iter().map(|entry| (entry.key.into(), entry.item)).collect()
    }

    #[cfg(test)]
    fn audit(&self) -> usize {
        assert!(self.front.entries().all(|entry| self.ladder.is_after(entry.key)));
        let held = self.front.entries().chain(self.ladder.entries()).map(|entry| entry.ticket);
        self.front.audit() + self.ladder.audit() + self.tickets.audit(held.collect())
    }
}
