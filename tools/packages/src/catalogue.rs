//! The versions of each package that a resolution may choose from, the most wanted first.

use crate::fault::shown;
use crate::files::Files;
use crate::index::read_manifest;
use crate::{Fault, Manager, Project, Result};
use curry_driver::packages::is_built_in;
use curry_driver::packages::{COPIES, Candidate, Commit, LINKS, Lock, MANIFEST, Manifest, Offer, Origin, Version};
use indexmap::IndexMap;
use std::cmp::Reverse;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub enum Place {
    /// The index, or a copy of what was in it.
    Published,
    /// Used where it lies, and so not locked.
    WorkingCopy(PathBuf),
    Git(Commit),
}

pub struct Catalogue<'a> {
    manager: &'a Manager<'a>,
    project: &'a Project,
    /// Without the packages that are to be updated.
    kept: Option<&'a Lock>,
    /// Whether the versions that cypm has linked are wanted more than newer ones.
    is_settled: &'a dyn Fn(&str) -> bool,
    /// Paths are absolute.
    origins: IndexMap<String, Origin>,
    /// The dependencies that our library stands in for.
    pub built_in: Vec<String>,
}

impl<'a> Catalogue<'a> {
    pub fn new(
        manager: &'a Manager<'a>,
        project: &'a Project,
        kept: Option<&'a Lock>,
        is_settled: &'a dyn Fn(&str) -> bool,
    ) -> Catalogue<'a> {
        let mut catalogue = Catalogue { manager, project, kept, is_settled, origins: <_>::default(), built_in: vec![] };
        catalogue.learn_origins(&project.manifest, Some(&project.home));
        catalogue
    }

    /// Only what the lock names, which needs neither the network nor the index.
    pub fn locked(&mut self, name: &str) -> Result<Offer<Place>> {
        let locked = self.kept.and_then(|lock| lock.get(name));
        let origin = self.origins.get(name).cloned().or_else(|| self.vendored(name));
        let url = locked.and_then(|locked| Some(Origin::Git(locked.git.as_ref()?.url.clone())));
        match (origin, locked) {
            (Some(Origin::Path(path)), _) => Ok(Some(vec![self.working_copy(name, Path::new(&path))?])),
            (origin @ Some(_), Some(locked)) if origin == url => Ok(Some(vec![self.commit(name, locked.git.clone())?])),
            (None, Some(locked)) if url.is_none() => {
                let (name, version_text) = (name.to_owned(), locked.version.to_string());
                let dependencies = locked.dependencies.clone();
                Ok(Some(vec![candidate(
                    Manifest { name, version_text, dependencies, ..<_>::default() },
                    Place::Published,
                )]))
            }
            (None, None) if self.kept.is_some_and(|lock| lock.built_in.iter().any(|it| it == name)) => {
                Ok(self.stand_in(name))
            }
            _ => Ok(Some(vec![])),
        }
    }

    /// All that can be had.
    pub fn all(&mut self, name: &str) -> Result<Offer<Place>> {
        let mut found = self.locked(name)?.unwrap_or_default();
        self.built_in.retain(|other| other != name);
        if found.iter().any(|locked| !matches!(locked.place, Place::Published)) {
            return Ok(Some(found));
        }
        if self.origins.contains_key(name) {
            return Ok(Some(vec![self.commit(name, None)?]));
        }
        let (copies, mut manifests) = (self.copies(name), Vec::new());
        match self.manager.published(name) {
            Ok(published) => manifests = published,
            Err(_) if self.manager.offline && !(copies.is_empty() && found.is_empty()) => {}
            Err(fault) if is_built_in(name) && !self.manager.observer.is_interrupted() => {
                self.manager.observer.warn(&format!("{}; the built-in {name} is used", fault.message));
            }
            Err(fault) => return Err(fault),
        }
        if self.manager.offline {
            manifests.retain(|published| copies.iter().any(|copy| copy.version() == published.version()));
        }
        // cypm takes a version that is in the store for published.
        let mut others: Vec<_> =
            manifests.into_iter().chain(copies).map(|it| candidate(it, Place::Published)).collect();
        let is_linked = |version: &Version| {
            (self.is_settled)(name) && self.project.home.join(LINKS).join(format!("{name}-{version}")).is_symlink()
        };
        others.sort_by_cached_key(|it| Reverse((it.version.as_ref().is_some_and(is_linked), it.version.clone())));
        for other in others {
            if found.iter().all(|earlier| earlier.version != other.version) {
                found.push(other);
            }
        }
        Ok(if found.is_empty() && is_built_in(name) { self.stand_in(name) } else { Some(found) })
    }

    fn stand_in(&mut self, name: &str) -> Offer<Place> {
        self.built_in.push(name.to_owned());
        None
    }

    /// The manifests of the versions in the store and in the project.
    fn copies(&self, name: &str) -> Vec<Manifest> {
        let in_folder = |store: PathBuf| {
            let folders = self.manager.sources.list(&store).unwrap_or_default().into_iter();
            folders.filter(|folder| folder.starts_with(name)).filter_map(move |folder| {
                let manifest = read_manifest(&store.join(&folder)).ok()?;
                (manifest.name == name && folder == format!("{name}-{}", manifest.version()?)).then_some(manifest)
            })
        };
        let of_git =
            self.project.lock().ok().flatten().is_some_and(|lock| lock.get(name).is_some_and(|it| it.git.is_some()));
        let own = (!of_git).then(|| self.project.home.join(COPIES));
        [self.manager.places.store.clone()].into_iter().chain(own).flat_map(in_folder).collect()
    }

    fn vendored(&self, name: &str) -> Option<Origin> {
        let folder = self.project.home.join("vendor").join(name);
        folder.is_dir().then(|| Origin::Path(folder.to_string_lossy().into_owned()))
    }

    fn working_copy(&mut self, name: &str, folder: &Path) -> Result<Candidate<Place>> {
        let home = folder.canonicalize().map_err(crate::fault::cannot("find the package in", folder))?;
        let is_bare = !self.origins.contains_key(name) && !home.join(MANIFEST).exists();
        let manifest = if is_bare { Manifest::default() } else { Project::open(&home)?.manifest };
        check_name(name, &manifest, &shown(folder))?;
        self.learn_origins(&manifest, Some(&home));
        Ok(candidate(manifest, Place::WorkingCopy(home)))
    }

    /// The given commit of the package's repository, or else the newest.
    fn commit(&mut self, name: &str, known: Option<Commit>) -> Result<Candidate<Place>> {
        let Some(Origin::Git(url)) = self.origins.get(name).cloned() else {
            return Err(Fault::new(format!("{name} has no repository")));
        };
        let copy = self.kept.and_then(|lock| lock.get(name)).filter(|_| known.is_some()).and_then(|locked| {
            let files = Files::read(&self.project.home.join(COPIES).join(format!("{name}-{}", locked.version))).ok()?;
            (files.checksum() == locked.checksum).then_some(files)
        });
        let (files, commit) = match (copy, known) {
            (Some(files), Some(known)) => (files, known),
            (_, known) => self.manager.checkout(&url, known.as_ref().map(|known| known.commit.as_str()))?,
        };
        let unusable = |reason: String| Fault::new(format!("cannot use {}: {reason}", crate::transfer::public(&url)));
        let manifest = files.manifest().map_err(|fault| unusable(fault.message))?;
        manifest.version_text.parse::<Version>().map_err(unusable)?;
        check_name(name, &manifest, &crate::transfer::public(&url))?;
        self.learn_origins(&manifest, None);
        Ok(candidate(manifest, Place::Git(commit)))
    }

    /// The nearest package decides. One that was fetched cannot lead to a folder on this machine.
    fn learn_origins(&mut self, manifest: &Manifest, home: Option<&Path>) {
        for (name, origin) in &manifest.dependency_sources {
            let origin = match (origin, home) {
                (Origin::Path(path), Some(home)) => Origin::Path(home.join(path).to_string_lossy().into_owned()),
                (Origin::Path(_), None) => continue,
                (Origin::Git(_), _) => origin.clone(),
            };
            self.origins.entry(name.clone()).or_insert(origin);
        }
    }
}

fn candidate(manifest: Manifest, place: Place) -> Candidate<Place> {
    Candidate { version: manifest.version(), manifest, place }
}

fn check_name(wanted: &str, manifest: &Manifest, place: &str) -> Result<()> {
    match manifest.name.as_str() {
        name if name == wanted || name.is_empty() => Ok(()),
        other => Err(Fault::new(format!("{place} holds the package `{other}`, not `{wanted}`"))),
    }
}
