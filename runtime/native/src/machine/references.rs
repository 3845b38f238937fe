//! Mutable references.
//!
//! One that was made in the real world is a cell that all alternatives share. One that was made under `unsafePerformIO` is
//! *private*: each alternative sees its own writes only. It leads to a chain of *versions*, pairs of a value and a variable.
//! A write at a higher level binds the variable of the last version to a new one, so it is undone, parked and copied as any
//! binding is.

use super::Machine;
use crate::value::{Head, Value};
use curry_abi::descriptor;
use curry_abi::word::{self, kind};

/// In the place of a descriptor in the header.
const PRIVATE: u32 = 1;

mod version {
    pub const VALUE: usize = 0;
    pub const NEXT: usize = 1;
}

pub fn is_private(head: Head) -> bool {
    head.descriptor() == PRIVATE
}

impl Machine<'_> {
    pub(super) fn new_reference(&mut self, value: Value) -> Value {
        self.heap.node(Head::new(kind::REFERENCE, 0, 0), word::OBJECT, &[value])
    }

    pub(super) fn new_private_reference(&mut self, value: Value) -> Value {
        self.context.level = self.context.depth;
        let first = self.new_version(value);
        self.heap.node(Head::new(kind::REFERENCE, PRIVATE, self.context.depth), word::OBJECT, &[first])
    }

    #[inline(always)]
    pub(super) fn read_reference(&mut self, reference: Value) -> Value {
        if is_private(reference.head()) {
            self.last_version(reference).0.field(version::VALUE)
        } else {
            reference.field(0)
        }
    }

    #[inline(always)]
    pub(super) fn write_reference(&mut self, reference: Value, value: Value) {
        if !is_private(reference.head()) {
            return self.heap.set_field(reference, 0, value);
        }
        let (last, variable) = self.last_version(reference);
        if variable.head().stamp() == self.context.depth || self.context.depth <= self.floor {
            return self.heap.set_field(last, version::VALUE, value);
        }
        let next = self.new_version(value);
        self.write(variable, next);
    }

    fn new_version(&mut self, value: Value) -> Value {
        let variable = self.new_variable();
        self.heap.constructor(descriptor::tuple(2), &[value, variable])
    }

    /// The running alternative's version, and its variable.
    fn last_version(&mut self, reference: Value) -> (Value, Value) {
        self.context.level = self.context.depth;
        let (mut last, mut is_for_all) = (reference.field(0), true);
        loop {
            let link = last.field(version::NEXT);
            let next = self.resolve(link);
            if next.is_lazy() {
                return (last, next);
            }
            // A version that has been committed replaces those before it.
            is_for_all &= !link.is_lazy() || link.head().value().is_some();
            if is_for_all {
                self.heap.set_field(reference, 0, next);
            }
            last = next;
        }
    }
}
