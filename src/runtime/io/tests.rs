mod numbers;
mod reading;
mod units;

use std::io;

use super::{Error, Files, Host, Result, Units};

/// What `work` returns, and what it wrote to standard output.
fn with_files<T>(files: Files, input: &[u8], work: impl FnOnce(&mut Units<'_>) -> T) -> (T, String) {
    let mut output = Vec::new();
    let mut units = Units::new(Host {
        input: Box::new(input),
        output: Box::new(&mut output),
        errors: Box::new(io::sink()),
        files,
        interactive: false,
    });
    let result = work(&mut units);
    units.finish().unwrap();
    drop(units);
    (result, String::from_utf8(output).unwrap())
}

fn written(work: impl FnOnce(&mut super::Output<'_>) -> Result<()>) -> String {
    with_files(Files::None, b"", |units| work(units.output().unwrap()).unwrap()).1
}

fn read<T>(input: &str, work: impl FnOnce(&mut super::Input<'_>) -> Result<T>) -> Result<T> {
    with_files(Files::None, input.as_bytes(), |units| work(units.input()?)).0
}

fn message<T: std::fmt::Debug>(result: Result<T>) -> String {
    match *result.unwrap_err() {
        Error::Failed { message, .. } => message,
        Error::ClosedPipe => "closed pipe".to_owned(),
    }
}
