//! A part of the graph outside any heap, on its way to another worker.

use super::copy::Copier;
use super::renumber::{levels_in_node, renumber};
use super::{Head, Heap, Level, Slot, Treatment, Value};

/// A run of nodes that point to each other and to static data only. It is for a heap of the same program.
pub struct Subgraph {
    words: Vec<u64>,
    /// The address that the first word had.
    origin: u64,
    roots: [u64; 2],
    /// No level in it is higher.
    highest: Level,
}

impl Subgraph {
    pub fn words(&self) -> usize {
        self.words.len()
    }

    pub fn highest(&self) -> Level {
        self.highest
    }

    /// One that holds two numbers, for the model of the team.
    #[cfg(test)]
    pub fn of_numbers(numbers: [u64; 2]) -> Subgraph {
        let roots = numbers.map(|number| Value::int(number as i64).word());
        Subgraph { words: vec![], origin: 0, roots, highest: Level::ZERO }
    }

    #[cfg(test)]
    pub fn numbers(&self) -> [u64; 2] {
        self.roots.map(|word| word >> 1)
    }
}

impl Heap<'_> {
    /// All that the roots reach, with the clones below a level read through. None if that takes more words than the
    /// budget. `inspect` is shown each header, and like the closure of [`Self::copy`] can hold no value.
    pub fn serialise(
        &mut self,
        roots: [Value; 2],
        [follows_below, highest]: [Level; 2],
        budget: usize,
        mut inspect: impl FnMut(Head) + Send,
    ) -> Option<Subgraph> {
        let start = self.pointer;
        let treat = |header| {
            inspect(header);
            Treatment::Copy
        };
        let copies = Copier { heap: self, follows_below, treat }.copy(roots, budget);
        // Nobody has seen the copies, so their room is free again.
        let end = std::mem::replace(&mut self.pointer, start);
        let roots = copies?.map(Value::word);
        // SAFETY: these words have just been written.
        let words = (0..start.words_until(end)).map(|index| unsafe { start.after(index).word() }).collect();
        Some(Subgraph { words, origin: start.0, roots, highest })
    }

    /// Copies a subgraph into the heap, and gives its roots.
    pub fn deserialise(&mut self, subgraph: Subgraph) -> [Value; 2] {
        let (start, program) = (self.pointer, self.program);
        self.pointer = start.after(subgraph.words.len());
        // SAFETY: the words are free, and are written from the first on. They are a run of nodes with headers, and each
        // pointer that is not static leads to one of them.
        unsafe {
            let moved = |word: u64| match program.is_dynamic(Value::from_word(word)) {
                true => Value::from_word(word - subgraph.origin + start.0),
                false => Value::from_word(word),
            };
            subgraph.words.iter().enumerate().for_each(|(index, &word)| start.after(index).set_word(word));
            program.scan_nodes(start..self.pointer, |slot: Slot| slot.set(moved(slot.word())));
            subgraph.roots.map(moved)
        }
    }

    /// The same, with new levels from `first` on; also gives the highest of those. Their order stays, as it tells which nodes
    /// belong to a paused search.
    pub fn deserialise_above(&mut self, subgraph: Subgraph, first: Level) -> ([Value; 2], Level) {
        let start = self.pointer;
        let roots = self.deserialise(subgraph);
        let highest = renumber(first, |change| {
            let mut node = start;
            while node < self.pointer {
                // SAFETY: what has just come is a run of nodes with headers.
                unsafe {
                    levels_in_node(node, change);
                    node = node.field(self.program.size(node.head()));
                }
            }
        });
        (roots, highest)
    }
}
