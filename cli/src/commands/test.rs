//! `curry test`. Each property is a program of its own, so one that loops, raises an error or exits stops no other.

use crate::compile;
use crate::disk::{Disk, source_files};
use crate::execute::{self, Watch, execute};
use crate::messages::{self, Colour, Warnings, counted, painted, print, print_line, reported};
use crate::options::{Folders, Machine, Searching, parse_count, parse_size, parse_workers};
use crate::platform;
use crate::process::{Ending, Failure};
use curry_driver::{Property, Root, Workspace};
use curry_host::{Host, Outcome};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// Test the properties (Test.Prop) in files or folders
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry test Sort.curry
  curry test src test --filter reverse
  curry test Sort.curry --tests 100000 --timeout 60

The status is 1 if a property fails or a file has an error.")]
pub struct Arguments {
    /// Files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Test only the properties whose qualified name contains TEXT
    #[arg(short, long, value_name = "TEXT")]
    filter: Option<String>,
    /// How many inputs a property with arguments is tried on
    #[arg(long, value_name = "N", default_value = "1000", value_parser = parse_count)]
    tests: u64,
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

/// How a property has fared, with what there is to say after its name and below it.
struct Finding {
    grade: Grade,
    remark: String,
    details: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Grade {
    Passed,
    Failed,
    Skipped,
}

pub fn test(arguments: Arguments) -> Ending {
    let files = source_files(&arguments.paths);
    let mut workspace = Workspace::new(curry_stdlib::library(), arguments.folders.all());
    let outcome = workspace.load(&Disk, &files.iter().cloned().map(Root::File).collect::<Vec<_>>());
    // The files without an error are tested all the same.
    let _ = reported(outcome, &workspace, Warnings::Unusual);
    let (mut grades, mut tested) = (Vec::new(), Vec::new());
    for file in &files {
        let Some(module) = workspace.module_in(&Disk, file) else {
            let finding = Finding { grade: Grade::Failed, remark: "it does not compile".into(), details: vec![] };
            grades.push(finding.show(&file.display().to_string())?);
            continue;
        };
        let properties = if tested.contains(&module) { vec![] } else { workspace.properties(module) };
        tested.push(module);
        for property in properties {
            let name = format!("{}.{}", compile::program_name(Some(module)), property.name.text);
            if arguments.filter.as_ref().is_none_or(|filter| name.contains(filter)) {
                grades.push(try_property(&mut workspace, &property, &arguments)?.show(&name)?);
            }
        }
    }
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

fn try_property(workspace: &mut Workspace, property: &Property, arguments: &Arguments) -> Ending<Finding> {
    let outcome = workspace.test(property, arguments.tests);
    let Some(entry) = outcome.result else {
        let details = outcome.diagnostics.into_iter().filter(|it| it.is_error()).map(|it| it.message).collect();
        return Ok(Finding { grade: Grade::Skipped, remark: "its inputs cannot be enumerated".into(), details });
    };
    let runnable = compile::runnable(workspace, &entry, arguments.machine, false)?;
    let (host, captured) = Host::captured(compile::program_name(Some(property.name.module)), vec![], b"");
    let searching = Searching { workers: arguments.workers, max_memory: arguments.max_memory, ..<_>::default() };
    let watch = Watch { terminal: None, time_limit: Some(arguments.timeout) };
    let report = execute(runnable, searching.settings(), &Arc::new(host), watch)?;
    platform::die_if_signalled();

    let output = captured.output();
    let events = Events::read(&output);
    let reasons = match (report.outcome, events.passed) {
        (Outcome::Succeeded, Some(passed)) => return Ok(events.success(passed)),
        (Outcome::Succeeded, None) => events.reasons.to_owned(),
        (Outcome::Interrupted, _) => format!("stopped at the time limit of {:?}; see --timeout", arguments.timeout),
        (Outcome::NoValue { suspended }, _) => execute::no_value(suspended.as_deref()),
        (Outcome::Uncaught(error), _) => format!("error: {}", execute::uncaught(&error, workspace)),
        (Outcome::Exited(status), _) => format!("it exited with status {status}"),
        (Outcome::OutOfMemory(limit), _) => execute::out_of_memory(limit),
    };
    let mut details: Vec<String> = events.input.lines().map(|input| format!("input: {input}")).collect();
    details.extend(reasons.lines().map(str::to_owned));
    details.extend(last_lines(&(events.printed + &captured.error())));
    let remark = messages::place(workspace, property.span.file, property.span.start).unwrap_or_default();
    Ok(Finding { grade: Grade::Failed, remark, details })
}

/// What the library's `Test.Prop.Runner` reports between its marks, and what the property has printed around them.
#[derive(Default)]
struct Events<'a> {
    /// The arguments of the last test, a line each.
    input: &'a str,
    labels: BTreeMap<&'a str, u64>,
    passed: Option<u64>,
    reasons: &'a str,
    /// During the last test.
    printed: String,
}

impl<'a> Events<'a> {
    const MARK: char = '\u{e000}';

    fn read(output: &'a str) -> Events<'a> {
        let mut events = Events::default();
        for piece in output.split(Self::MARK) {
            match piece.strip_prefix('\u{e001}').and_then(|event| event.split_once('\n')) {
                Some(("input", input)) => (events.input, events.printed) = (input, String::new()),
                Some(("label", label)) => *events.labels.entry(label.trim_end()).or_default() += 1,
                Some(("passed", count)) => events.passed = count.trim_end().parse().ok(),
                Some(("culprit", input)) => events.input = input,
                Some(("failed", reasons)) => events.reasons = reasons,
                _ => events.printed += piece,
            }
        }
        events
    }

    fn success(&self, passed: u64) -> Finding {
        let remark = if passed == 0 { "no input meets its condition".to_owned() } else { counted(passed, "test") };
        let mut labels: Vec<_> = self.labels.iter().collect();
        labels.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        let details = labels.iter().map(|(label, count)| format!("{count:>4} {label}")).collect();
        Finding { grade: Grade::Passed, remark, details }
    }
}

fn last_lines(printed: &str) -> Vec<String> {
    const LINES: usize = 20;
    const WIDTH: usize = 200;
    let mut lines: Vec<_> = printed.lines().rev().take(LINES).map(|line| format!("printed: {line:.WIDTH$}")).collect();
    lines.reverse();
    lines
}

impl Finding {
    fn show(&self, name: &str) -> Ending<Grade> {
        let (word, colour) = match self.grade {
            Grade::Passed => ("ok     ", Colour::Green),
            Grade::Failed => ("FAILED ", Colour::Red),
            Grade::Skipped => ("skipped", Colour::Yellow),
        };
        let details: String = self.details.iter().map(|line| format!("          {line}\n")).collect();
        print(format!("{} {name} ({})\n{details}", painted(word, colour, &std::io::stdout()), self.remark))?;
        Ok(self.grade)
    }
}
