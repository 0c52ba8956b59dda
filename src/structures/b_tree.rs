//! Our own ranked sets: Bayer and McCreight's B-tree, with the members in linked leaves. A search reads a few short
//! arrays where a binary tree would follow twenty links, and a walk reads memory in order.
//!
//! Members move between leaves, so a position names a slot that records the member's leaf. A small sequence is a single
//! leaf of a small size.
//!
//! Costs: insert and remove O(log n); first, last, next and previous O(1).
//! Weakness: every change shifts part of a leaf, so it gains nothing on sets of a few members.

mod pages;
mod tree;

use std::cell::Cell;

use self::pages::{Entry, Page};
use self::tree::{Forest, Tree};
use super::pool::{NIL, present};
use super::{Item, Position, RankedSets, Sequence};

#[derive(Default)]
pub struct BTrees {
    forest: Forest,
    trees: Vec<Tree>,
    closed: Vec<Sequence>,
    /// Where the member last returned was. It is nearly always the next one asked about, and this spares a cache miss.
    recent: Cell<(Page, usize)>,
}

impl BTrees {
    /// A member's leaf, and its index there.
    #[inline]
    fn locate(&self, position: Position) -> (Page, usize) {
        let (leaf, index) = self.recent.get();
        let pages = &self.forest.pages;
        if pages[leaf].level == 0 && pages.entries(leaf).get(index).is_some_and(|entry| entry.target == position) {
            return (leaf, index);
        }
        let leaf = self.forest.leaf_of[position];
        (leaf, pages.index_of(leaf, position))
    }

    /// The member at an index of a leaf, or the first of the next leaf if the index is past the end.
    #[inline]
    fn member(&self, leaf: Page, index: usize) -> Option<Position> {
        let pages = &self.forest.pages;
        let (leaf, index) =
            if index < pages.entries(leaf).len() { (leaf, index) } else { (present(pages[leaf].next)?, 0) };
        self.recent.set((leaf, index));
        Some(pages.entries(leaf)[index].target)
    }

    fn last_member(&self, leaf: Page) -> Option<Position> {
        self.member(leaf, self.forest.pages.entries(leaf).len().checked_sub(1)?)
    }

    /// The place after a sequence's last member.
    fn end(&self, sequence: Sequence) -> (Page, usize) {
        let leaf = self.trees[sequence as usize].last;
        (leaf, self.forest.pages.entries(leaf).len())
    }

    /// The place of a new member, given how many entries of any page go before it.
    #[inline]
    fn search(&self, sequence: Sequence, count_before: impl Fn(&[Entry]) -> usize) -> (Page, usize) {
        let pages = &self.forest.pages;
        let mut page = self.trees[sequence as usize].root;
        while pages[page].level > 0 {
            let children = pages.entries(page);
            page = children[count_before(&children[1..])].target;
        }
        (page, count_before(pages.entries(page)))
    }

    fn insert_at(&mut self, sequence: Sequence, (leaf, index): (Page, usize), rank: u64, item: Item) -> Position {
        let target = self.forest.leaf_of.add(NIL);
        self.forest.insert(&mut self.trees[sequence as usize], leaf, index, Entry { rank, item, target });
        target
    }
}

impl RankedSets for BTrees {
    fn open(&mut self) -> Sequence {
        let sequence = self.closed.pop().unwrap_or(self.trees.len() as Sequence);
        self.trees.resize(self.trees.len().max(sequence as usize + 1), Tree::default());
        sequence
    }

    fn close(&mut self, sequence: Sequence) {
        debug_assert_eq!(self.trees[sequence as usize].root, NIL);
        self.closed.push(sequence);
    }

    fn insert_ranked(
        &mut self,
        sequence: Sequence,
        rank: u64,
        item: Item,
        goes_before: Option<&dyn Fn(Item) -> bool>,
    ) -> Position {
        let precedes = |entry: &Entry| {
            entry.rank < rank || (entry.rank == rank && !goes_before.is_some_and(|goes_before| goes_before(entry.item)))
        };
        let end = self.end(sequence);
        let place = if self.forest.pages.entries(end.0).last().is_none_or(precedes) {
            end
        } else if goes_before.is_some() {
            self.search(sequence, |entries| entries.partition_point(precedes))
        } else {
            self.search(sequence, |entries| count_up_to(entries, rank))
        };
        self.insert_at(sequence, place, rank, item)
    }

    fn insert_before(&mut self, sequence: Sequence, next: Option<Position>, rank: u64, item: Item) -> Position {
        self.insert_at(sequence, next.map_or_else(|| self.end(sequence), |next| self.locate(next)), rank, item)
    }

    fn remove(&mut self, sequence: Sequence, position: Position) {
        let (leaf, index) = self.locate(position);
        self.forest.remove(&mut self.trees[sequence as usize], leaf, index);
        self.forest.leaf_of.release(position);
    }

    fn set_rank(&mut self, _: Sequence, position: Position, rank: u64) {
        let (leaf, index) = self.locate(position);
        self.forest.pages.entries_mut(leaf)[index].rank = rank;
        self.forest.changed(leaf, index);
    }

    fn first_where(&self, sequence: Sequence, reached: &dyn Fn(u64, Item) -> bool) -> Option<Position> {
        let (leaf, index) =
            self.search(sequence, |entries| entries.partition_point(|entry| !reached(entry.rank, entry.item)));
        self.member(leaf, index)
    }

    fn first(&self, sequence: Sequence) -> Option<Position> {
        self.member(self.trees[sequence as usize].first, 0)
    }

    fn last(&self, sequence: Sequence) -> Option<Position> {
        self.last_member(self.trees[sequence as usize].last)
    }

    fn next(&self, position: Position) -> Option<Position> {
        let (leaf, index) = self.locate(position);
        self.member(leaf, index + 1)
    }

    fn previous(&self, position: Position) -> Option<Position> {
        match self.locate(position) {
            (leaf, 0) => self.last_member(self.forest.pages[leaf].previous),
            (leaf, index) => self.member(leaf, index - 1),
        }
    }

    fn item(&self, position: Position) -> Item {
        let (leaf, index) = self.locate(position);
        self.forest.pages.entries(leaf)[index].item
    }

    #[cfg(test)]
    fn audit(&self) -> usize {
        self.trees.iter().for_each(|tree| self.forest.audit(tree));
        self.forest.pages.slots() + self.forest.leaf_of.slots() + self.trees.len()
    }
}

/// How many sorted entries have at most this rank. It reads one entry from each cache line and then one line, so that
/// the lines are fetched together, where a binary search would wait for each in turn.
#[inline]
fn count_up_to(entries: &[Entry], rank: u64) -> usize {
    const LINE: usize = 64 / size_of::<Entry>();
    let start = LINE * entries.chunks_exact(LINE).filter(|line| line[LINE - 1].rank <= rank).count();
    start + entries[start..].iter().take(LINE - 1).filter(|entry| entry.rank <= rank).count()
}
