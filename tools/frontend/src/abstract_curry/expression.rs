//! The rules, expressions and patterns of AbstractCurry.

use super::{Source, Writer};
use crate::datum::{Datum, list, node, visibility};
use curry_check::Name;
use curry_check::tree::{self, BindingKind, Body, ExpressionKind, Local, PatternKind, StatementKind};
use curry_core::Literal;
use curry_source::Span;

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

    fn next_number(&mut self) -> usize {
        self.next_variable += 1;
        self.next_variable - 1
    }

    fn variable(&mut self, local: Local) -> Datum {
        let number = self.variables.get(&local).copied().unwrap_or_else(|| self.next_number());
        self.variables.insert(local, number);
        (number, self.source().local(local).0).into()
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

    /// Numbers the variables of a block, and gives its declarations.
    fn declare<'t>(&mut self, groups: &'t [tree::Group]) -> Vec<Vec<&'t tree::Binding>> {
        let bindings = self.source().declarations(groups);
        for binding in bindings.iter().flatten() {
            match &binding.kind {
                BindingKind::Variable(local, _) | BindingKind::Free(local) => _ = self.variable(*local),
                BindingKind::Pattern(pattern, _) => _ = self.pattern(pattern),
                BindingKind::Function(..) => {}
            }
        }
        bindings
    }

    fn bindings(&mut self, declarations: &[Vec<&tree::Binding>]) -> Datum {
        list(Vec::from_iter(declarations.iter().map(|together| self.binding(together))))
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
            (_, Some((written, _))) if self.is_typed => self.inferred(written, &[], false),
            (Some(scheme), None) if self.is_typed => {
                let (scheme, outer) = (self.expanded(&scheme), outer.map_or(0, |it| it.variables.len()));
                let mut numbers = self.numbering.numbers(function, &scheme);
                numbers.resize(outer, None);
                self.inferred(&scheme, &numbers, true)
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
            ExpressionKind::Local(local, _) => node!("CSymbol", (Datum::Text(""), self.source().local(*local).0)),
            ExpressionKind::Global(global) => symbol(self.source().function(global.name, expression.span)),
            ExpressionKind::Constructor(constructor) if self.source().is_record(expression.span, &[]) => {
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
            ExpressionKind::Typed(inner, signature) if Source::is_implied(expression, signature) => {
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

    fn application(&mut self, whole: Span, head: &tree::Expression, arguments: &[tree::Expression]) -> Datum {
        let Some((constructor, labels)) = self.source().labels_of_construction(whole, head, arguments) else {
            return applied(self.expression(head), self.expressions(arguments));
        };
        let fields = labels.into_iter().map(|(label, place)| (label, self.expression(&arguments[place])));
        node!("CRecConstr", constructor, list(Vec::from_iter(fields)))
    }

    fn update(&mut self, update: &tree::Update) -> Datum {
        let (record, fields) = (self.expression(&update.record), self.source().labels_of_update(update));
        let fields = fields.into_iter().map(|(label, value)| (label, self.expression(value)));
        node!("CRecUpdate", record, list(Vec::from_iter(fields)))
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
            PatternKind::Constructor(constructor, fields) => match self.source().labels_of_pattern(pattern) {
                Some(labels) => {
                    let fields =
                        Vec::from_iter(labels.into_iter().map(|(label, place)| (label, self.pattern(&fields[place]))));
                    node!("CPRecord", constructor.name, list(fields))
                }
                None => node!("CPComb", constructor.name, list(self.patterns(fields))),
            },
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
