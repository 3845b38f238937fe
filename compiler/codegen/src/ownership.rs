//! Which suspended calls an alternative evaluates at most once, so that it need not update them.
//!
//! A variable is *sole* if nothing else in its alternative refers to its node. It owns its *spine* if that also holds for
//! the list cell that it evaluates to, and that cell's tail owns its spine in turn. So a list that goes from one producer
//! to one consumer is sole cell by cell. Everything starts as both, and a loss spreads along the flow of values.

use crate::facts::Facts;
use crate::flatten::Flat;
use crate::graph::{Atom, Callee, Class, Exit, Instruction, Node, Operation, Shape, Unit, UnitIndex, Variable};
use curry_abi::context::Service;
use curry_abi::descriptor;
use rustc_hash::FxHashMap;

/// The default knows of no sole variable.
#[derive(Default)]
pub struct Ownership {
    is_lost: Vec<bool>,
}

impl Ownership {
    pub fn is_sole(&self, atom: Atom) -> bool {
        atom.variable().is_some_and(|variable| self.is_lost.get(Place::from(variable).sole()) == Some(&false))
    }
}

pub fn analyse(flat: &Flat, facts: &Facts) -> Ownership {
    let mut losses = Losses { flat, consequences: vec![], pending: vec![] };
    for (index, unit) in flat.units.iter().enumerate().filter(|&(index, _)| facts.live[index]) {
        losses.unit(index, unit);
    }
    let Losses { mut consequences, mut pending, .. } = losses;
    consequences.sort_unstable();
    let mut is_lost = vec![false; 2 * (flat.variables + flat.units.len())];
    while let Some(claim) = pending.pop() {
        if !std::mem::replace(&mut is_lost[claim], true) {
            let first = consequences.partition_point(|&(cause, _)| cause < claim);
            pending.extend(consequences[first..].iter().take_while(|it| it.0 == claim).map(|it| it.1));
            pending.push(Place(claim / 2).spine());
        }
    }
    Ownership { is_lost }
}

/// A variable, or the result of a unit. It has two claims.
#[derive(Clone, Copy)]
struct Place(usize);

type Claim = usize;

impl Place {
    fn sole(self) -> Claim {
        2 * self.0
    }

    fn spine(self) -> Claim {
        2 * self.0 + 1
    }
}

impl From<Variable> for Place {
    fn from(variable: Variable) -> Place {
        Place(variable.0 as usize)
    }
}

struct Losses<'a> {
    flat: &'a Flat,
    /// With the first claim the second is lost.
    consequences: Vec<(Claim, Claim)>,
    /// The claims that are lost in any case.
    pending: Vec<Claim>,
}

impl Losses<'_> {
    fn unit(&mut self, index: UnitIndex, unit: &Unit) {
        if let Shape::Closure(_) = unit.shape {
            unit.captured.iter().chain(unit.parameters()).for_each(|&variable| self.share(variable));
        }
        let order = unit.order();
        repeated(unit, &order, |variable| self.share(variable));
        for block in order.into_iter().map(|block| &unit.blocks[block]) {
            block.instructions.iter().for_each(|instruction| self.instruction(instruction));
            match &block.exit {
                Exit::Return(atom) => self.flow(*atom, self.result(index)),
                Exit::Call(callee, arguments) => self.call(*callee, arguments, self.result(index)),
                Exit::Jump(target, arguments) => self.pass(arguments, &unit.blocks[*target].parameters),
                Exit::Branch(..) | Exit::Switch(_) | Exit::Choose(_) | Exit::Fail => {}
            }
        }
    }

    fn instruction(&mut self, instruction: &Instruction) {
        instruction.each_node(|result, node| self.node(result, node));
        match *instruction {
            // A speculation gives the atom that the call returns, as it is.
            Instruction::Speculate(result, Node { class: Class::Code(unit), .. }) => {
                self.consequences.push((self.result(unit).sole(), Place::from(result).sole()))
            }
            Instruction::Force(result, value, _) => self.flow(value, result.into()),
            Instruction::Call(result, callee, ref arguments) => self.call(callee, arguments, result.into()),
            Instruction::Unpack(ref fields, cell, descriptor::CONS) => {
                self.share(fields[0]);
                self.with_spine(cell, Place::from(fields[1]).sole());
            }
            Instruction::Unpack(ref fields, ..) => fields.iter().for_each(|&field| self.share(field)),
            Instruction::Constant(result, _) | Instruction::Compute(result, Operation::Element, _) => {
                self.share(result)
            }
            _ => {}
        }
    }

    fn node(&mut self, result: Variable, node: &Node) {
        match node.class {
            Class::Constructor(descriptor::CONS) => self.with_spine(node.fields[1], Place::from(result).spine()),
            Class::Code(index) => {
                let unit = &self.flat.units[index];
                self.pass(&node.fields, &unit.captured);
                self.consequences.push((self.result(index).spine(), Place::from(result).spine()));
                // The collector may put the selected field in its place.
                if matches!(unit.shape, Shape::Thunk(it) if self.flat.tables.descriptors[it as usize].selects.is_some())
                {
                    self.share(result);
                }
            }
            Class::Variable => self.share(result),
            Class::Constructor(_) | Class::Record => {}
        }
    }

    fn call(&mut self, callee: Callee, arguments: &[Atom], result: Place) {
        match callee {
            Callee::Function(unit) => {
                self.pass(arguments, self.flat.units[unit].parameters());
                self.consequences.push((self.result(unit).spine(), result.spine()));
            }
            Callee::Service(Service::Raise | Service::DivisionByZero | Service::NotFinite) => {}
            _ => self.pending.push(result.spine()),
        }
    }

    fn result(&self, unit: UnitIndex) -> Place {
        Place(self.flat.variables + unit)
    }

    fn share(&mut self, variable: Variable) {
        self.pending.push(Place::from(variable).sole());
    }

    fn pass(&mut self, atoms: &[Atom], targets: &[Variable]) {
        let pairs = atoms.iter().zip(targets).filter(|&(atom, &target)| *atom != Atom::Variable(target));
        pairs.for_each(|(&atom, &target)| self.flow(atom, target.into()));
    }

    /// A static node holds no suspended call, so it loses nothing.
    fn flow(&mut self, atom: Atom, target: Place) {
        self.consequences.extend(atom.variable().map(|source| (Place::from(source).sole(), target.sole())));
        self.with_spine(atom, target.spine());
    }

    fn with_spine(&mut self, atom: Atom, claim: Claim) {
        self.consequences.extend(atom.variable().map(|source| (Place::from(source).spine(), claim)));
    }
}

/// Visits the variables that some path through a unit uses up twice. Of those with several uses, 64 are followed.
fn repeated(unit: &Unit, order: &[usize], mut visit: impl FnMut(Variable)) {
    let mut counts = FxHashMap::<Variable, u32>::default();
    for &block in order {
        each_use(unit, block, |variable| *counts.entry(variable).or_default() += 1);
    }
    let mut candidates: Vec<_> = counts.into_iter().filter(|&(_, count)| count > 1).map(|it| it.0).collect();
    candidates.sort_unstable();
    candidates.drain(candidates.len().min(64)..).for_each(&mut visit);
    let mut used_from = vec![0u64; unit.blocks.len()];
    for &block in order.iter().rev().filter(|_| !candidates.is_empty()) {
        let mut used = unit.blocks[block].exit.successors().into_iter().fold(0, |all, next| all | used_from[next]);
        each_use(unit, block, |variable| {
            let bit = candidates.binary_search(&variable).map_or(0, |position| 1 << position);
            if used & bit != 0 {
                visit(variable);
            }
            used |= bit;
        });
        used_from[block] = used;
    }
}

/// A test only looks at a value, and is no use.
fn each_use(unit: &Unit, block: usize, mut visit: impl FnMut(Variable)) {
    let (block, mut visit) = (&unit.blocks[block], |atom: Atom| atom.variable().into_iter().for_each(&mut visit));
    let uses = block.instructions.iter().filter(|instruction| !matches!(instruction, Instruction::Compute(..)));
    uses.for_each(|instruction| instruction.each_operand(&mut visit));
    if !matches!(block.exit, Exit::Branch(..) | Exit::Switch(_)) {
        block.exit.operands().iter().copied().for_each(visit);
    }
}
