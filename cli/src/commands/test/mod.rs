//! `curry test`. Each property is a program of its own, so one that loops, raises an error or exits stops no other.

pub mod properties;

use crate::compile;
use crate::disk::Disk;
use crate::ending::Ending;
use crate::messages::{self, Warnings, reported};
use crate::options::{Folders, Machine, Searching, parse_count, parse_size, parse_workers};
use crate::{package, platform};
use curry_driver::{Package, Root};
use curry_packages::{Suite, TestOptions, Tests};
use curry_pipeline::Audience;
use curry_pipeline::testing::{Finding, Grade, Plan};
use properties::{Conditions, DEFAULT_SEED, DEFAULT_TESTS, DEFAULT_TIMEOUT, RANDOM_SHARE, Results};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Test the properties (Test.Prop) in files or folders
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry test                                      in a package
  curry test Sort.curry
  curry test src test --filter reverse
  curry test Sort.curry --seed 7                  other random inputs
  curry test Sort.curry --tests 100000 --timeout 60

The status is 1 if a property fails or a file has an error.")]
pub struct Arguments {
    /// Files, or folders of them [default: the package's `testsuite`]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Test only the properties whose qualified name contains TEXT
    #[arg(short, long, value_name = "TEXT")]
    filter: Option<String>,
    /// How many of the smallest inputs a property with arguments is tried on [default: the suite's, or 1000]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    tests: Option<u64>,
    /// How many random inputs follow, as far as a tenth of the time allows [default: five times as many]
    #[arg(long, value_name = "N")]
    random: Option<u64>,
    /// Decides the random inputs
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// Test equivalences and specifications on whole values only, with no `failed` in them
    #[arg(long)]
    ground: bool,
    /// Stop a property that runs for longer [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// Stop a property that needs more memory [default: follows the machine]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
    /// The number of workers [default: one a core]
    #[arg(short = 'j', value_name = "N", value_parser = parse_workers)]
    workers: Option<usize>,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    folders: Folders,
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    // Shares of it are taken, which must not overflow.
    time.filter(|time| !time.is_zero())
        .map(|time| time.min(Duration::from_secs(u32::MAX.into())))
        .ok_or_else(|| "it must be a number above 0".to_owned())
}

pub fn test(arguments: Arguments) -> Ending {
    let (mut results, options) = (Results::default(), TestOptions::default());
    match arguments.paths.is_empty() {
        true => test_package(&arguments, &mut results)?,
        false => test_files(&arguments.paths, &options, &arguments.conditions(&options), &arguments, &mut results)?,
    }
    results.conclude(arguments.filter.as_deref())
}

fn test_package(arguments: &Arguments, results: &mut Results) -> Ending {
    let project = package::implied_project()?;
    let of_package = Package::around(&Disk, &project.home).map(|package| package.load_path(&Disk)).unwrap_or_default();
    let given = arguments.folders.all().into_iter().filter_map(|folder| std::path::absolute(folder).ok());
    let load_path = std::env::join_paths(given.chain(of_package)).unwrap_or_default();
    for Suite { folder, options, tests } in project.suites().map_err(package::failed)? {
        match tests {
            Tests::Sources(paths) => {
                let options = TestOptions::parse(&options).map_err(package::failed)?;
                options.unused.iter().for_each(|it| package::warn(&format!("the option `{it}` has no effect")));
                let variables = vec![("CURRYPATH", load_path.clone())];
                let conditions = Conditions { folder: Some(folder), variables, ..arguments.conditions(&options) };
                test_files(&paths, &options, &conditions, arguments, results)?;
            }
            Tests::Script(script) if arguments.selects(&script.to_string_lossy()) => {
                results.show(&script.display().to_string(), try_script(&script, &options, &folder, &load_path)?)?;
            }
            Tests::Script(_) => {}
        }
    }
    Ok(())
}

fn test_files(
    paths: &[PathBuf],
    options: &TestOptions,
    conditions: &Conditions,
    arguments: &Arguments,
    results: &mut Results,
) -> Ending {
    let files = compile::roots(paths);
    let mut workspace = curry_pipeline::workspace(arguments.folders.all());
    workspace.is_for_tests = true;
    let roots: Vec<Root> = files.iter().cloned().map(Root::File).collect();
    let outcome = workspace.load(&compile::sources(arguments.folders.all()), &roots);
    // An error that belongs to no file, such as a dependency in a wrong version, spoils them all.
    let is_spoilt = outcome.result.is_none() && files.iter().all(|file| workspace.module_in(&Disk, file).is_some());
    // Otherwise the files without an error are tested all the same.
    reported(outcome, &workspace, Warnings::Unusual)
        .map(drop)
        .or_else(|it| if is_spoilt { Err(it) } else { Ok(()) })?;
    let mut tested = Vec::new();
    for file in &files {
        let Some(module) = workspace.module_in(&Disk, file) else {
            let finding = Finding { grade: Grade::Failed, remark: "it does not compile".into(), details: vec![] };
            results.show(&file.display().to_string(), finding)?;
            continue;
        };
        let properties = if tested.contains(&module) { vec![] } else { workspace.properties(module) };
        tested.push(module);
        for property in properties.iter().filter(|property| options.includes(property)) {
            let name = format!("{}.{}", curry_pipeline::program_name(Some(module)), property.name);
            if arguments.selects(&name) {
                results.show(&name, conditions.test(&mut workspace, property)?)?;
            }
        }
    }
    Ok(())
}

impl Arguments {
    /// A flag wins over the option of a suite.
    fn conditions<'a>(&self, options: &'a TestOptions) -> Conditions<'a> {
        let tests = self.tests.or(options.tests).unwrap_or(DEFAULT_TESTS);
        let plan = Plan {
            tests,
            random: self.random.unwrap_or(tests.saturating_mul(RANDOM_SHARE)),
            seed: self.seed,
            default_type: options.default_type.as_deref(),
            is_ground: self.ground || options.is_ground,
            backend: self.machine.backend(false),
        };
        let searching = Searching { workers: self.workers, max_memory: self.max_memory, ..<_>::default() };
        let timeout = self.timeout.unwrap_or(DEFAULT_TIMEOUT);
        Conditions { plan, timeout, audience: Audience::Command, searching, folder: None, variables: vec![] }
    }

    fn selects(&self, name: &str) -> bool {
        self.filter.as_ref().is_none_or(|filter| name.contains(filter))
    }
}

/// A script shows its own output, and has no time limit.
fn try_script(script: &Path, options: &str, folder: &Path, load_path: &OsStr) -> Ending<Finding> {
    let curry = crate::installation::folder().map_err(messages::fail)?.join("bin/curry");
    // The shell splits the options, as under cypm. Archives do not always keep the right to execute.
    let mut shell = platform::shell(&format!("if [ -x \"$0\" ]; then \"$0\" {options}; else sh \"$0\" {options}; fi"));
    shell.arg(std::path::absolute(script).unwrap_or_default()).env("CURRYPATH", load_path).env("CURRYBIN", curry);
    let (grade, remark) = match shell.current_dir(folder).status() {
        Ok(status) if status.success() => (Grade::Passed, "a script".to_owned()),
        Ok(status) => (Grade::Failed, status.to_string()),
        Err(error) => (Grade::Failed, format!("it cannot be started: {}", messages::cause(&error))),
    };
    Ok(Finding { grade, remark, details: vec![] })
}
