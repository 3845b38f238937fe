//! The commands that tell about names and modules.

use super::session::Session;
use crate::disk::Disk;
use crate::ending::Ending;
use crate::messages::{Warnings, fail, print, print_line, reported};
use curry_driver::{Description, Root};
use curry_pipeline::words::place;
use curry_source::{Files, Symbol};

impl Session {
    pub(super) fn show_type(&mut self, expression: &str) -> Ending {
        let outcome = self.workspace.type_of(self.scope, expression);
        print_line(format!("{expression} :: {}", reported(outcome, &self.workspace, Warnings::None)?))
    }

    pub(super) fn show_kind(&mut self, text: &str) -> Ending {
        let outcome = self.workspace.kind_of(self.scope, text);
        print_line(format!("{text} :: {}", reported(outcome, &self.workspace, Warnings::None)?))
    }

    pub(super) fn show_info(&mut self, names: &str) -> Ending {
        for name in names.split_whitespace() {
            for description in self.describe(name)? {
                print_line(format!("{}\n  -- {}", description.text.trim_end(), self.origin(&description)))?;
            }
        }
        Ok(())
    }

    pub(super) fn show_documentation(&mut self, name: &str) -> Ending {
        for description in self.describe(name)? {
            let comment = self.workspace.documentation(description.span).unwrap_or("It has no documentation.".into());
            let indented: String =
                comment.lines().map(|line| format!("  {line}").trim_end().to_owned() + "\n").collect();
            print(format!("{}\n{indented}", description.text.lines().next().unwrap_or_default()))?;
        }
        Ok(())
    }

    pub(super) fn show_source(&mut self, name: &str) -> Ending {
        let sources = self.describe(name)?.into_iter().map(|it| self.workspace.source_of(&it).unwrap_or(it.text));
        let mut sources: Vec<String> = sources.collect();
        sources.dedup();
        print_line(sources.join("\n"))
    }

    /// Of the loaded module, the private names too.
    pub(super) fn browse(&mut self, name: &str) -> Ending {
        self.list(name, !name.is_empty() || self.module.is_none())
    }

    pub(super) fn show_interface(&mut self, name: &str) -> Ending {
        self.list(name, true)
    }

    pub(super) fn show_module(&mut self, name: &str) -> Ending {
        match name {
            "bindings" => {
                self.name_answer();
                return self.workspace.bindings(self.scope).iter().try_for_each(|it| print_line(it.text.trim_end()));
            }
            "imports" => return self.imports.iter().try_for_each(print_line),
            "modules" => return self.show_modules(),
            _ => {}
        }
        let module = self.module_named(name)?;
        let file = self.workspace.file_of(module).and_then(|file| self.workspace.file(file));
        print_line(file.map_or("", |file| file.text.trim_end()))
    }

    pub(super) fn show_modules(&mut self) -> Ending {
        let modules = self.workspace.modules_in_use(self.scope);
        let width = modules.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        let line = |(name, file): &(Symbol, Option<&std::path::Path>)| {
            format!("{:<width$}  {}\n", name.as_str(), file.map_or("(library)".into(), |file| file.to_string_lossy()))
        };
        print(modules.iter().map(line).collect::<String>())
    }

    fn list(&mut self, name: &str, exported_only: bool) -> Ending {
        let module = self.module_named(name)?;
        let descriptions = self.workspace.browse(module, exported_only);
        print(descriptions.iter().map(|it| format!("{}\n", it.text.trim_end())).collect::<String>())
    }

    /// The loaded module if no name is given. Any other is loaded, but not brought into scope.
    fn module_named(&mut self, name: &str) -> Ending<Symbol> {
        if name.is_empty() || self.module.is_some_and(|module| module == name) {
            return Ok(self.module.unwrap_or("Prelude".into()));
        }
        let outcome = self.workspace.load(&Disk, &[Root::Module(name.into(), None)]);
        Ok(reported(outcome, &self.workspace, Warnings::None)?[0])
    }

    fn describe(&mut self, name: &str) -> Ending<Vec<Description>> {
        let bare = name.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let bare = bare.filter(|inner| !inner.trim_matches(',').is_empty()).unwrap_or(name.trim_matches('`'));
        let found = self.workspace.describe(self.scope, bare);
        if found.is_empty() { Err(fail(format!("`{bare}` is not in scope"))) } else { Ok(found) }
    }

    fn origin(&self, description: &Description) -> String {
        let (module, span) = (description.name.module, description.span);
        match self.workspace.file_of(module) {
            None => "defined at the prompt".to_owned(),
            Some(file) if self.workspace.is_library(file) => format!("defined in {module}"),
            Some(_) => format!("defined at {}", place(&self.workspace, span.file, span.start).unwrap_or_default()),
        }
    }
}
