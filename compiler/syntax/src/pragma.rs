//! The pragmas `LANGUAGE`, `OPTIONS_FRONTEND` and `STRATEGY`. Any other is a comment.

use crate::{CaseMode, Extensions, Module, Name, Strategy};
use curry_source::{Diagnostic, Fix, Span, Symbol};

/// Turns on an extension, or the lack of one.
type Switch = fn(&mut Extensions);

const EXTENSIONS: [(&str, Switch); 12] = [
    ("AnonFreeVars", |on| on.no_anon_free_vars = false),
    ("CPP", |on| on.cpp = true),
    ("FlexibleContexts", |on| on.flexible_contexts = true),
    ("FlexibleInstances", |on| on.flexible_instances = true),
    ("FunctionalDependencies", |on| (on.functional_dependencies, on.multi_param_type_classes) = (true, true)),
    ("FunctionalPatterns", |on| on.no_functional_patterns = false),
    ("MultiParamTypeClasses", |on| on.multi_param_type_classes = true),
    ("NegativeLiterals", |_| {}),
    ("NoAnonFreeVars", |on| on.no_anon_free_vars = true),
    ("NoDataDeriving", |on| on.no_data_deriving = true),
    ("NoFunctionalPatterns", |on| on.no_functional_patterns = true),
    ("NoImplicitPrelude", |on| on.no_implicit_prelude = true),
];

/// A piece of a pragma, and where it stands.
#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    span: Span,
}

/// Enters the pragmas at `spans` into the module.
pub(crate) fn apply(text: &str, spans: &[Span], module: &mut Module, diagnostics: &mut Vec<Diagnostic>) {
    for &span in spans {
        let words = words(text, span);
        let Some((name, arguments)) = words.split_first() else { continue };
        match name.text.to_ascii_uppercase().as_str() {
            "LANGUAGE" if arguments.is_empty() => diagnostics.push(Diagnostic::error(span, "this names no extension")),
            "LANGUAGE" => {
                diagnostics.extend(arguments.iter().filter_map(|&word| extension(word, &mut module.extensions)));
            }
            "OPTIONS_FRONTEND" | "OPTIONS_CYMAKE" => options(span, arguments, module, diagnostics),
            "STRATEGY" => match strategy(span, arguments) {
                Ok(strategy) => module.strategies.push(strategy),
                Err((span, message)) => diagnostics
                    .push(Diagnostic::error(span, message).help("write it like `{-# STRATEGY name (1 -2 0) #-}`")),
            },
            _ => {}
        }
    }
}

/// Splits at spaces and commas. A parenthesis is a word of its own.
fn words(text: &str, pragma: Span) -> Vec<Word<'_>> {
    let mut start = pragma.start as usize + "{-#".len();
    let inside = &text[start..(pragma.end as usize - "-}".len()).max(start)];
    let mut rest = inside.strip_suffix('#').unwrap_or(inside);
    let mut words = Vec::new();
    let separates = |next: char| next.is_whitespace() || next == ',';
    while let Some(first) = rest.chars().next() {
        let end = rest.find(|next| separates(next) || matches!(next, '(' | ')')).unwrap_or(rest.len());
        let (word, after) = rest.split_at(end.max(first.len_utf8()));
        if !separates(first) {
            words.push(Word { text: word, span: Span::new(pragma.file, start..start + word.len()) });
        }
        start += word.len();
        rest = after;
    }
    words
}

/// Turns an extension on, or says that there is none of this name.
fn extension(word: Word, extensions: &mut Extensions) -> Option<Diagnostic> {
    if let Some((_, switch)) = EXTENSIONS.iter().find(|(name, _)| *name == word.text) {
        switch(extensions);
        return None;
    }
    let error = Diagnostic::error(word.span, format!("Curry has no language extension `{}`", word.text));
    let names = EXTENSIONS.map(|(name, _)| name);
    let near = |name: &&&str| strsim::osa_distance(&name.to_lowercase(), &word.text.to_lowercase()) <= name.len() / 6;
    Some(match names.iter().find(near) {
        Some(name) => {
            let flag = if word.span.range().len() > word.text.len() { "-X" } else { "" };
            error.help(format!("did you mean `{name}`?")).fix(Fix::Replace(format!("{flag}{name}")))
        }
        None => error.note(format!("the extensions are {}", names.join(", "))),
    })
}

fn options(pragma: Span, words: &[Word], module: &mut Module, diagnostics: &mut Vec<Diagnostic>) {
    let mut words = words.iter().copied();
    let mut preprocessor = None;
    let mut passes = Vec::new();
    while let Some(word) = words.next() {
        let mut value_of = |flags: &[&str]| {
            let text = flags.iter().find_map(|flag| word.text.strip_prefix(flag))?;
            if text.is_empty() { words.next() } else { Some(Word { text: text.trim_start_matches('='), ..word }) }
        };
        if let Some(warning) = value_of(&["-W"]) {
            let (name, on) = match warning.text {
                "none" => ("all", false),
                text => text.strip_prefix("no-").map_or((text, true), |name| (name, false)),
            };
            match name {
                "error" => module.options.warnings_are_errors = on,
                _ => module.options.warnings.push((Symbol::from(name), on)),
            }
        } else if let Some(mode) = value_of(&["--case-mode", "-c"]) {
            diagnostics.extend(case_mode(mode, &mut module.options.case_mode));
        } else if let Some(name) = value_of(&["-X"]) {
            diagnostics.extend(extension(name, &mut module.extensions));
        } else if let Some(program) = value_of(&["--pgmF"]) {
            preprocessor = Some(program);
        } else if let Some(pass) = value_of(&["--optF"]) {
            module.options.has_default_rules_pass |= pass.text == "defaultrules";
            passes.push(pass);
        } else if word.text == "--no-warn" {
            module.options.warnings.push((Symbol::from("all"), false));
        } else if word.text != "-F" {
            let message = format!("the option `{}` has no effect", word.text);
            diagnostics.push(Diagnostic::warning("unknown-options", word.span, message));
        }
    }
    if let Some(program) = preprocessor {
        diagnostics.extend(foreign_preprocessor(pragma, program, &passes));
    }
}

/// Sets the mode, or says that there is none of this name.
fn case_mode(word: Word, mode: &mut CaseMode) -> Option<Diagnostic> {
    *mode = match word.text {
        "curry" => CaseMode::Curry,
        "free" => CaseMode::Free,
        "haskell" => CaseMode::Haskell,
        "prolog" => CaseMode::Prolog,
        "goedel" => CaseMode::Goedel,
        other => {
            let error = Diagnostic::error(word.span, format!("there is no case mode `{other}`"));
            return Some(error.note("the modes are curry, free, haskell, prolog and goedel"));
        }
    };
    None
}

const BUILT_IN: &str = "only `defaultrules` is built in";
const INSTALL_CURRYPP: &str = "after `curry install currypp`, the commands that check, run and build a program use it";

/// Whether this is the error for a preprocessor that the module cannot do without.
pub(crate) fn is_about_preprocessor(diagnostic: &Diagnostic) -> bool {
    diagnostic.notes == [BUILT_IN]
}

pub(crate) fn is_about_currypp(diagnostic: &Diagnostic) -> bool {
    is_about_preprocessor(diagnostic) && diagnostic.help.as_deref() == Some(INSTALL_CURRYPP)
}

/// Turns the error for a missing currypp into a warning of what is not known without it.
pub(crate) fn do_without_currypp(diagnostic: &mut Diagnostic) {
    if let (true, Some(pragma)) = (is_about_currypp(diagnostic), diagnostic.span) {
        let message = "currypp is not run here, so the declarations with integrated code are not checked";
        *diagnostic = Diagnostic::warning("preprocessor", pragma, message).help("`curry check` runs it");
    }
}

/// An installed currypp has run before the parser sees the text, so a pragma that is left cannot be followed. A module
/// means the same without its contracts, but not without any other pass.
fn foreign_preprocessor(pragma: Span, program: Word, passes: &[Word]) -> Option<Diagnostic> {
    let mut passes = passes.iter().filter(|pass| !pass.text.starts_with('-') && pass.text != "defaultrules");
    let wanted = match passes.clone().find(|pass| pass.text != "contracts") {
        Some(pass) => format!("{} {}", program.text, pass.text),
        None if !program.text.ends_with("currypp") => program.text.to_owned(),
        None => {
            let message = "contracts are not checked: that needs currypp, which `curry install currypp` installs";
            return passes.next().map(|pass| Diagnostic::warning("preprocessor", pass.span, message));
        }
    };
    let error = Diagnostic::error(pragma, format!("this module needs the preprocessor `{wanted}`")).note(BUILT_IN);
    Some(error.help(match program.text.ends_with("currypp") {
        true => INSTALL_CURRYPP,
        false => "none but currypp is ever run; run this one yourself, and compile its output without this pragma",
    }))
}

fn strategy(span: Span, words: &[Word]) -> Result<Strategy, (Span, String)> {
    let is = |word: &Word, text: &str| word.text == text;
    let (name, rest) = match words {
        [open, operator, close, rest @ ..] if is(open, "(") && is(close, ")") && !rest.is_empty() => (operator, rest),
        [name, rest @ ..] if !is(name, "(") && !is(name, ")") => (name, rest),
        _ => return Err((span, "this STRATEGY pragma names no function or constructor".into())),
    };
    let indices = match rest {
        [open, indices @ .., close] if is(open, "(") && is(close, ")") => indices,
        _ => return Err((span, "this STRATEGY pragma needs one list of indices, in parentheses".into())),
    };
    let index = |word: &Word| match word.text.parse::<i32>() {
        Ok(index) if index != i32::MIN => Ok((index, word.span)),
        _ => Err((word.span, format!("`{}` in a STRATEGY pragma is no argument index", word.text))),
    };
    let name = Name { text: Symbol::from(name.text), span: name.span };
    Ok(Strategy { name, indices: indices.iter().map(index).collect::<Result<_, _>>()?, span })
}
