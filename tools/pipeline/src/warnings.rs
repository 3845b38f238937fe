//! Which warnings a user is shown.

use curry_source::{Diagnostic, Severity};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Warnings {
    All,
    /// Not those about what is everyday Curry, unless their module asks for them or a mistake is likely.
    Unusual,
    None,
}

impl Warnings {
    /// Errors always are.
    pub fn include(self, message: &Diagnostic) -> bool {
        const EVERYDAY: [&str; 3] = ["missing-signatures", "incomplete-patterns", "overlapping"];
        match (message.severity, self) {
            (Severity::Error, _) | (_, Warnings::All) => true,
            (Severity::Warning(name), Warnings::Unusual) => message.is_always_shown || !EVERYDAY.contains(&name),
            (_, Warnings::None) => false,
        }
    }
}
