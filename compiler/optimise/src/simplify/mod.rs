//! The simplifier: one pass over a function that inlines, reduces and specialises, in the manner of Peyton Jones and
//! Marlow's "Secrets of the Glasgow Haskell Compiler inliner".
//!
//! It reads *input* expressions, each in the [`Scope`] of the function it stands in, and writes *output* with new
//! variables. An expression is simplified together with its context, a [`Frame`], so that it meets what is done with
//! its value. An argument that is used once is not simplified until it reaches that use.
//!
//! It never changes the order in which anything is evaluated, and never copies or merges an expression that may choose:
//! a value moves only to a place that is reached at most once for each evaluation of its binding.

mod bind;
mod call;
mod case;
mod choice;
mod defer;
mod dictionary;
mod facts;
mod join;
mod operation;
mod specialise;
mod unroll;
mod worth;

use crate::limits::inlining::{BASE_FUEL, FUEL_PER_SIZE};
pub use case::{branch_for, parts};

use crate::round::{Round, Unit};
use bind::Prefix;
use case::Select;
use curry_core::{Expression, Function, Label, Symbol, Variable};
use curry_source::deeper;
use facts::{Facts, State};

/// The simplified function, and whether another pass is likely to improve it.
pub fn simplify(round: &mut Round, unit: &Unit, source_size: u32, is_action: bool) -> (Function, bool) {
    let mut simplifier = Simplifier {
        round,
        bindings: vec![],
        frames: vec![Frame::Return],
        facts: Facts::default(),
        joins: join::Joins::default(),
        site: Scope { unit, base: 0, depth: 0, unfolding: 0 },
        unfoldings: vec![],
        fuel: BASE_FUEL + FUEL_PER_SIZE * i64::from(source_size),
        size: unit.size,
        source_size,
        cold: false,
        promising: false,
    };
    let scope = simplifier.enter(unit, None);
    let parameters = simplifier.rename_all(&unit.function.parameters, scope);
    if let Some(&world) = parameters.last().filter(|_| is_action) {
        simplifier.facts[world].is_world = true;
    }
    let body = simplifier.expression(&unit.function.body, scope, RETURN);
    let function = Function::generated(unit.function.name, parameters, body, simplifier.facts.count());
    (Function { role: unit.function.role, ..function }, simplifier.promising)
}

struct Simplifier<'s, 'a, 'd> {
    round: &'s mut Round<'a, 'd>,
    /// What the variables of all scopes stand for.
    bindings: Vec<Binding<'s>>,
    frames: Vec<Frame<'s>>,
    facts: Facts<'s>,
    joins: join::Joins<'s>,
    /// Where the latest variable stood; a function that it holds is called from there.
    site: Scope<'s>,
    /// Each function that was unfolded, and the unfolding whose text called it by name.
    unfoldings: Vec<(Symbol, Option<usize>)>,
    /// The size that may still be inlined.
    fuel: i64,
    /// The size of the function, with the functions that were moved into it.
    size: u32,
    /// Its size before the first pass.
    source_size: u32,
    /// Whether the expression in hand only serves to report an error.
    cold: bool,
    promising: bool,
}

/// One unfolding of a function.
#[derive(Clone, Copy)]
struct Scope<'s> {
    unit: &'s Unit,
    /// Where its variables start among the bindings.
    base: usize,
    /// How many unfoldings lie around it.
    depth: u32,
    /// Its place among the unfoldings.
    unfolding: usize,
}

#[derive(Clone)]
enum Operand<'s> {
    /// Output that may be copied: a variable, a constant, a function or a dictionary.
    Atom(Expression),
    /// Input that is yet to be simplified.
    Input(&'s Expression, Scope<'s>),
}

#[derive(Clone)]
enum Binding<'s> {
    Unknown,
    Operand(Operand<'s>),
    Label(join::Target<'s>),
}

/// A place in the table of frames.
type Context = usize;
const RETURN: Context = 0;

/// What is done with the value of an expression.
#[derive(Clone)]
enum Frame<'s> {
    /// It is the value of the function, the lambda or the suspension.
    Return,
    Apply(Vec<Operand<'s>>, Context),
    Select(Select<'s>),
}

fn inputs<'s>(expressions: &'s [Expression], scope: Scope<'s>) -> Vec<Operand<'s>> {
    expressions.iter().map(|expression| Operand::Input(expression, scope)).collect()
}

impl<'s> Simplifier<'s, '_, '_> {
    fn enter(&mut self, unit: &'s Unit, site: Option<Scope>) -> Scope<'s> {
        let base = self.bindings.len();
        self.bindings.resize(base + unit.function.variable_count as usize, Binding::Unknown);
        self.unfoldings.push((unit.function.name, site.map(|site| site.unfolding).filter(|&caller| caller > 0)));
        Scope { unit, base, depth: site.map_or(0, |site| site.depth + 1), unfolding: self.unfoldings.len() - 1 }
    }

    /// Whether a call stands in an unfolding of the function that it calls, or in one that such an unfolding led to.
    fn is_unfolding(&self, name: Symbol, site: Scope) -> bool {
        let callers = std::iter::successors(Some(site.unfolding), |&unfolding| self.unfoldings[unfolding].1);
        callers.take_while(|&unfolding| unfolding > 0).any(|unfolding| self.unfoldings[unfolding].0 == name)
    }

    fn push(&mut self, frame: Frame<'s>) -> Context {
        self.frames.push(frame);
        self.frames.len() - 1
    }

    fn binding(&self, number: u32, scope: Scope) -> &Binding<'s> {
        &self.bindings[scope.base + number as usize]
    }

    fn set(&mut self, variable: Variable, scope: Scope, operand: Operand<'s>) {
        self.bindings[scope.base + variable.0 as usize] = Binding::Operand(operand);
    }

    /// A new variable of the output for one of the input.
    fn rename(&mut self, variable: Variable, scope: Scope) -> Variable {
        let renamed = self.facts.fresh(State::Lazy);
        self.set(variable, scope, Operand::Atom(Expression::Variable(renamed)));
        renamed
    }

    fn rename_all(&mut self, variables: &[Variable], scope: Scope) -> Vec<Variable> {
        variables.iter().map(|&variable| self.rename(variable, scope)).collect()
    }

    fn label(&mut self) -> Label {
        Label(self.facts.fresh(State::Lazy).0)
    }

    fn operand(&mut self, operand: Operand<'s>, context: Context) -> Expression {
        match operand {
            Operand::Atom(atom) => self.atom(atom, context),
            Operand::Input(expression, scope) => self.expression(expression, scope, context),
        }
    }

    fn expression(&mut self, expression: &'s Expression, scope: Scope<'s>, context: Context) -> Expression {
        deeper(|| match expression {
            Expression::Variable(variable) => match self.binding(variable.0, scope) {
                Binding::Operand(operand) => {
                    let operand = operand.clone();
                    self.site = Scope { unfolding: 0, ..scope };
                    self.operand(operand, context)
                }
                _ => unreachable!("a variable is bound before it is used"),
            },
            Expression::Literal(_) => self.atom(expression.clone(), context),
            Expression::Call(name, arguments) => self.call(*name, inputs(arguments, scope), scope, context),
            Expression::Construct(constructor, fields) => self.construct(*constructor, inputs(fields, scope), context),
            Expression::Primitive(primitive, operands) => self.primitive(*primitive, operands, scope, context),
            Expression::Apply(function, arguments) => {
                let context = self.push(Frame::Apply(inputs(arguments, scope), context));
                self.expression(function, scope, context)
            }
            Expression::Lambda(parameters, body) => self.lambda(parameters, body, scope, context),
            Expression::Let(variable, value, body) => {
                let mut prefix = self.prefix();
                self.bind(*variable, scope, Operand::Input(value, scope), &mut prefix);
                let body = self.expression(body, scope, context);
                self.wrap(prefix, body)
            }
            Expression::LetRec(bindings, body) => {
                let renamed: Vec<_> = bindings.iter().map(|(variable, _)| self.rename(*variable, scope)).collect();
                let values = bindings.iter().map(|(_, value)| self.expression(value, scope, RETURN));
                let bindings = renamed.into_iter().zip(values).collect();
                Expression::LetRec(bindings, Box::new(self.expression(body, scope, context)))
            }
            Expression::Free => self.residual(Expression::Free, context),
            Expression::Case(case) => {
                let context = self.push(Frame::Select(Select { case, scope, next: context, shared: None }));
                self.expression(&case.scrutinee, scope, context)
            }
            Expression::Or(left, right) => self.or(left, right, scope, context),
            Expression::Fail => Expression::Fail,
            Expression::Join(join) => self.join(join, scope, context),
            Expression::Jump(label, arguments) => self.jump(*label, inputs(arguments, scope), scope, context),
            Expression::At(_, inner) => self.expression(inner, scope, context),
        })
    }

    /// Takes the arguments that the context applies a value to.
    fn gather(&self, arguments: &mut Vec<Operand<'s>>, mut context: Context) -> Context {
        while let Frame::Apply(more, next) = &self.frames[context] {
            arguments.extend_from_slice(more);
            context = *next;
        }
        context
    }

    /// The context in which a value is applied to `arguments`, if there are any.
    fn applying(&mut self, arguments: Vec<Operand<'s>>, context: Context) -> Context {
        if arguments.is_empty() { context } else { self.push(Frame::Apply(arguments, context)) }
    }

    fn lambda(
        &mut self,
        parameters: &[Variable],
        body: &'s Expression,
        scope: Scope<'s>,
        context: Context,
    ) -> Expression {
        let mut arguments = vec![];
        let context = self.gather(&mut arguments, context);
        let surplus = arguments.split_off(arguments.len().min(parameters.len()));
        let context = self.applying(surplus, context);
        let (given, missing) = parameters.split_at(arguments.len());
        let mut prefix = self.prefix();
        if missing.is_empty() {
            self.bind_all(given, scope, arguments, &mut prefix);
            let body = self.expression(body, scope, context);
            return self.wrap(prefix, body);
        }
        for (&parameter, argument) in given.iter().zip(arguments) {
            let atom = self.share(argument, &mut prefix);
            self.set(parameter, scope, Operand::Atom(atom));
        }
        let mut parameters = self.rename_all(missing, scope);
        let lambda = match self.expression(body, scope, RETURN) {
            Expression::Lambda(more, body) => {
                parameters.extend(more);
                Expression::Lambda(parameters, body)
            }
            body => Expression::lambda(parameters, body),
        };
        let result = self.residual(lambda, context);
        self.wrap(prefix, result)
    }

    /// Puts output about which nothing is known into its context.
    fn residual(&mut self, expression: Expression, context: Context) -> Expression {
        match self.frames[context] {
            Frame::Return => expression,
            Frame::Select(select) => {
                if !(select.case.branches.is_empty() && self.is_value(&expression)) {
                    return self.residual_case(expression, select);
                }
                let mut prefix = self.prefix();
                let atom = self.name(expression, 0, &mut prefix);
                let result = self.alternative(select, None, vec![], Some(atom));
                self.wrap(prefix, result)
            }
            Frame::Apply(..) => {
                let mut arguments = vec![];
                let context = self.gather(&mut arguments, context);
                let mut prefix = self.prefix();
                let arguments = self.arguments(arguments, &mut prefix);
                let result = self.residual(Expression::apply(expression, arguments), context);
                self.wrap(prefix, result)
            }
        }
    }

    fn bind_all(&mut self, variables: &[Variable], scope: Scope<'s>, operands: Vec<Operand<'s>>, prefix: &mut Prefix) {
        variables.iter().zip(operands).for_each(|(&variable, operand)| self.bind(variable, scope, operand, prefix));
    }
}
