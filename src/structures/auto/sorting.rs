//! Sorts a bucket in linear time if its keys are spread evenly. Entries with one key keep their order.

use super::Entry;

/// So few entries are sorted by insertion alone.
const FEW: usize = 8;

/// Divides a range of keys into equal slots, each a power of two wide. The last slot also takes every later key.
#[derive(Clone, Copy)]
pub struct Scale {
    lowest: u128,
    shift: u32,
    pub last: usize,
}

impl Scale {
    pub const ONE_SLOT: Scale = Scale { lowest: 0, shift: 0, last: 0 };

    /// A scale over the entries' keys with at most `2^bits` slots, and over half as many if the keys allow.
    pub fn over(entries: &[Entry], bits: u32) -> Scale {
        let keys = entries.iter().map(|entry| entry.key.number());
        let (lowest, highest) = keys.fold((u128::MAX, 0), |(lowest, highest), key| (key.min(lowest), key.max(highest)));
        let shift = (u128::BITS - (highest - lowest).leading_zeros()).saturating_sub(bits);
        Scale { lowest, shift, last: ((highest - lowest) >> shift) as usize }
    }

    #[inline]
    pub fn slot(&self, key: u128) -> usize {
        (key.wrapping_sub(self.lowest) >> self.shift).min(self.last as u128) as usize
    }

    /// The first key of a slot.
    pub fn start(&self, slot: usize) -> u128 {
        self.lowest + ((slot as u128) << self.shift)
    }
}

#[derive(Default)]
pub struct Sorter {
    starts: Vec<u32>,
    slots: Vec<u32>,
    spare: Vec<Entry>,
}

impl Sorter {
    pub fn sort(&mut self, entries: &mut Vec<Entry>) {
        if entries.len() > FEW {
            self.distribute(entries);
        }
        finish(entries);
    }

    /// A counting sort on the leading bits, with two to eight slots for each entry.
    fn distribute(&mut self, entries: &mut Vec<Entry>) {
        let scale = Scale::over(entries, entries.len().ilog2() + 2);
        self.starts.clear();
        self.starts.resize(scale.last + 1, 0);
        self.slots.clear();
        self.slots.extend(entries.iter().map(|entry| scale.slot(entry.key.number()) as u32));
        self.slots.iter().for_each(|&slot| self.starts[slot as usize] += 1);
        self.starts.iter_mut().fold(0, |total, start| total + std::mem::replace(start, total));
        self.spare.resize(entries.len(), Entry::default());
        for (entry, &slot) in entries.iter().zip(&self.slots) {
            let next = &mut self.starts[slot as usize];
            self.spare[*next as usize] = *entry;
            *next += 1;
        }
        std::mem::swap(entries, &mut self.spare);
    }

    #[cfg(test)]
    pub fn slots(&self) -> usize {
        self.starts.capacity() + self.slots.capacity() + self.spare.capacity()
    }
}

/// An insertion sort, which gives way to the library's sort if the entries turn out to be far from their places.
fn finish(entries: &mut [Entry]) {
    let mut moves_left = FEW * entries.len();
    for end in 1..entries.len() {
        if entries[end].key < entries[end - 1].key {
            let (entry, mut index) = (entries[end], end);
            while index > 0 && entry.key < entries[index - 1].key {
                entries[index] = entries[index - 1];
                index -= 1;
            }
            entries[index] = entry;
            let Some(left) = moves_left.checked_sub(end - index) else { return entries.sort_by_key(|entry| entry.key) };
            moves_left = left;
        }
    }
}

/// Removes each cancellation from sorted entries, with the event in front of it. Returns how many there were.
pub fn apply_cancellations(sorted: &mut Vec<Entry>) -> usize {
    let mut kept = 0;
    for index in 0..sorted.len() {
        let entry = sorted[index];
        sorted[kept] = entry;
        kept = kept + 1 - 2 * usize::from(entry.cancels);
    }
    let cancellations = (sorted.len() - kept) / 2;
    sorted.truncate(kept);
    cancellations
}
