//! Parses an AWK program by precedence climbing. Statements and expressions are one kind of node.

use super::tokens::Token;
use super::value::Value;
use crate::formats::scanner::shortened;
use crate::{Checked, refusal};
use curry_source::{Span, deeper};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// A chain of operators nests too. The tree is dropped by recursion.
const DEEPEST: usize = 500;
const HELP: &str = "a META block has AWK's numbers, strings, functions, `if`, `for`, `while`, `print` and `printf`";
const KEYWORDS: [&str; 16] = [
    "BEGIN", "END", "break", "continue", "delete", "do", "else", "exit", "for", "function", "getline", "if", "in",
    "print", "printf", "return",
];

/// The empty operator is concatenation.
const LEVELS: [&[&str]; 6] =
    [&["||"], &["&&"], &["<", "<=", ">", ">=", "==", "!="], &[""], &["+", "-"], &["*", "/", "%"]];

pub(super) struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    pub parts: Vec<Node<'a>>,
}

pub(super) enum Kind<'a> {
    Literal(Value),
    Variable(Variable),
    /// The variable and the operator before the `=`, if any. With `is_after` it gives the old value.
    Assign {
        variable: Variable,
        operator: &'a str,
        is_after: bool,
    },
    /// Of one or two parts.
    Operator(&'a str),
    /// Also of `print` and `printf`.
    Call(&'a str),
    /// A condition and two branches.
    If,
    /// A condition, what follows each round, and the body.
    Loop,
    Block,
    /// `break`, `continue`, or `return` with its value.
    Leave(&'a str),
}

#[derive(Clone, Copy)]
pub(super) enum Variable {
    /// The first two are `ORS` and `OFS`.
    Global(usize),
    Parameter(usize),
}

#[derive(Default)]
pub(super) struct Program<'a> {
    /// Each with the number of its parameters.
    pub functions: FxHashMap<&'a str, (usize, Node<'a>)>,
    pub globals: usize,
    pub body: Vec<Node<'a>>,
}

struct Parser<'a> {
    /// The last is the end, and stays.
    tokens: &'a [Token<'a>],
    depth: usize,
    globals: IndexSet<&'a str>,
    /// Of the function in hand.
    parameters: IndexSet<&'a str>,
}

pub(super) fn program<'a>(tokens: &'a [Token<'a>]) -> Checked<Program<'a>> {
    let mut parser = Parser { tokens, depth: 0, globals: ["ORS", "OFS"].into(), parameters: IndexSet::new() };
    let mut program = Program::default();
    while !parser.next().text.is_empty() {
        if parser.eat("function") {
            let name = parser.word()?;
            parser.expect("(")?;
            parser.parameters = parser.list(Parser::word)?.into_iter().collect();
            let body = parser.statement()?;
            program.functions.insert(name, (std::mem::take(&mut parser.parameters).len(), body));
        } else if !parser.eat("\n") {
            program.body.push(parser.statement()?);
        }
    }
    Ok(Program { globals: parser.globals.len(), ..program })
}

fn node<'a>(kind: Kind<'a>, span: Span, parts: impl Into<Vec<Node<'a>>>) -> Node<'a> {
    Node { kind, span, parts: parts.into() }
}

fn one<'a>(span: Span) -> Node<'a> {
    node(Kind::Literal(Value::Number(1.0)), span, [])
}

impl<'a> Parser<'a> {
    fn next(&self) -> &'a Token<'a> {
        &self.tokens[0]
    }

    fn advance(&mut self) -> &'a Token<'a> {
        let token = self.next();
        self.tokens = &self.tokens[usize::from(self.tokens.len() > 1)..];
        token
    }

    fn eat(&mut self, text: &str) -> bool {
        (self.next().text == text).then(|| self.advance()).is_some()
    }

    fn skip_lines(&mut self) {
        while self.eat("\n") {}
    }

    fn unexpected<T>(&self, wanted: &str) -> Checked<T> {
        let found = match self.next().text {
            "" | "\n" => "the line ends".to_owned(),
            text => format!("found `{}`", shortened(text)),
        };
        refusal(self.next().span, format!("expected {wanted}, but {found}"), HELP)
    }

    fn expect(&mut self, text: &str) -> Checked<()> {
        if self.eat(text) { Ok(()) } else { self.unexpected(&format!("`{text}`")) }
    }

    fn is_at_word(&self) -> bool {
        self.next().is_word() && !KEYWORDS.contains(&self.next().text)
    }

    fn word(&mut self) -> Checked<&'a str> {
        if self.is_at_word() { Ok(self.advance().text) } else { self.unexpected("a name") }
    }

    fn variable(&mut self, name: &'a str) -> Variable {
        let parameter = self.parameters.get_index_of(name).map(Variable::Parameter);
        parameter.unwrap_or_else(|| Variable::Global(self.globals.insert_full(name).0))
    }

    /// Up to and including a `)`.
    fn list<T>(&mut self, item: fn(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(")") {
            if !items.is_empty() {
                self.expect(",")?;
                self.skip_lines();
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn descend(&mut self) -> Checked<()> {
        self.depth += 1;
        let message = || format!("this is nested more than {DEEPEST} levels deep");
        if self.depth > DEEPEST { refusal(self.next().span, message(), "split it") } else { Ok(()) }
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Checked<Node<'a>>) -> Checked<Node<'a>> {
        let depth = self.depth;
        self.descend()?;
        let parsed = deeper(|| parse(self));
        self.depth = depth;
        parsed
    }

    fn statement(&mut self) -> Checked<Node<'a>> {
        self.skip_lines();
        let span = self.next().span;
        self.nested(|parser| {
            if parser.eat("{") {
                let mut parts = Vec::new();
                while (parser.skip_lines(), !parser.eat("}")).1 {
                    parts.push(if parser.next().text.is_empty() {
                        parser.unexpected("`}`")
                    } else {
                        parser.statement()
                    }?);
                }
                Ok(node(Kind::Block, span, parts))
            } else if parser.eat("if") {
                parser.expect("(")?;
                let (condition, then) = (parser.until(")")?, parser.statement()?);
                parser.skip_lines();
                let otherwise = if parser.eat("else") { parser.statement()? } else { one(span) };
                Ok(node(Kind::If, span, [condition, then, otherwise]))
            } else if parser.eat("while") {
                parser.expect("(")?;
                Ok(node(Kind::Loop, span, [parser.until(")")?, one(span), parser.statement()?]))
            } else if parser.eat("for") {
                parser.expect("(")?;
                let start = parser.until(";")?;
                let parts = [parser.until(";")?, parser.until(")")?, parser.statement()?];
                Ok(node(Kind::Block, span, [start, node(Kind::Loop, span, parts)]))
            } else {
                let statement = parser.simple_statement()?;
                let ends = parser.eat(";") || parser.is_at_statement_end();
                if ends { Ok(statement) } else { parser.unexpected("the end of the statement") }
            }
        })
    }

    /// An expression, which is true if it is left out, and the sign after it.
    fn until(&mut self, end: &str) -> Checked<Node<'a>> {
        let expression = if self.next().text == end { one(self.next().span) } else { self.expression()? };
        self.expect(end).map(|()| expression)
    }

    fn is_at_statement_end(&self) -> bool {
        matches!(self.next().text, "" | "\n" | ";" | "}")
    }

    fn simple_statement(&mut self) -> Checked<Node<'a>> {
        let Token { text, span, .. } = *self.next();
        let kind = match text {
            "print" | "printf" => Kind::Call(text),
            "break" | "continue" | "return" => Kind::Leave(text),
            ";" => return Ok(one(span)),
            _ => return self.expression(),
        };
        self.advance();
        let (mut parts, start) = (Vec::new(), self.tokens);
        // Brackets may enclose all values, or only start the first.
        if self.eat("(")
            && let Some(parts) = self.list(Parser::expression).ok().filter(|_| self.is_at_statement_end())
        {
            return Ok(node(kind, span, parts));
        }
        self.tokens = start;
        while !self.is_at_statement_end() && (parts.is_empty() || self.eat(",")) {
            self.skip_lines();
            // A `>` here would write to a file, so comparisons need brackets.
            parts.push(if text == "return" { self.expression() } else { self.nested(|parser| parser.operators(3)) }?);
        }
        Ok(node(kind, span, parts))
    }

    fn expression(&mut self) -> Checked<Node<'a>> {
        self.nested(|parser| {
            let (left, token) = (parser.operators(0)?, parser.next());
            match (&left.kind, token.text) {
                (&Kind::Variable(variable), "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "^=") => {
                    let operator = parser.advance().text.trim_end_matches('=');
                    Ok(node(Kind::Assign { variable, operator, is_after: false }, token.span, [parser.expression()?]))
                }
                _ if parser.eat("?") => {
                    Ok(node(Kind::If, token.span, [left, parser.until(":")?, parser.expression()?]))
                }
                _ => Ok(left),
            }
        })
    }

    fn operators(&mut self, level: usize) -> Checked<Node<'a>> {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let mut left = self.operators(level + 1)?;
        loop {
            let token = self.next();
            let operator = match operators {
                [""] if token.literal.is_some() || self.is_at_word() || token.text == "(" => "",
                _ if !token.text.is_empty() && operators.contains(&token.text) => self.advance().text,
                _ => return Ok(left),
            };
            if level < 2 {
                self.skip_lines();
            }
            self.descend()?;
            left = node(Kind::Operator(operator), token.span, [left, self.operators(level + 1)?]);
        }
    }

    fn unary(&mut self) -> Checked<Node<'a>> {
        let token = self.next();
        if matches!(token.text, "-" | "+" | "!") {
            return Ok(node(Kind::Operator(self.advance().text), token.span, [self.nested(Parser::unary)?]));
        }
        let (base, span) = (self.primary()?, self.next().span);
        Ok(if self.eat("^") { node(Kind::Operator("^"), span, [base, self.nested(Parser::unary)?]) } else { base })
    }

    fn primary(&mut self) -> Checked<Node<'a>> {
        let token = self.next();
        let count = |variable, sign: &'a Token, is_after| {
            node(Kind::Assign { variable, operator: &sign.text[..1], is_after }, sign.span, [one(sign.span)])
        };
        if let Some(value) = &token.literal {
            return Ok(node(Kind::Literal(value.clone()), self.advance().span, []));
        } else if self.eat("++") || self.eat("--") {
            return self.word().map(|name| count(self.variable(name), token, false));
        } else if self.eat("(") {
            let inner = self.expression()?;
            return self.expect(")").map(|()| inner);
        } else if !self.is_at_word() {
            return self.unexpected("a value");
        }
        let (name, after) = (self.advance().text, self.next());
        // Only the built-in functions may have a space before their bracket.
        let is_call = after.span.start == token.span.end || matches!(name, "int" | "length" | "sprintf" | "substr");
        if is_call && self.eat("(") {
            Ok(node(Kind::Call(name), token.span, self.list(Parser::expression)?))
        } else if self.eat("++") || self.eat("--") {
            Ok(count(self.variable(name), after, true))
        } else {
            Ok(node(Kind::Variable(self.variable(name)), token.span, []))
        }
    }
}
