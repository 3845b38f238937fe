//! Turns Core into rewrite rules, in one pass.
//!
//! A right-hand side is built whole, as in the paper. Only what is no term (a `case`, a lambda) is lifted into a block
//! of its own, which takes just the variables that it uses: a node keeps nothing alive that it does not need.

use crate::code::{Arm, Block, BlockId, Body, Build, Code, End, Known, Register, Switch, key};
use crate::graph::Label;
use curry_core::{Case, Expression, Function, Notation, Pattern, Program, Span, Variable};
use curry_host::ConstructorInfo;
use curry_source::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Up to this many arms are tried in turn.
const FEW_ARMS: usize = 8;

pub fn compile(program: &Program) -> Code<'_> {
    let blocks = program.functions.values().map(|function| Block {
        function,
        inputs: function.parameters.iter().map(|parameter| parameter.0).collect(),
        parameter_count: function.parameters.len(),
        variable: None,
        body: Body::default(),
    });
    let mut code = Code {
        blocks: blocks.collect(),
        function_count: program.functions.len(),
        switches: vec![],
        entry: block_of(program, program.entry),
        register_count: 0,
        constructors: FxHashMap::default(),
        siblings: FxHashMap::default(),
        known: Known::new(),
    };
    for (place, function) in program.functions.values().enumerate() {
        let mut compiler = Compiler {
            program,
            code: &mut code,
            function,
            aliases: (0..function.variable_count).collect(),
            joins: FxHashMap::default(),
            register_count: function.variable_count,
        };
        let body = compiler.body(&function.body, None);
        code.register_count = compiler.register_count.max(compiler.code.register_count as u32) as usize;
        code.blocks[place].body = body;
    }
    describe_types(program, &mut code);
    code
}

fn block_of(program: &Program, name: curry_core::Symbol) -> BlockId {
    program.functions.get_index_of(&name).expect("a linked program has every function that it calls") as BlockId
}

fn describe_types(program: &Program, code: &mut Code) {
    let mut types = vec![Arc::from([code.known.nil, code.known.cons]), Arc::from(code.known.booleans)];
    for data_type in &program.types {
        types.push(data_type.constructors.iter().map(|(constructor, _)| *constructor).collect());
        for (constructor, notation) in &data_type.constructors {
            let notation = match notation {
                Notation::Prefix => curry_host::Notation::Prefix,
                Notation::Infix(precedence) => curry_host::Notation::Infix(*precedence),
                Notation::Record(labels) => {
                    curry_host::Notation::Record(labels.iter().map(|it| it.to_string()).collect())
                }
            };
            let (name, tag, arity) = (constructor.name.to_string(), constructor.tag, constructor.arity);
            code.constructors.insert(constructor.name, Arc::new(ConstructorInfo { name, tag, arity, notation }));
        }
    }
    for siblings in types {
        code.siblings.extend(siblings.iter().map(|constructor| (constructor.name, Arc::clone(&siblings))));
    }
}

struct Compiler<'c, 'p> {
    program: &'p Program,
    code: &'c mut Code<'p>,
    function: &'p Function,
    /// The register of each variable: its own, unless it is another name for something.
    aliases: Vec<Register>,
    joins: FxHashMap<curry_core::Label, BlockId>,
    register_count: u32,
}

/// An expression, whose subterms have been built.
enum Term {
    Existing(Register),
    New(Label, Vec<Register>),
}

/// Whether an expression is built by the step that evaluates its parent, or earlier than that.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Root,
    Argument,
    Nested,
}

impl Place {
    fn below(self) -> Place {
        if self == Place::Root { Place::Argument } else { Place::Nested }
    }
}

impl Compiler<'_, '_> {
    fn body(&mut self, mut expression: &Expression, mut span: Option<Span>) -> Body {
        let mut builds = vec![];
        let end = loop {
            expression = match expression {
                Expression::At(place, inner) => {
                    span = Some(*place);
                    inner
                }
                Expression::Let(..) | Expression::LetRec(..) => self.bindings(expression, Place::Argument, &mut builds),
                Expression::Join(join) => {
                    let definition = deeper(|| self.body(&join.definition, None));
                    let (block, _) = self.lift(&join.parameters, definition);
                    self.joins.insert(join.label, block);
                    &join.body
                }
                Expression::Jump(label, arguments) => {
                    break End::Jump(self.joins[label], self.all(arguments, Place::Argument, &mut builds));
                }
                Expression::Case(case) => break deeper(|| self.switch(case, span, &mut builds)),
                _ => match self.term(expression, Place::Root, &mut builds) {
                    Term::Existing(register) => break End::Return(register),
                    Term::New(label, successors) => break End::Become(label, successors),
                },
            };
        };
        Body { builds, end, span }
    }

    fn switch(&mut self, case: &Case, span: Option<Span>, builds: &mut Vec<Build>) -> End {
        let scrutinee = self.lazy(&case.scrutinee, Place::Argument, builds);
        if let Some(binder) = case.binder {
            self.aliases[binder.0 as usize] = scrutinee;
        }
        let mut inputs = vec![scrutinee];
        let mut arms = Vec::with_capacity(case.branches.len());
        for branch in &case.branches {
            let (pattern, fields) = match &branch.pattern {
                Pattern::Constructor(constructor, fields) => {
                    (Label::constructor(*constructor), fields.iter().map(|field| field.0).collect())
                }
                Pattern::Literal(literal) => (Label::literal(literal), vec![]),
            };
            let body = self.body(&branch.body, None);
            inputs.extend(self.captured(&body, &fields));
            arms.push(Arm { pattern, fields, body });
        }
        let default = case.default.as_ref().map(|default| self.body(default, None));
        inputs.extend(default.iter().flat_map(|default| self.captured(default, &[])));
        inputs.sort_unstable();
        inputs.dedup();

        let keys = arms.iter().enumerate().filter_map(|(place, arm)| Some((key(&arm.pattern)?, place)));
        let index = if arms.len() > FEW_ARMS { keys.collect() } else { FxHashMap::default() };
        let id = self.code.switches.len() as u32;
        let resumption = self.add_block(inputs, 0, Body { builds: vec![], end: End::Switch(id), span });
        self.code.switches.push(Switch { matching: case.matching, scrutinee, arms, index, default, resumption });
        End::Switch(id)
    }

    /// Builds what a `let` binds, and returns its body.
    fn bindings<'e>(&mut self, expression: &'e Expression, place: Place, builds: &mut Vec<Build>) -> &'e Expression {
        match expression {
            Expression::Let(variable, value, body) => {
                match self.term(value, place, builds) {
                    Term::Existing(register) => self.aliases[variable.0 as usize] = register,
                    Term::New(label, successors) => builds.push(self.named(*variable, value, label, successors)),
                }
                body
            }
            Expression::LetRec(bindings, body) => {
                for (variable, value) in bindings {
                    let (label, successors) = match self.term(value, place, builds) {
                        Term::Existing(register) => {
                            self.suspend(Body { end: End::Return(register), ..Body::default() })
                        }
                        Term::New(label, successors) => (label, successors),
                    };
                    builds.push(self.named(*variable, value, label, successors));
                }
                body
            }
            _ => expression,
        }
    }

    fn named(&mut self, variable: Variable, value: &Expression, label: Label, successors: Vec<Register>) -> Build {
        if let (Label::Partial(block), Expression::Lambda(..)) = (&label, value.bare()) {
            self.code.blocks[*block as usize].variable = Some(variable.0);
        }
        Build { target: variable.0, label, successors }
    }

    fn term(&mut self, expression: &Expression, place: Place, builds: &mut Vec<Build>) -> Term {
        deeper(|| {
            let below = place.below();
            let (label, successors) = match expression {
                Expression::Variable(variable) => return Term::Existing(self.aliases[variable.0 as usize]),
                Expression::At(_, inner) if !matches!(inner.bare(), Expression::Case(_) | Expression::Fail) => {
                    return self.term(inner, place, builds);
                }
                Expression::Let(..) | Expression::LetRec(..) => {
                    let body = self.bindings(expression, Place::Nested, builds);
                    return self.term(body, place, builds);
                }
                Expression::Literal(literal) => (Label::literal(literal), vec![]),
                Expression::Call(name, arguments) => {
                    let block = block_of(self.program, *name);
                    let saturated = arguments.len() == self.code.blocks[block as usize].inputs.len();
                    let label = if saturated { Label::Call(block) } else { Label::Partial(block) };
                    (label, self.all(arguments, below, builds))
                }
                Expression::Construct(constructor, fields) => {
                    (Label::constructor(*constructor), self.all(fields, below, builds))
                }
                Expression::Primitive(primitive, arguments) => {
                    // A variable in the argument of a search belongs to that search.
                    let inside = matches!(primitive, curry_core::Primitive::Encapsulate(_));
                    (
                        Label::Primitive(*primitive),
                        self.all(arguments, if inside { Place::Nested } else { below }, builds),
                    )
                }
                Expression::Apply(function, arguments) => {
                    (Label::Apply, self.all(std::iter::once(&**function).chain(arguments), below, builds))
                }
                Expression::Or(left, right) => (Label::Choice, self.all([&**left, right], Place::Nested, builds)),
                Expression::Lambda(parameters, body) => {
                    let body = self.body(body, None);
                    let (block, captured) = self.lift(parameters, body);
                    (Label::Partial(block), captured)
                }
                Expression::Fail if place == Place::Root => (Label::Fail, vec![]),
                // A variable that came to exist early would count as outside a search that starts in the meantime.
                Expression::Free if place != Place::Nested => (Label::Free, vec![]),
                _ => {
                    let body = self.body(expression, None);
                    self.suspend(body)
                }
            };
            Term::New(label, successors)
        })
    }

    fn lazy(&mut self, expression: &Expression, place: Place, builds: &mut Vec<Build>) -> Register {
        match self.term(expression, place, builds) {
            Term::Existing(register) => register,
            Term::New(label, successors) => {
                self.register_count += 1;
                builds.push(Build { target: self.register_count - 1, label, successors });
                self.register_count - 1
            }
        }
    }

    fn all<'e>(
        &mut self,
        expressions: impl IntoIterator<Item = &'e Expression>,
        place: Place,
        builds: &mut Vec<Build>,
    ) -> Vec<Register> {
        expressions.into_iter().map(|expression| self.lazy(expression, place, builds)).collect()
    }

    /// A call that runs `body` when it is needed.
    fn suspend(&mut self, body: Body) -> (Label, Vec<Register>) {
        let (block, captured) = self.lift(&[], body);
        (Label::Call(block), captured)
    }

    /// Makes a block of `body`, and tells which variables it captures.
    fn lift(&mut self, parameters: &[Variable], body: Body) -> (BlockId, Vec<Register>) {
        let parameters: Vec<Register> = parameters.iter().map(|parameter| parameter.0).collect();
        let captured = self.captured(&body, &parameters);
        (self.add_block([&captured[..], &parameters].concat(), parameters.len(), body), captured)
    }

    fn add_block(&mut self, inputs: Vec<Register>, parameter_count: usize, body: Body) -> BlockId {
        self.code.blocks.push(Block { function: self.function, inputs, parameter_count, variable: None, body });
        self.code.blocks.len() as BlockId - 1
    }

    /// The registers that `body` reads, and neither writes nor finds in `bound`.
    fn captured(&self, body: &Body, bound: &[Register]) -> Vec<Register> {
        let captured_by = |block: BlockId| {
            let block = &self.code.blocks[block as usize];
            &block.inputs[..block.captured_count()]
        };
        let mut read = match &body.end {
            End::Become(_, successors) => successors.clone(),
            End::Return(register) => vec![*register],
            End::Switch(switch) => captured_by(self.code.switches[*switch as usize].resumption).to_vec(),
            End::Jump(block, arguments) => [captured_by(*block), arguments].concat(),
        };
        read.extend(body.builds.iter().flat_map(|build| &build.successors));
        let written: FxHashSet<Register> =
            body.builds.iter().map(|build| build.target).chain(bound.iter().copied()).collect();
        read.retain(|register| !written.contains(register));
        read.sort_unstable();
        read.dedup();
        read
    }
}
