//! What a module exports, in the sections and the order of its page.

use curry_check::{Interface, Interfaces, Name, Namespace, Shape, ValueKind};
use curry_driver::live::{Document, Project};
use curry_source::Span;
use curry_syntax::{Export, TokenKind};
use rustc_hash::FxHashMap;

pub struct Section {
    pub title: String,
    /// Constructors, fields and methods stand with their types, if those are exported.
    pub items: Vec<(Name, Namespace)>,
}

/// Comments in the list of exports are headings. Without any there are types, classes and functions.
pub fn sections(project: &Project, document: &Document, interface: &Interface) -> Vec<Section> {
    let stands_alone = |name: &&Name| match project.value(**name).map(|value| &value.kind) {
        Some(
            ValueKind::Constructor { data_type: owner, .. }
            | ValueKind::Label { data_type: owner }
            | ValueKind::Method { class: owner, .. },
        ) => interface.exported_types.get(owner) != Some(&Name { text: *owner, ..**name }),
        kind => kind.is_some(),
    };
    let types = interface.exported_types.values().map(|&name| (name, Namespace::Type));
    let values = interface.exported_values.values().filter(stands_alone).map(|&name| (name, Namespace::Value));
    let exports = document.reading.module.exports.as_deref().unwrap_or(&[]);
    let listed: FxHashMap<_, _> = (exports.iter().rev())
        .filter_map(
            |export| if let Export::Item(item) = export { Some((item.name.text, item.span.start)) } else { None },
        )
        .collect();
    let headings = headings(document, exports);
    let mut items: Vec<_> = types.chain(values).collect();
    items.sort_by_key(|(name, _)| listed.get(&name.text).copied().unwrap_or(u32::MAX));

    let usual = ["Types", "Classes", "Functions"].map(str::to_owned);
    let titles =
        usual.into_iter().chain(headings.iter().map(|(_, title)| title.clone())).chain(["Also exported".to_owned()]);
    let mut sections: Vec<_> = titles.map(|title| Section { title, items: vec![] }).collect();
    for (name, namespace) in items {
        let before = listed.get(&name.text).map(|&place| headings.partition_point(|&(start, _)| start < place));
        let is_class = || project.type_definition(name).is_some_and(|found| matches!(found.shape, Shape::Class(_)));
        let section = match before {
            Some(before @ 1..) => 2 + before,
            None if !headings.is_empty() => sections.len() - 1,
            _ if namespace == Namespace::Value => 2,
            _ => usize::from(is_class()),
        };
        sections[section].items.push((name, namespace));
    }
    sections.retain(|section| !section.items.is_empty());
    sections
}

/// Each with its offset. A heading starts its line or follows the `(`, and is no export that is commented out.
fn headings(document: &Document, exports: &[Export]) -> Vec<(u32, String)> {
    let (Some(name), Some(last)) = (document.reading.module.name, exports.last()) else { return vec![] };
    let end = match last {
        Export::Item(item) => item.span.end,
        Export::Module(module) => module.span.end,
    };
    let list = Span { end, ..name.span };
    let heading = |&span: &Span| {
        let before = document.tokens_in(Span { end: span.start, ..list }).last()?;
        let is_first = before.kind == TokenKind::OpenParenthesis
            || document.text[before.span.end as usize..span.start as usize].contains('\n');
        let text = document.text[span.range()].strip_prefix("--")?.trim_start_matches('-').trim();
        let is_title = text.starts_with('*') || (text.starts_with(char::is_uppercase) && !text.contains("(.."));
        let title = text.trim_start_matches('*').trim().trim_end_matches(':');
        (is_first && is_title && !title.is_empty()).then(|| (span.start, title.to_owned()))
    };
    document.reading.comments.iter().filter(|&&span| list.contains(span)).filter_map(heading).collect()
}
