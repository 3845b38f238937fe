//! The flags that several commands share.

use clap::{Args, Parser, ValueEnum};
use curry_core::Level;
use curry_host::{Search, Settings, Stress};
use curry_pipeline::{Backend, Warnings};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Args, Clone, Debug, Default)]
pub struct Folders {
    /// Search DIR for modules, after the file's own root and before CURRYPATH
    #[arg(short = 'I', value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    pub included: Vec<PathBuf>,
}

impl Folders {
    pub fn all(&self) -> Vec<PathBuf> {
        let variable = std::env::var_os("CURRYPATH").unwrap_or_default();
        let listed = std::env::split_paths(&variable).filter(|folder| !folder.as_os_str().is_empty());
        self.included.iter().cloned().chain(listed).collect()
    }
}

#[derive(Args, Clone, Copy, Debug, Default)]
pub struct Warning {
    /// Show the warnings about everyday Curry too, as `curry check` does; or none
    #[arg(short = 'W', value_enum, value_name = "WHICH")]
    which: Option<Which>,
}

#[derive(ValueEnum, Clone, Copy, Debug)]
enum Which {
    All,
    None,
}

impl Warning {
    pub fn level(self) -> Warnings {
        match self.which {
            Some(Which::All) => Warnings::All,
            Some(Which::None) => Warnings::None,
            None => Warnings::Unusual,
        }
    }
}

#[derive(Args, Clone, Copy, Debug, Default)]
pub struct Optimisation {
    /// 0 for plain code, 1 with shortcutting, 2 with every optimisation
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", value_parser = parse_level)]
    pub level: Level,
}

#[derive(Args, Clone, Copy, Debug, Default)]
pub struct Machine {
    #[command(flatten)]
    pub optimisation: Optimisation,
    /// What evaluates the program
    #[arg(long, value_enum, default_value_t)]
    pub engine: Engine,
}

impl Machine {
    /// With `counters`, the code counts what `--stats` shows.
    pub fn backend(self, counters: bool) -> Backend {
        match self.engine {
            Engine::Native => Backend::Native { level: self.optimisation.level, counters },
            Engine::Graph => Backend::Graph,
        }
    }
}

#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// Compiled code
    #[default]
    Native,
    /// The step-by-step graph machine
    Graph,
}

#[derive(Args, Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Searching {
    /// Stop after N values
    #[arg(short = 'n', value_name = "N", value_parser = parse_count)]
    pub limit: Option<u64>,
    /// The order in which alternatives are tried [default: fair]
    #[arg(long, value_enum)]
    pub search: Option<Order>,
    /// The number of workers [default: one a core]
    #[arg(short = 'j', value_name = "N", value_parser = parse_workers)]
    pub workers: Option<usize>,
    /// Stop when the program needs more than this, such as 500M or 2G [default: follows the machine]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_memory: Option<u64>,
    /// Count steps, allocations, choices and more, and print them on standard error
    #[arg(long)]
    pub stats: bool,
}

#[derive(ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Order {
    /// Finds every value, whatever other alternatives loop
    #[default]
    Fair,
    /// From left to right, with any number of workers
    Dfs,
    /// Values behind fewer choices first
    Bfs,
}

impl Searching {
    /// These flags, and the others where these say nothing.
    pub fn or(self, others: Searching) -> Searching {
        Searching {
            limit: self.limit.or(others.limit),
            search: self.search.or(others.search),
            workers: self.workers.or(others.workers),
            max_memory: self.max_memory.or(others.max_memory),
            stats: self.stats || others.stats,
        }
    }

    pub fn settings(&self) -> Settings {
        let search = match self.search.unwrap_or_default() {
            Order::Fair => Search::Fair,
            Order::Dfs => Search::DepthFirst,
            Order::Bfs => Search::BreadthFirst,
        };
        let Searching { limit, workers, max_memory, .. } = *self;
        Settings { search, workers, limit, max_memory, stress: stress(), progress: <_>::default() }
    }
}

/// `CURRY_STRESS=1`, or `CURRY_STRESS=NURSERY,SLICE` with the words between two collections and the work in a slice.
/// `,slow` after either turns the fast paths off.
fn stress() -> Option<Stress> {
    let variable = std::env::var("CURRY_STRESS").ok().filter(|value| !value.is_empty() && value != "0")?;
    let sizes = variable.strip_suffix(",slow");
    let given = sizes.unwrap_or(&variable).split_once(',');
    let given = given.and_then(|(words, work)| words.parse().ok().zip(work.parse().ok()));
    let (nursery, slice) = given.unwrap_or((255, 50));
    Some(Stress { nursery, slice, verify: true, has_fast_paths: sizes.is_none() })
}

/// A bad command line ends the process with status 1, since 2 means that there is no value.
pub fn parse<P: Parser>(words: impl IntoIterator<Item = OsString>) -> P {
    P::try_parse_from(words).unwrap_or_else(|error| {
        let _ = error.print();
        std::process::exit(error.use_stderr().into())
    })
}

pub fn parse_level(text: &str) -> Result<Level, String> {
    match text {
        "0" => Ok(Level::Plain),
        "1" => Ok(Level::Shortcut),
        "2" => Ok(Level::Full),
        _ => Err("the levels are 0, 1 and 2".to_owned()),
    }
}

pub fn parse_count(text: &str) -> Result<u64, String> {
    text.parse().ok().filter(|&count| count > 0).ok_or_else(|| "it must be a whole number, at least 1".to_owned())
}

pub fn parse_workers(text: &str) -> Result<usize, String> {
    const MOST: usize = 1024;
    let workers = text.parse().ok().filter(|workers| (1..=MOST).contains(workers));
    workers.ok_or_else(|| format!("it must be a whole number from 1 to {MOST}"))
}

/// Bytes, or with K, M, G or T (also KB, KiB and so on) multiples of 1024.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let letter = unit.strip_suffix("IB").filter(|it| !it.is_empty()).or(unit.strip_suffix('B')).unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == letter);
    let bytes =
        number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * (1u64 << (10 * power)) as f64);
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "write a size such as 500M or 2G".to_owned())
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_have_units() {
        let sizes = ["4096", "2k", "64M", "64MB", "64 MiB", "1.5G"].map(|text| parse_size(text).unwrap());
        assert_eq!(sizes, [4096, 2048, 64 << 20, 64 << 20, 64 << 20, 3 << 29]);
        for text in ["", "0", "-1M", "M", "12X", "12iB", "1e9", "inf"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
