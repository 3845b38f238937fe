//! How the parts of the machine report what they hold. Each lists its values and its levels once, for the collector, the
//! verifier and the renumbering alike.

use super::{Level, Storable, Value};

/// # Safety
///
/// It may replace a pointer only by one to the same node in a new place, or, for a lazy node, by what that stands for.
pub unsafe trait Visitor {
    /// Whether it is enough to report what may point to a young node.
    const WANTS_ONLY_YOUNG: bool = false;
    /// Whether it moves nodes. Only then does [`Self::is_young`] have a meaning.
    const COLLECTS: bool = false;

    /// No place may be reported twice.
    fn value(&mut self, value: &mut Value);

    fn level(&mut self, _level: &mut Level) {}

    /// Of a value that it has visited: whether the next collection has to visit it again.
    fn is_young(&self, _value: Value) -> bool {
        true
    }

    /// For a typed view.
    #[inline(always)]
    fn root<T: Storable>(&mut self, root: &mut T) {
        let mut value = root.to_value();
        self.value(&mut value);
        *root = T::from_value(value);
    }
}

/// A part of the machine.
pub trait Roots {
    fn visit(&mut self, visitor: &mut impl Visitor);
}
