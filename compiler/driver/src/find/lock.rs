//! `curry.lock`: the versions that were chosen, with all that is needed to install them again without the index.

use super::version::Version;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub const LOCK: &str = "curry.lock";
const FORMAT: u64 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Lock {
    /// Of the format.
    version: u64,
    /// By their names. Working copies are not among them.
    pub packages: Vec<Locked>,
    /// The dependencies that were not to be had, and that the library stands in for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub built_in: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Locked {
    pub name: String,
    pub version: Version,
    /// Of the package's files, not of their archive.
    pub checksum: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub git: Option<Commit>,
    pub dependencies: IndexMap<String, String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Commit {
    pub url: String,
    pub commit: String,
}

impl Lock {
    pub fn new(mut packages: Vec<Locked>, mut built_in: Vec<String>) -> Lock {
        packages.sort_by(|left, right| left.name.cmp(&right.name));
        built_in.sort();
        Lock { version: FORMAT, packages, built_in }
    }

    pub fn parse(bytes: &[u8]) -> Result<Lock, String> {
        #[derive(Deserialize)]
        struct Header {
            version: u64,
        }
        let text = curry_syntax::decode(bytes)?;
        match serde_json::from_str(&text).map_err(|error| error.to_string())? {
            Header { version: FORMAT } => serde_json::from_str(&text).map_err(|error| error.to_string()),
            Header { version } => Err(format!("it has the format {version}, and this version of curry reads {FORMAT}")),
        }
    }

    pub fn text(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    pub fn get(&self, name: &str) -> Option<&Locked> {
        self.packages.iter().find(|locked| locked.name == name)
    }
}
