//! The package that a file lies in, and the installed copies of all that it depends on. Nothing is downloaded.
//!
//! Several versions of a package may be installed, since cypm leaves old ones behind. They are resolved like published
//! ones, with a preference for what the last installation has chosen. So a record that is out of date never breaks a
//! constraint.

use super::lock::{LOCK, Lock};
use super::manifest::{BASE, BASE_VERSION, COMPILER_NAME, COMPILER_VERSION, MANIFEST, Manifest, Origin};
use super::places::{COPIES, LINKS, PATH_CACHE, Places};
use super::resolution::{Candidate, Unresolved, resolve};
use super::substitutes::is_built_in;
use super::version::Version;
use crate::sources::{Sources, absolute, shortened};
use curry_source::{Diagnostic, Span};
use indexmap::IndexMap;
use std::cmp::Reverse;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct Package {
    /// Absolute, as all paths here.
    pub home: PathBuf,
    pub manifest: Manifest,
    /// By their names, nearest first, each with its folder.
    pub dependencies: IndexMap<String, Candidate<PathBuf>>,
    /// The dependencies that are neither installed nor built in. They matter only when a module is missing.
    pub missing: Vec<String>,
    /// An error if the installed versions do not fit, and warnings about files that could not be read.
    pub faults: Vec<Diagnostic>,
}

/// The folder of the nearest `package.json` in or above a path.
pub fn package_home(sources: &dyn Sources, path: &Path) -> Option<PathBuf> {
    let has_manifest = |home: &&Path| !matches!(sources.read(&home.join(MANIFEST)), Ok(None));
    absolute(sources, path).ancestors().find(has_manifest).map(Path::to_owned)
}

/// The folders with the sources and then the tests of the package around a path, as far as they exist, and without
/// those that lie in another.
pub fn source_folders(sources: &dyn Sources, path: &Path) -> Option<Vec<PathBuf>> {
    let home = package_home(sources, path)?;
    let manifest = Package::default().read(sources, &home).unwrap_or_default();
    let named = [manifest.source_folders(), manifest.test_folders()].concat();
    let all = indexmap::IndexSet::<_>::from_iter(named.iter().map(|folder| absolute(sources, &home.join(folder))));
    let is_outermost = |folder: &&PathBuf| !all.iter().any(|other| other != *folder && folder.starts_with(other));
    let folders = all.iter().filter(is_outermost).filter(|folder| sources.list(folder).is_some());
    Some(folders.map(|folder| Path::new(".").join(shortened(sources, folder))).map(without_dot).collect())
}

fn without_dot(path: PathBuf) -> PathBuf {
    path.strip_prefix(".").ok().filter(|rest| !rest.as_os_str().is_empty()).map_or(path.clone(), Path::to_owned)
}

impl Package {
    /// The package of the nearest `package.json` in or above a folder.
    pub fn around(sources: &dyn Sources, folder: &Path) -> Option<Package> {
        Package::at(sources, &package_home(sources, folder)?)
    }

    /// The package that `cypm add` changes outside any other. No fault of it is a reason not to run a script.
    pub(super) fn of_user(sources: &dyn Sources) -> Option<Package> {
        let mut package = Package::at(sources, &Places::of_user(sources)?.home_package)?;
        package.faults.iter_mut().for_each(|fault| fault.severity = curry_source::Severity::Warning("package"));
        Some(package)
    }

    fn at(sources: &dyn Sources, home: &Path) -> Option<Package> {
        let mut package = Package { home: home.to_owned(), ..Package::default() };
        package.manifest = package.read(sources, home)?;
        if package.manifest.dependencies.keys().any(|name| name != BASE) {
            package.choose(sources);
        }
        Some(package)
    }

    /// The package itself and then its dependencies, each with its folder.
    pub fn members(&self) -> impl Iterator<Item = (&Path, &Manifest)> {
        let dependencies = self.dependencies.values().map(|chosen| (chosen.place.as_path(), &chosen.manifest));
        std::iter::once((self.home.as_path(), &self.manifest)).chain(dependencies)
    }

    /// The source folders of all members.
    pub fn load_path(&self, sources: &dyn Sources) -> Vec<PathBuf> {
        self.members().flat_map(|(home, manifest)| folders_of(sources, home, manifest)).collect()
    }

    fn read(&mut self, sources: &dyn Sources, home: &Path) -> Option<Manifest> {
        let path = home.join(MANIFEST);
        let parsed = sources.read(&path).transpose()?.and_then(|bytes| Manifest::parse(&curry_syntax::decode(&bytes)?));
        Some(parsed.unwrap_or_else(|reason| {
            let message = format!("cannot read {}: {reason}", shortened(sources, &path).display());
            self.faults.push(warning(message).note("its dependencies are not searched"));
            Manifest::default()
        }))
    }

    fn choose(&mut self, sources: &dyn Sources) {
        let (root, lock) = (self.manifest.clone(), self.lock(sources));
        let resolved_by_cypm = self.cached_path(sources);
        let links = sources.list(&self.home.join(LINKS)).unwrap_or_default();
        let (mut stores, mut working_copies) = (stores(&self.home), working_copies(sources, &self.home, &root));
        let mut offer = |name: &str| {
            let mut found = match working_copies.get(name) {
                Some(home) => Vec::from_iter(self.candidate(sources, home.clone(), None)),
                None => stores.iter().flat_map(|store| self.installed(sources, store, name)).collect(),
            };
            let locked = lock.as_ref().and_then(|lock| lock.get(name));
            let is_locked =
                |it: &Candidate<_>| locked.is_some_and(|locked| it.version.as_ref() == Some(&locked.version));
            let is_cached = |it: &Candidate<PathBuf>| {
                it.place.parent().is_some_and(|store| store.ends_with(COPIES))
                    && resolved_by_cypm.iter().flatten().any(|part| Some(part) == it.place.file_name())
            };
            let is_linked = |it: &Candidate<PathBuf>| links.iter().any(|link| it.place.ends_with(link));
            found.sort_by_key(|it| Reverse((is_cached(it), is_locked(it), is_linked(it))));
            // An installation goes by the manifest in the index, which may have been corrected since the release.
            if let Some(first) = found.first_mut().filter(|it| is_cached(it) || is_locked(it)) {
                first.manifest.compiler_compatibility.clear();
                match locked.filter(|_| is_locked(first)) {
                    Some(locked) => first.manifest.dependencies = locked.dependencies.clone(),
                    None => first.manifest.dependencies.values_mut().for_each(String::clear),
                }
            }
            for candidate in &found {
                stores.extend([COPIES, VENDOR].map(|store| candidate.place.join(store)));
                if working_copies.contains_key(name) {
                    for (name, home) in self::working_copies(sources, &candidate.place, &candidate.manifest) {
                        working_copies.entry(name).or_insert(home);
                    }
                }
            }
            self.missing.extend((found.is_empty() && !is_built_in(name)).then(|| name.to_owned()));
            Ok((!found.is_empty()).then_some(found))
        };
        match resolve(&root, &mut offer) {
            Ok(chosen) => self.dependencies = chosen,
            Err(Unresolved::Conflict(facts)) => self.reject(sources, facts),
            Err(Unresolved::Failure(reason)) => self.reject(sources, vec![reason]),
        }
        let needed: Vec<String> = self.members().flat_map(|(_, it)| it.dependencies.keys().cloned()).collect();
        self.missing.retain(|name| needed.contains(name));
        if resolved_by_cypm.is_empty() {
            self.compare_with(lock.iter().flat_map(|lock| &lock.packages));
        }
    }

    fn reject(&mut self, sources: &dyn Sources, facts: Vec<String>) {
        let manifest = shortened(sources, &self.home.join(MANIFEST));
        let message = format!("the installed packages do not fit {}", manifest.display());
        self.faults.push(Diagnostic { notes: facts, ..Diagnostic::unplaced(message).help("run `curry install`") });
    }

    fn compare_with<'a>(&mut self, locked: impl Iterator<Item = &'a super::lock::Locked>) {
        for locked in locked {
            let chosen = self.dependencies.get(&locked.name).and_then(|chosen| chosen.version.as_ref());
            if let Some(chosen) = chosen.filter(|chosen| **chosen != locked.version) {
                let message = format!("{LOCK} names {} {}, but {chosen} is used", locked.name, locked.version);
                self.faults.push(warning(message).help("run `curry install`"));
            }
        }
    }

    fn lock(&mut self, sources: &dyn Sources) -> Option<Lock> {
        let path = self.home.join(LOCK);
        let lock = sources.read(&path).transpose()?.and_then(|bytes| Lock::parse(&bytes));
        let path = shortened(sources, &path);
        lock.inspect_err(|reason| self.faults.push(warning(format!("cannot read {}: {reason}", path.display())))).ok()
    }

    /// The load path of the last installation, unless it was for another compiler or the package has changed since.
    fn cached_path(&self, sources: &dyn Sources) -> Vec<PathBuf> {
        let cache = self.home.join(PATH_CACHE);
        let bytes = sources.read(&cache).ok().flatten().unwrap_or_default();
        let is_fresh =
            [MANIFEST, LOCK].iter().all(|it| sources.modified(&self.home.join(it)) <= sources.modified(&cache));
        match String::from_utf8_lossy(&bytes).lines().collect::<Vec<_>>()[..] {
            [path, compiler, BASE_VERSION] if is_fresh && compiler == format!("{COMPILER_NAME} {COMPILER_VERSION}") => {
                path.split(':').map(PathBuf::from).collect()
            }
            _ => vec![],
        }
    }

    /// The folders `NAME-VERSION` in a store, newest first, and then `NAME`.
    fn installed(&mut self, sources: &dyn Sources, store: &Path, name: &str) -> Vec<Candidate<PathBuf>> {
        let version = |folder: &str| match folder.strip_prefix(name)? {
            "" => Some(None),
            rest => Some(Some(Version::abbreviated(rest.strip_prefix('-')?)?.0)),
        };
        let folders = sources.list(store).unwrap_or_default();
        let mut found: Vec<_> = folders.iter().filter_map(|folder| Some((version(folder)?, folder))).collect();
        found.sort();
        let newest_first = found.into_iter().rev();
        newest_first.filter_map(|(version, folder)| self.candidate(sources, store.join(folder), version)).collect()
    }

    fn candidate(
        &mut self,
        sources: &dyn Sources,
        place: PathBuf,
        named: Option<Version>,
    ) -> Option<Candidate<PathBuf>> {
        sources.list(&place)?;
        let manifest = self.read(sources, &place).unwrap_or_default();
        Some(Candidate { version: named.or_else(|| manifest.version()), manifest, place })
    }
}

pub(super) fn folders_of(sources: &dyn Sources, home: &Path, manifest: &Manifest) -> Vec<PathBuf> {
    let folders = manifest.source_folders().into_iter().filter(|_| manifest.name != BASE);
    folders.map(|folder| absolute(sources, &home.join(folder))).collect()
}

fn working_copies(sources: &dyn Sources, home: &Path, manifest: &Manifest) -> IndexMap<String, PathBuf> {
    let path_of = |(name, origin): (&String, &Origin)| match origin {
        Origin::Path(path) => Some((name.clone(), absolute(sources, &home.join(path)))),
        Origin::Git(_) => None,
    };
    manifest.dependency_sources.iter().filter_map(path_of).collect()
}

pub const VENDOR: &str = "vendor";

/// The folders in which the dependencies of a package lie. One that is itself installed finds them beside it.
fn stores(home: &Path) -> Vec<PathBuf> {
    let beside = home.parent().filter(|parent| [COPIES, VENDOR].iter().any(|store| parent.ends_with(store)));
    [COPIES, VENDOR].iter().map(|store| home.join(store)).chain(beside.map(Path::to_owned)).collect()
}

fn warning(message: String) -> Diagnostic {
    Diagnostic { span: None, ..Diagnostic::warning("package", Span::default(), message) }
}
