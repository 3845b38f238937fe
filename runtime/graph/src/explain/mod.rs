//! Says why a goal has no value.
//!
//! The program is run with *notes* in its graph, which tell how each call, test and variable came about. When an
//! alternative fails or is suspended, the notes at that node are read. A normal run has none of this.

mod finding;
mod instrument;
mod message;
mod view;

use crate::alternative::Alternative;
use crate::code::Code;
use crate::graph::{Label, Node, NodeId};
use crate::observe::{Event, Observer};
use curry_core::{Primitive, Program};
use curry_host::{Goal, Host, Outcome, Report, Settings};
use curry_source::{Diagnostic, FileId, Files};
use finding::{Cause, Finding};
use instrument::{FAILURE, Site, SiteId, WITHIN};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use view::View;

/// More places than this are only counted.
const MOST_REASONS: usize = 5;

/// One place where alternatives ended.
pub struct Reason {
    /// `Failed:`, `Suspended:` or `Raised:`.
    pub title: &'static str,
    pub message: Diagnostic,
}

/// A program with notes, and what its last run has shown.
pub struct Explainer {
    program: Program,
    sites: Vec<Site>,
    findings: Mutex<Vec<Finding>>,
}

impl Explainer {
    /// The program must not be optimised.
    pub fn new(program: &Program, is_library: &dyn Fn(FileId) -> bool) -> Explainer {
        let (program, sites) = instrument::instrument(program, is_library);
        Explainer { program, sites, findings: Mutex::default() }
    }

    /// As [`crate::run`].
    pub fn run(&self, goal: Goal, settings: &Settings, host: &Host) -> Report {
        let mut watcher = Watcher { sites: &self.sites, findings: vec![], places: FxHashMap::default() };
        let code = crate::compile::compile(&self.program);
        let mut report = crate::run::run(&code, goal, settings, host, Some(&mut watcher));
        let (mut errors, mut findings): (Vec<_>, Vec<_>) =
            watcher.findings.into_iter().partition(|it| matches!(it.cause, Cause::Raised));
        match &mut report.outcome {
            // The machine knows the operation only as one of the functions that carry notes.
            Outcome::NoValue { suspended: Some(operation) } => {
                *operation = findings.iter().find_map(Finding::waiting_operation).unwrap_or_default()
            }
            Outcome::NoValue { .. } | Outcome::Interrupted | Outcome::OutOfMemory(_) => {}
            Outcome::Uncaught(_) => findings = errors.pop().into_iter().collect(),
            _ => findings.clear(),
        }
        findings
            .sort_by_key(|it| (!it.is_suspension(), it.is_routine(), !it.site.is_users, std::cmp::Reverse(it.count)));
        *self.findings.lock().unwrap_or_else(PoisonError::into_inner) = findings;
        report
    }

    /// Suspensions first, then the user's code before the library's, then the most frequent; and how many more there
    /// are. After an error there is only its own place, and after a value none.
    pub fn reasons(&self, files: &dyn Files) -> (Vec<Reason>, usize) {
        let findings = self.findings.lock().unwrap_or_else(PoisonError::into_inner);
        let reason = |it: &Finding| Reason { title: it.title(), message: message::message(it, files) };
        (findings.iter().take(MOST_REASONS).map(reason).collect(), findings.len().saturating_sub(MOST_REASONS))
    }
}

struct Watcher<'a> {
    sites: &'a [Site],
    findings: Vec<Finding>,
    /// The index of each finding, by its site and that of the user's last call before it.
    places: FxHashMap<(SiteId, Option<SiteId>), usize>,
}

impl Observer for Watcher<'_> {
    fn observe(&mut self, event: Event, alternative: &Alternative, code: &Code) -> ControlFlow<()> {
        // What fails inside a nested search is part of its answer.
        if alternative.capsule.is_some() {
            return ControlFlow::Continue(());
        }
        let view = View { alternative, code, sites: self.sites };
        match event {
            Event::Rewrite { redex, before, .. } => self.rewritten(&view, redex, &before),
            Event::Wait { operation, variables } if view.is_last_thread() => {
                self.found(&view, view.note_of(operation).or_else(|| view.note_on_path(WITHIN)), || {
                    Cause::Waits(view.awaited(variables))
                })
            }
            Event::Raised if view.is_at_primitive() => self.found(&view, view.note_on_path(WITHIN), || Cause::Raised),
            _ => {}
        }
        ControlFlow::Continue(())
    }
}

impl Watcher<'_> {
    fn rewritten(&mut self, view: &View, redex: NodeId, before: &Node) {
        let has_failed = matches!(view.alternative.graph[redex].label, Label::Fail);
        match before.label {
            // An effect is reached by one alternative alone, so the failures before it were no loss.
            Label::Primitive(primitive) if primitive.is_effect() && view.alternative.alone => {
                self.findings.clear();
                self.places.clear();
            }
            Label::Primitive(Primitive::Unify | Primitive::LazyUnify) if has_failed => {
                self.found(view, view.note_on_path(WITHIN), || view.clash(before.successors[0], before.successors[1]))
            }
            Label::Primitive(Primitive::Both) if has_failed => {
                self.found(view, view.note_on_path(WITHIN), || Cause::FalseConjunct)
            }
            _ if view.is_call_of(before, FAILURE) => self.found(view, Some(before.successors[0]), || Cause::Refused),
            _ => {}
        }
    }

    /// Only the first case at a place is described.
    fn found(&mut self, view: &View, note: Option<NodeId>, cause: impl FnOnce() -> Cause) {
        let Some(note) = note.and_then(|note| view.note(note)) else { return };
        let place = (note.id, view.calls(&note).next().map(|call| call.id));
        let index = *self.places.entry(place).or_insert_with(|| {
            self.findings.push(view.finding(&note, cause()));
            self.findings.len() - 1
        });
        self.findings[index].count += 1;
    }
}
