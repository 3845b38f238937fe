//! Record construction, update and patterns, which all become positional.

use super::Resolver;
use super::expression::reference;
use super::names::Target;
use super::pattern::{Binder, unresolved};
use crate::report::{listed, twice};
use crate::scope::Found;
use crate::tree::{Constructor, Expression, ExpressionKind, Pattern, PatternKind, Update};
use crate::{Entity, Interfaces, Name, Namespace, Table, Usage, ValueKind};
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::{self as syntax, Field, QualifiedName};

impl Resolver<'_> {
    pub(super) fn record(
        &mut self,
        head: &syntax::Expression,
        fields: &[Field<syntax::Expression>],
        span: Span,
    ) -> ExpressionKind {
        let resolved = self.expression(head);
        let values = fields.iter().map(|field| &field.value);
        let kind = match resolved.kind {
            ExpressionKind::Constructor(constructor) => self.construction(constructor, head.span, fields, span),
            ExpressionKind::Global(global) if !global.is_resolved() => None,
            _ => self.update(resolved, fields, span),
        };
        kind.unwrap_or_else(|| self.unresolved(values, span))
    }

    fn construction(
        &mut self,
        constructor: Constructor,
        head: Span,
        fields: &[Field<syntax::Expression>],
        span: Span,
    ) -> Option<ExpressionKind> {
        let places = self.places(constructor, fields)?;
        let free = || Expression::new(ExpressionKind::Free, span);
        let arguments: Vec<_> =
            places.iter().map(|place| place.map_or_else(free, |at| self.expression(&fields[at].value))).collect();
        if fields.len() < places.len() {
            self.scope.reporter.warn("missing-fields", || {
                let labels = self.labels_of(constructor).into_iter().zip(&places);
                let missing: Vec<_> = labels.filter(|(_, place)| place.is_none()).map(|(label, _)| label).collect();
                let missing = if missing.is_empty() { "its fields".to_owned() } else { listed(missing, "and") };
                Diagnostic::error(span, format!("this `{}` is built without {missing}", constructor.name.text))
                    .note("a field that is left out is a free variable")
            });
        }
        let head = reference(Target::Constructor(constructor), head);
        Some(if arguments.is_empty() { head.kind } else { ExpressionKind::Apply(Box::new(head), arguments) })
    }

    fn update(
        &mut self,
        record: Expression,
        fields: &[Field<syntax::Expression>],
        span: Span,
    ) -> Option<ExpressionKind> {
        let labels = self.labels(fields)?;
        let Some(&first) = labels.keys().next() else {
            self.scope.error(Diagnostic::error(span, "a record update needs at least one field"));
            return None;
        };
        let mut constructors = vec![];
        for found in self.scope.constructors_of(self.owner(first)?) {
            let places: Vec<_> =
                found.labels.iter().map(|&text| labels.get_index_of(&Name { text, ..first })).collect();
            if places.iter().flatten().count() == labels.len() {
                self.entity(found.constructor.name);
                constructors.push((found.constructor, places));
            }
        }
        if constructors.is_empty() {
            let all = listed(fields.iter().map(|field| field.name), "and");
            self.scope.error(Diagnostic::error(span, format!("no constructor has all the fields {all}")));
            return None;
        }
        let values = fields.iter().map(|field| self.expression(&field.value)).collect();
        Some(ExpressionKind::Update(Box::new(Update { record, values, constructors })))
    }

    pub(super) fn record_pattern(
        &mut self,
        name: QualifiedName,
        fields: &[Field<syntax::Pattern>],
        binder: Binder,
    ) -> PatternKind {
        let found = match self.mention(name, "constructor").target {
            Target::Constructor(constructor) => self.places(constructor, fields).map(|places| (constructor, places)),
            Target::Unknown => None,
            _ => {
                self.scope
                    .error(Diagnostic::error(name.span, format!("`{name}` is no constructor, so it has no fields")));
                None
            }
        };
        let Some((constructor, places)) = found else {
            return unresolved(fields.iter().map(|field| self.pattern(&field.value, binder)).collect());
        };
        let wildcard = || Pattern::new(PatternKind::Wildcard, name.span);
        let parts =
            places.into_iter().map(|place| place.map_or_else(wildcard, |at| self.pattern(&fields[at].value, binder)));
        PatternKind::Constructor(constructor, parts.collect())
    }

    /// For each field of the constructor, its place among the written ones.
    fn places<T>(&self, constructor: Constructor, fields: &[Field<T>]) -> Option<Vec<Option<usize>>> {
        let (written, declared) = (self.labels(fields)?, self.labels_of(constructor));
        let mut places = vec![None; constructor.core.arity as usize];
        for (place, &text) in places.iter_mut().zip(&declared) {
            *place = written.get_index_of(&Name { text, ..constructor.name });
        }
        if places.iter().flatten().count() == fields.len() {
            return Some(places);
        }
        for (_, field) in fields.iter().enumerate().filter(|(at, _)| !places.contains(&Some(*at))) {
            let message = format!("the constructor `{}` has no field `{}`", constructor.name.text, field.name);
            self.scope.error(Diagnostic::error(field.name.span, message).note(match declared.as_slice() {
                [] => "it has no named fields".to_owned(),
                _ => format!("it has {}", listed(&declared, "and")),
            }));
        }
        None
    }

    fn labels_of(&self, constructor: Constructor) -> Vec<Symbol> {
        match self.scope.value(constructor.name).map(|value| &value.kind) {
            Some(ValueKind::Constructor { labels, .. }) => labels.clone(),
            _ => vec![],
        }
    }

    /// The type that a label belongs to.
    fn owner(&self, label: Name) -> Option<Name> {
        let ValueKind::Label { data_type } = self.scope.value(label)?.kind else { return None };
        Some(Name { text: data_type, ..label })
    }

    /// The labels of the fields, which are all different. No local hides a label.
    fn labels<T>(&self, fields: &[Field<T>]) -> Option<Table<Name, Span>> {
        let scope = self.scope;
        let mut labels = Table::default();
        for &Field { name, .. } in fields {
            let label = match scope.lookup(Namespace::Value, name.module, name.text) {
                Found::One(label) => Some(label),
                _ => scope.resolve(Namespace::Value, name, "field"),
            };
            let Some(label) = label else { continue };
            scope.note(name.span, Entity::Value(label), Usage::Use);
            if self.owner(label).is_none() {
                scope.error(Diagnostic::error(name.span, format!("`{name}` is no field of a record")));
            } else if let Some(first) = labels.insert(label, name.span) {
                scope.error(twice(first, name.span, format!("the field `{name}` is given twice")));
            }
        }
        (labels.len() == fields.len()).then_some(labels)
    }
}
