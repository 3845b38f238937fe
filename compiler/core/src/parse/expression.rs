//! The parameters and the body of one function, by recursive descent.
//!
//! An application ends with its line, and the alternatives of a case are the lines that are indented like the first.
//! `v7` and `j7` have the number 7, so that what is read prints as it was written; other names get the numbers above.

use super::tokens::Token;
use super::{Global, Globals, Item, ParseError, words};
use crate::print::is_operator;
use crate::{Branch, Case, Expression, Function, Join, Label, Matching, Pattern, Primitive, Symbol, Variable, known};
use curry_source::deeper;

type Parsed<T> = Result<T, ParseError>;

/// The words that end an application.
const DELIMITERS: [&str; 5] = ["as", "of", "->", "=", "?"];

#[derive(Clone)]
pub struct Parser<'a> {
    rest: Item<'a>,
    line: usize,
    globals: &'a Globals<'a>,
    /// The variables and labels in scope, innermost last.
    scope: Vec<(&'a str, u32)>,
    /// A name that is not in scope is no error.
    is_skimming: bool,
    count: u32,
    names: Vec<(Variable, Symbol)>,
}

fn written_number(word: &str) -> Option<u32> {
    word.strip_prefix(['v', 'j'])?.parse().ok().filter(|&number| number < u32::MAX / 2)
}

impl<'a> Parser<'a> {
    pub fn new(item: Item<'a>, globals: &'a Globals<'a>) -> Self {
        let count = words(item).into_iter().filter_map(written_number).max().map_or(0, |most| most + 1);
        Parser { rest: &item[1..], line: item[0].1, globals, scope: vec![], is_skimming: false, count, names: vec![] }
    }

    pub fn function(mut self, name: Symbol) -> Parsed<Function> {
        let is_bracketed = self.eat(&Token::Open);
        self.word()?;
        if is_bracketed {
            self.expect(Token::Close)?;
        }
        let parameters = self.binders("=")?;
        let body = self.body()?;
        if !self.rest.is_empty() {
            return self.unexpected("the end of the function");
        }
        Ok(Function { variable_names: self.names, ..Function::generated(name, parameters, body, self.count) })
    }

    /// What follows `=` or `->`, on the same line or the next.
    fn body(&mut self) -> Parsed<Expression> {
        self.new_line();
        self.expression()
    }

    fn expression(&mut self) -> Parsed<Expression> {
        let outer = self.scope.len();
        let expression = deeper(|| match self.peek(0) {
            Some(Token::Lambda) => {
                self.advance();
                Ok(Expression::Lambda(self.binders("->")?, Box::new(self.body()?)))
            }
            Some(Token::Word("let")) if self.peek(1) == Some(&Token::Word("rec")) => self.recursive_bindings(),
            Some(Token::Word("let")) => {
                self.advance();
                let name = self.word()?;
                self.expect(Token::Word("="))?;
                let value = self.body()?;
                Ok(Expression::bind(self.declare(name), value, self.body()?))
            }
            Some(Token::Word("join")) => self.join(),
            Some(Token::Word("case")) => self.case(Matching::Rigid),
            Some(Token::Word("fcase")) => self.case(Matching::Flexible),
            _ => self.choice(),
        });
        self.scope.truncate(outer);
        expression
    }

    fn recursive_bindings(&mut self) -> Parsed<Expression> {
        self.rest = &self.rest[2..];
        // Each value sees the later names too, so a first reading only finds those.
        let names = Parser { is_skimming: true, names: vec![], ..self.clone() }.group()?;
        let variables: Vec<_> = names.into_iter().map(|(name, _)| self.declare(name)).collect();
        let bindings = variables.into_iter().zip(self.group()?).map(|(variable, (_, value))| (variable, value));
        Ok(Expression::LetRec(bindings.collect(), Box::new(self.body()?)))
    }

    fn group(&mut self) -> Parsed<Vec<(&'a str, Expression)>> {
        let mut bindings = vec![];
        loop {
            let name = self.word()?;
            self.expect(Token::Word("="))?;
            bindings.push((name, self.body()?));
            if (self.peek(1), self.peek(3)) != (Some(&Token::Word("and")), Some(&Token::Word("="))) {
                return Ok(bindings);
            }
            self.rest = &self.rest[2..];
        }
    }

    fn join(&mut self) -> Parsed<Expression> {
        self.advance();
        let (name, outer) = (self.word()?, self.scope.len());
        let parameters = self.binders("=")?;
        let definition = self.body()?;
        self.scope.truncate(outer);
        let label = Label(self.declare(name).0);
        Ok(Expression::Join(Box::new(Join { label, parameters, definition, body: self.body()? })))
    }

    fn case(&mut self, matching: Matching) -> Parsed<Expression> {
        self.advance();
        let scrutinee = self.operation()?;
        let binder = self.eat(&Token::Word("as")).then(|| self.word()).transpose()?.map(|name| self.declare(name));
        self.expect(Token::Word("of"))?;
        let mut case = Case { matching, scrutinee, binder, branches: vec![], default: None };
        let first = self.peek(0).filter(|token| matches!(token, Token::Line(_)));
        while case.default.is_none() && first.is_some_and(|first| self.eat(first)) {
            let outer = self.scope.len();
            let pattern = if self.eat(&Token::Word("_")) { None } else { Some(self.pattern()?) };
            self.expect(Token::Word("->"))?;
            let body = self.body()?;
            self.scope.truncate(outer);
            match pattern {
                Some(pattern) => case.branches.push(Branch { pattern, body }),
                None => case.default = Some(body),
            }
        }
        Ok(Expression::Case(Box::new(case)))
    }

    fn pattern(&mut self) -> Parsed<Pattern> {
        if let Some(Token::Literal(literal)) = self.peek(0) {
            self.advance();
            return Ok(Pattern::Literal(literal.clone()));
        }
        let length = self.rest.iter().position(|(token, _)| *token == Token::Word("->")).unwrap_or(0);
        let (written, rest) = self.rest.split_at(length);
        let mut names = words(written);
        let constructor = match names[..] {
            _ if written.iter().any(|(token, _)| *token == Token::Comma) => {
                Some(Global::Constructor(known::tuple(names.len() as u32)))
            }
            [_, operator, _] if is_operator(operator) => self.globals.find(names.remove(1)),
            [_, ..] => self.globals.find(names.remove(0)),
            [] => None,
        };
        let Some(Global::Constructor(constructor)) = constructor else { return self.unexpected("a pattern") };
        self.rest = rest;
        Ok(Pattern::Constructor(constructor, names.into_iter().map(|name| self.declare(name)).collect()))
    }

    /// After a left side that is a block, the `?` starts a line.
    fn choice(&mut self) -> Parsed<Expression> {
        let left = self.operation()?;
        if matches!((self.peek(0), self.peek(1)), (Some(Token::Line(_)), Some(Token::Word("?")))) {
            self.advance();
        }
        if !self.eat(&Token::Word("?")) {
            return Ok(left);
        }
        Ok(Expression::Or(Box::new(left), Box::new(self.expression()?)))
    }

    fn operation(&mut self) -> Parsed<Expression> {
        let left = self.application()?;
        match self.peek(0) {
            Some(Token::Word(operator)) if is_operator(operator) && !DELIMITERS.contains(operator) => {
                self.advance();
                let right = deeper(|| self.operation())?;
                self.named(operator, vec![left, right])
            }
            _ => Ok(left),
        }
    }

    fn application(&mut self) -> Parsed<Expression> {
        if self.eat(&Token::Word("jump")) {
            let name = self.word()?;
            let Some(number) = self.local(name) else { return self.error(format!("`{name}` is not in scope")) };
            return Ok(Expression::Jump(Label(number), self.arguments()?));
        }
        match self.name() {
            Some(name) => {
                let arguments = self.arguments()?;
                self.named(name, arguments)
            }
            None => Ok(Expression::apply(self.unnamed()?, self.arguments()?)),
        }
    }

    fn arguments(&mut self) -> Parsed<Vec<Expression>> {
        let mut arguments = vec![];
        loop {
            arguments.push(match (self.name(), self.peek(0)) {
                (Some(name), _) => self.named(name, vec![])?,
                (None, Some(Token::Literal(_) | Token::Open)) => self.unnamed()?,
                (None, _) => return Ok(arguments),
            });
        }
    }

    /// Takes a name, or an operator in brackets.
    fn name(&mut self) -> Option<&'a str> {
        let (name, length) = match (self.peek(0)?, self.peek(1), self.peek(2)) {
            (Token::Word(name), ..) if !is_operator(name) && !DELIMITERS.contains(name) => (name, 1),
            (Token::Open, Some(Token::Word(name)), Some(Token::Close)) if is_operator(name) => (name, 3),
            _ => return None,
        };
        (0..length).for_each(|_| self.advance());
        Some(name)
    }

    /// A literal, a tuple, or an expression in brackets.
    fn unnamed(&mut self) -> Parsed<Expression> {
        if let Some(Token::Literal(literal)) = self.peek(0) {
            self.advance();
            return Ok(Expression::Literal(literal.clone()));
        }
        if !self.eat(&Token::Open) {
            return self.unexpected("an expression");
        }
        let mut components = vec![self.expression()?];
        while self.eat(&Token::Comma) {
            components.push(self.expression()?);
        }
        self.expect(Token::Close)?;
        Ok(match components.len() {
            1 => components.remove(0),
            size => Expression::Construct(known::tuple(size as u32), components),
        })
    }

    fn named(&self, name: &str, mut arguments: Vec<Expression>) -> Parsed<Expression> {
        let head = match (self.local(name), name, Primitive::named(name)) {
            (Some(number), ..) => Expression::Variable(Variable(number)),
            (_, "free", _) => Expression::Free,
            (_, "failed", _) => Expression::Fail,
            (.., Some(primitive)) if primitive.arity().map_or(!arguments.is_empty(), |it| it == arguments.len()) => {
                return Ok(Expression::Primitive(primitive, arguments));
            }
            _ => match self.globals.find(name) {
                Some(Global::Constructor(constructor)) => return Ok(Expression::Construct(constructor, arguments)),
                Some(Global::Function(name, arity)) if arguments.len() <= arity => {
                    return Ok(Expression::Call(name, arguments));
                }
                Some(Global::Function(name, arity)) => Expression::Call(name, arguments.drain(..arity).collect()),
                None if self.is_skimming => Expression::Fail,
                None => return self.error(format!("`{name}` is not in scope")),
            },
        };
        Ok(Expression::apply(head, arguments))
    }

    /// Declares the names up to `end`.
    fn binders(&mut self, end: &'a str) -> Parsed<Vec<Variable>> {
        let mut variables = vec![];
        while !self.eat(&Token::Word(end)) {
            let name = self.word()?;
            variables.push(self.declare(name));
        }
        Ok(variables)
    }

    fn declare(&mut self, name: &'a str) -> Variable {
        let number = written_number(name).unwrap_or_else(|| {
            self.names.push((Variable(self.count), name.into()));
            self.count += 1;
            self.count - 1
        });
        self.scope.push((name, number));
        Variable(number)
    }

    fn local(&self, name: &str) -> Option<u32> {
        self.scope.iter().rfind(|(own, _)| *own == name).map(|&(_, number)| number)
    }

    fn peek(&self, ahead: usize) -> Option<&'a Token<'a>> {
        self.rest.get(ahead).map(|(token, _)| token)
    }

    fn advance(&mut self) {
        if let Some(((_, line), rest)) = self.rest.split_first() {
            (self.line, self.rest) = (*line, rest);
        }
    }

    fn eat(&mut self, token: &Token) -> bool {
        let found = self.peek(0) == Some(token);
        if found {
            self.advance();
        }
        found
    }

    fn new_line(&mut self) {
        if let Some(Token::Line(_)) = self.peek(0) {
            self.advance();
        }
    }

    fn expect(&mut self, token: Token) -> Parsed<()> {
        if self.eat(&token) { Ok(()) } else { self.unexpected(&token.to_string()) }
    }

    fn word(&mut self) -> Parsed<&'a str> {
        let Some(Token::Word(word)) = self.peek(0) else { return self.unexpected("a name") };
        self.advance();
        Ok(word)
    }

    fn unexpected<T>(&self, wanted: &str) -> Parsed<T> {
        let found = self.peek(0).map_or("the end".to_owned(), Token::to_string);
        self.error(format!("expected {wanted}, and found {found}"))
    }

    fn error<T>(&self, message: String) -> Parsed<T> {
        Err(ParseError { line: self.line, message })
    }
}
