//! `simscript completions`

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Done, result_file};
use crate::structures::{EventSetKind, RankedSetsKind};

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell to write the script for
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Done {
    let mut command = Cli::command().mut_subcommands(|command: Command| command.mut_args(with_backend_names));
    // The generator panics if it cannot write, so it is given memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "simscript", &mut script);
    result_file::print_with(|output| output.write_all(&script))
}

/// The real flags keep their own parsers, which suggest a name for a misspelt one.
fn with_backend_names(flag: Arg) -> Arg {
    match flag.get_long() {
        Some("event-set") => {
            flag.value_parser(PossibleValuesParser::new(EventSetKind::ALL.iter().map(|kind| kind.name())))
        }
        Some("ranked-sets") => {
            flag.value_parser(PossibleValuesParser::new(RankedSetsKind::ALL.iter().map(|kind| kind.name())))
        }
        _ => flag,
    }
}
