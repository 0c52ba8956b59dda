//! The backends by name, each with its source and its costs.

use super::{EventSet, RankedSets, braided_avl, linked_list};
use crate::spelling::nearest;

/// What `simscript backends` says of a backend.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    pub source: &'static str,
    /// The usual costs of inserting, of removing the first, and of removing any other.
    pub costs: [&'static str; 3],
    pub remark: &'static str,
}

/// Declares a choice of backends. The first is the default.
macro_rules! backends {
    ($(#[$doc:meta])* $kind:ident: $store:ident, $noun:literal;
     $($variant:ident $name:literal $type:ty, $source:literal, $costs:expr, $remark:literal;)+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $kind {
            $($variant),+
        }

        impl Default for $kind {
            fn default() -> Self {
                Self::ALL[0]
            }
        }

        impl $kind {
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }

            /// The backend of this name, in any letter case. The error lists the names and the nearest match.
            pub fn from_name(name: &str) -> Result<Self, String> {
                find(name, &[$($name),+], $noun).map(|index| Self::ALL[index])
            }

            pub fn description(self) -> Description {
                match self {
                    $(Self::$variant => Description { source: $source, costs: $costs, remark: $remark }),+
                }
            }

            pub fn create(self) -> Box<dyn $store> {
                match self {
                    $(Self::$variant => Box::<$type>::default()),+
                }
            }
        }
    };
}

const LOGARITHMIC: [&str; 3] = ["log n"; 3];

backends! {
    /// A structure for the pending events.
    EventSetKind: EventSet, "event set";
    BraidedAvl "braided-avl" braided_avl::BraidedAvl, "Rice", LOGARITHMIC, "the default; no bad case";
    LinkedList "linked-list" linked_list::LinkedList, "Rice", ["n", "1", "1"], "as in SIMSCRIPT II.5";
}

backends! {
    /// A structure for the ranked sets.
    RankedSetsKind: RankedSets, "ranked-set structure";
    BraidedAvl "braided-avl" braided_avl::BraidedAvls, "Rice", LOGARITHMIC, "the default; no bad case";
    LinkedList "linked-list" linked_list::LinkedLists, "Rice", ["n", "1", "1"], "as in SIMSCRIPT II.5";
}

fn find(written: &str, names: &[&str], noun: &str) -> Result<usize, String> {
    names.iter().position(|name| name.eq_ignore_ascii_case(written)).ok_or_else(|| {
        let guess = nearest(written, names.iter().copied()).map(|name| format!(" (did you mean `{name}`?)"));
        format!("there is no {noun} named `{written}`{}; the names are {}", guess.unwrap_or_default(), names.join(", "))
    })
}
