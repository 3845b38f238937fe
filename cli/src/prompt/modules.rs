//! Loading, `:set`, and the commands that reach the system.

use super::session::{Session, imported_by};
use super::settings::Settings;
use crate::disk::{Disk, path_of, source_file};
use crate::ending::{Ending, Failure};
use crate::messages::{cause, fail, print, reported, tell};
use crate::platform;
use curry_driver::{Root, is_source};
use std::process::Command;

impl Session {
    /// A line with a fault changes nothing.
    pub(super) fn set(&mut self, line: &str) -> Ending {
        if line.is_empty() {
            return print(self.settings.listing());
        }
        let mut changed = self.settings.clone();
        changed.change(line).map_err(fail)?.into_iter().for_each(tell);
        self.adopt(changed);
        Ok(())
    }

    pub(super) fn unset(&mut self, names: &str) -> Ending {
        let mut changed = self.settings.clone();
        names.split_whitespace().try_for_each(|name| changed.reset(name)).map_err(fail)?;
        self.adopt(changed);
        Ok(())
    }

    fn adopt(&mut self, settings: Settings) {
        if settings.folders() != self.settings.folders() {
            self.workspace.search_in(&Disk, settings.folders());
        }
        self.settings = settings;
    }

    pub(super) fn load(&mut self, name: &str) -> Ending {
        let path = source_file(&path_of(name));
        let root =
            if is_source(&path) || name.contains('/') { Root::File(path) } else { Root::Module(name.into(), None) };
        self.replace(Some(root), &[])
    }

    pub(super) fn reload(&mut self, _: &str) -> Ending {
        self.replace(self.target.clone(), &self.imports.clone())
    }

    pub(super) fn add(&mut self, names: &str) -> Ending {
        names.split_whitespace().try_for_each(|name| self.enter(&format!("import {}", name.trim_end_matches(".curry"))))
    }

    /// `:module`
    pub(super) fn change_modules(&mut self, words: &str) -> Ending {
        let Some(names) = words.strip_prefix('-') else {
            return if words.is_empty() { self.show_modules() } else { self.add(words.trim_start_matches('+')) };
        };
        let mut imports = self.imports.clone();
        for name in names.split_whitespace() {
            if imports.extract_if(.., |line| imported_by(line) == Some(name)).count() == 0 {
                return Err(fail(format!("{name} was not imported at the prompt")));
            }
        }
        if self.workspace.bindings(self.scope).iter().all(|binding| binding.name.text == "it") {
            return self.replace(self.target.clone(), &imports);
        }
        self.imports = imports;
        tell("Note: that takes effect at the next :reload, since the declarations at the prompt may need it.");
        Ok(())
    }

    /// Loads into a new workspace, so that after an error the old one is still there.
    fn replace(&mut self, root: Option<Root>, imports: &[String]) -> Ending {
        let mut workspace = curry_pipeline::workspace(self.settings.folders());
        let outcome = workspace.load(&crate::compile::sources(self.settings.folders()), root.as_slice());
        // A file with an error is the one to edit and reload, but a name that was mistyped is not.
        if outcome.result.is_some() || outcome.diagnostics.iter().any(|message| message.span.is_some()) {
            self.target = root;
        }
        let module = reported(outcome, &workspace, self.settings.warnings).inspect_err(|_| {
            if let Some(module) = self.module {
                let _ = self.inform(format!("{module} stays loaded as it was."));
            }
        })?;
        self.module = module.first().copied().filter(|module| *module != "Prelude");
        (self.workspace, self.scope, self.imports) = (workspace, self.module, vec![]);
        self.loads += 1;
        self.answer = None;
        let names: Vec<&str> = self.workspace.loaded().map(|(name, _)| name.as_str()).collect();
        match names[..] {
            [] => {}
            [.., last] if names.len() > 8 => {
                self.inform(format!("Loaded {last} and {} more modules.", names.len() - 1))?
            }
            _ => self.inform(format!("Loaded {}.", names.join(", ")))?,
        }
        imports.iter().map(|line| self.enter(line)).fold(Ok(()), Result::and)
    }

    pub(super) fn edit(&mut self, name: &str) -> Ending {
        let file = match &self.target {
            _ if !name.is_empty() => source_file(&path_of(name)),
            Some(Root::File(file)) => file.clone(),
            Some(Root::Module(module, _)) => self
                .workspace
                .find(&Disk, module)
                .ok_or_else(|| fail(format!("{module} is a module of the library; :show shows it")))?,
            None => return Err(fail("nothing is loaded; write :edit FILE")),
        };
        let editor = ["VISUAL", "EDITOR"].iter().find_map(|name| std::env::var(name).ok().filter(|it| !it.is_empty()));
        // The variable may hold flags too, so the shell splits it.
        wait_for(platform::shell(&format!("{} \"$1\"", editor.as_deref().unwrap_or("vi"))).arg("sh").arg(&file))?;
        if self.target.is_none() && file.is_file() {
            self.replace(Some(Root::File(file)), &[])
        } else {
            self.reload("")
        }
    }

    pub(super) fn change_folder(&mut self, name: &str) -> Ending {
        let here = std::env::current_dir().unwrap_or_default();
        let file = match &self.target {
            Some(Root::File(file)) => Some(file.clone()),
            Some(Root::Module(module, _)) => self.workspace.find(&Disk, module),
            None => None,
        };
        self.workspace.search_in(&Disk, self.settings.folders());
        std::env::set_current_dir(path_of(name))
            .map_err(|error| fail(format!("cannot enter {name}: {}", cause(&error))))?;
        self.target = file.map(|file| Root::File(here.join(file))).or(self.target.take());
        Ok(())
    }

    pub(super) fn shell(&mut self, line: &str) -> Ending {
        wait_for(&mut platform::shell(line))
    }
}

fn wait_for(command: &mut Command) -> Ending {
    let status = command.status().map_err(|error| fail(format!("cannot start a shell: {}", cause(&error))))?;
    if status.success() { Ok(()) } else { Err(status.code().map_or(Failure::INTERRUPTED, Failure)) }
}
