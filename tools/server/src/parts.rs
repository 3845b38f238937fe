//! The parts of a checked function as flat lists: where each type holds, and where each local is in scope.

use curry_check::Scheme;
use curry_check::tree::{self, BindingKind, Body, Expression, ExpressionKind, Function, Group, Implementation, Local};
use curry_check::tree::{Pattern, PatternKind, RightSide, Rule, Statement, StatementKind, Typed};
use curry_source::{Span, deeper};

pub struct Parts<'a> {
    module: &'a tree::Module,
    /// Expressions and patterns, each before those inside it.
    pub typed: Vec<(Span, Typed)>,
    pub locals: Vec<Bound<'a>>,
    /// The function itself, and its local ones, each before those inside it.
    pub functions: Vec<&'a Function>,
    /// Each `case` and `fcase`, with its alternatives.
    pub cases: Vec<(Span, &'a [Rule])>,
    /// Each `_` that is a free variable.
    pub anonymous: Vec<Span>,
}

#[derive(Clone, Copy)]
pub struct Bound<'a> {
    pub local: Local,
    pub scope: Span,
    pub binder: Binder<'a>,
}

#[derive(Clone, Copy)]
pub enum Binder<'a> {
    /// In a pattern of a rule, an alternative or a lambda.
    Parameter,
    /// Among the arguments of a function that is called in a pattern.
    InCall,
    /// By `let`, `where` or `<-`.
    Variable,
    Free,
    Function(&'a Function),
}

/// The top-level functions of a module, and the methods of its classes and instances.
pub fn functions(module: &tree::Module) -> impl Iterator<Item = &Function> {
    let defaults = module.classes.iter().flat_map(|class| &class.methods).filter_map(|method| method.default.as_ref());
    let methods = module.instances.iter().flat_map(|instance| &instance.methods).filter_map(|method| {
        match &method.implementation {
            Implementation::Written(function) => Some(function),
            _ => None,
        }
    });
    module.functions.iter().chain(defaults).chain(methods)
}

pub fn rules(function: &Function) -> impl Iterator<Item = &Rule> {
    function.rules.iter().chain(function.default_rule.as_deref())
}

fn covers(function: &Function, span: Span) -> bool {
    rules(function).any(|rule| rule.span.contains(span))
}

impl<'a> Parts<'a> {
    pub fn of(module: &'a tree::Module, function: &'a Function) -> Self {
        let (typed, locals, functions, cases, anonymous) = Default::default();
        let mut parts = Parts { module, typed, locals, functions, cases, anonymous };
        parts.function(function);
        parts
    }

    /// Those of the top-level function that has a rule around a place.
    pub fn around(module: &'a tree::Module, span: Span) -> Option<Self> {
        Some(Parts::of(module, functions(module).find(|function| covers(function, span))?))
    }

    /// A type at a place, with its variables named as in the functions around it.
    pub fn scheme(&self, span: Span, typed: Typed, dictionaries: &[Local]) -> Option<Scheme> {
        let enclosing = self.functions.iter().filter(|function| covers(function, span)).map(|function| function.typed);
        self.module.typing.scheme(&enclosing.collect::<Vec<_>>(), typed, dictionaries)
    }

    pub fn bound(&self, local: Local) -> Option<&Bound<'a>> {
        self.locals.iter().find(|bound| bound.local == local)
    }

    pub fn scheme_of(&self, bound: &Bound) -> Option<Scheme> {
        let span = self.module.locals.get(bound.local.0 as usize)?.1;
        match bound.binder {
            Binder::Function(Function { signature: Some(signature), .. }) => Some(signature.scheme.clone()),
            Binder::Function(function) => self.scheme(span, function.typed, &function.dictionaries),
            _ => self.scheme(span, self.module.typing.of_variable(bound.local), &[]),
        }
    }

    /// The smallest expression or pattern around a place, and its type.
    pub fn smallest(&self, span: Span) -> Option<(Span, Scheme)> {
        let around = self.typed.iter().filter(|(outer, _)| outer.contains(span));
        let &(span, typed) = around.min_by_key(|(outer, _)| outer.end - outer.start)?;
        Some((span, self.scheme(span, typed, &[])?))
    }

    fn function(&mut self, function: &'a Function) {
        self.functions.push(function);
        rules(function).for_each(|rule| self.rule(rule));
    }

    fn rule(&mut self, rule: &'a Rule) {
        rule.patterns.iter().for_each(|pattern| self.pattern(pattern, rule.span, Binder::Parameter));
        self.right_side(&rule.right, rule.span);
    }

    fn right_side(&mut self, right: &'a RightSide, scope: Span) {
        self.groups(&right.locals, scope);
        match &right.body {
            Body::Plain(expression) => self.expression(expression),
            Body::Guarded(guards) => {
                self.expressions(guards.iter().flat_map(|(condition, result)| [condition, result]))
            }
        }
    }

    fn groups(&mut self, groups: &'a [Group], scope: Span) {
        for binding in groups.iter().flat_map(|group| &group.bindings) {
            deeper(|| match &binding.kind {
                BindingKind::Function(local, function) => {
                    self.locals.push(Bound { local: *local, scope, binder: Binder::Function(function) });
                    self.function(function);
                }
                BindingKind::Variable(local, right) => {
                    self.locals.push(Bound { local: *local, scope, binder: Binder::Variable });
                    self.right_side(right, binding.span);
                }
                BindingKind::Pattern(pattern, right) => {
                    self.pattern(pattern, scope, Binder::Variable);
                    self.right_side(right, binding.span);
                }
                BindingKind::Free(local) => self.locals.push(Bound { local: *local, scope, binder: Binder::Free }),
            })
        }
    }

    fn pattern(&mut self, pattern: &'a Pattern, scope: Span, binder: Binder<'a>) {
        self.typed.push((pattern.span, pattern.typed));
        if let PatternKind::Variable(local) | PatternKind::As(local, _) = pattern.kind {
            self.locals.push(Bound { local, scope, binder });
        }
        deeper(|| match &pattern.kind {
            PatternKind::Constructor(_, parts) | PatternKind::List(parts) => {
                parts.iter().for_each(|part| self.pattern(part, scope, binder))
            }
            PatternKind::Call(global, parts, _) => {
                let binder = if global.name.module.is_empty() { binder } else { Binder::InCall };
                parts.iter().for_each(|part| self.pattern(part, scope, binder))
            }
            PatternKind::As(_, inner) | PatternKind::Lazy(inner) => self.pattern(inner, scope, binder),
            _ => {}
        })
    }

    fn expressions(&mut self, expressions: impl IntoIterator<Item = &'a Expression>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &'a Expression) {
        use ExpressionKind::*;
        let span = expression.span;
        self.typed.push((span, expression.typed));
        deeper(|| match &expression.kind {
            Local(..) | Global(_) | Constructor(_) | Literal(_) | Number(_) => {}
            Free => self.anonymous.extend((span.end == span.start + 1).then_some(span)),
            Negate(inner, _) | Typed(inner, _) => self.expression(inner),
            Apply(head, arguments) => self.expressions(std::iter::once(&**head).chain(arguments)),
            RightSection { operator, operand } => self.expressions([&**operator, operand]),
            Tuple(all) | List(all) => self.expressions(all),
            Update(update) => self.expressions(std::iter::once(&update.record).chain(&update.values)),
            If { condition, then, otherwise } => self.expressions([&**condition, then, otherwise]),
            Lambda(patterns, body) => {
                patterns.iter().for_each(|pattern| self.pattern(pattern, span, Binder::Parameter));
                self.expression(body);
            }
            Let(groups, body) => {
                self.groups(groups, span);
                self.expression(body);
            }
            Case { scrutinee, alternatives, .. } => {
                self.cases.push((span, alternatives));
                self.expression(scrutinee);
                alternatives.iter().for_each(|alternative| self.rule(alternative));
            }
            Comprehension(result, qualifiers) => {
                qualifiers.iter().for_each(|qualifier| self.statement(qualifier, span));
                self.expression(result);
            }
            Do(statements, last) => {
                for statement in statements {
                    let is_let = matches!(statement.kind, StatementKind::Let(_));
                    self.statement(
                        statement,
                        Span { start: if is_let { statement.span.start } else { statement.span.end }, ..span },
                    );
                }
                self.expression(last);
            }
        })
    }

    fn statement(&mut self, statement: &'a Statement, scope: Span) {
        match &statement.kind {
            StatementKind::Bind { pattern, source, .. } => {
                self.pattern(pattern, scope, Binder::Variable);
                self.expression(source);
            }
            StatementKind::Expression { expression, .. } => self.expression(expression),
            StatementKind::Let(groups) => self.groups(groups, scope),
        }
    }
}
