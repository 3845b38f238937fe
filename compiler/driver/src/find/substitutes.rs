//! Where our library stands in for other people's modules and packages.

use super::manifest::BASE;
use super::{Found, Package, is_literate};
use crate::sources::absolute;
use crate::{Library, Sources};
use curry_source::FileId;
use curry_syntax::{DataKind, DeclarationKind};
use std::path::Path;

/// The packages all of whose modules are in our library.
const BUILT_IN: [&str; 20] = [
    "allvalues",
    "array",
    "assoc-legacy",
    "base",
    "bindata",
    "containers",
    "directory",
    "filepath",
    "finite-map",
    "global",
    "io-extra",
    "process",
    "profiling",
    "random",
    "read-legacy",
    "searchtree-unsafe",
    "setfunctions",
    "socket",
    "time",
    "transformers",
];

/// Whether a program that depends on a package runs without it.
pub fn is_built_in(package: &str) -> bool {
    BUILT_IN.contains(&package)
}

/// The names of library modules before Curry 3.
const OLD_NAMES: [(&str, &str); 18] = [
    ("List", "Data.List"),
    ("Maybe", "Data.Maybe"),
    ("Char", "Data.Char"),
    ("Either", "Data.Either"),
    ("Function", "Data.Function"),
    ("IO", "System.IO"),
    ("FiniteMap", "Data.FiniteMap"),
    ("GetOpt", "System.Console.GetOpt"),
    ("Unsafe", "System.IO.Unsafe"),
    ("SetFunctions", "Control.Search.SetFunctions"),
    ("Control.SetFunctions", "Control.Search.SetFunctions"),
    ("Findall", "Control.Search.Unsafe"),
    ("Control.Findall", "Control.Search.Unsafe"),
    ("AllSolutions", "Control.Search.AllValues"),
    ("Control.AllValues", "Control.Search.AllValues"),
    ("SearchTree", "Control.Search.SearchTree"),
    ("Control.SearchTree", "Control.Search.SearchTree"),
    ("Test.EasyCheck", "Test.Prop"),
];

/// What a library module that once had this name is called now.
pub fn present_name(old: &str) -> Option<&'static str> {
    OLD_NAMES.iter().find(|(name, _)| *name == old).map(|(_, now)| *now)
}

/// Whether a file with the name of one of our modules has to give way to it. Any other copy wins.
pub fn gives_way(sources: &dyn Sources, module: &str, found: &Found) -> bool {
    // The package easycheck has a `Test.Prop` whose operations only raise errors, for CurryCheck to replace.
    module == "Test.Prop" && is_of_easycheck(sources, found) || declares_externals(found)
}

/// The module of ours that `curry test` takes for a file. CurryCheck needs these of easycheck, but our runner cannot
/// test their properties.
pub fn for_tests(sources: &dyn Sources, module: &str, found: &Found) -> Option<&'static str> {
    let ours = [("Test.EasyCheck", "Test.Prop"), ("Test.Prop.Types", "Test.Prop.Types")];
    ours.iter().find(|(name, _)| *name == module && is_of_easycheck(sources, found)).map(|(_, ours)| *ours)
}

fn is_of_easycheck(sources: &dyn Sources, found: &Found) -> bool {
    found.installed || Package::around(sources, &found.path).is_some_and(|it| it.manifest.name == "easycheck")
}

/// The module of our library that takes the place of a file of the package `base`. That is written for another
/// system's Prelude and primitives, so checking it against ours would only give errors that mean nothing.
pub fn replaced_module(sources: &dyn Sources, library: &Library, file: &Path) -> Option<String> {
    let whole = absolute(sources, file).with_extension("");
    let folder = whole.ancestors().find(|folder| folder.ends_with("src"))?;
    let module = whole.strip_prefix(folder).ok()?.to_str()?.replace('/', ".");
    let bytes = library.has(&module).then(|| sources.read(file).transpose()).flatten()?;
    let is_base = || Package::around(sources, folder).is_some_and(|package| package.manifest.name == BASE);
    (declares_externals(&Found { path: file.to_owned(), bytes, installed: false }) && is_base()).then_some(module)
}

/// Whether a file needs the primitives of another Curry system.
fn declares_externals(found: &Found) -> bool {
    let text = found.bytes.as_ref().ok().and_then(|bytes| curry_syntax::decode(bytes).ok());
    let tree = (text.filter(|text| text.contains("external")))
        .and_then(|text| curry_syntax::parse(FileId::default(), &text, is_literate(&found.path)).tree);
    tree.iter().flat_map(|tree| &tree.declarations).any(|declaration| match &declaration.kind {
        DeclarationKind::External(_) => true,
        DeclarationKind::Data(data) => data.kind == DataKind::External,
        _ => false,
    })
}
