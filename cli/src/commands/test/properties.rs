//! Tests the properties of a module on this machine, and shows how each has fared.

use crate::ending::{Ending, Failure};
use crate::execute::{Watch, execute};
use crate::messages::{Colour, painted, print, print_line, tell, unless_faulty};
use crate::options::Searching;
use crate::platform;
use curry_driver::{Property, Workspace};
use curry_host::{Captured, Host, Outcome, Term};
use curry_pipeline::testing::{Bench, Finding, Grade, Phase, Plan};
use curry_pipeline::{Audience, Backend, Runnable};
use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub const DEFAULT_TESTS: u64 = 1000;
pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
pub const DEFAULT_SEED: u64 = 0;

/// For each test on a small input, there are so many on random ones.
pub const RANDOM_SHARE: u64 = 5;

/// What properties are tested under.
pub struct Conditions<'a> {
    pub plan: Plan<'a>,
    pub timeout: Duration,
    pub audience: Audience,
    pub searching: Searching,
    /// Where they run, if not in the current folder.
    pub folder: Option<PathBuf>,
    /// For the programs that they start.
    pub variables: Vec<(&'static str, OsString)>,
}

impl Conditions<'_> {
    /// For `:test`.
    pub fn at_prompt(backend: Backend, searching: Searching) -> Self {
        let (tests, seed) = (DEFAULT_TESTS, DEFAULT_SEED);
        let plan = Plan { tests, random: tests * RANDOM_SHARE, seed, default_type: None, is_ground: false, backend };
        Conditions {
            plan,
            timeout: DEFAULT_TIMEOUT,
            audience: Audience::Prompt,
            searching,
            folder: None,
            variables: vec![],
        }
    }

    pub fn test(&self, workspace: &mut Workspace, property: &Property) -> Ending<Finding> {
        let program = curry_pipeline::program_name(Some(property.module));
        let mut bench = Clocked { conditions: self, program, spent: HashMap::new(), failure: None };
        let finding = curry_pipeline::testing::test(workspace, property, self.plan, &mut bench);
        bench.failure.map_or_else(|| unless_faulty(finding, workspace), Err)
    }
}

struct Clocked<'a> {
    conditions: &'a Conditions<'a>,
    program: &'static str,
    spent: HashMap<Phase, Duration>,
    /// After one, nothing more is run.
    failure: Option<Failure>,
}

impl Bench for Clocked<'_> {
    fn run(&mut self, runnable: &Arc<Runnable>, request: Term, phase: Phase) -> (Outcome, Captured) {
        let Conditions { timeout, searching, folder, variables, .. } = self.conditions;
        let spent = self.spent.entry(phase).or_default();
        let left = timeout.mul_f64(phase.share()).saturating_sub(*spent);
        if self.failure.is_some() || left.is_zero() {
            return (Outcome::Interrupted, Captured::default());
        }
        let (mut host, captured) = Host::captured(self.program, vec![], b"");
        if let Some(folder) = folder {
            host = host.in_directory(std::path::absolute(folder).unwrap_or_default());
        }
        variables.iter().for_each(|(name, value)| host.set_variable(name, value));
        let (start, watch) = (Instant::now(), Watch { terminal: None, time_limit: Some(left) });
        let report = execute(runnable, searching.settings(), &Arc::new(host.with_request(request)), watch);
        *spent += start.elapsed();
        self.failure =
            if platform::is_signalled() { Some(Failure::INTERRUPTED) } else { report.as_ref().err().copied() };
        (report.map_or(Outcome::Interrupted, |report| report.outcome), captured)
    }

    fn why_stopped(&self) -> String {
        let flag = if self.audience() == Audience::Command { "--timeout" } else { "`curry test --timeout`" };
        format!("stopped at the time limit of {:?}; see {flag}", self.conditions.timeout)
    }

    fn audience(&self) -> Audience {
        self.conditions.audience
    }
}

/// How the tests so far have fared.
#[derive(Default)]
pub struct Results(Vec<Grade>);

impl Results {
    pub fn show(&mut self, name: &str, finding: Finding) -> Ending {
        let (word, colour) = match finding.grade {
            Grade::Passed => ("ok     ", Colour::Green),
            Grade::Failed => ("FAILED ", Colour::Red),
            Grade::Skipped => ("skipped", Colour::Yellow),
        };
        self.0.push(finding.grade);
        let details: String = finding.details.iter().map(|line| format!("          {line}\n")).collect();
        print(format!("{} {name} ({})\n{details}", painted(word, colour, &std::io::stdout()), finding.remark))
    }

    /// `filter` is what the names had to contain.
    pub fn conclude(self, filter: Option<&str>) -> Ending {
        if self.0.is_empty() {
            tell(match filter {
                Some(filter) => format!("No property has `{filter}` in its name."),
                None => "There is no property: a top-level function whose result is `Prop` or `PropIO`.".to_owned(),
            });
        }
        let [passed, failed, skipped] = [Grade::Passed, Grade::Failed, Grade::Skipped]
            .map(|grade| self.0.iter().filter(|it| **it == grade).count());
        if skipped > 0 {
            print_line(format!("{skipped} skipped"))?;
        }
        print_line(format!("{passed} passed, {failed} failed"))?;
        if failed == 0 { Ok(()) } else { Err(Failure::ERROR) }
    }
}
