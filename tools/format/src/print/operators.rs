//! Chains of operators. A line break of the author's stays on its side of the operator.

use super::Printer;
use super::expressions::KEYWORDS;
use crate::page::STEP;
use crate::words::Stretch;
use curry_syntax::TokenKind as Kind;

impl Printer<'_> {
    /// Any expression, pattern or type.
    pub(super) fn chain(&mut self, stretch: Stretch) {
        if !self.flat(stretch.clone()) {
            curry_source::deeper(|| self.broken_chain(stretch));
        }
    }

    /// Whether it is `$` or one of its kin, after which a line is best broken.
    pub(super) fn is_dollar(&self, index: usize) -> bool {
        matches!(&*self.words[index].text, "$" | "$!" | "$!!" | "$#" | "$##")
    }

    fn broken_chain(&mut self, stretch: Stretch) {
        let operators = self.operators(stretch.clone());
        let is_first_on_line = self.page.begin(stretch.start) == self.page.anchor;
        let anchor = self.page.anchor;
        let mut level = if is_first_on_line && anchor > self.page.floor { anchor } else { anchor + STEP };
        self.operand(stretch.start..operators.first().copied().unwrap_or(stretch.end));
        for (place, &operator) in operators.iter().enumerate() {
            let operand = operator + 1..operators.get(place + 1).copied().unwrap_or(stretch.end);
            if self.words[operator].follows_block {
                self.page.break_line(anchor + 1);
            } else if self.words[operator].is_forced {
                self.page.break_paragraph(level.max(anchor + STEP));
            }
            let is_kept =
                self.words[operator].is_forced || (!operand.is_empty() && self.words[operand.start].is_forced);
            let is_too_long = !is_kept && !operand.is_empty() && !self.has_room(&operators[place..], stretch.end);
            if is_too_long && !self.is_dollar(operator) && self.page.column_of(operator) > anchor + 2 * STEP {
                self.page.break_line(level.max(anchor + STEP));
            }
            let starts_line = self.page.begin(operator) == self.page.anchor;
            self.page.word(operator);
            if operand.is_empty() {
                continue;
            }
            if self.is_dollar(operator) {
                level = level.max(anchor + STEP);
            }
            if self.is_dollar(operator) && !starts_line && (is_too_long || self.words[operand.start].is_forced) {
                self.page.break_line(level);
            } else if self.words[operand.start].is_forced {
                self.page.break_paragraph(if starts_line { self.page.anchor + STEP } else { level });
            }
            self.operand(operand);
        }
    }

    /// The operators of a chain, but for those in an operand that starts with a keyword.
    fn operators(&self, stretch: Stretch) -> Vec<usize> {
        use Kind::*;
        let (mut operators, mut index) = (vec![], stretch.start);
        while index < stretch.end {
            let word = &self.words[index];
            let is_first = index == operators.last().map_or(stretch.start, |last| last + 1);
            match word.kind {
                Case | Fcase => index = word.mate,
                kind if kind != Do && KEYWORDS.contains(&kind) => break,
                Minus if is_first => {}
                Operator | Minus | DoubleColon | RightArrow | DoubleArrow | DotDot | Bar => operators.push(index),
                _ => {}
            }
            index = self.words[index].end;
        }
        operators
    }

    /// Whether the first operator and all that binds more tightly after it fit on the line, or can hang from it.
    fn has_room(&self, operators: &[usize], end: usize) -> bool {
        let (first, own) = (operators[0], self.precedence(operators[0]));
        for &next in operators[1..].iter().take(self.page.width()) {
            if self.words[next].is_forced || (self.precedence(next) <= own && !self.is_dollar(first)) {
                return self.fits(first..next);
            } else if self.words[next + 1].is_forced {
                return self.fits(first..next + 1);
            }
        }
        self.fits(first..end) || self.hangs(first..end)
    }

    /// That of the Prelude's operator of this name. It decides only where a long line is broken.
    fn precedence(&self, operator: usize) -> u8 {
        match &*self.words[operator].text {
            "::" | "=>" | "->" | "|" | ".." | "$" | "$!" | "$!!" | "$#" | "$##" | "?" | "&" | "&>" | "`seq`" => 0,
            ">>" | ">>=" | "=<<" => 1,
            "||" => 2,
            "&&" | "<|>" => 3,
            "==" | "/=" | "<" | "<=" | ">" | ">=" | "=:=" | "=:<=" | "===" | "<$>" | "<*>" | "<*" | "*>" => 4,
            "++" | ":" => 5,
            "+" | "-" => 6,
            "*" | "/" | "`div`" | "`mod`" => 7,
            _ => 9,
        }
    }
}
