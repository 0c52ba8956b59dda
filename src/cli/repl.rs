//! `simscript repl`, which is also what `simscript` alone starts.

mod console;
mod editor;
mod pipe;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use self::console::StandardConsole;
use super::{Done, Failure, flags, loading, terminal};
use crate::engine::{self, Settings};
use crate::session::{self, Setup};
use crate::source::Sources;

#[derive(clap::Args, Default)]
pub struct Arguments {
    /// A model to load: its files, or a folder of them
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    one_run: flags::OneRun,

    /// Read unit 5 from this file, and not from the lines that follow the entry
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,

    #[command(flatten)]
    backends: flags::Backends,

    /// What the model finds in `parm.v`
    #[arg(last = true, value_name = "ARG")]
    model_arguments: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Done {
    let attention = arguments.one_run.memory.watch();
    let (sources, options) = (loading::sources(&arguments.files)?, arguments.one_run.options()?);
    check_overrides(&sources, &options)?;
    if let Some(path) = &arguments.input {
        std::fs::metadata(path).map_err(|cause| loading::unreadable(path, &cause))?;
    }
    let is_interactive = io::stdin().is_terminal();
    let (data, files) = (arguments.input.clone(), arguments.one_run.files());
    let console = Rc::new(StandardConsole::new(is_interactive, data, files, &attention)?);
    let interrupted = Arc::new(AtomicBool::new(false));
    let pressed = [interrupted.clone(), attention.clone()];
    // Without a handler Ctrl-C ends the session, which is still a way to stop a run.
    let _ = ctrlc::set_handler(move || pressed.iter().for_each(|flag| flag.store(true, Ordering::SeqCst)));
    if is_interactive {
        let version = env!("CARGO_PKG_VERSION");
        terminal::say(&format!("SIMSCRIPT {version}. `:help` lists the commands, and Ctrl-D leaves.\n"));
    }
    let settings =
        Settings { arguments: arguments.model_arguments.clone(), ..arguments.one_run.settings(&arguments.backends) };
    let setup = Setup { console: console.clone(), settings, overrides: options.overrides, attention, interrupted };
    // One large stack for all entries is quicker than a new one for each.
    engine::with_compiler_stack(|| session::run(setup, arguments.files.clone(), sources)).map_err(Failure::Error)?;
    console.failure().map_or(Ok(()), |message| Err(Failure::Error(message)))
}

/// A misspelt `--set` would otherwise pass unnoticed, since a session may yet declare any name.
fn check_overrides(sources: &Sources, options: &engine::Options) -> Done {
    let found = (!options.overrides.is_empty()).then(|| engine::diagnose(sources.clone(), options));
    found.filter(|found| found.blames_options).map_or(Ok(()), |found| Err(loading::refuse(&found)))
}
