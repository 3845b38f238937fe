//! The lines under construction. The page writes each remark when it is given the word after it, so none is lost.

use crate::align::{self, Line, Run};
use crate::remarks::{Remark, Remarks, Sort};
use crate::words::{Stretch, Words};
use curry_source::Span;

pub const WIDTH: usize = 80;
pub const STEP: usize = 2;

/// Indentation makes the output quadratic in the depth of nesting, so there is a limit.
const DEEPEST_INDENTATION: usize = 2000;

pub struct Page<'a> {
    words: &'a Words<'a>,
    remarks: &'a Remarks<'a>,
    lines: Vec<Line>,
    column: usize,
    pending: Option<Break>,
    /// The first remark that has not been written.
    remark: usize,
    /// The end in the source of what was written last.
    done: usize,
    /// What the next line starts with, in a literate file.
    margin: &'static str,
    /// The indentation of the last line of code, and the column in the source of its comment.
    last_code: (usize, Option<usize>),
    too_deep: Option<Span>,
    /// The column that further lines of what is being written are indented from.
    pub anchor: usize,
    /// The column of the innermost block, which only its items may start in.
    pub floor: usize,
}

/// A line break that is made when the next word comes, so that a comment can still end the line before.
#[derive(Clone, Copy)]
struct Break {
    indentation: usize,
    keeps_blank_line: bool,
}

impl<'a> Page<'a> {
    pub fn new(words: &'a Words, remarks: &'a Remarks) -> Self {
        Page {
            words,
            remarks,
            lines: vec![],
            column: 0,
            pending: Some(Break { indentation: 0, keeps_blank_line: false }),
            remark: 0,
            done: 0,
            margin: if remarks.is_literate { "> " } else { "" },
            last_code: (0, None),
            too_deep: None,
            anchor: 0,
            floor: 0,
        }
    }

    pub fn width(&self) -> usize {
        WIDTH - if self.remarks.has_marks { "> ".len() } else { 0 }
    }

    /// How many lines have been begun.
    pub fn line(&self) -> usize {
        self.lines.len()
    }

    /// The column in which a word would start if it came next.
    pub fn column_of(&self, index: usize) -> usize {
        self.pending.map_or(self.column + usize::from(self.words[index].is_spaced), |pending| pending.indentation)
    }

    /// Whether a remark that ends its line stands before the next word.
    pub fn is_broken_by_remark(&self, index: usize) -> bool {
        let (word, remark) = (&self.words[index], self.remarks.all.get(self.remark));
        word.starts_line && remark.is_some_and(|remark| remark.range.start < word.span.start as usize)
    }

    pub fn break_line(&mut self, indentation: usize) {
        self.pending = Some(Break { indentation, keeps_blank_line: false });
        self.anchor = indentation;
    }

    /// As [`Self::break_line`], with an empty line if the source has any there.
    pub fn break_paragraph(&mut self, indentation: usize) {
        self.pending = Some(Break { indentation, keeps_blank_line: true });
        self.anchor = indentation;
    }

    pub fn words(&mut self, stretch: Stretch) {
        stretch.for_each(|index| self.word(index));
    }

    pub fn word(&mut self, index: usize) {
        self.begin(index);
        let word = &self.words[index];
        self.push(&word.text);
        self.done = self.done.max(word.span.end as usize);
    }

    /// Writes a separator that starts a line. If it ends one in the source, the comments after it come first.
    pub fn leading(&mut self, index: usize) {
        if self.words[index + 1].starts_line && !self.words[index].starts_line {
            self.write_remarks(index);
            self.done = self.words[index].span.end as usize;
            self.write_remarks(index + 1);
            self.open_line(self.words[index + 1].span.start as usize);
        }
        self.word(index);
    }

    /// Writes all that comes before a word, and gives the column in which it starts.
    pub fn begin(&mut self, index: usize) -> usize {
        let has_comment = self.write_remarks(index);
        let word = &self.words[index];
        if self.pending.is_some_and(|pending| pending.indentation > DEEPEST_INDENTATION) {
            self.too_deep.get_or_insert(word.span);
        }
        self.open_line(word.span.start as usize);
        if word.is_spaced || has_comment {
            self.space();
        }
        self.column
    }

    pub fn space(&mut self) {
        if self.pending.is_none()
            && self.lines.last().is_some_and(|line| !line.code.is_empty() && !line.code.ends_with(' '))
        {
            self.push(" ");
        }
    }

    /// Lets a word start in the same column as those of the lines around it that are of the same run.
    pub fn align(&mut self, index: usize, run: Run) {
        self.begin(index);
        if let Some(line) = self.lines.last_mut().filter(|line| line.run.is_none_or(|own| own == run)) {
            line.run = Some(run);
            line.stops.push(line.code.len());
        }
    }

    /// Writes the lines of a top-level declaration as they are.
    pub fn verbatim(&mut self, stretch: Stretch) {
        self.begin(stretch.start);
        self.done = self.words[stretch.end - 1].span.end as usize;
        self.push(&self.remarks.text[self.words[stretch.start].span.start as usize..self.done]);
        self.remark = self.remarks.all.partition_point(|remark| remark.range.start < self.done);
    }

    /// The text, or the word at which it is nested too deeply.
    pub fn finish(mut self) -> Result<String, Span> {
        self.break_paragraph(0);
        self.write_remarks(self.words.count() - 1);
        let width = self.width();
        self.too_deep.map_or_else(|| Ok(align::render(self.lines, width)), Err)
    }

    fn push(&mut self, text: &str) {
        if let Some(line) = self.lines.last_mut() {
            line.code.push_str(text);
        }
        self.column = match text.rsplit_once('\n') {
            Some((_, last)) => last.chars().count(),
            None => self.column + text.chars().count(),
        };
    }

    /// Makes the pending break, before something that starts at `offset` in the source.
    fn open_line(&mut self, offset: usize) {
        if let Some(pending) = self.pending.take() {
            self.add_line(pending, offset);
            (self.anchor, self.last_code) = (self.column, (self.column, None));
        }
    }

    fn add_line(&mut self, pending: Break, offset: usize) {
        if pending.keeps_blank_line && !self.lines.is_empty() && self.remarks.has_blank_line(self.done..offset) {
            self.lines.push(Line { margin: self.margin, ..Line::default() });
        }
        self.column = pending.indentation.min(DEEPEST_INDENTATION);
        self.lines.push(Line { margin: self.margin, code: " ".repeat(self.column), ..Line::default() });
    }

    /// Gives whether there were any.
    fn write_remarks(&mut self, index: usize) -> bool {
        let (word, first) = (&self.words[index], self.remark);
        let is_last = index == self.words.count() - 1;
        while let Some(remark) =
            self.remarks.all.get(self.remark).filter(|remark| is_last || remark.range.start < word.span.start as usize)
        {
            self.remark += 1;
            if word.starts_line || remark.starts_line || is_last {
                let indentation = self.anchor.max(self.floor + STEP);
                self.pending.get_or_insert(Break { indentation, keeps_blank_line: false });
            }
            self.write_remark(remark, if is_last { 0 } else { word.column });
            self.done = remark.range.end;
        }
        self.remark > first
    }

    /// `next_column` is that of the word after it, in the source.
    fn write_remark(&mut self, remark: &Remark, next_column: usize) {
        let whole = &self.remarks.text[remark.range.clone()];
        let text = whole.trim_end();
        let Some(pending) = self.pending else {
            if !self.lines.last().is_some_and(|line| line.code.ends_with(['(', '['])) {
                self.space();
            }
            return self.push(text);
        };
        let is_adjacent = !self.remarks.has_blank_line(self.done..remark.range.start);
        if remark.sort != Sort::Comment {
            self.add_line(pending, remark.range.start);
            self.lines.pop();
            self.lines.push(Line { code: whole.to_owned(), is_foreign: true, ..Line::default() });
            self.last_code = (0, None);
            if let Sort::Prose { then_marked } = remark.sort {
                self.margin = if then_marked { "> " } else { &" "[..usize::from(self.remarks.has_marks)] };
            }
        } else if let Some(line) =
            self.lines.last_mut().filter(|line| !remark.starts_line && !line.ends_in_line_comment)
        {
            line.comment.push_str(if line.comment.is_empty() { "" } else { " " });
            line.comment.push_str(text);
            line.ends_in_line_comment = !text.starts_with('{');
            self.last_code.1 = Some(remark.column);
            return;
        } else if is_adjacent && self.last_code.1 == Some(remark.column) && remark.column > next_column {
            self.lines.push(Line {
                margin: self.margin,
                comment: text.to_owned(),
                ends_in_line_comment: true,
                ..Line::default()
            });
        } else {
            // Code that is commented out stays at the margin, and an afterthought stays with the lines above it.
            let indentation = match remark.column {
                column if column <= usize::from(self.remarks.has_marks) => 0,
                column if column >= next_column + STEP && is_adjacent => {
                    self.last_code.0.max(pending.indentation + STEP)
                }
                _ => pending.indentation,
            };
            self.add_line(Break { indentation, ..pending }, remark.range.start);
            self.push(text);
            self.last_code = (indentation, None);
            self.lines.last_mut().into_iter().for_each(|line| line.ends_in_line_comment = !text.starts_with('{'));
        }
        self.pending = Some(Break { keeps_blank_line: true, ..pending });
    }
}
