//! The wall time and peak memory of a command.

use std::fmt;
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::Fallible;

pub struct Measured {
    pub seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

impl fmt::Display for Measured {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = if self.seconds < 1.0 { 3 } else { 2 };
        write!(formatter, "{:.decimals$} s, {:.0} MB", self.seconds, self.megabytes)
    }
}

/// The median run of each command. They take turns, so that a change in the machine's speed falls on all alike.
pub fn in_turns(commands: &[Vec<String>], rounds: u32) -> Fallible<Vec<Measured>> {
    let mut runs: Vec<Vec<Measured>> = commands.iter().map(|_| Vec::new()).collect();
    for _ in 0..rounds {
        for (command, runs) in commands.iter().zip(&mut runs) {
            runs.push(once(command)?);
        }
    }
    let median = |mut runs: Vec<Measured>| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(runs.len() / 2)
    };
    Ok(runs.into_iter().map(median).collect())
}

fn once(command: &[String]) -> Fallible<Measured> {
    let start = Instant::now();
    let child = Command::new(&command[0]).args(&command[1..]).stdin(Stdio::null()).stdout(Stdio::piped()).spawn();
    let mut child = child.map_err(|cause| format!("cannot run `{}`: {cause}", command[0]))?;
    let mut output = String::new();
    child.stdout.take().map_or(Ok(0), |mut stdout| stdout.read_to_string(&mut output))?;
    let usage = child.wait4()?;
    if !usage.status.success() {
        return Err(format!("`{}` failed: {}", command.join(" "), usage.status).into());
    }
    Ok(Measured { seconds: start.elapsed().as_secs_f64(), megabytes: usage.rusage.maxrss as f64 / 1e6, output })
}
