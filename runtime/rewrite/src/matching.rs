//! What both machines know of a match: the slot of each position, and what is left to check when the table says
//! `reduce`.
//!
//! The arguments of a call are in the first slots, and each position that a pattern looks at has its own. The rules
//! that fit are then tried in turn. A side of a condition that several of them have is evaluated only once, so the
//! usual pair `if lt(x,y) = true`, `if lt(x,y) = false` costs one comparison.

use crate::system::{Condition, Relation, SymbolId, System, TermId};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::ops::Range;

pub(crate) type Slot = u32;

/// A list of the places that are still to be read, as an index into `Layout::pending`.
pub(crate) type Pending = Option<usize>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub slot: Slot,
    /// No replacement map forbids steps here.
    pub is_active: bool,
}

/// A proper subterm of a pattern.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub term: TermId,
    pub place: Place,
    /// The argument of the call that it lies in, if it is evaluated whenever that is.
    pub evaluated_with: Option<usize>,
}

/// The slots for the rules of one function.
pub(crate) struct Layout<'a> {
    system: &'a System,
    /// For the slot of a position, the first slot of its arguments.
    children: FxHashMap<Slot, Slot>,
    /// The number of slots that all positions take.
    pub slots: Slot,
    pending: IndexSet<(Place, Pending), FxBuildHasher>,
}

/// All that can fail go on with the next rule.
#[derive(Clone, Copy)]
pub(crate) enum Check {
    /// The two nodes are one term, or with `holds` false they are not.
    Equal { left: Place, right: Place, holds: bool },
    /// Evaluates the side of a condition into `to`. If it is shared, `to` holds 0 until that is done.
    Evaluate { side: TermId, to: Slot, is_shared: bool },
    /// The node has the symbol. Its arguments go into the slots from `to` on.
    Has { slot: Slot, symbol: SymbolId, to: Slot },
    /// From here on the variable is known. It is evaluated if it was found at an eager place.
    Bind { variable: TermId, slot: Slot, is_evaluated: bool },
}

pub(crate) struct Trial {
    pub rule: usize,
    pub positions: Vec<Position>,
    pub checks: Vec<Check>,
}

pub(crate) struct Trials {
    pub rules: Vec<Trial>,
    /// The slots of the shared sides.
    pub shared: Range<Slot>,
    /// The first slot that no check uses.
    pub slots: Slot,
}

/// A side of a condition in preorder, with each variable as its slot in the left side.
type Shape = Vec<Result<SymbolId, Slot>>;

impl<'a> Layout<'a> {
    pub(crate) fn new(system: &'a System, symbol: SymbolId, rules: &[usize]) -> Self {
        let (mut children, mut slots) = (FxHashMap::default(), system.symbol(symbol).arity as Slot);
        // The arguments that the patterns have below one position, and the first of their slots.
        let lefts: Vec<&[TermId]> = rules.iter().map(|&rule| system.parts(system.rules[rule].left).1).collect();
        let mut pending = vec![(0, lefts)];
        while let Some((first, siblings)) = pending.pop() {
            let mut below: Vec<Vec<&[TermId]>> = Vec::new();
            for (index, &argument) in siblings.iter().flat_map(|arguments| arguments.iter().enumerate()) {
                below.resize(below.len().max(index + 1), Vec::new());
                below[index].push(system.parts(argument).1);
            }
            for (slot, siblings) in (first..).zip(below) {
                if let Some(widest @ 1..) = siblings.iter().map(|arguments| arguments.len() as Slot).max() {
                    children.insert(slot, slots);
                    pending.push((slots, siblings));
                    slots += widest;
                }
            }
        }
        Layout { system, children, slots, pending: IndexSet::default() }
    }

    pub(crate) fn first_child(&self, slot: Slot) -> Slot {
        self.children.get(&slot).copied().unwrap_or_default()
    }

    /// Puts the arguments of a symbol before `rest`. It stands at `place`, or else at the root.
    pub(crate) fn open(&mut self, place: Option<Place>, symbol: SymbolId, rest: Pending) -> Pending {
        let (first, is_active) = place.map_or((0, true), |place| (self.first_child(place.slot), place.is_active));
        let symbol = self.system.symbol(symbol);
        (0..symbol.arity).rfold(rest, |rest, index| {
            let place = Place { slot: first + index as Slot, is_active: is_active && !symbol.is_frozen(index) };
            Some(self.pending.insert_full((place, rest)).0)
        })
    }

    pub(crate) fn next(&self, pending: Pending) -> (Place, Pending) {
        self.pending[pending.expect("a state that is not final has a position to read")]
    }

    /// The proper subterms of a left side, breadth first.
    fn positions(&self, left: TermId) -> Vec<Position> {
        let arguments = self.system.parts(left).1.iter().enumerate();
        let position = |(index, &term): (usize, &TermId)| {
            let place = Place { slot: index as Slot, is_active: !self.system.head(left).is_frozen(index) };
            Position { term, place, evaluated_with: Some(index) }
        };
        let mut found: Vec<Position> = arguments.map(position).collect();
        let mut next = 0;
        while let Some(&parent) = found.get(next) {
            found.extend(self.below(parent, self.first_child(parent.place.slot)));
            next += 1;
        }
        found
    }

    fn below(&self, parent: Position, first: Slot) -> impl Iterator<Item = Position> + use<'a> {
        let symbol = self.system.head(parent.term);
        self.system.parts(parent.term).1.iter().enumerate().map(move |(index, &term)| Position {
            term,
            place: Place { slot: first + index as Slot, is_active: parent.place.is_active && !symbol.is_frozen(index) },
            evaluated_with: parent.evaluated_with.filter(|_| symbol.is_eager(index)),
        })
    }

    /// What is left to check of the rules that the table has found to fit.
    pub(crate) fn trials(&self, rules: &[usize]) -> Trials {
        let system = self.system;
        let mut planners: Vec<Planner> = rules.iter().map(|&rule| Planner::new(self, rule)).collect();
        let (mut shared, mut seen) = (FxHashMap::default(), FxHashMap::default());
        for (index, planner) in planners.iter().enumerate() {
            let sides = system.conditions(&system.rules[planner.trial.rule]).iter().flat_map(|it| [it.left, it.right]);
            for shape in sides.filter(|&side| !system.is_data(side)).filter_map(|side| planner.shape(side)) {
                if *seen.entry(shape.clone()).or_insert(index) != index {
                    let next = self.slots + shared.len() as Slot;
                    shared.entry(shape).or_insert(next);
                }
            }
        }
        let first_free = self.slots + shared.len() as Slot;
        let slots = planners.iter_mut().map(|planner| planner.conditions(&shared, first_free)).max();
        let rules = planners.into_iter().map(|planner| planner.trial).collect();
        Trials { rules, shared: self.slots..first_free, slots: slots.unwrap_or(first_free) }
    }
}

/// Writes the checks of one rule.
struct Planner<'a> {
    layout: &'a Layout<'a>,
    trial: Trial,
    variables: FxHashMap<TermId, Place>,
    free: Slot,
}

impl<'a> Planner<'a> {
    fn new(layout: &'a Layout<'a>, rule: usize) -> Self {
        let positions = layout.positions(layout.system.rules[rule].left);
        let (mut variables, mut checks) = (FxHashMap::default(), Vec::new());
        for position in positions.iter().filter(|position| layout.system.is_variable(position.term)) {
            let first = *variables.entry(position.term).or_insert(position.place);
            if first != position.place {
                checks.push(Check::Equal { left: first, right: position.place, holds: true });
            }
        }
        Planner { layout, trial: Trial { rule, positions, checks }, variables, free: 0 }
    }

    /// None if the side has a variable that a condition binds.
    fn shape(&self, side: TermId) -> Option<Shape> {
        let system = self.layout.system;
        let part = |term| match system.is_variable(term) {
            true => self.variables.get(&term).map(|place| place.slot).filter(|&slot| slot < self.layout.slots).map(Err),
            false => Some(Ok(system.root(term))),
        };
        system.preorder(side).map(part).collect()
    }

    /// Gives the first slot that they leave free.
    fn conditions(&mut self, shared: &FxHashMap<Shape, Slot>, free: Slot) -> Slot {
        let system = self.layout.system;
        self.free = free;
        for &Condition { left, relation, right } in system.conditions(&system.rules[self.trial.rule]) {
            let left = self.evaluate(left, shared);
            let is_value = system.is_data(right) && system.variables_of(right).is_empty();
            if relation == Relation::Oriented || (relation == Relation::Join && is_value) {
                self.pattern(right, left);
            } else {
                let right = self.evaluate(right, shared);
                self.trial.checks.push(Check::Equal { left, right, holds: relation == Relation::Join });
            }
        }
        self.free
    }

    fn take(&mut self, slots: usize) -> Slot {
        self.free += slots as Slot;
        self.free - slots as Slot
    }

    fn evaluate(&mut self, side: TermId, shared: &FxHashMap<Shape, Slot>) -> Place {
        let known = self.shape(side).and_then(|shape| shared.get(&shape).copied());
        let to = known.unwrap_or_else(|| self.take(1));
        self.trial.checks.push(Check::Evaluate { side, to, is_shared: known.is_some() });
        Place { slot: to, is_active: true }
    }

    fn pattern(&mut self, term: TermId, place: Place) {
        let system = self.layout.system;
        let mut pending = vec![Position { term, place, evaluated_with: Some(0) }];
        while let Some(position @ Position { term, place, evaluated_with }) = pending.pop() {
            let check = if !system.is_variable(term) {
                let to = self.take(system.head(term).arity);
                pending.extend(self.layout.below(position, to));
                Check::Has { slot: place.slot, symbol: system.root(term), to }
            } else if let Some(&earlier) = self.variables.get(&term) {
                Check::Equal { left: earlier, right: place, holds: true }
            } else {
                self.variables.insert(term, place);
                Check::Bind { variable: term, slot: place.slot, is_evaluated: evaluated_with.is_some() }
            };
            self.trial.checks.push(check);
        }
    }
}
