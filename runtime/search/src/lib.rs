//! The policy of the default search: which alternative runs next, and for how long. It knows nothing of heaps or frames,
//! so both machines and their nested searches use it, and it is tested on abstract trees.
//!
//! A search is depth first for its first turn, which gives a small one its order. Then two *lanes* take turns on the one
//! tree:
//!
//! - The **deep lane** is plain backtracking. It goes on where it stopped, and finds what depth-first search finds.
//! - The **wide lane** *visits* the shallowest parked alternative, and parks what that opens. It finds what
//!   breadth-first search finds.
//!
//! ```text
//!              o                The frontier, in the order of the tree, is  a b c d e.
//!            /   \
//!           o     o             The deep lane runs a, and has left b behind. Backtracking comes to b, c, d and e,
//!          / \   / \            in this order.
//!         a   b c   o
//!                  / \          The wide lane has split the right side into c, d and e. It visits b or c next.
//!                 d   e
//! ```
//!
//! How the time is divided follows from the deep lane's [trend](trend) and from what each lane holds of the
//! [memory](holdings). Once the frontier has outgrown its allowance, the wide lane *probes* instead: it searches a copy of
//! an alternative down to a horizon, and keeps nothing of that but whether anything happened there. This is iterative
//! deepening, except that values come from visits alone. So none comes twice, even if the tree of a second run differs
//! because more has been evaluated meanwhile.
//!
//! All times are in the machine's units of work, counted from the start of the search.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod frontier;
mod holdings;
mod lanes;
mod recent;
mod standing;
mod trend;
mod wide;

pub use frontier::{Frontier, Next};
pub use standing::Finding;

/// What a frontier holds.
pub trait Alternative {
    /// The number of choices between the root and it.
    fn depth(&self) -> u64;
}

/// What a machine tells of a search now and then.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// That of the running alternative, and of its oldest open choice.
    pub depth: u64,
    pub oldest_depth: Option<u64>,
    /// How many of the search's own alternatives have ended.
    pub failures: u64,
    /// All that the machine holds.
    pub bytes: u64,
}

/// The scale of a machine and of a run.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The work that it costs to park an alternative and come back to it, beyond what the machine counts.
    pub grain: u64,
    /// The shortest turn of the deep lane.
    pub turn: u64,
    /// The least that a parked alternative holds.
    pub alternative_bytes: u64,
    /// The most that the machine may hold, and how many machines work on the run.
    pub max_bytes: u64,
    pub workers: u64,
    /// The wide lane's work for a unit of the deep lane's, in a search that looks finite.
    pub least_ratio: f64,
}

impl Tuning {
    /// For a machine with this grain. One who `wants_few` values will not wait for the end of the search, and is better
    /// served by a wide lane that is always strong.
    pub fn new(grain: u64, alternative_bytes: u64, max_bytes: u64, wants_few: bool) -> Tuning {
        let least_ratio = if wants_few { 1.0 / 3.0 } else { 1.0 / 32.0 };
        Tuning { grain, turn: 4096 * grain, alternative_bytes, max_bytes, workers: 1, least_ratio }
    }

    /// For tests: the lanes change after so much work, and a few alternatives are a crowd.
    pub fn stressed(turn: u64) -> Tuning {
        Tuning {
            grain: turn.div_ceil(16),
            turn,
            alternative_bytes: 0,
            max_bytes: u64::MAX,
            workers: 1,
            least_ratio: 1.0,
        }
    }

    /// An alternative of a probe that runs for this long without a choice is worth a visit.
    pub fn longest_stretch(&self) -> u64 {
        128 * self.grain
    }

    fn is_stressed(&self) -> bool {
        self.alternative_bytes == 0
    }
}
