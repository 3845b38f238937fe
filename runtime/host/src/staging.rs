//! The way of a character to its handle's buffer that takes no lock: a ring with one producer and one consumer.
//!
//! The producer is the first thread that writes in a run; any other takes the lock for each character. The consumer is
//! whoever holds the lock of the outputs, and empties the ring before all else, so the order of output is kept.

use crate::output::Outputs;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU8, AtomicUsize};

const SIZE: usize = 1024;
const NOBODY: usize = 0;

pub struct Staging {
    bytes: [AtomicU8; SIZE],
    pushed: AtomicUsize,
    drained: AtomicUsize,
    producer: AtomicUsize,
    /// Only the producer changes it, and only while the ring is empty.
    handle: AtomicI64,
    open: AtomicBool,
}

impl Default for Staging {
    fn default() -> Staging {
        Staging {
            bytes: [const { AtomicU8::new(0) }; SIZE],
            pushed: AtomicUsize::new(0),
            drained: AtomicUsize::new(0),
            producer: AtomicUsize::new(NOBODY),
            handle: AtomicI64::new(0),
            open: AtomicBool::new(false),
        }
    }
}

impl Staging {
    /// Whether the character was taken. A line break is not, since it may have to flush.
    #[inline]
    pub fn push(&self, handle: i64, code: u32) -> bool {
        let pushed = self.pushed.load(Relaxed);
        let accepted = code < 0x80
            && code != u32::from(b'\n')
            && self.producer.load(Relaxed) == this_thread()
            && self.handle.load(Relaxed) == handle
            && self.open.load(Relaxed)
            && pushed - self.drained.load(Acquire) < SIZE;
        if accepted {
            self.bytes[pushed % SIZE].store(code as u8, Relaxed);
            self.pushed.store(pushed + 1, Release);
        }
        accepted
    }

    pub fn drain(&self, outputs: &mut Outputs) {
        let (drained, pushed) = (self.drained.load(Relaxed), self.pushed.load(Acquire));
        if drained != pushed {
            let bytes = (drained..pushed).map(|index| self.bytes[index % SIZE].load(Relaxed));
            outputs.append(self.handle.load(Relaxed), bytes);
            self.drained.store(pushed, Release);
        }
    }

    /// Takes characters for this handle from now on. Like the next two, it needs the lock of the outputs.
    pub fn aim_at(&self, handle: i64) {
        if [NOBODY, this_thread()].contains(&self.producer.load(Relaxed)) {
            self.producer.store(this_thread(), Relaxed);
            self.handle.store(handle, Relaxed);
            self.open.store(true, Relaxed);
        }
    }

    pub fn aim_at_nothing(&self) {
        self.open.store(false, Relaxed);
    }

    /// Lets another thread become the producer; none may be writing.
    pub fn release(&self) {
        self.producer.store(NOBODY, Relaxed);
    }
}

/// A number that no other living thread has.
#[inline]
fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}
