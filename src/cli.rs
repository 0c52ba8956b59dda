//! The command line. Only this module and its children touch the terminal or exit.

mod backends;
mod bench;
mod check;
mod experiment;
mod flags;
mod interrupt;
mod loading;
mod merge;
mod progress;
mod repl;
mod result_file;
mod run;
mod run_report;
mod screen;
mod table;
mod terminal;
mod test;
mod trace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Runs discrete-event simulation models written in SIMSCRIPT II.5 or III. With no command, starts the REPL.
#[derive(Parser)]
#[command(name = "simscript", version)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Run a model
    Run(run::Arguments),
    /// Report every error and warning, and run nothing
    Check(check::Arguments),
    /// Enter statements one at a time, or debug a model
    Repl(repl::Arguments),
    /// Run models and compare their output with golden files
    Test(test::Arguments),
    /// Run replications of a model over scenarios, and give confidence intervals
    Experiment(Box<experiment::Arguments>),
    /// Join the parts of an experiment that was run in shards
    Merge(merge::Arguments),
    /// List the structures for pending events and ranked sets
    Backends(backends::Arguments),
    /// Compare the backends, on a built-in workload or on a model
    Bench(bench::Arguments),
}

/// Why a command did not succeed.
#[derive(Debug)]
enum Failure {
    /// The command line is wrong: status 2.
    Usage(String),
    /// Status 1.
    Error(String),
    /// The cause has been shown, and this is the status.
    Reported(u8),
}

impl Failure {
    fn into_message(self) -> String {
        match self {
            Failure::Usage(message) | Failure::Error(message) => message,
            Failure::Reported(status) => format!("status {status}"),
        }
    }
}

type Done<T = ()> = Result<T, Failure>;

pub fn main() -> ExitCode {
    terminal::report_panics_as_ours();
    let done = match Cli::parse().command.unwrap_or_else(|| Command::Repl(repl::Arguments::default())) {
        Command::Run(arguments) => run::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Experiment(arguments) => experiment::run(&arguments),
        Command::Merge(arguments) => merge::run(&arguments),
        Command::Repl(arguments) => repl::run(&arguments),
        Command::Backends(arguments) => backends::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Test(arguments) => test::run(&arguments),
    };
    let (status, message) = match done {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Reported(status)) => return ExitCode::from(status),
        Err(Failure::Usage(message)) => (2, message),
        Err(Failure::Error(message)) => (1, message),
    };
    terminal::show_error(&message);
    ExitCode::from(status)
}
