//! The types of expressions and patterns, from the leaves up.

use super::order::parts;
use super::{Id, Numbering, Unknowns};
use curry_check::Name;
use curry_check::tree::{self, Body, Expression, ExpressionKind, Local, Pattern, PatternKind, StatementKind};
use curry_core::Literal;
use curry_source::deeper;

/// The variables that a pattern binds.
pub(super) fn variables(pattern: &Pattern) -> Vec<Local> {
    let own =
        if let PatternKind::Variable(local) | PatternKind::As(local, _) = pattern.kind { Some(local) } else { None };
    own.into_iter().chain(parts(pattern).iter().flat_map(|part| deeper(|| variables(part)))).collect()
}

impl<'a> Numbering<'a> {
    /// Gives each variable a type, and each `_`.
    pub(super) fn declare_pattern(&mut self, pattern: &Pattern) {
        match pattern.kind {
            PatternKind::Variable(local) | PatternKind::As(local, _) => self.declare(local),
            PatternKind::Wildcard => _ = self.wildcards.insert(pattern.span, *self.fixed.push_mut(self.types.fresh())),
            _ => {}
        }
        deeper(|| match self.source.labels_of_pattern(pattern) {
            Some(labels) => labels.iter().for_each(|(_, place)| self.declare_pattern(&parts(pattern)[*place])),
            None => parts(pattern).iter().for_each(|part| self.declare_pattern(part)),
        })
    }

    pub(super) fn abstraction(&mut self, patterns: &[Pattern], body: impl FnOnce(&mut Self) -> Id) -> Id {
        self.scoped(|this| {
            patterns.iter().for_each(|pattern| this.declare_pattern(pattern));
            let parameters = Vec::from_iter(patterns.iter().map(|pattern| this.pattern(pattern)));
            let result = body(this);
            this.types.function(&parameters, result)
        })
    }

    fn list_of(&mut self, element: Id) -> Id {
        self.types.apply(Unknowns::CONSTANT, [element])
    }

    fn literal(&mut self, literal: &Literal) -> Id {
        if let Literal::String(_) = literal { self.list_of(Unknowns::CONSTANT) } else { Unknowns::CONSTANT }
    }

    /// Checks some things against the parameters of a function, and gives its result.
    fn applied<T>(
        &mut self,
        function: Id,
        arguments: impl IntoIterator<Item = T>,
        infer: fn(&mut Self, T) -> Id,
    ) -> Id {
        arguments.into_iter().fold(function, |function, argument| {
            let (parameter, result) = self.types.sides(function);
            let found = infer(self, argument);
            self.types.unify(parameter, found);
            result
        })
    }

    fn list<T>(&mut self, elements: impl IntoIterator<Item = T>, infer: fn(&mut Self, T) -> Id) -> Id {
        let element = self.types.fresh();
        for found in elements {
            let found = infer(self, found);
            self.types.unify(element, found);
        }
        self.list_of(element)
    }

    /// The type of a field of a record.
    fn field(&mut self, record: Id, label: Name) -> Id {
        let selector = self.global(label);
        let (owner, field) = self.types.sides(selector);
        self.types.unify(record, owner);
        field
    }

    fn record(&mut self, constructor: Name, fields: usize) -> Id {
        (0..fields).fold(self.global(constructor), |function, _| self.types.sides(function).1)
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) -> Id {
        deeper(|| match &pattern.kind {
            PatternKind::Wildcard => self.wildcards.get(&pattern.span).copied().unwrap_or(Unknowns::CONSTANT),
            PatternKind::Variable(local) | PatternKind::Repeated(local, _) => self.local(*local),
            PatternKind::Literal(literal) => self.literal(literal),
            // It takes a number, but its type is `Int` or `Float`.
            PatternKind::Number(_) => (self.types.fresh(), Unknowns::CONSTANT).1,
            PatternKind::Constructor(constructor, fields) => match self.source.labels_of_pattern(pattern) {
                Some(labels) => {
                    let record = self.record(constructor.name, fields.len());
                    for (label, place) in labels {
                        let (field, found) = (self.field(record, label), self.pattern(&fields[place]));
                        self.types.unify(field, found);
                    }
                    record
                }
                None if constructor.name.tuple_size().is_some() => {
                    let components = Vec::from_iter(fields.iter().map(|field| self.pattern(field)));
                    self.types.apply(Unknowns::CONSTANT, components)
                }
                None => {
                    let function = self.global(constructor.name);
                    self.applied(function, fields, Self::pattern)
                }
            },
            PatternKind::List(elements) => self.list(elements, Self::pattern),
            PatternKind::As(local, inner) => {
                let (declared, found) = (self.local(*local), self.pattern(inner));
                self.types.unify(declared, found);
                declared
            }
            PatternKind::Lazy(inner) => self.pattern(inner),
            PatternKind::Call(function, arguments, _) => {
                let function = self.global(function.name);
                self.applied(function, arguments, Self::pattern)
            }
        })
    }

    fn bind(&mut self, pattern: &Pattern, expected: Id) {
        self.declare_pattern(pattern);
        let found = self.pattern(pattern);
        self.types.unify(expected, found);
    }

    fn check(&mut self, expression: &'a Expression, expected: Id) -> Id {
        let found = self.expression(expression);
        self.types.unify(expected, found);
        expected
    }

    pub(super) fn right_side(&mut self, right: &'a tree::RightSide) -> Id {
        self.scoped(|this| {
            this.block(&right.locals);
            match &right.body {
                Body::Plain(result) => this.expression(result),
                Body::Guarded(guards) => guards.iter().fold(this.types.fresh(), |expected, (test, result)| {
                    this.check(test, Unknowns::CONSTANT);
                    this.check(result, expected)
                }),
            }
        })
    }

    fn expression(&mut self, expression: &'a Expression) -> Id {
        deeper(|| match &expression.kind {
            ExpressionKind::Local(local, _) => self.local(*local),
            ExpressionKind::Global(global) => self.global(global.name),
            ExpressionKind::Constructor(constructor) => self.global(constructor.name),
            ExpressionKind::Free | ExpressionKind::Number(_) => self.types.fresh(),
            ExpressionKind::Literal(literal) => self.literal(literal),
            ExpressionKind::Negate(operand, _) => {
                let number = self.types.fresh();
                self.check(operand, number)
            }
            ExpressionKind::Apply(head, arguments) => self.application(expression, head, arguments),
            ExpressionKind::RightSection { operator, operand } => {
                let [left, right, result] = self.operator(operator);
                self.check(operand, right);
                self.types.function(&[left], result)
            }
            ExpressionKind::Tuple(components) => {
                let components = Vec::from_iter(components.iter().map(|component| self.expression(component)));
                self.types.apply(Unknowns::CONSTANT, components)
            }
            ExpressionKind::List(elements) => self.list(elements, Self::expression),
            ExpressionKind::Comprehension(result, qualifiers) => self.scoped(|this| {
                qualifiers.iter().for_each(|qualifier| this.qualifier(qualifier));
                let element = this.expression(result);
                this.list_of(element)
            }),
            ExpressionKind::Update(update) => {
                let record = self.expression(&update.record);
                for (label, value) in self.source.labels_of_update(update) {
                    let field = self.field(record, label);
                    self.check(value, field);
                }
                record
            }
            ExpressionKind::Typed(inner, signature) if super::Source::is_implied(expression, signature) => {
                self.expression(inner)
            }
            ExpressionKind::Typed(inner, signature) => {
                let written = self.instantiate(&signature.scheme, &[]);
                self.check(inner, written)
            }
            ExpressionKind::Lambda(patterns, body) => self.abstraction(patterns, |this| this.expression(body)),
            ExpressionKind::Let(groups, body) => self.scoped(|this| {
                this.block(groups);
                this.expression(body)
            }),
            ExpressionKind::If { condition, then, otherwise } => {
                self.check(condition, Unknowns::CONSTANT);
                let result = self.expression(then);
                self.check(otherwise, result)
            }
            ExpressionKind::Case { scrutinee, alternatives, .. } => {
                let (subject, result) = (self.expression(scrutinee), self.types.fresh());
                for alternative in alternatives {
                    let found = self.scoped(|this| {
                        this.bind(&alternative.patterns[0], subject);
                        this.right_side(&alternative.right)
                    });
                    self.types.unify(result, found);
                }
                result
            }
            ExpressionKind::Do(statements, last) => self.scoped(|this| this.sequence(statements, last)),
        })
    }

    /// The types of its operands and of its result.
    fn operator(&mut self, operator: &'a Expression) -> [Id; 3] {
        let function = self.expression(operator);
        let (left, rest) = self.types.sides(function);
        let (right, result) = self.types.sides(rest);
        [left, right, result]
    }

    fn application(&mut self, whole: &Expression, head: &'a Expression, arguments: &'a [Expression]) -> Id {
        if let Some((constructor, labels)) = self.source.labels_of_construction(whole.span, head, arguments) {
            let record = self.record(constructor, arguments.len());
            for &(label, place) in &labels {
                let field = self.field(record, label);
                self.check(&arguments[place], field);
            }
            for place in (0..arguments.len()).filter(|place| labels.iter().all(|(_, written)| written != place)) {
                if let Some(selector) = self.source.label(constructor, place).map(|label| self.global(label)) {
                    let owner = self.types.sides(selector).0;
                    self.types.unify(owner, record);
                }
            }
            return record;
        }
        if let [first, second] = arguments
            && first.span.start < head.span.start
        {
            let [left, right, result] = self.operator(head);
            self.check(first, left);
            self.check(second, right);
            return result;
        }
        let function = self.expression(head);
        self.applied(function, arguments, Self::expression)
    }

    fn qualifier(&mut self, qualifier: &'a tree::Statement) {
        match &qualifier.kind {
            StatementKind::Expression { expression, .. } => _ = self.check(expression, Unknowns::CONSTANT),
            StatementKind::Let(groups) => self.block(groups),
            StatementKind::Bind { pattern, source, .. } => {
                let element = self.types.fresh();
                let list = self.list_of(element);
                self.check(source, list);
                self.bind(pattern, element);
            }
        }
    }

    fn sequence(&mut self, statements: &'a [tree::Statement], last: &'a Expression) -> Id {
        let mut monad = None;
        for statement in statements {
            let (pattern, source) = match &statement.kind {
                StatementKind::Expression { expression, .. } => (None, expression),
                StatementKind::Bind { pattern, source, .. } => (Some(pattern), source),
                StatementKind::Let(groups) => {
                    self.block(groups);
                    continue;
                }
            };
            let (monad, result) = (*monad.get_or_insert_with(|| self.types.fresh()), self.types.fresh());
            let action = self.types.apply(monad, [result]);
            self.check(source, action);
            pattern.into_iter().for_each(|pattern| self.bind(pattern, result));
        }
        let result = self.types.fresh();
        let whole = monad.map_or(result, |monad| self.types.apply(monad, [result]));
        self.check(last, whole)
    }
}
