//! The files of a package or an index, in memory. Whatever they come from, they are checked here before any is written:
//! no path leaves their folder, and a link is replaced by what it leads to, so that no link is ever made.

use crate::fault::{Result, cannot};
use crate::{Fault, platform};
use curry_driver::packages::{MANIFEST, Manifest};
use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::{fs, iter};

/// Far above any package, and far below what a small archive can be made to unpack to.
const MOST_BYTES: u64 = 512 << 20;
const MOST_FILES: usize = 200_000;
const MOST_LINKS_IN_A_ROW: usize = 40;

/// What tools leave in a package's folder.
const LEFTOVERS: [&str; 4] = [".git", ".gitignore", ".cpm", ".curry"];

#[derive(Clone, Debug, Default)]
pub struct Files(BTreeMap<PathBuf, File>);

#[derive(Clone, Debug)]
struct File {
    bytes: Rc<[u8]>,
    is_executable: bool,
}

/// Collects files and links. Its errors are words that can follow the name of the archive.
#[derive(Default)]
pub struct Gathering {
    files: Files,
    links: BTreeMap<PathBuf, PathBuf>,
    bytes: u64,
    entries: usize,
}

type Reason<T> = std::result::Result<T, String>;

impl Gathering {
    pub fn folder(&mut self, path: &Path) -> Reason<()> {
        self.count(0).and(inside(path)).map(drop)
    }

    pub fn file(&mut self, path: &Path, content: impl Read, is_executable: bool) -> Reason<()> {
        let (path, mut bytes) = (inside(path)?, Vec::new());
        content.take(MOST_BYTES - self.bytes + 1).read_to_end(&mut bytes).map_err(damaged)?;
        self.count(bytes.len())?;
        if !is_leftover(&path) {
            self.files.0.insert(path, File { bytes: bytes.into(), is_executable });
        }
        Ok(())
    }

    /// The target counts from the folder of the link.
    pub fn link(&mut self, path: &Path, target: &Path) -> Reason<()> {
        self.count(0)?;
        self.links.insert(inside(path)?, target.to_owned());
        Ok(())
    }

    /// The target counts from the top.
    pub fn hard_link(&mut self, path: &Path, target: &Path) -> Reason<()> {
        let up: PathBuf = iter::repeat_n("..", inside(path)?.iter().count().saturating_sub(1)).collect();
        self.link(path, &up.join(target))
    }

    pub fn finish(mut self) -> Reason<Files> {
        let originals = self.files.0.clone();
        let is_taken = |path: &Path| originals.contains_key(path) || self.links.contains_key(path);
        let mut copies = Vec::new();
        for link in self.links.keys().filter(|link| !is_leftover(link)) {
            copies.push((link.clone(), self.follow(link)?));
        }
        if let Some(path) = originals.keys().chain(self.links.keys()).find(|it| it.ancestors().skip(1).any(is_taken)) {
            return Err(format!("its entry {} lies below a file or a link", path.display()));
        }
        for (link, target) in copies {
            let below =
                originals.range(target.clone()..).map_while(|(path, it)| Some((path.strip_prefix(&target).ok()?, it)));
            for (rest, file) in below {
                self.count(file.bytes.len())?;
                self.files.0.insert(link.iter().chain(rest).collect(), file.clone());
            }
        }
        Ok(self.files)
    }

    /// Where a link leads in the end.
    fn follow(&self, link: &Path) -> Reason<PathBuf> {
        let leaves = || format!("its link {} leads out of its folder", link.display());
        let (mut reached, mut followed) = (PathBuf::new(), 0);
        let mut ahead: Vec<Component> = link.components().rev().collect();
        while let Some(step) = ahead.pop() {
            match step {
                Component::Normal(name) => reached.push(name),
                Component::CurDir => {}
                Component::ParentDir if reached.pop() => {}
                _ => return Err(leaves()),
            }
            if let Some(target) = self.links.get(&reached) {
                followed += 1;
                if followed > MOST_LINKS_IN_A_ROW {
                    return Err(format!("its link {} leads in a circle", link.display()));
                }
                reached.pop();
                ahead.extend(target.components().rev());
            }
        }
        Ok(reached)
    }

    fn count(&mut self, bytes: usize) -> Reason<()> {
        (self.bytes, self.entries) = (self.bytes + bytes as u64, self.entries + 1);
        match self.bytes > MOST_BYTES || self.entries > MOST_FILES {
            true => Err(format!("it holds more than {} MB or {MOST_FILES} files", MOST_BYTES >> 20)),
            false => Ok(()),
        }
    }

    fn walk(&mut self, top: &Path, folder: &Path) -> Reason<()> {
        let failed = |error| cannot("read", &top.join(folder))(error).message;
        for entry in fs::read_dir(top.join(folder)).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let (path, kind) = (folder.join(entry.file_name()), entry.metadata().map_err(failed)?);
            if kind.is_symlink() {
                self.link(&path, &fs::read_link(entry.path()).map_err(failed)?)?;
            } else if kind.is_file() {
                self.file(&path, fs::File::open(entry.path()).map_err(failed)?, platform::is_executable(&kind))?;
            } else if kind.is_dir() && !is_leftover(&path) {
                self.walk(top, &path)?;
            }
        }
        Ok(())
    }
}

pub fn damaged(error: impl std::fmt::Display) -> String {
    format!("it is damaged or incomplete ({error})")
}

fn inside(path: &Path) -> Reason<PathBuf> {
    let steps = path.components().filter(|step| *step != Component::CurDir);
    match steps.clone().all(|step| matches!(step, Component::Normal(_))) {
        true => Ok(steps.collect()),
        false => Err(format!("its entry {} lies outside its folder", path.display())),
    }
}

fn is_leftover(path: &Path) -> bool {
    path.iter().any(|name| LEFTOVERS.iter().any(|leftover| name == *leftover))
}

impl Files {
    pub fn read(folder: &Path) -> Reason<Files> {
        let mut gathering = Gathering::default();
        gathering.walk(folder, Path::new(""))?;
        gathering.finish()
    }

    /// Into a folder that does not exist yet. Errors name `destination`, to which it is going to be moved.
    pub fn write(&self, folder: &Path, destination: &Path) -> Result<()> {
        fs::create_dir_all(folder).map_err(cannot("write", destination))?;
        for (path, File { bytes, is_executable }) in &self.0 {
            let whole = folder.join(path);
            (whole.parent().map_or(Ok(()), fs::create_dir_all))
                .and_then(|()| platform::create_file(&whole, *is_executable)?.write_all(bytes))
                .map_err(cannot("write", &destination.join(path)))?;
        }
        Ok(())
    }

    pub fn get(&self, path: impl AsRef<Path>) -> Option<&[u8]> {
        Some(&self.0.get(path.as_ref())?.bytes)
    }

    pub fn insert(&mut self, path: impl Into<PathBuf>, text: &str) {
        self.0.insert(path.into(), File { bytes: text.as_bytes().into(), is_executable: false });
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.keys().map(PathBuf::as_path)
    }

    /// Without the one folder that holds all, as in the archives that forges make.
    pub fn unwrapped(self) -> Files {
        let top = self.paths().next().and_then(|first| first.iter().next()).map(PathBuf::from).unwrap_or_default();
        if self.get(top.join(MANIFEST)).is_none() || !self.paths().all(|path| path.starts_with(&top)) {
            return self;
        }
        Files(self.0.into_iter().map(|(path, file)| (path.iter().skip(1).collect(), file)).collect())
    }

    pub fn manifest(&self) -> Result<Manifest> {
        let bytes = self.get(MANIFEST).ok_or_else(|| Fault::new(format!("it has no {MANIFEST}")))?;
        let parsed = curry_syntax::decode(bytes).and_then(|text| Manifest::parse(&text));
        parsed.map_err(|reason| Fault::new(format!("its {MANIFEST} cannot be read: {reason}")))
    }

    /// Of the paths and contents, so that it is the same for an archive, a clone and an installed copy. For that, the
    /// configuration module does not count.
    pub fn checksum(&self) -> String {
        let generated = self.manifest().ok().and_then(|manifest| manifest.configuration_file());
        let counted = self.0.iter().filter(|(path, _)| Some(*path) != generated.as_ref());
        checksum(counted.flat_map(|(path, file)| [path.as_os_str().as_encoded_bytes(), &file.bytes]))
    }
}

/// SHA-256 of the pieces, each after its length as eight bytes, lowest first.
fn checksum<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> String {
    let mut digest = ring::digest::Context::new(&ring::digest::SHA256);
    for piece in pieces {
        digest.update(&(piece.len() as u64).to_le_bytes());
        digest.update(piece);
    }
    digest.finish().as_ref().iter().fold("sha256:".to_owned(), |text, byte| format!("{text}{byte:02x}"))
}
