//! One file as the features see it: its text, its tokens, and what its names mean.

use crate::lines::Lines;
use crate::protocol::{Answer, parameter};
use crate::session::Session;
use curry_check::{Analysis, Entity, Interface, Interfaces, Namespace, Occurrence, ValueKind, tree};
use curry_document::Comment;
use curry_driver::live::{Document, Project};
use curry_source::{FileId, Span, Symbol};
use curry_syntax::Token;
use serde_json::{Value, json};

pub struct View<'a> {
    pub session: &'a Session<'a>,
    pub project: &'a Project,
    pub document: &'a Document,
    pub analysis: &'a Analysis,
    pub lines: Lines<'a>,
}

impl<'a> View<'a> {
    pub fn new(session: &'a Session, file: FileId) -> Option<Self> {
        let project = &session.project;
        let (document, analysis) = (project.document(file)?, project.analysis(file)?);
        Some(View { session, project, document, analysis, lines: Lines::new(&document.text) })
    }

    pub fn tree(&self) -> &'a tree::Module {
        &self.analysis.checked.module
    }

    pub fn interface(&self) -> &'a Interface {
        &self.analysis.checked.interface
    }

    pub fn tokens(&self) -> &'a [Token] {
        &self.document.reading.tokens
    }

    pub fn text(&self, span: Span) -> &'a str {
        self.document.text.get(span.range()).unwrap_or("")
    }

    pub fn span(&self, start: u32, end: u32) -> Span {
        Span { file: self.document.file, start, end }
    }

    /// The offset of a request's `position`.
    pub fn cursor(&self, parameters: &Value) -> Answer<u32> {
        Ok(self.lines.offset(parameter(parameters, "/position")?))
    }

    /// A request's `range`.
    pub fn selection(&self, parameters: &Value) -> Answer<Span> {
        let range: crate::protocol::Range = parameter(parameters, "/range")?;
        Ok(self.span(self.lines.offset(range.start), self.lines.offset(range.end)))
    }

    /// The name at an offset, or else the one that ends there.
    pub fn occurrence_at(&self, offset: u32) -> Option<&'a Occurrence> {
        let all = &self.analysis.occurrences;
        all[..all.partition_point(|occurrence| occurrence.span.start <= offset)]
            .last()
            .filter(|found| offset <= found.span.end)
    }

    /// The module whose name in an import is at an offset, with that name's place.
    pub fn imported_at(&self, offset: u32) -> Option<(&'a Document, Span)> {
        let imports = &self.document.reading.module.imports;
        let place = imports.iter().position(|import| import.module.span.contains(self.span(offset, offset)))?;
        Some((
            self.project.document(self.project.file_of(self.document.imported(place)?)?)?,
            imports[place].module.span,
        ))
    }

    pub fn name_of(&self, entity: Entity) -> Option<Symbol> {
        match entity {
            Entity::Value(name) | Entity::Type(name) => Some(name.text),
            Entity::Local(local) => Some(self.tree().locals.get(local.0 as usize)?.0),
            Entity::TypeVariable(text, _) => Some(text),
        }
    }

    /// The name itself in an occurrence, without its module, parentheses, backquotes or `'default`.
    pub fn bare(&self, occurrence: &Occurrence) -> Span {
        let (span, written) = (occurrence.span, self.text(occurrence.span));
        let Some(name) = self.name_of(occurrence.entity) else { return span };
        let written = written.strip_suffix("'default").filter(|rest| *rest == name).unwrap_or(written);
        written
            .rfind(name.as_str())
            .map_or(span, |at| self.span(span.start + at as u32, span.start + (at + name.len()) as u32))
    }

    /// What a new line needs before it to start in the column of an offset.
    pub fn indentation(&self, offset: u32) -> String {
        let before = self.text(self.span(self.lines.start_of_line(offset), offset));
        let is_literate = curry_driver::is_literate(&self.document.path);
        let blank = |(at, character)| {
            if character == '\t' || (at == 0 && character == '>' && is_literate) { character } else { ' ' }
        };
        before.char_indices().map(blank).collect()
    }

    /// A `TextEdit`, with the editor's line ends.
    pub fn edit(&self, span: Span, text: &str) -> Value {
        let line_end = self.session.buffers.open.get(&self.document.path).map_or("\n", |buffer| buffer.line_end);
        json!({ "range": self.lines.range(span), "newText": text.replace('\n', line_end) })
    }
}

/// The doc comment of a name. A constructor or field may have its own in that of its type.
pub fn comment(project: &Project, name: curry_check::Name, namespace: Namespace) -> Option<Comment> {
    let from_type = || {
        let (ValueKind::Constructor { data_type, .. } | ValueKind::Label { data_type }) = project.value(name)?.kind
        else {
            return None;
        };
        let of_type =
            Comment::parse(&project.documentation(curry_check::Name { text: data_type, ..name }, Namespace::Type)?);
        Some(of_type.member(&name.text)?.to_owned()).filter(|_| namespace == Namespace::Value)
    };
    project.documentation(name, namespace).or_else(from_type).map(|text| Comment::parse(&text))
}

/// A module's name as it is written.
pub fn module_name(module: Symbol) -> &'static str {
    module.as_str().trim_end_matches('\'')
}
