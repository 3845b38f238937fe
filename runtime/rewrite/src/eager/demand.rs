//! The position that is evaluated on demand when no rule matches: `OD` in section 4 of Alpuente, Escobar, Gramlich and
//! Lucas, "On-Demand Strategy Annotations Revisited".
//!
//! The paper labels each symbol with the indices that are worked off and those to come. Below the call in hand, a
//! symbol has worked off all of its indices or none, so the mark of being done is enough, and all its indices are
//! active.
//!
//! Read to the letter, the definition can demand a position that is done, for ever. Such positions are passed over.

use crate::heap::{Heap, Node};
use crate::system::{Role, SymbolId, System, TermId};
use curry_source::deeper;
use std::rc::Rc;

/// The active indices of a call that has come to the 0 at `step` of its annotation.
fn active(system: &System, symbol: SymbolId, step: usize) -> &[i32] {
    let (before, after) = system.symbol(symbol).annotation.split_at(step);
    if before.iter().any(|&index| index != 0) { before } else { after }
}

/// Where an argument first stands in a list of indices, and whether it stands there as a positive one.
fn rank(indices: &[i32], argument: usize) -> (Option<usize>, bool) {
    let index = argument as i32 + 1;
    (indices.iter().position(|listed| listed.abs() == index), indices.contains(&index))
}

/// Whether any pattern has a symbol at an active position that may not be done yet.
pub(super) fn is_possible(system: &System, symbol: SymbolId, rules: &[usize], step: usize) -> bool {
    let is_worked_off = system.symbol(symbol).annotation[..step].iter().any(|&index| index != 0);
    let start = |&rule: &usize| (system.rules[rule].left, active(system, symbol, step), is_worked_off);
    let mut pending: Vec<(TermId, &[i32], bool)> = rules.iter().map(start).collect();
    while let Some((pattern, indices, is_done)) = pending.pop() {
        for (argument, &below) in system.parts(pattern).1.iter().enumerate() {
            match rank(indices, argument) {
                (Some(_), true) if is_done => pending.push((below, &system.head(below).annotation, true)),
                (Some(_), _) if !system.is_variable(below) => return true,
                _ => {}
            }
        }
    }
    false
}

/// For each step down from the call, the rank of the argument in the active indices, and the argument. The order of
/// these lists is the paper's order of positions.
type Position = Vec<(usize, usize)>;

#[derive(Clone)]
pub(super) struct Demands<'a> {
    system: &'a System,
    rules: Rc<[Vec<usize>]>,
    here: Position,
    /// The first active position that the rule in hand demands.
    first: Option<(Position, Node)>,
    /// Whether that rule demands a position that is neither positive nor done.
    is_open: bool,
    /// The positions that are being evaluated.
    waiting: Vec<Position>,
}

impl<'a> Demands<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        let rules = system.rules_by_symbol().into();
        Demands { system, rules, here: Vec::new(), first: None, is_open: false, waiting: Vec::new() }
    }

    /// The subterm to evaluate, if there is one. Its position is kept for `replace`.
    pub(super) fn find(&mut self, heap: &Heap, symbol: SymbolId, step: usize, arguments: &[Node]) -> Option<Node> {
        let mut best: Option<(Position, Node)> = None;
        for index in 0..self.rules[symbol as usize].len() {
            let left = self.system.rules[self.rules[symbol as usize][index]].left;
            (self.first, self.is_open) = (None, false);
            if self.compare(heap, left, arguments, active(self.system, symbol, step), (true, true)) && self.is_open {
                best = best.into_iter().chain(self.first.take()).min();
            }
        }
        let (position, node) = best?;
        self.waiting.push(position);
        Some(node)
    }

    /// Compares the arguments of a pattern with those of a node, and fails where a constructor differs.
    fn compare(&mut self, heap: &Heap, pattern: TermId, nodes: &[Node], indices: &[i32], above: (bool, bool)) -> bool {
        let system = self.system;
        system.parts(pattern).1.iter().zip(nodes).enumerate().all(|(argument, (&pattern, &node))| {
            if system.is_variable(pattern) {
                return true;
            }
            let (rank, is_listed_positive) = rank(indices, argument);
            let (is_active, is_positive) = (above.0 && rank.is_some(), above.1 && is_listed_positive);
            let symbol = system.symbol(heap.symbol(node));
            self.here.push((rank.unwrap_or_default(), argument));
            let fits = if heap.symbol(node) == system.root(pattern) {
                deeper(|| {
                    self.compare(heap, pattern, heap.arguments(node), &symbol.annotation, (is_active, is_positive))
                })
            } else {
                self.is_open |= !is_positive && !heap.is_done(node);
                let is_earlier = self.first.as_ref().is_none_or(|(first, _)| self.here < *first);
                if is_active && !heap.is_done(node) && is_earlier && symbol.role == Role::Function {
                    self.first = Some((self.here.clone(), node));
                }
                symbol.role == Role::Function
            };
            self.here.pop();
            fits
        })
    }

    /// The nodes from the call's argument down to the parent of the position that was last demanded, each with the
    /// index of the next.
    fn path(&self, heap: &Heap, arguments: &[Node]) -> (usize, Vec<(Node, usize)>) {
        let position = self.waiting.last().expect("a position has been demanded");
        let (_, argument) = position[0];
        let mut node = arguments[argument];
        let steps = position[1..].iter().map(|&(_, next)| {
            let parent = node;
            node = heap.arguments(parent)[next];
            (parent, next)
        });
        (argument, steps.collect())
    }

    /// How many words `replace` allocates.
    pub(super) fn room(&self, heap: &Heap, arguments: &[Node]) -> usize {
        self.path(heap, arguments).1.iter().map(|&(node, _)| 1 + heap.arguments(node).len()).sum()
    }

    /// Puts `value` at the position that was last demanded. The nodes above it are copied, since they may be shared.
    pub(super) fn replace(&mut self, heap: &mut Heap, arguments: &mut [Node], value: Node) {
        let (argument, path) = self.path(heap, arguments);
        self.waiting.pop();
        arguments[argument] = path.into_iter().rfold(value, |value, (parent, next)| {
            let mut fields = heap.arguments(parent).to_vec();
            fields[next] = value;
            heap.allocate(heap.words[parent as usize], fields)
        });
    }
}
