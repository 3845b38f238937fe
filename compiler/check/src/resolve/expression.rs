//! Expressions and statements.

use super::Resolver;
use super::names::{Target, unknown_global};
use super::operators::{Chain, Operator, Side};
use super::pattern::Binder;
use crate::Name;
use crate::tree::{Dictionaries, Dictionary, Expression, ExpressionKind as Kind, Number, Rule, Signature};
use crate::tree::{Statement, StatementKind};
use curry_core::{Known, Literal};
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::{self as syntax, ExpressionKind as Written, QualifiedName};

/// A character or a string, or else a number.
pub(super) fn literal(written: &syntax::Literal) -> Result<Literal, Number> {
    let number = |value| Err(Number { value, dictionary: Dictionary::default() });
    match written {
        syntax::Literal::Int(value) => {
            number(i64::try_from(value).map_or_else(|_| Literal::integer(value.clone()), Literal::Int))
        }
        syntax::Literal::Float(value) => number(Literal::Float(*value)),
        syntax::Literal::Char(character) => Ok(Literal::Char(u32::from(*character))),
        syntax::Literal::Surrogate(code) => Ok(Literal::Char(*code)),
        syntax::Literal::CodePoints(_) => unreachable!("it is read as a list"),
        syntax::Literal::String(text) => Ok(Literal::String(Symbol::from(text))),
    }
}

pub(super) fn reference(target: Target, span: Span) -> Expression {
    let kind = match target {
        Target::Local(local) => Kind::Local(local, Dictionaries::default()),
        Target::Global(global, _) => Kind::Global(global),
        Target::Constructor(constructor) => Kind::Constructor(constructor),
        Target::Unknown => Kind::Global(unknown_global()),
    };
    Expression::new(kind, span)
}

impl Resolver<'_> {
    pub(super) fn expression(&mut self, written: &syntax::Expression) -> Expression {
        Expression::new(curry_source::deeper(|| self.expression_kind(written)), written.span)
    }

    fn boxed(&mut self, written: &syntax::Expression) -> Box<Expression> {
        Box::new(self.expression(written))
    }

    fn expressions(&mut self, written: &[syntax::Expression]) -> Vec<Expression> {
        written.iter().map(|expression| self.expression(expression)).collect()
    }

    fn expression_kind(&mut self, written: &syntax::Expression) -> Kind {
        let span = written.span;
        match &written.kind {
            Written::Name(name) => reference(self.mention(*name, "name").target, span).kind,
            Written::Anonymous => {
                if self.scope.extensions.no_anon_free_vars {
                    let error = Diagnostic::error(span, "`_` is no expression under `NoAnonFreeVars`");
                    self.scope.error(error.help("declare a variable with `where x free`"));
                }
                Kind::Free
            }
            Written::Literal(syntax::Literal::CodePoints(codes)) => {
                let character = |&code| Expression::new(Kind::Literal(Literal::Char(code)), written.span);
                Kind::List(codes.iter().map(character).collect())
            }
            // A symbol is never freed, and an editor would leave one for each key that is typed in a string.
            Written::Literal(syntax::Literal::String(_)) if self.scope.occurrences.is_some() => {
                Kind::Literal(Literal::String(Symbol::default()))
            }
            Written::Literal(value) => literal(value).map_or_else(Kind::Number, Kind::Literal),
            Written::Apply(head, arguments) => Kind::Apply(self.boxed(head), self.expressions(arguments)),
            Written::Chain(chain) => self.chain(chain).0.kind,
            Written::LeftSection(operand, name) => {
                let (operator, operand) = self.section(*name, operand, Side::Left);
                Kind::Apply(operator, vec![operand])
            }
            Written::RightSection(name, operand) => {
                let (operator, operand) = self.section(*name, operand, Side::Right);
                Kind::RightSection { operator, operand: Box::new(operand) }
            }
            Written::Parenthesised(inner) => self.expression(inner).kind,
            Written::Tuple(components) => Kind::Tuple(self.expressions(components)),
            Written::List(elements) => Kind::List(self.expressions(elements)),
            Written::Range { from, then, to } => {
                let method = match (then, to) {
                    (None, None) => Known::EnumFrom,
                    (None, Some(_)) => Known::EnumFromTo,
                    (Some(_), None) => Known::EnumFromThen,
                    (Some(_), Some(_)) => Known::EnumFromThenTo,
                };
                let bounds = [Some(from), then.as_ref(), to.as_ref()].into_iter().flatten();
                Kind::Apply(self.prelude(method, span), bounds.map(|bound| self.expression(bound)).collect())
            }
            Written::Comprehension(result, qualifiers) => self.scoped(|this| {
                let qualifiers = this.statements(qualifiers, "a list comprehension");
                Kind::Comprehension(this.boxed(result), qualifiers)
            }),
            Written::Record(head, fields) => self.record(head, fields, span),
            Written::Typed(inner, annotation) => match crate::declare::signature(self.scope, annotation) {
                Some(scheme) => Kind::Typed(self.boxed(inner), Box::new(Signature { scheme, span: annotation.span })),
                None => self.unresolved([&**inner], span),
            },
            Written::Lambda(parameters, body) => self.scoped(|this| {
                let binder = Binder::linear(this, "a lambda");
                let patterns = parameters.iter().map(|parameter| this.pattern(parameter, binder)).collect();
                Kind::Lambda(patterns, this.boxed(body))
            }),
            Written::Let(declarations, body) => {
                self.scoped(|this| Kind::Let(this.block(declarations), this.boxed(body)))
            }
            Written::If { condition, then, otherwise } => {
                Kind::If { condition: self.boxed(condition), then: self.boxed(then), otherwise: self.boxed(otherwise) }
            }
            Written::Case { flexible, scrutinee, alternatives } => Kind::Case {
                flexible: *flexible,
                scrutinee: self.boxed(scrutinee),
                alternatives: alternatives.iter().map(|alternative| self.alternative(alternative)).collect(),
            },
            Written::Do(statements, last) => {
                self.scoped(|this| Kind::Do(this.statements(statements, "a `do` block"), this.boxed(last)))
            }
        }
    }

    /// An expression of any type, for one with an error, whose parts are still checked.
    pub(super) fn unresolved<'e>(
        &mut self,
        parts: impl IntoIterator<Item = &'e syntax::Expression>,
        span: Span,
    ) -> Kind {
        let parts = parts.into_iter().map(|part| self.expression(part)).collect();
        Kind::Apply(Box::new(reference(Target::Unknown, span)), parts)
    }

    /// A function that the syntax stands for, whatever is in scope.
    pub(super) fn prelude(&mut self, known: Known, span: Span) -> Box<Expression> {
        let (meaning, text) = (self.entity(Name::from(known)), known.text());
        if meaning.is_none() {
            self.scope.error(Diagnostic::error(span, format!("this needs `{text}`, which the Prelude lacks")));
        }
        Box::new(reference(meaning.map_or(Target::Unknown, |meaning| meaning.target), span))
    }

    fn chain(&mut self, written: &syntax::Chain) -> (Expression, Option<Operator>) {
        let mut chain = Chain::new(|_, operator, left: Option<Expression>, right| {
            let span = left.as_ref().map_or(operator.name.span, |left| left.span).to(right.span);
            let kind = match operator.target.zip(left) {
                Some((target, left)) => Kind::Apply(Box::new(reference(target, operator.name.span)), vec![left, right]),
                None => Kind::Negate(Box::new(right), Dictionary::default()),
            };
            Expression::new(kind, span)
        });
        let rest = written.rest.iter().map(|(name, operand)| (Some(*name), operand));
        for (name, operand) in std::iter::once((None, &written.first)).chain(rest) {
            if let Some(name) = name {
                let operator = Operator::infix(name, self.mention(name, "operator"));
                chain.operator(self, operator);
            }
            if let Some(minus) = operand.minus {
                chain.negation(self, minus);
            }
            chain.operand(self.expression(&operand.expression));
        }
        chain.finish(self)
    }

    fn section(
        &mut self,
        name: QualifiedName,
        operand: &syntax::Expression,
        side: Side,
    ) -> (Box<Expression>, Expression) {
        let meaning = self.mention(name, "operator");
        let operator = Operator::infix(name, meaning);
        let (resolved, root) = match &operand.kind {
            Written::Chain(chain) => self.chain(chain),
            _ => (self.expression(operand), None),
        };
        if let Some(inner) =
            root.filter(|inner| !inner.binds_before(operator, side) && !inner.is_unknown() && !operator.is_unknown())
        {
            let error =
                Diagnostic::error(name.span, format!("the operand of this section of `{name}` needs parentheses"));
            let note = format!("`{}` does not bind more tightly than `{name}`", inner.name);
            self.scope.error(inner.label(operator.label(error)).note(note));
        }
        (Box::new(reference(meaning.target, name.span)), resolved)
    }

    fn alternative(&mut self, written: &syntax::Alternative) -> Rule {
        self.scoped(|this| {
            let pattern = this.pattern(&written.pattern, Binder::linear(this, "a `case`"));
            Rule { patterns: vec![pattern], right: this.right_side(&written.right), span: written.span }
        })
    }

    /// Leaves what they bind in scope.
    fn statements(&mut self, written: &[syntax::Statement], place: &'static str) -> Vec<Statement> {
        let monad = Dictionary::default();
        let statement = |written: &syntax::Statement| {
            let kind = match &written.kind {
                syntax::StatementKind::Bind(pattern, source) => {
                    let source = self.expression(source);
                    let pattern = self.pattern(pattern, Binder::linear(self, place));
                    StatementKind::Bind { pattern, source, monad, fail: None }
                }
                syntax::StatementKind::Let(declarations) => StatementKind::Let(self.block(declarations)),
                syntax::StatementKind::Expression(expression) => {
                    StatementKind::Expression { expression: self.expression(expression), monad }
                }
            };
            Statement { kind, span: written.span }
        };
        written.iter().map(statement).collect()
    }
}
