//! The machine's stack, and the saving of its frames in the heap.
//!
//! A *continuation* is all that remains to be done: the frames on the stack, followed by a list of saved frames. A frame is
//! compiled code's, an update frame, or a [runtime frame](RuntimeFrame), and its return address tells which.
//!
//! ```text
//!    top ─> │ link ──┐ address │      the top frame goes on at this address
//!           │ its words        │
//!           │ link <─┘ ─┐ address
//!           │ its words        │
//!   base ─> │ link <────┘ underflow │ ──> continuation ──> saved frame ──> saved frame ──> none
//! ```
//!
//! # Guarantees
//!
//! - While Rust runs, the links from the top lead to one whose address is the underflow's.
//! - No register keeps a value over a call, so a frame works wherever it is copied to.
//! - Each watermark has one entry in their list, in the same order. The verifier's walk checks that.

#![allow(unsafe_code, reason = "raw frames are kept in here")]

mod runtime_frame;
mod saved;
mod watermarks;

pub use runtime_frame::{Cause, Encoded, RuntimeFrame};
pub use saved::{Continuation, SavedFrame, Update};

use crate::heap::{Heap, Lazy, Level, POISON, Slot};
use crate::platform::landing::{self, FastPaths};
use crate::platform::{self, Guard, Mapping};
use curry_abi::frame;

pub struct Stack {
    /// The link above the top frame.
    top: Slot,
    /// The link of the empty stack.
    base: Slot,
    /// Past this the evaluation of a node is a safepoint: one that is shared and needs itself recurses with no function
    /// between.
    limit: Slot,
    /// From here on the stack counts as deep.
    deep: Slot,
    watermarks_start: Slot,
    watermarks_end: Slot,
    /// The saved frames below those on the stack.
    continuation: Continuation,
    /// The addresses of an update frame, and of the link below the bottom frame.
    update: u64,
    underflow: u64,
    /// How many saved frames were copied back.
    restored: u64,
    watermark_distance: usize,
    /// Past the deepest frame, and behind the watermarks.
    guards: [Guard; 2],
    _watermarks: Mapping,
    memory: Mapping,
}

/// For the stubs.
pub mod layout {
    use super::Stack;
    use std::mem::offset_of;

    pub const TOP: usize = offset_of!(Stack, top);
    pub const BASE: usize = offset_of!(Stack, base);
    pub const LIMIT: usize = offset_of!(Stack, limit);
    pub const DEEP: usize = offset_of!(Stack, deep);
    pub const WATERMARKS_START: usize = offset_of!(Stack, watermarks_start);
    pub const WATERMARKS_END: usize = offset_of!(Stack, watermarks_end);
    pub const CONTINUATION: usize = offset_of!(Stack, continuation);
    pub const UPDATE: usize = offset_of!(Stack, update);
    pub const RESTORED: usize = offset_of!(Stack, restored);
}

/// What the next return goes to.
#[derive(Clone, Copy)]
pub struct Top {
    address: u64,
    underflow: u64,
}

impl Top {
    /// It goes to the first saved frame.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.address == self.underflow
    }

    #[inline(always)]
    pub fn is_runtime_frame(self) -> bool {
        self.address == landing::runtime_frame()
    }

    /// A frame of compiled code, or an update frame.
    #[inline(always)]
    pub fn is_code(self) -> bool {
        !self.is_empty() && !self.is_runtime_frame()
    }
}

/// In frames.
const WATERMARK_DISTANCE: usize = 256;

/// In bytes: more than a frame takes.
const GUARD: usize = 2 << 20;

/// In words.
const DEEP: usize = 64 << 10;

/// In words: how far the limit lies beyond the top after a collection.
pub const STRIDE: usize = 512 << 10;

/// In words: so much beyond the top is poisoned under stress.
const POISONED: usize = 256;

/// The two words above a frame on the stack: the next link, and the address at which the frame goes on. One is made only for
/// a frame that is there.
#[derive(Clone, Copy)]
struct Link(Slot);

impl Link {
    const WORDS: usize = 2;

    /// Not for the link below the bottom frame.
    #[inline(always)]
    fn next(self) -> Link {
        // SAFETY: the link lies on the stack.
        Link(Slot(unsafe { self.0.word() }))
    }

    #[inline(always)]
    fn address(self) -> u64 {
        // SAFETY: the link lies on the stack.
        unsafe { self.0.after(1).word() }
    }

    /// # Safety
    ///
    /// The code there must expect this frame.
    #[inline(always)]
    unsafe fn set_address(self, address: u64) {
        // SAFETY: the link lies on the stack.
        unsafe { self.0.after(1).set_word(address) }
    }

    #[inline(always)]
    fn body(self) -> Slot {
        self.0.after(Link::WORDS)
    }

    #[inline(always)]
    fn size(self) -> usize {
        self.body().words_until(self.next().0)
    }
}

impl Stack {
    /// With `seems_deep`, a few frames are treated as a deep stack is, for the tests.
    pub fn new(bytes: usize, fast_paths: FastPaths, seems_deep: bool) -> Option<Stack> {
        assert!(bytes > 2 * GUARD, "the stack has no room beside its guard");
        let memory = Mapping::new(bytes)?;
        let (watermarks, watermarks_guard) = platform::guarded_list(bytes / 16)?;
        memory.prefer_huge_pages(0..bytes.saturating_sub(4 << 20));
        let base = Slot(memory.end() - (1 << 16)).before(Link::WORDS);
        // SAFETY: that is what the bottom frame returns to.
        unsafe { Link(base).set_address(fast_paths.underflow()) };
        Some(Stack {
            top: base,
            base,
            limit: base.before(STRIDE),
            deep: base.before(if seems_deep { 16 } else { DEEP }),
            watermarks_start: Slot(watermarks.start()),
            watermarks_end: Slot(watermarks.start()),
            continuation: Continuation::NONE,
            update: fast_paths.update(),
            underflow: fast_paths.underflow(),
            restored: 0,
            watermark_distance: if seems_deep { 4 } else { WATERMARK_DISTANCE },
            guards: [memory.guard(0..GUARD)?, watermarks_guard],
            _watermarks: watermarks,
            memory,
        })
    }

    #[inline(always)]
    pub fn top(&mut self) -> Top {
        Top { address: self.unmarked(Link(self.top)), underflow: self.underflow }
    }

    /// Makes room for a frame, and gives its body.
    ///
    /// # Safety
    ///
    /// The body must be written as the code at the address expects it.
    #[inline(always)]
    unsafe fn push_frame(&mut self, address: u64, words: usize) -> Slot {
        let link = Link(self.top.before(words + Link::WORDS));
        // SAFETY: the link is free, or in the guard, which is longer than any frame.
        unsafe {
            link.0.set_word(self.top.0);
            link.set_address(address);
        }
        self.top = link.0;
        link.body()
    }

    #[inline(always)]
    pub fn push(&mut self, frame: RuntimeFrame) {
        // SAFETY: these are the words of a runtime frame.
        unsafe {
            let body = self.push_frame(landing::runtime_frame(), frame::RUNTIME_WORDS);
            frame.encode().0.into_iter().enumerate().for_each(|(index, word)| body.after(index).set(word));
        }
    }

    /// With the level of the evaluation that needs the node.
    pub fn push_update(&mut self, node: Lazy, level: Level) {
        // SAFETY: these are the words of an update frame.
        unsafe {
            let body = self.push_frame(self.update, frame::UPDATE_WORDS);
            body.after(frame::UPDATE_LEVEL).set_word(level.word());
            body.after(frame::UPDATE_NODE).set(node.value());
        }
    }

    /// Takes off the top frame, which [`Self::top`] has shown to be a runtime frame.
    #[inline(always)]
    pub fn pop(&mut self) -> Encoded {
        let link = Link(self.top);
        assert!(link.address() == landing::runtime_frame(), "no runtime frame is on top");
        self.top = link.next().0;
        // SAFETY: a runtime frame has so many values.
        Encoded(std::array::from_fn(|index| unsafe { link.body().after(index).get() }))
    }
}

/// The saved frames.
impl Stack {
    /// Those that follow the frames on the stack.
    #[inline(always)]
    pub fn saved(&self) -> Continuation {
        self.continuation
    }

    /// Drops all frames for these.
    #[inline(always)]
    pub fn replace(&mut self, continuation: Continuation) {
        self.top = self.base;
        self.watermarks_end = self.watermarks_start;
        self.continuation = continuation;
    }

    /// Saves the frames on the stack, empties it, and gives the whole continuation. An update that only other alternatives
    /// need is left out if the value will be of no use to them.
    #[inline(always)]
    pub fn capture(&mut self, heap: &mut Heap, is_of_no_use: bool) -> Continuation {
        let mut link = Link(self.top);
        let mut address = self.unmarked(link);
        let (mut whole, mut last) = (self.continuation, None::<SavedFrame>);
        while address != self.underflow {
            let true_address = if address == landing::update_once() { self.update } else { address };
            // SAFETY: the copy gets the frame's words, whose number is even. It is new, and is linked by the next round or
            // after the last.
            unsafe {
                let saved = SavedFrame::reserve(heap, true_address, link.size());
                link.body().copy_pairs_to(saved.body(), link.size());
                match last.replace(saved) {
                    Some(above) => above.link_to(saved.onward()),
                    None => whole = saved.onward(),
                }
            }
            loop {
                link = link.next();
                address = self.unmarked(link);
                if address != landing::update_once() || !is_of_no_use {
                    break;
                }
            }
        }
        // SAFETY: it is new.
        last.into_iter().for_each(|last| unsafe { last.link_to(self.continuation) });
        self.replace(whole);
        whole
    }

    /// Copies a saved frame to the top of the stack.
    #[inline(always)]
    pub fn restore(&mut self, saved: SavedFrame) {
        // SAFETY: the frame gets the address and the words that it had, whose number is even.
        unsafe {
            let body = self.push_frame(saved.address(), saved.size());
            saved.body().copy_pairs_to(body, saved.size());
        }
        self.restored += 1;
    }

    pub fn restored_frames(&self) -> u64 {
        self.restored
    }
}

/// Memory.
impl Stack {
    pub fn guards(&self) -> [Guard; 2] {
        self.guards
    }

    pub fn bytes(&self) -> usize {
        8 * self.top.words_until(self.base)
    }

    #[inline(always)]
    pub fn is_deep(&self) -> bool {
        self.top < self.deep
    }

    /// Whether it has grown by a [`STRIDE`] since the limit was renewed.
    #[inline(always)]
    pub fn is_past_limit(&self) -> bool {
        self.top <= self.limit
    }

    pub fn renew_limit(&mut self) {
        self.limit = self.top.before(STRIDE);
    }

    /// Gives back the memory of the part that is not in use.
    pub fn shrink(&mut self) {
        // SAFETY: no frame lies there.
        unsafe { self.memory.release(0..((self.top.0 - self.memory.start()) as usize).saturating_sub(1 << 20)) };
    }

    /// Spoils what the next frames will find in their slots, so that reading one before it is written shows.
    pub fn poison(&mut self) {
        // SAFETY: these words are free, or in the guard.
        (1..=POISONED).for_each(|words| unsafe { self.top.before(words).set_word(POISON) });
    }
}
