//! Reads Core as a [`Module`] prints it, so that a pass can be tested with text in and text out.
//!
//! ```text
//! data Tree = Leaf | Node _ _
//!
//! size tree =
//!   fcase tree of
//!     Leaf -> 1
//!     Node left right -> primIntAdd (size left) (size right)
//! ```
//!
//! An item starts in the first column: a type, a function, or a role such as `{-# SharedConstant #-}` before one. Only
//! the number of a function's parameters tells a call from an application, so the heads of all items are read first,
//! and then the bodies. A name is a variable, a primitive, the module's own or qualified, or the Prelude's, in that order.

mod expression;
mod tokens;

use crate::known::{self, PRELUDE};
use crate::{Constructor, DataType, Definitions, Function, Module, Notation, Origin, Role, Symbol};
use expression::Parser;
use rustc_hash::FxHashMap;
use std::fmt;
use tokens::{Token, tokens};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    pub line: usize,
    pub message: String,
}

impl fmt::Display for ParseError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for ParseError {}

/// The tokens of one item, each with its line.
type Item<'a> = &'a [(Token<'a>, usize)];

#[derive(Clone, Copy)]
enum Global {
    Function(Symbol, usize),
    Constructor(Constructor),
}

/// What the names that are not variables mean.
struct Globals<'a> {
    module: Symbol,
    /// By the name that is written.
    own: FxHashMap<&'a str, Global>,
    imported: Option<&'a dyn Definitions>,
}

/// The module `name`. It may use lists, tuples, the constructors of [`known`], and all that is `imported`.
pub fn parse(name: Symbol, text: &str, imported: Option<&dyn Definitions>) -> Result<Module, ParseError> {
    let tokens = tokens(text)?;
    let mut globals = Globals { module: name, own: FxHashMap::default(), imported };
    let (mut types, mut definitions, mut role) = (vec![], vec![], Role::Ordinary);
    for item in tokens.chunk_by(|_, (next, _)| *next != Token::Line(0)) {
        let error = |message: &str| ParseError { line: item[0].1, message: message.to_owned() };
        match words(item)[..] {
            ["data", name, "=", ref constructors @ ..] => types.push(globals.declare_type(name, constructors)),
            ["{-#", written, "#-}"] => {
                let found = Role::ALL.into_iter().find(|role| format!("{role:?}") == written);
                role = found.ok_or_else(|| error("there is no such role"))?;
            }
            [name, ref rest @ ..] if let Some(arity) = rest.iter().position(|word| *word == "=") => {
                let qualified = globals.qualified(name);
                if globals.own.insert(name, Global::Function(qualified, arity)).is_some() {
                    return Err(error("this name is defined already"));
                }
                definitions.push((item, name, std::mem::replace(&mut role, Role::Ordinary)));
            }
            _ => return Err(error("expected a type, a role or a function")),
        }
    }
    let function = |(item, name, role): (Item, &str, Role)| {
        let function = Parser::new(item, &globals).function(globals.qualified(name))?;
        Ok(Function { role, origin: Origin::Declared(name.into()), ..function })
    };
    Ok(Module { name, types, functions: definitions.into_iter().map(function).collect::<Result<_, _>>()? })
}

fn words<'a>(item: Item<'a>) -> Vec<&'a str> {
    item.iter().filter_map(|(token, _)| if let Token::Word(word) = token { Some(*word) } else { None }).collect()
}

impl<'a> Globals<'a> {
    fn qualified(&self, name: &str) -> Symbol {
        if crate::split_name(name).0.is_empty() { format!("{}.{name}", self.module).into() } else { name.into() }
    }

    /// Each constructor is followed by a word for each of its fields.
    fn declare_type(&mut self, name: &str, words: &[&'a str]) -> DataType {
        let declared: Vec<_> = words.split(|word| *word == "|").filter(|words| !words.is_empty()).collect();
        let arities: Vec<_> = declared.iter().map(|words| words.len() as u32 - 1).collect();
        let mut constructors = vec![];
        for (words, tag) in declared.into_iter().zip(0..) {
            let constructor = known::member(self.qualified(words[0]), tag, &arities);
            self.own.insert(words[0], Global::Constructor(constructor));
            constructors.push((constructor, Notation::Prefix));
        }
        DataType { name: self.qualified(name), constructors }
    }

    fn find(&self, word: &str) -> Option<Global> {
        let candidates = || [self.qualified(word), format!("{PRELUDE}.{word}").into()].into_iter();
        self.own.get(word).copied().or_else(|| candidates().find_map(|name| self.foreign(name)))
    }

    fn foreign(&self, name: Symbol) -> Option<Global> {
        let built_in = known::declared_constructors().chain([known::nil(), known::cons(), known::tuple(0)]);
        let data_type = self.imported.and_then(|imported| imported.data_type(name));
        let declared = data_type.into_iter().flat_map(|it| &it.constructors).map(|(constructor, _)| *constructor);
        let constructor = built_in.chain(declared).find(|constructor| constructor.name == name);
        let function = || Some(Global::Function(name, self.imported?.function(name)?.parameters.len()));
        constructor.map(Global::Constructor).or_else(function)
    }
}
