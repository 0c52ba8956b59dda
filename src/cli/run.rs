//! `simscript run`

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;
use std::rc::Rc;

use super::{Done, Failure, flags, interrupt, loading, terminal};
use crate::engine::{Ending, Settings};
use crate::interpreter::{Happening, Machine, Observer};
use crate::runtime::io::Host;
use crate::runtime::{Fallible, Fault};
use crate::source::Span;

#[derive(clap::Args)]
pub struct Arguments {
    /// The model's files, in any order, or a folder of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    one_run: flags::OneRun,

    /// Read unit 5 from this file, and not from standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,

    #[command(flatten)]
    backends: flags::Backends,

    /// What the model finds in `parm.v`
    #[arg(last = true, value_name = "ARG")]
    model_arguments: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Done {
    let model = loading::model(&arguments.files, &arguments.one_run.options()?)?;
    let settings =
        Settings { arguments: arguments.model_arguments.clone(), ..arguments.one_run.settings(&arguments.backends) };
    let ending = model.start(&settings, host(arguments)?).map_or_else(Ending::from, |mut run| {
        interrupt::watch(run.machine.attention.clone());
        run.machine.observer = Some(Rc::new(Supervisor));
        run.execute()
    });
    terminal::show(ending.diagnostics(), &model.code.sources);
    match ending.status {
        _ if ending.error.is_some() && interrupt::was_pressed() => Err(Failure::Reported(interrupt::STATUS)),
        0 => Ok(()),
        status => Err(Failure::Reported(u8::try_from(status).unwrap_or(u8::MAX))),
    }
}

fn host<'a>(arguments: &Arguments) -> Done<Host<'a>> {
    let input: Box<dyn Read> = match &arguments.input {
        Some(path) => Box::new(File::open(path).map_err(|cause| loading::unreadable(path, &cause))?),
        None => Box::new(io::stdin()),
    };
    let (files, interactive) = (arguments.one_run.files(), io::stdout().is_terminal());
    Ok(Host { input, output: Box::new(io::stdout()), errors: Box::new(io::stderr()), files, interactive })
}

struct Supervisor;

impl<'p> Observer<'p> for Supervisor {
    fn attend(&self, _machine: &mut Machine<'p>, _span: Span) -> Fallible<()> {
        if interrupt::was_pressed() { Err(Fault::new("interrupted by Ctrl-C, here")) } else { Ok(()) }
    }

    fn note(&self, _machine: &mut Machine<'p>, _happening: Happening, _span: Span) -> Fallible<()> {
        Ok(())
    }
}
