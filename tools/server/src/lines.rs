//! Between offsets in bytes and the protocol's positions, for a text whose lines end in `\n`.

use crate::protocol::{Position, Range};
use curry_source::Span;

pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<u32>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let starts = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        Lines { text, starts: std::iter::once(0).chain(starts).collect() }
    }

    /// A position beyond its line means the end of that line, and one inside a character its start.
    pub fn offset(&self, position: Position) -> u32 {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() as u32 };
        let mut units = 0;
        let line = &self.text[start as usize..self.end_of_line(start) as usize];
        let found = line.char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > position.character as usize
        });
        start + found.map_or(line.len(), |(at, _)| at) as u32
    }

    pub fn position(&self, offset: u32) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.starts.partition_point(|&start| start as usize <= offset) - 1;
        let before = &self.text[self.starts[line] as usize..offset];
        let character = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
        Position { line: line as u32, character: character as u32 }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn start_of_line(&self, offset: u32) -> u32 {
        self.starts[self.starts.partition_point(|&start| start <= offset) - 1]
    }

    /// Before its line break.
    pub fn end_of_line(&self, offset: u32) -> u32 {
        let next = self.starts.get(self.starts.partition_point(|&start| start <= offset));
        next.map_or(self.text.len() as u32, |next| next - 1)
    }
}
