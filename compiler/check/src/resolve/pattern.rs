//! Patterns: constructors, variables and functional patterns, told apart by scope.

use super::Resolver;
use super::expression::literal;
use super::names::{Target, unknown_global};
use super::operators::{Chain, Operator};
use crate::report::{count, twice};
use crate::scope::{Found, Role};
use crate::tree::{Dictionary, Local, Pattern, PatternKind as Kind};
use crate::{Entity, Name, Usage};
use curry_source::{Diagnostic, Span};
use curry_syntax::{self as syntax, PatternKind as Written, QualifiedName};

/// Where a pattern stands.
#[derive(Clone, Copy)]
pub(super) struct Binder {
    /// The first local that the patterns there bind.
    first: Local,
    /// What to call the place, unless it is the head of a rule, where calls and repeated variables are allowed.
    linear: Option<&'static str>,
}

impl Binder {
    pub fn head(resolver: &Resolver) -> Self {
        Binder { first: resolver.next_local(), linear: None }
    }

    pub fn linear(resolver: &Resolver, place: &'static str) -> Self {
        Binder { first: resolver.next_local(), linear: Some(place) }
    }
}

/// A pattern of any type, for one with an error, whose parts still bind their variables.
pub(super) fn unresolved(parts: Vec<Pattern>) -> Kind {
    Kind::Call(Box::new(unknown_global()), parts, Dictionary::default())
}

impl Resolver<'_> {
    /// Brings its variables into scope.
    pub(super) fn pattern(&mut self, written: &syntax::Pattern, binder: Binder) -> Pattern {
        Pattern::new(curry_source::deeper(|| self.pattern_kind(written, binder)), written.span)
    }

    fn patterns(&mut self, written: &[syntax::Pattern], binder: Binder) -> Vec<Pattern> {
        written.iter().map(|pattern| self.pattern(pattern, binder)).collect()
    }

    fn pattern_kind(&mut self, written: &syntax::Pattern, binder: Binder) -> Kind {
        match &written.kind {
            Written::Name(name) => match name.unqualified().filter(|_| !self.is_constructor(*name)) {
                Some(variable) if !self.scope.is_lost(variable) => self.variable(variable, binder),
                _ => self.application(*name, &[], written.span, binder),
            },
            Written::Wildcard => Kind::Wildcard,
            Written::Literal(curry_syntax::Literal::CodePoints(codes)) => {
                let character = |&code| Pattern::new(Kind::Literal(curry_core::Literal::Char(code)), written.span);
                Kind::List(codes.iter().map(character).collect())
            }
            Written::Literal(value) => literal(value).map_or_else(Kind::Number, Kind::Literal),
            Written::Apply(name, arguments) => self.application(*name, arguments, written.span, binder),
            Written::Chain(first, rest) => self.pattern_chain(first, rest, binder).0.kind,
            Written::Parenthesised(inner) => self.pattern(inner, binder).kind,
            Written::Tuple(components) => {
                let name = QualifiedName { module: None, text: Name::tuple(components.len()).text, span: written.span };
                self.application(name, components, written.span, binder)
            }
            Written::List(elements) => Kind::List(self.patterns(elements, binder)),
            Written::As(name, inner) => match self.variable(*name, binder) {
                Kind::Variable(local) => Kind::As(local, Box::new(self.pattern(inner, binder))),
                Kind::Repeated(earlier, _) => {
                    let local = self.new_local(*name);
                    self.aliases.push((earlier, local, name.span));
                    Kind::As(local, Box::new(self.pattern(inner, binder)))
                }
                _ => self.pattern(inner, binder).kind,
            },
            Written::Lazy(inner) => {
                let inner = self.pattern(inner, binder);
                if let Some(call) = find(&inner, is_call) {
                    self.scope.error(Diagnostic::error(call, "a functional pattern cannot stand in a lazy pattern"));
                }
                Kind::Lazy(Box::new(inner))
            }
            Written::Record(name, fields) => self.record_pattern(*name, fields, binder),
        }
    }

    pub(super) fn is_constructor(&mut self, name: QualifiedName) -> bool {
        match self.peek(name) {
            Ok(meaning) => matches!(meaning.target, Target::Constructor(_)),
            Err(Found::Several(names)) => names.into_iter().any(|name| self.scope.is_constructor(name)),
            Err(_) => false,
        }
    }

    fn variable(&mut self, name: syntax::Name, binder: Binder) -> Kind {
        let Some(earlier) = self.bound_since(binder.first, name.text) else {
            return Kind::Variable(self.bind(name, Role::Variable));
        };
        self.locals[earlier.0 as usize].is_used = true;
        self.scope.note(name.span, Entity::Local(earlier), Usage::Use);
        let Some(place) = binder.linear else { return Kind::Repeated(earlier, Dictionary::default()) };
        let first = self.result.module.locals[earlier.0 as usize].1;
        let error = twice(first, name.span, format!("`{name}` is bound twice in {place}"));
        self.scope.error(error.note("a variable may repeat only among the arguments of a rule"));
        Kind::Wildcard
    }

    fn application(&mut self, name: QualifiedName, arguments: &[syntax::Pattern], span: Span, binder: Binder) -> Kind {
        let target = self.pattern_head(name, binder).target.unwrap_or(Target::Unknown);
        let arguments = self.patterns(arguments, binder);
        self.applied(name, target, arguments, span)
    }

    /// The constructor or function at the head of a pattern.
    fn pattern_head(&mut self, name: QualifiedName, binder: Binder) -> Operator {
        let is_call =
            binder.linear.is_none() && !name.text.starts_with(|first: char| first.is_uppercase() || first == ':');
        let mut meaning = self.mention(name, if is_call { "function" } else { "constructor" });
        let error = |message: String| Diagnostic::error(name.span, message);
        let error = match (meaning.target, binder.linear) {
            (Target::Constructor(_) | Target::Unknown, _) => None,
            (_, Some(place)) => Some(
                error(format!("`{name}` is no constructor, and a functional pattern cannot stand in {place}"))
                    .help("functional patterns are allowed among the arguments of a rule: match with a local function"),
            ),
            (Target::Local(_), None) => Some(
                error(format!("a functional pattern can call only top-level functions, and `{name}` is local"))
                    .help(format!("define `{name}` at the top level, or use a guard with `=:=`")),
            ),
            (Target::Global(..), None) if self.scope.extensions.no_functional_patterns => {
                Some(error(format!("`{name}` is no constructor, and `NoFunctionalPatterns` forbids calls in patterns")))
            }
            (Target::Global(global, place), None) => {
                self.scope.note(name.span, Entity::Value(global.name), Usage::PatternCall);
                self.pattern_calls.extend(self.top.current.zip(place).map(|(user, used)| (user, used, name.span)));
                None
            }
        };
        if let Some(error) = error {
            self.scope.error(error);
            meaning.target = Target::Unknown;
        }
        Operator::infix(name, meaning)
    }

    fn applied(&mut self, name: QualifiedName, target: Target, arguments: Vec<Pattern>, span: Span) -> Kind {
        match target {
            Target::Constructor(constructor) if constructor.core.arity as usize == arguments.len() => {
                Kind::Constructor(constructor, arguments)
            }
            Target::Constructor(constructor) => {
                let (has, given) = (count(constructor.core.arity as usize, "field"), arguments.len());
                let error = Diagnostic::error(
                    span,
                    format!("the constructor `{name}` has {has}, but this pattern has {given}"),
                );
                self.scope.error(match given {
                    0 => error.help(format!("a constructor and its arguments need parentheses, as in `({name} x)`")),
                    _ if given < constructor.core.arity as usize => {
                        error.help("write `_` for a field that does not matter")
                    }
                    _ => error,
                });
                unresolved(arguments)
            }
            Target::Global(global, _) => {
                let is_lazy = |kind: &Kind| matches!(kind, Kind::Lazy(_));
                if let Some(lazy) = arguments.iter().find_map(|argument| find(argument, is_lazy)) {
                    self.scope.error(Diagnostic::error(lazy, "a lazy pattern cannot stand in a functional pattern"));
                }
                Kind::Call(Box::new(global), arguments, Dictionary::default())
            }
            Target::Local(_) | Target::Unknown => unresolved(arguments),
        }
    }

    /// Also gives the operator at its root.
    pub(super) fn pattern_chain(
        &mut self,
        first: &syntax::Pattern,
        rest: &[(QualifiedName, syntax::Pattern)],
        binder: Binder,
    ) -> (Pattern, Option<Operator>) {
        let mut chain = Chain::new(|resolver, operator, left: Option<Pattern>, right| {
            let span = left.as_ref().map_or(right.span, |left| left.span).to(right.span);
            let arguments = left.into_iter().chain([right]).collect();
            let target = operator.target.unwrap_or(Target::Unknown);
            Pattern::new(resolver.applied(operator.name, target, arguments, span), span)
        });
        chain.operand(self.pattern(first, binder));
        for (name, operand) in rest {
            let operator = self.pattern_head(*name, binder);
            chain.operator(self, operator);
            chain.operand(self.pattern(operand, binder));
        }
        chain.finish(self)
    }
}

fn is_call(kind: &Kind) -> bool {
    matches!(kind, Kind::Call(global, ..) if global.is_resolved())
}

/// A part of the pattern that is wanted. Calls and lazy patterns have been searched already, and are not entered.
fn find(pattern: &Pattern, is_wanted: impl Fn(&Kind) -> bool) -> Option<Span> {
    let mut pending = vec![pattern];
    while let Some(next) = pending.pop() {
        match &next.kind {
            kind if is_wanted(kind) => return Some(next.span),
            Kind::Constructor(_, parts) | Kind::List(parts) => pending.extend(parts),
            Kind::As(_, inner) => pending.push(inner),
            _ => {}
        }
    }
    None
}
