//! Why a command cannot be carried out.

use curry_source::Diagnostic;
use std::path::Path;

pub type Result<T> = std::result::Result<T, Fault>;

#[derive(Clone, Debug)]
pub struct Fault {
    pub(crate) message: String,
    notes: Vec<String>,
    help: Option<String>,
}

impl Fault {
    pub(crate) fn new(message: impl Into<String>) -> Fault {
        Fault { message: message.into(), notes: vec![], help: None }
    }

    pub(crate) fn notes(mut self, notes: impl IntoIterator<Item = String>) -> Fault {
        self.notes.extend(notes);
        self
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Fault {
        Fault { help: Some(help.into()), ..self }
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let notes = self.notes.iter().map(|note| printable(note)).collect();
        Diagnostic {
            notes,
            help: self.help.as_deref().map(printable),
            ..Diagnostic::unplaced(printable(&self.message))
        }
    }
}

/// For `map_err`: "cannot VERB PATH: cause".
pub(crate) fn cannot<'a>(verb: &'a str, path: &'a Path) -> impl Fn(std::io::Error) -> Fault + 'a {
    move |error| Fault::new(format!("cannot {verb} {}: {}", shown(path), curry_host::cause(&error)))
}

/// A path from the current folder, if it lies there.
pub(crate) fn shown(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(here).ok().filter(|rest| !rest.as_os_str().is_empty()).unwrap_or(path).display().to_string()
}

/// Other people's text must not steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
