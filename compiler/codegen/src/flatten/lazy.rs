//! Expressions in lazy positions: constructors, function values and suspended calls.

use super::{Destination, Flattener};
use crate::graph::{Atom, Callee, Class, Exit, Instruction, Node, Shape, UnitIndex, Variable};
use crate::speculation;
use curry_abi::word::{self, LARGEST_ARITY, kind};
use curry_core::{Case, Constructor, Expression, Function, Level, Matching, Pattern, Symbol};

/// Units whose code serves many nodes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shared {
    /// A suspended call of a function, with its arguments.
    Call(UnitIndex),
    /// A function with this many of its arguments.
    Partial(UnitIndex, usize),
    /// Takes a field out of the only constructor of a type.
    Select(Constructor, usize, Matching),
}

impl Flattener<'_> {
    pub(super) fn lazy(&mut self, expression: &Expression) -> Atom {
        curry_source::deeper(|| self.lazy_as(expression, None))
    }

    pub(super) fn lazy_all(&mut self, expressions: &[Expression]) -> Vec<Atom> {
        expressions.iter().map(|expression| self.lazy(expression)).collect()
    }

    pub(super) fn recursive(&mut self, bindings: &[(curry_core::Variable, Expression)]) {
        let variables: Vec<_> = bindings.iter().map(|(variable, _)| *variable).collect();
        let targets = self.bind_all(&variables);
        self.group = Some(vec![]);
        for (target, (_, value)) in targets.into_iter().zip(bindings) {
            self.lazy_as(value, Some(target));
        }
        let nodes = self.group.take().unwrap_or_default();
        self.push(Instruction::Allocate(nodes));
    }

    /// With a target, the result is a new node of that name.
    fn lazy_as(&mut self, expression: &Expression, target: Option<Variable>) -> Atom {
        match expression.bare() {
            Expression::Variable(variable) if target.is_none() => self.lookup(*variable),
            Expression::Literal(literal) if target.is_none() => self.flat.tables.literal(literal),
            Expression::Construct(constructor, fields) if target.is_none() || !fields.is_empty() => {
                let (descriptor, fields) = (self.flat.tables.constructor(*constructor), self.lazy_all(fields));
                if fields.is_empty() {
                    self.flat.has_unsafe_effects |= descriptor == curry_abi::descriptor::UNSAFE_WORLD;
                    return Atom::Word(word::nullary(descriptor));
                }
                let header = word::header(kind::CONSTRUCTOR, descriptor);
                let fixed = target.is_none().then(|| self.flat.tables.node(header, word::DATA, &fields)).flatten();
                fixed.unwrap_or_else(|| self.allocate(Node { class: Class::Constructor(descriptor), fields }, target))
            }
            Expression::Free => {
                (self.flat.has_variables, self.flat.logical) = (true, true);
                self.allocate(Node { class: Class::Variable, fields: vec![] }, target)
            }
            Expression::Lambda(parameters, body) => self.lambda(parameters, body, target),
            call @ Expression::Call(name, arguments) => self.lazy_call(call, *name, arguments, target),
            Expression::Case(case) if let Some((whole, shared)) = selection(case) => {
                let (unit, whole) = (self.shared(shared), self.lookup(whole));
                self.code_node(unit, vec![whole], target)
            }
            other => self.suspend(other, target),
        }
    }

    fn lazy_call(
        &mut self,
        call: &Expression,
        name: Symbol,
        arguments: &[Expression],
        target: Option<Variable>,
    ) -> Atom {
        let function = self.function(name);
        if self.is_constant(function) {
            if target.is_some() {
                return self.suspend(call, target);
            }
            let (result, index) = (self.fresh(), self.constant(function));
            self.push(Instruction::Constant(result, index));
            return Atom::Variable(result);
        }
        let shared = if arguments.len() < self.arity(function) {
            Shared::Partial(function, arguments.len())
        } else if let Some(selector) = selector_function(&self.program.functions[function]) {
            selector
        } else if self.options.level < Level::Full || arguments.iter().all(is_variable) {
            Shared::Call(function)
        } else {
            return self.suspend(call, target);
        };
        let (unit, arguments) = (self.shared(shared), self.lazy_all(arguments));
        self.code_node(unit, arguments, target)
    }

    fn suspend(&mut self, expression: &Expression, target: Option<Variable>) -> Atom {
        let unit = self.nested(Shape::Thunk, self.draft.name, |this| this.tail(expression, Destination::Caller));
        self.capture(unit, target)
    }

    fn lambda(&mut self, parameters: &[curry_core::Variable], body: &Expression, target: Option<Variable>) -> Atom {
        let (now, later) = parameters.split_at(parameters.len().min(LARGEST_ARITY));
        let unit = self.nested(Shape::Closure, self.draft.name, |this| {
            this.draft.blocks[0].parameters = this.bind_all(now);
            if later.is_empty() {
                return this.tail(body, Destination::Caller);
            }
            let rest = this.lambda(later, body, None);
            this.end(Exit::Return(rest));
        });
        self.capture(unit, target)
    }

    fn capture(&mut self, unit: UnitIndex, target: Option<Variable>) -> Atom {
        let captured = self.flat.units[unit].captured.clone();
        let fields = captured.into_iter().map(|variable| self.used(Atom::Variable(variable))).collect();
        self.code_node(unit, fields, target)
    }

    pub(super) fn code_node(&mut self, index: UnitIndex, fields: Vec<Atom>, target: Option<Variable>) -> Atom {
        let (unit, may_vanish) = (&self.flat.units[index], target.is_none());
        if let (Shape::Closure(descriptor), true) = (unit.shape, may_vanish && fields.is_empty()) {
            let header = word::header(kind::function(unit.parameters().len()), descriptor);
            self.flat.static_closures.push(index);
            return self.flat.tables.node(header, word::OBJECT, &[]).expect("it has no fields");
        }
        let node = Node { class: Class::Code(index), fields };
        if may_vanish && self.group.is_none() && self.options.level == Level::Full && speculation::is_cheap(unit) {
            let result = self.fresh();
            self.push(Instruction::Speculate(result, node));
            return Atom::Variable(result);
        }
        self.allocate(node, target)
    }

    pub(super) fn allocate(&mut self, node: Node, target: Option<Variable>) -> Atom {
        let result = target.unwrap_or_else(|| self.fresh());
        match &mut self.group {
            Some(group) => group.push((result, node)),
            None => self.push(Instruction::Allocate(vec![(result, node)])),
        }
        Atom::Variable(result)
    }

    pub(super) fn shared(&mut self, shared: Shared) -> UnitIndex {
        if let Some(&unit) = self.shared.get(&shared) {
            return unit;
        }
        let unit = match shared {
            Shared::Call(function) => self.forwarding(Shape::Thunk, function, self.arity(function)),
            Shared::Partial(function, given) => self.forwarding(Shape::Closure, function, given),
            Shared::Select(constructor, field, matching) => self.selector(constructor, field, matching),
        };
        self.shared.insert(shared, unit);
        unit
    }

    /// A unit that holds the first arguments of a function, and takes the next ones.
    fn forwarding(&mut self, shape: fn(u32) -> Shape, function: UnitIndex, given: usize) -> UnitIndex {
        let held: Vec<_> = (0..given).map(|_| Atom::Variable(self.fresh())).collect();
        self.nested(shape, self.flat.units[function].name, |this| {
            let missing = this.arity(function) - given;
            let parameters: Vec<_> = (0..missing.min(LARGEST_ARITY)).map(|_| this.fresh()).collect();
            let mut arguments: Vec<_> = held.into_iter().map(|atom| this.used(atom)).collect();
            arguments.extend(parameters.iter().copied().map(Atom::Variable));
            this.draft.blocks[0].parameters = parameters;
            if missing <= LARGEST_ARITY {
                return this.end(Exit::Call(Callee::Function(function), arguments));
            }
            let unit = this.shared(Shared::Partial(function, arguments.len()));
            let rest = this.code_node(unit, arguments, None);
            this.end(Exit::Return(rest));
        })
    }

    fn selector(&mut self, constructor: Constructor, field: usize, matching: Matching) -> UnitIndex {
        let whole = Atom::Variable(self.fresh());
        let unit = self.nested(Shape::Thunk, constructor.name, |this| {
            let demand = this.demand(matching, &[Pattern::Constructor(constructor, vec![])].iter().collect::<Vec<_>>());
            let (whole, descriptor) = (this.force(whole, demand), this.flat.tables.constructor(constructor));
            let fields: Vec<_> = (0..constructor.arity).map(|_| this.fresh()).collect();
            let result = Atom::Variable(fields[field]);
            this.push(Instruction::Unpack(fields, whole, descriptor));
            this.end(Exit::Return(result));
        });
        if let Shape::Thunk(descriptor) = self.flat.units[unit].shape {
            self.flat.tables.descriptors[descriptor as usize].selects = Some(field as u32);
        }
        unit
    }
}

fn is_variable(expression: &Expression) -> bool {
    matches!(expression.bare(), Expression::Variable(_))
}

/// Recognises a function such as `fst`.
fn selector_function(function: &Function) -> Option<Shared> {
    let Expression::Case(case) = function.body.bare() else { return None };
    selection(case).filter(|(whole, _)| function.parameters == [*whole]).map(|(_, shared)| shared)
}

/// Recognises `case whole of C .. x .. -> x`, which the collector can do for the program.
fn selection(case: &Case) -> Option<(curry_core::Variable, Shared)> {
    let (Expression::Variable(whole), [branch]) = (case.scrutinee.bare(), &case.branches[..]) else { return None };
    let (Pattern::Constructor(constructor, fields), Expression::Variable(result)) =
        (&branch.pattern, branch.body.bare())
    else {
        return None;
    };
    let field = fields.iter().position(|field| field == result).filter(|_| constructor.siblings == 1)?;
    Some((*whole, Shared::Select(*constructor, field, case.matching)))
}
