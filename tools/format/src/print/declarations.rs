//! The items of blocks: rules, alternatives, signatures, and the declarations of the top level.

use super::Printer;
use crate::align::Run;
use crate::page::STEP;
use crate::words::Stretch;
use curry_syntax::{Items, TokenKind as Kind};
use std::hash::BuildHasher;

/// Up to this column the arrows of a signature stand under its `::`.
const FURTHEST_SIGNATURE: usize = 24;

impl Printer<'_> {
    /// `block` tells it from the items of other blocks.
    pub(super) fn item(&mut self, item: Stretch, sort: Items, block: usize) {
        use Kind::*;
        let separator = if sort == Items::Alternatives { RightArrow } else { Equals };
        match (sort, self.kind(item.start)) {
            (Items::Statements, _) => self.phrase(item),
            (_, Data | Newtype) => self.data(item),
            (_, Class | Instance) => self.class(item),
            (_, Module | Import | Default | External) => self.application(item),
            (_, Type) => self.synonym(item),
            _ => match self.words.find(item.clone(), &[separator, Bar, DoubleColon]) {
                Some(colons) if self.kind(colons) == DoubleColon => self.signature(item, colons),
                Some(first) => self.rule(item, first, separator, block),
                None => self.names(item),
            },
        }
    }

    /// Words with commas between them, as in `x, y free`.
    fn names(&mut self, stretch: Stretch) {
        let indentation = self.anchor_at(stretch.start) + STEP;
        for index in stretch.clone() {
            let is_after_comma = index > stretch.start && self.kind(index - 1) == Kind::Comma;
            if is_after_comma && (self.is_broken_at(index - 1) || !self.fits(index..(index + 2).min(stretch.end))) {
                self.page.break_line(indentation);
            }
            self.page.word(index);
        }
    }

    pub(super) fn signature(&mut self, whole: Stretch, colons: usize) {
        if self.flat(whole.clone()) {
            return;
        }
        let anchor = self.anchor_at(whole.start);
        self.names(whole.start..colons);
        let first = self.words.find(colons + 1..whole.end, &[Kind::RightArrow, Kind::DoubleArrow]).unwrap_or(whole.end);
        let is_near = self.page.column_of(colons) <= anchor + FURTHEST_SIGNATURE && self.fits(colons + 1..first);
        if self.is_broken_at(colons) || !(is_near || self.fits(colons..whole.end)) {
            self.page.break_line(anchor + STEP);
        }
        let column = self.page.column_of(colons);
        self.page.leading(colons);
        self.arrows(colons + 1..whole.end, column);
    }

    /// A type, of which the arrows that start a line stand in a column.
    fn arrows(&mut self, stretch: Stretch, column: usize) {
        let next_arrow = |from| self.words.find(from..stretch.end, &[Kind::RightArrow, Kind::DoubleArrow]);
        let mut start = stretch.start;
        loop {
            let (end, line) = (next_arrow(start).unwrap_or(stretch.end), self.page.line());
            self.anchored(start..end);
            if end == stretch.end {
                return;
            }
            start = end + 1;
            let next = end..next_arrow(start).unwrap_or(stretch.end);
            if self.is_broken_at(end) || self.page.line() > line || !self.fits(next) {
                self.page.break_line(column);
            }
            self.page.leading(end);
        }
    }

    fn synonym(&mut self, item: Stretch) {
        let Some(equals) = self.words.find(item.clone(), &[Kind::Equals]) else { return self.page.words(item) };
        self.application(item.start..equals);
        self.page.word(equals);
        self.right_side(equals + 1..item.end, 0);
    }

    fn class(&mut self, item: Stretch) {
        let keyword = self.words.find(item.clone(), &[Kind::Where]);
        self.chain(item.start..keyword.unwrap_or(item.end));
        if let Some(keyword) = keyword {
            self.block_below(keyword, 0);
        }
    }

    fn data(&mut self, item: Stretch) {
        if self.flat(item.clone()) {
            return;
        }
        let deriving = self.words.find(item.clone(), &[Kind::Deriving]).unwrap_or(item.end);
        let is_sign = |&index: &usize| matches!(self.kind(index), Kind::Equals | Kind::Bar);
        let signs: Vec<_> = self.words.outermost(item.start..deriving).filter(is_sign).collect();
        match signs[..] {
            _ if self.flat(item.start..deriving) => {}
            [] => self.application(item.start..deriving),
            [equals] => {
                self.application(item.start..equals);
                self.page.word(equals);
                self.right_side(equals + 1..deriving, 0);
            }
            [equals, ..] => {
                self.application(item.start..equals);
                self.rows(&signs, deriving, STEP, Self::anchored);
            }
        }
        if deriving < item.end {
            self.page.break_line(STEP);
            self.application(deriving..item.end);
        }
    }

    /// `first` is the first guard, or else the `separator`.
    fn rule(&mut self, item: Stretch, first: usize, separator: Kind, block: usize) {
        let anchor = self.anchor_at(item.start);
        let keyword = self.words.find(first..item.end, &[Kind::Where]);
        let end = keyword.unwrap_or(item.end);
        let is_one_line = self.fits(item.clone());
        if self.kind(first) == separator {
            self.left_side(item.start..first, separator, block);
            self.page.word(first);
            self.right_side(first + 1..end, anchor);
        } else {
            let bars: Vec<_> =
                self.words.outermost(first..end).filter(|&index| self.kind(index) == Kind::Bar).collect();
            let sign = self.words.find(first..end, &[separator]).filter(|_| bars.len() == 1);
            if let Some(sign) = sign.filter(|&sign| self.fits(item.start..sign + 1)) {
                self.page.words(item.start..sign);
                self.page.align(sign, Run(block, 0));
                self.page.word(sign);
                self.right_side(sign + 1..end, anchor);
            } else {
                self.chain(item.start..first);
                for (place, &bar) in bars.iter().enumerate() {
                    self.page.break_line(anchor + STEP);
                    self.guard(bar..bars.get(place + 1).copied().unwrap_or(end), separator, first);
                }
            }
        }
        let Some(keyword) = keyword else { return };
        if is_one_line && self.flat(keyword..item.end) {
            return;
        }
        self.page.break_line(anchor + 1);
        if !self.flat(keyword..item.end) {
            self.block_below(keyword, anchor);
        }
    }

    /// Writes the patterns, to be aligned with those of the rules beside them.
    fn left_side(&mut self, left: Stretch, separator: Kind, block: usize) {
        if !self.fits(left.start..left.end + 1) {
            return self.chain(left);
        }
        let operator = self.words.find(left.clone(), &[Kind::Operator, Kind::Minus]);
        let defined = match operator {
            _ if separator != Kind::Equals => "",
            Some(operator) => &self.words[operator].text,
            None => &self.words[left.start].text,
        };
        let run = Run(block, if defined.is_empty() { 0 } else { rustc_hash::FxBuildHasher.hash_one(defined) });
        for index in self.words.outermost(left.clone()) {
            let is_argument = index > left.start && self.words[index].is_spaced && self.kind(index) != Kind::OpenBrace;
            if is_argument && !defined.is_empty() && operator.is_none_or(|operator| operator == index) {
                self.page.align(index, run);
            }
            self.page.words(index..self.words[index].end);
        }
        self.page.align(left.end, run);
    }

    fn guard(&mut self, guard: Stretch, separator: Kind, first: usize) {
        let anchor = self.anchor_at(guard.start);
        self.page.word(guard.start);
        let Some(sign) = self.words.find(guard.clone(), &[separator]) else {
            return self.anchored(guard.start + 1..guard.end);
        };
        let line = self.page.line();
        self.anchored(guard.start + 1..sign);
        if self.page.line() > line || self.words[sign].follows_block || !self.fits(sign..sign + 1) {
            self.page.break_line(anchor);
            self.page.leading(sign);
            return self.after_keyword(sign + 1..guard.end);
        }
        self.page.align(sign, Run(first, 0));
        self.page.word(sign);
        self.right_side(sign + 1..guard.end, anchor + STEP);
    }
}
