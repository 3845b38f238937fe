//! The declarations that stand only at the top level: types, classes, instances and defaults.

use super::expressions::Grammar;
use super::layout::{block, in_braces};
use super::primitives::*;
use super::state::Items;
use super::types::{Types, apply, constraint, constraints};
use super::values::{is_bang, locals, located, value};
use crate::token::{Kind, Kinds};
use crate::{Class, Constraint, Constructor, ConstructorArgument, Data, DataKind, Declaration, DeclarationKind};
use crate::{FunctionalDependency, Instance, Name, Notation, Type, TypeKind};
use chumsky::prelude::*;
use curry_source::Diagnostic;

pub(super) fn declaration<'t>(grammar: &Grammar<'t>) -> Rule<'t, Declaration> {
    let types = &grammar.types;
    let value = value(grammar, locals(grammar));
    let members = or_empty(after(Kind::Where, block(Items::Members, value.clone())));
    let synonym = after(Kind::Type, type_head()).then(after(Kind::Equals, types.any.clone()));
    let synonym =
        synonym.map(|((name, parameters), body)| DeclarationKind::Synonym { name, parameters, body: body.into() });
    let default = after(Kind::Default, in_parentheses(or_empty(commas(types.any.clone()))));
    let default = default.map(DeclarationKind::Default);
    let others = choice([
        data(types),
        external_data(),
        synonym.boxed(),
        class(types, members.clone()),
        instance(types, members),
        default.boxed(),
    ]);
    value.or(whole(others.map_with(located).boxed())).boxed()
}

fn type_head<'t>() -> Rule<'t, (Name, Vec<Name>)> {
    let anonymous = token(Kind::Underscore).map(|token| Name { text: "_".into(), span: token.span });
    unqualified(Kind::Name).then(many(unqualified(Kind::Name).or(anonymous).boxed())).boxed()
}

fn external_data<'t>() -> Rule<'t, DeclarationKind> {
    let data = |(name, parameters)| Data {
        kind: DataKind::External,
        name,
        parameters,
        constructors: vec![],
        deriving: vec![],
    };
    after(Kind::External, after(Kind::Data, type_head()))
        .map(move |head| DeclarationKind::Data(data(head).into()))
        .boxed()
}

fn data<'t>(types: &Types<'t>) -> Rule<'t, DeclarationKind> {
    let keyword = token(Kinds::of(&[Kind::Data, Kind::Newtype]));
    let constructors = constructor(types).separated_by(token(Kind::Bar)).at_least(1).collect().boxed();
    let class = qualified(Kind::Name);
    let classes = in_parentheses(or_empty(commas(class.clone()))).or(class.map(|class| vec![class]));
    let (constructors, deriving) = (after(Kind::Equals, constructors), after(Kind::Deriving, classes.boxed()));
    group((keyword, type_head(), or_empty(constructors), or_empty(deriving)))
        .map_with(|(keyword, (name, parameters), constructors, deriving), matched| {
            let kind = if keyword.kind == Kind::Data { DataKind::Data } else { DataKind::Newtype };
            let data = Data { kind, name, parameters, constructors, deriving };
            if kind == DataKind::Newtype {
                check_newtype(&data, matched);
            }
            DeclarationKind::Data(Box::new(data))
        })
        .boxed()
}

fn check_newtype(data: &Data, matched: &mut Matched) {
    let (span, message) = match data.constructors.as_slice() {
        [only] if only.arguments.len() == 1 => return,
        [only] => {
            let found = only.arguments.len();
            (only.span, format!("the constructor of a newtype has exactly one field, but `{}` has {found}", only.name))
        }
        [_, second, ..] => (second.span, "a newtype has exactly one constructor".to_owned()),
        [] => (data.name.span, "a newtype needs a constructor".to_owned()),
    };
    if matched.state().failure.at <= matched.span().end {
        report(matched, Diagnostic::error(span, message).help("declare it with `data` instead"));
    }
}

fn constructor<'t>(types: &Types<'t>) -> Rule<'t, Constructor> {
    let is_record = when(|state, index| state.sees(index + 1, Kind::OpenBrace));
    let labelled = commas(unqualified(Kind::Name)).then(after(Kind::DoubleColon, types.any.clone()));
    let record = is_record.ignore_then(unqualified(Kind::Name)).then(in_braces(or_empty(commas(labelled.boxed()))));
    let record = record.map_with(|(name, groups), matched| {
        let arguments = groups.into_iter().flat_map(|(labels, declared): (Vec<Name>, Type)| {
            labels.into_iter().map(move |label| ConstructorArgument { label: Some(label), declared: declared.clone() })
        });
        Constructor { name, notation: Notation::Record, arguments: arguments.collect(), span: span(matched) }
    });
    let infix = unqualified(Kinds::OPERATORS).then(types.application.clone());
    let positional = group((types.atom.clone(), many(types.atom.clone()), infix.or_not())).map_with(positional);
    record.or(positional).boxed()
}

fn positional((first, rest, infix): (Type, Vec<Type>, Option<(Name, Type)>), matched: &mut Matched) -> Constructor {
    let (name, notation, arguments) = match (infix, &first.kind) {
        (Some((operator, right)), _) => {
            let next = matched.span().end;
            if is_bang(matched.state().text, operator.span) && !matched.state().sees(next, Kind::Operator) {
                let message = "Curry has no strict fields: this declares the constructor `!`";
                let warning = Diagnostic::warning("strictness-marks", operator.span, message);
                report(matched, warning.help(crate::explain::BE_STRICT));
            }
            (operator, Notation::Infix, vec![apply(first, rest), right])
        }
        (None, TypeKind::Name(name)) if name.module.is_none() => {
            (Name { text: name.text, span: name.span }, Notation::Prefix, rest)
        }
        (None, _) => {
            let error = Diagnostic::error(first.span, "expected the name of a constructor");
            report(matched, error.help("give it a constructor, or declare a synonym with `type`"));
            (Name { text: "_".into(), span: first.span }, Notation::Prefix, vec![first])
        }
    };
    let arguments = arguments.into_iter().map(|declared| ConstructorArgument { label: None, declared }).collect();
    Constructor { name, notation, arguments, span: span(matched) }
}

/// The context and the head of a class or an instance. The head is missing if it has been reported.
fn class_head<'t>(types: &Types<'t>) -> Rule<'t, (Vec<Constraint>, Option<Constraint>)> {
    let head = after(Kind::DoubleArrow, types.application.clone());
    let parts = types.application.clone().then(head.or_not());
    parts
        .map_with(|parts, matched| match parts {
            (context, Some(head)) => (constraints(context, matched), constraint(head, matched)),
            (head, None) => (Vec::new(), constraint(head, matched)),
        })
        .boxed()
}

/// Stands for a declaration that has been reported, which the module leaves out.
fn rejected() -> DeclarationKind {
    DeclarationKind::Default(Vec::new())
}

fn class<'t>(types: &Types<'t>, members: Rule<'t, Vec<Declaration>>) -> Rule<'t, DeclarationKind> {
    let variables = many(unqualified(Kind::Name));
    let dependency = variables.clone().then(after(Kind::RightArrow, variables));
    let dependency = dependency.map_with(|(from, to), matched| FunctionalDependency { from, to, span: span(matched) });
    let dependencies = or_empty(after(Kind::Bar, commas(dependency.boxed())));
    group((after(Kind::Class, class_head(types)), dependencies, members))
        .map_with(|((context, head), dependencies, members), matched| {
            let Some(head) = head else { return rejected() };
            let variable = |argument: &Type| match argument.kind {
                TypeKind::Name(name) => name.unqualified(),
                _ => None,
            };
            match (head.class.unqualified(), head.arguments.iter().map(variable).collect()) {
                (Some(name), Some(parameters)) => {
                    DeclarationKind::Class(Box::new(Class { context, name, parameters, dependencies, members }))
                }
                _ => {
                    let error =
                        Diagnostic::error(head.span, "a class is declared with a plain name and type variables");
                    report(matched, error.help("write it like `class Shape a`; a particular type gets an `instance`"));
                    rejected()
                }
            }
        })
        .boxed()
}

fn instance<'t>(types: &Types<'t>, members: Rule<'t, Vec<Declaration>>) -> Rule<'t, DeclarationKind> {
    after(Kind::Instance, class_head(types))
        .then(members)
        .map(|((context, head), members)| match head {
            Some(head) => DeclarationKind::Instance(Box::new(Instance { context, head, members })),
            None => rejected(),
        })
        .boxed()
}
