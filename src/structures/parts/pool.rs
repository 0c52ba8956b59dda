//! Nodes that name each other by position, with freed ones used again.

use std::ops::{Index, IndexMut};

use crate::structures::Position;

/// No node. It names a spare slot, so that a link can be written through it without a test.
pub const NIL: Position = 0;

/// Positions leave two bits of a word free for the structures' own use.
const CAPACITY: usize = 1 << 30;

#[inline]
pub fn present(position: Position) -> Option<Position> {
    (position != NIL).then_some(position)
}

pub trait Pooled: Default {
    /// A field that the pool may overwrite once the node is freed.
    fn free_link(&mut self) -> &mut Position;
}

pub struct Pool<N> {
    nodes: Vec<N>,
    free: Position,
}

impl<N: Pooled> Default for Pool<N> {
    fn default() -> Self {
        Pool { nodes: vec![N::default()], free: NIL }
    }
}

impl<N: Pooled> Pool<N> {
    #[inline]
    pub fn add(&mut self, node: N) -> Position {
        if self.free == NIL {
            self.grow();
        }
        let position = self.free;
        let slot = &mut self.nodes[position as usize];
        self.free = *slot.free_link();
        *slot = node;
        position
    }

    #[inline(never)]
    fn grow(&mut self) {
        assert!(self.nodes.len() < CAPACITY, "a container holds fewer than 2^30 entries");
        self.nodes.push(N::default());
        self.release(self.nodes.len() as Position - 1);
    }

    #[inline]
    pub fn release(&mut self, position: Position) {
        *self.nodes[position as usize].free_link() = self.free;
        self.free = position;
    }

    #[cfg(test)]
    pub fn slots(&self) -> usize {
        self.nodes.len()
    }
}

impl<N> Index<Position> for Pool<N> {
    type Output = N;

    #[inline]
    fn index(&self, position: Position) -> &N {
        &self.nodes[position as usize]
    }
}

impl<N> IndexMut<Position> for Pool<N> {
    #[inline]
    fn index_mut(&mut self, position: Position) -> &mut N {
        &mut self.nodes[position as usize]
    }
}

/// The nodes of a pool. Through the pool itself, the compiler fetches their address and number again after each store.
pub struct View<'a, N>(&'a mut [N]);

impl<N> Pool<N> {
    #[inline(always)]
    pub fn view(&mut self) -> View<'_, N> {
        View(&mut self.nodes)
    }
}

impl<N> Index<Position> for View<'_, N> {
    type Output = N;

    #[inline(always)]
    fn index(&self, position: Position) -> &N {
        &self.0[position as usize]
    }
}

impl<N> IndexMut<Position> for View<'_, N> {
    #[inline(always)]
    fn index_mut(&mut self, position: Position) -> &mut N {
        &mut self.0[position as usize]
    }
}
