//! The *stubs*: all machine code of the runtime that Rust cannot express, or not fast enough. The build script of
//! `curry-native` has this crate write them as assembly.
//!
//! They are described once, in [`routines`], for a processor with any number of registers. [`allocation`] gives them the
//! registers of a real one, and a [`processor`] spells the instructions. It also has the one stub that must name every
//! register.
//!
//! No offset into the runtime's structures is known here. Each stands in the text as a name in braces, which
//! `global_asm!` fills in from `offset_of!`. So a field that is renamed or removed is an error when the runtime is built.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod allocation;
mod code;
mod instruction;
mod operand;
mod processor;
mod routines;

use code::Code;
use processor::Processor;

/// Assembly text, in the dialect that `global_asm!` has by default for the processor.
pub struct Assembly {
    /// For one `global_asm!`.
    pub routines: String,
    /// The body of a naked function that calls the Rust function `{service}`.
    pub trampoline: String,
}

/// For a processor as `target_arch` names it. None if there is no port to it.
pub fn generate(architecture: &str) -> Option<Assembly> {
    let processor = processor::named(architecture)?;
    Some(Assembly {
        routines: processor.prelude() + &assemble(processor, routines::all),
        trampoline: assemble(processor, routines::trampoline),
    })
}

fn assemble(processor: &dyn Processor, describe: fn(&mut Code)) -> String {
    let mut code = Code::new(processor.registers());
    describe(&mut code);
    let instructions = allocation::allocate(code.finish(), processor.registers());
    processor.spell(&instruction::simplify(instructions))
}
