//! The B-tree's pages: short arrays of entries, in a few sizes, cut from one large allocation.

use std::ops::{Index, IndexMut, Range};

use crate::structures::pool::{Pool, Pooled};
use crate::structures::{Item, Position};

/// The room in a page of each size. Only a sequence's single leaf has less than the most.
const ROOM: [usize; 3] = [2, 8, 32];
pub const MOST_ENTRIES: usize = ROOM[ROOM.len() - 1];

/// `NIL` is a leaf with no entries.
pub type Page = Position;

/// In a leaf, a member and its position. In any other page, a child and a copy of the first member below it.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub rank: u64,
    pub item: Item,
    pub target: Position,
}

#[derive(Clone, Copy, Default)]
pub struct Header {
    start: u32,
    length: u8,
    size: u8,
    /// The height above the leaves.
    pub level: u8,
    pub parent: Page,
    /// The neighbours of a leaf.
    pub previous: Page,
    pub next: Page,
}

impl Header {
    fn range(&self) -> Range<usize> {
        self.start as usize..self.start as usize + usize::from(self.length)
    }
}

impl Pooled for Header {
    fn free_link(&mut self) -> &mut Position {
        &mut self.next
    }
}

#[derive(Default)]
pub struct Pages {
    headers: Pool<Header>,
    entries: Vec<Entry>,
    /// By size, the starts of the arrays that are not in use.
    free: [Vec<u32>; ROOM.len()],
}

impl Pages {
    /// An empty page, of the smallest size that has this much room.
    pub fn create(&mut self, level: u8, room: usize) -> Page {
        let size = ROOM.partition_point(|&available| available < room) as u8;
        let start = self.allocate(size);
        self.headers.add(Header { start, size, level, ..Header::default() })
    }

    fn allocate(&mut self, size: u8) -> u32 {
        self.free[usize::from(size)].pop().unwrap_or_else(|| {
            let start = self.entries.len();
            assert!(start < u32::MAX as usize - MOST_ENTRIES, "the B-trees hold fewer than 2^32 entries");
            self.entries.resize(start + ROOM[usize::from(size)], Entry::default());
            start as u32
        })
    }

    /// Gives back a page that is empty.
    pub fn release(&mut self, page: Page) {
        let Header { start, size, .. } = self[page];
        self.free[usize::from(size)].push(start);
        self.headers.release(page);
    }

    #[inline]
    pub fn entries(&self, page: Page) -> &[Entry] {
        &self.entries[self[page].range()]
    }

    #[inline]
    pub fn entries_mut(&mut self, page: Page) -> &mut [Entry] {
        &mut self.entries[self.headers[page].range()]
    }

    /// Where a page has the entry for a member or a child.
    #[inline]
    pub fn index_of(&self, page: Page, target: Position) -> usize {
        self.entries(page).iter().take_while(|entry| entry.target != target).count()
    }

    /// Adds an entry to a page that has fewer than the most.
    #[inline]
    pub fn insert(&mut self, page: Page, index: usize, entry: Entry) {
        let header @ Header { start, length, size, .. } = self[page];
        if usize::from(length) == ROOM[usize::from(size)] {
            let larger = self.allocate(size + 1);
            self.entries.copy_within(header.range(), larger as usize);
            self.free[usize::from(size)].push(start);
            (self[page].start, self[page].size) = (larger, size + 1);
        }
        self[page].length += 1;
        let entries = self.entries_mut(page);
        entries.copy_within(index..usize::from(length), index + 1);
        entries[index] = entry;
    }

    #[inline]
    pub fn remove(&mut self, page: Page, index: usize) {
        self.entries_mut(page).copy_within(index + 1.., index);
        self[page].length -= 1;
    }

    /// Moves all but the first `kept` entries of one page to the end of another, which has room for them.
    pub fn move_tail(&mut self, from: Page, kept: usize, to: Page) {
        let (source, destination) = (self[from].range(), self[to].range().end);
        self.entries.copy_within(source.start + kept..source.end, destination);
        self[to].length += (source.len() - kept) as u8;
        self[from].length = kept as u8;
    }

    #[cfg(test)]
    pub fn slots(&self) -> usize {
        self.headers.slots() + self.entries.len()
    }
}

impl Index<Page> for Pages {
    type Output = Header;

    #[inline]
    fn index(&self, page: Page) -> &Header {
        &self.headers[page]
    }
}

impl IndexMut<Page> for Pages {
    #[inline]
    fn index_mut(&mut self, page: Page) -> &mut Header {
        &mut self.headers[page]
    }
}
