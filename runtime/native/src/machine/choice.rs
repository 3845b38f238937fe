//! Choice, narrowing and failure, depth first. Their commonest cases are also in the assembly.

use super::choices::Choice;
use super::levels::undo;
use super::search::{Alternative, Capsule};
use super::{Job, Machine, Step};
use crate::value::{NEXT_LEVEL, Slot, Value};
use curry_abi::word::{self, kind};

impl Machine<'_> {
    /// For compiled code, whose frame is on top.
    pub(super) fn choose(&mut self) -> Step {
        if self.is_stack_too_deep_to_save() {
            return self.out_of_memory();
        }
        if self.is_at_horizon() {
            return self.cut_off();
        }
        self.park_lent();
        self.context.level = self.context.depth;
        let continuation = self.capture();
        self.open(self.returning(Value::int(1), continuation));
        self.take_first(Value::int(0))
    }

    /// Goes on with the first alternative of the choice that was just opened.
    fn take_first(&mut self, value: Value) -> Step {
        if self.search.capsule == Some(Capsule::Tree) {
            return self.fork(value);
        }
        if self.is_breadth_first() || self.search.choices.is_past_bound() {
            self.push_one(Job::Deliver, value);
            self.yield_to_woken();
            return self.widen();
        }
        self.after_binding(Step::Return(value))
    }

    #[inline(always)]
    fn is_at_horizon(&self) -> bool {
        self.distance.to_int() >= self.horizon.to_int()
    }

    #[inline(always)]
    fn open(&mut self, rest: Alternative) {
        self.distance = Value::int(self.distance.to_int() + 1);
        let rest = Alternative { distance: self.distance, ..rest };
        self.highest += NEXT_LEVEL;
        self.context.level = self.highest;
        self.search.choices.push(Choice { level: self.highest, log: Value::NONE, shared: Value::NONE, rest });
        self.note_depth();
        self.counts.choices += 1;
    }

    /// After the open levels have changed.
    #[inline(always)]
    pub(super) fn note_depth(&mut self) {
        if let Some(top) = self.search.choices.last_mut() {
            (self.context.depth, self.log) = (top.level, Slot(&raw mut top.log as u64));
        }
    }

    #[inline(always)]
    pub(super) fn fail(&mut self) -> Step {
        let is_usual = !self.is_poll_due() && self.lent.is_empty() && !self.borrowers.is_some();
        if self.search.choices.open() == 0 || !is_usual {
            return self.fail_specially();
        }
        self.backtrack()
    }

    /// The last alternative of a choice closes it, so it runs at the level below.
    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> Step {
        let search = &mut *self.search;
        let Choice { level, log, rest, .. } = search.choices.pop().expect("a choice is open");
        undo(log);
        search.failures += 1;
        // All that was made at this level is out of reach now, so its number is free again.
        self.highest = level - NEXT_LEVEL;
        self.note_depth();
        self.counts.failures += 1;
        self.take(rest)
    }

    /// Runs an alternative whose levels are open.
    #[inline(always)]
    pub(super) fn take(&mut self, alternative: Alternative) -> Step {
        self.context.level = self.context.depth;
        self.continue_in(alternative);
        if alternative.patterns.is_some() {
            return self.narrow_from(alternative.variable, alternative.patterns, alternative.next.to_index());
        }
        self.underflow(alternative.next)
    }

    #[inline(never)]
    fn fail_specially(&mut self) -> Step {
        if self.is_poll_due() {
            self.defer(Step::Fail);
            return Step::Poll;
        }
        if self.borrowers.is_some() {
            self.defer(Step::Fail);
            if let Some(step) = self.retreat_blocked() {
                return step;
            }
        }
        self.park_lent();
        if self.search.choices.open() > 0 {
            return self.backtrack();
        }
        self.counts.failures += 1;
        self.search.failures += 1;
        self.next_parked()
    }

    pub(super) fn narrow(&mut self, variable: Value, patterns: Value) -> Step {
        let stamp = variable.head().stamp();
        if self.search.is_in_set && !self.set_owns(stamp) {
            // For the other constructors the set is there too, and may be empty.
            let patterns = self.with_siblings(patterns);
            return self.outside(variable, Some((Job::Narrow, patterns)));
        }
        if !self.may_bind(stamp) {
            return Step::Fail;
        }
        if self.is_stack_too_deep_to_save() {
            return self.out_of_memory();
        }
        self.narrow_from(variable, patterns, 0)
    }

    fn narrow_from(&mut self, variable: Value, patterns: Value, index: usize) -> Step {
        // While the alternative was parked, the variable may have been replaced, or even bound outside its search.
        let variable = self.resolve(variable);
        if !variable.is_lazy() || !variable.head().is_variable() {
            self.push(Job::Narrow, patterns, Value::index(index), Value::NONE);
            return Step::Evaluate(variable);
        }
        let is_last = index + 1 == patterns.head().size();
        if !is_last {
            if self.is_at_horizon() {
                return self.cut_off();
            }
            self.park_lent();
            let continuation = self.capture();
            self.open(Alternative { variable, patterns, ..self.returning(Value::index(index + 1), continuation) });
        }
        let value = self.instance(patterns.field(index));
        self.bind(variable, value);
        if is_last { self.after_binding(Step::Return(value)) } else { self.take_first(value) }
    }

    /// With what a variable has become since the first so many patterns were taken.
    pub(super) fn narrow_further(&mut self, value: Value, patterns: Value, taken: usize) -> Step {
        if value.is_lazy() {
            let rest: Vec<_> = (taken..patterns.head().size()).map(|index| patterns.field(index)).collect();
            let rest = self.heap.record(&rest);
            return self.narrow(value, rest);
        }
        let pattern = self.run.program.constructor_of(value).map_or(value, Value::nullary);
        let was_taken = (0..taken).any(|index| self.are_equal(patterns.field(index), pattern));
        if was_taken { Step::Fail } else { Step::Return(value) }
    }

    /// A pattern with new variables for its fields.
    #[inline(always)]
    pub(super) fn instance(&mut self, pattern: Value) -> Value {
        if pattern.0 as u8 != word::IMMEDIATE as u8 {
            return pattern;
        }
        let head = crate::value::Head::new(kind::CONSTRUCTOR, pattern.payload(), 0);
        let arity = self.arity(head);
        if arity == 0 {
            return pattern;
        }
        let node = self.heap.reserve(head, arity, word::DATA);
        (0..arity).for_each(|index| node.slot(index).set(self.new_variable()));
        node
    }

    /// The patterns, followed by the other constructors of their type.
    pub(super) fn with_siblings(&mut self, patterns: Value) -> Value {
        let mut all: Vec<_> = (0..patterns.head().size()).map(|index| patterns.field(index)).collect();
        let siblings = self.run.program.constructor_of(all[0]).map_or(0..0, |it| self.run.program.siblings(it));
        let others: Vec<_> = siblings.map(Value::nullary).filter(|sibling| !all.contains(sibling)).collect();
        all.extend(others);
        self.heap.record(&all)
    }
}
