//! The model under experiment, compiled for one scenario at a time.

use super::Plan;
use super::measure::{Extra, Origin};
use super::scenarios::Parameters;
use crate::diagnostic::Diagnostic;
use crate::engine::{self, Model, Options, Rejection};
use crate::program::{CountersHome, Mode, Program, Type};
use crate::source::{Sources, Span};

/// How many scenarios are compiled before any runs, to find values that the model cannot take.
const CHECKED_AHEAD: usize = 200;

pub struct Subject {
    sources: Sources,
    /// The responses that are asked for, less those that there would be anyway.
    wanted: Vec<Wanted>,
    /// The model with nothing set.
    pub plain: Model,
}

struct Wanted {
    text: String,
    /// The text names a variable, perhaps a whole array, which an expression could not stand for.
    is_global: bool,
}

/// The model as one scenario has it.
pub struct Compiled {
    pub model: Model,
    pub extras: Vec<Extra>,
}

impl Subject {
    pub fn new(sources: Sources, responses: &[String]) -> Result<Subject, Rejection> {
        let plain = engine::compile(sources.clone(), &Options::default())?;
        let program = &plain.code.program;
        let mut wanted: Vec<Wanted> = Vec::new();
        for text in responses.iter().map(|text| text.trim()) {
            if !is_statistic(program, text) && !wanted.iter().any(|earlier| is_same(&earlier.text, text)) {
                wanted.push(Wanted { text: text.to_owned(), is_global: global(program, text).is_some() });
            }
        }
        Ok(Subject { sources, wanted, plain })
    }

    pub fn parameters(&self) -> Parameters {
        let is_text = |holds: Type| matches!(holds.mode, Mode::Text | Mode::Alpha);
        let texts = self.plain.code.program.globals.iter().filter(|global| is_text(global.holds));
        Parameters { names: self.plain.settable.clone(), texts: texts.map(|global| global.name.to_string()).collect() }
    }

    /// Compiles the first scenarios that bring in a new value, so that a wrong one is found before hours are spent.
    pub fn check(&self, plan: &Plan) -> Result<(), Rejection> {
        plan.scenarios
            .with_new_values()
            .take(CHECKED_AHEAD)
            .try_for_each(|scenario| self.compile(plan, scenario).map(drop))
    }

    pub fn compile(&self, plan: &Plan, scenario: usize) -> Result<Compiled, Rejection> {
        let expressions = self.wanted.iter().filter(|wanted| !wanted.is_global);
        let probes = expressions.map(|wanted| ("--response".to_owned(), wanted.text.clone())).collect();
        let options = Options { overrides: plan.scenarios.overrides(scenario), probes };
        // The plain model compiles, so whatever is wrong now is in the options.
        let model = engine::compile(self.sources.clone(), &options)
            .map_err(|rejection| Rejection { blames_options: true, ..rejection })?;
        let mut functions = model.probes.iter().map(|&(routine, returns)| {
            (Origin::Function(routine), returns.unwrap_or(Type { mode: Mode::Integer, dimensions: 0 }))
        });
        let mut extras = Vec::new();
        for Wanted { text, is_global } in &self.wanted {
            match if *is_global { global(&model.code.program, text) } else { functions.next() } {
                Some((origin, holds)) if is_numeric(holds, origin) => {
                    extras.push(Extra { name: text.clone(), origin, holds });
                }
                _ => {
                    let error = Diagnostic::error(Span::NOWHERE, format!("the response `{text}` is not a number"));
                    return Err(Rejection {
                        sources: Sources::default(),
                        diagnostics: vec![error],
                        blames_options: true,
                    });
                }
            }
        }
        Ok(Compiled { model, extras })
    }
}

fn is_numeric(holds: Type, origin: Origin) -> bool {
    matches!((holds.mode, origin), (Mode::Integer | Mode::Real, _) | (Mode::Set(_), Origin::Global(_)))
}

/// Whether two names or expressions differ only in case and spacing.
fn is_same(one: &str, other: &str) -> bool {
    one.to_lowercase().split_whitespace().collect::<String>()
        == other.to_lowercase().split_whitespace().collect::<String>()
}

/// Whether `text` is `response`, or the array of which that is an element.
pub fn names(text: &str, response: &str) -> bool {
    is_same(text, response) || without_subscripts(response).is_some_and(|array| is_same(text, array))
}

/// The name before subscripts that are plain numbers.
fn without_subscripts(text: &str) -> Option<&str> {
    let (name, subscripts) = text.strip_suffix(')')?.split_once('(')?;
    subscripts.split(',').all(|subscript| subscript.trim().parse::<i64>().is_ok()).then_some(name)
}

fn is_statistic(program: &Program, text: &str) -> bool {
    let watches = program.watches.iter().filter(|watch| !matches!(watch.home, CountersHome::Record));
    watches.flat_map(|watch| &watch.statistics).any(|statistic| names(&statistic.name, text))
}

/// A global by its name, or a set by the name of its count.
fn global(program: &Program, text: &str) -> Option<(Origin, Type)> {
    let found = program.globals.iter().find(|global| match global.holds.mode {
        Mode::Set(_) => is_same(&format!("n.{}", global.name), text),
        _ => is_same(&global.name, text),
    });
    found.map(|global| (Origin::Global(global.place), global.holds))
}
