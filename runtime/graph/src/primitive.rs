//! The steps of the primitives that are neither logic, effect nor search.

use crate::alternative::Task;
use crate::graph::{Label, Node, NodeId};
use crate::machine::{Evaluation, Halt, Pause, Step};
use curry_core::{FloatOperation, IntOperation, Primitive};
use curry_host::{ErrorKind, Outcome, RunError};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, ToPrimitive};

impl Evaluation<'_, '_> {
    pub fn primitive(&mut self, redex: NodeId, primitive: Primitive, task: Task) -> Step {
        use Primitive::*;
        match primitive {
            Int(_) | Float(_) | CompareInt(_) | CompareChar(_) | CompareFloat(_) => {
                let [left, right] = self.operands(redex);
                let (left, right) = (self.bound_head(left)?, self.bound_head(right)?);
                let result = self.binary(primitive, left, right)?;
                self.rewrite(redex, Node::leaf(result), None)
            }
            FloatFunction(_) | IntToFloat | FloatToInt | CharToInt | IntToChar => {
                let [operand] = self.operands(redex);
                let operand = self.bound_head(operand)?;
                let result = self.unary(primitive, operand)?;
                self.rewrite(redex, Node::leaf(result), None)
            }
            Unify => self.unify(redex),
            LazyUnify => self.unify_lazily(redex),
            Both => self.both(redex, task),
            NormalForm | GroundNormalForm => {
                self.normal_arguments(redex, task)?;
                let [term] = self.operands(redex);
                if let Some(variable) = (primitive == GroundNormalForm).then(|| self.first_variable(term)).flatten() {
                    return Err(self.wait(&[variable]));
                }
                self.collapse(redex, term, None)
            }
            IsVariable => {
                let [term] = self.operands(redex);
                let term = self.head(term)?;
                self.settle()?;
                let answer = self.machine.code.known.boolean(self.alternative.graph[term].label.is_variable());
                self.rewrite(redex, Node::leaf(answer), None)
            }
            NewArray => {
                let [list] = self.operands(redex);
                let list = self.bound_head(list)?;
                let (mut elements, end) = self.spine(list);
                self.bound_head(end)?;
                elements.reverse();
                self.rewrite(redex, Node::new(Label::Constructor("Data.Vector.Array".into(), 0), &elements), None)
            }
            IndexArray => {
                let [array, index] = self.operands(redex);
                let (array, index) = (self.bound_head(array)?, self.bound_head(index)?);
                let graph = &self.alternative.graph;
                let place = if let Label::Int(place) = graph[index].label { usize::try_from(place).ok() } else { None };
                let Some(&element) = place.and_then(|place| graph[array].successors.get(place)) else {
                    return Err(self.ill_typed("an array and an index in it"));
                };
                self.rewrite(redex, Node::new(Label::constructor(curry_core::known::done()), &[element]), None)
            }
            Encapsulate(capsule) => self.encapsulate(redex, capsule),
            Raise => self.raise_primitive(redex, task),
            Catch => self.enter_catch(redex),
            NewReference | ReadReference | WriteReference | Globals | PutChar => self.effect(redex, primitive),
            Host { name, effect } => self.call_host(redex, name, effect, task),
        }
    }

    fn binary(&mut self, primitive: Primitive, left: NodeId, right: NodeId) -> Step<Label> {
        let known = &self.machine.code.known;
        let (left, right) = (&self.alternative.graph[left].label, &self.alternative.graph[right].label);
        Ok(match (primitive, left, right) {
            (Primitive::Int(operation), _, Label::Int(0)) if divides(operation) => {
                return Err(self.raise(RunError::division_by_zero()));
            }
            (Primitive::Int(operation), Label::Int(left), Label::Int(right)) => {
                let exact = integer(operation, i128::from(*left), i128::from(*right));
                i64::try_from(exact).map_or_else(|_| Label::integer(exact.into()), Label::Int)
            }
            (Primitive::CompareInt(test), Label::Int(left), Label::Int(right)) => {
                known.boolean(test.holds(left, right))
            }
            (Primitive::CompareChar(test), Label::Char(left), Label::Char(right)) => {
                known.boolean(test.holds(left, right))
            }
            (Primitive::CompareFloat(test), Label::Float(left), Label::Float(right)) => {
                known.boolean(test.holds(left, right))
            }
            (Primitive::Float(operation), Label::Float(left), Label::Float(right)) => Label::Float(match operation {
                FloatOperation::Add => left + right,
                FloatOperation::Subtract => left - right,
                FloatOperation::Multiply => left * right,
                FloatOperation::Divide => left / right,
                FloatOperation::Power => left.powf(*right),
            }),
            _ => match (primitive, big(left), big(right)) {
                (Primitive::CompareInt(test), Some(left), Some(right)) => known.boolean(test.holds(left, right)),
                (Primitive::Int(operation), Some(left), Some(right)) => {
                    let bytes = (left.bits() + right.bits()) / 8;
                    if bytes > self.machine.memory_limit / 4 {
                        return Err(Pause::End(Outcome::OutOfMemory(self.machine.memory_limit)).into());
                    }
                    self.account_for_bytes(bytes);
                    if !matches!(operation, IntOperation::Add | IntOperation::Subtract) {
                        self.machine.work += product_steps(&left, &right);
                    }
                    Label::integer(integer(operation, left, right))
                }
                _ => return Err(self.ill_typed("two numbers")),
            },
        })
    }

    fn unary(&mut self, primitive: Primitive, operand: NodeId) -> Step<Label> {
        Ok(match (primitive, &self.alternative.graph[operand].label) {
            (Primitive::FloatFunction(function), Label::Float(value)) => Label::Float(function.apply(*value)),
            (Primitive::IntToFloat, Label::Int(value)) => Label::Float(*value as f64),
            (Primitive::IntToFloat, Label::Big(value)) => Label::Float(value.to_f64().unwrap_or(f64::NAN)),
            (Primitive::FloatToInt, Label::Float(value)) => match BigInt::from_f64(*value) {
                Some(whole) => Label::integer(whole),
                None => return Err(self.raise(RunError::not_finite())),
            },
            (Primitive::CharToInt, Label::Char(code)) => Label::Int(i64::from(*code)),
            (Primitive::IntToChar, Label::Int(code)) => Label::Char(*code as u32),
            _ => return Err(self.ill_typed("a number or a character")),
        })
    }

    /// The leftmost variable in a normal form.
    pub fn first_variable(&self, term: NodeId) -> Option<NodeId> {
        let graph = &self.alternative.graph;
        let mut pending = vec![term];
        while let Some(id) = pending.pop().map(|id| graph.resolve(id)) {
            match &graph[id].label {
                Label::Constructor(..) => pending.extend(graph[id].successors.iter().rev()),
                label if label.is_variable() => return Some(id),
                _ => {}
            }
        }
        None
    }

    /// Core is untyped, so a fault of the compiler ends up here.
    pub fn ill_typed(&self, wanted: &str) -> Halt {
        let operation = self.operation_name(self.alternative.path.get(self.alternative.top()).node);
        let message = format!("a value of the wrong type: {operation} needs {wanted}");
        Pause::End(Outcome::Uncaught(RunError::new(ErrorKind::Io, message))).into()
    }
}

/// How many steps could be made in the time of a product.
pub fn product_steps(left: &BigInt, right: &BigInt) -> u64 {
    curry_host::product_cost(left.bits() / 64, right.bits() / 64) / 32
}

fn divides(operation: IntOperation) -> bool {
    !matches!(operation, IntOperation::Add | IntOperation::Subtract | IntOperation::Multiply)
}

fn integer<Number: Integer>(operation: IntOperation, left: Number, right: Number) -> Number {
    match operation {
        IntOperation::Add => left + right,
        IntOperation::Subtract => left - right,
        IntOperation::Multiply => left * right,
        IntOperation::Div => left.div_floor(&right),
        IntOperation::Mod => left.mod_floor(&right),
        IntOperation::Quot => left / right,
        IntOperation::Rem => left % right,
    }
}

fn big(label: &Label) -> Option<BigInt> {
    match label {
        Label::Int(value) => Some(BigInt::from(*value)),
        Label::Big(value) => Some((**value).clone()),
        _ => None,
    }
}
