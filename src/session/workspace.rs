//! The program that a session has built up, and how it grows.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::check::{self, Layout, Probe};
use crate::diagnostic::Diagnostic;
use crate::engine::library::{self, Library};
use crate::engine::{Rejection, with_compiler_stack};
use crate::interpreter::{Code, Purpose};
use crate::program::{Block, Program, RoutineId, Statement, Type};
use crate::source::{SourceFile, Sources, Span};
use crate::syntax::{self, Parsed, ast};

/// What places call the lines that were typed.
pub const TYPED: &str = "<repl>";

pub struct Workspace {
    accepted: Accepted,
    code: &'static Code,
    /// Every statement that there has been, with its routine.
    pub statements: BTreeMap<Span, RoutineId>,
    /// The first statement of each routine as it now is.
    pub openings: Vec<Option<Span>>,
    /// The names that can be used at the prompt.
    pub names: Vec<String>,
}

#[derive(Default)]
struct Accepted {
    sources: Sources,
    files: Vec<ast::File>,
    layout: Layout,
    syntax: syntax::Options,
    library: Library,
}

/// Text that has been parsed, and is not yet part of the program.
pub struct Addition {
    /// Those of the program too.
    pub sources: Sources,
    pub parsed: Parsed,
    /// It is the last entry again, with more lines.
    pub replaces_last: bool,
}

/// An expression that has been parsed.
pub struct Question {
    pub sources: Sources,
    pub expression: ast::Expression,
}

pub struct Compiled {
    pub code: &'static Code,
    pub warnings: Vec<Diagnostic>,
    /// What `run` would say of the routines that are used and have not been written.
    pub missing: Vec<Diagnostic>,
    /// The function for a [`Question`], and what it returns; `None` for a condition.
    pub probe: Option<(RoutineId, Option<Type>)>,
}

impl Addition {
    pub fn items(&self) -> impl Iterator<Item = &ast::Item> {
        self.parsed.files.iter().flat_map(|file| &file.items)
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.parsed.diagnostics.iter().find(|diagnostic| diagnostic.is_error())
    }
}

impl Workspace {
    pub fn new(overrides: Vec<(String, String)>) -> Result<Workspace, String> {
        let checked = check::check(&[], &check::Options { session: Some(&Layout::default()), ..Default::default() });
        if let Some(error) = checked.diagnostics.into_iter().find(Diagnostic::is_error) {
            return Err(error.message);
        }
        let code = Code::new(checked.program, Sources::default(), Vec::new(), Purpose::Session { follows: None });
        let syntax = syntax::Options { overrides, ..syntax::Options::default() };
        Ok(Workspace {
            accepted: Accepted { layout: checked.layout, syntax, ..Accepted::default() },
            code: Box::leak(Box::new(code)),
            statements: BTreeMap::new(),
            openings: Vec::new(),
            names: checked.names,
        })
    }

    pub fn code(&self) -> &'static Code {
        self.code
    }

    /// Parses the files of a model.
    pub fn parse_model(&self, model: &Sources) -> Result<Addition, String> {
        let mut sources = self.accepted.sources.clone();
        let files = model.files().iter().map(|file| sources.add(&file.name, file.text.clone()));
        let files = files.collect::<Result<Vec<_>, _>>()?;
        let mut parsed = with_compiler_stack(|| syntax::parse(&files, &self.accepted.syntax));
        // Entries are read in order, but a model's preambles govern all of its files.
        let is_preamble = |item: &mut ast::Item| matches!(item, ast::Item::Preamble(_));
        let items = parsed.files.iter_mut().flat_map(|file| file.items.extract_if(.., is_preamble)).collect();
        parsed.files.insert(0, ast::File { items, ..ast::File::default() });
        Ok(Addition { sources, parsed, replaces_last: false })
    }

    /// Parses typed lines as declarations, routines and statements.
    pub fn parse(&self, first_line: usize, text: &str) -> Result<Addition, String> {
        let (sources, file) = self.with_typed(first_line, text)?;
        let options = syntax::Options { may_continue: true, ..self.accepted.syntax.clone() };
        let parsed = with_compiler_stack(|| syntax::parse(&[file], &options));
        Ok(Addition { sources, parsed, replaces_last: false })
    }

    /// The flag that comes with a rejection says that more lines could mend it.
    pub fn parse_expression(&self, first_line: usize, text: &str) -> Result<Question, (Rejection, bool)> {
        let (sources, file) = self.with_typed(first_line, text).map_err(|message| {
            (rejection(Sources::default(), vec![Diagnostic::error(Span::NOWHERE, message)]), false)
        })?;
        with_compiler_stack(|| match syntax::parse_expression(&file, &self.accepted.syntax) {
            Ok(expression) => Ok(Question { sources, expression }),
            Err(errors) => {
                Err((rejection(sources, errors), syntax::is_unfinished_expression(&file, &self.accepted.syntax)))
            }
        })
    }

    fn with_typed(&self, first_line: usize, text: &str) -> Result<(Sources, Arc<SourceFile>), String> {
        let mut sources = self.accepted.sources.clone();
        let file = sources.add_part(TYPED, first_line, text.to_owned())?;
        Ok((sources, file))
    }

    /// Makes an addition part of the program, or changes nothing. Its statements see the locals of `scope`.
    pub fn add(&mut self, addition: Addition, scope: Option<RoutineId>) -> Result<Compiled, Rejection> {
        let Addition { mut sources, parsed: Parsed { files, mut diagnostics, substitutions, .. }, replaces_last } =
            addition;
        let accepted = &mut self.accepted;
        let old_library =
            accepted.library.files.is_empty().then(|| {
                std::mem::replace(&mut accepted.library, library::load(&files, &mut sources, &mut diagnostics))
            });
        let replaced = accepted.files.pop_if(|_| replaces_last);
        let kept = accepted.files.len();
        accepted.files.extend(files);
        let compiled = self.compile(sources, diagnostics, None, scope);
        let accepted = &mut self.accepted;
        if compiled.is_ok() {
            accepted.syntax.substitutions = substitutions;
        } else {
            accepted.files.splice(kept.., replaced);
            old_library.into_iter().for_each(|library| accepted.library = library);
        }
        compiled
    }

    /// Compiles an expression that sees the locals of `scope`.
    pub fn ask(&mut self, question: Question, scope: Option<RoutineId>) -> Result<Compiled, Rejection> {
        self.compile(question.sources, Vec::new(), Some(Probe { expression: question.expression, scope }), None)
    }

    fn compile(
        &mut self,
        sources: Sources,
        mut diagnostics: Vec<Diagnostic>,
        probe: Option<Probe>,
        script_scope: Option<RoutineId>,
    ) -> Result<Compiled, Rejection> {
        with_compiler_stack(|| {
            let Accepted { files, layout, syntax, library, .. } = &self.accepted;
            let options = check::Options {
                library: &library.files,
                overrides: &syntax.overrides,
                probes: probe.as_slice(),
                session: Some(layout),
                script_scope,
            };
            let mut checked = check::check(files, &options);
            diagnostics.append(&mut checked.diagnostics);
            diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
            if diagnostics.iter().any(Diagnostic::is_error) {
                return Err(rejection(sources, diagnostics));
            }
            let purpose = Purpose::Session { follows: Some(self.code) };
            let library = library.spans.clone();
            self.find_statements(&checked.program);
            self.code = Box::leak(Box::new(Code::new(checked.program, sources.clone(), library, purpose)));
            (self.accepted.sources, self.accepted.layout, self.names) = (sources, checked.layout, checked.names);
            Ok(Compiled {
                code: self.code,
                warnings: diagnostics,
                missing: checked.missing,
                probe: checked.probes.pop(),
            })
        })
    }

    fn find_statements(&mut self, program: &Program) {
        self.openings.clear();
        for (id, routine) in (0..).map(RoutineId).zip(&program.routines) {
            let mut spans = Vec::new();
            gather_statements(&routine.body, &mut spans);
            self.openings.push(spans.first().copied());
            self.statements.extend(spans.into_iter().map(|span| (span, id)));
        }
    }
}

fn gather_statements(block: &Block, spans: &mut Vec<Span>) {
    for statement in block {
        match statement {
            Statement::Line(span) => spans.push(*span),
            Statement::If { branches, otherwise } => {
                let blocks = branches.iter().map(|(_, block)| block).chain([otherwise]);
                blocks.for_each(|block| gather_statements(block, spans));
            }
            Statement::Loop { body, .. } => gather_statements(body, spans),
            _ => {}
        }
    }
}

fn rejection(sources: Sources, diagnostics: Vec<Diagnostic>) -> Rejection {
    Rejection { sources, diagnostics, blames_options: false }
}
