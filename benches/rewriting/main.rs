//! Times `curry rewrite` beside Maude: `bench-rewriting CURRY`.
//!
//! Each system runs innermost, for which its Maude twin loses its `strat` attributes, and with its positive
//! annotations. Both must give the same term in the same number of steps. A time is the least processor time of three
//! whole processes, taken in turn. The status is 1 if Maude is faster anywhere.

use nix::sys::resource::{Resource, UsageWho, getrlimit, getrusage, setrlimit};
use nix::sys::time::TimeValLike;
use std::error::Error;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};

const SYSTEMS: [&str; 3] = ["Fibonacci", "Sort", "Permutations"];

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<ExitCode> {
    let curry = std::env::args_os().nth(1).ok_or("usage: bench-rewriting CURRY")?;
    // Maude recurses on the system's stack.
    let (_, most) = getrlimit(Resource::RLIMIT_STACK)?;
    setrlimit(Resource::RLIMIT_STACK, most, most)?;
    let (folder, scratch) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir()?);
    let mut is_faster = true;
    println!("| system | strategy | rewrites | curry | Maude | ratio |\n| --- | --- | --- | --- | --- | --- |");
    for (system, strategy) in SYSTEMS.into_iter().flat_map(|system| [(system, "innermost"), (system, "on-demand")]) {
        let (source, twin) = (folder.join(system).with_extension("curry"), scratch.path().join("twin.maude"));
        let annotated = std::fs::read_to_string(source.with_extension("maude"))?;
        std::fs::write(&twin, if strategy == "innermost" { without_annotations(&annotated) } else { annotated })?;
        let ours = |flags: &[&str]| {
            timed(
                Command::new(&curry)
                    .arg("rewrite")
                    .arg(&source)
                    .args(["-e", "main", "--strategy", strategy])
                    .args(flags),
            )
        };
        let theirs = || timed(Command::new("maude").args(["-no-banner", "-no-prelude", "-no-ansi-color"]).arg(&twin));
        let (counted, expected) = (ours(&["--stats"])?.0, theirs()?.0);
        let rewrites = word_after(&counted, "rewrites:");
        if rewrites != word_after(&expected, "rewrites:") || counted.lines().next() != word_after(&expected, "Truth:") {
            return Err(format!("{system}, {strategy}: the two disagree:\n{counted}\n{expected}").into());
        }
        let (mut own, mut other) = (f64::MAX, f64::MAX);
        for _ in 0..3 {
            (own, other) = (own.min(ours(&[])?.1), other.min(theirs()?.1));
        }
        let (rewrites, ratio) = (rewrites.unwrap_or_default(), own / other);
        println!("| {system} | {strategy} | {rewrites} | {own:.2} s | {other:.2} s | {ratio:.2} |");
        is_faster &= ratio <= 1.0;
    }
    Ok(if is_faster { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn without_annotations(module: &str) -> String {
    let plain =
        |line: &str| line.split_once("[strat").map_or(format!("{line}\n"), |(before, _)| format!("{before}.\n"));
    module.lines().map(plain).collect()
}

/// All that the command prints, and its processor time in seconds.
fn timed(command: &mut Command) -> Result<(String, f64)> {
    let used = || getrusage(UsageWho::RUSAGE_CHILDREN).map(|usage| usage.user_time() + usage.system_time());
    let before = used()?;
    let output = command.stdin(Stdio::null()).output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    let text = String::from_utf8([output.stdout, output.stderr].concat())?;
    if !output.status.success() {
        return Err(format!("{command:?} has ended with {}:\n{text}", output.status).into());
    }
    Ok((text, (used()? - before).num_microseconds() as f64 / 1e6))
}

fn word_after<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    text.split_whitespace().skip_while(|next| *next != word).nth(1)
}
