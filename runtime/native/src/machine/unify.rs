//! Unification, strict (`=:=`) and lazy (`=:<=`).
//!
//! It runs here as long as both sides are evaluated. When one is not, the pairs that remain are saved as suspended calls,
//! so that another thread can take them up if that evaluation waits.

use super::occurrence::Occurrence;
use super::{Job, Machine, Step};
use crate::big;
use crate::value::Value;
use curry_abi::context::Arithmetic;
use curry_abi::descriptor::Suspension;
use curry_abi::word::{self, kind};

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Strict,
    Lazy,
}

impl Mode {
    pub fn new(is_lazy: bool) -> Mode {
        if is_lazy { Mode::Lazy } else { Mode::Strict }
    }

    fn suspension(self) -> Suspension {
        if self == Mode::Lazy { Suspension::LazyUnify } else { Suspension::Unify }
    }

    fn jobs(self) -> [Job; 2] {
        if self == Mode::Lazy { [Job::LazyUnifyLeft, Job::LazyUnifyRight] } else { [Job::UnifyLeft, Job::UnifyRight] }
    }
}

enum Fields {
    Unified,
    Clash,
    /// The next pair; those after it are on the stack of pairs.
    From((Value, Value)),
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn unify(&mut self, left: Value, right: Value, rest: Value, mode: Mode) -> Step {
        match mode {
            Mode::Strict => self.unify_spines::<false>(left, right, rest),
            Mode::Lazy => self.unify_spines::<true>(left, right, rest),
        }
    }

    /// The common case, in which only the last field of a constructor needs more than a glance. It leaves any other pair
    /// to the general loop, which finds the fields that are done equal.
    #[inline(always)]
    fn unify_spines<const LAZY: bool>(&mut self, mut left: Value, mut right: Value, rest: Value) -> Step {
        let jobs = Mode::new(LAZY).jobs();
        'spine: loop {
            left = self.resolve(left);
            if left.is_lazy() {
                if left.head().is_variable() || LAZY && is_binding(left) {
                    break;
                }
                self.push(jobs[0], right, rest, Value::NONE);
                return Step::Force(left);
            }
            right = self.resolve(right);
            if is_call(right) {
                self.push(jobs[1], left, rest, Value::NONE);
                return Step::Force(right);
            }
            match (left.is_data(), right.is_data()) {
                (true, true) if left.head() != right.head() => return Step::Fail,
                (true, true) if !self.is_poll_due() => self.heap.spend(1),
                (true, false) | (false, true) if !right.is_lazy() => return Step::Fail,
                _ => break,
            }
            let last = self.arity(left.head()) - 1;
            for index in 0..last {
                match self.unify_simply::<LAZY>(left.field(index), right.field(index)) {
                    Fields::Unified => {}
                    Fields::Clash => return Step::Fail,
                    Fields::From(_) => break 'spine,
                }
            }
            (left, right) = (left.field(last), right.field(last));
        }
        self.unify_pairs::<LAZY>(left, right, rest)
    }

    #[inline(never)]
    fn unify_pairs<const LAZY: bool>(&mut self, mut left: Value, mut right: Value, mut rest: Value) -> Step {
        let mode = Mode::new(LAZY);
        loop {
            left = self.resolve(left);
            if is_call(left) {
                if LAZY && is_binding(left) {
                    return self.unify_again(left, right, rest);
                }
                return self.interrupt(mode, 0, right, rest, Step::Evaluate(left));
            }
            right = self.resolve(right);
            if is_call(right) && !(LAZY && left.is_lazy()) {
                return self.interrupt(mode, 1, left, rest, Step::Evaluate(right));
            }
            if left.is_data() || right.is_data() {
                // Cyclic terms must not hold up the collector and the scheduler.
                self.heap.spend(1);
                if self.is_poll_due() {
                    self.interrupt(mode, 0, right, rest, Step::Poll);
                    self.defer(Step::Evaluate(left));
                    self.yield_to_woken();
                    return Step::Poll;
                }
            }
            if left.is_data() && right.is_data() {
                if left.head() != right.head() {
                    return self.clash();
                }
                match self.unify_fields::<LAZY>(left, right) {
                    Fields::Clash => return self.clash(),
                    Fields::From(pair) => {
                        (left, right) = pair;
                        continue;
                    }
                    Fields::Unified => {}
                }
            } else if left.is_lazy() || right.is_lazy() {
                if let Some(step) = self.unify_variable(left, right, rest, mode) {
                    return step;
                }
            } else if !self.are_equal(left, right) {
                return self.clash();
            }
            if let Some(pair) = self.scratch.pairs.pop() {
                (left, right) = pair;
            } else if !rest.is_some() {
                return if self.woken.is_empty() {
                    self.give_to_code(Value::TRUE)
                } else {
                    self.after_binding(Step::Return(Value::TRUE))
                };
            } else if rest.is_lazy()
                && rest.head().0 as u32 == word::header(kind::THUNK, mode.suspension().descriptor()) as u32
            {
                [left, right, rest] = rest.fields();
            } else {
                // Another thread has taken them up.
                return self.after_binding(Step::Evaluate(rest));
            }
        }
    }

    /// Unifies fields from the left while that is simple, and leaves the others to the loop.
    #[inline(always)]
    fn unify_fields<const LAZY: bool>(&mut self, left: Value, right: Value) -> Fields {
        let count = self.arity(left.head());
        for index in 0..count {
            match self.unify_simply::<LAZY>(left.field(index), right.field(index)) {
                Fields::Unified => {}
                Fields::Clash => return Fields::Clash,
                next => {
                    let later = (index + 1..count).rev().map(|later| (left.field(later), right.field(later)));
                    self.scratch.pairs.extend(later);
                    return next;
                }
            }
        }
        Fields::Unified
    }

    /// For immediates and plain variables.
    #[inline(always)]
    fn unify_simply<const LAZY: bool>(&mut self, left: Value, right: Value) -> Fields {
        let left = self.resolve(left);
        if is_call(left) {
            return Fields::From((left, right));
        }
        let right = self.resolve(right);
        let (variable, value) = match (left.is_pointer(), right.is_pointer()) {
            (false, false) => return if left == right { Fields::Unified } else { Fields::Clash },
            (true, false) if self.is_plain_variable(left) => (left, right),
            (false, true) if self.is_plain_variable(right) => (right, left),
            (true, true) if !LAZY && left != right && self.is_plain_variable(left) && self.is_plain_variable(right) => {
                if right.head().stamp() > left.head().stamp() {
                    (right, left)
                } else {
                    (left, right)
                }
            }
            _ => return Fields::From((left, right)),
        };
        self.context.level = self.context.depth;
        self.write(variable, value);
        Fields::Unified
    }

    /// Whether it is a variable of the search in hand that no thread waits for.
    #[inline(always)]
    fn is_plain_variable(&self, value: Value) -> bool {
        value.is_lazy() && value.head().kind() == kind::VARIABLE && value.head().stamp() >= self.search.base
    }

    #[inline(always)]
    fn clash(&mut self) -> Step {
        self.scratch.pairs.clear();
        self.woken.clear();
        Step::Fail
    }

    /// Takes a step whose result is one side of the pair in hand, of which `other` is the other side.
    #[inline(always)]
    fn interrupt(&mut self, mode: Mode, side: usize, other: Value, rest: Value, step: Step) -> Step {
        let rest = self.save_pairs(mode, rest);
        self.push(mode.jobs()[side], other, rest, Value::NONE);
        match step {
            Step::Evaluate(node) if self.woken.is_empty() => Step::Force(node),
            Step::Poll => step,
            _ => self.after_binding(step),
        }
    }

    #[inline(always)]
    fn save_pairs(&mut self, mode: Mode, mut rest: Value) -> Value {
        for index in 0..self.scratch.pairs.len() {
            let (left, right) = self.scratch.pairs[index];
            rest = self.suspension(mode.suspension(), &[left, right, rest]);
        }
        self.scratch.pairs.clear();
        rest
    }

    /// A variable of a pattern that is met again is unified strictly.
    fn unify_again(&mut self, left: Value, right: Value, rest: Value) -> Step {
        let strict = self.suspension(Suspension::Unify, &[left, right, Value::NONE]);
        self.interrupt(Mode::Lazy, 0, Value::TRUE, rest, Step::Evaluate(strict))
    }

    pub(super) fn are_equal(&mut self, left: Value, right: Value) -> bool {
        let is_object = |value: Value, kind| value.tag() == word::OBJECT && value.head().kind() == kind;
        if is_object(left, kind::FLOAT) && is_object(right, kind::FLOAT) {
            return f64::from_bits(left.field(0).0) == f64::from_bits(right.field(0).0);
        }
        if is_object(left, kind::BIG) && is_object(right, kind::BIG) {
            return big::compute(&mut self.heap, Arithmetic::Compare, left, right).0 == 0;
        }
        left == right
    }

    /// One side is an unbound variable. Gives a step if the loop cannot go on.
    #[inline(always)]
    fn unify_variable(&mut self, left: Value, right: Value, rest: Value, mode: Mode) -> Option<Step> {
        self.context.level = self.context.depth;
        if left == right {
            return None;
        }
        // Of two variables the younger is bound, as that is more often an update in place, and inside a nested search.
        let is_right = !left.is_lazy() || right.is_lazy() && right.head().is_variable() && self.is_younger(right, left);
        let (variable, value) = if is_right { (right, left) } else { (left, right) };
        if self.search.capsule.is_some() && !self.search.owns(variable.head().stamp()) {
            if self.search.is_in_set && !self.set_owns(variable.head().stamp()) {
                let rest = self.save_pairs(mode, rest);
                return Some(self.bind_outside(left, right, rest, is_right, mode));
            }
            if !self.may_bind(variable.head().stamp()) {
                return Some(self.clash());
            }
        }
        let value = match mode {
            Mode::Lazy if !is_right && value.is_pointer() => self.suspension(Suspension::Bound, &[value]),
            _ if !value.is_data() => value,
            Mode::Lazy => {
                let instance = self.instance(Value::nullary(value.head().descriptor()));
                self.scratch.pairs.push((value, instance));
                instance
            }
            Mode::Strict => match self.occurrence(variable, value) {
                Occurrence::None => value,
                Occurrence::Unknown if let Some(skeleton) = self.skeleton(variable, value) => skeleton,
                _ => return Some(self.clash()),
            },
        };
        self.bind(variable, value);
        None
    }

    fn is_younger(&self, first: Value, second: Value) -> bool {
        let rank = |variable: Value| (self.search.owns(variable.head().stamp()), variable.head().stamp());
        rank(first) > rank(second)
    }

    /// A set function narrows a variable from outside there, to every constructor of its type, and then looks again.
    #[cold]
    fn bind_outside(&mut self, left: Value, right: Value, rest: Value, is_right: bool, mode: Mode) -> Step {
        let (variable, value) = if is_right { (right, left) } else { (left, right) };
        if is_call(value) {
            self.push(mode.jobs()[1], left, rest, Value::NONE);
            return self.after_binding(Step::Evaluate(right));
        }
        self.push(mode.jobs()[usize::from(is_right)], value, rest, Value::NONE);
        let pattern = self.run.program.constructor_of(value).map_or(value, Value::nullary);
        let patterns = self.heap.record(&[pattern]);
        self.push_one(Job::Narrow, patterns);
        self.after_binding(Step::Evaluate(variable))
    }
}

/// Whether a resolved word is still to be evaluated.
#[inline(always)]
pub fn is_call(value: Value) -> bool {
    value.is_lazy() && !value.head().is_variable()
}

/// Whether a suspended call is what a variable of a functional pattern was bound to.
#[inline(always)]
fn is_binding(call: Value) -> bool {
    call.head().0 as u32 == word::header(kind::THUNK, Suspension::Bound.descriptor()) as u32
}
