//! The list of the running alternative's *borrowers*.
//!
//! A nested search that needs something from outside is lent, and a [`RuntimeFrame::Reenter`] leads back into it (see
//! [`crate::nested`]). If it has other things to do meanwhile, it is a borrower. The list has the loans of those frames, the
//! innermost first, so that nobody has to look through the frames for them. Whoever drops such a frame, or brings it back,
//! keeps the list in step.

use super::Evaluator;
use crate::heap::{Storable, Value, record};
use crate::stack::{RuntimeFrame, SavedFrame};

record! {
    struct Link { loan: Value, next: Value }
}

/// The loans in such a list.
pub fn loans(borrowers: Value) -> impl Iterator<Item = Value> {
    let links = std::iter::successors(Option::<Link>::from_value(borrowers), |link| Storable::from_value(link.next()));
    links.map(Link::loan)
}

impl Evaluator<'_> {
    #[inline(always)]
    pub fn borrowers(&self) -> Value {
        self.trail.registers().borrowers
    }

    #[inline(always)]
    pub fn note_borrower(&mut self, loan: Value) {
        let registers = self.trail.registers_mut();
        registers.borrowers = Link::new(&mut self.heap, loan, registers.borrowers).to_value();
    }

    #[inline(always)]
    pub fn forget_borrower(&mut self, loan: Value) {
        let borrowers = &mut self.trail.registers_mut().borrowers;
        let Some(first) = Option::<Link>::from_value(*borrowers) else { return };
        if first.loan() == loan {
            *borrowers = first.next();
        } else {
            self.forget_outer_borrower(loan);
        }
    }

    /// Another thread has become a borrower since.
    #[cold]
    fn forget_outer_borrower(&mut self, loan: Value) {
        let others: Vec<_> = loans(self.borrowers()).filter(|&other| other != loan).collect();
        self.forget_all_borrowers();
        others.into_iter().rev().for_each(|other| self.note_borrower(other));
    }

    /// The running alternative no longer has this frame.
    pub fn forget_borrower_of(&mut self, frame: SavedFrame) {
        if let Some(RuntimeFrame::Reenter { loan, borrows: true }) = frame.as_runtime() {
            self.forget_borrower(loan);
        }
    }

    /// So that none takes the end of the running alternative for a failure of what it waits for.
    pub fn forget_all_borrowers(&mut self) {
        self.trail.registers_mut().borrowers = Value::NONE;
    }
}
