//! The shortcuts of a `Store`. In each, `waiter` gives the running process if that may wait.

use crate::program::{Word, predefined};
use crate::runtime::World;
use crate::runtime::memory::{Address, handle_in};
use crate::runtime::waiting::{Claim, Id, Keeping, Line, NONE, Purpose, Standing, Store, Wish};

/// What has come of a put or a get, and is left for the caller to follow up.
pub enum Passage {
    /// The running process has begun this wait.
    Blocked(Id),
    Moved {
        item: Word,
        /// Whoever has the item now, unless the store has no need to note that.
        taker: Option<Word>,
        /// A wait on the other side that has been served, or `NONE`.
        served: Id,
    },
}

impl World<'_> {
    #[inline(always)]
    pub fn put_plainly(&mut self, store: Id, item: Word, waiter: impl FnOnce() -> Option<Address>) -> Option<Passage> {
        let (mut desk, lines, stores) = self.desk();
        let Store { vessel, items } = &mut stores[store];
        let [putters, getters] = vessel.lines;
        let Keeping::Directly(last_wait) = lines[putters].last_wait else { return None };
        let (getter, mut taker, mut served) = (lines[getters].queue.first, None, NONE);
        if getter != NONE {
            let Claim { wait, process, .. } = desk.claims[getter];
            let takes_any = matches!(desk.waits[wait].purpose, Purpose::Get);
            (takes_any && desk.serve(&mut lines[getters], getter, Standing::Dropped, item)).then_some(())?;
            desk.tickets.issue();
            let handle = handle_in(desk.gauges.words[process], process);
            (taker, served) = (Some(handle).filter(|&handle| !vessel.takers.is_sure_of(handle)), wait);
        } else if (items.len() as i64) < desk.gauges.words[vessel.capacity?] as i64 {
            desk.gauges.add_to_count(vessel.level, 1).then_some(())?;
            items.push_back((desk.tickets.issue(), item));
        } else {
            return desk
                .join(waiter()?, &mut lines[putters], Wish::at(putters), Purpose::Put { item }, 0.0)
                .map(Passage::Blocked);
        }
        desk.gauges.record_time(last_wait, 0.0);
        Some(Passage::Moved { item, taker, served })
    }

    #[inline(always)]
    pub fn get_plainly(&mut self, store: Id, waiter: impl FnOnce() -> Option<Address>) -> Option<Passage> {
        let (mut desk, lines, stores) = self.desk();
        let Store { vessel, items } = &mut stores[store];
        let [putters, getters] = vessel.lines;
        let Line { last_wait: Keeping::Directly(last_wait), batchers: 0, .. } = lines[getters] else { return None };
        let (putter, stock) = (lines[putters].queue.first, items.len() as i64);
        let (item, served) = if putter != NONE {
            let Claim { wait, turn, .. } = desk.claims[putter];
            let Purpose::Put { item } = desk.waits[wait].purpose else { return None };
            // On a full shelf the putter's item takes the place of the one that leaves, so the stock stays as it is.
            let is_usual = stock == desk.gauges.words[vessel.capacity?] as i64
                && (stock == 0 || desk.gauges.hold_units(vessel.level, stock));
            (is_usual && desk.serve(&mut lines[putters], putter, Standing::Dropped, 1)).then_some(())?;
            let oldest = items.pop_front().inspect(|_| items.push_back((turn.ticket, item)));
            (oldest.map_or(item, |(_, oldest)| oldest), wait)
        } else if stock > 0 {
            desk.gauges.add_to_count(vessel.level, -1).then_some(())?;
            (items.pop_front()?.1, NONE)
        } else {
            return desk
                .join(waiter()?, &mut lines[getters], Wish::at(getters), Purpose::Get, 0.0)
                .map(Passage::Blocked);
        };
        desk.gauges.record_time(last_wait, 0.0);
        let taker =
            Some(desk.gauges.words[predefined::PROCESS.index()]).filter(|&caller| !vessel.takers.is_sure_of(caller));
        Some(Passage::Moved { item, taker, served })
    }
}
