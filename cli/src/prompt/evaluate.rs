//! Goals and declarations at the prompt.

use super::session::Session;
use crate::commands::test::properties::{Conditions, Results};
use crate::compile;
use crate::disk::Disk;
use crate::ending::{Ending, Failure};
use crate::execute::{Conclusion, Watch, execute};
use crate::messages::{Warnings, fail, reported, tell};
use crate::options::Searching;
use crate::platform;
use curry_driver::{Entry, Reply};
use curry_host::Outcome;
use curry_pipeline::{Audience, Backend};
use std::ffi::OsString;
use std::sync::atomic::Ordering;
use std::time::Instant;

impl Session {
    /// Takes a line that is no command.
    pub(super) fn enter(&mut self, line: &str) -> Ending {
        let outcome = self.workspace.enter(&Disk, self.scope, line);
        match reported(outcome, &self.workspace, self.settings.warnings)? {
            Reply::Goal(entry) => return self.answer(line, entry),
            Reply::Bind(binding, entry) => {
                self.run(None, &entry, self.settings.arguments.clone())?;
                // The action may have exited instead.
                let Some(result) = self.host.take_kept() else { return Ok(()) };
                let value = curry_pipeline::constant(&result, &self.workspace).ok_or_else(|| {
                    fail("the result has a function, a reference or an unbound variable in it, so it cannot be kept")
                })?;
                self.name_answer();
                let outcome = self.workspace.bind(self.scope, binding, entry.answered_by(value));
                self.scope = reported(outcome, &self.workspace, self.settings.warnings)?;
            }
            Reply::Declared(scope, remark) => {
                self.scope = scope;
                remark
                    .filter(|_| self.settings.warnings != Warnings::None)
                    .into_iter()
                    .for_each(|it| tell(format!("Note: {it}")));
            }
            Reply::Imported(scope) => {
                self.scope = scope;
                self.imports.retain(|earlier| earlier != line.trim());
                self.imports.push(line.trim().to_owned());
            }
        }
        Ok(())
    }

    pub(super) fn evaluate(&mut self, expression: &str) -> Ending {
        let outcome = self.workspace.goal(self.scope, expression);
        let entry = reported(outcome, &self.workspace, self.settings.warnings)?;
        self.answer(expression, entry)
    }

    /// Runs a goal, and keeps its answer for `it`.
    fn answer(&mut self, text: &str, entry: Entry) -> Ending {
        self.run(Some(text), &entry, self.settings.arguments.clone())?;
        if !entry.is_action {
            self.answer = Some(entry.into_answer());
        } else if let Some(value) = self.host.take_kept().and_then(|it| curry_pipeline::constant(&it, &self.workspace))
        {
            self.answer = Some(entry.answered_by(value));
        }
        Ok(())
    }

    pub(super) fn test(&mut self, filter: &str) -> Ending {
        let conditions = Conditions::at_prompt(
            self.settings.machine.backend(false),
            Searching { limit: None, ..self.settings.searching },
        );
        let (properties, mut results) = (self.scope.map(|scope| self.workspace.properties(scope)), Results::default());
        for property in properties.iter().flatten().filter(|property| property.name.contains(filter)) {
            results.show(&property.name, conditions.test(&mut self.workspace, property)?)?;
        }
        results.conclude(Some(filter).filter(|filter| !filter.is_empty()))
    }

    /// The goal is evaluated again, with its effects.
    pub(super) fn explain(&mut self, expression: &str) -> Ending {
        let text = Some(expression.to_owned()).filter(|it| !it.is_empty()).or_else(|| self.last_goal.clone());
        let text = text.ok_or_else(|| fail("there has been no goal yet; write :explain EXPR"))?;
        let outcome = self.workspace.goal(self.scope, &text);
        let entry = reported(outcome, &self.workspace, Warnings::None)?;
        self.host.set_program(curry_pipeline::program_name(self.module), self.settings.arguments.clone());
        let watch = Watch { terminal: Some(&self.terminal), time_limit: None };
        let runnable = compile::runnable(&self.workspace, &entry, Backend::Explaining)?;
        let report = execute(&runnable, self.settings.searching.settings(), &self.host, watch)?;
        Conclusion { files: &self.workspace, audience: Audience::Prompt, stats: self.settings.searching.stats }
            .of(&runnable, &report)
    }

    pub(super) fn trace(&mut self, expression: &str) -> Ending {
        let outcome = self.workspace.goal(self.scope, expression);
        let entry = reported(outcome, &self.workspace, Warnings::Unusual)?;
        crate::commands::trace::at_prompt(&self.workspace, &entry, self.settings.searching.settings().search)
    }

    pub(super) fn run_main(&mut self, words: &str) -> Ending {
        let entry = self.entry(None, "type an expression")?;
        let arguments = if words.is_empty() { self.settings.arguments.clone() } else { super::settings::words(words) };
        self.run(Some("main"), &entry, arguments)
    }

    pub(super) fn save(&mut self, expression: &str) -> Ending {
        let entry = self.entry(Some(expression).filter(|it| !it.is_empty()), "write :save EXPR")?;
        let level = self.settings.machine.optimisation.level;
        crate::standalone::save(&self.workspace, self.module, &entry, level, self.settings.searching, None)?;
        self.inform(format!("Saved the executable {}.", curry_pipeline::program_name(self.module)))
    }

    fn entry(&mut self, expression: Option<&str>, if_no_main: &str) -> Ending<Entry> {
        let outcome = curry_pipeline::entry(&mut self.workspace, self.scope, expression, if_no_main);
        reported(outcome, &self.workspace, self.settings.warnings)
    }

    /// The `text` of a goal is remembered for `:explain`.
    fn run(&mut self, text: Option<&str>, entry: &Entry, arguments: Vec<OsString>) -> Ending {
        let searching = self.settings.searching;
        let runnable = compile::runnable(&self.workspace, entry, self.settings.machine.backend(searching.stats))?;
        if platform::is_signalled() {
            return Err(Failure::INTERRUPTED);
        }
        self.last_goal = text.map(str::to_owned).or(self.last_goal.take());
        self.host.take_kept();
        self.host.set_program(curry_pipeline::program_name(self.module), arguments);
        self.terminal.asks.store(self.settings.interactive, Ordering::Relaxed);
        let (start, watch) = (Instant::now(), Watch { terminal: Some(&self.terminal), time_limit: None });
        let report = execute(&runnable, searching.settings(), &self.host, watch)?;
        let elapsed = start.elapsed();
        if self.is_attended {
            self.terminal.close_line();
            if let Outcome::Exited(status @ 1..) = report.outcome {
                tell(format!("The action has exited with status {status}."));
            }
        } else if let Outcome::Exited(status) = report.outcome {
            // That is also how a goal ends when the reader of its output has gone.
            self.has_quit = true;
            return Err(Failure(status));
        }
        let ending = Conclusion { files: &self.workspace, audience: Audience::Prompt, stats: searching.stats }
            .of(&runnable, &report);
        if self.settings.time {
            tell(format!("Execution time: {:.3} s", elapsed.as_secs_f64()));
        }
        ending
    }
}
