//! `curry lsp`

use crate::disk::{Disk, some_source_files};
use crate::ending::{Ending, Failure};
use crate::messages::{cause, fail};
use crate::options::Folders;
use curry_driver::Sources;
use curry_server::Host;
use std::io::{self, BufReader, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// A folder with more files than this is no program, but somebody's home.
const MOST_ENTRIES: usize = 50_000;

/// Serve an editor, on standard input and output
#[derive(clap::Args)]
#[command(after_help = "An editor starts this, and speaks the Language Server Protocol to it.")]
pub struct Arguments {
    /// Changes nothing; some editors pass it
    #[arg(long)]
    stdio: bool,
    #[command(flatten)]
    folders: Folders,
}

pub fn serve(arguments: Arguments) -> Ending {
    let given = arguments.folders.all().into_iter().map(|folder| Disk.current_folder().join(folder)).collect();
    let (input, mut output) = (BufReader::new(io::stdin()), BufWriter::new(io::stdout()));
    match curry_server::serve(&Disk, curry_pipeline::project(given), input, &mut output) {
        Ok(true) => Ok(()),
        Ok(false) => Err(Failure::ERROR),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(Failure::ERROR),
        Err(error) => Err(fail(format!("cannot serve the editor: {}", cause(&error)))),
    }
}

impl Host for Disk {
    fn source_files(&self, folders: &[PathBuf]) -> (Vec<PathBuf>, bool) {
        some_source_files(folders, MOST_ENTRIES)
    }

    fn library_folder(&self) -> &Path {
        static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
            let cache = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
            let cache = cache.or_else(|| Some(Disk.home_folder()?.join(".cache"))).unwrap_or_else(std::env::temp_dir);
            cache.join("curry").join(concat!("library-", env!("CARGO_PKG_VERSION")))
        });
        &FOLDER
    }

    fn provide(&self, path: &Path, text: &str) -> Result<(), String> {
        if std::fs::read(path).is_ok_and(|bytes| bytes == text.as_bytes()) {
            return Ok(());
        }
        write_read_only(path, text).map_err(|error| format!("cannot write {}: {}", path.display(), cause(&error)))
    }
}

fn write_read_only(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(text.as_bytes())?;
    let mut permissions = file.as_file().metadata()?.permissions();
    permissions.set_readonly(true);
    file.as_file().set_permissions(permissions)?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
