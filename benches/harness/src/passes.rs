//! What each pass of the optimiser gives: every program without it, as a multiple of its processor time with it.

use crate::measure::{Bench, Job, Result, heading, text};
use crate::programs::Program;
use std::fs;
use std::path::Path;

/// A run without a pass is stopped at this multiple.
const MOST: f64 = 4.0;
/// A smaller difference is lost in the noise.
const NOTABLE: f64 = 1.15;

pub fn table(bench: &Bench, programs: &[Program], only: &[String]) -> Result<()> {
    let listed = bench.curryc(&["--list-passes"]).output()?;
    let names = listed.lines().filter_map(|line| line.split(' ').next());
    let is_wanted = |name: &&str| *name != "instantiate" && (only.is_empty() || only.iter().any(|it| it == name));
    let mut rows: Vec<(&str, Vec<(f64, &str)>)> = names.filter(is_wanted).map(|name| (name, vec![])).collect();
    for program in programs {
        let (with, mut seconds) = (bench.compile(&program.file("curry"), &["-j", "1"])?, None);
        for (pass, ratios) in &mut rows {
            let without = bench.compile(&program.file("curry"), &["-j", "1", "--disable-pass", pass])?;
            if fs::read(&with)? != fs::read(&without)? {
                ratios.push((ratio(bench, program, [&with, &without], &mut seconds)?, &program.name));
            }
            fs::remove_file(without)?;
        }
    }
    heading(&["pass", "programs that it changes", "slower without it", "faster without it"]);
    for (pass, mut ratios) in rows {
        ratios.sort_by(|one, other| other.0.total_cmp(&one.0));
        let those = |is_notable: fn(f64) -> bool| {
            let shown = |&(ratio, name): &(f64, &str)| match ratio < MOST {
                true => format!("{name} {ratio:.1}"),
                false => format!("{name} >{MOST}"),
            };
            Vec::from_iter(ratios.iter().filter(|(ratio, _)| is_notable(*ratio)).map(shown)).join(", ")
        };
        let (slower, faster) = (those(|ratio| ratio >= NOTABLE), those(|ratio| ratio <= 1.0 / NOTABLE));
        println!("| `{pass}` | {} | {slower} | {faster} |", ratios.len());
    }
    Ok(())
}

/// `seconds` is the least time so far with the pass. Only a ratio that noise could explain is measured again.
fn ratio(bench: &Bench, program: &Program, [with, without]: [&Path; 2], seconds: &mut Option<f64>) -> Result<f64> {
    let expected = fs::read_to_string(program.file("out"))?;
    let time = |job: Job| bench.time(&job.printing(&expected).quietly()).map(|cost| cost.processor_seconds);
    let mut best = f64::INFINITY;
    for run in 0..bench.runs {
        if run > 0 || seconds.is_none() {
            *seconds = Some(time(Job::new(with, &[]))?.min(seconds.unwrap_or(f64::INFINITY)));
        }
        let base = seconds.unwrap_or_default();
        let limited = format!("ulimit -t {}; exec \"$0\"", (MOST * base).ceil());
        best = best.min(time(Job::new("sh", &["-c", &limited, &text(without)])).unwrap_or(MOST * base));
        if (1.0 / NOTABLE..NOTABLE).contains(&(best / base)) || best / base > 2.0 {
            break;
        }
    }
    Ok(best / seconds.unwrap_or(best))
}
