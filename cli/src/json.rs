//! Diagnostics for editors: one array, on one line.

use curry_source::{Diagnostic, FileId, Files, Severity, Span};
use serde_json::{Map, Value, json};
use std::collections::HashMap;

pub fn diagnostics(messages: &[Diagnostic], files: &dyn Files) -> Value {
    let mut places = Places { files, line_starts: HashMap::new() };
    let mut describe = |message: &Diagnostic| {
        let (severity, code) = match message.severity {
            Severity::Error => ("error", None),
            Severity::Warning(name) => ("warning", Some(name)),
        };
        let label = |label: &curry_source::Label| places.with(Some(label.span), json!({"message": label.text}));
        let labels: Vec<Value> = message.labels.iter().map(label).collect();
        let fields = json!({
            "severity": severity, "code": code, "message": message.message,
            "labels": labels, "notes": message.notes, "help": message.help,
        });
        places.with(message.span, fields)
    };
    messages.iter().map(&mut describe).collect()
}

struct Places<'a> {
    files: &'a dyn Files,
    line_starts: HashMap<FileId, Vec<usize>>,
}

impl Places<'_> {
    /// An object with the fields of a place added. They are null if there is none.
    fn with(&mut self, span: Option<Span>, fields: Value) -> Value {
        let found = span.and_then(|span| Some((span, self.files.file(span.file)?)));
        let range = found.map(|(span, file)| {
            let breaks = file.text.match_indices('\n').map(|(at, _)| at + 1);
            let starts = self.line_starts.entry(span.file).or_insert_with(|| [0].into_iter().chain(breaks).collect());
            [span.start, span.end].map(|offset| {
                let offset = file.text.floor_char_boundary(offset as usize);
                let line = starts.partition_point(|&start| start <= offset);
                (line, file.text[starts[line - 1]..offset].chars().count() + 1)
            })
        });
        let place = json!({
            "file": found.map(|(_, file)| file.path),
            "line": range.map(|[start, _]| start.0), "column": range.map(|[start, _]| start.1),
            "endLine": range.map(|[_, end]| end.0), "endColumn": range.map(|[_, end]| end.1),
        });
        let objects =
            [place, fields].into_iter().filter_map(|it| if let Value::Object(it) = it { Some(it) } else { None });
        Value::Object(objects.flatten().collect::<Map<_, _>>())
    }
}
