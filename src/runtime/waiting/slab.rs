//! Values that are known by number, with freed numbers used again.

use std::ops::{Index, IndexMut};

pub type Id = u32;
pub const NONE: Id = 0;

/// A freed value stays where it is until its number is given out again.
pub struct Slab<T> {
    slots: Vec<Slot<T>>,
    last_freed: Id,
}

struct Slot<T> {
    value: T,
    /// While its number is free, the one that was freed before it.
    link: Id,
}

impl<T> Default for Slab<T> {
    fn default() -> Slab<T> {
        Slab { slots: Vec::new(), last_freed: NONE }
    }
}

impl<T> Slab<T> {
    pub fn add(&mut self, value: T) -> Id {
        if self.has_vacancy() {
            return self.fill_vacancy(value);
        }
        self.slots.push(Slot { value, link: NONE });
        self.slots.len() as Id
    }

    #[inline(always)]
    pub fn has_vacancy(&self) -> bool {
        self.vacancy() != NONE
    }

    /// The number that the next value will have, if that is one that has been freed; or `NONE`.
    #[inline(always)]
    pub fn vacancy(&self) -> Id {
        self.last_freed
    }

    /// [`Slab::add`], where there is a vacancy.
    #[inline(always)]
    pub fn fill_vacancy(&mut self, value: T) -> Id {
        let (id, slot) = (self.last_freed, &mut self.slots[position(self.last_freed)]);
        (self.last_freed, slot.value) = (slot.link, value);
        id
    }

    #[inline(always)]
    pub fn free(&mut self, id: Id) {
        self.slots[position(id)].link = std::mem::replace(&mut self.last_freed, id);
    }

    /// Those that are in use, in rising order.
    pub fn ids(&self) -> impl Iterator<Item = Id> {
        let mut is_free = vec![false; self.slots.len()];
        chain(self.last_freed, |id| self.slots[position(id)].link).for_each(|id| is_free[position(id)] = true);
        (1..=self.slots.len() as Id).filter(move |&id| !is_free[position(id)])
    }
}

#[inline(always)]
fn position(id: Id) -> usize {
    (id as usize).wrapping_sub(1)
}

impl<T> Index<Id> for Slab<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: Id) -> &T {
        &self.slots[position(id)].value
    }
}

impl<T> IndexMut<Id> for Slab<T> {
    #[inline(always)]
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.slots[position(id)].value
    }
}

/// `first` and those that follow it, up to `NONE`.
#[inline(always)]
pub fn chain(first: Id, next: impl Fn(Id) -> Id) -> impl Iterator<Item = Id> {
    let present = |id: Id| Some(id).filter(|&id| id != NONE);
    std::iter::successors(present(first), move |&id| present(next(id)))
}
