//! All that is understood of a file, with errors or without: its tree, its tokens, its comments and its blocks.

use crate::lexer::Lexed;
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
    /// The pieces of integrated code; see [`read_untranslated`].
    pub quotations: Vec<Span>,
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

impl Reading {
    /// The tokens that start in a span.
    pub fn tokens_in(&self, span: Span) -> &[Token] {
        let rest = &self.tokens[self.tokens.partition_point(|token| token.span.start < span.start)..];
        &rest[..rest.partition_point(|token| token.span.start < span.end)]
    }
}

/// Reads a module. `literate` is for `.lcurry` files.
pub fn read(file: FileId, text: &str, literate: bool) -> Reading {
    read_as(file, text, literate, false)
}

/// As [`read`], but also takes a module that currypp has yet to translate. Each piece of integrated code is a `_` there,
/// and its declaration counts as damaged.
pub fn read_untranslated(file: FileId, text: &str, literate: bool) -> Reading {
    let reading = read(file, text, literate);
    // A pragma that names no pass asks for all, and is no error, since most such modules want default rules alone.
    let names_currypp = |comment: &str| comment.starts_with("{-#") && comment.contains("currypp");
    let is_for_currypp = reading.diagnostics.iter().any(pragma::is_about_currypp)
        || (text.contains("``") && reading.comments.iter().any(|span| names_currypp(&text[span.range()])));
    if is_for_currypp { read_as(file, text, literate, true) } else { reading }
}

fn read_as(file: FileId, text: &str, literate: bool, has_quotations: bool) -> Reading {
    let code = match code_of(file, text, literate, has_quotations) {
        Ok(code) => code,
        Err(diagnostics) => return Reading { module: unreadable(), diagnostics, ..Reading::default() },
    };
    let lexed = if has_quotations { lexer::lex_with_quotations(file, &code) } else { lexer::lex(file, &code) };
    let run = parser::run_through(parser::module(), &code, &lexed);
    let mut reading = assemble(&code, lexed, run);
    if has_quotations {
        reading.diagnostics.iter_mut().for_each(pragma::do_without_currypp);
        let Reading { module: Module { declarations, damage, .. }, quotations, .. } = &mut reading;
        let has_quotation = |span: &Span| quotations.iter().any(|&quotation| span.contains(quotation));
        let quoting = declarations.iter().map(|it| it.span).filter(|span| has_quotation(span) && !damage.covers(*span));
        damage.declarations.extend(Vec::from_iter(quoting));
        damage.declarations.sort_unstable();
    }
    reading.diagnostics.retain(|message| !reading.module.options.silences(message));
    Reading { code: if let Cow::Owned(code) = code { Some(code) } else { None }, ..reading }
}

/// The text as the lexer is to see it, or why it is not fit to be read.
pub(crate) fn code_of(
    file: FileId,
    text: &str,
    literate: bool,
    has_quotations: bool,
) -> Result<Cow<'_, str>, Vec<Diagnostic>> {
    let mut diagnostics = Vec::new();
    let mut text = Cow::Borrowed(text);
    if literate {
        text = literate::code(file, &text, &mut diagnostics).into();
    }
    let (mut head, mut remarks) = (Module::default(), Vec::new());
    pragma::apply(&text, &lexer::leading_pragmas(file, &text), &mut head, &mut remarks);
    // The text that another preprocessor would read need not be Curry.
    remarks.retain(|it| pragma::is_about_preprocessor(it) && !(has_quotations && pragma::is_about_currypp(it)));
    diagnostics.extend(remarks);
    if head.extensions.cpp {
        text = preprocessor::preprocess(file, &text, &mut diagnostics).into();
    }
    crate::put_in_order(&mut diagnostics);
    if diagnostics.is_empty() { Ok(text) } else { Err(diagnostics) }
}

pub(crate) fn assemble(code: &str, lexed: Lexed, run: parser::Run<Module>) -> Reading {
    let parser::Run { tree, mut diagnostics, damage, items } = run;
    let Lexed { tokens, pragmas, comments, quotations, documentation, .. } = lexed;
    let mut module = tree.map_or_else(unreadable, |module| Module { damage, ..module });
    pragma::apply(code, &pragmas, &mut module, &mut diagnostics);
    if let (true, Some(end)) = (crate::put_in_order(&mut diagnostics), tokens.last()) {
        // Nobody wants to hear of the names and types of such a text.
        module.damage.declarations = vec![Span { start: 0, ..end.span }];
    }
    module.line_starts = line_starts(&tokens);
    module.documentation = documentation;
    if let (Some(name), Some(first)) = (module.name, module.documentation.first_mut())
        && first.before < name.span.start
    {
        first.before = name.span.start;
    }
    Reading { module, diagnostics, tokens, comments, quotations, items, code: None }
}

fn unreadable() -> Module {
    Module { damage: Damage { hides_anything: true, ..Damage::default() }, ..Module::default() }
}

pub(crate) fn line_starts(tokens: &[Token]) -> Vec<(u32, u32)> {
    tokens.iter().filter(|token| token.starts_line).map(|token| (token.span.start, token.column)).collect()
}
