//! Which units need machine code, and which of them need a safepoint so that no loop escapes the collector and the scheduler.

use crate::facts::Facts;
use crate::flatten::Flat;
use crate::graph::{Callee, Class, Exit, Instruction, Shape, UnitIndex};
use petgraph::graph::{DiGraph, NodeIndex};

pub struct Reach {
    /// In the order in which they lie in the image.
    pub units: Vec<UnitIndex>,
    pub safepoints: Vec<bool>,
}

/// A cycle of calls passes a function that is on a cycle of mentions, or a function value that mentions code.
pub fn reach(flat: &Flat, facts: &Facts) -> Reach {
    let mut graph = DiGraph::<(), ()>::with_capacity(flat.units.len(), 0);
    flat.units.iter().for_each(|_| _ = graph.add_node(()));
    let (mut seen, mut safepoints) = (vec![false; flat.units.len()], vec![false; flat.units.len()]);
    let mut pending: Vec<_> = flat.constants.iter().chain(&flat.static_closures).rev().copied().collect();
    let mut units = vec![];
    while let Some(index) = pending.pop() {
        if std::mem::replace(&mut seen[index], true) {
            continue;
        }
        units.push(index);
        let (mentioned, calls_unknown) = mentions(flat, facts, index);
        safepoints[index] = match flat.units[index].shape {
            Shape::Function => mentioned.contains(&index),
            Shape::Closure(_) => calls_unknown || !mentioned.is_empty(),
            Shape::Thunk(_) => false,
        };
        for &other in &mentioned {
            graph.add_edge(NodeIndex::new(index), NodeIndex::new(other), ());
        }
        pending.extend(mentioned.into_iter().rev());
    }
    for cycle in petgraph::algo::kosaraju_scc(&graph).into_iter().filter(|cycle| cycle.len() > 1) {
        for unit in cycle {
            safepoints[unit.index()] |= flat.units[unit.index()].shape == Shape::Function;
        }
    }
    Reach { units, safepoints }
}

/// The units that one calls or builds nodes of, and whether it calls any other code.
fn mentions(flat: &Flat, facts: &Facts, index: UnitIndex) -> (Vec<UnitIndex>, bool) {
    let unit = &flat.units[index];
    let (mut mentioned, mut callees) = (vec![], vec![]);
    for block in unit.order().into_iter().map(|block| &unit.blocks[block]) {
        for instruction in &block.instructions {
            let is_speculated = matches!(instruction, Instruction::Speculate(..));
            instruction.each_node(|_, node| match node.class {
                Class::Code(code) if !(is_speculated && facts.is_certain(code)) => mentioned.push(code),
                _ => {}
            });
            if let Instruction::Call(_, callee, _) = instruction {
                callees.push(*callee);
            }
        }
        if let Exit::Call(callee, _) = &block.exit {
            callees.push(*callee);
        }
    }
    let mut calls_unknown = false;
    for callee in callees {
        match callee {
            Callee::Function(function) => mentioned.push(function),
            _ => calls_unknown = true,
        }
    }
    (mentioned, calls_unknown)
}
