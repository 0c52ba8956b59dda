//! Runs one case in a process of its own, so that nothing it does can harm the others.

use std::fs::File;
use std::io::{self, PipeReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use super::cases::{Case, Kind};
use crate::runtime::io::reason;

/// A run that writes more to one stream is cut off.
const MOST_BYTES: usize = 32 << 20;

/// The status of a process that has panicked.
const PANIC: i32 = 101;

/// What a run wrote. For a transcript `output` holds both streams, in the order in which they were written.
pub struct Written {
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    pub status: i32,
}

#[derive(Clone, Copy)]
enum Stream {
    Output,
    Errors,
}

type Drained = (Stream, io::Result<Vec<u8>>);

/// The error says why the run came to no end of its own.
pub fn run(case: &Case, flags: &[String], limit: Duration) -> Result<Written, String> {
    let cannot_run = |cause: io::Error| format!("cannot run it: {}", reason(&cause));
    let scratch = tempfile::tempdir().map_err(cannot_run)?;
    let (sender, drained) = mpsc::channel();
    let mut child = start(case, flags, input(case)?, scratch.path(), sender).map_err(cannot_run)?;
    let collected = collect(&drained, limit);
    if collected.is_err() {
        child.kill().map_err(cannot_run)?;
    }
    let ending = child.wait().map_err(cannot_run)?;
    let (output, errors) = collected?;
    let has_panicked = |stream: &[u8]| String::from_utf8_lossy(stream).contains("internal error in simscript");
    match ending.code() {
        Some(status) if status != PANIC || !has_panicked(&errors) && !has_panicked(&output) => {
            Ok(Written { output, errors, status })
        }
        _ => {
            let last_words = if case.kind == Kind::Transcript { &output } else { &errors };
            Err(format!("it crashed ({ending})\n{}", String::from_utf8_lossy(last_words)))
        }
    }
}

fn input(case: &Case) -> Result<Stdio, String> {
    let path = if case.kind == Kind::Transcript { case.path.clone() } else { case.beside("in") };
    match File::open(&path) {
        Ok(file) => Ok(file.into()),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound && case.kind != Kind::Transcript => Ok(Stdio::null()),
        Err(cause) => Err(format!("cannot read `{}`: {}", path.display(), reason(&cause))),
    }
}

fn start(case: &Case, flags: &[String], input: Stdio, scratch: &Path, sender: Sender<Drained>) -> io::Result<Child> {
    let mut command = Command::new(std::env::current_exe()?);
    let (output, output_end) = io::pipe()?;
    if case.kind == Kind::Transcript {
        command.arg("repl").stderr(output_end.try_clone()?);
    } else {
        let (errors, errors_end) = io::pipe()?;
        drain(Stream::Errors, errors, sender.clone())?;
        let name = Path::new(case.path.file_name().unwrap_or_default());
        let looks_like_a_flag = name.as_os_str().as_encoded_bytes().starts_with(b"-");
        command.arg("run").arg(Path::new(if looks_like_a_flag { "." } else { "" }).join(name)).stderr(errors_end);
    }
    drain(Stream::Output, output, sender)?;
    command.arg("--scratch-folder").arg(std::path::absolute(scratch)?).args(flags);
    command.current_dir(case.folder()).stdin(input).stdout(output_end).spawn()
}

fn drain(stream: Stream, pipe: PipeReader, sender: Sender<Drained>) -> io::Result<()> {
    let read_all = move || {
        let mut bytes = Vec::new();
        let read = pipe.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes);
        // Nobody is listening once the run has been cut off.
        sender.send((stream, read.map(|_| bytes))).ok();
    };
    std::thread::Builder::new().spawn(read_all).map(drop)
}

/// Waits until both streams have ended.
fn collect(drained: &Receiver<Drained>, limit: Duration) -> Result<(Vec<u8>, Vec<u8>), String> {
    let (started, mut output, mut errors) = (Instant::now(), Vec::new(), Vec::new());
    loop {
        match drained.recv_timeout(limit.saturating_sub(started.elapsed())) {
            Ok((_, Ok(bytes))) if bytes.len() > MOST_BYTES => {
                return Err(format!("it was stopped after writing more than {} MB", MOST_BYTES >> 20));
            }
            Ok((Stream::Output, Ok(bytes))) => output = bytes,
            Ok((Stream::Errors, Ok(bytes))) => errors = bytes,
            Ok((_, Err(cause))) => return Err(format!("cannot read what it wrote: {}", reason(&cause))),
            Err(mpsc::RecvTimeoutError::Disconnected) => return Ok((output, errors)),
            Err(mpsc::RecvTimeoutError::Timeout) => {
                let seconds = limit.as_secs_f64();
                return Err(format!("it timed out after {seconds} s; `--timeout` sets the time limit"));
            }
        }
    }
}
