//! Goals and declarations at the prompt.

use super::session::Session;
use crate::compile;
use crate::disk::Disk;
use crate::ending::{Ending, Failure};
use crate::execute::{Conclusion, Watch, execute};
use crate::messages::{Warnings, fail, reported, tell};
use crate::platform;
use curry_driver::{Entry, Reply};
use curry_host::Outcome;
use curry_pipeline::Backend;
use std::ffi::OsString;
use std::sync::atomic::Ordering;
use std::time::Instant;

impl Session {
    /// Takes a line that is no command.
    pub(super) fn enter(&mut self, line: &str) -> Ending {
        let outcome = self.workspace.enter(&Disk, self.scope, line);
        match reported(outcome, &self.workspace, self.settings.warnings)? {
            Reply::Goal(entry) => return self.run(line, &entry, self.settings.arguments.clone()),
            Reply::Declared(scope) => self.scope = scope,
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
        self.run(expression, &entry, self.settings.arguments.clone())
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
        Conclusion { files: &self.workspace, explain: None, stats: self.settings.searching.stats }
            .of(&runnable, &report)
    }

    pub(super) fn trace(&mut self, expression: &str) -> Ending {
        let outcome = self.workspace.goal(self.scope, expression);
        let entry = reported(outcome, &self.workspace, Warnings::Unusual)?;
        crate::commands::trace::at_prompt(&self.workspace, &entry, self.settings.searching.settings().search)
    }

    pub(super) fn run_main(&mut self, words: &str) -> Ending {
        let entry = compile::entry(&mut self.workspace, self.scope, None)?;
        let arguments = if words.is_empty() { self.settings.arguments.clone() } else { super::settings::words(words) };
        self.run("main", &entry, arguments)
    }

    pub(super) fn save(&mut self, expression: &str) -> Ending {
        let entry = compile::entry(&mut self.workspace, self.scope, Some(expression).filter(|it| !it.is_empty()))?;
        let level = self.settings.machine.optimisation.level;
        crate::standalone::save(&self.workspace, self.module, &entry, level, self.settings.searching, None)?;
        self.inform(format!("Saved the executable {}.", curry_pipeline::program_name(self.module)))
    }

    fn run(&mut self, text: &str, entry: &Entry, arguments: Vec<OsString>) -> Ending {
        let searching = self.settings.searching;
        let runnable = compile::runnable(&self.workspace, entry, self.settings.machine.backend(searching.stats))?;
        if platform::is_signalled() {
            return Err(Failure::INTERRUPTED);
        }
        self.last_goal = Some(text.to_owned());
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
        let ending = Conclusion { files: &self.workspace, explain: Some(":explain"), stats: searching.stats }
            .of(&runnable, &report);
        if self.settings.time {
            tell(format!("Execution time: {:.3} s", elapsed.as_secs_f64()));
        }
        ending
    }
}
