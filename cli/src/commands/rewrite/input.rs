//! Reads the file, what it imports, and the terms.

use crate::disk::{Disk, source_file};
use crate::ending::Ending;
use crate::messages::{Warnings, fail, reported};
use curry_driver::{Outcome, Sources};
use curry_rewrite::{Format, Program, Terms, Text};
use curry_source::{Diagnostic, FileId, Files, SourceFile};
use curry_syntax::Options;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// All texts that a message can point into. The first is the file.
#[derive(Default)]
pub(super) struct Input {
    texts: Vec<(String, Rc<str>)>,
    /// Those of a Curry module.
    options: Option<Options>,
}

impl Files for Input {
    fn file(&self, id: FileId) -> Option<SourceFile<'_>> {
        self.texts.get(id.0 as usize).map(|(path, text)| SourceFile { path, text })
    }
}

impl Input {
    /// Without goals, a REC file's own are taken if `with_own_goals`.
    pub(super) fn read(file: &Path, terms: &Terms<String>, with_own_goals: bool) -> Ending<(Input, Program)> {
        let format = file.extension().and_then(|extension| Format::of_extension(extension.to_str()?));
        let path = if format.is_some() { file.to_owned() } else { source_file(file) };
        let mut input = Input::default();
        let text = input.load(&path).and_then(|text| text.ok_or_else(|| "there is no such file".to_owned()));
        let text = text.map_err(|reason| fail(format!("cannot read {}: {reason}", path.display())))?;
        let terms = terms.try_map(|term| Ok(input.add("<goal>".to_owned(), term)))?;
        let program = match format {
            Some(format) => {
                let read =
                    Program::from_text(format, &text, &terms, with_own_goals, &mut |name| input.import(&path, name));
                input.unless_refused(read)?
            }
            None => input.module(&path, &text, &terms)?,
        };
        input.remark(program.warnings().to_vec())?;
        Ok((input, program))
    }

    fn add(&mut self, path: String, text: &str) -> Text {
        self.texts.push((path, text.into()));
        self.text(self.texts.len() - 1)
    }

    fn text(&self, index: usize) -> Text {
        Text { file: FileId(index as u32), text: self.texts[index].1.clone() }
    }

    /// None if there is no such file.
    fn load(&mut self, path: &Path) -> Result<Option<Text>, String> {
        let shown = path.display().to_string();
        if let Some(known) = self.texts.iter().position(|(path, _)| *path == shown) {
            return Ok(Some(self.text(known)));
        }
        Disk.read(path)?.map(|bytes| Ok(self.add(shown, &curry_syntax::decode(&bytes)?))).transpose()
    }

    /// The specification `Nat` is `nat.rec` or `Nat.rec`, beside the file.
    fn import(&mut self, importer: &Path, name: &str) -> Result<Text, String> {
        let paths: [PathBuf; 2] =
            [&name.to_lowercase(), name].map(|name| importer.with_file_name(format!("{name}.rec")));
        for path in &paths {
            if let Some(text) = self.load(path).map_err(|reason| format!("cannot read {}: {reason}", path.display()))? {
                return Ok(text);
            }
        }
        Err(format!("there is no file {}", paths[0].display()))
    }

    fn module(&mut self, path: &Path, text: &Text, terms: &Terms<Text>) -> Ending<Program> {
        let parsed = curry_syntax::parse(text.file, &text.text, curry_driver::is_literate(path));
        let module = self.reported(parsed.tree, parsed.diagnostics)?;
        let terms = terms.try_map(|term| {
            let parsed = curry_syntax::parse_goal(term.file, &term.text);
            self.reported(parsed.tree, parsed.diagnostics)
        })?;
        let program = Program::from_module(&module, &path.file_stem().unwrap_or_default().to_string_lossy(), &terms);
        self.options = Some(module.options);
        program.or_else(|errors| self.reported(None, errors))
    }

    /// The text of the file, if that is a Curry module.
    pub(super) fn curry_source(&self) -> Option<&str> {
        self.options.as_ref().map(|_| &*self.texts[0].1)
    }

    fn reported<T>(&self, result: Option<T>, diagnostics: Vec<Diagnostic>) -> Ending<T> {
        reported(Outcome { result, diagnostics }, self, Warnings::All)
    }

    /// Shows all but the warnings that the module turns off, and fails if there is an error.
    pub(super) fn remark(&self, mut remarks: Vec<Diagnostic>) -> Ending {
        remarks.retain(|remark| !self.options.as_ref().is_some_and(|options| options.silences(remark)));
        self.reported((!remarks.iter().any(Diagnostic::is_error)).then_some(()), remarks)
    }

    pub(super) fn unless_refused<T>(&self, result: Result<T, Box<Diagnostic>>) -> Ending<T> {
        result.or_else(|error| self.reported(None, vec![*error]))
    }
}
