//! Each program beside its twin in Haskell or Prolog, on one worker.

use crate::chart;
use crate::measure::{Bench, Job, Result, heading, source, text};
use std::path::Path;

pub struct Row {
    pub name: String,
    /// Times as multiples of the twin's.
    pub ratio: f64,
    pub best_peer: f64,
}

pub fn table(bench: &Bench, only: &[String], chart: Option<&Path>) -> Result<()> {
    heading(&["program", "twin", "seconds", "twin's", "ratio", "target", "best other Curry", "MB", "twin's"]);
    let mut rows = vec![];
    for line in std::fs::read_to_string(source("programs/peers.tsv"))?.lines().skip(1) {
        let [name, language, .., best, target] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(format!("peers.tsv has too few columns in: {line}").into());
        };
        if !only.is_empty() && !only.iter().any(|wanted| wanted == name) {
            continue;
        }
        let program = bench.benchmark(name, &["-j", "1"])?;
        let twin = twin(bench, name, language)?.printing(program.expected.clone().unwrap_or_default());
        let [ours, theirs] = bench.race([&program, &twin], bench.runs)?;
        let ratio = ours.seconds / theirs.seconds;
        let mark = if ratio > target.parse()? { "**" } else { "" };
        println!(
            "| {name} | {language} | {:.2} | {:.2} | {mark}{ratio:.2}{mark} | {target} | {best} | {:.0} | {:.0} |",
            ours.seconds, theirs.seconds, ours.megabytes, theirs.megabytes
        );
        rows.push(Row { name: name.to_owned(), ratio, best_peer: best.parse()? });
    }
    let mean =
        |figure: fn(&Row) -> f64| (rows.iter().map(|row| figure(row).ln()).sum::<f64>() / rows.len() as f64).exp();
    println!(
        "\nGeometric means: {:.2} times the twin's time, and {:.1} times the speed of the best other Curry.",
        mean(|row| row.ratio),
        mean(|row| row.best_peer / row.ratio)
    );
    chart.map_or(Ok(()), |path| Ok(std::fs::write(path, chart::draw(&rows))?))
}

fn twin(bench: &Bench, name: &str, language: &str) -> Result<Job> {
    if language == "swipl" {
        return Ok(Job::new("swipl", &["-O", &text(&source(&format!("programs/{name}.pl")))]));
    }
    let [objects, executable] = ["objects", "twin"].map(|part| text(&bench.path(&format!("{name}.{part}"))));
    let program = text(&source(&format!("programs/{name}.hs")));
    Job::new("ghc", &["-O2", "-outputdir", &objects, "-o", &executable, &program]).messages()?;
    Ok(Job::new(executable, &[]))
}
