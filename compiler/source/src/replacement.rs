//! A stretch of a text that has been replaced, and how the places in what was made of that text follow.

use crate::{Diagnostic, Label, Span, deeper};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Replacement {
    /// In the old text.
    pub old: Span,
    /// Where the new stretch ends. It starts where the old one did.
    pub end: u32,
}

impl Replacement {
    /// The shortest that turns one text into the other. Its borders may lie inside characters.
    pub fn between(file: crate::FileId, old: &str, new: &str) -> Replacement {
        const BLOCK: usize = 256;
        let (old, new) = (old.as_bytes(), new.as_bytes());
        let blocks = old.chunks_exact(BLOCK).zip(new.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count();
        let mut start = blocks * BLOCK;
        start += old[start..].iter().zip(&new[start..]).take_while(|(a, b)| a == b).count();
        let (old_rest, new_rest) = (&old[start..], &new[start..]);
        let pairs = old_rest.rchunks_exact(BLOCK).zip(new_rest.rchunks_exact(BLOCK));
        let mut same = pairs.take_while(|(a, b)| a == b).count() * BLOCK;
        let pairs = old_rest.iter().rev().skip(same).zip(new_rest.iter().rev().skip(same));
        same += pairs.take_while(|(a, b)| a == b).count();
        Replacement { old: Span::new(file, start..old.len() - same), end: (new.len() - same) as u32 }
    }

    /// The new stretch.
    pub fn span(self) -> Span {
        Span { end: self.end, ..self.old }
    }

    /// Where an offset after the old stretch is now.
    pub fn after(self, offset: u32) -> u32 {
        offset - self.old.end + self.end
    }
}

/// What has places in a text.
pub trait Placed {
    /// Moves the places after a replaced stretch. Those that started inside it shrink to its start.
    fn follow(&mut self, change: Replacement);
}

impl Placed for Span {
    #[inline]
    fn follow(&mut self, change: Replacement) {
        if self.file == change.old.file && self.start >= change.old.start {
            (self.start, self.end) = match self.start >= change.old.end {
                true => (change.after(self.start), change.after(self.end)),
                false => (change.old.start, change.old.start),
            };
        }
    }
}

impl<T: Placed> Placed for Box<T> {
    fn follow(&mut self, change: Replacement) {
        deeper(|| T::follow(self, change));
    }
}

impl<T: Placed> Placed for Vec<T> {
    fn follow(&mut self, change: Replacement) {
        if !self.is_empty() {
            deeper(|| self.iter_mut().for_each(|item| item.follow(change)));
        }
    }
}

impl<T: Placed> Placed for Option<T> {
    fn follow(&mut self, change: Replacement) {
        self.iter_mut().for_each(|item| item.follow(change));
    }
}

impl<A: Placed, B: Placed> Placed for (A, B) {
    fn follow(&mut self, change: Replacement) {
        self.0.follow(change);
        self.1.follow(change);
    }
}

/// Implements [`Placed`] for types, from the parts with places that each of their forms has.
#[macro_export]
macro_rules! placed {
    ($($type:ty { $($form:pat => [$($part:ident),*]),* $(,)? })*) => {$(
        impl $crate::Placed for $type {
            fn follow(&mut self, change: $crate::Replacement) {
                match self {
                    $($form => { $($crate::Placed::follow($part, change);)* })*
                }
            }
        }
    )*};
}

placed! {
    Diagnostic { Self { span, labels, .. } => [span, labels] }
    Label { Self { span, .. } => [span] }
}

/// Some stretches of one file.
#[derive(Clone, Debug, Default)]
pub struct Stretches(Vec<Span>);

impl Stretches {
    /// Whether a place starts in one of them.
    pub fn have(&self, place: Span) -> bool {
        let before = self.0.partition_point(|stretch| stretch.start <= place.start);
        self.0[..before].last().is_some_and(|stretch| stretch.file == place.file && place.start < stretch.end)
    }

    pub fn into_spans(self) -> Vec<Span> {
        self.0
    }
}

/// An empty span stands for the one byte at its start.
impl FromIterator<Span> for Stretches {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Stretches {
        let mut spans = Vec::from_iter(spans.into_iter().map(|it| Span { end: it.end.max(it.start + 1), ..it }));
        spans.sort_unstable();
        spans.dedup_by(|next, earlier| {
            let touches = next.start <= earlier.end;
            earlier.end = if touches { earlier.end.max(next.end) } else { earlier.end };
            touches
        });
        Stretches(spans)
    }
}
