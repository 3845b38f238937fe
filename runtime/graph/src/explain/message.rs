//! The words of an explanation: what happened, where in the user's code, and what to change.

use super::finding::{Awaited, Caller, Cause, Finding};
use super::instrument::Kind;
use curry_core::{Known, Primitive, Span, Symbol};
use curry_source::{Diagnostic, Files, Label};

pub fn message(finding: &Finding, files: &dyn Files) -> Diagnostic {
    // A failure in the library or in a field selector is shown at the user's call of it.
    let is_selector =
        matches!(finding.site.kind, Kind::NoRule { name, .. } if mentions(finding.site.span, name, files).is_empty());
    let entry = finding.callers.first().filter(|_| is_selector || !finding.site.is_users);
    let span = entry.map_or(finding.site.span, |caller| call_span(caller, files));
    let source = span.map_or("", |span| source_text(span, files));
    let (what, help) = match &finding.cause {
        Cause::Waits(awaited) => waiting(finding, entry, awaited, source),
        Cause::Refused => entry.map_or_else(|| refusal(finding, source), |entry| library_refusal(finding, entry)),
        Cause::Clash(left, right) => clash(finding, entry, left, right),
        Cause::Occurs(variable, term) => (
            format!("`{variable}` cannot be unified with `{term}`, which contains it"),
            "a variable never changes its value; use a new variable for the new value".into(),
        ),
        Cause::Raised => (
            format!("the error comes from {}", entry.map_or("here".into(), |entry| format!("`{}`", entry.call))),
            "test for this case before the call, or handle the error with `catch`".into(),
        ),
        Cause::FalseConjunct => {
            ("a side of `&` is False".into(), "`&` is True or fails; for a test that may be False, use `&&`".into())
        }
    };
    let mut message = Diagnostic { span, ..Diagnostic::unplaced(what).help(help) };
    if let Cause::Waits(awaited) = &finding.cause {
        message.labels.extend(span.map(|span| Label { span, text: "this waits".into() }));
        message = awaited.iter().enumerate().fold(message, |message, (index, it)| declared(message, it, index == 0));
    }
    if finding.count > 1 {
        message = message.note(format!("this happened {} times; the values are those of the first", finding.count));
    }
    let callers = finding.callers[usize::from(entry.is_some())..].iter().filter(|it| is_worth_telling(it, files));
    let lines: Vec<_> = callers.map(|caller| format!("`{}` at {}", caller.call, place(caller, files))).collect();
    if lines.is_empty() {
        message
    } else {
        message.note(format!("reached through {}", lines.join("\n   called from  ")))
    }
}

/// What happened, and what to change.
type Words = (String, String);

fn refusal(finding: &Finding, source: &str) -> Words {
    let (call, value) = (finding.call.as_deref().unwrap_or(""), finding.values.first().map_or("", String::as_str));
    match &finding.site.kind {
        Kind::NoRule { name, others: true } => (
            format!("some rules of `{name}` do not match `{call}`"),
            "its other rules were tried too; if none of them is meant for this call, add one".into(),
        ),
        Kind::NoRule { name, .. } => (
            format!("no rule of `{name}` matches `{call}`"),
            "add a rule for this case, or change the call so that it cannot arise".into(),
        ),
        Kind::Guard { names, is_only } => {
            let values = names.iter().zip(&finding.values).filter(|(_, value)| *value != "<function>");
            let values: Vec<_> = values.map(|(name, value)| format!("{name} = {value}")).collect();
            let with = if values.is_empty() { String::new() } else { format!(" for {}", values.join(", ")) };
            let what = if *is_only { "this condition is False" } else { "all the guards are False" };
            (format!("{what}{with}"), "to have a value in that case too, add a guard `| otherwise = …`".into())
        }
        Kind::NoMatch if source.starts_with("case") || source.starts_with("fcase") => (
            format!("no alternative of this `case` matches `{value}`"),
            "add an alternative for it, or a last one with the pattern `_`".into(),
        ),
        Kind::NoMatch if source.ends_with('}') && source.contains('=') => (
            format!("`{value}` is not built with a constructor that has these fields"),
            "test the constructor first, with `case`".into(),
        ),
        Kind::NoMatch => (
            format!("this pattern does not match `{value}`"),
            "use `case`, which can have an alternative for the other values".into(),
        ),
        _ => ("`failed` was reached".into(), "give a value here, or change the conditions that lead here".into()),
    }
}

fn library_refusal(finding: &Finding, entry: &Caller) -> Words {
    let (name, inner) = (entry.callee.as_str(), finding.site.function.as_str());
    if finding.site.is_users {
        let what = format!(
            "`{}` selects a field that this constructor does not have",
            finding.call.as_ref().unwrap_or(&entry.call)
        );
        return (what, format!("test the constructor first, or give every constructor the field `{inner}`"));
    }
    // The user may have passed the function on, without its arguments.
    let written = finding.call.as_ref().filter(|call| call.starts_with(&entry.call)).unwrap_or(&entry.call);
    let mut what = format!("`{written}` has no value");
    if let Some(call) = finding.call.as_ref().filter(|call| *call != written) {
        what += &format!(": it comes to `{call}`, which no rule matches");
    }
    (what, advice(if advice(name) == advice("") { inner } else { name }).into())
}

/// What to do about a call of one of the library's functions that has no value.
fn advice(function: &str) -> &'static str {
    match function {
        "head" | "tail" | "last" | "init" | "foldr1" | "foldl1" | "maximum" | "minimum" | "maximumBy" | "minimumBy" => {
            "an empty list has no such value; treat `[]` first, with a rule of its own or with `null`"
        }
        "!!" => "the indices of a list go from 0 to its length minus 1",
        "anyOf" => "an empty list has no element to choose; see why it is empty",
        "read" => "the whole text must be one value of the expected type; `reads` lets you test that",
        "succ" | "pred" | "toEnum" => "compare with `minBound` or `maxBound` first",
        "solve" | "&>" | "cond" | "doSolve" => "its condition is False; to have a value then too, use `if`",
        _ => "the function is not defined for these arguments; test them before the call",
    }
}

fn clash(finding: &Finding, entry: Option<&Caller>, left: &str, right: &str) -> Words {
    let parts = format!("`{left}` does not unify with `{right}`");
    match (entry, &finding.site.kind) {
        (Some(entry), _) if entry.callee == Known::Equate.text() => (
            format!("this condition is False: `{left}` is not `{right}`"),
            "to have a value in that case too, add a guard `| otherwise = …`".into(),
        ),
        (Some(entry), _) => (
            format!("`{}` fails: {parts}", entry.call),
            "a constraint is True or fails; for a test that may be False, use `==` with `if`".into(),
        ),
        (None, Kind::Primitive(Primitive::LazyUnify)) => (
            format!("this functional pattern does not match `{}`: {parts}", finding.values[1]),
            "add a rule for such arguments, or a default rule".into(),
        ),
        _ => (
            format!("two values must be equal here, and {parts}"),
            "add a rule for different values; a variable that occurs twice in a rule's patterns demands equal ones"
                .into(),
        ),
    }
}

fn waiting(finding: &Finding, entry: Option<&Caller>, awaited: &[Awaited], source: &str) -> Words {
    let name = awaited.first().map_or("_", |variable| &variable.name);
    let bind = format!("bind `{name}` first, or in a constraint beside this one, joined with `&`");
    let (operation, help) = match (entry, &finding.site.kind) {
        (entry, Kind::Primitive(Primitive::Int(_) | Primitive::CompareInt(_))) => (
            entry.map_or("this range".into(), |entry| format!("`{}`", entry.call)),
            format!("arithmetic does not guess numbers: {bind},\nfor example `{name} =:= anyOf [0 .. 9]`"),
        ),
        (Some(entry), _) => (format!("`{}`", entry.call), format!("{bind}, as in `{name} =:= …`")),
        _ if source.starts_with("case") => {
            ("this `case`".into(), format!("`case` does not guess; `fcase` and rules do. Or {bind}"))
        }
        _ => ("this test".into(), format!("`if`, guards and generators do not guess; `fcase` and rules do. Or {bind}")),
    };
    (format!("{operation} waits for the free variable `{name}`, which nothing binds"), help)
}

fn declared(message: Diagnostic, variable: &Awaited, is_own: bool) -> Diagnostic {
    let name = &variable.name;
    let message = if is_own { message } else { message.note(format!("another constraint waits for `{name}`")) };
    match (variable.declaration, &variable.inside) {
        (Some(span), None) => message.label(span, format!("`{name}` is declared here")),
        (Some(span), Some((whole, value))) => message.label(span, format!("`{whole}` is only known to be `{value}`")),
        (None, _) => message,
    }
}

fn source_text(span: Span, files: &dyn Files) -> &str {
    files.file(span.file).and_then(|file| file.text.get(span.start as usize..span.end as usize)).unwrap_or("")
}

/// The places in a span where a function's name stands as a whole token.
fn mentions(span: Option<Span>, function: Symbol, files: &dyn Files) -> Vec<Span> {
    let Some(span) = span else { return vec![] };
    let (text, name) = (source_text(span, files), function.as_str());
    let is_word = |it: char| it.is_alphanumeric() || "_'".contains(it);
    let continues =
        |it: char| if name.starts_with(is_word) { is_word(it) } else { "!#$%&*+./<=>?@\\^|-~:".contains(it) };
    let is_token = |at: &usize| !text[..*at].ends_with(continues) && !text[at + name.len()..].starts_with(continues);
    let starts = text.match_indices(name).map(|(at, _)| at).filter(is_token).map(|at| span.start + at as u32);
    starts.map(|start| Span { start, end: start + name.len() as u32, ..span }).collect()
}

/// Core knows only the rule or guard that a call stands in, which is enough if that names the callee once.
fn call_span(caller: &Caller, files: &dyn Files) -> Option<Span> {
    if let [only] = mentions(caller.site.span, caller.callee, files)[..] { Some(only) } else { caller.site.span }
}

/// Not `main`, nor a call that comes from `do`, a section or a derived instance.
fn is_worth_telling(caller: &Caller, files: &dyn Files) -> bool {
    caller.call != "main" && !mentions(caller.site.span, caller.callee, files).is_empty()
}

fn place(caller: &Caller, files: &dyn Files) -> String {
    let Some((span, file)) = call_span(caller, files).and_then(|it| Some((it, files.file(it.file)?))) else {
        return "an unknown place".into();
    };
    let position = file.position(span.start);
    format!("{}:{}:{}", file.path, position.line, position.column)
}
