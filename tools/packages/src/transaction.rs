//! Changes to a folder that happen all or not at all. Everything is first written into a hidden folder beside its
//! place, where a full disk shows. Committing only renames, and renames back if one of those fails.

use crate::fault::{Result, cannot};
use crate::files::Files;
use crate::platform;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub struct Transaction {
    staging: tempfile::TempDir,
    /// Each place, and whether something is staged for it. If not, it is only cleared.
    changes: Vec<(PathBuf, bool)>,
}

enum Undo {
    Rename { from: PathBuf, to: PathBuf },
    RemoveFolder(PathBuf),
}

impl Transaction {
    /// For places on the same file system as the folder, which is created if need be.
    pub fn within(folder: &Path) -> Result<Transaction> {
        let staging = fs::create_dir_all(folder).and_then(|()| tempfile::TempDir::with_prefix_in(".curry-", folder));
        Ok(Transaction { staging: staging.map_err(cannot("write in", folder))?, changes: vec![] })
    }

    /// A file that is there keeps its permissions, and a link to it stays a link.
    pub fn file(&mut self, place: &Path, bytes: &[u8]) -> Result<()> {
        let place = place.canonicalize().unwrap_or_else(|_| place.to_owned());
        let write = |staged: PathBuf| {
            let mut file = platform::create_file(&staged, false)?;
            file.write_all(bytes)?;
            fs::metadata(&place).map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
            file.sync_data()
        };
        write(self.stage(&place)).map_err(cannot("write", &place))
    }

    /// As [`Transaction::file`], unless the file is so already.
    pub fn update(&mut self, place: &Path, bytes: &[u8]) -> Result<()> {
        if fs::read(place).is_ok_and(|old| old == bytes) { Ok(()) } else { self.file(place, bytes) }
    }

    pub fn folder(&mut self, place: &Path, files: &Files) -> Result<()> {
        files.write(&self.stage(place), place)
    }

    pub fn link(&mut self, place: &Path, target: &Path) -> Result<()> {
        platform::link(target, &self.stage(place)).map_err(cannot("write", place))
    }

    pub fn remove(&mut self, place: &Path) {
        self.changes.push((place.to_owned(), false));
    }

    pub fn commit(self) -> Result<()> {
        let mut done = Vec::new();
        for (number, (place, _)) in self.changes.iter().enumerate() {
            if let Err(error) = self.apply(number, &mut done) {
                let undone = done.into_iter().rev().map(|step| match step {
                    Undo::Rename { from, to } => fs::rename(from, to).is_ok(),
                    Undo::RemoveFolder(folder) => fs::remove_dir(folder).is_ok(),
                });
                let fault = cannot("write", place)(error);
                return Err(match undone.filter(|succeeded| !succeeded).count() {
                    0 => fault,
                    _ => fault.notes([format!("what was there before is in {}", self.staging.keep().display())]),
                });
            }
        }
        Ok(())
    }

    fn stage(&mut self, place: &Path) -> PathBuf {
        self.changes.push((place.to_owned(), true));
        self.staged("new", self.changes.len() - 1)
    }

    fn staged(&self, age: &str, number: usize) -> PathBuf {
        self.staging.path().join(format!("{age}-{number}"))
    }

    fn apply(&self, number: usize, done: &mut Vec<Undo>) -> io::Result<()> {
        let (place, is_staged) = &self.changes[number];
        if place.symlink_metadata().is_ok() {
            fs::rename(place, self.staged("old", number))?;
            done.push(Undo::Rename { from: self.staged("old", number), to: place.clone() });
        }
        if *is_staged {
            let missing: Vec<&Path> = place.ancestors().skip(1).take_while(|folder| !folder.exists()).collect();
            for folder in missing.into_iter().rev() {
                fs::create_dir(folder)?;
                done.push(Undo::RemoveFolder(folder.to_owned()));
            }
            fs::rename(self.staged("new", number), place)?;
            done.push(Undo::Rename { from: place.clone(), to: self.staged("new", number) });
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_failure_undoes_the_earlier_changes() {
        let scratch = tempfile::tempdir().unwrap();
        let path = |name: &str| scratch.path().join(name);
        ["kept", "doomed", "file"].iter().for_each(|name| fs::write(path(name), "old").unwrap());
        let mut transaction = Transaction::within(scratch.path()).unwrap();
        transaction.file(&path("kept"), b"new").unwrap();
        transaction.remove(&path("doomed"));
        transaction.file(&path("deep/er/file"), b"new").unwrap();
        transaction.file(&path("file/below"), b"new").unwrap();
        assert!(transaction.commit().is_err());
        let left =
            fs::read_dir(scratch.path()).unwrap().map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap());
        assert_eq!(left.collect::<Vec<_>>(), ["old"; 3]);
    }
}
