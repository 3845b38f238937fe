//! Evaluation to normal form, from left to right: the paper's `N`.

use super::unify::is_call;
use super::{Job, Machine, Step};
use crate::value::Value;

/// The state of a normalisation, as bits.
const GROUND: i64 = 1;
const HAS_VARIABLE: i64 = 2;
/// Something was evaluated after a variable was passed, which may have bound it.
const IS_STALE: i64 = 4;
/// A normal form that is to be ground has been reached, and its variables are now waited for.
const WAITS: i64 = 8;

impl Machine<'_> {
    /// Of a head normal form. With `ground` it then waits for each variable that no later part has bound.
    pub(super) fn normalise(&mut self, value: Value, ground: bool) -> Step {
        self.normalise_on(value, value, Value::NONE, Value::int(if ground { GROUND } else { 0 }))
    }

    /// Goes on with `part` of `whole`, and then with the list `rest`.
    pub(super) fn normalise_on(&mut self, mut part: Value, whole: Value, mut rest: Value, state: Value) -> Step {
        let mut state = state.to_int();
        loop {
            part = self.resolve(part);
            let must_stop = if part.is_lazy() { is_call(part) || state & WAITS != 0 } else { self.is_poll_due() };
            if must_stop {
                for later in self.scratch.values.drain(..) {
                    rest = self.heap.record(&[later, rest]);
                }
                let is_stale = part.is_lazy() && state & HAS_VARIABLE != 0;
                self.push(Job::Normalise, whole, rest, Value::int(if is_stale { state | IS_STALE } else { state }));
                return match part.is_lazy() {
                    true if is_call(part) => Step::Evaluate(part),
                    true => {
                        self.context.level = self.context.depth;
                        self.wait(part, Value::NONE)
                    }
                    false => {
                        self.defer(Step::Return(part));
                        Step::Poll
                    }
                };
            }
            if part.is_lazy() {
                self.context.level = self.context.depth;
                state |= HAS_VARIABLE;
            } else if part.is_data() && !self.run.program.is_static(part.0) {
                self.heap.spend(1);
                // The leftmost part is next, and does not go through the stack.
                let mut next = None;
                for index in (0..self.arity(part.head())).rev() {
                    let field = part.field(index);
                    if (field.is_lazy() || field.is_data())
                        && let Some(later) = next.replace(field)
                    {
                        self.scratch.values.push(later);
                    }
                }
                if let Some(next) = next {
                    part = next;
                    continue;
                }
            }
            if let Some(next) = self.scratch.values.pop() {
                part = next;
            } else if rest.is_some() {
                [part, rest] = rest.fields();
            } else if state & IS_STALE != 0 {
                (part, state) = (whole, state & GROUND);
            } else if state == GROUND | HAS_VARIABLE {
                (part, state) = (whole, WAITS);
            } else {
                return Step::Return(self.resolve(whole));
            }
        }
    }
}
