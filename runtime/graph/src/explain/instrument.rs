//! Puts notes into a program, without changing its values or their order.
//!
//! A note is a constructor with the number of a [`Site`], the note before it, and some values. Every function takes the
//! latest note as a new first parameter. A call that the user wrote adds one, unless it is directly recursive, so the
//! chain is that of the program's text and not of lazy evaluation. A failure becomes a call of [`FAILURE`], and what
//! may wait, or fail inside a primitive, runs under a call that holds its note.

use curry_core::{Case, Constructor, Expression, Function, Known, Literal, Matching, Pattern, Primitive, Program};
use curry_core::{Role, Span, Symbol, Variable, known};
use curry_source::{FileId, deeper};
use rustc_hash::FxHashMap;
use std::mem::take;

/// `failure note = failed`
pub const FAILURE: &str = "#failure";
/// `within note x`: the head normal form of `x`.
pub const WITHIN: &str = "#within";
/// `bound note x`: likewise, but it waits for a variable.
pub const BOUND: &str = "#bound";
pub const NOTE: &str = "#Note";
const START: &str = "#start";

pub type SiteId = usize;

/// Here and in its kind, functions have the names that they have in the source.
#[derive(Clone)]
pub struct Site {
    pub kind: Kind,
    pub function: Symbol,
    /// The innermost rule, guard or other part with a known place.
    pub span: Option<Span>,
    pub is_users: bool,
}

/// Each says what the values of its note are.
#[derive(Clone)]
pub enum Kind {
    /// The arguments, without dictionaries.
    Call(Symbol),
    /// The new free variable.
    Declaration(Option<Symbol>),
    /// The arguments, without dictionaries. With `others`, the function has overlapping rules that may match.
    NoRule { name: Symbol, others: bool },
    /// The value that no pattern matches.
    NoMatch,
    /// The variables of a last guard, which have these names.
    Guard { names: Vec<Symbol>, is_only: bool },
    /// None; it is `failed`.
    Failed,
    /// None; it is a rigid case.
    Test,
    /// Its arguments.
    Primitive(Primitive),
}

pub fn instrument(program: &Program, is_library: &dyn Fn(FileId) -> bool) -> (Program, Vec<Site>) {
    let mut noted = Program { entry: START.into(), ..program.clone() };
    let mut sites = Vec::new();
    for function in noted.functions.values_mut() {
        let names = function.variable_names.iter().copied().collect();
        let (name, count, roots) = (function.name, function.variable_count, FxHashMap::default());
        let mut has_rules = false;
        function.body.walk(|expression| has_rules |= matches!(expression, Expression::At(..)));
        let mut noting = Noting { program, is_library, sites: &mut sites, name, has_rules, names, count, roots };
        let chain = noting.fresh();
        let arguments = &function.parameters[function.dictionaries as usize..];
        let rules = Some(Rules { name: written_name(function), arguments, others: false });
        let scope = Scope { chain, span: function.span, rules, follows_guard: false };
        function.body = noting.expression(take(&mut function.body), scope);
        function.parameters.insert(0, chain);
        function.variable_count = noting.count;
    }
    let [note, value, result] = [0, 1, 2].map(Variable);
    let force =
        |matching| Expression::force(matching, Expression::Variable(value), Some(result), Expression::Variable(result));
    for (name, parameters, body) in [
        (START, vec![], Expression::Call(program.entry, vec![known::unit()])),
        (FAILURE, vec![note], Expression::Fail),
        (WITHIN, vec![note, value], force(Matching::Flexible)),
        (BOUND, vec![note, value], force(Matching::Rigid)),
    ] {
        let function = Function::generated(name.into(), parameters, body, 3);
        noted.functions.insert(function.name, function);
    }
    debug_assert_eq!(noted.verify(), Ok(()));
    (noted, sites)
}

/// What is known at a place in a function.
#[derive(Clone, Copy)]
struct Scope<'a> {
    /// The latest note.
    chain: Variable,
    span: Option<Span>,
    /// The function whose definitional tree this is part of.
    rules: Option<Rules<'a>>,
    /// Whether an earlier guard was false.
    follows_guard: bool,
}

#[derive(Clone, Copy)]
struct Rules<'a> {
    name: Symbol,
    arguments: &'a [Variable],
    others: bool,
}

struct Noting<'a> {
    program: &'a Program,
    is_library: &'a dyn Fn(FileId) -> bool,
    sites: &'a mut Vec<Site>,
    name: Symbol,
    /// A derived method has none, and counts as the library's.
    has_rules: bool,
    names: FxHashMap<Variable, Symbol>,
    count: u32,
    /// For the variable of a field, the whole value that is being matched, and where.
    roots: FxHashMap<Variable, (Variable, Option<Span>)>,
}

type Bindings = Vec<(Variable, Expression)>;

fn written_name(function: &Function) -> Symbol {
    let name = if function.name == Known::ErrorAt.qualified() { Some(Known::Error.text()) } else { None };
    name.or(function.origin.written_name()).unwrap_or_default()
}

fn around(bindings: Bindings, body: Expression) -> Expression {
    bindings.into_iter().rfold(body, |body, (variable, value)| Expression::bind(variable, value, body))
}

fn variables(all: &[Variable]) -> impl Iterator<Item = Expression> {
    all.iter().copied().map(Expression::Variable)
}

impl Noting<'_> {
    fn fresh(&mut self) -> Variable {
        self.count += 1;
        Variable(self.count - 1)
    }

    fn is_users(&self, scope: Scope) -> bool {
        self.has_rules && scope.span.is_some_and(|span| !(self.is_library)(span.file))
    }

    fn note(&mut self, kind: Kind, scope: Scope, values: &[Variable]) -> Expression {
        let id = Expression::Literal(Literal::Int(self.sites.len() as i64));
        self.sites.push(Site {
            kind,
            function: written_name(&self.program.functions[&self.name]),
            span: scope.span,
            is_users: self.is_users(scope),
        });
        let fields: Vec<_> = [id, Expression::Variable(scope.chain)].into_iter().chain(variables(values)).collect();
        let (name, arity) = (NOTE.into(), fields.len() as u32);
        Expression::Construct(Constructor { name, tag: 0, arity, siblings: 1, siblings_with_fields: 1 }, fields)
    }

    fn failure(&mut self, kind: Kind, scope: Scope, values: &[Variable]) -> Expression {
        Expression::Call(FAILURE.into(), vec![self.note(kind, scope, values)])
    }

    /// Variables for arguments that a note is to show as well.
    fn shared(&mut self, arguments: Vec<Expression>, scope: Scope) -> (Bindings, Vec<Variable>) {
        let scope = Scope { rules: None, follows_guard: false, ..scope };
        let bindings: Bindings = arguments.into_iter().map(|it| (self.fresh(), self.expression(it, scope))).collect();
        let variables = bindings.iter().map(|(variable, _)| *variable).collect();
        (bindings, variables)
    }

    fn expression(&mut self, expression: Expression, scope: Scope) -> Expression {
        deeper(|| match expression {
            Expression::At(span, inner) => self.expression(*inner, Scope { span: Some(span), rules: None, ..scope }),
            Expression::Fail => self.failure(Kind::Failed, scope, &[]),
            Expression::Free => {
                let variable = self.fresh();
                self.declaration(variable, Expression::Variable(variable), scope.span, scope)
            }
            Expression::Let(variable, value, body) if matches!(value.bare(), Expression::Free) => {
                let span = if let Expression::At(span, _) = *value { Some(span) } else { scope.span };
                self.declaration(variable, *body, span, scope)
            }
            Expression::Let(variable, value, body) => {
                Expression::bind(variable, self.bound(variable, *value, scope), self.expression(*body, scope))
            }
            Expression::LetRec(bindings, body) => {
                let bindings =
                    bindings.into_iter().map(|(name, value)| (name, self.bound(name, value, scope))).collect();
                Expression::LetRec(bindings, Box::new(self.expression(*body, scope)))
            }
            Expression::Call(callee, arguments) => self.call(callee, arguments, scope),
            Expression::Primitive(primitive, arguments) if can_wait_or_fail(primitive) => {
                let (bindings, arguments) = self.shared(arguments, scope);
                let note = self.note(Kind::Primitive(primitive), scope, &arguments);
                let operation = Expression::Primitive(primitive, variables(&arguments).collect());
                around(bindings, Expression::Call(WITHIN.into(), vec![note, operation]))
            }
            Expression::Case(case) => self.case(*case, scope),
            mut other => {
                let rules = match other {
                    Expression::Or(..) => scope.rules.map(|rules| Rules { others: true, ..rules }),
                    Expression::Join(_) => scope.rules,
                    _ => None,
                };
                let scope = Scope { rules, follows_guard: false, ..scope };
                other.each_child_mut(|child| *child = self.expression(take(child), scope));
                other
            }
        })
    }

    /// The note stays in the chain of `body`, so that it lives as long as a call that may need the variable.
    fn declaration(&mut self, variable: Variable, body: Expression, span: Option<Span>, scope: Scope) -> Expression {
        let kind = Kind::Declaration(self.names.get(&variable).copied());
        let (note, chain) = (self.note(kind, Scope { span, ..scope }, &[variable]), self.fresh());
        around(vec![(variable, Expression::Free), (chain, note)], self.expression(body, Scope { chain, ..scope }))
    }

    /// The value of a `let`, which may be a local function.
    fn bound(&mut self, variable: Variable, value: Expression, scope: Scope) -> Expression {
        let scope = Scope { rules: None, follows_guard: false, ..scope };
        match (value, self.names.get(&variable)) {
            (Expression::Lambda(parameters, body), Some(&name)) => {
                let (span, body) =
                    if let Expression::At(span, tree) = *body { (Some(span), tree) } else { (scope.span, body) };
                let is_dictionary =
                    |it: &&Variable| self.names.get(it).is_some_and(|name| name.starts_with(char::is_uppercase));
                let arguments = &parameters[parameters.iter().take_while(is_dictionary).count()..];
                let body = self
                    .expression(*body, Scope { span, rules: Some(Rules { name, arguments, others: false }), ..scope });
                Expression::lambda(parameters, body)
            }
            (other, _) => self.expression(other, scope),
        }
    }

    fn call(&mut self, callee: Symbol, arguments: Vec<Expression>, scope: Scope) -> Expression {
        let function = &self.program.functions[&callee];
        let is_written = matches!(function.role, Role::Ordinary | Role::Method);
        let (bindings, arguments) = self.shared(arguments, scope);
        let note = if is_written && callee != self.name && self.is_users(scope) {
            let unwritten = function.dictionaries as usize + usize::from(callee == Known::ErrorAt.qualified());
            self.note(Kind::Call(written_name(function)), scope, arguments.get(unwritten..).unwrap_or_default())
        } else {
            Expression::Variable(scope.chain)
        };
        around(bindings, Expression::Call(callee, [note].into_iter().chain(variables(&arguments)).collect()))
    }

    fn case(&mut self, mut case: Case, scope: Scope) -> Expression {
        let binder = *case.binder.get_or_insert_with(|| self.fresh());
        let root = match case.scrutinee {
            Expression::Variable(field) => self.roots.get(&field).filter(|it| it.1 == scope.span).map(|it| it.0),
            _ => None,
        };
        let root = root.unwrap_or(binder);
        let refusal = is_partial(&case).then(|| self.refusal(&case, root, scope));
        let operand = Scope { rules: None, follows_guard: false, ..scope };
        case.scrutinee = self.expression(take(&mut case.scrutinee), operand);
        if case.matching == Matching::Rigid {
            let note = self.note(Kind::Test, scope, &[]);
            case.scrutinee = Expression::Call(BOUND.into(), vec![note, take(&mut case.scrutinee)]);
        }
        for branch in &mut case.branches {
            self.roots.extend(branch.pattern.variables().iter().map(|&field| (field, (root, scope.span))));
            let follows_guard = case.matching == Matching::Rigid && is_boolean(&branch.pattern, false);
            branch.body = self.expression(take(&mut branch.body), Scope { follows_guard, ..scope });
        }
        case.default = case.default.take().map(|default| self.expression(default, scope)).or(refusal);
        Expression::Case(Box::new(case))
    }

    fn refusal(&mut self, case: &Case, root: Variable, scope: Scope) -> Expression {
        if let Some(Rules { name, arguments, others }) = scope.rules {
            return self.failure(Kind::NoRule { name, others }, scope, arguments);
        }
        match &case.branches[..] {
            // A guard, or the test against a literal that a guard has become.
            [only] if is_boolean(&only.pattern, true) && case.matching == Matching::Rigid || is_equation(case) => {
                let named = |variable| Some((variable, *self.names.get(&variable)?));
                let named = case.scrutinee.free_variables().into_iter().filter_map(named);
                let (values, names): (Vec<_>, _) =
                    named.filter(|(_, name)| !name.starts_with(char::is_uppercase)).unzip();
                self.failure(Kind::Guard { names, is_only: !scope.follows_guard }, scope, &values)
            }
            _ => self.failure(Kind::NoMatch, scope, &[root]),
        }
    }
}

fn is_boolean(pattern: &Pattern, value: bool) -> bool {
    matches!(pattern, Pattern::Constructor(constructor, _) if *constructor == known::boolean(value))
}

fn is_equation(case: &Case) -> bool {
    let is_true = |body: &Expression| matches!(body, Expression::Construct(it, _) if *it == known::boolean(true));
    case.branches.iter().all(|branch| matches!(branch.pattern, Pattern::Literal(_)) && is_true(&branch.body))
}

/// Whether some value takes no branch. That a default rule does not apply is no failure worth telling.
fn is_partial(case: &Case) -> bool {
    let count = case.branches.len() as u32;
    let is_complete = |pattern: &Pattern| matches!(pattern, Pattern::Constructor(it, _) if it.siblings == count);
    case.default.is_none()
        && case.branches.first().is_some_and(|branch| !is_complete(&branch.pattern))
        && !matches!(case.scrutinee, Expression::Primitive(Primitive::Encapsulate(_), _))
}

fn can_wait_or_fail(primitive: Primitive) -> bool {
    !matches!(primitive, Primitive::Encapsulate(_) | Primitive::IsVariable | Primitive::NormalForm | Primitive::Catch)
}
