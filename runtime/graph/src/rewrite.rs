//! Rewrite steps: walks the definitional tree of a call, and applies the rule that it leads to.

use crate::code::{BlockId, Body, End, Register, Switch};
use crate::graph::{Label, Node, NodeId, Successors};
use crate::machine::{Evaluation, Halt, Step};
use curry_core::{Matching, Span};

/// A call that needs an argument stays as it is, and is matched again from the top. Past this many branches it
/// remembers where it was, or long patterns would take quadratic time.
const REMATCHED_BRANCHES: u32 = 16;

impl Evaluation<'_, '_> {
    pub fn call(&mut self, redex: NodeId, block: BlockId) -> Step {
        let code = self.machine.code;
        let block = &code.blocks[block as usize];
        for (input, successor) in block.inputs.iter().zip(&self.alternative.graph[redex].successors) {
            self.machine.registers[*input as usize] = *successor;
        }
        let (mut body, mut rule, mut branches, mut has_built) = (&block.body, None, 0, false);
        loop {
            rule = body.span.or(rule);
            has_built |= self.build(body);
            body = match &body.end {
                End::Become(label, successors) => {
                    return self.rewrite(redex, self.instantiate(label.clone(), successors), rule);
                }
                End::Return(register) => return self.collapse(redex, self.register(*register), rule),
                End::Jump(block, arguments) => {
                    let block = &code.blocks[*block as usize];
                    for (parameter, argument) in block.inputs.iter().rev().zip(arguments.iter().rev()) {
                        self.machine.registers[*parameter as usize] = self.register(*argument);
                    }
                    &block.body
                }
                End::Switch(switch) => {
                    let switch = &code.switches[*switch as usize];
                    let scrutinee = self.alternative.graph.shorten(self.register(switch.scrutinee));
                    let node = &self.alternative.graph[scrutinee];
                    let is_seq = switch.arms.is_empty() && switch.matching == Matching::Flexible;
                    if !node.label.is_head_normal() || (node.label.is_variable() && !is_seq) {
                        if has_built || branches > REMATCHED_BRANCHES {
                            self.resume_later(redex, switch, rule)?;
                        }
                        return self.inductive_position(scrutinee, switch);
                    }
                    branches += 1;
                    self.machine.counters.matches += 1;
                    if let Some(arm) = switch.arm(&node.label) {
                        for (field, successor) in arm.fields.iter().zip(&node.successors) {
                            self.machine.registers[*field as usize] = *successor;
                        }
                        &arm.body
                    } else if let Some(default) = &switch.default {
                        default
                    } else {
                        return self.rewrite(redex, Node::leaf(Label::Fail), rule);
                    }
                }
            };
        }
    }

    fn resume_later(&mut self, redex: NodeId, switch: &Switch, rule: Option<Span>) -> Step {
        let inputs = &self.machine.code.blocks[switch.resumption as usize].inputs;
        self.rewrite(redex, self.instantiate(Label::Call(switch.resumption), inputs), rule)
    }

    /// Evaluates, narrows or waits for the node that a branch cannot do without.
    fn inductive_position(&mut self, id: NodeId, switch: &Switch) -> Step {
        let variable = self.head(id)?;
        match switch.matching {
            Matching::Rigid => Err(self.wait(&[variable])),
            Matching::Flexible => {
                self.narrow(variable, switch.arms.iter().map(|arm| (arm.pattern.clone(), arm.fields.len())).collect())?;
                Err(Halt::Again)
            }
        }
    }

    /// Adds the nodes of a body, and tells whether there are any.
    #[inline]
    fn build(&mut self, body: &Body) -> bool {
        for (count, build) in body.builds.iter().enumerate() {
            self.machine.registers[build.target as usize] = self.alternative.graph.upcoming(count);
        }
        for build in &body.builds {
            let node = self.instantiate(build.label.clone(), &build.successors);
            self.alternative.graph.add(node);
        }
        self.machine.counters.allocations += body.builds.len() as u64;
        !body.builds.is_empty()
    }

    #[inline]
    fn instantiate(&self, label: Label, registers: &[Register]) -> Node {
        let mut successors = Successors::with_capacity(registers.len());
        for register in registers {
            successors.push(self.register(*register));
        }
        Node { label, successors }
    }

    #[inline]
    fn register(&self, register: Register) -> NodeId {
        self.machine.registers[register as usize]
    }

    pub fn apply(&mut self, redex: NodeId) -> Step {
        let function = self.bound_head(self.alternative.graph[redex].successors[0])?;
        let Node { label: Label::Partial(block), successors } = &self.alternative.graph[function] else {
            return Err(self.ill_typed("a function"));
        };
        let (block, mut arguments) = (*block, Successors::from_slice(successors));
        arguments.extend_from_slice(&self.alternative.graph[redex].successors[1..]);
        let arity = self.machine.code.blocks[block as usize].inputs.len();
        let replacement = match arguments.len().cmp(&arity) {
            std::cmp::Ordering::Less => Node { label: Label::Partial(block), successors: arguments },
            std::cmp::Ordering::Equal => Node { label: Label::Call(block), successors: arguments },
            std::cmp::Ordering::Greater => {
                let call = self.add(Label::Call(block), &arguments[..arity]);
                Node::new(Label::Apply, &[&[call], &arguments[arity..]].concat())
            }
        };
        self.rewrite(redex, replacement, None)
    }
}
