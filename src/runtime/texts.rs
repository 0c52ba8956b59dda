//! Text values. A word is a literal's index or a marked slot, so a text is copied like any other value.
//!
//! Words carry no tags, so unused slots are found by looking through all of memory for marked words. A number that
//! happens to look like one only keeps a text a while longer.

mod positions;

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::positions::{Positions, STRIDE};
use super::library::text;
use crate::program::Word;

/// A NaN, as a real.
const SLOT_MARK: Word = 0xFFF5 << 48;
/// What a text costs beyond its bytes.
const OVERHEAD: usize = 48;
const LEAST_ALLOWANCE: usize = 1 << 20;

pub struct Texts<'p> {
    pub literals: &'p [Arc<str>],
    slots: Vec<Option<Box<str>>>,
    free: Vec<u32>,
    /// The bytes that may be added before the next collection.
    allowance: usize,
    /// Of the long texts that have been measured or entered since the last collection.
    positions: RefCell<FxHashMap<Word, Positions>>,
}

impl<'p> Texts<'p> {
    pub fn new(literals: &'p [Arc<str>]) -> Texts<'p> {
        Texts {
            literals,
            slots: Vec::new(),
            free: Vec::new(),
            allowance: LEAST_ALLOWANCE,
            positions: RefCell::default(),
        }
    }

    #[inline]
    pub fn get(&self, word: Word) -> &str {
        match self.literals.get(word as usize) {
            Some(literal) => literal,
            None => self.slots.get((word ^ SLOT_MARK) as usize).and_then(Option::as_deref).unwrap_or_default(),
        }
    }

    /// In characters.
    pub fn length(&self, word: Word) -> usize {
        let whole = self.get(word);
        if whole.len() <= 2 * STRIDE { text::length(whole) } else { self.consult(word, |known| known.characters) }
    }

    /// A text without most of its first `characters`, and the number that have been left out.
    pub fn near(&self, word: Word, characters: i64) -> (&str, i64) {
        let whole = self.get(word);
        if characters <= 2 * STRIDE as i64 || whole.len() <= 2 * STRIDE {
            return (whole, 0);
        }
        let (passed, bytes) = self.consult(word, |known| known.leap(characters.try_into().unwrap_or(usize::MAX)));
        (&whole[bytes..], passed as i64)
    }

    fn consult<T>(&self, word: Word, question: impl FnOnce(&Positions) -> T) -> T {
        question(self.positions.borrow_mut().entry(word).or_insert_with(|| Positions::of(self.get(word))))
    }

    /// `roots` are all the words that may be texts in use.
    pub fn add(&mut self, text: String, roots: [&[Word]; 2]) -> Word {
        if text.is_empty() {
            return 0;
        }
        if self.allowance == 0 {
            self.collect(roots);
        }
        self.allowance = self.allowance.saturating_sub(text.len() + OVERHEAD);
        let slot = self.free.pop().map_or(self.slots.len(), |slot| slot as usize);
        if slot == self.slots.len() {
            self.slots.push(None);
        }
        self.slots[slot] = Some(text.into());
        SLOT_MARK | slot as Word
    }

    #[cold]
    fn collect(&mut self, roots: [&[Word]; 2]) {
        self.positions.take();
        let mut in_use = vec![false; self.slots.len()];
        for word in roots.into_iter().flatten() {
            if let Some(mark) = in_use.get_mut((word ^ SLOT_MARK) as usize) {
                *mark = true;
            }
        }
        // An allowance in proportion to the work done here keeps the total work linear.
        self.allowance = LEAST_ALLOWANCE + 2 * roots[0].len() + self.slots.len();
        for (index, slot) in self.slots.iter_mut().enumerate() {
            match slot {
                Some(text) if in_use[index] => self.allowance += text.len() + OVERHEAD,
                Some(_) => {
                    *slot = None;
                    self.free.push(index as u32);
                }
                None => {}
            }
        }
    }
}
