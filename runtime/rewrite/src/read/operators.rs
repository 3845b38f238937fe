//! Groups a flat chain of operators by their fixities.

use super::terms::Place;
use super::{Reader, built_in};
use crate::system::TermId;
use crate::{Checked, refusal};
use curry_source::deeper;
use curry_syntax::{Associativity, ExpressionKind, Literal, Operand, QualifiedName};

/// That of the minus sign before an operand.
const NEGATION: u8 = 6;

type Links<'a> = &'a [(QualifiedName, Operand)];

impl Reader {
    fn fixity(&self, operator: QualifiedName) -> (Associativity, u8) {
        let declared = self.fixities.get(&operator.text).copied();
        let built_in = || built_in::fixity(&operator.text).filter(|_| self.own(operator).is_none());
        declared.or_else(built_in).unwrap_or((Associativity::Left, 9))
    }

    pub(super) fn chain(&mut self, first: &Operand, mut rest: Links) -> Checked<TermId> {
        let first = self.operand(first, &mut rest)?;
        self.continued(first, rest)
    }

    fn continued(&mut self, first: TermId, mut rest: Links) -> Checked<TermId> {
        let mut links = Vec::new();
        while let Some((operator, operand)) = rest.split_off_first() {
            self.check_not_variable(*operator)?;
            links.push((*operator, self.operand(operand, &mut rest)?));
        }
        self.group(first, links, Place::Expression)
    }

    /// A minus sign takes the links of `rest` that bind more tightly. Before a number it is part of that, unless
    /// arithmetic follows.
    fn operand(&mut self, operand: &Operand, rest: &mut Links) -> Checked<TermId> {
        if operand.minus.is_none() {
            return self.expression(&operand.expression);
        }
        let (inner, outer) = rest.split_at(rest.iter().take_while(|link| self.fixity(link.0).1 > NEGATION).count());
        let is_sign = inner.first().is_none_or(|&(operator, _)| self.lookup(operator).is_some());
        match &operand.expression.kind {
            ExpressionKind::Literal(Literal::Int(value)) if is_sign => Ok(self.literal(&Literal::Int(-value))),
            ExpressionKind::Literal(Literal::Float(value)) if is_sign => Ok(self.literal(&Literal::Float(-value))),
            _ => {
                *rest = outer;
                let first = self.expression(&operand.expression)?;
                let negated = deeper(|| self.continued(first, inner))?;
                Ok(self.operate("negate", &[negated]))
            }
        }
    }

    pub(super) fn group(
        &mut self,
        first: TermId,
        links: Vec<(QualifiedName, TermId)>,
        place: Place,
    ) -> Checked<TermId> {
        // The operators that wait for their right operand, each with its left one.
        let mut waiting: Vec<(TermId, QualifiedName)> = Vec::new();
        let mut operand = first;
        for (next, right) in links {
            while let Some(&(left, operator)) = waiting.last() {
                let ((own_side, own), (next_side, other)) = (self.fixity(operator), self.fixity(next));
                if own == other && (own_side != next_side || own_side == Associativity::None) {
                    let message = format!("the fixities of `{operator}` and `{next}` do not say which comes first");
                    return refusal(next.span, message, "add parentheses");
                }
                if own < other || (own == other && own_side == Associativity::Right) {
                    break;
                }
                operand = self.apply(operator, &[left, operand], place)?;
                waiting.pop();
            }
            waiting.push((operand, next));
            operand = right;
        }
        waiting.into_iter().try_rfold(operand, |right, (left, operator)| self.apply(operator, &[left, right], place))
    }
}
