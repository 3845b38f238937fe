//! Every operation of the host, under the name by which the library declares it `external`.

use crate::arguments::{Answer, Call};
use crate::{Term, compare, directory, environment, handle, print, process, socket, stream, testing};
use std::fmt;

#[derive(Clone, Copy)]
pub struct Operation(&'static Entry);

/// What the engine knows about the call of an operation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    /// Nobody else holds a copy of the calling alternative's graph, so no chunk of lazy input that it has passed will be
    /// asked for again. False is always safe, but keeps all input in memory.
    pub exclusive: bool,
}

type Entry = (&'static str, fn(&Call) -> Answer);

static OPERATIONS: &[Entry] = &[
    ("hostChunk", stream::chunk),
    ("hostCompareTerms", compare::compare_terms),
    ("hostInstallation", environment::installation),
    ("hostIsGround", |call| Ok(Term::Bool(call.term(0)?.is_ground()))),
    ("hostReadFloat", |call| call.string(0)?.parse().map(Term::Float).map_err(|_| call.mistyped())),
    ("hostShowNumber", print::show_number),
    ("hostShowTerm", print::show_prefix_term),
    ("hostShowTerms", print::show_named_terms),
    // For the prompt and `curry test`
    ("effectKeep", |call| call.term(0).map(|result| call.host.keep(result.clone())).map(|()| Term::UNIT)),
    ("effectTestRequest", testing::request),
    ("hostTestChoice", testing::choice),
    // Handles
    ("effectClose", handle::close),
    ("effectContents", stream::contents),
    ("effectFlush", handle::flush),
    ("effectGetBytes", handle::get_bytes),
    ("effectGetChar", handle::get_char),
    ("effectGetLine", handle::get_line),
    ("effectIsEnd", handle::is_end),
    ("effectIsReadable", handle::is_readable),
    ("effectIsTerminal", handle::is_terminal),
    ("effectIsWritable", handle::is_writable),
    ("effectLock", handle::lock),
    ("effectOpen", handle::open),
    ("effectPutByte", handle::put_byte),
    ("effectPutText", handle::put_text),
    ("effectSeek", handle::seek),
    ("effectUnlock", handle::unlock),
    ("effectWaitForInput", handle::wait_for_input),
    // The environment
    ("effectArguments", environment::arguments),
    ("effectClock", environment::clock),
    ("effectElapsedTime", environment::elapsed_time),
    ("effectGetVariable", environment::get_variable),
    ("effectHostName", environment::host_name),
    ("effectMemory", environment::memory),
    ("effectProcessorTime", environment::processor_time),
    ("effectProgramName", environment::program_name),
    ("effectSetVariable", environment::set_variable),
    ("effectUnsetVariable", environment::unset_variable),
    ("effectZoneOffset", environment::zone_offset),
    // Directories
    ("effectCopyFile", directory::copy_file),
    ("effectCreateDirectory", directory::create),
    ("effectCurrentDirectory", directory::current),
    ("effectDirectoryEntries", directory::entries),
    ("effectFileSize", directory::file_size),
    ("effectIsDirectory", directory::is_directory),
    ("effectIsFile", directory::is_file),
    ("effectModificationTime", directory::modification_time),
    ("effectRemoveDirectory", directory::remove),
    ("effectRemoveFile", directory::remove_file),
    ("effectRename", directory::rename),
    ("effectSetDirectory", directory::set_current),
    // Sockets
    ("effectAccept", socket::accept),
    ("effectConnectSocket", socket::connect),
    ("effectListen", socket::listen),
    ("effectStopListening", socket::stop_listening),
    // Processes
    ("effectConnect", process::connect),
    ("effectEvaluateCommand", process::evaluate),
    ("effectExit", process::exit),
    ("effectProcessNumber", |_| Ok(Term::Int(std::process::id().into()))),
    ("effectSleep", process::sleep),
    ("effectSpawn", process::spawn),
    ("effectSystem", process::system),
];

impl Operation {
    pub fn named(name: &str) -> Option<Operation> {
        Self::all().find(|operation| operation.name() == name)
    }

    /// Takes a stream and an index, and gives the rest of a [`Term::Input`].
    pub fn chunk() -> Operation {
        Operation::named("hostChunk").expect("it is in the table")
    }

    pub fn all() -> impl Iterator<Item = Operation> {
        OPERATIONS.iter().map(Operation)
    }

    pub fn name(self) -> &'static str {
        self.0.0
    }

    pub(crate) fn run(self, call: &Call) -> Answer {
        (self.0.1)(call)
    }
}

impl PartialEq for Operation {
    fn eq(&self, other: &Operation) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Operation {}

impl fmt::Debug for Operation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
