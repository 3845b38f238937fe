//! What the wide lane knows of a parked alternative.
//!
//! A first visit lasts about as long as it takes to get there, so a thousand loops cost little. An alternative that uses
//! its time up without branching moves to the next *class*, where it gets 16 times as much. The classes get equal time.
//! So neither loops nor a bushy tree keep the other from going on.

use crate::Tuning;
use serde::{Deserialize, Serialize};

pub const CLASSES: usize = 10;
const CLASS_BITS: u32 = 4;

/// The levels that a first probe looks down.
const FIRST_REACH: u64 = 4;

/// A probe is to cut off about so many times the alternatives that the last one did.
const PROBE_GROWTH: f64 = 3.0;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Standing {
    /// The work of its visits since it last branched.
    pub attained: u64,
    /// So many levels below it are known to hold nothing, and the next probe goes so many further.
    pub reach: u32,
    stride: u32,
    /// Whether a probe has met something that only a visit can deal with.
    pub is_promising: bool,
}

/// How a probe has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    /// So many alternatives reached the horizon, and all others failed.
    Nothing { cut_off: u64 },
    /// A value, an error, an effect, a suspension, or more work than a probe may take.
    Something,
}

impl Standing {
    pub fn after(attained: u64) -> Standing {
        Standing { attained, ..Standing::default() }
    }

    pub fn class(&self, tuning: &Tuning) -> usize {
        let firsts = self.attained / first_visit(tuning);
        firsts.checked_ilog2().map_or(0, |bits| (1 + bits / CLASS_BITS) as usize).min(CLASSES - 1)
    }

    /// How long its next visit lasts. That is no more than a turn, unless it has had many.
    pub fn slice(&self, tuning: &Tuning) -> u64 {
        let class_end = first_visit(tuning).saturating_mul(1 << (CLASS_BITS * self.class(tuning) as u32));
        let longest = tuning.turn.max(self.attained / 8);
        class_end.checked_sub(self.attained).map_or(longest, |rest| rest.clamp(1, longest))
    }

    pub fn next_reach(&self) -> u64 {
        if self.reach == 0 { FIRST_REACH } else { u64::from(self.reach) + u64::from(self.stride) }
    }

    /// After a probe that has cut off so many alternatives. The tree is taken to go on widening as it has so far.
    pub fn deepen(&mut self, cut_off: u64) {
        let reach = self.next_reach().min(u32::MAX.into()) as f64;
        let stride = reach * PROBE_GROWTH.ln() / (cut_off.max(2) as f64).ln();
        (self.reach, self.stride) = (reach as u32, stride.round().clamp(1.0, reach) as u32);
    }
}

fn first_visit(tuning: &Tuning) -> u64 {
    2 * tuning.grain
}
