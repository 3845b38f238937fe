//! Unification, strict (`=:=`) and lazy (`=:<=`).
//!
//! It runs here as long as both sides are evaluated, with the pairs that remain on a stack. When one side is not, those pairs
//! are saved as a chain of suspended calls, `rest`, so that another thread can take them up if that evaluation waits.
//!
//! Lazy unification has a pattern on the left. It binds a variable of that to the other side as it is, unevaluated.

use super::Variables;
use super::occurs::Occurrence;
use crate::evaluator::{Evaluator, Step};
use crate::heap::{Fields, Lazy, Record, Storable, Value};
use crate::stack::RuntimeFrame;
use curry_abi::descriptor::Suspension;
use curry_abi::word::kind;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Strict,
    Lazy,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

impl Mode {
    pub const fn new(is_lazy: bool) -> Mode {
        if is_lazy { Mode::Lazy } else { Mode::Strict }
    }

    #[inline(always)]
    fn suspension(self) -> Suspension {
        if self == Mode::Lazy { Suspension::LazyUnify } else { Suspension::Unify }
    }

    /// The frame that gets one side of a pair, and holds the other.
    #[inline(always)]
    fn frame(self, awaited: Side, other: Value, rest: Value) -> RuntimeFrame {
        match (self, awaited) {
            (Mode::Strict, Side::Left) => RuntimeFrame::UnifyLeft { right: other, rest },
            (Mode::Strict, Side::Right) => RuntimeFrame::UnifyRight { left: other, rest },
            (Mode::Lazy, Side::Left) => RuntimeFrame::LazyUnifyLeft { right: other, rest },
            (Mode::Lazy, Side::Right) => RuntimeFrame::LazyUnifyRight { left: other, rest },
        }
    }
}

/// What a glance at some pairs has shown.
enum Glance {
    Unified,
    Clash,
    /// This one needs more.
    Hard(Value, Value),
}

impl Variables<'_> {
    /// Returns `True` once the two are unified, and the pairs of `rest`.
    #[inline(always)]
    pub fn unify(&mut self, evaluator: &mut Evaluator, mode: Mode, [left, right, rest]: [Value; 3]) -> Step {
        match mode {
            Mode::Strict => self.unify_spines::<false>(evaluator, left, right, rest),
            Mode::Lazy => self.unify_spines::<true>(evaluator, left, right, rest),
        }
    }

    /// The common case, in which only the last field of a constructor needs more than a glance. It leaves any other pair
    /// to the general loop, which finds the fields that are done equal.
    #[inline(always)]
    fn unify_spines<const LAZY: bool>(
        &mut self,
        evaluator: &mut Evaluator,
        mut left: Value,
        mut right: Value,
        rest: Value,
    ) -> Step {
        let mode = Mode::new(LAZY);
        'spine: loop {
            left = evaluator.trail.resolve(left);
            if let Some(node) = left.as_lazy() {
                if node.head().is_variable() || LAZY && is_binding(node) {
                    break;
                }
                evaluator.stack.push(mode.frame(Side::Left, right, rest));
                return Step::Force(left);
            }
            right = evaluator.trail.resolve(right);
            if right.is_call() {
                evaluator.stack.push(mode.frame(Side::Right, left, rest));
                return Step::Force(right);
            }
            let Some([lefts, rights]) = evaluator.heap.fields_of_both(left, right) else {
                if (left.is_data() || right.is_data()) && !right.is_lazy() {
                    return Step::Fail;
                }
                break;
            };
            if evaluator.is_safepoint_due() {
                break;
            }
            evaluator.heap.spend(1);
            let Some(((last_left, lefts), (last_right, rights))) = lefts.split_last().zip(rights.split_last()) else {
                break;
            };
            for index in 0..lefts.len() {
                match self.glance::<LAZY>(evaluator, lefts.get(index), rights.get(index)) {
                    Glance::Unified => {}
                    Glance::Clash => return Step::Fail,
                    Glance::Hard(..) => break 'spine,
                }
            }
            (left, right) = (last_left, last_right);
        }
        self.unify_pairs::<LAZY>(evaluator, left, right, rest)
    }

    #[inline(never)]
    fn unify_pairs<const LAZY: bool>(
        &mut self,
        evaluator: &mut Evaluator,
        mut left: Value,
        mut right: Value,
        mut rest: Value,
    ) -> Step {
        let mode = Mode::new(LAZY);
        loop {
            left = evaluator.trail.resolve(left);
            if left.is_call() {
                if LAZY && left.as_lazy().is_some_and(is_binding) {
                    // A variable of a pattern that is met again is unified strictly.
                    left = evaluator.suspension(Suspension::Unify, &[left, right, Value::NONE]);
                    right = Value::TRUE;
                }
                return self.evaluate_side(evaluator, mode, Side::Left, [left, right, rest]);
            }
            right = evaluator.trail.resolve(right);
            if right.is_call() && !(LAZY && left.is_lazy()) {
                return self.evaluate_side(evaluator, mode, Side::Right, [right, left, rest]);
            }
            if left.is_data() || right.is_data() {
                // Cyclic terms must not hold up the collector and the scheduler.
                evaluator.heap.spend(1);
                if evaluator.is_safepoint_due() {
                    self.push_frame(evaluator, mode, Side::Left, right, rest);
                    evaluator.defer(Step::Evaluate(left));
                    return Step::Safepoint;
                }
            }
            if let Some([lefts, rights]) = evaluator.heap.fields_of_both(left, right) {
                match self.glance_at_fields::<LAZY>(evaluator, lefts, rights) {
                    Glance::Unified => {}
                    Glance::Clash => return self.clash(),
                    Glance::Hard(first, second) => {
                        (left, right) = (first, second);
                        continue;
                    }
                }
            } else if left.is_lazy() || right.is_lazy() {
                if let Some(step) = self.unify_variable(evaluator, mode, [left, right, rest]) {
                    return step;
                }
            } else if !are_equal(left, right) {
                return self.clash();
            }

            if let Some(pair) = self.pairs.pop() {
                (left, right) = pair;
            } else if let Some(next) = rest.as_lazy().and_then(|node| node.as_suspension(mode.suspension())) {
                [left, right, rest] = next;
            } else if rest.is_some() {
                // Another thread has taken them up.
                return self.after_binding(evaluator, Step::Evaluate(rest));
            } else if self.has_woken() {
                return self.after_binding(evaluator, Step::Return(Value::TRUE));
            } else {
                return evaluator.give_to_code(Value::TRUE);
            }
        }
    }

    /// Unifies fields from the left while a glance is enough. The pairs after the first hard one go on the stack.
    #[inline(always)]
    fn glance_at_fields<const LAZY: bool>(
        &mut self,
        evaluator: &mut Evaluator,
        lefts: Fields,
        rights: Fields,
    ) -> Glance {
        for index in 0..lefts.len() {
            match self.glance::<LAZY>(evaluator, lefts.get(index), rights.get(index)) {
                Glance::Unified => {}
                Glance::Clash => return Glance::Clash,
                hard => {
                    self.pairs
                        .extend((index + 1..lefts.len()).rev().map(|later| (lefts.get(later), rights.get(later))));
                    return hard;
                }
            }
        }
        Glance::Unified
    }

    /// Unifies immediates and plain variables.
    #[inline(always)]
    fn glance<const LAZY: bool>(&mut self, evaluator: &mut Evaluator, left: Value, right: Value) -> Glance {
        let left = evaluator.trail.resolve(left);
        if let Some(variable) = left.as_lazy() {
            if !is_plain(evaluator, variable) {
                return Glance::Hard(left, right);
            }
            let right = evaluator.trail.resolve(right);
            match right.as_lazy() {
                None if !right.is_pointer() => self.bind(evaluator, variable, right),
                Some(other) if !LAZY && other != variable && is_plain(evaluator, other) => {
                    let (younger, older) =
                        if other.stamp() > variable.stamp() { (other, left) } else { (variable, right) };
                    self.bind(evaluator, younger, older);
                }
                _ => return Glance::Hard(left, right),
            }
            return Glance::Unified;
        }
        if left.is_pointer() {
            return Glance::Hard(left, right);
        }
        let right = evaluator.trail.resolve(right);
        match right.as_lazy() {
            Some(variable) if is_plain(evaluator, variable) => self.bind(evaluator, variable, left),
            None if right == left => {}
            None if !right.is_pointer() => return Glance::Clash,
            _ => return Glance::Hard(left, right),
        }
        Glance::Unified
    }

    #[inline(always)]
    fn clash(&mut self) -> Step {
        self.pairs.clear();
        self.woken.clear();
        Step::Fail
    }

    #[inline(always)]
    fn evaluate_side(
        &mut self,
        evaluator: &mut Evaluator,
        mode: Mode,
        side: Side,
        [call, other, rest]: [Value; 3],
    ) -> Step {
        self.push_frame(evaluator, mode, side, other, rest);
        if self.has_woken() { self.after_binding(evaluator, Step::Evaluate(call)) } else { Step::Force(call) }
    }

    /// Saves the pairs that remain, in a frame that waits for one side of the pair in hand.
    #[inline(always)]
    fn push_frame(&mut self, evaluator: &mut Evaluator, mode: Mode, awaited: Side, other: Value, mut rest: Value) {
        for &(left, right) in &self.pairs {
            rest = evaluator.suspension(mode.suspension(), &[left, right, rest]);
        }
        self.pairs.clear();
        evaluator.stack.push(mode.frame(awaited, other, rest));
    }

    /// One side is an unbound variable. Gives a step if the loop cannot go on.
    #[inline(always)]
    fn unify_variable(
        &mut self,
        evaluator: &mut Evaluator,
        mode: Mode,
        [left, right, rest]: [Value; 3],
    ) -> Option<Step> {
        evaluator.trail.depend_on_all();
        if left == right {
            return None;
        }
        // Of two variables the younger is bound, as that is more often an update in place, and inside a nested search.
        let scope = evaluator.trail.scope();
        let rank = |variable: Lazy| (scope.owns(variable.stamp()), variable.stamp());
        let (side, variable, value) = match (left.as_lazy(), right.as_variable()) {
            (Some(first), Some(second)) if rank(second) > rank(first) => (Side::Right, second, left),
            (Some(first), _) => (Side::Left, first, right),
            (None, second) => (Side::Right, second.expect("a call on the right has been evaluated"), left),
        };
        if !scope.owns(variable.stamp()) {
            if scope.is_outside_set(variable.stamp()) {
                return Some(self.bind_outside(evaluator, mode, side, [variable.value(), value, rest]));
            }
            if !scope.may_bind(variable.stamp()) {
                return Some(self.clash());
            }
        }
        let value = match (mode, value.data_header()) {
            (Mode::Lazy, _) if side == Side::Left && value.is_pointer() => {
                evaluator.suspension(Suspension::Bound, &[value])
            }
            (_, None) => value,
            (Mode::Lazy, Some(header)) => {
                let instance = evaluator.instance(Value::nullary(header.descriptor()));
                self.pairs.push((value, instance));
                instance
            }
            (Mode::Strict, Some(_)) => match self.occurrence(evaluator, variable.value(), value) {
                Occurrence::None => value,
                Occurrence::Unknown if let Some(skeleton) = self.skeleton(evaluator, variable.value(), value) => {
                    skeleton
                }
                _ => return Some(self.clash()),
            },
        };
        self.bind(evaluator, variable, value);
        None
    }

    /// A set function narrows a variable from outside there, to every constructor of its type, and then looks again.
    #[cold]
    fn bind_outside(
        &mut self,
        evaluator: &mut Evaluator,
        mode: Mode,
        side: Side,
        [variable, value, rest]: [Value; 3],
    ) -> Step {
        if value.is_call() {
            self.push_frame(evaluator, mode, Side::Right, variable, rest);
            return self.after_binding(evaluator, Step::Evaluate(value));
        }
        self.push_frame(evaluator, mode, side, value, rest);
        let pattern = value.as_constructor().map_or(value, Value::nullary);
        let patterns = Record::new(&mut evaluator.heap, [pattern]).to_value();
        evaluator.stack.push(RuntimeFrame::Narrow { patterns, taken: None });
        self.after_binding(evaluator, Step::Evaluate(variable))
    }
}

/// Of two values that have no fields to unify.
#[inline]
pub fn are_equal(left: Value, right: Value) -> bool {
    if !left.is_pointer() {
        return left == right;
    }
    if let Some((left, right)) = left.as_float().zip(right.as_float()) {
        return left == right;
    }
    left.as_integer().zip(right.as_integer()).map_or(left == right, |(left, right)| left.compare(&right).is_eq())
}

/// Whether it is a variable of the search's own that no thread waits for.
#[inline(always)]
fn is_plain(evaluator: &Evaluator, node: Lazy) -> bool {
    node.kind() == kind::VARIABLE && node.stamp() >= evaluator.trail.scope().base()
}

/// Whether a suspended call is what a variable of a functional pattern was bound to.
#[inline(always)]
fn is_binding(call: Lazy) -> bool {
    call.head().is_suspension(Suspension::Bound)
}
