//! Types and contexts. A context is read as a type, since only the `=>` after it tells them apart.

use super::primitives::*;
use crate::token::Kind;
use crate::{Constraint, QualifiedType, Type, TypeKind};
use chumsky::prelude::*;
use curry_source::Diagnostic;

#[derive(Clone)]
pub(super) struct Types<'t> {
    pub atom: Rule<'t, Type>,
    /// A type without an arrow outside its brackets.
    pub application: Rule<'t, Type>,
    pub any: Rule<'t, Type>,
    pub qualified: Rule<'t, QualifiedType>,
}

pub(super) fn types<'t>() -> Types<'t> {
    let any = recursive(|any| {
        let any = any.boxed();
        let function = application(atom(any.clone())).then(after(Kind::RightArrow, any).or_not());
        nested(function.map_with(function_type).boxed())
    })
    .boxed();
    let qualified = any.clone().then(after(Kind::DoubleArrow, any.clone()).or_not()).map_with(|parts, matched| {
        let (context, body) = match parts {
            (context, Some(body)) => (constraints(context, matched), body),
            (body, None) => (Vec::new(), body),
        };
        QualifiedType { context, body, span: span(matched) }
    });
    let atom = atom(any.clone());
    Types { application: application(atom.clone()), atom, any, qualified: qualified.boxed() }
}

fn function_type((argument, result): (Type, Option<Type>), matched: &mut Matched) -> Type {
    match result {
        Some(result) => Type { kind: TypeKind::Function(Box::new(argument), Box::new(result)), span: span(matched) },
        None => argument,
    }
}

fn atom<'t>(any: Rule<'t, Type>) -> Rule<'t, Type> {
    let parenthesised =
        in_parentheses(or_empty(commas(any.clone()))).map_with(|mut types, matched| match types.len() {
            0 => TypeKind::Name(built_in("()", span(matched))),
            1 => types.remove(0).kind,
            _ => TypeKind::Tuple(types),
        });
    let list = in_brackets(any.or_not().boxed()).map_with(|element, matched| match element {
        Some(element) => TypeKind::List(Box::new(element)),
        None => TypeKind::Name(built_in("[]", span(matched))),
    });
    let anonymous = token(Kind::Underscore).map(|_| TypeKind::Anonymous);
    choice((qualified(Kind::Name).map(TypeKind::Name), parenthesised, list, anonymous))
        .map_with(|kind, matched| Type { kind, span: span(matched) })
        .boxed()
}

fn application<'t>(atom: Rule<'t, Type>) -> Rule<'t, Type> {
    let head = expecting(Kind::AType).ignore_then(atom.clone());
    head.then(many(atom)).map(|(head, arguments)| apply(head, arguments)).boxed()
}

pub(super) fn apply(head: Type, arguments: Vec<Type>) -> Type {
    let Some(last) = arguments.last() else { return head };
    let span = head.span.to(last.span);
    let kind = match head.kind {
        TypeKind::Apply(head, mut earlier) => {
            earlier.extend(arguments);
            TypeKind::Apply(head, earlier)
        }
        _ => TypeKind::Apply(Box::new(head), arguments),
    };
    Type { kind, span }
}

/// The constraints of a context that was read as a type.
pub(super) fn constraints(context: Type, matched: &mut Matched) -> Vec<Constraint> {
    let members = match context.kind {
        TypeKind::Tuple(members) => members,
        TypeKind::Name(name) if name.text == "()" => Vec::new(),
        _ => vec![context],
    };
    members.into_iter().filter_map(|member| constraint(member, matched)).collect()
}

pub(super) fn constraint(written: Type, matched: &mut Matched) -> Option<Constraint> {
    let span = written.span;
    let (head, arguments) = match written.kind {
        TypeKind::Apply(head, arguments) => (head.kind, arguments),
        head => (head, Vec::new()),
    };
    if let TypeKind::Name(class) = head {
        return Some(Constraint { class, arguments, span });
    }
    let error = Diagnostic::error(span, "expected a class with its arguments, such as `Eq a`");
    let help =
        "a context stands first, before `=>`, and its constraints are separated by commas: `(Eq a, Show a) => …`";
    report(matched, error.help(help));
    None
}
