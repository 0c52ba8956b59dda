//! Makes an event set, and a store of ranked sets, from any doubly linked list that can find a place in itself.

use super::chain::Chain;
use super::node::{EventNodes, Node, Nodes};
use super::pool::{NIL, present};
use super::queue::Queue;
use super::stamp::Stamp;
use crate::structures::{Item, Position, RankedSets, Sequence};

/// The head of a doubly linked list, with whatever index is woven through it.
pub trait Braid: Default {
    /// The index's share of each node.
    type Extra: Default;

    fn chain(&self) -> Chain;

    /// Puts `node` in front of `next`, or last if that is `NIL`.
    fn insert_before<K>(&mut self, nodes: &mut Nodes<K, Self::Extra>, next: Position, node: Position);

    fn remove<K>(&mut self, nodes: &mut Nodes<K, Self::Extra>, node: Position);

    /// Removes the first node, which must exist.
    #[inline]
    fn remove_first<K>(&mut self, nodes: &mut Nodes<K, Self::Extra>) {
        self.remove(nodes, self.chain().first);
    }

    /// The first node that satisfies `reached`, which along the list is false and then true; or `NIL`.
    fn first_where<K>(
        &self,
        nodes: &Nodes<K, Self::Extra>,
        reached: impl Fn(&Node<K, Self::Extra>) -> bool,
    ) -> Position;

    /// Puts an unlinked `node` in front of the first that satisfies `follows`, which along the list is false and then true.
    fn insert_where<K>(
        &mut self,
        nodes: &mut Nodes<K, Self::Extra>,
        node: Position,
        follows: impl Fn(&Node<K, Self::Extra>) -> bool,
    );

    #[cfg(test)]
    fn audit_shape<K>(&self, nodes: &Nodes<K, Self::Extra>);
}

impl<B: Braid> Queue for B {
    type Extra = B::Extra;

    #[inline(always)]
    fn insert(&mut self, nodes: &mut EventNodes<B::Extra>, node: Position) {
        let key = nodes[node].key;
        self.insert_where(nodes, node, |other| key < other.key);
    }

    #[inline]
    fn first_key(&mut self, nodes: &mut EventNodes<B::Extra>) -> Stamp {
        nodes[self.chain().first].key
    }

    #[inline(always)]
    fn pop_first(&mut self, nodes: &mut EventNodes<B::Extra>) -> Position {
        let first = self.chain().first;
        if first != NIL {
            self.remove_first(nodes);
        }
        first
    }

    fn cancel(&mut self, nodes: &mut EventNodes<B::Extra>, node: Position) {
        self.remove(nodes, node);
    }

    #[inline(always)]
    fn front(&self, nodes: &EventNodes<B::Extra>) -> Option<[Position; 2]> {
        let first = self.chain().first;
        Some([first, if first == NIL { NIL } else { nodes[first].next }])
    }

    fn members(&self, nodes: &EventNodes<B::Extra>) -> Vec<Position> {
        self.chain().positions(nodes).collect()
    }

    #[cfg(test)]
    fn audit(&self, nodes: &EventNodes<B::Extra>) -> usize {
        self.audit_shape(nodes);
        assert!(self.members(nodes).is_sorted_by_key(|&at| nodes[at].key));
        0
    }
}

#[derive(Default)]
pub struct Sequences<B: Braid> {
    nodes: Nodes<u64, B::Extra>,
    braids: Vec<B>,
    closed: Vec<Sequence>,
}

impl<B: Braid> RankedSets for Sequences<B> {
    #[inline]
    fn open(&mut self) -> Sequence {
        self.closed.pop().unwrap_or_else(|| {
            self.braids.push(B::default());
            self.braids.len() as Sequence - 1
        })
    }

    #[inline]
    fn close(&mut self, sequence: Sequence) {
        debug_assert!(self.braids[sequence as usize].chain().is_empty());
        self.closed.push(sequence);
    }

    #[inline]
    fn insert_ranked(
        &mut self,
        sequence: Sequence,
        rank: u64,
        item: Item,
        goes_before: Option<&dyn Fn(Item) -> bool>,
    ) -> Position {
        let (braid, new) = (&mut self.braids[sequence as usize], self.nodes.create(rank, item));
        match goes_before {
            None => braid.insert_where(&mut self.nodes, new, |node| rank < node.key),
            Some(goes_before) => braid.insert_where(&mut self.nodes, new, |node| {
                rank < node.key || (rank == node.key && goes_before(node.item))
            }),
        }
        new
    }

    #[inline]
    fn insert_before(&mut self, sequence: Sequence, next: Option<Position>, rank: u64, item: Item) -> Position {
        let node = self.nodes.create(rank, item);
        self.braids[sequence as usize].insert_before(&mut self.nodes, next.unwrap_or(NIL), node);
        node
    }

    #[inline]
    fn remove(&mut self, sequence: Sequence, position: Position) {
        self.braids[sequence as usize].remove(&mut self.nodes, position);
        self.nodes.release(position);
    }

    #[inline]
    fn set_rank(&mut self, _: Sequence, position: Position, rank: u64) {
        self.nodes[position].key = rank;
    }

    fn first_where(&self, sequence: Sequence, reached: &dyn Fn(u64, Item) -> bool) -> Option<Position> {
        present(self.braids[sequence as usize].first_where(&self.nodes, |node| reached(node.key, node.item)))
    }

    #[inline]
    fn first(&self, sequence: Sequence) -> Option<Position> {
        present(self.braids[sequence as usize].chain().first)
    }

    #[inline]
    fn last(&self, sequence: Sequence) -> Option<Position> {
        present(self.braids[sequence as usize].chain().last)
    }

    #[inline]
    fn next(&self, position: Position) -> Option<Position> {
        present(self.nodes[position].next)
    }

    #[inline]
    fn previous(&self, position: Position) -> Option<Position> {
        present(self.nodes[position].previous)
    }

    #[inline]
    fn item(&self, position: Position) -> Item {
        self.nodes[position].item
    }

    #[cfg(test)]
    fn audit(&self) -> usize {
        self.braids.iter().for_each(|braid| braid.audit_shape(&self.nodes));
        self.nodes.slots() + self.braids.len()
    }
}
