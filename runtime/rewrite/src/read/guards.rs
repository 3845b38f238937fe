//! Guards as oriented conditions.
//!
//! Each guard gives a rule, under the conditions that it reaches `True` and all before it reach `False`. So a guard
//! that is stuck, on a variable for one, does not hand over to `otherwise`. Curry's constraints are the conditions of
//! other systems: `s =:= t` joins the two, and `p =:<= s` matches what `s` reaches with `p`.

use super::Reader;
use crate::system::{Condition, Relation, TermId};
use crate::{Checked, refusal};
use curry_source::deeper;
use curry_syntax::{Expression, ExpressionKind, Guarded, Operand, QualifiedName};

/// The rules of n guards have n²/2 conditions.
const MOST_GUARDS: usize = 1000;

/// A part of a chain of operators.
#[derive(Clone, Copy)]
struct Stretch<'a> {
    first: &'a Operand,
    links: &'a [(QualifiedName, Operand)],
}

impl Reader {
    pub(super) fn guarded(&mut self, left: TermId, guards: &[Guarded]) -> Checked<()> {
        if let Some(surplus) = guards.get(MOST_GUARDS) {
            let message = format!("a rewrite rule can have {MOST_GUARDS} guards, and this is one more");
            return refusal(surplus.condition.span, message, "hand the rest over to a second function");
        }
        let (yes, no) = (self.truth_term(true), self.truth_term(false));
        let mut failed = Vec::new();
        for (index, Guarded { condition, result }) in guards.iter().enumerate() {
            let mut conditions = failed.clone();
            if !self.has_constraint(condition) {
                let test = self.expression(condition)?;
                conditions.extend((test != yes).then(|| reaches(test, yes)));
                failed.push(reaches(test, no));
            } else if let Some(next) = guards.get(index + 1) {
                let message = "this guard is never tried, since the constraint before it is never `False`";
                return refusal(next.condition.span, message, "make it a rule of its own");
            } else {
                self.constraints(condition, &mut conditions)?;
            }
            let right = self.expression(result)?;
            self.system.add_rule(left, right, &conditions, condition.span.to(result.span));
        }
        Ok(())
    }

    fn is_built_in(&self, operator: QualifiedName, names: &[&str]) -> bool {
        names.contains(&operator.text.as_str()) && self.own(operator).is_none()
    }

    fn has_constraint(&self, expression: &Expression) -> bool {
        deeper(|| match &expression.kind {
            ExpressionKind::Parenthesised(inner) => self.has_constraint(inner),
            ExpressionKind::Chain(chain) => {
                let is_constraint = |operator| self.is_built_in(operator, &["=:=", "=:<="]);
                self.has_constraint(&chain.first.expression)
                    || chain
                        .rest
                        .iter()
                        .any(|(operator, it)| is_constraint(*operator) || self.has_constraint(&it.expression))
            }
            _ => false,
        })
    }

    fn constraints(&mut self, expression: &Expression, conditions: &mut Vec<Condition>) -> Checked<()> {
        match &expression.kind {
            ExpressionKind::Parenthesised(inner) => deeper(|| self.constraints(inner, conditions)),
            // With `||` it is no conjunction, and reading it as a term says so.
            ExpressionKind::Chain(chain) if !chain.rest.iter().any(|link| self.is_built_in(link.0, &["||"])) => {
                let mut rest = Stretch { first: &chain.first, links: &chain.rest };
                while let Some((conjunct, _, after)) = self.split(rest, &["&", "&&"]) {
                    self.conjunct(conjunct, conditions)?;
                    rest = after;
                }
                self.conjunct(rest, conditions)
            }
            _ => {
                conditions.push(reaches(self.expression(expression)?, self.truth_term(true)));
                Ok(())
            }
        }
    }

    fn conjunct(&mut self, stretch: Stretch, conditions: &mut Vec<Condition>) -> Checked<()> {
        let condition = match self.split(stretch, &["=:=", "=:<="]) {
            Some((left, operator, right)) => match (self.stretch(left)?, self.stretch(right)?) {
                (left, right) if operator.text == "=:=" => Condition { left, relation: Relation::Join, right },
                (pattern, term) => reaches(term, pattern),
            },
            None if stretch.links.is_empty() && stretch.first.minus.is_none() => {
                return deeper(|| self.constraints(&stretch.first.expression, conditions));
            }
            None => reaches(self.stretch(stretch)?, self.truth_term(true)),
        };
        conditions.push(condition);
        Ok(())
    }

    /// At the first of these operators.
    fn split<'a>(&self, stretch: Stretch<'a>, names: &[&str]) -> Option<(Stretch<'a>, QualifiedName, Stretch<'a>)> {
        let at = stretch.links.iter().position(|link| self.is_built_in(link.0, names))?;
        let (operator, first) = &stretch.links[at];
        Some((
            Stretch { links: &stretch.links[..at], ..stretch },
            *operator,
            Stretch { first, links: &stretch.links[at + 1..] },
        ))
    }

    fn stretch(&mut self, stretch: Stretch) -> Checked<TermId> {
        self.chain(stretch.first, stretch.links)
    }
}

fn reaches(left: TermId, right: TermId) -> Condition {
    Condition { left, relation: Relation::Oriented, right }
}
