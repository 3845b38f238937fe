//! The file system, as the compiler sees it.

use crate::ending::{Ending, Failure};
use crate::messages::{cause, fail};
use curry_driver::{EXTENSIONS, Sources, is_source};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Spans count in 32 bits, and decoding can triple a file's size.
const LARGEST_SOURCE: u64 = 256 << 20;

pub struct Disk;

impl Sources for Disk {
    fn read(&self, path: &Path) -> Result<Option<Vec<u8>>, String> {
        let mut bytes = Vec::new();
        match std::fs::File::open(path).and_then(|file| file.take(LARGEST_SOURCE + 1).read_to_end(&mut bytes)) {
            Ok(length) if length as u64 > LARGEST_SOURCE => {
                Err(format!("it is larger than {} MB", LARGEST_SOURCE >> 20))
            }
            Ok(_) => Ok(Some(bytes)),
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
            Err(error) if error.kind() == ErrorKind::IsADirectory => Err("it is a folder".to_owned()),
            // A folder on the way that we may not enter hides the file, as it would from a shell.
            Err(_) if path.symlink_metadata().is_err() => Ok(None),
            Err(error) => Err(cause(&error)),
        }
    }

    fn list(&self, folder: &Path) -> Option<Vec<String>> {
        let entries = std::fs::read_dir(Path::new(".").join(folder)).ok()?;
        let mut names: Vec<String> = entries.flatten().filter_map(|it| it.file_name().into_string().ok()).collect();
        names.sort();
        Some(names)
    }

    fn current_folder(&self) -> PathBuf {
        std::env::current_dir().unwrap_or_default()
    }

    fn home_folder(&self) -> Option<PathBuf> {
        std::env::home_dir().filter(|home| home.is_absolute())
    }

    fn modified(&self, path: &Path) -> Option<SystemTime> {
        path.metadata().and_then(|file| file.modified()).ok()
    }
}

/// The sources and tests of the package around the current folder, for a command that was given no path.
pub fn package_folders() -> Ending<Vec<PathBuf>> {
    curry_driver::source_folders(&Disk, Path::new("")).ok_or_else(no_package)
}

pub fn no_package() -> Failure {
    fail("no file is named, and there is no package.json in or above this folder")
}

/// The file that the user means, who may have left out its extension. `curryc Main` writes a `Main` beside it.
pub fn source_file(path: &Path) -> PathBuf {
    let mut completed = EXTENSIONS.iter().map(|extension| path.with_added_extension(extension));
    completed.find(|completed| !is_source(path) && completed.is_file()).unwrap_or_else(|| path.to_owned())
}

/// The files, and the sources in and below the folders. Hidden folders and installed packages are left out.
pub fn source_files(paths: &[PathBuf]) -> Vec<PathBuf> {
    some_source_files(paths, usize::MAX).0
}

/// As [`source_files`], but looks at no more than so many entries of folders, and says whether that was enough.
pub fn some_source_files(paths: &[PathBuf], mut budget: usize) -> (Vec<PathBuf>, bool) {
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() { gather(path, &mut files, &mut budget) } else { files.push(source_file(path)) }
    }
    (files, budget > 0)
}

fn gather(folder: &Path, files: &mut Vec<PathBuf>, budget: &mut usize) {
    let mut names: Vec<_> =
        std::fs::read_dir(folder).into_iter().flatten().flatten().take(*budget).map(|it| it.file_name()).collect();
    *budget -= names.len();
    names.sort();
    for name in names.iter().filter(|name| !name.as_encoded_bytes().starts_with(b".")) {
        let path = if folder == Path::new(".") { PathBuf::from(name) } else { folder.join(name) };
        if !path.is_dir() {
            files.extend(is_source(&path).then_some(path));
        } else if name != "vendor" && !path.is_symlink() {
            gather(&path, files, budget);
        }
    }
}

/// A path as one types it: perhaps in quotes or with escaped spaces, or from the home folder.
pub fn path_of(typed: &str) -> PathBuf {
    let text = typed.trim_matches('"').replace("\\ ", " ");
    match (Path::new(&text).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(text),
    }
}
