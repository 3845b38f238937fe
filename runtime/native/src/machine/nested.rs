//! Encapsulated search.
//!
//! A nested search opens a level of its own, so all that depends on its choices is a clone or a new node. It hands out
//! its values in batches that grow with the work it has done. After a batch it is *paused*: its clones are undone, and
//! its parked alternatives become the suspended tail of the list. Each time that tail is evaluated the alternatives get
//! new levels, so their old nodes are cloned and never overwritten, and alternatives outside can share the tail.
//!
//! What a set function needs from outside is evaluated there, while its search is *lent*: set aside as it is. Only if
//! that evaluation comes to choose, fail or wait is the search paused.

use super::parking::{Order, parked, shared, unpack};
use super::search::{Alternative, Capsule, Search, is_in_ranges};
use super::{Job, Machine, Step};
use crate::heap::{Copier, Treatment};
use crate::value::{Head, Level, NEXT_LEVEL, Value, chain};
use curry_abi::descriptor::{self, Suspension};
use curry_abi::word::kind;
use rustc_hash::FxHashMap;

/// In words of work: how long a search may go on looking for values that nobody has asked for yet.
const SHORTEST_BATCH: u64 = 1 << 10;
const LONGEST_BATCH: u64 = 1 << 18;

/// The fields of a paused search's record. Its parked alternatives follow.
pub mod paused {
    pub const CAPSULE: usize = 0;
    pub const EARLIER: usize = 1;
    pub const WORK: usize = 2;
    pub const TURN_SO_FAR: usize = 3;
    pub const TURN_LENGTH: usize = 4;
    pub const PARKED: usize = 5;
}

impl Machine<'_> {
    pub(super) fn encapsulate(&mut self, capsule: Capsule, expression: Value, only_first: Value) -> Step {
        if self.is_stack_too_deep_to_save() {
            return self.out_of_memory();
        }
        self.nest(capsule, Value::NONE);
        self.search.wants_one = only_first == Value::int(1);
        self.search.push_closed(self.search.base, Value::NONE);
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
        let mut search = self.spare.pop().unwrap_or_default();
        let (now, outer) = (self.heap.work(), &self.search);
        self.highest += NEXT_LEVEL;
        (search.capsule, search.base, search.earlier, search.highest) =
            (Some(capsule), self.highest, earlier, self.highest);
        (search.is_in_set, search.set_base, search.set_earlier) = match capsule {
            Capsule::Set => (true, self.highest, earlier),
            _ => (outer.is_in_set, outer.set_base, outer.set_earlier),
        };
        (search.start, search.batch_end, search.turn_start, search.turn_length) = (now, now, now, self.first_turn());
        (search.closed, search.unchanged, search.found, search.wants_one) = (0, [0; 2], [Value::NONE; 2], false);
        self.enter_search(search);
    }

    fn enter_search(&mut self, search: Box<Search>) -> Alternative {
        let outer = Alternative::returning(Value::NONE, self.capture(), self.threads);
        (self.continuation, self.threads) = (Value::NONE, Value::NONE);
        self.enclosing.push(std::mem::replace(&mut self.search, search));
        std::mem::replace(&mut self.search.other, outer)
    }

    /// Goes back to the enclosing search. What it gets from the nested one depends on all its own choices.
    fn leave_search(&mut self) -> Box<Search> {
        let search = std::mem::replace(&mut self.search, self.enclosing.pop().expect("the search is nested"));
        self.stack.clear();
        (self.continuation, self.threads, self.marked_at) = (search.other.continuation, search.other.threads, u64::MAX);
        self.highest = self.highest.max(search.highest);
        self.refresh();
        self.context.level = self.context.depth;
        search
    }

    /// Sets what follows from the searches.
    pub(super) fn refresh(&mut self) {
        self.note_depth();
        self.boundary = if self.search.is_in_set { self.search.set_base } else { self.floor };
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

    pub(super) fn nested_is_exhausted(&mut self) -> Step {
        let end =
            if self.search.capsule == Some(Capsule::Tree) { Value::nullary(descriptor::FAILURE) } else { Value::NIL };
        self.close(|_| end)
    }

    /// Ends the innermost search. What it has found is followed by `tail`, which is made outside.
    pub(super) fn close(&mut self, tail: impl FnOnce(&mut Self) -> Value) -> Step {
        self.unwind_to(0);
        self.search.parked.clear();
        let search = self.leave_search();
        let ([first, last], tail) = (search.found, tail(self));
        self.spare.push(search);
        if !first.is_some() {
            return Step::Evaluate(tail);
        }
        self.heap.set_field(last, 1, tail);
        Step::Return(first)
    }

    /// Leaves the innermost search, all of whose alternatives are parked.
    pub(super) fn pause(&mut self) -> Step {
        let record = self.paused();
        self.close(|this| this.suspension(Suspension::Search, &[record]))
    }

    /// Takes the parked alternatives of the innermost search as a record.
    fn paused(&mut self) -> Value {
        let (search, now) = (&mut *self.search, self.heap.work());
        let last = if search.lent_level == 0 { search.highest.max(self.highest) } else { search.lent_level };
        let earlier = self.heap.record(&[Value::level(search.base), Value::level(last), search.earlier]);
        let size = paused::PARKED + search.parked.len();
        let record = self.heap.reserve(Head::sized(kind::RECORD, size), size, curry_abi::word::OBJECT);
        let capsule = search.capsule.expect("the search is nested") as usize;
        let figures = [now - search.start, now - search.turn_start, search.turn_length].map(|it| Value::int(it as i64));
        let fields = [Value::index(capsule), earlier].into_iter().chain(figures).chain(search.parked.drain(..));
        fields.enumerate().for_each(|(index, field)| record.slot(index).set(field));
        record
    }

    pub(super) fn resume_search(&mut self, record: Value) -> Step {
        if self.is_stack_too_deep_to_save() {
            return self.out_of_memory();
        }
        let alternative = self.revive(record);
        self.take(alternative)
    }

    /// Makes a paused search the innermost, and opens the levels of its first alternative.
    fn revive(&mut self, record: Value) -> Alternative {
        self.nest(Capsule::ALL[record.field(paused::CAPSULE).to_index()], record.field(paused::EARLIER));
        let (before, count) = (self.heap.work(), record.head().size() - paused::PARKED);
        let alternative = if count == 1 && !record.field(paused::PARKED).field(parked::ERRAND).is_some() {
            self.flatten_into_base(record.field(paused::PARKED))
        } else {
            // The first of the new levels is the base.
            self.highest -= NEXT_LEVEL;
            let adopted = self.adopt(record, paused::PARKED, Value::NONE);
            adopted.into_iter().for_each(|parked| self.search.park_at_back(parked));
            if self.search.parked[0].field(parked::ERRAND).is_some() {
                // The next alternative is then chosen as after any failure.
                let root = chain(unpack(self.search.parked[0]).0, shared::PARENT).last().expect("a path has a level");
                let failure = self.park_job(root, Job::Fail, Value::NONE, Value::NONE);
                self.search.park_at_front(failure);
            }
            let first = self.search.parked.pop_front().expect("a paused search has an alternative");
            let alternative = self.switch_to(first);
            self.refresh();
            alternative
        };
        let [work, turn_so_far, turn_length] =
            [paused::WORK, paused::TURN_SO_FAR, paused::TURN_LENGTH].map(|field| record.field(field).to_int() as u64);
        let (search, now) = (&mut *self.search, self.heap.work());
        (search.start, search.turn_start) = (now.saturating_sub(work), now.saturating_sub(turn_so_far));
        search.turn_length = turn_length;
        search.batch_end = now + work.clamp(SHORTEST_BATCH, LONGEST_BATCH) + 8 * (now - before);
        // Or else the turn of a search around it could end, again and again, before this one has made a step.
        self.enclosing.iter_mut().for_each(|outer| outer.turn_start += now - before);
        alternative
    }

    /// Opens the base of the innermost search with all the clones of its only alternative.
    pub(super) fn flatten_into_base(&mut self, parked: Value) -> Alternative {
        let (own, alternative) = unpack(parked);
        self.search.push_closed(self.search.base, Value::NONE);
        self.refresh();
        let mut path = std::mem::take(&mut self.scratch.values);
        path.extend(chain(own, shared::PARENT));
        path.drain(..).rev().for_each(|level| self.redo(level.field(shared::LOG)));
        self.scratch.values = path;
        alternative
    }

    /// Copies of the parked alternatives in a record, from a field on. They have new levels, in the same relation as the
    /// old, and under `root` if there is one.
    pub(super) fn adopt(&mut self, record: Value, first: usize, root: Value) -> Vec<Value> {
        let (mut renamed, mut path, mut adopted) = (FxHashMap::<u64, Value>::default(), vec![], vec![]);
        for parked in (first..record.head().size()).map(|index| record.field(index)) {
            let (own, alternative) = unpack(parked);
            path.extend(chain(own, shared::PARENT).take_while(|level| !renamed.contains_key(&level.0)));
            for level in path.drain(..).rev() {
                let [parent, _, _, log] = level.fields();
                self.highest += NEXT_LEVEL;
                let parent = renamed.get(&parent.0).copied().unwrap_or(root);
                let index = Value::index(if parent.is_some() { parent.field(shared::INDEX).to_index() + 1 } else { 0 });
                renamed.insert(level.0, self.heap.record(&[parent, index, Value::level(self.highest), log]));
            }
            adopted.push(self.pack(renamed[&own.0], alternative, parked.field(parked::ERRAND)));
        }
        adopted
    }

    /// A parked alternative right under the first level, which only does a job.
    pub(super) fn park_job(&mut self, root: Value, job: Job, first: Value, errand: Value) -> Value {
        self.highest += NEXT_LEVEL;
        let level = self.heap.record(&[root, Value::index(1), Value::level(self.highest), Value::NONE]);
        let frames = self.saved_job(job, first, Value::NONE);
        self.pack(level, Alternative::returning(Value::UNIT, frames, Value::NONE), errand)
    }

    /// In a search tree: the choice that was just opened is a node, whose sides are searches of their own.
    pub(super) fn fork(&mut self, first: Value) -> Step {
        self.push_one(Job::Deliver, first);
        self.yield_to_woken();
        let sides = [self.park_running(), self.park_oldest()].map(|parked| {
            self.search.park_at_back(parked);
            self.paused()
        });
        self.close(|this| {
            let sides = sides.map(|record| this.suspension(Suspension::Search, &[record]));
            this.heap.constructor(descriptor::FORK, &sides)
        })
    }

    /// Hands out what the innermost search has found, before it takes a step that could be seen outside.
    pub(super) fn stop_speculating(&mut self) -> Step {
        if self.errands.own.is_some() {
            return self.idle();
        }
        self.hand_out_found()
    }

    pub(super) fn hand_out_found(&mut self) -> Step {
        self.park_lent();
        self.park_all(Order::AsTheyCome);
        self.pause()
    }

    /// Takes a step in the enclosing search, and returns its result inside.
    pub(super) fn outside(&mut self, step: impl FnOnce(&mut Self) -> Step) -> Step {
        // A search that is paused while it is lent would lose what it has found.
        if self.search.found[0].is_some() {
            let step = step(self);
            self.defer(step);
            return self.hand_out_found();
        }
        let inner = Alternative::returning(Value::level(self.context.level), self.capture(), self.threads);
        let mut search = self.leave_search();
        (search.other, search.lent_level) = (inner, self.highest);
        let cell = self.heap.record(&[Value::NONE]);
        self.lent.push((search, cell));
        self.choice_is_special = true;
        self.push_one(Job::Reenter, cell);
        step(self)
    }

    pub(super) fn reenter(&mut self, cell: Value, value: Value) -> Step {
        if cell.field(0).is_some() {
            let alternative = self.revive(cell.field(0));
            // Its first value is still to be found, and nobody has asked for more.
            self.search.batch_end = 0;
            return self.take(Alternative { next: value, ..alternative });
        }
        let (mut search, _) = self.lent.pop().expect("a search that is not paused is lent");
        search.lent_level = 0;
        let inner = self.enter_search(search);
        self.refresh();
        (self.continuation, self.threads) = (inner.continuation, inner.threads);
        self.context.level = if value.is_lazy() { self.context.depth } else { inner.next.to_level() };
        Step::Return(value)
    }

    /// Pauses the lent searches, before the continuation that leads back into them is shared or dropped.
    #[inline(always)]
    pub(super) fn park_lent(&mut self) {
        if !self.lent.is_empty() {
            self.park_each_lent();
        }
    }

    fn park_each_lent(&mut self) {
        let mut lent = std::mem::take(&mut self.lent);
        for (search, cell) in lent.drain(..) {
            let running = std::mem::replace(&mut self.search, search);
            self.park_choices();
            let parked = self.park_as_running(self.search.other);
            self.search.park_at_front(parked);
            let record = self.paused();
            self.unwind_to(0);
            self.heap.set_field(cell, 0, record);
            self.search.lent_level = 0;
            self.spare.push(std::mem::replace(&mut self.search, running));
        }
        self.lent = lent;
        self.refresh();
    }
}
