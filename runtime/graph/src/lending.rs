//! The evaluations that an alternative makes for its nested searches.
//!
//! Another alternative of such a search may not need the evaluation at all, as in `set1 (\x -> x ? 1) failed`. So the
//! evaluation is a *loan*, and the path *retreats* to the search if it fails, waits, or outlasts the search's turn. The graph
//! keeps all that was done, and the alternative that needed it will ask again.

use crate::alternative::Loan;
use crate::graph::{Label, Node};
use crate::machine::{Evaluation, Halt, Machine};
use crate::schedule::Schedule;
use std::sync::Arc;

impl Evaluation<'_, '_> {
    /// For the search at the end of the path, which can wait for so long.
    pub fn lend(&mut self, patience: u64) {
        let alternative = &mut *self.alternative;
        let due = alternative.age.saturating_add(patience).min(alternative.loans.last().map_or(u64::MAX, |it| it.due));
        alternative.loans.push(Loan { place: alternative.top(), since: alternative.age, due });
    }

    /// The needed node has failed or waits. None if no search has anything else to do.
    pub fn retreat_blocked(&mut self) -> Option<Halt> {
        let place = self.alternative.loans.last()?.place;
        if self.alternative.handlers.last().is_some_and(|handler| handler.place > place) {
            return None;
        }
        // The other side of a choice in the evaluation is another set.
        if self.alternative.gliding.back().is_some_and(|choice| choice.place > place) {
            return self.settle().err();
        }
        self.retreat(place, |search, machine| {
            search.park_choices(machine);
            if machine.evaluation(search.running(), 0).retreat_blocked().is_none() {
                search.block();
            }
        });
        Some(Halt::Again)
    }

    /// Lets the outermost search whose patience is at an end see that its turn is over.
    #[inline]
    pub fn retreat_if_due(&mut self) {
        let (age, loans) = (self.alternative.age, &self.alternative.loans);
        if loans.last().is_some_and(|loan| loan.due <= age)
            && let Some(&Loan { place, since, .. }) = loans.iter().find(|loan| loan.due <= age)
        {
            self.retreat(place, |search, machine| {
                search.pass_time(age - since);
                machine.evaluation(search.running(), 0).retreat_if_due();
            });
        }
    }

    fn retreat(&mut self, place: usize, change: impl FnOnce(&mut Schedule, &mut Machine)) {
        self.alternative.restart_at(place);
        let node = self.alternative.path.get(place).node;
        if let Node { label: Label::Search(search), .. } = &mut self.alternative.graph[node] {
            let search = Arc::make_mut(search);
            search.is_lent = false;
            curry_source::deeper(|| change(&mut search.schedule, self.machine));
        }
    }
}
