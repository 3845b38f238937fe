//! Evaluation to normal form, from left to right: the `N` of Antoy, Johannsen and Libby.
//!
//! It walks the term as long as that is evaluated. At a call, the parts that remain go into a list in the heap, and a frame
//! holds on to that. An evaluation may bind a variable that the walk has passed, so it is then walked again.

use super::{Evaluator, Step};
use crate::heap::{Storable, Value, record};
use crate::stack::{Cause, RuntimeFrame};

// The state of a normalisation, as bits.
const GROUND: i64 = 1;
const HAS_VARIABLE: i64 = 2;
/// Something was evaluated after a variable was passed.
const IS_STALE: i64 = 4;
/// A normal form that is to be ground has been reached, and its variables are now waited for.
const WAITS: i64 = 8;

record! {
    struct Later { part: Value, rest: Value }
}

impl Evaluator<'_> {
    /// Of a head normal form. With `ground` it then waits for each variable that no later part has bound.
    pub fn normalise(&mut self, value: Value, ground: bool) -> Step {
        self.normalise_on(value, value, Value::NONE, if ground { GROUND } else { 0 })
    }

    /// Goes on with `part` of `whole`, and then with the list `rest`.
    pub fn normalise_on(&mut self, mut part: Value, whole: Value, mut rest: Value, mut state: i64) -> Step {
        loop {
            part = self.trail.resolve(part);
            let must_stop = if part.is_lazy() { part.is_call() || state & WAITS != 0 } else { self.is_safepoint_due() };
            if must_stop {
                return self.stop_normalising(part, whole, rest, state);
            }
            if part.is_lazy() {
                self.trail.depend_on_all();
                state |= HAS_VARIABLE;
            } else if let Some(leftmost) = self.open_part(part) {
                part = leftmost;
                continue;
            }
            if let Some(next) = self.parts.pop() {
                part = next;
            } else if let Some(later) = Option::<Later>::from_value(rest) {
                (part, rest) = (later.part(), later.rest());
            } else if state & IS_STALE != 0 {
                (part, state) = (whole, state & GROUND);
            } else if state == GROUND | HAS_VARIABLE {
                (part, state) = (whole, WAITS);
            } else {
                return Step::Return(self.trail.resolve(whole));
            }
        }
    }

    /// Gives the leftmost field that may need work, and notes the others.
    #[inline(always)]
    fn open_part(&mut self, part: Value) -> Option<Value> {
        let fields = self.heap.fields_unless_static(part)?;
        self.heap.spend(1);
        let mut leftmost = Value::NONE;
        for index in (0..fields.len()).rev() {
            let field = fields.get(index);
            if field.is_lazy() || field.is_data() {
                if leftmost.is_some() {
                    self.parts.push(leftmost);
                }
                leftmost = field;
            }
        }
        Some(leftmost).filter(|it| it.is_some())
    }

    /// For a call, for a variable to be waited for, or for a safepoint.
    #[inline(always)]
    fn stop_normalising(&mut self, part: Value, whole: Value, mut rest: Value, mut state: i64) -> Step {
        for &later in &self.parts {
            rest = Later::new(&mut self.heap, later, rest).to_value();
        }
        self.parts.clear();
        if part.is_lazy() && state & HAS_VARIABLE != 0 {
            state |= IS_STALE;
        }
        self.stack.push(RuntimeFrame::Normalise { whole, rest, state });
        if part.is_call() {
            Step::Evaluate(part)
        } else if part.is_lazy() {
            self.trail.depend_on_all();
            self.stack.push(RuntimeFrame::Wait { cause: Cause::Unnamed });
            Step::Return(part)
        } else {
            self.defer(Step::Return(part));
            Step::Safepoint
        }
    }
}
