//! Runs the cases in `tests/conformance`: all with the default flags, and each goal in one other setting. The ignored
//! test runs every goal in every setting.

mod case;

use crate::helper::{checkout, lot};
use case::{Case, Kind, Setting};
use rayon::prelude::*;
use std::path::Path;

const SETTINGS: [Setting; 7] = [
    Setting { stress: None, flags: "--engine graph" },
    Setting { stress: None, flags: "-O0 -j 1" },
    Setting { stress: None, flags: "-O1 -j 4" },
    Setting { stress: Some("1"), flags: "-j 4" },
    Setting { stress: Some("1"), flags: "-O0 -j 1" },
    Setting { stress: Some("1"), flags: "-O1 -j 4 --search dfs" },
    Setting { stress: Some("1,slow"), flags: "-j 1" },
];

/// Goals that take too long on the graph machine of a debug build, and under stress.
const LONG: [&str; 11] = [
    "lookups",
    "notEmpty (set1 (\\x -> x ? 1) (spin",
    "notEmpty (set2 slowly",
    "scattered",
    "copying",
    "depth 1000000",
    "foldl (+) coin [1 .. 1000000]",
    "(length [1 .. 100000]",
    "let n = leftRecursive",
    "sorted (permute [13",
    "sortValues (set1 queens 6)",
];

/// Goals that show the order of a nested fair search, which stress changes.
const ORDER_SHOWS: [&str; 3] = ["firsts 2 (set1 tens (1 ? 5))", "map (unsafePerformIO . readIORef)", "pick \"abc\""];

const FOLDERS_WITH_GOALS: [&str; 4] = ["core", "language", "library", "search"];

#[test]
fn core() {
    run_folder("core");
}

#[test]
fn language() {
    run_folder("language");
}

#[test]
fn library() {
    run_folder("library");
}

#[test]
fn search() {
    run_folder("search");
}

#[test]
fn messages() {
    run_folder("messages");
}

#[test]
fn rewriting() {
    run_folder("rewriting");
}

/// The searches of the benchmark, which are too large for the other settings.
#[test]
fn endless() {
    let cases = cases_in(&checkout().join("benches/endless"));
    let settings = ["-j 1", "-O0 -j 2"].map(|flags| Setting { stress: None, flags });
    run(cases.iter().flat_map(|case| settings.map(|setting| (case, setting))).collect());
}

#[test]
#[ignore = "seven times the work of the others"]
fn every_setting() {
    let cases: Vec<Case> = FOLDERS_WITH_GOALS.iter().flat_map(|folder| cases_in(&folder_named(folder))).collect();
    run(cases.iter().flat_map(|case| SETTINGS.map(|setting| (case, setting))).filter(suits).collect());
}

fn run_folder(name: &str) {
    let cases = cases_in(&folder_named(name));
    let varied = cases.iter().map(|case| (case, SETTINGS[lot(&case.name(), SETTINGS.len())])).filter(suits);
    run(cases.iter().map(|case| (case, Setting::default())).chain(varied).collect());
}

fn suits((case, setting): &(&Case, Setting)) -> bool {
    let Kind::Goal(goal) = &case.kind else { return false };
    let is_among = |goals: &[&str]| goals.iter().any(|start| goal.expression.starts_with(start));
    let is_slow = setting.stress.is_some() || setting.flags.contains("graph");
    let suits_the_order = match setting.flags.contains("dfs") {
        // What PAKCS has printed, a depth-first search finds.
        true => !goal.has_source,
        false => setting.keeps_order() || !(goal.flags.contains("-n") || is_among(&ORDER_SHOWS)),
    };
    case.takes_flags() && suits_the_order && !(is_slow && is_among(&LONG))
}

fn run(runs: Vec<(&Case, Setting)>) {
    let fault = |(case, setting): &(&Case, Setting)| {
        Some(format!("{}:{}: {}\n", case.file.display(), case.line, case.fault(*setting)?))
    };
    let faults: Vec<String> = runs.par_iter().with_max_len(1).filter_map(fault).collect();
    assert!(!runs.is_empty() && faults.is_empty(), "{} of {} failed:\n{}", faults.len(), runs.len(), faults.join("\n"));
}

fn folder_named(name: &str) -> std::path::PathBuf {
    checkout().join("tests/conformance").join(name)
}

fn cases_in(path: &Path) -> Vec<Case> {
    if path.is_file() {
        return case::read(path);
    }
    let mut entries: Vec<_> = std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries.iter().flat_map(|entry| cases_in(entry)).collect()
}
