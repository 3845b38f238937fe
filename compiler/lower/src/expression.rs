//! Expressions.

use crate::build::{at, choice, condition, error_at, list, prelude, string, tuple, variable, variables};
use crate::constraint::{Wanted, is_known};
use crate::lowering::Lowering;
use curry_check::tree::{self, ExpressionKind, Global, Number};
use curry_core::{Expression, Known, Literal, Matching};
use curry_source::{Span, deeper};

/// The head of nested applications, and all their arguments.
pub fn spine(mut expression: &tree::Expression) -> (&tree::Expression, Vec<&tree::Expression>) {
    let mut arguments = Vec::new();
    loop {
        match &expression.kind {
            ExpressionKind::Apply(head, more) => {
                arguments.extend(more.iter().rev());
                expression = head;
            }
            ExpressionKind::Typed(inner, _) => expression = inner,
            _ => break,
        }
    }
    arguments.reverse();
    (expression, arguments)
}

pub fn literal(literal: &Literal) -> Expression {
    match literal {
        Literal::String(text) => string(text),
        other => Expression::Literal(other.clone()),
    }
}

impl Lowering<'_> {
    pub fn expression(&mut self, expression: &tree::Expression) -> Expression {
        self.wanting(Wanted::Anything, expression)
    }

    pub fn expressions(&mut self, expressions: &[tree::Expression]) -> Vec<Expression> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    pub fn wanting(&mut self, wanted: Wanted, expression: &tree::Expression) -> Expression {
        let span = expression.span;
        deeper(|| match &expression.kind {
            ExpressionKind::Local(..)
            | ExpressionKind::Global(_)
            | ExpressionKind::Constructor(_)
            | ExpressionKind::Apply(..) => self.application(wanted, expression),
            ExpressionKind::Typed(inner, _) => self.wanting(wanted, inner),
            ExpressionKind::Free => at(span, Expression::Free),
            ExpressionKind::Literal(value) => literal(value),
            ExpressionKind::Number(number) => self.number(number),
            ExpressionKind::Negate(operand, dictionary) => {
                let operand = self.expression(operand);
                negative_literal(&operand)
                    .unwrap_or_else(|| self.prelude_method(Known::Negate, *dictionary, vec![operand]))
            }
            ExpressionKind::RightSection { operator, operand } => {
                prelude(Known::Flip, vec![self.expression(operator), self.expression(operand)])
            }
            ExpressionKind::Tuple(components) => tuple(self.expressions(components)),
            ExpressionKind::List(elements) => list(self.expressions(elements)),
            ExpressionKind::Comprehension(element, qualifiers) => self.comprehension(element, qualifiers, list(vec![])),
            ExpressionKind::Update(update) => self.update(update, span),
            ExpressionKind::Lambda(patterns, body) => self.lambda(patterns, body, span),
            ExpressionKind::Let(groups, body) => self.bindings(groups).around(self.wanting(wanted, body)),
            ExpressionKind::If { condition: test, then, otherwise } => {
                let needed = if is_known(otherwise, Known::Failed) { Wanted::True } else { Wanted::Anything };
                let (test, then) = (self.wanting(needed, test), self.wanting(wanted, then));
                at(span, condition(test, then, Some(self.wanting(wanted, otherwise))))
            }
            ExpressionKind::Case { flexible, scrutinee, alternatives } => {
                self.case(*flexible, scrutinee, alternatives, wanted, span)
            }
            ExpressionKind::Do(statements, last) => self.statements(statements, last),
        })
    }

    pub fn number(&mut self, number: &Number) -> Expression {
        self.source.evidence.literal(number).map(Expression::Literal).unwrap_or_else(|| {
            let conversion = if let Literal::Float(_) = number.value { Known::FromFloat } else { Known::FromInt };
            self.prelude_method(conversion, number.dictionary, vec![literal(&number.value)])
        })
    }

    fn application(&mut self, wanted: Wanted, expression: &tree::Expression) -> Expression {
        let (head, arguments) = spine(expression);
        if let Some(constraint) = self.constraint(wanted, head, &arguments, expression.span) {
            return constraint;
        }
        let arguments: Vec<_> = arguments.into_iter().map(|argument| self.expression(argument)).collect();
        match &head.kind {
            ExpressionKind::Global(global) => self.call(global, arguments, head.span),
            ExpressionKind::Constructor(constructor) => self.construct(*constructor, arguments),
            ExpressionKind::Local(local, dictionaries) => {
                let all = self.dictionaries(*dictionaries).into_iter().chain(arguments).collect();
                Expression::apply(variable(self.local(*local)), all)
            }
            _ => Expression::apply(self.expression(head), arguments),
        }
    }

    pub fn call(&mut self, global: &Global, mut arguments: Vec<Expression>, span: Span) -> Expression {
        let known = global.name.known();
        if let Some(known) = known {
            match (known, &mut arguments[..]) {
                (Known::Failed, _) => return at(span, Expression::Fail),
                (Known::Choice, [left, right]) => return choice(std::mem::take(left), std::mem::take(right)),
                (Known::Seq, [first, second]) => {
                    return Expression::force(Matching::Flexible, std::mem::take(first), None, std::mem::take(second));
                }
                (Known::Error, _) if !self.library => return error_at(span, arguments),
                _ => {}
            }
        }
        let set_arity = Known::SET_FUNCTIONS.iter().position(|&set_function| known == Some(set_function));
        if let (Some(arity), Some(function)) = (set_arity, arguments.first_mut())
            && !matches!(function, Expression::Variable(_) | Expression::Lambda(..))
        {
            // As an argument, a function like `not ? id` would be chosen outside its set.
            let parameters = self.fresh_all(arity);
            let call = Expression::apply(std::mem::take(function), variables(&parameters));
            *function = Expression::lambda(parameters, call);
        }
        let mut dictionaries = self.source.evidence.list(global.dictionaries);
        let class = global.is_method.then(|| dictionaries.next()).flatten();
        let arity = dictionaries.len() + global.arity as usize;
        let all = dictionaries.map(|dictionary| self.dictionary(dictionary)).chain(arguments).collect();
        if let Some(class) = class {
            return self.call_method(global.name, class, all);
        }
        let name = global.name.typed_reader().unwrap_or(global.name).qualified();
        self.callees.learn_arity(name, arity);
        Expression::Call(name, all)
    }
}

fn negative_literal(operand: &Expression) -> Option<Expression> {
    Some(Expression::Literal(match operand {
        Expression::Literal(Literal::Int(value)) => Literal::Int(value.checked_neg()?),
        Expression::Literal(Literal::Big(value)) => Literal::integer(-&**value),
        Expression::Literal(Literal::Float(value)) => Literal::Float(-value),
        _ => return None,
    }))
}
