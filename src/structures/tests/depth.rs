//! Equal and sorted times on a small stack, where recursion as deep as the set is large would overflow.

use crate::structures::{EventSetKind, Item, Key, RankedSetsKind};

const SMALL_STACK: usize = 64 * 1024;
const MANY: Item = 1_000_000;

/// For a structure that by its nature takes quadratic time, or like `two-level` nearly that.
const FEWER: Item = 20_000;

fn on_a_small_stack(name: &str, test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().name(name.into()).stack_size(SMALL_STACK).spawn(test).unwrap().join().unwrap();
}

/// Fills each backend with times that are `slope` apart, cancels the middle one, and drains it.
fn check_events(kinds: &[EventSetKind], slope: f64, quadratic: &[EventSetKind]) {
    for &kind in kinds {
        let count = if quadratic.contains(&kind) { FEWER } else { MANY };
        on_a_small_stack(kind.name(), move || {
            let key = |item: Item| Key { time: 1.0 + slope * f64::from(item), order: item.into() };
            let mut set = kind.create();
            let positions: Vec<_> = (0..count).map(|item| set.insert(key(item), item)).collect();
            let middle = count / 2;
            set.cancel(positions[middle as usize], key(middle));
            assert_eq!(set.in_order().len(), count as usize - 1);
            let items = (0..count).map(|index| if slope < 0.0 { count - 1 - index } else { index });
            assert!(
                std::iter::from_fn(|| set.pop_first())
                    .eq(items.filter(|&item| item != middle).map(|item| (key(item), item)))
            );
        });
    }
}

#[test]
fn a_million_equal_times() {
    check_events(EventSetKind::ALL, 0.0, &[EventSetKind::BinaryTree]);
}

/// To the structures that only compare keys, rising times are the same as equal ones.
#[test]
fn a_million_rising_times() {
    use EventSetKind::*;
    check_events(&[TwoLevel, Calendar, CalendarQheap, Auto], 1.0, &[]);
}

#[test]
fn a_million_falling_times() {
    use EventSetKind::*;
    check_events(EventSetKind::ALL, -1.0, &[LinkedList, BinaryTree, PTree, TwoLevel]);
}

#[test]
fn a_million_equal_or_falling_ranks() {
    for &kind in RankedSetsKind::ALL {
        for step in [0, 1] {
            let count = if kind == RankedSetsKind::LinkedList && step > 0 { FEWER } else { MANY };
            on_a_small_stack(kind.name(), move || {
                let mut store = kind.create();
                let sequence = store.open();
                for item in 0..count {
                    store.insert_ranked(sequence, u64::from(count - step * item), item, None);
                }
                for index in 0..count {
                    let first = store.first(sequence).unwrap();
                    assert_eq!(store.item(first), if step > 0 { count - 1 - index } else { index });
                    store.remove(sequence, first);
                }
                assert_eq!(store.last(sequence), None);
            });
        }
    }
}
