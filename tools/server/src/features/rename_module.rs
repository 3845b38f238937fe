//! Renames a module, with its file and its entries in `package.json`; or the name that an import gives it after `as`.

use super::rename::{TOO_MANY_FILES, applied, check_quotations, edits, place};
use crate::lines::Lines;
use crate::protocol::{Answer, failed, uri_of};
use crate::session::{Session, is_installed};
use crate::view::View;
use curry_driver::packages::package_home;
use curry_driver::{EXTENSIONS, Sources, is_literate};
use curry_source::{Diagnostic, FileId, Span, Symbol};
use curry_syntax::{Export, TokenKind};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

pub struct Target {
    pub span: Span,
    name: Symbol,
    /// The module's file; none for a name after `as`.
    home: Option<FileId>,
}

/// The name of a module at an offset: in the header, an import or the exports, or before a dot.
pub fn target_at(view: &View, offset: u32) -> Answer<Option<Target>> {
    let module = &view.document.reading.module;
    let written =
        module.name.into_iter().chain(module.imports.iter().flat_map(|it| [it.module].into_iter().chain(it.alias)));
    let mut all = written.map(|name| (name.text, name.span)).chain(exported(view)).chain(qualifiers(view));
    let Some((name, span)) = all.find(|(_, span)| (span.start..=span.end).contains(&offset)) else { return Ok(None) };
    let is_header = module.name.is_some_and(|header| header.span == span);
    let is_imported = module.imports.iter().any(|import| import.module.span == span);
    if !is_header && !is_imported && module.imports.iter().any(|it| it.alias.is_some_and(|alias| alias.text == name)) {
        return Ok(Some(Target { span, name, home: None }));
    }
    let home = match module.imports.iter().position(|import| import.module.text == name) {
        Some(place) => view.document.imported(place).and_then(|module| view.project.file_of(module)),
        None if name == view.document.module_name() => Some(view.document.file),
        None => view.project.library().file_of(&name),
    };
    match home.and_then(|file| view.project.document(file)) {
        Some(home) if !home.is_installed && !is_installed(&home.path) => {
            Ok(Some(Target { span, name, home: Some(home.file) }))
        }
        Some(_) => Err(failed(format!("`{name}` belongs to the library or a dependency, so it cannot be renamed"))),
        None => Err(failed(format!("there is no module `{name}`"))),
    }
}

fn exported(view: &View) -> impl Iterator<Item = (Symbol, Span)> {
    let exports = view.document.reading.module.exports.iter().flatten();
    exports.filter_map(|export| if let Export::Module(name) = export { Some((name.text, name.span)) } else { None })
}

/// The modules before names. The lexer takes `A.B` after `import` for one of these too.
fn qualifiers(view: &View) -> impl Iterator<Item = (Symbol, Span)> {
    let imports = &view.document.reading.module.imports;
    view.tokens().windows(2).filter_map(|pair| {
        let (token, module) = (&pair[1], pair[1].module?);
        let is_module =
            pair[0].kind == TokenKind::Module || imports.iter().any(|import| import.span.contains(token.span));
        let start = token.span.start + view.text(token.span).find(module.as_str()).filter(|_| !is_module)? as u32;
        Some((module, view.span(start, start + module.len() as u32)))
    })
}

pub fn rename(session: &mut Session, file: FileId, target: &Target, new: &str) -> Answer {
    let reading = curry_syntax::read(FileId::default(), &format!("module {new} where"), false);
    let name = reading.module.name.map(|name| name.text).filter(|name| *name == new && reading.diagnostics.is_empty());
    let new = name.ok_or_else(|| failed(format!("`{new}` is no name of a module")))?;
    if new == target.name {
        return Ok(json!({ "changes": {} }));
    }
    let Some(home) = target.home else {
        let edits = edits_in(&session.view(file)?, target, new)?;
        return Ok(json!({ "changes": Value::from_iter([(session.uri(file)?, edits)]) }));
    };
    let (files, is_complete) = session.update_around(Some(home));
    let moved = new_path(session, home, target.name, new)?;
    if !is_complete {
        return Err(failed(TOO_MANY_FILES));
    }
    let change = |uri: String, version: Option<i64>, edits: Vec<Value>| {
        (!edits.is_empty()).then(|| json!({ "textDocument": { "uri": uri, "version": version }, "edits": edits }))
    };
    let mut changes = vec![];
    for file in files.into_iter().filter(|&file| session.project.document(file).is_some_and(|it| !it.is_installed)) {
        let view = session.view(file)?;
        let version = session.buffers.open.get(&view.document.path).and_then(|buffer| buffer.version);
        changes.extend(change(session.uri(file)?, version, edits_in(&view, target, new)?));
    }
    let manifest = package_home(&session.buffers, &moved).map(|folder| folder.join("package.json"));
    changes.extend(
        manifest.and_then(|path| change(uri_of(&path), None, manifest_edits(session, &path, target.name, new))),
    );
    changes.push(json!({ "kind": "rename", "oldUri": session.uri(home)?, "newUri": uri_of(&moved) }));
    Ok(json!({ "documentChanges": changes }))
}

/// Where the module's file has to lie under its new name, if that is free.
fn new_path(session: &Session, home: FileId, old: Symbol, new: Symbol) -> Answer<PathBuf> {
    let operations = session.capabilities.pointer("/workspace/workspaceEdit/resourceOperations");
    if !operations.and_then(Value::as_array).is_some_and(|all| all.contains(&json!("rename"))) {
        return Err(failed("this editor cannot be asked to rename a file, so it cannot rename a module"));
    }
    let path = &session.view(home)?.document.path;
    let depth = if path.with_extension("").ends_with(old.replace('.', "/")) { old.split('.').count() } else { 1 };
    let stem = path.ancestors().nth(depth).unwrap_or(path).join(new.replace('.', "/"));
    let is_there = |extension| session.buffers.read(&stem.with_added_extension(extension)) != Ok(None);
    let is_known = session.project.documents().any(|document| document.module_name() == new);
    if session.project.library().has(&new) || is_known || EXTENSIONS.into_iter().any(is_there) {
        return Err(failed(format!("there is a module `{new}` already")));
    }
    Ok(stem.with_added_extension(path.extension().unwrap_or(EXTENSIONS[0].as_ref())))
}

fn edits_in(view: &View, Target { name: old, home, .. }: &Target, new: Symbol) -> Answer<Vec<Value>> {
    let (document, module) = (view.document, &view.document.reading.module);
    let leads_home =
        |place| home.is_some() && document.imported(place).and_then(|it| view.project.file_of(it)) == *home;
    let is_home = *home == Some(document.file);
    // What qualifies names here, and whether it is renamed.
    let mut names = vec![(Symbol::from(document.module_name()), is_home)];
    let mut spans = Vec::from_iter(module.name.filter(|_| is_home).map(|header| header.span));
    for (place, import) in module.imports.iter().enumerate() {
        let alias = import.alias.filter(|alias| home.is_none() && alias.text == *old);
        spans.extend(leads_home(place).then_some(import.module).or(alias).map(|name| name.span));
        names.push(import.alias.map_or((import.module.text, leads_home(place)), |it| (it.text, alias.is_some())));
    }
    if module.damage.hides_anything && document.text.contains(old.as_str()) && !document.reading.diagnostics.is_empty()
    {
        return Err(failed(format!(
            "an error may hide a use of `{old}` in {}; mend it first",
            document.path.display()
        )));
    }
    if names.contains(&(*old, true)) {
        check_quotations(view, view.span(0, u32::MAX), *old)?;
        let shown = document.path.display();
        if names.iter().any(|(name, _)| *name == new) || new == "Prelude" {
            return Err(failed(format!("the name `{new}` is taken in {shown}")));
        } else if names.contains(&(*old, false)) {
            return Err(failed(format!("`{old}` stands for another module too in {shown}")));
        }
        spans.extend(qualifiers(view).filter(|(name, _)| name == old).map(|(_, span)| span));
    }
    if !spans.is_empty() && !names.contains(&(*old, false)) {
        spans.extend(exported(view).filter(|(name, _)| name == old).map(|(_, span)| span));
    }
    spans.sort_unstable();
    let edits = edits(view, &spans, *old, new);
    let after = curry_syntax::read_untranslated(document.file, &applied(view, &edits), is_literate(&document.path));
    let errors = |diagnostics: &[Diagnostic]| diagnostics.iter().filter(|it| it.is_error()).count();
    match spans.first() {
        Some(&first)
            if after.items != document.reading.items
                || errors(&after.diagnostics) > errors(&document.reading.diagnostics) =>
        {
            Err(failed(format!(
                "the name `{new}` would change the layout from {} on; format it first",
                place(view, first)
            )))
        }
        _ => Ok(edits.iter().map(|(span, text)| view.edit(*span, text)).collect()),
    }
}

/// Changes the module's name where it is the value of a key that names modules, or is in the list of one.
fn manifest_edits(session: &Session, path: &Path, old: Symbol, new: Symbol) -> Vec<Value> {
    let bytes = session.buffers.read(path).ok().flatten().unwrap_or_default();
    let text = curry_syntax::decode(&bytes).unwrap_or_default();
    let (lines, mut key, mut edits) = (Lines::new(&text), "", vec![]);
    let mut is_escaped = false;
    let is_quote = |character: char| {
        !std::mem::replace(&mut is_escaped, false) && {
            is_escaped = character == '\\';
            character == '"'
        }
    };
    let quotes = Vec::from_iter(text.match_indices(is_quote).map(|(at, _)| at));
    for pair in quotes.chunks_exact(2) {
        let inside = pair[0] + 1..pair[1];
        if text[inside.end + 1..].trim_start().starts_with(':') {
            key = &text[inside];
        } else if old == text[inside.clone()] && ["exportedModules", "modules", "main", "configModule"].contains(&key) {
            edits.push(json!({ "range": lines.range(Span::new(FileId::default(), inside)), "newText": new.as_str() }));
        }
    }
    edits
}
