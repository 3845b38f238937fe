//! The expressions of the checked tree as terms.

use super::catalogue::Catalogue;
use super::matching::{Row, Shape};
use super::term::{Draft, Term, Variable};
use super::types::Type;
use super::{Callee, Head, named};
use crate::context::is_hidden;
use curry_check::Name;
use curry_check::tree::{self, BindingKind, Dictionaries, Dictionary, Evidence, ExpressionKind, Local, StatementKind};
use curry_core::Literal;
use rustc_hash::FxHashMap;

/// Translates one top-level function.
pub struct Translator<'a> {
    pub catalogue: &'a Catalogue<'a>,
    pub module: &'a tree::Module,
    name: Name,
    next_variable: u32,
    /// Its local functions and lambdas.
    pub drafts: Vec<Draft>,
    next_draft: usize,
    local_functions: FxHashMap<Local, Name>,
    /// Whether it calls a method that FlatCurry does not have.
    pub is_primitive: bool,
}

pub fn variable(local: Local) -> Variable {
    Variable(local.0)
}

impl<'a> Translator<'a> {
    pub fn new(catalogue: &'a Catalogue<'a>, module: &'a tree::Module, name: Name) -> Translator<'a> {
        let (next_variable, local_functions) = (module.locals.len() as u32, FxHashMap::default());
        Translator {
            catalogue,
            module,
            name,
            next_variable,
            drafts: vec![],
            next_draft: 0,
            local_functions,
            is_primitive: false,
        }
    }

    pub fn fresh(&mut self) -> Variable {
        self.next_variable += 1;
        Variable(self.next_variable - 1)
    }

    pub fn fresh_all(&mut self, count: usize) -> Vec<Variable> {
        (0..count).map(|_| self.fresh()).collect()
    }

    fn draft_name(&mut self, stem: &str) -> Name {
        self.next_draft += 1;
        named(self.name.module, &format!("{}.{stem}{}", self.name.text, self.next_draft))
    }

    /// A local function without a name in the source.
    pub fn anonymous(&mut self, kind: &str, parameters: Vec<Variable>, body: Term) -> Term {
        let name = self.draft_name(&format!("_#{kind}"));
        self.drafts.push(Draft { name, parameters, body });
        Term::call(name, vec![])
    }

    pub fn dictionary(&self, dictionary: Dictionary) -> Term {
        match self.module.evidence.get(dictionary) {
            Evidence::Parameter(local) => Term::Variable(variable(local)),
            Evidence::Instance(function, context) => {
                Term::call(self.catalogue.instance_member(function, None), self.dictionaries(context))
            }
            Evidence::Superclass { class, index, of } => {
                Term::call(self.catalogue.superclass_selector((class, index as usize)), vec![self.dictionary(of)])
            }
        }
    }

    fn dictionaries(&self, all: Dictionaries) -> Vec<Term> {
        self.module.evidence.list(all).map(|one| self.dictionary(one)).collect()
    }

    /// At a known instance, it is that instance's function.
    pub fn method(&mut self, name: Name, dictionary: Dictionary) -> Term {
        self.is_primitive |= is_hidden(self.catalogue.program, name);
        match self.module.evidence.get(dictionary) {
            Evidence::Instance(function, context) => {
                Term::call(self.catalogue.instance_member(function, Some(name.text)), self.dictionaries(context))
            }
            _ => Term::call(name, vec![self.dictionary(dictionary)]),
        }
    }

    pub fn prelude_method(&mut self, text: &str, dictionary: Dictionary, arguments: Vec<Term>) -> Term {
        self.method(Name::prelude(text), dictionary).apply(arguments)
    }

    pub fn global(&mut self, global: &tree::Global) -> Term {
        let given: Vec<Dictionary> = self.module.evidence.list(global.dictionaries).collect();
        match &given[..] {
            [] => Term::call(global.name, vec![]),
            [class, own @ ..] if global.is_method => {
                self.method(global.name, *class).apply(Vec::from_iter(own.iter().map(|it| self.dictionary(*it))))
            }
            _ => {
                let signature = self.catalogue.signature(Callee::Function(global.name));
                let taken = signature.dictionaries.iter().filter_map(|place| given.get(*place));
                Term::call(global.name, taken.map(|it| self.dictionary(*it)).collect())
            }
        }
    }

    pub fn number(&mut self, number: &tree::Number) -> Term {
        self.module.evidence.literal(number).map(Term::Literal).unwrap_or_else(|| {
            let conversion = if matches!(number.value, Literal::Float(_)) { "fromFloat" } else { "fromInt" };
            self.prelude_method(conversion, number.dictionary, vec![Term::Literal(number.value.clone())])
        })
    }

    pub fn expression(&mut self, expression: &tree::Expression) -> Term {
        curry_source::deeper(|| match &expression.kind {
            ExpressionKind::Local(local, dictionaries) => match self.local_functions.get(local) {
                Some(name) => Term::call(*name, self.dictionaries(*dictionaries)),
                None => Term::Variable(variable(*local)),
            },
            ExpressionKind::Global(global) => self.global(global),
            ExpressionKind::Constructor(constructor) => Term::construct(constructor.name, vec![]),
            ExpressionKind::Free => {
                let free = self.fresh();
                Term::Free(vec![free], Term::Variable(free).into())
            }
            ExpressionKind::Literal(value) => literal(value),
            ExpressionKind::Number(number) => self.number(number),
            ExpressionKind::Negate(operand, dictionary) => {
                let operand = self.expression(operand);
                self.prelude_method("negate", *dictionary, vec![operand])
            }
            ExpressionKind::Apply(head, arguments) => self.expression(head).apply(self.expressions(arguments)),
            ExpressionKind::RightSection { operator, operand } => {
                Term::prelude("flip", vec![self.expression(operator), self.expression(operand)])
            }
            ExpressionKind::Tuple(components) => Term::tuple(self.expressions(components)),
            ExpressionKind::List(elements) => Term::list(self.expressions(elements)),
            ExpressionKind::Comprehension(result, qualifiers) => self.comprehension(result, qualifiers),
            ExpressionKind::Update(update) => self.update(update),
            ExpressionKind::Typed(inner, signature) => {
                Term::Typed(self.expression(inner).into(), Type::of(self.catalogue.program, &signature.scheme.body))
            }
            ExpressionKind::Lambda(patterns, body) => {
                let (parameters, body) = (self.fresh_all(patterns.len()), self.expression(body));
                let row = self.row(patterns, body);
                let body = self.every_match(&parameters, vec![row]);
                self.anonymous("lambda", parameters, body)
            }
            ExpressionKind::Let(groups, body) => self.within(groups, |this| this.expression(body)),
            ExpressionKind::If { condition, then, otherwise } => {
                Term::branch(self.expression(condition), self.expression(then), self.expression(otherwise))
            }
            ExpressionKind::Case { flexible, scrutinee, alternatives } => self.case(*flexible, scrutinee, alternatives),
            ExpressionKind::Do(statements, last) => self.statements(statements, last),
        })
    }

    fn expressions(&mut self, all: &[tree::Expression]) -> Vec<Term> {
        all.iter().map(|one| self.expression(one)).collect()
    }

    fn case(&mut self, is_flexible: bool, scrutinee: &tree::Expression, alternatives: &[tree::Rule]) -> Term {
        let (subject, scrutinee) = (self.fresh(), self.expression(scrutinee));
        let otherwise = if is_flexible { Term::failed() } else { Term::FallThrough };
        let rows = alternatives.iter().map(|rule| self.rule(rule, &otherwise)).collect();
        let mut body =
            if is_flexible { self.every_match(&[subject], rows) } else { self.first_match(subject, rows, false) };
        let is_subject = |term: &Term| match term {
            Term::Variable(used) => *used == subject,
            Term::Alias(pairs, _) => pairs.iter().any(|(_, used)| *used == subject),
            _ => false,
        };
        let uses = body.count(is_subject);
        match (scrutinee, body) {
            (Term::Variable(first), body) => Term::Alias(vec![(subject, first)], body.into()),
            (value, Term::Case { is_flexible, scrutinee, branches }) if uses == 1 && is_subject(&scrutinee) => {
                Term::case(is_flexible, value, branches)
            }
            (value, body) => Term::Let(vec![(subject, value)], body.into()),
        }
    }

    fn update(&mut self, update: &tree::Update) -> Term {
        let (subject, values) = (self.fresh(), self.fresh_all(update.values.len()));
        let mut row = |(constructor, places): &(tree::Constructor, Vec<Option<usize>>)| {
            let old = self.fresh_all(places.len());
            let new = places.iter().zip(&old).map(|(place, old)| Term::Variable(place.map_or(*old, |it| values[it])));
            let shape =
                Shape::Node(Head::Constructor(constructor.name), old.iter().copied().map(Shape::variable).collect());
            Row { shapes: vec![shape], body: Term::construct(constructor.name, new.collect()) }
        };
        let rows = update.constructors.iter().map(&mut row).collect();
        let body = self.every_match(&[subject], rows);
        let bindings = values.iter().copied().zip(self.expressions(&update.values));
        Term::Let(bindings.chain([(subject, self.expression(&update.record))]).collect(), body.into())
    }

    /// `\pattern -> body`, with a result for the values that do not match.
    fn continuation(
        &mut self,
        pattern: &tree::Pattern,
        body: Term,
        otherwise: Option<Term>,
        is_flexible: bool,
    ) -> Term {
        let (parameter, row) = (self.fresh(), self.row(std::slice::from_ref(pattern), body));
        let body = match otherwise {
            Some(body) => self.first_match(parameter, vec![row, Row { shapes: vec![Shape::Any], body }], is_flexible),
            None => self.every_match(&[parameter], vec![row]),
        };
        self.anonymous("lambda", vec![parameter], body)
    }

    fn comprehension(&mut self, result: &tree::Expression, qualifiers: &[tree::Statement]) -> Term {
        let Some((first, rest)) = qualifiers.split_first() else { return Term::list([self.expression(result)]) };
        curry_source::deeper(|| match &first.kind {
            StatementKind::Bind { pattern, source, .. } => {
                let body = self.comprehension(result, rest);
                let function = self.continuation(pattern, body, Some(Term::list([])), true);
                Term::prelude("concatMap", vec![function, self.expression(source)])
            }
            StatementKind::Expression { expression, .. } => {
                Term::branch(self.expression(expression), self.comprehension(result, rest), Term::list([]))
            }
            StatementKind::Let(groups) => self.within(groups, |this| this.comprehension(result, rest)),
        })
    }

    fn statements(&mut self, statements: &[tree::Statement], last: &tree::Expression) -> Term {
        let Some((first, rest)) = statements.split_first() else { return self.expression(last) };
        curry_source::deeper(|| match &first.kind {
            StatementKind::Bind { pattern, source, monad, fail } => {
                let (source, body) = (self.expression(source), self.statements(rest, last));
                let otherwise =
                    fail.map(|fail| self.prelude_method("fail", fail, vec![Term::string("Pattern match failed!")]));
                let function = self.continuation(pattern, body, otherwise, false);
                self.prelude_method(">>=", *monad, vec![source, function])
            }
            StatementKind::Expression { expression, monad } => {
                let arguments = vec![self.expression(expression), self.statements(rest, last)];
                self.prelude_method(">>", *monad, arguments)
            }
            StatementKind::Let(groups) => self.within(groups, |this| this.statements(rest, last)),
        })
    }

    /// A term in the scope of local bindings.
    pub fn within(&mut self, groups: &[tree::Group], inside: impl FnOnce(&mut Self) -> Term) -> Term {
        for binding in groups.iter().flat_map(|group| &group.bindings) {
            if let BindingKind::Function(local, function) = &binding.kind {
                let name = self.draft_name(&format!("{}.", function.name));
                self.local_functions.insert(*local, name);
            }
        }
        let layers: Vec<_> = groups.iter().map(|group| self.group(group)).collect();
        layers.into_iter().rfold(inside(self), |body, (free, bindings)| {
            let body = if bindings.is_empty() { body } else { Term::Let(bindings, body.into()) };
            match body {
                body if free.is_empty() => body,
                Term::Free(more, body) => Term::Free([free, more].concat(), body),
                body => Term::Free(free, body.into()),
            }
        })
    }

    /// Its free variables, and its other ones with their values.
    fn group(&mut self, group: &tree::Group) -> (Vec<Variable>, Vec<(Variable, Term)>) {
        let (mut free, mut bindings) = (Vec::new(), Vec::new());
        for binding in &group.bindings {
            match &binding.kind {
                BindingKind::Function(local, function) => {
                    let draft = self.function(self.local_functions[local], function);
                    self.drafts.push(draft);
                }
                BindingKind::Variable(local, right) => {
                    bindings.push((variable(*local), self.right_side(right, &Term::failed())))
                }
                BindingKind::Pattern(pattern, right) => {
                    let whole = self.fresh();
                    bindings.push((whole, self.right_side(right, &Term::failed())));
                    bindings.extend(self.selections(pattern, whole));
                }
                BindingKind::Free(local) => free.push(variable(*local)),
            }
        }
        (free, bindings)
    }
}

pub fn literal(value: &Literal) -> Term {
    match value {
        Literal::String(text) => Term::string(text),
        other => Term::Literal(other.clone()),
    }
}
