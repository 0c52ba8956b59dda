//! The primitive operations of input and output.

#[derive(Clone, Debug)]
pub enum Io {
    /// (): ends the current output line.
    EndLine,
}
