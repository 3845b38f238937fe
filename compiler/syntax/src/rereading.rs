//! Reads a text again after an edit, in time that hardly depends on its length.
//!
//! Only a stretch is lexed and parsed: from the last sound declaration before the edit to the first after it. The first
//! of the two starts in the state in which it started before. If the second comes out as it was, so does all after it,
//! which is then only moved. In any other case the caller has to read the whole text.

use crate::parser::{self, Run};
use crate::reading::{assemble, code_of};
use crate::token::{Kind, Kinds};
use crate::{BlockItem, Damage, Items, MOST_ERRORS, Module, Reading, Token, lexer, pragma};
use curry_source::{Diagnostic, FileId, Placed, Replacement, Span};
use std::borrow::Cow;
use std::ops::Range;

/// The stretch of the old reading that is read again.
struct Part {
    tokens: Range<usize>,
    change: Replacement,
    /// Its first and last declaration by their first tokens, unless it reaches to that end of the text.
    first: Option<Token>,
    last: Option<Token>,
}

impl Reading {
    /// Turns the reading of the old text into that of the new one, and gives the stretch that was read again. If it
    /// gives none, it has changed nothing.
    pub fn follow_edit(&mut self, file: FileId, [old, new]: [&str; 2], literate: bool) -> Option<Replacement> {
        let code = code_of(file, new, literate, false).ok()?;
        let old_code = self.code.as_deref().unwrap_or(old);
        let edit = Replacement::between(file, old_code, &code);
        let part = self.part_around(edit, old_code.len() as u32)?;
        let lexed = lexer::lex_from(file, &code[..part.change.end as usize], part.first.as_ref());
        let run = parser::run_through(parser::module(), &code, &lexed);
        let is_pragma = |span: &&Span| old_code[span.range()].starts_with("{-#");
        let mut pragmas = Vec::from_iter(self.comments.iter().filter(is_pragma).copied());
        let is_edited = |span: &Span| span.start < edit.old.end.max(edit.old.start + 1) && edit.old.start < span.end;
        let has_edited_pragma = pragmas.iter().any(is_edited);
        pragmas.follow(edit);
        let inside = pragmas.iter().filter(|span| part.change.span().contains(**span));
        let may_quote = code[part.change.span().range()].contains("``");
        if has_edited_pragma || may_quote || !inside.eq(&lexed.pragmas) || !self.admits(&part, &run, &lexed.tokens) {
            return None;
        }
        let mut fresh = assemble(&code, lexed, run);
        let mut whole = Module::default();
        pragma::apply(&code, &pragmas, &mut whole, &mut vec![]);
        fresh.diagnostics.retain(|message| !whole.options.silences(message));
        if errors(&self.diagnostics) + errors(&fresh.diagnostics) >= MOST_ERRORS {
            return None;
        }
        self.module.strategies = whole.strategies;
        self.splice(&part, fresh, &code);
        self.code = if let Cow::Owned(code) = code { Some(code) } else { None };
        Some(part.change)
    }

    fn part_around(&self, edit: Replacement, length: u32) -> Option<Part> {
        let Reading { module, tokens, .. } = self;
        let block = self.items.iter().find(|item| item.sort == Items::TopLevel)?.block;
        let head = module.declarations.first()?.span.start;
        if tokens[block as usize].kind == Kind::OpenBrace
            || module.damage.hides_anything
            || !self.quotations.is_empty()
            || module.imports.last().is_some_and(|import| import.span.start > head)
        {
            return None;
        }
        let index_at = |offset: u32| tokens.partition_point(|token| token.span.start < offset);
        let is_firm = |span: &Span| {
            let index = index_at(span.start);
            let follows_firm = |before: &Token| before.kind != Kind::Semicolon && !module.damage.covers(before.span);
            tokens[index].starts_line && !module.damage.covers(*span) && tokens[..index].last().is_none_or(follows_firm)
        };
        let spans = || module.declarations.iter().map(|declaration| declaration.span);
        // A message about its first token is about what comes before it.
        let is_blamed =
            |span: &Span| self.diagnostics.iter().any(|it| it.span.is_some_and(|at| at.start == span.start));
        let first =
            spans().rev().skip_while(|span| span.end >= edit.old.start).find(|it| is_firm(it) && !is_blamed(it));
        let last = spans().skip_while(|span| span.start <= edit.old.end).find(is_firm);
        let (start, end) = (first.map_or(0, |span| span.start), last.map_or(length, |span| span.end));
        let [first, last] = [first, last].map(|span| Some(tokens[index_at(span?.start)]));
        Some(Part {
            tokens: index_at(start)..if last.is_some() { index_at(end) } else { tokens.len() },
            change: Replacement { old: Span { start, end, ..edit.old }, end: edit.after(end) },
            first,
            last,
        })
    }

    /// Whether reading the whole text would have given the same for the part, and what it had given for the rest.
    fn admits(&self, part: &Part, run: &Run<Module>, tokens: &[Token]) -> bool {
        let Some(module) = &run.tree else { return false };
        let mut top_level = run.items.iter().filter(|item| item.sort == Items::TopLevel);
        let Some(item) = top_level.next_back() else { return false };
        let ends_alike = part.last.is_none_or(|old| {
            let new = &tokens[item.tokens.start as usize];
            new.span.start + (part.change.old.end - old.span.start) == part.change.end
                && (new.starts_line, new.column) == (true, old.column)
                && tokens[item.block as usize].column == old.column
                && item.tokens.end as usize == tokens.len() - 1
                && !run.damage.covers(new.span)
        });
        // A bracket that is left open would pair with a stray one elsewhere.
        let mut outside = self.module.damage.declarations.iter().filter(|span| !part.change.old.contains(**span));
        let may_pair = (has_loose_bracket(tokens) || has_loose_bracket(&self.tokens[part.tokens.clone()]))
            && outside.any(|span| has_loose_bracket(self.tokens_in(*span)));
        let head = module.declarations.first().map_or(u32::MAX, |declaration| declaration.span.start);
        let is_inside = |span: Span| part.change.old.contains(span);
        let mut others = self.diagnostics.iter().filter(|diagnostic| !diagnostic.span.is_some_and(is_inside));
        ends_alike
            && !others.any(|diagnostic| diagnostic.labels.iter().any(|label| is_inside(label.span)))
            && !may_pair
            && !run.damage.hides_anything
            && tokens[item.block as usize].kind != Kind::OpenBrace
            && module.imports.iter().all(|import| import.span.start < head)
    }

    fn splice(&mut self, Part { tokens: replaced, change, first, last }: &Part, mut fresh: Reading, code: &str) {
        let (change, base) = (*change, replaced.start as u32);
        if last.is_some() {
            fresh.tokens.pop();
        }
        let moved = |index: u32| index - replaced.end as u32 + base + fresh.tokens.len() as u32;
        let is_linked = |token: &&mut Token| token.kind.closer().is_some() && token.link != 0;
        for token in &mut self.tokens[replaced.end..] {
            token.span.follow(change);
            Some(token).filter(is_linked).into_iter().for_each(|token| token.link = moved(token.link));
        }
        let top_block =
            |items: &[BlockItem]| items.iter().find(|it| it.sort == Items::TopLevel).map_or(0, |it| it.block);
        let top_block = top_block(if first.is_some() { &self.items } else { &fresh.items });
        let renumber = |items: &mut [BlockItem], new: &dyn Fn(u32) -> u32| {
            for BlockItem { sort, block, tokens } in items {
                *block = if *sort == Items::TopLevel { top_block } else { new(*block) };
                *tokens = new(tokens.start)..new(tokens.end);
            }
        };
        let items = within(&self.items, base..replaced.end as u32, |item| item.tokens.start);
        renumber(&mut self.items[items.end..], &moved);
        renumber(&mut fresh.items, &|index| index + base);
        self.items.splice(items, fresh.items);
        fresh.tokens.iter_mut().filter(is_linked).for_each(|token| token.link += base);
        self.tokens.splice(replaced.clone(), fresh.tokens);

        let old = change.old.start..change.old.end + u32::from(last.is_none());
        let module = &mut self.module;
        // The comment before the first declaration lies outside the part.
        let documented = old.start + u32::from(first.is_some())..old.end;
        let documentation = within(&module.documentation, documented, |comment| comment.before);
        module.documentation[documentation.end..].iter_mut().for_each(|it| it.before = change.after(it.before));
        module.documentation.splice(documentation, fresh.module.documentation);
        if first.is_none() {
            (module.name, module.exports, module.imports) =
                (fresh.module.name, fresh.module.exports, fresh.module.imports);
        }
        replace(&mut module.declarations, fresh.module.declarations, &old, change, |it| it.span.start);
        replace(&mut self.comments, fresh.comments, &old, change, |span| span.start);
        replace(&mut self.diagnostics, fresh.diagnostics, &old, change, |it| it.span.map_or(0, |span| span.start));
        let mut damaged = std::mem::take(&mut module.damage.declarations);
        replace(&mut damaged, fresh.module.damage.declarations, &old, change, |span| span.start);
        let mut damage = Damage::default();
        damaged.into_iter().for_each(|span| damage.note(self.tokens_in(span), code));
        self.module.damage = damage;
        self.module.line_starts = crate::reading::line_starts(&self.tokens);
    }
}

fn errors(diagnostics: &[Diagnostic]) -> usize {
    diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
}

fn has_loose_bracket(tokens: &[Token]) -> bool {
    let openers = || tokens.iter().filter(|token| token.kind.closer().is_some());
    let closers = tokens.iter().filter(|token| Kinds::CLOSERS.has(token.kind));
    openers().any(|opener| opener.link == 0) || openers().count() != closers.count()
}

/// The indices of the items of a sorted list whose keys lie in a range.
fn within<T>(items: &[T], keys: Range<u32>, key: impl Fn(&T) -> u32) -> Range<usize> {
    items.partition_point(|item| key(item) < keys.start)..items.partition_point(|item| key(item) < keys.end)
}

fn replace<T: Placed>(items: &mut Vec<T>, new: Vec<T>, old: &Range<u32>, change: Replacement, key: fn(&T) -> u32) {
    let replaced = within(items, old.clone(), key);
    items[replaced.end..].iter_mut().for_each(|item| item.follow(change));
    items.splice(replaced, new);
}
