//! The totals of one variable, by qualifier.

use std::iter::once;
use std::ops::{Index, IndexMut};

use crate::runtime::statistics::Totals;

/// Nearly every variable has just one group, which therefore takes no allocation and no pointer to follow.
pub struct Groups {
    first: Totals,
    rest: Vec<Totals>,
}

impl Default for Groups {
    fn default() -> Groups {
        Groups { first: Totals::tally(), rest: Vec::new() }
    }
}

impl Groups {
    pub fn len(&self) -> usize {
        1 + self.rest.len()
    }

    /// The first stays in any case.
    pub fn resize(&mut self, count: u32, totals: Totals) {
        self.rest.resize(count.saturating_sub(1) as usize, totals);
    }

    pub fn fill(&mut self, totals: Totals) {
        self.iter_mut().for_each(|group| *group = totals);
    }

    pub fn iter(&self) -> impl Iterator<Item = &Totals> {
        once(&self.first).chain(&self.rest)
    }

    #[inline(always)]
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Totals> {
        once(&mut self.first).chain(&mut self.rest)
    }
}

impl Index<usize> for Groups {
    type Output = Totals;

    #[inline(always)]
    fn index(&self, group: usize) -> &Totals {
        group.checked_sub(1).map_or(&self.first, |later| &self.rest[later])
    }
}

impl IndexMut<usize> for Groups {
    #[inline(always)]
    fn index_mut(&mut self, group: usize) -> &mut Totals {
        group.checked_sub(1).map_or(&mut self.first, |later| &mut self.rest[later])
    }
}
