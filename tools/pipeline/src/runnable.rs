//! From the Core of a goal to code for an engine, and its run. No other module knows which engines there are.

use curry_core::{Level, Program};
use curry_driver::{Entry, Workspace};
use curry_frontend::Format;
use curry_graph::{Explainer, Reason};
use curry_host::{Goal, Host, Outcome, Report, Settings, Stop};
use curry_source::{Diagnostic, Files};

/// The variable that tells `curry frontend` which format of FlatCurry to write.
pub const FLAT_FORMAT: &str = "CURRY_FLATCURRY";

/// Why a step after the checker has no result: a limit of the compiler, or a bug in it.
pub type Fault = Box<Diagnostic>;

/// What a goal is compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    /// With `counters`, the code counts what `--stats` shows.
    #[cfg(feature = "native")]
    Native {
        level: Level,
        counters: bool,
    },
    Graph,
    /// The graph machine, with the notes that [`Runnable::reasons`] reads.
    Explaining,
}

pub struct Runnable {
    code: Code,
    goal: Goal,
    /// For the programs that it starts.
    variables: Vec<(String, String)>,
}

enum Code {
    #[cfg(feature = "native")]
    Native(curry_abi::Image),
    Graph(Program),
    Explained(Explainer),
}

impl Runnable {
    pub fn compile(workspace: &Workspace, entry: &Entry, backend: Backend) -> Result<Runnable, Fault> {
        let code = match backend {
            #[cfg(feature = "native")]
            Backend::Native { level, counters } => {
                let image =
                    curry_codegen::compile(&workspace.link(entry, level)?, curry_codegen::Options { level, counters });
                Code::Native(image.map_err(Diagnostic::unplaced)?)
            }
            Backend::Graph => Code::Graph(workspace.link(entry, Level::Plain)?),
            Backend::Explaining => {
                let program = workspace.link(entry, Level::Plain)?;
                Code::Explained(Explainer::new(&program, &|file| workspace.is_library(file)))
            }
        };
        let goal = if entry.is_action { Goal::Action } else { Goal::Values };
        Ok(Runnable { code, goal, variables: variables(workspace) })
    }

    pub fn goal(&self) -> Goal {
        self.goal
    }

    pub fn explains(&self) -> bool {
        matches!(self.code, Code::Explained(_))
    }

    /// Runs on the calling thread, until the end or until `settings.progress.interrupt` is set.
    pub fn run(&self, settings: &Settings, host: &Host) -> Report {
        host.watch(settings.progress.clone());
        self.variables.iter().for_each(|(name, value)| host.set_variable(name, value));
        let mut report = match &self.code {
            #[cfg(feature = "native")]
            #[allow(unsafe_code, reason = "it runs machine code")]
            // SAFETY: the image is from `compile`, or the caller of `from_bytes` has vouched for that.
            Code::Native(image) => unsafe { curry_native::run(image, self.goal, settings, host) },
            Code::Graph(program) => curry_graph::run(program, self.goal, settings, host),
            Code::Explained(explainer) => explainer.run(self.goal, settings, host),
        };
        // Output that could not be written must not pass for a success.
        if let (Err(Stop::Raise(error)), Outcome::Succeeded | Outcome::Exited(0)) = (host.finish(), &report.outcome) {
            report.outcome = Outcome::Uncaught(error);
        }
        report
    }

    /// Where the alternatives of the last run ended, and at how many more places. Only [`Backend::Explaining`] knows.
    pub fn reasons(&self, files: &dyn Files) -> (Vec<Reason>, usize) {
        match &self.code {
            Code::Explained(explainer) => explainer.reasons(files),
            _ => (vec![], 0),
        }
    }
}

#[cfg(feature = "native")]
impl Runnable {
    /// Only native code can be stored.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        let Code::Native(image) = &self.code else { return None };
        postcard::to_stdvec(&(image, self.goal, &self.variables)).ok()
    }

    /// # Safety
    ///
    /// The bytes must be from [`Self::to_bytes`] of this very build, since the machine code in them is run unchecked.
    #[allow(unsafe_code, reason = "it makes machine code runnable")]
    pub unsafe fn from_bytes(bytes: &[u8]) -> Option<Runnable> {
        let (image, goal, variables) = postcard::from_bytes(bytes).ok()?;
        Some(Runnable { code: Code::Native(image), goal, variables })
    }
}

/// A tool calls the front end without saying which format it reads, so that is said for it.
fn variables(workspace: &Workspace) -> Vec<(String, String)> {
    Vec::from_iter(Format::read_by(workspace).map(|format| (FLAT_FORMAT.to_owned(), format.number().to_owned())))
}
