//! Terms as `f(x,y)`.

use std::fmt::{self, Write};

/// The text goes out in pieces of about this size, since a result can have millions of short names.
const PIECE: usize = 1 << 14;

/// Prints the term at `root`, where `view` gives the name and the arguments of a node.
pub(crate) fn write_term<'a>(
    out: &mut impl Write,
    root: u32,
    view: impl Fn(u32) -> (&'a str, &'a [u32]),
) -> fmt::Result {
    let mut text = String::new();
    // The arguments that are still to come, each with the brackets that were open when they were set aside.
    let mut pending: Vec<(&[u32], usize)> = Vec::new();
    let (mut node, mut open) = (root, 0);
    loop {
        let (name, mut arguments) = view(node);
        text.push_str(name);
        if arguments.is_empty() {
            let next = pending.pop();
            let stay_open = next.map_or(0, |(_, open)| open);
            text.extend(std::iter::repeat_n(')', open - stay_open));
            let Some(next) = next else { return out.write_str(&text) };
            (arguments, open) = next;
            text.push(',');
        } else {
            text.push('(');
            open += 1;
        }
        node = arguments[0];
        if arguments.len() > 1 {
            pending.push((&arguments[1..], open));
        }
        if text.len() >= PIECE {
            out.write_str(&text)?;
            text.clear();
        }
    }
}

/// Whether a character ends a name that is not between bars.
pub(crate) fn is_delimiter(character: char) -> bool {
    character.is_whitespace() || matches!(character, '(' | ')' | ',')
}
