//! An XML document as a tree of elements with their places.
//!
//! Only the five entities of XML itself and character references are read. Nothing that a document type declares is
//! expanded, and nothing is fetched.

use super::Text;
use super::scanner::shortened;
use crate::{Checked, refusal};
use curry_source::{Diagnostic, Span};
use quick_xml::events::Event;
use std::error::Error;

/// The elements, each before those in it. The first stands for the whole text.
pub(super) struct Document(Vec<Node>);

#[derive(Default)]
struct Node {
    name: String,
    /// Of the start tag.
    span: Span,
    text: String,
    /// The index after the last element in it.
    end: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    document: &'a Document,
    index: usize,
}

impl Document {
    pub(super) fn parse(source: &Text) -> Checked<Document> {
        let text = &*source.text;
        let span = |start: u64, end: u64| {
            let [start, end] = [start, end].map(|at| text.floor_char_boundary(at as usize));
            Span::new(source.file, start.min(end)..end)
        };
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let (mut nodes, mut open) = (vec![Node { span: span(0, 0), ..Node::default() }], vec![0]);
        loop {
            let (start, event) = (reader.buffer_position(), reader.read_event());
            let (here, parent) = (span(start, reader.buffer_position()), open[open.len() - 1]);
            let event = event.map_err(|error| {
                let place = span(reader.error_position(), reader.error_position() + 1);
                let cause = error.source().map_or(error.to_string(), ToString::to_string);
                Diagnostic::error(place, format!("this is not XML: {cause}"))
            })?;
            match event {
                Event::Start(tag) => {
                    open.push(nodes.len());
                    nodes.push(Node { name: tag.local_name().to_string(), span: here, ..Node::default() });
                }
                Event::End(_) if parent > 0 => (nodes[parent].end, _) = (nodes.len(), open.pop()),
                Event::Text(piece) if nodes[parent].text.is_empty() => nodes[parent].text += piece.trim_start(),
                Event::Text(piece) => nodes[parent].text += &piece,
                Event::CData(piece) => nodes[parent].text += &piece,
                Event::GeneralRef(reference) => {
                    let character = reference.resolve_char_ref().ok().flatten().map(String::from);
                    let Some(piece) = character.as_deref().or(quick_xml::escape::resolve_xml_entity(&reference)) else {
                        let message = format!("the entity `&{};` is not expanded", shortened(&reference));
                        return refusal(here, message, "write its text in its place");
                    };
                    nodes[parent].text += piece;
                }
                Event::Eof if parent > 0 => {
                    let message = format!("the text ends before this `<{}>` is closed", shortened(&nodes[parent].name));
                    return Err(Box::new(Diagnostic::error(nodes[parent].span, message)));
                }
                Event::Eof => {
                    nodes[0].end = nodes.len();
                    return Ok(Document(nodes));
                }
                _ => {}
            }
        }
    }

    pub(super) fn whole(&self) -> Element<'_> {
        Element { document: self, index: 0 }
    }
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node {
        &self.document.0[self.index]
    }

    pub(super) fn name(self) -> &'a str {
        &self.node().name
    }

    pub(super) fn span(self) -> Span {
        self.node().span
    }

    /// `<name>`, for a message.
    fn shown(self) -> String {
        if self.index == 0 { "the file".to_owned() } else { format!("`<{}>`", shortened(self.name())) }
    }

    fn all_children(self) -> impl Iterator<Item = Element<'a>> {
        let within = move |index: usize| (index < self.node().end).then_some(Element { index, ..self });
        std::iter::successors(within(self.index + 1), move |child| within(child.node().end))
    }

    /// The elements in it, which must have these names and no text between them.
    pub(super) fn children(self, allowed: &[&str]) -> Checked<Children<'a>> {
        let elements: Vec<Element> = self.all_children().collect();
        let fault = match elements.iter().find(|child| !allowed.contains(&child.name())) {
            Some(other) => Some((other.span(), other.shown())),
            None if self.node().text.trim().is_empty() => None,
            None => Some((self.span(), format!("the text `{}`", shortened(self.node().text.trim())))),
        };
        let Some((span, found)) = fault else { return Ok(Children { parent: self, elements }) };
        let allowed: Vec<String> = allowed.iter().map(|name| format!("`<{name}>`")).collect();
        refusal(span, format!("{} cannot hold {found}", self.shown()), &format!("it holds {}", allowed.join(", ")))
    }

    /// Its text, which must be all that it holds.
    pub(super) fn text(self) -> Checked<&'a str> {
        match (self.all_children().next(), self.node().text.trim()) {
            (None, text) if !text.is_empty() => Ok(text),
            _ => {
                Err(Box::new(Diagnostic::error(self.span(), format!("{} must hold text, and only that", self.shown()))))
            }
        }
    }
}

pub(super) struct Children<'a> {
    parent: Element<'a>,
    pub elements: Vec<Element<'a>>,
}

impl<'a> Children<'a> {
    pub(super) fn named(&self, name: &str) -> impl Iterator<Item = Element<'a>> {
        self.elements.iter().copied().filter(move |child| child.name() == name)
    }

    pub(super) fn optional(&self, name: &str) -> Checked<Option<Element<'a>>> {
        let Some(second) = self.named(name).nth(1) else { return Ok(self.named(name).next()) };
        refusal(second.span(), format!("{} has a second `<{name}>`", self.parent.shown()), "remove one")
    }

    pub(super) fn one(&self, name: &str) -> Checked<Element<'a>> {
        let missing = || Diagnostic::error(self.parent.span(), format!("{} lacks its `<{name}>`", self.parent.shown()));
        self.optional(name)?.ok_or_else(|| Box::new(missing()))
    }
}
