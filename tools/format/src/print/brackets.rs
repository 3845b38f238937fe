//! Parentheses, and lists, tuples and records with their commas at the start of the line.

use super::Printer;
use crate::align::Run;
use crate::words::Stretch;
use curry_syntax::TokenKind as Kind;

impl Printer<'_> {
    pub(super) fn bracket(&mut self, opener: usize) {
        let end = self.words[opener].end;
        let inside = opener + 1..end - 1;
        if self.flat(opener..end) {
            return;
        }
        let column = self.page.begin(opener);
        let (anchor, separators) = (self.page.anchor, self.separators(opener));
        if inside.is_empty() || (separators.len() == 1 && self.kind(opener) == Kind::OpenParenthesis) {
            self.page.word(opener);
            if column > anchor && self.hangs(inside.clone()) { self.chain(inside) } else { self.anchored(inside) }
        } else {
            // In PAKCS a comma in the column of a block would start an item.
            let column = column.max(self.page.floor + 1);
            let element = if self.kind(opener) == Kind::OpenBrace { Self::field } else { Self::anchored };
            self.rows(&separators, inside.end, column, element);
            self.page.break_line(column);
        }
        self.page.word(end - 1);
        self.page.anchor = anchor;
    }

    /// The bracket, and the commas and the bar between its elements.
    fn separators(&self, opener: usize) -> Vec<usize> {
        let mut separators = vec![opener];
        // The labels of `{ x, y :: Int }` are one element.
        let mut is_complete = self.kind(opener) != Kind::OpenBrace;
        for index in self.words.outermost(opener + 1..self.words[opener].end - 1) {
            match self.kind(index) {
                Kind::Equals | Kind::DoubleColon => is_complete = true,
                Kind::Comma | Kind::Bar if is_complete => {
                    separators.push(index);
                    is_complete = self.kind(opener) != Kind::OpenBrace;
                }
                _ => {}
            }
        }
        separators
    }

    /// Writes elements, each after its separator, with the separators that start a line in one column.
    ///
    /// The author's rows are kept. If there are none, each element gets a line, unless all are mere names or literals.
    pub(super) fn rows(&mut self, separators: &[usize], end: usize, column: usize, write: fn(&mut Self, Stretch)) {
        let element = |place: usize| separators[place] + 1..separators.get(place + 1).copied().unwrap_or(end);
        let has_rows = separators[1..].iter().any(|&separator| self.is_broken_at(separator));
        let is_filled = has_rows || (0..separators.len()).all(|place| self.is_simple(element(place)));
        let mut is_below = false;
        for (place, &separator) in separators.iter().enumerate() {
            if self.kind(separator).closer().is_some() {
                self.page.word(separator);
            } else {
                let is_full = self.page.column_of(separator) + self.words.width(separator..element(place).end)
                    > self.page.width();
                let starts_qualifiers =
                    self.kind(separator) == Kind::Bar && self.kind(separators[0]) == Kind::OpenBracket;
                if place == 0 || starts_qualifiers {
                    self.page.break_line(column);
                } else if self.is_broken_at(separator) || !is_filled || is_below || is_full {
                    self.page.break_paragraph(column);
                }
                self.page.leading(separator);
            }
            self.page.space();
            self.page.anchor = column + 2;
            self.page.begin(separator + 1);
            let line = self.page.line();
            write(self, element(place));
            is_below = self.page.line() > line;
        }
    }

    /// A name or literal, or an entry in a list of exports.
    fn is_simple(&self, element: Stretch) -> bool {
        element.len() <= 1
            || (element.len() == 2 && self.kind(element.start) == Kind::Minus)
            || (element.len() == 4 && self.kind(element.start + 2) == Kind::DotDot)
    }

    fn field(&mut self, field: Stretch) {
        let Some(sign) = self.words.find(field.clone(), &[Kind::Equals, Kind::DoubleColon]) else {
            return self.anchored(field);
        };
        let anchor = self.page.begin(field.start);
        let is_first_on_line = anchor == self.page.anchor;
        self.page.anchor = anchor;
        if self.kind(sign) == Kind::DoubleColon && !self.fits(field.clone()) {
            return self.signature(field, sign);
        }
        self.page.words(field.start..sign);
        if is_first_on_line {
            self.page.align(sign, Run(usize::MAX, anchor as u64));
        }
        self.page.word(sign);
        self.right_side(sign + 1..field.end, anchor);
    }
}
