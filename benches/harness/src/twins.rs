//! Each program beside its twin in Haskell or Prolog, on one worker.

use crate::chart;
use crate::measure::{Bench, Job, Result, heading, text};
use crate::programs::Program;
use std::path::Path;

/// The optimiser turns their recursions into loops, so they would only flatter a mean.
const OPTIMISED_AWAY: [&str; 2] = ["LengthAppend", "DeepContext"];

pub struct Row {
    pub name: String,
    /// Times as multiples of the twin's.
    pub ratio: f64,
    pub best_peer: f64,
}

/// A table for each folder. The chart has the programs that other Curry systems were measured on.
pub fn tables(bench: &Bench, programs: &[Program], chart: Option<&Path>) -> Result<()> {
    let mut rows = vec![];
    for folder in programs.chunk_by(|one, other| one.folder == other.folder) {
        rows.extend(table(bench, folder)?);
    }
    chart.map_or(Ok(()), |path| Ok(std::fs::write(path, chart::draw(&rows))?))
}

fn table(bench: &Bench, programs: &[Program]) -> Result<Vec<Row>> {
    heading(&["program", "twin", "seconds", "twin's", "ratio", "target", "best other Curry", "MB", "twin's"]);
    let (mut ratios, mut rows) = (vec![], vec![]);
    for program @ Program { name, language, target, best_peer, .. } in programs {
        let expected = std::fs::read_to_string(program.file("out"))?;
        let ours = Job::new(bench.compile(&program.file("curry"), &["-j", "1"])?, &[]).printing(&expected);
        let [ours, theirs] = bench.race([&ours, &twin(bench, program)?.printing(&expected)], bench.runs)?;
        let ratio = ours.seconds / theirs.seconds;
        let mark = if ratio > *target { "**" } else { "" };
        let best = best_peer.map_or(String::new(), |best| best.to_string());
        println!(
            "| {name} | {language} | {:.2} | {:.2} | {mark}{ratio:.2}{mark} | {target} | {best} | {:.0} | {:.0} |",
            ours.seconds, theirs.seconds, ours.megabytes, theirs.megabytes
        );
        if OPTIMISED_AWAY.contains(&name.as_str()) {
            continue;
        }
        ratios.push(ratio);
        rows.extend(best_peer.map(|best_peer| Row { name: name.clone(), ratio, best_peer }));
    }
    let worst = ratios.iter().copied().fold(0.0, f64::max);
    println!("\nGeometric mean: {:.2} times the twin's time; at worst {worst:.2}.", geometric_mean(&ratios));
    if !rows.is_empty() {
        let speeds: Vec<_> = rows.iter().map(|row| row.best_peer / row.ratio).collect();
        println!("That is {:.1} times the speed of the best other Curry.", geometric_mean(&speeds));
    }
    Ok(rows)
}

fn geometric_mean(figures: &[f64]) -> f64 {
    (figures.iter().map(|figure| figure.ln()).sum::<f64>() / figures.len() as f64).exp()
}

fn twin(bench: &Bench, program: &Program) -> Result<Job> {
    if program.language == "swipl" {
        return Ok(Job::new("swipl", &["-O", &text(&program.file("pl"))]));
    }
    let [objects, executable] = ["objects", "twin"].map(|part| text(&bench.path(&format!("{}.{part}", program.name))));
    Job::new("ghc", &["-O2", "-outputdir", &objects, "-o", &executable, &text(&program.file("hs"))]).messages()?;
    Ok(Job::new(executable, &[]))
}
