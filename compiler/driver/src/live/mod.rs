//! Modules that change while they are looked at, for editors and documentation.
//!
//! Where a [`crate::Workspace`] keeps the Core of sound modules, a [`Project`] keeps all that is understood of every
//! file, with errors or without. A file is parsed again when its text has changed, and checked again when it has been
//! parsed or the interface of an import has changed in more than its places. In a long file, an edit costs only the
//! declarations that it can affect. Nothing is done before it is asked for.

mod behaviour;
mod core;
mod document;
mod documentation;
mod update;

pub use behaviour::Behaviour;
pub use document::Document;

use crate::Library;
use crate::find::SearchPath;
use curry_check::{Analysis, Interface, Interfaces, Options};
use curry_source::{Diagnostic, FileId, Files, SourceFile, Symbol};
use document::Link;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub struct Project {
    library: &'static Library,
    /// The folders of `-I` and `CURRYPATH`.
    given: Vec<PathBuf>,
    /// The library's files by their numbers, read when they are first looked at.
    library_documents: Vec<OnceLock<(Document, OnceLock<Analysis>)>>,
    documents: FxHashMap<FileId, Document>,
    /// A path keeps its number, also while there is no such file.
    numbers: FxHashMap<PathBuf, FileId>,
    /// No two files have the same name here, nor that of a library module.
    names: FxHashMap<Symbol, FileId>,
    /// By their roots, with what each has found for a name. They are forgotten when any file may have changed.
    searches: FxHashMap<PathBuf, (SearchPath, FxHashMap<Symbol, Link>)>,
    /// Advances whenever a file may have changed.
    clock: u64,
    /// How often a module has been checked.
    checks: u64,
    /// How many of those checks have left out what an edit could not affect.
    revisions: u64,
    /// A file with fewer bytes is read and checked whole after an edit, which takes a few milliseconds.
    pub shortest_revised: usize,
}

impl Project {
    pub fn new(library: &'static Library, given: Vec<PathBuf>) -> Project {
        Project {
            library,
            given,
            library_documents: (0..library.file_count()).map(|_| OnceLock::new()).collect(),
            documents: FxHashMap::default(),
            numbers: FxHashMap::default(),
            names: FxHashMap::default(),
            searches: FxHashMap::default(),
            clock: 1,
            checks: 0,
            revisions: 0,
            shortest_revised: 10_000,
        }
    }

    pub fn library(&self) -> &'static Library {
        self.library
    }

    /// Says that the text of a file may have changed. Its path is absolute.
    pub fn touch(&mut self, path: &Path) {
        self.clock += 1;
        if let Some(document) = self.numbers.get(path).and_then(|file| self.documents.get_mut(file)) {
            document.is_stale = true;
        }
    }

    /// Says that any file may have changed, come or gone.
    pub fn touch_all(&mut self) {
        self.clock += 1;
        self.searches.clear();
        self.documents.values_mut().for_each(|document| document.is_stale = true);
    }

    /// Forgets every file.
    pub fn forget(&mut self) {
        *self = Project { checks: self.checks, ..Project::new(self.library, std::mem::take(&mut self.given)) };
    }

    /// Forgets all files but some, and what they import.
    pub fn keep_only(&mut self, is_wanted: impl Fn(&Path) -> bool) {
        let kept = self.with_imports(self.documents().filter(|it| is_wanted(&it.path)).map(|document| document.file));
        self.documents.retain(|file, _| kept.contains(file));
        self.names.retain(|_, file| kept.contains(file));
        self.touch_all();
    }

    /// Whether a file has an interface, up to date or not.
    pub fn has_checked(&self, path: &Path) -> bool {
        self.numbers.get(path).is_some_and(|&file| self.analysis(file).is_some())
    }

    /// How often a module has been checked.
    pub fn checks(&self) -> u64 {
        self.checks
    }

    /// How many of those checks have left out what an edit could not affect.
    pub fn revisions(&self) -> u64 {
        self.revisions
    }

    pub fn is_library(&self, file: FileId) -> bool {
        file.0 < self.library.file_count()
    }

    /// The files that have been read, but for the library's.
    pub fn documents(&self) -> impl Iterator<Item = &Document> {
        self.documents.values()
    }

    pub fn document(&self, file: FileId) -> Option<&Document> {
        self.documents.get(&file).or_else(|| Some(&self.library_document(file)?.0))
    }

    /// The file of a module, by the name that its interface has.
    pub fn file_of(&self, module: Symbol) -> Option<FileId> {
        self.names.get(&module).copied().or_else(|| self.library.file_of(&module))
    }

    /// Some files and all that they import, but for the library, as of their last update.
    pub fn with_imports(&self, files: impl IntoIterator<Item = FileId>) -> FxHashSet<FileId> {
        let (mut pending, mut reached) = (Vec::from_iter(files), FxHashSet::default());
        while let Some(file) = pending.pop() {
            if let Some(checked) =
                self.documents.get(&file).filter(|_| reached.insert(file)).and_then(|it| it.checked.as_ref())
            {
                pending.extend(checked.basis.iter().flatten().filter_map(|(module, _)| self.names.get(module)));
            }
        }
        reached
    }

    /// As of the last update of the file.
    pub fn analysis(&self, file: FileId) -> Option<&Analysis> {
        let Some((document, analysis)) = self.library_document(file) else {
            return Some(&self.documents.get(&file)?.checked.as_ref()?.analysis);
        };
        let options = Options { name: document.name, library: true, extends: None };
        Some(analysis.get_or_init(|| curry_check::analyse(&document.reading.module, options, self.library, true)))
    }

    /// What `curry check` says of a file, as of its last update. Of the library and dependencies, only the errors.
    pub fn diagnostics(&self, file: FileId) -> Vec<Diagnostic> {
        let Some(document) = self.documents.get(&file) else { return vec![] };
        let mut diagnostics = document.reading.diagnostics.clone();
        if let Some(checked) = &document.checked {
            diagnostics.extend(checked.import_errors.iter().chain(&checked.analysis.diagnostics).cloned());
            if let Some(lowered) = checked.lowered(self.library).filter(|_| !document.is_installed) {
                crate::load::add_warnings(&mut diagnostics, lowered.warnings.clone(), &document.reading.module.options);
            }
        }
        diagnostics.retain(|message| message.is_error() || !document.is_installed);
        diagnostics
    }

    fn library_document(&self, file: FileId) -> Option<&(Document, OnceLock<Analysis>)> {
        let (source, cell) = (self.library.file(file)?, self.library_documents.get(file.0 as usize)?);
        Some(cell.get_or_init(|| {
            let mut document = Document::new(file, source.path.into(), PathBuf::new(), true);
            document.set_text(Ok(source.text.to_owned()));
            document.name = Symbol::from(&source.path.trim_end_matches(".curry").replace('/', "."));
            (document, OnceLock::new())
        }))
    }
}

impl Interfaces for Project {
    fn interface(&self, module: Symbol) -> Option<&Interface> {
        match self.names.get(&module) {
            Some(file) => Some(&self.documents.get(file)?.checked.as_ref()?.analysis.checked.interface),
            None => self.library.interface(module),
        }
    }

    fn exporters(&self, name: Symbol) -> Vec<Symbol> {
        self.library.exporters(name)
    }
}

impl Files for Project {
    fn file(&self, id: FileId) -> Option<SourceFile<'_>> {
        match self.documents.get(&id) {
            Some(document) => Some(SourceFile { path: &document.shown_path, text: &document.text }),
            None => self.library.file(id),
        }
    }
}
