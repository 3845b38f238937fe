//! The files of a new package.

use crate::fault::{cannot, shown};
use crate::transaction::Transaction;
use crate::{Fault, Result};
use curry_driver::packages::{BASE, MANIFEST, is_package_name};
use std::path::Path;

const TEMPLATES: [(&str, &str); 6] = [
    (MANIFEST, include_str!("../template/package.json")),
    ("README.md", include_str!("../template/README.md")),
    (".gitignore", ".cpm/\n.curry/\n/build/\n"),
    ("src/Main.curry", include_str!("../template/Main.curry")),
    ("src/Greeting.curry", include_str!("../template/Greeting.curry")),
    ("test/GreetingTest.curry", include_str!("../template/GreetingTest.curry")),
];

/// Makes a folder with a package that is named after it, whole or not at all. An empty folder may be there.
pub fn create(folder: &Path, author: &str) -> Result<()> {
    let whole = std::path::absolute(folder).map_err(cannot("create", folder))?;
    let name = whole.file_name().unwrap_or_default().to_string_lossy();
    if !is_package_name(&name) || name == BASE {
        return Err(Fault::new(format!("`{name}` cannot be the name of a package"))
            .help("use ASCII letters, digits, `-` and `_`, starting with a letter or digit; `base` is the library's"));
    }
    let is_empty = std::fs::read_dir(&whole).is_ok_and(|mut entries| entries.next().is_none());
    if whole.symlink_metadata().is_ok() && !is_empty {
        return Err(Fault::new(format!("{} exists already", shown(&whole))));
    }
    let author = serde_json::Value::from(author).to_string();
    let filled = TEMPLATES.map(|(path, text)| {
        (path, text.replace("NAME", &name).replacen("\"author\": \"\"", &format!("\"author\": {author}"), 1))
    });
    let mut transaction = Transaction::within(whole.ancestors().find(|folder| folder.is_dir()).unwrap_or(&whole))?;
    filled.iter().try_for_each(|(path, text)| transaction.file(&whole.join(path), text.as_bytes()))?;
    transaction.commit()
}

pub fn home_manifest() -> String {
    include_str!("../template/home.json").to_owned()
}
