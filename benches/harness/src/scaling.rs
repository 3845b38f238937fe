//! How time grows with ten times the input, and the memory of jobs that should take no more as they go on.

use crate::measure::{Bench, Job, Result, heading, source};
use crate::starting::program;
use std::io::Write;

pub fn table(bench: &Bench) -> Result<()> {
    let executable = bench.compile(&source("harness/programs/Scaling.curry"), &["-j", "1"])?;
    let job = |name, size: usize| Job::new(&executable, &[name, &size.to_string()]);
    heading(&["job", "size", "seconds", "with ten times the size", "factor"]);
    let mut pairs = vec![];
    for (name, size) in
        [("lists", 2_000_000), ("recursion", 2_000_000), ("alternatives", 2_000_000), ("heap", 2_000_000)]
    {
        pairs.push((name, size, [job(name, size), job(name, 10 * size)]));
    }
    let run = |parts| {
        Ok::<_, Box<dyn std::error::Error>>(
            bench.curry(&["run", &bench.write(&format!("Parts{parts}.curry"), &program(parts))?]),
        )
    };
    pairs.push(("lines of source", program(40).lines().count(), [run(40)?, run(400)?]));
    for (name, size, jobs) in pairs {
        let [small, large] = bench.race(jobs.each_ref(), bench.runs)?.map(|cost| cost.seconds);
        println!("| {name} | {size} | {small:.3} | {large:.3} | {:.1} |", large / small);
    }

    heading(&["job", "seconds", "MB"]);
    let mut text = std::io::BufWriter::new(std::fs::File::create(bench.path("text"))?);
    (0..4_000_000).try_for_each(|line| writeln!(text, "line {line:>8} of a text that is too long to keep."))?;
    text.flush()?;
    let mut filter = job("text", 0);
    filter.input = Some(bench.path("text"));
    let values = bench.curry(&["run", "-e", "anyOf [1 ..]", "-n", "10000000", "-j", "1"]);
    let jobs = [
        ("a loop over `[1 .. 10^9]`", job("loop", 1_000_000_000)),
        ("reading, mapping and writing 200 MB", filter),
        ("printing ten million values", values),
    ];
    for (name, job) in jobs {
        let [cost] = bench.race([&job], 1)?;
        println!("| {name} | {:.2} | {:.0} |", cost.seconds, cost.megabytes);
    }
    Ok(())
}
