//! The layout rule, and recovery from errors.
//!
//! No tokens are inserted. While an item of a block is read, the state holds the block's column, and a token that
//! starts a line at or before that column is hidden from the grammar. A block ends where no further item starts, which
//! covers `let x = 1 in x`. An item with an error is reported and skipped, so that the items after it are still read.

use super::damage;
use super::primitives::*;
use super::state::{Block, Items, State};
use crate::token::{Kind, Kinds};
use crate::{BlockItem, Name};
use chumsky::prelude::*;
use curry_source::Diagnostic;

/// Reads one item and keeps it, or fails. Hiding the item's type here keeps the code of `block` from being repeated.
type ReadItem<'t, 'r> = &'r mut dyn FnMut(&mut Reader<'t, '_>) -> bool;

/// Items that are aligned in a column, or stand in braces.
pub(super) fn block<'t, T: 't>(items: Items, item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    custom(move |reader: &mut Reader<'t, '_>| {
        let mut found = Vec::new();
        let closed = read_block(reader, items, &mut |reader| reader.parse(&item).map(|item| found.push(item)).is_ok());
        if closed { Ok(found) } else { Err(EmptyErr::default()) }
    })
    .boxed()
}

/// The braces of a record, between which layout does not count.
pub(super) fn in_braces<'t, T: 't>(rule: Rule<'t, T>) -> Rule<'t, T> {
    let inside = rule.then_ignore(token(Kind::CloseBrace)).boxed();
    let without_layout = custom(move |reader: &mut Reader<'t, '_>| {
        let indentation = std::mem::take(&mut reader.state().block.indentation);
        let result = reader.parse(&inside);
        reader.state().block.indentation = indentation;
        result
    });
    token(Kind::OpenBrace).ignore_then(without_layout).boxed()
}

fn read_block<'t>(reader: &mut Reader<'t, '_>, items: Items, read_item: ReadItem<'t, '_>) -> bool {
    let start = position(reader);
    let outer = reader.state().block;
    if let Some(before) = start.checked_sub(1) {
        note_where(reader.state(), before);
    }
    let Some(first) = reader.state().visible(start) else { return true };
    let braced = first.kind == Kind::OpenBrace;
    let indentation = if braced { 0 } else { block_column(reader.state(), start) };
    reader.state().block = Block { items, indentation, item: start };
    let read_item: ReadItem = &mut |reader| {
        let from = position(reader);
        let succeeded = read_item(reader);
        let item = BlockItem { sort: items, block: start as u32, tokens: from as u32..position(reader) as u32 };
        reader.state().items.extend(succeeded.then_some(item));
        succeeded
    };
    let closed = if braced && items == Items::TopLevel {
        reader.skip();
        braced_declarations(reader, read_item);
        true
    } else if braced {
        reader.skip();
        braced_items(reader, read_item)
    } else {
        aligned_items(reader, read_item);
        true
    };
    reader.state().block = outer;
    closed
}

/// The column of the block that starts at a token.
///
/// In PAKCS a `where` in the column of its block takes no columns, so the blocks on its line start five further left.
/// The next line that tells the two readings apart decides between them.
fn block_column(state: &State, start: usize) -> u32 {
    const STARTS_NO_ITEM: Kinds = Kinds::of(&[Kind::Operator, Kind::Bar, Kind::Equals, Kind::RightArrow]);
    let column = state.tokens[start].column;
    let shifted = column.saturating_sub("where".len() as u32);
    if !state.shifted_line.contains(&start) || shifted <= state.block.indentation {
        return column;
    }
    let mut lines = state.tokens[state.shifted_line.end..].iter().take(2000).filter(|token| token.starts_line);
    match lines.find(|token| token.is_offside(column) || token.column < column) {
        Some(next) if (shifted..column).contains(&next.column) => shifted,
        Some(next) if next.column == column && STARTS_NO_ITEM.has(next.kind) => shifted,
        _ => column,
    }
}

/// Notes the line of a `where` that stands in the column of the present block.
fn note_where(state: &mut State, index: usize) {
    let token = &state.tokens[index];
    if token.kind == Kind::Where && token.starts_line && token.column == state.block.indentation {
        let length = state.tokens[index + 1..].iter().take_while(|next| !next.starts_line).count();
        state.shifted_line = index..index + 1 + length;
    }
}

/// After an error in the body of a rule, reports it and goes on at the rule's `where`, if that follows or starts a line.
pub(super) fn resume_at_where<'t>() -> Rule<'t, ()> {
    custom(|reader: &mut Reader<'t, '_>| {
        let from = position(reader);
        let state = reader.state();
        if !state.has_failed(from) || state.block.indentation == 0 {
            return Ok(());
        }
        let (at, end) = (state.failure.at, end_of_item(state, from));
        let is_wanted = |&index: &usize| {
            state.tokens[index].kind == Kind::Where && (index == at || state.tokens[index].starts_line)
        };
        let is_enclosed = |keyword: usize| {
            let before = &state.tokens[state.block.item..keyword];
            before.iter().any(|token| token.kind.closer().is_some() && token.link as usize > keyword)
        };
        if let Some(keyword) = (at..end).find(is_wanted).filter(|&keyword| !is_enclosed(keyword)) {
            state.report_failure();
            state.resumed = Some(keyword);
            state.restart_at(keyword);
            (from..keyword).for_each(|_| reader.skip());
        }
        Ok(())
    })
    .boxed()
}

/// After an error in a module's header, reports it, goes on at the first declaration, and gives the module's name.
pub(super) fn skip_broken_header<'t>() -> Rule<'t, Option<Name>> {
    custom(|reader: &mut Reader<'t, '_>| {
        let index = position(reader);
        let state = reader.state();
        if !state.has_failed(index) {
            return Ok(None);
        }
        let name = state.tokens.get(1).filter(|token| token.kind == Kind::Name);
        let name = name.map(|token| Name { text: token.name().to_string().into(), span: token.span });
        let outer = state.block;
        state.block = Block { items: Items::TopLevel, indentation: 1, item: 0 };
        recover(reader);
        reader.state().block = outer;
        Ok(name)
    })
    .boxed()
}

fn braced_items<'t>(reader: &mut Reader<'t, '_>, read_item: ReadItem<'t, '_>) -> bool {
    let mut separated = true;
    loop {
        let index = position(reader);
        let state = reader.state();
        if state.has_failed(index) {
            return false;
        }
        match state.tokens[index].kind {
            Kind::CloseBrace => {
                reader.skip();
                return true;
            }
            Kind::Semicolon => {
                reader.skip();
                separated = true;
            }
            _ => {
                state.block.item = if separated { index } else { state.block.item };
                state.expect(index, Kinds::of(&[Kind::CloseBrace, Kind::Semicolon]));
                if !std::mem::take(&mut separated) || !read_item(reader) {
                    return false;
                }
            }
        }
    }
}

/// The top level in braces, where an error costs only the declaration that it is in.
fn braced_declarations<'t>(reader: &mut Reader<'t, '_>, read_item: ReadItem<'t, '_>) {
    let mut separated = true;
    loop {
        let (start, checkpoint) = (position(reader), reader.save());
        let state = reader.state();
        let (kind, faults) = (state.tokens[start].kind, state.faults);
        match kind {
            Kind::CloseBrace => return close_module(reader),
            Kind::Semicolon => {
                reader.skip();
                separated = true;
                continue;
            }
            _ => {}
        }
        let is_item = std::mem::take(&mut separated) && kind != Kind::End;
        if is_item {
            state.block.item = start;
            state.restart_at(start);
        }
        state.expect(start, Kinds::of(&[Kind::CloseBrace, Kind::Semicolon]));
        if kind == Kind::End {
            return state.report_failure();
        }
        let reached = (is_item && read_item(reader)).then(|| position(reader));
        if reached.is_none_or(|reached| reader.state().has_failed(reached)) {
            reader.rewind(checkpoint);
            recover(reader);
        }
        if reader.state().faults > faults {
            let end = position(reader);
            damage::note(reader.state(), end);
        }
    }
}

/// Takes the brace that ends a module, and reports what comes after it.
fn close_module(reader: &mut Reader) {
    let brace = position(reader);
    let state = reader.state();
    let rest = &state.tokens[brace + 1..state.tokens.len() - 1];
    if let Some(first) = rest.first() {
        let error = Diagnostic::error(first.span, "nothing can follow the end of the module");
        let error = error.label(state.tokens[brace].span, "this brace ends it");
        state.diagnostics.push(error);
        state.damage.hides_anything = true;
    }
    (0..=rest.len()).for_each(|_| reader.skip());
}

fn aligned_items<'t>(reader: &mut Reader<'t, '_>, read_item: ReadItem<'t, '_>) {
    let is_top_level = reader.state().block.items == Items::TopLevel;
    let mut separated = true;
    loop {
        let (start, checkpoint) = (position(reader), reader.save());
        let state = reader.state();
        let next = &state.tokens[start];
        let (indentation, faults) = (state.block.indentation, state.faults);
        if next.kind == Kind::End {
            return;
        }
        note_where(state, start);
        if next.starts_line && next.column < indentation {
            if !is_top_level {
                return;
            }
            state.restart_at(start);
            state.failure.offside = false;
            state.report_failure();
            state.block.indentation = next.column;
            continue;
        } else if next.kind == Kind::Semicolon {
            reader.skip();
            separated = true;
        } else if std::mem::take(&mut separated) || next.is_offside(indentation) {
            state.block.item = start;
            state.restart_at(start);
            let succeeded = read_item(reader);
            let reached = if succeeded { position(reader) } else { start };
            let has_error = reader.state().has_failed(reached);
            if has_error || !succeeded {
                reader.rewind(checkpoint);
                if !has_error && !is_top_level {
                    return;
                }
                recover(reader);
                separated = is_top_level;
            }
        } else if is_top_level {
            state.expect(start, Kinds::default());
            recover(reader);
            separated = true;
        } else {
            return;
        }
        if is_top_level && reader.state().faults > faults {
            let end = position(reader);
            damage::note(reader.state(), end);
        }
    }
}

/// Reports the failure, and skips the rest of the item.
fn recover(reader: &mut Reader) {
    let from = position(reader);
    let state = reader.state();
    state.report_failure();
    let resumed = end_of_item(state, from);
    state.resumed = Some(resumed);
    state.restart_at(resumed);
    for _ in from..resumed {
        reader.skip();
    }
}

/// The first token from the failure on that starts another item, or closes a bracket that was opened before the block.
fn end_of_item(state: &State, from: usize) -> usize {
    let Block { items, indentation, item } = state.block;
    if items == Items::TopLevel && indentation == 0 {
        return end_of_braced_item(state);
    }
    let mut open = 0;
    for (index, token) in state.tokens.iter().enumerate().skip(from) {
        let closes = Kinds::CLOSERS.has(token.kind);
        let ends = token.is_offside(indentation) || (closes && open == 0 && items != Items::TopLevel);
        if token.kind == Kind::End || (ends && index > item && index >= state.failure.at) {
            return index;
        }
        open = (open + usize::from(token.kind.closer().is_some())).saturating_sub(usize::from(closes));
    }
    state.tokens.len() - 1
}

/// The first semicolon from the failure on that is in no braces of the item, or else the brace that ends the text.
fn end_of_braced_item(state: &State) -> usize {
    let (end, item, mut open) = (state.tokens.len() - 1, state.block.item, 0_usize);
    let ends = |&index: &usize| {
        let kind = state.tokens[index].kind;
        let is_end = (kind == Kind::Semicolon && open == 0) || (kind == Kind::CloseBrace && index + 1 == end);
        open = (open + usize::from(kind == Kind::OpenBrace)).saturating_sub(usize::from(kind == Kind::CloseBrace));
        is_end && index > item && index >= state.failure.at
    };
    (item..end).find(ends).unwrap_or(end)
}
