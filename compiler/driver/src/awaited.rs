//! What the checker is about to provide.

use curry_check::{Interfaces, Name, Type};
use curry_source::{Span, Symbol};

pub struct Description {
    pub name: Name,
    pub text: String,
    pub span: Span,
}

pub fn expand(of: &Type, _: &dyn Interfaces) -> Type {
    of.clone()
}

pub fn describe(_: Symbol, _: &str, _: &dyn Interfaces) -> Vec<Description> {
    vec![]
}

pub fn browse(_: Symbol, _: bool, _: &dyn Interfaces) -> Vec<Description> {
    vec![]
}

pub fn names_in_scope(_: Symbol, _: &dyn Interfaces) -> Vec<String> {
    vec![]
}
