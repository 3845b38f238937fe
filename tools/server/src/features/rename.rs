//! Renames a value, type, type variable or class in every file that uses it.
//!
//! The edits are tried out first: with them every name must still mean what it meant, and no error may be new. So no
//! clash or capture has to be foreseen.

use super::navigation::{entity_at, files_for, place_of};
use super::rename_module;
use crate::protocol::{Answer, failed, parameter};
use crate::session::{Session, is_installed};
use crate::view::View;
use curry_check::{Entity, Name};
use curry_source::{Diagnostic, FileId, Span, Symbol};
use curry_syntax::{BlockItem, TokenKind, is_operator};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};
use std::path::PathBuf;

pub(super) const TOO_MANY_FILES: &str =
    "the folder of this module has too many files to search; move the program into one of its own";

pub fn prepare(view: &View, parameters: &Value) -> Answer {
    if let Some(target) = rename_module::target_at(view, view.cursor(parameters)?)? {
        return Ok(json!(view.lines.range(target.span)));
    }
    renamable(view, parameters)?;
    let occurrence = view.occurrence_at(view.cursor(parameters)?);
    Ok(json!(occurrence.map(|occurrence| view.lines.range(view.bare(occurrence)))))
}

fn renamable(view: &View, parameters: &Value) -> Answer<(Entity, Symbol)> {
    let entity = entity_at(view, parameters)?;
    let found = entity.and_then(|entity| Some((entity, view.name_of(entity)?, place_of(view, entity)?)));
    let (entity, name, span) = found.ok_or_else(|| failed("there is no name here that could be changed"))?;
    match view.project.document(span.file) {
        Some(home) if !home.is_installed && !is_installed(&home.path) => Ok((entity, name)),
        _ => Err(failed(format!("`{name}` belongs to the library or a dependency, so it cannot be renamed"))),
    }
}

/// What a file means: the entities of its names in their order, its blocks, and how many errors it has.
struct Meaning {
    path: PathBuf,
    entities: Vec<Result<Entity, usize>>,
    items: Vec<BlockItem>,
    errors: usize,
}

impl Meaning {
    fn of(view: &View) -> Meaning {
        // The number of a local and the place of a type variable change, so they are counted as they are met.
        let mut numbers = FxHashMap::default();
        let lasting = |entity: Entity| match (entity, numbers.len()) {
            (Entity::Value(_) | Entity::Type(_), _) => Ok(entity),
            (Entity::Local(_) | Entity::TypeVariable(..), next) => Err(*numbers.entry(entity).or_insert(next)),
        };
        let entities = view.analysis.occurrences.iter().map(|occurrence| occurrence.entity).map(lasting).collect();
        Meaning {
            path: view.document.path.clone(),
            entities,
            items: view.document.reading.items.clone(),
            errors: errors(view).count(),
        }
    }
}

fn errors<'a>(view: &View<'a>) -> impl Iterator<Item = &'a Diagnostic> {
    view.document.reading.diagnostics.iter().chain(&view.analysis.diagnostics).filter(|message| message.is_error())
}

pub fn rename(session: &mut Session, parameters: &Value) -> Answer {
    let file = session.file(parameters)?;
    let view = session.view(file)?;
    if let Some(target) = rename_module::target_at(&view, view.cursor(parameters)?)? {
        return rename_module::rename(session, file, &target, &parameter::<String>(parameters, "/newName")?);
    }
    let (entity, old) = renamable(&session.view(file)?, parameters)?;
    let new = checked_name(old, &parameter::<String>(parameters, "/newName")?)?;
    let (files, is_complete) = files_for(session, file, entity);
    if !is_complete {
        return Err(failed(TOO_MANY_FILES));
    }
    let (mut changes, mut meanings, mut texts) = (Map::new(), vec![], vec![]);
    for &file in &files {
        let view = session.view(file)?;
        check_whole(&view, entity, old)?;
        let found = view.analysis.occurrences.iter().filter(|occurrence| occurrence.entity == entity);
        let spans: Vec<_> = found.map(|occurrence| view.bare(occurrence)).collect();
        meanings.push(Meaning::of(&view));
        if !spans.is_empty() {
            let edits = edits(&view, &spans, old, new);
            changes.insert(session.uri(file)?, edits.iter().map(|(span, text)| view.edit(*span, text)).collect());
            texts.push((view.document.path.clone(), applied(&view, &edits)));
        }
    }
    session.buffers.trial.extend(texts);
    session.project.touch_all();
    let renamed = match entity {
        Entity::Value(name) => Entity::Value(Name { text: new, ..name }),
        Entity::Type(name) => Entity::Type(Name { text: new, ..name }),
        other => other,
    };
    let verdict = meanings.iter().try_for_each(|before| compare(session, before, (entity, renamed), new));
    session.buffers.trial.clear();
    session.project.touch_all();
    verdict.map(|()| json!({ "changes": changes }))
}

fn checked_name(old: Symbol, written: &str) -> Answer<Symbol> {
    let reading = curry_syntax::read(FileId::default(), written, false);
    let is_name = |token: &curry_syntax::Token| {
        matches!(token.kind, TokenKind::Name | TokenKind::Operator | TokenKind::Minus)
            && token.module.is_none()
            && !token.text.starts_with('(')
    };
    match &reading.tokens[..] {
        [token, _] if is_name(token) && reading.comments.is_empty() => {
            match (is_operator(&old), is_operator(&token.text)) {
                (true, false) => Err(failed(format!("`{old}` is an operator, so its new name must be one too"))),
                (false, true) => Err(failed(format!("`{old}` is no operator, so its new name cannot be one"))),
                _ => Ok(token.text),
            }
        }
        _ => Err(failed(format!("`{written}` is no name"))),
    }
}

/// A use that an error hides would keep the old name.
fn check_whole(view: &View, entity: Entity, old: Symbol) -> Answer<()> {
    let scope = match entity {
        Entity::Local(_) | Entity::TypeVariable(..) => {
            let (home, declarations) = (place_of(view, entity), &view.document.reading.module.damage.declarations);
            declarations.iter().copied().find(|damaged| home.is_some_and(|home| damaged.contains(home)))
        }
        _ => (errors(view).next().is_some() || !view.document.reading.quotations.is_empty())
            .then(|| view.span(0, u32::MAX)),
    };
    check_quotations(view, scope.unwrap_or_default(), old)?;
    let imports = &view.document.reading.module.imports;
    let hidden = view.document.tokens_in(scope.unwrap_or_default()).iter().find(|token| {
        token.text == old
            && view.occurrence_at(token.span.start).is_none_or(|occurrence| occurrence.span != token.span)
            && view.document.reading.module.name.is_none_or(|header| header.span != token.span)
            && !imports.iter().any(|import| import.module.span == token.span)
    });
    match hidden {
        Some(token) => {
            Err(failed(format!("an error hides what `{old}` means at {}; mend it first", place(view, token.span))))
        }
        None if view.tokens().is_empty() && view.document.text.contains(old.as_str()) => {
            Err(failed(format!("{} may use `{old}`, and cannot be read as Curry", view.document.path.display())))
        }
        None => Ok(()),
    }
}

/// Integrated code may have Curry in it.
pub(super) fn check_quotations(view: &View, scope: Span, old: Symbol) -> Answer<()> {
    let is_name = |character: char| character.is_alphanumeric() || "_'".contains(character);
    let may_use = |quotation: &&Span| {
        let code = view.text(**quotation).trim_end_matches('\'');
        let stands_alone = |(at, _)| !code[..at].ends_with(is_name) && !code[at + old.len()..].starts_with(is_name);
        scope.contains(**quotation)
            && (code.match_indices(old.as_str()).any(stands_alone) || is_operator(&old) && code.contains(old.as_str()))
    };
    match view.document.reading.quotations.iter().find(may_use) {
        Some(&span) => Err(failed(format!("the integrated code at {} may use `{old}`", place(view, span)))),
        None => Ok(()),
    }
}

/// The new name at each place, and the spaces that keep a block aligned that starts after one on its line.
pub(super) fn edits(view: &View, spans: &[Span], old: Symbol, new: Symbol) -> Vec<(Span, String)> {
    let mut edits: Vec<_> = spans.iter().map(|&span| (span, new.to_string())).collect();
    let growth = new.chars().count() as i64 - old.chars().count() as i64;
    let ends: FxHashMap<_, _> = view.document.reading.items.iter().map(|item| (item.block, item.tokens.end)).collect();
    // The open blocks, each with its end and how far it moves; and how far the present token moves.
    let (mut blocks, mut shift) = (Vec::<(u32, i64)>::new(), 0);
    for (index, token) in (0..).zip(view.tokens()) {
        while blocks.pop_if(|(end, _)| *end <= index).is_some() {}
        if token.starts_line {
            shift = blocks.last().map_or(0, |&(_, shift)| shift);
            let before = view.text(view.span(0, token.span.start));
            let removed = (-shift).clamp(0, (before.len() - before.trim_end_matches(' ').len()) as i64) as u32;
            let spaces = (view.span(token.span.start - removed, token.span.start), " ".repeat(shift.max(0) as usize));
            edits.extend((shift != 0).then_some(spaces));
        }
        blocks.extend(ends.get(&index).filter(|_| token.kind != TokenKind::OpenBrace).map(|&end| (end, shift)));
        let next = spans.get(spans.partition_point(|span| span.start < token.span.start));
        shift += if next.is_some_and(|&span| token.span.contains(span)) { growth } else { 0 };
    }
    edits.sort_by_key(|(span, _)| *span);
    // Editors disagree about the order of two edits that touch.
    edits.dedup_by(|(span, text), (earlier, joined)| {
        let touches = earlier.end == span.start;
        if touches {
            earlier.end = span.end;
            joined.push_str(text);
        }
        touches
    });
    edits
}

pub(super) fn applied(view: &View, edits: &[(Span, String)]) -> String {
    let (mut text, mut done) = (String::new(), 0);
    for (span, new) in edits {
        text.extend([view.text(view.span(done, span.start)), new]);
        done = span.end;
    }
    text + &view.document.text[done as usize..]
}

fn compare(session: &mut Session, before: &Meaning, (old, renamed): (Entity, Entity), new: Symbol) -> Answer<()> {
    let Some(file) = session.project.update(&session.buffers, &before.path) else { return Ok(()) };
    let view = session.view(file)?;
    if let Some(error) = errors(&view).last().filter(|_| errors(&view).count() > before.errors) {
        let error = errors(&view).find(|error| error.message.contains(new.as_str())).unwrap_or(error);
        let place = place(&view, error.span.unwrap_or_default());
        return Err(failed(format!("with the name `{new}` there would be an error at {place}: {}", error.message)));
    }
    if view.document.reading.items != before.items {
        return Err(failed(format!(
            "the name `{new}` would change the layout of {}; format it first",
            before.path.display()
        )));
    }
    let expected = before.entities.iter().map(|&entity| Some(if entity == Ok(old) { Ok(renamed) } else { entity }));
    let pairs = Meaning::of(&view).entities.into_iter().zip(expected.chain([None]));
    match view.analysis.occurrences.iter().zip(pairs).find(|(_, (found, expected))| Some(*found) != *expected) {
        Some((occurrence, _)) => {
            let (name, place) = (view.text(occurrence.span), place(&view, occurrence.span));
            Err(failed(format!("the name `{new}` is taken: `{name}` at {place} would mean something else")))
        }
        None => Ok(()),
    }
}

pub(super) fn place(view: &View, span: Span) -> String {
    format!("{}:{}", view.document.path.display(), view.lines.position(span.start).line + 1)
}
