//! Where the Curry package manager keeps things, as `~/.cpmrc` has it.

use super::manifest::{COMPILER_NAME, COMPILER_VERSION};
use crate::Sources;
use std::path::PathBuf;

/// Below a package: the copies of its dependencies, the links that cypm takes for a lock, and its resolved path.
pub const COPIES: &str = ".cpm/packages";
pub const LINKS: &str = ".cpm/package_cache";
pub const PATH_CACHE: &str = ".cpm/CURRYPATH_CACHE";

#[derive(Clone, Debug)]
pub struct Places {
    pub index: PathBuf,
    /// One copy of each version that was ever fetched.
    pub store: PathBuf,
    pub executables: PathBuf,
    /// The packages whose executables are installed.
    pub applications: PathBuf,
    /// The package in force where there is no other.
    pub home_package: PathBuf,
    /// Empty for the central ones.
    pub index_urls: Vec<String>,
    pub archive_urls: Vec<String>,
}

impl Places {
    /// None if the user has no home folder.
    pub fn of_user(sources: &dyn Sources) -> Option<Places> {
        let home = sources.home_folder()?;
        let bytes = sources.read(&home.join(".cpmrc")).ok().flatten().unwrap_or_default();
        let text = curry_syntax::decode(&bytes).unwrap_or_default();
        let setting = |wanted: &str| {
            let mut entries = text.lines().filter_map(|line| line.split_once('='));
            let (_, value) = entries.rfind(|(key, _)| key.trim().replace('_', "").eq_ignore_ascii_case(wanted))?;
            Some(value.trim()).filter(|value| !value.is_empty())
        };
        let folder = |key: &str, default: &str| match setting(key) {
            Some(given) => home.join(given.strip_prefix("~/").unwrap_or(given)),
            None => home.join(".cpm").join(default),
        };
        let urls = |key| setting(key).iter().flat_map(|list| list.split('|')).map(|it| it.trim().to_owned()).collect();
        let home_package = format!("{COMPILER_NAME}-{}-homepackage", COMPILER_VERSION.replace('.', "_"));
        Some(Places {
            index: folder("repositorypath", "index"),
            store: folder("packageinstallpath", "packages"),
            executables: folder("bininstallpath", "bin"),
            applications: folder("apppackagepath", &format!("apps_{COMPILER_NAME}_{COMPILER_VERSION}")),
            home_package: folder("homepackagepath", &home_package),
            index_urls: urls("packageindexurl"),
            archive_urls: urls("packagetarfilesurl"),
        })
    }
}
