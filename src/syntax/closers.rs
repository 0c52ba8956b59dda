//! Decides which `else` or `otherwise` ends its `if`, so that no `always` follows.
//!
//! That is possible only after a transfer such as `return`, and there it cannot be told from the words nearby. So each
//! block is first read with `otherwise` as closing and `else` as opening a branch, and if its closers then do not
//! balance, [`search`] looks for a reading in which they do.

mod search;

use super::ast::StatementKind;
use super::marker::{Mark, Marker};

/// Settles `closes` in every [`Mark::Else`]. Until then it says only that the word is `otherwise`.
pub fn settle(markers: &mut [Marker]) {
    // The `if`, `else` and `always` of each block that is open, and where each block's own start.
    let mut steps: Vec<Step> = Vec::new();
    let mut starts: Vec<usize> = Vec::new();
    let mut heading_is_also = false;
    for index in 0..markers.len() {
        let indent = markers[index].indent;
        let mut step = |kind| steps.push(Step { kind, index, indent });
        let after_also = std::mem::take(&mut heading_is_also);
        match markers[index].mark {
            Mark::If(_) => step(StepKind::If),
            Mark::ThenIf(_) => step(StepKind::ThenIf),
            Mark::Always => step(StepKind::Always),
            Mark::Else { closes } if ends_in_transfer(&markers[..index]) => {
                step(StepKind::Doubtful { otherwise: closes })
            }
            Mark::Else { .. } => {
                step(StepKind::Else);
                markers[index].mark = Mark::Else { closes: false };
            }
            Mark::Phrases { also, .. } => heading_is_also = also,
            Mark::Do if after_also => {}
            Mark::Do | Mark::Select(_) | Mark::Report { .. } | Mark::BeginHeading => starts.push(steps.len()),
            Mark::Case(_) | Mark::Default => settle_block(&mut steps, starts.last().copied(), markers),
            Mark::Loop | Mark::EndSelect | Mark::End => settle_block(&mut steps, starts.pop(), markers),
            ref mark if mark.is_heading() => settle_all(&mut steps, &mut starts, markers),
            _ => {}
        }
    }
    settle_all(&mut steps, &mut starts, markers);
}

struct Step {
    kind: StepKind,
    /// Its place among the markers.
    index: usize,
    indent: u16,
}

#[derive(Clone, Copy, PartialEq)]
enum StepKind {
    If,
    ThenIf,
    Else,
    /// An `else` or `otherwise` after a transfer.
    Doubtful {
        otherwise: bool,
    },
    Always,
}

fn ends_in_transfer(markers: &[Marker]) -> bool {
    use StatementKind::{Cycle, GoTo, GoToPer, JumpAhead, JumpBack, Leave, Return, Stop};
    match markers {
        [.., Marker { mark: Mark::Phrases { .. }, .. }, _] => false,
        [.., Marker { mark: Mark::Statement(last), .. }] => {
            matches!(**last, Cycle | GoTo { .. } | GoToPer { .. } | JumpAhead | JumpBack | Leave | Return(_) | Stop)
        }
        [.., Marker { mark: Mark::Lost(_), .. }] => true,
        _ => false,
    }
}

fn settle_all(steps: &mut Vec<Step>, starts: &mut Vec<usize>, markers: &mut [Marker]) {
    while let Some(start) = starts.pop() {
        settle_block(steps, Some(start), markers);
    }
    settle_block(steps, None, markers);
}

fn settle_block(steps: &mut Vec<Step>, start: Option<usize>, markers: &mut [Marker]) {
    let start = start.unwrap_or(0);
    let block = &steps[start..];
    let doubtful = || block.iter().filter(|step| matches!(step.kind, StepKind::Doubtful { .. }));
    if doubtful().next().is_some() && !balances_by_word(block) {
        doubtful().for_each(|step| markers[step.index].mark = Mark::Else { closes: true });
        for index in search::branches(block) {
            markers[index].mark = Mark::Else { closes: false };
        }
    }
    steps.truncate(start);
}

/// Whether the closers balance if every doubtful `otherwise` ends its `if`, and no `else` does.
fn balances_by_word(block: &[Step]) -> bool {
    // For each open `if`, whether it has had its `else`.
    let mut open = Vec::new();
    for step in block {
        match (step.kind, open.last_mut()) {
            (StepKind::If, _) => open.push(false),
            (StepKind::ThenIf, Some(has_else)) => *has_else = false,
            (StepKind::Always, Some(_)) | (StepKind::Doubtful { otherwise: true }, Some(false)) => _ = open.pop(),
            (StepKind::Else | StepKind::Doubtful { .. }, Some(has_else @ false)) => *has_else = true,
            _ => return false,
        }
    }
    open.is_empty()
}
