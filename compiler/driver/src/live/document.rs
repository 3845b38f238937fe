//! One file of a project, and what has been made of it.

use super::core::Core;
use crate::Library;
use crate::find::is_literate;
use curry_check::{Analysis, Reviser};
use curry_source::{Diagnostic, FileId, Replacement, Symbol};
use curry_syntax::Reading;
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock};

pub struct Document {
    pub file: FileId,
    /// Absolute, but for a file of the library.
    pub path: PathBuf,
    pub text: String,
    pub reading: Reading,
    /// That of its interface. Primes set it apart from other modules of the same name.
    pub name: Symbol,
    /// Whether it belongs to the library or a dependency.
    pub is_installed: bool,
    /// The folder from which its imports are looked for.
    pub root: PathBuf,
    pub(super) shown_path: String,
    /// Whether its text is to be read again.
    pub(super) is_stale: bool,
    /// What has become of its text since it was checked.
    pub(super) news: News,
    /// The time of the project's clock at which it and its imports were up to date.
    pub(super) verified: u64,
    pub(super) checked: Option<Checked>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum News {
    Nothing,
    Edit(Replacement),
    Everything,
}

/// Where an import leads.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Link {
    File(FileId),
    Library(Symbol),
    Missing(Box<Diagnostic>),
}

pub(super) struct Checked {
    pub analysis: Analysis,
    /// For each import the module and the version that it was checked against, unless it has an error.
    pub basis: Vec<Option<(Symbol, u64)>>,
    pub import_errors: Vec<Diagnostic>,
    /// Which of the project's checks this was.
    pub revision: u64,
    /// The last revision at which importers had to be checked again.
    pub version: u64,
    /// Whether neither it nor its imports have an error.
    pub is_sound: bool,
    /// None for a module that is always checked whole.
    pub reviser: Option<Reviser>,
    pub core: OnceLock<Core>,
    /// What is left of the Core of earlier revisions.
    pub partial_core: Mutex<Option<Core>>,
}

impl Document {
    pub(super) fn new(file: FileId, path: PathBuf, root: PathBuf, is_installed: bool) -> Document {
        Document {
            file,
            shown_path: path.display().to_string(),
            path,
            text: String::new(),
            reading: Reading::default(),
            name: Symbol::default(),
            is_installed,
            root,
            is_stale: true,
            news: News::Nothing,
            verified: 0,
            checked: None,
        }
    }

    /// Its name as it is written.
    pub fn module_name(&self) -> &'static str {
        self.name.as_str().trim_end_matches('\'')
    }

    /// Changes whenever its diagnostics may have.
    pub fn revision(&self) -> (u64, bool) {
        self.checked.as_ref().map_or((0, false), |checked| (checked.revision, checked.is_sound))
    }

    /// The module that an import leads to, by the import's place.
    pub fn imported(&self, place: usize) -> Option<Symbol> {
        match &self.checked {
            Some(checked) => Some((*checked.basis.get(place)?)?.0),
            None => Some(self.reading.module.imports.get(place)?.module.text),
        }
    }

    /// Takes its text, or the reason why there is none. Gives whether that is new.
    pub(super) fn set_text(&mut self, text: Result<String, String>) -> bool {
        self.is_stale = false;
        match text {
            Ok(text) if text == self.text && !self.reading.tokens.is_empty() => return false,
            Ok(text) => {
                let is_revisable = self.checked.as_ref().is_some_and(|checked| checked.reviser.is_some());
                let follow = || self.reading.follow_edit(self.file, [&self.text, &text], is_literate(&self.path));
                let change = (is_revisable && self.news == News::Nothing).then(follow).flatten();
                if change.is_none() {
                    self.reading = curry_syntax::read_untranslated(self.file, &text, is_literate(&self.path));
                }
                self.news = change.map_or(News::Everything, News::Edit);
                self.text = text;
            }
            Err(reason) => {
                let error = Diagnostic::unplaced(format!("cannot read {}: {reason}", self.shown_path));
                self.reading = Reading { diagnostics: vec![error], ..Reading::default() };
                self.reading.module.damage.hides_anything = true;
                self.text.clear();
                self.news = News::Everything;
            }
        }
        true
    }
}

impl Checked {
    /// None unless it is sound.
    pub fn lowered(&self, library: &Library) -> Option<&Core> {
        let module = &self.analysis.checked.module;
        let lower = || match self.partial_core.lock().ok().and_then(|mut partial| partial.take()) {
            Some(partial) => partial.complete(module, library),
            None => Core::of(module, library),
        };
        self.is_sound.then(|| self.core.get_or_init(lower))
    }
}
