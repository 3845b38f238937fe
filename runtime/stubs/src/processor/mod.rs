//! What differs between processors: which registers the conventions use, and how an instruction is spelt.

mod x86_64;

use crate::instruction::Instruction;
use crate::operand::{Operand, Register};

pub trait Processor {
    fn registers(&self) -> &'static Registers;

    /// What comes before the routines. It defines `curry_arithmetic`, which has to name every register: that calls the C
    /// function `{arithmetic}` with the machine, its own four arguments and the caller's frame pointer, and stores the heap
    /// pointer at `{heap_pointer}` before.
    fn prelude(&self) -> String;

    /// Of instructions in which all registers are real ones.
    fn spell(&self, instructions: &[Instruction]) -> String;
}

pub struct Registers {
    /// Of those that the stubs may use, the reserved ones included.
    pub count: usize,
    /// In Cranelift's `tail` convention, with the heap pointer first.
    pub arguments: &'static [Register],
    pub results: [Register; 2],
    /// In the convention of the runtime's services.
    pub c_arguments: &'static [Register],
    pub c_results: [Register; 2],
    /// One that is none of the above, for the address at which a frame goes on.
    pub spare: Register,
    /// Where a call leaves it.
    pub return_address: Operand,
}

/// As `target_arch` names it.
pub fn named(architecture: &str) -> Option<&'static dyn Processor> {
    match architecture {
        "x86_64" => Some(&x86_64::X86_64),
        _ => None,
    }
}
