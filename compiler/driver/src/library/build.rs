//! Compiles the library's sources into the form that [`Library::open`] reads.

use super::table::{Table, encode};
use crate::load::PRELUDE;
use crate::{Library, MemorySources, Root, Workspace};
use curry_check::Interfaces;
use curry_core::known::{self, Known, Sort};
use curry_core::{Constructor, Definitions};
use curry_source::{Diagnostic, FileId, Files, SourceFile, Span, Symbol};
use std::collections::BTreeMap;
use std::sync::LazyLock;

pub struct Built {
    /// Holds the modules that have no error.
    pub bytes: Vec<u8>,
    /// The rendered errors and warnings.
    pub messages: Vec<String>,
    pub failed: bool,
}

/// The sources come by their paths, such as `Data/List.curry`. The Prelude is the files in `Prelude/`, joined.
pub fn build(sources: &BTreeMap<String, String>) -> Built {
    static NOTHING: LazyLock<Library> = LazyLock::new(|| Library::open(Table::EMPTY));

    let (mut pieces, others): (Vec<_>, Vec<_>) = (sources.iter())
        .map(|(path, text)| SourceFile { path, text })
        .partition(|file| file.path.starts_with(&format!("{PRELUDE}/")));
    pieces.sort_by_key(|piece| !piece.path.ends_with("/Header.curry"));
    let mut files: BTreeMap<String, String> = others.iter().map(|file| (file.path.into(), file.text.into())).collect();
    files.insert(format!("{PRELUDE}.curry"), pieces.iter().flat_map(|piece| [piece.text, "\n"]).collect());

    // As roots, the files get their numbers in the order of their paths, which is that of the table.
    let memory = files.iter().fold(MemorySources::default(), |memory, (path, text)| memory.with(path, text));
    let roots: Vec<Root> = files.keys().map(|path| Root::File(path.into())).collect();
    let mut workspace = Workspace::new(&NOTHING, vec![]);
    let outcome = workspace.load(&memory, &roots);

    let prelude = files.keys().position(|path| *path == format!("{PRELUDE}.curry")).unwrap_or(0);
    let places = Pieces { workspace: &workspace, prelude: FileId(prelude as u32), first: files.len() as u32, pieces };
    let mut messages: Vec<String> = outcome.diagnostics.into_iter().map(|message| places.render(message)).collect();
    let faults = workspace.modules.values().filter_map(|module| module.core.verify().err());
    let sound = messages.len();
    messages.extend(faults.map(|fault| format!("Error: faulty Core: {fault}\n")));
    if outcome.result.is_some() {
        messages.extend(unmet_expectations(&workspace));
    }
    Built { bytes: archive(&workspace, files), failed: outcome.result.is_none() || messages.len() > sound, messages }
}

/// A message for each known name that the library lacks, and each known constructor that it lays out otherwise.
fn unmet_expectations(workspace: &Workspace) -> Vec<String> {
    let is_defined = |known: &Known| match known.sort() {
        Sort::Function => workspace.function(known.qualified()).is_some(),
        Sort::Constructor => workspace.data_type(known.qualified()).is_some(),
        Sort::Type => workspace.interface(known.module()).is_some_and(|it| it.types.contains_key(&known.text())),
    };
    let is_laid_out = |wanted: &Constructor| {
        workspace.data_type(wanted.name).is_none_or(|it| it.constructors.iter().any(|(found, _)| found == wanted))
    };
    let missing = Known::all().filter(|known| !is_defined(known)).map(|known| {
        format!("Error: the library does not define `{}`, which the compiler knows as `{known:?}`\n", known.qualified())
    });
    let different = known::declared_constructors()
        .filter(|wanted| !is_laid_out(wanted))
        .map(|wanted| format!("Error: the type of `{}` is not declared as `curry_core::known` expects\n", wanted.name));
    missing.chain(different).collect()
}

fn archive(workspace: &Workspace, files: BTreeMap<String, String>) -> Vec<u8> {
    let modules = || workspace.modules.values();
    let interfaces = modules().map(|module| (module.interface.name, encode(&module.interface)));
    let functions = modules().flat_map(|module| &module.core.functions).map(|it| (it.name, encode(it)));
    let types = modules().flat_map(|module| &module.core.types).flat_map(|data_type| {
        data_type.constructors.iter().map(move |(constructor, _)| (constructor.name, encode(data_type)))
    });
    let mut exporters = BTreeMap::<Symbol, Vec<Symbol>>::new();
    for interface in modules().map(|module| &module.interface) {
        for (text, name) in interface.exported_values.iter().chain(&interface.exported_types) {
            // What the Prelude exports needs no import, whoever exports it again.
            let from_prelude = name.module == PRELUDE
                && workspace.modules.get(&name.module).is_some_and(|prelude| {
                    prelude.interface.exported_values.contains_key(text)
                        || prelude.interface.exported_types.contains_key(text)
                });
            let known = exporters.entry(*text).or_default();
            if (interface.name == PRELUDE || !from_prelude) && !known.contains(&interface.name) {
                known.push(interface.name);
            }
        }
    }
    Table::encode([
        ("interfaces", Table::encode(interfaces)),
        ("functions", Table::encode(functions)),
        ("types", Table::encode(types)),
        ("exporters", Table::encode(exporters.iter().map(|(name, modules)| (name, encode(modules))))),
        ("files", Table::encode(files.into_iter().map(|(path, text)| (path, text.into_bytes())))),
    ])
}

/// Lets a message about the Prelude name the file that its author edits.
struct Pieces<'a> {
    workspace: &'a Workspace,
    prelude: FileId,
    /// The number of the first piece.
    first: u32,
    pieces: Vec<SourceFile<'a>>,
}

impl Pieces<'_> {
    fn render(&self, mut message: Diagnostic) -> String {
        let spans = message.span.iter_mut().chain(message.labels.iter_mut().map(|label| &mut label.span));
        spans.filter(|span| span.file == self.prelude).for_each(|span| *span = self.locate(*span));
        curry_source::render(&message, self, false)
    }

    fn locate(&self, span: Span) -> Span {
        let mut start = 0;
        for (piece, number) in self.pieces.iter().zip(self.first..) {
            let length = piece.text.len() as u32;
            if span.start <= start + length {
                return Span { file: FileId(number), start: span.start - start, end: length.min(span.end - start) };
            }
            start += length + 1;
        }
        span
    }
}

impl Files for Pieces<'_> {
    fn file(&self, id: FileId) -> Option<SourceFile<'_>> {
        match id.0.checked_sub(self.first) {
            Some(index) => self.pieces.get(index as usize).copied(),
            None => self.workspace.file(id),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_library_must_define_what_the_compiler_knows() {
        let prelude = "module Prelude where\ndata Bool = True | False\nid :: a -> a\nid x = x\n";
        let built = super::build(&[("Prelude/Header.curry".to_owned(), prelude.to_owned())].into());
        let messages = built.messages.concat();
        assert!(built.failed && messages.contains("does not define `Prelude.flip`"), "{messages}");
        assert!(messages.contains("the type of `Prelude.True` is not declared as"), "{messages}");
        assert!(!messages.contains("`Prelude.id`") && !messages.contains("`Prelude.Bool`"), "{messages}");
    }
}
