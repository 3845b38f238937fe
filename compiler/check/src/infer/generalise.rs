//! What becomes of the constraints of a binding at its end: each is solved, passed to the enclosing binding, made part
//! of an inferred context, settled by defaulting, or reported.

use super::Inference;
use super::convert::Constraint;
use super::solve::{Cause, Wanted};
use super::store::{Node, TypeId};
use crate::declare::dependencies::close;
use crate::{Name, Table};
use rustc_hash::FxHashSet;

/// Where a binding began.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    wanted: usize,
    givens: usize,
    pub outer: u32,
}

/// The sorts of variables in a constraint, as the binding in hand sees them.
#[derive(Default)]
struct Variables {
    inner: Vec<TypeId>,
    has_outer: bool,
    has_own_rigid: bool,
}

/// The classes that constrain one unknown alone.
#[derive(Default)]
pub(super) struct Demands {
    pub classes: Vec<Name>,
    pub is_pattern: bool,
}

impl Inference<'_> {
    pub(super) fn enter(&mut self) -> Entry {
        self.level += 1;
        Entry { wanted: self.wanted.len(), givens: self.givens.len(), outer: self.level - 1 }
    }

    pub(super) fn leave(&mut self, entry: Entry) {
        self.givens.truncate(entry.givens);
        self.level = entry.outer;
    }

    /// What the binding has asked for and cannot be solved as it stands.
    pub(super) fn unsolved(&mut self, entry: Entry) -> Vec<Wanted> {
        let wanted = self.wanted.split_off(entry.wanted);
        self.reduce(wanted, entry.outer == 0)
    }

    fn variables(&mut self, constraint: &Constraint, outer: u32) -> Variables {
        let mut found = Variables::default();
        self.store.each_variable(constraint.arguments.iter().copied(), |store, id, node| match node {
            Node::Unknown { level } if level > outer => found.inner.push(id),
            Node::Rigid(index) => found.has_own_rigid |= store.rigids[index as usize].level > outer,
            _ => found.has_outer = true,
        });
        found
    }

    /// Passes on the constraints for which `is_outer` holds, with all their unknowns, and keeps the others.
    fn pass_on(&mut self, wanted: &mut Vec<Wanted>, outer: u32, is_outer: impl Fn(&Variables) -> bool) {
        let mut has_lowered = outer > 0;
        while std::mem::take(&mut has_lowered) {
            for next in std::mem::take(wanted) {
                let variables = self.variables(&next.constraint, outer);
                if is_outer(&variables) {
                    has_lowered |= !variables.inner.is_empty();
                    variables.inner.into_iter().for_each(|unknown| self.store.lower(unknown, outer));
                    self.wanted.push(next);
                } else {
                    wanted.push(next);
                }
            }
        }
    }

    /// Ends a binding whose type was given.
    pub(super) fn settle(&mut self, entry: Entry) {
        let mut wanted = self.unsolved(entry);
        while !wanted.is_empty() {
            self.pass_on(&mut wanted, entry.outer, |variables| variables.has_outer && !variables.has_own_rigid);
            if !self.default_numbers(&wanted, |_, _| true) {
                break;
            }
            wanted = self.reduce(wanted, entry.outer == 0);
        }
        self.reject(wanted);
        self.leave(entry);
    }

    /// Finds the context of a group of functions with these types. The constraints that it stands for are given
    /// back, to be solved from it. A restricted group has none.
    pub(super) fn context_of(&mut self, entry: Entry, types: &[TypeId], is_restricted: bool) -> Vec<Wanted> {
        let outer = entry.outer;
        let mut wanted = self.unsolved(entry);
        let mut ambiguous = FxHashSet::default();
        while !wanted.is_empty() {
            let implications = self.implications(&wanted, outer);
            let mut fixed = FxHashSet::default();
            close(&implications, &mut fixed);
            fixed.into_iter().for_each(|unknown| self.store.lower(unknown, outer));
            ambiguous = self.ambiguous(&wanted, types, &implications, outer);
            self.pass_on(&mut wanted, outer, |variables| {
                is_restricted || (variables.has_outer && variables.inner.iter().all(|inner| ambiguous.contains(inner)))
            });
            if !self.default_numbers(&wanted, |unknown, demands| demands.is_pattern || ambiguous.contains(&unknown)) {
                break;
            }
            wanted = self.reduce(wanted, outer == 0);
        }
        let (mut kept, mut rejected) = (vec![], vec![]);
        for next in wanted {
            let (inner, arguments) = (self.variables(&next.constraint, outer).inner, &next.constraint.arguments);
            let is_plain = arguments.iter().all(|&argument| self.store.head_name(argument).is_none());
            let is_loose = inner.is_empty() || inner.iter().any(|unknown| ambiguous.contains(unknown));
            if is_loose || next.cause == Cause::NumberPattern {
                rejected.push(next);
            } else if is_plain || self.scope.extensions.flexible_contexts || (outer > 0 && arguments.len() > 1) {
                kept.push(next);
            } else if self.is_open(&next.constraint) {
                self.report_inflexible(&next);
            } else {
                rejected.push(next);
            }
        }
        self.reject(rejected);
        kept
    }

    /// Which of the binding's own unknowns fix which, by the functional dependencies.
    fn implications(&mut self, wanted: &[Wanted], outer: u32) -> Vec<(Vec<TypeId>, Vec<TypeId>)> {
        let mut found = vec![];
        for constraint in wanted.iter().flat_map(|wanted| self.functional(&wanted.constraint)).collect::<Vec<_>>() {
            for (from, to) in self.scope.class(constraint.class).map_or(&[][..], |class| &class.dependencies) {
                let [from, to] = [from, to].map(|places| {
                    let unknowns =
                        self.store.unknowns(places.iter().map(|&place| constraint.arguments[place as usize]));
                    unknowns
                        .into_iter()
                        .filter(|&(_, level)| level > outer)
                        .map(|(unknown, _)| unknown)
                        .collect::<Vec<_>>()
                });
                // At the top level no enclosing binding could take what is fixed by nothing.
                found.extend((outer > 0 || !from.is_empty()).then_some((from, to)));
            }
        }
        found
    }

    /// The constrained unknowns that one of the types does not fix.
    fn ambiguous(
        &mut self,
        wanted: &[Wanted],
        types: &[TypeId],
        implications: &[(Vec<TypeId>, Vec<TypeId>)],
        outer: u32,
    ) -> FxHashSet<TypeId> {
        let mut constrained =
            self.store.unknowns(wanted.iter().flat_map(|wanted| wanted.constraint.arguments.iter().copied()));
        constrained.retain(|&(_, level)| level > outer);
        let mut ambiguous = FxHashSet::default();
        for &fixing in types {
            let mut fixed = self.store.unknowns([fixing]).into_iter().map(|(unknown, _)| unknown).collect();
            close(implications, &mut fixed);
            constrained.retain(|(unknown, _)| fixed.contains(unknown) || !ambiguous.insert(*unknown));
        }
        ambiguous
    }

    pub(super) fn demands(&mut self, wanted: &[Wanted]) -> Table<TypeId, Demands> {
        let mut all = Table::<TypeId, Demands>::default();
        for wanted in wanted {
            if let [argument] = wanted.constraint.arguments[..]
                && let (unknown, Node::Unknown { .. }) = self.store.view(argument)
            {
                let demands = all.entry(unknown).or_default();
                demands.is_pattern |= wanted.cause == Cause::NumberPattern;
                if !demands.classes.contains(&wanted.constraint.class) {
                    demands.classes.push(wanted.constraint.class);
                }
            }
        }
        all
    }

    pub(super) fn is_numeric(&mut self, unknown: TypeId, demands: &Demands) -> bool {
        let number = self.known.num;
        demands.classes.contains(&number)
            || demands.classes.iter().any(|&class| {
                let constraint = Constraint { class, arguments: [unknown].into_iter().collect() };
                self.closure(&constraint).iter().any(|implied| implied.class == number)
            })
    }

    /// Gives each chosen numeric unknown the first default type that has all its instances. Says whether any got one.
    pub(super) fn default_numbers(&mut self, wanted: &[Wanted], is_chosen: impl Fn(TypeId, &Demands) -> bool) -> bool {
        // A choice may fix other unknowns through a functional dependency, so only one of those is made at a time.
        let related = wanted.iter().map(|wanted| &wanted.constraint.arguments).filter(|arguments| arguments.len() > 1);
        let related: FxHashSet<_> =
            self.store.unknowns(related.flatten().copied()).into_iter().map(|found| found.0).collect();
        let (mut has_chosen, mut has_chosen_related) = (false, false);
        for (unknown, demands) in self.demands(wanted) {
            let is_related = related.contains(&unknown);
            if !(is_related && has_chosen_related) && is_chosen(unknown, &demands) && self.is_numeric(unknown, &demands)
            {
                let candidates =
                    if demands.is_pattern { vec![self.known.int, self.known.float] } else { self.defaults.clone() };
                if self.choose(unknown, &demands, &candidates) {
                    has_chosen = true;
                    has_chosen_related |= is_related;
                }
            }
        }
        has_chosen
    }

    pub(super) fn choose(&mut self, unknown: TypeId, demands: &Demands, candidates: &[TypeId]) -> bool {
        let fitting =
            candidates.iter().find(|&&candidate| demands.classes.iter().all(|&class| self.holds(class, candidate)));
        fitting.is_some_and(|&candidate| self.store.unify(unknown, candidate).is_ok())
    }
}
