//! Reads what is to be done next: a line, or several that belong together.
//!
//! Lines between `:{` and `:}` are one input. So are a line that opens a block (it ends in `where`, `do`, `of`, `let`
//! or `=`) and the indented lines after it, and the signature of a new name and its rules. For a person, an open
//! bracket also asks for more. An empty line ends the input.

use super::completion::Completion;
use super::session::Session;
use crate::messages::{fail, print};
use crate::platform::{self, UnseenResizes};
use curry_driver::Scope;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use std::path::PathBuf;

pub struct Input {
    /// The editor's handler writes to a socket that is read only while a line is edited, and blocks once that is full.
    /// This is dropped before the editor, which then removes its handler.
    between_lines: Option<UnseenResizes>,
    editor: Option<Editor<Completion, FileHistory>>,
    history: Option<PathBuf>,
    is_attended: bool,
    /// A line that turned out to belong to the next input.
    ahead: Option<String>,
    /// What the names that are completed were taken from.
    completed: Option<(Scope, u64)>,
}

enum Break {
    /// Ctrl-C drops what has been typed.
    Cancelled,
    End,
}

impl Input {
    pub fn new(is_attended: bool, edits: bool) -> Input {
        let config =
            Config::builder().completion_type(CompletionType::List).max_history_size(1000).map(|it| it.build());
        let mut editor = config.ok().filter(|_| is_attended && edits).and_then(|it| Editor::with_config(it).ok());
        let history = platform::history_file();
        if let Some(editor) = &mut editor {
            editor.set_helper(Some(Completion::default()));
            // A session works without a history, as in a home folder that cannot be written.
            let _ = history.as_ref().map(|file| editor.load_history(file));
        }
        Input { between_lines: Some(UnseenResizes::new()), editor, history, is_attended, ahead: None, completed: None }
    }

    /// None at the end of the input.
    pub fn read(&mut self, session: &mut Session) -> Option<String> {
        let state = Some((session.scope, session.loads));
        if let Some(completion) = self.editor.as_mut().and_then(Editor::helper_mut).filter(|_| self.completed != state)
        {
            (completion.names, self.completed) = (session.workspace.names_in_scope(session.scope), state);
        }
        loop {
            match self.lines(session) {
                Ok(text) if text.trim().is_empty() => {}
                Ok(text) => {
                    self.remember(&text);
                    return Some(text);
                }
                Err(Break::Cancelled) => {}
                Err(Break::End) => return None,
            }
        }
    }

    fn lines(&mut self, session: &mut Session) -> Result<String, Break> {
        let prompt = session.prompt();
        let mut text = self.line(session, &prompt)?;
        // With a name that is known, it is a goal with its type.
        let signed = signature_of(&text).filter(|name| session.workspace.describe(session.scope, name).is_empty());
        let (signed, session) = (signed.map(str::to_owned), &*session);
        let further = prompt.replace("> ", "| ");
        let next = |input: &mut Input| match input.line(session, &further) {
            Err(Break::End) => Ok(None),
            line => line.map(Some),
        };
        if text.trim() == ":{" {
            let mut block = Vec::new();
            while let Some(line) = next(self)?.filter(|line| line.trim() != ":}") {
                block.push(line);
            }
            return Ok(block.join("\n"));
        }
        let is_command = text.trim_start().starts_with(':');
        let in_block = !is_command && (opens_block(&text) || signed.is_some());
        while in_block || !is_command && self.is_attended && has_open_bracket(&text) {
            let Some(line) = next(self)?.filter(|line| !line.trim().is_empty()) else { break };
            if signed.as_ref().is_some_and(|name| is_rule_of(&line, name)) {
                text.extend(["\n", &line]);
                continue;
            }
            if !(line.starts_with(char::is_whitespace) || self.is_attended && has_open_bracket(&text)) {
                self.ahead = Some(line);
                break;
            }
            text.extend([if line.starts_with(char::is_whitespace) { "\n" } else { "\n " }, &line]);
        }
        Ok(text)
    }

    fn line(&mut self, session: &Session, prompt: &str) -> Result<String, Break> {
        if let Some(line) = self.ahead.take() {
            return Ok(line);
        }
        let line = match &mut self.editor {
            Some(editor) => {
                self.between_lines = None;
                let line = editor.readline(prompt);
                self.between_lines = Some(UnseenResizes::new());
                line.map_err(|error| match error {
                    ReadlineError::Interrupted => Break::Cancelled,
                    ReadlineError::Io(error) if error.kind() == std::io::ErrorKind::InvalidData => {
                        fail("the terminal has sent a byte that is no UTF-8, so the line is dropped; set it to UTF-8");
                        Break::Cancelled
                    }
                    _ => Break::End,
                })
            }
            None => {
                if self.is_attended {
                    print(prompt).map_err(|_| Break::End)?;
                }
                // The flag of a goal that was interrupted would end this wait too.
                session.host.watch(<_>::default());
                session.host.input_line().map(|line| line.trim_end_matches('\r').to_owned()).ok_or(Break::End)
            }
        };
        platform::die_if_signalled();
        line
    }

    fn remember(&mut self, text: &str) {
        let Some(editor) = &mut self.editor else { return };
        let _ = editor.add_history_entry(text);
        if let Some(file) = &self.history {
            let _ = file.parent().map(std::fs::create_dir_all);
            let _ = editor.append_history(file);
        }
    }
}

/// The name in `name :: type`.
fn signature_of(line: &str) -> Option<&str> {
    let name = line.split_once("::")?.0.trim_end();
    Some(name).filter(|_| name.starts_with(char::is_alphabetic) && name.chars().all(is_in_name))
}

/// Whether a line starts with the name, and goes on as a rule does and no goal.
fn is_rule_of(line: &str, name: &str) -> bool {
    let code = code_of(line);
    let mut left_side = code.split_whitespace().take_while(|word| !["where", "let"].contains(word));
    code.split(|it| !is_in_name(it)).next() == Some(name) && left_side.any(|word| word == "=" || word == "|")
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || "_'".contains(character)
}

fn opens_block(line: &str) -> bool {
    let code = code_of(line);
    code.split_whitespace().last().is_some_and(|word| ["where", "do", "of", "let", "="].contains(&word))
}

fn has_open_bracket(text: &str) -> bool {
    let code = code_of(text);
    code.matches(['(', '[', '{']).count() > code.matches([')', ']', '}']).count()
}

/// The text with its literals emptied and its line comments left out. A string that is left open gives nothing.
fn code_of(text: &str) -> String {
    let mut code = String::new();
    for line in text.lines() {
        let mut rest = line;
        while let Some(first) = rest.chars().next().filter(|_| !rest.starts_with("--")) {
            let in_name = code.ends_with(is_in_name);
            rest = &rest[first.len_utf8()..];
            if first == '"' || first == '\'' && !in_name {
                let mut escaped = false;
                let closes = |it: char| {
                    let is_plain = !escaped;
                    escaped = is_plain && it == '\\';
                    is_plain && it == first
                };
                let Some(end) = rest.find(closes) else { return String::new() };
                rest = &rest[end + 1..];
                code.push('"');
            } else {
                code.push(first);
            }
        }
        code.push('\n');
    }
    code
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_literals_and_comments_do_not_count() {
        for closed in ["\"(\"", "'('", "f' (x') -- (", "\"\\\"(\"", "['\\'', '[']", "(\"open"] {
            assert!(!has_open_bracket(closed), "{closed}");
        }
        for open in ["[1,", "(')'", "f' (x'", "(\"\\\\\""] {
            assert!(has_open_bracket(open), "{open}");
        }
    }

    #[test]
    fn a_keyword_at_the_end_opens_a_block() {
        assert!(opens_block("instance Show T where -- now"));
        assert!(!opens_block("putStrLn \"what to do\""));
        assert!(!opens_block("undo"));
    }
}
