//! The common mistakes behind a type that does not fit, and what to write instead.

use super::store::{Sameness, TypeId};
use super::{Expected, Inference, Subject, Why};
use crate::report::count;
use curry_core::Known;

pub(super) const NO_ACTION: &str = "this is a value, not an action: bind it with `let`, or wrap it in `return`";
pub(super) const NO_STRING: &str = "`show` turns a number into a string";
const NO_RESULT: &str = "this is an action, not its result: run it in a `do` block with `x <- …`, and use `x`";
pub(super) const MAYBE_NOTHING: &str = "there may be no value: take it out with `case` or `maybe`";

impl Inference<'_> {
    pub(super) fn advice(&mut self, expected: Expected, found: TypeId, subject: Subject) -> Option<String> {
        if matches!(subject, Subject::Pattern) {
            let is_stray =
                matches!(expected.why, Why::Signature(..)) && self.is_tuple(found) && !self.is_tuple(expected.id);
            return is_stray.then(|| "arguments are separated by spaces, without parentheses and commas".to_owned());
        }
        self.advice_on_calls(expected, found, subject)
            .or_else(|| self.advice_on_values(expected, found).map(str::to_owned))
    }

    fn advice_on_calls(&mut self, expected: Expected, found: TypeId, subject: Subject) -> Option<String> {
        let arity = |id| self.visible_arity(id, usize::MAX);
        let missing = arity(found).saturating_sub(arity(expected.id));
        let is_stray_tuple = self.is_tuple(found) && !self.is_tuple(expected.id);
        Some(match (subject, expected.why) {
            (
                Subject::Name(name) | Subject::Call(name),
                Why::Argument { name: Some(operator), index: 0, is_infix: true, .. },
            ) if missing > 0 && operator == "-" => {
                format!("a negative argument needs parentheses, as in `{name} (-1)`")
            }
            (Subject::Call(name), _) if ["return", "pure"].contains(&name.as_str()) => {
                format!("`{name}` makes an action, and this result is none: write it without `{name}`")
            }
            (_, Why::Argument { name: Some(name), .. })
                if ["fst", "snd"].contains(&name.as_str()) && self.is_tuple(found) =>
            {
                format!("`{name}` takes pairs only; take other tuples apart with a pattern, as in `(x, _, _)`")
            }
            (Subject::Name(name) | Subject::Call(name), _) if missing > 0 => {
                format!("`{name}` may lack {}", count(missing, "argument"))
            }
            (Subject::Call(name), Why::Argument { name: Some(operator), index: 0, is_infix: true, .. })
                if self.is_action(found) && !self.holds_a(found, expected.id) =>
            {
                format!("a call binds more tightly than an operator: write `{name} (… {operator} …)`")
            }
            (Subject::Expression, Why::Argument { name: Some(name), index: 0, is_infix: false, .. })
                if is_stray_tuple =>
            {
                format!("arguments are separated by spaces, as in `{name} x y`")
            }
            _ if is_stray_tuple && self.is_own_type(expected.id) => {
                "a value of a `data` type is made with one of its constructors, as in `data Point = Point Int Int` and `Point 1 2`".to_owned()
            }
            _ => return None,
        })
    }

    fn advice_on_values(&mut self, expected: Expected, found: TypeId) -> Option<&'static str> {
        let wanted = expected.id;
        let (first, second) = self.difference(wanted, found);
        let pair = (self.store.view(first).0, self.store.view(second).0);
        let (char, string) = (self.known.char, self.known.string);
        Some(if self.is_action(found) && !self.is_action(wanted) && self.holds_a(found, wanted) {
            NO_RESULT
        } else if expected.why == Why::Statement && self.holds_a(wanted, found) {
            NO_ACTION
        } else if self.is_action(wanted) && self.holds_a(wanted, found) {
            "this is a value, not an action: wrap it in `return`"
        } else if self.may_be(wanted, string) && self.store.view(found).0 == char {
            "a string has double quotes; `[c]` makes one of a character"
        } else if self.store.view(wanted).0 == char && self.may_be(found, string) {
            "a character has single quotes"
        } else if self.may_be(wanted, string) && self.plain_number(found).is_some() {
            NO_STRING
        } else if pair.0 == self.known.bool
            && self.is_standard(pair.1, "Ordering")
            && self.visible_arity(wanted, 2) == 2
        {
            "unlike in Haskell, this takes a test of the order: `(<=)`, or `\\x y -> key x <= key y`"
        } else if pair.1 == self.known.bool
            && self.is_standard(pair.0, "Ordering")
            && self.visible_arity(wanted, 2) == 2
        {
            "this takes a function like `compare`, or `\\x y -> compare (key x) (key y)`"
        } else if self.is_action(wanted)
            && self.is_standard(found, "[]")
            && self.store.split(found).is_some_and(|(_, it)| self.is_action(it))
        {
            "this is a list of actions: run them with `mapM_` in the place of `map`, or with `sequence_`"
        } else if pair == (self.known.float, self.known.int) {
            "`fromInt` turns an `Int` into a `Float`"
        } else if pair == (self.known.int, self.known.float) {
            "`round` and `truncate` turn a `Float` into an `Int`"
        } else if self.has_head(found, Known::Maybe) && self.holds_a(found, wanted) {
            MAYBE_NOTHING
        } else if self.has_head(wanted, Known::Maybe) && self.holds_a(wanted, found) {
            "wrap it in `Just`"
        } else {
            return None;
        })
    }

    /// For an operand of arithmetic.
    pub(super) fn advice_on_operand(&mut self, found: TypeId) -> Option<&'static str> {
        Some(if self.store.compare(found, self.known.string) == Sameness::Yes {
            "`read` turns a string into a number; `show` does the reverse, and `++` joins strings"
        } else if self.visible_arity(found, 1) > 0 {
            "this is a function: an argument may be missing"
        } else if self.is_action(found) {
            NO_RESULT
        } else if self.has_head(found, Known::Maybe) {
            MAYBE_NOTHING
        } else if self.is_standard(found, "[]") {
            "this is a list: use `map` to compute with each element, or take one out with a pattern"
        } else if self.store.view(found).0 == self.known.char {
            "`ord` turns a character into a number, and `chr` back"
        } else {
            return None;
        })
    }

    pub(super) fn is_standard(&self, id: TypeId, text: &str) -> bool {
        self.store.head_name(id).is_some_and(|name| name.is_prelude(text))
    }

    fn is_tuple(&self, id: TypeId) -> bool {
        self.store.head_name(id).and_then(|name| name.tuple_size()).is_some_and(|size| size > 0)
    }

    fn has_head(&self, id: TypeId, known: Known) -> bool {
        self.store.head_name(id).is_some_and(|name| name.is(known))
    }

    pub(super) fn is_action(&self, id: TypeId) -> bool {
        self.has_head(id, Known::Io)
    }

    pub(super) fn may_be(&mut self, first: TypeId, second: TypeId) -> bool {
        self.store.compare(first, second) != Sameness::No
    }

    /// Whether the last argument of `container` may be `content`.
    fn holds_a(&mut self, container: TypeId, content: TypeId) -> bool {
        self.store.split(container).is_some_and(|(_, last)| self.may_be(last, content))
    }
}
