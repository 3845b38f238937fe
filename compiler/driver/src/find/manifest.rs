//! Reads `package.json` as the Curry package manager does.

use semver::{Version, VersionReq};
use serde::Deserialize;
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Manifest {
    pub name: String,
    pub source_dirs: Vec<String>,
    /// Each with the versions that will do.
    pub dependencies: BTreeMap<String, String>,
}

impl Default for Manifest {
    fn default() -> Self {
        Manifest { name: String::new(), source_dirs: vec!["src".to_owned()], dependencies: BTreeMap::new() }
    }
}

impl Manifest {
    /// The error names the line and the column.
    pub fn parse(text: &str) -> Result<Manifest, String> {
        serde_json::from_str(&without_raw_breaks(text)).map_err(|error| error.to_string())
    }
}

/// Published files have raw line breaks in their strings. These move to the end of the string, so that the lines
/// after it keep their numbers.
fn without_raw_breaks(text: &str) -> String {
    let mut strict = String::with_capacity(text.len());
    let (mut quoted, mut escaped, mut breaks) = (false, false, 0);
    for character in text.chars() {
        if quoted && character.is_control() {
            breaks += usize::from(character == '\n');
            strict.push(if escaped { 'n' } else { ' ' });
        } else {
            strict.push(character);
        }
        if character == '"' && !escaped {
            quoted = !quoted;
            strict.extend(std::iter::repeat_n('\n', std::mem::take(&mut breaks)));
        }
        escaped = quoted && !escaped && character == '\\';
    }
    strict
}

/// The folder `NAME-VERSION` with the newest version that meets the constraint, or else the newest of all.
pub fn newest<'a>(folders: &'a [String], name: &str, constraint: &str) -> Option<&'a String> {
    let wanted: Vec<VersionReq> =
        constraint.split("||").filter_map(|part| VersionReq::parse(&part.replace("~>", "~")).ok()).collect();
    let ranked = folders.iter().filter_map(|folder| {
        let text = folder.strip_prefix(name)?.strip_prefix('-')?;
        let version = Version::parse(text).ok();
        let numeric = text.starts_with(|c: char| c.is_ascii_digit()) && !text.contains(char::is_alphabetic);
        let meets = version.as_ref().is_some_and(|version| wanted.iter().any(|range| range.matches(version)));
        (version.is_some() || numeric).then_some(((meets, version), folder))
    });
    ranked.max().map(|(_, folder)| folder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_may_hold_line_breaks() {
        let manifest = Manifest::parse("{\"about\": \"two\n\\\"lines\\\\\", \"sourceDirs\": [\"lib\"]}").unwrap();
        assert_eq!(manifest.source_dirs, ["lib"]);
    }

    #[test]
    fn a_fault_keeps_its_line() {
        let error = Manifest::parse("{\"about\": \"two\nlines\",\n\"sourceDirs\": 3}").unwrap_err();
        assert!(error.contains("line 3"), "{error}");
    }

    #[test]
    fn the_constraint_chooses_among_versions() {
        let folders = ["json-3.2.0", "json-3.10.0", "json-4.0.0", "json-parser-9.0.0", "xml-1.0"].map(String::from);
        assert_eq!(newest(&folders, "json", ">= 3.0.0, < 4.0.0").unwrap(), "json-3.10.0");
        assert_eq!(newest(&folders, "json", "~> 3.2").unwrap(), "json-3.2.0");
        assert_eq!(newest(&folders, "json", ">= 5.0.0").unwrap(), "json-4.0.0");
        assert_eq!(newest(&folders, "xml", "").unwrap(), "xml-1.0");
        assert_eq!(newest(&folders, "js", ""), None);
    }
}
