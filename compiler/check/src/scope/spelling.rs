//! Case modes: whether a name starts with the kind of letter that the module asks for.

use super::Scope;
use crate::Namespace;
use curry_source::Diagnostic;
use curry_syntax::{CaseMode, Name};

/// What a name was found to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Variable,
    TypeVariable,
    Function,
    Constructor,
    Type,
    Class,
}

impl Scope<'_> {
    /// Whether what would be a new variable is rather a constructor or type that an error elsewhere has taken away.
    pub fn is_lost(&self, name: Name) -> bool {
        self.doubts(name.text) && name.text.starts_with(char::is_uppercase)
    }

    pub fn check_spelling(&self, name: Name, role: Role) {
        let mode = self.reporter.options.case_mode;
        let is_variable = matches!(role, Role::Variable | Role::TypeVariable);
        let wants_upper = match mode {
            CaseMode::Free => return,
            CaseMode::Curry | CaseMode::Haskell => !is_variable && role != Role::Function,
            CaseMode::Prolog => is_variable,
            CaseMode::Goedel => !is_variable,
        };
        if !name.text.starts_with(if wants_upper { char::is_lowercase } else { char::is_uppercase }) {
            return;
        }
        let describe = || {
            let what = match role {
                Role::Variable => "variable",
                Role::TypeVariable => "type variable",
                Role::Function => "function",
                Role::Constructor => "constructor",
                Role::Type => "type",
                Role::Class => "class",
            };
            let (has, wanted) = if wants_upper { ("lower", "upper") } else { ("upper", "lower") };
            let diagnostic = Diagnostic::error(name.span, format!("`{name}` is a {what}, but starts in {has} case"));
            let (namespace, missing) = match role {
                Role::TypeVariable if !wants_upper => (Namespace::Type, "type"),
                Role::Variable if !wants_upper => (Namespace::Value, "constructor"),
                _ => return diagnostic.help(renaming(wanted)),
            };
            let diagnostic = diagnostic.note(format!("no {missing} of this name is in scope")).help(renaming(wanted));
            self.advise(diagnostic, namespace, name.into(), std::iter::empty())
        };
        if mode == CaseMode::Curry { self.reporter.warn("case-mode", describe) } else { self.error(describe()) }
    }
}

fn renaming(case: &str) -> String {
    format!("start it in {case} case, or allow any spelling with `{{-# OPTIONS_FRONTEND --case-mode=free #-}}`")
}
