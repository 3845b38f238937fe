//! All that is understood of a file, with errors or without: its tree, its tokens, its comments and its blocks.

use crate::{Damage, Items, Module, Token, lexer, literate, parser, pragma, preprocessor};
use curry_source::{Diagnostic, FileId, Span};
use std::borrow::Cow;
use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// After an error it has the declarations that could be read, and [`Module::damage`] tells of the others.
    pub module: Module,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The last one is `End`. There are none if the text was not fit to be read at all.
    pub tokens: Vec<Token>,
    /// In the order of the text, pragmas included.
    pub comments: Vec<Span>,
    /// In the order of their ends, so each comes after those inside it.
    pub items: Vec<BlockItem>,
    /// The text with spaces for prose, directives and the branches that are not taken, if it has any of these.
    pub code: Option<String>,
}

/// A declaration, statement or alternative, by the indices of its tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BlockItem {
    pub sort: Items,
    /// The first token of its block, which may be a brace.
    pub block: u32,
    pub tokens: Range<u32>,
}

/// Reads a module. `literate` is for `.lcurry` files.
pub fn read(file: FileId, text: &str, literate: bool) -> Reading {
    let mut diagnostics = Vec::new();
    let mut text = Cow::Borrowed(text);
    if literate {
        text = literate::code(file, &text, &mut diagnostics).into();
    }
    let (mut head, mut remarks) = (Module::default(), Vec::new());
    pragma::apply(&text, &lexer::leading_pragmas(file, &text), &mut head, &mut remarks);
    // The text that another preprocessor would read need not be Curry.
    diagnostics.extend(remarks.into_iter().filter(pragma::is_about_preprocessor));
    if head.extensions.cpp {
        text = preprocessor::preprocess(file, &text, &mut diagnostics).into();
    }
    if !diagnostics.is_empty() {
        crate::put_in_order(&mut diagnostics);
        return Reading { module: unreadable(), diagnostics, ..Reading::default() };
    }
    let lexed = lexer::lex(file, &text);
    let parser::Run { tree, mut diagnostics, damage, items } = parser::run_through(parser::module(), &text, &lexed);
    let mut module = tree.map_or_else(unreadable, |module| Module { damage, ..module });
    pragma::apply(&text, &lexed.pragmas, &mut module, &mut diagnostics);
    diagnostics.retain(|message| !module.options.silences(message));
    if crate::put_in_order(&mut diagnostics) {
        // Nobody wants to hear of the names and types of such a text.
        module.damage.declarations = vec![Span::new(file, 0..text.len())];
    }
    module.documentation = lexed.documentation;
    if let (Some(name), Some(first)) = (module.name, module.documentation.first_mut())
        && first.before < name.span.start
    {
        first.before = name.span.start;
    }
    let code = if let Cow::Owned(code) = text { Some(code) } else { None };
    Reading { module, diagnostics, tokens: lexed.tokens, comments: lexed.comments, items, code }
}

fn unreadable() -> Module {
    Module { damage: Damage { hides_anything: true, ..Damage::default() }, ..Module::default() }
}
