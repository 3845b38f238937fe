//! Turns written types and contexts into [`Type`]s and [`Predicate`]s, and checks their kinds on the way.

use super::dependencies::undetermined;
use super::kinds::{KindId, Kinds, STAR};
use crate::builtin::list_of;
use crate::print::variable_name;
use crate::report::{advised, count, twice};
use crate::scope::{Found, Role, Scope};
use crate::{Entity, Name, Namespace, Predicate, Scheme, Shape, Table, Type, Usage};
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::{self as syntax, QualifiedName, TypeKind};
use rustc_hash::FxHashMap;

/// The scheme of a signature; none if an error in it was reported.
pub(crate) fn signature(scope: &Scope, written: &syntax::QualifiedType) -> Option<Scheme> {
    let errors = scope.reporter.errors();
    let scheme = Converter::new(scope).scheme(written, vec![]);
    if scope.reporter.errors() == errors {
        check_unambiguous(scope, &scheme, &written.context);
    }
    (scope.reporter.errors() == errors).then_some(scheme)
}

/// Every variable of the context must be fixed by the type, or no use could say which instance it means. `written`
/// is the end of the context.
pub(super) fn check_unambiguous(scope: &Scope, scheme: &Scheme, written: &[syntax::Constraint]) {
    let Some((place, variable)) = undetermined(scope, &scheme.context, [&scheme.body]) else { return };
    let Some(constraint) = (place + written.len()).checked_sub(scheme.context.len()).map(|at| &written[at]) else {
        return;
    };
    let variable = scheme.variables[variable as usize];
    let message = format!("the context constrains `{variable}`, which does not occur in the type");
    scope.error(Diagnostic::error(constraint.span, message).note("no use could say which instance it means"));
}

/// Which arguments a constraint may have without `FlexibleContexts`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arguments {
    Variables,
    AppliedVariables,
    Any,
}

pub(super) struct Converter<'a> {
    pub scope: &'a Scope<'a>,
    pub kinds: Kinds,
    /// The kinds of the module's types and classes that are being declared together.
    pub group: FxHashMap<Symbol, KindId>,
    pub variables: Table<Symbol, KindId>,
    /// Where each variable was first met.
    places: FxHashMap<Symbol, Span>,
    /// The declaration whose parameters are the only variables, if there is one.
    pub closed: Option<Symbol>,
}

impl<'a> Converter<'a> {
    pub fn new(scope: &'a Scope) -> Self {
        Converter {
            scope,
            kinds: Kinds::default(),
            group: FxHashMap::default(),
            variables: Table::default(),
            places: FxHashMap::default(),
            closed: None,
        }
    }

    /// The variables so far. Those written `_` get names of their own.
    pub fn variable_names(&self) -> Vec<Symbol> {
        let mut unused =
            (0..).map(|index| Symbol::from(&variable_name(index))).filter(|name| !self.variables.contains_key(name));
        let named = |&name: &Symbol| if name.starts_with(' ') { unused.next().unwrap_or(name) } else { name };
        self.variables.keys().map(named).collect()
    }

    fn note_definition(&mut self, variable: syntax::Name) {
        self.places.insert(variable.text, variable.span);
        self.scope.note(variable.span, Entity::TypeVariable(variable.text, variable.span), Usage::Definition);
    }

    pub fn note_use(&self, variable: syntax::Name) {
        if let Some(&place) = self.places.get(&variable.text) {
            self.scope.note(variable.span, Entity::TypeVariable(variable.text, place), Usage::Use);
        }
    }

    /// Adds a variable that cannot be mentioned.
    fn anonymous(&mut self, kind: KindId) -> usize {
        self.variables.insert_full(Symbol::from(&format!(" {}", self.variables.len())), kind).0
    }

    /// Makes the parameters of a declaration the only variables.
    pub fn enter(&mut self, owner: Symbol, parameters: &[syntax::Name], kinds: &[KindId]) {
        self.closed = Some(owner);
        self.variables.clear();
        for (parameter, &kind) in parameters.iter().zip(kinds) {
            if parameter.text == "_" {
                self.anonymous(kind);
            } else if let Some(first) = self.variables.get_index_of(&parameter.text) {
                let message = format!("`{owner}` has two parameters named `{parameter}`");
                self.scope.error(twice(parameters[first].span, parameter.span, message));
                self.anonymous(kind);
            } else {
                if matches!(self.scope.lookup(Namespace::Type, None, parameter.text), Found::Nothing) {
                    self.scope.check_spelling(*parameter, Role::TypeVariable);
                } else {
                    let message = format!(
                        "a parameter of `{owner}` must be a type variable, but `{parameter}` is a type or class"
                    );
                    self.scope.error(Diagnostic::error(parameter.span, message));
                }
                self.note_definition(*parameter);
                self.variables.insert(parameter.text, kind);
            }
        }
    }

    /// `context` comes before the written one.
    pub fn scheme(&mut self, written: &syntax::QualifiedType, mut context: Vec<Predicate>) -> Scheme {
        let body = self.convert(&written.body, STAR);
        context.extend(self.context(&written.context, Arguments::AppliedVariables));
        Scheme { variables: self.variable_names(), context, body }
    }

    pub fn context(&mut self, written: &[syntax::Constraint], allowed: Arguments) -> Vec<Predicate> {
        written.iter().filter_map(|constraint| self.predicate(constraint, allowed)).collect()
    }

    pub fn predicate(&mut self, written: &syntax::Constraint, allowed: Arguments) -> Option<Predicate> {
        let scope = self.scope;
        let class = resolve_class(scope, written.class)?;
        let parameters = scope.any_type(class)?.parameters.len();
        if parameters != written.arguments.len() {
            let (takes, has) = (count(parameters, "type"), written.arguments.len());
            let message = format!("the class `{}` takes {takes}, but is given {has}", written.class);
            let advice = (parameters == 1 && has > 1).then(|| "a type with arguments needs parentheses".to_owned());
            scope.error(advised(Diagnostic::error(written.span, message), advice));
            return None;
        }
        let mut kind = self.kind_of(class);
        let mut arguments = vec![];
        for argument in &written.arguments {
            let (expected, rest) = self.kinds.split(kind)?;
            let converted = self.convert(argument, expected);
            let is_plain = match &converted {
                Type::Variable(_, more) => more.is_empty() || allowed != Arguments::Variables,
                _ => allowed == Arguments::Any,
            };
            if !is_plain && !scope.extensions.flexible_contexts {
                let error = Diagnostic::error(argument.span, "this context may constrain only type variables");
                scope.error(error.help("leave the constraint out, or add `{-# LANGUAGE FlexibleContexts #-}`"));
            }
            arguments.push(converted);
            kind = rest;
        }
        Some(Predicate { class, arguments })
    }

    fn kind_of(&mut self, name: Name) -> KindId {
        match self.group.get(&name.text) {
            Some(&kind) if name.module == self.scope.own.name => kind,
            _ => self.scope.any_type(name).map_or(STAR, |definition| self.kinds.import(&definition.kind)),
        }
    }

    pub fn convert(&mut self, written: &syntax::Type, expected: KindId) -> Type {
        let converted = curry_source::deeper(|| match &written.kind {
            TypeKind::Function(argument, result) => {
                Ok(Type::function(self.convert(argument, STAR), self.convert(result, STAR)))
            }
            TypeKind::List(element) => Ok(list_of(self.convert(element, STAR))),
            TypeKind::Tuple(components) => {
                let converted = components.iter().map(|component| self.convert(component, STAR)).collect();
                Ok(Type::Constructor(Name::tuple(components.len()), converted))
            }
            TypeKind::Apply(head, arguments) => Err(self.application(written.span, head, arguments, expected)),
            TypeKind::Name(_) | TypeKind::Anonymous => Err(self.application(written.span, written, &[], expected)),
        });
        converted.map_or_else(std::convert::identity, |complete| {
            self.expect(written.span, "this type", STAR, expected);
            complete
        })
    }

    fn application(&mut self, span: Span, head: &syntax::Type, arguments: &[syntax::Type], expected: KindId) -> Type {
        let found = match &head.kind {
            TypeKind::Name(name) => self.named(*name, arguments.len()),
            TypeKind::Anonymous if self.closed.is_none() => {
                let kind = self.kinds.unknown();
                Some((Type::variable(self.anonymous(kind)), kind))
            }
            TypeKind::Anonymous => {
                self.scope.error(Diagnostic::error(head.span, "`_` cannot stand for a type here"));
                None
            }
            _ => Some((self.convert(head, STAR), STAR)),
        };
        let Some((converted, mut kind)) = found else { return Type::Constructor(Name::tuple(0), vec![]) };
        let subject = || match &head.kind {
            TypeKind::Name(name) => format!("`{name}`"),
            _ => "this type".to_owned(),
        };
        let mut applied = Vec::with_capacity(arguments.len());
        for argument in arguments {
            let Some((parameter, rest)) = self.kinds.split(kind) else {
                let takes = count(applied.len(), "type argument");
                let error = Diagnostic::error(
                    argument.span,
                    format!("{} takes {takes}, but is given {}", subject(), arguments.len()),
                );
                self.scope.error(error.label(argument.span, "one too many"));
                return converted.apply(applied);
            };
            applied.push(self.convert(argument, parameter));
            kind = rest;
        }
        if !self.kinds.unify(kind, expected) {
            let subject = if arguments.is_empty() { subject() } else { format!("this use of {}", subject()) };
            self.expect(span, &subject, kind, expected);
        }
        converted.apply(applied)
    }

    fn expect(&mut self, span: Span, subject: &str, found: KindId, expected: KindId) {
        if self.kinds.unify(found, expected) {
            return;
        }
        let (takes, should_take) = (self.kinds.arity(found), self.kinds.arity(expected));
        let message = match takes.cmp(&should_take) {
            std::cmp::Ordering::Greater => format!("{subject} lacks {}", count(takes - should_take, "type argument")),
            std::cmp::Ordering::Less => format!(
                "a type that still takes {} is needed here, but {subject} takes {}",
                count(should_take, "argument"),
                if takes == 0 { "none".to_owned() } else { takes.to_string() },
            ),
            std::cmp::Ordering::Equal => format!("{subject} has the wrong kind"),
        };
        let label = match (self.kinds.export(expected), self.kinds.export(found)) {
            (Some(expected), Some(found)) if expected != found => {
                format!("expected kind `{expected}`, found `{found}`")
            }
            _ => "its kind would be infinite, or too large".to_owned(),
        };
        let advice = (takes > should_take && should_take == 0).then(|| {
            "give it its arguments, in parentheses where it is an argument itself, as in `(Maybe a)`".to_owned()
        });
        self.scope.error(crate::report::advised(Diagnostic::error(span, message).label(span, label), advice));
    }

    /// A type or a type variable, without its arguments.
    fn named(&mut self, written: QualifiedName, arguments: usize) -> Option<(Type, KindId)> {
        let scope = self.scope;
        if let (None, Some((index, _, &kind))) = (written.module, self.variables.get_full(&written.text)) {
            self.note_use(syntax::Name { text: written.text, span: written.span });
            return Some((Type::variable(index), kind));
        }
        let name = match (scope.lookup(Namespace::Type, written.module, written.text), written.unqualified()) {
            (Found::One(name), _) => name,
            (Found::Nothing, Some(variable)) => return self.new_variable(variable),
            _ => scope.resolve(Namespace::Type, written, "type")?,
        };
        scope.note(written.span, Entity::Type(name), Usage::Use);
        let definition = scope.any_type(name)?;
        let converted = match definition.shape {
            Shape::Data(_) => Type::Constructor(name, vec![]),
            Shape::Synonym(_) if arguments >= definition.parameters.len() => Type::Synonym(name, vec![]),
            Shape::Synonym(_) => {
                let needs = count(definition.parameters.len(), "argument");
                let message = format!("the type synonym `{written}` needs {needs}, but is given {arguments}");
                let error = Diagnostic::error(written.span, message);
                scope.error(error.note("a synonym cannot be applied in part, though a `newtype` can"));
                return None;
            }
            Shape::Class(_) => {
                let error = Diagnostic::error(written.span, format!("`{written}` is a class, not a type"));
                scope.error(error.help(format!("a class stands in the context, as in `{written} a => a`")));
                return None;
            }
        };
        Some((converted, self.kind_of(name)))
    }

    fn new_variable(&mut self, name: syntax::Name) -> Option<(Type, KindId)> {
        if self.scope.is_lost(name) {
            self.scope.reporter.echo(name.span);
            return None;
        }
        let Some(owner) = self.closed else {
            self.note_definition(name);
            self.scope.check_spelling(name, Role::TypeVariable);
            let kind = self.kinds.unknown();
            return Some((Type::variable(self.variables.insert_full(name.text, kind).0), kind));
        };
        let unknown = self.scope.unknown(Namespace::Type, name.into(), "type", self.variables.keys().copied());
        self.scope.error(match name.text.starts_with(char::is_lowercase) {
            true => {
                let message = format!("the type variable `{name}` is no parameter of `{owner}`");
                let advice =
                    unknown.help.unwrap_or_else(|| format!("add it to the parameters after the name `{owner}`"));
                Diagnostic::error(name.span, message).help(advice)
            }
            false => unknown,
        });
        None
    }
}

pub(super) fn resolve_class(scope: &Scope, written: QualifiedName) -> Option<Name> {
    let name = scope.resolve(Namespace::Type, written, "class")?;
    scope.note(written.span, Entity::Type(name), Usage::Use);
    if scope.class(name).is_none() {
        scope.error(Diagnostic::error(written.span, format!("`{written}` is a type, not a class")));
        return None;
    }
    Some(name)
}
