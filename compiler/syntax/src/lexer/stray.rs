//! Characters that are not Curry, most of them pasted from a paper or put in by a word processor.

use super::{Lexer, continues_word, is_symbol};
use curry_source::Diagnostic;

pub(super) const SAVE_AS_UTF8: &str = "if the file is in a code page other than Windows-1252, save it as UTF-8";

/// Soft hyphens, spaces without width, marks of direction and byte-order marks.
pub(super) fn is_invisible(character: char) -> bool {
    matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

fn is_double_quote(character: char) -> bool {
    matches!(character, '“' | '”' | '„' | '‟' | '«' | '»' | '″' | '＂')
}

fn is_single_quote(character: char) -> bool {
    matches!(character, '‘' | '’' | '‚' | '‛' | '′' | '´')
}

/// How Curry spells a mathematical or typographic symbol.
fn plain_spelling(character: char) -> Option<String> {
    let plain = match character {
        '→' | '⟶' => "->",
        '←' | '⟵' => "<-",
        '⇒' | '⟹' => "=>",
        '∷' => "::",
        '…' => "..",
        '≤' | '⩽' => "<=",
        '≥' | '⩾' => ">=",
        '≠' => "/=",
        '≡' => "==",
        '∧' => "&&",
        '∨' => "||",
        '¬' => "not",
        '∘' | '◦' => ".",
        '×' | '∗' | '·' | '⋅' => "*",
        '÷' => "/",
        '∣' | '¦' => "|",
        '∼' | '˜' => "~",
        '⧺' => "++",
        '\u{37E}' => ";",
        '！'..='～' => return char::from_u32(character as u32 - 0xFEE0).map(String::from),
        _ => return None,
    };
    Some(plain.to_owned())
}

impl Lexer<'_> {
    /// Whether the next character cannot be seen, and splits nothing that looks like one token.
    pub(super) fn is_harmless(&self, next: char) -> bool {
        let splits = |class: fn(char) -> bool| {
            self.text[..self.at].ends_with(class) && self.rest()[next.len_utf8()..].starts_with(class)
        };
        is_invisible(next) && !splits(continues_word) && !splits(is_symbol)
    }

    pub(super) fn stray(&mut self, character: char) {
        let start = self.at;
        self.at += character.len_utf8();
        let code = format!("U+{:04X}", character as u32);
        let span = self.span_from(start);
        let error = |message: String| Diagnostic::error(span, message);
        let error = if is_double_quote(character) {
            self.skip_quotation(|next| is_double_quote(next) || next == '"');
            error(format!("`{character}` is a typographic quote")).help("write a string between plain quotes: `\"`")
        } else if is_single_quote(character) {
            if !self.text[..start].ends_with(continues_word) {
                self.skip_quotation(is_single_quote);
            }
            error(format!("`{character}` is a typographic quote"))
                .help("write the plain `'`, or backquotes around a function that is used as an operator")
        } else if matches!(character, '‐'..='―' | '−') {
            // It may have been the `--` of a comment.
            self.take_while(|next| next != '\n');
            error(format!("`{character}` ({code}) is a typographic dash"))
                .help("write the plain `-`, or `--` to start a comment")
        } else if let Some(plain) = plain_spelling(character) {
            error(format!("`{character}` is a typographic symbol")).help(format!("write `{plain}`"))
        } else if is_invisible(character) || character.is_control() {
            error(format!("there is an invisible character ({code}) here")).help("delete it")
        } else if character == char::REPLACEMENT_CHARACTER {
            error(format!("`{character}` stands for a character that was lost when the file was converted"))
                .help(format!("{SAVE_AS_UTF8}; or type the character again"))
        } else {
            error(format!("`{character}` ({code}) can stand only in a string, a character or a comment"))
                .note("names are made of letters and digits, and operators of `~!@#$%^&*+-=<>:?./|\\`")
        };
        self.invalid(start, error);
    }

    /// Skips past the closing quote, or to the end of the line.
    fn skip_quotation(&mut self, closes: impl Fn(char) -> bool) {
        self.take_while(|next| !closes(next) && next != '\n');
        self.at += self.peek().filter(|&next| next != '\n').map_or(0, char::len_utf8);
    }
}
