//! Stand-alone executables: a copy of this one, then a compiled program, its length and a mark. At start, an
//! executable looks at its own last bytes, and runs the program if it finds one.

use crate::compile;
use crate::ending::Ending;
use crate::execute::{Conclusion, Watch, execute};
use crate::messages::{Warnings, cause, fail, reported};
use crate::options::{Searching, parse};
use crate::output::{cannot_write, check_output};
use crate::platform::{self, HeldSignals};
use crate::progress::Terminal;
use clap::Parser;
use curry_core::Level;
use curry_driver::{Entry, Outcome, Scope, Workspace};
use curry_host::Host;
use curry_pipeline::{Audience, Backend, Runnable};
use curry_source::{FileId, Files, SourceFile};
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::Arc;

const MARK: [u8; 16] = *b"\0Curry program\0\x02";
const TRAILER_BYTES: u64 = 8 + MARK.len() as u64;

struct Standalone {
    name: String,
    runnable: Arc<Runnable>,
    searching: Searching,
    outlines: Outlines,
}

/// Writes the executable for an entry, by default under the name of the module.
pub fn save(
    workspace: &Workspace,
    module: Scope,
    entry: &Entry,
    level: Level,
    searching: Searching,
    output: Option<&Path>,
) -> Ending {
    let name = curry_pipeline::program_name(module);
    reported(Outcome { result: Some(()), diagnostics: workspace.lacking_externals(entry) }, workspace, Warnings::All)?;
    let runnable = compile::runnable(workspace, entry, Backend::Native { level, counters: searching.stats })?;
    let standalone = Standalone { name: name.to_owned(), runnable, searching, outlines: Outlines::of(workspace) };
    standalone.write(output.unwrap_or(Path::new(name)), workspace)
}

/// What an uncaught `error` needs to name its place: the number, path and shape of each source, without its text.
#[derive(Serialize, Deserialize)]
pub struct Outlines(Vec<(FileId, String, String)>);

impl Outlines {
    pub fn of(workspace: &Workspace) -> Outlines {
        // Each character becomes one of the same length, so offsets, lines and columns stay.
        let blank =
            |it: char| if it == '\n' { it } else { [' ', '\u{a0}', '\u{2000}', '\u{10000}'][it.len_utf8() - 1] };
        // The goal's text is among them.
        let files =
            (curry_pipeline::library().file_count()..).map(FileId).take_while(|id| workspace.file(*id).is_some());
        let files = files.filter_map(|id| Some((id, workspace.file(id).filter(|file| file.text.contains("error"))?)));
        Outlines(files.map(|(id, file)| (id, file.path.to_owned(), file.text.chars().map(blank).collect())).collect())
    }
}

impl Files for Outlines {
    fn file(&self, wanted: FileId) -> Option<SourceFile<'_>> {
        let own = self.0.iter().find(|(id, ..)| *id == wanted).map(|(_, path, text)| SourceFile { path, text });
        own.or_else(|| curry_pipeline::library().file(wanted))
    }
}

/// What the variable `CURRY_FLAGS` may hold.
#[derive(Parser)]
#[command(name = "CURRY_FLAGS", args_override_self = true, disable_help_flag = true)]
struct Overrides {
    #[command(flatten)]
    searching: Searching,
}

/// None if this executable is a plain `curry` or `curryc`.
pub fn run_appended() -> Option<Ending> {
    let mut own = platform::own_executable().ok()?;
    let (end, length) = appended(&mut own)?;
    Some(match read(own, end, length) {
        Some(standalone) => standalone.run(),
        None => Err(fail("this executable is damaged; compile it again")),
    })
}

/// This executable without a program that is appended to it.
pub fn toolchain() -> io::Result<impl Read> {
    let mut own = platform::own_executable()?;
    let length = appended(&mut own).map_or(u64::MAX, |(end, length)| end.saturating_sub(length));
    own.rewind()?;
    Ok(own.take(length))
}

/// Where the appended program ends, and its length.
fn appended(own: &mut File) -> Option<(u64, u64)> {
    let mut trailer = [0; TRAILER_BYTES as usize];
    let end = own.seek(SeekFrom::End(-(TRAILER_BYTES as i64))).ok()?;
    own.read_exact(&mut trailer).ok()?;
    Some((end, u64::from_le_bytes(trailer.strip_suffix(&MARK)?.try_into().ok()?)))
}

fn read(mut own: File, end: u64, length: u64) -> Option<Standalone> {
    own.seek(SeekFrom::Start(end.checked_sub(length)?)).ok()?;
    let mut bytes = vec![0; length as usize];
    own.read_exact(&mut bytes).ok()?;
    let ((name, searching, outlines), code) = postcard::take_from_bytes(&bytes).ok()?;
    #[allow(unsafe_code, reason = "it loads machine code")]
    // SAFETY: it is a part of the running executable, which the build that made the code has copied from itself.
    let runnable = Arc::new(unsafe { Runnable::from_bytes(code) }?);
    Some(Standalone { name, runnable, searching, outlines })
}

impl Standalone {
    fn run(self) -> Ending {
        let Standalone { name, runnable, mut searching, outlines } = self;
        if let Some(flags) = std::env::var_os("CURRY_FLAGS") {
            let flags = flags.to_string_lossy();
            let words = ["CURRY_FLAGS"].into_iter().chain(flags.split_whitespace()).map(Into::into);
            searching = parse::<Overrides>(words).searching.or(searching);
        }
        let (terminal, host) = Terminal::with_host(Host::new(name, std::env::args_os().skip(1).collect()));
        let watch = Watch { terminal: Some(&terminal), time_limit: None };
        let report = execute(&runnable, searching.settings(), &host, watch)?;
        Conclusion { files: &outlines, audience: Audience::Executable, stats: searching.stats }.of(&runnable, &report)
    }

    /// The executable appears whole or not at all, and never in the place of a source.
    fn write(&self, output: &Path, workspace: &Workspace) -> Ending {
        check_output(output, workspace)?;
        let written = match fs::metadata(output).ok() {
            // Renaming would replace a device such as /dev/null.
            Some(old) if !old.is_file() => File::options().write(true).open(output).and_then(|it| self.copy_into(it)),
            _ => self.replace(output),
        };
        written.map_err(|error| cannot_write(output, cause(&error)))
    }

    fn replace(&self, output: &Path) -> io::Result<()> {
        let _signals = HeldSignals::new();
        let draft = output.with_file_name(format!(".curryc-{}", std::process::id()));
        let written = self.copy_into(platform::create_executable(&draft)?).and_then(|()| fs::rename(&draft, output));
        written.inspect_err(|_| _ = fs::remove_file(&draft))
    }

    fn copy_into(&self, mut file: File) -> io::Result<()> {
        io::copy(&mut platform::own_executable()?, &mut file)?;
        let mut bytes = postcard::to_stdvec(&(&self.name, self.searching, &self.outlines)).map_err(io::Error::other)?;
        bytes.extend(self.runnable.to_bytes().ok_or(io::ErrorKind::Unsupported)?);
        bytes.extend((bytes.len() as u64).to_le_bytes());
        bytes.extend(MARK);
        file.write_all(&bytes)
    }
}
