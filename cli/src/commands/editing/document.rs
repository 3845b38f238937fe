//! `curry doc`

use crate::disk::{Disk, no_package, source_files};
use crate::ending::Ending;
use crate::messages::{Warnings, cause, fail, reported, tell};
use crate::options::Folders;
use crate::output::cannot_write;
use curry_document::{SIGNATURE, Subject};
use curry_driver::live::Project;
use curry_driver::{Outcome, Package, Sources};
use curry_pipeline::words::counted;
use curry_source::{Diagnostic, FileId};
use std::fs;
use std::path::{Path, PathBuf};

/// Write documentation as a static site
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry doc                        the package around this folder, into its build/doc
  curry doc Queens.curry -o site
  curry doc --library -o library")]
pub struct Arguments {
    /// A package, a folder of modules, or a file
    #[arg(value_name = "PATH")]
    path: Option<PathBuf>,
    /// Write to DIR, and not to build/doc
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    output: Option<PathBuf>,
    /// Document the standard library
    #[arg(long, conflicts_with = "path")]
    library: bool,
    #[command(flatten)]
    folders: Folders,
}

pub fn document(arguments: Arguments) -> Ending {
    let library = curry_pipeline::library();
    let mut project = Project::new(library, arguments.folders.all());
    let package = match &arguments.path {
        _ if arguments.library => None,
        Some(path) => path.join("package.json").is_file().then(|| Package::around(&Disk, path)).flatten(),
        None => Some(Package::around(&Disk, Path::new("")).ok_or_else(no_package)?),
    };
    let subject = match (&package, &arguments.path) {
        (Some(package), _) => of_package(&mut project, package)?,
        (None, Some(path)) => {
            let whole = fs::canonicalize(path).unwrap_or_else(|_| path.clone());
            let title = whole.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            Subject { title, files: checked(&mut project, std::slice::from_ref(path))?, ..Subject::default() }
        }
        (None, None) => {
            let files = library.modules().filter_map(|module| library.file_of(module)).collect();
            Subject { title: "The Curry library".to_owned(), files, ..Subject::default() }
        }
    };
    let home = package.map(|package| shortened(&package.home)).unwrap_or_default();
    let folder = arguments.output.unwrap_or_else(|| home.join("build/doc"));
    write(&folder, &curry_document::site(&project, &subject))?;
    tell(format!(
        "Documented {} in {}",
        counted(subject.files.len() as u64, "module"),
        folder.join("index.html").display()
    ));
    Ok(())
}

fn shortened(path: &Path) -> PathBuf {
    path.strip_prefix(Disk.current_folder()).unwrap_or(path).to_owned()
}

fn of_package(project: &mut Project, package: &Package) -> Ending<Subject> {
    let Package { home, manifest, faults, .. } = package;
    let is_usable = !faults.iter().any(Diagnostic::is_error);
    reported(Outcome { result: is_usable.then_some(()), diagnostics: faults.clone() }, project, Warnings::All)?;
    let mut folders: Vec<_> =
        manifest.source_folders().into_iter().map(|folder| shortened(&home.join(folder))).collect();
    if folders.iter().any(|folder| folder.is_dir()) {
        folders.retain(|folder| folder.is_dir());
    }
    let readme = Disk.read(&home.join("README.md")).ok().flatten().and_then(|bytes| curry_format::decode(&bytes).ok());
    Ok(Subject {
        title: format!("{} {}", manifest.name, manifest.version_text).trim().to_owned(),
        introduction: readme.unwrap_or_else(|| manifest.synopsis.clone()),
        files: checked(project, &folders)?,
        exported: manifest.exported_modules.clone(),
    })
}

/// The modules in some places, unless they or their imports have an error.
fn checked(project: &mut Project, places: &[PathBuf]) -> Ending<Vec<FileId>> {
    let update = |path: PathBuf| {
        project
            .update(&Disk, &path)
            .ok_or_else(|| fail(format!("cannot read {}: there is no such file", path.display())))
    };
    let files = source_files(places).into_iter().map(update).collect::<Ending<Vec<_>>>()?;
    if files.is_empty() {
        return Err(fail(format!("there is no Curry file in {}", places[0].display())));
    }
    let mut all: Vec<_> = project.documents().map(|document| document.file).collect();
    all.sort_unstable();
    let diagnostics: Vec<_> =
        all.into_iter().flat_map(|file| project.diagnostics(file)).filter(Diagnostic::is_error).collect();
    reported(Outcome { result: diagnostics.is_empty().then_some(files), diagnostics }, project, Warnings::None)
}

/// Nothing is written if one of the files is there already, and is not from an earlier run.
fn write(folder: &Path, files: &[(String, String)]) -> Ending {
    for path in files.iter().map(|(name, _)| folder.join(name)) {
        let old = fs::read(&path).unwrap_or_default();
        if !old.is_empty() && !String::from_utf8_lossy(&old[..old.len().min(100)]).contains(SIGNATURE) {
            return Err(cannot_write(&path, "`curry doc` has not made this file; choose another folder with -o"));
        }
    }
    fs::create_dir_all(folder).map_err(|error| cannot_write(folder, cause(&error)))?;
    files.iter().try_for_each(|(name, text)| {
        let path = folder.join(name);
        fs::write(&path, text).map_err(|error| cannot_write(&path, cause(&error)))
    })
}
