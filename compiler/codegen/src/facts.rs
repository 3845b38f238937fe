//! What is known about every variable of the program: whether it is always evaluated, and whether it is a `Float`.
//!
//! The analysis starts by believing the best and follows values forward, through arguments, results, captured variables
//! and the fields of constructors, until nothing changes. So a lazy accumulator turns out to be evaluated: its next
//! value is cheap to compute from evaluated ones, and is then computed at once.

use crate::flatten::Flat;
use crate::graph::{Atom, Callee, Class, Demand, Exit, Instruction, Node, Operation, Shape, Unit, UnitIndex, Variable};
use curry_abi::context::Service;
use curry_abi::descriptor;
use curry_core::IntOperation;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// No value gets here.
    Never,
    Float,
    /// A head normal form that is no variable.
    Value,
    Lazy,
}

pub struct Facts {
    /// Of the variables, the results of the units, the atoms that they return, and the fields of constructors.
    kinds: Vec<Kind>,
    /// Where the second and the third part of `kinds` start.
    results: usize,
    returned: usize,
    /// Where the fields of each descriptor start.
    fields: Vec<usize>,
    /// The variables that some operation takes as a float.
    floats: Vec<bool>,
    /// The suspended calls whose speculation always succeeds, with the kind of its result; `Lazy` for one that may not.
    speculations: usize,
    has_variables: bool,
    /// Whether a unit can be reached, by the order of `Flat::units`.
    pub live: Vec<bool>,
}

impl Facts {
    pub fn kind(&self, atom: Atom) -> Kind {
        match atom {
            Atom::Variable(variable) => self.kinds[variable.0 as usize],
            Atom::Float(..) => Kind::Float,
            Atom::Word(_) | Atom::Static(_) => Kind::Value,
        }
    }

    /// Whether a variable travels in a floating-point register.
    pub fn is_float(&self, variable: Variable) -> bool {
        self.kinds[variable.0 as usize] == Kind::Float
    }

    pub fn returns_float(&self, unit: UnitIndex) -> bool {
        self.kinds[self.results + unit] == Kind::Float
    }

    /// Whether the speculation of a suspended call cannot fail, so that its node is never built.
    pub fn is_certain(&self, unit: UnitIndex) -> bool {
        self.kinds[self.speculations + unit] != Kind::Lazy
    }

    pub fn has_variables(&self) -> bool {
        self.has_variables
    }
}

pub fn analyse(flat: &Flat) -> Facts {
    let count = flat.units.len();
    let (results, returned, speculations) = (flat.variables, flat.variables + count, flat.variables + 2 * count);
    let mut next = speculations + count;
    let reserve = |(index, described): (u32, &curry_abi::Descriptor)| {
        // No code builds or unpacks an array.
        let count = if descriptor::ARRAYS.contains(&index) { 0 } else { described.fields as usize };
        next += count;
        next - count
    };
    let fields = (0..).zip(&flat.tables.descriptors).map(reserve).collect();
    let facts = Facts {
        kinds: vec![Kind::Never; next],
        results,
        returned,
        speculations,
        fields,
        floats: float_uses(flat),
        has_variables: flat.has_variables,
        live: vec![false; count],
    };
    let mut solver = Solver {
        flat,
        facts,
        readers: vec![vec![]; next],
        known: FxHashSet::default(),
        queue: vec![],
        unit: 0,
        queued: vec![false; count],
    };
    solver.seed();
    while let Some(unit) = solver.queue.pop() {
        solver.queued[unit] = false;
        solver.visit(unit);
    }
    solver.facts
}

/// A variable is a float if an operation takes it as one, or if it flows into a parameter or variable that is.
fn float_uses(flat: &Flat) -> Vec<bool> {
    let mut sources = vec![vec![]; flat.variables];
    let mut pending = vec![];
    for unit in &flat.units {
        let mut flow = |targets: &[Variable], atoms: &[Atom]| {
            for (target, atom) in targets.iter().zip(atoms) {
                sources[target.0 as usize].extend(atom.variable());
            }
        };
        for block in &unit.blocks {
            for instruction in &block.instructions {
                match instruction {
                    Instruction::Compute(_, operation, operands) if operation.takes_floats() => {
                        pending.extend(operands.iter().filter_map(|atom| atom.variable()))
                    }
                    Instruction::Force(result, value, _) => flow(&[*result], &[*value]),
                    Instruction::Call(_, Callee::Function(callee), atoms) => {
                        flow(flat.units[*callee].parameters(), atoms)
                    }
                    _ => {}
                }
            }
            match &block.exit {
                Exit::Call(Callee::Function(callee), atoms) => flow(flat.units[*callee].parameters(), atoms),
                Exit::Jump(target, atoms) => flow(&unit.blocks[*target].parameters, atoms),
                Exit::Branch(test, operands, _) if Operation::Test(*test).takes_floats() => {
                    pending.extend(operands.iter().filter_map(|atom| atom.variable()))
                }
                _ => {}
            }
        }
    }
    let mut floats = vec![false; flat.variables];
    while let Some(Variable(index)) = pending.pop() {
        if !std::mem::replace(&mut floats[index as usize], true) {
            pending.append(&mut sources[index as usize]);
        }
    }
    floats
}

struct Solver<'a> {
    flat: &'a Flat,
    facts: Facts,
    /// The units to look at again when a kind changes.
    readers: Vec<Vec<u32>>,
    known: FxHashSet<(u32, u32)>,
    queue: Vec<UnitIndex>,
    queued: Vec<bool>,
    unit: UnitIndex,
}

impl Solver<'_> {
    /// What the runtime builds and calls. Narrowing may build any constructor, and the host any that has values in it.
    fn seed(&mut self) {
        for (index, entry) in self.flat.tables.descriptors.iter().enumerate() {
            if descriptor::ARRAYS.contains(&(index as u32)) {
                continue;
            }
            let is_lazy = self.flat.has_variables || index as u32 <= descriptor::FORK;
            let start = self.facts.fields[index];
            self.facts.kinds[start..start + entry.fields as usize].fill(if is_lazy { Kind::Lazy } else { Kind::Value });
        }
        for &unit in self.flat.constants.iter().chain(&self.flat.static_closures) {
            self.reach(unit);
        }
    }

    fn reach(&mut self, unit: UnitIndex) {
        if !std::mem::replace(&mut self.facts.live[unit], true) {
            self.enqueue(unit);
        }
    }

    fn enqueue(&mut self, unit: UnitIndex) {
        if !std::mem::replace(&mut self.queued[unit], true) {
            self.queue.push(unit);
        }
    }

    fn read(&mut self, place: usize) -> Kind {
        let kind = self.facts.kinds[place];
        if kind != Kind::Lazy && self.known.insert((place as u32, self.unit as u32)) {
            self.readers[place].push(self.unit as u32);
        }
        kind
    }

    fn kind(&mut self, atom: Atom) -> Kind {
        match atom {
            Atom::Variable(variable) => self.read(variable.0 as usize),
            constant => self.facts.kind(constant),
        }
    }

    fn raise(&mut self, place: usize, kind: Kind) {
        if kind > self.facts.kinds[place] {
            self.facts.kinds[place] = kind;
            for index in 0..self.readers[place].len() {
                self.enqueue(self.readers[place][index] as usize);
            }
        }
    }

    fn define(&mut self, variable: Variable, kind: Kind) {
        let is_float = kind == Kind::Value && self.facts.floats[variable.0 as usize];
        self.raise(variable.0 as usize, if is_float { Kind::Float } else { kind });
    }

    fn pass(&mut self, targets: &[Variable], atoms: &[Atom]) {
        for (target, atom) in targets.iter().zip(atoms) {
            let kind = self.kind(*atom);
            self.define(*target, kind);
        }
    }

    /// The kind of a head normal form that nothing more is known about.
    fn head(&self) -> Kind {
        if self.flat.has_variables { Kind::Lazy } else { Kind::Value }
    }

    fn visit(&mut self, index: UnitIndex) {
        let unit = &self.flat.units[index];
        self.unit = index;
        if let Shape::Closure(_) = unit.shape {
            unit.parameters().iter().for_each(|parameter| self.define(*parameter, Kind::Lazy));
        }
        if unit.shape != Shape::Function {
            self.raise(self.facts.results + index, Kind::Value);
        }
        for block in unit.order().into_iter().map(|block| &unit.blocks[block]) {
            block.instructions.iter().for_each(|instruction| self.instruction(instruction));
            self.exit(unit, &block.exit);
        }
    }

    fn instruction(&mut self, instruction: &Instruction) {
        match instruction {
            Instruction::Allocate(nodes) => {
                for (result, node) in nodes {
                    let kind = self.node(node);
                    self.define(*result, kind);
                }
            }
            Instruction::Speculate(result, node) => {
                self.node(node);
                let Class::Code(unit) = node.class else { unreachable!("only calls are speculated") };
                let kind = self.read(self.facts.speculations + unit).max(self.read(self.facts.returned + unit));
                self.define(*result, kind);
            }
            Instruction::Force(result, value, demand) => {
                let kind = self.kind(*value);
                if kind == Kind::Lazy {
                    self.may_give_up();
                }
                self.define(*result, kind.min(if *demand == Demand::Accept { self.head() } else { Kind::Value }));
            }
            Instruction::Compute(result, Operation::Element, _) => self.define(*result, Kind::Lazy),
            Instruction::Compute(result, operation, _) => {
                // Products that nobody needs could grow without bound.
                if *operation == Operation::Int(IntOperation::Multiply) {
                    self.may_give_up();
                }
                self.define(*result, if operation.gives_float() { Kind::Float } else { Kind::Value });
            }
            Instruction::Call(result, callee, arguments) => {
                let kind = self.call(*callee, arguments);
                self.define(*result, kind);
            }
            Instruction::Unpack(fields, _, descriptor) => {
                for (index, field) in fields.iter().enumerate() {
                    let kind = self.read(self.facts.fields[*descriptor as usize] + index);
                    self.define(*field, kind);
                }
            }
            Instruction::Constant(result, _) => self.define(*result, Kind::Lazy),
            Instruction::Count(_) => {}
        }
    }

    fn exit(&mut self, unit: &Unit, exit: &Exit) {
        match exit {
            Exit::Return(value) => {
                let kind = self.kind(*value);
                self.raise(self.facts.returned + self.unit, kind);
                self.raise(self.facts.results + self.unit, kind.min(self.head()));
            }
            Exit::Call(callee, arguments) => {
                let kind = self.call(*callee, arguments);
                self.raise(self.facts.results + self.unit, kind);
                self.may_give_up();
            }
            Exit::Jump(target, arguments) => self.pass(&unit.blocks[*target].parameters, arguments),
            Exit::Fail => self.may_give_up(),
            Exit::Branch(..) | Exit::Switch(_) | Exit::Choose(_) => {}
        }
    }

    fn may_give_up(&mut self) {
        self.raise(self.facts.speculations + self.unit, Kind::Lazy);
    }

    fn node(&mut self, node: &Node) -> Kind {
        match node.class {
            Class::Constructor(descriptor) => {
                for (index, field) in node.fields.iter().enumerate() {
                    let kind = self.kind(*field);
                    self.raise(self.facts.fields[descriptor as usize] + index, kind);
                }
                Kind::Value
            }
            Class::Code(index) => {
                let unit = &self.flat.units[index];
                self.reach(index);
                self.pass(&unit.captured, &node.fields);
                if let Shape::Closure(_) = unit.shape { Kind::Value } else { Kind::Lazy }
            }
            Class::Variable => Kind::Lazy,
            Class::Record => Kind::Value,
        }
    }

    fn call(&mut self, callee: Callee, arguments: &[Atom]) -> Kind {
        match callee {
            Callee::Function(unit) => {
                self.reach(unit);
                self.pass(self.flat.units[unit].parameters(), arguments);
                self.read(self.facts.results + unit)
            }
            Callee::Service(Service::Raise | Service::DivisionByZero | Service::NotFinite) => Kind::Never,
            Callee::Closure | Callee::Node(_) | Callee::Service(Service::NormalForm) => self.head(),
            Callee::Service(_) => Kind::Value,
        }
    }
}
