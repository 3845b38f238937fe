//! The side table of all that stands between the words: comments, and the lines that are no Curry.

use crate::words::Words;
use curry_syntax::Reading;
use std::ops::Range;

pub struct Remark {
    pub range: Range<usize>,
    pub sort: Sort,
    /// Whether a line break stands between it and what comes before.
    pub starts_line: bool,
    /// In the source, from 0.
    pub column: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Comment,
    /// Whole lines of the preprocessor, or of a branch that it does not take.
    Conditional,
    /// Whole lines of a literate file, and whether the code after them stands behind `>`.
    Prose {
        then_marked: bool,
    },
}

pub struct Remarks<'a> {
    pub text: &'a str,
    /// In the order of the text.
    pub all: Vec<Remark>,
    pub is_literate: bool,
    /// Whether some code stands behind `>`.
    pub has_marks: bool,
}

pub fn gather<'a>(text: &'a str, reading: &Reading, words: &Words, is_literate: bool) -> Remarks<'a> {
    let code = reading.code.as_deref().unwrap_or(text);
    let mut found: Vec<_> = reading.comments.iter().map(|span| (span.range(), Sort::Comment)).collect();
    if code.starts_with("#!") {
        found.push((0..text.find('\n').unwrap_or(text.len()), Sort::Comment));
    }
    if reading.code.is_some() {
        found.extend(foreign_lines(text, code, is_literate));
    }
    found.sort_by_key(|(range, _)| range.start);
    let (mut all, mut word, mut done) = (Vec::<Remark>::new(), 0, 0);
    for (range, sort) in found {
        while word < words.count() - 1 && words[word].span.start as usize <= range.start {
            done = done.max(words[word].span.end as usize);
            word += 1;
        }
        // It lies inside a comment or a word, and is written with that.
        if range.start < done {
            continue;
        }
        let starts_line = done == 0 || sort != Sort::Comment || text[done..range.start].contains('\n');
        let line_start = text.floor_char_boundary(range.start.saturating_sub(1000));
        let before = code[line_start..range.start].rsplit('\n').next().unwrap_or("");
        let column = before.chars().fold(0, |column, character| match character {
            '\t' => column + 8 - column % 8,
            _ => column + usize::from(character != '\r'),
        });
        let adjoins = text[done..range.start].trim().is_empty() && sort == Sort::Conditional;
        match all.last_mut() {
            Some(last) if adjoins && last.sort == sort && last.range.end == done => last.range.end = range.end,
            _ => all.push(Remark { range: range.clone(), sort, starts_line, column }),
        }
        done = range.end;
    }
    Remarks { text, all, is_literate, has_marks: is_literate && code.contains('\r') }
}

/// The lines that the parser has not seen, without their line breaks.
fn foreign_lines(text: &str, code: &str, is_literate: bool) -> Vec<(Range<usize>, Sort)> {
    let (mut lines, mut start, mut in_environment) = (vec![], 0, false);
    for whole in text.split_inclusive('\n') {
        let line = whole.trim_end_matches('\n');
        let range = start..start + line.len();
        start += whole.len();
        let is_border = is_literate && matches!(line.trim_end(), "\\begin{code}" | "\\end{code}");
        in_environment ^= is_border;
        let is_marked = is_literate && !in_environment && line.starts_with('>');
        if is_border || (is_literate && !in_environment && !is_marked) {
            lines.push((range, Sort::Prose { then_marked: !in_environment }));
        } else if code[range.clone()].trim().is_empty() && !line[usize::from(is_marked)..].trim().is_empty() {
            lines.push((range, Sort::Conditional));
        }
    }
    lines
}

impl Remarks<'_> {
    /// Whether the text between two things has an empty line.
    pub fn has_blank_line(&self, between: Range<usize>) -> bool {
        let mut lines = self.text.get(between).unwrap_or("").split_inclusive('\n').skip(1);
        lines.any(|line| line.ends_with('\n') && line.trim_start_matches('>').trim().is_empty())
    }

    /// Whether the preprocessor has a say in a stretch of the text, or may continue it from below.
    pub fn is_conditional(&self, range: Range<usize>, next: usize) -> bool {
        let after = &self.all[self.all.partition_point(|remark| remark.range.start < range.start)..];
        let mut near = after.iter().take_while(|remark| remark.range.start < next);
        near.any(|remark| {
            remark.sort == Sort::Conditional
                && (remark.range.start < range.end || has_indented_branch(&self.text[remark.range.clone()]))
        })
    }
}

/// Whether the first code after one of the directives is indented.
fn has_indented_branch(lines: &str) -> bool {
    let lines = lines.lines().map(|line| line.strip_prefix("> ").unwrap_or(line));
    let mut is_first = false;
    lines.filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with("--")).any(|line| {
        let is_directive = line.trim_start().starts_with('#');
        std::mem::replace(&mut is_first, is_directive) && !is_directive && line.starts_with([' ', '\t'])
    })
}
