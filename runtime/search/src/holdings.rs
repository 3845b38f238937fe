//! How much of the memory each lane holds, as an estimate.
//!
//! A machine only knows its total. Growth is laid to the lanes by their share of the work since the last sample, and what
//! is freed is taken from them in proportion.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Holdings {
    pub deep: Holding,
    pub wide: Holding,
    /// The machine's bytes and the work of the two lanes, at the last sample.
    last: Option<(u64, [u64; 2])>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Holding {
    pub bytes: u64,
    pub peak: u64,
}

impl Holdings {
    /// The machine's bytes at the last sample.
    pub fn total(&self) -> u64 {
        self.last.map_or(0, |(bytes, _)| bytes)
    }

    /// With the work of the deep lane and of the wide one so far.
    pub fn observe(&mut self, bytes: u64, work: [u64; 2]) {
        let Some((before, work_before)) = self.last.replace((bytes, work)) else { return };
        let [deep, wide] = [0, 1].map(|lane| work[lane].saturating_sub(work_before[lane]));
        if bytes >= before {
            let of_wide = scaled(bytes - before, wide, deep + wide);
            self.wide.bytes += of_wide;
            self.deep.bytes += bytes - before - of_wide;
        } else {
            self.deep.bytes = scaled(self.deep.bytes, bytes, before);
            self.wide.bytes = scaled(self.wide.bytes, bytes, before);
        }
    }
}

impl Holding {
    /// By how much it has exceeded its peak since the last call, if it is known to hold `least`.
    pub fn new_ground(&mut self, least: u64) -> u64 {
        let gain = self.bytes.max(least).saturating_sub(self.peak);
        self.peak += gain;
        gain
    }
}

fn scaled(figure: u64, part: u64, whole: u64) -> u64 {
    (u128::from(figure) * u128::from(part) / u128::from(whole.max(1))) as u64
}
