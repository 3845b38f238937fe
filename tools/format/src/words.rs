//! The tokens of a module as the printer sees them: how they nest, and how wide they are on one line.
//!
//! The braces and semicolons of blocks are left out, since the printer writes every block by layout.

use curry_source::Span;
use curry_syntax::{Items, Reading, Token, TokenKind as Kind};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::ops::Range;

/// Indices of words.
pub type Stretch = Range<usize>;

pub struct Word<'a> {
    pub kind: Kind,
    pub text: Cow<'a, str>,
    pub span: Span,
    /// In the source, from 0.
    pub column: usize,
    /// Whether a space stands before it on one line.
    pub is_spaced: bool,
    /// Whether the source has a line break before it.
    pub starts_line: bool,
    /// Whether the printer must break the line before it, or somewhere near.
    pub is_forced: bool,
    /// The index after it, and after the bracket or the block that it opens.
    pub end: usize,
    /// The `then` of an `if`, the `else` of a `then`, or the `of` of a `case`.
    pub mate: usize,
    /// Whether a block ends before it that only a line break can end.
    pub follows_block: bool,
}

pub struct Block {
    pub sort: Items,
    pub items: Vec<Stretch>,
}

pub struct Words<'a> {
    /// The last one is `End`.
    all: Vec<Word<'a>>,
    /// By their keywords.
    blocks: FxHashMap<usize, Block>,
    pub top_level: Vec<Stretch>,
    /// The width on one line of all before each word's text, and of all up to its end.
    offsets: Vec<(u64, u64)>,
}

/// Wider than any line: the width of a line break that must be.
const ENDLESS: u64 = 1 << 24;

impl<'a> std::ops::Index<usize> for Words<'a> {
    type Output = Word<'a>;

    fn index(&self, index: usize) -> &Word<'a> {
        &self.all[index]
    }
}

impl<'a> Words<'a> {
    /// `reading` has no errors.
    pub fn new(text: &'a str, reading: &Reading) -> Self {
        let (all, places) = without_separators(text, &reading.tokens);
        let mut words = Words { all, blocks: FxHashMap::default(), top_level: vec![], offsets: vec![] };
        for item in &reading.items {
            let stretch = places[item.tokens.start as usize]..places[item.tokens.end as usize];
            if item.sort == Items::TopLevel {
                words.top_level.push(stretch);
            } else {
                let keyword = places[item.block as usize] - 1;
                words.all[keyword].end = stretch.end;
                words.blocks.entry(keyword).or_insert(Block { sort: item.sort, items: vec![] }).items.push(stretch);
            }
        }
        words.pair();
        words.space();
        words.force();
        words.measure(text, &reading.comments);
        words
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// Whether it has integrated code of several lines, whose meaning may depend on its columns.
    pub fn has_long_quotation(&self, stretch: Stretch) -> bool {
        self.all[stretch].iter().any(|word| word.kind == Kind::Underscore && word.text.contains('\n'))
    }

    /// None if the keyword has no items after it.
    pub fn block(&self, keyword: usize) -> Option<&Block> {
        self.blocks.get(&keyword)
    }

    /// Its width on one line, which is huge if it cannot stand on one.
    pub fn width(&self, stretch: Stretch) -> usize {
        let width =
            if stretch.is_empty() { 0 } else { self.offsets[stretch.end - 1].1 - self.offsets[stretch.start].0 };
        width.min(ENDLESS) as usize
    }

    /// The words of a stretch that are in none of its brackets and blocks.
    pub fn outermost(&self, stretch: Stretch) -> impl Iterator<Item = usize> + Clone {
        let next = move |&index: &usize| self.all.get(index).map(|word| word.end);
        std::iter::successors(Some(stretch.start), next).take_while(move |&index| index < stretch.end)
    }

    pub fn find(&self, stretch: Stretch, kinds: &[Kind]) -> Option<usize> {
        self.outermost(stretch).find(|&index| kinds.contains(&self.all[index].kind))
    }

    /// The first place at which the other has another word, or other blocks.
    pub fn first_difference(&self, other: &Words) -> Option<Span> {
        let items = |words: &'_ Words, index| words.block(index).map(|block| block.items.clone());
        let differs = |&(index, word): &(usize, &Word)| {
            other.all.get(index).is_none_or(|theirs| (&word.text, word.end) != (&theirs.text, theirs.end))
                || (word.kind.is_keyword() && items(self, index) != items(other, index))
        };
        let mut top_level = self.top_level.iter().enumerate();
        let item =
            top_level.find(|&(place, item)| other.top_level.get(place) != Some(item)).map(|(_, item)| item.start);
        let word = self.all.iter().enumerate().find(differs).map(|(index, _)| index);
        word.or(item).map(|index| self.all[index].span)
    }

    /// The word that has the first error of another reading of the same words.
    pub fn place_of_error(&self, other: &Reading) -> Span {
        let error = other.diagnostics.iter().find(|diagnostic| diagnostic.is_error()).and_then(|error| error.span);
        let index = other.tokens.partition_point(|token| error.is_some_and(|error| token.span.start < error.start));
        self.all[index.min(self.all.len() - 1)].span
    }

    fn pair(&mut self) {
        let mut open = vec![];
        for index in 0..self.all.len() {
            let kind = self.all[index].kind;
            if is_closer(kind) {
                open.pop().into_iter().for_each(|opener: usize| self.all[opener].end = index + 1);
            } else if matches!(kind, Kind::Then | Kind::Else | Kind::Of) {
                open.pop().into_iter().for_each(|opener: usize| self.all[opener].mate = index);
            }
            if kind.closer().is_some() || matches!(kind, Kind::If | Kind::Then | Kind::Case | Kind::Fcase) {
                open.push(index);
            }
        }
    }

    fn space(&mut self) {
        let mut starts_item = vec![false; self.all.len()];
        let items = self.blocks.values().flat_map(|block| &block.items).chain(&self.top_level);
        items.for_each(|item| starts_item[item.start] = true);
        for index in 1..self.all.len() {
            let (before, word) = (&self.all[index - 1], &self.all[index]);
            let earlier = index.checked_sub(2).filter(|_| !starts_item[index - 1]).map(|earlier| &self.all[earlier]);
            let is_prefix = match before.kind {
                Kind::Backslash | Kind::Tilde | Kind::At => true,
                Kind::Minus => !earlier.is_some_and(|earlier| ends_operand(earlier.kind)),
                // Haskell's mark of strictness stays one, and keeps its warning.
                Kind::Operator if before.text == "!" => {
                    before.span.end == word.span.start && earlier.is_some_and(|it| it.span.end < before.span.start)
                }
                _ => false,
            };
            let is_glued = (is_prefix && (word.kind == Kind::Quoted || !curry_syntax::is_operator(&word.text)))
                || matches!(before.kind, Kind::OpenParenthesis | Kind::OpenBracket)
                || matches!(word.kind, Kind::CloseParenthesis | Kind::CloseBracket | Kind::Comma | Kind::At)
                || (before.kind, word.kind) == (Kind::OpenBrace, Kind::CloseBrace);
            self.all[index].is_spaced = !is_glued;
        }
    }

    /// Decides which of the source's line breaks count, and adds those that blocks need.
    fn force(&mut self) {
        use Kind::*;
        for index in 1..self.all.len() {
            let (before, word) = (self.all[index - 1].kind, &mut self.all[index]);
            let is_free = matches!(before, Equals | LeftArrow | If | Then | Else | Case | Fcase | Let | In | Where)
                || matches!(word.kind, Equals | LeftArrow | Of)
                || before.closer().is_some()
                || is_closer(word.kind)
                || (!word.is_spaced && word.kind != Comma);
            word.is_forced = word.starts_line && !is_free;
        }
        let mut forced = vec![];
        for block in self.blocks.values() {
            let skipped = usize::from(block.sort != Items::Members);
            forced.extend(block.items[skipped..].iter().map(|item| item.start));
            let bars =
                |item: &Stretch| self.outermost(item.clone()).filter(|&index| self.all[index].kind == Bar).nth(1);
            forced.extend(block.items.iter().filter_map(bars));
        }
        forced.into_iter().for_each(|index| self.all[index].is_forced = true);
        for end in self.blocks.values().filter_map(|block| block.items.last()).map(|last| last.end) {
            let next = &mut self.all[end];
            next.follows_block = !is_closer(next.kind) && !matches!(next.kind, Comma | Then | Else | Of | In | DotDot);
            next.is_forced |= next.follows_block;
        }
    }

    fn measure(&mut self, text: &str, comments: &[Span]) {
        let width = |text: &str| if text.contains('\n') { ENDLESS } else { text.chars().count() as u64 };
        let (mut offset, mut comments) = (0, comments.iter().peekable());
        for word in &self.all {
            offset += if word.is_forced { ENDLESS } else { u64::from(word.is_spaced) };
            while let Some(comment) = comments.next_if(|comment| comment.start < word.span.start) {
                offset += if word.starts_line { ENDLESS } else { width(&text[comment.range()]) + 1 };
            }
            let start = offset;
            offset += width(&word.text);
            self.offsets.push((start, offset));
        }
    }
}

/// The words, and for each token the number of words before it.
fn without_separators<'a>(text: &'a str, tokens: &[Token]) -> (Vec<Word<'a>>, Vec<usize>) {
    let (mut words, mut places) = (Vec::<Word>::with_capacity(tokens.len()), Vec::with_capacity(tokens.len()));
    // For each open brace, whether it is a block's.
    let mut braces = vec![];
    for (index, token) in tokens.iter().enumerate() {
        places.push(words.len());
        let opens_block =
            || index == 0 || matches!(tokens[index - 1].kind, Kind::Do | Kind::Of | Kind::Let | Kind::Where);
        let is_separator = match token.kind {
            Kind::OpenBrace => *braces.push_mut(opens_block()),
            Kind::CloseBrace => braces.pop() == Some(true),
            kind => kind == Kind::Semicolon,
        };
        if is_separator {
            continue;
        }
        let gap = &text[words.last().map_or(0, |last| last.span.end as usize)..token.span.start as usize];
        words.push(Word {
            kind: token.kind,
            text: spelling(token, &text[token.span.range()]),
            span: token.span,
            column: token.column as usize - 1,
            is_spaced: false,
            starts_line: gap.contains('\n'),
            is_forced: false,
            end: words.len() + 1,
            mate: 0,
            follows_block: false,
        });
    }
    (words, places)
}

/// As it is written, but `( + )` loses its spaces.
fn spelling<'a>(token: &Token, written: &'a str) -> Cow<'a, str> {
    let is_enclosed = !matches!(token.kind, Kind::Quoted | Kind::Underscore) && written.starts_with(['(', '`']);
    if is_enclosed && written.contains(' ') && !written.contains('\n') && !written.contains("{-") {
        return written.replace(' ', "").into();
    }
    written.into()
}

pub fn is_closer(kind: Kind) -> bool {
    matches!(kind, Kind::CloseParenthesis | Kind::CloseBracket | Kind::CloseBrace)
}

fn ends_operand(kind: Kind) -> bool {
    is_closer(kind) || matches!(kind, Kind::Name | Kind::Number | Kind::Quoted | Kind::Underscore)
}
