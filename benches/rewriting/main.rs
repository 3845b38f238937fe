//! Times `curry rewrite`. A time is the processor time of a whole process. The status is 1 if a target is missed.
//!
//!     bench-rewriting CURRY                        the systems in this folder, beside Maude
//!     bench-rewriting CURRY strategies             a step of each strategy, beside an innermost one
//!     bench-rewriting CURRY rec PROBLEMS RESULTS   a folder of REC problems, beside Maude

mod rec;
mod systems;
mod twin;

use nix::sys::resource::{Resource, UsageWho, getrlimit, getrusage, setrlimit};
use nix::sys::time::TimeValLike;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output, Stdio};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<ExitCode> {
    // Maude recurses on the system's stack.
    let (_, most) = getrlimit(Resource::RLIMIT_STACK)?;
    setrlimit(Resource::RLIMIT_STACK, most, most)?;
    let is_met = match &*std::env::args_os().skip(1).map(PathBuf::from).collect::<Vec<_>>() {
        [curry] => systems::beside_maude(curry)?,
        [curry, word] if word == Path::new("strategies") => systems::strategies(curry)?,
        [curry, word, problems, results] if word == Path::new("rec") => rec::compare(curry, problems, results)?,
        _ => return Err("usage: bench-rewriting CURRY [strategies | rec PROBLEMS RESULTS]".into()),
    };
    Ok(if is_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// How the command has ended, and its time in seconds.
fn measured(command: &mut Command) -> Result<(Output, f64)> {
    let used = || getrusage(UsageWho::RUSAGE_CHILDREN).map(|usage| usage.user_time() + usage.system_time());
    let before = used()?;
    let output = command.stdin(Stdio::null()).output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    Ok((output, (used()? - before).num_microseconds() as f64 / 1e6))
}

/// All that a command prints which must succeed, and its time.
fn timed(command: &mut Command) -> Result<(String, f64)> {
    let (output, seconds) = measured(command)?;
    let text = String::from_utf8([output.stdout, output.stderr].concat())?;
    if !output.status.success() {
        return Err(format!("{command:?} has ended with {}:\n{text}", output.status).into());
    }
    Ok((text, seconds))
}
