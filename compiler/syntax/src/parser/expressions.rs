//! Expressions and statements. Operator chains stay flat.

use super::layout::block;
use super::patterns::{Patterns, fields, starts_binding};
use super::primitives::*;
use super::state::Items;
use super::types::Types;
use super::values::{locals, right_side};
use crate::token::{Kind, Kinds, Token};
use crate::{Alternative, Chain, Declaration, Expression, ExpressionKind, Operand, Pattern, QualifiedName};
use crate::{PatternKind, QualifiedType, Statement, StatementKind};
use chumsky::prelude::*;
use curry_source::{Diagnostic, Span};

/// The rules from which all that holds an expression is built.
#[derive(Clone)]
pub(super) struct Grammar<'t> {
    pub types: Types<'t>,
    pub patterns: Patterns<'t>,
    /// An expression without a type annotation.
    pub chain: Rule<'t, Expression>,
    pub expression: Rule<'t, Expression>,
}

/// What may follow the first expression in parentheses.
enum InParentheses {
    Section(QualifiedName),
    Rest(Option<QualifiedType>, Vec<Expression>),
}

/// What may follow the elements in brackets.
enum InBrackets {
    Range(Option<Expression>),
    Qualifiers(Vec<Statement>),
}

impl<'t> Grammar<'t> {
    pub(super) fn new() -> Self {
        let (types, patterns) = (super::types::types(), super::patterns::patterns());
        let around = |chain: Rule<'t, Expression>| {
            let annotation = after(Kind::DoubleColon, types.qualified.clone());
            let expression = chain.clone().then(annotation.or_not()).map(typed).boxed();
            Grammar { types: types.clone(), patterns: patterns.clone(), chain, expression }
        };
        around(recursive(|chain| nested(around(chain.boxed()).operator_chain())).boxed())
    }

    fn operator_chain(&self) -> Rule<'t, Expression> {
        let locals = locals(self);
        let statement = self.statement(locals.clone());
        let operand = self.application(statement.clone()).or(self.keyword_expression(locals, statement));
        let minus = token(Kind::Minus).map(|token| token.span).or_not();
        let operand = minus.then_ignore(expecting(Kind::AnExpression)).then(operand);
        let operand = operand.map(|(minus, expression)| Operand { minus, expression }).boxed();
        let no_section =
            when(|state, index| state.sees(index, Kinds::OPERATORS) && !state.sees(index + 1, Kind::CloseParenthesis));
        let link = no_section
            .ignore_then(qualified(Kinds::OPERATORS))
            .then(or_missing(operand.clone(), |span| Operand { minus: None, expression: hole(span) }));
        operand
            .then(many(link.boxed()))
            .map_with(|(first, rest), matched| match rest.is_empty() && first.minus.is_none() {
                true => first.expression,
                false => located(ExpressionKind::Chain(Box::new(Chain { first, rest })), matched),
            })
            .boxed()
    }

    fn application(&self, statement: Rule<'t, Statement>) -> Rule<'t, Expression> {
        let plain = choice((token(Kinds::LEAVES).map_with(leaf), self.parenthesised(), self.bracketed(statement)));
        let atom =
            plain.map_with(located).foldl_with(fields(self.expression.clone()).repeated(), |head, fields, matched| {
                located(ExpressionKind::Record(Box::new(head), fields), matched)
            });
        let atom = atom.boxed();
        atom.clone()
            .then(many(atom))
            .map_with(|(head, arguments), matched| match arguments.is_empty() {
                true => head,
                false => located(ExpressionKind::Apply(Box::new(head), arguments), matched),
            })
            .boxed()
    }

    fn parenthesised(&self) -> Rule<'t, ExpressionKind> {
        let right_section = qualified(Kind::Operator).then(self.chain.clone());
        let right_section =
            right_section.map(|(operator, operand)| ExpressionKind::RightSection(operator, operand.into()));
        let annotation = after(Kind::DoubleColon, self.types.qualified.clone()).or_not();
        let rest = annotation.then(many(after(Kind::Comma, self.expression.clone())));
        let rest = rest.map(|(annotation, others)| InParentheses::Rest(annotation, others));
        let rest = qualified(Kinds::OPERATORS).map(InParentheses::Section).or(rest);
        let others = self.chain.clone().then(rest).map(|(first, rest)| match rest {
            InParentheses::Section(operator) => ExpressionKind::LeftSection(Box::new(first), operator),
            InParentheses::Rest(annotation, others) if others.is_empty() => {
                ExpressionKind::Parenthesised(Box::new(typed((first, annotation))))
            }
            InParentheses::Rest(annotation, mut others) => {
                others.insert(0, typed((first, annotation)));
                ExpressionKind::Tuple(others)
            }
        });
        between(Kind::OpenParenthesis, right_section.or(others).or_not().boxed())
            .map_with(|kind, matched| kind.unwrap_or_else(|| ExpressionKind::Name(built_in("()", span(matched)))))
            .boxed()
    }

    fn bracketed(&self, statement: Rule<'t, Statement>) -> Rule<'t, ExpressionKind> {
        let range = token(Kind::DotDot).ignore_then(self.expression.clone().or_not()).map(InBrackets::Range);
        let qualifiers = after(Kind::Bar, commas(statement)).map(InBrackets::Qualifiers);
        let inside = commas(self.expression.clone()).then(range.or(qualifiers).or_not());
        between(Kind::OpenBracket, inside.or_not().boxed()).map_with(list).boxed()
    }

    fn keyword_expression(
        &self,
        locals: Rule<'t, Vec<Declaration>>,
        statement: Rule<'t, Statement>,
    ) -> Rule<'t, Expression> {
        let after_keyword = |keyword| or_missing(after(keyword, self.expression.clone()), hole).map(Box::new).boxed();
        let parameters = expecting(Kind::APattern).ignore_then(some(self.patterns.atom.clone()));
        let lambda = token(Kind::Backslash).ignore_then(parameters).then(after_keyword(Kind::RightArrow));
        let lambda = lambda.map(|(parameters, body)| ExpressionKind::Lambda(parameters, body));
        let binding = after(Kind::Let, locals.clone()).then(after_keyword(Kind::In));
        let binding = binding.map(|(locals, body)| ExpressionKind::Let(locals, body));
        let condition = after(Kind::If, self.expression.clone()).map(Box::new);
        let conditional = group((condition, after_keyword(Kind::Then), after_keyword(Kind::Else)));
        let conditional =
            conditional.map(|(condition, then, otherwise)| ExpressionKind::If { condition, then, otherwise });
        let alternative = self.patterns.any.clone().then(right_side(self, Kind::RightArrow, locals));
        let alternative =
            alternative.map_with(|(pattern, right), matched| Alternative { pattern, right, span: span(matched) });
        let alternatives = after(Kind::Of, block(Items::Alternatives, alternative.boxed()));
        let alternatives = or_missing(alternatives, |_| Vec::new());
        let case = group((token(Kinds::of(&[Kind::Case, Kind::Fcase])), self.expression.clone(), alternatives));
        let sequence = after(Kind::Do, block(Items::Statements, statement)).map_with(sequence);
        choice([
            lambda.boxed(),
            binding.boxed(),
            conditional.boxed(),
            case.map_with(selection).boxed(),
            sequence.boxed(),
        ])
        .map_with(located)
        .boxed()
    }

    fn statement(&self, locals: Rule<'t, Vec<Declaration>>) -> Rule<'t, Statement> {
        let binding = after(Kind::Let, locals).then(after(Kind::In, self.expression.clone()).or_not());
        let binding = binding.map_with(|parts, matched| match parts {
            (locals, None) => StatementKind::Let(locals),
            (locals, Some(body)) => {
                StatementKind::Expression(located(ExpressionKind::Let(locals, body.into()), matched))
            }
        });
        let pattern = when(starts_binding).ignore_then(self.patterns.any.clone()).map_with(warn_of_two_lines);
        let bind = pattern.then(after(Kind::LeftArrow, or_missing(self.expression.clone(), hole)));
        let bind = bind.map(|(pattern, action): (Pattern, _)| StatementKind::Bind(pattern, action));
        choice([binding.boxed(), bind.boxed(), self.expression.clone().map(StatementKind::Expression).boxed()])
            .map_with(|kind, matched| Statement { kind, span: span(matched) })
            .boxed()
    }
}

/// Stands for an expression that is missing, after an error.
pub(super) fn hole(span: Span) -> Expression {
    Expression { kind: ExpressionKind::Anonymous, span }
}

fn between<'t, T: 't>(opener: Kind, rule: Rule<'t, T>) -> Rule<'t, T> {
    let closer = token(opener.closer().unwrap_or(Kind::End)).ignored().boxed();
    after(opener, rule).then_ignore(or_missing(closer, drop)).boxed()
}

fn located(kind: ExpressionKind, matched: &mut Matched) -> Expression {
    Expression { kind, span: span(matched) }
}

/// A statement and a `x <- …` that is indented too far below it read as one pattern, which only scopes can refuse.
fn warn_of_two_lines(pattern: Pattern, matched: &mut Matched) -> Pattern {
    if let PatternKind::Apply(_, arguments) = &pattern.kind
        && let Some(line) = matched.slice()[1..].iter().rfind(|token| token.starts_line)
        && arguments.iter().any(|argument| argument.span.start == line.span.start)
        && matched.state().block.items == Items::Statements
    {
        let message = "this line is indented more than the statement before it, so it continues that statement";
        let help = format!("start it in column {}", matched.slice()[0].column);
        report(matched, Diagnostic::warning("indentation", line.span, message).help(help));
    }
    pattern
}

fn leaf(token: &Token, matched: &mut Matched) -> ExpressionKind {
    match token.kind {
        Kind::Name => ExpressionKind::Name(token.name()),
        Kind::Underscore => ExpressionKind::Anonymous,
        _ => ExpressionKind::Literal(matched.state().literal(token)),
    }
}

fn typed((expression, annotation): (Expression, Option<QualifiedType>)) -> Expression {
    let Some(annotation) = annotation else { return expression };
    let span = expression.span.to(annotation.span);
    Expression { kind: ExpressionKind::Typed(Box::new(expression), Box::new(annotation)), span }
}

fn list(inside: Option<(Vec<Expression>, Option<InBrackets>)>, matched: &mut Matched) -> ExpressionKind {
    match inside {
        None => ExpressionKind::Name(built_in("[]", span(matched))),
        Some((elements, None)) => ExpressionKind::List(elements),
        Some((mut elements, Some(InBrackets::Range(to)))) => {
            if let Some(third) = elements.get(2) {
                report(matched, Diagnostic::error(third.span, "a range has one or two elements before `..`"));
            }
            let from = Box::new(elements.remove(0));
            ExpressionKind::Range { from, then: elements.pop().map(Box::new), to: to.map(Box::new) }
        }
        Some((mut elements, Some(InBrackets::Qualifiers(qualifiers)))) => {
            if let Some(second) = elements.get(1) {
                let error = Diagnostic::error(second.span, "a list comprehension has one expression before `|`");
                report(matched, error.help("a tuple needs parentheses; a list with a tail is written `x : y : rest`"));
            }
            ExpressionKind::Comprehension(Box::new(elements.remove(0)), qualifiers)
        }
    }
}

fn selection(
    (keyword, scrutinee, alternatives): (&Token, Expression, Vec<Alternative>),
    matched: &mut Matched,
) -> ExpressionKind {
    let span = span(matched);
    if alternatives.is_empty() && matched.state().is_whole(span) {
        let error = Diagnostic::error(span, "this `case` has no alternatives");
        report(matched, error.help("indent the alternatives further than the definition or statement that holds them"));
    }
    ExpressionKind::Case { flexible: keyword.kind == Kind::Fcase, scrutinee: Box::new(scrutinee), alternatives }
}

fn sequence(mut statements: Vec<Statement>, matched: &mut Matched) -> ExpressionKind {
    let error = match statements.pop() {
        Some(Statement { kind: StatementKind::Expression(last), .. }) => {
            return ExpressionKind::Do(statements, Box::new(last));
        }
        Some(last) => {
            let last = statements.push_mut(last);
            Diagnostic::error(last.span, "a `do` block must end with an expression, not with a binding")
                .help("add a last statement such as `return ()`, in the column of the others")
        }
        None => Diagnostic::error(span(matched), "this `do` block has no statements")
            .help("indent the statements further than the definition or statement that holds them"),
    };
    let span = span(matched);
    if matched.state().is_whole(span) {
        report(matched, error);
    }
    ExpressionKind::Do(statements, Box::new(hole(Span { start: span.end, ..span })))
}
