//! `curry test`. Each property is a program of its own, so one that loops, raises an error or exits stops no other.

use crate::compile;
use crate::disk::Disk;
use crate::ending::{Ending, Failure};
use crate::execute::{Watch, execute};
use crate::messages::{self, Colour, Warnings, painted, print, print_line, reported};
use crate::options::{Folders, Machine, Searching, parse_count, parse_size, parse_workers};
use crate::package;
use crate::platform;
use curry_driver::{Package, Property, Root, Workspace};
use curry_host::Host;
use curry_packages::{Suite, TestOptions, Tests};
use curry_pipeline::testing::{Finding, Grade};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

/// Test the properties (Test.Prop) in files or folders
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry test                                      in a package
  curry test Sort.curry
  curry test src test --filter reverse
  curry test Sort.curry --tests 100000 --timeout 60

The status is 1 if a property fails or a file has an error.")]
pub struct Arguments {
    /// Files, or folders of them [default: the package's `testsuite`]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Test only the properties whose qualified name contains TEXT
    #[arg(short, long, value_name = "TEXT")]
    filter: Option<String>,
    /// How many inputs a property with arguments is tried on [default: the suite's, or 1000]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    tests: Option<u64>,
    /// Stop a property that runs for longer
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    timeout: Duration,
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
    time.filter(|time| !time.is_zero()).ok_or_else(|| "it must be a number above 0".to_owned())
}

/// What the properties of one suite, or of the named files, are tested under.
#[derive(Default)]
struct Setting {
    options: TestOptions,
    /// Where they run, if not in the current folder.
    folder: Option<PathBuf>,
    /// For the programs that they start.
    variables: Vec<(&'static str, OsString)>,
}

pub fn test(arguments: Arguments) -> Ending {
    let grades = match arguments.paths.is_empty() {
        true => test_package(&arguments)?,
        false => test_files(&arguments.paths, &Setting::default(), &arguments)?,
    };
    if grades.is_empty() {
        messages::tell(match &arguments.filter {
            Some(filter) => format!("No property has `{filter}` in its name."),
            None => "There is no property: a top-level function whose result is `Prop` or `PropIO`.".to_owned(),
        });
    }
    let count = |grade| grades.iter().filter(|&&found| found == grade).count();
    print_line(format!("{} passed, {} failed", count(Grade::Passed), count(Grade::Failed)))?;
    if count(Grade::Failed) == 0 { Ok(()) } else { Err(Failure::ERROR) }
}

fn test_package(arguments: &Arguments) -> Ending<Vec<Grade>> {
    let project = package::implied_project()?;
    let of_package = Package::around(&Disk, &project.home).map(|package| package.load_path(&Disk)).unwrap_or_default();
    let given = arguments.folders.all().into_iter().filter_map(|folder| std::path::absolute(folder).ok());
    let load_path = std::env::join_paths(given.chain(of_package)).unwrap_or_default();
    let mut grades = Vec::new();
    for Suite { folder, options, tests } in project.suites().map_err(package::failed)? {
        let variables = vec![("CURRYPATH", load_path.clone())];
        let mut setting = Setting { options: TestOptions::default(), folder: Some(folder), variables };
        match tests {
            Tests::Sources(paths) => {
                setting.options = TestOptions::parse(&options).map_err(package::failed)?;
                setting.options.unused.iter().for_each(|it| package::warn(&format!("the option `{it}` has no effect")));
                grades.extend(test_files(&paths, &setting, arguments)?);
            }
            Tests::Script(script) if arguments.selects(&script.to_string_lossy()) => {
                grades.push(show(&script.display().to_string(), try_script(&script, &options, &setting)?)?);
            }
            Tests::Script(_) => {}
        }
    }
    Ok(grades)
}

fn test_files(paths: &[PathBuf], setting: &Setting, arguments: &Arguments) -> Ending<Vec<Grade>> {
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
    let (mut grades, mut tested) = (Vec::new(), Vec::new());
    for file in &files {
        let Some(module) = workspace.module_in(&Disk, file) else {
            let finding = Finding { grade: Grade::Failed, remark: "it does not compile".into(), details: vec![] };
            grades.push(show(&file.display().to_string(), finding)?);
            continue;
        };
        let properties = if tested.contains(&module) { vec![] } else { workspace.properties(module) };
        tested.push(module);
        for property in properties.into_iter().filter(|property| setting.options.includes(property.is_action)) {
            let name = format!("{}.{}", curry_pipeline::program_name(Some(module)), property.name.text);
            if arguments.selects(&name) {
                grades.push(show(&name, try_property(&mut workspace, &property, setting, arguments)?)?);
            }
        }
    }
    Ok(grades)
}

impl Arguments {
    fn selects(&self, name: &str) -> bool {
        self.filter.as_ref().is_none_or(|filter| name.contains(filter))
    }
}

/// A script shows its own output, and has no time limit.
fn try_script(script: &Path, options: &str, setting: &Setting) -> Ending<Finding> {
    let curry = crate::installation::folder().map_err(messages::fail)?.join("bin/curry");
    // The shell splits the options, as under cypm. Archives do not always keep the right to execute.
    let mut shell = platform::shell(&format!("if [ -x \"$0\" ]; then \"$0\" {options}; else sh \"$0\" {options}; fi"));
    shell.arg(std::path::absolute(script).unwrap_or_default()).envs(setting.variables.clone()).env("CURRYBIN", curry);
    let (grade, remark) = match shell.current_dir(setting.folder.as_deref().unwrap_or(Path::new("."))).status() {
        Ok(status) if status.success() => (Grade::Passed, "a script".to_owned()),
        Ok(status) => (Grade::Failed, status.to_string()),
        Err(error) => (Grade::Failed, format!("it cannot be started: {}", messages::cause(&error))),
    };
    Ok(Finding { grade, remark, details: vec![] })
}

fn try_property(
    workspace: &mut Workspace,
    property: &Property,
    setting: &Setting,
    arguments: &Arguments,
) -> Ending<Finding> {
    let tests = arguments.tests.or(setting.options.tests).unwrap_or(1000);
    let outcome = workspace.test(property, tests, setting.options.default_type.as_deref());
    let Some(entry) = outcome.result else {
        let details = outcome.diagnostics.into_iter().filter(|it| it.is_error()).map(|it| it.message).collect();
        return Ok(Finding { grade: Grade::Skipped, remark: "its inputs cannot be enumerated".into(), details });
    };
    let runnable = compile::runnable(workspace, &entry, arguments.machine.backend(false))?;
    let (mut host, captured) = Host::captured(curry_pipeline::program_name(Some(property.name.module)), vec![], b"");
    if let Some(folder) = &setting.folder {
        host = host.in_directory(std::path::absolute(folder).unwrap_or_default());
    }
    setting.variables.iter().for_each(|(name, value)| host.set_variable(name, value));
    let searching = Searching { workers: arguments.workers, max_memory: arguments.max_memory, ..<_>::default() };
    let watch = Watch { terminal: None, time_limit: Some(arguments.timeout) };
    let report = execute(&runnable, searching.settings(), &Arc::new(host), watch)?;
    platform::die_if_signalled();

    let if_interrupted = format!("stopped at the time limit of {:?}; see --timeout", arguments.timeout);
    Ok(Finding::of(property, report.outcome, &captured, workspace, &if_interrupted))
}

fn show(name: &str, finding: Finding) -> Ending<Grade> {
    let (word, colour) = match finding.grade {
        Grade::Passed => ("ok     ", Colour::Green),
        Grade::Failed => ("FAILED ", Colour::Red),
        Grade::Skipped => ("skipped", Colour::Yellow),
    };
    let details: String = finding.details.iter().map(|line| format!("          {line}\n")).collect();
    print(format!("{} {name} ({})\n{details}", painted(word, colour, &std::io::stdout()), finding.remark))?;
    Ok(finding.grade)
}
