//! Chooses one version of each package so that all constraints hold, with PubGrub (Weizenbaum: Next-Generation Version
//! Solving). It serves the package manager, which chooses among published versions, and the search for modules, which
//! chooses among installed ones.
//!
//! The solver sees a version as its place among the candidates, and a constraint as the set of places that it admits.
//! So cypm's rules for pre-releases need no intervals, and the first place that fits is the preferred one. A conflict is
//! explained by the facts at the leaves of the solver's proof, in the words of the manifests.

use super::manifest::{BASE, Manifest, is_package_name};
use super::version::{Constraint, Version};
use indexmap::{IndexMap, IndexSet};
use pubgrub::{Dependencies, DependencyProvider, DerivationTree, External, PubGrubError, Ranges};
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;

/// One version of a package, and where it is to be had.
#[derive(Clone, Debug)]
pub struct Candidate<T> {
    /// None for a copy that does not say, which meets every constraint.
    pub version: Option<Version>,
    pub manifest: Manifest,
    pub place: T,
}

/// The candidates for a name, the most wanted first; none if the dependency is to be left out.
pub type Offer<T> = Option<Vec<Candidate<T>>>;

#[derive(Debug)]
pub enum Unresolved {
    /// The facts that contradict each other.
    Conflict(Vec<String>),
    /// What the source of the candidates has said.
    Failure(String),
}

/// The chosen packages by their names, nearest first, without the root. `offer` is asked once for each name.
pub fn resolve<T: Clone>(
    root: &Manifest,
    offer: &mut dyn FnMut(&str) -> Result<Offer<T>, String>,
) -> Result<IndexMap<String, Candidate<T>>, Unresolved> {
    let problem = Problem { root, offer: RefCell::new(offer), offered: RefCell::default() };
    let chosen = match pubgrub::resolve(&problem, ROOT.to_owned(), 0_usize) {
        Ok(chosen) => chosen,
        Err(PubGrubError::NoSolution(proof)) => return Err(Unresolved::Conflict(problem.facts(&proof))),
        Err(
            PubGrubError::ErrorRetrievingDependencies { source, .. }
            | PubGrubError::ErrorChoosingVersion { source, .. }
            | PubGrubError::ErrorInShouldCancel(source),
        ) => return Err(Unresolved::Failure(source.to_string())),
    };
    let places: IndexMap<&String, &usize> = chosen.iter().collect();
    let mut ordered = IndexMap::<String, Candidate<T>>::new();
    let mut wanted: Vec<String> = root.dependencies.keys().cloned().collect();
    while !wanted.is_empty() {
        for name in std::mem::take(&mut wanted) {
            let candidate = places.get(&name).and_then(|place| problem.known(&name).get(**place).cloned());
            if let Some(candidate) = candidate.filter(|_| !ordered.contains_key(&name)) {
                wanted.extend(candidate.manifest.dependencies.keys().cloned());
                ordered.insert(name, candidate);
            }
        }
    }
    Ok(ordered)
}

/// No package has this name.
const ROOT: &str = "";

type Places = Ranges<usize>;
type Candidates<T> = Rc<[Candidate<T>]>;
type Offering<'a, T> = &'a mut dyn FnMut(&str) -> Result<Offer<T>, String>;

struct Problem<'a, 'b, T> {
    root: &'a Manifest,
    offer: RefCell<Offering<'b, T>>,
    /// In the order in which they were first needed, which is the order of the decisions.
    offered: RefCell<IndexMap<String, Option<Candidates<T>>>>,
}

impl<T> Problem<'_, '_, T> {
    fn candidates(&self, name: &str) -> Result<Option<Candidates<T>>, std::io::Error> {
        if !self.offered.borrow().contains_key(name) {
            let offer = (self.offer.borrow_mut())(name).map_err(std::io::Error::other)?;
            self.offered.borrow_mut().insert(name.to_owned(), offer.map(Rc::from));
        }
        Ok(self.offered.borrow()[name].clone())
    }

    fn known(&self, name: &str) -> Candidates<T> {
        self.offered.borrow().get(name).cloned().flatten().unwrap_or_else(|| Rc::from([]))
    }

    fn facts(&self, proof: &DerivationTree<String, Places, String>) -> Vec<String> {
        // Each statement with the package that it is about, and the places of the versions that it holds for.
        let mut statements = IndexMap::<(&str, String), Vec<usize>>::new();
        let mut lacking = IndexSet::new();
        let (mut pending, mut seen) = (vec![proof], FxHashSet::default());
        while let Some(step) = pending.pop() {
            let (name, places) = match step {
                DerivationTree::Derived(derived) => {
                    if derived.shared_id.is_none_or(|shared| seen.insert(shared)) {
                        pending.extend([&*derived.cause1, &*derived.cause2]);
                    }
                    continue;
                }
                DerivationTree::External(External::FromDependencyOf(name, places, ..))
                | DerivationTree::External(External::Custom(name, places, _)) => (name, places),
                DerivationTree::External(_) => continue,
            };
            let known = self.known(name);
            for place in (0..known.len().max(1)).filter(|place| places.contains(place)) {
                let manifest = known.get(place).map_or(self.root, |candidate| &candidate.manifest);
                let statement = match step {
                    DerivationTree::External(External::FromDependencyOf(.., needed, admitted)) => {
                        lacking.extend(admitted.is_empty().then_some(needed));
                        format!("needs {needed} {}", manifest.dependencies.get(needed).map_or("", String::as_str))
                    }
                    DerivationTree::External(External::Custom(.., reason)) => reason.clone(),
                    _ => continue,
                };
                statements.entry((name, statement.trim_end().to_owned())).or_default().push(place);
            }
        }
        statements.sort_by_cached_key(|(name, _), _| self.offered.borrow().get_index_of(*name));
        let stated = statements.iter().map(|((name, statement), places)| match *name {
            ROOT => format!("{} {statement}", self.root.title()),
            _ => format!("{name} {}{statement}", self.versions(name, places.iter().copied(), " ")),
        });
        let lacks = lacking.into_iter().map(|name| match self.known(name).len() {
            0 => format!("there is no package {name}"),
            count => format!("of {name} there is only {}", self.versions(name, 0..count, "")),
        });
        stated.chain(lacks).collect()
    }

    fn versions(&self, name: &str, places: impl Iterator<Item = usize>, end: &str) -> String {
        let known = self.known(name);
        let versions: std::collections::BTreeSet<_> = places.filter_map(|at| known.get(at)?.version.as_ref()).collect();
        let texts: Vec<String> = versions.iter().map(ToString::to_string).collect();
        if texts.is_empty() { String::new() } else { texts.join(", ") + end }
    }
}

impl<T> DependencyProvider for Problem<'_, '_, T> {
    type P = String;
    type V = usize;
    type VS = Places;
    type Priority = Reverse<Option<usize>>;
    type M = String;
    type Err = std::io::Error;

    fn prioritize(&self, name: &String, _: &Places, _: &pubgrub::PackageResolutionStatistics) -> Self::Priority {
        Reverse(self.offered.borrow().get_index_of(name))
    }

    fn choose_version(&self, name: &String, admitted: &Places) -> Result<Option<usize>, Self::Err> {
        let count = if name == ROOT { 1 } else { self.known(name).len() };
        Ok((0..count).find(|place| admitted.contains(place)))
    }

    fn get_dependencies(
        &self,
        name: &String,
        place: &usize,
    ) -> Result<Dependencies<String, Places, String>, Self::Err> {
        let known = self.known(name);
        let manifest = known.get(*place).map_or(self.root, |candidate| &candidate.manifest);
        if let Some(reason) = manifest.incompatibility().filter(|_| name != ROOT) {
            return Ok(Dependencies::Unavailable(reason));
        }
        let mut needs = Vec::new();
        let is_other = |needed: &String| needed != BASE && *needed != self.root.name && needed != name;
        for (needed, text) in manifest.dependencies.iter().filter(|(needed, _)| is_other(needed)) {
            if !is_package_name(needed) {
                return Ok(Dependencies::Unavailable(format!("depends on `{needed}`, which is no name of a package")));
            }
            let Some(candidates) = self.candidates(needed)? else { continue };
            let constraint = match text.parse::<Constraint>() {
                Ok(constraint) => constraint,
                Err(fault) => {
                    return Ok(Dependencies::Unavailable(format!("has a fault in its entry for {needed}: {fault}")));
                }
            };
            let fits = |place: &usize| candidates[*place].version.as_ref().is_none_or(|it| constraint.admits(it));
            let admitted = (0..candidates.len()).filter(fits).map(Places::singleton);
            needs.push((needed.clone(), admitted.fold(Places::empty(), |all, one| all.union(&one))));
        }
        Ok(Dependencies::Available(needs.into_iter().collect()))
    }
}
