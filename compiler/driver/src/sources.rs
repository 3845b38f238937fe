//! The one interface through which the compiler sees files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub trait Sources: Sync {
    /// The bytes of a file; none if there is no such file; or why it cannot be read, in words that can follow its name.
    fn read(&self, path: &Path) -> Result<Option<Vec<u8>>, String>;

    /// The names in a folder; none if there is no such folder.
    fn list(&self, folder: &Path) -> Option<Vec<String>>;

    /// The folder that relative paths start from.
    fn current_folder(&self) -> PathBuf;

    /// The user's home, where the package manager keeps its settings and stores.
    fn home_folder(&self) -> Option<PathBuf> {
        None
    }

    /// When a file was last written.
    fn modified(&self, _path: &Path) -> Option<std::time::SystemTime> {
        None
    }
}

/// Files in memory, by their paths from the current folder, which is the root.
#[derive(Clone, Debug, Default)]
pub struct MemorySources(BTreeMap<PathBuf, String>);

impl MemorySources {
    pub fn with(mut self, path: impl AsRef<Path>, text: impl Into<String>) -> Self {
        self.0.insert(absolute(&self, path.as_ref()), text.into());
        self
    }
}

impl Sources for MemorySources {
    fn read(&self, path: &Path) -> Result<Option<Vec<u8>>, String> {
        Ok(self.0.get(&absolute(self, path)).map(|text| text.clone().into_bytes()))
    }

    fn list(&self, folder: &Path) -> Option<Vec<String>> {
        let folder = absolute(self, folder);
        let below = self.0.keys().filter_map(|path| path.strip_prefix(&folder).ok()?.iter().next());
        let mut names: Vec<String> = below.map(|name| name.to_string_lossy().into_owned()).collect();
        names.dedup();
        (!names.is_empty()).then_some(names)
    }

    fn current_folder(&self) -> PathBuf {
        PathBuf::from("/")
    }
}

/// The path from the root, with `.` and `..` resolved by their spelling.
pub(crate) fn absolute(sources: &dyn Sources, path: &Path) -> PathBuf {
    let mut whole = if path.is_absolute() { PathBuf::new() } else { sources.current_folder() };
    for part in path.components() {
        match part {
            std::path::Component::CurDir => {}
            std::path::Component::ParentDir => _ = whole.pop(),
            other => whole.push(other),
        }
    }
    whole
}

/// An absolute path as messages show it: from the current folder, if it lies there.
pub(crate) fn shortened(sources: &dyn Sources, path: &Path) -> PathBuf {
    path.strip_prefix(sources.current_folder()).unwrap_or(path).to_owned()
}

/// A folder in a message, where the empty path would not show.
pub(crate) fn folder_name(folder: &Path) -> String {
    if folder.as_os_str().is_empty() { "the current folder".to_owned() } else { folder.display().to_string() }
}
