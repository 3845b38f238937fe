//! Frames that are saved in the heap. Alternatives share them, and each copies one back only when it returns into it.

use super::{Encoded, RuntimeFrame};
use crate::heap::{Head, Heap, Level, Slot, Storable, Value, Visitor};
use crate::platform::landing;
use curry_abi::frame::{self, saved};
use curry_abi::word::{self, kind};

/// A list of saved frames, the innermost first.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Continuation(Value);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SavedFrame(Value);

/// What an update frame holds.
#[derive(Clone, Copy)]
pub struct Update {
    /// The collector may have replaced it by what it has come to stand for.
    pub node: Value,
    /// The level of the evaluation that needs the node.
    pub level: Level,
}

impl Continuation {
    pub const NONE: Continuation = Continuation(Value::NONE);

    #[inline(always)]
    pub fn first(self) -> Option<SavedFrame> {
        self.0.is_some().then_some(SavedFrame(self.0))
    }

    pub fn frames(self) -> impl Iterator<Item = SavedFrame> {
        std::iter::successors(self.first(), |frame| frame.next().first())
    }

    /// This after one more frame.
    pub fn after(self, heap: &mut Heap, frame: RuntimeFrame) -> Continuation {
        // SAFETY: the frame gets the words that its address calls for.
        unsafe {
            let saved = SavedFrame::reserve(heap, landing::runtime_frame(), frame::RUNTIME_WORDS);
            saved.link_to(self);
            frame.encode().0.into_iter().enumerate().for_each(|(index, word)| saved.body().after(index).set(word));
            saved.onward()
        }
    }

    /// This after a copy of a frame.
    pub fn after_copy_of(self, heap: &mut Heap, original: SavedFrame) -> Continuation {
        // SAFETY: the copy gets the original's address and words.
        unsafe {
            let saved = SavedFrame::reserve(heap, original.address(), original.size());
            saved.link_to(self);
            original.body().copy_to(saved.body(), original.size());
            saved.onward()
        }
    }

    #[inline(always)]
    pub fn visit(&mut self, visitor: &mut impl Visitor) {
        visitor.value(&mut self.0);
    }
}

impl Storable for Continuation {
    #[inline(always)]
    fn to_value(self) -> Value {
        self.0
    }

    #[inline(always)]
    fn from_value(value: Value) -> Continuation {
        assert!(!value.is_some() || value.is_object(kind::FRAME), "frames are expected");
        Continuation(value)
    }
}

impl SavedFrame {
    /// # Safety
    ///
    /// It must be linked and its body written, before anyone else gets it.
    #[inline(always)]
    pub(super) unsafe fn reserve(heap: &mut Heap, address: u64, words: usize) -> SavedFrame {
        let fields = saved::BODY + words;
        // SAFETY: the caller writes the other fields.
        unsafe {
            let frame = SavedFrame(heap.reserve(Head::sized(kind::FRAME, fields), fields, word::OBJECT));
            frame.start().field(saved::ADDRESS).set_word(address);
            frame
        }
    }

    /// # Safety
    ///
    /// It must be young, or `next` empty.
    #[inline(always)]
    pub(super) unsafe fn link_to(self, next: Continuation) {
        // SAFETY: a frame has that field, and the heap need not be told.
        unsafe { self.start().field(saved::NEXT).set(next.0) }
    }

    #[inline(always)]
    fn start(self) -> Slot {
        Slot(self.0.word() - word::OBJECT)
    }

    #[inline(always)]
    pub(super) fn body(self) -> Slot {
        self.start().field(saved::BODY)
    }

    /// The words of its body, of which there is an even number.
    #[inline(always)]
    pub(super) fn size(self) -> usize {
        // SAFETY: a node starts there.
        unsafe { self.start().head().size() - saved::BODY }
    }

    /// Where it goes on.
    #[inline(always)]
    pub fn address(self) -> u64 {
        // SAFETY: a frame has that field.
        unsafe { self.start().field(saved::ADDRESS).word() }
    }

    /// This frame and those after it.
    #[inline(always)]
    pub fn onward(self) -> Continuation {
        Continuation(self.0)
    }

    #[inline(always)]
    pub fn next(self) -> Continuation {
        // SAFETY: a frame has that field, which holds a continuation.
        Continuation(unsafe { self.start().field(saved::NEXT).get() })
    }

    /// Makes it the last of its list, which no other alternative may have yet.
    pub fn end_list(self) {
        // SAFETY: what follows is empty.
        unsafe { self.link_to(Continuation::NONE) }
    }

    #[inline(always)]
    pub fn as_update(self) -> Option<Update> {
        // SAFETY: an update frame has these words.
        landing::is_update(self.address()).then(|| unsafe {
            let level = Level::from_word(self.body().after(frame::UPDATE_LEVEL).word());
            Update { node: self.body().after(frame::UPDATE_NODE).get(), level }
        })
    }

    #[inline(always)]
    pub fn as_encoded(self) -> Option<Encoded> {
        // SAFETY: a runtime frame has so many values.
        let words = || std::array::from_fn(|index| unsafe { self.body().after(index).get() });
        (self.address() == landing::runtime_frame()).then(|| Encoded(words()))
    }

    #[inline(always)]
    pub fn as_runtime(self) -> Option<RuntimeFrame> {
        self.as_encoded().map(Encoded::decode)
    }

    /// Makes a runtime frame another, for all who share it.
    pub fn rewrite(self, heap: &mut Heap, frame: RuntimeFrame) {
        assert_eq!(self.address(), landing::runtime_frame());
        for (index, word) in frame.encode().0.into_iter().enumerate() {
            // SAFETY: a runtime frame has so many values.
            unsafe { heap.store(self.body().after(index), word) };
        }
    }
}
