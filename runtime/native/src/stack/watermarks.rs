//! Watermarks, which keep the collector from scanning a deep stack again and again.
//!
//! The collector marks one frame in so many by replacing its return address. Returning there takes the watermark off, so the
//! frames below one that is still there have not changed. If they held no young node then, a minor collection stops at it.
//!
//! Counting collections would not do: the collector replaces an updated node by its value, which may be younger.

use super::{Link, Stack};
use crate::heap::{Level, Program, Slot, Visitor};
use crate::platform::landing;
use curry_abi::frame;

/// What a watermark says of its frame and those below. It is kept in a list, after the address that it has replaced.
#[derive(Clone, Copy)]
enum Watermark {
    /// The machine is to come to a safepoint when it returns there. The stubs test for this one.
    Safepoint = 0,
    Young,
    Old,
}

const ENTRY_WORDS: usize = 2;

impl Stack {
    /// The true address of a frame that no watermark is above. It takes the frame's own off.
    #[inline(always)]
    pub(super) fn unmarked(&mut self, link: Link) -> u64 {
        if link.address() == landing::watermark() {
            self.watermarks_end = self.watermarks_end.before(ENTRY_WORDS);
            // SAFETY: the last entry is that of the highest watermark, and starts with the frame's true address.
            unsafe { link.set_address(self.watermarks_end.word()) };
        }
        link.address()
    }

    /// Of a frame that no watermark is above.
    fn mark(&mut self, link: Link, watermark: Watermark) {
        // SAFETY: the list ends in a guard, and the landing goes on at the address in it.
        unsafe {
            self.watermarks_end.set_word(link.address());
            self.watermarks_end.after(1).set_word(watermark as u64);
            link.set_address(landing::watermark());
        }
        self.watermarks_end = self.watermarks_end.after(ENTRY_WORDS);
    }

    /// Has the machine come to a safepoint when the innermost frame returns.
    ///
    /// # Safety
    ///
    /// `link` must be the link at the end of that frame, which must return a word.
    pub unsafe fn request_safepoint_on_return(&mut self, link: Slot) {
        if self.unmarked(Link(link)) != self.underflow {
            self.mark(Link(link), Watermark::Safepoint);
        }
    }

    /// Reports the values and levels in the frames.
    pub fn visit<V: Visitor>(&mut self, program: &Program, visitor: &mut V) {
        let visit_frame = |address: u64, body: Slot| {
            let mut holds_young = false;
            // SAFETY: these are the frame's slots with values, and an update frame has a level. No frame is old.
            unsafe {
                program.scan_frame(address, body, &mut |slot| {
                    let mut value = slot.get();
                    visitor.value(&mut value);
                    slot.set(value);
                    holds_young |= visitor.is_young(value);
                });
                if !V::COLLECTS && landing::is_update(address) {
                    let mut level = Level::from_word(body.after(frame::UPDATE_LEVEL).word());
                    visitor.level(&mut level);
                    body.after(frame::UPDATE_LEVEL).set_word(level.word());
                }
            }
            holds_young
        };
        if V::COLLECTS {
            self.scan(V::WANTS_ONLY_YOUNG, visit_frame)
        } else {
            self.walk(visit_frame)
        }
        self.continuation.visit(visitor);
    }

    /// Visits all frames with their true addresses, and leaves the watermarks as they are.
    fn walk(&self, mut visit: impl FnMut(u64, Slot) -> bool) {
        let (mut link, mut entry) = (Link(self.top), self.watermarks_end);
        while link.address() != self.underflow {
            let mut address = link.address();
            if address == landing::watermark() {
                entry = entry.before(ENTRY_WORDS);
                assert!(entry >= self.watermarks_start, "a watermark has no entry");
                // SAFETY: it is in the list.
                address = unsafe { entry.word() };
            }
            visit(address, link.body());
            link = link.next();
        }
        assert_eq!(entry, self.watermarks_start, "an entry has no watermark");
    }

    /// Visits the frames, is told of each whether it still holds a young node, and sets the watermarks anew.
    fn scan(&mut self, stops_at_old: bool, mut visit: impl FnMut(u64, Slot) -> bool) {
        let (mut link, mut to_mark) = (Link(self.top), vec![]);
        let (mut since_mark, mut above_young) = (0, 0);
        while link.address() != self.underflow {
            let is_marked = link.address() == landing::watermark();
            // SAFETY: the last entry is this watermark's, as those above are off.
            if is_marked && stops_at_old && unsafe { self.watermarks_end.before(1).word() } == Watermark::Old as u64 {
                break;
            }
            if is_marked || since_mark == self.watermark_distance {
                to_mark.push(link);
                since_mark = 0;
            }
            if visit(self.unmarked(link), link.body()) {
                above_young = to_mark.len();
            }
            link = link.next();
            since_mark += 1;
        }
        for (index, link) in to_mark.into_iter().enumerate().rev() {
            self.mark(link, if index < above_young { Watermark::Young } else { Watermark::Old });
        }
    }
}
