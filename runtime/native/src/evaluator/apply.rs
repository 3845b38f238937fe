//! Calls of a function value with more or fewer arguments than it takes. This is eval/apply (Marlow and Peyton Jones): too few
//! make a partial application, and those that are too many wait in a frame for the result.

use super::{Evaluator, Step};
use crate::heap::{Record, Storable, Value};
use crate::stack::{Cause, RuntimeFrame};
use curry_abi::word::LARGEST_ARITY;

impl Evaluator<'_> {
    /// The function is evaluated, and there are at most [`LARGEST_ARITY`] arguments.
    #[inline(always)]
    pub fn apply(&mut self, function: Value, arguments: &[Value]) -> Step {
        let function = function.as_function().expect("only a function is applied");
        let (given, arity) = (function.given.len(), function.arity);
        if given == 0 && arguments.len() == arity {
            arguments.iter().enumerate().for_each(|(index, &argument)| self.arguments[index] = argument);
            return self.enter_code(function.descriptor, function.closure);
        }
        let (mut all, count) = ([Value::NONE; 2 * LARGEST_ARITY], given + arguments.len());
        (0..given).for_each(|index| all[index] = function.given.get(index));
        arguments.iter().enumerate().for_each(|(index, &argument)| all[given + index] = argument);
        if count < arity {
            return Step::Return(self.heap.partial(function.closure, &all[..count]));
        }
        if count > arity {
            self.apply_later(&all[arity..count]);
        }
        // The code does not look at more than it takes.
        self.arguments = std::array::from_fn(|index| all[index]);
        self.enter_code(function.descriptor, function.closure)
    }

    #[inline(always)]
    fn apply_later(&mut self, arguments: &[Value]) {
        let arguments = Record::from_slice(&mut self.heap, arguments).to_value();
        self.stack.push(RuntimeFrame::Apply { arguments });
    }

    /// Applies a function that may be unevaluated.
    #[inline(always)]
    pub fn apply_lazy(&mut self, function: Value, arguments: &[Value]) -> Step {
        if !function.is_lazy() {
            return self.apply(function, arguments);
        }
        self.apply_later(arguments);
        Step::Evaluate(function)
    }

    /// For a [`RuntimeFrame::Apply`]. It waits if the function is a variable.
    pub fn apply_rest(&mut self, function: Value, arguments: Value) -> Step {
        if function.is_lazy() {
            self.stack.push(RuntimeFrame::Apply { arguments });
            self.stack.push(RuntimeFrame::Wait { cause: Cause::Unnamed });
            return Step::Return(function);
        }
        let fields = <Record>::from_value(arguments).further();
        let some: [_; LARGEST_ARITY] = std::array::from_fn(|index| fields.get(index.min(fields.len() - 1)));
        self.apply(function, &some[..fields.len()])
    }
}
