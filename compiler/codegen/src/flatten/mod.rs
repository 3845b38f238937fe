//! Core to flat H/N code.
//!
//! An expression is translated in one of three places. In *tail* position it ends a block. In a *needed* position its
//! instructions run now. In a *lazy* position it becomes a node. At `Level::Plain` a call is built as a node even where it is
//! needed, and then dispatched on, as `H` does in the paper's C_R; from `Level::Shortcut` on `H_f` is called directly.
//! At `Level::Full` a lazy expression is one node however big it is; below that, each call is a node of its own.

mod lazy;
mod matching;
mod primitive;

use crate::Options;
use crate::graph::{
    Atom, Block, BlockIndex, Callee, Demand, Exit, Instruction, Node, Shape, Unit, UnitIndex, Variable,
};
use crate::tables::Tables;
use curry_abi::Descriptor;
use curry_abi::context::Counter;
use curry_abi::word::LARGEST_ARITY;
use curry_core::{Expression, Function, Label, Level, Program, Role, Symbol};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub struct Flat {
    pub units: Vec<Unit>,
    pub tables: Tables,
    pub variables: usize,
    /// The units of the shared constants; the first is the entry's.
    pub constants: Vec<UnitIndex>,
    /// The function values in static data.
    pub static_closures: Vec<UnitIndex>,
    pub has_variables: bool,
    /// Whether the program can see the shape of its choices.
    pub has_search_trees: bool,
    /// See `Image::logical`.
    pub logical: bool,
    pub has_unsafe_effects: bool,
}

pub fn flatten(program: &Program, options: Options) -> Flat {
    let placeholder =
        |function: &Function| Unit { name: function.name, shape: Shape::Function, captured: vec![], blocks: vec![] };
    let flat = Flat {
        units: program.functions.values().map(placeholder).collect(),
        tables: Tables::new(&program.types),
        variables: 0,
        constants: vec![],
        static_closures: vec![],
        has_variables: false,
        has_search_trees: false,
        logical: false,
        has_unsafe_effects: false,
    };
    let mut flattener = Flattener {
        program,
        options,
        flat,
        draft: Draft::new(program.entry, 0),
        atoms: vec![],
        labels: FxHashMap::default(),
        forced: FxHashMap::default(),
        forced_log: vec![],
        group: None,
        shared: FxHashMap::default(),
        constants: FxHashMap::default(),
    };
    flattener.constant(flattener.function(program.entry));
    for (index, function) in program.functions.values().enumerate() {
        flattener.define(index, function);
    }
    flattener.flat
}

struct Flattener<'a> {
    program: &'a Program,
    options: Options,
    flat: Flat,
    draft: Draft,
    /// What each variable of the Core function stands for.
    atoms: Vec<Atom>,
    labels: FxHashMap<Label, BlockIndex>,
    /// The head normal forms of variables that were forced on the way here, and whether they are surely bound.
    forced: FxHashMap<Variable, (Variable, bool)>,
    forced_log: Vec<(Variable, Option<(Variable, bool)>)>,
    /// The nodes of the recursive `let` in hand, which are allocated together.
    group: Option<Vec<(Variable, Node)>>,
    shared: FxHashMap<lazy::Shared, UnitIndex>,
    constants: FxHashMap<UnitIndex, u32>,
}

/// The unit in hand.
struct Draft {
    name: Symbol,
    blocks: Vec<Block>,
    current: BlockIndex,
    /// Variables with a smaller number belong to an enclosing unit.
    first_variable: u32,
    captured: IndexSet<Variable, FxBuildHasher>,
}

impl Draft {
    fn new(name: Symbol, first_variable: usize) -> Draft {
        let (blocks, captured) = (vec![Block::default()], IndexSet::default());
        Draft { name, blocks, current: 0, first_variable: first_variable as u32, captured }
    }
}

/// Where the result of an expression in tail position goes.
#[derive(Clone, Copy)]
enum Destination {
    Caller,
    /// To the one parameter of a block, which evaluates it if need be.
    Block(BlockIndex),
}

impl Flattener<'_> {
    fn define(&mut self, index: UnitIndex, function: &Function) {
        self.atoms.clear();
        self.atoms.resize(function.variable_count as usize, Atom::Word(0));
        self.labels.clear();
        self.draft = Draft::new(function.name, self.flat.variables);
        self.draft.blocks[0].parameters = self.bind_all(&function.parameters);
        self.scoped(|this| this.tail(&function.body, Destination::Caller));
        self.flat.units[index].blocks = std::mem::take(&mut self.draft.blocks);
    }

    fn tail(&mut self, expression: &Expression, destination: Destination) {
        curry_source::deeper(|| match self.enter(expression) {
            Expression::Case(case) => self.case(case, destination),
            Expression::Or(left, right) => {
                self.flat.logical = true;
                let sides = [self.block(), self.block()];
                self.end(Exit::Choose(sides));
                self.tail_in(sides[0], left, destination);
                self.tail_in(sides[1], right, destination);
            }
            Expression::Fail => self.end(Exit::Fail),
            Expression::Join(join) => {
                let (here, shared) = (self.draft.current, self.block());
                self.draft.blocks[shared].parameters = self.bind_all(&join.parameters);
                self.tail_in(shared, &join.definition, destination);
                self.labels.insert(join.label, shared);
                self.tail_in(here, &join.body, destination);
            }
            Expression::Jump(label, arguments) => {
                let arguments = self.lazy_all(arguments);
                self.end(Exit::Jump(self.labels[label], arguments));
            }
            simple => {
                let result = self.needed(simple);
                self.deliver(result, destination);
            }
        })
    }

    fn tail_in(&mut self, block: BlockIndex, expression: &Expression, destination: Destination) {
        self.draft.current = block;
        self.scoped(|this| this.tail(expression, destination));
    }

    fn deliver(&mut self, result: Atom, destination: Destination) {
        let instructions = &mut self.draft.blocks[self.draft.current].instructions;
        let exit = match (destination, instructions.last_mut()) {
            (Destination::Block(block), _) => Exit::Jump(block, vec![result]),
            (_, Some(Instruction::Call(last, callee, arguments))) if result == Atom::Variable(*last) => {
                let exit = Exit::Call(*callee, std::mem::take(arguments));
                instructions.pop();
                exit
            }
            _ => Exit::Return(result),
        };
        self.end(exit);
    }

    /// Binds the `let`s around an expression, and gives what is inside.
    fn enter<'e>(&mut self, mut expression: &'e Expression) -> &'e Expression {
        loop {
            expression = match expression {
                Expression::At(_, inner) => inner,
                Expression::Let(variable, value, body) => {
                    self.atoms[variable.0 as usize] = self.lazy(value);
                    body
                }
                Expression::LetRec(bindings, body) => {
                    self.recursive(bindings);
                    body
                }
                _ => return expression,
            }
        }
    }

    /// Makes the calls at the root of an expression. What it gives is still to be forced, if it is a lazy variable.
    fn needed(&mut self, expression: &Expression) -> Atom {
        curry_source::deeper(|| match self.enter(expression) {
            call @ Expression::Call(name, arguments) => {
                let function = self.function(*name);
                if arguments.len() < self.arity(function) || self.is_constant(function) {
                    return self.lazy(call);
                }
                let arguments = self.lazy_all(arguments);
                if self.options.level == Level::Plain {
                    let unit = self.shared(lazy::Shared::Call(function));
                    let node = self.code_node(unit, arguments, None);
                    return self.call(Callee::Node(unit), vec![node]);
                }
                self.count(Counter::Shortcuts);
                self.call(Callee::Function(function), arguments)
            }
            Expression::Apply(function, arguments) => {
                let mut function = self.needed(function);
                for some in arguments.chunks(LARGEST_ARITY) {
                    let waiting = self.waiting("the application of a function");
                    let closure = self.force(function, waiting);
                    let arguments = std::iter::once(closure).chain(self.lazy_all(some)).collect();
                    function = self.call(Callee::Closure, arguments);
                }
                function
            }
            Expression::Primitive(primitive, arguments) => self.primitive(*primitive, arguments),
            control @ (Expression::Case(_) | Expression::Or(..) | Expression::Fail | Expression::Join(_)) => {
                let (after, result) = (self.block(), self.fresh());
                self.draft.blocks[after].parameters.push(result);
                self.scoped(|this| this.tail(control, Destination::Block(after)));
                self.draft.current = after;
                Atom::Variable(result)
            }
            value => self.lazy(value),
        })
    }

    fn force(&mut self, atom: Atom, demand: Demand) -> Atom {
        let Atom::Variable(variable) = atom else { return atom };
        // What was an unbound variable may have been bound since, even to a call.
        let (variable, bound) = self.latest(variable);
        if bound == Some(true) {
            return self.used(Atom::Variable(variable));
        }
        let (result, value) = (self.fresh(), self.used(Atom::Variable(variable)));
        self.push(Instruction::Force(result, value, demand));
        for known in [variable, result] {
            self.forced_log.push((known, self.forced.insert(known, (result, demand != Demand::Accept))));
        }
        Atom::Variable(result)
    }

    /// The most evaluated name of a variable, and if it was forced, whether it is surely bound.
    fn latest(&self, mut variable: Variable) -> (Variable, Option<bool>) {
        while let Some(&(next, bound)) = self.forced.get(&variable) {
            if next == variable {
                return (variable, Some(bound));
            }
            variable = next;
        }
        (variable, None)
    }

    /// Forgets afterwards what was forced inside.
    fn scoped<R>(&mut self, inside: impl FnOnce(&mut Self) -> R) -> R {
        let mark = self.forced_log.len();
        let result = inside(self);
        for (variable, before) in self.forced_log.drain(mark..).rev() {
            match before {
                Some(entry) => self.forced.insert(variable, entry),
                None => self.forced.remove(&variable),
            };
        }
        result
    }

    fn lookup(&mut self, variable: curry_core::Variable) -> Atom {
        match self.atoms[variable.0 as usize] {
            Atom::Variable(variable) => self.used(Atom::Variable(self.latest(variable).0)),
            constant => constant,
        }
    }

    /// Notes that the unit in hand needs an atom.
    fn used(&mut self, atom: Atom) -> Atom {
        if let Atom::Variable(variable) = atom
            && variable.0 < self.draft.first_variable
        {
            self.draft.captured.insert(variable);
        }
        atom
    }

    /// Builds a unit inside the one in hand. It gets its descriptor now, with the variables that it captured.
    fn nested(&mut self, shape: fn(u32) -> Shape, name: Symbol, body: impl FnOnce(&mut Self)) -> UnitIndex {
        let outer = std::mem::replace(&mut self.draft, Draft::new(name, self.flat.variables));
        let group = self.group.take();
        self.count(Counter::Steps);
        self.count(Counter::Matches);
        self.scoped(body);
        self.group = group;
        let Draft { blocks, captured, .. } = std::mem::replace(&mut self.draft, outer);
        let descriptor = self.flat.tables.add(Descriptor { fields: captured.len() as u32, ..Descriptor::default() });
        self.flat.units.push(Unit { name, shape: shape(descriptor), captured: captured.into_iter().collect(), blocks });
        self.flat.units.len() - 1
    }

    fn function(&self, name: Symbol) -> UnitIndex {
        self.program.functions.get_index_of(&name).expect("a linked program defines all that it calls")
    }

    fn arity(&self, function: UnitIndex) -> usize {
        self.program.functions[function].parameters.len()
    }

    fn is_constant(&self, function: UnitIndex) -> bool {
        self.program.functions[function].role == Role::SharedConstant
    }

    fn constant(&mut self, function: UnitIndex) -> u32 {
        if let Some(&index) = self.constants.get(&function) {
            return index;
        }
        let (unit, index) = (self.shared(lazy::Shared::Call(function)), self.flat.constants.len() as u32);
        self.flat.constants.push(unit);
        self.constants.insert(function, index);
        index
    }

    fn waiting(&mut self, operation: &str) -> Demand {
        Demand::Wait(self.flat.tables.name(operation))
    }

    fn call(&mut self, callee: Callee, arguments: Vec<Atom>) -> Atom {
        let result = self.fresh();
        self.push(Instruction::Call(result, callee, arguments));
        Atom::Variable(result)
    }

    fn count(&mut self, counter: Counter) {
        if self.options.counters {
            self.push(Instruction::Count(counter));
        }
    }

    fn fresh(&mut self) -> Variable {
        self.flat.variables += 1;
        Variable(self.flat.variables as u32 - 1)
    }

    fn bind_all(&mut self, variables: &[curry_core::Variable]) -> Vec<Variable> {
        let bind = |variable: &curry_core::Variable| {
            let fresh = self.fresh();
            self.atoms[variable.0 as usize] = Atom::Variable(fresh);
            fresh
        };
        variables.iter().map(bind).collect()
    }

    fn block(&mut self) -> BlockIndex {
        self.draft.blocks.push(Block::default());
        self.draft.blocks.len() - 1
    }

    fn push(&mut self, instruction: Instruction) {
        self.draft.blocks[self.draft.current].instructions.push(instruction);
    }

    fn end(&mut self, exit: Exit) {
        self.draft.blocks[self.draft.current].exit = exit;
    }
}
