//! Memory from the operating system.

/// Pages of address space, which cost memory only once they are touched.
pub struct Mapping {
    start: u64,
    length: usize,
}

/// Pages that fault.
#[derive(Clone, Copy)]
pub struct Guard {
    pub start: u64,
    pub end: u64,
}

/// Addresses for words that are written one after the other, with a guard behind them.
pub fn guarded_list(bytes: usize) -> Option<(Mapping, Guard)> {
    let bytes = bytes.next_multiple_of(page());
    let mapping = Mapping::new(bytes + page())?;
    let guard = mapping.guard(bytes..mapping.length)?;
    Some((mapping, guard))
}

const HUGE_PAGE: usize = 2 << 20;

impl Mapping {
    pub fn new(length: usize) -> Option<Mapping> {
        let length = length.next_multiple_of(page());
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping at an address of the system's choice touches no existing memory.
        let start =
            unsafe { libc::mmap(std::ptr::null_mut(), length, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Mapping { start: start as u64, length })
    }

    /// One that starts with these bytes.
    pub fn with_contents(length: usize, contents: &[u8]) -> Option<Mapping> {
        let mapping = Mapping::new(length.max(contents.len()))?;
        // SAFETY: the mapping is new, writable and long enough.
        unsafe { std::ptr::copy_nonoverlapping(contents.as_ptr(), mapping.start as *mut u8, contents.len()) };
        Some(mapping)
    }

    /// One that the system may back with huge pages throughout.
    pub fn huge(length: usize) -> Option<Mapping> {
        let length = length.next_multiple_of(HUGE_PAGE);
        let larger = std::mem::ManuallyDrop::new(Mapping::new(length + HUGE_PAGE)?);
        let start = larger.start.next_multiple_of(HUGE_PAGE as u64);
        drop(Mapping { start: larger.start, length: (start - larger.start) as usize });
        drop(Mapping { start: start + length as u64, length: (larger.end() - start) as usize - length });
        let mapping = Mapping { start, length };
        mapping.prefer_huge_pages(0..length);
        Some(mapping)
    }

    pub fn start(&self) -> u64 {
        self.start
    }

    pub fn end(&self) -> u64 {
        self.start + self.length as u64
    }

    pub fn length(&self) -> usize {
        self.length
    }

    /// From here on these bytes can be run and not written.
    pub fn make_executable(&self, range: std::ops::Range<usize>) -> bool {
        super::processor::synchronise_code(self.start + range.start as u64..self.start + range.end as u64);
        self.protect(range, libc::PROT_READ | libc::PROT_EXEC)
    }

    pub fn make_read_only(&self, range: std::ops::Range<usize>) -> bool {
        self.protect(range, libc::PROT_READ)
    }

    /// Makes these bytes fault, so that running into them damages nothing, and gives their addresses.
    pub fn guard(&self, range: std::ops::Range<usize>) -> Option<Guard> {
        let guard = Guard { start: self.start + range.start as u64, end: self.start + range.end as u64 };
        self.protect(range, libc::PROT_NONE).then_some(guard)
    }

    pub fn prefer_huge_pages(&self, range: std::ops::Range<usize>) {
        #[cfg(target_os = "linux")]
        self.advise(range, libc::MADV_HUGEPAGE);
    }

    /// Gives the memory behind these bytes back.
    ///
    /// # Safety
    ///
    /// What they held is lost, so nothing may refer to it.
    pub unsafe fn release(&self, range: std::ops::Range<usize>) {
        self.advise(range, libc::MADV_DONTNEED);
    }

    fn protect(&self, range: std::ops::Range<usize>, protection: libc::c_int) -> bool {
        assert!(range.end <= self.length && range.start.is_multiple_of(page()));
        // SAFETY: the pages are this mapping's own.
        unsafe { libc::mprotect((self.start as usize + range.start) as *mut _, range.len(), protection) == 0 }
    }

    /// For the whole pages within the range.
    fn advise(&self, range: std::ops::Range<usize>, advice: libc::c_int) {
        let (start, end) = (range.start.next_multiple_of(page()), range.end.min(self.length) / page() * page());
        if start < end {
            // SAFETY: the pages are this mapping's own, and no Rust reference points into them.
            unsafe { libc::madvise((self.start as usize + start) as *mut _, end - start, advice) };
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        if self.length > 0 {
            // SAFETY: the pages are this mapping's own, and their owner is gone with it.
            unsafe { libc::munmap(self.start as *mut _, self.length) };
        }
    }
}

fn page() -> usize {
    // SAFETY: `sysconf` only reads a setting.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// How much more address space the process may map, if that is limited (`ulimit -v` or `-d`).
pub fn address_space_left() -> Option<u64> {
    let limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call writes one `rlimit`, which is there.
        let found = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        (found && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur)
    };
    let limit = [limit(libc::RLIMIT_AS), limit(libc::RLIMIT_DATA)].into_iter().flatten().min()?;
    let status = std::fs::read_to_string("/proc/self/statm").unwrap_or_default();
    let pages: u64 = status.split(' ').next().and_then(|pages| pages.parse().ok()).unwrap_or(0);
    Some(limit.saturating_sub(pages * page() as u64))
}
