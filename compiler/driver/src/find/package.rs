//! The source folders of the package that a file lies in, and of all that it depends on. Nothing is downloaded.

use super::manifest::{Manifest, newest};
use crate::sources::{Sources, absolute, folder_name, shortened};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};

/// The package that always means our library.
const BASE: &str = "base";

#[derive(Clone, Debug, Default)]
pub struct Package {
    /// The package's own folders, then those of its dependencies, nearest first.
    pub folders: Vec<PathBuf>,
    /// How many of them are its own.
    pub own: usize,
    /// The `package.json` files that could not be read.
    pub unreadable: Vec<String>,
    /// The dependencies that are not installed. They matter only when a module is missing.
    pub missing: Vec<String>,
}

impl Package {
    /// The package of the nearest `package.json` in or above a folder; an empty one if there is none.
    pub fn around(sources: &dyn Sources, folder: &Path) -> Package {
        let mut package = Package::default();
        let folder = absolute(sources, folder);
        if let Some((home, manifest)) = folder.ancestors().find_map(|home| Some((home, package.read(sources, home)?))) {
            package.gather(sources, home, manifest);
        }
        package
    }

    fn read(&mut self, sources: &dyn Sources, home: &Path) -> Option<Manifest> {
        let path = home.join("package.json");
        let parsed = sources.read(&path).transpose()?.and_then(|bytes| Manifest::parse(&curry_syntax::decode(&bytes)?));
        Some(parsed.unwrap_or_else(|reason| {
            self.unreadable.push(format!("cannot read {}: {reason}", shortened(sources, &path).display()));
            Manifest::default()
        }))
    }

    fn gather(&mut self, sources: &dyn Sources, home: &Path, manifest: Manifest) {
        let shared_stores = stores(home);
        let mut seen: FxHashSet<String> = [BASE.to_owned(), manifest.name.clone()].into_iter().collect();
        let mut pending = VecDeque::from([(home.to_owned(), manifest)]);
        let mut own = None;
        while let Some((home, manifest)) = pending.pop_front() {
            if manifest.name != BASE {
                let folders = manifest.source_dirs.iter().map(|folder| absolute(sources, &home.join(folder)));
                self.folders.extend(folders.map(|folder| shortened(sources, &folder)));
            }
            own.get_or_insert(self.folders.len());
            for (name, constraint) in manifest.dependencies.iter().filter(|(name, _)| seen.insert((*name).clone())) {
                let mut all_stores = shared_stores.iter().cloned().chain(stores(&home));
                match all_stores.find_map(|store| installed(sources, &store, name, constraint)) {
                    Some(found) => {
                        let manifest = self.read(sources, &found).unwrap_or_default();
                        pending.push_back((found, manifest));
                    }
                    None => {
                        let places: Vec<String> =
                            shared_stores.iter().map(|store| folder_name(&shortened(sources, store))).collect();
                        self.missing.push(format!(
                            "the package `{name}`, which {} depends on, is not in {}",
                            shortened(sources, &home.join("package.json")).display(),
                            places.join(" or ")
                        ));
                    }
                }
            }
        }
        self.own = own.unwrap_or(0);
    }
}

/// The folders in which the dependencies of a package lie. One that is itself installed finds them beside it.
fn stores(home: &Path) -> Vec<PathBuf> {
    const STORES: [&str; 2] = [".cpm/packages", "vendor"];
    let beside = home.parent().filter(|parent| STORES.iter().any(|store| parent.ends_with(store)));
    STORES.iter().map(|store| home.join(store)).chain(beside.map(Path::to_owned)).collect()
}

fn installed(sources: &dyn Sources, store: &Path, name: &str, constraint: &str) -> Option<PathBuf> {
    let folders = sources.list(store)?;
    let found = newest(&folders, name, constraint).or_else(|| folders.iter().find(|folder| *folder == name))?;
    Some(store.join(found))
}
