//! Conditional compilation under `{-# LANGUAGE CPP #-}`. Directives and the branches that are not taken are blanked
//! out, so that the rest keeps its offsets. Nothing is expanded.

use crate::literate::push_blank;
use chumsky::prelude::*;
use curry_source::{Diagnostic, FileId, Span};
use std::collections::HashMap;

/// Packages choose their code by the system that compiles them, and we take the branches of PAKCS 3.10.
const PREDEFINED: (&str, i64) = ("__PAKCS__", 310);

pub(crate) const DIRECTIVES: [&str; 8] = ["if", "ifdef", "ifndef", "elif", "else", "endif", "define", "undef"];

type Definitions<'a> = HashMap<&'a str, i64>;

/// An `#if` whose `#endif` is still to come.
struct Conditional {
    span: Span,
    /// Whether the lines of the present branch are kept.
    active: bool,
    /// Whether no later branch can be taken.
    decided: bool,
    has_else: bool,
}

struct Preprocessor<'a> {
    definitions: Definitions<'a>,
    open: Vec<Conditional>,
}

pub(crate) fn preprocess(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> String {
    let mut preprocessor = Preprocessor { definitions: HashMap::from([PREDEFINED]), open: Vec::new() };
    let mut kept = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        match directive(line) {
            Some((name, argument)) => {
                let start = kept.len() + line.len() - line.trim_start().len();
                let span = Span::new(file, start..start + line.trim().len());
                if let Err(message) = preprocessor.obey(name, argument, span) {
                    diagnostics.push(Diagnostic::error(span, message));
                }
                push_blank(&mut kept, line);
            }
            None if preprocessor.active() => kept.push_str(line),
            None => push_blank(&mut kept, line),
        }
    }
    diagnostics.extend(preprocessor.open.iter().map(|open| Diagnostic::error(open.span, "this has no `#endif`")));
    kept
}

/// The name and the argument of a directive. Another line that starts with `#` continues an expression with an
/// operator.
fn directive(line: &str) -> Option<(&str, &str)> {
    let after_mark = line.trim_start().strip_prefix('#')?;
    let rest = after_mark.trim_start();
    let (name, argument) = rest.split_at(rest.find(|next: char| !next.is_ascii_alphabetic()).unwrap_or(rest.len()));
    let argument = ["--", "//", "/*"].iter().fold(argument, |text, mark| text.split(mark).next().unwrap_or(text));
    let is_directive = if rest.len() == after_mark.len() {
        !name.is_empty() && (line.starts_with('#') || DIRECTIVES.contains(&name))
    } else {
        line.starts_with('#') && DIRECTIVES.contains(&name)
    };
    is_directive.then_some((name, argument.trim()))
}

impl<'a> Preprocessor<'a> {
    fn active(&self) -> bool {
        self.open.last().is_none_or(|conditional| conditional.active)
    }

    fn obey(&mut self, name: &str, argument: &'a str, span: Span) -> Result<(), String> {
        match name {
            "if" | "ifdef" | "ifndef" => {
                self.open.push(Conditional { span, active: false, decided: !self.active(), has_else: false });
                self.branch(name, argument)
            }
            "elif" | "else" => self.branch(name, argument),
            "endif" => self.open.pop().map(drop).ok_or_else(|| "`#endif` without an `#if` before it".into()),
            _ if !self.active() => Ok(()),
            "define" => {
                let (defined, value) = argument.split_once(char::is_whitespace).unwrap_or((argument, "1"));
                let value = value.trim().parse().map_err(|_| {
                    "`#define` takes a name and an integer: the preprocessor has conditions only, and expands nothing"
                })?;
                self.definitions.insert(identifier(name, defined)?, value);
                Ok(())
            }
            "undef" => {
                self.definitions.remove(identifier(name, argument)?);
                Ok(())
            }
            _ => Err(format!("the preprocessor has no `#{name}`, only `#{}`", DIRECTIVES.join("`, `#"))),
        }
    }

    fn branch(&mut self, name: &str, argument: &str) -> Result<(), String> {
        let conditional = self.open.last_mut().ok_or_else(|| format!("`#{name}` without an `#if` before it"))?;
        conditional.active = false;
        if conditional.has_else {
            return Err(format!("`#{name}` after the `#else` of the same `#if`"));
        }
        conditional.has_else = name == "else";
        if !conditional.decided {
            conditional.active = match name {
                "else" => true,
                "ifdef" => self.definitions.contains_key(identifier(name, argument)?),
                "ifndef" => !self.definitions.contains_key(identifier(name, argument)?),
                _ => holds(argument, &self.definitions)
                    .ok_or_else(|| format!("`#{name}` takes a condition such as `defined(NAME)` or `NAME >= 300`"))?,
            };
            conditional.decided = conditional.active;
        }
        Ok(())
    }
}

fn identifier<'a>(directive: &str, text: &'a str) -> Result<&'a str, String> {
    let valid = !text.is_empty() && text.chars().all(|next| next.is_alphanumeric() || next == '_');
    if valid { Ok(text) } else { Err(format!("`#{directive}` takes one name")) }
}

/// The value of a condition in the notation of C, where a name that is not defined is 0.
fn holds<'a>(condition: &'a str, definitions: &'a Definitions) -> Option<bool> {
    let symbol = |text| just::<_, &str, extra::Default>(text).padded();
    let disjunction = recursive(|disjunction| {
        let name = text::ident().padded();
        let defined =
            text::keyword("defined").padded().ignore_then(name.or(name.delimited_by(symbol("("), symbol(")"))));
        let atom = choice((
            defined.map(|name| i64::from(definitions.contains_key(name))),
            name.map(|name| definitions.get(name).copied().unwrap_or(0)),
            text::digits(10).to_slice().padded().try_map(|digits: &str, _| digits.parse().or(Err(EmptyErr::default()))),
            disjunction.delimited_by(symbol("("), symbol(")")),
        ));
        let negation = symbol("!").repeated().foldr(atom, |_, value| i64::from(value == 0)).boxed();
        let relation = choice(["<=", ">=", "==", "!=", "<", ">"].map(symbol));
        let comparison = negation.clone().foldl(relation.then(negation).repeated(), |left, (relation, right)| {
            i64::from(match relation {
                "<=" => left <= right,
                ">=" => left >= right,
                "==" => left == right,
                "!=" => left != right,
                "<" => left < right,
                _ => left > right,
            })
        });
        let all = comparison.separated_by(symbol("&&")).at_least(1).collect::<Vec<_>>().boxed();
        let any = all.separated_by(symbol("||")).at_least(1).collect::<Vec<_>>();
        any.map(|any| match any.as_slice() {
            [only] if only.len() == 1 => only[0],
            _ => i64::from(any.iter().any(|all| !all.contains(&0))),
        })
    });
    disjunction.parse(condition).into_output().map(|value| value != 0)
}
