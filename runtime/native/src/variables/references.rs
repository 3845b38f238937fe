//! Mutable references.
//!
//! One that was made in the real world is a cell that all alternatives share. One that was made under `unsafePerformIO` is
//! *private*: each alternative sees its own writes only. It leads to a chain of *versions*, pairs of a value and a variable.
//! A write at a higher level binds the variable of the last version to a new one, so it is undone, parked and copied as any
//! binding is.

use super::Variables;
use crate::evaluator::Evaluator;
use crate::heap::{Fate, Fields, Lazy, Reference, Value};
use curry_abi::descriptor;

// The fields of a version.
const VALUE: usize = 0;
const NEXT: usize = 1;

impl Variables<'_> {
    pub fn new_private_reference(&self, evaluator: &mut Evaluator, value: Value) -> Value {
        evaluator.trail.depend_on_all();
        let first = new_version(evaluator, value);
        evaluator.heap.reference(first, Some(evaluator.trail.depth()))
    }

    #[inline(always)]
    pub fn read_reference(&self, evaluator: &mut Evaluator, reference: Reference) -> Value {
        if reference.is_private() { last_version(evaluator, reference).0.get(VALUE) } else { reference.get() }
    }

    #[inline(always)]
    pub fn write_reference(&mut self, evaluator: &mut Evaluator, reference: Reference, value: Value) {
        if !reference.is_private() {
            return reference.set(&mut evaluator.heap, value);
        }
        let (last, variable) = last_version(evaluator, reference);
        if evaluator.trail.holds_for_all(variable) {
            return last.set(&mut evaluator.heap, VALUE, value);
        }
        let next = new_version(evaluator, value);
        // No thread can wait for this variable.
        self.bind(evaluator, variable, next);
    }
}

fn new_version(evaluator: &mut Evaluator, value: Value) -> Value {
    let variable = evaluator.new_variable();
    evaluator.heap.constructor(descriptor::tuple(2), &[value, variable])
}

/// The running alternative's version, and its variable.
fn last_version(evaluator: &mut Evaluator, reference: Reference) -> (Fields, Lazy) {
    evaluator.trail.depend_on_all();
    let (mut last, mut is_for_all) = (reference.get(), true);
    loop {
        let version = evaluator.heap.fields(last).expect("a version is a pair");
        last = evaluator.trail.resolve(version.get(NEXT));
        if let Some(variable) = last.as_lazy() {
            return (version, variable);
        }
        // A version that has been committed replaces those before it.
        is_for_all &= version.get(NEXT).as_lazy().is_none_or(|link| matches!(link.fate(), Fate::Value(_)));
        if is_for_all {
            reference.set(&mut evaluator.heap, last);
        }
    }
}
