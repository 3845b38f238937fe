//! What has been parked of late. A generational collector need not look at the rest of a large frontier.

/// A note of what was added in this age and in the one before. The machine says when an age ends.
#[derive(Clone, Default)]
pub struct Recent<Note> {
    ages: [Note; 2],
    /// For so many more ages, anything may be recent.
    all: u8,
}

impl<Note: Default> Recent<Note> {
    #[inline]
    pub fn newest(&mut self) -> &mut Note {
        &mut self.ages[0]
    }

    pub fn include_all(&mut self) {
        self.all = 2;
    }

    /// None if anything may be recent.
    pub fn ages(&self) -> Option<&[Note; 2]> {
        (self.all == 0).then_some(&self.ages)
    }

    pub fn age(&mut self) {
        self.ages[1] = std::mem::take(&mut self.ages[0]);
        self.all = self.all.saturating_sub(1);
    }
}
