//! Solves class constraints from the contexts in scope and the instances, and records the evidence.

use super::Inference;
use super::convert::Constraint;
use super::instances::Selection;
use super::store::{Sameness, TypeId};
use crate::Name;
use crate::synonyms::LARGEST_TYPE;
use crate::tree::{Dictionaries, Dictionary, Evidence, Local};
use curry_source::{Span, Symbol};

/// A constraint that must hold, and the slot for its evidence.
#[derive(Clone)]
pub(super) struct Wanted {
    pub constraint: Constraint,
    pub slot: Dictionary,
    pub cause: Cause,
    pub span: Span,
    /// The constraint that the cause asked for, if an instance's context led from there to this one.
    pub root: Option<Box<Constraint>>,
}

/// What asks for a constraint.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Use(Symbol),
    Number,
    /// It is matched as it stands, so its type must be `Int` or `Float`.
    NumberPattern,
    Negation,
    /// A free variable, with its name unless it is anonymous.
    Free(Option<Symbol>),
    Repeated(Symbol),
    FunctionalPattern,
    Do,
    FailablePattern,
    Annotation,
    /// An instance of this class.
    Superclass(Name),
    /// A field of this constructor, in a derived instance.
    Field(Symbol),
    /// See [`super::readers`].
    Reader,
    Default,
}

/// A constraint that is known to hold.
pub(super) struct Given {
    pub constraint: Constraint,
    pub dictionary: Dictionary,
}

impl Inference<'_> {
    pub(super) fn want(&mut self, class: Name, argument: TypeId, cause: Cause, span: Span) -> Dictionary {
        let argument = self.store.find(argument).0;
        // Runs of numbers and of statements ask for the same again and again.
        if let Some(last) = self.wanted.last()
            && (last.cause, last.constraint.class, last.constraint.arguments.as_slice()) == (cause, class, &[argument])
        {
            return last.slot;
        }
        let (constraint, slot) =
            (Constraint { class, arguments: [argument].into_iter().collect() }, self.evidence.open());
        self.wanted.push(Wanted { constraint, slot, cause, span, root: None });
        slot
    }

    pub(super) fn want_all(&mut self, context: Vec<Constraint>, cause: Cause, span: Span) -> Dictionaries {
        let (list, slots) = self.evidence.list(context.len());
        let wanted = context.into_iter().zip(slots).map(|(constraint, slot)| Wanted {
            constraint,
            slot,
            cause,
            span,
            root: None,
        });
        self.wanted.extend(wanted);
        list
    }

    /// Makes a context known, with new dictionary parameters for its evidence.
    pub(super) fn assume_parameters(&mut self, context: &[Constraint], span: Span) -> Vec<Local> {
        let mut parameters = vec![];
        let mut givens = vec![];
        for constraint in context {
            let local = self.new_local(constraint.class.text, span);
            parameters.push(local);
            self.dictionaries.insert(local, constraint.clone());
            givens.push(Given {
                constraint: constraint.clone(),
                dictionary: self.evidence.known(Evidence::Parameter(local)),
            });
        }
        self.assume(givens);
        parameters
    }

    /// Makes constraints known, and their superclasses.
    pub(super) fn assume(&mut self, givens: Vec<Given>) {
        let mut next = self.givens.len();
        self.givens.extend(givens);
        while let Some(given) = self.givens.get(next) {
            let (constraint, of) = (given.constraint.clone(), given.dictionary);
            for (index, superclass) in self.superclasses(&constraint).into_iter().enumerate() {
                if self.given(&superclass).is_none() {
                    let evidence = Evidence::Superclass { class: constraint.class, index: index as u32, of };
                    self.givens.push(Given { constraint: superclass, dictionary: self.evidence.known(evidence) });
                }
            }
            next += 1;
        }
    }

    pub(super) fn superclasses(&mut self, constraint: &Constraint) -> Vec<Constraint> {
        let superclasses = self.scope.class(constraint.class).map_or(&[][..], |class| &class.superclasses);
        self.import_context(superclasses, &constraint.arguments)
    }

    /// A constraint and all its superclasses, direct or not.
    pub(super) fn closure(&mut self, constraint: &Constraint) -> Vec<Constraint> {
        let mut all = vec![constraint.clone()];
        let mut next = 0;
        while let Some(constraint) = all.get(next).cloned() {
            for superclass in self.superclasses(&constraint) {
                if !all.iter().any(|known| self.is_same(known, &superclass)) {
                    all.push(superclass);
                }
            }
            next += 1;
        }
        all
    }

    pub(super) fn is_same(&mut self, first: &Constraint, second: &Constraint) -> bool {
        let mut pairs = first.arguments.iter().zip(&second.arguments);
        first.class == second.class && pairs.all(|(&a, &b)| self.store.compare(a, b) == Sameness::Yes)
    }

    fn given(&mut self, constraint: &Constraint) -> Option<Dictionary> {
        let givens = std::mem::take(&mut self.givens);
        let found =
            givens.iter().find(|given| self.is_same(&given.constraint, constraint)).map(|given| given.dictionary);
        self.givens = givens;
        found
    }

    /// The same context without the constraints that others in it imply.
    pub(super) fn minimal<'c>(&mut self, context: impl IntoIterator<Item = &'c Constraint>) -> Vec<Constraint> {
        let mut kept: Vec<(Constraint, Vec<Constraint>)> = vec![];
        for constraint in context {
            if !kept.iter().flat_map(|(_, implied)| implied).any(|known| self.is_same(known, constraint)) {
                let implied = self.closure(constraint);
                kept.retain(|(earlier, _)| !implied.iter().any(|known| self.is_same(known, earlier)));
                kept.push((constraint.clone(), implied));
            }
        }
        kept.into_iter().map(|(constraint, _)| constraint).collect()
    }

    /// Solves what can be solved, and gives the rest. For `commit` see [`Self::select`].
    pub(super) fn reduce(&mut self, mut wanted: Vec<Wanted>, commit: bool) -> Vec<Wanted> {
        loop {
            let (mut rest, mut pending) = (vec![], vec![]);
            for root in wanted {
                self.reduce_one(root, commit, &mut pending, &mut rest);
            }
            if !self.improve(&rest) {
                return rest;
            }
            wanted = rest;
        }
    }

    fn reduce_one(
        &mut self,
        root: Wanted,
        commit: bool,
        pending: &mut Vec<(Constraint, Dictionary)>,
        rest: &mut Vec<Wanted>,
    ) {
        if root.cause == Cause::NumberPattern {
            match self.plain_number(root.constraint.arguments[0]) {
                Some(dictionary) => self.evidence.share(root.slot, dictionary),
                None => rest.push(root),
            }
            return;
        }
        let unsolved = rest.len();
        pending.push((root.constraint.clone(), root.slot));
        for step in 0..LARGEST_TYPE {
            let Some((constraint, slot)) = pending.pop() else { return };
            if let Some(dictionary) = self.given(&constraint) {
                self.evidence.share(slot, dictionary);
                continue;
            }
            match self.select(&constraint, commit) {
                Selection::One(instance, types) => {
                    let (context, slots) = self.evidence.list(instance.context.len());
                    self.evidence.fill(slot, Evidence::Instance(instance.function, context));
                    let first = pending.len();
                    pending.extend(self.import_context(&instance.context, &types).into_iter().zip(slots));
                    pending[first..].reverse();
                }
                Selection::Undecided => {
                    let origin = root.root.clone().or_else(|| (step > 0).then(|| Box::new(root.constraint.clone())));
                    rest.push(Wanted { constraint, slot, root: origin, ..root });
                }
                Selection::Overlap(instances) => self.report_overlap(&constraint, &instances, root.span),
            }
        }
        pending.clear();
        rest.truncate(unsolved);
        self.report_too_large(root.span, "the type at which this is used");
    }

    /// Whether a class of one parameter has an instance for a type.
    pub(super) fn holds(&mut self, class: Name, argument: TypeId) -> bool {
        let mut pending = vec![Constraint { class, arguments: [argument].into_iter().collect() }];
        for _ in 0..LARGEST_TYPE {
            let Some(constraint) = pending.pop() else { return true };
            let Selection::One(instance, types) = self.select(&constraint, true) else { break };
            pending.extend(self.import_context(&instance.context, &types));
        }
        false
    }

    /// The constraints with functional dependencies that a constraint implies.
    pub(super) fn functional(&mut self, constraint: &Constraint) -> Vec<Constraint> {
        if constraint.arguments.len() < 2 {
            return vec![];
        }
        let mut all = self.closure(constraint);
        all.retain(|implied| self.scope.class(implied.class).is_some_and(|class| !class.dependencies.is_empty()));
        all
    }

    /// Unifies what the functional dependencies say must be equal, after Jones, "Type Classes with Functional
    /// Dependencies". Gives whether anything was learnt.
    fn improve(&mut self, wanted: &[Wanted]) -> bool {
        if wanted.iter().all(|wanted| wanted.constraint.arguments.len() < 2) {
            return false;
        }
        let mut known: Vec<_> = self.givens.iter().map(|given| given.constraint.clone()).collect();
        let mut has_learnt = false;
        for wanted in wanted {
            for constraint in self.functional(&wanted.constraint) {
                has_learnt |= self.improve_one(&constraint, &known, wanted.span);
                if !known.iter().any(|other| self.is_same(other, &constraint)) {
                    known.push(constraint);
                }
            }
        }
        has_learnt
    }

    fn improve_one(&mut self, constraint: &Constraint, known: &[Constraint], span: Span) -> bool {
        let mut has_learnt = false;
        let own = |place: u32| constraint.arguments[place as usize];
        for (from, to) in self.scope.class(constraint.class).map_or(&[][..], |class| &class.dependencies) {
            for instance in self.instances.of_class(constraint.class).iter() {
                let (mut bindings, places) =
                    (vec![None; instance.variables.len()], from.iter().map(|&place| place as usize));
                if self.match_places(instance, places, constraint, &mut bindings) == Sameness::Yes {
                    let types = self.complete(bindings);
                    for &place in to {
                        let fixed = self.import(&instance.head.arguments[place as usize], &types);
                        has_learnt |= self.store.unify(own(place), fixed).is_ok() && self.store.has_bound();
                    }
                }
            }
            for other in known.iter().filter(|other| other.class == constraint.class) {
                if from
                    .iter()
                    .all(|&place| self.store.compare(own(place), other.arguments[place as usize]) == Sameness::Yes)
                {
                    for &place in to {
                        match self.store.unify(own(place), other.arguments[place as usize]) {
                            Ok(()) => has_learnt |= self.store.has_bound(),
                            Err(_) => self.report_contradiction(constraint, other, span),
                        }
                    }
                }
            }
        }
        has_learnt
    }
}
