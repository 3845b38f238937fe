//! The stubs, for all processors.
//!
//! [`control`] is what any machine needs: the ways between Rust and compiled code. The others are *fast paths*. Each does
//! the commonest case of an operation whose definition is in Rust, and leaves for that, before it has changed anything,
//! when it meets another case. The machine can run without them, and the tests hold the two ways to the same answers.

mod choice;
mod control;
mod evaluation;
mod layout;
mod resumption;
mod writing;

pub use control::trampoline;

use crate::code::Code;
use crate::instruction::Instruction;
use crate::operand::Label;

pub fn all(code: &mut Code) {
    code.place(Label::Global("stubs_start"));
    let resume = resumption::Resume::new(code);
    // What comes first gets the registers that it likes.
    resume.describe(code);
    choice::describe(code, &resume);
    evaluation::describe(code);
    control::describe(code, &resume);
    // No landing is among the cold code, which follows.
    code.place(Label::Global("stubs_end"));
    code.emit(Instruction::Return(vec![]));
}
