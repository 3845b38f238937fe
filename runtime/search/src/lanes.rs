//! How the two lanes divide the time and the memory.
//!
//! The deep lane's work earns the wide lane *credit*: as much again while the search looks endless, and else little, but
//! never nothing. The wide lane spends it on its visits and probes, and on changing lanes. Memory is paid for in
//! time, so what grows is what slows down: the deep lane gives the wide one more credit, and a class of the wide lane rests.

use crate::holdings::Holdings;
use crate::standing::CLASSES;
use crate::trend::Trend;
use crate::{Sample, Tuning};
use serde::{Deserialize, Serialize};

const MEGABYTE: u64 = 1 << 20;

/// A first turn that takes this much memory ends early.
const FIRST_TURN_BYTES: u64 = 64 * MEGABYTE;

/// So many alternatives' worth the wide lane may hold in a search that looks finite.
const FINITE_ALLOWANCE: u64 = 512;

/// In an endless one, the wide lanes of all workers hold this much before they start to probe.
const ENDLESS_ALLOWANCE: u64 = 40 * MEGABYTE;

/// Their deep lanes hold this much for free.
const DEEP_ALLOWANCE: u64 = 24 * MEGABYTE;

/// In grains for a kilobyte. The first leaves the deep lane about a quarter of the time, and the second all but stops it.
const DEEP_PRICE: f64 = 8.0;
const DEEP_PRICE_NEAR_LIMIT: f64 = 512.0;

/// In grains for an alternative's worth. It rises with the cube of what the wide lane holds over its allowance.
const WIDE_PRICE: f64 = 1.5;

/// Under stress, so many alternatives are a crowd.
const STRESSED_CROWD: usize = 6;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Lanes {
    /// Whether the first turn is over.
    pub is_large: bool,
    pub phase: Phase,
    /// When the work was last booked.
    booked: u64,
    deep_work: u64,
    wide_work: u64,
    /// The part of the wide lane's work that went into each class.
    pub class_work: [u64; CLASSES],
    /// That work at the last sample, and until when each class rests.
    sampled_work: [u64; CLASSES],
    rest_end: [u64; CLASSES],
    credit: i64,
    /// Until the wide lane has worked this much, it goes on even without credit. A change of lanes must be worth its cost.
    least_wide_work: u64,
    /// The grains that the deep lane has worked for while it looked endless.
    doubt: u64,
    trend: Trend,
    holdings: Holdings,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Phase {
    #[default]
    Deep,
    Leaving,
    Wide {
        class: usize,
    },
    Returning,
}

impl Lanes {
    /// Books the work since the last call, and goes on in this phase.
    pub fn enter(&mut self, phase: Phase, now: u64, tuning: &Tuning) {
        let work = now.saturating_sub(self.booked);
        self.booked = now;
        match self.phase {
            Phase::Deep => self.earn(work, tuning),
            Phase::Wide { class } => self.class_work[class] += work,
            Phase::Leaving => self.least_wide_work = self.wide_work + 3 * work + 1,
            Phase::Returning => {}
        }
        if self.phase != Phase::Deep {
            self.wide_work += work;
            self.credit -= work as i64;
        }
        self.phase = phase;
    }

    fn earn(&mut self, work: u64, tuning: &Tuning) {
        self.deep_work += work;
        let endlessness = self.trend.endlessness(self.deep_work, tuning);
        // The first turn is not made up for in full, or a search that is just too long for it would pay double.
        let earning = if self.is_large { endlessness.max(tuning.least_ratio) } else { tuning.least_ratio };
        self.credit += (work as f64 * earning).ceil() as i64;
        self.doubt = match endlessness > 0.5 {
            true => self.doubt + work / tuning.grain,
            false => (self.doubt as f64 * (tuning.turn as f64 / (tuning.turn + work) as f64)) as u64,
        };
    }

    /// For what the machine does not count.
    pub fn charge(&mut self, class: usize, work: u64) {
        self.class_work[class] += work;
        self.least_wide_work = self.least_wide_work.saturating_sub(work);
        self.credit -= work as i64;
    }

    /// With so many alternatives in the wide lane.
    pub fn observe(&mut self, now: u64, sample: Sample, width: usize, tuning: &Tuning) {
        if self.phase == Phase::Deep {
            self.trend.observe(self.deep_work + now.saturating_sub(self.booked), sample);
        }
        self.enter(self.phase, now, tuning);
        self.holdings.observe(sample.bytes, [self.deep_work, self.wide_work]);
        if self.is_large {
            self.pay_for_memory(width, tuning);
        }
    }

    /// Each lane pays for what it holds beyond its peak.
    fn pay_for_memory(&mut self, width: usize, tuning: &Tuning) {
        let work =
            |bytes: u64, unit: u64, price: f64| (bytes as f64 / unit as f64 * price * tuning.grain as f64) as u64;
        let deep = self.holdings.deep.new_ground(0).min(self.holdings.deep.peak.saturating_sub(deep_allowance(tuning)));
        let wide = self.holdings.wide.new_ground(width as u64 * tuning.alternative_bytes);
        if tuning.is_stressed() {
            return;
        }
        self.credit = self.credit.saturating_add_unsigned(work(deep, 1024, self.deep_price(tuning)));
        let before = std::mem::replace(&mut self.sampled_work, self.class_work);
        let busiest = (0..CLASSES).max_by_key(|&class| self.class_work[class] - before[class]).unwrap_or(0);
        // The price is in the wide lane's time, of which there is little in a search that looks finite.
        let ratio = if self.doubt > 0 { 1.0 } else { tuning.least_ratio };
        let rest = work(wide, tuning.alternative_bytes, self.wide_price(tuning) / ratio);
        self.rest_end[busiest] = self.rest_end[busiest].max(self.booked).saturating_add(rest);
    }

    /// The first class goes on while the deep lane is in debt for its memory, which would otherwise grow instead.
    pub fn is_resting(&self, class: usize, now: u64, tuning: &Tuning) -> bool {
        now < self.rest_end[class] && (class > 0 || self.credit <= 2 * self.deep_turn(tuning) as i64)
    }

    pub fn descent(&self, tuning: &Tuning) -> f64 {
        self.trend.descent(self.deep_work, tuning)
    }

    fn deep_price(&self, tuning: &Tuning) -> f64 {
        let all = self.holdings.total();
        match self.doubt {
            0 => 0.0,
            _ if all > tuning.max_bytes / 4 && self.holdings.deep.peak > all / 4 => DEEP_PRICE_NEAR_LIMIT,
            _ => {
                // A long computation may well need much memory. Few values lie behind that many open choices.
                let excess = self.holdings.deep.peak as f64 / deep_allowance(tuning) as f64;
                DEEP_PRICE * if self.descent(tuning) > 0.5 { excess.max(1.0) } else { 1.0 }
            }
        }
    }

    fn wide_price(&self, tuning: &Tuning) -> f64 {
        let excess = self.holdings.wide.peak as f64 / self.allowance(tuning) as f64;
        if excess > 1.0 { WIDE_PRICE * excess.powi(3) } else { 0.0 }
    }

    /// What the wide lane may hold for free. It keeps up with a wide lane that grows at full speed beside an endless one.
    fn allowance(&self, tuning: &Tuning) -> u64 {
        (FINITE_ALLOWANCE + self.doubt * 2 / 3) * tuning.alternative_bytes + self.holdings.deep.peak / 4
    }

    /// Whether the wide lane had better probe than visit.
    pub fn is_crowded(&self, width: usize, tuning: &Tuning) -> bool {
        if tuning.is_stressed() {
            return width >= STRESSED_CROWD;
        }
        let held = self.holdings.wide.bytes.max(width as u64 * tuning.alternative_bytes);
        held > self
            .allowance(tuning)
            .min(ENDLESS_ALLOWANCE / tuning.workers + 4 * self.doubt)
            .min(tuning.max_bytes / 10)
    }

    /// Whether the deep lane has taken so much memory that its turn is to end early.
    pub fn has_outgrown_turn(&self, tuning: &Tuning) -> bool {
        match self.is_large {
            true => self.phase == Phase::Deep && self.credit > 4 * self.deep_turn(tuning) as i64,
            false => self.holdings.deep.bytes > FIRST_TURN_BYTES.min(tuning.max_bytes / 8),
        }
    }

    /// Ends a turn of the deep lane, and says whether the wide lane gets one.
    pub fn leave_deep(&mut self, now: u64, is_anything_starved: bool, tuning: &Tuning) -> bool {
        self.enter(Phase::Deep, now, tuning);
        self.is_large = true;
        self.pay_for_memory(0, tuning);
        if !is_anything_starved {
            self.forgo_credit(tuning);
        }
        let leaves = is_anything_starved && self.credit > 0;
        if leaves {
            self.phase = Phase::Leaving;
        }
        leaves
    }

    pub fn may_stay_wide(&self) -> bool {
        self.credit > 0 || self.wide_work < self.least_wide_work
    }

    /// A wide lane with nothing to do saves up for one turn at most.
    pub fn forgo_credit(&mut self, tuning: &Tuning) {
        self.credit = self.credit.min(self.deep_turn(tuning) as i64);
    }

    /// It grows with the work so far, so it outlasts whatever it takes to get going again.
    pub fn deep_turn(&self, tuning: &Tuning) -> u64 {
        tuning.turn.max(self.deep_work / 64)
    }
}

fn deep_allowance(tuning: &Tuning) -> u64 {
    (DEEP_ALLOWANCE / tuning.workers).min(tuning.max_bytes / 16).max(1)
}
