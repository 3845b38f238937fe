//! From a name to its definition, and to its uses.

use crate::lines::Lines;
use crate::protocol::Answer;
use crate::session::Session;
use crate::view::View;
use curry_check::{Entity, Namespace, Usage};
use curry_source::{FileId, Files, Span};
use serde_json::{Value, json};

pub fn definition(view: &View, parameters: &Value) -> Answer {
    let offset = view.cursor(parameters)?;
    let of_module = || {
        let (document, _) = view.imported_at(offset)?;
        Some(document.reading.module.name.map_or(Span::new(document.file, 0..0), |name| name.span))
    };
    let found = view.occurrence_at(offset).and_then(|occurrence| place_of(view, occurrence.entity)).or_else(of_module);
    let Some((span, source)) = found.and_then(|span| Some((span, view.project.file(span.file)?))) else {
        return Ok(Value::Null);
    };
    Ok(json!({ "uri": view.session.uri(span.file)?, "range": Lines::new(source.text).range(span) }))
}

pub fn place_of(view: &View, entity: Entity) -> Option<Span> {
    match entity {
        Entity::Value(name) => view.project.definition(name, Namespace::Value),
        Entity::Type(name) => view.project.definition(name, Namespace::Type),
        Entity::Local(local) => Some(view.tree().locals.get(local.0 as usize)?.1),
        Entity::TypeVariable(_, place) => Some(place),
    }
}

/// The entity at a request's position.
pub fn entity_at(view: &View, parameters: &Value) -> Answer<Option<Entity>> {
    Ok(view.occurrence_at(view.cursor(parameters)?).map(|occurrence| occurrence.entity))
}

pub fn highlights(view: &View, parameters: &Value) -> Answer {
    let entity = entity_at(view, parameters)?;
    let found = view.analysis.occurrences.iter().filter(|occurrence| Some(occurrence.entity) == entity);
    let kind = |usage| if usage == Usage::Definition { 3 } else { 2 };
    Ok(found.map(|it| json!({ "range": view.lines.range(view.bare(it)), "kind": kind(it.usage) })).collect())
}

/// The files that may mention an entity of a file, brought up to date, and whether these are all.
pub fn files_for(session: &mut Session, file: FileId, entity: Entity) -> (Vec<FileId>, bool) {
    let (Entity::Value(name) | Entity::Type(name)) = entity else { return (vec![file], true) };
    let (mut files, is_complete) = session.update_around(Some(file));
    match session.project.file_of(name.module) {
        Some(home) if session.project.is_library(home) => files.push(home),
        Some(home) => files.retain(|&user| session.project.with_imports([user]).contains(&home)),
        None => {}
    }
    files.extend((!files.contains(&file)).then_some(file));
    (files, is_complete)
}

pub fn references(session: &mut Session, parameters: &Value) -> Answer {
    let file = session.file(parameters)?;
    let Some(entity) = entity_at(&session.view(file)?, parameters)? else { return Ok(Value::Null) };
    let with_declarations = parameters["context"]["includeDeclaration"] != false;
    let mut locations = vec![];
    for file in files_for(session, file, entity).0 {
        let view = session.view(file)?;
        let found = view.analysis.occurrences.iter().filter(|occurrence| {
            occurrence.entity == entity
                && (with_declarations || !matches!(occurrence.usage, Usage::Definition | Usage::Declaration))
        });
        let ranges: Vec<_> = found.map(|occurrence| view.lines.range(view.bare(occurrence))).collect();
        if !ranges.is_empty() {
            let uri = session.uri(file)?;
            locations.extend(ranges.into_iter().map(|range| json!({ "uri": uri, "range": range })));
        }
    }
    Ok(locations.into())
}
