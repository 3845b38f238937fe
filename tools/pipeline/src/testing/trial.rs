//! One run of a compiled property.

use super::events::Events;
use super::input::{Input, Value};
use crate::runnable::Runnable;
use crate::verdict::Audience;
use curry_host::{Captured, Outcome, Term};
use std::sync::Arc;

/// Runs programs, and keeps the time.
pub trait Bench {
    /// Runs it on a captured host that has this [request](curry_host::Host::with_request). It is interrupted when the
    /// runs of the phase have together taken its [share](Phase::share) of the time limit.
    fn run(&mut self, runnable: &Arc<Runnable>, request: Term, phase: Phase) -> (Outcome, Captured);

    fn audience(&self) -> Audience;

    /// For a test that was interrupted.
    fn why_stopped(&self) -> String;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    Small,
    Random,
    /// Tries alone the input at which the time has run out.
    Patience,
    Shrinking,
    Describing,
}

impl Phase {
    pub fn share(self) -> f64 {
        match self {
            Phase::Small => 1.0,
            Phase::Shrinking | Phase::Describing => 0.5,
            Phase::Random | Phase::Patience => 0.1,
        }
    }
}

/// What `runTests` of the library is asked to do.
pub enum Task<'a> {
    /// List so many values of each generator.
    Survey(u64),
    /// Show the arguments that are whole and hold no function.
    Describe(&'a Input),
    /// Test the inputs, until so many tests have passed.
    Test(&'a [Input], u64),
    /// Test one input, whose functions report their calls.
    Observe(&'a Input, u64),
}

pub struct Trial {
    pub outcome: Outcome,
    pub events: Events,
    pub error_output: String,
}

impl Task<'_> {
    pub fn run(self, runnable: &Arc<Runnable>, bench: &mut dyn Bench, phase: Phase) -> Trial {
        let (task, limit, inputs) = match self {
            Task::Survey(limit) => (0, limit, vec![]),
            Task::Describe(input) => {
                let left_out = Input::leaf(0, Value::Failed);
                let code = |argument| if can_be_shown(argument) { argument } else { &left_out }.code(&mut None);
                (1, 0, vec![Term::List(input.parts.iter().map(code).collect())])
            }
            Task::Test(inputs, limit) => (2, limit, inputs.iter().map(|it| it.codes_of_parts(&mut None)).collect()),
            Task::Observe(input, limit) => (2, limit, vec![input.codes_of_parts(&mut Some(0))]),
        };
        let request = [Term::Int(task), Term::Int(limit.try_into().unwrap_or(i64::MAX)), Term::List(inputs)];
        let (outcome, captured) = bench.run(runnable, Term::Tuple(request.into()), phase);
        Trial { outcome, events: Events::read(&captured.output()), error_output: captured.error() }
    }
}

fn can_be_shown(argument: &Input) -> bool {
    !argument.contains(Value::Failed) && !argument.contains(Value::Function)
}

impl Trial {
    pub fn has_passed(&self) -> bool {
        self.outcome == Outcome::Succeeded && self.events.is_done
    }

    /// Whether it has ended for want of time or memory, which shows nothing about a large input.
    pub fn is_exhausted(&self) -> bool {
        matches!(self.outcome, Outcome::Interrupted | Outcome::OutOfMemory(_))
    }

    /// The one of its inputs that it has ended at.
    pub fn last<'a>(&self, inputs: &'a [Input]) -> Option<&'a Input> {
        inputs.get(self.events.begun.checked_sub(1)?)
    }
}
