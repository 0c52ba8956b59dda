//! The deadlock warning for processes that wait for a `Resource` of the standard library.

use std::collections::BTreeMap;

use super::Machine;
use crate::program::Word;
use crate::runtime::Fallible;
use crate::runtime::memory::address_of;
use crate::source::Span;

impl Machine<'_> {
    /// With nothing pending, gives one warning for each statement at which processes wait.
    #[cold]
    pub(super) fn warn_of_stranded(&mut self) -> Fallible<()> {
        let Some(next) = self.code.program.stranded else { return Ok(()) };
        let mut waiting: BTreeMap<Span, Vec<Word>> = BTreeMap::new();
        let mut process = self.call(next, &[0])?;
        while process != 0 {
            if let Some(span) = self.halted_at(address_of(process)) {
                waiting.entry(span).or_default().push(process);
            }
            process = self.call(next, &[process])?;
        }
        for (span, processes) in waiting {
            self.world.warn_once(span, |world| world.deadlock_in_library(span, &processes));
        }
        Ok(())
    }
}
