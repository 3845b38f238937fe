//! Gets the files of one version: from the user's store if they are there, and else from the network into it.

use crate::description::Source;
use crate::files::Files;
use crate::index::manifest_text;
use crate::transaction::Transaction;
use crate::transfer::public;
use crate::{Fault, Manager, Result, archive};
use curry_driver::packages::{Commit, LOCK, Version};
use std::path::{Path, PathBuf};

impl Manager<'_> {
    pub(crate) fn stored(&self, name: &str, version: &Version) -> PathBuf {
        self.places.store.join(format!("{name}-{version}"))
    }

    /// The files of a published version, which have the checksum if one is given.
    pub(crate) fn obtain(&self, name: &str, version: &Version, checksum: Option<&str>) -> Result<Files> {
        let folder = self.stored(name, version);
        let is_right = |files: &Files| checksum.is_none_or(|wanted| files.checksum() == wanted);
        if let Some(files) = Files::read(&folder).ok().filter(|it| is(it, name, version).is_ok() && is_right(it)) {
            return Ok(files);
        }
        let files = self.fetch(name, version)?;
        check(name, version, &files, checksum)?;
        self.keep(&folder, &files)?;
        Ok(files)
    }

    /// The files of a commit, by default the newest. Clones are kept by their commits, beside the store.
    pub(crate) fn checkout(&self, url: &str, commit: Option<&str>) -> Result<(Files, Commit)> {
        let folder = |commit: &str| self.places.store.with_file_name("checkouts").join(commit);
        let is_commit = |text: &&str| text.len() >= 40 && text.chars().all(|it| it.is_ascii_hexdigit());
        let kept = commit.filter(is_commit).and_then(|it| Some((Files::read(&folder(it)).ok()?, it.to_owned())));
        let (files, commit) = kept.map_or_else(
            || {
                self.observer.step(&format!("Cloning {}", public(url)));
                let (files, commit) = self.clone_repository(url, commit)?;
                self.keep(&folder(&commit), &files).map(|()| (files, commit))
            },
            Ok,
        )?;
        Ok((files, Commit { url: url.to_owned(), commit }))
    }

    fn keep(&self, folder: &Path, files: &Files) -> Result<()> {
        let mut transaction = Transaction::within(folder.parent().unwrap_or(folder))?;
        transaction.folder(folder, files)?;
        transaction.commit()
    }

    /// From each folder of archives in turn, and at last from the source that the index names. An archive that is
    /// there but bad ends the search: another source would hide that.
    fn fetch(&self, name: &str, version: &Version) -> Result<Files> {
        if self.offline {
            return Err(Fault::new(format!("{name} {version} has not been fetched, and cannot be offline")));
        }
        self.observer.step(&format!("Fetching {name} {version}"));
        let accept = |url: &str, files: std::result::Result<Files, String>| {
            let files = files.map(Files::unwrapped).and_then(|files| is(&files, name, version).map(|()| files));
            files.map_err(|reason| Fault::new(format!("cannot use {}: {reason}", public(url))))
        };
        let mut reasons = Vec::new();
        for folder in &self.places.archive_urls {
            let url = format!("{}/{name}-{version}.tar.gz", folder.trim_end_matches('/'));
            match self.download(&url) {
                Ok(bytes) => return accept(&url, archive::unpack(&bytes)),
                Err(fault) => reasons.push(fault.message),
            }
            self.check_interrupt()?;
        }
        let entry = self.index().ok().map(|index| index.join(name).join(version.to_string()));
        let source = entry.and_then(|entry| Source::of(&manifest_text(&entry).ok()?)).unwrap_or_default();
        let last = match (&source.http, &source.git) {
            (Some(url), _) => Some(self.download(url).and_then(|bytes| accept(url, archive::unpack(&bytes)))),
            (None, Some(url)) => {
                let cloned = self.clone_repository(url, source.revision(&version.to_string()).as_deref());
                Some(cloned.and_then(|(files, _)| accept(url, Ok(files))))
            }
            (None, None) => None,
        };
        self.check_interrupt()?;
        match last {
            Some(Ok(files)) => return Ok(files),
            Some(Err(fault)) => reasons.push(fault.message),
            None => {}
        }
        Err(Fault::new(format!("cannot get {name} {version}")).notes(reasons))
    }
}

fn is(files: &Files, name: &str, version: &Version) -> std::result::Result<(), String> {
    match files.manifest().map_err(|fault| fault.message)? {
        manifest if manifest.name == name && manifest.version().as_ref() == Some(version) => Ok(()),
        other => Err(format!("it holds {}, not {name} {version}", other.title())),
    }
}

pub fn check(name: &str, version: &Version, files: &Files, checksum: Option<&str>) -> Result<()> {
    match checksum.map(|wanted| (wanted, files.checksum())) {
        Some((wanted, found)) if wanted != found => Err(Fault::new(format!(
            "the checksum of {name} {version} has changed: these are not the files that were locked"
        ))
        .notes([format!("{LOCK} has {wanted}"), format!("the files have {found}")])
        .help(format!("if you trust the change, take the entry of {name} out of {LOCK}"))),
        _ => Ok(()),
    }
}
