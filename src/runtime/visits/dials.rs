//! The sets and accumulated variables that an animation shows. They are read after each notice.

use super::film::{Film, Track};
use crate::program::{Class, GlobalId, Mode, Type, Watch, WatchedPlace, Word, predefined};
use crate::runtime::World;
use crate::runtime::finding::{Element, subscripted, within};
use crate::runtime::memory::{Address, address_of};

const MOST_DIALS: usize = 24;
/// Of one array, or of one attribute over all objects.
const MOST_ALIKE: usize = 8;

pub struct Dial {
    pub name: String,
    pub is_set: bool,
    /// It is a continuous variable, whose course is no stair.
    pub is_smooth: bool,
    pub track: Track,
    address: Address,
    mode: Mode,
    /// The record or the row that has it; 0 for a global.
    holder: Word,
}

impl Dial {
    /// `None` once its holder has gone.
    fn read(&self, world: &World) -> Option<f64> {
        let memory = &world.memory;
        let is_live =
            self.holder == 0 || memory.class_of(self.holder).is_some() || memory.any_row(self.holder).is_some();
        is_live.then(|| world.number_at(self.address, self.mode))
    }
}

impl Film {
    pub(super) fn read_dials(&mut self, world: &World, is_integrating: bool) {
        if !self.is_rolling() {
            return;
        }
        self.readings += u64::from(!is_integrating);
        // A model may make its arrays and objects at any time, so they are looked for again, ever more seldom.
        if !is_integrating && self.dials.len() < MOST_DIALS && self.readings.is_power_of_two() {
            self.find_globals(world);
            self.find_attributes(world);
        }
        for dial in &mut self.dials {
            let value = dial.read(world).unwrap_or(0.0);
            let has_changed = dial.track.values.last() != Some(&value);
            dial.is_smooth |= is_integrating && has_changed;
            if has_changed || dial.is_smooth {
                self.changes += dial.track.note(self.from, world.now(), value);
            }
        }
    }

    fn find_globals(&mut self, world: &World) {
        let program = world.program;
        // These are shown with the resource.
        let is_of_resource = |global: GlobalId| {
            program.resources.iter().any(|pools| [pools.free, pools.queue.1, pools.holders.1].contains(&global))
        };
        let is_accumulated = |global: GlobalId| {
            accumulated(&program.watches)
                .any(|watch| matches!(watch.source.0, WatchedPlace::Global(other) if other == global))
        };
        for global in &program.globals {
            if (is_set(global.holds) || is_accumulated(global.place)) && !is_of_resource(global.place) {
                let name = |subscripts: &[i64]| world.element_name(global, subscripts);
                self.add_dials(world, 0, global.place.index(), global.holds, &name);
            }
        }
    }

    fn find_attributes(&mut self, world: &World) {
        let program = world.program;
        let shown = |id, class: &'_ Class| -> Vec<usize> {
            let fields = accumulated(&program.watches).filter_map(|watch| match watch.source.0 {
                WatchedPlace::Field(field) => program.fields[field.index()].offsets.get(id),
                WatchedPlace::Global(_) => None,
            });
            let offsets: Vec<u32> = fields.collect();
            let is_shown = |&at: &usize| {
                is_set(class.attributes[at].holds) && !class.is_standard
                    || offsets.contains(&class.attributes[at].place)
            };
            (0..class.attributes.len()).filter(is_shown).collect()
        };
        let mut counts = vec![0; program.classes.len()];
        for (object, owner) in world.find_objects(&|id| !shown(id, world.class(id)).is_empty(), MOST_DIALS * MOST_ALIKE)
        {
            let id = world.memory.class_at(address_of(object));
            counts[id.index()] += 1;
            for at in shown(id, world.class(id)).into_iter().filter(|_| counts[id.index()] <= MOST_ALIKE) {
                let attribute = &world.class(id).attributes[at];
                let name = |subscripts: &[i64]| subscripted(&attribute.name, &within(&owner, subscripts));
                self.add_dials(world, object, address_of(object) + attribute.place as usize, attribute.holds, &name);
            }
        }
    }

    fn add_dials(
        &mut self,
        world: &World,
        record: Word,
        variable: Address,
        holds: Type,
        name: &dyn Fn(&[i64]) -> String,
    ) {
        let mut count = 0;
        world.each_element(variable, holds.dimensions, &mut |Element { subscripts, address, row }| {
            let holder = if row == 0 { record } else { row };
            let is_known = self.dials.iter().any(|dial| (dial.address, dial.holder) == (address, holder));
            if self.dials.len() < MOST_DIALS && !is_known {
                let (name, is_set, track, mode) = (name(subscripts), is_set(holds), Track::default(), holds.mode);
                self.dials.push(Dial { name, is_set, is_smooth: false, track, address, mode, holder });
            }
            count += 1;
            count < MOST_ALIKE
        });
    }
}

/// The model's own, and not the library's.
fn accumulated(watches: &[Watch]) -> impl Iterator<Item = &Watch> {
    watches.iter().filter(|watch| watch.accumulates && !watch.is_standard())
}

fn is_set(holds: Type) -> bool {
    matches!(holds.mode, Mode::Set(set) if ![predefined::EVENT_SET, predefined::CLAIMS, predefined::TABLE].contains(&set))
}
