//! The page of a module: its types, classes and functions, with their comments.

use crate::Comment;
use crate::html::{self, anchor, escape};
use crate::outline::sections;
use crate::site::{Module, Site};
use curry_check::{Interfaces, Name, Namespace, Predicate, Shape, Type, TypeDefinition, ValueKind, prefix};
use curry_source::Symbol;
use std::fmt::Write;

/// Up to this many instances are shown without a click.
const FEW_INSTANCES: usize = 8;

struct Page<'a> {
    site: &'a Site<'a>,
    module: &'a Module<'a>,
    html: String,
}

pub fn page(site: &Site, module: &Module) -> String {
    let name = module.document.module_name();
    let html =
        format!("<h1>{} <a class=\"source\" href=\"{}-source.html\">source</a></h1>\n", escape(name), module.page);
    let mut page = Page { site, module, html };
    page.comment(&Comment::parse(module.document.documentation().unwrap_or("")), module.document.name, true);
    let mut navigation = String::new();
    let sections = sections(site.project, module.document, module.interface);
    if sections.is_empty() {
        page.html += "<p>This module exports no names.</p>\n";
    }
    for section in sections {
        let heading = format!("<h2>{}</h2>\n", escape(&section.title));
        (navigation, page.html) = (navigation + &heading, page.html + &heading);
        for (name, namespace) in section.items {
            let _ = writeln!(
                navigation,
                "<a href=\"#{}\">{}</a>",
                anchor(&name.text, namespace),
                escape(&prefix(&name.text))
            );
            match site.project.type_definition(name).filter(|_| namespace == Namespace::Type) {
                Some(definition) => page.type_item(name, definition),
                None => page.value_item(name, None),
            }
        }
    }
    html::page(site.title, name, &navigation, &page.html)
}

/// The types and classes that some types and predicates name.
fn names_in<'a>(
    types: impl IntoIterator<Item = &'a Type>,
    context: impl IntoIterator<Item = &'a Predicate>,
) -> Vec<Name> {
    let (mut names, mut types) = (vec![], Vec::from_iter(types));
    for predicate in context {
        names.push(predicate.class);
        types.extend(&predicate.arguments);
    }
    for written in types {
        written.walk(|inner| {
            if let Type::Constructor(name, _) | Type::Synonym(name, _) = inner {
                names.push(*name)
            }
        });
    }
    // A list of characters is printed by this name.
    names.push(Name::prelude("String"));
    names
}

impl Page<'_> {
    /// Printed types as HTML, with a link on each of the names.
    fn linked(&self, text: &str, names: &[Name]) -> String {
        let is_letter = |character: char| character.is_alphanumeric() || matches!(character, '_' | '\'');
        let mut html = String::new();
        for piece in text.split_inclusive(|character| !is_letter(character)) {
            let (word, rest) = piece.split_at(piece.trim_end_matches(|character| !is_letter(character)).len());
            let name = names.iter().find(|name| name.text == word);
            let _ = match name.and_then(|&name| self.site.address(name, Namespace::Type)) {
                Some(address) => write!(html, "<a href=\"{address}\">{}</a>{}", escape(word), escape(rest)),
                None => write!(html, "{}", escape(piece)),
            };
        }
        html
    }

    /// Opens an item with its declaration, and with remarks beside that. Both are HTML.
    fn open(&mut self, name: Name, namespace: Namespace, declaration: &str, mut remarks: Vec<String>) {
        if let Some(home) = self.site.module(name.module).filter(|home| home.document.name != self.module.document.name)
        {
            remarks.push(format!("from <a href=\"{}.html\">{}</a>", home.page, escape(home.document.module_name())));
        }
        let source =
            self.site.project.definition(name, namespace).and_then(|span| self.site.source_address(name.module, span));
        remarks.extend(source.map(|address| format!("<a href=\"{address}\">source</a>")));
        let remarks = String::from_iter(remarks.iter().map(|remark| format!("<span>{remark}</span>")));
        let id = anchor(&name.text, namespace);
        let _ = writeln!(
            self.html,
            "<section id=\"{id}\"><div class=\"head\"><code>{declaration}</code><small>{remarks}</small></div>"
        );
    }

    fn own_link(name: Name, namespace: Namespace) -> String {
        format!("<a class=\"name\" href=\"#{}\">{}</a>", anchor(&name.text, namespace), escape(&prefix(&name.text)))
    }

    fn documentation(&self, name: Name, namespace: Namespace) -> Comment {
        Comment::parse(&self.site.project.documentation(name, namespace).unwrap_or_default())
    }

    /// Without `with_members`, the tags of constructors and fields are left to those.
    fn comment(&mut self, comment: &Comment, module: Symbol, with_members: bool) {
        self.html += &self.site.markdown(&comment.text, module);
        let tags = comment.tags.iter().filter(|tag| with_members || tag.word == "param" || tag.name.is_empty());
        let entries = String::from_iter(tags.map(|tag| {
            let term = if tag.name.is_empty() { tag.title() } else { format!("<code>{}</code>", escape(&tag.name)) };
            format!("<dt>{term}</dt><dd>{}</dd>", self.site.markdown(&tag.text, module))
        }));
        if !entries.is_empty() {
            let _ = writeln!(self.html, "<dl>{entries}</dl>");
        }
    }

    /// `owner` is the comment of the type or class under which it stands.
    fn value_item(&mut self, name: Name, owner: Option<&Comment>) {
        let Some(value) = self.site.project.value(name) else { return };
        let mut scheme = value.scheme.clone();
        let mut remarks = Vec::from_iter(value.fixity.map(|fixity| fixity.to_string()));
        if let ValueKind::Method { has_default, .. } = value.kind {
            scheme.context.drain(..usize::from(owner.is_some()));
            remarks.extend(has_default.then(|| "has a default".to_owned()));
        }
        if let Some(behaviour) =
            (value.kind == ValueKind::Function).then(|| self.site.project.behaviour(name)).flatten()
        {
            remarks.extend(behaviour.chooses.map(|_| "<b>may choose</b>".to_owned()));
            remarks.extend(behaviour.fails.map(|_| "<b>may fail</b>".to_owned()));
        }
        let written = self.linked(&scheme.to_string(), &names_in([&scheme.body], &scheme.context));
        self.open(name, Namespace::Value, &format!("{} :: {written}", Self::own_link(name, Namespace::Value)), remarks);
        let own = Some(self.documentation(name, Namespace::Value)).filter(|own| *own != Comment::default());
        let comment = own.or_else(|| Some(Comment::parse(owner?.member(&name.text)?)));
        self.comment(&comment.unwrap_or_default(), name.module, true);
        self.html += "</section>\n";
    }

    fn type_item(&mut self, name: Name, definition: &TypeDefinition) {
        let whole = curry_check::declaration_of(name, self.module.document.name, self.site.project).unwrap_or_default();
        let (head, names) = match &definition.shape {
            Shape::Data(_) => (whole.split(" = ").next(), vec![]),
            Shape::Synonym(body) => (Some(&*whole), names_in([body], [])),
            Shape::Class(class) => (whole.split(" where\n").next(), names_in([], &class.superclasses)),
        };
        let head = head.unwrap_or("");
        // Its own name is the first word after the keyword and the context.
        let start =
            head.find(" => ").map_or_else(|| head.find(' ').map_or(0, |space| space + 1), |arrow| arrow + " => ".len());
        let (before, after) = (&head[..start], head[start..].strip_prefix(name.text.as_str()).unwrap_or(""));
        let own = Self::own_link(name, Namespace::Type);
        self.open(
            name,
            Namespace::Type,
            &format!("{}{own}{}", self.linked(before, &names), self.linked(after, &names)),
            vec![],
        );
        let comment = self.documentation(name, Namespace::Type);
        let exported = &self.module.interface.exported_values;
        let members = definition.members().map(|text| Name { text, ..name });
        let members: Vec<_> = members.filter(|member| exported.get(&member.text) == Some(member)).collect();
        self.comment(&comment, name.module, members.is_empty());
        members.into_iter().for_each(|member| self.value_item(member, Some(&comment)));
        self.instances(name);
        self.html += "</section>\n";
    }

    fn instances(&mut self, name: Name) {
        let Some(instances) = self.site.instances.get(&name) else { return };
        let mut lines: Vec<_> =
            instances.iter().map(|&instance| (instance.head.class.text, instance.to_string(), instance)).collect();
        lines.sort_by(|a, b| (a.0, a.1.len(), &a.1).cmp(&(b.0, b.1.len(), &b.1)));
        lines.dedup_by(|a, b| std::ptr::eq(a.2, b.2));
        let open = if lines.len() <= FEW_INSTANCES { " open" } else { "" };
        let _ = write!(self.html, "<details{open}><summary>Instances ({})</summary><ul>", lines.len());
        for (_, text, instance) in lines {
            let linked = self.linked(&text, &names_in([], instance.context.iter().chain([&instance.head])));
            let _ = writeln!(self.html, "<li><code>{linked}</code>");
        }
        self.html += "</ul></details>\n";
    }
}
