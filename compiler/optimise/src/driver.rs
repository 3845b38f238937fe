//! Runs one pass at a time: it counts the runs, follows the plan, and verifies each result.
//!
//! Verifying takes about as long as a small pass, so a release build does it only under a plan that is not the default.

use crate::subject::Subject;
use crate::{Pass, Plan, Runs};
use curry_core::{Program, Symbol, Violation};
use std::fmt;
use std::num::NonZeroU32;

/// Why there is no optimised program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The program calls a function that is not defined.
    Undefined(Symbol),
    /// A pass has broken a rule of Core.
    IllFormed(Runs, Violation),
    /// The plan names a run that this program does not get. The pass has run so many times.
    NoSuchRun(Runs, u32),
    /// The plan leaves out a pass that the others need.
    Required(Pass),
}

/// Why the schedule does not go on.
pub enum Halt {
    AsPlanned,
    Fault(Fault),
}

pub struct Driver<'a> {
    subject: Subject<'a>,
    plan: &'a Plan,
    /// Each pass as often as its turn has come, even if it was left out then.
    history: Vec<Pass>,
}

impl<'a> Driver<'a> {
    pub fn new(subject: Subject<'a>, plan: &'a Plan) -> Self {
        Driver { subject, plan, history: vec![] }
    }

    pub fn finish(mut self, schedule: impl FnOnce(&mut Self) -> Result<(), Halt>) -> Result<Program, Fault> {
        if let Some(runs) = self.plan.disabled.iter().find(|runs| runs.pass.is_required()) {
            return Err(Fault::Required(runs.pass));
        }
        match schedule(&mut self) {
            Err(Halt::Fault(fault)) => return Err(fault),
            Err(Halt::AsPlanned) => {}
            Ok(()) => {
                let never_came = |runs: &&Runs| runs.number.is_some_and(|it| it.get() > self.turns(runs.pass));
                if let Some(&runs) = self.plan.last.as_ref().or(self.plan.disabled.iter().find(never_came)) {
                    return Err(Fault::NoSuchRun(runs, self.turns(runs.pass)));
                }
            }
        }
        self.subject.into_program().map_err(Fault::Undefined)
    }

    /// Whether the pass may have changed anything.
    pub fn run(&mut self, pass: Pass) -> Result<bool, Halt> {
        self.history.push(pass);
        let number = self.turns(pass);
        let is_enabled = !self.plan.disabled.iter().any(|runs| runs.includes(pass, number));
        let changed = is_enabled && pass.apply(&mut self.subject);
        if let Some(name) = self.subject.undefined() {
            return Err(Halt::Fault(Fault::Undefined(name)));
        }
        if is_enabled && (cfg!(debug_assertions) || *self.plan != Plan::default()) {
            let run = Runs { pass, number: NonZeroU32::new(number) };
            self.subject.verify().map_err(|violation| Halt::Fault(Fault::IllFormed(run, violation)))?;
        }
        if self.plan.last.is_some_and(|last| last.includes(pass, number)) { Err(Halt::AsPlanned) } else { Ok(changed) }
    }

    /// The size of the program.
    pub fn nodes(&mut self) -> usize {
        self.subject.calls().nodes
    }

    pub fn has_choices(&mut self) -> bool {
        self.subject.calls().overall.choices
    }

    /// Whether the latest simplification has made a copy of a function for its arguments.
    pub fn has_specialised(&self) -> bool {
        self.subject.has_specialised()
    }

    fn turns(&self, pass: Pass) -> u32 {
        self.history.iter().filter(|&&earlier| earlier == pass).count() as u32
    }
}

impl Fault {
    /// Whether the compiler is to blame, and not the plan.
    pub fn is_bug(&self) -> bool {
        matches!(self, Fault::Undefined(_) | Fault::IllFormed(..))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Fault::Undefined(name) => write!(out, "the program calls `{name}`, which is not defined"),
            Fault::IllFormed(run, violation) => write!(out, "after the pass {run}, {violation}"),
            Fault::NoSuchRun(runs, 0) => write!(out, "the pass {} does not run on this program", runs.pass.name()),
            Fault::NoSuchRun(runs, count) => {
                write!(out, "there is no {runs}: on this program the last is {}:{count}", runs.pass.name())
            }
            Fault::Required(pass) => write!(out, "the pass {} cannot be left out: the others need it", pass.name()),
        }
    }
}
