//! The layout rule, and recovery from errors.
//!
//! No tokens are inserted. While an item of a block is read, the state holds the block's column, and a token that
//! starts a line at or before that column is hidden from the grammar. A block ends where no further item starts, which
//! covers `let x = 1 in x`. An item with an error is reported and skipped, so that the items after it are still read.

use super::primitives::*;
use super::state::{Block, Items, State};
use crate::token::{Kind, Kinds};
use chumsky::prelude::*;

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
    let Some(first) = reader.state().visible(start) else { return true };
    let braced = first.kind == Kind::OpenBrace;
    reader.state().block = Block { items, indentation: if braced { 0 } else { first.column }, item: start };
    let closed = if braced {
        reader.skip();
        braced_items(reader, read_item)
    } else {
        aligned_items(reader, read_item);
        true
    };
    reader.state().block = outer;
    closed
}

fn braced_items<'t>(reader: &mut Reader<'t, '_>, read_item: ReadItem<'t, '_>) -> bool {
    let mut separated = true;
    loop {
        let index = position(reader);
        let state = reader.state();
        if state.failure.at > index {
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

fn aligned_items<'t>(reader: &mut Reader<'t, '_>, read_item: ReadItem<'t, '_>) {
    let is_top_level = reader.state().block.items == Items::TopLevel;
    let mut separated = true;
    loop {
        let (start, checkpoint) = (position(reader), reader.save());
        let state = reader.state();
        let next = &state.tokens[start];
        let indentation = state.block.indentation;
        if next.kind == Kind::End {
            return;
        }
        if next.starts_line && next.column < indentation {
            if !is_top_level {
                return;
            }
            state.restart_at(start);
            state.failure.offside = false;
            state.report_failure();
            state.block.indentation = next.column;
        } else if next.kind == Kind::Semicolon {
            reader.skip();
            separated = true;
        } else if std::mem::take(&mut separated) || next.is_offside(indentation) {
            state.block.item = start;
            state.restart_at(start);
            let succeeded = read_item(reader);
            let reached = if succeeded { position(reader) } else { start };
            let has_error = reader.state().failure.at > reached;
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
