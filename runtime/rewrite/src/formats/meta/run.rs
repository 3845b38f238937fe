//! Runs an AWK program, within limits on its work, its depth and its text.

use super::parse::{Kind, Node, Program, Variable};
use super::value::{Value, format};
use crate::{Checked, count_arguments};
use curry_source::{Diagnostic, Span, deeper};
use std::cmp::Ordering;

/// A node that is evaluated counts once, and so does a byte of a string that is made, compared or printed.
const MOST_WORK: usize = 100_000_000;
const DEEPEST: usize = 100_000;

struct Machine<'a> {
    program: &'a Program<'a>,
    /// The global variables, and then the arguments of the open calls.
    values: Vec<Value>,
    /// Where the parameters of the function in hand start.
    base: usize,
    printed: String,
    work: usize,
    depth: usize,
}

/// Why an evaluation gives no value.
enum Exit<'a> {
    /// By this keyword.
    Leave(&'a str, Value, Span),
    Error(Diagnostic),
}

type Evaluated<'a, T = Value> = Result<T, Box<Exit<'a>>>;

#[cold]
fn error<'a, T>(span: Span, message: impl Into<String>) -> Evaluated<'a, T> {
    Err(Box::new(Exit::Error(Diagnostic::error(span, message))))
}

pub(super) fn run(program: &Program) -> Checked<String> {
    let mut values = vec![Value::Text("\n".into()), Value::Text(" ".into())];
    values.resize(program.globals, Value::Unset);
    let mut machine = Machine { program, values, base: 0, printed: String::new(), work: 0, depth: 0 };
    match program.body.iter().try_for_each(|statement| machine.evaluate(statement).map(drop)).map_err(|exit| *exit) {
        Ok(()) => Ok(machine.printed),
        Err(Exit::Error(error)) => Err(Box::new(error)),
        Err(Exit::Leave(keyword, _, span)) => Err(Box::new(Diagnostic::error(span, misplaced(keyword)))),
    }
}

fn misplaced(keyword: &str) -> String {
    format!("this `{keyword}` is in no {}", if keyword == "return" { "function" } else { "loop" })
}

impl<'a> Machine<'a> {
    #[inline]
    fn charge(&mut self, work: usize, span: Span) -> Evaluated<'a, ()> {
        self.work += work;
        if self.work > MOST_WORK {
            error(span, "this META block has not ended after 100 million steps")
        } else {
            Ok(())
        }
    }

    fn variable(&mut self, variable: Variable) -> &mut Value {
        match variable {
            Variable::Global(index) => &mut self.values[index],
            Variable::Parameter(index) => &mut self.values[self.base + index],
        }
    }

    #[inline]
    fn evaluate(&mut self, node: &'a Node<'a>) -> Evaluated<'a> {
        let value = match node.kind {
            Kind::Literal(ref value) => value.clone(),
            Kind::Variable(variable) => self.variable(variable).clone(),
            _ if self.depth == DEEPEST => return error(node.span, "this recursion is too deep"),
            _ => {
                self.depth += 1;
                // Asking for the stack costs more than most nodes.
                let value =
                    if self.depth.is_multiple_of(16) { deeper(|| self.work_out(node)) } else { self.work_out(node) };
                self.depth -= 1;
                value?
            }
        };
        self.charge(if let Value::Text(text) = &value { 1 + text.len() } else { 1 }, node.span)?;
        Ok(value)
    }

    fn work_out(&mut self, node: &'a Node<'a>) -> Evaluated<'a> {
        Ok(match (&node.kind, &*node.parts) {
            (&Kind::Assign { variable, operator, is_after }, [part]) => {
                let (operand, old) = (self.evaluate(part)?, std::mem::take(self.variable(variable)));
                let new = if operator.is_empty() { operand } else { operate(operator, &old, &operand, node.span)? };
                *self.variable(variable) = new.clone();
                if is_after { Value::Number(old.number()) } else { new }
            }
            (Kind::Operator("!"), [part]) => (!self.holds(part)?).into(),
            (Kind::Operator(sign), [part]) => operate(sign, &Value::Unset, &self.evaluate(part)?, node.span)?,
            (Kind::Operator("&&"), [left, right]) => (self.holds(left)? && self.holds(right)?).into(),
            (Kind::Operator("||"), [left, right]) => (self.holds(left)? || self.holds(right)?).into(),
            (Kind::Operator(operator), [left, right]) => {
                operate(operator, &self.evaluate(left)?, &self.evaluate(right)?, node.span)?
            }
            (Kind::If, [condition, then, otherwise]) => {
                let branch = if self.holds(condition)? { then } else { otherwise };
                self.evaluate(branch)?
            }
            (Kind::Loop, [condition, step, body]) => {
                while self.holds(condition)? {
                    match self.evaluate(body) {
                        Err(exit) if matches!(*exit, Exit::Leave("break", ..)) => break,
                        Err(exit) if !matches!(*exit, Exit::Leave("continue", ..)) => return Err(exit),
                        _ => self.evaluate(step)?,
                    };
                }
                Value::Unset
            }
            (Kind::Call(name), parts) => {
                let first = self.values.len();
                for part in parts {
                    let value = self.evaluate(part)?;
                    self.values.push(value);
                }
                let value = self.call(name, first, node.span);
                self.values.truncate(first);
                value?
            }
            (Kind::Leave(keyword), parts) => {
                let value = parts.first().map_or(Ok(Value::Unset), |part| self.evaluate(part))?;
                return Err(Box::new(Exit::Leave(keyword, value, node.span)));
            }
            (_, statements) => {
                statements.iter().try_for_each(|statement| self.evaluate(statement).map(drop))?;
                Value::Unset
            }
        })
    }

    fn holds(&mut self, condition: &'a Node<'a>) -> Evaluated<'a, bool> {
        Ok(self.evaluate(condition)?.is_true())
    }

    fn print(&mut self, text: &str, span: Span) -> Evaluated<'a> {
        self.printed += text;
        self.charge(text.len(), span).map(|()| Value::Unset)
    }

    /// The arguments are the values from `first` on.
    fn call(&mut self, name: &str, first: usize, span: Span) -> Evaluated<'a> {
        let arguments = &self.values[first..];
        let formatted = || format(arguments).or_else(|reason| error(span, reason));
        match (name, arguments) {
            ("print", _) => {
                for index in first..self.values.len() {
                    if index > first {
                        self.print(&self.values[1].text(), span)?;
                    }
                    self.print(&self.values[index].text(), span)?;
                }
                self.print(&self.values[0].text(), span)
            }
            ("printf", _) => self.print(&formatted()?, span),
            ("sprintf", _) => Ok(Value::Text(formatted()?.into())),
            ("int", [value]) => Ok(Value::Number(value.number().trunc())),
            ("length", [value]) => Ok(Value::Number(value.text().chars().count() as f64)),
            ("substr", [text, start, length @ ..]) if length.len() < 2 => {
                let skipped = start.number().round() - 1.0;
                let end = length.first().map_or(f64::MAX, |length| skipped + length.number().round());
                let part: String = text.text().chars().take(end as usize).skip(skipped as usize).collect();
                Ok(Value::Text(part.into()))
            }
            _ => match self.program.functions.get(name) {
                Some((parameters, body)) if arguments.len() <= *parameters => self.enter(first, *parameters, body),
                _ => error(
                    span,
                    format!("a META block has no function `{name}` of {}", count_arguments(arguments.len())),
                ),
            },
        }
    }

    fn enter(&mut self, first: usize, parameters: usize, body: &'a Node<'a>) -> Evaluated<'a> {
        self.charge(size_of::<Value>() * (first + parameters - self.values.len()), body.span)?;
        self.values.resize(first + parameters, Value::Unset);
        let outer = std::mem::replace(&mut self.base, first);
        let ending = self.evaluate(body);
        self.base = outer;
        let Err(exit) = ending else { return Ok(Value::Unset) };
        match *exit {
            Exit::Leave("return", value, _) => Ok(value),
            Exit::Leave(keyword, _, span) => error(span, misplaced(keyword)),
            Exit::Error(_) => Err(exit),
        }
    }
}

fn operate<'a>(operator: &str, left: &Value, right: &Value, span: Span) -> Evaluated<'a> {
    let is = |wanted: fn(Ordering) -> bool| Ok(left.compare(right).is_some_and(wanted).into());
    Ok(Value::Number(match operator.as_bytes() {
        b"" => return Ok(Value::Text([&*left.text(), &*right.text()].concat().into())),
        b"<" => return is(Ordering::is_lt),
        b"<=" => return is(Ordering::is_le),
        b">" => return is(Ordering::is_gt),
        b">=" => return is(Ordering::is_ge),
        b"==" => return is(Ordering::is_eq),
        b"!=" => return is(Ordering::is_ne),
        b"/" | b"%" if right.number() == 0.0 => return error(span, "this divides by zero"),
        b"+" => left.number() + right.number(),
        b"-" => left.number() - right.number(),
        b"*" => left.number() * right.number(),
        b"/" => left.number() / right.number(),
        b"%" => left.number() % right.number(),
        _ => left.number().powf(right.number()),
    }))
}
