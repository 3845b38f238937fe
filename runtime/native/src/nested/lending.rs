//! What a nested search needs from outside: the argument of a set function, or a variable that is not its own.
//!
//! That is evaluated in the enclosing search, while the nested one is *lent*: left as it is, with its clones in force. Only if
//! the evaluation comes to choose, fail or wait is the search paused, in the *loan* that the frame below the evaluation holds.
//!
//! The search's other alternatives may not need the evaluation at all, as in `set1 (\x -> x ? 1) failed`. So a search that
//! has any is a *borrower* of the alternative outside, and that *retreats* into it if the evaluation fails, waits, or
//! outlasts the search's turn. The calls under evaluation are updated with their frames, and the alternative that needed
//! them will ask again. After a failure or a wait it is *blocked*, and does so only when no other is left.
//!
//! Each choice outside makes one more copy of the search, behind one more choice. An alternative that has led to such copies
//! and still has no answer is therefore *postponed*, so that the others get far in one copy before it asks again.

use super::{Paused, Search, Searches};
use crate::evaluator::{Evaluator, Step, borrowers};
use crate::heap::{Heap, Level, Storable, Value, Visitor, record};
use crate::stack::{RuntimeFrame, SavedFrame};
use crate::trail::{Alternative, Scope};
use crate::variables::Variables;

record! {
    struct Loan { paused / set_paused: Option<Paused> }
}

record! {
    /// The loan of a borrower.
    struct Borrower {
        paused: Option<Paused>,
        /// What it needs.
        node: Value,
        /// How much work it allows for that, and how much of that is left.
        patience: u64,
        remaining / set_remaining: u64,
        /// It allows none once the alternative outside has more levels than this.
        most_levels: usize,
    }
}

/// An evaluation outside that has opened so many choices is likely to recurse to the left. It must be stopped before it has taken
/// the memory that the search around it gets for free, or the borrower would go on in an alternative that is hardly ever run.
const MOST_LEVELS: usize = 1 << 16;

fn borrowers_in(list: Value) -> impl Iterator<Item = Borrower> {
    borrowers::loans(list).map(Borrower::from_value)
}

pub(super) struct Lent {
    search: Box<Search>,
    scope: Box<Scope>,
    loan: Loan,
    /// Its running alternative, and what the evaluation in hand depended on there.
    waiting: Alternative,
    level: Level,
    /// The highest level that there was when it was lent.
    highest: Level,
}

impl Lent {
    pub fn visit(&mut self, visitor: &mut impl Visitor) {
        // It gets a new one when it is entered again.
        self.search.consumer = Alternative::NONE;
        self.search.visit(visitor);
        self.scope.visit(visitor);
        visitor.root(&mut self.loan);
        self.waiting.visit(visitor);
        visitor.level(&mut self.level);
        visitor.level(&mut self.highest);
    }

    pub fn check(&self) {
        assert!(self.loan.paused().is_none(), "a search is both lent and paused");
        assert!(self.search.found.is_empty(), "a search that is lent would lose what it has found");
        self.scope.check();
    }
}

/// Going out and coming back.
impl Searches {
    /// Evaluates a node in the enclosing search, gives the result to a frame there if one is named, and returns inside. The
    /// frame narrows or waits.
    pub fn evaluate_outside(&mut self, evaluator: &mut Evaluator, node: Value, frame: Option<RuntimeFrame>) -> Step {
        if self.is_probing_here() {
            return self.abandon_probe(evaluator);
        }
        if self.has_found() {
            frame.into_iter().for_each(|frame| evaluator.stack.push(frame));
            evaluator.defer(Step::Evaluate(node));
            return self.hand_out_found(evaluator);
        }
        let patience = self.patience(evaluator).filter(|_| !matches!(frame, Some(RuntimeFrame::Narrow { .. })));
        if let Some(wait @ RuntimeFrame::Wait { .. }) = frame {
            // For the case that it has to ask again.
            evaluator.stack.push(wait);
        }
        let (waiting, level) = (evaluator.returning(Value::UNIT), evaluator.trail.level());
        let (search, scope) = (self.leave(evaluator), evaluator.trail.leave());
        let loan = match patience {
            Some(patience) => {
                let most_levels = evaluator.trail.scope().levels() + MOST_LEVELS;
                Borrower::new(&mut evaluator.heap, None, node, patience, patience, most_levels).to_value()
            }
            None => Loan::new(&mut evaluator.heap, None).to_value(),
        };
        if patience.is_some() {
            evaluator.note_borrower(loan);
        }
        let highest = evaluator.trail.highest();
        self.lent.push(Lent { search, scope, loan: Loan::from_value(loan), waiting, level, highest });
        self.restrict_choices(&mut evaluator.trail);
        evaluator.stack.push(RuntimeFrame::Reenter { loan, borrows: patience.is_some() });
        frame.into_iter().for_each(|frame| evaluator.stack.push(frame));
        Step::Evaluate(node)
    }

    /// How long the innermost search, or a borrower of its running alternative, can wait. None if nothing else could run.
    #[inline(always)]
    fn patience(&self, evaluator: &Evaluator) -> Option<u64> {
        let own = self.has_alternatives(&evaluator.trail).then(|| self.scheduler().time_left(evaluator.heap.work()));
        let shortest = borrowers_in(evaluator.borrowers()).map(Borrower::remaining).chain(own).min()?;
        // It must outlast what it takes to go on where the last retreat has stopped, and under stress some collections.
        let nursery = self.policy.stress().map_or(0, |stress| stress.nursery as u64);
        Some(shortest.max(8 * (self.dearest_parking + nursery)))
    }

    /// For a [`RuntimeFrame::Reenter`]: the evaluation outside has this result.
    pub fn reenter(&mut self, evaluator: &mut Evaluator, loan: Value, borrows: bool, value: Value) -> Step {
        if borrows {
            evaluator.forget_borrower(loan);
        }
        self.go_back_in(evaluator, Loan::from_value(loan), value.is_lazy());
        // The evaluation may have bound what they wait for.
        self.innermost.scheduler.unblock();
        Step::Return(value)
    }

    #[inline(always)]
    fn go_back_in(&mut self, evaluator: &mut Evaluator, loan: Loan, depends_on_all: bool) {
        if let Some(paused) = loan.paused() {
            let waiting = self.revive(evaluator, paused).expect("an alternative waits");
            // Its first value is still to be found, and nobody has asked for more.
            self.innermost.batch_end = 0;
            evaluator.continue_in(&waiting);
            return evaluator.trail.depend_on_all();
        }
        let Lent { search, scope, waiting, level, .. } = self.lent.pop().expect("a search that is not paused is lent");
        self.enter(evaluator, search);
        evaluator.trail.reenter(scope);
        self.restrict_choices(&mut evaluator.trail);
        evaluator.continue_in(&waiting);
        evaluator.trail.set_level(if depends_on_all { evaluator.trail.depth() } else { level });
    }

    /// Pauses the lent searches, before the continuation that leads back into them is shared or dropped.
    #[inline(always)]
    pub fn pause_lent(&mut self, evaluator: &mut Evaluator) {
        if !self.lent.is_empty() {
            self.pause_each_lent(evaluator);
        }
    }

    fn pause_each_lent(&mut self, evaluator: &mut Evaluator) {
        let mut all = std::mem::take(&mut self.lent);
        for Lent { mut search, mut scope, loan, waiting, highest, .. } in all.drain(..) {
            std::mem::swap(&mut self.innermost, &mut search);
            evaluator.trail.exchange(&mut scope);
            let waiting = self.innermost.scheduler.stop_waiting(evaluator, waiting);
            let paused = self.take_paused(evaluator, waiting, Some(highest));
            loan.set_paused(&mut evaluator.heap, Some(paused));
            self.innermost.scheduler.clear(evaluator.trail.scope_mut());
            evaluator.trail.exchange(&mut scope);
            evaluator.trail.recycle(scope);
            self.spare.push(std::mem::replace(&mut self.innermost, search));
        }
        self.lent = all;
        self.restrict_choices(&mut evaluator.trail);
    }
}

/// Counts work against a list of borrowers, and gives the loan of the outermost of those whose patience is at an end.
pub(super) fn use_up_patience(heap: &mut Heap, borrowers: Value, work: u64) -> Option<Value> {
    let use_up = |borrower: &Borrower| {
        borrower.set_remaining(heap, borrower.remaining().saturating_sub(work));
        borrower.remaining() == 0
    };
    borrowers_in(borrowers).filter(use_up).last().map(Borrower::to_value)
}

/// The alternative that has these borrowers has so many levels.
pub(super) fn note_levels(heap: &mut Heap, borrowers: Value, levels: usize) {
    borrowers_in(borrowers).filter(|it| levels > it.most_levels()).for_each(|borrower| borrower.set_remaining(heap, 0));
}

/// Retreating.
impl Searches {
    /// The running thread has failed, or waits while no other can go on. Its top frame takes that step again. None if no
    /// borrower has anything else to do.
    pub fn retreat_blocked(&mut self, evaluator: &mut Evaluator, variables: &mut Variables) -> Option<Step> {
        let mut has_retreated = false;
        while let Some(innermost) = borrowers_in(evaluator.borrowers()).next() {
            has_retreated |= self.retreat(evaluator, variables, innermost);
        }
        has_retreated.then(|| {
            self.pause_lent(evaluator);
            self.innermost.scheduler.block_running(evaluator);
            Step::NextAlternative
        })
    }

    /// At a safepoint: lets the borrower's scheduler see that its turn is over, as if it had run that long itself.
    pub(super) fn retreat_to_impatient(&mut self, evaluator: &mut Evaluator, variables: &mut Variables) -> Step {
        let borrowers = evaluator.borrowers();
        let Some(loan) = use_up_patience(&mut evaluator.heap, borrowers, 0) else { return Step::Return(Value::UNIT) };
        let borrower = Borrower::from_value(loan);
        evaluator.defer(Step::Return(Value::UNIT));
        let before = evaluator.heap.work();
        if !self.retreat(evaluator, variables, borrower) {
            return Step::Return(Value::UNIT);
        }
        self.dearest_parking = self.dearest_parking.max(evaluator.heap.work() - before);
        let borrowers = evaluator.borrowers();
        let is_passed_on = use_up_patience(&mut evaluator.heap, borrowers, borrower.patience()).is_some();
        self.innermost.scheduler.take_stock(evaluator.trail.scope());
        // The clock of a search that was only lent has gone on.
        if borrower.paused().is_none() {
            return Step::Safepoint;
        }
        self.innermost.scheduler.let_time_pass(borrower.patience());
        if is_passed_on || !self.has_alternatives(&evaluator.trail) {
            return Step::Safepoint;
        }
        self.pause_lent(evaluator);
        self.innermost.scheduler.postpone_running(evaluator);
        Step::NextAlternative
    }

    /// Goes back into a borrower, whose alternative is to ask again. False if another thread has that frame; either way it
    /// is a borrower no more.
    fn retreat(&mut self, evaluator: &mut Evaluator, variables: &mut Variables, borrower: Borrower) -> bool {
        let wanted = borrower.to_value();
        let leads_in = |frame: SavedFrame| matches!(frame.as_runtime(), Some(RuntimeFrame::Reenter { loan, .. }) if loan == wanted);
        let Some(frame) = variables.find_own_frame(evaluator, leads_in) else {
            evaluator.forget_borrower(wanted);
            return false;
        };
        if self.lent.last().is_some_and(|lent| lent.loan.to_value() != wanted) {
            self.pause_lent(evaluator);
        }
        variables.shelve_through(evaluator, frame);
        evaluator.forget_borrower(wanted);
        self.go_back_in(evaluator, Loan::from_value(wanted), true);
        evaluator.defer(Step::Evaluate(borrower.node()));
        true
    }
}
