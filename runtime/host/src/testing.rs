//! What the library's runner of properties needs of `curry test`: its inputs, and made-up functions.

use crate::arguments::{Answer, Call};
use crate::{Term, handle, show_terms};

/// Stands before and behind an event in the output of a property.
pub const EVENT_MARK: char = '\u{e000}';

/// Starts an event, whose first line is its kind.
pub const EVENT_START: char = '\u{e001}';

/// `World -> Done a`
pub fn request(call: &Call) -> Answer {
    call.host.take_request().ok_or_else(|| call.mistyped())
}

/// `Int -> Int -> a -> Int`: which of its results a function has for an argument. One with a label above 0 says so.
pub fn choice(call: &Call) -> Answer {
    let (label, results, argument) = (call.int(0)?, call.int(1)?, show_terms(&[], &[], &[call.term(2)?]).concat());
    // Neighbouring numbers get different results, and so do `False` and `True`.
    let hash = argument.bytes().fold(0, |hash, byte| (hash * 31 + i64::from(byte)) % (1 << 48));
    let choice = hash.checked_rem(results).ok_or_else(|| call.mistyped())?;
    if label > 0 {
        let event = format!("{EVENT_MARK}{EVENT_START}call\n{label} {choice} {argument}{EVENT_MARK}");
        call.host.put_text(handle::STANDARD_OUTPUT, &Vec::from_iter(event.chars().map(u32::from)))?;
    }
    Ok(Term::Int(choice))
}
