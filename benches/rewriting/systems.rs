//! The systems in this folder. A time is the least of three runs, taken in turn.

use crate::{Result, timed};
use std::path::{Path, PathBuf};
use std::process::Command;

const SYSTEMS: [&str; 3] = ["Fibonacci", "Sort", "Permutations"];

fn source(system: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(system).with_extension("curry")
}

fn rewrite(curry: &Path, system: &str, strategy: &str, flags: &[&str]) -> Result<(String, f64)> {
    timed(
        Command::new(curry).arg("rewrite").arg(source(system)).args(["-e", "main", "--strategy", strategy]).args(flags),
    )
}

/// Each runs innermost, for which its Maude twin loses its `strat` attributes, and with its positive annotations. Both
/// must give the same term in the same number of steps, and Maude must not be faster.
pub fn beside_maude(curry: &Path) -> Result<bool> {
    let (scratch, mut is_faster) = (tempfile::tempdir()?, true);
    println!("| system | strategy | rewrites | curry | Maude | ratio |\n| --- | --- | --- | --- | --- | --- |");
    for (system, strategy) in SYSTEMS.into_iter().flat_map(|system| [(system, "innermost"), (system, "on-demand")]) {
        let (annotated, twin) =
            (std::fs::read_to_string(source(system).with_extension("maude"))?, scratch.path().join("twin.maude"));
        std::fs::write(&twin, if strategy == "innermost" { without_annotations(&annotated) } else { annotated })?;
        let theirs = || timed(Command::new("maude").args(["-no-banner", "-no-prelude", "-no-ansi-color"]).arg(&twin));
        let (counted, expected) = (rewrite(curry, system, strategy, &["--stats"])?.0, theirs()?.0);
        let rewrites = word_after(&counted, "rewrites:");
        if rewrites != word_after(&expected, "rewrites:") || counted.lines().next() != word_after(&expected, "Truth:") {
            return Err(format!("{system}, {strategy}: the two disagree:\n{counted}\n{expected}").into());
        }
        let (mut own, mut other) = (f64::MAX, f64::MAX);
        for _ in 0..3 {
            (own, other) = (own.min(rewrite(curry, system, strategy, &[])?.1), other.min(theirs()?.1));
        }
        let (rewrites, ratio) = (rewrites.unwrap_or_default(), own / other);
        println!("| {system} | {strategy} | {rewrites} | {own:.2} s | {other:.2} s | {ratio:.2} |");
        is_faster &= ratio <= 1.0;
    }
    Ok(is_faster)
}

/// All must give the same term, and no step may take more than three times as long as an innermost one.
pub fn strategies(curry: &Path) -> Result<bool> {
    const STRATEGIES: [&str; 3] = ["innermost", "outermost", "adaptive"];
    let mut is_close = true;
    println!("| system | an innermost step | outermost | adaptive |\n| --- | --- | --- | --- |");
    for system in SYSTEMS {
        let counted = STRATEGIES.iter().map(|strategy| Ok(rewrite(curry, system, strategy, &["--stats"])?.0));
        let counted = counted.collect::<Result<Vec<String>>>()?;
        if counted.iter().any(|text| text.lines().next() != counted[0].lines().next()) {
            return Err(format!("{system}: the strategies disagree: {counted:?}").into());
        }
        let mut steps = [f64::MAX; 3];
        for index in (0..3).flat_map(|_| 0..STRATEGIES.len()) {
            let rewrites: f64 = word_after(&counted[index], "rewrites:").ok_or("--stats has no rewrites")?.parse()?;
            steps[index] = steps[index].min(rewrite(curry, system, STRATEGIES[index], &[])?.1 / rewrites);
        }
        let [outermost, adaptive] = [steps[1], steps[2]].map(|step| step / steps[0]);
        println!("| {system} | {:.0} ns | {outermost:.1} | {adaptive:.1} |", steps[0] * 1e9);
        is_close &= outermost.max(adaptive) <= 3.0;
    }
    Ok(is_close)
}

fn without_annotations(module: &str) -> String {
    let plain =
        |line: &str| line.split_once("[strat").map_or(format!("{line}\n"), |(before, _)| format!("{before}.\n"));
    module.lines().map(plain).collect()
}

fn word_after<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    text.split_whitespace().skip_while(|next| *next != word).nth(1)
}
