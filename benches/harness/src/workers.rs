//! What a second worker gains, and what the fair search costs.

use crate::measure::{Bench, Result, heading};

pub fn table(bench: &Bench) -> Result<()> {
    heading(&[
        "program",
        "speed of `-j 2` over `-j 1`",
        "its processor time",
        "time of `fair` over `dfs`",
        "memory of `fair` over `dfs`",
    ]);
    for name in ["QueensPerm", "PermSort", "Zebra", "QueensSet", "CountValues", "NaiveReverse"] {
        let one = bench.benchmark(name, &["-j", "1"])?;
        let two = bench.benchmark(name, &["-j", "2"])?;
        let depth_first = bench.benchmark(name, &["-j", "1", "--search", "dfs"])?;
        let [one, two, depth_first] = bench.race([&one, &two, &depth_first], bench.runs)?;
        let (gain, time, memory) =
            (one.seconds / two.seconds, one.seconds / depth_first.seconds, one.megabytes / depth_first.megabytes);
        let effort = two.processor_seconds / one.processor_seconds;
        println!("| {name} | {gain:.2} | {effort:.2} | {time:.2} | {memory:.2} |");
    }
    Ok(())
}
