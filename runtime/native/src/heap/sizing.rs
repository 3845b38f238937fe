//! How large the nursery is. A small one stays in the cache, and a large one gives nodes time to die.
//!
//! It doubles while much survives. If as much survives in the largest, those nodes live long whatever is done, and are
//! better copied out of the cache: it goes back to the smallest, and stays there longer each time.

/// In words. The smallest fits the second-level cache of current processors.
const SMALLEST: usize = 96 << 10;
const LARGEST: usize = 2 << 20;

/// What survives varies much from one collection to the next.
const PATIENCE: u32 = 4;

pub struct Sizing {
    /// The words between two collections.
    pub words: usize,
    pub largest: usize,
    pub is_fixed: bool,
    /// Whether nodes live so long that they had better grow old at once.
    pub most_survives: bool,
    /// The part that survived in the smallest nursery.
    survival_when_small: f64,
    /// The collections in a row at which the largest nursery did not halve that.
    in_vain: u32,
    /// For so many collections more it stays small, and next time for so many.
    hold: u32,
    next_hold: u32,
}

impl Sizing {
    /// For a worker that may have about so many words in all.
    pub fn new(fixed: Option<usize>, share: usize) -> Sizing {
        Sizing {
            words: fixed.unwrap_or(SMALLEST),
            largest: (share / 16).clamp(SMALLEST, LARGEST),
            is_fixed: fixed.is_some(),
            most_survives: false,
            survival_when_small: 0.0,
            in_vain: 0,
            hold: 0,
            next_hold: 128,
        }
    }

    /// After a collection of the young spaces that copied so many words.
    pub fn adapt(&mut self, copied: usize) {
        let survival = copied as f64 / self.words as f64;
        let is_in_vain = self.words == self.largest && survival > self.survival_when_small / 2.0;
        self.most_survives = self.hold > 0 && survival > 1.0 / 4.0;
        self.in_vain = if is_in_vain { self.in_vain + 1 } else { 0 };
        if self.is_fixed || self.hold > 0 {
            self.hold = self.hold.saturating_sub(1);
        } else if self.in_vain >= PATIENCE {
            (self.words, self.hold, self.next_hold) = (SMALLEST, self.next_hold, (2 * self.next_hold).min(2048));
        } else if survival > 1.0 / 8.0 {
            if self.words == SMALLEST {
                self.survival_when_small = survival;
            }
            self.words = (2 * self.words).min(self.largest);
        } else if survival < 1.0 / 128.0 {
            self.words = (self.words - self.words / 8).max(SMALLEST);
        }
    }
}
