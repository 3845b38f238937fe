//! What is known of a place where alternatives ended, with the values of the first of them as text.

use super::instrument::{Kind, Site};
use curry_core::{Span, Symbol};

pub struct Finding {
    pub site: Site,
    pub cause: Cause,
    /// The values of the site's note.
    pub values: Vec<String>,
    /// At the site of a function's rules, the call that they do not match.
    pub call: Option<String>,
    /// The calls in the user's code that led there, last first.
    pub callers: Vec<Caller>,
    pub count: u64,
}

pub enum Cause {
    /// The site itself says how.
    Refused,
    /// The parts of a unification that disagree.
    Clash(String, String),
    /// A variable, and the term around it that it was to be unified with.
    Occurs(String, String),
    /// A side of `&` is `False`.
    FalseConjunct,
    Raised,
    /// The site's own variables come first, then those of other threads.
    Waits(Vec<Awaited>),
}

pub struct Awaited {
    pub name: String,
    pub declaration: Option<Span>,
    /// The declared variable and its value so far, if this one is only a part of that.
    pub inside: Option<(String, String)>,
}

pub struct Caller {
    pub site: Site,
    /// As it is written.
    pub callee: Symbol,
    pub call: String,
}

impl Finding {
    pub fn is_suspension(&self) -> bool {
        matches!(self.cause, Cause::Waits(_))
    }

    pub fn title(&self) -> &'static str {
        match self.cause {
            Cause::Waits(_) => "Suspended:",
            Cause::Raised => "Raised:",
            _ => "Failed:",
        }
    }

    /// Whether some of a function's overlapping rules do not match, which is seldom the mistake.
    pub fn is_routine(&self) -> bool {
        matches!(self.site.kind, Kind::NoRule { others: true, .. })
    }

    /// The function that the user knows a suspension by.
    pub fn waiting_operation(&self) -> Option<String> {
        let function = match (self.callers.first(), &self.site.kind) {
            (Some(caller), _) if !self.site.is_users => caller.callee,
            (_, Kind::Test) => "case".into(),
            _ => self.site.function,
        };
        self.is_suspension().then(|| function.to_string())
    }
}
