//! The rules, expressions and patterns of AbstractCurry.

use super::Writer;
use crate::datum::{Datum, list, node, visibility};
use curry_check::tree::{self, BindingKind, Body, ExpressionKind, Local, PatternKind, StatementKind};
use curry_check::{Interfaces, Name, ValueKind};
use curry_core::Literal;
use curry_source::{Span, Symbol};

fn symbol(name: Name) -> Datum {
    node!("CSymbol", name)
}

fn applied(head: Datum, arguments: impl IntoIterator<Item = Datum>) -> Datum {
    arguments.into_iter().fold(head, |function, argument| node!("CApply", function, argument))
}

fn literal(value: &Literal) -> Datum {
    let name = match value {
        Literal::Int(_) | Literal::Big(_) => "CIntc",
        Literal::Float(_) => "CFloatc",
        Literal::Char(_) => "CCharc",
        Literal::String(_) => "CStringc",
    };
    node!(name, Datum::Literal(value.clone()))
}

impl Writer<'_> {
    pub(super) fn rules(&mut self, function: &tree::Function, rules: &[tree::Rule]) -> Datum {
        self.enclosing.push(function.typed);
        let mut rule = |rule: &tree::Rule| {
            self.nested(|this| node!("CRule", list(this.patterns(&rule.patterns)), this.right_side(&rule.right)))
        };
        let rules = list(Vec::from_iter(rules.iter().map(&mut rule)));
        self.enclosing.pop();
        rules
    }

    fn nested(&mut self, inside: impl FnOnce(&mut Self) -> Datum) -> Datum {
        let outer = std::mem::take(&mut self.type_variables);
        let result = curry_source::deeper(|| inside(self));
        self.type_variables = outer;
        result
    }

    pub(super) fn text(&self, start: u32, end: u32) -> &str {
        self.program.source(self.tree.name).text.get(start as usize..end as usize).unwrap_or_default()
    }

    fn local(&self, local: Local) -> (Symbol, Span) {
        self.tree.locals[local.0 as usize]
    }

    fn next_number(&mut self) -> usize {
        self.next_variable += 1;
        self.next_variable - 1
    }

    fn variable(&mut self, local: Local) -> Datum {
        let number = self.variables.get(&local).copied().unwrap_or_else(|| self.next_number());
        self.variables.insert(local, number);
        (number, self.local(local).0).into()
    }

    fn right_side(&mut self, right: &tree::RightSide) -> Datum {
        self.nested(|this| {
            let bindings = this.declare(&right.locals);
            match &right.body {
                Body::Plain(result) => node!("CSimpleRhs", this.expression(result), this.bindings(&bindings)),
                Body::Guarded(guards) => {
                    let guards = Vec::from_iter(
                        guards.iter().map(|(test, result)| (this.expression(test), this.expression(result))),
                    );
                    node!("CGuardedRhs", list(guards), this.bindings(&bindings))
                }
            }
        })
    }

    /// Numbers the variables of a block, and gives its bindings in the order of the text.
    fn declare<'t>(&mut self, groups: &'t [tree::Group]) -> Vec<&'t tree::Binding> {
        let mut bindings: Vec<_> = groups.iter().flat_map(|group| &group.bindings).collect();
        bindings.sort_by_key(|binding| match &binding.kind {
            BindingKind::Function(_, function) => function.span,
            BindingKind::Free(local) => self.local(*local).1,
            _ => binding.span,
        });
        for binding in &bindings {
            match &binding.kind {
                BindingKind::Variable(local, _) | BindingKind::Free(local) => _ = self.variable(*local),
                BindingKind::Pattern(pattern, _) => _ = self.pattern(pattern),
                BindingKind::Function(..) => {}
            }
        }
        bindings
    }

    fn bindings(&mut self, bindings: &[&tree::Binding]) -> Datum {
        let is_one_declaration = |first: &&tree::Binding, second: &&tree::Binding| match (&first.kind, &second.kind) {
            (BindingKind::Free(first), BindingKind::Free(second)) => {
                !self.text(self.local(*first).1.end, self.local(*second).1.start).contains("free")
            }
            _ => false,
        };
        let declarations: Vec<_> = bindings.chunk_by(is_one_declaration).collect();
        list(Vec::from_iter(declarations.into_iter().map(|together| self.binding(together))))
    }

    fn binding(&mut self, together: &[&tree::Binding]) -> Datum {
        match &together[0].kind {
            BindingKind::Function(_, function) => {
                let typed = self.local_type(function);
                let (name, arity) = ((Datum::Text(""), function.name), function.rules[0].patterns.len());
                node!(
                    "CLocalFunc",
                    node!("CFunc", name, arity, visibility(false), typed, self.rules(function, &function.rules))
                )
            }
            BindingKind::Variable(local, right) => {
                node!("CLocalPat", node!("CPVar", self.variable(*local)), self.right_side(right))
            }
            BindingKind::Pattern(pattern, right) => node!("CLocalPat", self.pattern(pattern), self.right_side(right)),
            BindingKind::Free(_) => {
                let free = |it: &&tree::Binding| {
                    if let BindingKind::Free(local) = it.kind { Some(self.variable(local)) } else { None }
                };
                node!("CLocalVars", list(Vec::from_iter(together.iter().filter_map(free))))
            }
        }
    }

    fn local_type(&mut self, function: &tree::Function) -> Datum {
        let (typing, written) = (&self.tree.typing, function.signature.as_ref().map(|it| (&it.scheme, it.span)));
        let outer = self.enclosing.split_last().and_then(|(last, before)| typing.scheme(before, *last, &[]));
        match (typing.scheme(&self.enclosing, function.typed, &function.dictionaries), written) {
            (_, Some((written, _))) if self.is_typed => self.inferred(written, 0, false),
            (Some(scheme), None) if self.is_typed => {
                self.inferred(&scheme, outer.map_or(0, |it| it.variables.len()), true)
            }
            _ => self.signature(written),
        }
    }

    fn expression(&mut self, expression: &tree::Expression) -> Datum {
        let prelude = |text: &str| symbol(Name::prelude(text));
        curry_source::deeper(|| match &expression.kind {
            ExpressionKind::Local(local, _) if self.variables.contains_key(local) => {
                node!("CVar", self.variable(*local))
            }
            ExpressionKind::Local(local, _) => node!("CSymbol", (Datum::Text(""), self.local(*local).0)),
            ExpressionKind::Global(global) => symbol(global.name),
            ExpressionKind::Constructor(constructor) if self.is_record(expression.span, &[]) => {
                node!("CRecConstr", constructor.name, Datum::List(vec![]))
            }
            ExpressionKind::Constructor(constructor) => symbol(constructor.name),
            ExpressionKind::Free => node!("CSymbol", (Datum::Text(""), Datum::Text("_"))),
            ExpressionKind::Literal(value) | ExpressionKind::Number(tree::Number { value, .. }) => {
                node!("CLit", literal(value))
            }
            ExpressionKind::Negate(operand, _) => applied(prelude("negate"), [self.expression(operand)]),
            ExpressionKind::Apply(head, arguments) => self.application(expression.span, head, arguments),
            ExpressionKind::RightSection { operator, operand } => {
                applied(prelude("flip"), [self.expression(operator), self.expression(operand)])
            }
            ExpressionKind::Tuple(components) => {
                applied(symbol(Name::tuple(components.len())), self.expressions(components))
            }
            ExpressionKind::List(elements) => self
                .expressions(elements)
                .into_iter()
                .rfold(prelude("[]"), |rest, element| applied(prelude(":"), [element, rest])),
            ExpressionKind::Comprehension(result, qualifiers) => self.nested(|this| {
                let qualifiers = this.statements(qualifiers);
                node!("CListComp", this.expression(result), list(qualifiers))
            }),
            ExpressionKind::Update(update) => self.update(update),
            // The signature of a local variable stands elsewhere.
            ExpressionKind::Typed(inner, signature) if signature.span.to(expression.span) != expression.span => {
                self.expression(inner)
            }
            ExpressionKind::Typed(inner, signature) => {
                node!("CTyped", self.expression(inner), self.signature(Some((&signature.scheme, signature.span))))
            }
            ExpressionKind::Lambda(patterns, body) => {
                self.nested(|this| node!("CLambda", list(this.patterns(patterns)), this.expression(body)))
            }
            ExpressionKind::Let(groups, body) => {
                self.nested(|this| node!("CLetDecl", this.block(groups), this.expression(body)))
            }
            ExpressionKind::If { condition, then, otherwise } => {
                applied(prelude("ifThenElse"), [condition, then, otherwise].map(|part| self.expression(part)))
            }
            ExpressionKind::Case { flexible, scrutinee, alternatives } => {
                let scrutinee = self.expression(scrutinee);
                let alternative = |it: &tree::Rule| {
                    self.nested(|this| (this.pattern(&it.patterns[0]), this.right_side(&it.right)).into())
                };
                node!(
                    "CCase",
                    node!(if *flexible { "CFlex" } else { "CRigid" }),
                    scrutinee,
                    list(Vec::from_iter(alternatives.iter().map(alternative)))
                )
            }
            ExpressionKind::Do(statements, last) => self.nested(|this| {
                let statements = this.statements(statements);
                node!("CDoExpr", list(statements.into_iter().chain([node!("CSExpr", this.expression(last))])))
            }),
        })
    }

    fn expressions(&mut self, all: &[tree::Expression]) -> Vec<Datum> {
        all.iter().map(|one| self.expression(one)).collect()
    }

    fn block(&mut self, groups: &[tree::Group]) -> Datum {
        let bindings = self.declare(groups);
        self.bindings(&bindings)
    }

    fn statements(&mut self, statements: &[tree::Statement]) -> Vec<Datum> {
        let statement = |statement: &tree::Statement| match &statement.kind {
            StatementKind::Bind { pattern, source, .. } => {
                let source = self.expression(source);
                node!("CSPat", self.pattern(pattern), source)
            }
            StatementKind::Expression { expression, .. } => node!("CSExpr", self.expression(expression)),
            StatementKind::Let(groups) => node!("CSLet", self.block(groups)),
        };
        statements.iter().map(statement).collect()
    }

    /// The checked tree has records by position. One was written with braces if its text ends in a brace that belongs
    /// to none of its fields.
    fn is_record(&self, whole: Span, fields: &[Span]) -> bool {
        let text = self.text(whole.start, whole.end).trim_end_matches(|it: char| it == ')' || it.is_whitespace());
        text.ends_with('}') && fields.iter().all(|field| (field.end as usize) < whole.start as usize + text.len())
    }

    /// For a record with braces, the labels that were written with their places among the fields, in the order of the
    /// text. A field that `may_be_missing` was written if it is a `_`.
    fn labelled(&self, constructor: Name, whole: Span, fields: &[(Span, bool)]) -> Option<Vec<(Name, usize)>> {
        let is_written = |(span, may_be_missing): &(Span, bool)| {
            !may_be_missing || self.text(span.start, span.end).trim_matches(['(', ')', ' ']) == "_"
        };
        let mut written: Vec<usize> = (0..fields.len()).filter(|place| is_written(&fields[*place])).collect();
        written.sort_by_key(|place| fields[*place].0);
        self.is_record(whole, &Vec::from_iter(written.iter().map(|place| fields[*place].0))).then_some(())?;
        written.into_iter().map(|place| Some((self.label(constructor, place)?, place))).collect()
    }

    fn label(&self, constructor: Name, place: usize) -> Option<Name> {
        let ValueKind::Constructor { labels, .. } = &self.program.value(constructor)?.kind else { return None };
        Some(Name { text: *labels.get(place)?, ..constructor })
    }

    fn application(&mut self, whole: Span, head: &tree::Expression, arguments: &[tree::Expression]) -> Datum {
        let ExpressionKind::Constructor(constructor) = &head.kind else {
            return applied(self.expression(head), self.expressions(arguments));
        };
        let fields: Vec<_> = arguments.iter().map(|it| (it.span, matches!(it.kind, ExpressionKind::Free))).collect();
        match self.labelled(constructor.name, whole, &fields) {
            Some(labels) => {
                let fields = Vec::from_iter(
                    labels.into_iter().map(|(label, place)| (label, self.expression(&arguments[place]))),
                );
                node!("CRecConstr", constructor.name, list(fields))
            }
            None => applied(symbol(constructor.name), self.expressions(arguments)),
        }
    }

    fn update(&mut self, update: &tree::Update) -> Datum {
        let (record, (constructor, places)) = (self.expression(&update.record), &update.constructors[0]);
        let field = |(index, value): (usize, &tree::Expression)| {
            Some((
                self.label(constructor.name, places.iter().position(|place| *place == Some(index))?)?,
                self.expression(value),
            ))
        };
        node!("CRecUpdate", record, list(Vec::from_iter(update.values.iter().enumerate().filter_map(field))))
    }

    fn patterns(&mut self, all: &[tree::Pattern]) -> Vec<Datum> {
        all.iter().map(|one| self.pattern(one)).collect()
    }

    fn pattern(&mut self, pattern: &tree::Pattern) -> Datum {
        let built = |text: &str, fields: Vec<Datum>| node!("CPComb", Name::prelude(text), list(fields));
        curry_source::deeper(|| match &pattern.kind {
            PatternKind::Wildcard => {
                let number = self.wildcards.get(&pattern.span).copied().unwrap_or_else(|| self.next_number());
                self.wildcards.insert(pattern.span, number);
                node!("CPVar", (number, Datum::Text("_")))
            }
            PatternKind::Variable(local) | PatternKind::Repeated(local, _) => node!("CPVar", self.variable(*local)),
            PatternKind::Literal(value) | PatternKind::Number(tree::Number { value, .. }) => {
                node!("CPLit", literal(value))
            }
            PatternKind::Constructor(constructor, fields) => {
                let places: Vec<_> =
                    fields.iter().map(|it| (it.span, matches!(it.kind, PatternKind::Wildcard))).collect();
                match self.labelled(constructor.name, pattern.span, &places) {
                    Some(labels) => {
                        let fields = Vec::from_iter(
                            labels.into_iter().map(|(label, place)| (label, self.pattern(&fields[place]))),
                        );
                        node!("CPRecord", constructor.name, list(fields))
                    }
                    None => node!("CPComb", constructor.name, list(self.patterns(fields))),
                }
            }
            PatternKind::List(elements) => self
                .patterns(elements)
                .into_iter()
                .rfold(built("[]", vec![]), |rest, element| built(":", vec![element, rest])),
            PatternKind::As(local, inner) => node!("CPAs", self.variable(*local), self.pattern(inner)),
            PatternKind::Lazy(inner) => node!("CPLazy", self.pattern(inner)),
            PatternKind::Call(function, arguments, _) => {
                node!("CPFuncComb", function.name, list(self.patterns(arguments)))
            }
        })
    }
}
