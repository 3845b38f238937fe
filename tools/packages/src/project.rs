//! The package that a command works on.

use crate::description::{self, Executable, Suite, Tests, WrittenSuite, entries, main_module};
use crate::fault::{cannot, shown};
use crate::index::unreadable;
use crate::{Fault, Result};
use curry_driver::packages::{LOCK, Lock, MANIFEST, Manifest, package_home};
use curry_driver::{EXTENSIONS, Sources};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub struct Project {
    /// Absolute.
    pub home: PathBuf,
    pub manifest: Manifest,
    /// Of the manifest, in an encoding that agrees with ASCII.
    pub(crate) bytes: Vec<u8>,
}

impl Project {
    /// The package of the nearest `package.json` in or above the current folder.
    pub fn find(sources: &dyn Sources) -> Result<Option<Project>> {
        package_home(sources, Path::new("")).map(|home| Project::open(&home)).transpose()
    }

    pub fn open(home: &Path) -> Result<Project> {
        let path = home.join(MANIFEST);
        let mut bytes = std::fs::read(&path).map_err(cannot("read", &path))?;
        if bytes.contains(&0) {
            bytes = curry_syntax::decode(&bytes).map_err(|reason| unreadable(home, reason))?.into_bytes();
        }
        Project::with(home, bytes)
    }

    pub(crate) fn with(home: &Path, bytes: Vec<u8>) -> Result<Project> {
        let manifest = curry_syntax::decode(&bytes).and_then(|text| Manifest::parse(&text));
        Ok(Project { home: home.to_owned(), manifest: manifest.map_err(|reason| unreadable(home, reason))?, bytes })
    }

    pub(crate) fn lock(&self) -> Result<Option<Lock>> {
        let path = self.home.join(LOCK);
        match std::fs::read(&path) {
            Ok(bytes) => Lock::parse(&bytes).map(Some).map_err(|reason| {
                Fault::new(format!("cannot read {}: {reason}", shown(&path))).help("`curry update` writes a new one")
            }),
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(cannot("read", &path)(error)),
        }
    }

    /// A path in the package, as a path from the current folder.
    pub fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        let whole: PathBuf = self.home.join(relative).components().collect();
        let here = std::env::current_dir().unwrap_or_default();
        match whole.strip_prefix(here) {
            Ok(rest) if rest.as_os_str().is_empty() => PathBuf::from("."),
            Ok(rest) => rest.to_owned(),
            Err(_) => whole,
        }
    }

    /// A path from the current folder, as one from the package's. An absolute one stays so.
    pub fn path_to(&self, path: &Path) -> String {
        let whole = path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_default();
        let shared = self.home.ancestors().enumerate().find_map(|(up, it)| Some((up, whole.strip_prefix(it).ok()?)));
        let wanted = match shared.filter(|_| path.is_relative()) {
            Some((up, rest)) => PathBuf::from_iter(std::iter::repeat_n(Path::new(".."), up).chain([rest])),
            None => whole.clone(),
        };
        wanted.components().as_path().to_string_lossy().into_owned()
    }

    pub fn source_folders(&self) -> Vec<PathBuf> {
        self.manifest.source_folders().into_iter().map(|folder| self.path(folder)).collect()
    }

    /// Those that the manifest names.
    pub fn executables(&self) -> Result<Vec<Executable>> {
        description::executables(&self.manifest).map_err(|reason| unreadable(&self.home, reason))
    }

    /// The file of the named executable, or of the only one, or else of the module `Main`.
    pub fn program(&self, wanted: Option<&str>) -> Result<PathBuf> {
        let all = self.executables()?;
        let names = Vec::from_iter(all.iter().map(|executable| executable.name.as_str())).join(", ");
        match (wanted, &all[..]) {
            (Some(name), _) => match all.iter().find(|executable| executable.name == name) {
                Some(executable) => self.main_file(executable),
                None => Err(Fault::new(format!("{} has no executable `{name}`", self.title()))
                    .notes((!all.is_empty()).then(|| format!("it has {names}")))),
            },
            (None, []) => module_file(&self.source_folders(), &main_module()).ok_or_else(|| {
                Fault::new(format!("{} names no executable, and there is no module `Main`", self.title()))
                    .help("name a file, or an expression with -e")
            }),
            (None, [only]) => self.main_file(only),
            (None, _) => Err(Fault::new(format!("{} has several executables: {names}", self.title()))
                .help("choose one with --bin NAME")),
        }
    }

    pub fn main_file(&self, executable: &Executable) -> Result<PathBuf> {
        self.module_in(&self.source_folders(), &executable.main)
    }

    /// As cypm has it: `testsuite`, or else the exported modules, or else all.
    pub fn suites(&self) -> Result<Vec<Suite>> {
        let written =
            entries("testsuite", &self.manifest.testsuite).map_err(|reason| unreadable(&self.home, reason))?;
        if !written.is_empty() {
            return written.into_iter().map(|suite| self.suite(suite)).collect();
        }
        let folders = self.source_folders();
        let exported = self.manifest.exported_modules.iter().filter(|module| **module != self.manifest.config_module);
        let files: Vec<PathBuf> = exported.map(|module| self.module_in(&folders, module)).collect::<Result<_>>()?;
        let folder = folders.iter().find(|folder| folder.is_dir()).cloned().unwrap_or_else(|| self.path(""));
        let sources = if files.is_empty() { folders.into_iter().filter(|it| it.is_dir()).collect() } else { files };
        Ok(vec![Suite { folder, options: String::new(), tests: Tests::Sources(sources) }])
    }

    fn suite(&self, WrittenSuite { folder, options, modules, script }: WrittenSuite) -> Result<Suite> {
        let folder = self.path(folder);
        let tests = match (modules, script) {
            (Some(modules), None) => {
                let folders = [vec![folder.clone()], self.source_folders()].concat();
                Tests::Sources(modules.iter().map(|module| self.module_in(&folders, module)).collect::<Result<_>>()?)
            }
            (None, Some(script)) => Tests::Script(folder.join(script)),
            _ => return Err(unreadable(&self.home, "a `testsuite` needs either `modules` or `script`")),
        };
        Ok(Suite { folder, options, tests })
    }

    fn module_in(&self, folders: &[PathBuf], module: &str) -> Result<PathBuf> {
        module_file(folders, module).ok_or_else(|| {
            let places = indexmap::IndexSet::<_>::from_iter(folders.iter().map(|folder| folder.display().to_string()));
            let places = Vec::from_iter(places).join(" or ");
            Fault::new(format!("{} names the module `{module}`, which is not in {places}", self.title()))
        })
    }

    pub(crate) fn title(&self) -> String {
        shown(&self.home.join(MANIFEST))
    }
}

fn module_file(folders: &[PathBuf], module: &str) -> Option<PathBuf> {
    let names = EXTENSIONS.map(|extension| format!("{}.{extension}", module.replace('.', "/")));
    folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name))).find(|path| path.is_file())
}
