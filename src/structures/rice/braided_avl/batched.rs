//! The tree as an event set. A large tree finds the places of several new events together.
//!
//! One descent is a chain of cache misses, each waiting on the last; sixteen side by side overlap. Rice inserts one
//! event at a time, and the tree is the one that doing so would build. An event waits only while it is not the first.
//!
//! When one event enters a small tree as the first leaves, the tree keeps its shape: the events before the new one each
//! move to the node in front, along the braid.

use std::hint::select_unpredictable;

use super::{Branches, Tree};
use crate::structures::parts::braid::Braid;
use crate::structures::parts::node::EventNodes;
use crate::structures::parts::pool::NIL;
use crate::structures::parts::queue::{Queue, reuse_first};
use crate::structures::parts::stamp::Stamp;
use crate::structures::{Item, Position};

const BATCH: usize = 16;
/// In a smaller tree a new event is too soon the first for a batch to fill.
const LARGE: usize = 512;
/// In a larger tree, moving half of the events costs more than a removal and an insertion.
const SMALL: usize = 24;

#[derive(Default)]
pub struct Batched {
    tree: Tree,
    /// With those that wait.
    size: usize,
    waiting: Vec<Position>,
    /// The smallest key that waits.
    earliest: Stamp,
}

impl Batched {
    #[inline(always)]
    fn place_if_due(&mut self, nodes: &mut EventNodes<Branches>) {
        if !self.waiting.is_empty() && self.earliest < nodes[self.tree.chain.first].key {
            self.place_waiting(nodes);
        }
    }

    #[inline(never)]
    fn place_waiting(&mut self, nodes: &mut EventNodes<Branches>) {
        let mut descents = [(Stamp::NEVER, NIL, NIL); BATCH];
        let descents = &mut descents[..self.waiting.len()];
        for (descent, &node) in descents.iter_mut().zip(&self.waiting) {
            *descent = (nodes[node].key, self.tree.root, NIL);
        }
        // A descent that has ended stays at `NIL`, which for the while has no children and follows nothing.
        let spare = nodes[NIL];
        (nodes[NIL].key, nodes[NIL].extra) = (Stamp::FIRST, Branches::default());
        let mut descending = self.tree.root;
        while std::mem::take(&mut descending) != NIL {
            for (key, at, next) in descents.iter_mut() {
                let ([left, right], follows) = (nodes[*at].children(), *key < nodes[*at].key);
                *next = select_unpredictable(follows, *at, *next);
                *at = select_unpredictable(follows, left, right);
                descending |= *at;
            }
        }
        nodes[NIL] = spare;
        for (&mut (key, _, mut next), node) in descents.iter_mut().zip(self.waiting.drain(..)) {
            // Others of the batch may have gone into the same gap.
            loop {
                let previous = if next == NIL { self.tree.chain.last } else { nodes[next].previous };
                if previous == NIL || nodes[previous].key < key {
                    break;
                }
                next = previous;
            }
            self.tree.insert_before(nodes, next, node);
        }
        self.earliest = Stamp::NEVER;
    }
}

impl Queue for Batched {
    type Extra = Branches;

    #[inline(always)]
    fn insert(&mut self, nodes: &mut EventNodes<Branches>, node: Position) {
        let (key, chain) = (nodes[node].key, self.tree.chain);
        self.size += 1;
        if self.size < LARGE || key < nodes[nodes[chain.first].next].key || nodes[chain.last].key < key {
            return self.tree.insert(nodes, node);
        }
        self.earliest = self.earliest.min(key);
        self.waiting.push(node);
        if self.waiting.len() == BATCH {
            self.place_waiting(nodes);
        }
    }

    fn first_key(&mut self, nodes: &mut EventNodes<Branches>) -> Stamp {
        self.place_if_due(nodes);
        self.tree.first_key(nodes)
    }

    #[inline(always)]
    fn pop_first(&mut self, nodes: &mut EventNodes<Branches>) -> Position {
        self.place_if_due(nodes);
        self.size = self.size.saturating_sub(1);
        self.tree.pop_first(nodes)
    }

    fn cancel(&mut self, nodes: &mut EventNodes<Branches>, node: Position) {
        self.size -= 1;
        match self.waiting.iter().position(|&waiting| waiting == node) {
            // `earliest` may now be too early, which only places the rest sooner.
            Some(index) => _ = self.waiting.remove(index),
            None => self.tree.cancel(nodes, node),
        }
    }

    #[inline(always)]
    fn front(&self, nodes: &EventNodes<Branches>) -> Option<[Position; 2]> {
        if self.waiting.is_empty() { self.tree.front(nodes) } else { None }
    }

    #[inline(always)]
    fn replace_first(&mut self, nodes: &mut EventNodes<Branches>, key: Stamp, item: Item) -> Position {
        if self.size > SMALL {
            return reuse_first(self, nodes, key, item);
        }
        let (mut nodes, mut vacant) = (nodes.view(), self.tree.chain.first);
        loop {
            // `NIL` follows every event.
            let next = nodes[vacant].next;
            let (next_key, next_item) = (nodes[next].key, nodes[next].item);
            if key < next_key {
                (nodes[vacant].key, nodes[vacant].item) = (key, item);
                return vacant;
            }
            (nodes[vacant].key, nodes[vacant].item) = (next_key, next_item);
            vacant = next;
        }
    }

    /// An event that has moved is in the tree, and the node that it left has not had its key since.
    #[inline]
    fn locate(&self, nodes: &EventNodes<Branches>, position: Position, key: Stamp) -> Position {
        if nodes[position].key == key { position } else { self.tree.first_where(nodes, |node| key <= node.key) }
    }

    fn start_of_list(&self) -> Position {
        self.tree.chain.first
    }

    fn members(&self, nodes: &EventNodes<Branches>) -> Vec<Position> {
        [self.tree.members(nodes), self.waiting.clone()].concat()
    }

    #[cfg(test)]
    fn audit(&self, nodes: &EventNodes<Branches>) -> usize {
        assert_eq!(self.size, self.members(nodes).len());
        assert!(self.waiting.len() < BATCH && self.waiting.iter().all(|&node| self.earliest <= nodes[node].key));
        self.tree.audit(nodes)
    }
}
