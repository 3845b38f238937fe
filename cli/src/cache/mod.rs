//! Keeps the native code of `curry run` for the next run.
//!
//! An entry is named by a digest of all that the command has said: this executable, the folders, the file, the goal and
//! the flags. It holds the code, the warnings, and what each question to the file system was answered while it was
//! compiled. The compiler does no IO of its own, so if the same questions get the same answers, it would make the same
//! code. Whatever goes wrong with the cache, the program is just compiled.

mod observed;
mod store;

use crate::disk::{Disk, source_file};
use crate::ending::{Ending, Failure};
use crate::messages::{Warnings, in_colour, rendered, reported, tell};
use crate::standalone::Outlines;
use crate::{compile, platform};
use curry_driver::Sources;
use curry_pipeline::{Backend, Runnable};
use observed::{Observation, Observed};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use store::Store;

/// All that a compilation depends on, but for files.
#[derive(Debug)]
pub struct Request<'a> {
    pub file: &'a Path,
    pub expression: Option<&'a str>,
    pub folders: Vec<PathBuf>,
    pub warnings: Warnings,
    /// A native one.
    pub backend: Backend,
}

pub struct Compiled {
    pub runnable: Arc<Runnable>,
    pub record: Record,
}

/// What an entry has before its code.
#[derive(Serialize, Deserialize)]
pub struct Record {
    pub name: String,
    pub outlines: Outlines,
    messages: Vec<String>,
    observations: Vec<Observation>,
}

/// Shows the same messages, whether it is compiled or found.
pub fn compiled(request: &Request) -> Ending<Compiled> {
    let (file, sources) = (source_file(request.file), compile::sources(request.folders.clone()));
    let (sources, store) = (Observed::new(&sources), key(request, &file).and_then(|key| Store::open(&key)));
    if let Some(stored) = store.as_ref().and_then(|store| read(store, &sources)) {
        stored.record.messages.iter().for_each(tell);
        return Ok(stored);
    }
    // Freeing every function would take a good part of the time.
    let workspace = Box::leak(Box::new(curry_pipeline::workspace(request.folders.clone())));
    let loaded = curry_pipeline::load(workspace, &sources, Some(file));
    let mut messages = rendered(&loaded.diagnostics, workspace, request.warnings);
    messages.iter().for_each(tell);
    let scope = loaded.result.ok_or(Failure::ERROR)?;
    let entry = curry_pipeline::entry(workspace, scope, request.expression, compile::IF_NO_MAIN);
    messages.extend(rendered(&entry.diagnostics, workspace, request.warnings));
    let runnable = compile::runnable(workspace, &reported(entry, workspace, request.warnings)?, request.backend)?;
    let (name, outlines) = (curry_pipeline::program_name(scope).to_owned(), Outlines::of(workspace));
    let compiled =
        Compiled { runnable, record: Record { name, outlines, messages, observations: sources.observations() } };
    store.and_then(|store| write(&store, &compiled));
    Ok(compiled)
}

fn read(store: &Store, sources: &Observed) -> Option<Compiled> {
    let bytes = store.read()?;
    let (record, code) = postcard::take_from_bytes::<Record>(&bytes).ok()?;
    if !sources.confirm(&record.observations) {
        return None;
    }
    #[allow(unsafe_code, reason = "it loads machine code")]
    // SAFETY: only this user can write in the store, and the entry's digest covers its key, which names this executable.
    let runnable = Arc::new(unsafe { Runnable::from_bytes(code) }?);
    Some(Compiled { runnable, record })
}

fn write(store: &Store, compiled: &Compiled) -> Option<()> {
    store.write(&[postcard::to_stdvec(&compiled.record).ok()?, compiled.runnable.to_bytes()?].concat()).ok()
}

fn key(request: &Request, file: &Path) -> Option<String> {
    let executable = platform::identity(&platform::own_executable().ok()?.metadata().ok()?);
    let (here, home, colour) = (Disk.current_folder(), Disk.home_folder(), in_colour(&std::io::stderr()));
    Some(format!("{:?}", (executable, here, home, colour, file, request)))
}
