//! Calls of a function value with more or fewer arguments than it takes.

use super::{Job, Machine, Step};
use crate::value::{Head, Value};
use curry_abi::word::{self, LARGEST_ARITY, kind};

impl Machine<'_> {
    /// The function is evaluated, and there are at most [`LARGEST_ARITY`] arguments.
    #[inline(always)]
    pub(super) fn apply(&mut self, mut function: Value, arguments: &[Value]) -> Step {
        if function.head().kind() == kind::function(arguments.len()) {
            arguments.iter().enumerate().for_each(|(index, &argument)| self.arguments[index] = argument);
            self.target = self.run.program.codes[function.head().descriptor() as usize];
            return Step::Enter(function);
        }
        let (mut all, mut count) = ([Value::NONE; 2 * LARGEST_ARITY], 0);
        if function.head().kind() == kind::PARTIAL {
            count = function.head().size() - 1;
            (0..count).for_each(|index| all[index] = function.field(index + 1));
            function = function.field(0);
        }
        arguments.iter().enumerate().for_each(|(index, &argument)| all[count + index] = argument);
        let (count, arity) = (count + arguments.len(), kind::arity(function.head().kind()));
        if count < arity {
            let partial = self.heap.reserve(Head::sized(kind::PARTIAL, count + 1), count + 1, word::OBJECT);
            partial.slot(0).set(function);
            (0..count).for_each(|index| partial.slot(index + 1).set(all[index]));
            return Step::Return(partial);
        }
        if count > arity {
            let rest = self.heap.record(&all[arity..count]);
            self.push_one(Job::Apply, rest);
        }
        (0..arity).for_each(|index| self.arguments[index] = all[index]);
        self.target = self.run.program.codes[function.head().descriptor() as usize];
        Step::Enter(function)
    }

    /// Applies a function that may be unevaluated.
    #[inline(always)]
    pub(super) fn apply_lazy(&mut self, function: Value, arguments: &[Value]) -> Step {
        if !function.is_lazy() {
            return self.apply(function, arguments);
        }
        let arguments = self.heap.record(arguments);
        self.push_one(Job::Apply, arguments);
        Step::Evaluate(function)
    }

    pub(super) fn apply_rest(&mut self, function: Value, arguments: Value) -> Step {
        if function.is_lazy() {
            self.push_one(Job::Apply, arguments);
            return self.wait(function, Value::NONE);
        }
        let count = arguments.head().size();
        let some: [_; LARGEST_ARITY] = std::array::from_fn(|index| arguments.field(index.min(count - 1)));
        self.apply(function, &some[..count])
    }
}
