//! The few lines of a file that a diagnostic shows, cut to a readable width.
//!
//! An excerpt is small whatever the file is, and has no character in it that moves a terminal's cursor.

use std::ops::Range;

/// A line of up to this many bytes is shown whole.
const WIDEST_LINE: usize = 160;
/// Of a longer line, this many bytes are kept on each side of a mark, and twice as many of the mark itself.
const CONTEXT: usize = 30;

/// A stretch of one line with a remark, which may be empty.
pub(crate) struct Mark<'a> {
    pub range: Range<usize>,
    pub remark: &'a str,
}

pub(crate) struct Line<'a> {
    pub number: usize,
    pub text: String,
    /// From left to right. They count characters of `text`, and none is empty.
    pub marks: Vec<Mark<'a>>,
}

/// The offset at which a span that starts at `offset` is shown: the end of a file is the end of its last line.
pub(crate) fn anchor(text: &str, offset: usize) -> usize {
    if offset >= text.len() { text.trim_end().len() } else { text.floor_char_boundary(offset) }
}

/// The lines on which the marks start, in order. These marks count bytes of `text`, and may be out of its bounds.
pub(crate) fn lines<'a>(text: &str, mut marks: Vec<Mark<'a>>) -> Vec<Line<'a>> {
    for mark in &mut marks {
        mark.range.start = anchor(text, mark.range.start);
    }
    marks.sort_by_key(|mark| mark.range.start);
    let (mut lines, mut number, mut counted) = (Vec::new(), 1, 0);
    while let Some(first) = marks.first() {
        let at = first.range.start;
        let start = text[..at].rfind('\n').map_or(0, |before| before + 1);
        let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
        number += text[counted..start].matches('\n').count();
        counted = start;
        let line = &text[start..end];
        let on_line = marks.drain(..marks.partition_point(|mark| mark.range.start <= end)).map(|mark| {
            let from = mark.range.start - start;
            let to = line.floor_char_boundary(mark.range.end.saturating_sub(start).min(line.trim_end().len()));
            Mark { range: from..to.max(from), ..mark }
        });
        lines.push(cut(number, line, on_line.collect()));
    }
    lines
}

fn cut<'a>(number: usize, line: &str, mut marks: Vec<Mark<'a>>) -> Line<'a> {
    let mut windows = Vec::new();
    if line.len() <= WIDEST_LINE {
        windows.push(0..line.len());
    } else {
        for Mark { range, .. } in &mut marks {
            range.end = line.floor_char_boundary(range.end.min(range.start + 2 * CONTEXT));
            let start = line.floor_char_boundary(range.start.saturating_sub(CONTEXT));
            windows.push(start..line.floor_char_boundary(range.end + CONTEXT));
        }
    }
    let mut shown = Vec::new();
    // For each byte offset that is shown, its index in `shown`.
    let mut places = Vec::new();
    let mut done = 0;
    for window in windows {
        if window.start > done {
            shown.push('…');
        }
        let start = window.start.max(done);
        done = window.end.max(done);
        for (offset, character) in line[start..done].char_indices() {
            places.push((start + offset, shown.len()));
            match character {
                '\t' => shown.resize(shown.len() + 8 - shown.len() % 8, ' '),
                _ if character.is_whitespace() => shown.push(' '),
                _ if is_unprintable(character) => shown.push('·'),
                _ => shown.push(character),
            }
        }
        places.push((done, shown.len()));
    }
    if done < line.len() {
        shown.push('…');
    }
    let place = |offset| places[places.partition_point(|&(at, _)| at < offset)].1;
    for Mark { range, .. } in &mut marks {
        *range = place(range.start)..place(range.end).max(place(range.start) + 1);
        shown.resize(shown.len().max(range.end), ' ');
    }
    Line { number, text: shown.into_iter().collect(), marks }
}

/// Controls, characters without width, and those that reverse the direction of the text.
fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{FEFF}')
        || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}')
}
