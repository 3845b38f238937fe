//! Prints the tables of docs/performance.md and docs/contributing/optimiser.md. Each figure is the best of several runs, taken in turn with its twin's.

mod chart;
mod growth;
mod measure;
mod passes;
mod programs;
mod scaling;
mod searches;
mod shortcutting;
mod starting;
mod twins;
mod workers;

use clap::{Parser, ValueEnum};
use measure::Bench;
use std::path::PathBuf;
use std::process::ExitCode;

/// Needs `curry` and `curryc` beside it, and `ghc`, `runghc` and `swipl` on the path.
#[derive(Parser)]
struct Arguments {
    /// The tables to make [default: all]
    tables: Vec<Table>,
    /// Only these programs, in the tables of twins and of passes
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Only these passes, in their table
    #[arg(long, value_delimiter = ',')]
    passes: Vec<String>,
    #[arg(long, default_value_t = 3)]
    runs: usize,
    /// Also draw the table of twins into this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Table {
    Twins,
    Workers,
    Searches,
    Starting,
    Scaling,
    Growth,
    Shortcutting,
    Passes,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let tables = if arguments.tables.is_empty() { Table::value_variants() } else { &arguments.tables };
    let made = Bench::new(arguments.runs).and_then(|bench| {
        let programs = programs::Program::all(&arguments.only)?;
        tables.iter().try_for_each(|table| match table {
            Table::Twins => twins::tables(&bench, &programs, arguments.chart.as_deref()),
            Table::Workers => workers::table(&bench),
            Table::Searches => searches::tables(&bench),
            Table::Starting => starting::table(&bench),
            Table::Scaling => scaling::table(&bench),
            Table::Growth => growth::table(&bench),
            Table::Shortcutting => shortcutting::table(&bench),
            Table::Passes => passes::table(&bench, &programs, &arguments.passes),
        })
    });
    made.map_or_else(|error| (eprintln!("Error: {error}"), ExitCode::FAILURE).1, |()| ExitCode::SUCCESS)
}
