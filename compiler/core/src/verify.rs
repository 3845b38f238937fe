//! The verifier: it checks what the comments on [`Expression`] promise, in time proportional to a function's size.

use crate::{Case, Expression, Function, Label, Literal, Module, Pattern, Program, Symbol, Variable};
use curry_source::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;

/// A broken rule of Core. It is always the compiler's fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub function: Symbol,
    pub message: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "ill-formed Core in {}: {}", self.function, self.message)
    }
}

impl std::error::Error for Violation {}

/// What the verifier is told about a function that is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Arity(usize),
    /// Defined elsewhere, so that any call passes.
    Unknown,
    Undefined,
}

impl Program {
    pub fn verify(&self) -> Result<(), Violation> {
        let callee =
            |name| self.functions.get(&name).map_or(Callee::Undefined, |it| Callee::Arity(it.parameters.len()));
        if callee(self.entry) != Callee::Arity(0) {
            return Err(Violation { function: self.entry, message: "the entry is missing or has parameters".into() });
        }
        self.functions.values().try_for_each(|function| function.verify(&callee))
    }
}

impl Module {
    /// Calls into other modules are not checked.
    pub fn verify(&self) -> Result<(), Violation> {
        let mut arities = FxHashMap::default();
        for function in &self.functions {
            if arities.insert(function.name, function.parameters.len()).is_some() {
                return Err(Violation { function: function.name, message: "it is defined twice".into() });
            }
        }
        let callee = |name| arities.get(&name).map_or(Callee::Unknown, |&arity| Callee::Arity(arity));
        self.functions.iter().try_for_each(|function| function.verify(&callee))
    }
}

impl Function {
    pub fn verify(&self, callee: &dyn Fn(Symbol) -> Callee) -> Result<(), Violation> {
        let numbers = vec![Number::Unused; self.variable_count as usize];
        let mut verifier = Verifier { callee, numbers, region: 0, regions: 0 };
        require(self.dictionaries as usize <= self.parameters.len(), || "more dictionaries than parameters".into())
            .and_then(|()| verifier.within(&self.parameters, |verifier| verifier.tail(&self.body)))
            .map_err(|message| Violation { function: self.name, message })
    }
}

type Outcome = Result<(), String>;

fn require(holds: bool, message: impl FnOnce() -> String) -> Outcome {
    if holds { Ok(()) } else { Err(message()) }
}

/// What the number of a variable or label stands for at the place in hand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Number {
    Unused,
    Variable,
    Label { arity: usize, region: u32 },
    OutOfScope,
}

struct Verifier<'a> {
    callee: &'a dyn Fn(Symbol) -> Callee,
    numbers: Vec<Number>,
    /// Each expression that is not in tail position starts a region, which no jump may leave.
    region: u32,
    regions: u32,
}

impl Verifier<'_> {
    fn bind(&mut self, number: u32, meaning: Number) -> Outcome {
        match self.numbers.get_mut(number as usize) {
            None => Err(format!("number {number} is not below the count of variables")),
            Some(slot @ Number::Unused) => {
                *slot = meaning;
                Ok(())
            }
            Some(_) => Err(format!("number {number} is bound twice")),
        }
    }

    fn within(&mut self, variables: &[Variable], check: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        variables.iter().try_for_each(|variable| self.bind(variable.0, Number::Variable))?;
        check(self)?;
        variables.iter().for_each(|variable| self.numbers[variable.0 as usize] = Number::OutOfScope);
        Ok(())
    }

    fn operand(&mut self, expression: &Expression) -> Outcome {
        self.regions += 1;
        let outer = std::mem::replace(&mut self.region, self.regions);
        self.tail(expression)?;
        self.region = outer;
        Ok(())
    }

    fn operands(&mut self, expressions: &[Expression]) -> Outcome {
        expressions.iter().try_for_each(|expression| self.operand(expression))
    }

    fn tail(&mut self, expression: &Expression) -> Outcome {
        deeper(|| match expression {
            Expression::Variable(Variable(number)) => {
                let meaning = self.numbers.get(*number as usize);
                require(meaning == Some(&Number::Variable), || format!("v{number} is not in scope"))
            }
            Expression::Literal(literal) => check_literal(literal),
            Expression::Free | Expression::Fail => Ok(()),
            Expression::Call(name, arguments) => {
                match (self.callee)(*name) {
                    Callee::Arity(arity) => require(arguments.len() <= arity, || wrong_count(name, arity, arguments))?,
                    Callee::Unknown => {}
                    Callee::Undefined => return Err(format!("{name} is not defined")),
                }
                self.operands(arguments)
            }
            Expression::Construct(constructor, fields) => {
                let arity = constructor.arity as usize;
                require(fields.len() == arity, || wrong_count(&constructor.name, arity, fields))?;
                require(constructor.tag < constructor.siblings, || format!("{} has a bad tag", constructor.name))?;
                self.operands(fields)
            }
            Expression::Primitive(primitive, arguments) => {
                let arity = primitive.arity().unwrap_or(arguments.len());
                require(arguments.len() == arity, || wrong_count(&primitive.name(), arity, arguments))?;
                self.operands(arguments)
            }
            Expression::Apply(function, arguments) => {
                require(!arguments.is_empty(), || "an application has no argument".into())?;
                self.operand(function)?;
                self.operands(arguments)
            }
            Expression::Lambda(parameters, body) => {
                require(!parameters.is_empty(), || "a lambda has no parameter".into())?;
                self.within(parameters, |verifier| verifier.operand(body))
            }
            Expression::Let(variable, value, body) => {
                self.operand(value)?;
                self.within(&[*variable], |verifier| verifier.tail(body))
            }
            Expression::LetRec(bindings, body) => {
                let variables: Vec<_> = bindings.iter().map(|(variable, _)| *variable).collect();
                self.within(&variables, |verifier| {
                    bindings.iter().try_for_each(|(_, value)| verifier.operand(value))?;
                    verifier.tail(body)
                })
            }
            Expression::Case(case) => self.case(case),
            Expression::Or(left, right) => self.tail(left).and_then(|()| self.tail(right)),
            Expression::Join(join) => {
                self.within(&join.parameters, |verifier| verifier.tail(&join.definition))?;
                self.bind(join.label.0, Number::Label { arity: join.parameters.len(), region: self.region })?;
                self.tail(&join.body)?;
                self.numbers[join.label.0 as usize] = Number::OutOfScope;
                Ok(())
            }
            Expression::Jump(Label(number), arguments) => {
                let Some(&Number::Label { arity, region }) = self.numbers.get(*number as usize) else {
                    return Err(format!("j{number} is not in scope"));
                };
                require(region == self.region, || format!("a jump to j{number} is not in tail position"))?;
                require(arguments.len() == arity, || wrong_count(&format!("j{number}"), arity, arguments))?;
                self.operands(arguments)
            }
            Expression::At(_, inner) => self.tail(inner),
        })
    }

    fn case(&mut self, case: &Case) -> Outcome {
        self.operand(&case.scrutinee)?;
        let mut seen = FxHashSet::default();
        for branch in &case.branches {
            let (pattern, first) = (&branch.pattern, &case.branches[0].pattern);
            require(seen.insert(identity(pattern)?), || format!("the pattern {pattern} occurs twice"))?;
            require(same_type(pattern, first), || format!("the patterns {first} and {pattern} differ in type"))?;
        }
        self.within(case.binder.as_slice(), |verifier| {
            for branch in &case.branches {
                verifier.within(branch.pattern.variables(), |verifier| verifier.tail(&branch.body))?;
            }
            case.default.iter().try_for_each(|default| verifier.tail(default))
        })
    }
}

fn wrong_count(name: &dyn fmt::Display, arity: usize, arguments: &[Expression]) -> String {
    format!("{name} takes {arity} arguments and is given {}", arguments.len())
}

fn check_literal(literal: &Literal) -> Outcome {
    match literal {
        Literal::Big(value) => require(i64::try_from(&**value).is_err(), || format!("{value} is not big")),
        Literal::Char(code) => require(*code <= char::MAX as u32, || format!("{code} is no code point")),
        _ => Ok(()),
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Word(u64),
    Big(&'a num_bigint::BigInt),
}

/// What tells a well-formed pattern from the others of its type.
fn identity(pattern: &Pattern) -> Result<Identity<'_>, String> {
    match pattern {
        Pattern::Constructor(constructor, fields) => {
            require(fields.len() == constructor.arity as usize, || format!("the pattern {pattern} has a wrong arity"))?;
            Ok(Identity::Word(constructor.tag.into()))
        }
        Pattern::Literal(literal) => check_literal(literal).and_then(|()| match literal {
            Literal::Int(value) => Ok(Identity::Word(*value as u64)),
            Literal::Big(value) => Ok(Identity::Big(value)),
            // Adding zero makes -0.0 the same as 0.0.
            Literal::Float(value) => Ok(Identity::Word((value + 0.0).to_bits())),
            Literal::Char(code) => Ok(Identity::Word((*code).into())),
            Literal::String(_) => Err("a string is a pattern".into()),
        }),
    }
}

fn same_type(one: &Pattern, other: &Pattern) -> bool {
    use Literal::{Big, Char, Float, Int};
    match (one, other) {
        (Pattern::Constructor(one, _), Pattern::Constructor(other, _)) => {
            (one.siblings, one.siblings_with_fields) == (other.siblings, other.siblings_with_fields)
        }
        (Pattern::Literal(one), Pattern::Literal(other)) => {
            matches!((one, other), (Int(_) | Big(_), Int(_) | Big(_)) | (Float(_), Float(_)) | (Char(_), Char(_)))
        }
        _ => false,
    }
}
