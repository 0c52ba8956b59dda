//! Searches for a reading of a block in which its closers balance.
//!
//! A doubtful `else` is left undecided until an `always` or a `then if` could belong either to its `if` or to one
//! further out. The choice that the indentation suggests is tried first. No state is tried twice, and the effort has a
//! limit that grows with the block, so the time is linear.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Step, StepKind};

/// The steps that the search may take for each step of the block.
const EFFORT: usize = 100;

/// The doubtful markers that open a branch. If no reading balances, those that do by the layout, which best shows where
/// a closer is missing.
pub fn branches(block: &[Step]) -> Vec<usize> {
    let mut search = Search { effort: EFFORT * block.len(), ..Search::default() };
    if !search.balance(block) {
        search.follow_layout(block);
    }
    search.branches
}

#[derive(Default)]
struct Search {
    /// Every `if` that has been open in any reading. The stacks of the readings share their tails.
    nodes: Vec<Node>,
    /// Numbers the stacks, so that two which differ only in their markers have one number.
    shapes: FxHashMap<(usize, State), usize>,
    /// The doubtful markers that open a branch in the reading under way.
    branches: Vec<usize>,
    effort: usize,
}

/// The innermost `if` that is open, as an index of [`Search::nodes`].
type Stack = Option<usize>;

#[derive(Clone, Copy)]
struct Node {
    outer: Stack,
    firm: Stack,
    state: State,
    indent: u16,
    /// The marker that brought it to this state.
    marker: usize,
    shape: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    InTrueBranch,
    InFalseBranch,
    /// Closed already, unless something is found to belong to it.
    Doubtful,
}

/// A way to go on: the step at `position` belongs to the innermost `if` of `stack`.
struct Choice {
    position: usize,
    stack: Stack,
    branches: usize,
}

impl Search {
    fn balance(&mut self, block: &[Step]) -> bool {
        let weight = |step: &Step| match step.kind {
            StepKind::Always | StepKind::Doubtful { .. } => 1,
            StepKind::If => -1,
            StepKind::ThenIf | StepKind::Else => 0,
        };
        // Each branch needs an `always` that no `if` could do without.
        let Ok(spare) = usize::try_from(block.iter().map(weight).sum::<isize>()) else { return false };
        let mut tried = FxHashSet::default();
        let mut choices = vec![Choice { position: 0, stack: None, branches: 0 }];
        while let Some(Choice { position, stack, branches }) = choices.pop() {
            if self.effort == 0 {
                break;
            }
            self.effort -= 1;
            self.branches.truncate(branches);
            let Some(stack) = self.take(&block[position], stack).filter(|_| self.branches.len() <= spare) else {
                continue;
            };
            let (position, branches) = (position + 1, self.branches.len());
            match block.get(position) {
                None if self.firm(stack).is_none() => return true,
                Some(step) if tried.insert((position, self.shape(stack))) => {
                    let owners = self.owners(step, stack);
                    choices.extend(owners.into_iter().rev().map(|stack| Choice { position, stack, branches }));
                }
                _ => {}
            }
        }
        false
    }

    fn follow_layout(&mut self, block: &[Step]) {
        self.branches.clear();
        block.iter().fold(None, |stack, step| {
            let owner = self.likely_owner(step, stack);
            self.take(step, owner).unwrap_or(owner)
        });
    }

    /// The stacks whose innermost `if` the step could belong to, the likeliest first.
    fn owners(&mut self, step: &Step, stack: Stack) -> Vec<Stack> {
        let mut owners = vec![self.likely_owner(step, stack)];
        if matches!(step.kind, StepKind::Always | StepKind::ThenIf) {
            owners.extend([stack, self.firm(stack)]);
            owners.dedup();
        }
        owners
    }

    fn likely_owner(&mut self, step: &Step, stack: Stack) -> Stack {
        match step.kind {
            StepKind::If => stack,
            StepKind::Else | StepKind::Doubtful { .. } => self.firm(stack),
            StepKind::Always | StepKind::ThenIf => self.outdented(stack, step.indent),
        }
    }

    /// The stack without the doubtful ones on top of it that are indented further than `indent`.
    fn outdented(&mut self, mut stack: Stack, indent: u16) -> Stack {
        while let Some(node) = stack.map(|top| self.nodes[top])
            && node.state == State::Doubtful
            && node.indent > indent
        {
            self.effort = self.effort.saturating_sub(1);
            stack = node.outer;
        }
        stack
    }

    /// The stack without any doubtful ones on top of it.
    fn firm(&self, stack: Stack) -> Stack {
        self.nodes[stack?].firm
    }

    /// The stack after the step, if the step fits.
    fn take(&mut self, step: &Step, stack: Stack) -> Option<Stack> {
        if step.kind == StepKind::If {
            return Some(self.push(stack, State::InTrueBranch, step.indent, step));
        }
        let Node { outer, state, indent, marker, .. } = self.nodes[stack?];
        let next = match (step.kind, state) {
            (StepKind::Always, _) => None,
            (StepKind::ThenIf, _) => Some(State::InTrueBranch),
            (StepKind::Else, State::InTrueBranch) => Some(State::InFalseBranch),
            (StepKind::Doubtful { .. }, State::InTrueBranch) => Some(State::Doubtful),
            _ => return None,
        };
        if state == State::Doubtful {
            self.branches.push(marker);
        }
        Some(next.map_or(outer, |state| self.push(outer, state, indent, step)))
    }

    fn push(&mut self, outer: Stack, state: State, indent: u16, step: &Step) -> Stack {
        let fresh = self.shapes.len() + 1;
        let shape = *self.shapes.entry((self.shape(outer), state)).or_insert(fresh);
        let firm = if state == State::Doubtful { self.firm(outer) } else { Some(self.nodes.len()) };
        self.nodes.push(Node { outer, firm, state, indent, marker: step.index, shape });
        Some(self.nodes.len() - 1)
    }

    fn shape(&self, stack: Stack) -> usize {
        stack.map_or(0, |top| self.nodes[top].shape)
    }
}
