//! Writes a label with its arguments as syntax. Code that waits in a node, such as a lambda or a `case`, is written out to a
//! small depth.

use super::names::{block_name, primitive_name, variable_name};
use super::sugar::{self, resugared};
use super::{Syntax, literal};
use crate::code::{Block, BlockId, Body, Code, End, Register, Switch};
use crate::graph::Label;
use curry_core::{Function, Known, Literal, Matching, Origin, Primitive, Role, split_name};
use curry_host::{Term, show_float};
use rustc_hash::FxHashMap;

/// Code is shown to this depth of lambdas and cases, if it builds no more than so many nodes.
const CODE_DEPTH: i32 = 3;
const CODE_SIZE: usize = 60;
/// Each qualifier is a level, so a comprehension starts this far above the others.
const COMPREHENSION_DEPTH: i32 = -8;
const LARGEST_NUMBER_BITS: u64 = 800;

type Environment = FxHashMap<Register, Syntax>;

pub struct Quoter<'r> {
    pub code: &'r Code<'r>,
    pub shows_dictionaries: bool,
}

impl<'r> Quoter<'r> {
    pub fn block(&self, block: BlockId) -> &'r Block<'r> {
        &self.code.blocks[block as usize]
    }

    pub fn is_hidden(&self, label: &Label) -> bool {
        !self.shows_dictionaries
            && match label {
                Label::Constructor(name, _) => {
                    name.ends_with("#dictionary")
                        || [Known::RealWorld, Known::UnsafeWorld].map(Known::qualified).contains(name)
                }
                Label::Call(block) => {
                    let function = self.block(*block).function;
                    function.role == Role::Dictionary || matches!(function.origin, Origin::Superclass { .. })
                }
                _ => false,
            }
    }

    pub fn term(&self, label: &Label, mut arguments: Vec<Syntax>, depth: i32) -> Syntax {
        let head = match label {
            _ if self.is_hidden(label) => return Syntax::Hidden,
            Label::Constructor(name, _) if *name == self.code.known.done.name => Syntax::name("return"),
            Label::Constructor(name, _) => Syntax::name(split_name(name).1),
            Label::Int(value) => Syntax::Literal(value.to_string()),
            Label::Big(value) if value.bits() > LARGEST_NUMBER_BITS => Syntax::Elided,
            Label::Big(value) => Syntax::Literal(value.to_string()),
            Label::Float(value) => Syntax::Literal(show_float(*value)),
            Label::Char(code) => literal(Term::Char(*code)),
            Label::Text(text) => Syntax::Literal(Literal::String(*text).to_string()),
            Label::Call(block) | Label::Partial(block) => return self.call(*block, arguments, depth),
            Label::Apply => return resugared(self.applied(arguments.remove(0), arguments)),
            Label::Indirection | Label::Matched => arguments.remove(0),
            Label::Primitive(Primitive::Raise) => return Syntax::name("error").apply(arguments.pop()),
            Label::Primitive(primitive) => Syntax::Name(primitive_name(*primitive)),
            Label::Choice => Syntax::name("?"),
            Label::Fail => Syntax::name("failed"),
            Label::Free | Label::Foreign(_) => Syntax::name("_"),
            Label::Reference => Syntax::name("IORef"),
            Label::Catching => Syntax::name("catch"),
            Label::Loop => Syntax::name("⊥"),
            Label::Search(_) | Label::Outside(_) => Syntax::Elided,
        };
        head.apply(arguments)
    }

    pub fn block_name(&self, id: BlockId) -> Option<String> {
        let is_exact = self.shows_dictionaries && (id as usize) < self.code.function_count;
        if is_exact { Some(split_name(&self.block(id).function.name).1.into()) } else { block_name(self.code, id) }
    }

    /// The loop of a comprehension's generator is a local function of one parameter that has no name in the source.
    pub fn is_loop(&self, id: BlockId) -> bool {
        let block = self.block(id);
        let is_named = |variable| block.function.variable_names.iter().any(|(named, _)| named.0 == variable);
        block.parameter_count == 1 && block.variable.is_some_and(|variable| !is_named(variable))
    }

    pub fn applied(&self, head: Syntax, mut arguments: Vec<Syntax>) -> Syntax {
        let Syntax::Loop(id, captured) = head else { return head.apply(arguments) };
        let block = self.block(id);
        let mut environment: Environment = block.inputs.iter().copied().zip(captured).collect();
        // How it goes on is left out of a comprehension.
        environment.extend(block.variable.map(|own| (own, Syntax::Elided)));
        let state = name_all(block.function, &block.inputs[block.captured_count()..], &mut environment).concat();
        let body = self.body(block.function, &block.body, &mut environment, COMPREHENSION_DEPTH);
        arguments.pop().and_then(|given| sugar::comprehension(body, &state, given)).unwrap_or(Syntax::Elided)
    }

    fn call(&self, id: BlockId, mut arguments: Vec<Syntax>, depth: i32) -> Syntax {
        let block = self.block(id);
        let given = arguments.split_off(block.captured_count());
        if self.is_loop(id) {
            let unapplied = Syntax::Loop(id, arguments);
            return if given.is_empty() { unapplied } else { self.applied(unapplied, given) };
        }
        if let Some(name) = self.block_name(id) {
            // A local function is shown with what it captures in front of its arguments.
            arguments.retain(|argument| !matches!(argument, Syntax::Name(_)));
            let is_top_level = block.variable.is_none() && !self.shows_dictionaries;
            let dictionaries = if is_top_level { block.function.dictionaries as usize } else { 0 };
            return resugared(
                Syntax::Name(name).apply(arguments.into_iter().chain(given.into_iter().skip(dictionaries))),
            );
        }
        let mut environment: Environment = block.inputs.iter().copied().zip(arguments).collect();
        let parameters = name_all(block.function, &block.inputs[block.captured_count()..], &mut environment);
        let body = self.body(block.function, &block.body, &mut environment, depth);
        if parameters.is_empty() { body } else { Syntax::Lambda(parameters, Box::new(body)).apply(given) }
    }

    fn body(&self, function: &Function, body: &Body, environment: &mut Environment, depth: i32) -> Syntax {
        if depth >= CODE_DEPTH || body.builds.len() > CODE_SIZE {
            return Syntax::Elided;
        }
        let is_named = |register: Register| register < function.variable_count;
        let named: Vec<Register> = body.builds.iter().map(|build| build.target).filter(|&it| is_named(it)).collect();
        name_all(function, &named, environment);
        let all = |registers: &[Register], environment: &Environment| -> Vec<Syntax> {
            registers.iter().map(|register| environment.get(register).cloned().unwrap_or(Syntax::Elided)).collect()
        };
        let mut bindings = vec![];
        for build in &body.builds {
            match self.term(&build.label, all(&build.successors, environment), depth + 1) {
                unnamed @ (Syntax::Hidden | Syntax::Loop(..)) => drop(environment.insert(build.target, unnamed)),
                Syntax::Name(_) | Syntax::Apply(..) if matches!(build.label, Label::Partial(block) if self.block(block).variable.is_some()) =>
                    {}
                value if is_named(build.target) => bindings.push((variable_name(function, build.target), value)),
                value => drop(environment.insert(build.target, value)),
            }
        }
        let end = match &body.end {
            End::Become(label, successors) => self.term(label, all(successors, environment), depth + 1),
            End::Return(register) => all(&[*register], environment).remove(0),
            End::Jump(block, arguments) => {
                let block = self.block(*block);
                let arguments = all(arguments, environment);
                environment.extend(block.inputs[block.captured_count()..].iter().copied().zip(arguments));
                self.body(function, &block.body, environment, depth + 1)
            }
            End::Switch(switch) => {
                let switch = &self.code.switches[*switch as usize];
                let scrutinee = all(&[switch.scrutinee], environment).remove(0);
                self.switch(function, switch, scrutinee, environment, depth + 1)
            }
        };
        if bindings.is_empty() { end } else { Syntax::Let(bindings, Box::new(end)) }
    }

    fn switch(
        &self,
        function: &Function,
        switch: &Switch,
        scrutinee: Syntax,
        environment: &mut Environment,
        depth: i32,
    ) -> Syntax {
        let is_rigid = switch.matching == Matching::Rigid;
        let mut arms: Vec<(Syntax, Syntax)> = vec![];
        for arm in switch.arms.iter().take(CODE_SIZE) {
            let fields = name_all(function, &arm.fields, environment).into_iter().map(Syntax::Name).collect();
            arms.push((self.term(&arm.pattern, fields, depth), self.body(function, &arm.body, environment, depth)));
        }
        let default = switch.default.as_ref().map(|default| self.body(function, default, environment, depth));
        let is_test = |arm: &crate::code::Arm| matches!(arm.pattern, Label::Constructor(name, _) if self.code.known.booleans.iter().any(|it| it.name == name));
        match (switch.arms.first(), default) {
            (None, Some(default)) => {
                let forced = if is_rigid { Syntax::name("ensureNotFree").apply([scrutinee]) } else { scrutinee };
                Syntax::name("seq").apply([forced, default])
            }
            (Some(first), default) if is_rigid && is_test(first) => {
                let [yes, no] = ["True", "False"].map(|value| {
                    let arm = arms.iter().find(|(pattern, _)| matches!(pattern, Syntax::Name(name) if name == value));
                    arm.map(|(_, body)| body).or(default.as_ref()).cloned().unwrap_or(Syntax::name("failed"))
                });
                Syntax::If(Box::new([scrutinee, yes, no]))
            }
            (_, default) => {
                arms.extend(default.map(|default| (Syntax::name("_"), default)));
                sugar::case(if is_rigid { "case" } else { "fcase" }, scrutinee, arms)
            }
        }
    }
}

fn name_all(function: &Function, registers: &[Register], environment: &mut Environment) -> Vec<String> {
    let names: Vec<String> = registers.iter().map(|register| variable_name(function, *register)).collect();
    environment.extend(registers.iter().copied().zip(names.iter().cloned().map(Syntax::Name)));
    names
}
