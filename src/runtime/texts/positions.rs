//! Where the characters of a long text start, so that a scan of it by position takes linear time.

/// One character in this many has its place recorded.
pub const STRIDE: usize = 128;

pub struct Positions {
    pub characters: usize,
    /// Empty if each character is one byte.
    offsets: Vec<u32>,
}

impl Positions {
    pub fn of(text: &str) -> Positions {
        if text.is_ascii() {
            return Positions { characters: text.len(), offsets: Vec::new() };
        }
        let offsets = text.char_indices().step_by(STRIDE).map(|(offset, _)| offset as u32).collect();
        Positions { characters: text.chars().count(), offsets }
    }

    /// The characters and the bytes that can be passed at once, on the way to passing `wanted` characters.
    pub fn leap(&self, wanted: usize) -> (usize, usize) {
        let Some(last) = self.offsets.len().checked_sub(1) else {
            return (wanted.min(self.characters), wanted.min(self.characters));
        };
        let strides = last.min(wanted / STRIDE);
        (strides * STRIDE, self.offsets[strides] as usize)
    }
}
