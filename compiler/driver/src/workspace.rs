//! The modules that are loaded, on top of the library. Each has a name that no other has, and came without an error.

use crate::find::SearchPath;
use crate::sources::absolute;
use crate::{Library, Sources};
use curry_check::{Interface, Interfaces};
use curry_core::{DataType, Definitions, Function};
use curry_source::{FileId, Files, SourceFile, Symbol};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};

pub struct Workspace {
    pub(crate) library: &'static Library,
    /// The folders of `-I` and `CURRYPATH`.
    pub(crate) given: Vec<PathBuf>,
    /// One for each root that a file was loaded from.
    pub(crate) search_paths: Vec<SearchPath>,
    /// Numbered after the library's.
    files: Vec<File>,
    pub(crate) modules: IndexMap<Symbol, Module, FxBuildHasher>,
    /// The modules, by the absolute paths of their files.
    pub(crate) paths: FxHashMap<PathBuf, Symbol>,
    /// By the module that each has become.
    pub(crate) lets: FxHashMap<Symbol, crate::prompt::Let>,
    /// The modules that hold the result of a goal.
    pub(crate) answers: FxHashSet<Symbol>,
    pub(crate) open_function: Option<crate::prompt::OpenFunction>,
    /// Those that were typed at the prompt.
    pub(crate) pragmas: String,
    /// Whether its properties are going to be tested.
    pub is_for_tests: bool,
    /// Which passes of the optimiser run.
    pub plan: crate::Plan,
    definitions: Index,
}

/// What a goal sees: the Prelude, or all that the code of a module sees.
pub type Scope = Option<Symbol>;

struct File {
    path: String,
    text: String,
}

pub(crate) struct Module {
    pub interface: Interface,
    pub core: curry_core::Module,
    /// None for what was typed at the prompt.
    pub file: Option<(FileId, PathBuf)>,
}

/// Where each function, and the type of each constructor, stands: in which module, and where in its Core.
#[derive(Default)]
struct Index {
    functions: FxHashMap<Symbol, (usize, usize)>,
    types: FxHashMap<Symbol, (usize, usize)>,
}

impl Workspace {
    pub fn new(library: &'static Library, given: Vec<PathBuf>) -> Workspace {
        Workspace {
            library,
            given,
            search_paths: vec![],
            files: vec![],
            modules: IndexMap::default(),
            paths: FxHashMap::default(),
            lets: FxHashMap::default(),
            answers: FxHashSet::default(),
            open_function: None,
            pragmas: String::new(),
            is_for_tests: false,
            plan: crate::Plan::default(),
            definitions: Index::default(),
        }
    }

    /// The modules that came from files, with their paths; each stands after those that it imports.
    pub fn loaded(&self) -> impl Iterator<Item = (Symbol, &Path)> {
        self.modules.iter().filter_map(|(name, module)| Some((*name, module.file.as_ref()?.1.as_path())))
    }

    /// The module that was loaded from a file.
    pub fn module_in(&self, sources: &dyn Sources, file: &Path) -> Option<Symbol> {
        self.paths.get(&absolute(sources, file)).copied()
    }

    /// Changes the given folders for the loads to come. The roots so far stay, also if the current folder changes.
    pub fn search_in(&mut self, sources: &dyn Sources, given: Vec<PathBuf>) {
        for path in &mut self.search_paths {
            *path = SearchPath::new(absolute(sources, path.root()), &given);
        }
        self.given = given;
    }

    /// The Core of a module that is not the library's.
    pub fn core(&self, module: Symbol) -> Option<&curry_core::Module> {
        Some(&self.modules.get(&module)?.core)
    }

    /// The definitional trees of such a module.
    pub fn trees(&self, module: Symbol) -> Option<String> {
        Some(curry_lower::trees(self.core(module)?, self))
    }

    /// The file of a module, the library's too.
    pub fn file_of(&self, module: Symbol) -> Option<FileId> {
        match self.modules.get(&module) {
            Some(loaded) => Some(loaded.file.as_ref()?.0),
            None => self.library.file_of(&module),
        }
    }

    /// Whether a file is one of the library's.
    pub fn is_library(&self, file: FileId) -> bool {
        file.0 < self.library.file_count()
    }

    /// Gives a text the number by which spans refer to it.
    pub(crate) fn add_file(&mut self, path: impl Into<String>, text: impl Into<String>) -> FileId {
        self.files.push(File { path: path.into(), text: text.into() });
        FileId(self.library.file_count() + self.files.len() as u32 - 1)
    }

    /// A name for a module that has no file.
    pub(crate) fn unused_name(&self, stem: &str) -> Symbol {
        let numbered = (self.modules.len()..).map(|number| format!("{stem}{number}"));
        let mut names = std::iter::once(stem.to_owned()).chain(numbered).map(|name| Symbol::from(&name));
        names.find(|name| !self.modules.contains_key(name)).unwrap_or_default()
    }

    /// The modules, and all that they import or extend.
    pub(crate) fn with_imports(&self, mut pending: Vec<Symbol>) -> FxHashSet<Symbol> {
        let mut reached = FxHashSet::default();
        while let Some(module) = pending.pop() {
            if let Some(interface) = self.interface(module).filter(|_| reached.insert(module)) {
                pending.extend(interface.imports.iter().map(|import| import.module).chain(interface.extends));
            }
        }
        reached
    }

    pub(crate) fn text(&self, file: FileId) -> &str {
        self.file(file).map_or("", |file| file.text)
    }

    pub(crate) fn insert(&mut self, module: Module) {
        let place = self.modules.len();
        let functions = module.core.functions.iter().enumerate();
        self.definitions.functions.extend(functions.map(|(index, function)| (function.name, (place, index))));
        for (index, data_type) in module.core.types.iter().enumerate() {
            let constructors = data_type.constructors.iter();
            self.definitions.types.extend(constructors.map(|(constructor, _)| (constructor.name, (place, index))));
        }
        self.modules.insert(module.interface.name, module);
    }
}

impl Files for Workspace {
    fn file(&self, id: FileId) -> Option<SourceFile<'_>> {
        match id.0.checked_sub(self.library.file_count()) {
            Some(index) => self.files.get(index as usize).map(|file| SourceFile { path: &file.path, text: &file.text }),
            None => self.library.file(id),
        }
    }
}

impl Interfaces for Workspace {
    fn interface(&self, module: Symbol) -> Option<&Interface> {
        self.modules.get(&module).map(|loaded| &loaded.interface).or_else(|| self.library.interface(module))
    }

    fn exporters(&self, name: Symbol) -> Vec<Symbol> {
        self.library.exporters(name)
    }
}

impl Definitions for Workspace {
    fn function(&self, name: Symbol) -> Option<&Function> {
        match self.definitions.functions.get(&name) {
            Some(&(module, index)) => Some(&self.modules[module].core.functions[index]),
            None => self.library.function(name),
        }
    }

    fn data_type(&self, constructor: Symbol) -> Option<&DataType> {
        match self.definitions.types.get(&constructor) {
            Some(&(module, index)) => Some(&self.modules[module].core.types[index]),
            None => self.library.data_type(constructor),
        }
    }
}
