//! The format of the Rewrite Engines Competition, as of 2017.
//!
//! An import is a textual inclusion: a file may use what its importer imports, before or after it. So all files are
//! parsed first, then all is declared, and then come the rules, those of the imports first. Only variables have a
//! scope: a file's own come first.

use super::builder::{Builder, Sorts, Undeclared, Written, WrittenRule};
use super::scanner::{Lexis, Scanner, Token, shortened};
use super::{Import, Text, meta};
use crate::system::{Relation, TermId};
use crate::{Checked, refusal};
use curry_source::{Diagnostic, FileId, Span, Symbol, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
struct Specification<'a> {
    sorts: Vec<&'a str>,
    /// With the sorts of the arguments, and then that of the result.
    symbols: Vec<(Token<'a>, Vec<Token<'a>>)>,
    variables: Vec<(Token<'a>, Token<'a>)>,
    rules: Vec<WrittenRule<'a>>,
    goals: Vec<Goal<'a>>,
}

enum Goal<'a> {
    Term(Written<'a>),
    /// An AWK program that prints terms, its place, and that of its keyword.
    Meta(&'a str, Span, Span),
}

/// Gives the terms of the `EVAL` sections, if they are `wanted`.
pub(super) fn read(text: &Text, builder: &mut Builder, wanted: bool, import: Import) -> Checked<Vec<TermId>> {
    let mut texts = Vec::new();
    gather(text.clone(), &mut FxHashSet::default(), import, &mut texts)?;
    let files = texts.iter().map(parse).collect::<Checked<Vec<_>>>()?;
    let sorts: FxHashSet<&str> = files.iter().flat_map(|file| file.sorts.iter().copied()).collect();
    let sort = |name: &Token| match sorts.contains(name.text) {
        true => Ok(Symbol::from(name.text)),
        false => {
            refusal(name.span, format!("`{}` is no sort", shortened(name.text)), "list it under SORTS, or import it")
        }
    };
    for (name, profile) in files.iter().flat_map(|file| &file.symbols) {
        let (result, arguments) = profile.split_last().expect("a profile has a result");
        let sorts: Sorts = (arguments.iter().map(sort).collect::<Checked<_>>()?, sort(result)?);
        builder.declare(name.text, name.span, arguments.len(), Some(sorts))?;
    }
    let scope = |file: &Specification| -> Checked<FxHashMap<String, Option<Symbol>>> {
        file.variables.iter().map(|(name, own)| Ok((name.text.to_owned(), Some(sort(own)?)))).collect()
    };
    let mut goals = Vec::new();
    for file in &files {
        let inherited = std::mem::take(&mut builder.variables).into_iter();
        builder.variables = inherited.filter(|(name, _)| !builder.is_symbol(name)).chain(scope(file)?).collect();
        file.rules.iter().try_for_each(|rule| builder.rule(rule, Undeclared::Mistake))?;
        for goal in file.goals.iter().filter(|_| wanted) {
            match *goal {
                Goal::Term(ref term) => goals.push(builder.goal(term, Undeclared::Mistake)?),
                Goal::Meta(program, span, keyword) => {
                    let printed = meta::run(program, span)?;
                    let mut scanner = Scanner::generated(&printed, keyword, Lexis::Rec);
                    while !scanner.is_at_end() {
                        goals.push(builder.goal(&scanner.prefix_term()?, Undeclared::Mistake)?);
                    }
                }
            }
        }
    }
    Ok(goals)
}

/// Adds a text after all that it imports, unless it has been seen.
fn gather(text: Text, seen: &mut FxHashSet<FileId>, import: Import, texts: &mut Vec<Text>) -> Checked<()> {
    if seen.insert(text.file) {
        for name in header(&mut Scanner::new(&text, Lexis::Rec))? {
            let refuse = |why| Diagnostic::error(name.span, format!("cannot import `{}`: {why}", shortened(name.text)));
            let imported = import(name.text).map_err(refuse)?;
            deeper(|| gather(imported, seen, import, texts))?;
        }
        texts.push(text);
    }
    Ok(())
}

/// Gives the imports.
fn header<'a>(scanner: &mut Scanner<'a>) -> Checked<Vec<Token<'a>>> {
    scanner.expect("REC-SPEC")?;
    scanner.name("the name of the specification")?;
    Ok(if scanner.eat(":") { names(scanner) } else { Vec::new() })
}

fn names<'a>(scanner: &mut Scanner<'a>) -> Vec<Token<'a>> {
    std::iter::from_fn(|| scanner.next.is_name().then(|| scanner.advance())).collect()
}

fn parse(text: &Text) -> Checked<Specification<'_>> {
    let (scanner, mut file) = (&mut Scanner::new(text, Lexis::Rec), Specification::default());
    header(scanner)?;
    while !scanner.eat("END-SPEC") {
        let keyword = scanner.next;
        if keyword.is("META") {
            let unclosed = || Diagnostic::error(keyword.span, "this META has no END-META");
            let (program, span) = scanner.text_until("END-META").ok_or_else(unclosed)?;
            file.goals.push(Goal::Meta(program, span, keyword.span));
        } else if !["SORTS", "CONS", "OPNS", "VARS", "RULES", "EVAL"].iter().any(|section| scanner.eat(section)) {
            return Err(scanner.unexpected("SORTS, CONS, OPNS, VARS, RULES, EVAL or END-SPEC"));
        }
        while scanner.next.is_name() {
            entry(keyword.text, scanner, &mut file)?;
        }
    }
    if scanner.is_at_end() { Ok(file) } else { Err(scanner.unexpected("nothing after END-SPEC")) }
}

fn entry<'a>(section: &str, scanner: &mut Scanner<'a>, file: &mut Specification<'a>) -> Checked<()> {
    match section {
        "SORTS" => file.sorts.push(scanner.advance().text),
        "CONS" | "OPNS" => {
            let name = scanner.advance();
            scanner.expect(":")?;
            let mut profile = names(scanner);
            scanner.expect("->")?;
            profile.push(scanner.name("a sort")?);
            file.symbols.push((name, profile));
        }
        "VARS" => {
            let variables = names(scanner);
            scanner.expect(":")?;
            let sort = scanner.name("a sort")?;
            file.variables.extend(variables.into_iter().map(|name| (name, sort)));
        }
        "RULES" => file.rules.push(rule(scanner)?),
        _ => file.goals.push(Goal::Term(scanner.prefix_term()?)),
    }
    Ok(())
}

fn rule<'a>(scanner: &mut Scanner<'a>) -> Checked<WrittenRule<'a>> {
    let left = scanner.prefix_term()?;
    scanner.expect("->")?;
    let (right, mut conditions) = (scanner.prefix_term()?, Vec::new());
    while scanner.eat(if conditions.is_empty() { "if" } else { "and-if" }) {
        let left = scanner.prefix_term()?;
        let relation = match scanner.next.text {
            "=" | "-><-" => Relation::Join,
            "<>" => Relation::Different,
            _ => return Err(scanner.unexpected("`=` or `<>`")),
        };
        scanner.advance();
        conditions.push((left, relation, scanner.prefix_term()?));
    }
    Ok(WrittenRule { span: left.span.to(scanner.last), left, right, conditions })
}
