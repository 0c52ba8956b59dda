//! Ordered containers for pending events and ranked sets. They know nothing of SIMSCRIPT.

mod asdre_nikolopoulos;
mod classics;
mod marin;
mod mear_sauer;
mod own;
mod parts;
mod registry;
mod rice;
pub mod sorting;
mod steinman;
#[cfg(test)]
mod tests;
pub mod tuning;

pub use own::extremes;
pub use registry::{Description, EventSetKind, RankedSetsKind};

/// What a container holds: a number that its user chose.
pub type Item = u32;

/// Where a container keeps an item. It stays valid until that item is removed.
pub type Position = u32;

/// A pending event's place in the total order: by `time`, then by `order`. No two keys in a set are equal.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Key {
    /// Finite, and never `-0.0`.
    pub time: f64,
    pub order: u64,
}

/// A priority queue with cancellation. A new key may be smaller than the last one popped.
pub trait EventSet {
    fn insert(&mut self, key: Key, item: Item) -> Position;

    /// Whether the first key is `limit` or less. Finding out may take some of the next pop's work.
    fn has_any_up_to(&mut self, limit: Key) -> bool;

    fn pop_first(&mut self) -> Option<(Key, Item)>;

    /// `insert` and then `pop_first`, which some structures can do in one step.
    fn exchange(&mut self, key: Key, item: Item) -> Exchanged {
        insert_and_pop(self, key, item)
    }

    /// A time that no entry is earlier than. A structure that cannot tell at a glance says minus infinity.
    fn floor(&self) -> f64 {
        f64::NEG_INFINITY
    }

    /// A hint: fills the start of `items` with some that will soon come out, and returns how many.
    fn upcoming(&self, _items: &mut [Item]) -> usize {
        0
    }

    /// Removes a pending entry, given what `insert` took and returned.
    fn cancel(&mut self, position: Position, key: Key);

    /// Every entry, smallest key first.
    fn in_order(&self) -> Vec<(Key, Item)>;

    /// Panics unless the structure's invariants hold. Returns the number of slots it has allocated.
    #[cfg(test)]
    fn audit(&self) -> usize;
}

pub struct Exchanged {
    /// The one that has come out.
    pub item: Item,
    /// Of the one that went in, if that is another.
    pub position: Position,
    /// A time that no entry which is left is earlier than.
    pub floor: f64,
}

#[inline(never)]
fn insert_and_pop(set: &mut (impl EventSet + ?Sized), key: Key, item: Item) -> Exchanged {
    let position = set.insert(key, item);
    Exchanged { item: set.pop_first().map_or(item, |(_, first)| first), position, floor: set.floor() }
}

/// One sequence in a [`RankedSets`] store.
pub type Sequence = u32;

/// Any number of sequences that share one pool of nodes, so that an empty one costs a few words.
///
/// Each member carries a rank. The store never moves a member, so ranks may fall out of order through `insert_before`
/// and `set_rank`, and come back into order; `insert_ranked` and `first_where` are called only while they are in order.
pub trait RankedSets {
    /// A new, empty sequence.
    fn open(&mut self) -> Sequence;

    /// Gives back an empty sequence.
    fn close(&mut self, sequence: Sequence);

    /// Inserts in front of the first member that has a larger rank, or has the same rank and satisfies `goes_before`.
    /// Along a run of equal ranks, `goes_before` is false and then true. `None` stands for always false.
    fn insert_ranked(
        &mut self,
        sequence: Sequence,
        rank: u64,
        item: Item,
        goes_before: Option<&dyn Fn(Item) -> bool>,
    ) -> Position;

    /// Inserts in front of `next`, or last.
    fn insert_before(&mut self, sequence: Sequence, next: Option<Position>, rank: u64, item: Item) -> Position;

    fn remove(&mut self, sequence: Sequence, position: Position);

    fn set_rank(&mut self, sequence: Sequence, position: Position, rank: u64);

    /// The first member that satisfies `reached`, which along the sequence is false and then true.
    fn first_where(&self, sequence: Sequence, reached: &dyn Fn(u64, Item) -> bool) -> Option<Position>;

    fn first(&self, sequence: Sequence) -> Option<Position>;

    fn last(&self, sequence: Sequence) -> Option<Position>;

    fn next(&self, position: Position) -> Option<Position>;

    fn previous(&self, position: Position) -> Option<Position>;

    fn item(&self, position: Position) -> Item;

    /// Panics unless the structure's invariants hold. Returns the number of slots it has allocated.
    #[cfg(test)]
    fn audit(&self) -> usize;
}
