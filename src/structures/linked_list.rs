//! The doubly linked list of SIMSCRIPT II.5, as Rice describes it in "Braided AVL Trees for Efficient Event Sets and
//! Ranked Sets in the SIMSCRIPT III Simulation Programming Language". Many of the other structures are built from it.
//!
//! Costs: insert O(n), by a scan from the back; pop and cancel O(1).
//! Weakness: filling it in any order but the rising one takes quadratic time.

use std::iter::successors;

use super::Position;
use super::braid::{Braid, Sequences};
use super::node::{EventNodes, Node, Nodes};
use super::pool::{NIL, present};
use super::queue::{Events, Peek};
use super::stamp::Stamp;

pub type LinkedList = Events<Chain>;
pub type LinkedLists = Sequences<Chain>;

/// The two ends of a list whose nodes live in a pool.
#[derive(Clone, Copy, Debug, Default)]
pub struct Chain {
    pub first: Position,
    pub last: Position,
}

impl Chain {
    #[inline]
    pub fn is_empty(self) -> bool {
        self.first == NIL
    }

    /// Puts `node` in front of `next`, or last if that is `NIL`. Returns the node now in front of it.
    #[inline]
    pub fn link<K, X>(&mut self, nodes: &mut Nodes<K, X>, next: Position, node: Position) -> Position {
        let behind = if next == NIL { &mut self.last } else { &mut nodes[next].previous };
        let previous = std::mem::replace(behind, node);
        *(if previous == NIL { &mut self.first } else { &mut nodes[previous].next }) = node;
        (nodes[node].previous, nodes[node].next) = (previous, next);
        previous
    }

    #[inline]
    pub fn unlink<K, X>(&mut self, nodes: &mut Nodes<K, X>, node: Position) {
        let Node { previous, next, .. } = nodes[node];
        *(if previous == NIL { &mut self.first } else { &mut nodes[previous].next }) = next;
        *(if next == NIL { &mut self.last } else { &mut nodes[next].previous }) = previous;
    }

    pub fn positions<K, X>(self, nodes: &Nodes<K, X>) -> impl Iterator<Item = Position> {
        successors(present(self.first), |&at| present(nodes[at].next))
    }

    /// Checks the links both ways, and returns the nodes in order.
    #[cfg(test)]
    pub fn audit_links<K, X>(self, nodes: &Nodes<K, X>) -> Vec<Position> {
        let mut previous = NIL;
        let checked =
            self.positions(nodes).inspect(|&at| assert_eq!(nodes[at].previous, std::mem::replace(&mut previous, at)));
        let positions = checked.collect();
        assert_eq!(self.last, previous);
        positions
    }
}

impl Peek for Chain {
    #[inline]
    fn first_key(&self, nodes: &EventNodes<()>) -> Stamp {
        nodes[self.first].key
    }
}

impl Braid for Chain {
    type Extra = ();

    #[inline]
    fn chain(&self) -> Chain {
        *self
    }

    #[inline]
    fn insert_before<K>(&mut self, nodes: &mut Nodes<K, ()>, next: Position, node: Position) {
        self.link(nodes, next, node);
    }

    #[inline]
    fn remove<K>(&mut self, nodes: &mut Nodes<K, ()>, node: Position) {
        self.unlink(nodes, node);
    }

    fn first_where<K>(&self, nodes: &Nodes<K, ()>, reached: impl Fn(&Node<K, ()>) -> bool) -> Position {
        self.positions(nodes).find(|&at| reached(&nodes[at])).unwrap_or(NIL)
    }

    #[inline]
    fn insert_where<K>(&mut self, nodes: &mut Nodes<K, ()>, node: Position, follows: impl Fn(&Node<K, ()>) -> bool) {
        let (mut next, mut at) = (NIL, self.last);
        while at != NIL && follows(&nodes[at]) {
            (next, at) = (at, nodes[at].previous);
        }
        self.link(nodes, next, node);
    }

    #[cfg(test)]
    fn audit_shape<K>(&self, nodes: &Nodes<K, ()>) {
        self.audit_links(nodes);
    }
}
