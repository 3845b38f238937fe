//! The lexer and parser of Curry: from the bytes of a file to its syntax tree.
//!
//! Spans are offsets into the text that was given, also for literate files and under the preprocessor. Time and memory
//! are in proportion to the text, whatever it is.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod decode;
mod explain;
mod lexer;
mod literate;
mod parser;
mod pragma;
mod preprocessor;
mod reading;
mod rereading;
mod token;
mod tree;

pub use decode::{decode, windows_1252_byte};
pub use parser::{DEEPEST_NESTING, Items};
pub use reading::{BlockItem, Reading, read, read_untranslated};
pub use token::{Kind as TokenKind, Token};
pub use tree::*;

use curry_source::{Diagnostic, FileId};
use token::Kind;

/// More errors than this mean that the file is no Curry, and help nobody.
const MOST_ERRORS: usize = 25;

/// A tree, and what there is to say about its text.
#[derive(Clone, Debug)]
pub struct Parsed<T> {
    /// None exactly if one of the diagnostics is an error.
    pub tree: Option<T>,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses a module. `literate` is for `.lcurry` files.
pub fn parse(file: FileId, text: &str, literate: bool) -> Parsed<Module> {
    let Reading { module, diagnostics, .. } = read(file, text, literate);
    Parsed { tree: Some(module).filter(|_| !diagnostics.iter().any(Diagnostic::is_error)), diagnostics }
}

/// Parses an expression that may end in `where` and declarations.
pub fn parse_goal(file: FileId, text: &str) -> Parsed<Goal> {
    parser::run(parser::goal(), text, &lexer::lex(file, text))
}

pub fn parse_type(file: FileId, text: &str) -> Parsed<Type> {
    parser::run(parser::bare_type(), text, &lexer::lex(file, text))
}

/// Parses what is typed at the prompt, in one line or several. What can be a goal, such as `x :: Int`, is one.
pub fn parse_input(file: FileId, text: &str) -> Parsed<Input> {
    let lexed = lexer::lex(file, text);
    let goal = match lexed.tokens[0].kind {
        Kind::End => return Parsed::new(Some(Input::Empty), lexed.diagnostics),
        _ => parser::run(parser::goal(), text, &lexed).map(Input::Goal),
    };
    if goal.tree.is_some() {
        return goal;
    }
    let outside_brackets = std::iter::successors(Some(0), |&at| Some(at.max(lexed.tokens.get(at)?.link as usize) + 1));
    let mut kinds = outside_brackets.map_while(|at| Some(lexed.tokens.get(at)?.kind));
    if kinds.find(|kind| matches!(kind, Kind::LeftArrow | Kind::Equals) || kind.is_keyword()) == Some(Kind::LeftArrow) {
        return parser::run(parser::statement(), text, &lexed).map(|(pattern, action)| Input::Bind(pattern, action));
    }
    let declarations = match lexed.tokens[0].kind {
        Kind::Let => parser::run(parser::binding(), text, &lexed).map(Input::Let),
        _ => prompt_module(parser::run(parser::module(), text, &lexed)),
    };
    // Of two readings that fail, the one that gets further is the one that was meant.
    let reach =
        |parsed: &Parsed<Input>| parsed.diagnostics.iter().find(|found| found.is_error())?.span.map(|at| at.end);
    let declares = lexed.tokens.iter().any(|token| token.kind == Kind::Equals) || lexed.tokens[0].kind.is_keyword();
    if declarations.tree.is_some() || (declares && reach(&declarations) > reach(&goal)) { declarations } else { goal }
}

fn prompt_module(mut parsed: Parsed<Module>) -> Parsed<Input> {
    if let Some(module) = &parsed.tree {
        let mixed = module.declarations.first().filter(|_| !module.imports.is_empty());
        let mixed = mixed.map(|first| Diagnostic::error(first.span, "enter imports and declarations separately"));
        let header = module.name.map(|name| Diagnostic::error(name.span, "a module's header belongs in a file"));
        parsed.diagnostics.extend(mixed.or(header));
    }
    Parsed::new(parsed.tree, parsed.diagnostics).map(|module| match module.imports.is_empty() {
        true => Input::Declarations(module.declarations),
        false => Input::Imports(module.imports),
    })
}

/// Gives whether there are too many errors, of which the last are then left out.
fn put_in_order(diagnostics: &mut Vec<Diagnostic>) -> bool {
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.map(|span| span.start));
    let mut errors = diagnostics.iter().enumerate().filter(|(_, diagnostic)| diagnostic.is_error());
    let Some((surplus, _)) = errors.nth(MOST_ERRORS) else { return false };
    diagnostics.truncate(surplus);
    diagnostics[surplus - 1].notes.push("there are more errors after this one".to_owned());
    true
}

impl<T> Parsed<T> {
    fn new(tree: Option<T>, mut diagnostics: Vec<Diagnostic>) -> Self {
        put_in_order(&mut diagnostics);
        Parsed { tree: tree.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)), diagnostics }
    }

    fn map<U>(self, change: impl FnOnce(T) -> U) -> Parsed<U> {
        Parsed { tree: self.tree.map(change), diagnostics: self.diagnostics }
    }
}
