//! The statistics that need no declaration, and the network of places that a run has shown.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Course, Measures};
use crate::program::ClassId;
use crate::runtime::World;
use crate::runtime::visits::{self, ClassTotals, Kind, Place, Visits};
use crate::structures::sorting::Arrange;

/// Rarer ways lead to [`Stop::Elsewhere`].
const MOST_FLOWS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    TimeInSystem,
    Utilisation,
    Level,
    Wait,
    Wait90,
    Queue,
    Served,
    GaveUp,
    Displaced,
    StillWaiting,
    Started,
    Finished,
}

impl Standard {
    /// In the order of the responses.
    pub const ALL: [(Standard, &str); 12] = [
        (Standard::TimeInSystem, "time.in.system"),
        (Standard::Utilisation, "utilisation"),
        (Standard::Level, "level"),
        (Standard::Wait, "wait"),
        (Standard::Wait90, "wait.90"),
        (Standard::Queue, "queue"),
        (Standard::Served, "served"),
        (Standard::GaveUp, "gave.up"),
        (Standard::Displaced, "displaced"),
        (Standard::StillWaiting, "still.waiting"),
        (Standard::Started, "started"),
        (Standard::Finished, "finished"),
    ];

    pub fn is_time(self) -> bool {
        matches!(self, Standard::Wait | Standard::Wait90 | Standard::TimeInSystem)
    }

    /// The name of the response for a place, a queue or a class.
    pub fn of(self, subject: &str) -> String {
        format!("{}({subject})", Standard::ALL[self as usize].1)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Network {
    pub places: Vec<Station>,
    /// The names of the classes of processes.
    pub classes: Vec<String>,
    /// How many processes went straight from one stop to another.
    pub flows: Vec<(Stop, Stop, u64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Station {
    pub name: String,
    pub kind: Kind,
    /// Of a store or a tank that has a limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
}

/// The start or the end of a class of processes, or a place.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stop {
    Start(String),
    Place(String),
    End(String),
    Elsewhere,
}

/// What stands before the name of a store or a tank in those of its two queues.
pub const VESSEL_SIDES: [&str; 2] = ["put into ", "get from "];

/// What the responses call the queues of a place.
pub fn queue_names(place: &str, kind: Kind) -> Vec<String> {
    if kind.is_vessel() {
        VESSEL_SIDES.iter().map(|side| format!("{side}{place}")).collect()
    } else {
        vec![place.to_owned()]
    }
}

/// The model's classes of processes.
fn classes<'a>(world: &'a World, visits: &'a Visits) -> Vec<(&'a str, &'a ClassTotals)> {
    let is_process = |&(id, _): &(ClassId, _)| world.shapes[id.index()].is_process && !world.is_library_notice(id);
    (0..)
        .map(ClassId)
        .zip(&visits.classes)
        .filter(is_process)
        .map(|(id, totals)| (&*world.class(id).name, totals))
        .collect()
}

pub(super) fn add(world: &World, visits: &Visits, draws: bool, measures: &mut Measures) {
    let classes = classes(world, visits);
    for (standard, _) in Standard::ALL {
        let mut add = |subject: &str, value: Option<f64>| {
            measures
                .standard
                .push((standard.of(subject), value.filter(|value| value.is_finite() && visits.has_counted)));
        };
        for &(name, totals) in &classes {
            match standard {
                Standard::TimeInSystem => add(name, Some(totals.total_time / totals.finished as f64)),
                Standard::Started => add(name, Some(totals.started as f64)),
                Standard::Finished => add(name, Some(totals.finished as f64)),
                _ => break,
            }
        }
        visits.places.iter().for_each(|place| add_place(standard, place, visits.duration(), &mut add));
    }
    if draws {
        measures.network = Some(network(world, visits));
        measures.courses.extend(visits.places.iter().filter_map(|place| {
            let standard = if place.kind.is_vessel() { Standard::Level } else { Standard::Queue };
            Course::new(standard.of(&place.name), &place.series.as_ref()?.points(world.now()))
        }));
    }
}

fn add_place(standard: Standard, place: &Place, duration: f64, add: &mut dyn FnMut(&str, Option<f64>)) {
    match (standard, place.kind) {
        (Standard::Utilisation, Kind::Resource) => return add(&place.name, Some(place.in_use.area / place.level.area)),
        (Standard::Displaced, Kind::Resource) => return add(&place.name, Some(place.displaced as f64)),
        (Standard::Level, Kind::Store | Kind::Tank) => return add(&place.name, Some(place.level.area / duration)),
        _ => {}
    }
    for (name, queue) in queue_names(&place.name, place.kind).iter().zip(&place.queues) {
        let value = match standard {
            Standard::Wait => queue.mean_wait(),
            Standard::Wait90 => queue.ninetieth_percentile(),
            Standard::Queue => Some(queue.length.area / duration),
            Standard::Served => Some(queue.served as f64),
            Standard::GaveUp => Some(queue.gave_up as f64),
            Standard::StillWaiting => Some(queue.length.value),
            _ => return,
        };
        add(name, value);
    }
}

pub fn network(world: &World, visits: &Visits) -> Network {
    let stop = |stop: visits::Stop| match stop {
        visits::Stop::Start(class) => Stop::Start(world.class(class).name.to_string()),
        visits::Stop::Place(place) => Stop::Place(visits.places[place].name.clone()),
        visits::Stop::End(class) => Stop::End(world.class(class).name.to_string()),
    };
    let mut flows: Vec<_> = visits.flows.iter().map(|(&way, &count)| (std::cmp::Reverse(count), way)).collect();
    flows.arrange();
    let mut rest = BTreeMap::<_, u64>::new();
    flows.drain(flows.len().min(MOST_FLOWS)..).for_each(|(count, (from, _))| *rest.entry(from).or_default() += count.0);
    let rest = rest.into_iter().map(|(from, count)| (stop(from), Stop::Elsewhere, count));
    let station = |place: &Place| Station { name: place.name.clone(), kind: place.kind, capacity: place.capacity };
    Network {
        places: visits.places.iter().map(station).collect(),
        classes: classes(world, visits).into_iter().map(|(name, _)| name.to_owned()).collect(),
        flows: flows.into_iter().map(|(count, (from, to))| (stop(from), stop(to), count.0)).chain(rest).collect(),
    }
}
