//! Expressions that start with a keyword, applications, and what stands after `=`.

use super::Printer;
use crate::page::STEP;
use crate::words::Stretch;
use curry_syntax::TokenKind as Kind;

pub(super) const KEYWORDS: [Kind; 6] = [Kind::Backslash, Kind::Let, Kind::If, Kind::Case, Kind::Fcase, Kind::Do];

impl Printer<'_> {
    /// A statement, a qualifier, a field, or any expression.
    pub(super) fn phrase(&mut self, stretch: Stretch) {
        if self.flat(stretch.clone()) {
            return;
        }
        let is_sign = |kind| matches!(kind, Kind::LeftArrow | Kind::Equals);
        let ends_pattern = |&index: &usize| is_sign(self.kind(index)) || self.kind(index).is_keyword();
        match self.words.outermost(stretch.clone()).find(ends_pattern).filter(|&index| is_sign(self.kind(index))) {
            Some(sign) => {
                let anchor = self.anchor_at(stretch.start);
                self.chain(stretch.start..sign);
                self.page.word(sign);
                self.right_side(sign + 1..stretch.end, anchor);
            }
            None => self.chain(stretch),
        }
    }

    /// What follows `=`, `->` or `<-`: on this line, hanging from it, or else below.
    pub(super) fn right_side(&mut self, body: Stretch, anchor: usize) {
        let has_comment = self.page.is_broken_by_remark(body.start);
        if !has_comment && self.flat(body.clone()) {
            return;
        }
        self.page.anchor = anchor;
        if has_comment || self.fits_from(anchor + STEP, body.clone()) || !self.hangs(body.clone()) {
            self.page.break_line(anchor + STEP);
        }
        self.chain(body);
    }

    /// What follows `then`, `else` or `in`: hanging from this line, or else in its own column.
    pub(super) fn after_keyword(&mut self, body: Stretch) {
        if self.hangs(body.clone()) { self.chain(body) } else { self.anchored(body) }
    }

    /// An expression whose further lines are indented from its first word.
    pub(super) fn anchored(&mut self, stretch: Stretch) {
        if !self.flat(stretch.clone()) {
            let outer = self.page.anchor;
            self.page.anchor = self.page.begin(stretch.start);
            self.phrase(stretch);
            self.page.anchor = outer;
        }
    }

    /// Whether it starts with a part that fits on this line, after which all the rest is best written below.
    pub(super) fn hangs(&self, stretch: Stretch) -> bool {
        let mut rest = stretch.clone();
        let fits = |end| self.fits(stretch.start..end);
        'inner: loop {
            for index in self.words.outermost(rest.clone()) {
                let word = &self.words[index];
                let is_last = word.end == rest.end;
                if !fits(index) {
                    return false;
                }
                match word.kind {
                    Kind::Do => return is_last && fits(index + 1),
                    Kind::Case | Kind::Fcase => return self.words[word.mate].end == rest.end && fits(word.mate + 1),
                    Kind::Let | Kind::If => return false,
                    Kind::Backslash => {
                        return self
                            .words
                            .find(index..rest.end, &[Kind::RightArrow])
                            .is_some_and(|arrow| fits(arrow + 1));
                    }
                    Kind::Operator if self.is_dollar(index) && self.words[index + 1].is_forced => {
                        return fits(index + 1);
                    }
                    Kind::OpenParenthesis
                        if is_last && self.words.find(index + 1..word.end, &[Kind::Comma]).is_none() =>
                    {
                        rest = index + 1..word.end - 1;
                        continue 'inner;
                    }
                    Kind::OpenBrace | Kind::OpenBracket if is_last => {
                        let is_operand = |before: usize| matches!(self.kind(before), Kind::Operator | Kind::Minus);
                        return rest == stretch && index > rest.start && !is_operand(index - 1);
                    }
                    _ => {}
                }
            }
            return false;
        }
    }

    /// An expression without operators, or one that starts with a keyword.
    pub(super) fn operand(&mut self, stretch: Stretch) {
        if self.flat(stretch.clone()) {
            return;
        }
        let start = stretch.start;
        match self.kind(start) {
            Kind::Minus if stretch.len() > 1 => {
                self.page.word(start);
                self.operand(start + 1..stretch.end);
            }
            Kind::Backslash => self.lambda(stretch),
            Kind::Let => self.binding(stretch),
            Kind::If => self.conditional(stretch),
            Kind::Case | Kind::Fcase => {
                let (anchor, keyword) = (self.anchor_at(start), self.words[start].mate);
                self.page.word(start);
                self.anchored(start + 1..keyword);
                self.block_below(keyword, anchor);
            }
            Kind::Do => {
                let anchor = self.anchor_at(start);
                self.block_below(start, anchor);
            }
            _ => self.application(stretch),
        }
    }

    fn lambda(&mut self, stretch: Stretch) {
        let anchor = self.anchor_at(stretch.start);
        let Some(arrow) = self.words.find(stretch.clone(), &[Kind::RightArrow]) else {
            return self.page.words(stretch);
        };
        self.application(stretch.start..arrow + 1);
        let body = arrow + 1..stretch.end;
        self.page.anchor = anchor;
        let opens_block = self.hangs(body.clone()) && !self.fits_from(anchor + STEP, body.clone());
        if self.words[body.start].starts_line || !(self.fits(body.clone()) || opens_block) {
            // A sequence of actions does not move further right with each of them.
            let is_sequence = self.words[stretch.start - 1].text.starts_with(">>");
            self.page.break_line(if is_sequence && anchor > self.page.floor { anchor } else { anchor + STEP });
        }
        self.chain(body);
    }

    fn binding(&mut self, stretch: Stretch) {
        let column = self.page.begin(stretch.start);
        self.page.word(stretch.start);
        self.page.anchor = column + "let ".len();
        self.block(stretch.start);
        let keyword = self.words[stretch.start].end;
        if keyword < stretch.end {
            self.page.break_line(column.max(self.page.floor + 1));
            self.page.word(keyword);
            self.after_keyword(keyword + 1..stretch.end);
        }
    }

    fn conditional(&mut self, stretch: Stretch) {
        let column = self.page.begin(stretch.start);
        let indentation = STEP + if self.kind(stretch.start - 1) == Kind::Else { self.page.anchor } else { column };
        let then = self.words[stretch.start].mate;
        let otherwise = self.words[then].mate;
        self.page.word(stretch.start);
        self.anchored(stretch.start + 1..then);
        for branch in [then..otherwise, otherwise..stretch.end] {
            self.page.break_line(indentation);
            self.page.word(branch.start);
            match self.kind(branch.start + 1) {
                Kind::If if branch.start == otherwise => self.chain(branch.start + 1..branch.end),
                _ => self.after_keyword(branch.start + 1..branch.end),
            }
        }
    }

    /// A head and its arguments, as many on each line as fit.
    pub(super) fn application(&mut self, stretch: Stretch) {
        if self.flat(stretch.clone()) {
            return;
        }
        let indentation = self.anchor_at(stretch.start) + STEP;
        let is_start = |&index: &usize| {
            let word = &self.words[index];
            index == stretch.start || (word.is_spaced && !matches!(word.kind, Kind::Where | Kind::RightArrow))
        };
        let starts: Vec<_> = self.words.outermost(stretch.clone()).filter(is_start).collect();
        let mut is_below = false;
        for (place, &start) in starts.iter().enumerate() {
            let argument = start..starts.get(place + 1).copied().unwrap_or(stretch.end);
            let may_hang = argument.end == stretch.end && !self.fits_from(indentation, argument.clone());
            let stays = self.fits(argument.clone())
                || (may_hang && self.hangs(argument.clone()))
                || self.page.column_of(start) <= indentation;
            if place > 0 && (self.words[start].is_forced || is_below || !stays) {
                self.page.break_line(indentation);
            }
            self.page.begin(start);
            let line = self.page.line();
            for index in self.words.outermost(argument) {
                if self.kind(index).closer().is_some() {
                    self.bracket(index)
                } else {
                    self.page.words(index..self.words[index].end)
                }
            }
            is_below = self.page.line() > line;
        }
    }
}
