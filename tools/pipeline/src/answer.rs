//! The whole way in one call, for a caller that has its files in memory and wants the output as text.

use crate::load::{entry, load, program_name, workspace};
use crate::runnable::{Backend, Runnable};
use crate::verdict::{Audience, Verdict};
use crate::warnings::Warnings;
use curry_driver::{Outcome, Sources, Workspace};
use curry_host::{Host, Settings};
use curry_source::Diagnostic;
use std::path::PathBuf;

pub struct Question<'a> {
    pub sources: &'a dyn Sources,
    /// None for the Prelude.
    pub file: Option<PathBuf>,
    /// None for `main`.
    pub goal: Option<&'a str>,
    pub backend: Backend,
    pub warnings: Warnings,
    pub settings: Settings,
    /// The program's standard input.
    pub input: &'a [u8],
}

pub struct Answer {
    /// It holds the files that the diagnostics point into.
    pub workspace: Workspace,
    pub diagnostics: Vec<Diagnostic>,
    /// The values, a line each, or what the action has printed.
    pub output: String,
    /// What it has written to standard error.
    pub error_output: String,
    /// None if it did not compile.
    pub verdict: Option<Verdict>,
}

pub fn answer(question: Question) -> Answer {
    let (mut workspace, mut diagnostics) = (workspace(vec![]), vec![]);
    let compiled = compile(&question, &mut workspace, &mut diagnostics);
    diagnostics.retain(|message| question.warnings.include(message));
    let (host, captured) = Host::captured(compiled.as_ref().map_or("", |(name, _)| name), vec![], question.input);
    let verdict = compiled
        .map(|(_, runnable)| Verdict::on(&runnable.run(&question.settings, &host), &workspace, Audience::Other, false));
    Answer { workspace, diagnostics, output: captured.output(), error_output: captured.error(), verdict }
}

/// The program's name and code.
fn compile(
    question: &Question,
    workspace: &mut Workspace,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(&'static str, Runnable)> {
    let scope = noted(load(workspace, question.sources, question.file.clone()), diagnostics)?;
    let entry = noted(entry(workspace, scope, question.goal, "give an expression"), diagnostics)?;
    let runnable = Runnable::compile(workspace, &entry, question.backend).map_err(|fault| diagnostics.push(*fault));
    Some((program_name(scope), runnable.ok()?))
}

fn noted<T>(outcome: Outcome<T>, diagnostics: &mut Vec<Diagnostic>) -> Option<T> {
    diagnostics.extend(outcome.diagnostics);
    outcome.result
}
