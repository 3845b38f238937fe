//! From text to tokens. The lexer never gives up: what it cannot read is reported and becomes an `Invalid` token.
//!
//! It also pairs the brackets, which lets the parser look past them in constant time.

mod comment;
mod literal;
mod stray;

use crate::token::{Kind, Kinds, Token};
use crate::{DocComment, Literal};
use curry_source::{Diagnostic, FileId, Span, Symbol};

#[derive(Default)]
pub(crate) struct Lexed {
    /// The last one is `End`.
    pub tokens: Vec<Token>,
    pub literals: Vec<Literal>,
    pub pragmas: Vec<Span>,
    /// Pragmas included.
    pub comments: Vec<Span>,
    pub quotations: Vec<Span>,
    pub documentation: Vec<DocComment>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) fn lex(file: FileId, text: &str) -> Lexed {
    Lexer::new(file, text).run()
}

/// From a token on that starts a line, or else from the start.
pub(crate) fn lex_from(file: FileId, text: &str, first: Option<&Token>) -> Lexed {
    let mut lexer = Lexer::new(file, text);
    if let Some(first) = first {
        lexer.at = first.span.start as usize;
        lexer.measured = (lexer.at, first.column);
    }
    lexer.run()
}

/// With currypp's integrated code, each piece of which becomes a `_`.
pub(crate) fn lex_with_quotations(file: FileId, text: &str) -> Lexed {
    Lexer { has_quotations: true, ..Lexer::new(file, text) }.run()
}

/// The pragmas before the first token, which say whether the text needs the preprocessor.
pub(crate) fn leading_pragmas(file: FileId, text: &str) -> Vec<Span> {
    let mut lexer = Lexer::new(file, text);
    lexer.skip_to_token();
    lexer.lexed.pragmas
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    at: usize,
    /// An offset, and its column. It moves forward only, so columns cost no more than the text.
    measured: (usize, u32),
    /// Whether no token has come since the last line break outside a comment.
    starts_line: bool,
    /// The indices of the brackets that are not closed yet.
    open: Vec<usize>,
    /// The doc comment that waits for its token, and the offset at which it ends.
    comment: Option<(String, usize)>,
    has_quotations: bool,
    no_text: Symbol,
    lexed: Lexed,
}

fn is_symbol(character: char) -> bool {
    matches!(character, '!' | '#'..='&' | '*' | '+' | '-'..='/' | ':' | '<'..='@' | '\\' | '^' | '|' | '~')
}

fn continues_word(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '\'')
        || (!character.is_ascii() && unicode_ident::is_xid_continue(character))
}

impl<'a> Lexer<'a> {
    fn new(file: FileId, text: &'a str) -> Self {
        // A script starts with the path of its interpreter.
        let at = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        let (open, comment, has_quotations, no_text, lexed) = Default::default();
        Lexer { file, text, at, measured: (0, 1), starts_line: true, open, comment, has_quotations, no_text, lexed }
    }

    fn run(mut self) -> Lexed {
        self.lexed.tokens.reserve(self.rest().len() / 6);
        while let Some(first) = self.skip_to_token() {
            self.token(first);
        }
        self.starts_line = false;
        self.push(Kind::End, self.text.len());
        self.lexed
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|next| !wanted(next)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn take(&mut self, wanted: char) -> bool {
        let found = self.rest().starts_with(wanted);
        self.at += if found { wanted.len_utf8() } else { 0 };
        found
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start..self.at)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.lexed.diagnostics.push(diagnostic);
    }

    /// Skips spaces and comments, and gives the first character of the next token.
    fn skip_to_token(&mut self) -> Option<char> {
        loop {
            match self.text.as_bytes()[self.at..] {
                [b' ', ..] => self.at += 1,
                [b'\n', ..] => {
                    self.at += 1;
                    self.measured = (self.at, 1);
                    self.starts_line = true;
                }
                [b'-', b'-', ..] => self.line_comment(),
                [b'{', b'-', ..] => self.block_comment(),
                _ => match self.peek()? {
                    next if next.is_whitespace() || self.is_harmless(next) => self.at += next.len_utf8(),
                    next => return Some(next),
                },
            }
        }
    }

    fn column_of(&mut self, offset: usize) -> u32 {
        let (from, column) = self.measured;
        let column = self.text[from..offset].chars().fold(column, |column, character| match character {
            ' '..='~' => column + 1,
            '\n' => 1,
            '\t' => column + 8 - (column - 1) % 8,
            _ => column + u32::from(character != '\r' && !stray::is_invisible(character)),
        });
        self.measured = (offset, column);
        column
    }

    /// Adds the token that reaches from `start` to here.
    fn push(&mut self, kind: Kind, start: usize) -> &mut Token {
        let (span, column) = (self.span_from(start), self.column_of(start));
        // The comment before `| Constructor` is the constructor's, and that before `, field` the field's.
        if !matches!(kind, Kind::Bar | Kind::Equals | Kind::Comma | Kind::OpenBrace)
            && let Some((text, _)) = self.comment.take()
        {
            self.lexed.documentation.push(DocComment { before: span.start, text: text.trim().to_owned() });
        }
        let starts_line = std::mem::take(&mut self.starts_line);
        self.lexed.tokens.push_mut(Token { kind, span, column, starts_line, text: self.no_text, module: None, link: 0 })
    }

    fn push_name(&mut self, kind: Kind, start: usize, (module, text): (Option<&str>, &str)) {
        let token = self.push(kind, start);
        if matches!(kind, Kind::Name | Kind::Operator | Kind::Minus) {
            (token.module, token.text) = (module.map(Symbol::from), Symbol::from(text));
        }
    }

    fn invalid(&mut self, start: usize, diagnostic: Diagnostic) {
        self.report(diagnostic);
        self.push(Kind::Invalid, start);
    }

    fn token(&mut self, first: char) {
        let start = self.at;
        match first {
            '(' => self.punctuation(Kind::OpenParenthesis),
            ')' => self.punctuation(Kind::CloseParenthesis),
            '[' => self.punctuation(Kind::OpenBracket),
            ']' => self.punctuation(Kind::CloseBracket),
            '{' => self.punctuation(Kind::OpenBrace),
            '}' => self.punctuation(Kind::CloseBrace),
            ',' => self.punctuation(Kind::Comma),
            ';' => self.punctuation(Kind::Semicolon),
            '`' if self.has_quotations && self.rest().starts_with("``") => self.quotation(),
            '`' => self.backquoted(),
            '"' => self.string(),
            '\'' => self.character(),
            '0'..='9' => self.number(),
            _ if first.is_alphabetic() || first == '_' => {
                let (kind, name) = self.word();
                self.push_name(kind, start, name);
            }
            _ if is_symbol(first) => {
                let symbol = self.take_while(is_symbol);
                self.push_name(Kind::of_symbol(symbol), start, (None, symbol));
            }
            _ => self.stray(first),
        }
    }

    /// A keyword, or a name or an operator with the module before it. Module names may start in lower case.
    fn word(&mut self) -> (Kind, (Option<&'a str>, &'a str)) {
        let start = self.at;
        let mut name = (None, self.take_while(continues_word));
        let kind = Kind::of_word(name.1);
        while kind == Kind::Name && self.rest().starts_with('.') {
            let dot = self.at;
            let module = Some(&self.text[start..dot]);
            self.at += 1;
            if self.peek().is_some_and(char::is_alphabetic) {
                let word = self.take_while(continues_word);
                if Kind::of_word(word) == Kind::Name {
                    name = (module, word);
                    continue;
                }
            } else {
                let symbol = self.take_while(is_symbol);
                let is_operator = !symbol.is_empty() && Kinds::OPERATORS.has(Kind::of_symbol(symbol));
                if is_operator && !(symbol.starts_with('.') && self.is_range(start, symbol)) {
                    return (Kind::Operator, (module, symbol));
                }
            }
            self.at = dot;
            break;
        }
        (kind, name)
    }

    /// Whether the dots just read belong to a range such as `[n..]` or `[A..Z]`, and not to `Prelude..`.
    fn is_range(&self, start: usize, symbol: &str) -> bool {
        let previous = self.lexed.tokens.last().map(|token| token.kind);
        matches!(previous, Some(Kind::OpenBracket | Kind::Comma))
            || symbol == "."
                && (!self.text[start..].starts_with(char::is_uppercase)
                    || self.rest().starts_with(continues_word)
                    || self.rest().trim_start_matches(' ').starts_with(']'))
    }

    fn backquoted(&mut self) {
        let start = self.at;
        self.at += 1;
        self.take_while(|next| matches!(next, ' ' | '\t'));
        if self.peek().is_some_and(|first| first.is_alphabetic() || first == '_') {
            let (kind, name) = self.word();
            self.take_while(|next| matches!(next, ' ' | '\t'));
            if self.take('`') && kind == Kind::Name {
                return self.push_name(Kind::Operator, start, name);
            }
        }
        self.take_while(|next| !next.is_whitespace());
        let error = Diagnostic::error(self.span_from(start), "backquotes must enclose one name")
            .help("write a function as an operator like x `div` 2");
        self.invalid(start, error);
    }

    fn punctuation(&mut self, kind: Kind) {
        self.at += 1;
        let index = self.lexed.tokens.len();
        if kind.closer().is_some() {
            self.open.push(index);
        } else if Kinds::CLOSERS.has(kind)
            && let Some(opener) = self.open.pop()
            && self.lexed.tokens[opener].kind.closer() == Some(kind)
        {
            if kind == Kind::CloseParenthesis && self.join_parenthesised_name(opener) {
                return;
            }
            self.lexed.tokens[opener].link = index as u32;
        }
        self.push(kind, self.at - 1);
    }

    /// Makes one name of `(+)`, `(->)` or `(,,)`, whose closing parenthesis has just been read.
    fn join_parenthesised_name(&mut self, opener: usize) -> bool {
        let tokens = &mut self.lexed.tokens;
        let (module, text) = match &tokens[opener + 1..] {
            [only] if Kinds::OPERATORS.has(only.kind) && crate::is_operator(&only.text) => (only.module, only.text),
            [only] if only.kind == Kind::RightArrow => (None, Symbol::from("->")),
            commas @ [_, ..] if commas.iter().all(|token| token.kind == Kind::Comma) => {
                (None, Symbol::from(&format!("({})", ",".repeat(commas.len()))))
            }
            _ => return false,
        };
        tokens.truncate(opener + 1);
        let span = Span { end: self.at as u32, ..tokens[opener].span };
        tokens[opener] = Token { kind: Kind::Name, span, module, text, ..tokens[opener] };
        self.starts_line = false;
        true
    }
}
