//! Encapsulated search.
//!
//! A nested search opens a level of its own, so all that depends on its choices is a clone or a new node. It hands out
//! its values in batches that grow with the work it has done. After a batch it is [paused](super::pausing), as the
//! suspended tail of the list. What it needs from outside is evaluated there, while it is [lent](super::lending).

use super::references::is_private;
use super::search::{Alternative, Capsule, Search, is_in_ranges};
use super::{Job, Machine, Step, schedule};
use crate::heap::{Copier, Treatment};
use crate::value::{Head, Level, NEXT_LEVEL, Value};
use curry_abi::descriptor::{self, Suspension};
use curry_abi::word::kind;

impl Machine<'_> {
    pub(super) fn encapsulate(&mut self, capsule: Capsule, expression: Value, only_first: Value) -> Step {
        if self.is_stack_too_deep_to_save() {
            return self.out_of_memory();
        }
        self.nest(capsule, Value::NONE);
        self.search.wants_one = only_first == Value::int(1);
        self.search.choices.push_closed(self.search.base, Value::NONE);
        self.refresh();
        self.context.level = self.context.depth;
        self.push_one(Job::Complete, Value::NONE);
        match capsule {
            Capsule::Set => self.apply_lazy(expression, &[Value::UNIT]),
            _ => Step::Evaluate(expression),
        }
    }

    /// Makes a search without alternatives the innermost.
    pub(super) fn nest(&mut self, capsule: Capsule, earlier: Value) {
        let mut search = self.spare.pop().unwrap_or_else(|| self.new_search());
        let (now, outer) = (self.heap.work(), &self.search);
        self.highest += NEXT_LEVEL;
        (search.capsule, search.base, search.earlier, search.highest) =
            (Some(capsule), self.highest, earlier, self.highest);
        (search.is_in_set, search.set_base, search.set_earlier) = match capsule {
            Capsule::Set => (true, self.highest, earlier),
            _ => (outer.is_in_set, outer.set_base, outer.set_earlier),
        };
        (search.start, search.batch_end, search.failures) = (now, now, 0);
        (search.found, search.wants_one, search.suspended) = ([Value::NONE; 2], false, Value::NONE);
        search.restart(now, self.first_turn());
        self.enter_search(search);
    }

    #[cold]
    fn new_search(&self) -> Box<Search> {
        Box::new(Search::new(schedule::tuning(&self.run, false)))
    }

    /// Gives what the search had in the place of the alternative outside.
    #[inline(always)]
    pub(super) fn enter_search(&mut self, search: Box<Search>) -> Alternative {
        let continuation = self.capture();
        let outer = self.returning(Value::NONE, continuation);
        self.continue_in(Alternative::NONE);
        self.enclosing.push(std::mem::replace(&mut self.search, search));
        std::mem::replace(&mut self.search.other, outer)
    }

    /// Goes back to the enclosing search. What it gets from the nested one depends on all its own choices.
    #[inline(always)]
    pub(super) fn leave_search(&mut self) -> Box<Search> {
        let search = std::mem::replace(&mut self.search, self.enclosing.pop().expect("the search is nested"));
        self.continue_in(search.other);
        self.highest = self.highest.max(search.highest);
        self.refresh();
        self.context.level = self.context.depth;
        search
    }

    /// Sets what follows from the searches.
    pub(super) fn refresh(&mut self) {
        self.note_depth();
        self.boundary = if self.search.is_in_set { self.search.set_base } else { self.floor };
        self.horizon = self.horizon_here();
        self.choice_is_special =
            !self.lent.is_empty() || self.is_breadth_first() || self.search.capsule == Some(Capsule::Tree);
    }

    /// Whether a node with this stamp was made inside the innermost set function.
    pub(super) fn set_owns(&self, stamp: Level) -> bool {
        stamp >= self.search.set_base || is_in_ranges(self.search.set_earlier, stamp)
    }

    pub(super) fn may_bind(&self, stamp: Level) -> bool {
        self.search.capsule != Some(Capsule::Rewriting) || self.search.owns(stamp)
    }

    /// An alternative of a nested search has this normal form.
    #[inline(always)]
    pub(super) fn found_inside(&mut self, value: Value) -> Step {
        if self.is_probing_here() {
            return self.abandon_probe();
        }
        if !self.add_found(value) {
            return self.out_of_memory();
        }
        if self.search.capsule == Some(Capsule::Tree) {
            let [cell, _] = std::mem::replace(&mut self.search.found, [Value::NONE; 2]);
            return self.close(|this| this.heap.constructor(descriptor::FOUND, &[cell.field(0)]));
        }
        self.after_finding()
    }

    /// The running alternative has added its values to those that are found.
    #[inline(always)]
    pub(super) fn after_finding(&mut self) -> Step {
        if self.search.wants_one {
            return self.close(|_| Value::NIL);
        }
        if self.heap.work() < self.search.batch_end || !self.search.has_alternatives() {
            return Step::Fail;
        }
        if self.has_deep_stack() {
            self.defer(Step::Fail);
            return self.hand_out_found();
        }
        self.park_lent();
        self.park_choices();
        self.pause()
    }

    /// False if there is no room for it.
    #[inline(always)]
    pub(super) fn add_found(&mut self, value: Value) -> bool {
        let Some(value) = (if value.is_pointer() { self.export(value) } else { Some(value) }) else { return false };
        let cell = self.heap.constructor(descriptor::CONS, &[value, Value::NIL]);
        self.append_found([cell; 2]);
        true
    }

    #[inline(always)]
    pub(super) fn append_found(&mut self, [first, last]: [Value; 2]) {
        match std::mem::replace(&mut self.search.found[1], last) {
            Value::NONE => self.search.found[0] = first,
            before => self.heap.set_field(before, 1, first),
        }
    }

    /// A copy of a value that holds outside the search, with new variables for the search's own.
    fn export(&mut self, value: Value) -> Option<Value> {
        let (search, outside) = (&self.search, self.enclosing.last().map_or(0, |search| search.depth()));
        // A function in the value may hold a search that was paused inside this one, whose nodes keep their levels.
        let has_paused = std::cell::Cell::new(false);
        let is_of_paused =
            |stamp| stamp > search.base && search.choices.binary_search_by_key(&stamp, |it| it.level).is_err();
        let treat = |head: Head| match head.kind() {
            kind::RECORD | kind::FRAME | kind::CLONE_RECORD => {
                has_paused.set(true);
                Treatment::Copy(head)
            }
            _ if head.has_stamp() && has_paused.get() && is_of_paused(head.stamp()) => Treatment::Copy(head),
            kind::CONSTRUCTOR | kind::PARTIAL | kind::FUNCTION.. => Treatment::Copy(head),
            kind::VARIABLE | kind::WATCHED if search.owns(head.stamp()) => {
                Treatment::Copy(Head::new(kind::VARIABLE, 0, outside))
            }
            kind::REFERENCE if is_private(head) && search.owns(head.stamp()) => {
                Treatment::Copy(head.with_stamp(outside))
            }
            // Each chunk of input is to be read once.
            kind::THUNK if head.descriptor() == Suspension::Input.descriptor() => Treatment::Share,
            kind::THUNK if search.capsule != Some(Capsule::Set) || search.owns(head.stamp()) => {
                Treatment::Copy(head.with_stamp(outside))
            }
            _ => Treatment::Share,
        };
        let (heap, program, forwarded) = (&mut self.heap, self.run.program, &mut self.scratch.forwarded);
        let mut roots = [value];
        let copier = Copier { heap, program, follows_below: Level::MAX, treat, budget: usize::MAX, forwarded };
        let is_whole = copier.copy(&mut roots);
        if has_paused.get() {
            self.search.highest = self.search.highest.max(self.highest);
        }
        is_whole.then_some(roots[0])
    }

    /// An alternative that is left suspended has not failed, so nobody can tell what follows the values that were found.
    pub(super) fn nested_is_exhausted(&mut self) -> Step {
        let (is_tree, suspended) = (self.search.capsule == Some(Capsule::Tree), self.search.suspended);
        self.close(|this| match is_tree {
            _ if suspended.is_some() => this.waiting_for_ever(suspended),
            true => Value::nullary(descriptor::FAILURE),
            false => Value::NIL,
        })
    }

    /// Ends the innermost search. What it has found is followed by `tail`, which is made outside.
    pub(super) fn close(&mut self, tail: impl FnOnce(&mut Self) -> Value) -> Step {
        self.unwind_to(0);
        self.search.restart(0, 0);
        self.search.blocked.clear();
        let search = self.leave_search();
        let ([first, last], tail) = (search.found, tail(self));
        self.spare.push(search);
        if !first.is_some() {
            return Step::Evaluate(tail);
        }
        self.heap.set_field(last, 1, tail);
        Step::Return(first)
    }

    /// In a search tree: the choice that was just opened is a node, whose sides are searches of their own.
    pub(super) fn fork(&mut self, first: Value) -> Step {
        self.push_one(Job::Deliver, first);
        self.yield_to_woken();
        let sides = [self.park_running(), self.park_oldest()].map(|parked| self.paused(Some(parked)));
        self.close(|this| {
            let sides = sides.map(|record| this.suspension(Suspension::Search, &[record]));
            this.heap.constructor(descriptor::FORK, &sides)
        })
    }

    /// Hands out what the innermost search has found, before it takes a step that could be seen outside.
    pub(super) fn stop_speculating(&mut self) -> Step {
        match self.errands.own {
            Some(_) => self.idle(),
            None if self.probe.is_some() => self.abandon_probe(),
            None => self.hand_out_found(),
        }
    }
}
