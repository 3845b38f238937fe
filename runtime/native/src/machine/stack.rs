//! The machine's stack, and the saving of its frames in the heap.
//!
//! A continuation is the frames on the stack followed by the saved frames from `Machine::continuation` on. A saved frame
//! is immutable, so alternatives share it; each copies it back only when it returns into it.

use super::{Job, Machine};
use crate::loader::JOB_WORDS;
use crate::platform::{self, Guard, Mapping};
use crate::value::{Head, Slot, Value, frame};
use curry_abi::word::{self, kind};

pub struct Stack {
    /// The link above the top frame: the address of the next link, and the address at which the frame goes on.
    pub top: Slot,
    /// The link of the empty stack.
    pub base: Slot,
    /// Past this the evaluation of a node polls: one that is shared and needs itself recurses with no function between.
    pub limit: Slot,
    /// From here on the stack counts as deep.
    pub deep: Slot,
    /// The end of the marks: pairs of a return address that was replaced, and a [`Mark`].
    pub marks_end: Slot,
    pub marks_start: Slot,
    mark_distance: usize,
    /// Past the deepest frame, and behind the marks.
    pub guards: [Guard; 2],
    _marks: Mapping,
    memory: Mapping,
}

/// What a mark says of its frame and those below.
#[derive(Clone, Copy)]
enum Mark {
    /// The machine polls when it returns there. The assembly tests for this one.
    Poll = 0,
    Young,
    Old,
}

/// The collector marks one frame in so many, so that it need not scan a deep stack again and again.
const MARK_DISTANCE: usize = 256;

/// In bytes: more than a frame takes.
const GUARD: usize = 2 << 20;

/// In words.
const DEEP: usize = 64 << 10;

/// In words: how far the limit lies beyond the top after a poll.
pub const STRIDE: usize = 512 << 10;

/// In bytes: so many frames stay on the stack at a choice.
pub const FEW_FRAMES: u64 = 208;

/// A frame on the stack.
#[derive(Clone, Copy)]
struct Link(Slot);

impl Link {
    fn next(self) -> Link {
        Link(Slot(self.0.get().0))
    }

    fn address(self) -> u64 {
        self.0.after(1).get().0
    }

    fn set_address(self, address: u64) {
        self.0.after(1).set(Value(address));
    }

    fn body(self) -> Slot {
        self.0.after(2)
    }

    fn size(self) -> usize {
        self.body().words_until(self.next().0)
    }
}

impl Stack {
    /// With `seems_deep`, a few frames are treated as a deep stack is, for the tests.
    pub fn new(bytes: usize, seems_deep: bool) -> Option<Stack> {
        let memory = Mapping::new(bytes)?;
        let (marks, end_of_marks) = platform::guarded_list(bytes / 16)?;
        memory.prefer_huge_pages(0..bytes.saturating_sub(4 << 20));
        let base = Slot(memory.end() - (1 << 16)).before(2);
        Link(base).set_address(platform::addresses().underflow);
        Some(Stack {
            top: base,
            base,
            limit: base.before(STRIDE),
            deep: base.before(if seems_deep { 16 } else { DEEP }),
            mark_distance: if seems_deep { 4 } else { MARK_DISTANCE },
            marks_end: Slot(marks.start()),
            marks_start: Slot(marks.start()),
            guards: [memory.guard(0..GUARD)?, end_of_marks],
            _marks: marks,
            memory,
        })
    }

    pub fn bytes(&self) -> usize {
        (self.base.0 - self.top.0) as usize
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.top = self.base;
        self.marks_end = self.marks_start;
    }

    /// Gives back the memory of the part that is not in use.
    pub fn shrink(&self) {
        self.memory.release(0..((self.top.0 - self.memory.start()) as usize).saturating_sub(1 << 20));
    }

    /// The address at which the top frame goes on.
    #[inline(always)]
    pub fn address(&mut self) -> u64 {
        self.unmarked(Link(self.top))
    }

    /// Takes the mark off a frame that no marked frame is above.
    #[inline(always)]
    fn unmarked(&mut self, link: Link) -> u64 {
        if link.address() == platform::addresses().mark {
            self.marks_end = self.marks_end.before(2);
            link.set_address(self.marks_end.get().0);
        }
        link.address()
    }

    /// Has the machine poll when the innermost frame returns through this link, which must be with a word.
    pub fn poll_on_return(&mut self, link: Slot) {
        if self.unmarked(Link(link)) != platform::addresses().underflow {
            self.mark(Link(link), Mark::Poll);
        }
    }

    fn mark(&mut self, link: Link, mark: Mark) {
        self.marks_end.set(Value(link.address()));
        self.marks_end.after(1).set(Value(mark as u64));
        self.marks_end = self.marks_end.after(2);
        link.set_address(platform::addresses().mark);
    }

    /// Makes room for a frame, and gives its body.
    #[inline(always)]
    pub fn push(&mut self, address: u64, words: usize) -> Slot {
        let link = Link(self.top.before(words + 2));
        link.0.set(Value(self.top.0));
        link.set_address(address);
        self.top = link.0;
        link.body()
    }

    /// Gives the body of the top frame, which lasts until the next push.
    #[inline(always)]
    pub fn pop(&mut self) -> Slot {
        let link = Link(self.top);
        self.top = link.next().0;
        link.body()
    }

    /// Visits all frames with their addresses, and changes nothing.
    pub fn walk(&self, mut visit: impl FnMut(u64, Slot)) {
        let (mut link, mut marks, addresses) = (Link(self.top), self.marks_end, platform::addresses());
        while link.address() != addresses.underflow {
            let is_marked = link.address() == addresses.mark;
            marks = marks.before(2 * usize::from(is_marked));
            visit(if is_marked { marks.get().0 } else { link.address() }, link.body());
            link = link.next();
        }
    }

    /// Visits the frames with their addresses, and is told of each whether it still holds a young node. Unless `all` are
    /// wanted, it stops at a mark below which none did.
    ///
    /// Counting collections would not do: the collector replaces an updated node by its value, which may be younger.
    pub fn scan(&mut self, all: bool, mut visit: impl FnMut(u64, Slot) -> bool) {
        let (mut link, addresses) = (Link(self.top), platform::addresses());
        let (mut marks, mut since_mark, mut above_young) = (vec![], 0, 0);
        while link.address() != addresses.underflow {
            let is_marked = link.address() == addresses.mark;
            if is_marked && !all && self.marks_end.before(1).get().0 == Mark::Old as u64 {
                break;
            }
            if is_marked || since_mark == self.mark_distance {
                marks.push(link);
                since_mark = 0;
            }
            if visit(self.unmarked(link), link.body()) {
                above_young = marks.len();
            }
            (link, since_mark) = (link.next(), since_mark + 1);
        }
        for (index, link) in marks.into_iter().enumerate().rev() {
            self.mark(link, if index < above_young { Mark::Young } else { Mark::Old });
        }
    }
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn push(&mut self, job: Job, first: Value, second: Value, third: Value) {
        let body = self.stack.push(platform::addresses().job, JOB_WORDS);
        [Value(job as u64), first, second, third]
            .into_iter()
            .enumerate()
            .for_each(|(at, word)| body.after(at).set(word));
    }

    #[inline(always)]
    pub(super) fn push_one(&mut self, job: Job, value: Value) {
        self.push(job, value, Value::NONE, Value::NONE);
    }

    /// A job's frame in the heap, with these frames after it.
    pub(super) fn saved_job(&mut self, job: Job, first: Value, next: Value) -> Value {
        let fields = [next, Value(platform::addresses().job), Value(job as u64), first, Value::NONE, Value::NONE];
        self.heap.node(Head::sized(kind::FRAME, fields.len()), word::OBJECT, &fields)
    }

    /// Saves the frames on the stack, empties it, and gives the whole continuation.
    #[inline(always)]
    pub(super) fn capture(&mut self) -> Value {
        self.save_frames();
        self.stack.clear();
        self.continuation
    }

    #[inline(always)]
    fn save_frames(&mut self) {
        let (mut link, older, underflow) = (Link(self.stack.top), self.continuation, platform::addresses().underflow);
        let mut address = self.stack.unmarked(link);
        if address == underflow {
            return;
        }
        let (mut pointer, once) = (self.heap.pointer, platform::addresses().update_once);
        self.continuation = Value(pointer.0 | word::OBJECT);
        loop {
            let (saved, size) = (pointer.after(1), link.size());
            pointer.set(Value(Head::sized(kind::FRAME, frame::BODY + size).0));
            saved.after(frame::ADDRESS).set(Value(if address == once { self.update_address } else { address }));
            link.body().copy_pairs_to(saved.after(frame::BODY), size);
            (pointer, link) = (saved.after(frame::BODY + size), link.next());
            address = self.stack.unmarked(link);
            while address == once && self.context.level >= self.context.depth {
                link = link.next();
                address = self.stack.unmarked(link);
            }
            if address == underflow {
                saved.after(frame::NEXT).set(older);
                break;
            }
            saved.after(frame::NEXT).set(Value(pointer.0 | word::OBJECT));
        }
        self.heap.pointer = pointer;
    }

    /// Copies a saved frame to the top of the stack.
    #[inline(always)]
    pub(super) fn restore(&mut self, saved: Value) {
        let size = saved.head().size() - frame::BODY;
        let body = self.stack.push(saved.field(frame::ADDRESS).0, size);
        saved.slot(frame::BODY).copy_pairs_to(body, size);
        self.counts.clones += 1;
    }

    /// The saved level and the node of a saved update frame.
    pub(super) fn as_update(&self, saved: Value) -> Option<(u64, Value)> {
        let is_update = saved.field(frame::ADDRESS).0 == self.update_address;
        is_update.then(|| (saved.field(frame::BODY).0, saved.field(frame::BODY + 1)))
    }
}

/// The job of a saved frame, and what it was given.
pub fn as_job(saved: Value) -> Option<(Job, [Value; 3])> {
    let is_job = saved.field(frame::ADDRESS).0 == platform::addresses().job;
    is_job.then(|| job_at(saved.slot(frame::BODY)))
}

#[inline(always)]
pub fn job_at(body: Slot) -> (Job, [Value; 3]) {
    (Job::from_word(body.get()), [1, 2, 3].map(|index| body.after(index).get()))
}
