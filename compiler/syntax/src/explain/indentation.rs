//! Lines that start in the wrong column.

use super::Scene;
use crate::parser::Items;
use crate::token::{Kind, Kinds, Token};
use curry_source::Diagnostic;

pub(super) fn explain(scene: &Scene) -> Option<Diagnostic> {
    let (line, error) = too_little(scene).or_else(|| too_much(scene))?;
    let (column, noun) = (scene.failure.block.indentation, scene.noun());
    let mut error = error.help(format!("start all {noun}s of a block in one column"));
    if let Some(first) = scene.item.first() {
        error = error.label(first.span, format!("this {noun} starts in column {column}"));
        if has_tab_before(scene, first) != has_tab_before(scene, line) {
            error = error.note("only one of these lines is indented with tabs, and a tab stop is every 8 columns");
        }
    }
    Some(error.label(line.span, format!("this starts in column {}", line.column)))
}

/// A line that has left its block, and fits none of the blocks around it.
fn too_little<'a>(scene: &Scene<'a>) -> Option<(&'a Token, Diagnostic)> {
    let found = scene.found;
    // After `let`, a line without `=` is more likely the body, which lacks its `in`.
    let rest = scene.tokens[scene.failure.at + 1..].iter().take(super::REACH);
    let defines =
        rest.take_while(|token| !token.starts_line).any(|token| matches!(token.kind, Kind::Equals | Kind::DoubleColon));
    let could_start = !Kinds::CONTINUING.has(found.kind) && (defines || !scene.expects(Kind::In));
    (found.starts_line && found.column < scene.failure.block.indentation && could_start)
        .then(|| (found, scene.error(format!("this line is indented less than the {} before it", scene.noun()))))
}

/// A line that was meant as an item of its own, which shows at its `=`, `<-` or `->`, or at its first keyword.
fn too_much<'a>(scene: &Scene<'a>) -> Option<(&'a Token, Diagnostic)> {
    let (found, items) = (scene.found, scene.items());
    let declares = matches!(items, Items::TopLevel | Items::Members | Items::Locals);
    let line = match found.kind {
        _ if scene.open_bracket().is_some() || scene.failure.block.indentation == 0 || scene.item.is_empty() => None,
        kind if found.starts_line && items == Items::TopLevel && Kinds::TOP_LEVEL.has(kind) => Some(found),
        Kind::Let if found.starts_line && items == Items::Statements => Some(found),
        Kind::Equals | Kind::Bar | Kind::DoubleColon if declares => line_of_new_item(scene),
        Kind::RightArrow if items == Items::Alternatives => line_of_new_item(scene),
        Kind::LeftArrow if items == Items::Statements => line_of_new_item(scene),
        _ => None,
    }?;
    let noun = scene.noun();
    let message = format!("this line is indented more than the {noun} before it, so it continues that {noun}");
    Some((line, Diagnostic::error(line.span, message)))
}

/// The first token of the failure's line, if all from there on could be a pattern, and the line before it is complete.
fn line_of_new_item<'a>(scene: &Scene<'a>) -> Option<&'a Token> {
    const ENDINGS: Kinds = Kinds::LEAVES.with(Kinds::CLOSERS);
    const OPENINGS: Kinds = Kinds::LEAVES.with(Kinds::of(&[Kind::OpenParenthesis, Kind::OpenBracket]));
    let start = scene.item.iter().rposition(|token| token.starts_line).filter(|&start| start > 0)?;
    let (before, line) = scene.item.split_at(start);
    let is_pattern = line.iter().all(|token| !token.kind.is_keyword() && token.kind != Kind::Equals);
    let fits = is_pattern && OPENINGS.has(line[0].kind) && ENDINGS.has(before[start - 1].kind);
    (fits && !scene.found.starts_line).then_some(&line[0])
}

fn has_tab_before(scene: &Scene, token: &Token) -> bool {
    scene.text[..token.span.start as usize]
        .bytes()
        .rev()
        .take(200)
        .take_while(|&byte| byte != b'\n')
        .any(|byte| byte == b'\t')
}
