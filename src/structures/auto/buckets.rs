//! Unsorted buckets made of chunks from one store, so that memory follows the events from bucket to bucket.

use super::Entry;
use crate::structures::stamp::Stamp;

const CHUNK: usize = 32;

/// Entries in order of arrival. Every chunk but the newest is full.
#[derive(Clone, Copy, Default)]
pub struct Bucket {
    newest: u32,
    length: u32,
}

impl Bucket {
    pub fn is_empty(self) -> bool {
        self.length == 0
    }

    /// How many entries the newest chunk holds, if there is one.
    fn newest_length(self) -> usize {
        (self.length as usize - 1) % CHUNK + 1
    }
}

#[derive(Default)]
pub struct Chunks {
    chunks: Vec<[Entry; CHUNK]>,
    /// By chunk: the one before it in its bucket. Apart from the entries, these stay in the cache.
    older: Vec<u32>,
    free: Vec<u32>,
}

impl Chunks {
    #[inline]
    pub fn push(&mut self, bucket: &mut Bucket, entry: Entry) {
        let slot = bucket.length as usize % CHUNK;
        if slot == 0 {
            let chunk = self.free.pop().unwrap_or_else(|| self.grow());
            self.older[chunk as usize] = std::mem::replace(&mut bucket.newest, chunk);
        }
        self.chunks[bucket.newest as usize][slot] = entry;
        bucket.length += 1;
    }

    #[cold]
    fn grow(&mut self) -> u32 {
        self.chunks.push([Entry::default(); CHUNK]);
        self.older.push(0);
        self.older.len() as u32 - 1
    }

    /// Removes the last entry with this key if it is in the newest chunk, and returns whether it was.
    pub fn remove_recent(&mut self, bucket: &mut Bucket, key: Stamp) -> bool {
        let recent = &mut self.chunks[bucket.newest as usize][..bucket.newest_length()];
        let Some(index) = recent.iter().rposition(|entry| entry.key == key) else { return false };
        recent.copy_within(index + 1.., index);
        bucket.length -= 1;
        if recent.len() == 1 {
            self.free.push(bucket.newest);
            bucket.newest = self.older[bucket.newest as usize];
        }
        true
    }

    /// Appends a bucket's entries to `entries`, and gives back its chunks.
    #[inline]
    pub fn drain(&mut self, bucket: Bucket, entries: &mut Vec<Entry>) {
        let mut free = std::mem::take(&mut self.free);
        self.copy(bucket, entries, &mut free);
        self.free = free;
    }

    /// Appends a bucket's entries to `entries`, and its chunks to `visited`.
    #[inline]
    pub fn copy(&self, bucket: Bucket, entries: &mut Vec<Entry>, visited: &mut Vec<u32>) {
        if bucket.is_empty() {
            return;
        }
        let (start, mut chunk) = (visited.len(), bucket.newest);
        for _ in 0..(bucket.length as usize).div_ceil(CHUNK) {
            visited.push(chunk);
            chunk = self.older[chunk as usize];
        }
        entries.reserve(bucket.length as usize);
        for &full in visited[start + 1..].iter().rev() {
            entries.extend_from_slice(&self.chunks[full as usize]);
        }
        entries.extend_from_slice(&self.chunks[bucket.newest as usize][..bucket.newest_length()]);
    }

    /// Checks that every chunk is either free or one of `used`, and returns the number of slots allocated.
    #[cfg(test)]
    pub fn audit(&self, mut used: Vec<u32>) -> usize {
        used.extend(&self.free);
        used.sort_unstable();
        assert!(used.into_iter().eq(0..self.chunks.len() as u32));
        self.chunks.len() * CHUNK
    }
}
