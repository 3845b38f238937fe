//! The one place where a diagnostic becomes text.

use crate::{Diagnostic, Files, Span};
use ariadne::{Config, IndexType, Label, Report, ReportKind};

/// An ariadne report that names `FILE:LINE:COLUMN` and shows the source.
pub fn render(diagnostic: &Diagnostic, files: &dyn Files, colour: bool) -> String {
    let mut sources = Vec::new();
    let mut place = |span: Span| {
        let file = files.file(span.file)?;
        if !sources.iter().any(|(path, _)| path == file.path) {
            sources.push((file.path.to_owned(), file.text));
        }
        Some((file.path.to_owned(), span.start as usize..span.end as usize))
    };
    let Some(primary) = diagnostic.span.and_then(&mut place) else { return without_source(diagnostic) };
    let kind = if diagnostic.is_error() { ReportKind::Error } else { ReportKind::Warning };
    let config = Config::new().with_color(colour).with_index_type(IndexType::Byte);
    let mut report = Report::build(kind, primary.clone()).with_config(config).with_message(&diagnostic.message);
    if diagnostic.labels.iter().all(|label| Some(label.span) != diagnostic.span) {
        report.add_label(Label::new(primary).with_message("here"));
    }
    for label in &diagnostic.labels {
        if let Some(at) = place(label.span) {
            report.add_label(Label::new(at).with_message(&label.text));
        }
    }
    report.with_notes(&diagnostic.notes);
    report.with_helps(&diagnostic.help);
    let mut text = Vec::new();
    match report.finish().write(ariadne::sources(sources), &mut text) {
        Ok(()) => String::from_utf8_lossy(&text).into_owned(),
        Err(_) => without_source(diagnostic),
    }
}

fn without_source(diagnostic: &Diagnostic) -> String {
    let mut text = format!("{}: {}\n", if diagnostic.is_error() { "Error" } else { "Warning" }, diagnostic.message);
    for note in &diagnostic.notes {
        text += &format!("  Note: {note}\n");
    }
    if let Some(help) = &diagnostic.help {
        text += &format!("  Help: {help}\n");
    }
    text
}
