//! The parts of an analysis that have places in the text.

use crate::tree::*;
use crate::{Analysis, Entity, Occurrence};
use curry_source::{Placed, Replacement};

impl Placed for Analysis {
    fn follow(&mut self, change: Replacement) {
        let module = &mut self.checked.module;
        module.types.follow(change);
        module.classes.follow(change);
        module.instances.follow(change);
        module.functions.follow(change);
        module.externals.follow(change);
        module.locals.iter_mut().for_each(|(_, span)| span.follow(change));
        self.checked.interface.places().for_each(|span| span.follow(change));
        self.occurrences.follow(change);
        self.findings.diagnostics.follow(change);
        self.findings.faults.follow(change);
    }
}

curry_source::placed! {
    Occurrence {
        Self { span, entity: Entity::TypeVariable(_, binder), .. } => [span, binder],
        Self { span, .. } => [span],
    }

    DataType { Self { span, .. } => [span] }
    External { Self { span, .. } => [span] }
    Class { Self { methods, span, .. } => [methods, span] }
    Method { Self { default, .. } => [default] }
    Instance { Self { methods, span, .. } => [methods, span] }
    InstanceMethod { Self { implementation: Implementation::Written(function), .. } => [function], _ => [] }
    Function { Self { signature, rules, default_rule, span, .. } => [signature, rules, default_rule, span] }
    Signature { Self { span, .. } => [span] }
    Rule { Self { patterns, right, span } => [patterns, right, span] }
    RightSide { Self { locals, body } => [locals, body] }
    Body { Self::Plain(result) => [result], Self::Guarded(guards) => [guards] }
    Group { Self { bindings, .. } => [bindings] }
    Binding { Self { kind, span } => [kind, span] }
    BindingKind {
        Self::Function(_, function) => [function],
        Self::Variable(_, right) => [right],
        Self::Pattern(pattern, right) => [pattern, right],
        Self::Free(_) => [],
    }

    Expression { Self { kind, span, .. } => [kind, span] }
    ExpressionKind {
        Self::Local(..) | Self::Global(_) | Self::Constructor(_) | Self::Free | Self::Literal(_) | Self::Number(_) => [],
        Self::Negate(operand, _) => [operand],
        Self::Apply(head, arguments) => [head, arguments],
        Self::RightSection { operator, operand } => [operator, operand],
        Self::Tuple(parts) | Self::List(parts) => [parts],
        Self::Comprehension(last, statements) | Self::Do(statements, last) => [statements, last],
        Self::Update(update) => [update],
        Self::Typed(inner, signature) => [inner, signature],
        Self::Lambda(patterns, body) => [patterns, body],
        Self::Let(groups, body) => [groups, body],
        Self::If { condition, then, otherwise } => [condition, then, otherwise],
        Self::Case { scrutinee, alternatives, .. } => [scrutinee, alternatives],
    }
    Update { Self { record, values, .. } => [record, values] }
    Statement { Self { kind, span } => [kind, span] }
    StatementKind {
        Self::Bind { pattern, source, .. } => [pattern, source],
        Self::Expression { expression, .. } => [expression],
        Self::Let(groups) => [groups],
    }

    Pattern { Self { kind, span, .. } => [kind, span] }
    PatternKind {
        Self::Wildcard | Self::Variable(_) | Self::Repeated(..) | Self::Literal(_) | Self::Number(_) => [],
        Self::Constructor(_, parts) | Self::List(parts) | Self::Call(_, parts, _) => [parts],
        Self::As(_, inner) | Self::Lazy(inner) => [inner],
    }
}
