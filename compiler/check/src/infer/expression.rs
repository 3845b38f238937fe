//! Expressions. Each is checked against the type that its place expects, so that an error is found at the smallest
//! part that does not fit.

use super::convert::Polytype;
use super::slips::Call;
use super::solve::{Cause, Given};
use super::store::{Node, TypeId};
use super::{Expected, Inference, Subject, Typing, Why};
use crate::Name;
use crate::tree::{Dictionaries, Dictionary, Expression, ExpressionKind as Kind, Number, Signature};
use crate::tree::{Statement, StatementKind, Update};
use curry_core::Literal;
use curry_source::{Span, Symbol};
use smallvec::SmallVec;

impl Inference<'_> {
    pub(super) fn check(&mut self, expression: &mut Expression, expected: Expected) {
        expression.typed = expected.id.into();
        curry_source::deeper(|| self.check_kind(&mut expression.kind, expression.span, expected))
    }

    pub(super) fn infer(&mut self, expression: &mut Expression) -> TypeId {
        let id = self.named(&mut expression.kind, expression.span).unwrap_or_else(|| {
            let id = self.unknown();
            self.check(expression, Expected::any(id));
            id
        });
        expression.typed = id.into();
        id
    }

    /// One of several alternatives. If nothing else says which type they have, the first one does.
    pub(super) fn branch(&mut self, expression: &mut Expression, expected: &mut Expected) {
        self.one_of(expression, expected, "alternative")
    }

    fn one_of(&mut self, expression: &mut Expression, expected: &mut Expected, sort: &'static str) {
        let was_open = self.store.is_unknown(expected.id);
        self.check(expression, *expected);
        if was_open {
            expected.why = Why::Sibling(sort, expression.span);
        }
    }

    /// The type of an expression that is a name.
    fn named(&mut self, kind: &mut Kind, span: Span) -> Option<TypeId> {
        let ((id, found), dictionaries) = match kind {
            Kind::Local(local, dictionaries) => {
                let typing = self.typing(*local).clone();
                (self.occurrence(typing, self.name_of(*local), span), dictionaries)
            }
            Kind::Global(global) => (self.instance_of(global.name, span), &mut global.dictionaries),
            Kind::Constructor(constructor) => return Some(self.instance_of(constructor.name, span).0),
            _ => return None,
        };
        *dictionaries = found;
        Some(id)
    }

    /// The type of one use of a top-level name, and the dictionaries that it needs.
    pub(super) fn instance_of(&mut self, name: Name, span: Span) -> (TypeId, Dictionaries) {
        if let Some(reader) = self.reader(name, span) {
            return reader;
        }
        let typing = self.global(name);
        self.occurrence(typing, name.text, span)
    }

    fn occurrence(&mut self, typing: Typing, name: Symbol, span: Span) -> (TypeId, Dictionaries) {
        match typing {
            Typing::Monomorphic(id) | Typing::Annotated(id, _) => (id, Dictionaries::default()),
            Typing::Recursive(id, dictionaries) => (id, dictionaries),
            Typing::Polymorphic(polytype) => self.instantiate(&polytype, Cause::Use(name), span),
            Typing::Broken => {
                self.is_tainted = true;
                (self.unknown(), Dictionaries::default())
            }
        }
    }

    fn instantiate(&mut self, polytype: &Polytype, cause: Cause, span: Span) -> (TypeId, Dictionaries) {
        let types: SmallVec<[_; 6]> = (0..polytype.variables).map(|_| self.unknown()).collect();
        let mut context = polytype.context.clone();
        for argument in context.iter_mut().flat_map(|constraint| &mut constraint.arguments) {
            *argument = self.store.instantiate(*argument, &types);
        }
        (self.store.instantiate(polytype.body, &types), self.want_all(context, cause, span))
    }

    pub(super) fn name_in(&self, kind: &Kind) -> Option<Symbol> {
        match kind {
            Kind::Local(local, _) => Some(self.name_of(*local)),
            Kind::Global(global) => Some(global.name.text),
            Kind::Constructor(constructor) => Some(constructor.name.text),
            _ => None,
        }
    }

    fn check_kind(&mut self, kind: &mut Kind, span: Span, mut expected: Expected) {
        match kind {
            Kind::Local(..) | Kind::Global(_) | Kind::Constructor(_) => {
                if let Some((found, name)) = self.named(kind, span).zip(self.name_in(kind)) {
                    self.expect(expected, found, span, Subject::Name(name));
                }
            }
            Kind::Free => drop(self.want(self.known.data, expected.id, Cause::Free(None), span)),
            Kind::Literal(literal) => self.expect(expected, self.text_type(literal), span, Subject::Expression),
            Kind::Number(number) => self.number(number, expected, span),
            Kind::Negate(operand, dictionary) => {
                if self.review_negation(operand, span, expected) {
                    return;
                }
                *dictionary = self.want(self.known.num, expected.id, Cause::Negation, span);
                self.check(operand, expected);
            }
            Kind::Apply(head, arguments) => {
                let mark = self.mark();
                self.application(head, arguments, span, expected);
                self.review_call(Call { head, arguments, span, expected, mark });
            }
            Kind::RightSection { operator, operand } => self.right_section(operator, operand, span, expected),
            Kind::Tuple(components) => {
                let (constructor, types) =
                    (self.store.constructor(Name::tuple(components.len())), self.unknowns(components.len()));
                let found = self.store.apply(constructor, types.iter().copied());
                self.around(expected, found, span, Subject::Expression, |this, why| {
                    components
                        .iter_mut()
                        .zip(types)
                        .for_each(|(component, id)| this.check(component, Expected { id, why }))
                });
            }
            Kind::List(elements) => {
                let ((id, found), mark) = (self.list(), self.mark());
                self.around(expected, found, span, Subject::Expression, |this, why| {
                    let mut expected = Expected { id, why };
                    elements.iter_mut().for_each(|element| this.one_of(element, &mut expected, "element"))
                });
                self.review_list(elements, expected, mark);
            }
            Kind::Comprehension(result, qualifiers) => {
                let (id, found) = self.list();
                self.around(expected, found, span, Subject::Expression, |this, why| {
                    qualifiers.iter_mut().for_each(|qualifier| this.qualifier(qualifier));
                    this.check(result, Expected { id, why });
                });
            }
            Kind::Update(update) => self.update(update, span, expected),
            Kind::Typed(inner, signature) => self.annotated(inner, signature, span, expected),
            Kind::Lambda(patterns, body) => {
                let (parameters, result) = (self.unknowns(patterns.len()), self.unknown());
                let found =
                    parameters.iter().rfold(result, |result, &parameter| self.store.function(parameter, result));
                self.around(expected, found, span, Subject::Expression, |this, why| {
                    for (pattern, id) in patterns.iter_mut().zip(parameters) {
                        this.pattern(pattern, Expected { id, why }, false);
                    }
                    this.check(body, Expected { id: result, why });
                });
            }
            Kind::Let(groups, body) => {
                self.groups(groups);
                self.check(body, expected);
            }
            Kind::If { condition, then, otherwise } => {
                self.check(
                    condition,
                    Expected { id: self.known.bool, why: Why::Condition("the condition of an `if`") },
                );
                self.warn_of_unification_as_test(condition, otherwise);
                self.one_of(then, &mut expected, "branch");
                self.check(otherwise, expected);
            }
            Kind::Case { scrutinee, alternatives, .. } => {
                let (id, why) = (self.infer(scrutinee), Why::Scrutinee(scrutinee.span));
                alternatives.iter_mut().for_each(|alternative| self.rule(alternative, &[id], why, &mut expected));
            }
            Kind::Do(statements, last) => self.block(statements, last, span, expected),
        }
    }

    /// Checks the parts of something that has type `found` if they fit. They learn what they can from the expected
    /// type; if that does not fit at all, they come first, so that the message shows all that is known of `found`,
    /// and an error among them is taken to be the cause.
    pub(super) fn around(
        &mut self,
        expected: Expected,
        found: TypeId,
        span: Span,
        subject: Subject,
        parts: impl FnOnce(&mut Self, Why),
    ) {
        let fits = self.store.unify(expected.id, found).is_ok();
        let errors = self.scope.reporter.errors();
        parts(self, if fits { expected.why.inside() } else { Why::Nothing });
        if !fits && self.scope.reporter.errors() == errors {
            self.expect(expected, found, span, subject);
        }
    }

    /// A new unknown, and the type of lists of it.
    pub(super) fn list(&mut self) -> (TypeId, TypeId) {
        let element = self.unknown();
        (element, self.store.apply(self.known.list, [element]))
    }

    pub(super) fn text_type(&self, literal: &Literal) -> TypeId {
        if matches!(literal, Literal::Char(_)) { self.known.char } else { self.known.string }
    }

    /// The dictionary of `Num`, if the type is `Int` or `Float`.
    pub(super) fn plain_number(&self, id: TypeId) -> Option<Dictionary> {
        let (id, known) = (self.store.view(id).0, &self.known);
        [(known.int, known.num_int), (known.float, known.num_float)]
            .into_iter()
            .find(|pair| pair.0 == id)
            .map(|pair| pair.1)
    }

    pub(super) fn number(&mut self, number: &mut Number, expected: Expected, span: Span) {
        let is_whole = !matches!(number.value, Literal::Float(_));
        number.dictionary = match self.plain_number(expected.id) {
            Some(dictionary) if is_whole => dictionary,
            _ => {
                let class = if is_whole { self.known.num } else { self.known.fractional };
                let head = self.store.head_name(expected.id);
                let is_final = !self.scope.extensions.flexible_contexts && !self.doubts_class(class);
                if is_final && head.is_some_and(|head| !self.instances.may_have(class, head)) {
                    return self.report_number(expected, is_whole, span);
                }
                self.want(class, expected.id, Cause::Number, span)
            }
        }
    }

    /// The types of up to `count` arguments of a function type, and of the result after them.
    pub(super) fn parameters(&mut self, mut id: TypeId, count: usize) -> (SmallVec<[TypeId; 6]>, TypeId) {
        let mut parameters = SmallVec::new();
        while parameters.len() < count {
            let (argument, result) = match self.store.view(id).1 {
                Node::Function(argument, result) => (argument, result),
                _ => {
                    let (argument, result) = (self.unknown(), self.unknown());
                    let function = self.store.function(argument, result);
                    if self.store.unify(id, function).is_err() {
                        break;
                    }
                    (argument, result)
                }
            };
            parameters.push(argument);
            id = result;
        }
        (parameters, id)
    }

    fn application(&mut self, head: &mut Expression, arguments: &mut [Expression], span: Span, expected: Expected) {
        let first_wanted = self.wanted.len();
        let (function, name) = (self.infer(head), self.name_in(&head.kind));
        let is_infix = arguments.first().is_some_and(|first| first.span.start < head.span.start);
        let check = |this: &mut Self, first: usize, arguments: &mut [Expression], parameters: &[TypeId]| {
            for (index, (argument, &id)) in (first..).zip(arguments.iter_mut().zip(parameters)) {
                this.check(
                    argument,
                    Expected { id, why: Why::Argument { name, index: index as u32, is_infix, span: head.span } },
                );
            }
        };
        let subject = name.map_or(Subject::Expression, Subject::Call);
        // The arguments that the type shows come first: they may tell what sort of function the result is.
        let (mut done, mut rest) = (0, function);
        loop {
            let left = arguments.len() - done;
            let shown = self.visible_arity(rest, left);
            let (parameters, result) = self.parameters(rest, shown.max(1).min(left));
            if parameters.len() == left {
                return self.around(expected, result, span, subject, |this, _| {
                    check(this, done, &mut arguments[done..], &parameters)
                });
            }
            if parameters.is_empty() {
                self.report_too_many_arguments(name, function, head, done, arguments);
                self.wanted.truncate(first_wanted);
                return arguments[done..].iter_mut().for_each(|argument| _ = self.infer(argument));
            }
            check(self, done, &mut arguments[done..], &parameters);
            (done, rest) = (done + parameters.len(), result);
        }
    }

    /// How many arrows a type is known to have, up to `most`.
    pub(super) fn visible_arity(&self, mut id: TypeId, most: usize) -> usize {
        let mut arity = 0;
        while let (true, Node::Function(_, result)) = (arity < most, self.store.view(id).1) {
            (id, arity) = (result, arity + 1);
        }
        arity
    }

    fn right_section(&mut self, operator: &mut Expression, operand: &mut Expression, span: Span, expected: Expected) {
        let [left, right, result] = [(); 3].map(|()| self.unknown());
        let rest = self.store.function(right, result);
        let id = self.store.function(left, rest);
        self.check(operator, Expected { id, why: Why::Operator });
        let why = Why::Argument { name: self.name_in(&operator.kind), index: 1, is_infix: true, span: operator.span };
        let found = self.store.function(left, result);
        self.around(expected, found, span, Subject::Expression, |this, _| {
            this.check(operand, Expected { id: right, why })
        });
    }

    /// An update keeps the type of the record.
    fn update(&mut self, update: &mut Update, span: Span, expected: Expected) {
        let (constructor, places) = &update.constructors[0];
        let function = self.instance_of(constructor.name, span).0;
        let (fields, id) = self.parameters(function, places.len());
        self.around(expected, id, span, Subject::Expression, |this, _| {
            this.check(&mut update.record, Expected { id, why: Why::Updated });
            for (place, id) in places.iter().zip(fields) {
                place.iter().for_each(|&place| this.check(&mut update.values[place], Expected { id, why: Why::Field }));
            }
        });
    }

    fn annotated(&mut self, inner: &mut Expression, signature: &Signature, span: Span, expected: Expected) {
        let (scheme, why) = (&signature.scheme, Why::Annotation(signature.span));
        let unknowns = self.unknowns(scheme.variables.len());
        let (found, context) = (self.import(&scheme.body, &unknowns), self.import_context(&scheme.context, &unknowns));
        if unknowns.is_empty() && context.is_empty() {
            self.check(inner, Expected { id: found, why });
        } else {
            // The annotation has one use, so the dictionaries that it is given are those that this use asks for.
            let first = self.wanted.len();
            self.want_all(context, Cause::Annotation, span);
            let slots: Vec<_> = self.wanted[first..].iter().map(|wanted| wanted.slot).collect();
            let entry = self.enter();
            let rigids = self.rigids(&scheme.variables, signature.span);
            let context = self.import_context(&scheme.context, &rigids).into_iter().zip(slots);
            self.assume(context.map(|(constraint, dictionary)| Given { constraint, dictionary }).collect());
            let id = self.import(&scheme.body, &rigids);
            self.check(inner, Expected { id, why });
            self.settle(entry);
        }
        self.expect(expected, found, span, Subject::Expression);
    }

    fn qualifier(&mut self, qualifier: &mut Statement) {
        match &mut qualifier.kind {
            StatementKind::Bind { pattern, source, .. } => {
                let (element, list) = self.list();
                self.check(source, Expected { id: list, why: Why::Generator });
                self.pattern(pattern, Expected { id: element, why: Why::Source(source.span) }, false);
            }
            StatementKind::Expression { expression, .. } => self.check(
                expression,
                Expected { id: self.known.bool, why: Why::Condition("a condition in a comprehension") },
            ),
            StatementKind::Let(groups) => self.groups(groups),
        }
    }

    fn block(&mut self, statements: &mut [Statement], last: &mut Expression, span: Span, expected: Expected) {
        if statements.iter().all(|statement| matches!(statement.kind, StatementKind::Let(_))) {
            statements.iter_mut().for_each(|statement| self.qualifier(statement));
            return self.check(last, expected);
        }
        let (monad, result) = (self.unknown(), self.unknown());
        let found = self.store.apply(monad, [result]);
        let dictionary = self.want(self.known.monad, monad, Cause::Do, span);
        self.around(expected, found, span, Subject::Block, |this, why| {
            statements.iter_mut().for_each(|statement| this.statement(statement, monad, dictionary));
            this.check(
                last,
                Expected { id: found, why: if why == Why::Nothing { Why::Statement } else { expected.why } },
            );
        });
    }

    fn statement(&mut self, statement: &mut Statement, constructor: TypeId, dictionary: Dictionary) {
        let result = self.unknown();
        let action = Expected { id: self.store.apply(constructor, [result]), why: Why::Statement };
        match &mut statement.kind {
            StatementKind::Bind { pattern, source, monad, fail } => {
                *monad = dictionary;
                self.check(source, action);
                self.pattern(pattern, Expected { id: result, why: Why::Source(source.span) }, false);
                if super::pattern::can_fail(pattern) {
                    *fail = Some(self.want(self.known.monad_fail, constructor, Cause::FailablePattern, pattern.span));
                }
            }
            StatementKind::Expression { expression, monad } => {
                *monad = dictionary;
                self.check(expression, action);
            }
            StatementKind::Let(groups) => self.groups(groups),
        }
    }
}
