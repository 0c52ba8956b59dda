//! Random streams and the distributions drawn from them.

mod distribution;

pub use distribution::Distribution;

/// Where the numbers come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Generator {
    /// SIMSCRIPT's own generator, seeds and algorithms.
    #[default]
    Classic,
    /// Any number of independent streams, which differ with the seed and the replication.
    Modern,
}
