//! Choice, narrowing and failure. These are their definitions; the stubs have fast paths for the commonest cases.

use super::Machine;
use crate::evaluator::Step;
use crate::heap::{Lazy, Record, Storable, Value};
use crate::nested::Encapsulation;
use crate::stack::RuntimeFrame;
use crate::trail::Alternative;
use crate::variables::are_equal;

impl Machine<'_> {
    /// Returns 0, and in the other alternative 1.
    pub(super) fn choose(&mut self) -> Step {
        let Machine { evaluator, searches, .. } = self;
        if evaluator.is_stack_too_deep_to_save() {
            return Step::OutOfMemory;
        }
        if evaluator.trail.is_at_horizon() {
            return searches.cut_off(evaluator);
        }
        searches.pause_lent(evaluator);
        evaluator.trail.depend_on_all();
        let rest = evaluator.returning(Value::int(1));
        evaluator.trail.open(rest);
        self.take_first(Value::int(0))
    }

    /// Goes on with the first alternative of the choice that was just opened.
    fn take_first(&mut self, value: Value) -> Step {
        let is_tree = self.searches.encapsulation() == Some(Encapsulation::SearchTree);
        if !is_tree && !self.searches.scheduler().stops_at_choice(self.evaluator.trail.scope()) {
            return self.variables.after_binding(&mut self.evaluator, Step::Return(value));
        }
        self.evaluator.defer(Step::Return(value));
        self.run_woken();
        if is_tree {
            return self.searches.fork(&mut self.evaluator);
        }
        self.searches.scheduler_mut().stop_at_choice(&mut self.evaluator);
        Step::NextAlternative
    }

    /// Takes a [`Step::Fail`].
    #[inline(always)]
    pub(super) fn fail(&mut self) -> Step {
        let Machine { evaluator, searches, .. } = self;
        if evaluator.is_safepoint_due() {
            evaluator.defer(Step::Fail);
            return Step::Safepoint;
        }
        if evaluator.borrowers().is_some() {
            evaluator.defer(Step::Fail);
            if let Some(step) = searches.retreat_blocked(evaluator, &mut self.variables) {
                return step;
            }
        }
        searches.pause_lent(evaluator);
        evaluator.trail.backtrack().map_or(Step::NextAlternative, |next| evaluator.take(next))
    }

    /// Takes a [`Step::NextAlternative`].
    pub(super) fn next_alternative(&mut self) -> Step {
        let Machine { evaluator, searches, worker, .. } = self;
        searches.conclude_probe(evaluator);
        if worker.has_subtasks_out(searches) {
            worker.collect_answers(evaluator, searches);
        }
        let was_wide = searches.scheduler().is_in_wide_lane();
        let alternative = match searches.switch_lanes(evaluator) {
            Some(alternative) => alternative,
            None => {
                worker.await_next_alternative(evaluator, searches);
                match searches.scheduler_mut().take_next() {
                    Some(parked) => evaluator.trail.switch_to(&mut evaluator.heap, parked),
                    None if searches.is_nested() => return searches.exhausted(evaluator),
                    None => return self.actor().exhausted(),
                }
            }
        };
        if searches.begin_turn(evaluator, was_wide, worker.team().is_ordered()) {
            self.set_limit();
            // A visit may well end before its first safepoint.
            if self.searches.has_impatient_borrower(&mut self.evaluator, &alternative) {
                self.evaluator.request_safepoint();
            }
        }
        self.evaluator.take(alternative)
    }
}

/// Narrowing. The patterns are a record, in which a constructor stands without its fields.
impl Machine<'_> {
    /// Returns a head normal form as it is, or a variable bound to each pattern in turn.
    pub(super) fn narrow(&mut self, value: Value, patterns: Value) -> Step {
        let Some(variable) = value.as_lazy() else { return Step::Return(value) };
        let scope = self.evaluator.trail.scope();
        if scope.is_outside_set(variable.stamp()) {
            // For the other constructors the set is there too, and may be empty.
            let frame = RuntimeFrame::Narrow { patterns: self.with_siblings(patterns), taken: None };
            return self.searches.evaluate_outside(&mut self.evaluator, value, Some(frame));
        }
        if !scope.may_bind(variable.stamp()) {
            return Step::Fail;
        }
        if self.evaluator.is_stack_too_deep_to_save() {
            return Step::OutOfMemory;
        }
        self.narrow_from(value, patterns, 0)
    }

    /// With the pattern at this index, and a choice of those after it.
    pub(super) fn narrow_from(&mut self, variable: Value, patterns: Value, index: usize) -> Step {
        // While the alternative was parked, the variable may have been replaced, or even bound outside its search.
        let value = self.evaluator.trail.resolve(variable);
        let Some(variable) = value.as_variable() else {
            self.evaluator.stack.push(RuntimeFrame::Narrow { patterns, taken: Some(index) });
            return Step::Evaluate(value);
        };
        let (Machine { evaluator, searches, .. }, all) = (&mut *self, <Record>::from_value(patterns).further());
        if index + 1 == all.len() {
            let instance = self.bind_to_pattern(variable, all.get(index));
            return self.variables.after_binding(&mut self.evaluator, Step::Return(instance));
        }
        if evaluator.trail.is_at_horizon() {
            return searches.cut_off(evaluator);
        }
        searches.pause_lent(evaluator);
        let rest = Alternative { variable: value, patterns, ..evaluator.returning((index + 1).to_value()) };
        evaluator.trail.open(rest);
        let instance = self.bind_to_pattern(variable, all.get(index));
        self.take_first(instance)
    }

    #[inline(always)]
    fn bind_to_pattern(&mut self, variable: Lazy, pattern: Value) -> Value {
        let instance = self.evaluator.instance(pattern);
        self.variables.bind(&mut self.evaluator, variable, instance);
        instance
    }

    /// With what a variable has become since the first so many patterns were taken.
    pub(super) fn narrow_further(&mut self, value: Value, patterns: Value, taken: usize) -> Step {
        let all = <Record>::from_value(patterns).further();
        if value.is_lazy() {
            let rest: Record =
                Record::extended(&mut self.evaluator.heap, [], all.len() - taken, all.iter().skip(taken));
            return self.narrow(value, rest.to_value());
        }
        let pattern = value.as_constructor().map_or(value, Value::nullary);
        if all.iter().take(taken).any(|other| are_equal(other, pattern)) { Step::Fail } else { Step::Return(value) }
    }

    /// The patterns, followed by the other constructors of their type.
    fn with_siblings(&mut self, patterns: Value) -> Value {
        let mut all: Vec<Value> = <Record>::from_value(patterns).elements().collect();
        let siblings = all[0].as_constructor().map_or(0..0, |first| self.run.program.siblings(first));
        let others: Vec<_> = siblings.map(Value::nullary).filter(|sibling| !all.contains(sibling)).collect();
        all.extend(others);
        Record::from_slice(&mut self.evaluator.heap, &all).to_value()
    }
}
