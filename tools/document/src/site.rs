//! The site as a whole: which modules it has, where each name is documented, and its first page.

use crate::html::{self, SIGNATURE, anchor, escape, slug};
use crate::{Comment, markdown, module, search, source};
use curry_check::{Instance, Interface, Interfaces, Name, Namespace};
use curry_driver::live::{Document, Project};
use curry_source::{FileId, Span, Symbol};
use rustc_hash::FxHashMap;

/// What is to be documented.
#[derive(Default)]
pub struct Subject {
    pub title: String,
    /// Markdown for the first page.
    pub introduction: String,
    /// They have been checked without an error.
    pub files: Vec<FileId>,
    /// The modules that are meant for use, if not all are.
    pub exported: Vec<String>,
}

pub(crate) struct Site<'a> {
    pub project: &'a Project,
    pub title: &'a str,
    /// By their groups, and then by name.
    pub modules: Vec<Module<'a>>,
    places: FxHashMap<Symbol, usize>,
    /// By their classes, and by the types that they are for.
    pub instances: FxHashMap<Name, Vec<&'a Instance>>,
}

pub(crate) struct Module<'a> {
    pub document: &'a Document,
    pub interface: &'a Interface,
    pub group: Group,
    /// The name of its page, without the extension.
    pub page: String,
    /// Where its lines start.
    lines: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Group {
    Public,
    Internal,
    Dependency,
    Library,
}

/// The files of the site, by their names.
pub fn site(project: &Project, subject: &Subject) -> Vec<(String, String)> {
    let site = Site::new(project, subject);
    let mut files = vec![
        ("index.html".to_owned(), site.first_page(&subject.introduction)),
        ("curry-doc.css".to_owned(), format!("/* {SIGNATURE} */\n{}", include_str!("page.css"))),
        ("curry-doc.js".to_owned(), format!("// {SIGNATURE}\n{}", include_str!("page.js"))),
        ("curry-doc-index.js".to_owned(), format!("// {SIGNATURE}\nwindow.curryIndex = {};\n", search::index(&site))),
    ];
    for module in &site.modules {
        files.push((format!("{}.html", module.page), module::page(&site, module)));
        files.push((format!("{}-source.html", module.page), source::page(&site, module)));
    }
    files
}

impl<'a> Site<'a> {
    fn new(project: &'a Project, subject: &'a Subject) -> Self {
        let (mut modules, mut pending) = (FxHashMap::default(), subject.files.clone());
        while let Some(file) = pending.pop() {
            let Some(document) = project.document(file).filter(|it| !modules.contains_key(&it.name)) else { continue };
            let Some(interface) = project.interface(document.name) else { continue };
            pending.extend(interface.imports.iter().filter_map(|import| project.file_of(import.module)));
            let is_public =
                subject.exported.is_empty() || subject.exported.iter().any(|name| name == document.module_name());
            let group = match subject.files.contains(&file) {
                true if is_public => Group::Public,
                true => Group::Internal,
                false if project.is_library(file) => Group::Library,
                false => Group::Dependency,
            };
            let lines =
                std::iter::once(0).chain(document.text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect();
            // The site's own files have a `-` in their names, but for the first page.
            let page = slug(&document.name) + if document.name.eq_ignore_ascii_case("index") { "-module" } else { "" };
            modules.insert(document.name, Module { document, interface, group, page, lines });
        }
        let mut modules: Vec<_> = modules.into_values().collect();
        modules.sort_by_key(|module| (module.group, module.document.name));
        let mut instances = FxHashMap::<_, Vec<_>>::default();
        for instance in modules.iter().flat_map(|module| module.interface.instances.values().flatten()) {
            let heads = instance.head.arguments.iter().filter_map(|argument| argument.head());
            heads.chain([instance.head.class]).for_each(|name| instances.entry(name).or_default().push(instance));
        }
        let places = modules.iter().enumerate().map(|(place, module)| (module.document.name, place)).collect();
        Site { project, title: &subject.title, modules, places, instances }
    }

    pub fn module(&self, name: Symbol) -> Option<&Module<'a>> {
        Some(&self.modules[*self.places.get(&name)?])
    }

    /// Where a name is documented; none if its module keeps it to itself.
    pub fn address(&self, name: Name, namespace: Namespace) -> Option<String> {
        let home = self
            .module(name.module)
            .filter(|home| home.interface.exported(namespace).get(&name.text) == Some(&name))?;
        Some(format!("{}.html#{}", home.page, anchor(&name.text, namespace)))
    }

    /// The line of a module's source.
    pub fn source_address(&self, module: Symbol, span: Span) -> Option<String> {
        let home = self.module(module).filter(|home| home.document.file == span.file)?;
        Some(format!("{}-source.html#L{}", home.page, home.lines.partition_point(|&start| start <= span.start)))
    }

    /// Renders a comment of a module. A name in backquotes is linked to what it means there.
    pub fn markdown(&self, text: &str, module: Symbol) -> String {
        markdown::to_html(text, &|written| {
            let text =
                Symbol::from(written.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(written));
            let own = self.module(module)?.interface;
            let in_scope = |namespace| {
                let imports =
                    own.imports.iter().filter(|import| !import.qualified_only && import.admits(namespace, text));
                let mut visible =
                    std::iter::once(own).chain(imports.filter_map(|import| self.project.interface(import.module)));
                self.address(*visible.find_map(|interface| interface.exported(namespace).get(&text))?, namespace)
            };
            let of_module = || Some(format!("{}.html", self.module(text)?.page));
            in_scope(Namespace::Type).or_else(|| in_scope(Namespace::Value)).or_else(of_module)
        })
    }

    fn first_page(&self, introduction: &str) -> String {
        let mut content = format!("<h1>{}</h1>\n{}", escape(self.title), markdown::to_html(introduction, &|_| None));
        let mut navigation = String::new();
        for group in self.modules.chunk_by(|a, b| a.group == b.group) {
            let title = match group[0].group {
                Group::Public => "Modules",
                Group::Internal => "Internal modules",
                Group::Dependency => "From dependencies",
                Group::Library => "From the standard library",
            };
            content += &format!("<h2>{title}</h2>\n<table class=\"modules\">\n");
            navigation += &format!("<h2>{title}</h2>");
            for Module { document, page, .. } in group {
                let link = format!("<a href=\"{page}.html\">{}</a>", escape(document.module_name()));
                let summary = markdown::summary(&Comment::parse(document.documentation().unwrap_or("")).text);
                content += &format!("<tr><td>{link}<td>{}\n", escape(&summary));
                navigation += &link;
            }
            content += "</table>\n";
        }
        html::page(self.title, self.title, &navigation, &content)
    }
}
