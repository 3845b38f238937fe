//! The module that tells a package its version and its places, with the interface that cypm gives it.

use super::manifest::Manifest;
use std::path::{Path, PathBuf};

impl Manifest {
    /// Where the configuration module lies, from the package's folder: below `src`, whatever `sourceDirs` says.
    pub fn configuration_file(&self) -> Option<PathBuf> {
        let is_word = |part: &str| !part.is_empty() && part.chars().all(|it| it.is_alphanumeric() || "_'".contains(it));
        let is_module = self.config_module.split('.').all(is_word);
        is_module.then(|| PathBuf::from(format!("src/{}.curry", self.config_module.replace('.', "/"))))
    }

    /// Its text. The paths are absolute, and the load path is empty for a dependency.
    pub fn configuration(&self, home: &Path, load_path: &[PathBuf], executables: &Path) -> String {
        let literal = |path: &Path| quoted(&path.to_string_lossy());
        let list = |paths: &[PathBuf]| format!("[{}]", Vec::from_iter(paths.iter().map(|it| literal(it))).join(", "));
        let joined = Vec::from_iter(load_path.iter().map(|folder| folder.to_string_lossy())).join(":");
        let mut definitions = vec![
            ("packageVersion", "String", quoted(&self.version_text)),
            ("packagePath", "String", literal(home)),
            ("getPackagePath", "IO String", "return packagePath".to_owned()),
            ("packageLoadPath", "String", quoted(&joined)),
            ("getPackageLoadPath", "IO [String]", format!("return {}", list(load_path))),
        ];
        let installed: Vec<PathBuf> = self.executable_names().iter().map(|name| executables.join(name)).collect();
        match &installed[..] {
            [] => {}
            [only] => definitions.extend([
                ("packageExecutable", "String", literal(only)),
                ("getPackageExecutable", "IO String", "return packageExecutable".to_owned()),
            ]),
            several => definitions.extend([
                ("packageExecutables", "[String]", list(several)),
                ("getPackageExecutables", "IO [String]", "return packageExecutables".to_owned()),
            ]),
        }
        let header = format!("-- Generated from package.json.\nmodule {} where\n", self.config_module);
        (definitions.iter())
            .fold(header, |text, (name, kind, body)| format!("{text}\n{name} :: {kind}\n{name} = {body}\n"))
    }
}

/// A string of Curry.
fn quoted(text: &str) -> String {
    let escaped = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        // The gap ends the number, whatever follows it.
        _ if character.is_control() => format!("\\{}\\ \\", u32::from(character)),
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
