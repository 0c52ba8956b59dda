//! Decides which `else` or `otherwise` ends its `if`, so that no `always` follows.
//!
//! That is possible only after a transfer such as `return`, and there it cannot be told from the words nearby. So each
//! block is read in up to three ways, each in linear time, and the first way that balances its closers is kept.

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
            Mark::Else { closes } => {
                step(if ends_in_transfer(&markers[..index]) {
                    StepKind::Doubtful { otherwise: closes }
                } else {
                    StepKind::Else
                });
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

/// Which of the doubtful ones an `always` is given to, where it could also go to an outer `if`.
#[derive(Clone, Copy)]
enum Reading {
    /// To every `else`, and to no `otherwise`.
    ByWord,
    /// To one whose `if` is indented no further than the `always`.
    ByIndentation,
    /// To the first that can take it, as long as there are closers to spare.
    ByCount,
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
    if block.iter().any(|step| matches!(step.kind, StepKind::Doubtful { .. })) {
        let mut readings = [Reading::ByWord, Reading::ByIndentation, Reading::ByCount].into_iter();
        let balanced = readings.find_map(|reading| Some(read(block, reading)).filter(|outcome| outcome.balances));
        // If none balances, the layout best shows which closer is missing.
        for index in balanced.unwrap_or_else(|| read(block, Reading::ByIndentation)).closing {
            markers[index].mark = Mark::Else { closes: true };
        }
    }
    steps.truncate(start);
}

#[derive(Default)]
struct Outcome {
    /// The markers that end their `if`.
    closing: Vec<usize>,
    balances: bool,
}

/// An `if` that has not been closed.
struct Open {
    indent: u16,
    state: State,
    /// The doubtful markers directly inside it that were given an `always` which this `if` could have had.
    rivals: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    InTrueBranch,
    InFalseBranch,
    /// After this marker, which has closed it unless it is given an `always`.
    Doubtful(usize),
}

fn read(block: &[Step], reading: Reading) -> Outcome {
    let count = |wanted: fn(StepKind) -> bool| block.iter().filter(|step| wanted(step.kind)).count();
    let sure =
        count(|kind| kind == StepKind::If).saturating_sub(count(|kind| matches!(kind, StepKind::Doubtful { .. })));
    let mut spare = count(|kind| kind == StepKind::Always).saturating_sub(sure);
    let mut outcome = Outcome { closing: Vec::new(), balances: true };
    let mut open: Vec<Open> = Vec::new();
    for step in block {
        match step.kind {
            StepKind::If => open.push(Open { indent: step.indent, state: State::InTrueBranch, rivals: Vec::new() }),
            StepKind::ThenIf => match open.last_mut() {
                Some(last) => {
                    spare = spare.saturating_sub(usize::from(matches!(last.state, State::Doubtful(_))));
                    last.state = State::InTrueBranch;
                }
                None => outcome.balances = false,
            },
            StepKind::Else | StepKind::Doubtful { .. } => {
                spare += make_room_for_else(&mut open, reading, &mut outcome);
                let Some(last) = open.last_mut().filter(|last| last.state == State::InTrueBranch) else {
                    outcome.balances = false;
                    continue;
                };
                match (step.kind, reading) {
                    (StepKind::Doubtful { otherwise: true }, Reading::ByWord) => {
                        outcome.closing.push(step.index);
                        open.pop();
                    }
                    (StepKind::Else, _) | (_, Reading::ByWord) => last.state = State::InFalseBranch,
                    _ => last.state = State::Doubtful(step.index),
                }
            }
            StepKind::Always => {
                let declines = |last: &Open| match reading {
                    Reading::ByCount => spare == 0,
                    _ => last.indent > step.indent,
                };
                close_doubtful(&mut open, declines, &mut outcome);
                match open.pop().map(|last| last.state) {
                    Some(State::Doubtful(index)) => {
                        spare = spare.saturating_sub(1);
                        if let Some(outer) = open.last_mut() {
                            outer.rivals.push(index);
                        }
                    }
                    Some(_) => {}
                    None => outcome.balances = false,
                }
            }
        }
    }
    close_doubtful(&mut open, |_| true, &mut outcome);
    outcome.balances &= open.is_empty();
    outcome
}

/// Takes the innermost doubtful ones as closed, for as long as `is_closed` agrees.
fn close_doubtful(open: &mut Vec<Open>, is_closed: impl Fn(&Open) -> bool, outcome: &mut Outcome) {
    while let Some(last) = open.last_mut()
        && let State::Doubtful(index) = last.state
        && is_closed(last)
    {
        outcome.closing.push(index);
        let rival = last.rivals.pop();
        open.pop();
        if let Some(outer) = open.last_mut() {
            outer.rivals.extend(rival);
        }
    }
}

/// Closes the `if` statements that already have an `else`, where that can be done. Returns the closers this frees.
fn make_room_for_else(open: &mut Vec<Open>, reading: Reading, outcome: &mut Outcome) -> usize {
    let mut freed = 0;
    loop {
        close_doubtful(open, |_| true, outcome);
        let can_close = |last: &mut Open| last.state == State::InFalseBranch && !last.rivals.is_empty();
        let Some(mut closed) = open.pop_if(|last| matches!(reading, Reading::ByCount) && can_close(last)) else {
            return freed;
        };
        outcome.closing.extend(closed.rivals.pop());
        freed += 1;
    }
}
