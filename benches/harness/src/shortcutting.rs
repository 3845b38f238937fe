//! The counters of "Needed Computations Shortcutting Needed Steps", for each ten steps at `-O0`.

use crate::measure::{Bench, Result, heading, source, text};

const COUNTERS: [&str; 4] = ["steps", "shortcuts", "allocations", "matches"];

/// The paper's figures for C_R, T_R and O_R, in the order of the counters.
const LENGTH: [[u32; 3]; 4] = [[10, 6, 6], [0, 4, 4], [20, 16, 12], [40, 26, 18]];
const FIB: [[u32; 3]; 4] = [[10, 8, 8], [0, 2, 2], [24, 22, 10], [44, 26, 16]];

pub fn table(bench: &Bench) -> Result<()> {
    let programs =
        [("`length (l1 ++ l2)`", "lengthOfBoth 100000", "input 100000", LENGTH), ("`fib`", "fib 25", "fib 1", FIB)];
    for (title, goal, input, paper) in programs {
        let mut levels = vec![];
        for level in ["-O0", "-O1", "-O2"] {
            let (all, aside) = (counters(bench, goal, level)?, counters(bench, input, level)?);
            levels.push(all.iter().zip(aside).map(|(all, aside)| (all - aside).max(0.0)).collect::<Vec<_>>());
        }
        heading(&[title, "`-O0`", "`-O1`", "`-O2`", "C_R", "T_R", "O_R"]);
        for (index, (name, [plain, shortcut, optimised])) in COUNTERS.iter().zip(paper).enumerate() {
            let ours: Vec<_> =
                levels.iter().map(|level| format!("{:.1}", 10.0 * level[index] / levels[0][0])).collect();
            println!("| {name} | {} | {plain} | {shortcut} | {optimised} |", ours.join(" | "));
        }
    }
    Ok(())
}

fn counters(bench: &Bench, goal: &str, level: &str) -> Result<Vec<f64>> {
    let file = text(&source("harness/programs/Shortcutting.curry"));
    let lines = bench.curry(&["run", &file, "-e", goal, level, "--stats"]).messages()?;
    let figure = |name: &&str| {
        let figure = lines.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
        Ok(figure.ok_or_else(|| format!("--stats has no line for {name}"))?.parse()?)
    };
    COUNTERS.iter().map(figure).collect()
}
