//! Reads and parses the roots, then what they import, and so on: a wave of files at a time.

use super::workers::Workers;
use super::{PRELUDE, Root, Target, Unit};
use crate::find::{EXTENSIONS, Found, Located, SearchPath, for_tests, is_literate, root_of};
use crate::sources::absolute;
use crate::{Sources, Workspace};
use curry_source::{Diagnostic, Span, Symbol};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

pub struct Discovered {
    pub units: Vec<Unit>,
    pub roots: Vec<Target>,
    /// What belongs to no unit.
    pub diagnostics: Vec<Diagnostic>,
}

pub fn discover(workspace: &mut Workspace, sources: &dyn Sources, workers: &Workers, roots: &[Root]) -> Discovered {
    let known_faults = workspace.search_paths.iter().flat_map(SearchPath::faults).count();
    let mut search = Search { workspace, sources, units: vec![], paths: <_>::default(), answers: <_>::default() };
    let mut diagnostics = Vec::new();
    let mut reported = |found: Result<Target, Box<Diagnostic>>| {
        found.unwrap_or_else(|error| {
            diagnostics.push(*error);
            Target::Missing
        })
    };

    // The files come first, since their headers say where the modules are.
    let mut targets: Vec<Target> = (roots.iter())
        .map(|root| if let Root::File(path) = root { reported(search.open_root(path)) } else { Target::Missing })
        .collect();
    let files = search.units.len();
    search.parse(workers, 0);
    (0..files).for_each(|index| search.place_root(index));
    for (root, target) in roots.iter().zip(&mut targets) {
        if let Root::Module(name, span) = root {
            let first = if search.workspace.search_paths.is_empty() { search.search_path(Path::new("")) } else { 0 };
            *target = reported(search.resolve(first, *name, *span));
        }
    }

    let (mut resolved, mut parsed) = (0, files);
    while resolved < search.units.len() {
        search.parse(workers, parsed);
        (parsed..search.units.len()).for_each(|index| search.check_header(index));
        parsed = search.units.len();
        (resolved..parsed).for_each(|index| search.resolve_imports(index));
        resolved = parsed;
    }
    diagnostics.extend(search.workspace.search_paths.iter().flat_map(SearchPath::faults).skip(known_faults));
    Discovered { units: search.units, roots: targets, diagnostics }
}

struct Search<'a> {
    workspace: &'a mut Workspace,
    sources: &'a dyn Sources,
    units: Vec<Unit>,
    /// The units, by their absolute paths.
    paths: FxHashMap<PathBuf, usize>,
    /// What each search path has found for a name.
    answers: FxHashMap<(usize, Symbol), Target>,
}

impl Search<'_> {
    fn open_root(&mut self, path: &Path) -> Result<Target, Box<Diagnostic>> {
        let bytes = self.sources.read(path).transpose().unwrap_or_else(|| Err("there is no such file".to_owned()));
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let name = stem.replace(|character: char| !character.is_alphanumeric() && character != '\'', "_");
        self.open(Found { path: path.to_owned(), bytes, installed: false }, Symbol::from(&name), 0)
    }

    fn open(&mut self, found: Found, name: Symbol, search_path: usize) -> Result<Target, Box<Diagnostic>> {
        let Found { path, bytes, installed } = found;
        let key = absolute(self.sources, &path);
        if let Some(name) = self.workspace.paths.get(&key) {
            return Ok(Target::Ready(*name));
        }
        if let Some(index) = self.paths.get(&key) {
            return Ok(Target::Unit(*index));
        }
        let text = bytes.and_then(|bytes| curry_syntax::decode(&bytes));
        let text = text.map_err(|reason| Diagnostic::unplaced(format!("cannot read {}: {reason}", path.display())))?;
        let file = self.workspace.add_file(path.display().to_string(), text);
        self.paths.insert(key, self.units.len());
        let (imports, diagnostics) = (vec![], vec![]);
        self.units.push(Unit { name, path, file, search_path, tree: None, imports, installed, diagnostics });
        Ok(Target::Unit(self.units.len() - 1))
    }

    fn parse(&mut self, workers: &Workers, first: usize) {
        let (workspace, wave) = (&*self.workspace, &mut self.units[first..]);
        let parse = |unit: &mut Unit| {
            let reading = curry_syntax::read(unit.file, workspace.text(unit.file), is_literate(&unit.path));
            (unit.tree, unit.diagnostics) = (Some(reading.module), reading.diagnostics);
        };
        match workers.for_files(wave.iter().map(|unit| workspace.text(unit.file).len())) {
            Some(pool) => pool.install(|| wave.par_iter_mut().with_max_len(1).for_each(parse)),
            None => wave.iter_mut().for_each(parse),
        }
    }

    /// Finds the root of a file that was named by the user, and takes its name from its header.
    fn place_root(&mut self, index: usize) {
        let unit = &mut self.units[index];
        let header = unit.tree.as_ref().and_then(|tree| tree.name);
        let root = header.and_then(|header| root_of(self.sources, &unit.path, &header.text));
        if let Some(header) = header {
            unit.name = header.text;
            // A script may be called anything.
            let extension = unit.path.extension().and_then(|end| end.to_str()).filter(|end| EXTENSIONS.contains(end));
            if let (None, Some(extension)) = (&root, extension) {
                let message = format!("the module `{header}` is in the file {}", unit.path.display());
                let help = format!("others can import it only from {}.{extension}", header.text.replace('.', "/"));
                let warning = Diagnostic::warning("module-name", header.span, message).help(help);
                unit.diagnostics
                    .extend(Some(warning).filter(|it| !unit.tree.iter().any(|tree| tree.options.silences(it))));
            }
        }
        let root = root.or_else(|| unit.path.parent().map(Path::to_owned)).unwrap_or_default();
        self.units[index].search_path = self.search_path(&root);
    }

    fn check_header(&mut self, index: usize) {
        let unit = &mut self.units[index];
        if let Some(header) = unit.tree.as_ref().and_then(|tree| tree.name).filter(|header| header.text != unit.name) {
            let message = format!("this file is imported as `{}`, but its header says `{header}`", unit.name);
            unit.reject(Diagnostic::error(header.span, message).help(format!("write `module {} where`", unit.name)));
        }
    }

    fn search_path(&mut self, root: &Path) -> usize {
        let Workspace { search_paths, given, .. } = self.workspace;
        search_paths.iter().position(|path| path.root() == root).unwrap_or_else(|| {
            search_paths.push(SearchPath::new(root.to_owned(), given));
            search_paths.len() - 1
        })
    }

    fn resolve_imports(&mut self, index: usize) {
        let Unit { tree: Some(tree), search_path, name, .. } = &self.units[index] else { return };
        let search_path = *search_path;
        let mut wanted: Vec<_> = tree.imports.iter().map(|it| (it.module.text, Some(it.module.span))).collect();
        if *name != PRELUDE {
            wanted.push((Symbol::from(PRELUDE), None));
        }
        // Beside our `Test.Prop`, the types of easycheck's would not fit.
        let [properties, types] = ["Test.Prop", "Test.Prop.Types"].map(Symbol::from);
        let has_ours = wanted.iter().any(|(name, _)| *name == properties)
            && self.resolve(search_path, properties, None).is_ok_and(|target| target == Target::Ready(properties))
            && !self.workspace.modules.contains_key(&properties);
        for (name, span) in wanted {
            if has_ours && name == types {
                self.units[index].imports.push(Target::Ready(types));
                continue;
            }
            let target = self.resolve(search_path, name, span).unwrap_or_else(|error| {
                self.units[index].diagnostics.push(*error);
                Target::Missing
            });
            self.units[index].imports.push(target);
        }
    }

    fn resolve(&mut self, search_path: usize, name: Symbol, span: Option<Span>) -> Result<Target, Box<Diagnostic>> {
        if let Some(answer) = self.answers.get(&(search_path, name)) {
            return Ok(*answer);
        }
        let answer = self.find(search_path, name).map_err(|error| Diagnostic { span, ..*error })?;
        self.answers.insert((search_path, name), answer);
        Ok(answer)
    }

    fn find(&mut self, search_path: usize, name: Symbol) -> Result<Target, Box<Diagnostic>> {
        match self.workspace.search_paths[search_path].locate(self.sources, self.workspace.library, &name)? {
            Located::File(found) => {
                match self.workspace.is_for_tests.then(|| for_tests(self.sources, &name, &found)).flatten() {
                    Some(ours) => Ok(Target::Ready(Symbol::from(ours))),
                    None => self.open(found, name, search_path),
                }
            }
            Located::Library(ours) => Ok(Target::Ready(ours)),
        }
    }
}
