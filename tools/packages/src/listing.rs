//! What `curry search` and `curry deps` print.

use crate::fault::printable;
use crate::{Manager, Result};
use curry_driver::Package;
use curry_driver::packages::{BASE, Manifest, is_built_in};
use indexmap::IndexSet;

impl Manager<'_> {
    /// A line for each package with all the words in its name, synopsis or modules; first those with them in the name.
    pub fn search(&self, words: &[String]) -> Result<Vec<String>> {
        let words: Vec<String> = words.iter().flat_map(|word| word.split_whitespace()).map(str::to_lowercase).collect();
        let has_all = |text: &str| words.iter().all(|word| text.to_lowercase().contains(word));
        let mut found = Vec::new();
        for name in self.published_names()? {
            let rank = |it: &Manifest| (it.incompatibility().is_none(), it.version().map(|it| (it.is_release(), it)));
            let best = self.published(&name)?.into_iter().max_by_key(rank);
            found.extend(
                best.filter(|it| has_all(&format!("{name} {} {}", it.synopsis, it.exported_modules.join(" ")))),
            );
        }
        found.sort_by_key(|manifest| (words != [manifest.name.to_lowercase()], !has_all(&manifest.name)));
        let width = found.iter().map(|manifest| manifest.title().len()).max().unwrap_or(0);
        let line = |manifest: &Manifest| {
            let synopsis = Vec::from_iter(manifest.synopsis.split_whitespace()).join(" ");
            let remark = manifest.incompatibility().map_or(String::new(), |reason| format!(" (it {reason})"));
            printable(format!("{:width$}  {synopsis}{remark}", manifest.title()).trim_end())
        };
        Ok(found.iter().map(line).collect())
    }
}

/// The installed dependencies, a line each. Those of a package stand below its first mention only.
pub fn dependency_tree(package: &Package) -> Vec<String> {
    let mut lines = vec![package.manifest.title()];
    branches(package, &package.manifest, "", &mut IndexSet::from([package.manifest.name.as_str()]), &mut lines);
    lines.iter().map(|line| printable(line)).collect()
}

fn branches<'a>(
    package: &'a Package,
    parent: &'a Manifest,
    margin: &str,
    shown: &mut IndexSet<&'a str>,
    lines: &mut Vec<String>,
) {
    let names = |manifest: &'a Manifest| manifest.dependencies.keys().filter(|name| *name != BASE);
    let count = names(parent).count();
    for (index, name) in names(parent).enumerate() {
        let (branch, below) = if index + 1 == count { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        let Some(chosen) = package.dependencies.get(name) else {
            let state = match () {
                () if *name == package.manifest.name => "see above",
                () if is_built_in(name) => "built in",
                () => "not installed",
            };
            lines.push(format!("{margin}{branch}{name} ({state})"));
            continue;
        };
        let version = chosen.version.as_ref().map_or(String::new(), |version| format!(" {version}"));
        let is_first = shown.insert(name);
        let remark = if !is_first && names(&chosen.manifest).next().is_some() { " (see above)" } else { "" };
        lines.push(format!("{margin}{branch}{name}{version}{remark}"));
        if is_first {
            curry_source::deeper(|| branches(package, &chosen.manifest, &format!("{margin}{below}"), shown, lines));
        }
    }
}
