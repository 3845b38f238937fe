//! The modules of `cli` and the parts of the native machine depend on each other one way.

use crate::helper::checkout;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module's path from the root of its crate.
type Module = Vec<String>;

#[test]
fn the_command_line_has_no_circle_of_imports() {
    let mut sources = BTreeMap::new();
    read_modules(&checkout().join("cli/src"), &vec![], &mut sources);
    assert!(sources.len() > 20, "the sources were not found");
    assert_eq!(circles(&sources), [""; 0], "these modules import each other");
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let sources = [
        ("a", "use crate::{b, c::Thing};"),
        ("b", "mod inner; fn f() { crate::d::g() }"),
        ("b::inner", "use super::f;"),
        ("c", "use crate::{\n d::{self, g},\n a::Other,\n};"),
        ("d", "#[cfg(test)]\nmod tests { use crate::a; }"),
    ];
    let sources = sources.map(|(name, text)| (name.split("::").map(str::to_owned).collect(), text.to_owned()));
    assert_eq!(circles(&sources.into()), ["a", "b", "b::inner", "c"]);
}

#[test]
fn the_command_line_names_no_engine() {
    let manifest = std::fs::read_to_string(checkout().join("cli/Cargo.toml")).unwrap();
    assert!(manifest.contains("curry-pipeline"));
    for engine in ["curry-codegen", "curry-native", "curry-graph", "curry-stdlib"] {
        assert!(!manifest.contains(engine), "cli must reach {engine} through curry-pipeline");
    }
}

/// Their order is that of the table at the top of its `lib.rs`, which also says which may have `unsafe` code.
#[test]
fn a_part_of_the_native_machine_uses_only_those_before_it() {
    let mut sources = BTreeMap::new();
    read_modules(&checkout().join("runtime/native/src"), &vec![], &mut sources);
    let root = sources.remove(&vec![]).unwrap();
    let rows = root.lines().filter_map(|line| line.strip_prefix("//! | [`")?.split_once('`'));
    let parts: Vec<(&str, bool)> = rows.map(|(name, rest)| (name, rest.ends_with("| |"))).collect();
    let place = |part: &str| parts.iter().position(|&(name, _)| name == part).unwrap_or_else(|| panic!("{part}?"));
    assert!(sources.len() > 40, "the sources were not found");
    for (module, text) in &sources {
        let mut paths = vec![];
        for line in text
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect::<Vec<_>>()
            .join("\n")
            .split("crate::")
            .skip(1)
        {
            read_paths(line, &[], &mut paths);
        }
        for path in paths {
            assert!(place(&path[0]) <= place(&module[0]), "{} uses {}", module.join("::"), path.join("::"));
        }
        if module.len() == 1 && parts[place(&module[0])].1 {
            assert!(text.contains("#![forbid(unsafe_code)]"), "{} must forbid unsafe code", module[0]);
        }
    }
}

fn read_modules(folder: &Path, parent: &Module, sources: &mut BTreeMap<Module, String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let module = if name == "mod" || name == "lib" { parent.clone() } else { [&parent[..], &[name]].concat() };
        if path.is_dir() {
            read_modules(&path, &module, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            sources.insert(module, std::fs::read_to_string(path).unwrap());
        }
    }
}

/// The modules that reach themselves. A module depends on those that it declares, too.
fn circles(sources: &BTreeMap<Module, String>) -> Vec<String> {
    let imports = |module: &Module| {
        let code = sources[module].split("#[cfg(test)]\nmod tests").next().unwrap();
        let parent = &module[..module.len().saturating_sub(1)];
        let mut paths = vec![];
        for (start, from) in [("crate::", &[][..]), ("super::", parent)] {
            code.match_indices(start).for_each(|(at, _)| _ = read_paths(&code[at + start.len()..], from, &mut paths));
        }
        let named = paths.iter().filter_map(|path| sources.keys().rfind(|known| path.starts_with(known)));
        let children = sources.keys().filter(|known| known.split_last().is_some_and(|(_, above)| above == module));
        named.chain(children).filter(|other| *other != module).collect::<Vec<_>>()
    };
    let reaches_itself = |module: &&Module| {
        let (mut reached, mut pending) = (BTreeSet::new(), imports(module));
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(imports(next));
            }
        }
        reached.contains(module)
    };
    sources.keys().filter(reaches_itself).map(|module| module.join("::")).collect()
}

/// Reads a path, or a tree of them as in `a::{b, c::d}`, and gives the text after it.
fn read_paths<'a>(text: &'a str, above: &[String], paths: &mut Vec<Module>) -> &'a str {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        loop {
            let after = read_paths(rest, above, paths);
            let end = after.find([',', '}']).unwrap();
            rest = after[end + 1..].trim_start();
            match (&after[end..=end], rest.strip_prefix('}')) {
                ("}", _) => return rest,
                (_, Some(rest)) => return rest,
                _ => {}
            }
        }
    }
    let (name, rest) = text.split_at(text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(text.len()));
    let path = if name == "super" { above[..above.len() - 1].to_vec() } else { [above, &[name.to_owned()]].concat() };
    match rest.strip_prefix("::") {
        Some(rest) => read_paths(rest, &path, paths),
        None => {
            paths.push(path);
            rest
        }
    }
}
