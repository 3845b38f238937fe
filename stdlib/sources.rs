//! Reads the library's source files.

use std::collections::BTreeMap;
use std::path::Path;

/// The text of each `.curry` file below a folder, by its path from there.
pub fn read(root: &Path) -> std::io::Result<BTreeMap<String, String>> {
    let mut sources = BTreeMap::new();
    let mut folders = vec![String::new()];
    while let Some(folder) = folders.pop() {
        for entry in std::fs::read_dir(root.join(&folder))? {
            let path = format!("{folder}{}", entry?.file_name().to_string_lossy());
            if root.join(&path).is_dir() {
                folders.push(path + "/");
            } else if path.ends_with(".curry") {
                sources.insert(path.clone(), std::fs::read_to_string(root.join(path))?.replace("\r\n", "\n"));
            }
        }
    }
    Ok(sources)
}
