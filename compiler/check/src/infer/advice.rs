//! The common mistakes behind a type that does not fit, and what to write instead.

use super::store::{Sameness, TypeId};
use super::{Expected, Inference, Subject, Why};
use crate::report::count;
use curry_core::Known;

pub(super) const NO_ACTION: &str = "this is a value, not an action: bind it with `let`, or wrap it in `return`";
pub(super) const NO_STRING: &str = "`show` turns a number into a string";

impl Inference<'_> {
    pub(super) fn advice(&mut self, expected: Expected, found: TypeId, subject: Subject) -> Option<String> {
        if matches!(subject, Subject::Pattern) {
            return None;
        }
        self.advice_on_calls(expected, found, subject)
            .or_else(|| self.advice_on_values(expected, found).map(str::to_owned))
    }

    fn advice_on_calls(&mut self, expected: Expected, found: TypeId, subject: Subject) -> Option<String> {
        let arity = |id| self.visible_arity(id, usize::MAX);
        let missing = arity(found).saturating_sub(arity(expected.id));
        let is_tuple = |id| self.store.head_name(id).and_then(|name| name.tuple_size()).is_some_and(|size| size > 0);
        let is_stray_tuple = is_tuple(found) && !is_tuple(expected.id);
        Some(match (subject, expected.why) {
            (
                Subject::Name(name) | Subject::Call(name),
                Why::Argument { name: Some(operator), index: 0, is_infix: true, .. },
            ) if missing > 0 && operator == "-" => {
                format!("a negative argument needs parentheses, as in `{name} (-1)`")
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
            _ => return None,
        })
    }

    fn advice_on_values(&mut self, expected: Expected, found: TypeId) -> Option<&'static str> {
        let wanted = expected.id;
        let (first, second) = self.difference(wanted, found);
        let pair = (self.store.view(first).0, self.store.view(second).0);
        let (char, string) = (self.known.char, self.known.string);
        Some(if self.is_action(found) && !self.is_action(wanted) && self.holds_a(found, wanted) {
            "this is an action, not its result: run it in a `do` block with `x <- …`, and use `x`"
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
        } else if pair == (self.known.float, self.known.int) {
            "`fromInt` turns an `Int` into a `Float`"
        } else if pair == (self.known.int, self.known.float) {
            "`round` and `truncate` turn a `Float` into an `Int`"
        } else if self.has_head(found, Known::Maybe) && self.holds_a(found, wanted) {
            "there may be no value: take it out with `case` or `maybe`"
        } else if self.has_head(wanted, Known::Maybe) && self.holds_a(wanted, found) {
            "wrap it in `Just`"
        } else {
            return None;
        })
    }

    fn has_head(&self, id: TypeId, known: Known) -> bool {
        self.store.head_name(id).is_some_and(|name| name.is(known))
    }

    fn is_action(&self, id: TypeId) -> bool {
        self.has_head(id, Known::Io)
    }

    fn may_be(&mut self, first: TypeId, second: TypeId) -> bool {
        self.store.compare(first, second) != Sameness::No
    }

    /// Whether the last argument of `container` may be `content`.
    fn holds_a(&mut self, container: TypeId, content: TypeId) -> bool {
        self.store.split(container).is_some_and(|(_, last)| self.may_be(last, content))
    }
}
