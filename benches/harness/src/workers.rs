//! What a second worker gains.

use crate::measure::{Bench, Result, heading};

pub fn table(bench: &Bench) -> Result<()> {
    heading(&["program", "speed of `-j 2` over `-j 1`", "its processor time"]);
    for name in ["QueensPerm", "PermSort", "Zebra", "QueensSet", "CountValues", "NaiveReverse"] {
        let one = bench.benchmark(name, &["-j", "1"])?;
        let two = bench.benchmark(name, &["-j", "2"])?;
        let [one, two] = bench.race([&one, &two], bench.runs)?;
        let (gain, effort) = (one.seconds / two.seconds, two.processor_seconds / one.processor_seconds);
        println!("| {name} | {gain:.2} | {effort:.2} |");
    }
    Ok(())
}
