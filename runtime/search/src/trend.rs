//! Whether the deep lane looks endless.
//!
//! A finite search soon stops getting deeper. An endless one must go on getting deeper, or stop backtracking. So the
//! greatest depth is kept for *epochs* that double in length, and compared: it doubles from one to the next in a recursion
//! to the left, grows by 41% if each step down costs as much as all before it, and hardly grows under a bushy tree.
//! The depth is counted from the shallowest alternative that is left, since only what stays behind can starve.

use crate::{Sample, Tuning};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Trend {
    /// The greatest depths in this epoch and in the two before it.
    peaks: [u64; 3],
    epoch_start: u64,
    /// When the depth last exceeded that of this epoch and the one before.
    record_time: u64,
    failures: u64,
    failure_time: u64,
}

/// The growth from which on the evidence is complete: that of a square root.
const CONVINCING_GROWTH: f64 = std::f64::consts::SQRT_2 - 1.0;

/// For each unit of a machine's grain, so much is added to the earlier depth. Many a finite search gains some hundred levels
/// on its way, as each part that has its value leaves choices open.
const SHALLOW: u64 = 4;

impl Trend {
    /// The time is the deep lane's own.
    pub fn observe(&mut self, time: u64, sample: Sample) {
        if time >= 2 * self.epoch_start {
            (self.peaks, self.epoch_start) = ([0, self.peaks[0], self.peaks[1]], time);
        }
        if sample.depth > self.depth() {
            self.record_time = time;
        }
        self.peaks[0] = self.peaks[0].max(sample.depth);
        if std::mem::replace(&mut self.failures, sample.failures) != sample.failures {
            self.failure_time = time;
        }
    }

    /// The greatest of late.
    fn depth(&self) -> u64 {
        self.peaks[0].max(self.peaks[1])
    }

    /// From 0, for a search that looks finite, to 1. One that has not backtracked of late looks endless.
    pub fn endlessness(&self, time: u64, tuning: &Tuning) -> f64 {
        if is_recent(self.failure_time, time, tuning) { self.descent(time, tuning) } else { 1.0 }
    }

    /// The same, by the growth of its depth alone.
    pub fn descent(&self, time: u64, tuning: &Tuning) -> f64 {
        // A finite search may move on to a deeper part of its tree, but then it sets no more records.
        if !is_recent(self.record_time, time, tuning) {
            return 0.0;
        }
        let growth =
            |later: u64, earlier: u64| later.saturating_sub(earlier) as f64 / (earlier + SHALLOW * tuning.grain) as f64;
        let [current, last, before] = self.peaks;
        // The fourth power leaves little to three nested generators, whose depth grows with the cube root.
        (growth(current, last).max(growth(last, before)) / CONVINCING_GROWTH).min(1.0).powi(4)
    }
}

fn is_recent(event: u64, time: u64, tuning: &Tuning) -> bool {
    time.saturating_sub(event) < tuning.turn + time / 16
}
