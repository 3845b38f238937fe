//! Literate files: the prose is blanked out, so that the code keeps its offsets.

use curry_source::{Diagnostic, FileId, Span};

/// The code of a literate file: lines after `>`, and lines between `\begin{code}` and `\end{code}`.
pub(crate) fn code(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> String {
    let mut code = String::with_capacity(text.len());
    let mut opened: Option<Span> = None;
    let mut has_code = false;
    for line in text.split_inclusive('\n') {
        let span = Span::new(file, code.len()..code.len() + line.trim_end().len());
        match (line.trim_end(), opened) {
            ("\\begin{code}", None) => opened = Some(span),
            ("\\end{code}", Some(_)) => opened = None,
            ("\\begin{code}", Some(earlier)) => diagnostics.push(
                Diagnostic::error(span, "`\\begin{code}` inside a block of code")
                    .label(earlier, "this block has no `\\end{code}` yet"),
            ),
            ("\\end{code}", None) => {
                diagnostics.push(Diagnostic::error(span, "`\\end{code}` without a `\\begin{code}` before it"));
            }
            (_, Some(_)) => {
                has_code = true;
                code.push_str(line);
                continue;
            }
            _ if line.starts_with('>') => {
                has_code = true;
                // The mark takes no column, which matters beside tabs. To the lexer, neither does a carriage return.
                code.push('\r');
                code.push_str(&line[1..]);
                continue;
            }
            _ => {}
        }
        push_blank(&mut code, line);
    }
    if let Some(span) = opened {
        diagnostics.push(Diagnostic::error(span, "this `\\begin{code}` has no `\\end{code}`"));
    } else if !has_code {
        diagnostics.push(
            Diagnostic::error(Span::new(file, 0..0), "this literate file has no code")
                .help("start each line of code with `>`, or give the file the extension `.curry`"),
        );
    }
    code
}

/// Adds as many spaces as `line` has bytes, and keeps its line break.
pub(crate) fn push_blank(text: &mut String, line: &str) {
    let content = line.strip_suffix('\n').unwrap_or(line);
    text.extend(std::iter::repeat_n(' ', content.len()));
    text.push_str(&line[content.len()..]);
}
