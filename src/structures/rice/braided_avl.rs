//! An AVL tree that is also a doubly linked list: Rice, "Braided AVL Trees for Efficient Event Sets and Ranked Sets in
//! the SIMSCRIPT III Simulation Programming Language".
//!
//! Costs: insert, pop and cancel O(log n) at worst; first, last, next and previous O(1).
//! Weakness: in a large tree, each level of a descent is a cache miss.

mod batched;

use std::hint::select_unpredictable;
use std::ops::Index;

use crate::structures::Position;
use crate::structures::parts::braid::{Braid, Sequences};
use crate::structures::parts::chain::Chain;
use crate::structures::parts::node::{LEFT, Node, Nodes, RIGHT, Side};
use crate::structures::parts::pool::{NIL, View};
use crate::structures::parts::queue::Events;
use crate::structures::parts::stamp::Stamp;

pub type BraidedAvl = Events<batched::Batched>;
pub type BraidedAvls = Sequences<Tree>;

type Viewed<'a, K> = View<'a, Node<K, Branches>>;

/// A balance is the side of the taller subtree, or this.
const EVEN: Side = 2;

#[derive(Clone, Copy, Default)]
pub struct Tree {
    root: Position,
    chain: Chain,
}

/// Both children, the left first. As bytes they can be written singly and yet read as one word, which a descent fetches
/// together with the key. Of two fields the compiler would fetch one only after the comparison.
#[derive(Clone, Copy, Default)]
pub struct Branches([u8; 8]);

const _: () = assert!(size_of::<Node<u64, Branches>>() == 32 && size_of::<Node<Stamp, Branches>>() == 40);

/// The balance shares a word with the parent, so that two nodes of a ranked set fit a cache line.
impl<K> Node<K, Branches> {
    fn child(&self, side: Side) -> Position {
        Position::from_le_bytes(self.extra.0.as_chunks().0[side & 1])
    }

    fn children(&self) -> [Position; 2] {
        let both = u64::from_le_bytes(self.extra.0);
        [both as Position, (both >> 32) as Position]
    }

    fn set_child(&mut self, side: Side, child: Position) {
        self.extra.0.as_chunks_mut().0[side & 1] = child.to_le_bytes();
    }

    fn side_of(&self, child: Position) -> Side {
        Side::from(self.child(RIGHT) == child)
    }

    fn parent(&self) -> Position {
        self.up >> 2
    }

    fn balance(&self) -> Side {
        self.up as Side & 3
    }

    fn set_parent_and_balance(&mut self, parent: Position, balance: Side) {
        self.up = parent << 2 | balance as u32;
    }

    fn set_parent(&mut self, parent: Position) {
        self.set_parent_and_balance(parent, self.balance());
    }

    fn set_balance(&mut self, balance: Side) {
        self.set_parent_and_balance(self.parent(), balance);
    }
}

impl Braid for Tree {
    type Extra = Branches;

    #[inline]
    fn chain(&self) -> Chain {
        self.chain
    }

    #[inline]
    fn insert_before<K>(&mut self, nodes: &mut Nodes<K, Branches>, next: Position, node: Position) {
        let previous = self.chain.link(nodes, next, node);
        // Of two neighbours, exactly one has no child on the side that faces the other.
        let under_next = (next != NIL) & (nodes[next].child(LEFT) == NIL);
        let (parent, side) = select_unpredictable(under_next, (next, LEFT), (previous, RIGHT));
        self.add_leaf(&mut nodes.view(), parent, side, node);
    }

    #[inline]
    fn remove<K>(&mut self, pool: &mut Nodes<K, Branches>, node: Position) {
        if node == self.chain.first {
            return self.remove_first(pool);
        }
        let nodes = &mut pool.view();
        // The predecessor of a node with two children has at most one, so it leaves easily, and then takes the node's place.
        let heir = if nodes[node].children().contains(&NIL) { node } else { nodes[node].previous };
        self.cut_out(nodes, heir);
        if heir != node {
            (nodes[heir].up, nodes[heir].extra) = (nodes[node].up, nodes[node].extra);
            for child in nodes[heir].children() {
                nodes[child].set_parent(heir);
            }
            self.replace_child(nodes, nodes[heir].parent(), node, heir);
        }
        self.chain.unlink(pool, node);
    }

    /// The path from the first node to the root turns only one way, which spares every test of a side.
    #[inline(always)]
    fn remove_first<K>(&mut self, nodes: &mut Nodes<K, Branches>) {
        let nodes = &mut nodes.view();
        let first = &nodes[self.chain.first];
        let (parent, child, next) = (first.parent(), first.child(RIGHT), first.next);
        if next == NIL {
            *self = Tree::default();
            return;
        }
        self.chain.first = next;
        nodes[next].previous = NIL;
        nodes[child].set_parent_and_balance(parent, EVEN);
        if parent == NIL {
            self.root = child;
        } else {
            nodes[parent].set_child(LEFT, child);
            self.shrunk(nodes, parent, LEFT, |_, _| LEFT);
        }
    }

    #[inline]
    fn first_where<K>(&self, nodes: &Nodes<K, Branches>, reached: impl Fn(&Node<K, Branches>) -> bool) -> Position {
        self.descend(nodes, reached).0[RIGHT]
    }

    /// The braid gives the two ends without a descent, and in small sets and on ties most nodes go there.
    #[inline(always)]
    fn insert_where<K>(
        &mut self,
        nodes: &mut Nodes<K, Branches>,
        node: Position,
        follows: impl Fn(&Node<K, Branches>) -> bool,
    ) {
        let (nodes, Chain { first, last }) = (&mut nodes.view(), self.chain);
        let (parent, side) = if first == NIL {
            self.chain = Chain { first: node, last: node };
            (NIL, LEFT)
        } else if !follows(&nodes[last]) {
            (nodes[last].next, nodes[node].previous, self.chain.last) = (node, last, node);
            (last, RIGHT)
        } else if follows(&nodes[first]) {
            (nodes[first].previous, nodes[node].next, self.chain.first) = (node, first, node);
            (first, LEFT)
        } else {
            let ([previous, next], parent) = self.descend(nodes, follows);
            (nodes[previous].next, nodes[next].previous) = (node, node);
            (nodes[node].previous, nodes[node].next) = (previous, next);
            (parent, Side::from(parent == previous))
        };
        self.add_leaf(nodes, parent, side, node);
    }

    #[cfg(test)]
    fn audit_shape<K>(&self, nodes: &Nodes<K, Branches>) {
        fn height<K>(nodes: &Nodes<K, Branches>, at: Position, parent: Position, order: &mut Vec<Position>) -> i32 {
            if at == NIL {
                return 0;
            }
            assert_eq!(nodes[at].parent(), parent);
            let left = height(nodes, nodes[at].child(LEFT), at, order);
            order.push(at);
            let right = height(nodes, nodes[at].child(RIGHT), at, order);
            assert_eq!(right - left, [-1, 1, 0][nodes[at].balance()]);
            1 + left.max(right)
        }
        let mut order = Vec::new();
        height(nodes, self.root, NIL, &mut order);
        assert_eq!(order, self.chain.audit_links(nodes));
    }
}

impl Tree {
    /// The two nodes between which `reached` turns true, and the one of them at which the descent has ended.
    #[inline(always)]
    fn descend<K>(
        &self,
        nodes: &impl Index<Position, Output = Node<K, Branches>>,
        reached: impl Fn(&Node<K, Branches>) -> bool,
    ) -> ([Position; 2], Position) {
        let (mut previous, mut next, mut parent, mut at) = (NIL, NIL, NIL, self.root);
        while at != NIL {
            let node = &nodes[at];
            let ([left, right], reached) = (node.children(), reached(node));
            (previous, next) = (select_unpredictable(reached, previous, at), select_unpredictable(reached, at, next));
            (parent, at) = (at, select_unpredictable(reached, left, right));
        }
        ([previous, next], parent)
    }

    #[inline(always)]
    fn add_leaf<K>(&mut self, nodes: &mut Viewed<K>, parent: Position, side: Side, node: Position) {
        nodes[node].set_parent_and_balance(parent, EVEN);
        if parent == NIL {
            self.root = node;
        } else {
            nodes[parent].set_child(side, node);
            self.grown(nodes, parent, side);
        }
    }

    /// Takes a node with at most one child out of the tree, and leaves it in the list.
    #[inline(always)]
    fn cut_out<K>(&mut self, nodes: &mut Viewed<K>, node: Position) {
        let parent = nodes[node].parent();
        let child = nodes[node].child(LEFT) | nodes[node].child(RIGHT);
        let side = nodes[parent].side_of(node);
        nodes[child].set_parent(parent);
        self.replace_child(nodes, parent, node, child);
        if parent != NIL {
            self.shrunk(nodes, parent, side, Node::side_of);
        }
    }

    #[inline(always)]
    fn replace_child<K>(&mut self, nodes: &mut Viewed<K>, parent: Position, old: Position, new: Position) {
        if parent == NIL {
            self.root = new;
        } else {
            let side = nodes[parent].side_of(old);
            nodes[parent].set_child(side, new);
        }
    }

    /// Restores the balance after the subtree on `side` of `at` has gained a level.
    #[inline(always)]
    fn grown<K>(&mut self, nodes: &mut Viewed<K>, mut at: Position, mut side: Side) {
        while nodes[at].balance() == EVEN {
            nodes[at].set_balance(side);
            let parent = nodes[at].parent();
            if parent == NIL {
                return;
            }
            (at, side) = (parent, nodes[parent].side_of(at));
        }
        if nodes[at].balance() == side {
            self.rotate(nodes, at, side);
        } else {
            nodes[at].set_balance(EVEN);
        }
    }

    /// Restores the balance after the subtree on `side` of `at` has lost a level.
    #[inline(always)]
    fn shrunk<K>(
        &mut self,
        nodes: &mut Viewed<K>,
        mut at: Position,
        mut side: Side,
        side_of: impl Fn(&Node<K, Branches>, Position) -> Side,
    ) {
        loop {
            let (parent, balance) = (nodes[at].parent(), nodes[at].balance());
            if balance == EVEN {
                return nodes[at].set_balance(side ^ 1);
            } else if balance == side {
                nodes[at].set_balance(EVEN);
            } else {
                at = self.rotate(nodes, at, side ^ 1);
                if nodes[at].balance() != EVEN {
                    return;
                }
            }
            if parent == NIL {
                return;
            }
            (at, side) = (parent, side_of(&nodes[parent], at));
        }
    }

    /// Rotates the subtree at `top`, whose `heavy` side is two levels the taller, and returns its new top.
    #[inline(always)]
    fn rotate<K>(&mut self, nodes: &mut Viewed<K>, top: Position, heavy: Side) -> Position {
        let light = heavy ^ 1;
        let (parent, child) = (nodes[top].parent(), nodes[top].child(heavy));
        let (new_top, new_top_balance, top_balance) = if nodes[child].balance() == light {
            let grandchild = nodes[child].child(light);
            let lean = nodes[grandchild].balance();
            hand_down(nodes, grandchild, heavy, child, select_unpredictable(lean == light, heavy, EVEN));
            (grandchild, EVEN, select_unpredictable(lean == heavy, light, EVEN))
        } else {
            let even = nodes[child].balance() == EVEN;
            (child, select_unpredictable(even, light, EVEN), select_unpredictable(even, heavy, EVEN))
        };
        hand_down(nodes, new_top, light, top, top_balance);
        nodes[new_top].set_parent_and_balance(parent, new_top_balance);
        self.replace_child(nodes, parent, top, new_top);
        new_top
    }
}

/// Makes `sinking` the child of `rising` on `side`. It adopts the subtree that was there.
#[inline(always)]
fn hand_down<K>(nodes: &mut Viewed<K>, rising: Position, side: Side, sinking: Position, balance: Side) {
    let between = nodes[rising].child(side);
    nodes[rising].set_child(side, sinking);
    nodes[between].set_parent(sinking);
    nodes[sinking].set_child(side ^ 1, between);
    nodes[sinking].set_parent_and_balance(rising, balance);
}
