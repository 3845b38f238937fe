//! Lazy nodes: suspended calls, variables, and what becomes of them.
//!
//! ```text
//!   THUNK ── entered, if private ──> BLACKHOLE ─┐                VARIABLE ── a thread waits ──> WATCHED
//!     └──── its thread is put aside ──> PENDING ┤                    └──────────────┬──────────────┘
//!                                               └─────── updated, bound ────────────┘
//!                                      for all alternatives: the value, or a LINK; for some: a CLONE
//! ```

use super::{Head, Heap, Level, Slot, Storable, Value, Visitor};
use curry_abi::descriptor::Suspension;
use curry_abi::word::{self, clone, kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Lazy(Value);

/// What a lazy node has become.
pub enum Fate {
    /// It is still a call or a variable.
    Open,
    /// In every alternative it stands for this, which is no lazy node.
    Value(Value),
    /// In every alternative it stands for this other lazy node.
    Link(Value),
    /// It stands for this in the alternatives under the level.
    Clone(Level, Value),
}

impl Value {
    #[inline(always)]
    pub fn as_lazy(self) -> Option<Lazy> {
        self.is_lazy().then_some(Lazy(self))
    }

    /// If it is an unbound variable.
    #[inline(always)]
    pub fn as_variable(self) -> Option<Lazy> {
        self.as_lazy().filter(|node| node.head().is_variable())
    }

    /// Of a resolved word: whether it is still to be evaluated.
    #[inline(always)]
    pub fn is_call(self) -> bool {
        self.as_lazy().is_some_and(|node| !node.head().is_variable())
    }
}

impl Lazy {
    #[inline(always)]
    pub fn value(self) -> Value {
        self.0
    }

    #[inline(always)]
    fn start(self) -> Slot {
        Slot(self.0.word())
    }

    #[inline(always)]
    pub fn head(self) -> Head {
        // SAFETY: a value with this tag points to a node.
        unsafe { self.start().head() }
    }

    #[inline(always)]
    pub fn kind(self) -> u8 {
        self.head().kind()
    }

    /// Of an [open](Fate::Open) node.
    #[inline(always)]
    pub fn stamp(self) -> Level {
        self.head().stamp()
    }

    #[inline(always)]
    pub fn fate(self) -> Fate {
        let head = self.head();
        match head.kind() {
            _ if let Some(value) = head.value() => Fate::Value(value),
            kind::CLONE => {
                let record = Clones(head.target());
                // SAFETY: a clone's head points to its record.
                unsafe { Fate::Clone(record.start().head().stamp(), record.start().field(clone::VALUE).get()) }
            }
            kind::LINK => Fate::Link(head.target()),
            _ => Fate::Open,
        }
    }

    /// The fields of a suspended call of the runtime's, if it is that one and has not been entered.
    #[inline(always)]
    pub fn as_suspension<const COUNT: usize>(self, suspension: Suspension) -> Option<[Value; COUNT]> {
        assert_eq!(COUNT, suspension.fields() as usize);
        // SAFETY: a node with this descriptor has so many fields.
        self.head().is_suspension(suspension).then(|| std::array::from_fn(|at| unsafe { self.start().field(at).get() }))
    }

    /// The list of the threads that wait for it, which is empty unless it is watched or pending.
    pub fn waiters(self) -> Value {
        // SAFETY: these kinds have that one field.
        if self.has_waiters() { unsafe { self.start().field(0).get() } } else { Value::NONE }
    }

    fn has_waiters(self) -> bool {
        matches!(self.kind(), kind::WATCHED | kind::PENDING)
    }

    /// Of a suspended call.
    pub fn restamp(self, stamp: Level) {
        assert_eq!(self.kind(), kind::THUNK);
        // SAFETY: the node keeps its size, and its head points nowhere.
        unsafe { self.start().set_head(self.head().with_stamp(stamp)) }
    }

    /// Has the collector drop the variables of a suspended call. Its code must read them before the next collection.
    pub fn blacken(self) {
        assert_eq!(self.kind(), kind::THUNK);
        // SAFETY: the node shrinks, and its head points nowhere.
        unsafe { self.start().set_head(Head::new(kind::BLACKHOLE, 0, self.stamp())) }
    }
}

impl Heap<'_> {
    /// A call whose code is the runtime's.
    #[inline(always)]
    pub fn suspension(&mut self, suspension: Suspension, stamp: Level, fields: &[Value]) -> Value {
        assert_eq!(fields.len(), suspension.fields() as usize);
        // SAFETY: it gets the fields that its descriptor has.
        unsafe { self.node(Head::new(kind::THUNK, suspension.descriptor(), stamp), word::LAZY, fields) }
    }

    #[inline(always)]
    pub fn variable(&mut self, stamp: Level) -> Value {
        // SAFETY: a variable has no field.
        unsafe { self.node(Head::new(kind::VARIABLE, 0, stamp), word::LAZY, &[]) }
    }

    /// A watched variable or a pending call.
    pub fn awaited(&mut self, kind: u8, stamp: Level, waiters: Value) -> Value {
        assert!(matches!(kind, kind::WATCHED | kind::PENDING));
        // SAFETY: these kinds have one field.
        unsafe { self.node(Head::new(kind, 0, stamp), word::LAZY, &[waiters]) }
    }

    pub fn set_waiters(&mut self, node: Lazy, waiters: Value) {
        assert!(node.has_waiters());
        // SAFETY: these kinds have that field.
        unsafe { self.store(node.start().field(0), waiters) }
    }

    /// Makes a node stand for a value or for another node, in every alternative.
    #[inline(always)]
    pub fn update(&mut self, node: Lazy, value: Value) {
        // SAFETY: a node with such a head has no size, as the collector never copies it.
        unsafe { self.store_head(node.start(), Head::standing_for(value)) }
    }

    /// Makes an open node stand for a value under a level, and adds that to the level's clones.
    #[inline(always)]
    pub fn clone_node(&mut self, node: Lazy, value: Value, level: Level, clones: &mut Clones) {
        let head = node.head();
        // The open kinds are the lowest. Turning the byte round puts the tag of a value above all of them.
        assert!(head.kind().rotate_right(3) <= kind::PENDING >> 3, "only an open node is cloned");
        // SAFETY: the record gets its fields in their order. The last is a header, which the collector does not follow but
        // takes the node's size from.
        unsafe {
            let fields = [node.0, value, clones.0, Value::from_word(head.word())];
            clones.0 = self.node(Head::new(kind::CLONE_RECORD, 0, level), word::OBJECT, &fields);
            self.store_head(node.start(), Head::pointing(kind::CLONE, clones.0));
        }
    }
}

/// The clones of one level, the newest first: that level's part of the trail.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Clones(Value);

impl Clones {
    pub const NONE: Clones = Clones(Value::NONE);

    /// Of the first record.
    #[inline(always)]
    fn start(self) -> Slot {
        Slot(self.0.word() - word::OBJECT)
    }

    /// Each list of which this is the start.
    #[inline(always)]
    fn records(self) -> impl Iterator<Item = Clones> {
        let first = |clones: Clones| clones.0.is_some().then_some(clones);
        // SAFETY: a record's next field holds another record, or none.
        std::iter::successors(first(self), move |it| first(Clones(unsafe { it.start().field(clone::NEXT).get() })))
    }

    /// Each node with its value. A node that has since been updated for all may have been replaced by what it stands for.
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = (Value, Value)> {
        // SAFETY: a record has these fields.
        let pair = |start: Slot| unsafe { (start.field(clone::NODE).get(), start.field(clone::VALUE).get()) };
        self.records().map(move |record| pair(record.start()))
    }

    /// Gives each node back the head that it had. The clones must be in force.
    #[inline(always)]
    pub fn undo(self) {
        for record in self.records() {
            // SAFETY: a record has these fields. The node is the one that the header was taken from, and has been kept at
            // that size. A header points nowhere.
            unsafe {
                let node = record.start().field(clone::NODE).get();
                let is_in_force = node.head_if(word::LAZY) == Some(Head::pointing(kind::CLONE, record.0));
                assert!(is_in_force, "a clone is undone that is not in force");
                Slot(node.word()).set_head(record.start().field(clone::HEAD).head());
            }
        }
    }

    #[inline(always)]
    pub fn visit(&mut self, visitor: &mut impl Visitor) {
        visitor.value(&mut self.0);
    }
}

impl Storable for Clones {
    fn to_value(self) -> Value {
        self.0
    }

    #[inline(always)]
    fn from_value(value: Value) -> Clones {
        assert!(!value.is_some() || value.is_object(kind::CLONE_RECORD), "clones are expected");
        Clones(value)
    }
}
