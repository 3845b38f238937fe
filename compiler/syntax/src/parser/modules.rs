//! A module: its header, its imports and its declarations.

use super::declarations::declaration;
use super::expressions::Grammar;
use super::layout::{block, skip_broken_header};
use super::primitives::*;
use super::state::Items;
use crate::token::Kind;
use crate::{Declaration, DeclarationKind, Export, Import, Item, Members, Module, Name, QualifiedName, Selection};
use chumsky::prelude::*;
use curry_source::Diagnostic;

enum TopLevel {
    Import(Import),
    Declaration(Declaration),
}

pub(crate) fn module<'t>() -> Rule<'t, Module> {
    let export =
        after(Kind::Module, module_name()).map(Export::Module).or(item(qualified(Kind::Name)).map(Export::Item));
    let header = after(Kind::Module, module_name()).then(list(export.boxed()).or_not()).then_ignore(token(Kind::Where));
    let declaration = declaration(&Grammar::new()).map_with(|declaration, matched: &mut Matched| {
        matched.state().has_declarations = true;
        TopLevel::Declaration(declaration)
    });
    let body = block(Items::TopLevel, declaration.or(import().map(TopLevel::Import)).boxed());
    header
        .or_not()
        .then(skip_broken_header())
        .then(body)
        .map_with(|((header, broken), body), matched| {
            let (name, exports) = header.or(broken.map(|name| (name, None))).unzip();
            let mut module = Module { name, exports: exports.flatten(), ..Module::default() };
            for item in body {
                match item {
                    TopLevel::Import(import) => module.imports.push(import),
                    TopLevel::Declaration(Declaration { kind: DeclarationKind::Default(_), span })
                        if matched.state().damage.covers(span) => {}
                    TopLevel::Declaration(declaration) => module.declarations.push(declaration),
                }
            }
            module
        })
        .boxed()
}

fn module_name<'t>() -> Rule<'t, Name> {
    qualified(Kind::Name)
        .map_with(|name, matched| {
            if !name.text.starts_with(char::is_alphabetic) {
                report(matched, Diagnostic::error(name.span, "the name of a module must start with a letter"));
            }
            Name { text: name.to_string().into(), span: name.span }
        })
        .boxed()
}

/// A list in parentheses, which may end in a comma.
fn list<'t, T: 't>(item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    let comma = token(Kind::Comma);
    let last_comma = when(|state, index| state.sees(index + 1, Kind::CloseParenthesis)).then(comma.clone());
    let separator =
        when(|state, index| !(state.sees(index, Kind::Comma) && state.sees(index + 1, Kind::CloseParenthesis)));
    in_parentheses(item.separated_by(separator.then(comma)).collect().then_ignore(last_comma.or_not()).boxed())
}

fn item<'t>(name: Rule<'t, QualifiedName>) -> Rule<'t, Item> {
    let all = token(Kind::DotDot).map(|_| Members::All);
    let members = in_parentheses(all.or(or_empty(commas(unqualified(Kind::Name))).map(Members::Listed)).boxed());
    name.then(members.or_not()).map_with(|(name, members), matched| Item { name, members, span: span(matched) }).boxed()
}

fn import<'t>() -> Rule<'t, Import> {
    let items = list(item(unqualified(Kind::Name).map(QualifiedName::from).boxed()));
    let selection = word("hiding").ignore_then(items.clone()).map(Selection::Hiding).or(items.map(Selection::Only));
    let qualified = word("qualified").or_not().map(|word| word.is_some());
    let alias = word("as").ignore_then(module_name());
    group((token(Kind::Import).ignore_then(qualified), module_name(), alias.or_not(), selection.or_not()))
        .map_with(|(qualified, module, alias, selection), matched| {
            let span = span(matched);
            if matched.state().has_declarations {
                let error = Diagnostic::error(span, "an import cannot follow a declaration");
                report(matched, error.help("move it up, before the module's first declaration"));
            }
            Import { module, qualified, alias, selection: selection.unwrap_or(Selection::Everything), span }
        })
        .boxed()
}
