//! Where modules are looked for: the root of the file that is run, the given folders, its package, and our library.

mod advice;
mod configuration;
mod externals;
mod json;
mod lock;
mod manifest;
mod package;
mod places;
mod resolution;
mod substitutes;
mod version;

pub(crate) use substitutes::{for_tests, present_name};

/// What the search for modules and the package manager agree on.
pub mod packages {
    pub use super::json::parse_object;
    pub use super::lock::{Commit, LOCK, Lock, Locked};
    pub use super::manifest::{BASE, BASE_VERSION, COMPILER_NAME, COMPILER_VERSION, MANIFEST};
    pub use super::manifest::{Manifest, Origin, is_package_name};
    pub use super::package::{Package, package_home, source_folders};
    pub use super::places::{COPIES, LINKS, PATH_CACHE, Places};
    pub use super::resolution::{Candidate, Offer, Unresolved, resolve};
    pub use super::substitutes::{is_built_in, present_name, replaced_module};
    pub use super::version::{Constraint, Version};
}

use crate::Library;
use crate::load::PRELUDE;
use crate::sources::{Sources, absolute, shortened};
use curry_source::{Diagnostic, Symbol};
use package::{Package, folders_of};
use places::Places;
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

/// The folders that are searched before our library.
#[derive(Clone, Debug)]
pub struct SearchPath {
    /// The root, then the folders that were given.
    folders: Vec<PathBuf>,
    /// Read when a search first gets that far.
    package: OnceLock<Option<Package>>,
}

/// A file that was found, with its bytes or the reason why it cannot be read.
pub struct Found {
    pub path: PathBuf,
    pub bytes: Result<Vec<u8>, String>,
    /// Whether it belongs to a dependency, whose warnings the user can do nothing about.
    pub installed: bool,
}

pub enum Located {
    File(Found),
    /// Under its present name.
    Library(Symbol),
}

impl SearchPath {
    pub fn new(root: PathBuf, given: &[PathBuf]) -> SearchPath {
        SearchPath { folders: std::iter::once(root).chain(given.to_vec()).collect(), package: OnceLock::new() }
    }

    pub fn root(&self) -> &Path {
        &self.folders[0]
    }

    /// What an import of this name means.
    pub fn locate(&self, sources: &dyn Sources, library: &Library, module: &str) -> Result<Located, Box<Diagnostic>> {
        let ours = [Some(module), present_name(module)].into_iter().flatten().find(|name| library.has(name));
        // Generated code calls the Prelude by name, so no other will do.
        let theirs = if ours == Some(PRELUDE) { None } else { self.find(sources, module) };
        match (theirs, ours) {
            (Some(found), None) => Ok(Located::File(found)),
            (Some(found), Some(_)) if !substitutes::gives_way(sources, module, &found) => Ok(Located::File(found)),
            (_, Some(ours)) => Ok(Located::Library(Symbol::from(ours))),
            (None, None) => Err(Box::new(self.missing(sources, module, library.modules()))),
        }
    }

    pub fn find(&self, sources: &dyn Sources, module: &str) -> Option<Found> {
        let relative = module.replace('.', "/");
        let within = |folder: &Path| {
            EXTENSIONS.iter().find_map(|extension| {
                let path = folder.join(format!("{relative}.{extension}"));
                let bytes = sources.read(&path).transpose()?;
                let installed = is_installed(&path) && !is_installed(&absolute(sources, self.root()));
                Some(Found { bytes, path, installed })
            })
        };
        self.folders.iter().find_map(|folder| within(folder)).or_else(|| {
            let package = self.package(sources)?;
            let in_member = |(index, (home, manifest))| {
                let folders = folders_of(sources, home, manifest);
                let found = folders.iter().find_map(|folder| within(&shortened(sources, folder)));
                let found = found.or_else(|| configuration(sources, package, home, manifest, module))?;
                Some(Found { installed: index > 0, ..found })
            };
            package.members().enumerate().find_map(in_member)
        })
    }

    /// What there is to say about the packages that searches have come across.
    pub fn faults(&self) -> impl Iterator<Item = Diagnostic> {
        self.package.get().into_iter().flatten().flat_map(|package| package.faults.iter().cloned())
    }

    /// The package around the root, or else the user's home package.
    fn package(&self, sources: &dyn Sources) -> Option<&Package> {
        let nearest = || Package::around(sources, self.root()).or_else(|| Package::of_user(sources));
        self.package.get_or_init(nearest).as_ref()
    }
}

/// cypm names the folders of dependencies in `CURRYPATH`.
fn is_installed(path: &Path) -> bool {
    path.ancestors().any(|folder| folder.ends_with(places::COPIES))
}

/// A member's configuration module, if that is the wanted one. An installation writes it, but none may have run.
fn configuration(
    sources: &dyn Sources,
    package: &Package,
    home: &Path,
    manifest: &manifest::Manifest,
    module: &str,
) -> Option<Found> {
    let path =
        shortened(sources, &home.join(manifest.configuration_file().filter(|_| manifest.config_module == module)?));
    let bytes = sources.read(&path).transpose().unwrap_or_else(|| {
        let load_path = if home == package.home { package.load_path(sources) } else { vec![] };
        let executables = Places::of_user(sources).map(|places| places.executables).unwrap_or_default();
        Ok(manifest.configuration(home, &load_path, &executables).into_bytes())
    });
    Some(Found { path, bytes, installed: false })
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
