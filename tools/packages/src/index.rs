//! The local copy of the index, which cypm shares: `NAME/VERSION/package.json` for every published version.
//!
//! A command fetches it at most once, and only when it needs it.

use crate::fault::shown;
use crate::files::Files;
use crate::transaction::Transaction;
use crate::transfer::public;
use crate::{Fault, Manager, Result, archive};
use curry_driver::packages::{MANIFEST, Manifest, is_package_name};
use std::cell::OnceCell;
use std::fs;
use std::path::Path;

/// Where the copy came from, and below that its checksum. cypm passes over hidden files.
const ORIGIN: &str = ".origin";

/// cypm takes its time for that of the last update, and works only if it is there.
const MARKER: &str = "README.md";

#[derive(Default)]
pub struct Index {
    opened: OnceCell<Result<()>>,
}

impl Manager<'_> {
    /// Fetches the index. Unlike other commands, this does not make do with an older copy.
    pub fn refresh_index(&self) -> Result<()> {
        self.index.opened.get_or_init(|| self.fetch_index()).clone()
    }

    /// The folder of the index.
    pub(crate) fn index(&self) -> Result<&Path> {
        let opened = self.index.opened.get_or_init(|| match (self.offline, self.has_index()) {
            (true, true) => Ok(()),
            (true, false) => Err(Fault::new("the index of packages has not been fetched, and cannot be offline")),
            (false, false) => self.fetch_index(),
            (false, true) => self.fetch_index().or_else(|fault| {
                self.check_interrupt()?;
                self.observer.warn(&format!("{}; the copy in {} is used", fault.message, shown(&self.places.index)));
                Ok(())
            }),
        });
        opened.clone().map(|()| self.places.index.as_path())
    }

    /// The names of the published packages.
    pub(crate) fn published_names(&self) -> Result<Vec<String>> {
        let names = self.sources.list(self.index()?).unwrap_or_default();
        Ok(names.into_iter().filter(|name| is_package_name(name)).collect())
    }

    /// The manifests of a package's published versions.
    pub(crate) fn published(&self, name: &str) -> Result<Vec<Manifest>> {
        let folder = self.index()?.join(name);
        let versions = self.sources.list(&folder).unwrap_or_default();
        let read = |version: &String| match read_manifest(&folder.join(version)) {
            Ok(manifest) => Some(manifest).filter(|manifest| manifest.name == name),
            Err(fault) => {
                self.observer.warn(&format!("{name} {version} is left out: {}", fault.message));
                None
            }
        };
        Ok(versions.iter().filter(|version| !version.starts_with('.')).filter_map(read).collect())
    }

    fn origin(&self) -> String {
        Vec::from_iter(self.places.index_urls.iter().map(|url| public(url))).join("|")
    }

    /// A copy that cypm has fetched does not say from where.
    fn has_index(&self) -> bool {
        match fs::read_to_string(self.places.index.join(ORIGIN)) {
            Ok(record) => record.lines().next() == Some(&self.origin()),
            Err(_) => self.places.index.join(MARKER).is_file(),
        }
    }

    fn fetch_index(&self) -> Result<()> {
        self.observer.step("Fetching the index");
        let mut faults = Vec::new();
        for url in &self.places.index_urls {
            match self.index_at(url) {
                Ok(files) => return self.replace_index(files),
                Err(fault) => faults.push(fault.message),
            }
            self.check_interrupt()?;
        }
        Err(Fault::new(faults.join("; ")))
    }

    fn index_at(&self, url: &str) -> Result<Files> {
        let refused = |reason: String| Fault::new(format!("cannot use {}: {reason}", public(url)));
        let files = match url.ends_with(".git") {
            true => self.clone_repository(url, None)?.0,
            false => archive::unpack(&self.download(url)?).map_err(refused)?,
        };
        let is_entry = |path: &Path| path.ends_with(MANIFEST) && path.iter().count() == 3;
        match files.paths().any(is_entry) || files.paths().all(|path| path.iter().count() == 1) {
            true => Ok(files),
            false => Err(refused(format!("it has no NAME/VERSION/{MANIFEST}"))),
        }
    }

    fn replace_index(&self, mut files: Files) -> Result<()> {
        let folder = &self.places.index;
        let record = format!("{}\n{}\n", self.origin(), files.checksum());
        if fs::read_to_string(folder.join(ORIGIN)).is_ok_and(|old| old == record) {
            return Ok(());
        }
        let is_ours = |name: &String| name == ORIGIN || name == MARKER;
        if self.sources.list(folder).is_some_and(|names| !names.is_empty() && !names.iter().any(is_ours)) {
            return Err(Fault::new(format!("{} holds something other than an index", shown(folder)))
                .help("move it away, or change REPOSITORY_PATH in ~/.cpmrc"));
        }
        files.insert(ORIGIN, &record);
        if files.get(MARKER).is_none() {
            files.insert(MARKER, "The index of Curry packages.\n");
        }
        let mut transaction = Transaction::within(folder.parent().unwrap_or(folder))?;
        transaction.folder(folder, &files)?;
        self.check_interrupt()?;
        transaction.commit()
    }
}

/// The text of the manifest in a folder.
pub fn manifest_text(home: &Path) -> Result<String> {
    let path = home.join(MANIFEST);
    let bytes = fs::read(&path).map_err(crate::fault::cannot("read", &path))?;
    curry_syntax::decode(&bytes).map_err(|reason| unreadable(home, reason))
}

/// The manifest in a folder, which has a version.
pub fn read_manifest(home: &Path) -> Result<Manifest> {
    let manifest = Manifest::parse(&manifest_text(home)?).map_err(|reason| unreadable(home, reason))?;
    match manifest.version_text.parse::<curry_driver::packages::Version>() {
        Ok(_) => Ok(manifest),
        Err(reason) => Err(unreadable(home, reason)),
    }
}

pub fn unreadable(home: &Path, reason: impl std::fmt::Display) -> Fault {
    Fault::new(format!("cannot read {}: {reason}", shown(&home.join(MANIFEST))))
}
