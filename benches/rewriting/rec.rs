//! The problems of the Rewrite Engines Competition, once each.
//!
//! Maude has a minute for a problem. Its twin, its output and its time are kept in the folder of results, and it runs
//! again only if the twin has changed. We must give its results, be as fast on each, and twice as fast in the
//! geometric mean.

use crate::{Result, measured, timed, twin};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn compare(curry: &Path, problems: &Path, results: &Path) -> Result<bool> {
    fs::create_dir_all(results)?;
    let mut paths = fs::read_dir(problems)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<PathBuf>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "rec"));
    paths.sort();
    let mut times = Vec::new();
    println!("| problem | curry | Maude | ratio |\n| --- | --- | --- | --- |");
    for path in paths {
        let Some(twin) = twin::translate(&path)? else { continue };
        let name = path.file_stem().unwrap_or_default();
        let Some((expected, other)) = maude(&twin, &results.join(name))? else {
            println!("| {} | | over a minute | |", name.display());
            continue;
        };
        let (printed, own) = timed(Command::new(curry).arg("rewrite").arg(&path))?;
        let expected = expected.lines().filter_map(|line| Some(line.strip_prefix("result ")?.split_once(": ")?.1));
        if !printed.lines().map(str::to_owned).eq(expected.map(twin::term_from_maude)) {
            return Err(format!("{}: the two disagree", name.display()).into());
        }
        println!("| {} | {own:.3} s | {other:.3} s | {:.2} |", name.display(), own / other);
        times.push((own, other));
    }
    let summary = |least: f64| {
        let ratios: Vec<f64> = times.iter().filter(|it| it.1 >= least).map(|(own, other)| own / other).collect();
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let worst = ratios.iter().copied().fold(0.0, f64::max);
        println!(
            "{} problems that take Maude {least} s or more: geometric mean {mean:.2}, worst {worst:.2}",
            ratios.len()
        );
        mean <= 0.5 && worst <= 1.0
    };
    summary(1.0);
    Ok(summary(0.0))
}

/// What Maude prints and its time, unless it does not end. `kept` lacks its extension.
fn maude(twin: &str, kept: &Path) -> Result<Option<(String, f64)>> {
    let [source, printed, seconds] = ["maude", "out", "seconds"].map(|extension| kept.with_added_extension(extension));
    if !seconds.exists() || !fs::read_to_string(&source).is_ok_and(|old| old == twin) {
        fs::write(&source, twin)?;
        let script = "ulimit -c 0; ulimit -t 60; exec maude -no-banner -no-prelude -no-ansi-color -no-wrap \"$0\"";
        let (output, time) = measured(Command::new("sh").args(["-c", script]).arg(&source))?;
        // A limit ends it by a signal.
        if output.status.code().is_some_and(|code| code != 0) {
            return Err(format!("Maude has failed: {}", String::from_utf8_lossy(&output.stderr)).into());
        }
        fs::write(&printed, output.stdout)?;
        fs::write(&seconds, if output.status.success() { format!("{time}\n") } else { "none\n".to_owned() })?;
    }
    let time = fs::read_to_string(seconds)?.trim().parse().ok();
    time.map(|time| Ok((fs::read_to_string(printed)?, time))).transpose()
}
