//! `simscript merge`

use std::fs::File;
use std::path::PathBuf;

use super::experiment::outputs::Outputs;
use super::{Done, Failure, loading};
use crate::experiment::part::Merger;
use crate::experiment::{Plan, Results};

#[derive(clap::Args)]
pub struct Arguments {
    /// The files that `simscript experiment --shard I/N --out PART` wrote, in any order
    #[arg(required = true, value_name = "PART")]
    parts: Vec<PathBuf>,

    #[command(flatten)]
    outputs: Outputs,
}

pub fn run(arguments: &Arguments) -> Done {
    arguments.outputs.check(None, arguments.parts.iter().map(PathBuf::as_path))?;
    let (plan, results) = read(&arguments.parts)?;
    arguments.outputs.deliver(&plan, &results, || ())
}

pub fn read(parts: &[PathBuf]) -> Done<(Plan, Results)> {
    let mut merger = Merger::default();
    for path in parts {
        let file = File::open(path).map_err(|cause| loading::unreadable(path, &cause))?;
        merger.add(&path.display().to_string(), file).map_err(Failure::Error)?;
    }
    merger.finish().map_err(Failure::Error)
}
