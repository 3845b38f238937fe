//! The kind of a type that is typed at the prompt.

use crate::goal::after;
use crate::{Outcome, Scope, Workspace};
use curry_check::{Interfaces, Kind, Name, Shape};
use curry_source::Diagnostic;
use curry_syntax::{QualifiedName, Type, TypeKind};

type Found<T> = Result<T, Box<Diagnostic>>;

impl Workspace {
    /// That of a class ends in `Constraint`. A type variable has kind `*`.
    pub fn kind_of(&mut self, scope: Scope, text: &str) -> Outcome<String> {
        let parsed = curry_syntax::parse_type(self.add_file("<input>", text), text);
        let outcome = parsed.tree.map(|written| match self.kind(scope, &written) {
            Ok((kind, is_class)) => {
                let text = kind.to_string();
                let text = if is_class { format!("{}Constraint", text.trim_end_matches('*')) } else { text };
                Outcome { result: Some(text), diagnostics: vec![] }
            }
            Err(error) => Outcome { result: None, diagnostics: vec![*error] },
        });
        after(parsed.diagnostics, outcome)
    }

    /// With whether it is a class.
    fn kind(&mut self, scope: Scope, written: &Type) -> Found<(Kind, bool)> {
        let parts = match &written.kind {
            TypeKind::Name(name) => return self.kind_of_name(scope, *name),
            TypeKind::Apply(head, arguments) => {
                let (mut kind, is_class) = self.kind(scope, head)?;
                for argument in arguments {
                    let Kind::Arrow(parameter, rest) = kind else {
                        return Err(Diagnostic::error(argument.span, "this is one type argument too many").into());
                    };
                    self.expect_kind(scope, argument, &parameter)?;
                    kind = *rest;
                }
                return Ok((kind, is_class));
            }
            TypeKind::Anonymous => vec![],
            TypeKind::Function(argument, result) => vec![&**argument, result],
            TypeKind::List(item) => vec![&**item],
            TypeKind::Tuple(components) => components.iter().collect(),
        };
        parts.into_iter().try_for_each(|part| self.expect_kind(scope, part, &Kind::Star))?;
        Ok((Kind::Star, false))
    }

    fn expect_kind(&mut self, scope: Scope, written: &Type, wanted: &Kind) -> Found<()> {
        let message = match self.kind(scope, written)? {
            (_, true) => "this is a class, not a type".to_owned(),
            (found, _) if found != *wanted => format!("expected kind `{wanted}`, found `{found}`"),
            _ => return Ok(()),
        };
        Err(Diagnostic::error(written.span, message).into())
    }

    fn kind_of_name(&mut self, scope: Scope, name: QualifiedName) -> Found<(Kind, bool)> {
        let taking = |count| (0..count).fold(Kind::Star, |rest, _| Kind::Arrow(Box::new(Kind::Star), Box::new(rest)));
        let described = self.describe(scope, &name.to_string());
        Ok(match (described.iter().find_map(|found| self.type_definition(found.name)), name.text.as_str()) {
            (Some(definition), _) => (definition.kind.clone(), matches!(definition.shape, Shape::Class(_))),
            (None, "[]") => (taking(1), false),
            (None, "->") => (taking(2), false),
            (None, text) if let Some(size) = Name::prelude(text).tuple_size() => (taking(size), false),
            (None, text) if text.starts_with(char::is_lowercase) => (Kind::Star, false),
            (None, _) => return Err(Diagnostic::error(name.span, format!("unknown type `{name}`")).into()),
        })
    }
}
