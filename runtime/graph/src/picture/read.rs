//! Reads the picture of a graph. The nodes nearest to the root come first, and the rest is elided.

use super::{Picture, Syntax};
use crate::code::{Block, BlockId, Body, Code, End, Register, Switch};
use crate::graph::{Graph, Label, Node, NodeId};
use curry_core::{Capsule, Comparison, FloatOperation, Function, IntOperation, Literal, Matching, Primitive, Role};
use curry_core::{Symbol, split_name};
use curry_host::{Term, show_float, show_terms};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The constructor of a traced goal's root, whose fields are the goal's value and its free variables.
pub const ANSWER: &str = "#answer";

/// Code is shown to this depth of lambdas and cases, if it builds no more than so many nodes.
const CODE_DEPTH: u32 = 3;
const CODE_SIZE: usize = 60;
const STRING_LENGTH: usize = 200;

pub struct Reader<'r> {
    pub graph: &'r Graph,
    pub code: &'r Code<'r>,
    /// What to show in place of some nodes.
    pub folded: &'r FxHashMap<NodeId, Node>,
    pub shows_dictionaries: bool,
    pub goal_variables: &'r [Symbol],
    /// The variables that have a name; the others get one.
    pub variable_names: &'r mut FxHashMap<NodeId, String>,
    pub most_nodes: usize,
}

struct Reading<'r> {
    reader: Reader<'r>,
    nodes: FxHashMap<NodeId, Syntax>,
    unread: VecDeque<NodeId>,
}

type Environment = FxHashMap<Register, Syntax>;

impl Reader<'_> {
    pub fn picture(self, root: NodeId) -> Picture {
        let mut reading = Reading { reader: self, nodes: FxHashMap::default(), unread: VecDeque::new() };
        let root = reading.hole(root);
        while let Some(id) = reading.unread.pop_front() {
            let syntax = reading.node(id);
            reading.nodes.insert(id, syntax);
        }
        let unevaluated = reading.nodes.keys().copied().filter(|&id| !reading.reader.graph[id].label.is_head_normal());
        Picture { root, unevaluated: unevaluated.collect(), nodes: reading.nodes }
    }
}

impl<'r> Reading<'r> {
    fn shown(&self, id: NodeId) -> &'r Node {
        self.reader.folded.get(&id).unwrap_or(&self.reader.graph[id])
    }

    fn block(&self, block: BlockId) -> &'r Block<'r> {
        &self.reader.code.blocks[block as usize]
    }

    fn hole(&mut self, id: NodeId) -> Syntax {
        let id = self.reader.graph.resolve(id);
        if self.is_hidden(&self.shown(id).label) {
            return Syntax::Hidden;
        }
        if !self.nodes.contains_key(&id) {
            if self.nodes.len() >= self.reader.most_nodes {
                return Syntax::Elided;
            }
            self.nodes.insert(id, Syntax::Elided);
            self.unread.push_back(id);
        }
        Syntax::Node(id)
    }

    fn is_hidden(&self, label: &Label) -> bool {
        !self.reader.shows_dictionaries
            && match label {
                Label::Constructor(name, _) => {
                    name.ends_with("#dictionary")
                        || ["Prelude.RealWorld", "Prelude.UnsafeWorld"].contains(&name.as_str())
                }
                Label::Call(block) => {
                    let function = self.block(*block).function;
                    function.role == Role::Dictionary
                        || (function.role == Role::Selector && function.name.contains("##"))
                }
                _ => false,
            }
    }

    fn node(&mut self, id: NodeId) -> Syntax {
        let Node { label, successors } = self.shown(id);
        match label {
            Label::Free | Label::Foreign(_) => {
                let count = self.reader.variable_names.len() - self.reader.goal_variables.len();
                let letter = char::from(b'a' + (count % 26) as u8);
                let fresh = || if count < 26 { format!("_{letter}") } else { format!("_{letter}{}", count / 26) };
                return Syntax::Free(self.reader.variable_names.entry(id).or_insert_with(fresh).clone());
            }
            Label::Constructor(name, _) if *name == ANSWER => return self.answer(successors),
            Label::Constructor(..) if let Some(text) = self.string(id) => return literal(Term::Text(text)),
            Label::Search(_) => return Syntax::name("search").apply([Syntax::Elided]),
            // A method or a partial application is part of the call that it stands in front of.
            Label::Apply => {
                let head = self.reader.graph.resolve(successors[0]);
                let is_part = match self.shown(head).label {
                    Label::Call(block) => self.block(block).function.role == Role::Selector,
                    Label::Partial(block) => self.block_name(block).is_some(),
                    _ => false,
                };
                let head = if is_part && !self.reader.shows_dictionaries { self.node(head) } else { self.hole(head) };
                return head.apply(successors[1..].iter().map(|&id| self.hole(id)).collect::<Vec<_>>());
            }
            _ => {}
        }
        // Local functions refer to each other by name.
        let captured = match label {
            Label::Call(block) | Label::Partial(block) => self.block(*block).captured_count(),
            _ => 0,
        };
        let arguments =
            successors.iter().enumerate().map(|(place, &id)| match self.shown(self.reader.graph.resolve(id)) {
                Node { label: Label::Partial(block), successors }
                    if place < captured
                        && self.block(*block).variable.is_some()
                        && successors.len() == self.block(*block).captured_count() =>
                {
                    Syntax::Name(self.block_name(*block).unwrap_or_default())
                }
                _ => self.hole(id),
            });
        let arguments = arguments.collect();
        self.term(label, arguments, 0)
    }

    fn answer(&mut self, successors: &[NodeId]) -> Syntax {
        let value = self.hole(successors[0]);
        let mut bindings = vec![];
        for (name, &variable) in self.reader.goal_variables.iter().zip(&successors[1..]) {
            let id = self.reader.graph.resolve(variable);
            if !self.reader.graph[id].label.is_variable()
                || self.reader.variable_names.get(&id).is_none_or(|it| it != name)
            {
                bindings.push((name.to_string(), self.hole(id)));
            }
        }
        Syntax::Answer(bindings, Box::new(value))
    }

    /// The characters of a string that is evaluated, and neither empty nor long.
    fn string(&self, mut id: NodeId) -> Option<Vec<u32>> {
        let (graph, known) = (self.reader.graph, &self.reader.code.known);
        let mut text = vec![];
        while text.len() <= STRING_LENGTH {
            match graph[id].label {
                Label::Constructor(name, _) if name == known.cons.name => {
                    let Label::Char(code) = graph[graph.resolve(graph[id].successors[0])].label else { return None };
                    text.push(code);
                    id = graph.resolve(graph[id].successors[1]);
                }
                Label::Constructor(name, _) if name == known.nil.name && !text.is_empty() => return Some(text),
                _ => return None,
            }
        }
        None
    }

    fn term(&self, label: &Label, mut arguments: Vec<Syntax>, depth: u32) -> Syntax {
        let head = match label {
            _ if self.is_hidden(label) => return Syntax::Hidden,
            Label::Constructor(name, _) if *name == self.reader.code.known.done.name => Syntax::name("return"),
            Label::Constructor(name, _) => Syntax::name(split_name(name).1),
            Label::Int(value) => Syntax::Literal(value.to_string()),
            Label::Big(value) if value.bits() > 4 * STRING_LENGTH as u64 => Syntax::Elided,
            Label::Big(value) => Syntax::Literal(value.to_string()),
            Label::Float(value) => Syntax::Literal(show_float(*value)),
            Label::Char(code) => literal(Term::Char(*code)),
            Label::Text(text) => Syntax::Literal(Literal::String(*text).to_string()),
            Label::Call(block) | Label::Partial(block) => return self.call(*block, arguments, depth),
            Label::Apply | Label::Indirection | Label::Matched => arguments.remove(0),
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

    fn block_name(&self, id: BlockId) -> Option<String> {
        let block = self.block(id);
        if (id as usize) < self.reader.code.function_count {
            let is_plain = !self.reader.shows_dictionaries;
            return Some(
                if is_plain { function_name(block.function) } else { split_name(&block.function.name).1 }.into(),
            );
        }
        Some(variable_name(block.function, block.variable?))
    }

    fn call(&self, id: BlockId, mut arguments: Vec<Syntax>, depth: u32) -> Syntax {
        let block = self.block(id);
        let given = arguments.split_off(block.captured_count());
        if let Some(name) = self.block_name(id) {
            // A local function is shown with what it captures in front of its arguments.
            arguments.retain(|argument| !matches!(argument, Syntax::Name(_)));
            let is_top_level = block.variable.is_none() && !self.reader.shows_dictionaries;
            let dictionaries = if is_top_level { block.function.dictionaries as usize } else { 0 };
            return Syntax::Name(name).apply(arguments.into_iter().chain(given.into_iter().skip(dictionaries)));
        }
        let mut environment: Environment = block.inputs.iter().copied().zip(arguments).collect();
        let parameters = name_all(block.function, &block.inputs[block.captured_count()..], &mut environment);
        let body = self.body(block.function, &block.body, &mut environment, depth);
        if parameters.is_empty() { body } else { Syntax::Lambda(parameters, Box::new(body)).apply(given) }
    }

    fn body(&self, function: &Function, body: &Body, environment: &mut Environment, depth: u32) -> Syntax {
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
                Syntax::Hidden => drop(environment.insert(build.target, Syntax::Hidden)),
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
                let switch = &self.reader.code.switches[*switch as usize];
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
        depth: u32,
    ) -> Syntax {
        let is_rigid = switch.matching == Matching::Rigid;
        let mut arms: Vec<(Syntax, Syntax)> = vec![];
        for arm in switch.arms.iter().take(CODE_SIZE) {
            let fields = name_all(function, &arm.fields, environment).into_iter().map(Syntax::Name).collect();
            arms.push((self.term(&arm.pattern, fields, depth), self.body(function, &arm.body, environment, depth)));
        }
        let default = switch.default.as_ref().map(|default| self.body(function, default, environment, depth));
        let is_test = |arm: &crate::code::Arm| matches!(arm.pattern, Label::Constructor(name, _) if self.reader.code.known.booleans.iter().any(|it| it.name == name));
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
                Syntax::Case(if is_rigid { "case" } else { "fcase" }, Box::new(scrutinee), arms)
            }
        }
    }
}

fn literal(term: Term) -> Syntax {
    Syntax::Literal(show_terms(&[], &[], &[&term]).concat())
}

fn name_all(function: &Function, registers: &[Register], environment: &mut Environment) -> Vec<String> {
    let names: Vec<String> = registers.iter().map(|register| variable_name(function, *register)).collect();
    environment.extend(registers.iter().copied().zip(names.iter().cloned().map(Syntax::Name)));
    names
}

fn variable_name(function: &Function, register: Register) -> String {
    let written = function.variable_names.iter().find(|(variable, _)| variable.0 == register);
    written.map_or_else(|| format!("v{register}"), |(_, name)| name.to_string())
}

/// As the source has it: without its module, and a method without its instance.
pub fn function_name(function: &Function) -> &'static str {
    let (_, name) = split_name(function.name.as_str());
    match function.role {
        Role::Method => name.strip_suffix("#default").or_else(|| name.splitn(3, '#').last()).unwrap_or(name),
        _ => name,
    }
}

/// The Prelude's name for it.
pub fn primitive_name(primitive: Primitive) -> String {
    use Primitive::*;
    let name = match primitive {
        Int(IntOperation::Add) | Float(FloatOperation::Add) => "+",
        Int(IntOperation::Subtract) | Float(FloatOperation::Subtract) => "-",
        Int(IntOperation::Multiply) | Float(FloatOperation::Multiply) => "*",
        Float(FloatOperation::Divide) => "/",
        Float(FloatOperation::Power) => "**",
        Int(division) => return format!("{division:?}").to_lowercase(),
        FloatFunction(function) => return format!("{function:?}").to_lowercase(),
        CompareInt(comparison) | CompareChar(comparison) | CompareFloat(comparison) => match comparison {
            Comparison::Equal => "==",
            Comparison::NotEqual => "/=",
            Comparison::Less => "<",
            Comparison::LessOrEqual => "<=",
            Comparison::Greater => ">",
            Comparison::GreaterOrEqual => ">=",
        },
        IntToFloat => "fromInt",
        FloatToInt => "truncate",
        CharToInt => "ord",
        IntToChar => "chr",
        Unify => "=:=",
        LazyUnify => "=:<=",
        Both => "&",
        NormalForm => "normalForm",
        GroundNormalForm => "groundNormalForm",
        IsVariable => "isVar",
        NewArray => "fromList",
        IndexArray => "!",
        Encapsulate(Capsule::Everything) => "allValues",
        Encapsulate(Capsule::Rewriting) => "rewriteAll",
        Encapsulate(Capsule::Tree) => "someSearchTree",
        Encapsulate(Capsule::Set) => "set",
        Raise => "error",
        Catch => "catch",
        NewReference => "newIORef",
        ReadReference => "readIORef",
        WriteReference => "writeIORef",
        PutChar => "hPutChar",
        Globals | Host { .. } => return primitive.name(),
    };
    name.to_string()
}
