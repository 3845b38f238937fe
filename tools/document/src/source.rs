//! The page of a module's source, in which each name leads to its definition.

use crate::html::{self, escape};
use crate::site::{Module, Site};
use curry_check::{Entity, Namespace, Occurrence, Usage};
use curry_source::Span;
use curry_syntax::TokenKind;
use rustc_hash::FxHashMap;
use std::fmt::Write;

enum Mark {
    Class(&'static str),
    Link(String),
}

pub fn page(site: &Site, module: &Module) -> String {
    let (text, name) = (&module.document.text, module.document.module_name());
    let mut html =
        format!("<h1>{} <a class=\"source\" href=\"{}.html\">documentation</a></h1>\n", escape(name), module.page);
    html += "<pre class=\"listing\"><i id=\"L1\"></i>";
    let (mut done, mut line) = (0, 1);
    let mut write = |range: std::ops::Range<usize>, mark: Option<&Mark>| {
        for piece in text[range].split_inclusive('\n') {
            let content = escape(piece.trim_end_matches('\n'));
            let _ = match mark {
                Some(Mark::Class(class)) => write!(html, "<span class=\"{class}\">{content}</span>"),
                Some(Mark::Link(address)) => write!(html, "<a href=\"{address}\">{content}</a>"),
                None => write!(html, "{content}"),
            };
            if piece.ends_with('\n') {
                line += 1;
                let _ = write!(html, "\n<i id=\"L{line}\"></i>");
            }
        }
    };
    for (span, mark) in marks(site, module) {
        if done <= span.start as usize {
            write(done..span.start as usize, None);
            write(span.range(), Some(&mark));
            done = span.end as usize;
        }
    }
    write(done..text.trim_end().len().max(done), None);
    html::page(site.title, &format!("Source of {name}"), "", &(html + "</pre>\n"))
}

/// In the order of the text.
fn marks(site: &Site, module: &Module) -> Vec<(Span, Mark)> {
    let reading = &module.document.reading;
    let mut marks: Vec<_> = reading.comments.iter().map(|&span| (span, Mark::Class("comment"))).collect();
    marks.extend(reading.tokens.iter().filter_map(|token| match token.kind {
        TokenKind::Number | TokenKind::Quoted => Some((token.span, Mark::Class("literal"))),
        kind => kind.is_keyword().then_some((token.span, Mark::Class("keyword"))),
    }));
    let mut definitions = FxHashMap::default();
    let link = |&Occurrence { span, entity, usage }: &Occurrence| {
        let (name, namespace) = match entity {
            Entity::Value(name) => (name, Namespace::Value),
            Entity::Type(name) => (name, Namespace::Type),
            Entity::Local(_) | Entity::TypeVariable(..) => return None,
        };
        let definition = definitions
            .entry(entity)
            .or_insert_with(|| site.source_address(name.module, site.project.definition(name, namespace)?));
        let address = if matches!(usage, Usage::Definition | Usage::Declaration) {
            site.address(name, namespace)
        } else {
            definition.clone()
        };
        Some((span, Mark::Link(address?)))
    };
    marks.extend(
        site.project.analysis(module.document.file).iter().flat_map(|analysis| &analysis.occurrences).filter_map(link),
    );
    marks.sort_by_key(|(span, _)| span.start);
    marks
}
