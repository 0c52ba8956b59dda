//! The charts of each response's intervals against each parameter.

use rustc_hash::FxHashMap;

use super::axis::Axis;
use super::chart::{self, Point};
use super::page::Page;
use crate::experiment::interval::{Estimator, Interval};
use crate::experiment::scenarios::{number, unquoted};
use crate::experiment::summary::Summary;
use crate::experiment::{Plan, Scenarios};

const MOST_RESPONSES: usize = 48;
const MOST_PARAMETERS: usize = 8;
const MOST_SCENARIOS: usize = 1000;
/// Over all the charts against one parameter.
const MOST_POINTS: usize = 6000;

pub fn draw(page: &mut Page, plan: &Plan, summary: &Summary) {
    let (scenarios, columns) = (&plan.scenarios, &summary.table.columns);
    if columns.is_empty() {
        return;
    }
    page.section("Intervals");
    page.note(&format!(
        "Each point is a mean over the replications, and its bar is a {}% confidence interval.",
        plan.confidence
    ));
    let drawn = &scenarios.values[..scenarios.count().min(MOST_SCENARIOS)];
    let responses = &columns[..columns.len().min(MOST_RESPONSES).min(MOST_POINTS / drawn.len())];
    let varies = |&parameter: &usize| drawn.iter().any(|row| row[parameter] != drawn[0][parameter]);
    let varied: Vec<usize> = (0..scenarios.parameters.len()).filter(varies).collect();
    if varied.is_empty() {
        against_replications(page, plan, summary, responses);
    }
    for &parameter in varied.iter().take(MOST_PARAMETERS) {
        let Some(layout) = Layout::new(scenarios, drawn, parameter, &varied) else { continue };
        page.subsection(&format!("Against {}", scenarios.parameters[parameter]));
        page.legend(&layout.names);
        page.grid("charts", |page| {
            for (column, name) in responses.iter().enumerate() {
                let point = |&(x, scenario): &(f64, usize)| point(x, summary.estimate(scenario, column)?.interval);
                let groups: Vec<Vec<Point>> =
                    layout.groups.iter().map(|group| group.iter().filter_map(point).collect()).collect();
                let chart = chart::intervals(&layout.axis, &groups, layout.joins);
                page.figure(name, |page| page.chart(chart, &scenarios.parameters[parameter]));
            }
        });
    }
    page.note_if_cut(responses.len(), columns.len(), "responses");
    page.note_if_cut(MOST_PARAMETERS, varied.len(), "parameters");
    page.note_if_cut(MOST_SCENARIOS, scenarios.count(), "scenarios");
}

fn point(x: f64, interval: Interval) -> Option<Point> {
    Some(Point { x, mean: interval.mean?, half_width: interval.half_width.unwrap_or(0.0) })
}

/// With nothing varied, what is left to show is how the interval narrows.
fn against_replications(page: &mut Page, plan: &Plan, summary: &Summary, responses: &[&str]) {
    const STAGES: u64 = 10;
    let (table, estimator) = (&summary.table, Estimator::new(plan.confidence));
    let mut counts: Vec<u64> = (1..=STAGES).map(|stage| (summary.replications * stage).div_ceil(STAGES)).collect();
    // The intervals of the first two or three are so wide that they would flatten the rest.
    counts.retain(|&count| count >= summary.replications.min(4));
    counts.dedup();
    let marks: Vec<f64> = counts.iter().map(|&count| count as f64).collect();
    let Some(axis) = Axis::spanning(marks.iter().copied(), 0.06) else { return };
    let axis = axis.marked_at(&marks);
    page.grid("charts", |page| {
        for (column, name) in responses.iter().enumerate() {
            let stage = |&count: &u64| {
                let rows = table.rows(1).take_while(|(run, _)| run.replication <= count);
                let values: Vec<f64> = rows.filter_map(|(_, row)| table.value(row, column)).collect();
                point(count as f64, estimator.interval(&values))
            };
            let chart = chart::intervals(&axis, &[counts.iter().filter_map(stage).collect()], true);
            page.figure(name, |page| page.chart(chart, "replications so far"));
        }
    });
}

/// Where each scenario goes in the charts against one parameter.
struct Layout {
    axis: Axis,
    /// The scenarios that agree in every other parameter, each with its place, from left to right.
    groups: Vec<Vec<(f64, usize)>>,
    names: Vec<String>,
    joins: bool,
}

impl Layout {
    fn new(scenarios: &Scenarios, rows: &[Vec<String>], parameter: usize, varied: &[usize]) -> Option<Layout> {
        let values = || rows.iter().map(|row| row[parameter].as_str());
        let numbers: Option<Vec<f64>> = values().map(number).collect();
        let mut joins = numbers.is_some();
        let (axis, places) = match numbers {
            Some(numbers) => {
                let mut marks = numbers.clone();
                marks.sort_by(f64::total_cmp);
                marks.dedup();
                let margin = if marks.len() == 2 { 0.25 } else { 0.08 };
                (Axis::spanning(marks.iter().copied(), margin)?.marked_at(&marks), numbers)
            }
            None => {
                let (names, places) = numbered(values().map(unquoted));
                (Axis::of_names(&names), places.into_iter().map(|place| place as f64).collect())
            }
        };

        let is_other =
            |&&other: &&usize| other != parameter && ![parameter, other].map(Some).contains(&scenarios.label);
        let others = |row: &Vec<String>| {
            let settings =
                varied.iter().filter(is_other).map(|&at| format!("{} = {}", scenarios.parameters[at], row[at]));
            settings.collect::<Vec<_>>().join(", ")
        };
        let (mut names, mut memberships) = numbered(rows.iter().map(others));
        if names.len() > chart::COLOURS.len() {
            (names, memberships, joins) = (vec![String::new()], vec![0; rows.len()], false);
        }
        let mut groups = vec![Vec::new(); names.len()];
        for ((scenario, place), group) in (1..).zip(places).zip(memberships) {
            groups[group].push((place, scenario));
        }
        groups.iter_mut().for_each(|group| group.sort_by(|a, b| a.0.total_cmp(&b.0)));
        Some(Layout { axis, groups, names, joins })
    }
}

/// The distinct texts in the order in which they come, and the position of each text among those.
fn numbered(texts: impl Iterator<Item = String>) -> (Vec<String>, Vec<usize>) {
    let (mut distinct, mut positions) = (Vec::new(), FxHashMap::default());
    let position = |text: String| {
        *positions.entry(text).or_insert_with_key(|text| {
            distinct.push(text.clone());
            distinct.len() - 1
        })
    };
    let positions = texts.map(position).collect();
    (distinct, positions)
}
