//! The three searches side by side: to the first value of an endless search, and to the end of a finite one.

use crate::measure::{Bench, Cost, Job, Result, heading, source};

/// A search that has found nothing by then is stopped.
const MOST_SECONDS: &str = "5";
const MOST_MEMORY: &str = "1G";

const FINITE: [&str; 7] = ["PermSort", "QueensPerm", "Money", "Zebra", "QueensSet", "CountValues", "Last"];

pub fn tables(bench: &Bench) -> Result<()> {
    heading(&["first value of", "`fair`", "with two workers", "`dfs`", "`bfs`"]);
    let mut files: Vec<_> =
        std::fs::read_dir(source("endless"))?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    files.sort();
    for file in files {
        let mut row = format!("| {} |", file.file_stem().unwrap_or_default().to_string_lossy());
        for (search, workers) in [("fair", "1"), ("fair", "2"), ("dfs", "1"), ("bfs", "1")] {
            let flags = ["-n", "1", "--max-memory", MOST_MEMORY, "--search", search, "-j", workers];
            let executable = crate::measure::text(&bench.compile(&file, &flags)?);
            row += &match bench.race([&Job::new("timeout", &[MOST_SECONDS, &executable]).quietly()], bench.runs) {
                Ok([Cost { seconds, megabytes, .. }]) => format!(" {seconds:.2} s, {megabytes:.0} MB |"),
                Err(_) => " none |".to_owned(),
            };
        }
        println!("{row}");
    }

    heading(&["all values of", "`dfs`", "time of `fair` over that", "MB of `fair`", "of `dfs`"]);
    for name in FINITE {
        let fair = bench.benchmark(name, &["-j", "1"])?;
        let depth_first = bench.benchmark(name, &["-j", "1", "--search", "dfs"])?;
        let [fair, plain] = bench.race([&fair, &depth_first], bench.runs)?;
        let (seconds, ratio) = (plain.seconds, fair.seconds / plain.seconds);
        println!("| {name} | {seconds:.2} s | {ratio:.2} | {:.0} | {:.0} |", fair.megabytes, plain.megabytes);
    }
    Ok(())
}
