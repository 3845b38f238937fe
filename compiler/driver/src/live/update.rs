//! Brings a file up to date: reads what may have changed among all that it imports, and checks what has to be checked.

use super::document::{Checked, Link, News};
use super::{Document, Project};
use crate::Sources;
use crate::find::{Located, SearchPath, root_of};
use crate::load::redirect_all;
use crate::sources::{absolute, shortened};
use curry_check::{Options, Reviser};
use curry_source::{Diagnostic, FileId, Replacement, Span, Symbol};
use curry_syntax::{Name, Reading};
use indexmap::IndexMap;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxBuildHasher;
use std::path::Path;

/// The files that are not known to be up to date, each with where its imports lead.
type Pending = IndexMap<FileId, Vec<Link>, FxBuildHasher>;

impl Project {
    /// Brings a file and its imports up to date, and gives its number; none if there is no such file.
    pub fn update(&mut self, sources: &dyn Sources, path: &Path) -> Option<FileId> {
        self.update_in_steps(sources, path, u64::MAX).map(|(file, _)| file)
    }

    /// As [`Self::update`], but stops after so many checks, and says whether it has come to the end.
    pub fn update_in_steps(&mut self, sources: &dyn Sources, path: &Path, most: u64) -> Option<(FileId, bool)> {
        let path = absolute(sources, path);
        let known =
            self.numbers.get(&path).copied().filter(|file| self.documents.get(file).is_some_and(|it| !it.is_stale));
        let file = match known.ok_or_else(|| sources.read(&path).transpose()) {
            Ok(file) => file,
            Err(Some(bytes)) => self.enter(sources, &path, bytes, None),
            Err(None) => {
                let gone = self.numbers.get(&path).and_then(|file| self.documents.remove(file))?;
                self.names.remove(&gone.name);
                self.touch_all();
                return None;
            }
        };
        let pending = self.gather(sources, file);
        let first = self.checks;
        for component in components(&pending) {
            if self.checks - first >= most {
                return Some((file, false));
            }
            component.iter().for_each(|member| self.check(*member, &pending[member], &component));
        }
        Some((file, true))
    }

    /// Takes the bytes of a file. `importer` has the root from which it was found, and whether it is installed.
    fn enter(
        &mut self,
        sources: &dyn Sources,
        path: &Path,
        bytes: Result<Vec<u8>, String>,
        importer: Option<(&Path, bool)>,
    ) -> FileId {
        let next = FileId(self.library.file_count() + self.numbers.len() as u32);
        let file = *self.numbers.entry(path.to_owned()).or_insert(next);
        let (root, is_installed) = importer.unwrap_or((Path::new(""), false));
        let document = self.documents.entry(file).or_insert_with(|| {
            let shown_path = shortened(sources, path).display().to_string();
            Document { shown_path, ..Document::new(file, path.to_owned(), root.to_owned(), is_installed) }
        });
        let old_header = document.reading.module.name.map(|name| name.text);
        if !document.set_text(bytes.and_then(|bytes| curry_syntax::decode(&bytes))) {
            return file;
        }
        let header = document.reading.module.name.map(|name| name.text);
        let is_new = document.name.is_empty();
        if (is_new && importer.is_none()) || (!is_new && header != old_header) {
            let by_header = header.and_then(|header| root_of(sources, path, &header));
            document.root = by_header.or_else(|| path.parent().map(Path::to_owned)).unwrap_or_default();
        }
        if is_new || header != old_header {
            self.names.remove(&document.name);
            let stem = || {
                path.file_stem().unwrap_or_default().to_string_lossy().replace(|it: char| !it.is_alphanumeric(), "_")
            };
            let mut name = header.map_or_else(stem, String::from);
            while name.is_empty() || self.library.has(&name) || self.names.contains_key(&Symbol::from(&name)) {
                name.push('\'');
            }
            document.name = Symbol::from(&name);
            self.names.insert(document.name, file);
        }
        file
    }

    fn gather(&mut self, sources: &dyn Sources, start: FileId) -> Pending {
        let (mut pending, mut next) = (Pending::default(), vec![start]);
        while let Some(file) = next.pop() {
            let Some(document) = self.documents.get(&file).filter(|it| it.verified != self.clock) else { continue };
            if pending.contains_key(&file) {
                continue;
            }
            if document.is_stale {
                let path = document.path.clone();
                let bytes = sources.read(&path).transpose().unwrap_or_else(|| Err("there is no such file".to_owned()));
                self.enter(sources, &path, bytes, None);
            }
            let Document { root, reading, .. } = &self.documents[&file];
            let (root, wanted) = (root.clone(), Vec::from_iter(reading.module.imports.iter().map(|it| it.module.text)));
            let links: Vec<_> = wanted.into_iter().map(|module| self.link(sources, &root, module)).collect();
            next.extend(links.iter().filter_map(Link::file));
            pending.insert(file, links);
        }
        pending
    }

    fn link(&mut self, sources: &dyn Sources, root: &Path, module: Symbol) -> Link {
        let (search, answers) = (self.searches.entry(root.to_owned()))
            .or_insert_with(|| (SearchPath::new(root.to_owned(), &self.given), <_>::default()));
        if let Some(link) = answers.get(&module) {
            return link.clone();
        }
        let link = match search.locate(sources, self.library, &module) {
            Ok(Located::Library(name)) => Link::Library(name),
            Err(mut error) => {
                error.notes.extend(search.faults().map(|fault| fault.message));
                Link::Missing(error)
            }
            Ok(Located::File(found)) => Link::File(self.enter(
                sources,
                &absolute(sources, &found.path),
                found.bytes,
                Some((root, found.installed)),
            )),
        };
        self.searches.entry(root.to_owned()).and_modify(|(_, answers)| _ = answers.insert(module, link.clone()));
        link
    }

    /// The module and version that an import stands on. `cycle` has the files that import each other with this one.
    fn basis(&self, import: Name, link: &Link, cycle: &[FileId]) -> Result<(Symbol, u64), Box<Diagnostic>> {
        let file = match link {
            Link::Library(name) => return Ok((*name, 0)),
            Link::Missing(error) => return Err(Box::new(Diagnostic { span: Some(import.span), ..*error.clone() })),
            Link::File(file) => file,
        };
        let document = self.documents.get(file).filter(|_| !cycle.contains(file));
        let error = match document.and_then(|document| Some((document, document.checked.as_ref()?))) {
            Some((document, checked)) => match document.reading.module.name.filter(|header| header.text != import.text)
            {
                None => return Ok((document.name, checked.version)),
                Some(header) => {
                    Diagnostic::error(import.span, format!("the file of `{import}` has the header `{header}`"))
                        .label(header.span, format!("write `module {import} where`"))
                }
            },
            None => Diagnostic::error(import.span, format!("the imports form a cycle: `{import}` needs this module"))
                .help("move what these modules share into one that imports none of them"),
        };
        Err(Box::new(error))
    }

    fn check(&mut self, file: FileId, links: &[Link], cycle: &[FileId]) {
        let (document, mut import_errors) = (&self.documents[&file], vec![]);
        let imports = document.reading.module.imports.iter().zip(links);
        let basis = imports.map(|(import, link)| self.basis(import.module, link, cycle));
        let basis: Vec<_> = basis.map(|found| found.map_err(|error| import_errors.push(*error)).ok()).collect();
        let is_sound =
            |file| self.documents.get(&file).and_then(|it| it.checked.as_ref()).is_some_and(|it| it.is_sound);
        let stands_on_sound = import_errors.is_empty() && links.iter().filter_map(Link::file).all(is_sound);
        let Some(document) = self.documents.get_mut(&file) else { return };
        document.verified = self.clock;
        let is_read =
            !document.reading.diagnostics.iter().any(Diagnostic::is_error) && document.reading.quotations.is_empty();
        let news = std::mem::replace(&mut document.news, News::Nothing);
        if let Some(old) = document.checked.as_mut().filter(|_| news == News::Nothing)
            && (&old.basis, &old.import_errors) == (&basis, &import_errors)
        {
            // An error that comes or goes below changes no type here, only whether there is Core.
            old.is_sound = stands_on_sound && is_read && old.analysis.is_sound;
            return;
        }
        let (mut reading, old) = (std::mem::take(&mut document.reading), document.checked.take());
        let options = Options { name: document.name, library: false, extends: None };
        let is_long = document.text.len() >= self.shortest_revised && !document.is_installed;
        let tree = &mut reading.module;
        let written = (tree.name, tree.imports.clone(), tree.damage.hides_anything);
        tree.name.get_or_insert(Name { text: Symbol::from(document.module_name()), span: Span::new(file, 0..0) });
        redirect_all(tree, basis.iter().map(|found| found.map(|(module, _)| module)));

        self.checks += 1;
        let mut old = old.filter(|old| old.basis == basis);
        let revised =
            old.take_if(|old| matches!(news, News::Edit(change) if self.revise(old, change, &reading, options)));
        self.revisions += u64::from(revised.is_some());
        let checked = revised.unwrap_or_else(|| self.check_whole(old, &reading, options, is_long));
        let is_sound = stands_on_sound && is_read && checked.analysis.is_sound;

        let tree = &mut reading.module;
        (tree.name, tree.imports, tree.damage.hides_anything) = written;
        let Some(document) = self.documents.get_mut(&file) else { return };
        document.reading = reading;
        document.checked = Some(Checked { is_sound, revision: self.checks, basis, import_errors, ..checked });
    }

    /// Checks only what an edit can have changed, and says whether that was possible.
    fn revise(&self, checked: &mut Checked, change: Replacement, reading: &Reading, options: Options) -> bool {
        let Some(reviser) = &mut checked.reviser else { return false };
        let text = (&reading.module, &reading.tokens[..]);
        let Some(revision) = reviser.revise(&mut checked.analysis, change, text, options, self) else { return false };
        if !revision.is_alike {
            checked.version = self.checks;
        }
        let mut core = checked.core.take().or_else(|| checked.partial_core.get_mut().ok()?.take());
        if let Some(core) = &mut core {
            core.revise(change, revision.stretches);
        }
        checked.partial_core = core.into();
        true
    }

    fn check_whole(&self, old: Option<Checked>, reading: &Reading, options: Options, is_long: bool) -> Checked {
        let analysis = curry_check::analyse(&reading.module, options, self, true);
        let alike = old.filter(|old| old.analysis.checked.interface.is_like(&analysis.checked.interface));
        let (basis, import_errors, is_sound, core, partial_core) = Default::default();
        Checked {
            version: alike.map_or(self.checks, |old| old.version),
            revision: self.checks,
            reviser: is_long.then(|| Reviser::new(&reading.module, &reading.tokens)),
            analysis,
            basis,
            import_errors,
            is_sound,
            core,
            partial_core,
        }
    }
}

impl Link {
    fn file(&self) -> Option<FileId> {
        if let Link::File(file) = self { Some(*file) } else { None }
    }
}

/// The groups of files that import each other, each after those that it imports.
fn components(pending: &Pending) -> Vec<Vec<FileId>> {
    let mut graph = DiGraph::<FileId, ()>::new();
    pending.keys().for_each(|&file| _ = graph.add_node(file));
    for (importer, links) in pending.values().enumerate() {
        for imported in links.iter().filter_map(|link| pending.get_index_of(&link.file()?)) {
            graph.add_edge(NodeIndex::new(importer), NodeIndex::new(imported), ());
        }
    }
    let files = |nodes: Vec<NodeIndex>| nodes.into_iter().map(|node| graph[node]).collect();
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(files).collect()
}
