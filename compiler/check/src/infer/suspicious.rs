//! Warnings about expressions that have a type, and are hardly what was meant.

use super::Inference;
use super::slips::standard_name;
use crate::tree::{Expression, ExpressionKind as Kind};
use curry_core::Known;
use curry_source::Diagnostic;

impl Inference<'_> {
    /// `f n-1` in a rule of `f`.
    pub(super) fn warn_of_recursion_without_change(
        &mut self,
        operator: &Expression,
        left: &Expression,
        right: &Expression,
    ) {
        let mut left = left;
        while let Kind::Apply(head, operands) = &left.kind
            && let [first, second] = &operands[..]
            && first.span.start < head.span.start
        {
            left = second;
        }
        let Kind::Apply(head, arguments) = &left.kind else { return };
        let is_tight = left.span.end == operator.span.start && operator.span.end == right.span.start;
        let Some((name, parameters)) = self.defining.as_ref().filter(|_| is_tight) else { return };
        let is_parameter = |(argument, parameter): (&Expression, &_)| matches!(argument.kind, Kind::Local(local, _) if Some(local) == *parameter);
        let is_same = arguments.len() == parameters.len() && arguments.iter().zip(parameters).all(is_parameter);
        if is_same && self.name_in(&head.kind) == Some(*name) {
            let (call, last) = (self.brief(left), arguments.last().map(|it| self.brief(it)).unwrap_or_default());
            let (start, rest) =
                (call.trim_end_matches(&last), format!("{} {}", standard_name(operator), self.brief(right)));
            self.scope.reporter.warn("endless-recursion", || {
                Diagnostic::error(left.span, format!("`{name}` calls itself with the same arguments"))
                    .note(format!("a call binds more tightly than an operator, so this is `({call}) {rest}`"))
                    .help(format!("write `{start}({last} {rest})`"))
            });
        }
    }

    pub(super) fn warn_of_unification_as_test(&self, condition: &Expression, otherwise: &Expression) {
        let is = |expression: &Expression, known| matches!(&expression.kind, Kind::Global(it) if it.name.is(known));
        if matches!(&condition.kind, Kind::Apply(head, _) if is(head, Known::Unify)) && !is(otherwise, Known::Failed) {
            self.scope.reporter.warn("unification-as-test", || {
                Diagnostic::error(condition.span, "`=:=` is never `False`, so the `else` is never taken")
                    .note("where its sides differ, there is no value")
                    .help("compare with `==`")
            });
        }
    }
}
