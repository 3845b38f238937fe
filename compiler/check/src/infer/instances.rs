//! The instances that hold in a module, and matching a constraint against them.

use super::Inference;
use super::convert::Constraint;
use super::store::{Node, Sameness, TypeId};
use crate::print::Printer;
use crate::report::twice;
use crate::{Instance, Interface, Name, Type};
use curry_source::{Diagnostic, Symbol, deeper};
use rustc_hash::FxHashMap;
use std::rc::Rc;

type Key = (Name, Option<Name>);
type List = Rc<Vec<Rc<Instance>>>;

/// Those of other modules are fetched when they are first asked for.
pub(super) struct Instances<'a> {
    others: Vec<&'a Interface>,
    by_key: FxHashMap<Key, List>,
    by_class: FxHashMap<Name, List>,
    pub own: crate::Table<Symbol, Rc<Instance>>,
    /// How often each name of a function has been asked for.
    names: FxHashMap<String, usize>,
}

impl<'a> Instances<'a> {
    pub fn new(others: Vec<&'a Interface>) -> Self {
        let (by_key, by_class, own, names) = Default::default();
        Instances { others, by_key, by_class, own, names }
    }

    fn list(&mut self, key: Key) -> &mut List {
        self.by_key.entry(key).or_insert_with(|| {
            let found = self.others.iter().filter_map(|interface| interface.instances.get(&key)).flatten();
            Rc::new(found.cloned().map(Rc::new).collect())
        })
    }

    pub fn with_key(&mut self, key: Key) -> List {
        self.list(key).clone()
    }

    /// Whether an instance might match a type with this head.
    pub fn may_have(&mut self, class: Name, head: Name) -> bool {
        !self.list((class, Some(head))).is_empty() || !self.list((class, None)).is_empty()
    }

    fn class_list(&mut self, class: Name) -> &mut List {
        self.by_class.entry(class).or_insert_with(|| {
            let all = self.others.iter().flat_map(|interface| &interface.instances);
            let found =
                all.filter(|(key, _)| key.0 == class).flat_map(|(_, instances)| instances).cloned().map(Rc::new);
            Rc::new(found.chain(self.own.values().filter(|own| own.head.class == class).cloned()).collect())
        })
    }

    pub fn of_class(&mut self, class: Name) -> List {
        self.class_list(class).clone()
    }

    /// Names its function, and adds it.
    pub fn add(&mut self, module: Symbol, mut instance: Instance) -> Rc<Instance> {
        let heads =
            instance.head.arguments.iter().map(|argument| argument.head().map_or("_", |name| name.text.as_str()));
        let name = format!("{module}.{}#{}", instance.head.class.text, heads.collect::<Vec<_>>().join("#"));
        let uses = self.names.entry(name.clone()).and_modify(|uses| *uses += 1).or_insert(1);
        instance.function = Symbol::from(&if *uses == 1 { name } else { format!("{name}#{uses}") });
        self.put(instance)
    }

    /// Adds an instance, in place of the one with the same function.
    pub fn put(&mut self, instance: Instance) -> Rc<Instance> {
        let instance = Rc::new(instance);
        self.remove(&instance);
        Rc::make_mut(self.list(instance.key())).push(instance.clone());
        if let Some(list) = self.by_class.get_mut(&instance.head.class) {
            Rc::make_mut(list).push(instance.clone());
        }
        self.own.insert(instance.function, instance.clone());
        instance
    }

    pub fn remove(&mut self, instance: &Instance) {
        if self.own.swap_remove(&instance.function).is_some() {
            Rc::make_mut(self.list(instance.key())).retain(|other| other.function != instance.function);
            self.by_class.remove(&instance.head.class);
        }
    }
}

/// What the instances say to a constraint.
pub(super) enum Selection {
    /// With the types for its variables.
    One(Rc<Instance>, Vec<TypeId>),
    /// None matches, or the choice depends on unknowns.
    Undecided,
    Overlap(Vec<Rc<Instance>>),
}

impl Inference<'_> {
    /// Adds an instance of this module, unless it is there already.
    pub(super) fn declare_instance(&mut self, instance: Instance) -> Option<Rc<Instance>> {
        let shown = || Printer::new(&instance.variables).predicate(&instance.head);
        if let Some(first) = self.instances.with_key(instance.key()).iter().find(|other| other.head == instance.head) {
            self.scope.error(twice(first.span, instance.span, format!("there are two instances `{}`", shown())));
            return None;
        }
        if let Some(other) = self.contradicted(&instance) {
            let message = format!("the instance `{}` contradicts another by a functional dependency", shown());
            self.scope.error(Diagnostic::error(instance.span, message).label(other.span, "the other one"));
            return None;
        }
        Some(self.instances.add(self.scope.own.name, instance))
    }

    /// An instance that agrees with this one on the left of a functional dependency, but not on its right.
    fn contradicted(&mut self, instance: &Instance) -> Option<Rc<Instance>> {
        let class = instance.head.class;
        for (from, to) in &self.scope.class(class)?.dependencies {
            for other in self.instances.of_class(class).iter() {
                let [first, second] = [instance, other].map(|instance| {
                    let unknowns = self.unknowns(instance.variables.len());
                    self.import_predicate(&instance.head, &unknowns).arguments
                });
                let pair = |&place: &u32| (first[place as usize], second[place as usize]);
                if from.iter().map(pair).all(|(a, b)| self.store.unify(a, b).is_ok())
                    && to.iter().map(pair).any(|(a, b)| self.store.compare(a, b) != Sameness::Yes)
                {
                    return Some(other.clone());
                }
            }
        }
        None
    }

    /// With `commit`, an instance that matches is taken even if another might match once more is known.
    pub(super) fn select(&mut self, constraint: &Constraint, commit: bool) -> Selection {
        let first = constraint.arguments.first().copied();
        if !commit && first.is_some_and(|first| matches!(self.store.head(first).1, Node::Unknown { .. })) {
            return Selection::Undecided;
        }
        let head = first.and_then(|first| self.store.head_name(first));
        if let Some(size) = head.and_then(Name::tuple_size).filter(|_| constraint.class == self.known.data) {
            self.require_tuple_data(size);
        }
        let specific = head.map(|head| self.instances.with_key((constraint.class, Some(head))));
        let general = self.instances.with_key((constraint.class, None));
        let (mut chosen, mut others, mut is_open) = (None, vec![], false);
        for instance in specific.iter().flat_map(|list| list.iter()).chain(general.iter()) {
            let mut bindings = vec![None; instance.variables.len()];
            match self.match_places(instance, 0..constraint.arguments.len(), constraint, &mut bindings) {
                Sameness::Yes if chosen.is_none() => chosen = Some((instance, bindings)),
                Sameness::Yes => others.push(instance.clone()),
                Sameness::Maybe => is_open = true,
                Sameness::No => {}
            }
        }
        match chosen {
            Some((instance, _)) if !others.is_empty() => Selection::Overlap([vec![instance.clone()], others].concat()),
            Some((instance, bindings)) if commit || !is_open => {
                Selection::One(instance.clone(), self.complete(bindings))
            }
            _ => Selection::Undecided,
        }
    }

    pub(super) fn complete(&mut self, bindings: Vec<Option<TypeId>>) -> Vec<TypeId> {
        bindings.into_iter().map(|binding| binding.unwrap_or_else(|| self.unknown())).collect()
    }

    /// Matches some arguments of an instance's head, and binds its variables.
    pub(super) fn match_places(
        &mut self,
        instance: &Instance,
        places: impl Iterator<Item = usize>,
        constraint: &Constraint,
        bindings: &mut [Option<TypeId>],
    ) -> Sameness {
        let each =
            places.map(|place| self.match_type(&instance.head.arguments[place], constraint.arguments[place], bindings));
        each.min().unwrap_or(Sameness::Yes)
    }

    fn match_type(&mut self, pattern: &Type, mut id: TypeId, bindings: &mut [Option<TypeId>]) -> Sameness {
        let arguments: smallvec::SmallVec<[&Type; 4]> = match pattern {
            Type::Variable(_, all) | Type::Constructor(_, all) | Type::Synonym(_, all) => all.iter().collect(),
            Type::Function(argument, result) => [&**argument, result].into_iter().collect(),
        };
        let mut result = Sameness::Yes;
        for argument in arguments.into_iter().rev() {
            let Some((head, last)) = self.store.split(id) else {
                return result.min(if self.store.is_unknown(id) { Sameness::Maybe } else { Sameness::No });
            };
            result = result.min(deeper(|| self.match_type(argument, last, bindings)));
            id = head;
        }
        let head = match pattern {
            Type::Variable(index, _) => *bindings[*index as usize].get_or_insert(id),
            Type::Constructor(name, _) | Type::Synonym(name, _) => self.store.constructor(*name),
            Type::Function(..) => self.store.arrow,
        };
        result.min(self.store.compare(head, id))
    }
}
