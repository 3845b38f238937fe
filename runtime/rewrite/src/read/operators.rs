//! Groups a flat chain of operators by their fixities.

use super::{Read, Reader, refusal};
use crate::system::TermId;
use curry_syntax::{Associativity, QualifiedName};

impl Reader {
    fn fixity(&self, operator: QualifiedName) -> (Associativity, u8) {
        let default = if operator.text == ":" { (Associativity::Right, 5) } else { (Associativity::Left, 9) };
        self.fixities.get(&operator.text).copied().unwrap_or(default)
    }

    pub(super) fn group(&mut self, first: TermId, links: Vec<(QualifiedName, TermId)>) -> Read<TermId> {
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
                operand = self.apply(operator, &[left, operand])?;
                waiting.pop();
            }
            waiting.push((operand, next));
            operand = right;
        }
        waiting.into_iter().try_rfold(operand, |right, (left, operator)| self.apply(operator, &[left, right]))
    }
}
