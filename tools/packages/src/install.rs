//! Carries out a plan: the copies of the packages, the links and the load path that cypm reads, the configuration
//! modules and the lock, all in one transaction.

use crate::catalogue::Place;
use crate::files::Files;
use crate::plan::Plan;
use crate::transaction::Transaction;
use crate::{Fault, Manager, Project, Result, store};
use curry_driver::packages::{BASE_VERSION, COMPILER_NAME, COMPILER_VERSION, COPIES, LINKS, LOCK, MANIFEST};
use curry_driver::packages::{Candidate, Lock, Locked, Manifest, PATH_CACHE, Version, is_package_name};
use std::path::{Path, PathBuf};

impl Manager<'_> {
    /// `manifest` is the new text of `package.json`, if that changes.
    pub(crate) fn carry_out(&self, project: &Project, plan: Plan, manifest: Option<&[u8]>) -> Result<()> {
        let home = &project.home;
        let mut changes = Changes { transaction: Transaction::within(home)?, report: vec![], locked: vec![] };
        let mut load_path = folders(home, &project.manifest);
        for (name, chosen) in &plan.packages {
            load_path.extend(self.stage(project, name, chosen, plan.lock.as_ref(), &mut changes)?);
            self.check_interrupt()?;
        }
        let Changes { mut transaction, mut report, locked } = changes;
        let lock = Lock::new(locked, plan.built_in);
        let is_gone = |old: &&Locked| lock.get(&old.name).is_none_or(|new| new.version != old.version);
        for old in plan.lock.iter().flat_map(|old| &old.packages).filter(is_gone).filter(|it| is_package_name(&it.name))
        {
            transaction.remove(&home.join(COPIES).join(format!("{}-{}", old.name, old.version)));
            report.push(format!("Removed {} {}", old.name, old.version));
        }
        // cypm would prefer a version that is still linked.
        for link in self.sources.list(&home.join(LINKS)).unwrap_or_default() {
            let is_chosen = lock.packages.iter().any(|locked| link == format!("{}-{}", locked.name, locked.version));
            if !is_chosen && self.linked_working_copy(&home.join(LINKS).join(&link)).is_none() {
                transaction.remove(&home.join(LINKS).join(link));
            }
        }
        if let Some(file) = project.manifest.configuration_file() {
            let text = project.manifest.configuration(home, &load_path, &self.places.executables);
            transaction.update(&home.join(file), text.as_bytes())?;
        }
        manifest.map_or(Ok(()), |bytes| transaction.update(&home.join(MANIFEST), bytes))?;
        if plan.lock.as_ref() != Some(&lock) {
            transaction.file(&home.join(LOCK), lock.text().as_bytes())?;
        }
        // It is valid only if it is written last.
        let path = Vec::from_iter(load_path.iter().map(|folder| folder.to_string_lossy())).join(":");
        let cache = format!("{path}\n{COMPILER_NAME} {COMPILER_VERSION}\n{BASE_VERSION}\n");
        transaction.file(&home.join(PATH_CACHE), cache.as_bytes())?;
        self.check_interrupt()?;
        transaction.commit()?;
        if report.is_empty() && manifest.is_none() {
            report.push("All dependencies are installed".to_owned());
        }
        report.iter().for_each(|line| self.observer.step(line));
        Ok(())
    }

    /// Stages the copy of one package unless it is in place, and gives its source folders.
    fn stage(
        &self,
        project: &Project,
        name: &str,
        chosen: &Candidate<Place>,
        lock: Option<&Lock>,
        changes: &mut Changes,
    ) -> Result<Vec<PathBuf>> {
        let (version, git) = match (&chosen.place, &chosen.version) {
            (Place::WorkingCopy(home), _) => return Ok(folders(home, &chosen.manifest)),
            (Place::Git(commit), Some(version)) => (version, Some(commit.clone())),
            (_, Some(version)) => (version, None),
            (_, None) => return Err(Fault::new(format!("{name} has no version"))),
        };
        let [copy, link] = [COPIES, LINKS].map(|folder| project.home.join(folder).join(format!("{name}-{version}")));
        let locked = lock.and_then(|lock| lock.get(name)).filter(|it| it.version == *version && it.git == git);
        let wanted = locked.map(|locked| locked.checksum.as_str());
        let present = Files::read(&copy).ok();
        let linked = self.linked_working_copy(&link);
        let mut files = match (&present, &git, &linked) {
            (_, _, Some(working_copy)) => Files::read(working_copy).map_err(Fault::new)?,
            (Some(files), ..) if Some(files.checksum().as_str()) == wanted => files.clone(),
            (_, Some(commit), _) => {
                let (files, _) = self.checkout(&commit.url, Some(&commit.commit))?;
                store::check(name, version, &files, wanted).map(|()| files)?
            }
            _ => match (self.obtain(name, version, wanted), &present) {
                // A copy that was put there by hand may be the only one.
                (Err(_), Some(files)) if wanted.is_none() && !self.is_published(name, version) => files.clone(),
                (obtained, _) => obtained?,
            },
        };
        let (manifest, checksum) = (files.manifest()?, files.checksum());
        let configuration = manifest
            .configuration_file()
            .map(|file| (file, manifest.configuration(&copy, &[], &self.places.executables)));
        if present.is_some_and(|present| present.checksum() == checksum) {
            configuration
                .map_or(Ok(()), |(file, text)| changes.transaction.update(&copy.join(file), text.as_bytes()))?;
        } else {
            configuration.into_iter().for_each(|(file, text)| files.insert(file, &text));
            changes.transaction.folder(&copy, &files)?;
            changes
                .report
                .push(format!("{} {name} {version}", if copy.exists() { "Replaced the changed" } else { "Installed" }));
        }
        let stored = self.stored(name, version);
        if git.is_none() && linked.is_none() && stored.is_dir() && link.read_link().ok().as_ref() != Some(&stored) {
            changes.transaction.link(&link, &stored)?;
        }
        let checksum = wanted.map_or(checksum, str::to_owned);
        let dependencies = chosen.manifest.dependencies.clone();
        changes.locked.push(Locked { name: name.to_owned(), version: version.clone(), checksum, git, dependencies });
        Ok(folders(&copy, &manifest))
    }

    fn is_published(&self, name: &str, version: &Version) -> bool {
        !self.offline && self.places.index.join(name).join(version.to_string()).is_dir()
    }

    /// Where a link leads that `cypm link` has made. A link to a store is named like its target.
    fn linked_working_copy(&self, link: &Path) -> Option<PathBuf> {
        let target = link.canonicalize().ok()?;
        let is_stored = target.file_name() == link.file_name() && target.parent()?.ends_with("packages");
        (!is_stored && target.parent() != self.places.store.canonicalize().ok().as_deref()).then_some(target)
    }
}

struct Changes {
    transaction: Transaction,
    report: Vec<String>,
    locked: Vec<Locked>,
}

fn folders(home: &Path, manifest: &Manifest) -> Vec<PathBuf> {
    manifest.source_folders().iter().map(|folder| home.join(folder)).collect()
}
