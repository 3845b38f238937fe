//! The parts of `package.json` that say how to build, test and fetch a package.

use curry_driver::packages::Manifest;
use serde::Deserialize;
use serde_json::Value;

#[derive(Clone, Debug, Deserialize)]
pub struct Executable {
    pub name: String,
    /// The module whose `main` it runs.
    #[serde(default = "main_module")]
    pub main: String,
    /// Commands of the prompt, by the name of the compiler.
    #[serde(default)]
    pub options: indexmap::IndexMap<String, String>,
}

pub fn main_module() -> String {
    "Main".to_owned()
}

#[derive(Clone, Debug)]
pub struct Suite {
    /// Where the tests run, as a path from the current folder.
    pub folder: std::path::PathBuf,
    /// For CurryCheck or the script.
    pub options: String,
    pub tests: Tests,
}

#[derive(Clone, Debug)]
pub enum Tests {
    /// Files, or folders of them.
    Sources(Vec<std::path::PathBuf>),
    Script(std::path::PathBuf),
}

#[derive(Deserialize)]
pub struct WrittenSuite {
    #[serde(rename = "src-dir")]
    pub folder: String,
    #[serde(default)]
    pub options: String,
    pub modules: Option<Vec<String>>,
    pub script: Option<String>,
}

/// Where a package can be had if it has no archive beside the index.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Source {
    pub http: Option<String>,
    pub git: Option<String>,
    tag: Option<String>,
    #[serde(rename = "ref")]
    reference: Option<String>,
}

impl Source {
    pub fn of(text: &str) -> Option<Source> {
        #[derive(Deserialize)]
        struct Outer {
            source: Option<Source>,
        }
        curry_driver::packages::parse_object::<Outer>(text).ok()?.source
    }

    pub fn revision(&self, version: &str) -> Option<String> {
        match self.tag.as_deref() {
            Some("$version") => Some(format!("v{version}")),
            Some(tag) => Some(tag.replace("$version$", version)),
            None => self.reference.clone(),
        }
    }
}

pub fn executables(manifest: &Manifest) -> Result<Vec<Executable>, String> {
    let all: Vec<Executable> =
        [entries("executable", &manifest.executable)?, entries("executables", &manifest.executables)?].concat();
    let is_file_name = |name: &str| !matches!(name, "" | "." | "..") && !name.contains(['/', '\\', '\0']);
    match all.iter().find(|executable| !is_file_name(&executable.name)) {
        Some(bad) => Err(format!("the executable `{}` needs a name without a folder", bad.name)),
        None => Ok(all),
    }
}

/// The objects under a key that may have one, or an array.
pub fn entries<T: for<'a> Deserialize<'a>>(key: &str, value: &Value) -> Result<Vec<T>, String> {
    let objects = match value {
        Value::Null => &[],
        Value::Array(several) => several.as_slice(),
        one => std::slice::from_ref(one),
    };
    let entry = |object: &Value| match object.is_object() {
        true => T::deserialize(object).map_err(|error| format!("in `{key}`: {error}")),
        false => Err(format!("in `{key}`: {object} is no object")),
    };
    objects.iter().map(entry).collect()
}
