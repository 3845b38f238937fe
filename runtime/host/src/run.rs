//! What an engine is asked to do, and what it answers.

use curry_source::{FileId, Raised};
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicBool, AtomicU64};

/// What the entry of a program is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Goal {
    /// A `String`. The engine evaluates it completely, and hands each of its values to the host as it is found.
    Values,
    /// An action that has been applied to the real world. The engine evaluates it to head normal form; reaching that
    /// is an effect.
    Action,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Search {
    #[default]
    Fair,
    DepthFirst,
    BreadthFirst,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub search: Search,
    /// None for one a core.
    pub workers: Option<usize>,
    /// Stop after this many values.
    pub limit: Option<u64>,
    /// In bytes; none for what the machine allows.
    pub max_memory: Option<u64>,
    pub stress: Option<Stress>,
    /// Shared with whoever watches or interrupts the run.
    pub progress: std::sync::Arc<Progress>,
}

/// Makes collection, parking and stealing happen at every point, for tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stress {
    /// The words that may be allocated between two collections.
    pub nursery: usize,
    /// The work in a time slice.
    pub slice: u64,
    /// Check the heap and the other parts at each collection.
    pub verify: bool,
    /// Without them, the native machine does every operation by its definition in Rust.
    pub has_fast_paths: bool,
}

/// The engine updates the figures now and then, and stops soon after `interrupt` is set.
#[derive(Debug, Default)]
pub struct Progress {
    pub interrupt: AtomicBool,
    pub alternatives: AtomicU64,
    pub values: AtomicU64,
    pub bytes: AtomicU64,
    pub collections: AtomicU64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub outcome: Outcome,
    /// The lines of `--stats`.
    pub counters: Vec<(&'static str, u64)>,
    pub suspensions: Suspensions,
}

impl Report {
    /// Of a run that has counted nothing.
    pub fn of(outcome: Outcome) -> Report {
        Report { outcome, counters: vec![], suspensions: Suspensions::default() }
    }
}

/// The alternatives of the outermost search that were left waiting for a variable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Suspensions {
    /// The operations that they wait in, in the order of their first appearance, and how many wait in each.
    pub counts: Vec<(String, u64)>,
    /// The place there of the first since an action last went on.
    first: Option<usize>,
}

impl Suspensions {
    pub fn note(&mut self, operation: &str) {
        let place = self.counts.iter().position(|(known, _)| known == operation).unwrap_or(self.counts.len());
        match self.counts.get_mut(place) {
            Some((_, count)) => *count += 1,
            None => self.counts.push((operation.to_owned(), 1)),
        }
        self.first.get_or_insert(place);
    }

    /// An action goes on in another alternative, so these are not to blame if it has no value later.
    pub fn outlive(&mut self) {
        self.first = None;
    }

    pub fn first(&self) -> Option<String> {
        self.first.map(|place| self.counts[place].0.clone())
    }
}

/// About the multiplications of words that a product of integers of so many words takes. An engine counts them as work,
/// so that ever longer products do not starve the other alternatives.
#[inline]
pub fn product_cost(left: u64, right: u64) -> u64 {
    const SCHOOLBOOK: u64 = 32;
    let (longer, shorter) = (left.max(right), left.min(right));
    // Beyond the school method, the cost of each word grows with about the square root of the length.
    longer * if shorter <= SCHOOLBOOK { shorter } else { 2 * (SCHOOLBOOK * shorter).isqrt() }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// A value was found, or the action ended.
    Succeeded,
    /// With the operation that an alternative was left waiting in, if there was one.
    NoValue {
        suspended: Option<String>,
    },
    Uncaught(RunError),
    Exited(i32),
    /// With the limit in bytes.
    OutOfMemory(u64),
    Interrupted,
}

/// In the place of an operation: the alternative waited for a value that it was itself computing.
pub const NEEDS_ITSELF: &str = "a value that needs itself";

/// The constructors of `IOError`, by tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Io = 0,
    User = 1,
    Fail = 2,
    Nondeterminism = 3,
}

/// An exception. It holds no Curry value, so it can pass between workers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunError {
    pub kind: ErrorKind,
    pub message: String,
    /// The number of a source file and an offset in it, if a call of `error` there raised it.
    pub place: Option<(u32, u32)>,
}

/// Why an operation of the host has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// `catch` can catch it.
    Raise(RunError),
    /// The run ends at once.
    End(Outcome),
}

impl ErrorKind {
    pub fn from_tag(tag: i64) -> ErrorKind {
        match tag & 3 {
            0 => Self::Io,
            2 => Self::Fail,
            3 => Self::Nondeterminism,
            _ => Self::User,
        }
    }
}

impl RunError {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> RunError {
        RunError { kind, message: message.into(), place: None }
    }

    /// What `primRaise code message` raises.
    pub fn raised(code: i64, message: impl Into<String>) -> RunError {
        let Raised { tag, place } = Raised::from_code(code);
        let place = place.map(|(file, offset)| (file.0, offset));
        RunError { place, ..RunError::new(ErrorKind::from_tag(tag.into()), message) }
    }

    /// The code that [`Self::raised`] makes this kind and place of.
    pub fn code(&self) -> i64 {
        Raised { tag: self.kind as u8, place: self.place.map(|(file, offset)| (FileId(file), offset)) }.code()
    }

    pub fn division_by_zero() -> RunError {
        RunError::new(ErrorKind::Io, "division by zero")
    }

    pub fn not_finite() -> RunError {
        RunError::new(ErrorKind::Io, "an infinite Float or NaN cannot become an Int")
    }

    pub fn nondeterminism() -> RunError {
        RunError::new(ErrorKind::Nondeterminism, "non-determinism in an IO action: two alternatives reach an effect")
    }

    /// What `catch` reports when all alternatives of its action fail.
    pub fn action_failed() -> RunError {
        RunError::new(ErrorKind::Fail, "IO action failed")
    }
}
