//! The folder of the cache. An entry is one file: a digest of the format, its key and its content, and then that content.
//! It appears whole by a renaming, so several processes may share the folder, and a damaged one is never believed.

use crate::platform;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::time::SystemTime;

const FORMAT: &[u8] = b"Curry cache 1";

/// Beyond either, the entries that were not used for longest go.
const MOST_BYTES: u64 = 256 << 20;
const MOST_ENTRIES: usize = 200;

pub type Digest = [u8; 32];

pub fn digest(parts: &[&[u8]]) -> Digest {
    let mut context = ring::digest::Context::new(&ring::digest::SHA256);
    parts.iter().for_each(|part| context.update(part));
    context.finish().as_ref().try_into().unwrap_or_default()
}

/// The place of one entry.
pub struct Store {
    folder: PathBuf,
    key: Digest,
}

impl Store {
    /// What is in the folder will be run, so there is none unless only this user can write there.
    pub fn open(key: &str) -> Option<Store> {
        let folder = platform::cache_folder()?.join("code");
        platform::make_private_folder(&folder).ok()?;
        Some(Store { folder, key: digest(&[FORMAT, key.as_bytes()]) })
    }

    fn path(&self) -> PathBuf {
        self.folder.join(String::from_iter(self.key[..16].iter().map(|byte| format!("{byte:02x}"))))
    }

    pub fn read(&self) -> Option<Vec<u8>> {
        self.path().metadata().ok().filter(|entry| entry.is_file() && entry.len() <= MOST_BYTES)?;
        let (mut file, mut sum, mut content) = (std::fs::File::open(self.path()).ok()?, Digest::default(), vec![]);
        file.read_exact(&mut sum).and_then(|()| file.read_to_end(&mut content)).ok()?;
        let _ = file.set_modified(SystemTime::now());
        (digest(&[&self.key, &content]) == sum).then_some(content)
    }

    pub fn write(&self, content: &[u8]) -> io::Result<()> {
        let mut draft = tempfile::NamedTempFile::new_in(&self.folder)?;
        draft.write_all(&digest(&[&self.key, content])).and_then(|()| draft.write_all(content))?;
        draft.persist(self.path())?;
        self.trim()
    }

    /// The drafts of processes that were killed go the same way.
    fn trim(&self) -> io::Result<()> {
        let described = |entry: io::Result<std::fs::DirEntry>| {
            let (path, metadata) = entry.and_then(|entry| Ok((entry.path(), entry.metadata()?))).ok()?;
            Some((std::cmp::Reverse(metadata.modified().ok()?), metadata.len(), path))
        };
        let mut entries: Vec<_> = std::fs::read_dir(&self.folder)?.filter_map(described).collect();
        entries.sort();
        let mut bytes = 0;
        for (place, (_, length, path)) in entries.into_iter().enumerate() {
            bytes += length;
            if place >= MOST_ENTRIES || bytes > MOST_BYTES {
                let _ = std::fs::remove_file(path);
            }
        }
        Ok(())
    }
}
