//! Patterns.

use super::solve::Cause;
use super::store::TypeId;
use super::{Expected, Inference, Subject, Typing, Why};
use crate::tree::{Local, Number, Pattern, PatternKind as Kind};
use curry_core::Literal;
use curry_source::{Span, Symbol};

impl Inference<'_> {
    /// Gives the pattern's variables their types. `in_call` says that it is part of a functional pattern.
    pub(super) fn pattern(&mut self, pattern: &mut Pattern, expected: Expected, in_call: bool) {
        let span = pattern.span;
        pattern.typed = expected.id.into();
        curry_source::deeper(|| match &mut pattern.kind {
            Kind::Wildcard => {}
            Kind::Variable(local) => self.occurrence_in_pattern(*local, expected, span),
            Kind::Repeated(local, dictionary) => {
                self.occurrence_in_pattern(*local, expected, span);
                *dictionary = self.want(self.known.data, expected.id, Cause::Repeated(self.name_of(*local)), span);
            }
            Kind::Literal(literal) => self.expect(expected, self.text_type(literal), span, Subject::Pattern),
            Kind::Number(number) if in_call => self.number(number, expected, span),
            Kind::Number(number) => self.number_pattern(number, expected, span),
            Kind::Constructor(constructor, parts) => {
                let function = self.instance_of(constructor.name, span).0;
                self.applied(constructor.name.text, function, parts, span, expected, in_call);
            }
            Kind::List(elements) => {
                let (id, found) = self.list();
                let is_cons =
                    |kind: &Kind| matches!(kind, Kind::Constructor(constructor, _) if constructor.name.text == ":");
                let holds_cons = matches!(elements.as_slice(), [only] if is_cons(&only.kind));
                self.around(expected, found, span, Subject::Pattern, |this, why| {
                    let why = if holds_cons { Why::Brackets } else { why };
                    elements.iter_mut().for_each(|element| this.pattern(element, Expected { id, why }, in_call))
                });
            }
            Kind::As(local, inner) => {
                self.occurrence_in_pattern(*local, expected, span);
                self.pattern(inner, expected, in_call);
            }
            Kind::Lazy(inner) => self.pattern(inner, expected, in_call),
            Kind::Call(global, arguments, dictionary) => {
                let function;
                (function, global.dictionaries) = self.instance_of(global.name, span);
                self.applied(global.name.text, function, arguments, span, expected, true);
                if global.is_resolved() {
                    *dictionary = self.want(self.known.data, expected.id, Cause::FunctionalPattern, span);
                }
            }
        })
    }

    fn occurrence_in_pattern(&mut self, local: Local, expected: Expected, span: Span) {
        match *self.typing(local) {
            Typing::Monomorphic(id) | Typing::Annotated(id, _) => {
                self.expect(expected, id, span, Subject::Name(self.name_of(local)))
            }
            _ => *self.typing(local) = Typing::Monomorphic(expected.id),
        }
    }

    fn number_pattern(&mut self, number: &mut Number, expected: Expected, span: Span) {
        number.dictionary = match (&number.value, self.plain_number(expected.id)) {
            (Literal::Float(_), _) => {
                self.expect(expected, self.known.float, span, Subject::Pattern);
                self.known.num_float
            }
            (_, Some(dictionary)) => dictionary,
            _ => self.want(self.known.num, expected.id, Cause::NumberPattern, span),
        }
    }

    fn applied(
        &mut self,
        name: Symbol,
        function: TypeId,
        parts: &mut [Pattern],
        span: Span,
        expected: Expected,
        in_call: bool,
    ) {
        let (mut parameters, mut result) = self.parameters(function, parts.len());
        if parameters.len() < parts.len() {
            let extra = parts[parameters.len()].span;
            self.report_excess(Some(name), function, span, parameters.len(), parts.len(), extra);
            parameters.extend(self.unknowns(parts.len() - parameters.len()));
            result = self.unknown();
        }
        self.around(expected, result, span, Subject::Pattern, |this, outer| {
            for (index, (part, id)) in (0..).zip(parts.iter_mut().zip(parameters)) {
                let own = Why::Argument { name: Some(name), index, is_infix: false, span };
                let why = if crate::builtin::is_builtin(&name) { outer } else { own };
                this.pattern(part, Expected { id, why }, in_call);
            }
        });
    }
}

/// Whether it stands for a pattern whose error has been reported.
pub(super) fn is_unresolved(pattern: &Pattern) -> bool {
    matches!(&pattern.kind, Kind::Call(global, ..) if !global.is_resolved())
}

/// Whether some value of its type does not match it.
pub(super) fn can_fail(pattern: &Pattern) -> bool {
    curry_source::deeper(|| match &pattern.kind {
        Kind::Wildcard | Kind::Variable(_) | Kind::Lazy(_) => false,
        Kind::As(_, inner) => can_fail(inner),
        Kind::Constructor(constructor, parts) => constructor.core.siblings > 1 || parts.iter().any(can_fail),
        Kind::Call(global, ..) => global.is_resolved(),
        Kind::Repeated(..) | Kind::Literal(_) | Kind::Number(_) | Kind::List(_) => true,
    })
}
