//! The `external` functions of a program. They are other systems' primitives, so a call of one is an error.

use crate::{Entry, Workspace};
use curry_check::Name;
use curry_core::Level;
use curry_source::{Diagnostic, Files};
use curry_syntax::DeclarationKind;

impl Workspace {
    /// A warning for each that the entry can reach.
    pub fn lacking_externals(&self, entry: &Entry) -> Vec<Diagnostic> {
        let mut declared = Vec::new();
        for (module, _) in self.loaded() {
            let file = self.file_of(module).filter(|id| self.file(*id).is_some_and(|it| it.text.contains("external")));
            for declaration in file.and_then(|file| self.parse_again(file)).into_iter().flat_map(|it| it.declarations) {
                if let DeclarationKind::External(names) = declaration.kind {
                    declared.extend(names.into_iter().map(|name| (Name { module, text: name.text }, name.span)));
                }
            }
        }
        let program = (!declared.is_empty()).then(|| self.link(entry, Level::Plain).ok()).flatten();
        declared.retain(|(name, _)| program.as_ref().is_some_and(|it| it.functions.contains_key(&name.qualified())));
        let warning = |(name, span): (Name, _)| {
            let message = format!("`{}` is declared external, and there is no such primitive", name.text);
            Diagnostic::warning("externals", span, message).note("the program can call it, which will be an error")
        };
        declared.into_iter().map(warning).collect()
    }
}
