//! Modules with their imports, exports and pragmas, and what is typed at the prompt.

use super::{Declaration, Expression, Name, Pattern, QualifiedName};
use curry_source::{Span, Symbol};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    /// The name in the header, if there is one.
    pub name: Option<Name>,
    /// None if there is no list, so that all is exported.
    pub exports: Option<Vec<Export>>,
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
    pub extensions: Extensions,
    pub options: Options,
    pub strategies: Vec<Strategy>,
    /// In the order of the text.
    pub documentation: Vec<DocComment>,
    pub damage: Damage,
    /// The offset and the column of the first token of each line, for advice on indentation.
    pub line_starts: Vec<(u32, u32)>,
}

/// What errors have left of a module, so that later stages do not report their echoes. It is empty if there are none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Damage {
    /// The top-level declarations with an error, in order. Some are in the tree, with `_` for what is missing.
    pub declarations: Vec<Span>,
    /// What they may have been meant to define, and the classes that they may have had instances of.
    pub names: Vec<Symbol>,
    /// Whether any name at all may be missing, as when an import is lost.
    pub hides_anything: bool,
}

impl Damage {
    /// Whether a place starts in a declaration with an error.
    pub fn covers(&self, span: Span) -> bool {
        let before = self.declarations.partition_point(|damaged| damaged.start <= span.start);
        self.declarations[..before].last().is_some_and(|damaged| damaged.file == span.file && span.start <= damaged.end)
    }
}

impl Module {
    /// The doc comment of the declaration, method or constructor that starts where `span` does. The module's own is
    /// at its name.
    pub fn documentation_at(&self, span: Span) -> Option<&str> {
        let found = self.documentation.binary_search_by_key(&span.start, |comment| comment.before).ok()?;
        Some(&self.documentation[found].text)
    }
}

/// A run of `--- …` lines, or a comment that starts with `-- |` or `{- |`, without these marks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocComment {
    /// The offset of the token that follows it.
    pub before: u32,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Export {
    Item(Item),
    /// `module M`
    Module(Name),
}

/// An entry in a list of imports or exports; in an import its name has no module. Without members it may be a value,
/// a type or a class.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub name: QualifiedName,
    pub members: Option<Members>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Members {
    /// `T(..)`
    All,
    /// `T(A, b)`, or `T()`
    Listed(Vec<Name>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub module: Name,
    pub qualified: bool,
    /// The name after `as`.
    pub alias: Option<Name>,
    pub selection: Selection,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Selection {
    Everything,
    Only(Vec<Item>),
    Hiding(Vec<Item>),
}

/// What `{-# LANGUAGE … #-}` has turned on or off. The parser acts on `cpp` alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extensions {
    pub cpp: bool,
    /// `FunctionalDependencies` implies it.
    pub multi_param_type_classes: bool,
    pub functional_dependencies: bool,
    pub flexible_instances: bool,
    pub flexible_contexts: bool,
    pub no_implicit_prelude: bool,
    pub no_data_deriving: bool,
    pub no_anon_free_vars: bool,
    pub no_functional_patterns: bool,
}

/// What `{-# OPTIONS_FRONTEND … #-}` has set. The parser reports a preprocessor other than `defaultrules`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// `-WNAME` (true) and `-Wno-NAME` (false) in their order. `-Wall` and `-Wnone` have the name `all`.
    pub warnings: Vec<(Symbol, bool)>,
    /// `-Werror`
    pub warnings_are_errors: bool,
    pub case_mode: CaseMode,
    /// Whether it asks for the preprocessor's pass `defaultrules`, which gives the result type `DET` its meaning.
    pub has_default_rules_pass: bool,
    /// Whether each `f'default` is also a function of its own, as it is to the tools that read a program. No pragma sets it.
    pub keeps_default_rules: bool,
}

impl Options {
    /// Whether the last flag that covers this warning turns it on or off, if any does.
    pub fn warns_of(&self, warning: &str) -> Option<bool> {
        self.warnings.iter().rev().find(|(name, _)| *name == warning || *name == "all").map(|&(_, on)| on)
    }

    /// Whether a message is a warning that a flag turns off.
    pub fn silences(&self, message: &curry_source::Diagnostic) -> bool {
        matches!(message.severity, curry_source::Severity::Warning(name) if self.warns_of(name) == Some(false))
    }
}

/// The spelling that `--case-mode` asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CaseMode {
    /// Haskell's, with a warning for any other.
    #[default]
    Curry,
    /// Any.
    Free,
    /// Constructors and types start in upper case; variables and functions in lower case.
    Haskell,
    /// Variables start in upper case; all else in lower case.
    Prolog,
    /// Variables start in lower case; all else in upper case.
    Goedel,
}

/// `{-# STRATEGY name (1 -2 0) #-}`. The parser has checked its form, but neither the name nor the indices' range.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strategy {
    pub name: Name,
    pub indices: Vec<(i32, Span)>,
    pub span: Span,
}

/// An expression to evaluate, with the declarations after its `where`.
#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    pub expression: Expression,
    pub locals: Vec<Declaration>,
}

/// What is typed at the prompt, other than a command.
#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    /// Only spaces and comments.
    Empty,
    Goal(Goal),
    Imports(Vec<Import>),
    /// `let` without `in`.
    Let(Vec<Declaration>),
    /// `pattern <- action`
    Bind(Pattern, Goal),
    /// As they would stand in a module.
    Declarations(Vec<Declaration>),
}
