//! Finds, parses and checks the modules that are asked for, with all that they import.
//!
//! This is not the driver's search. A tool finds a module's source by itself and reads the results beside it, so here
//! every name means the first file in the given folders, also where the compiler would take the library's.

use curry_check::{Interface, Interfaces, Options, tree};
use curry_driver::packages::present_name;
use curry_driver::{EXTENSIONS, Library, Sources, is_literate, is_source};
use curry_source::{Diagnostic, FileId, Files, SourceFile, Span, Symbol};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

pub(crate) const PRELUDE: &str = "Prelude";

/// What a default rule is translated with.
pub(crate) const SET_FUNCTIONS: &str = "Control.Search.SetFunctions";

pub struct Program<'a> {
    library: &'a Library,
    /// Where the library's sources lie, in a folder that is named after their version.
    library_folder: PathBuf,
    folders: Vec<PathBuf>,
    /// Each after its imports.
    units: IndexMap<Symbol, Unit>,
    /// What each name in an import means; none while that is being loaded, and after an error.
    meanings: FxHashMap<Symbol, Option<Symbol>>,
    roots: Vec<Symbol>,
    /// Paths and texts, numbered after the library's files.
    files: Vec<(String, String)>,
    library_files: u32,
    pub diagnostics: Vec<Diagnostic>,
}

struct Unit {
    /// The folder in which the module's name was found.
    folder: PathBuf,
    file: FileId,
    fingerprint: u64,
    parsed: OnceCell<curry_syntax::Module>,
    checked: OnceCell<tree::Module>,
    /// None for a module of the library, which has its own.
    interface: Option<Interface>,
}

impl<'a> Program<'a> {
    pub fn new(library: &'a Library, library_folder: PathBuf, folders: Vec<PathBuf>) -> Program<'a> {
        let library_files = (0..).take_while(|number| library.file(FileId(*number)).is_some()).count() as u32;
        let (units, meanings, roots, files, diagnostics) = Default::default();
        Program { library, library_folder, folders, units, meanings, roots, files, library_files, diagnostics }
    }

    /// Loads a module that is given by its name or its file.
    pub fn add(&mut self, sources: &dyn Sources, wanted: &str) {
        let path = Path::new(wanted);
        let mut name = Symbol::from(wanted);
        if is_source(path) || wanted.contains('/') {
            let files =
                EXTENSIONS.iter().map(|it| if is_source(path) { path.into() } else { path.with_added_extension(it) });
            let header = files.into_iter().find_map(|file| {
                let text = curry_syntax::decode(&sources.read(&file).ok()??).ok()?;
                Some(curry_syntax::parse(FileId::default(), &text, is_literate(&file)).tree?.name?.text)
            });
            let stem = if is_source(path) { path.with_extension("") } else { path.to_owned() };
            let is_in_place = |header: &Symbol| stem.ends_with(header.replace('.', "/"));
            name = header
                .filter(is_in_place)
                .unwrap_or_else(|| Symbol::from(&stem.file_name().unwrap_or_default().to_string_lossy()));
            let depth = if is_in_place(&name) { name.split('.').count() } else { 1 };
            self.folders.insert(0, stem.ancestors().nth(depth).unwrap_or(Path::new("")).to_owned());
        }
        let root = self.load(sources, name, None);
        self.roots.extend(root);
    }

    fn load(&mut self, sources: &dyn Sources, name: Symbol, span: Option<Span>) -> Option<Symbol> {
        if let Some(&meaning) = self.meanings.get(&name) {
            if meaning.is_none() && self.is_sound() {
                self.reject(span, format!("the imports of `{name}` form a cycle"));
            }
            return meaning;
        }
        self.meanings.insert(name, None);
        let relative = name.replace('.', "/");
        let is_library = |folder: &PathBuf| folder.components().eq(self.library_folder.components());
        let found = self.folders.iter().filter(|folder| !is_library(folder)).find_map(|folder| {
            let paths = EXTENSIONS.map(|extension| folder.join(format!("{relative}.{extension}")));
            paths.into_iter().find_map(|path| Some((folder.clone(), sources.read(&path).transpose()?, path)))
        });
        let meaning = match (found, present_name(&name)) {
            (Some((folder, ..)), _) if name == PRELUDE => self.load_ours(sources, name, folder),
            (Some((folder, bytes, path)), _) => self.load_theirs(sources, name, folder, bytes, &path, span),
            (None, _) if self.library.has(&name) => self.load_ours(sources, name, self.library_folder.clone()),
            (None, Some(present)) => self.load(sources, Symbol::from(present), span),
            (None, None) => self.reject(span, format!("cannot find the module `{name}`; name its folder with -i")),
        };
        self.meanings.insert(name, meaning);
        meaning
    }

    fn load_ours(&mut self, sources: &dyn Sources, name: Symbol, folder: PathBuf) -> Option<Symbol> {
        let (library, path) = (self.library, format!("{}.curry", name.replace('.', "/")));
        let file =
            (0..self.library_files).map(FileId).find(|id| library.file(*id).is_some_and(|it| it.path == path))?;
        let imports = library.interface(name)?.imports.iter().filter(|import| import.module != name);
        let imports: Vec<_> = imports.map(|import| self.load(sources, import.module, None)).collect();
        self.insert(name, folder, file, &imports, None)
    }

    fn load_theirs(
        &mut self,
        sources: &dyn Sources,
        name: Symbol,
        folder: PathBuf,
        bytes: Result<Vec<u8>, String>,
        path: &Path,
        span: Option<Span>,
    ) -> Option<Symbol> {
        let text = match bytes.and_then(|bytes| curry_syntax::decode(&bytes)) {
            Ok(text) => text,
            Err(reason) => return self.reject(span, format!("cannot read {}: {reason}", path.display())),
        };
        let file = FileId(self.library_files + self.files.len() as u32);
        let parsed = curry_syntax::parse(file, &text, is_literate(path));
        let implied = [Some(PRELUDE), text.contains("'default").then_some(SET_FUNCTIONS)];
        self.files.push((path.display().to_string(), text));
        self.diagnostics.extend(parsed.diagnostics);
        let mut tree = parsed.tree?;
        tree.options.keeps_default_rules = true;
        if let Some(header) = tree.name.filter(|header| header.text != name) {
            return self.reject(
                Some(header.span),
                format!("this file is looked for as `{name}`, but its header says `{header}`"),
            );
        }
        let written = tree.imports.iter().map(|import| (import.module.text, Some(import.module.span)));
        let implied = implied.into_iter().flatten().filter(|it| name != *it).map(|it| (Symbol::from(it), None));
        let imports: Vec<_> = written.chain(implied).map(|(name, span)| self.load(sources, name, span)).collect();
        self.insert(name, folder, file, &imports, Some(tree))
    }

    fn insert(
        &mut self,
        name: Symbol,
        folder: PathBuf,
        file: FileId,
        imports: &[Option<Symbol>],
        tree: Option<curry_syntax::Module>,
    ) -> Option<Symbol> {
        let imports: Vec<u64> =
            imports.iter().map(|import| import.map(|it| self.fingerprint(it))).collect::<Option<_>>()?;
        let ingredients = (&self.library_folder, self.file(file)?.text, imports);
        let fingerprint = BuildHasherDefault::<DefaultHasher>::default().hash_one(ingredients);
        let parsed = tree.map(OnceCell::from).unwrap_or_default();
        self.units.insert(name, Unit { folder, file, fingerprint, parsed, checked: OnceCell::new(), interface: None });
        Some(name)
    }

    fn reject(&mut self, span: Option<Span>, message: String) -> Option<Symbol> {
        self.diagnostics.push(Diagnostic { span, ..Diagnostic::unplaced(message) });
        None
    }

    pub(crate) fn is_sound(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Checks the modules that are not the library's, up to the first with an error.
    pub(crate) fn check(&mut self) -> Option<()> {
        self.is_sound().then_some(())?;
        for name in self.modules().filter(|name| !self.is_ours(*name)).collect::<Vec<_>>() {
            let outcome = curry_check::check(self.parsed(name), Options { name, ..Options::default() }, self);
            let is_root = self.is_root(name);
            self.diagnostics.extend(outcome.diagnostics.into_iter().filter(|it| it.is_error() || is_root));
            let (checked, unit) = (outcome.result?, &mut self.units[&name]);
            (unit.interface, unit.checked) = (Some(checked.interface), checked.module.into());
        }
        Some(())
    }

    pub(crate) fn modules(&self) -> impl Iterator<Item = Symbol> {
        self.units.keys().copied()
    }

    pub(crate) fn is_root(&self, module: Symbol) -> bool {
        self.roots.contains(&module)
    }

    pub(crate) fn is_ours(&self, module: Symbol) -> bool {
        self.units.get(&module).is_none_or(|unit| unit.file.0 < self.library_files)
    }

    pub(crate) fn folder(&self, module: Symbol) -> &Path {
        &self.units[&module].folder
    }

    /// Of the module's text, that of all that it imports, and this toolchain.
    pub(crate) fn fingerprint(&self, module: Symbol) -> u64 {
        self.units[&module].fingerprint
    }

    pub(crate) fn source(&self, module: Symbol) -> SourceFile<'_> {
        self.file(self.units[&module].file).unwrap_or(SourceFile { path: "", text: "" })
    }

    pub(crate) fn source_path(&self, module: Symbol) -> PathBuf {
        let path = self.source(module).path;
        if self.is_ours(module) { self.folder(module).join(path) } else { path.into() }
    }

    /// The words in the library outside the Prelude.
    pub(crate) fn library_words(&self) -> FxHashSet<&'a str> {
        let files = (0..self.library_files).filter_map(|number| self.library.file(FileId(number)));
        let lines = files.filter(|file| file.path != "Prelude.curry").flat_map(|file| file.text.lines());
        let code = lines.filter(|line| !line.trim_start().starts_with("--"));
        code.flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '_')).collect()
    }

    pub(crate) fn parsed(&self, module: Symbol) -> &curry_syntax::Module {
        let unit = &self.units[&module];
        unit.parsed
            .get_or_init(|| curry_syntax::parse(unit.file, self.source(module).text, false).tree.unwrap_or_default())
    }

    /// The library has no trees, so one of its modules is checked again when its tree is first needed.
    pub(crate) fn checked(&self, module: Symbol) -> &tree::Module {
        self.units[&module].checked.get_or_init(|| {
            let options = Options { name: module, library: true, extends: None };
            curry_check::check(self.parsed(module), options, self.library)
                .result
                .map(|it| it.module)
                .unwrap_or_default()
        })
    }
}

impl Interfaces for Program<'_> {
    fn interface(&self, module: Symbol) -> Option<&Interface> {
        let module = self.meanings.get(&module).copied().flatten().unwrap_or(module);
        if self.is_ours(module) { self.library.interface(module) } else { self.units[&module].interface.as_ref() }
    }

    /// A module of the library may use what another's copy of its import lacks.
    fn value(&self, name: curry_check::Name) -> Option<&curry_check::Value> {
        self.interface(name.module)?.values.get(&name.text).or_else(|| self.library.value(name))
    }
}

impl Files for Program<'_> {
    fn file(&self, id: FileId) -> Option<SourceFile<'_>> {
        match id.0.checked_sub(self.library_files) {
            Some(index) => self.files.get(index as usize).map(|(path, text)| SourceFile { path, text }),
            None => self.library.file(id),
        }
    }
}
