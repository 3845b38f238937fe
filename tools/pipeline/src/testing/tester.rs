//! Takes one property through its phases.

use super::enumerate::enumerate;
use super::events::Call;
use super::finding::{Finding, Grade, reasons, shortened};
use super::input::{Input, Value};
use super::notation::Tree;
use super::sample::Sampler;
use super::shrink::smaller;
use super::trial::{Bench, Phase, Task, Trial};
use super::types::Types;
use crate::runnable::{Backend, Fault, Runnable};
use crate::words::{counted, place};
use curry_driver::{Property, Test, Workspace};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::Arc;

/// The inputs of one run.
const BATCH: usize = 500;
const SHRINKING_BATCH: usize = 50;

/// Inputs that a condition rejects do not count as tests, so this many times more are tried.
const ATTEMPTS: u64 = 20;

/// A random input that was tried before is drawn again so often.
const DRAWS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Plan<'a> {
    /// How many tests are to pass on the smallest inputs.
    pub tests: u64,
    /// How many random inputs follow.
    pub random: u64,
    pub seed: u64,
    /// The type of the Prelude that type variables stand for, if not `Int`.
    pub default_type: Option<&'a str>,
    /// Whether equivalences are tested on whole values only.
    pub is_ground: bool,
    pub backend: Backend,
}

pub fn test(
    workspace: &mut Workspace,
    property: &Property,
    plan: Plan,
    bench: &mut dyn Bench,
) -> Result<Finding, Fault> {
    let test = match workspace.test(property, plan.default_type, plan.is_ground) {
        Ok(test) => test,
        Err(details) => return Ok(Finding { grade: Grade::Skipped, remark: "it cannot be tested".into(), details }),
    };
    let runnable = Arc::new(Runnable::compile(workspace, &test.entry, plan.backend)?);
    let mut tester = Tester { workspace, property, test: &test, plan, runnable, bench, tally: Tally::default() };
    let mut finding = tester.finding();
    if !test.type_variables.is_empty() && finding.grade != Grade::Skipped {
        let types: Vec<_> = test.type_variables.iter().map(|(name, of)| format!("{name} = {of}")).collect();
        finding.remark += &format!(", with {}", types.join(", "));
    }
    Ok(finding)
}

struct Tester<'a> {
    workspace: &'a Workspace,
    property: &'a Property,
    test: &'a Test,
    plan: Plan<'a>,
    runnable: Arc<Runnable>,
    bench: &'a mut dyn Bench,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    passed: u64,
    labels: BTreeMap<String, u64>,
    /// The hashes of the inputs.
    tried: FxHashSet<u64>,
}

/// A trial that has not passed, and the input that it ended at.
type Stopped = (Option<Input>, Trial);

impl Tester<'_> {
    fn finding(&mut self) -> Finding {
        let types = match self.types() {
            Ok(types) => types,
            Err(trial) => return self.failure(vec![], &trial),
        };
        if let Some(place) = self.test.family.roots.iter().position(|of| !types.has_values(*of)) {
            let details = vec![format!("no value of type `{}` can be made up", self.test.arguments[place])];
            return Finding { grade: Grade::Skipped, remark: "it cannot be tested".into(), details };
        }
        let mut stopped = self.try_small(&types).err().map(|it| *it);
        let small = self.tally.passed;
        match stopped.take() {
            // Partial values cost much more than whole ones, so there may be no time for all.
            Some((Some(input), trial)) if self.test.is_partial && trial.is_exhausted() && self.passes_alone(&input) => {
                return self.success(format!("{} in the time allowed", counted(small, "test")), vec![]);
            }
            Some((input, trial)) => return self.refuted(input, trial, &types),
            // Made-up text must not reach the files and commands of an action.
            None if self.property.is_action() => {}
            None => stopped = self.try_random(&types).err().map(|it| *it),
        }
        let (mut remark, mut details) = (counted(small, "test"), vec![]);
        if self.tally.passed > small || stopped.is_some() {
            remark += &format!(" and {}", counted(self.tally.passed - small, "random one"));
        }
        match stopped {
            Some((Some(input), trial)) if !trial.is_exhausted() => {
                let (input, trial) = self.shrunk(input, trial, &types);
                return self.refuted(Some(input), trial, &types);
            }
            Some((input, _)) => {
                remark += " in the time allowed";
                if let Some(input) = input.filter(|input| !self.passes_alone(input)) {
                    let arguments = self.describe(&input, &types, &[]).into_iter().map(shortened);
                    details.extend(arguments.map(|text| format!("no answer for the input: {text}")));
                }
            }
            None => {}
        }
        self.success(remark, details)
    }

    fn run(&mut self, task: Task, phase: Phase) -> Trial {
        task.run(&self.runnable, self.bench, phase)
    }

    fn types(&mut self) -> Result<Types, Box<Trial>> {
        let mut generated = vec![];
        if !self.test.generated.is_empty() {
            let trial = self.run(Task::Survey(self.plan.tests.saturating_mul(2)), Phase::Small);
            if trial.events.answers.len() != self.test.generated.len() {
                return Err(Box::new(trial));
            }
            let value =
                |line: &String| line.split_once(' ').and_then(|(size, text)| Some((size.parse().ok()?, text.into())));
            let values = trial.events.answers.iter().map(|lines| lines.iter().filter_map(value).collect());
            generated = self.test.generated.iter().copied().zip(values).collect();
        }
        Ok(Types::new(&self.test.family, generated))
    }

    fn try_small(&mut self, types: &Types) -> Result<(), Box<Stopped>> {
        let most = self.plan.tests.saturating_mul(ATTEMPTS).try_into().unwrap_or(usize::MAX);
        let mut inputs = enumerate(types, self.test.is_partial, most);
        while self.tally.passed < self.plan.tests {
            let batch: Vec<Input> = inputs.by_ref().take(BATCH).collect();
            if batch.is_empty() {
                break;
            }
            self.try_batch(&batch, self.plan.tests - self.tally.passed, Phase::Small)?;
        }
        Ok(())
    }

    fn try_random(&mut self, types: &Types) -> Result<(), Box<Stopped>> {
        let mut sampler = Sampler::new(types, &self.test.literals, self.test.is_partial, self.plan.seed);
        let mut steps = (0..self.plan.random).peekable();
        while steps.peek().is_some() {
            let fresh = |step| {
                let mut draws = (0..DRAWS).map(|_| sampler.input(step as f64 / self.plan.random as f64));
                draws.find(|input| self.tally.tried.insert(FxBuildHasher.hash_one(input)))
            };
            let batch: Vec<Input> = steps.by_ref().filter_map(fresh).take(BATCH).collect();
            if !batch.is_empty() {
                self.try_batch(&batch, self.plan.tests.max(BATCH as u64), Phase::Random)?;
            }
        }
        Ok(())
    }

    fn try_batch(&mut self, batch: &[Input], wanted: u64, phase: Phase) -> Result<(), Box<Stopped>> {
        let mut trial = self.run(Task::Test(batch, wanted), phase);
        self.tally.passed += trial.events.passed;
        self.tally.tried.extend(batch.iter().take(trial.events.begun).map(|input| FxBuildHasher.hash_one(input)));
        trial.events.labels.drain(..).for_each(|label| *self.tally.labels.entry(label).or_default() += 1);
        if trial.has_passed() { Ok(()) } else { Err(Box::new((trial.last(batch).cloned(), trial))) }
    }

    fn passes_alone(&mut self, input: &Input) -> bool {
        self.run(Task::Test(std::slice::from_ref(input), self.plan.tests), Phase::Patience).has_passed()
    }

    /// Goes on from the first smaller input that fails too, as long as there is one.
    fn shrunk(&mut self, mut input: Input, mut trial: Trial, types: &Types) -> (Input, Trial) {
        while let Some(better) = self.first_failing(&mut smaller(&input.clone(), types)) {
            (input, trial) = better;
        }
        (input, trial)
    }

    fn first_failing(&mut self, inputs: &mut dyn Iterator<Item = Input>) -> Option<(Input, Trial)> {
        loop {
            let batch: Vec<Input> = inputs.take(SHRINKING_BATCH).collect();
            let trial = self.run(Task::Test(&batch, u64::from(u32::MAX)), Phase::Shrinking);
            if batch.is_empty() || trial.is_exhausted() {
                return None;
            } else if !trial.has_passed() {
                return Some((trial.last(&batch)?.clone(), trial));
            }
        }
    }

    fn refuted(&mut self, input: Option<Input>, trial: Trial, types: &Types) -> Finding {
        let Some(input) = input else { return self.failure(vec![], &trial) };
        let observed =
            input.contains(Value::Function).then(|| self.run(Task::Observe(&input, self.plan.tests), Phase::Patience));
        let arguments = self.describe(&input, types, observed.as_ref().map_or(&[], |it| &it.events.calls));
        self.failure(arguments, &trial)
    }

    /// Each argument as a goal would print it, or by its structure where that cannot be done.
    fn describe(&mut self, input: &Input, types: &Types, calls: &[Call]) -> Vec<String> {
        let mut shown = vec![];
        if !input.parts.is_empty() {
            shown = self.run(Task::Describe(input), Phase::Describing).events.answers.concat();
        }
        // A `Show` instance that writes several lines hides where its text ends.
        if shown.len() != input.parts.len() {
            shown = vec![String::new(); input.parts.len()];
        }
        let mut labels = 0;
        let structures = input.parts.iter().map(|part| Tree::of_input(part, types, calls, &mut labels).text());
        structures.zip(shown).map(|(structure, text)| if text.is_empty() { structure } else { text }).collect()
    }

    fn place(&self) -> String {
        place(self.workspace, self.property.span.file, self.property.span.start).unwrap_or_default()
    }

    fn failure(&self, arguments: Vec<String>, trial: &Trial) -> Finding {
        let mut details =
            Vec::from_iter(arguments.iter().chain(&trial.events.culprits).map(|it| format!("input: {it}")));
        details.extend(reasons(trial, self.property.sides(), self.workspace, self.bench));
        Finding { grade: Grade::Failed, remark: self.place(), details }
    }

    fn success(&self, remark: String, mut details: Vec<String>) -> Finding {
        if self.tally.passed == 0 && self.test.arguments.is_empty() {
            return Finding { grade: Grade::Skipped, remark: "its condition is false".into(), details };
        } else if self.tally.passed == 0 {
            details.push(format!(
                "its condition held for none of {}, so nothing was tested",
                counted(self.tally.tried.len() as u64, "input")
            ));
            details.push("compute inputs that meet it from the arguments, or give them with `forAll`".to_owned());
            return Finding { grade: Grade::Failed, remark: self.place(), details };
        }
        let mut labels: Vec<_> = self.tally.labels.iter().collect();
        labels.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        details.extend(labels.iter().map(|(label, count)| format!("{count:>4} {label}")));
        Finding { grade: Grade::Passed, remark, details }
    }
}
