//! The part of `package.json` that says where modules are. All of it is optional here: what else cypm demands of a
//! package is no reason not to run a program.

use super::json::{parse_object, table};
use super::version::{Constraint, Version};
use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::Value;

pub const MANIFEST: &str = "package.json";

/// What we are to packages, as in `Curry.Compiler.Distribution`.
pub const COMPILER_NAME: &str = "pakcs";
pub const COMPILER_VERSION: &str = "3.10.0";

/// The package that always means our library.
pub const BASE: &str = "base";
pub const BASE_VERSION: &str = "3.4.0";

#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Manifest {
    pub name: String,
    /// As it is written; see [`Manifest::version`].
    #[serde(rename = "version", deserialize_with = "text")]
    pub version_text: String,
    #[serde(deserialize_with = "text")]
    pub synopsis: String,
    /// As they are written; see [`Manifest::source_folders`].
    pub source_dirs: Vec<String>,
    /// Each with the versions that will do, in the order of the file.
    #[serde(deserialize_with = "table")]
    pub dependencies: IndexMap<String, String>,
    /// The dependencies that do not come from the index. cypm passes over this key.
    pub dependency_sources: IndexMap<String, Origin>,
    #[serde(deserialize_with = "table")]
    pub compiler_compatibility: IndexMap<String, String>,
    #[serde(deserialize_with = "texts")]
    pub exported_modules: Vec<String>,
    #[serde(deserialize_with = "text")]
    pub config_module: String,
    pub executable: Value,
    pub executables: Value,
    pub testsuite: Value,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    /// A working copy, from the folder of the manifest.
    Path(String),
    Git(String),
}

impl Manifest {
    /// The error names the line and the column.
    pub fn parse(text: &str) -> Result<Manifest, String> {
        parse_object(text)
    }

    pub fn version(&self) -> Option<Version> {
        self.version_text.parse().ok()
    }

    /// `NAME VERSION`, as far as they are known.
    pub fn title(&self) -> String {
        let name = if self.name.is_empty() { "this package" } else { &self.name };
        format!("{name} {}", self.version_text).trim_end().to_owned()
    }

    pub fn source_folders(&self) -> Vec<&str> {
        if self.source_dirs.is_empty() { vec!["src"] } else { self.source_dirs.iter().map(String::as_str).collect() }
    }

    pub fn test_folders(&self) -> Vec<&str> {
        members(&self.testsuite, "src-dir")
    }

    pub fn executable_names(&self) -> Vec<&str> {
        [members(&self.executable, "name"), members(&self.executables, "name")].concat()
    }

    /// Why this compiler or its library will not do, in words that can follow the package's name.
    pub fn incompatibility(&self) -> Option<String> {
        let refuses = |name: &str, constraint: &String, ours: &str| match constraint.parse::<Constraint>() {
            Ok(parsed) if ours.parse().is_ok_and(|ours| parsed.admits(&ours)) => None,
            Ok(_) => Some(format!("needs {name} {constraint}, and this is {name} {ours}")),
            Err(fault) => Some(format!("has a fault in its entry for {name}: {fault}")),
        };
        let compilers = &self.compiler_compatibility;
        let of_compiler = match compilers.get(COMPILER_NAME) {
            // Its versions up to 4 exclude the compilers that write only the format 5.
            Some(constraint) if self.name == "flatcurry" && refuses(COMPILER_NAME, constraint, "3.9.0").is_none() => {
                None
            }
            Some(constraint) => refuses(COMPILER_NAME, constraint, COMPILER_VERSION),
            None if compilers.is_empty() => None,
            None => {
                let names = Vec::from_iter(compilers.keys().map(String::as_str)).join(" and ");
                Some(format!("is for {names} only (compilerCompatibility), and this is {COMPILER_NAME}"))
            }
        };
        of_compiler.or_else(|| refuses(BASE, self.dependencies.get(BASE)?, BASE_VERSION))
    }
}

/// Whether this can be the name of a package, and so of a folder.
pub fn is_package_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphanumeric())
        && name.chars().all(|it| it.is_ascii_alphanumeric() || matches!(it, '-' | '_'))
}

/// The strings under a key in an object, or in an array of objects.
fn members<'a>(value: &'a Value, key: &str) -> Vec<&'a str> {
    let objects = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    objects.iter().filter_map(|object| object.get(key)?.as_str()).collect()
}

fn text<'de, D: serde::Deserializer<'de>>(reader: D) -> Result<String, D::Error> {
    Ok(Value::deserialize(reader)?.as_str().unwrap_or_default().to_owned())
}

fn texts<'de, D: serde::Deserializer<'de>>(reader: D) -> Result<Vec<String>, D::Error> {
    Ok(serde_json::from_value(Value::deserialize(reader)?).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_may_hold_line_breaks() {
        let manifest = Manifest::parse("{\"about\": \"two\n\\\"lines\\\\\", \"sourceDirs\": [\"lib\"]}").unwrap();
        assert_eq!(manifest.source_folders(), ["lib"]);
    }

    #[test]
    fn a_fault_keeps_its_line() {
        let error = Manifest::parse("{\"about\": \"two\nlines\",\n\"sourceDirs\": 3}").unwrap_err();
        assert!(error.contains("line 3"), "{error}");
    }

    #[test]
    fn the_first_of_a_repeated_key_counts() {
        let text = r#"{"name": "a", "name": 1, "sourceDirs": [], "dependencies": {"z": "1", "b": "2", "z": "3"}}"#;
        let manifest = Manifest::parse(text).unwrap();
        assert_eq!((manifest.name.as_str(), manifest.source_folders()), ("a", vec!["src"]));
        assert_eq!(format!("{:?}", manifest.dependencies), r#"{"z": "1", "b": "2"}"#);
    }
}
