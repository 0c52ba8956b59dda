//! One statement whose closer is still to come.

use crate::source::Span;
use crate::syntax::ast::{
    Application, Block, Case, ColumnGroups, Expression, InputOutput, Phrase, Statement, StatementKind,
};
use crate::syntax::marker::Marker;

pub struct Frame {
    pub opener: Opener,
    pub shape: Shape,
    /// The statements since it, or its latest branch, began.
    pub block: Block,
    /// It is a `then if` or an `also`, so its closer closes the frame around it too.
    pub shares_closer: bool,
    /// A syntax error inside it may have cost a closer or an opener.
    pub excused: bool,
    /// An inner opener that, by the layout, took the closer meant for this one.
    pub suspect: Option<Span>,
}

/// Where a word that opens, divides or closes a block stands.
#[derive(Clone, Copy)]
pub struct Opener {
    pub span: Span,
    pub indent: u16,
    pub starts_line: bool,
}

pub enum Shape {
    /// `then` is set once the `else` has come; so for `first` below.
    If {
        condition: Expression,
        then: Option<Block>,
    },
    /// A `find` with its `if found` or `if none`.
    Find {
        phrases: Vec<Phrase>,
        assignments: Vec<(Application, Expression)>,
        heading: Span,
        found_first: bool,
        first: Option<Block>,
    },
    /// With no phrases after an error.
    Do(Vec<Phrase>),
    /// A loop that controls one statement.
    Single(Vec<Phrase>),
    Select {
        selector: Option<Box<Expression>>,
        cases: Vec<Case>,
        arm: Option<Arm>,
    },
    Report {
        on_new_page: bool,
        printing: Option<Box<ColumnGroups>>,
    },
    Heading,
}

pub enum Arm {
    Case(Case),
    Default,
}

/// The kind of block that a closer or a divider belongs to.
#[derive(Clone, Copy)]
pub enum Sought {
    If,
    Do,
    Select,
    Report,
}

impl Sought {
    pub fn fits(self, frame: &Frame) -> bool {
        match self {
            Sought::If => frame.is_if(),
            Sought::Do => frame.is_do(),
            Sought::Select => matches!(frame.shape, Shape::Select { .. }),
            Sought::Report => frame.closes_with_end(),
        }
    }
}

impl Opener {
    pub fn of(marker: &Marker) -> Opener {
        Opener { span: marker.span, indent: marker.indent, starts_line: marker.starts_line }
    }
}

impl Frame {
    pub fn new(opener: Opener, shape: Shape, shares_closer: bool) -> Frame {
        Frame { opener, shape, block: Vec::new(), shares_closer, excused: false, suspect: None }
    }

    pub fn is_if(&self) -> bool {
        matches!(self.shape, Shape::If { .. } | Shape::Find { .. })
    }

    pub fn is_do(&self) -> bool {
        matches!(self.shape, Shape::Do(_))
    }

    /// Whether its `else` is directly followed by an `if`.
    pub fn has_else_if(&self) -> bool {
        matches!(
            (&self.shape, &self.block[..]),
            (Shape::If { then: Some(_), .. }, [Statement { kind: StatementKind::If { .. }, .. }, ..])
        )
    }

    pub fn closes_with_end(&self) -> bool {
        matches!(self.shape, Shape::Report { .. } | Shape::Heading)
    }

    /// What it is called, and its closer.
    pub fn words(&self) -> (&'static str, &'static str) {
        match self.shape {
            Shape::If { .. } | Shape::Find { .. } => ("`if`", "always"),
            Shape::Do(_) | Shape::Single(_) => ("`do` block", "loop"),
            Shape::Select { .. } => ("`select case`", "endselect"),
            Shape::Report { .. } => ("report", "end"),
            Shape::Heading => ("heading", "end"),
        }
    }

    /// The opener to name if this frame is never closed.
    pub fn blamed(&self) -> Span {
        self.suspect.unwrap_or(self.opener.span)
    }

    /// Moves on to the `else`, unless there has been one.
    pub fn start_second_branch(&mut self) -> bool {
        let (Shape::If { then: first @ None, .. } | Shape::Find { first: first @ None, .. }) = &mut self.shape else {
            return false;
        };
        self.block.shrink_to_fit();
        *first = Some(std::mem::take(&mut self.block));
        true
    }

    /// Moves on to a `case` or the `default`, unless the `default` has begun.
    pub fn start_arm(&mut self, case: Option<Case>) -> bool {
        let Shape::Select { cases, arm: arm @ (None | Some(Arm::Case(_))), .. } = &mut self.shape else { return false };
        if let Some(Arm::Case(last)) = arm.replace(case.map_or(Arm::Default, Arm::Case)) {
            add_case(cases, last, std::mem::take(&mut self.block));
        }
        true
    }

    /// The whole statement, unless an error cost its heading.
    pub fn finish(self) -> Option<Statement> {
        let Frame { opener: Opener { mut span, .. }, mut block, .. } = self;
        // Most blocks are short and statements are large, so spare places would be most of the tree.
        block.shrink_to_fit();
        let branches = |first: Option<Block>, last: Block| match first {
            Some(first) => (first, last),
            None => (last, Vec::new()),
        };
        let kind = match self.shape {
            Shape::If { condition, then } => {
                let (then, otherwise) = branches(then, block);
                StatementKind::If { condition, then, otherwise }
            }
            Shape::Find { phrases, assignments, heading, found_first, first } => {
                let (first, second) = branches(first, block);
                let (found, none) = if found_first { (first, second) } else { (second, first) };
                span = heading;
                StatementKind::Find { phrases, assignments, found, none }
            }
            Shape::Do(phrases) if phrases.is_empty() => return None,
            Shape::Do(phrases) => StatementKind::Loop { phrases, body: block, is_do_block: true },
            Shape::Single(phrases) => StatementKind::Loop { phrases, body: block, is_do_block: false },
            Shape::Select { selector, mut cases, arm } => {
                let mut default = None;
                match arm {
                    Some(Arm::Case(last)) => add_case(&mut cases, last, block),
                    Some(Arm::Default) => default = Some(block),
                    None => {}
                }
                StatementKind::Select { selector: *selector?, cases, default }
            }
            Shape::Report { on_new_page, printing } => {
                let printing = printing.map(|printing| *printing);
                StatementKind::InputOutput(Box::new(InputOutput::Report { on_new_page, printing, body: block }))
            }
            Shape::Heading => StatementKind::InputOutput(Box::new(InputOutput::Heading(block))),
        };
        Some(Statement { kind, span })
    }
}

fn add_case(cases: &mut Vec<Case>, case: Case, body: Block) {
    // One with no choices stands in for a faulty one.
    if !case.choices.is_empty() {
        cases.push(Case { body, ..case });
    }
}
