//! Errors and warnings as data.

use crate::{Span, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    /// A warning, with the name that `-Wno-NAME` turns it off by.
    Warning(&'static str),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The place that the message names; none for a fault outside any source, such as a missing file.
    pub span: Option<Span>,
    /// Remarks under the source, at the place itself or at others.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    /// What to write instead.
    pub help: Option<String>,
    /// The help as changes that an editor can make.
    pub fixes: Vec<Fix>,
    /// Whether a warning is shown even where its kind is not: its module has turned it on, or it is a likely mistake.
    pub is_always_shown: bool,
}

/// A way to mend what a diagnostic says of its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    /// Write this instead.
    Replace(String),
    /// Import the name from a module that has it.
    Import { qualifier: Option<Symbol>, name: Symbol, is_type: bool },
    /// Declare this variable free.
    DeclareFree(Symbol),
    /// Put this line before the rule.
    AddSignature(String),
    /// Add a rule for each of these left sides.
    AddRules(Vec<String>),
    /// Add an alternative for each of these patterns.
    AddAlternatives(Vec<String>),
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { span: Some(span), ..Self::unplaced(message) }
    }

    pub fn warning(name: &'static str, span: Span, message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning(name), ..Self::error(span, message) }
    }

    pub fn unplaced(message: impl Into<String>) -> Self {
        let message = message.into();
        let (labels, notes, fixes) = (vec![], vec![], vec![]);
        Diagnostic {
            severity: Severity::Error,
            message,
            span: None,
            labels,
            notes,
            help: None,
            fixes,
            is_always_shown: false,
        }
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into());
        self
    }

    pub fn fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
