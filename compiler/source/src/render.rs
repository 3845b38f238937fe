//! The one place where a diagnostic becomes text.
//!
//! ariadne draws the labels, one line of an excerpt at a time: given a whole file, it would index all of it for each
//! diagnostic, print a line however long it is, and count form feeds as line breaks.

use crate::excerpt::{self, Line, Mark};
use crate::{Diagnostic, FileId, Files, Span};
use ariadne::{Color, Config, Fmt, Label, Report, ReportKind, Source};

/// A report that names `FILE:LINE:COLUMN` and shows the source. It ends with a line break.
pub fn render(diagnostic: &Diagnostic, files: &dyn Files, colour: bool) -> String {
    render_titled(if diagnostic.is_error() { "Error:" } else { "Warning:" }, diagnostic, files, colour)
}

/// As [`render`], for a report that is neither an error nor a warning.
pub fn render_titled(title: &str, diagnostic: &Diagnostic, files: &dyn Files, colour: bool) -> String {
    let accent = if diagnostic.is_error() { Color::Red } else { Color::Yellow };
    let sections = sections(diagnostic, files);
    let last_line = sections.iter().filter_map(|section| section.lines.last()).map(|line| line.number).max();
    let mut page = Page { text: String::new(), colour, margin: last_line.map(|last| last.to_string().len() + 1) };
    page.text = format!("{} {}\n", page.paint(title, accent), diagnostic.message);
    for (index, section) in sections.iter().enumerate() {
        let corner = if index == 0 { "╭─[" } else { "├─[" };
        page.row("", corner, &format!("{} {}", section.place, page.paint("]", FRAME)));
        let mut previous = None;
        for line in &section.lines {
            if previous.replace(line.number).is_some_and(|previous| previous + 1 < line.number) {
                page.row("", "┆", "");
            }
            page.row(&line.number.to_string(), "│", &line.text);
            for row in draw_labels(line) {
                page.row("", "│", &page.paint(&row, accent));
            }
        }
    }
    for note in &diagnostic.notes {
        page.remark("Note:", note);
    }
    if let Some(help) = &diagnostic.help {
        page.remark("Help:", help);
    }
    if let Some(margin) = page.margin {
        page.text += &format!("{}\n", page.paint(&format!("{}╯", "─".repeat(margin + 1)), FRAME));
    }
    page.text
}

const FRAME: Color = Color::Fixed(246);

/// What is shown of one file.
struct Section<'a> {
    /// `FILE:LINE:COLUMN` of its first mark.
    place: String,
    lines: Vec<Line<'a>>,
}

/// The diagnostic's own file comes first.
fn sections<'a>(diagnostic: &'a Diagnostic, files: &dyn Files) -> Vec<Section<'a>> {
    let mut marks: Vec<(Span, &str)> = diagnostic.labels.iter().map(|label| (label.span, &*label.text)).collect();
    if let Some(span) = diagnostic.span {
        let own = marks.iter().position(|mark| mark.0 == span).map_or((span, ""), |index| marks.remove(index));
        marks.insert(0, own);
    }
    let mut seen: Vec<FileId> = Vec::new();
    let mut sections = Vec::new();
    for &(first, _) in &marks {
        let Some(file) = files.file(first.file).filter(|_| !seen.contains(&first.file)) else { continue };
        seen.push(first.file);
        let own = marks.iter().filter(|(span, _)| span.file == first.file);
        let own = own.map(|&(span, remark)| Mark { range: span.start as usize..span.end as usize, remark });
        let position = file.position(excerpt::anchor(file.text, first.start as usize) as u32);
        let place = format!("{}:{}:{}", file.path, position.line, position.column);
        sections.push(Section { place, lines: excerpt::lines(file.text, own.collect()) });
    }
    sections
}

/// The rows that stand under a line.
fn draw_labels(line: &Line) -> Vec<String> {
    let mut report = Report::build(ReportKind::Error, 0..0).with_config(Config::new().with_color(false));
    // From right to left, so that no arrows cross.
    for (order, mark) in (0..).zip(line.marks.iter().rev()) {
        let remark = if mark.remark.is_empty() { "here" } else { mark.remark };
        report.add_label(Label::new(mark.range.clone()).with_message(remark.replace('\n', " ")).with_order(order));
    }
    let mut drawn = Vec::new();
    report.finish().write(Source::from(&line.text), &mut drawn).expect("writing to memory cannot fail");
    let drawn = String::from_utf8_lossy(&drawn);
    let mut rows = drawn.lines().filter_map(|row| row.strip_prefix("   │ ")).map(str::trim_end);
    match line.marks.as_slice() {
        [only] if only.remark.is_empty() => rows.next().map(|row| row.replace(['─', '┬'], "^")).into_iter().collect(),
        _ => rows.filter(|row| row.contains(|drawn| !matches!(drawn, ' ' | '│'))).map(str::to_owned).collect(),
    }
}

struct Page {
    text: String,
    colour: bool,
    /// The width of the line numbers, if any source is shown.
    margin: Option<usize>,
}

impl Page {
    fn paint(&self, text: &str, colour: Color) -> String {
        text.fg(self.colour.then_some(colour)).to_string()
    }

    fn row(&mut self, number: &str, frame: &str, content: &str) {
        let margin = match self.margin {
            Some(width) => self.paint(&format!("{number:>width$} {frame}"), FRAME),
            None => " ".to_owned(),
        };
        self.text += format!("{margin} {content}").trim_end();
        self.text.push('\n');
    }

    fn remark(&mut self, title: &str, text: &str) {
        let mut title = self.paint(title, Color::Cyan);
        for line in text.lines() {
            self.row("", "│", &format!("{title} {line}"));
            title = " ".repeat("Note:".len());
        }
    }
}
