//! All normal forms of a term, and a shortest derivation to another: breadth first over all steps.
//!
//! Terms are interned, so equal terms are merged by their numbers. A term whose outer constructors differ from those of
//! the term that is looked for cannot reach it, and is not followed.

mod conditions;
mod steps;

use crate::report::{Cause, Event, Observer, Step, Term, tell};
use crate::system::{System, TermId};
use crate::{Settings, Statistics, Stop};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use steps::Steps;

pub use steps::Redexes;

/// The terms that a breadth-first search has found, each with the index of the one that it came from.
struct Frontier {
    found: IndexMap<TermId, u32, FxBuildHasher>,
    expanded: usize,
}

impl Frontier {
    fn new(start: TermId) -> Frontier {
        Frontier { found: IndexMap::from_iter([(start, 0)]), expanded: 0 }
    }

    fn get(&self, index: usize) -> Option<TermId> {
        self.found.get_index(index).map(|(&term, _)| term)
    }

    /// Adds the successors of the next term, unless that clashes with `wanted`. Gives the term and whether it is
    /// normal, or none at the end.
    fn expand(&mut self, steps: &mut Steps, wanted: Option<TermId>) -> Result<Option<(TermId, bool)>, Stop> {
        let Some(term) = self.get(self.expanded) else { return Ok(None) };
        self.expanded += 1;
        if wanted.is_some_and(|wanted| conditions::clashes(&steps.system, term, wanted)) {
            return Ok(Some((term, false)));
        }
        let successors = steps.successors(term)?;
        for &next in successors.iter() {
            steps.count()?;
            self.found.entry(next).or_insert(self.expanded as u32 - 1);
        }
        Ok(Some((term, successors.is_empty())))
    }
}

/// Looks for a derivation to `target` from each goal, or without one for their normal forms.
pub(crate) fn run(
    system: System,
    redexes: Redexes,
    goals: &[TermId],
    target: Option<TermId>,
    settings: &Settings,
    statistics: &mut Statistics,
    observer: Observer,
) -> Result<(), Stop> {
    let mut steps = Steps::new(system, redexes, settings.max_memory);
    for &goal in goals {
        steps.left = settings.max_steps;
        let mut frontier = Frontier::new(goal);
        let found = match target {
            Some(target) => derive(&mut steps, &mut frontier, target, observer),
            None => normal_forms(&mut steps, &mut frontier, observer),
        };
        statistics.rewrites += settings.max_steps - steps.left;
        statistics.terms += frontier.found.len() as u64;
        if !found? {
            tell(observer, Event::Nothing(Term::interned(&steps.system, goal)))?;
        }
    }
    Ok(())
}

fn normal_forms(steps: &mut Steps, frontier: &mut Frontier, observer: Observer) -> Result<bool, Stop> {
    let mut has_any = false;
    while let Some((term, is_normal)) = frontier.expand(steps, None)? {
        if is_normal {
            has_any = true;
            tell(observer, Event::Result(Term::interned(&steps.system, term)))?;
        }
    }
    Ok(has_any)
}

fn derive(steps: &mut Steps, frontier: &mut Frontier, target: TermId, observer: Observer) -> Result<bool, Stop> {
    while !frontier.found.contains_key(&target) {
        match frontier.expand(steps, Some(target)) {
            Ok(None) => return Ok(false),
            Err(stop) if !frontier.found.contains_key(&target) => return Err(stop),
            _ => {}
        }
    }
    let parent = |&index: &usize| (index > 0).then(|| frontier.found[index] as usize);
    let indices = std::iter::successors(frontier.found.get_index_of(&target), parent);
    let mut path: Vec<TermId> = indices.filter_map(|index| frontier.get(index)).collect();
    path.reverse();
    tell(observer, Event::Start(Term::interned(&steps.system, path[0])))?;
    for pair in path.windows(2) {
        let (rule, redex, position) = steps.explain(pair[0], pair[1]);
        let [before, after, redex] = [pair[0], pair[1], redex].map(|term| Term::interned(&steps.system, term));
        let cause = Cause::new(&steps.system, rule, redex);
        let step = Step { before, after, cause, positions: vec![position], has_more_positions: false, depth: 0 };
        tell(observer, Event::Step(step))?;
    }
    Ok(true)
}
