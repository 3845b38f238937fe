//! What to say about a module that is nowhere.

use super::manifest::{MANIFEST, Manifest};
use super::places::{COPIES, Places};
use super::version::Version;
use super::{EXTENSIONS, SearchPath};
use crate::sources::{Sources, folder_name, shortened};
use curry_source::Diagnostic;
use indexmap::IndexSet;
use std::path::{Path, PathBuf};

/// A line for each widely used package, with its modules. It serves where no index has been fetched.
const WELL_KNOWN: &str = include_str!("well-known.txt");

impl SearchPath {
    /// The error for a module that is nowhere: where we looked, and the package that has it.
    pub fn missing<'a>(
        &self,
        sources: &dyn Sources,
        module: &str,
        library: impl Iterator<Item = &'a str>,
    ) -> Diagnostic {
        let package = self.package(sources);
        let of_package = package.iter().flat_map(|it| it.load_path(sources)).map(|it| shortened(sources, &it));
        let folders: Vec<PathBuf> = self.folders.iter().cloned().chain(of_package).collect();
        // The installed packages may be dozens.
        let place =
            |folder: &PathBuf| folder_name(folder.ancestors().find(|it| it.ends_with(COPIES)).unwrap_or(folder));
        let places: IndexSet<String> = folders.iter().map(place).collect();
        let mut error = Diagnostic::unplaced(format!("cannot find the module `{module}`")).note(format!(
            "looked for {}.curry and .lcurry in {} and the standard library",
            module.replace('.', "/"),
            Vec::from_iter(places).join(", ")
        ));
        let missing = package.map_or(&[][..], |package| &package.missing);
        if let Some(package) = package.filter(|_| !missing.is_empty()) {
            let manifest = shortened(sources, &package.home.join(MANIFEST));
            error.notes.push(format!("{} needs what is not installed: {}", manifest.display(), missing.join(", ")));
        }
        let is_unfit = package.is_some_and(|package| package.faults.iter().any(Diagnostic::is_error));
        let mut known: Vec<String> = library.map(str::to_owned).collect();
        known.extend(folders.iter().flat_map(|folder| neighbours(sources, folder, module)));
        let holders = holders(sources, module);
        let is_wanted = |name: &String| package.is_some_and(|it| it.manifest.dependencies.contains_key(name));
        let is_pending = holders.iter().any(|name| missing.contains(name) || is_unfit && is_wanted(name));
        let near = nearest(module, &known);
        error.fixes.extend(near.map(|near| curry_source::Fix::Replace(near.clone())));
        error.help(match (&holders[..], near) {
            _ if is_pending => "run `curry install`".to_owned(),
            ([only], _) if is_wanted(only) => format!("another version of `{only}` has it; see `curry update {only}`"),
            ([only], _) => format!("the package `{only}` has it; add that with `curry add {only}`"),
            ([first, ..], _) => {
                format!("the packages `{}` have it; add one, as with `curry add {first}`", holders.join("`, `"))
            }
            (_, Some(near)) => format!("did you mean `{near}`?"),
            _ if is_unfit || !missing.is_empty() => "run `curry install`".to_owned(),
            _ => "name its folder with -I, CURRYPATH or `:set path`, or look for a package with `curry search`"
                .to_owned(),
        })
    }
}

/// The packages that have a module: by the newest manifests of the index, the copies in the store, or our own list.
fn holders(sources: &dyn Sources, module: &str) -> Vec<String> {
    let mut holders = IndexSet::new();
    if let Some(Places { index, store, .. }) = Places::of_user(sources) {
        let read =
            |home: &Path| Manifest::parse(&curry_syntax::decode(&sources.read(&home.join(MANIFEST)).ok()??).ok()?).ok();
        for name in sources.list(&index).unwrap_or_default() {
            let versions = sources.list(&index.join(&name)).unwrap_or_default();
            let newest = versions.iter().max_by_key(|text| text.parse::<Version>().ok());
            let manifest = newest.and_then(|version| read(&index.join(&name).join(version)));
            holders.extend(manifest.filter(|it| it.exported_modules.iter().any(|it| it == module)).map(|_| name));
        }
        let copies = sources.list(&store).unwrap_or_default().into_iter().map(|folder| store.join(folder));
        let having = copies.filter(|home| neighbours(sources, &home.join("src"), module).iter().any(|it| it == module));
        holders.extend(having.filter_map(|home| Some(read(&home)?.name)));
    }
    if holders.is_empty() {
        let lines = WELL_KNOWN.lines().filter_map(|line| line.split_once(' '));
        holders.extend(lines.filter(|(_, all)| all.split(' ').any(|it| it == module)).map(|(name, _)| name.to_owned()));
    }
    Vec::from_iter(holders)
}

/// The modules under a root that lie in the same folder as `module` would.
fn neighbours(sources: &dyn Sources, root: &Path, module: &str) -> Vec<String> {
    let prefix = module.rfind('.').map_or("", |at| &module[..=at]);
    let files = sources.list(&root.join(prefix.replace('.', "/"))).unwrap_or_default();
    let stems = files.iter().filter_map(|file| file.rsplit_once('.')).filter(|(_, end)| EXTENSIONS.contains(end));
    stems.map(|(stem, _)| format!("{prefix}{stem}")).collect()
}

/// A name that is spelt nearly alike, or else one with the same last part.
fn nearest<'a>(module: &str, known: &'a [String]) -> Option<&'a String> {
    let last = |name: &'_ str| name.rsplit('.').next().map(str::to_owned);
    let distance = |name: &String| strsim::osa_distance(&name.to_lowercase(), &module.to_lowercase());
    let allowed = (last(module)?.len() / 3).clamp(1, 2);
    let alike = known.iter().filter(|name| distance(name) <= allowed).min_by_key(|name| distance(name));
    alike.or_else(|| known.iter().find(|name| last(name) == last(module)))
}
