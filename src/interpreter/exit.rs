//! The ways in which a node can end other than by going on to the next.

use std::num::NonZeroU64;

use crate::program::{LabelId, LoopId};

/// A plain word, so that an [`Outcome`] travels in registers and needs no dropping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exit(NonZeroU64);

pub type Outcome<T> = Result<T, Exit>;

const LEAVE: u64 = 4;
const CYCLE: u64 = 5;
const GO_TO: u64 = 6;

impl Exit {
    /// The machine holds the fault.
    pub const FAULT: Exit = Exit::new(1, 0);
    /// The machine holds the value.
    pub const RETURN: Exit = Exit::new(2, 0);
    /// The process's notice holds where it goes on.
    pub const HALT: Exit = Exit::new(3, 0);

    const fn new(kind: u64, target: u32) -> Exit {
        Exit(NonZeroU64::new(kind | (target as u64) << 8).expect("no kind is 0"))
    }

    pub fn leave(id: LoopId) -> Exit {
        Exit::new(LEAVE, id.0)
    }

    pub fn cycle(id: LoopId) -> Exit {
        Exit::new(CYCLE, id.0)
    }

    pub fn go_to(label: LabelId) -> Exit {
        Exit::new(GO_TO, label.0)
    }

    #[inline(always)]
    pub fn label(self) -> Option<LabelId> {
        (self.0.get() & 0xFF == GO_TO).then_some(LabelId((self.0.get() >> 8) as u32))
    }
}
