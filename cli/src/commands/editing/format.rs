//! `curry fmt`

use crate::disk::{Disk, package_folders, source_files};
use crate::ending::{Ending, Failure};
use crate::messages::{Warnings, cause, fail, print, print_line, reported};
use crate::output::cannot_write;
use curry_driver::{Outcome, Sources, is_literate};
use curry_format::Encoding;
use curry_source::{FileId, SourceFile};
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// Rewrite files in one style
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry fmt                    the package's sources and tests
  curry fmt Main.curry src
  curry fmt --check .          name the files that would change
  curry fmt - < Main.curry

A file with a syntax error is left as it is, and the status is 1.")]
pub struct Arguments {
    /// Files, or folders of them; - is standard input
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, and end with status 1 if a file would change
    #[arg(long)]
    check: bool,
    /// Read standard input as a literate file
    #[arg(long)]
    literate: bool,
}

pub fn format(arguments: Arguments) -> Ending {
    let mut ending = Ok(());
    let paths = if arguments.paths.is_empty() { package_folders()? } else { arguments.paths.clone() };
    for path in &paths {
        if path == Path::new("-") {
            ending = ending.and(standard_input(&arguments));
            continue;
        }
        let files = source_files(std::slice::from_ref(path));
        if files.is_empty() && !arguments.paths.is_empty() {
            ending = Err(fail(format!("there is no Curry file in {}", path.display())));
        }
        for file in files {
            ending = ending.and(one_file(&file, arguments.check));
        }
    }
    ending
}

fn standard_input(arguments: &Arguments) -> Ending {
    const NAME: &str = "<stdin>";
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map_err(|error| fail(format!("cannot read {NAME}: {}", cause(&error))))?;
    let formatted = formatted(NAME, &bytes, arguments.literate)?;
    match arguments.check {
        true if formatted == bytes => Ok(()),
        true => would_change(NAME),
        false => print(formatted),
    }
}

fn one_file(path: &Path, only_check: bool) -> Ending {
    let name = path.display().to_string();
    let bytes = Disk.read(path).transpose().unwrap_or_else(|| Err("there is no such file".to_owned()));
    let bytes = bytes.map_err(|reason| fail(format!("cannot read {name}: {reason}")))?;
    let formatted = formatted(&name, &bytes, is_literate(path))?;
    match only_check {
        _ if formatted == bytes => Ok(()),
        true => would_change(&name),
        false => replace(path, &formatted).map_err(|error| cannot_write(path, cause(&error))),
    }
}

fn would_change(name: &str) -> Ending {
    // A reader that has gone does not make the check pass.
    let _ = print_line(format!("{name} is not formatted"));
    Err(Failure::ERROR)
}

fn formatted(name: &str, bytes: &[u8], literate: bool) -> Ending<Vec<u8>> {
    let text = curry_format::decode(bytes).map_err(|reason| fail(format!("cannot read {name}: {reason}")))?;
    let formatted = curry_format::format(FileId(0), &text, literate).or_else(|diagnostics| {
        reported(Outcome { result: None, diagnostics }, &SourceFile { path: name, text: &text }, Warnings::None)
    })?;
    Encoding::of(bytes, &text).and_then(|encoding| encoding.encode(&formatted)).ok_or_else(|| {
        fail(format!("cannot format {name}: not all of it is in one encoding that is known; save it as UTF-8"))
    })
}

/// The file has its old bytes or its new ones at every moment. A link to it stays a link.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let old = fs::metadata(&path)?;
    if old.permissions().readonly() || !old.is_file() {
        return Err(io::Error::other(if old.is_file() { "it is read-only" } else { "it is no regular file" }));
    }
    let mut new = tempfile::Builder::new().prefix(".curry-fmt").tempfile_in(path.parent().unwrap_or(&path))?;
    new.write_all(bytes)?;
    // Only the owner of the system may give a file away, and for all others it stays theirs anyway.
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let _ = std::os::unix::fs::fchown(new.as_file(), Some(old.uid()), Some(old.gid()));
    }
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_all()?;
    new.persist(&path).map(drop).map_err(|failure| failure.error)
}
