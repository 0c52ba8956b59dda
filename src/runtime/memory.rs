//! One arena of words for globals, records, arrays and frames.
//!
//! A handle is a generation and an address. The word at that address, the header, is the handle XOR a tag that names the
//! class, so one comparison shows that a handle is neither stale nor of the wrong class. Blocks are never split or
//! joined, so an address that has held a header always does.

mod arrays;
#[cfg(feature = "native")]
pub mod layout;

use std::ops::{Index, IndexMut};

pub use arrays::{Row, RowTag};

use super::{Fallible, Fault};
use crate::limits::footprint;
use crate::program::{ClassId, Word};

/// An index into the arena. It fits in 32 bits, and is 0 for none.
pub type Address = usize;

/// The exponent of a NaN, which no value of a model's reals has.
const HEADER_MARK: Word = 0x7FF << 52;
const FIRST_GENERATION: Word = 1 << 32;
const GENERATIONS: Word = 0xF_FFFF << 32;
const ARRAY_TAG: Word = 1 << 30;
const FREE_TAG: Word = 1 << 31;
/// Up to this size a block has exactly the words asked for. Above it there are eight sizes to each doubling.
const EXACT_WORDS: usize = 32;
const SIZE_CLASSES: usize = 256;
const CLEARED_INLINE: usize = 16;

pub struct Memory {
    words: Vec<Word>,
    extent: Extent,
    free_blocks: [u32; SIZE_CLASSES],
    free_frames: [u32; SIZE_CLASSES],
}

/// Where `words` lie. Machine code reads this, since a `Vec` has no stated layout.
#[cfg_attr(not(feature = "native"), allow(dead_code))]
struct Extent {
    start: usize,
    length: usize,
}

impl Extent {
    fn of(words: &mut Vec<Word>) -> Extent {
        Extent { start: words.as_mut_ptr().expose_provenance(), length: words.len() }
    }
}

/// A size of block, with the free list that serves it.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    words: u32,
    class: u8,
}

impl Size {
    /// `words` is at most 2^31.
    #[inline]
    pub fn of(words: usize) -> Size {
        // A free block keeps its link in its second word.
        let words = words.max(2);
        if words <= EXACT_WORDS {
            return Size { words: words as u32, class: words as u8 };
        }
        let shift = (words - 1).ilog2() - 3;
        let steps = ((words - 1) >> shift) + 1;
        Size { words: (steps << shift) as u32, class: (EXACT_WORDS + (shift as usize - 2) * 8 + steps - 8) as u8 }
    }

    #[inline(always)]
    fn list(self) -> usize {
        self.class.into()
    }
}

/// What the header of a record of one class holds, besides its handle.
#[derive(Clone, Copy)]
pub struct ClassTag(Word);

impl ClassTag {
    #[inline(always)]
    pub const fn of(class: ClassId) -> ClassTag {
        ClassTag(HEADER_MARK | class.0 as Word)
    }
}

/// What a word turns out to be, when it is used as a handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Referent {
    Zero,
    Record(ClassId),
    Array,
    /// Destroyed or released.
    Gone,
    NotAHandle,
}

/// A frame starts with these two words, and its slots follow.
pub const FRAME_WORDS: usize = 2;

#[inline(always)]
pub fn address_of(handle: Word) -> Address {
    handle as u32 as Address
}

/// Narrowing the operands shows the compiler that their sum cannot overflow, which leaves one check.
#[inline(always)]
pub fn slice_of(words: &mut [Word], start: Address, length: usize) -> &mut [Word] {
    let start = start as u32 as usize;
    &mut words[start..start + length as u32 as usize]
}

/// The class of the record whose header is `header`.
#[inline(always)]
pub fn class_in(header: Word, address: Address) -> ClassId {
    ClassId(header as u32 ^ address as u32)
}

/// The handle of the record or array whose header is `header`.
#[inline(always)]
pub fn handle_in(header: Word, address: Address) -> Word {
    header & GENERATIONS | address as Word
}

#[inline(always)]
pub fn pack(low: usize, high: usize) -> Word {
    low as Word | (high as Word) << 32
}

#[inline(always)]
pub fn unpack(word: Word) -> (usize, usize) {
    (word as u32 as usize, (word >> 32) as usize)
}

impl Memory {
    pub fn new(global_words: u32) -> Memory {
        let mut words = vec![0; global_words as usize];
        Memory { extent: Extent::of(&mut words), words, free_blocks: [0; SIZE_CLASSES], free_frames: [0; SIZE_CLASSES] }
    }

    pub fn words(&self) -> &[Word] {
        &self.words
    }

    #[inline(always)]
    pub fn slice_mut(&mut self, start: Address, length: usize) -> &mut [Word] {
        slice_of(&mut self.words, start, length)
    }

    /// The whole arena. Code that holds this need not fetch its start and length again after each store.
    #[inline(always)]
    pub fn words_mut(&mut self) -> &mut [Word] {
        &mut self.words
    }

    #[inline(always)]
    pub fn real(&self, address: Address) -> f64 {
        f64::from_bits(self[address])
    }

    #[inline(always)]
    fn tag(&self, handle: Word) -> Option<Word> {
        self.words.get(address_of(handle)).map(|header| header ^ handle)
    }

    /// Whether `handle` is a live record of exactly this class.
    #[inline(always)]
    pub fn is_of(&self, handle: Word, class: ClassId) -> bool {
        self.has_tag(handle, ClassTag::of(class))
    }

    #[inline(always)]
    pub fn has_tag(&self, handle: Word, ClassTag(tag): ClassTag) -> bool {
        self.tag(handle) == Some(tag)
    }

    /// The class of a live record.
    #[inline(always)]
    pub fn class_of(&self, handle: Word) -> Option<ClassId> {
        let class = self.tag(handle)? ^ HEADER_MARK;
        (class < ARRAY_TAG).then_some(ClassId(class as u32))
    }

    /// The class of the record that is known to be at `address`.
    #[inline(always)]
    pub fn class_at(&self, address: Address) -> ClassId {
        class_in(self[address], address)
    }

    /// The handle of the record or array that is known to be at `address`.
    #[inline(always)]
    pub fn handle_at(&self, address: Address) -> Word {
        handle_in(self[address], address)
    }

    /// The handle of every live record of one of the first `classes` classes, found by a scan of the whole arena.
    pub fn records(&self, classes: usize) -> impl Iterator<Item = Word> {
        let is_known = move |handle: &Word| self.class_of(*handle).is_some_and(|class| class.index() < classes);
        (1..self.words.len()).map(|address| self.handle_at(address)).filter(is_known)
    }

    pub fn referent(&self, handle: Word) -> Referent {
        let is_header = |word: &Word| word >> 52 == HEADER_MARK >> 52;
        if handle == 0 {
            Referent::Zero
        } else if !(FIRST_GENERATION..1 << 52).contains(&handle)
            || !self.words.get(address_of(handle)).is_some_and(is_header)
        {
            Referent::NotAHandle
        } else if let Some(class) = self.class_of(handle) {
            Referent::Record(class)
        } else if self.any_row(handle).is_some() {
            Referent::Array
        } else {
            Referent::Gone
        }
    }

    /// A record of zeros.
    #[inline(always)]
    pub fn new_record(&mut self, class: ClassId, size: Size) -> Fallible<Word> {
        self.allocate(Word::from(class.0), size)
    }

    /// [`Memory::new_record`], if a freed block will serve and is small enough to clear with no call.
    #[inline(always)]
    pub fn reuse_small(&mut self, class: ClassId, size: Size) -> Option<Word> {
        let is_at_hand = self.free_blocks[size.list()] != 0 && size.words as usize <= CLEARED_INLINE;
        is_at_hand.then(|| self.new_record(class, size).ok())?
    }

    #[inline(always)]
    fn allocate(&mut self, tag: Word, size: Size) -> Fallible<Word> {
        let (mut address, mut generation) = (self.free_blocks[size.list()] as Address, FIRST_GENERATION);
        let block = if address == 0 {
            address = self.extend(size)?;
            slice_of(&mut self.words, address, 1)
        } else {
            let block = slice_of(&mut self.words, address, size.words as usize);
            self.free_blocks[size.list()] = block[1] as u32;
            generation = block[0] & GENERATIONS;
            clear(block);
            block
        };
        let handle = generation | address as Word;
        block[0] = handle ^ (HEADER_MARK | tag);
        Ok(handle)
    }

    /// Frees the live record or array at `address`.
    #[inline(always)]
    pub fn free(&mut self, address: Address, size: Size) {
        let block = slice_of(&mut self.words, address, 2);
        let generation = (block[0] + FIRST_GENERATION) & GENERATIONS;
        block[0] = (generation | address as Word) ^ (HEADER_MARK | FREE_TAG);
        // A block that has run out of generations is retired, so that no handle can ever come back to life.
        if generation != 0 {
            block[1] = Word::from(self.free_blocks[size.list()]);
            self.free_blocks[size.list()] = address as u32;
        }
    }

    /// A frame whose words are left as they were. Frames have no handles, so they never share blocks with records.
    #[inline(always)]
    pub fn new_frame(&mut self, size: Size) -> Fallible<Address> {
        match self.free_frames[size.list()] as Address {
            0 => self.extend(size),
            frame => {
                self.free_frames[size.list()] = self[frame] as u32;
                Ok(frame)
            }
        }
    }

    #[inline(always)]
    pub fn free_frame(&mut self, frame: Address, size: Size) {
        self[frame] = Word::from(self.free_frames[size.list()]);
        self.free_frames[size.list()] = frame as u32;
    }

    #[inline(never)]
    fn extend(&mut self, size: Size) -> Fallible<Address> {
        let (start, words) = (self.words.len(), size.words as usize);
        if self.words.capacity() - start < words || start + words > u32::MAX as usize {
            self.make_room(words)?;
        }
        self.words.resize(start + words, 0);
        self.extent = Extent::of(&mut self.words);
        Ok(start)
    }

    #[cold]
    fn make_room(&mut self, words: usize) -> Fallible<()> {
        let length = self.words.len();
        let spare = footprint::spare_beyond((length + words) * size_of::<Word>())? / size_of::<Word>();
        let fits = length + words <= u32::MAX as usize
            && [spare.min(length), 0].iter().any(|spare| self.words.try_reserve_exact(words + spare).is_ok());
        if fits {
            return Ok(());
        }
        let megabytes = (length + words).div_ceil(1 << 17);
        Err(Fault::new(format!("out of memory: the model's entities, arrays and calls would take {megabytes} MB")))
    }
}

/// Zeroes a block. Most are so small that a few overlapping stores beat a call to `memset`.
#[inline(always)]
pub fn clear(block: &mut [Word]) {
    let length = block.len();
    match length {
        0 => {}
        1..=2 => (block[0], block[length - 1]) = (0, 0),
        3..=4 => clear_ends::<2>(block),
        5..=8 => clear_ends::<4>(block),
        9..=CLEARED_INLINE => clear_ends::<8>(block),
        _ => block.fill(0),
    }
}

#[inline(always)]
fn clear_ends<const WORDS: usize>(block: &mut [Word]) {
    let last = block.len() - WORDS;
    block[..WORDS].fill(0);
    block[last..].copy_from_slice(&[0; WORDS]);
}

impl Index<Address> for Memory {
    type Output = Word;

    #[inline(always)]
    fn index(&self, address: Address) -> &Word {
        &self.words[address]
    }
}

impl IndexMut<Address> for Memory {
    #[inline(always)]
    fn index_mut(&mut self, address: Address) -> &mut Word {
        &mut self.words[address]
    }
}
