//! Finds rules that were written as if only the first that matches applied.
//!
//! Overlapping rules are everyday Curry, so the sign must be strong: a later rule that has no guard to refuse it takes,
//! with a variable, what an earlier one takes with a literal; or it takes all that an earlier one does, and the two give
//! different constants such as `True` and `False`.

use curry_check::tree::{BindingKind, Body, Expression, ExpressionKind, Pattern, PatternKind, Rule};
use curry_core::{Known, Symbol};

/// So that a table of many thousand rules costs little.
const MOST_LATER_RULES: usize = 20;

/// How the patterns of two rules that overlap differ.
#[derive(Default)]
struct Overlap {
    /// A variable of the later stands where the earlier has a literal.
    covers_literal: bool,
    is_later_more_general: bool,
    is_earlier_more_general: bool,
}

/// The places of the earlier and the later rule.
pub fn find(rules: &[Rule]) -> Option<(usize, usize)> {
    let later = rules.iter().enumerate().rev().filter(|(_, rule)| always_applies(rule)).take(MOST_LATER_RULES);
    let with_earlier = |(place, later): (usize, &Rule)| {
        let is_sign = |earlier: &Rule| {
            let mut overlap = Overlap::default();
            let overlaps = earlier.patterns.iter().zip(&later.patterns).all(|(own, other)| overlap.meets(own, other));
            let differ = matches!((constant(earlier), constant(later)), (Some(own), Some(other)) if own != other);
            overlaps
                && (overlap.covers_literal
                    || differ && overlap.is_later_more_general && !overlap.is_earlier_more_general)
        };
        Some((rules[..place].iter().position(is_sign)?, place))
    };
    later.filter_map(with_earlier).min()
}

/// Nothing in it shows that its writer has thought of failure or search.
fn always_applies(rule: &Rule) -> bool {
    let has_free =
        rule.right.locals.iter().flat_map(|group| &group.bindings).any(|it| matches!(it.kind, BindingKind::Free(_)));
    !has_free
        && match &rule.right.body {
            Body::Plain(result) => !may_fail(result),
            Body::Guarded(guards) => {
                guards.iter().any(|(guard, result)| is(guard, Known::Otherwise) && !may_fail(result))
            }
        }
}

fn may_fail(result: &Expression) -> bool {
    curry_source::deeper(|| match &result.kind {
        ExpressionKind::If { then, otherwise, .. } => may_fail(then) || may_fail(otherwise),
        ExpressionKind::Apply(head, _) => [Known::Given, Known::Cond, Known::Both, Known::Unify, Known::Choice]
            .into_iter()
            .any(|known| is(head, known)),
        _ => is(result, Known::Failed),
    })
}

fn is(expression: &Expression, known: Known) -> bool {
    matches!(&expression.kind, ExpressionKind::Global(global) if global.name.is(known))
}

/// The constructor of its result, if that is a `Bool` or a `Maybe`.
fn constant(rule: &Rule) -> Option<Symbol> {
    let Body::Plain(result) = &rule.right.body else { return None };
    let head = if let ExpressionKind::Apply(head, _) = &result.kind { head } else { result };
    let ExpressionKind::Constructor(constructor) = &head.kind else { return None };
    let name = constructor.name;
    ["True", "False", "Just", "Nothing"].into_iter().any(|text| name.is_prelude(text)).then_some(name.text)
}

impl Overlap {
    /// Whether some value matches both. Where that is not plain, it is taken not to.
    fn meets(&mut self, earlier: &Pattern, later: &Pattern) -> bool {
        use PatternKind::*;
        curry_source::deeper(|| match (&earlier.kind, &later.kind) {
            (As(_, inner), _) => self.meets(inner, later),
            (_, As(_, inner)) => self.meets(earlier, inner),
            (Call(..), _) | (_, Call(..) | Repeated(..)) => false,
            (Wildcard | Variable(_) | Lazy(_), Wildcard | Variable(_) | Lazy(_)) => true,
            (_, Wildcard | Variable(_) | Lazy(_)) => {
                (self.covers_literal, self.is_later_more_general) = (self.covers_literal || has_literal(earlier), true);
                true
            }
            (Wildcard | Variable(_) | Lazy(_), _) => {
                self.is_earlier_more_general = true;
                true
            }
            (Literal(own), Literal(other)) => own == other,
            (Number(own), Number(other)) => own.value == other.value,
            (Constructor(own, parts), Constructor(other, others)) => {
                own.name == other.name && self.all_meet(parts, others)
            }
            (List(parts), List(others)) => parts.len() == others.len() && self.all_meet(parts, others),
            _ => false,
        })
    }

    fn all_meet(&mut self, earlier: &[Pattern], later: &[Pattern]) -> bool {
        earlier.iter().zip(later).all(|(own, other)| self.meets(own, other))
    }
}

fn has_literal(pattern: &Pattern) -> bool {
    curry_source::deeper(|| match &pattern.kind {
        PatternKind::Literal(_) | PatternKind::Number(_) => true,
        PatternKind::Constructor(_, parts) | PatternKind::List(parts) => parts.iter().any(has_literal),
        PatternKind::As(_, inner) => has_literal(inner),
        _ => false,
    })
}
