//! Which files' diagnostics are still to be brought up to date, and which the editor has been sent.

use crate::features::diagnostics;
use crate::session::Session;
use curry_source::FileId;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Publisher {
    /// The files that were edited. The editor hears of them even if nothing has changed.
    urgent: BTreeSet<PathBuf>,
    /// The open files, and then the others of their packages.
    waiting: VecDeque<PathBuf>,
    /// None if they have to be listed again.
    package_files: Option<BTreeSet<PathBuf>>,
    is_waiting_stale: bool,
    sent: FxHashMap<PathBuf, Sent>,
}

struct Sent {
    uri: String,
    revision: (u64, bool),
    diagnostics: Vec<Value>,
}

impl Publisher {
    pub fn note_edit(&mut self, path: PathBuf) {
        self.urgent.insert(path);
        self.is_waiting_stale = true;
    }

    /// Any file may have changed, come or gone.
    pub fn note_anything(&mut self) {
        self.package_files = None;
        self.is_waiting_stale = true;
    }

    pub fn package_files(&mut self, session: &Session) -> &BTreeSet<PathBuf> {
        self.package_files.get_or_insert_with(|| session.package_files())
    }

    pub fn has_urgent_work(&self) -> bool {
        !self.urgent.is_empty()
    }

    /// Checks one edited file, or at most one other module. Gives none if all is done, and else the parameters of
    /// `publishDiagnostics` if there is news.
    pub fn step(&mut self, session: &mut Session) -> Option<Option<Value>> {
        if let Some(path) = self.urgent.pop_first() {
            return Some(self.publish(session, &path, true));
        }
        if std::mem::take(&mut self.is_waiting_stale) {
            let of_packages = self.package_files.get_or_insert_with(|| session.package_files());
            // What a file outside a package imports may have the error that keeps it from running.
            let imported = session.project.documents().filter(|it| !it.is_installed).map(|document| &document.path);
            let others: BTreeSet<_> = of_packages.iter().chain(self.sent.keys()).chain(imported).collect();
            self.waiting = session.buffers.open.keys().chain(others).cloned().collect();
        }
        let path = self.waiting.pop_front()?;
        if session.library_file(&path).is_none()
            && let Some((_, false)) = session.project.update_in_steps(&session.buffers, &path, 1)
        {
            self.waiting.push_front(path);
            return Some(None);
        }
        Some(self.publish(session, &path, false))
    }

    fn publish(&mut self, session: &mut Session, path: &Path, is_urgent: bool) -> Option<Value> {
        let file =
            if session.library_file(path).is_some() { None } else { session.project.update(&session.buffers, path) };
        let view = file.filter(|&file| self.is_shown(session, file, path)).and_then(|file| session.view(file).ok());
        let revision = view.as_ref().map_or((0, false), |view| view.document.revision());
        let old = self.sent.get(path);
        if !is_urgent && old.is_some_and(|old| old.revision == revision) {
            return None;
        }
        let diagnostics = view.as_ref().map_or(vec![], diagnostics::all);
        let is_news = is_urgent || diagnostics != old.map_or(&[][..], |old| &old.diagnostics);
        let buffer = session.buffers.open.get(path);
        let uri = old.filter(|_| buffer.is_none()).map_or_else(|| session.buffers.uri_of(path), |old| old.uri.clone());
        let news = is_news.then(|| {
            let mut parameters = json!({ "uri": uri, "diagnostics": diagnostics });
            buffer
                .and_then(|buffer| buffer.version)
                .into_iter()
                .for_each(|version| parameters["version"] = version.into());
            parameters
        });
        match view {
            Some(_) => self.sent.insert(path.to_owned(), Sent { uri, revision, diagnostics }),
            None => self.sent.remove(path),
        };
        news
    }

    /// Whether a file is open, belongs to an open package, or is imported by an open file.
    fn is_shown(&self, session: &Session, file: FileId, path: &Path) -> bool {
        let (open, project) = (&session.buffers.open, &session.project);
        let open_files = project.documents().filter(|it| open.contains_key(&it.path)).map(|document| document.file);
        open.contains_key(path)
            || self.package_files.as_ref().is_some_and(|files| files.contains(path))
            || project.with_imports(open_files).contains(&file)
    }
}
