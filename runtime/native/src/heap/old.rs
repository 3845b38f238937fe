//! The old generation: chunks that are filled one after the other, and scanned in the same order.

use super::Slot;
use crate::platform::Mapping;

const CHUNK: usize = 2 << 20;

/// So many chunks are mapped with small pages, so that a small heap takes little memory and little time to clear.
const SMALL_CHUNKS: usize = 1;

pub struct Chunk {
    mapping: Mapping,
    /// The end of its nodes, once it is full.
    end: Slot,
}

impl Chunk {
    /// Of one that is condemned.
    pub fn nodes(&self) -> std::ops::Range<Slot> {
        Slot(self.mapping.start())..self.end
    }
}

pub struct Old {
    chunks: Vec<Chunk>,
    /// Chunks that were emptied, whose pages are still there.
    spare: Vec<Mapping>,
    pointer: Slot,
    limit: Slot,
    /// In the chunks before the last.
    full_bytes: usize,
}

impl Default for Old {
    fn default() -> Old {
        Old { chunks: vec![], spare: vec![], pointer: Slot(0), limit: Slot(0), full_bytes: 0 }
    }
}

/// A place in the order of the nodes.
#[derive(Clone, Copy)]
pub struct Cursor {
    chunk: usize,
    pub place: Slot,
}

impl Old {
    pub fn bytes(&self) -> usize {
        self.full_bytes + self.chunks.last().map_or(0, |last| (self.pointer.0 - last.mapping.start()) as usize)
    }

    #[inline(always)]
    pub fn allocate(&mut self, words: usize) -> Slot {
        if self.pointer.after(words) > self.limit {
            self.grow(8 * words);
        }
        let node = self.pointer;
        self.pointer = node.after(words);
        node
    }

    #[cold]
    fn grow(&mut self, bytes: usize) {
        self.full_bytes = self.bytes();
        self.close_last();
        let spare = if bytes <= CHUNK { self.spare.pop() } else { None };
        let map = if self.chunks.len() < SMALL_CHUNKS { Mapping::new } else { Mapping::huge };
        // The limit on memory leaves room for a collection, so this is the system breaking its word.
        let mapping = spare.or_else(|| map(bytes.max(CHUNK))).unwrap_or_else(|| abandon_for_memory());
        (self.pointer, self.limit) = (Slot(mapping.start()), Slot(mapping.end()));
        self.chunks.push(Chunk { end: self.limit, mapping });
    }

    fn close_last(&mut self) {
        if let Some(last) = self.chunks.last_mut() {
            last.end = self.pointer;
        }
    }

    /// Where the next node will be.
    pub fn end(&self) -> Cursor {
        Cursor { chunk: self.chunks.len(), place: self.pointer }
    }

    /// Whether there is a node at the cursor, which moves to the next chunk if it has to.
    #[inline(always)]
    pub fn has_node(&self, cursor: &mut Cursor) -> bool {
        while cursor.chunk < self.chunks.len() {
            if cursor.chunk > 0 && cursor.place < self.chunks[cursor.chunk - 1].end {
                return true;
            }
            *cursor = Cursor { chunk: cursor.chunk + 1, place: Slot(self.chunks[cursor.chunk].mapping.start()) };
        }
        cursor.place < self.pointer
    }

    /// Starts again from nothing, and gives the chunks that hold the nodes so far.
    pub fn condemn(&mut self) -> Vec<Chunk> {
        self.close_last();
        let (chunks, spare) = (std::mem::take(&mut self.chunks), std::mem::take(&mut self.spare));
        *self = Old { spare, ..Old::default() };
        chunks
    }

    /// Keeps up to so many bytes of emptied chunks for use again.
    pub fn recycle(&mut self, chunks: Vec<Chunk>, bytes: usize) {
        self.spare.extend(chunks.into_iter().map(|chunk| chunk.mapping).filter(|mapping| mapping.length() == CHUNK));
        self.spare.truncate(bytes / CHUNK + 1);
    }

    pub fn contains(&self, address: u64) -> bool {
        let last = self.chunks.len().saturating_sub(1);
        let end = |index: usize| if index == last { self.pointer } else { self.chunks[index].end };
        self.chunks.iter().enumerate().any(|(index, chunk)| (chunk.mapping.start()..end(index).0).contains(&address))
    }
}

/// In the middle of a collection there is no way back.
fn abandon_for_memory() -> ! {
    eprintln!("Error: out of memory: the system refused what it had room for at the start; try --max-memory");
    std::process::exit(1)
}
