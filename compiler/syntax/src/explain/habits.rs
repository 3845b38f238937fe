//! What somebody writes who knows another language, or mathematics.

use super::Scene;
use crate::parser::Items;
use crate::token::Kind;
use curry_source::Diagnostic;

pub(super) fn explain(scene: &Scene) -> Option<Diagnostic> {
    let (found, first) = (scene.found, scene.item.first());
    if let Some(word) = scene.item.iter().find(|token| token.is_word("elif") || token.is_word("elsif"))
        && scene.expects(Kind::Else)
    {
        return Some(Diagnostic::error(word.span, format!("Curry has no `{}`", word.text)).help("write `else if`"));
    }
    if let [keyword, name, bracket, ..] = scene.item
        && ["def", "function", "fun", "fn"].iter().any(|word| keyword.is_word(word))
        && (name.kind, bracket.kind, scene.items()) == (Kind::Name, Kind::OpenParenthesis, Items::TopLevel)
        && scene.last_of(Kind::Equals).is_none()
    {
        let error = Diagnostic::error(keyword.span, format!("a function is defined without `{}`", keyword.text));
        return Some(error.help(format!("write its name, its arguments and its result: `{} x y = …`", name.text)));
    }
    if scene.is_cut_short() {
        return None;
    }
    let is_signature = scene.item.get(1).is_some_and(|second| second.kind == Kind::DoubleColon);
    let in_list = scene.open_bracket().is_some_and(|bracket| bracket.kind == Kind::OpenBracket);
    let (message, help) = match found.kind {
        Kind::Comma if is_signature && scene.open_bracket().is_none() && scene.items() == Items::TopLevel => {
            ("a signature has no commas between its arguments", "put `->` after each, as in `Int -> Int -> Int`")
        }
        Kind::Bar if scene.starts_with(Kind::Type) => {
            ("`type` only gives another name to a type", "declare a type with constructors with `data`")
        }
        Kind::Else if scene.follows(Kind::Bar) => ("`else` is no guard", "write `otherwise`"),
        Kind::In if in_list && scene.last_of(Kind::Bar).is_some() && scene.last_of(Kind::Let).is_none() => {
            ("a generator is written with `<-`", "write `[… | x <- xs]`; a test for membership is ``x `elem` xs``")
        }
        Kind::Operator if found.is_word("!") && scene.expects(Kind::AnExpression) => {
            ("`!` is no negation", "write `not`")
        }
        Kind::Data if first.is_some_and(|first| first.kind == Kind::Import) => {
            ("the names of the library's modules start in upper case", "write `import Data.List`, for example")
        }
        _ => return None,
    };
    Some(scene.error(message).help(help))
}
