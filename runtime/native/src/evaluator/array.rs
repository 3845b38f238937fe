//! Arrays. They are ordinary constructors, so only making one is the runtime's business.

use super::{Evaluator, Step};
use crate::heap::Value;
use curry_abi::descriptor;

impl Evaluator<'_> {
    /// Of a list whose cells are all there, with the last element first.
    pub fn new_array(&mut self, list: Value) -> Step {
        let (mut elements, mut rest) = (vec![], self.trail.resolve(list));
        while let Some([element, tail]) = rest.as_cell() {
            elements.push(element);
            rest = self.trail.resolve(tail);
        }
        assert!(rest == Value::NIL, "the cells of an array's list are all there");
        let Some(array) = descriptor::array(elements.len()).filter(|&it| self.heap.has_room(self.heap.arity(it)))
        else {
            return Step::OutOfMemory;
        };
        Step::Return(self.heap.constructor_with(array, |_, _| elements.pop().unwrap_or(Value::NIL)))
    }
}
