//! What the parser knows besides its position: the block that it is in, and how far it has come.

use crate::token::{Kind, Kinds, Token};
use crate::{BlockItem, Damage, Literal};
use curry_source::{Diagnostic, Span};

/// What the items of a block are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Items {
    TopLevel,
    /// Of a class or an instance.
    Members,
    Locals,
    Statements,
    Alternatives,
    /// No block: a goal or a module's header.
    Single,
}

/// The innermost block around the parser's position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub items: Items,
    /// The column in which its items start; 0 between braces, where layout does not count.
    pub indentation: u32,
    /// The index of the first token of its present item.
    pub item: usize,
}

/// The furthest token that the grammar could not take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub at: usize,
    pub expected: Kinds,
    /// The innermost block in which it was tried.
    pub block: Block,
    /// Whether the layout has hidden it from every rule that tried it.
    pub offside: bool,
}

pub(crate) struct State<'t> {
    pub text: &'t str,
    pub tokens: &'t [Token],
    pub literals: &'t [Literal],
    pub block: Block,
    pub failure: Failure,
    /// How many expressions, patterns and types are open.
    pub depth: usize,
    /// The token at which the parser went on after the last error. A failure there is only a consequence.
    pub resumed: Option<usize>,
    /// Whether a declaration of the module has been read, after which no import may come.
    pub has_declarations: bool,
    /// Whether something has been made up for what is missing. The failure is then final, until it is reported.
    pub is_cut: bool,
    /// The `where` that no rule or alternative may take, since it is the goal's.
    pub goal_where: Option<usize>,
    /// The tokens of the last line that starts with a `where` in the column of a block.
    pub shifted_line: std::ops::Range<usize>,
    pub diagnostics: Vec<Diagnostic>,
    /// How many errors there have been, reported or not.
    pub faults: usize,
    pub damage: Damage,
    pub items: Vec<BlockItem>,
}

impl<'t> State<'t> {
    pub(crate) fn new(text: &'t str, tokens: &'t [Token], literals: &'t [Literal]) -> Self {
        let block = Block { items: Items::Single, indentation: 0, item: 0 };
        let failure = Failure { at: 0, expected: Kinds::default(), block, offside: true };
        State {
            text,
            tokens,
            literals,
            block,
            failure,
            depth: 0,
            resumed: None,
            has_declarations: false,
            is_cut: false,
            goal_where: None,
            shifted_line: 0..0,
            diagnostics: Vec::new(),
            faults: 0,
            damage: Damage::default(),
            items: Vec::new(),
        }
    }

    /// The token at `index`, if it belongs to the present item.
    pub(crate) fn visible(&self, index: usize) -> Option<&'t Token> {
        self.tokens.get(index).filter(|token| index == self.block.item || !token.is_offside(self.block.indentation))
    }

    pub(crate) fn sees(&self, index: usize, kinds: impl Into<Kinds>) -> bool {
        let kinds = kinds.into();
        self.visible(index).is_some_and(|token| kinds.has(token.kind))
    }

    /// Notes that one of `kinds` could have stood at `index`.
    pub(crate) fn expect(&mut self, index: usize, kinds: Kinds) {
        if self.is_cut {
            return;
        }
        if index > self.failure.at {
            self.restart_at(index);
        }
        if index == self.failure.at {
            self.failure.expected = self.failure.expected.with(kinds);
            self.failure.offside &= self.visible(index).is_none();
        }
    }

    /// Whether a rule has failed for good, seen from a position.
    pub(crate) fn has_failed(&self, index: usize) -> bool {
        self.is_cut || self.failure.at > index
    }

    /// Forgets the last failure.
    pub(crate) fn restart_at(&mut self, index: usize) {
        self.failure = Failure { at: index, expected: Kinds::default(), block: self.block, offside: true };
    }

    pub(crate) fn report_failure(&mut self) {
        let Failure { at, block, .. } = self.failure;
        self.faults += 1;
        self.is_cut = false;
        let starts_declaration = block.items == Items::TopLevel && block.item == at;
        if (starts_declaration || self.resumed.is_none_or(|resumed| at > resumed))
            && self.tokens[at].kind != Kind::Invalid
        {
            self.diagnostics.push(crate::explain::explain(self.text, self.tokens, self.failure));
        }
    }

    /// Whether no part of `span` was skipped after an error, so that what is missing in it is really missing.
    pub(crate) fn is_whole(&self, span: Span) -> bool {
        self.resumed.is_none_or(|resumed| self.tokens[resumed].span.start <= span.start)
    }

    pub(crate) fn literal(&self, token: &Token) -> Literal {
        self.literals[token.link as usize].clone()
    }
}
