//! Patterns and expressions as terms.

use super::Reader;
use crate::system::TermId;
use crate::{Checked, count_arguments, refusal};
use curry_source::{Diagnostic, deeper};
use curry_syntax::{Expression, ExpressionKind, Literal, Pattern, PatternKind, QualifiedName};

pub(super) const LIFT: &str = "make it a function of its own, at the top level";
const POSITIONAL: &str = "write the constructor with all its arguments";

/// Where a term stands, which decides what is built in there.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Pattern,
    Expression,
}

impl Reader {
    pub(super) fn apply(&mut self, name: QualifiedName, arguments: &[TermId], place: Place) -> Checked<TermId> {
        let Some(symbol) = self.lookup(name).map_or_else(|| self.operation(name, place), |own| Ok(Some(own)))? else {
            let message = format!("`{name}` is neither a constructor nor defined by the rules of this module");
            let help = "a rewrite system has only its own rules and integer arithmetic, and imports nothing";
            return refusal(name.span, message, help);
        };
        let arity = self.system.symbol(symbol).arity;
        if arity != arguments.len() {
            let message = format!("`{name}` takes {}, but has {} here", count_arguments(arity), arguments.len());
            return refusal(
                name.span,
                message,
                "in a first-order system, every call has all its arguments and no more",
            );
        }
        Ok(self.system.term(symbol, arguments))
    }

    fn construct(&mut self, name: &str, arguments: &[TermId]) -> TermId {
        let symbol = self.built_in(name, arguments.len());
        self.system.term(symbol, arguments)
    }

    fn tuple(&mut self, components: &[TermId]) -> TermId {
        self.construct(&format!("({})", ",".repeat(components.len() - 1)), components)
    }

    fn list(&mut self, elements: &[TermId]) -> TermId {
        let empty = self.construct("[]", &[]);
        elements.iter().rfold(empty, |rest, &element| self.construct(":", &[element, rest]))
    }

    /// Each number and each character is a constant of its own.
    pub(super) fn literal(&mut self, literal: &Literal) -> TermId {
        let name = match literal {
            Literal::Int(value) => return self.system.integer(value.clone().into()),
            Literal::Float(value) => format!("{value:?}"),
            Literal::Char(plain @ (' '..='~' | '\n' | '\t')) => format!("{plain:?}"),
            Literal::Char(other) => format!("'\\{}'", u32::from(*other)),
            Literal::Surrogate(code) => format!("'\\{code}'"),
            Literal::CodePoints(codes) => {
                let literal = |&code| char::from_u32(code).map_or(Literal::Surrogate(code), Literal::Char);
                let characters: Vec<TermId> = codes.iter().map(|code| self.literal(&literal(code))).collect();
                return self.list(&characters);
            }
            Literal::String(text) => {
                let characters: Vec<TermId> = text.chars().map(|next| self.literal(&Literal::Char(next))).collect();
                return self.list(&characters);
            }
        };
        self.construct(&name, &[])
    }

    pub(super) fn pattern_chain(&mut self, first: &Pattern, links: &[(QualifiedName, Pattern)]) -> Checked<TermId> {
        let first = self.pattern(first)?;
        let links =
            links.iter().map(|(operator, operand)| Ok((*operator, self.pattern(operand)?))).collect::<Checked<_>>()?;
        self.group(first, links, Place::Pattern)
    }

    fn patterns(&mut self, patterns: &[Pattern]) -> Checked<Vec<TermId>> {
        patterns.iter().map(|pattern| self.pattern(pattern)).collect()
    }

    fn pattern(&mut self, pattern: &Pattern) -> Checked<TermId> {
        deeper(|| match &pattern.kind {
            PatternKind::Name(name) if name.module.is_some() || self.is_constructor(*name) => {
                self.apply(*name, &[], Place::Pattern)
            }
            PatternKind::Name(name) => {
                self.warn_if_constant(*name);
                Ok(*self.variables.entry(name.text).or_insert_with(|| self.system.variable(&name.text)))
            }
            PatternKind::Wildcard => {
                self.wildcards += 1;
                Ok(self.system.numbered_variable(self.wildcards))
            }
            PatternKind::Literal(literal) => Ok(self.literal(literal)),
            PatternKind::Apply(name, arguments) => {
                self.patterns(arguments).and_then(|arguments| self.apply(*name, &arguments, Place::Pattern))
            }
            PatternKind::Chain(first, links) => self.pattern_chain(first, links),
            PatternKind::Parenthesised(inner) => self.pattern(inner),
            PatternKind::Tuple(components) => self.patterns(components).map(|components| self.tuple(&components)),
            PatternKind::List(elements) => self.patterns(elements).map(|elements| self.list(&elements)),
            PatternKind::As(..) => {
                refusal(pattern.span, "a rewrite rule has no as-patterns", "write the pattern again on the right side")
            }
            PatternKind::Lazy(_) => refusal(pattern.span, "a rewrite rule has no lazy patterns", "remove the `~`"),
            PatternKind::Record(..) => refusal(pattern.span, "a rewrite rule has no record syntax", POSITIONAL),
        })
    }

    fn warn_if_constant(&mut self, name: QualifiedName) {
        if self.own(name).is_some_and(|symbol| self.system.symbol(symbol).arity == 0) {
            let message =
                format!("`{name}` is a variable in this pattern, and not the constant that the module defines");
            let help = format!("write `{}.{name}` for the constant, or rename the variable", self.qualifiers[0]);
            self.warnings.push(Diagnostic::warning("shadowed-constants", name.span, message).help(help));
        }
    }

    fn expressions(&mut self, expressions: &[Expression]) -> Checked<Vec<TermId>> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    pub(super) fn expression(&mut self, expression: &Expression) -> Checked<TermId> {
        let lacks = |what: &str, help| refusal(expression.span, format!("a rewrite system has no {what}"), help);
        deeper(|| match &expression.kind {
            ExpressionKind::Name(_) | ExpressionKind::Apply(..) => self.call(expression, Vec::new()),
            ExpressionKind::Literal(literal) => Ok(self.literal(literal)),
            ExpressionKind::Chain(chain) => self.chain(&chain.first, &chain.rest),
            ExpressionKind::Parenthesised(inner) | ExpressionKind::Typed(inner, _) => self.expression(inner),
            ExpressionKind::Tuple(components) => self.expressions(components).map(|components| self.tuple(&components)),
            ExpressionKind::List(elements) => self.expressions(elements).map(|elements| self.list(&elements)),
            ExpressionKind::Anonymous => lacks("anonymous free variables", "give the variable a name"),
            ExpressionKind::LeftSection(..) | ExpressionKind::RightSection(..) => {
                lacks("sections, since it is first-order", "give the operator both its operands")
            }
            ExpressionKind::Lambda(..) => lacks("lambdas, since it is first-order", LIFT),
            ExpressionKind::Let(..) => lacks("`let`", LIFT),
            ExpressionKind::If { condition, then, otherwise } => {
                let parts = [self.expression(condition)?, self.expression(then)?, self.expression(otherwise)?];
                Ok(self.operate("if", &parts))
            }
            ExpressionKind::Case { .. } => lacks("`case`", LIFT),
            ExpressionKind::Do(..) => lacks("`do`", "leave the actions out of this module"),
            ExpressionKind::Range { .. } => lacks("ranges", "list the elements, or define a function for them"),
            ExpressionKind::Comprehension(..) => lacks("list comprehensions", LIFT),
            ExpressionKind::Record(..) => lacks("record syntax", POSITIONAL),
        })
    }

    /// `head` applied to `arguments`.
    fn call(&mut self, head: &Expression, arguments: Vec<TermId>) -> Checked<TermId> {
        match &head.kind {
            ExpressionKind::Apply(head, earlier) => {
                let arguments = [self.expressions(earlier)?, arguments].concat();
                deeper(|| self.call(head, arguments))
            }
            ExpressionKind::Parenthesised(inner) => deeper(|| self.call(inner, arguments)),
            ExpressionKind::Name(name) => {
                let variable = self.variables.get(&name.text).copied().filter(|_| name.module.is_none());
                match arguments.is_empty().then(|| variable.or_else(|| self.goal_variable(*name))).flatten() {
                    Some(variable) => Ok(variable),
                    None => {
                        self.check_not_variable(*name).and_then(|()| self.apply(*name, &arguments, Place::Expression))
                    }
                }
            }
            _ => {
                self.expression(head)?;
                refusal(head.span, "only a name can be applied to arguments in a first-order system", LIFT)
            }
        }
    }

    pub(super) fn check_not_variable(&self, name: QualifiedName) -> Checked<()> {
        if name.module.is_some() || !self.variables.contains_key(&name.text) {
            return Ok(());
        }
        let message = format!("the variable `{name}` is applied to arguments, so this rule is not first-order");
        refusal(name.span, message, "pass a constructor that stands for the function, and define `apply` on it")
    }
}
