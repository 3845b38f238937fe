//! What the interactive system asks of the compiler. Declarations and imports at the prompt become a module that
//! extends the scope before it, so nothing is ever checked twice and a faulty line changes nothing.

mod kinds;
mod lets;
mod results;
mod rules;

pub(crate) use lets::Let;
pub use results::{Answer, Binding};
pub(crate) use rules::OpenFunction;

use crate::find::SearchPath;
use crate::goal::{Printing, after};
use crate::is_literate;
use crate::load::{PRELUDE, compile_module, redirect};
use crate::workspace::Module;
use crate::{Entry, Outcome, Root, Scope, Sources, Workspace};
use curry_check::{Interfaces, Options, Scheme};
use curry_source::{FileId, Files, Span, Symbol};
use curry_syntax::{Declaration, Import, Input};
use std::path::{Path, PathBuf};

pub use curry_check::Description;

/// What a line at the prompt comes to.
pub enum Reply {
    Goal(Entry),
    /// `pattern <- action`. The action prints nothing of its own, and hands its result to the host.
    Bind(Binding, Entry),
    /// With the scope for the lines that follow, and perhaps a remark on what is replaced.
    Declared(Scope, Option<String>),
    Imported(Scope),
}

impl Workspace {
    /// Takes a goal, declarations or imports.
    pub fn enter(&mut self, sources: &dyn Sources, scope: Scope, text: &str) -> Outcome<Reply> {
        let file = self.add_file("<input>", text);
        let parsed = curry_syntax::parse_input(file, text);
        let outcome = parsed.tree.map(|input| match input {
            Input::Empty => reply(self.note_pragmas(file), |()| Reply::Declared(scope, None)),
            Input::Goal(goal) => reply(self.entry(scope, goal, Printing::AndKeeping), Reply::Goal),
            Input::Bind(pattern, action) => {
                reply(self.entry(scope, action, Printing::OnlyKeeping), |entry| Reply::Bind(Binding(pattern), entry))
            }
            Input::Let(locals) => {
                let remark = self.remark_on_replacing(scope, &locals);
                let outcome = self.declare_locals(scope, locals, Span::new(file, 0..text.len()));
                self.open_function.take_if(|_| outcome.result.is_some());
                reply(outcome, |scope| Reply::Declared(scope, remark))
            }
            Input::Imports(imports) => reply(self.import(sources, scope, imports), Reply::Imported),
            Input::Declarations(declarations) if declarations.is_empty() => {
                reply(self.note_pragmas(file), |()| Reply::Declared(scope, None))
            }
            Input::Declarations(declarations) => {
                reply(self.declare(scope, declarations), |(scope, remark)| Reply::Declared(scope, remark))
            }
        });
        after(parsed.diagnostics, outcome)
    }

    /// The most general type of an expression.
    pub fn type_of(&mut self, scope: Scope, text: &str) -> Outcome<Scheme> {
        let parsed = curry_syntax::parse_goal(self.add_file("<input>", text), text);
        let outcome = parsed.tree.map(|goal| curry_check::type_of(&goal, self.goal_options(scope), self));
        after(parsed.diagnostics, outcome)
    }

    /// The values, types and classes that a name stands for.
    pub fn describe(&mut self, scope: Scope, name: &str) -> Vec<Description> {
        self.as_module(scope).map_or(vec![], |module| curry_check::describe(module, name, self))
    }

    /// What a module exports, or all that it defines.
    pub fn browse(&self, module: Symbol, exported_only: bool) -> Vec<Description> {
        curry_check::browse(module, exported_only, self)
    }

    pub fn names_in_scope(&mut self, scope: Scope) -> Vec<String> {
        let mut names = self.as_module(scope).map_or(vec![], |module| curry_check::names_in_scope(module, self));
        names.retain(|name| !is_made_up(name));
        names
    }

    /// What was declared at the prompt and is not hidden, the oldest first.
    pub fn bindings(&mut self, scope: Scope) -> Vec<Description> {
        let layers = std::iter::successors(scope, |module| self.interface(*module)?.extends);
        let typed: Vec<Symbol> = layers.filter(|module| self.file_of(*module).is_none()).collect();
        let mut all: Vec<Description> = typed.into_iter().rev().flat_map(|module| self.browse(module, false)).collect();
        all.retain(|Description { name, .. }| {
            !is_made_up(&name.text) && self.describe(scope, &name.text).iter().any(|visible| visible.name == *name)
        });
        all
    }

    /// The modules that a scope imports, directly or not, by name; with their files, unless they are the library's.
    pub fn modules_in_use(&self, scope: Scope) -> Vec<(Symbol, Option<&Path>)> {
        let reached = self.with_imports(vec![scope.unwrap_or(PRELUDE.into())]).into_iter();
        let mut modules: Vec<_> = (reached.filter_map(|name| match self.modules.get(&name) {
            Some(module) => Some((name, Some(module.file.as_ref()?.1.as_path()))),
            None => Some((name, None)),
        }))
        .collect();
        modules.sort();
        modules
    }

    /// The file that a module would be loaded from, starting in the current folder.
    pub fn find(&self, sources: &dyn Sources, module: &str) -> Option<PathBuf> {
        Some(SearchPath::new(PathBuf::new(), &self.given).find(sources, module)?.path)
    }

    /// The doc comment of the declaration that starts at a place. Comments are not kept, so the file is parsed again.
    pub fn documentation(&self, span: Span) -> Option<String> {
        let tree = self.parse_again(span.file)?;
        tree.documentation_at(span)
            .or_else(|| tree.documentation_at(declaration_around(&tree, span)?))
            .map(str::to_owned)
    }

    /// The text of the top-level declarations that define what is declared at a place.
    pub fn source_of(&self, description: &Description) -> Option<String> {
        let (tree, text) = (self.parse_again(description.span.file)?, self.text(description.span.file));
        let slice = |span: Span| &text[span.start as usize..span.end as usize];
        let first = declaration_around(&tree, description.span)?;
        let defines = |declaration: &&Declaration| {
            let function = rules::equation(declaration).and_then(rules::head).map(|(name, _)| name);
            function == Some(description.name.text) || declaration.span == first
        };
        Some(
            tree.declarations
                .iter()
                .filter(defines)
                .map(|declaration| slice(declaration.span))
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }

    pub(crate) fn parse_again(&self, file: FileId) -> Option<curry_syntax::Module> {
        let source = self.file(file)?;
        curry_syntax::parse(file, source.text, is_literate(source.path.as_ref())).tree
    }

    fn import(&mut self, sources: &dyn Sources, scope: Scope, mut imports: Vec<Import>) -> Outcome<Scope> {
        let roots: Vec<Root> = imports.iter().map(|it| Root::Module(it.module.text, Some(it.module.span))).collect();
        let loaded = self.load(sources, &roots);
        let outcome = loaded.result.map(|names| {
            imports.iter_mut().zip(names).for_each(|(import, name)| redirect(import, name));
            self.extend(scope, curry_syntax::Module { imports, ..<_>::default() })
        });
        after(loaded.diagnostics, outcome)
    }

    /// A line without declarations may have pragmas, which hold for the lines after it.
    fn note_pragmas(&mut self, file: FileId) -> Outcome<()> {
        let text = self.text(file).to_owned();
        let parsed = curry_syntax::parse(file, &text, false);
        if parsed.tree.is_some() && text.contains("{-#") {
            self.pragmas += &format!("{text}\n");
        }
        Outcome { result: parsed.tree.map(drop), diagnostics: parsed.diagnostics }
    }

    fn with_pragmas(&self, declarations: Vec<Declaration>) -> curry_syntax::Module {
        let empty = curry_syntax::parse(FileId::default(), &self.pragmas, false).tree.unwrap_or_default();
        curry_syntax::Module { declarations, extensions: empty.extensions, options: empty.options, ..<_>::default() }
    }

    /// The name of the next module from the prompt.
    pub(crate) fn prompt_name(&self) -> Symbol {
        self.unused_name("Prompt")
    }

    pub(crate) fn extend(&mut self, scope: Scope, tree: curry_syntax::Module) -> Outcome<Scope> {
        let name = self.prompt_name();
        let Outcome { result, diagnostics } =
            compile_module(self, &tree, Options { name, library: false, extends: scope });
        let result = result.map(|(interface, core)| {
            self.insert(Module { interface, core, file: None });
            Some(name)
        });
        Outcome { result, diagnostics }
    }

    /// A module that sees just what the scope does. The Prelude itself would see its private names too.
    fn as_module(&mut self, scope: Scope) -> Option<Symbol> {
        scope.or_else(|| self.extend(None, curry_syntax::Module::default()).result?)
    }
}

fn reply<T>(Outcome { result, diagnostics }: Outcome<T>, kind: impl FnOnce(T) -> Reply) -> Outcome<Reply> {
    Outcome { result: result.map(kind), diagnostics }
}

fn declaration_around(tree: &curry_syntax::Module, span: Span) -> Option<Span> {
    tree.declarations.iter().map(|it| it.span).find(|around| (around.start..around.end).contains(&span.start))
}

/// No text can have such a name.
fn is_made_up(name: &str) -> bool {
    name.contains("let#") || name.contains("result#")
}
