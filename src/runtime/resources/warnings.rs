//! The warnings about resources: units that are never given back, and requests that can never be met.

use std::collections::BTreeMap;

use super::{HOLDERS_LINKS, Pool, QUEUE_LINKS, units};
use crate::diagnostic::Diagnostic;
use crate::program::{ResourceId, Word};
use crate::runtime::World;
use crate::runtime::library::show;
use crate::runtime::memory::{Address, address_of};
use crate::runtime::notices::State;
use crate::source::Span;

/// How many waiters of one statement, and holders of one pool, a warning names.
const NAMED: usize = 3;

impl World<'_> {
    /// `ending` is "ended" or "was destroyed".
    pub(super) fn warn_of_kept_units(&mut self, process: Address, claim: Address, ending: &str) {
        let kept = self.claim(claim);
        self.warn_once(kept.requested_at, |world| {
            let name = &world.class(world.memory.class_at(process)).name;
            let held = format!("{} of {}", units(kept.quantity), world.pool_name(claim));
            Diagnostic::warning(kept.requested_at, format!("a `{name}` {ending} while holding {held}, requested here"))
                .note(format!("this first happened at time {}; the units stay held", show(world.now())))
                .help("`relinquish` them before the process ends")
        });
    }

    /// With nothing pending, whoever is queued will wait for ever. Gives one warning for each `request` statement.
    pub fn warn_of_deadlock(&mut self) {
        let mut waiting: BTreeMap<Span, Vec<(Pool, Address)>> = BTreeMap::new();
        for (id, resource) in (0..).zip(&self.program.resources) {
            let pools = self.memory.any_row(self.memory[resource.queue.1.index()]).map_or(0, |row| row.length);
            for pool in (1..=pools).filter_map(|index| self.pool(ResourceId(id), index as Word).ok()) {
                for claim in self.walk(pool.queue).map(|links| links - QUEUE_LINKS) {
                    waiting.entry(self.claim(claim).requested_at).or_default().push((pool, claim));
                }
            }
        }
        for (span, waiters) in waiting {
            self.warn_once(span, |world| world.deadlock(span, &waiters));
        }
    }

    fn deadlock(&self, span: Span, waiters: &[(Pool, Address)]) -> Diagnostic {
        let who =
            if waiters.len() == 1 { "1 process is".to_owned() } else { format!("{} processes are", waiters.len()) };
        let message =
            format!("deadlock: nothing is pending at time {}, and {who} still waiting here", show(self.now()));
        let mut warning = Diagnostic::warning(span, message);
        for (pool, claim) in waiters.iter().take(NAMED) {
            let wanted = self.claim(*claim);
            let (free, holders) = (self.memory[pool.free] as i64, self.count(pool.holders) as usize);
            let mut note = format!(
                "{} waits for {} of {}, which has {free} free",
                self.describe(wanted.process),
                units(wanted.quantity),
                self.pool_name(*claim)
            );
            for held in self.walk(pool.holders).take(NAMED).map(|links| self.claim(links - HOLDERS_LINKS)) {
                note += &format!("\n  {} holds {}", self.holder(held.process), held.quantity);
                if held.requested_at != span && warning.labels.iter().all(|(other, _)| *other != held.requested_at) {
                    warning = warning.label(held.requested_at, "the units that are held were requested here");
                }
            }
            if holders > NAMED {
                note += &format!("\n  and {} more hold units", holders - NAMED);
            } else if holders == 0 && free < wanted.quantity {
                note += &format!("\n  nobody holds any, so `u.{}({})` is too small", pool.resource.name, pool.index);
            }
            warning = warning.note(note);
        }
        if waiters.len() > NAMED { warning.note(format!("and {} more wait", waiters.len() - NAMED)) } else { warning }
    }

    fn holder(&self, process: Word) -> String {
        if self.notice(process, "").is_err() {
            return "a process that has ended".to_owned();
        }
        let doing = match (self.state(address_of(process)), self.awaited(address_of(process))) {
            (State::Queued, Some(claim)) => format!("is itself waiting for {}", self.pool_name(claim)),
            (State::Suspended, _) => "is suspended".to_owned(),
            (State::Interrupted, _) => "is interrupted".to_owned(),
            _ => "is not scheduled".to_owned(),
        };
        format!("{} that {doing}", self.describe(process))
    }
}
