//! Where modules are looked for: the root of the file that is run, the given folders, its package, and our library.

mod manifest;
mod package;

pub use manifest::Manifest;

use crate::sources::{Sources, absolute, folder_name};
use curry_source::{Diagnostic, Span};
use indexmap::IndexSet;
use package::Package;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub const EXTENSIONS: [&str; 2] = ["curry", "lcurry"];

/// Whether a file has one of the extensions, in any case.
pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

pub fn is_literate(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lcurry"))
}

/// The names of library modules before Curry 3.
const OLD_NAMES: [(&str, &str); 17] = [
    ("List", "Data.List"),
    ("Maybe", "Data.Maybe"),
    ("Char", "Data.Char"),
    ("Either", "Data.Either"),
    ("Function", "Data.Function"),
    ("IO", "System.IO"),
    ("GetOpt", "System.Console.GetOpt"),
    ("Unsafe", "System.IO.Unsafe"),
    ("SetFunctions", "Control.Search.SetFunctions"),
    ("Control.SetFunctions", "Control.Search.SetFunctions"),
    ("Findall", "Control.Search.Unsafe"),
    ("Control.Findall", "Control.Search.Unsafe"),
    ("AllSolutions", "Control.Search.AllValues"),
    ("Control.AllValues", "Control.Search.AllValues"),
    ("SearchTree", "Control.Search.SearchTree"),
    ("Control.SearchTree", "Control.Search.SearchTree"),
    ("Test.EasyCheck", "Test.Prop"),
];

/// What a library module that once had this name is called now.
pub fn present_name(old: &str) -> Option<&'static str> {
    OLD_NAMES.iter().find(|(name, _)| *name == old).map(|(_, now)| *now)
}

/// The folders that are searched before our library.
#[derive(Clone, Debug)]
pub struct SearchPath {
    /// The root, then the folders that were given.
    folders: Vec<PathBuf>,
    /// Read when a search first gets that far.
    package: OnceLock<Package>,
}

/// A file that was found, with its bytes or the reason why it cannot be read.
pub struct Found {
    pub path: PathBuf,
    pub bytes: Result<Vec<u8>, String>,
    /// Whether it belongs to a dependency, whose warnings the user can do nothing about.
    pub installed: bool,
}

impl SearchPath {
    pub fn new(root: PathBuf, given: &[PathBuf]) -> SearchPath {
        SearchPath { folders: std::iter::once(root).chain(given.to_vec()).collect(), package: OnceLock::new() }
    }

    pub fn root(&self) -> &Path {
        &self.folders[0]
    }

    pub fn find(&self, sources: &dyn Sources, module: &str) -> Option<Found> {
        let relative = module.replace('.', "/");
        let within = |folder: &PathBuf, installed| {
            EXTENSIONS.iter().find_map(|extension| {
                let path = folder.join(format!("{relative}.{extension}"));
                Some(Found { bytes: sources.read(&path).transpose()?, path, installed })
            })
        };
        self.folders.iter().find_map(|folder| within(folder, false)).or_else(|| {
            let package = self.package(sources);
            package.folders.iter().enumerate().find_map(|(index, folder)| within(folder, index >= package.own))
        })
    }

    /// Warnings about the `package.json` files that searches have come across.
    pub fn faults(&self) -> impl Iterator<Item = Diagnostic> {
        self.package.get().into_iter().flat_map(|package| &package.unreadable).map(|fault| Diagnostic {
            span: None,
            ..Diagnostic::warning("package", Span::default(), fault).note("its dependencies are not searched")
        })
    }

    /// The error for a module that is nowhere: where we looked, and the packages that might have held it.
    pub fn missing<'a>(
        &self,
        sources: &dyn Sources,
        module: &str,
        library: impl Iterator<Item = &'a str>,
    ) -> Diagnostic {
        let package = self.package(sources);
        let folders: Vec<&PathBuf> = self.folders.iter().chain(&package.folders).collect();
        let places: IndexSet<String> = folders.iter().map(|folder| folder_name(folder)).collect();
        let mut error = Diagnostic::unplaced(format!("cannot find the module `{module}`")).note(format!(
            "looked for {}.curry and .lcurry in {} and the standard library",
            module.replace('.', "/"),
            Vec::from_iter(places).join(", ")
        ));
        error.notes.extend(package.missing.iter().cloned());
        let mut known: Vec<String> = library.map(str::to_owned).collect();
        known.extend(folders.iter().flat_map(|folder| neighbours(sources, folder, module)));
        error.help(match nearest(module, &known) {
            Some(near) => format!("did you mean `{near}`?"),
            None if package.missing.is_empty() => "name its folder with -I or in CURRYPATH".to_owned(),
            None => "install the package with `cypm install`, or put it in vendor/".to_owned(),
        })
    }

    fn package(&self, sources: &dyn Sources) -> &Package {
        self.package.get_or_init(|| Package::around(sources, self.root()))
    }
}

/// The folder of a file less the folders in its module's name; none if the name does not agree with the path.
pub fn root_of(sources: &dyn Sources, file: &Path, module: &str) -> Option<PathBuf> {
    let relative = PathBuf::from(module.replace('.', "/"));
    let depth = relative.iter().count();
    [file.with_extension(""), absolute(sources, file).with_extension("")]
        .iter()
        .find(|path| path.ends_with(&relative))
        .and_then(|path| path.ancestors().nth(depth).map(Path::to_owned))
}

/// The modules under a root that lie in the same folder as `module` would.
fn neighbours(sources: &dyn Sources, root: &Path, module: &str) -> Vec<String> {
    let prefix = module.rfind('.').map_or("", |at| &module[..=at]);
    let files = sources.list(&root.join(prefix.replace('.', "/"))).unwrap_or_default();
    let stems = files.iter().filter_map(|file| file.rsplit_once('.')).filter(|(_, end)| EXTENSIONS.contains(end));
    stems.map(|(stem, _)| format!("{prefix}{stem}")).collect()
}

/// A name that is spelt nearly alike, or else one with the same last part.
fn nearest<'a>(module: &str, known: &'a [String]) -> Option<&'a String> {
    let last = |name: &'_ str| name.rsplit('.').next().map(str::to_owned);
    let distance = |name: &String| strsim::osa_distance(&name.to_lowercase(), &module.to_lowercase());
    let allowed = (last(module)?.len() / 3).clamp(1, 2);
    let alike = known.iter().filter(|name| distance(name) <= allowed).min_by_key(|name| distance(name));
    alike.or_else(|| known.iter().find(|name| last(name) == last(module)))
}
