//! The pending notices of one class, in order. A class has a list only if it breaks ties or the model walks its `ev.s`.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{NOT_NOW, SEQUENCE};
use crate::program::{ClassId, Elements, RankKey, Word};
use crate::runtime::library::text;
use crate::runtime::memory::Address;
use crate::runtime::sets::{End, rank};
use crate::runtime::{Fallible, World, fail};

#[derive(Default)]
pub struct Lists {
    by_class: FxHashMap<ClassId, BTreeSet<Entry>>,
    /// As they were when each notice was scheduled: a later assignment does not move it.
    ties: FxHashMap<Address, Rc<[Tie]>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// Rises with the time.
    time: i64,
    not_now: bool,
    ties: Option<Rc<[Tie]>>,
    sequence: u64,
    notice: Address,
}

pub enum Tie {
    Rank(u64),
    Text { text: Box<str>, high: bool },
}

impl Ord for Tie {
    fn cmp(&self, other: &Tie) -> Ordering {
        match (self, other) {
            (Tie::Rank(left), Tie::Rank(right)) => left.cmp(right),
            (Tie::Text { text: left, high: false }, Tie::Text { text: right, .. }) => text::compare(left, right),
            (Tie::Text { text: left, high: true }, Tie::Text { text: right, .. }) => text::compare(right, left),
            (Tie::Rank(_), Tie::Text { .. }) => Ordering::Less,
            (Tie::Text { .. }, Tie::Rank(_)) => Ordering::Greater,
        }
    }
}

impl PartialOrd for Tie {
    fn partial_cmp(&self, other: &Tie) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Tie {
    fn eq(&self, other: &Tie) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Tie {}

impl Lists {
    pub fn has(&self, class: ClassId) -> bool {
        self.by_class.contains_key(&class)
    }

    pub fn first(&self, class: ClassId) -> Option<Address> {
        Some(self.by_class.get(&class)?.first()?.notice)
    }

    pub fn ties(&self, notice: Address) -> Option<Rc<[Tie]>> {
        self.ties.get(&notice).cloned()
    }
}

impl World<'_> {
    fn entry(&self, notice: Address) -> Entry {
        let key = self.key(notice);
        let bits = key.time.to_bits() as i64;
        Entry {
            time: if bits < 0 { bits ^ i64::MAX } else { bits },
            not_now: key.order & NOT_NOW != 0,
            ties: self.agenda.lists.ties(notice),
            sequence: key.order & SEQUENCE,
            notice,
        }
    }

    #[inline(never)]
    pub(super) fn list(&mut self, notice: Address, class: ClassId, values: &[Word]) {
        if !values.is_empty() {
            let tie = |(key, &value): (&RankKey, &Word)| match key.values {
                Elements::Texts => Tie::Text { text: self.texts.get(value).into(), high: key.high },
                _ => Tie::Rank(rank(key, value)),
            };
            let ties = self.class(class).notice.iter().flat_map(|notice| &notice.ties).zip(values).map(tie).collect();
            self.agenda.lists.ties.insert(notice, ties);
        }
        let entry = self.entry(notice);
        self.agenda.lists.by_class.entry(class).or_default().insert(entry);
    }

    pub(super) fn unlist(&mut self, notice: Address, class: ClassId) {
        let entry = self.entry(notice);
        self.agenda.lists.by_class.entry(class).or_default().remove(&entry);
        self.agenda.lists.ties.remove(&notice);
    }

    /// Keeps lists from now on for the classes that are `wanted`.
    pub(super) fn start_lists(&mut self, wanted: impl Fn(&World, ClassId) -> bool) {
        for &class in &self.program.priority_order {
            if wanted(self, class) {
                self.shapes[class.index()].is_listed = true;
                self.agenda.lists.by_class.entry(class).or_default();
            }
        }
        for (_, item) in self.agenda.in_order() {
            let class = self.memory.class_at(item as Address);
            if wanted(self, class) {
                self.list(item as Address, class, &[]);
            }
        }
    }

    fn listed(&mut self, class: ClassId) -> &BTreeSet<Entry> {
        if !self.shapes[class.index()].is_listed {
            self.start_lists(|_, other| other == class);
        }
        self.agenda.lists.by_class.entry(class).or_default()
    }

    /// The class that a subscript of `ev.s` stands for.
    pub fn class_with_index(&self, index: Word) -> Fallible<ClassId> {
        let classes = &self.program.priority_order;
        match classes.get(index.wrapping_sub(1) as usize) {
            Some(&class) => Ok(class),
            None => fail!(
                "the subscript {} is outside the bounds of `ev.s`, which are 1 to {}",
                index as i64,
                classes.len()
            ),
        }
    }

    /// `n.ev.s`
    pub fn pending_count(&mut self, class: ClassId) -> Word {
        self.listed(class).len() as Word
    }

    /// `f.ev.s` and `l.ev.s`
    pub fn pending_end(&mut self, class: ClassId, end: End) -> Word {
        let list = self.listed(class);
        let notice = if end == End::First { list.first() } else { list.last() }.map(|entry| entry.notice);
        notice.map_or(0, |notice| self.memory.handle_at(notice))
    }

    /// `p.ev.s` and `s.ev.s` of a pending notice.
    pub fn pending_neighbour(&mut self, notice: Address, class: ClassId, towards: End) -> Word {
        let entry = self.entry(notice);
        let list = self.listed(class);
        let neighbour = match towards {
            End::First => list.range(..entry).next_back(),
            End::Last => list.range((Excluded(entry), Unbounded)).next(),
        };
        neighbour.map(|entry| entry.notice).map_or(0, |notice| self.memory.handle_at(notice))
    }
}
