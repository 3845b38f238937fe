//! The texts that the editor has open, which stand in for their files.

use crate::Host;
use crate::lines::Lines;
use crate::protocol::{Change, path_of, uri_of};
use curry_driver::Sources;
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

pub struct Buffers<'a> {
    pub host: &'a dyn Host,
    pub open: BTreeMap<PathBuf, Buffer>,
    /// Texts that are tried out, and come before all others.
    pub trial: BTreeMap<PathBuf, String>,
}

pub struct Buffer {
    /// As the editor spells it.
    pub uri: String,
    pub version: Option<i64>,
    /// With `\n` for every line break.
    pub text: String,
    /// What the editor's lines end in.
    pub line_end: &'static str,
}

impl Buffer {
    pub fn new(uri: String, version: Option<i64>, text: String) -> Buffer {
        let mut buffer = Buffer { uri, version, text: String::new(), line_end: "\n" };
        buffer.change(Change { range: None, text });
        buffer
    }

    pub fn change(&mut self, Change { range, text }: Change) {
        let replaced = match range {
            Some(range) => {
                let lines = Lines::new(&self.text);
                lines.offset(range.start.min(range.end)) as usize..lines.offset(range.end.max(range.start)) as usize
            }
            None => {
                self.line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
                0..self.text.len()
            }
        };
        self.text.replace_range(replaced, &text.replace("\r\n", "\n").replace('\r', "\n"));
        // Decoding would drop a byte-order mark, and shift the first line. This one is as wide, and as idle.
        if self.text.starts_with('\u{FEFF}') {
            self.text.replace_range(..'\u{FEFF}'.len_utf8(), "\u{200B}");
        }
    }
}

impl Buffers<'_> {
    /// A text that has no file yet is taken to lie in the current folder.
    pub fn path_of(&self, uri: &str) -> PathBuf {
        let Some(path) = path_of(uri) else {
            return self.current_folder().join(uri.replace(['/', '\0'], " "));
        };
        path.components().fold(PathBuf::new(), |mut whole, part| {
            if part == Component::ParentDir {
                _ = whole.pop()
            } else {
                whole.push(part)
            }
            whole
        })
    }

    pub fn uri_of(&self, path: &Path) -> String {
        self.open.get(path).map_or_else(|| uri_of(path), |buffer| buffer.uri.clone())
    }
}

impl Sources for Buffers<'_> {
    fn read(&self, path: &Path) -> Result<Option<Vec<u8>>, String> {
        let whole = if path.is_absolute() { path.to_owned() } else { self.current_folder().join(path) };
        match self.trial.get(&whole).or_else(|| Some(&self.open.get(&whole)?.text)) {
            Some(text) => Ok(Some(text.clone().into_bytes())),
            None => self.host.read(path),
        }
    }

    fn list(&self, folder: &Path) -> Option<Vec<String>> {
        self.host.list(folder)
    }

    fn current_folder(&self) -> PathBuf {
        self.host.current_folder()
    }

    fn home_folder(&self) -> Option<PathBuf> {
        self.host.home_folder()
    }

    fn modified(&self, path: &Path) -> Option<SystemTime> {
        self.host.modified(path)
    }
}
