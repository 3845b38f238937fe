//! The common slips: something left unfinished, the wrong sign, a keyword out of place.

use super::Scene;
use crate::parser::Items;
use crate::preprocessor::DIRECTIVES;
use crate::token::{Kind, Kinds};
use curry_source::Diagnostic;

/// The item has ended, with the text or by the layout, where it needed more.
pub(super) fn unfinished(scene: &Scene) -> Diagnostic {
    let Some(last) = scene.previous() else {
        return scene.error(format!("expected {}, but found nothing", scene.needed().unwrap_or_default()));
    };
    let needs_part = [Kind::AnExpression, Kind::APattern, Kind::AType].iter().any(|&part| scene.expects(part));
    let unclosed = if needs_part { None } else { missing_keyword(scene).or_else(|| unclosed_bracket(scene)) };
    let is_bare = scene.expects(Kind::Equals) && scene.expects(Kind::Bar) && !scene.starts_with(Kind::Data);
    let mut error = unclosed.unwrap_or_else(|| match scene.needed() {
        _ if is_bare && !needs_part => {
            Diagnostic::error(scene.item[0].span.to(last.span), "this declaration has no `=`")
                .help("an expression needs a name, as in `main = …`; if it continues the line above, indent it")
        }
        Some(needed) => Diagnostic::error(last.span, format!("expected {needed} after {}", scene.quote(last))),
        None => Diagnostic::error(last.span, format!("this {} is not finished", scene.noun())),
    });
    if scene.found.kind != Kind::End && !Kinds::TOP_LEVEL.has(scene.found.kind) && error.help.is_none() {
        let (column, noun) = (scene.failure.block.indentation, scene.noun());
        error = error
            .label(scene.found.span, format!("this does not belong to the same {noun}"))
            .help(format!("a line that continues the {noun} must start to the right of column {column}"));
    }
    if needs_part && scene.text[last.span.end as usize..].trim_start_matches(' ').starts_with("-->") {
        error = error.note("`--` starts a comment whatever follows it, so `-->` is no operator");
    }
    error
}

pub(super) fn explain(scene: &Scene) -> Option<Diagnostic> {
    wrong_sign(scene)
        .or_else(|| misplaced_keyword(scene))
        .or_else(|| wrong_bracket(scene))
        .or_else(|| missing_keyword(scene))
}

/// An `if`, `case` or `let` that has ended without the keyword that it needs.
fn missing_keyword(scene: &Scene) -> Option<Diagnostic> {
    const PAIRS: [(Kind, Kind, &str, &str); 4] = [
        (Kind::If, Kind::Then, "this `if` has no `then`", "write `if … then … else …`"),
        (
            Kind::If,
            Kind::Else,
            "this `if` has no `else`",
            "an `if` needs both branches; for an action, `else return ()`",
        ),
        (Kind::Case, Kind::Of, "this `case` has no `of`", "write `case … of` before the alternatives"),
        (
            Kind::Let,
            Kind::In,
            "this `let` has no `in`",
            "write `let … in …`; only in a `do` block does `let` stand alone",
        ),
    ];
    let &(opener, closer, message, help) = PAIRS.iter().find(|(_, closer, ..)| scene.expects(*closer))?;
    let mut closed = 0;
    let keyword = scene.tokens[..scene.failure.at].iter().rev().take(super::REACH).find(|token| {
        let opens = token.kind == opener || (token.kind, opener) == (Kind::Fcase, Kind::Case);
        closed += i32::from(token.kind == closer) - i32::from(opens);
        closed < 0
    })?;
    let error = Diagnostic::error(keyword.span, message).help(help);
    Some(match scene.is_cut_short() {
        true => error,
        false => error.label(scene.found.span, format!("found {} instead", scene.quote(scene.found))),
    })
}

fn unclosed_bracket(scene: &Scene) -> Option<Diagnostic> {
    let bracket =
        scene.open_bracket().filter(|bracket| bracket.kind.closer().is_some_and(|closer| scene.expects(closer)))?;
    let error = Diagnostic::error(bracket.span, format!("this {} is not closed", scene.quote(bracket)));
    Some(match scene.previous() {
        Some(last) if bracket.link == 0 => {
            error.help(format!("expected {} after {}", scene.needed()?, scene.quote(last)))
        }
        _ => error,
    })
}

fn wrong_bracket(scene: &Scene) -> Option<Diagnostic> {
    let (found, bracket) = (scene.found, scene.open_bracket());
    let is_closer = Kinds::CLOSERS.has(found.kind);
    match bracket {
        None if is_closer && !scene.expects(Kind::Then) && !scene.expects(Kind::Else) && scene.needed().is_none() => {
            Some(scene.error(format!("this {} closes nothing", scene.quote(found))))
        }
        Some(bracket) if bracket.link == 0 && bracket.kind.closer().is_some_and(|closer| scene.expects(closer)) => {
            Some(scene.unexpected().label(bracket.span, format!("this {} is not closed", scene.quote(bracket))))
        }
        _ => None,
    }
}

fn wrong_sign(scene: &Scene) -> Option<Diagnostic> {
    let found = scene.found;
    let in_left_side = scene.last_of(Kind::Equals).is_none() && scene.expects(Kind::Equals) && scene.expects(Kind::Bar);
    let has_single_colon = in_left_side && scene.item.get(1).is_some_and(|second| second.is_word(":"));
    let is_type_declaration = scene.starts_with(Kind::Data) || scene.starts_with(Kind::Newtype);
    let is_directive =
        found.is_word("#") && scene.next().is_some_and(|next| DIRECTIVES.contains(&scene.source(next.span)));
    let (message, help) = match found.kind {
        Kind::RightArrow | Kind::DoubleArrow if has_single_colon => {
            let error = Diagnostic::error(scene.item[1].span, "a type signature is written with `::`");
            return Some(error.note("`:` puts an element before a list"));
        }
        Kind::Equals if scene.expects(Kind::RightArrow) && scene.expects(Kind::Bar) && !scene.expects(Kind::Where) => {
            ("an alternative of a `case` needs `->`, not `=`", "write `->`")
        }
        Kind::Equals if scene.expects(Kind::RightArrow) && scene.expects(Kind::DoubleArrow) => {
            ("a signature cannot have a `=`", "write the signature and the rule on lines of their own")
        }
        Kind::Equals | Kind::DoubleArrow if scene.expects(Kind::RightArrow) && scene.expects(Kind::Tilde) => {
            ("a lambda needs `->` after its parameters", "write `\\x -> …`")
        }
        Kind::RightArrow if in_left_side && !is_type_declaration => ("a rule needs `=`, not `->`", "write `=`"),
        Kind::Equals if scene.follows(Kind::Bar) || scene.expects(Kind::AnExpression) => return None,
        Kind::Equals if scene.expects(Kind::CloseBrace) && scene.expects(Kind::Comma) => {
            ("the fields of a record are separated by commas", "put a comma before this field")
        }
        Kind::Bar if scene.follows(Kind::Equals) && !is_type_declaration => {
            ("a rule with guards has no `=` before its first `|`", "write `f x | condition = result`")
        }
        Kind::Equals
            if scene.items() == Items::Statements && scene.open_bracket().is_none() && !scene.expects(Kind::Then) =>
        {
            (
                "a definition in a `do` block needs `let`",
                "write `let x = …` for a value, or `x <- …` for the result of an action",
            )
        }
        Kind::Equals
            if scene.expects(Kind::DoubleColon) && scene.expects(Kind::OpenBrace) && !scene.expects(Kind::Of) =>
        {
            ("`=` cannot stand inside an expression", "compare with `==`, or unify with `=:=`")
        }
        Kind::LeftArrow if scene.items() != Items::Statements && scene.open_bracket().is_none() => {
            ("`<-` can stand only in a `do` block or a list comprehension", "start the block with `do`")
        }
        Kind::Comma
            if is_type_declaration && scene.last_of(Kind::Deriving).is_some() && scene.open_bracket().is_none() =>
        {
            ("several derived classes need parentheses", "write `deriving (Eq, Show)`")
        }
        Kind::CloseBracket if scene.follows(Kind::Comma) => ("a list cannot end with a comma", "remove the comma"),
        Kind::Bar if scene.expects(Kind::CloseBracket) && scene.expects(Kind::Tilde) => {
            ("a list pattern cannot have a `|`", "write the first element and the rest as `(x : xs)`")
        }
        Kind::Operator if is_directive && found.starts_line => {
            ("this is a directive for the preprocessor", "start the file with `{-# LANGUAGE CPP #-}`")
        }
        Kind::Operator
            if scene.item.is_empty() && ["#", "//", "/*", "/**", "%"].iter().any(|mark| found.is_word(mark)) =>
        {
            ("this does not start a comment", "write `-- …` or `{- … -}`")
        }
        Kind::Operator if scene.item.is_empty() && found.is_word(">") => {
            ("`>` marks code only in a literate file", "give the file the extension `.lcurry`")
        }
        Kind::Name if found.module.is_some() && scene.expects(Kind::Name) => {
            ("a qualified name cannot stand here", "leave out the module")
        }
        _ => return None,
    };
    Some(scene.error(message).help(help))
}

fn misplaced_keyword(scene: &Scene) -> Option<Diagnostic> {
    const OPENING: Kinds = Kinds::of(&[Kind::Backslash, Kind::Do, Kind::If, Kind::Case, Kind::Fcase, Kind::Let]);
    let (found, quoted) = (scene.found, scene.quote(scene.found));
    let next = scene.next().map_or(Kind::End, |next| next.kind);
    let as_name = |keyword: &crate::token::Token| {
        let name = scene.source(keyword.span);
        Diagnostic::error(keyword.span, format!("`{name}` is a keyword, so it cannot be a name"))
            .help(format!("choose another name, such as `{name}'`"))
    };
    // `type = 1` and `f free = 1` fail only after the keyword.
    let signs = matches!(found.kind, Kind::Equals | Kind::DoubleColon | Kind::Comma | Kind::Bar);
    if let [only] | [_, only] = scene.item
        && (Kinds::TOP_LEVEL.has(only.kind) || matches!(only.kind, Kind::Free | Kind::External | Kind::Default))
        && (signs || only.kind == Kind::Free)
    {
        return Some(as_name(only));
    }
    let starts_item = scene.item.is_empty();
    Some(match found.kind {
        Kind::Let if starts_item && scene.items() == Items::TopLevel => {
            scene.error("a declaration at the top level has no `let`").help("remove it")
        }
        Kind::Module if starts_item && next == Kind::Name => {
            scene.error("a file has one header, and it comes before the imports and declarations")
        }
        Kind::Where if scene.expects(Kind::AnExpression) || scene.starts_with(Kind::Module) => return None,
        Kind::Where if scene.open_bracket().is_some() || scene.items() == Items::Statements => {
            scene.error("`where` belongs to a rule or an alternative, not to an expression").help("use `let … in …`")
        }
        kind if Kinds::TOP_LEVEL.has(kind) && starts_item && next == Kind::Name => {
            scene.error(format!("{quoted} declarations can stand only at the top level"))
        }
        kind if OPENING.has(kind) && scene.expects(Kind::DoubleColon) && scene.expects(Kind::OpenBrace) => {
            let error = scene.error(format!("an argument that starts with {quoted} needs parentheses"));
            error.help(format!("put it in parentheses, or write `$` before {quoted}"))
        }
        Kind::Then | Kind::Else | Kind::Of | Kind::In | Kind::Where | Kind::Deriving
            if !scene.expects(Kind::Equals) =>
        {
            return None;
        }
        kind if kind.is_keyword() && scene.expects(Kind::Name) && !OPENING.has(kind) && kind != Kind::Where => {
            as_name(found)
        }
        _ => return None,
    })
}
