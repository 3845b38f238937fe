//! `curry fmt` on a text in the editor.

use crate::protocol::{Answer, failed};
use crate::view::View;
use curry_source::Diagnostic;
use serde_json::{Value, json};

/// One edit, from the first line that changes to the last. A text with a syntax error gets none, since the editor
/// shows that error already.
pub fn format(view: &View, _: &Value) -> Answer {
    let (document, old) = (view.document, &view.document.text);
    if document.reading.diagnostics.iter().any(Diagnostic::is_error) {
        return Ok(Value::Null);
    }
    let new =
        curry_format::format(document.file, old, curry_driver::is_literate(&document.path)).map_err(|errors| {
            let line =
                errors.first().and_then(|error| error.span).map_or(0, |span| view.lines.position(span.start).line);
            failed(format!("line {}: {}", line + 1, errors.first().map_or("", |error| &error.message)))
        })?;
    if new == *old {
        return Ok(json!([]));
    }
    let start = common(old.split_inclusive('\n').zip(new.split_inclusive('\n')));
    let rest = common(old[start..].split_inclusive('\n').rev().zip(new[start..].split_inclusive('\n').rev()));
    Ok(json!([view.edit(view.span(start as u32, (old.len() - rest) as u32), &new[start..new.len() - rest])]))
}

fn common<'a>(lines: impl Iterator<Item = (&'a str, &'a str)>) -> usize {
    lines.take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
}
