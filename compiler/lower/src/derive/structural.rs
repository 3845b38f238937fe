//! `structuralEquality`, the private method by which a dictionary of `Eq` says whether `==` may act as `=:=`.
//!
//! A derived equality is structural if that of every type inside is. To ask the fields' dictionaries would loop on a
//! recursive type. So the module's own derived instances are followed here, and the method asks only the other
//! instances that they reach, none of which leads back, and its own parameters.

use super::Deriving;
use crate::build::{boolean, conjunction, prelude, variable};
use crate::classes::instance_method;
use crate::lowering::Definition;
use curry_check::tree::{self, Derivation, Dictionary, Evidence};
use curry_core::{Definitions, Expression, Known};
use curry_source::Symbol;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

const METHOD: Known = Known::StructuralEquality;

/// What a derived instance depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    /// With the size of its context.
    Instance(Symbol, usize),
    /// Another class than `Eq`, which only a written instance can have asked for.
    Written,
}

/// For each of a module's derived instances of `Eq`, the parts that it reaches and that are not among them.
pub struct Equalities(FxHashMap<Symbol, Vec<Part>>);

impl Equalities {
    pub fn of(source: &tree::Module, imported: &dyn Definitions) -> Equalities {
        let own: FxHashMap<_, _> = source.instances.iter().map(|it| (it.function, it.class.qualified())).collect();
        let class =
            |instance| own.get(&instance).copied().or_else(|| imported.function(instance)?.origin.instance_of());
        let mut reached = FxHashMap::<Symbol, Vec<Part>>::default();
        let mut users = IndexMap::<Part, Vec<Part>, FxBuildHasher>::default();
        for instance in source.instances.iter().filter(|instance| instance.class.is(Known::Eq)) {
            let Some(derivation) = &instance.derivation else { continue };
            reached.insert(instance.function, vec![]);
            for part in dictionaries(source, derivation).into_iter().filter_map(|it| part(source, it, class)) {
                users.entry(part).or_default().push(Part::Instance(instance.function, instance.dictionaries.len()));
            }
        }
        for (&outer, direct) in &users {
            if matches!(outer, Part::Instance(function, _) if reached.contains_key(&function)) {
                continue;
            }
            let (mut pending, mut seen) = (direct.clone(), FxHashSet::default());
            while let Some(user @ Part::Instance(function, _)) = pending.pop() {
                if seen.insert(function) {
                    reached.entry(function).or_default().push(outer);
                    pending.extend(users.get(&user).into_iter().flatten());
                }
            }
        }
        Equalities(reached)
    }
}

/// The dictionaries of the fields, and all that they are built from.
fn dictionaries(source: &tree::Module, derivation: &Derivation) -> Vec<Dictionary> {
    let mut all: Vec<_> = derivation.constructors.iter().flat_map(|(_, fields)| fields).copied().collect();
    let mut done = 0;
    while let Some(&dictionary) = all.get(done) {
        if let Evidence::Instance(_, context) = source.evidence.get(dictionary) {
            all.extend(source.evidence.list(context));
        }
        done += 1;
    }
    all
}

/// None for a parameter, and for the commonest instances that are structural if their context is.
fn part(source: &tree::Module, dictionary: Dictionary, class: impl Fn(Symbol) -> Option<Symbol>) -> Option<Part> {
    let is_built_in = |instance: Symbol| {
        [Known::EqInt, Known::EqFloat, Known::EqChar, Known::EqList].iter().any(|it| it.qualified() == instance)
    };
    match source.evidence.get(dictionary) {
        Evidence::Parameter(local) if source.locals[local.0 as usize].0 == Known::Eq.text() => None,
        Evidence::Instance(instance, _) if is_built_in(instance) => None,
        Evidence::Instance(instance, context) if class(instance) == Some(Known::Eq.qualified()) => {
            Some(Part::Instance(instance, source.evidence.list(context).len()))
        }
        _ => Some(Part::Written),
    }
}

impl Deriving<'_, '_> {
    pub fn structural_equality(&mut self) -> Definition {
        let [ignored] = self.fresh();
        let mut questions = Vec::new();
        for &part in &self.lowering.equalities.0[&self.instance.function] {
            let Part::Instance(instance, context) = part else { return (vec![ignored], boolean(false)) };
            // Its real context is among the other questions.
            let arguments = vec![prelude(Known::EqInt, vec![]); context].into_iter().chain([variable(ignored)]);
            questions.push(Expression::Call(instance_method(instance, &METHOD.text()), arguments.collect()));
        }
        for &parameter in &self.instance.dictionaries {
            questions.push(prelude(METHOD, vec![variable(self.lowering.local(parameter)), variable(ignored)]));
        }
        (vec![ignored], conjunction(questions))
    }
}
