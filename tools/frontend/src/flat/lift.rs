//! Makes the local functions of one top-level function top-level ones too (Johnsson: Lambda Lifting). Each takes the
//! variables that it uses first, with those of the local functions that it calls. A call then gets exactly the arguments
//! that its function has, and further ones go through `apply`.

use super::catalogue::Catalogue;
use super::term::{Draft, Term, Variable};
use super::types::Type;
use super::{Callee, Expression, ExpressionKind, Function};
use curry_check::Name;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

type Captures = FxHashMap<Name, BTreeSet<Variable>>;

/// The functions, without their types. The first is the top-level one; a local one that nothing calls is left out.
pub fn lift(catalogue: &Catalogue, top: Draft, locals: Vec<Draft>) -> Vec<Function> {
    let mut drafts: Vec<Draft> = std::iter::once(top).chain(locals).collect();
    let mut captures: Captures = drafts[1..].iter().map(|draft| (draft.name, BTreeSet::new())).collect();
    let mut is_growing = true;
    while std::mem::take(&mut is_growing) {
        for draft in &mut drafts[1..] {
            let mut used = used(&mut draft.body, &captures, false);
            used.retain(|variable| !draft.parameters.contains(variable));
            is_growing |= captures.insert(draft.name, used.clone()) != Some(used);
        }
    }
    for draft in &mut drafts {
        draft.parameters.splice(0..0, captures.get(&draft.name).into_iter().flatten().copied());
        used(&mut draft.body, &captures, true);
    }
    let arities = drafts[1..].iter().map(|draft| (draft.name, draft.parameters.len())).collect();
    let mut lifter = Lifter { catalogue, captures, arities, numbers: <_>::default(), count: 0, called: <_>::default() };
    lifter.called.insert(drafts[0].name);
    let mut drafts: FxHashMap<Name, Draft> = drafts.into_iter().map(|draft| (draft.name, draft)).collect();
    let mut functions = Vec::new();
    while let Some(draft) = lifter.called.get_index(functions.len()).and_then(|name| drafts.remove(name)) {
        functions.push(lifter.function(draft));
    }
    functions
}

/// The variables that a term needs from around it. With `prune`, it drops the bindings that nothing needs.
fn used(term: &mut Term, captures: &Captures, prune: bool) -> BTreeSet<Variable> {
    let mut all = BTreeSet::new();
    match term {
        Term::Variable(variable) => return BTreeSet::from([*variable]),
        Term::Call(Callee::Function(name), _) => all.extend(captures.get(name).into_iter().flatten()),
        Term::Alias(pairs, body) => {
            let first = |variable| pairs.iter().find(|(second, _)| *second == variable).map_or(variable, |(_, it)| *it);
            return curry_source::deeper(|| used(body, captures, prune)).into_iter().map(first).collect();
        }
        Term::Let(bindings, body) => {
            all = curry_source::deeper(|| used(body, captures, prune));
            let mut is_needed = vec![false; bindings.len()];
            while let Some(place) = (0..bindings.len()).find(|it| !is_needed[*it] && all.contains(&bindings[*it].0)) {
                is_needed[place] = true;
                all.extend(curry_source::deeper(|| used(&mut bindings[place].1, captures, prune)));
            }
            bindings.iter().for_each(|(bound, _)| _ = all.remove(bound));
            let mut is_needed = is_needed.into_iter();
            bindings.retain(|_| is_needed.next() == Some(true) || !prune);
            return all;
        }
        _ => {}
    }
    term.each_part(&mut |bound, part| {
        all.extend(used(part, captures, prune).into_iter().filter(|it| !bound.contains(it)))
    });
    all
}

struct Lifter<'a> {
    catalogue: &'a Catalogue<'a>,
    captures: Captures,
    arities: FxHashMap<Name, usize>,
    /// A right side that was copied binds its variables again, so a variable has the number of its latest binding.
    numbers: FxHashMap<Variable, usize>,
    count: usize,
    called: indexmap::IndexSet<Name>,
}

impl Lifter<'_> {
    fn function(&mut self, Draft { name, parameters, body }: Draft) -> Function {
        self.count = 0;
        let arity = self.bind(&parameters).len();
        let body = Some(self.expression(body));
        Function {
            name,
            is_public: false,
            arity,
            scheme: Type::Variable(0),
            body,
            variables: vec![Type::Variable(0); self.count],
        }
    }

    fn bind(&mut self, variables: &[Variable]) -> Vec<usize> {
        let numbers = self.count + 1..self.count + 1 + variables.len();
        self.count += variables.len();
        self.numbers.extend(variables.iter().copied().zip(numbers.clone()));
        numbers.collect()
    }

    fn expression(&mut self, term: Term) -> Expression {
        let kind = curry_source::deeper(|| match term {
            Term::Variable(variable) => ExpressionKind::Variable(self.numbers[&variable]),
            Term::Literal(value) => ExpressionKind::Literal(value),
            Term::Call(callee, arguments) => self.call(callee, arguments).kind,
            Term::Apply(function, argument) => apply(self.expression(*function), self.expression(*argument)).kind,
            Term::Let(bindings, body) if bindings.is_empty() => self.expression(*body).kind,
            Term::Let(bindings, body) => {
                let (variables, values): (Vec<_>, Vec<_>) = bindings.into_iter().unzip();
                let numbers = self.bind(&variables);
                let bindings =
                    numbers.into_iter().zip(values).map(|(number, it)| (number, self.expression(it))).collect();
                ExpressionKind::Let(bindings, self.expression(*body).into())
            }
            Term::Alias(pairs, body) => {
                // A name that nothing uses may stand for a variable that was dropped.
                let known = |(second, first): &(Variable, Variable)| Some((*second, *self.numbers.get(first)?));
                let numbers: Vec<_> = pairs.iter().filter_map(known).collect();
                self.numbers.extend(numbers);
                self.expression(*body).kind
            }
            Term::Free(variables, body) => ExpressionKind::Free(self.bind(&variables), self.expression(*body).into()),
            Term::Or(left, right) => ExpressionKind::Or(self.expression(*left).into(), self.expression(*right).into()),
            Term::Case { is_flexible, scrutinee, branches } => {
                let scrutinee = self.expression(*scrutinee).into();
                let branches =
                    branches.into_iter().map(|(head, fields, body)| (head, self.bind(&fields), self.expression(body)));
                ExpressionKind::Case { is_flexible, scrutinee, branches: branches.collect() }
            }
            Term::Typed(body, written) => ExpressionKind::Typed(self.expression(*body).into(), written),
            Term::FallThrough => self.expression(Term::failed()).kind,
        });
        untyped(kind)
    }

    fn call(&mut self, callee: Callee, mut arguments: Vec<Term>) -> Expression {
        let arity = match callee {
            Callee::Function(name) if self.arities.contains_key(&name) => {
                self.called.insert(name);
                arguments.splice(0..0, self.captures[&name].iter().copied().map(Term::Variable));
                self.arities[&name]
            }
            _ => self.catalogue.signature(callee).arity,
        };
        let mut arguments: Vec<Expression> = arguments.into_iter().map(|argument| self.expression(argument)).collect();
        let further = arguments.split_off(arity.min(arguments.len()));
        let call = untyped(ExpressionKind::Call { callee, missing: arity - arguments.len(), arguments });
        further.into_iter().fold(call, apply)
    }
}

fn apply(function: Expression, argument: Expression) -> Expression {
    let callee = Callee::Function(Name::prelude("apply"));
    untyped(ExpressionKind::Call { callee, missing: 0, arguments: vec![function, argument] })
}

fn untyped(kind: ExpressionKind) -> Expression {
    Expression { kind, typed: Type::Variable(0) }
}
