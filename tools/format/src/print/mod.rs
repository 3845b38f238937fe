//! Where lines are broken, and how far they are indented.
//!
//! What fits on the line, and has no line break of the author's that counts, stays on it. All else is broken from the
//! outside in. Indentation is relative to the page's anchor and not to the nesting, so that a block can hang from the
//! end of a line.

mod brackets;
mod declarations;
mod expressions;
mod operators;

use crate::page::{Page, STEP};
use crate::remarks::{Remarks, Sort};
use crate::words::{Stretch, Words, is_closer};
use curry_source::Span;
use curry_syntax::{Items, TokenKind as Kind};

struct Printer<'a> {
    words: &'a Words<'a>,
    page: Page<'a>,
}

/// The text, or the word at which it is nested too deeply.
pub fn module(words: &Words, remarks: &Remarks) -> Result<String, Span> {
    let first = words.top_level.first().map_or(words.count() - 1, |first| first.start);
    let is_indented = !words.top_level.is_empty() && words[first].column != usize::from(remarks.has_marks);
    let has_branches = remarks.all.iter().any(|remark| remark.sort == Sort::Conditional);
    if is_indented && (has_branches || words.has_long_quotation(0..words.count())) {
        // What stays as it is cannot be moved with the rest.
        return Ok(remarks.text.to_owned());
    }
    let mut printer = Printer { words, page: Page::new(words, remarks) };
    for item in Some(0..first).filter(|header| !header.is_empty()).iter().chain(&words.top_level) {
        printer.page.break_paragraph(0);
        let range = words[item.start].span.start as usize..words[item.end - 1].span.end as usize;
        if remarks.is_conditional(range, words[item.end].span.start as usize) || words.has_long_quotation(item.clone())
        {
            printer.page.verbatim(item.clone());
        } else {
            printer.item(item.clone(), Items::TopLevel, 0);
        }
    }
    printer.page.finish()
}

impl Printer<'_> {
    fn kind(&self, index: usize) -> Kind {
        self.words[index].kind
    }

    /// Whether it has room from a column on, with the brackets that close after it.
    fn fits_from(&self, column: usize, stretch: Stretch) -> bool {
        let closers =
            (stretch.end..self.words.count()).take(8).take_while(|&next| self.kind(next) == Kind::CloseParenthesis);
        column + self.words.width(stretch.clone()) + closers.count() <= self.page.width()
    }

    fn fits(&self, stretch: Stretch) -> bool {
        self.fits_from(self.page.column_of(stretch.start), stretch)
    }

    /// Writes it on this line if it fits, and says whether it did.
    fn flat(&mut self, stretch: Stretch) -> bool {
        let fits = stretch.is_empty() || self.fits(stretch.clone());
        if fits {
            self.page.words(stretch);
        }
        fits
    }

    /// Whether a line break before or after a separator is to be kept.
    fn is_broken_at(&self, separator: usize) -> bool {
        let next = &self.words[separator + 1];
        self.words[separator].starts_line
            || self.words[separator].is_forced
            || (next.starts_line && !is_closer(next.kind))
    }

    /// Writes the items of a block from where the page stands, each in the column of the first.
    fn block(&mut self, keyword: usize) {
        let Some(block) = self.words.block(keyword) else { return };
        let outer = self.page.floor;
        let column = self.page.begin(keyword + 1);
        for (place, item) in block.items.iter().enumerate() {
            if place > 0 {
                self.page.break_paragraph(column);
            }
            (self.page.floor, self.page.anchor) = (column, column);
            curry_source::deeper(|| self.item(item.clone(), block.sort, keyword));
        }
        self.page.floor = outer;
    }

    /// Writes a keyword, and its block on the lines below.
    fn block_below(&mut self, keyword: usize, anchor: usize) {
        self.page.word(keyword);
        if self.words.block(keyword).is_some() {
            self.page.break_line(anchor + STEP);
            self.block(keyword);
        }
    }

    /// The anchor for what starts with a word, once the comments before it are written.
    fn anchor_at(&mut self, index: usize) -> usize {
        self.page.begin(index);
        self.page.anchor
    }
}
