//! FIFO, LIFO and scanned sets: a doubly linked ring through the members themselves.

use super::{End, ONE_MEMBER};
use crate::program::Word;
use crate::runtime::memory::{Address, pack, slice_of, unpack};

const LOW_HALF: Word = u32::MAX as Word;

#[inline(always)]
pub fn end(words: &[Word], variable: Address, end: End) -> Address {
    let first = unpack(words[variable]).0;
    if end == End::First || first == 0 { first } else { unpack(words[first]).0 }
}

#[inline(always)]
pub fn neighbour(words: &[Word], variable: Address, links: Address, towards: End) -> Address {
    let (previous, next) = unpack(words[links]);
    let first = unpack(words[variable]).0;
    match towards {
        End::First if links != first => previous,
        End::Last if next != first => next,
        _ => 0,
    }
}

/// Puts a member in front of `next`, or last if that is 0. `item` is its address or index.
#[inline(always)]
pub fn insert(words: &mut [Word], item: usize, links: Address, variable: Address, next: Address) {
    let set = words[variable];
    let first = unpack(set).0;
    let follower = if next == 0 { first } else { next };
    words[variable] = if next == first { set & !LOW_HALF | links as Word } else { set } + ONE_MEMBER;
    let mut neighbours = pack(links, links);
    if first != 0 {
        let previous = unpack(words[follower]).0;
        neighbours = pack(previous, follower);
        join(words, previous, links, links, follower);
    }
    slice_of(words, links, 2).copy_from_slice(&[neighbours, pack(variable, item)]);
}

#[inline(always)]
pub fn remove(words: &mut [Word], links: Address, variable: Address) {
    let own = slice_of(words, links, 2);
    let (previous, next) = unpack(own[0]);
    own[1] = 0;
    if next == links {
        words[variable] = 0;
        return;
    }
    let rest = words[variable] - ONE_MEMBER;
    words[variable] = if unpack(rest).0 == links { rest & !LOW_HALF | next as Word } else { rest };
    join(words, previous, next, previous, next);
}

/// Makes `after_left` follow `left`, and `before_right` precede `right`.
#[inline(always)]
fn join(words: &mut [Word], left: Address, after_left: Address, before_right: Address, right: Address) {
    words[left] = words[left] & LOW_HALF | pack(0, after_left);
    words[right] = words[right] & !LOW_HALF | before_right as Word;
}
