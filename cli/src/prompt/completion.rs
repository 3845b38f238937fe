//! What the tab key offers: commands, and after them names, modules, files or settings.

use super::command::{self, COMMANDS, Completes};
use super::settings;
use crate::disk::Disk;
use curry_driver::{Sources, is_source};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::{Context, Helper, highlight::Highlighter, hint::Hinter, validate::Validator};
use std::path::Path;

#[derive(Default)]
pub struct Completion {
    /// The names in scope.
    pub names: Vec<String>,
    files: FilenameCompleter,
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        let kind = match before.trim_start().strip_prefix(':').map(command::split) {
            Some((_, name, _)) if before.trim_start().len() == name.len() + 1 && name != "!" => {
                return Ok(offer(before, name.len(), COMMANDS.iter().map(|command| command.name.to_owned())));
            }
            Some((command, ..)) => command.map_or(Completes::Nothing, |command| command.completes),
            None if before.trim_start().starts_with("import ") => Completes::Modules,
            None if before.matches('"').count() % 2 == 1 => Completes::Files,
            None => Completes::Names,
        };
        let word = |within: fn(char) -> bool| before.len() - before.trim_end_matches(within).len();
        let name = word(|it| it.is_alphanumeric() || "_'.".contains(it));
        Ok(match kind {
            Completes::Files => self.files.complete_path(line, cursor)?,
            Completes::Names if name > 0 => {
                let qualified = offer(before, name, self.names.iter().cloned());
                // In `f.g` the dot may be an operator.
                let plain =
                    || offer(before, word(|it| it.is_alphanumeric() || "_'".contains(it)), self.names.iter().cloned());
                if qualified.1.is_empty() && !before.ends_with('.') { plain() } else { qualified }
            }
            Completes::Modules => offer(before, name, modules()),
            Completes::Settings => {
                offer(before, word(|it| !it.is_whitespace()), settings::NAMES.map(str::to_owned).into_iter())
            }
            Completes::Names | Completes::Nothing => (cursor, vec![]),
        })
    }
}

/// The candidates that start with the last `length` bytes before the cursor.
fn offer(before: &str, length: usize, candidates: impl Iterator<Item = String>) -> (usize, Vec<Pair>) {
    let start = before.len() - length;
    let mut fitting: Vec<String> = candidates.filter(|candidate| candidate.starts_with(&before[start..])).collect();
    fitting.sort();
    fitting.dedup();
    (start, fitting.into_iter().map(|text| Pair { display: text.clone(), replacement: text }).collect())
}

/// Those of the library and of the current folder.
fn modules() -> impl Iterator<Item = String> {
    let files = Disk.list(Path::new("")).unwrap_or_default().into_iter().filter(|file| is_source(Path::new(file)));
    let own = files.filter_map(|file| Some(file.rsplit_once('.')?.0.to_owned()));
    curry_pipeline::library().modules().map(str::to_owned).chain(own)
}

impl Helper for Completion {}
impl Highlighter for Completion {}
impl Validator for Completion {}
impl Hinter for Completion {
    type Hint = String;
}
