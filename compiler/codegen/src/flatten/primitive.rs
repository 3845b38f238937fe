//! Primitives: arithmetic becomes instructions, and the rest calls of the runtime.

use super::Flattener;
use crate::graph::{Atom, Callee, Class, Demand, Exit, Instruction, Node, Operation, Test};
use curry_abi::context::Service;
use curry_abi::{descriptor, word};
use curry_core::{Capsule, Comparison, Expression, FloatOperation, IntOperation, Primitive};

const TRUE: Atom = Atom::Word(word::nullary(descriptor::TRUE));

impl Flattener<'_> {
    pub(super) fn primitive(&mut self, primitive: Primitive, arguments: &[Expression]) -> Atom {
        self.flat.logical |= primitive.effects().schedules;
        if let Some(operation) = arithmetic(primitive) {
            let demand = self.waiting(name(primitive));
            let operands = self.operands(arguments, demand);
            self.guard(operation, &operands);
            return self.compute(operation, operands);
        }
        let (service, arguments) = match primitive {
            Primitive::IsVariable => {
                let operands = self.operands(arguments, Demand::Accept);
                return self.compute(Operation::Test(Test::Unbound), operands);
            }
            Primitive::IndexArray => {
                let demand = self.waiting("(!)");
                let operands = self.operands(arguments, demand);
                let fields = vec![self.compute(Operation::Element, operands)];
                return self.allocate(Node { class: Class::Constructor(descriptor::DONE), fields }, None);
            }
            Primitive::NewArray => (Service::NewArray, self.operands(arguments, Demand::Accept)),
            Primitive::Unify => return self.unify(arguments),
            Primitive::LazyUnify => (Service::LazyUnify, self.lazy_all(arguments)),
            Primitive::NormalForm => (Service::NormalForm, self.operands(arguments, Demand::Accept)),
            Primitive::GroundNormalForm => (Service::GroundNormalForm, self.operands(arguments, Demand::Accept)),
            Primitive::Both => (Service::Both, self.lazy_all(arguments)),
            Primitive::Encapsulate(capsule) => return self.encapsulate(capsule, &arguments[0], false),
            Primitive::Host { name, effect } => (Service::Host, self.host(&name, effect, arguments)),
            Primitive::Raise => (Service::Raise, self.mixed(arguments, &[true, true])),
            Primitive::Catch => (Service::Catch, self.mixed(arguments, &[false, false, true])),
            Primitive::NewReference => (Service::NewReference, self.mixed(arguments, &[false, true])),
            Primitive::ReadReference => (Service::ReadReference, self.mixed(arguments, &[true, true])),
            Primitive::WriteReference => (Service::WriteReference, self.mixed(arguments, &[true, false, true])),
            Primitive::Globals => (Service::Globals, self.mixed(arguments, &[true])),
            Primitive::PutChar => (Service::PutChar, self.mixed(arguments, &[true; 3])),
            Primitive::Int(_)
            | Primitive::Float(_)
            | Primitive::FloatFunction(_)
            | Primitive::CompareInt(_)
            | Primitive::CompareChar(_)
            | Primitive::CompareFloat(_)
            | Primitive::IntToFloat
            | Primitive::FloatToInt
            | Primitive::CharToInt
            | Primitive::IntToChar => unreachable!("{primitive:?} is arithmetic"),
        };
        self.call(Callee::Service(service), arguments)
    }

    pub(super) fn encapsulate(&mut self, capsule: Capsule, expression: &Expression, only_first: bool) -> Atom {
        self.flat.logical |= Primitive::Encapsulate(capsule).effects().schedules;
        self.flat.has_search_trees |= capsule == Capsule::Tree;
        let service = match capsule {
            Capsule::Everything => Service::AllValues,
            Capsule::Rewriting => Service::RewriteValues,
            Capsule::Tree => Service::SearchTree,
            Capsule::Set => Service::SetValues,
        };
        let arguments = vec![self.lazy(expression), Atom::Word(word::int(only_first.into()))];
        self.call(Callee::Service(service), arguments)
    }

    fn operands(&mut self, arguments: &[Expression], demand: Demand) -> Vec<Atom> {
        let evaluate = |argument| {
            let atom = self.needed(argument);
            self.force(atom, demand)
        };
        arguments.iter().map(evaluate).collect()
    }

    /// The arguments of an effect, of which only some are evaluated.
    fn mixed(&mut self, arguments: &[Expression], needed: &[bool]) -> Vec<Atom> {
        let demand = self.waiting("input or output");
        let translate = |(argument, &is_needed)| match is_needed {
            true => self.operands(std::slice::from_ref(argument), demand)[0],
            false => self.lazy(argument),
        };
        arguments.iter().zip(needed).map(translate).collect()
    }

    fn host(&mut self, name: &str, effect: bool, arguments: &[Expression]) -> Vec<Atom> {
        let (terms, world) = arguments.split_at(arguments.len() - usize::from(effect));
        let fields = self.operands(terms, Demand::Accept);
        let world = self.mixed(world, &[true]).pop().unwrap_or(Atom::Word(word::nullary(descriptor::UNIT)));
        let record = self.allocate(Node { class: Class::Record, fields }, None);
        vec![Atom::Word(word::int(self.flat.tables.name(name).into())), record, world]
    }

    fn compute(&mut self, operation: Operation, operands: Vec<Atom>) -> Atom {
        let result = self.fresh();
        self.push(Instruction::Compute(result, operation, operands));
        Atom::Variable(result)
    }

    /// Raises the error of an operation that is not defined on its operands.
    fn guard(&mut self, operation: Operation, operands: &[Atom]) {
        use IntOperation::{Div, Mod, Quot, Rem};
        let zero = Atom::Word(word::int(0));
        let (test, compared, service) = match (operation, operands) {
            (Operation::Int(Div | Mod | Quot | Rem), &[_, divisor])
                if divisor == zero || divisor.variable().is_some() =>
            {
                (Test::Word(Comparison::NotEqual), vec![divisor, zero], Service::DivisionByZero)
            }
            (Operation::FloatToInt, &[number]) => {
                let difference = self.compute(Operation::Float(FloatOperation::Subtract), vec![number, number]);
                (Test::Float(Comparison::Equal), vec![difference, difference], Service::NotFinite)
            }
            _ => return,
        };
        let [defined, undefined] = [self.block(), self.block()];
        self.end(Exit::Branch(test, compared, [defined, undefined]));
        self.draft.blocks[undefined].exit = Exit::Call(Callee::Service(service), vec![]);
        self.draft.current = defined;
    }

    /// Two immediates are compared here, so that a constraint on numbers costs what a test does.
    fn unify(&mut self, arguments: &[Expression]) -> Atom {
        let operands = self.operands(arguments, Demand::Accept);
        let [immediate, general, equal, different, after] = std::array::from_fn(|_| self.block());
        self.end(Exit::Branch(Test::Immediate, operands.clone(), [immediate, general]));
        self.draft.blocks[immediate].exit =
            Exit::Branch(Test::Word(Comparison::Equal), operands.clone(), [equal, different]);
        self.draft.current = general;
        self.call(Callee::Service(Service::Unify), operands);
        for block in [equal, general] {
            self.draft.blocks[block].exit = Exit::Jump(after, vec![]);
        }
        self.draft.current = after;
        TRUE
    }
}

fn arithmetic(primitive: Primitive) -> Option<Operation> {
    Some(match primitive {
        Primitive::Int(operation) => Operation::Int(operation),
        Primitive::Float(operation) => Operation::Float(operation),
        Primitive::FloatFunction(function) => Operation::FloatFunction(function),
        Primitive::CompareInt(comparison) => Operation::Test(Test::Int(comparison)),
        Primitive::CompareChar(comparison) => Operation::Test(Test::Word(comparison)),
        Primitive::CompareFloat(comparison) => Operation::Test(Test::Float(comparison)),
        Primitive::IntToFloat => Operation::IntToFloat,
        Primitive::FloatToInt => Operation::FloatToInt,
        Primitive::CharToInt => Operation::CharToInt,
        Primitive::IntToChar => Operation::IntToChar,
        _ => return None,
    })
}

/// What a message about a suspension calls the operation.
fn name(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Int(IntOperation::Add) | Primitive::Float(FloatOperation::Add) => "(+)",
        Primitive::Int(IntOperation::Subtract) | Primitive::Float(FloatOperation::Subtract) => "(-)",
        Primitive::Int(IntOperation::Multiply) | Primitive::Float(FloatOperation::Multiply) => "(*)",
        Primitive::Int(IntOperation::Div) => "div",
        Primitive::Int(IntOperation::Mod) => "mod",
        Primitive::Int(IntOperation::Quot) => "quot",
        Primitive::Int(IntOperation::Rem) => "rem",
        Primitive::Float(FloatOperation::Divide) => "(/)",
        Primitive::Float(FloatOperation::Power) => "(**)",
        Primitive::CompareInt(comparison)
        | Primitive::CompareChar(comparison)
        | Primitive::CompareFloat(comparison) => match comparison {
            Comparison::Equal => "(==)",
            Comparison::NotEqual => "(/=)",
            Comparison::Less => "(<)",
            Comparison::LessOrEqual => "(<=)",
            Comparison::Greater => "(>)",
            Comparison::GreaterOrEqual => "(>=)",
        },
        Primitive::CharToInt => "ord",
        Primitive::IntToChar => "chr",
        _ => "arithmetic on a Float",
    }
}
