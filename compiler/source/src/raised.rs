//! The code of a raised error: one integer, so that the library can pass it through `catch` without knowing its parts.

use crate::FileId;

/// From the low end, a code holds the tag, the offset, and 0 or one more than the number of the file.
const TAG_BITS: u32 = 2;
const FILE_SHIFT: u32 = TAG_BITS + u32::BITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raised {
    /// Which constructor of `IOError` it is. A code without a place is just this.
    pub tag: u8,
    /// The file and the offset of the call of `error`.
    pub place: Option<(FileId, u32)>,
}

impl Raised {
    pub fn code(self) -> i64 {
        let place =
            |(file, offset): (FileId, u32)| (i64::from(file.0) + 1) << FILE_SHIFT | i64::from(offset) << TAG_BITS;
        self.place.map_or(0, place) | i64::from(self.tag)
    }

    pub fn from_code(code: i64) -> Raised {
        let file = ((code >> FILE_SHIFT) as u32).checked_sub(1);
        let tag = (code & ((1 << TAG_BITS) - 1)) as u8;
        Raised { tag, place: file.map(|file| (FileId(file), (code >> TAG_BITS) as u32)) }
    }
}

#[cfg(test)]
mod tests {
    use super::{FileId, Raised};

    #[test]
    fn a_code_keeps_its_parts() {
        for place in [None, Some((FileId(0), 0)), Some((FileId(1 << 20), u32::MAX))] {
            let raised = Raised { tag: 3, place };
            assert_eq!(Raised::from_code(raised.code()), raised);
        }
        assert_eq!(Raised { tag: 2, place: None }.code(), 2);
    }
}
