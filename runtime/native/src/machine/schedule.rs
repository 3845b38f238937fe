//! Whose turn it is. Time is counted in work, so that one worker does the same on every run.
//!
//! A search stays depth first until its turn is over. Then its open choices are parked behind those that are parked
//! already, oldest first, and the running alternative among the last. So every alternative gets its turn.

use super::parking::Order;
use super::search::Search;
use super::{Machine, Step};
use crate::value::Value;
use curry_host::{Outcome, Search as Strategy, Settings};
use std::sync::atomic::Ordering;

/// In words of work: some millions of steps, within which a search keeps the depth-first order.
const FIRST_TURN: u64 = 24 << 20;

/// The later turns start at this, and grow with the root of the work so far, which keeps the frontier small.
const TURN: u64 = 4 << 20;

/// A turn also ends with this many open choices, as a recursion to the left piles them up quickly.
const OPEN_CHOICES: usize = 1 << 19;

/// In words. With several workers, an idle one waits no longer than this for a poll, however large the nursery is.
const POLL_DISTANCE: usize = 24 << 10;

pub fn first_turn(settings: &Settings) -> u64 {
    settings.stress.map_or(FIRST_TURN, |stress| stress.slice)
}

impl Machine<'_> {
    pub(super) fn first_turn(&self) -> u64 {
        first_turn(self.run.settings)
    }

    pub(super) fn is_breadth_first(&self) -> bool {
        self.run.settings.search == Strategy::BreadthFirst && self.search.capsule.is_none()
    }

    pub(super) fn poll(&mut self) -> Step {
        let step = self.collect_and_schedule();
        // Whoever goes on now gets a whole nursery, however much the scheduler has allocated.
        self.context.limit = self.heap.limit();
        if self.sharing.has_called {
            self.context.limit = self.context.limit.min(self.heap.pointer.after(POLL_DISTANCE).0);
        }
        step
    }

    fn collect_and_schedule(&mut self) -> Step {
        let may_wait = self.sharing.has_called && !self.heap.is_full() && self.stack.top > self.stack.limit;
        if !may_wait && !self.collect() {
            return self.out_of_memory();
        }
        self.run.host.tick();
        if self.run.settings.progress.interrupt.load(Ordering::Relaxed) {
            return self.end(Outcome::Interrupted);
        }
        if self.run.team.is_recalled() {
            return self.abandon();
        }
        if !self.run.program.image.logical {
            return Step::Return(Value::UNIT);
        }
        if let Some(step) = self.end_errand_if_due().or_else(|| self.offer_work()) {
            return step;
        }
        self.schedule()
    }

    fn schedule(&mut self) -> Step {
        let (now, takes_turns) = (self.heap.work(), self.run.settings.search != Strategy::DepthFirst);
        for search in self.enclosing.iter_mut().chain([&mut self.search]).filter(|search| !search.has_alternatives()) {
            search.turn_start = now;
        }
        let is_due = |search: &Search| {
            takes_turns
                && (now - search.turn_start > search.turn_length || search.choices.len() > search.closed + OPEN_CHOICES)
        };
        // A search that has values to hand out stops too, since it may be looking for one that nobody needs.
        let searches = || self.enclosing.iter().chain([&self.search]);
        let overdue =
            searches().position(|search| search.found[0].is_some() && now >= search.batch_end).map(|at| at - 1);
        let Some(outermost) = searches().position(|search| is_due(search)).into_iter().chain(overdue).min() else {
            return Step::Return(Value::UNIT);
        };
        if self.is_stack_too_deep_to_save() || !self.has_room_to_park() {
            return self.out_of_memory();
        }
        self.park_lent();
        while self.enclosing.len() > outermost {
            let order = if is_due(&self.search) { Order::OldestFirst } else { Order::AsTheyCome };
            self.park_all(order);
            let step = self.pause();
            self.defer(step);
        }
        if !is_due(&self.search) {
            return Step::Return(Value::UNIT);
        }
        if self.search.capsule.is_none() {
            self.run.team.end_order(self.printer());
        }
        self.park_all(Order::OldestFirst);
        self.next_parked()
    }

    /// Parks the running alternative with its open choices. Oldest first, that starts a new turn.
    pub(super) fn park_all(&mut self, order: Order) {
        let before = self.heap.work();
        if order == Order::AsTheyCome {
            self.park_choices();
            let running = self.park_running();
            return self.search.park_at_front(running);
        }
        // The choices since the last collection keep their order. Most fail at once, and an alternative that came to run
        // before them could not commit its clones, which may hold on to all that it makes.
        let (first_young, mut young) = (self.search.unchanged[1] + 1, vec![]);
        while self.search.closed < self.search.choices.len() {
            let (is_young, parked) = (self.search.closed >= first_young, self.park_oldest());
            if is_young { young.push(parked) } else { self.search.park_at_back(parked) }
        }
        young.push(self.park_running());
        young.into_iter().rev().for_each(|parked| self.search.park_at_back(parked));
        let now = self.heap.work();
        let usual = match self.run.settings.stress {
            Some(stress) => stress.slice,
            None => TURN + TURN * ((now - self.search.start) / TURN).isqrt() / 8,
        };
        // Parking and resuming a deep stack must not take most of the time.
        (self.search.turn_start, self.search.turn_length) = (now, usual + 4 * (now - before));
    }

    /// Breadth first: both alternatives of the choice that was just opened go to the end of the queue.
    pub(super) fn widen(&mut self) -> Step {
        let (left, right) = (self.park_running(), self.park_oldest());
        self.search.park_at_back(left);
        self.search.park_at_back(right);
        self.search.turn_start = self.heap.work();
        self.next_parked()
    }
}
