//! FIFO, LIFO and scanned sets: a doubly linked ring through the members themselves.

use super::{End, ONE_MEMBER};
use crate::program::Word;
use crate::runtime::World;
use crate::runtime::memory::{Address, pack, unpack};

const LOW_HALF: Word = u32::MAX as Word;

impl World<'_> {
    #[inline(always)]
    pub(super) fn ring_end(&self, variable: Address, end: End) -> Address {
        let first = unpack(self.memory[variable]).0;
        if end == End::First || first == 0 { first } else { unpack(self.memory[first]).0 }
    }

    #[inline(always)]
    pub(super) fn ring_neighbour(&self, variable: Address, links: Address, towards: End) -> Address {
        let (previous, next) = unpack(self.memory[links]);
        let first = unpack(self.memory[variable]).0;
        match towards {
            End::First if links != first => previous,
            End::Last if next != first => next,
            _ => 0,
        }
    }

    #[inline(always)]
    pub(super) fn insert_in_ring(&mut self, links: Address, variable: Address, next: Address) {
        let (first, count) = unpack(self.memory[variable]);
        if first == 0 {
            self.memory[links] = pack(links, links);
            self.memory[variable] = pack(links, 1);
            return;
        }
        let follower = if next == 0 { first } else { next };
        let previous = unpack(self.memory[follower]).0;
        self.memory[links] = pack(previous, follower);
        self.join(previous, links, links, follower);
        self.memory[variable] = pack(if next == first { links } else { first }, count + 1);
    }

    #[inline(always)]
    pub(super) fn remove_from_ring(&mut self, links: Address, variable: Address) {
        let (previous, next) = unpack(self.memory[links]);
        if next == links {
            self.memory[variable] = 0;
            return;
        }
        self.join(previous, next, previous, next);
        let rest = self.memory[variable] - ONE_MEMBER;
        self.memory[variable] = if unpack(rest).0 == links { rest & !LOW_HALF | next as Word } else { rest };
    }

    /// Makes `after_left` follow `left`, and `before_right` precede `right`.
    #[inline(always)]
    fn join(&mut self, left: Address, after_left: Address, before_right: Address, right: Address) {
        self.memory[left] = self.memory[left] & LOW_HALF | pack(0, after_left);
        self.memory[right] = self.memory[right] & !LOW_HALF | before_right as Word;
    }
}
