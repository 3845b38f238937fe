//! Idioms and generated programs whose cost must grow as their job does, each at a size and at a tenth of it.

use crate::measure::{Bench, Job, Result, heading, source, text};

/// The goals of `growth/Growth.curry`.
const GOALS: [(&str, usize); 11] = [
    ("lazyArgument", 40_000),
    ("nestedSets", 10_000),
    ("choosingArgument", 30_000),
    ("chain", 40_000),
    ("waitingChain", 8_000),
    ("parse", 40_000),
    ("sharedSet", 10_000),
    ("digits", 300_000),
    ("patternInLoop", 1_000_000),
    ("topLevelList", 10_000_000),
    ("sieveTwice", 5_000),
];

type Generator = fn(usize) -> String;

/// Their time is that of compiling.
const PROGRAMS: [(&str, usize, Generator); 3] = [
    ("rules on strings", 10_000, rules),
    ("bindings in one `where`", 2_000, bindings),
    ("equations in one guard", 1_000, guard),
];

pub fn table(bench: &Bench) -> Result<()> {
    heading(&["goal", "size", "processor seconds", "over those of a tenth", "MB"]);
    let row = |name: &str, size: usize, job: &dyn Fn(usize) -> Result<Job>| -> Result<()> {
        let [small, large] = bench.race([&job(size / 10)?, &job(size)?], bench.runs)?;
        let growth = large.processor_seconds / small.processor_seconds;
        println!("| {name} | {size} | {:.2} | {growth:.0} | {:.0} |", large.processor_seconds, large.megabytes);
        Ok(())
    };
    let file = text(&source("growth/Growth.curry"));
    for (goal, size) in GOALS {
        row(&format!("`{goal}`"), size, &|size| {
            Ok(bench.curry(&["run", &file, "-j", "1", "-e", &format!("{goal} {size}")]))
        })?;
    }
    for (name, size, generate) in PROGRAMS {
        row(name, size, &|size| {
            let file = bench.write(&format!("Generated{size}.curry"), &generate(size))?;
            Ok(bench.curryc(&[&file, "-o", &text(&bench.path("generated"))]).quietly())
        })?;
    }
    Ok(())
}

fn rules(size: usize) -> String {
    let rule = |n: usize| format!("edge \"n{}\" = \"n{}\"\n", n / 2, (7 * n + 1) % (size / 2));
    format!("{}main = edge (edge \"n1\")\n", String::from_iter((0..size).map(rule)))
}

fn bindings(size: usize) -> String {
    let binding = |n: usize| format!("  x{n} = if x{0} > 5 then x{1} else x{0} + 1\n", n - 1, n / 2);
    format!(
        "f :: Int -> Int\nf x0 = x{size}\n where\n{}main = map f [1, 9]\n",
        String::from_iter((1..=size).map(binding))
    )
}

fn guard(size: usize) -> String {
    let equations = String::from_iter((0..size).map(|n| format!("x{n} =:= x{} + 1 & ", n + 1)));
    let names = Vec::from_iter((0..=size).map(|n| format!("x{n}"))).join(", ");
    format!("main :: Int\nmain | {equations}x{size} =:= 0 = x0 where {names} free\n")
}
