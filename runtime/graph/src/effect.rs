//! Effects and exceptions. An effect is made in an alternative that has no choice on its path, so it is never repeated.

use crate::alternative::{Handler, Task};
use crate::graph::{Label, Node, NodeId};
use crate::machine::{Evaluation, Halt, Pause, Step};
use crate::observe::Event;
use curry_core::{Primitive, Symbol};
use curry_host::{Context, ErrorKind, Operation, RunError, Stop};

impl Evaluation<'_, '_> {
    /// Evaluates the world, the last argument of an effect, and tells whether it is the real one.
    fn is_real(&mut self, redex: NodeId) -> Step<bool> {
        let Some(&world) = self.alternative.graph[redex].successors.last() else {
            return Err(self.ill_typed("a world"));
        };
        let world = self.bound_head(world)?;
        let real = Label::constructor(self.machine.code.known.real_world);
        Ok(self.alternative.capsule.is_none() && self.alternative.graph[world].label.agrees_with(&real))
    }

    fn await_turn(&mut self, redex: NodeId) -> Step {
        let real = self.is_real(redex)?;
        self.settle()?;
        if real && !self.alternative.alone || self.machine.cut_off.is_some() {
            Err(Pause::Effect.into())
        } else {
            Ok(())
        }
    }

    fn done(&mut self, redex: NodeId, result: NodeId) -> Step {
        self.rewrite(redex, Node::new(Label::constructor(self.machine.code.known.done), &[result]), None)
    }

    fn unit(&mut self) -> NodeId {
        self.add(Label::constructor(self.machine.code.known.unit), &[])
    }

    pub fn effect(&mut self, redex: NodeId, primitive: Primitive) -> Step {
        let [first] = self.operands(redex);
        let result = match primitive {
            Primitive::NewReference => {
                self.await_turn(redex)?;
                self.add(Label::Reference, &[first])
            }
            Primitive::ReadReference => {
                let reference = self.reference(first)?;
                self.await_turn(redex)?;
                self.alternative.graph[reference].successors[0]
            }
            Primitive::WriteReference => {
                let reference = self.reference(first)?;
                self.await_turn(redex)?;
                self.alternative.graph[reference].successors[0] = self.alternative.graph[redex].successors[1];
                self.unit()
            }
            Primitive::PutChar => {
                let [handle, character] = self.operands(redex);
                let (handle, character) = (self.bound_head(handle)?, self.bound_head(character)?);
                self.await_turn(redex)?;
                let graph = &self.alternative.graph;
                let (Label::Int(handle), Label::Char(code)) = (&graph[handle].label, &graph[character].label) else {
                    return Err(self.ill_typed("a handle and a character"));
                };
                self.machine.host.put_char(*handle, *code).map_err(|stop| self.stop(stop))?;
                self.unit()
            }
            _ => {
                self.await_turn(redex)?;
                self.alternative.globals
            }
        };
        self.done(redex, result)
    }

    fn reference(&mut self, id: NodeId) -> Step<NodeId> {
        let id = self.bound_head(id)?;
        if matches!(self.alternative.graph[id].label, Label::Reference) {
            Ok(id)
        } else {
            Err(self.ill_typed("a reference"))
        }
    }

    pub fn call_host(&mut self, redex: NodeId, name: Symbol, effect: bool, task: Task) -> Step {
        self.normal_arguments(redex, task)?;
        if effect {
            self.await_turn(redex)?;
        }
        let Some(operation) = Operation::named(&name) else {
            return Err(self.raise(RunError::new(ErrorKind::Io, format!("there is no external operation {name}"))));
        };
        let successors = &self.alternative.graph[redex].successors;
        let arguments = &successors[..successors.len() - usize::from(effect)];
        if arguments.iter().any(|&argument| self.first_variable(argument).is_some()) {
            // The answer may depend on what is bound, which the other side of a choice must find out for itself.
            self.settle()?;
        }
        let successors = self.alternative.graph[redex].successors.clone();
        let arguments = self.terms(&successors[..successors.len() - usize::from(effect)])?;
        let context = Context::default();
        let answer = self.machine.host.call(operation, arguments, &context).map_err(|stop| self.stop(stop))?;
        let result = self.build_term(&answer);
        answer.discard();
        if effect {
            let result = self.alternative.graph.add(result);
            self.done(redex, result)
        } else {
            self.rewrite(redex, result, None)
        }
    }

    fn stop(&mut self, stop: Stop) -> Halt {
        match stop {
            Stop::Raise(error) => self.raise(error),
            Stop::End(outcome) => Pause::End(outcome).into(),
        }
    }

    pub fn raise_primitive(&mut self, redex: NodeId, task: Task) -> Step {
        self.normal_arguments(redex, task)?;
        let [kind, message] = self.operands(redex);
        let kind = self.bound_head(kind)?;
        let Label::Int(kind) = self.alternative.graph[kind].label else { return Err(self.ill_typed("a number")) };
        let message: String = self
            .text(message)
            .into_iter()
            .map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect();
        Err(self.raise(RunError::raised(kind, message)))
    }

    /// The redex stays as it is, so it raises again whenever it is needed.
    pub fn raise(&mut self, error: RunError) -> Halt {
        let outcome = self.settle().and_then(|()| self.notify(Event::Raised)).and_then(|()| {
            match self.alternative.handlers.last() {
                Some(handler) if !handler.real => self.handle(&error),
                _ => Err(Pause::Raised(error).into()),
            }
        });
        outcome.err().unwrap_or(Halt::Again)
    }

    pub fn enter_catch(&mut self, redex: NodeId) -> Step {
        self.await_turn(redex)?;
        let [action, handler, world] = self.operands(redex);
        let running = self.add(Label::Apply, &[action, world]);
        self.rewrite(redex, Node::new(Label::Catching, &[running, handler, world]), None)
    }

    pub fn run_action(&mut self, redex: NodeId, task: Task) -> Step {
        let [running] = self.operands(redex);
        if task != Task::Handling {
            let real = self.is_real(redex)?;
            self.settle()?;
            self.alternative.set_top(redex, Task::Handling);
            let handler = Handler { place: self.alternative.top(), real, forks: self.alternative.forks };
            self.alternative.handlers.push(handler);
        }
        let result = self.bound_head(running)?;
        self.await_turn(redex)?;
        self.alternative.restart_at(self.alternative.top());
        self.collapse(redex, result, None)
    }

    /// Goes on with the handler of the innermost `catch`.
    pub fn handle(&mut self, error: &RunError) -> Step {
        let place = self.alternative.handlers.last().expect("only an alternative with a handler handles").place;
        let catching = self.alternative.path.get(place).node;
        self.alternative.restart_at(place);
        let [_, handler, world] = self.operands(catching);
        let kind = self.add(Label::Int(error.kind as i64), &[]);
        let message = self.build_text(error.message.chars().map(u32::from));
        let message = self.alternative.graph.add(message);
        self.rewrite(catching, Node::new(Label::Apply, &[handler, kind, message, world]), None)
    }
}
