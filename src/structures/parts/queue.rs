//! Priority queues over a pool of nodes that they do not own, so that one can be a part of another.

use super::node::{EventNodes, Keyed, Node, sort};
use super::pool::{NIL, present};
use super::stamp::Stamp;
use crate::structures::{EventSet, Exchanged, Item, Key, Position, insert_and_pop};

pub trait Queue: Default {
    /// The queue's own share of each node.
    type Extra: Default;

    /// Adds a node whose links are all `NIL`.
    fn insert(&mut self, nodes: &mut EventNodes<Self::Extra>, node: Position);

    /// The smallest key, or `Stamp::NEVER`. It may do some of the next pop's work.
    fn first_key(&mut self, nodes: &mut EventNodes<Self::Extra>) -> Stamp;

    fn has_any_up_to(&mut self, nodes: &mut EventNodes<Self::Extra>, limit: Stamp) -> bool {
        self.first_key(nodes) <= limit
    }

    /// Takes out the node with the smallest key, or returns `NIL`.
    fn pop_first(&mut self, nodes: &mut EventNodes<Self::Extra>) -> Position;

    fn cancel(&mut self, nodes: &mut EventNodes<Self::Extra>, node: Position);

    /// The first node and the second, or `NIL` for those that it lacks, if the queue knows them without a search and
    /// does not mind the first being given any key that is smaller than the second.
    #[inline(always)]
    fn front(&self, _nodes: &EventNodes<Self::Extra>) -> Option<[Position; 2]> {
        None
    }

    /// Gives up the first node, and adds an event that follows the second. Returns the position of that.
    #[inline]
    fn replace_first(&mut self, nodes: &mut EventNodes<Self::Extra>, key: Stamp, item: Item) -> Position {
        reuse_first(self, nodes, key, item)
    }

    /// The node of the event that was given this position.
    #[inline]
    fn locate(&self, _nodes: &EventNodes<Self::Extra>, position: Position, _key: Stamp) -> Position {
        position
    }

    /// A node from which `next` leads through the early ones in order, or `NIL`.
    fn start_of_list(&self) -> Position {
        NIL
    }

    /// The nodes that were inserted and are still there, in any order.
    fn members(&self, nodes: &EventNodes<Self::Extra>) -> Vec<Position>;

    /// Panics unless the invariants hold. Returns the number of slots allocated outside the pool.
    #[cfg(test)]
    fn audit(&self, nodes: &EventNodes<Self::Extra>) -> usize;
}

/// [`Queue::replace_first`] as a removal and an insertion.
#[inline(never)]
pub fn reuse_first<Q: Queue>(queue: &mut Q, nodes: &mut EventNodes<Q::Extra>, key: Stamp, item: Item) -> Position {
    let node = queue.pop_first(nodes);
    nodes[node] = Node { key, item, ..Node::default() };
    queue.insert(nodes, node);
    node
}

/// A queue that can stand behind an event horizon.
pub trait Primary: Queue {
    const WANTS_SORTED: bool = true;

    /// Adds one node or more, given in rising order if it wants them so.
    fn merge(&mut self, nodes: &mut EventNodes<Self::Extra>, sorted: &[Keyed]) {
        sorted.iter().for_each(|new| self.insert(nodes, new.node));
    }
}

/// A queue with a pool of its own, which makes it an event set.
#[derive(Default)]
pub struct Events<Q: Queue> {
    nodes: EventNodes<Q::Extra>,
    queue: Q,
}

impl<Q: Queue> Events<Q> {
    pub fn of(queue: Q) -> Events<Q> {
        Events { nodes: EventNodes::default(), queue }
    }

    #[inline]
    fn time_of(&self, node: Position) -> f64 {
        if node == NIL { f64::INFINITY } else { self.nodes[node].key.time() }
    }

    #[inline]
    fn entry(&self, node: Position) -> (Key, Item) {
        (self.nodes[node].key.into(), self.nodes[node].item)
    }
}

impl<Q: Queue> EventSet for Events<Q> {
    fn insert(&mut self, key: Key, item: Item) -> Position {
        let node = self.nodes.create(key.into(), item);
        self.queue.insert(&mut self.nodes, node);
        node
    }

    fn has_any_up_to(&mut self, limit: Key) -> bool {
        self.queue.has_any_up_to(&mut self.nodes, limit.into())
    }

    fn pop_first(&mut self) -> Option<(Key, Item)> {
        let node = present(self.queue.pop_first(&mut self.nodes))?;
        let entry = self.entry(node);
        self.nodes.release(node);
        Some(entry)
    }

    fn exchange(&mut self, key: Key, item: Item) -> Exchanged {
        let Some([first, second]) = self.queue.front(&self.nodes) else { return insert_and_pop(self, key, item) };
        let (stamp, leaving) = (Stamp::from(key), self.nodes[first].item);
        if stamp < self.nodes[first].key {
            return Exchanged { item, position: NIL, floor: self.time_of(first) };
        } else if stamp < self.nodes[second].key {
            (self.nodes[first].key, self.nodes[first].item) = (stamp, item);
            return Exchanged { item: leaving, position: first, floor: key.time };
        }
        let floor = self.nodes[second].key.time();
        Exchanged { item: leaving, position: self.queue.replace_first(&mut self.nodes, stamp, item), floor }
    }

    fn floor(&self) -> f64 {
        self.queue.front(&self.nodes).map_or(f64::NEG_INFINITY, |[first, _]| self.time_of(first))
    }

    fn upcoming(&self, items: &mut [Item]) -> usize {
        let nodes = std::iter::successors(present(self.queue.start_of_list()), |&node| present(self.nodes[node].next));
        items.iter_mut().zip(nodes).map(|(item, node)| *item = self.nodes[node].item).count()
    }

    fn cancel(&mut self, position: Position, key: Key) {
        let node = self.queue.locate(&self.nodes, position, key.into());
        self.queue.cancel(&mut self.nodes, node);
        self.nodes.release(node);
    }

    fn in_order(&self) -> Vec<(Key, Item)> {
        let mut members: Vec<_> = self.queue.members(&self.nodes).iter().map(|&node| self.nodes.keyed(node)).collect();
        sort(&mut members);
        members.iter().map(|member| self.entry(member.node)).collect()
    }

    #[cfg(test)]
    fn audit(&self) -> usize {
        self.nodes.slots() + self.queue.audit(&self.nodes)
    }
}
