//! The nodes of the term that is being rewritten, and their copying collector.
//!
//! A node is a header word and a word for each field. The header holds the symbol, and whether the node is *done*: it
//! needs no more evaluation. The constants lie at the start, once done and once not, and never move. A collection comes
//! after allocation in proportion to all that the last one had to read, so it adds a constant to the cost of a step.
//!
//! A box has a length after its header, and then so many words that are no nodes.

use crate::Stop;
use crate::system::{Role, SymbolId, System};

pub(crate) type Node = u32;

pub(crate) const DONE: u32 = 1;
/// In the header of a node that the collector has moved; the rest is its new address.
const MOVED: u32 = 2;
/// The header of a node that has been rewritten. Its first field is the result.
pub(crate) const REWRITTEN: u32 = u32::MAX << 2;
/// The header of a cell in a list of numbers. Its fields are a `NUMBER`, and the next cell or the last `NUMBER`.
pub(crate) const CELL: u32 = (u32::MAX - 1) << 2;

/// A field with this bit holds a number instead of a node.
pub(crate) const NUMBER: u32 = 1 << 31;

/// A header has room for no larger address.
const MOST_WORDS: usize = 1 << 30;
/// So many words fit the processor's cache.
const LEAST_ROOM: usize = 1 << 16;

pub(crate) fn header(symbol: SymbolId, done: bool) -> u32 {
    symbol << 2 | u32::from(done)
}

pub(crate) fn constant(symbol: SymbolId, done: bool) -> Node {
    2 * symbol + u32::from(done)
}

pub(crate) struct Heap {
    /// Free from `top` on.
    pub words: Vec<u32>,
    pub top: usize,
    spare: Vec<u32>,
    arities: Vec<u32>,
    /// For each symbol, how many fields its nodes have.
    fields: Vec<u32>,
    /// The header of the boxes.
    boxed: Option<u32>,
    max_memory: usize,
}

impl Heap {
    /// `call_fields` is the number of fields that a call has after its arguments.
    pub(crate) fn new(system: &System, call_fields: u32, max_memory: usize) -> Heap {
        let arities: Vec<u32> = system.symbols.iter().map(|symbol| symbol.arity as u32).collect();
        let extra = |role| if role == Role::Function { call_fields } else { 0 };
        let fields = system.symbols.iter().map(|symbol| symbol.arity as u32 + extra(symbol.role)).collect();
        let constants = (0..arities.len() as SymbolId).flat_map(|symbol| [header(symbol, false), header(symbol, true)]);
        let words: Vec<u32> = constants.collect();
        let boxed = system.results.map(|results| header(results.boxed, true));
        Heap { top: words.len(), spare: words.clone(), words, arities, fields, boxed, max_memory }
    }

    /// Drops all nodes but the constants.
    pub(crate) fn clear(&mut self) {
        self.top = 2 * self.arities.len();
    }

    /// A copy to read and to add to, which is never collected.
    pub(crate) fn copy(&self) -> Heap {
        let (words, arities, fields) = (self.words[..self.top].to_vec(), self.arities.clone(), self.fields.clone());
        Heap { words, spare: Vec::new(), arities, fields, ..*self }
    }

    pub(crate) fn symbol(&self, node: Node) -> SymbolId {
        self.words[node as usize] >> 2
    }

    pub(crate) fn is_done(&self, node: Node) -> bool {
        self.words[node as usize] & DONE != 0
    }

    pub(crate) fn arguments(&self, node: Node) -> &[Node] {
        &self.words[node as usize + 1..][..self.arities[self.symbol(node) as usize] as usize]
    }

    /// What the node has been rewritten to, or else itself.
    pub(crate) fn current(&self, mut node: Node) -> Node {
        while self.words[node as usize] == REWRITTEN {
            node = self.words[node as usize + 1];
        }
        node
    }

    /// As `current`, and shortens the way for the next time.
    #[inline(always)]
    pub(crate) fn follow(&mut self, node: Node) -> Node {
        if self.words[node as usize] != REWRITTEN {
            return node;
        }
        let next = self.words[node as usize + 1];
        if self.words[next as usize] == REWRITTEN { self.shorten(node) } else { next }
    }

    #[inline(never)]
    fn shorten(&mut self, mut node: Node) -> Node {
        let current = self.current(node);
        while node != current {
            node = std::mem::replace(&mut self.words[node as usize + 1], current);
        }
        current
    }

    pub(crate) fn redirect(&mut self, node: Node, result: Node) {
        self.words[node as usize..][..2].copy_from_slice(&[REWRITTEN, result]);
    }

    /// Makes a node. Where no room has been reserved, the heap grows.
    pub(crate) fn allocate(&mut self, header: u32, fields: impl IntoIterator<Item = u32>) -> Node {
        let node = self.top as Node;
        for word in std::iter::once(header).chain(fields) {
            match self.words.get_mut(self.top) {
                Some(free) => *free = word,
                None => self.words.push(word),
            }
            self.top += 1;
        }
        node
    }

    pub(crate) fn allocate_box(&mut self, contents: &[u32]) -> Node {
        let header = self.boxed.expect("a system with operations has a symbol for boxes");
        self.allocate(header, std::iter::once(contents.len() as u32).chain(contents.iter().copied()))
    }

    /// None if the node is no box.
    pub(crate) fn contents(&self, node: Node) -> Option<&[u32]> {
        let node = node as usize;
        (Some(self.words[node]) == self.boxed).then(|| &self.words[node + 2..][..self.words[node + 1] as usize])
    }

    /// The words that `duplicate` takes.
    pub(crate) fn tree_size(&self, root: Node) -> usize {
        let (mut words, mut pending) = (0, vec![root]);
        while let Some(node) = pending.pop() {
            let node = self.current(node);
            words += self.size(&self.words, node as usize);
            pending.extend(self.arguments(node));
        }
        words
    }

    /// Copies a tree without boxes. The fields after a call's arguments are 0.
    pub(crate) fn duplicate(&mut self, root: Node) -> Node {
        let first = self.duplicate_node(root);
        let mut scan = first as usize;
        while scan < self.top {
            for field in scan + 1..=scan + self.arguments(scan as Node).len() {
                self.words[field] = self.duplicate_node(self.words[field]);
            }
            scan += self.size(&self.words, scan);
        }
        first
    }

    fn duplicate_node(&mut self, node: Node) -> Node {
        let node = self.current(node);
        let mut fields = self.arguments(node).to_vec();
        fields.resize(self.fields[self.symbol(node) as usize] as usize, 0);
        self.allocate(self.words[node as usize], fields)
    }

    #[inline]
    pub(crate) fn has_room(&self, words: usize) -> bool {
        self.top + words <= self.words.len()
    }

    /// Whether the memory limit allows for the heap and `other` more bytes.
    pub(crate) fn allows(&self, other: usize) -> bool {
        4 * (self.words.len() + self.spare.len()) + other <= self.max_memory
    }

    /// Keeps what `roots` reach, updates them, and leaves room for `wanted` words.
    pub(crate) fn collect(&mut self, roots: &mut [Node], wanted: usize) -> Result<(), Stop> {
        let constants = 2 * self.arities.len();
        let mut copy = std::mem::take(&mut self.spare);
        grow(&mut copy, self.top)?;
        let mut free = constants;
        for root in roots.iter_mut() {
            *root = self.evacuate(*root, &mut copy, &mut free);
        }
        let mut scan = constants;
        while scan < free {
            let size = self.size(&copy, scan);
            let pointers = if Some(copy[scan]) == self.boxed { 1 } else { size };
            for field in scan + 1..scan + pointers {
                copy[field] = self.evacuate(copy[field], &mut copy, &mut free);
            }
            scan += size;
        }
        self.spare = std::mem::replace(&mut self.words, copy);
        self.top = free;
        // Both halves and the roots, with their frames, must fit the limit; below it, a quarter of the usual room will
        // do.
        let (needed, room) = (free + wanted, (2 * (free + roots.len())).max(LEAST_ROOM));
        let most = (self.max_memory.saturating_sub(8 * roots.len()) / 8).min(MOST_WORDS);
        if needed + room / 4 > most {
            return Err(Stop::Memory);
        }
        grow(&mut self.words, (needed + room).min(most))
    }

    #[inline]
    fn size(&self, words: &[u32], node: usize) -> usize {
        match self.fields.get(words[node] as usize >> 2) {
            _ if Some(words[node]) == self.boxed => 2 + words[node + 1] as usize,
            Some(&fields) => 1 + fields as usize,
            // A cell.
            None => 3,
        }
    }

    #[inline(always)]
    fn evacuate(&mut self, node: Node, copy: &mut [u32], free: &mut usize) -> Node {
        if node & NUMBER != 0 {
            return node;
        }
        let node = self.follow(node) as usize;
        let header = self.words[node];
        if node < 2 * self.arities.len() {
            return node as Node;
        } else if header & MOVED != 0 {
            return header >> 2;
        }
        let (address, size) = (*free, self.size(&self.words, node));
        // Most nodes are too small to be worth a call of `memcpy`.
        match (copy.get_mut(address..address + 4), self.words.get(node..node + 4)) {
            (Some(to), Some(from)) if size <= 4 => to.copy_from_slice(from),
            _ => copy[address..][..size].copy_from_slice(&self.words[node..][..size]),
        }
        *free += size;
        self.words[node] = (address as u32) << 2 | MOVED;
        address as Node
    }

    /// Whether two nodes stand for the same term. `visit` sees each node that is read.
    #[inline]
    pub(crate) fn equal(&self, left: Node, right: Node, mut visit: impl FnMut(Node)) -> bool {
        left == right || self.compare(left, right, &mut visit)
    }

    fn compare(&self, left: Node, right: Node, visit: &mut impl FnMut(Node)) -> bool {
        let (mut next, mut pending) = (Some((left, right)), Vec::new());
        // Shared nodes would be compared again and again. Small terms are not worth the set.
        let (mut forks, mut seen) = (0, rustc_hash::FxHashSet::default());
        while let Some((left, right)) = next.take().or_else(|| pending.pop()) {
            let (left, right) = (self.current(left), self.current(right));
            if left == right {
                continue;
            }
            visit(left);
            visit(right);
            if self.symbol(left) != self.symbol(right) {
                return false;
            }
            match (self.arguments(left), self.arguments(right)) {
                ([], _) if self.contents(left) != self.contents(right) => return false,
                (&[left], &[right]) => next = Some((left, right)),
                (lefts @ [_, ..], rights) if forks < 1000 || seen.insert((left, right)) => {
                    forks += 1;
                    pending.extend(lefts.iter().copied().zip(rights.iter().copied()).rev());
                }
                _ => {}
            }
        }
        true
    }
}

/// Makes the vector at least so long, and fails if the system has no memory for that.
pub(crate) fn grow<T: Clone + Default>(vector: &mut Vec<T>, length: usize) -> Result<(), Stop> {
    if length > vector.len() {
        vector.try_reserve_exact(length - vector.len()).or(Err(Stop::Memory))?;
        vector.resize(length, T::default());
    }
    Ok(())
}
