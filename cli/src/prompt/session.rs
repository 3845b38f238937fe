//! What the interactive system keeps between two lines.

use super::settings::Settings;
use crate::ending::Ending;
use crate::messages::print_line;
use crate::progress::Terminal;
use curry_driver::{Answer, Root, Scope, Workspace};
use curry_host::Host;
use std::fmt::Display;
use std::sync::Arc;

pub struct Session {
    pub workspace: Workspace,
    /// What goals see: the module, then all that was added or declared since.
    pub scope: Scope,
    /// What `:load` has loaded.
    pub module: Scope,
    /// What `:reload` loads, also if that has not worked so far.
    pub target: Option<Root>,
    /// The imports that were added at the prompt, as they were written.
    pub imports: Vec<String>,
    /// How often the workspace has been replaced.
    pub loads: u64,
    pub last_goal: Option<String>,
    /// That of the last goal. It becomes `it` when a line asks for that.
    pub answer: Option<Answer>,
    pub settings: Settings,
    pub terminal: Arc<Terminal>,
    pub host: Arc<Host>,
    /// Whether a person is typing.
    pub is_attended: bool,
    pub has_quit: bool,
}

impl Session {
    pub fn new(settings: Settings, is_attended: bool) -> Session {
        let (terminal, host) = Terminal::with_host(Host::new("curry", vec![]));
        Session {
            workspace: curry_pipeline::workspace(settings.folders()),
            scope: None,
            module: None,
            target: None,
            imports: vec![],
            loads: 0,
            last_goal: None,
            answer: None,
            settings,
            terminal,
            host,
            is_attended,
            has_quit: false,
        }
    }

    /// Brings `it` into scope.
    pub fn name_answer(&mut self) {
        if let Some(answer) = self.answer.take() {
            self.scope = self.workspace.declare_it(self.scope, answer);
        }
    }

    /// Says what has happened, unless the session is quiet.
    pub fn inform(&self, text: impl Display) -> Ending {
        if self.settings.is_quiet { Ok(()) } else { print_line(text) }
    }

    pub fn prompt(&self) -> String {
        let added = self.imports.iter().filter_map(|line| imported_by(line));
        let names: Vec<&str> = std::iter::once(curry_pipeline::program_name(self.module)).chain(added).collect();
        format!("{}> ", names.join(" "))
    }
}

/// The module that an `import` names.
pub fn imported_by(line: &str) -> Option<&str> {
    line.split(|it: char| it.is_whitespace() || it == '(').skip(1).find(|it| !["", "qualified"].contains(it))
}
