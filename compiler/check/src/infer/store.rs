//! The types under inference: a graph in one arena, with union-find on its unknowns.
//!
//! An unknown has the level of the outermost binding that can see it (Rémy, "Extension of ML Type System with a Sorted
//! Equation Theory on Types"), so generalising never searches an environment. Every traversal visits a shared node
//! once, so a type that is exponential as a tree costs no more than its graph.

use crate::Name;
use curry_source::{Span, Symbol, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct TypeId(pub u32);

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Unknown {
        level: u32,
    },
    Link(TypeId),
    /// A variable of a signature, which equals nothing but itself. It has a place in [`Store::rigids`].
    Rigid(u32),
    /// A variable of a scheme, to be replaced at each use.
    Generic(u32),
    /// It has a place in [`Store::names`]. There is one node for each name.
    Constructor(u32),
    Apply(TypeId, TypeId),
    Function(TypeId, TypeId),
    /// Means `expansion`. `written` is for messages, and has the same variables.
    Synonym {
        written: TypeId,
        expansion: TypeId,
    },
}

#[derive(Clone)]
pub(super) struct Rigid {
    pub name: Symbol,
    pub level: u32,
    /// The signature or instance that it comes from.
    pub span: Span,
}

#[derive(Clone, Copy)]
struct Slot {
    node: Node,
    /// Whether it held an unknown or a rigid variable when it was made.
    is_open: bool,
    is_generic: bool,
    /// The last traversal that came here, and what that made of it.
    mark: u32,
    copy: TypeId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Clash {
    Different,
    Infinite,
    /// This rigid variable would leave its signature.
    Escape(u32),
}

/// Whether two types are the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sameness {
    No,
    /// It depends on unknowns.
    Maybe,
    Yes,
}

#[derive(Clone)]
pub(super) struct Store {
    slots: Vec<Slot>,
    pub names: Vec<Name>,
    pub rigids: Vec<Rigid>,
    constructors: FxHashMap<Name, TypeId>,
    pub arrow: TypeId,
    /// The nodes that the unification in hand has changed, with their old contents.
    trail: Vec<(TypeId, Node)>,
    /// The pairs that it has entered, once it has entered many.
    entered: FxHashSet<(TypeId, TypeId)>,
    steps: usize,
    traversal: u32,
    pending: Vec<TypeId>,
}

impl Store {
    pub fn new() -> Self {
        let mut store = Store {
            slots: vec![],
            names: vec![],
            rigids: vec![],
            constructors: FxHashMap::default(),
            arrow: TypeId(0),
            trail: vec![],
            entered: FxHashSet::default(),
            steps: 0,
            traversal: 0,
            pending: vec![],
        };
        store.arrow = store.constructor(Name::prelude("->"));
        store
    }

    pub fn size(&self) -> usize {
        self.slots.len()
    }

    fn slot(&mut self, id: TypeId) -> &mut Slot {
        &mut self.slots[id.0 as usize]
    }

    pub fn add(&mut self, node: Node) -> TypeId {
        let (is_open, is_generic) = match node {
            Node::Unknown { .. } | Node::Link(_) | Node::Rigid(_) => (true, false),
            Node::Generic(_) => (false, true),
            Node::Constructor(_) => (false, false),
            Node::Apply(a, b) | Node::Function(a, b) | Node::Synonym { written: a, expansion: b } => {
                let (a, b) = (&self.slots[a.0 as usize], &self.slots[b.0 as usize]);
                (a.is_open || b.is_open, a.is_generic || b.is_generic)
            }
        };
        let id = TypeId(self.slots.len() as u32);
        self.slots.push(Slot { node, is_open, is_generic, mark: 0, copy: id });
        id
    }

    pub fn constructor(&mut self, name: Name) -> TypeId {
        if let Some(&known) = self.constructors.get(&name) {
            return known;
        }
        let id = self.add(Node::Constructor(self.names.len() as u32));
        self.names.push(name);
        self.constructors.insert(name, id);
        id
    }

    pub fn rigid(&mut self, rigid: Rigid) -> TypeId {
        self.rigids.push(rigid);
        self.add(Node::Rigid(self.rigids.len() as u32 - 1))
    }

    pub fn apply(&mut self, head: TypeId, arguments: impl IntoIterator<Item = TypeId>) -> TypeId {
        arguments.into_iter().fold(head, |head, argument| self.add(Node::Apply(head, argument)))
    }

    pub fn function(&mut self, argument: TypeId, result: TypeId) -> TypeId {
        self.add(Node::Function(argument, result))
    }

    /// The node that it stands for, which is no link.
    pub fn find(&self, mut id: TypeId) -> (TypeId, Node) {
        loop {
            match self.slots[id.0 as usize].node {
                Node::Link(next) => id = next,
                node => return (id, node),
            }
        }
    }

    fn expanded(&self, mut id: TypeId) -> (TypeId, Node) {
        loop {
            match self.slots[id.0 as usize].node {
                Node::Link(next) | Node::Synonym { expansion: next, .. } => id = next,
                node => return (id, node),
            }
        }
    }

    /// What it means: no link, no synonym, and `(->)` with two arguments is a function.
    pub fn view(&self, id: TypeId) -> (TypeId, Node) {
        let (id, node) = self.expanded(id);
        if let Node::Apply(head, result) = node
            && let (_, Node::Apply(arrow, argument)) = self.expanded(head)
            && self.expanded(arrow).0 == self.arrow
        {
            return (id, Node::Function(argument, result));
        }
        (id, node)
    }

    pub fn is_unknown(&self, id: TypeId) -> bool {
        matches!(self.expanded(id).1, Node::Unknown { .. })
    }

    /// What is applied in it: a constructor or a variable.
    pub fn head(&self, mut id: TypeId) -> (TypeId, Node) {
        loop {
            match self.expanded(id) {
                (_, Node::Apply(head, _)) => id = head,
                (_, Node::Function(..)) => id = self.arrow,
                found => return found,
            }
        }
    }

    pub fn head_name(&self, id: TypeId) -> Option<Name> {
        let (_, Node::Constructor(index)) = self.head(id) else { return None };
        Some(self.names[index as usize])
    }

    /// An application's last argument, and the rest.
    pub fn split(&mut self, id: TypeId) -> Option<(TypeId, TypeId)> {
        match self.expanded(id).1 {
            Node::Apply(head, argument) => Some((head, argument)),
            Node::Function(argument, result) => Some((self.add(Node::Apply(self.arrow, argument)), result)),
            _ => None,
        }
    }

    /// Makes two types the same, or leaves both as they were.
    pub fn unify(&mut self, first: TypeId, second: TypeId) -> Result<(), Clash> {
        self.trail.clear();
        self.steps = 0;
        let result = self.unify_within(first, second);
        if !self.entered.is_empty() {
            self.entered = FxHashSet::default();
        }
        if result.is_err() {
            self.undo();
        }
        result
    }

    pub fn compare(&mut self, first: TypeId, second: TypeId) -> Sameness {
        match (self.expanded(first), self.expanded(second)) {
            ((a, _), (b, _)) if a == b => return Sameness::Yes,
            ((_, Node::Unknown { .. }), (_, Node::Unknown { .. })) => return Sameness::Maybe,
            _ => {}
        }
        if self.unify(first, second).is_err() {
            return Sameness::No;
        }
        let sameness = if self.has_bound() { Sameness::Maybe } else { Sameness::Yes };
        self.undo();
        sameness
    }

    /// Whether the last unification bound an unknown.
    pub fn has_bound(&self) -> bool {
        self.trail.iter().any(|(_, old)| matches!(old, Node::Unknown { .. }))
    }

    fn undo(&mut self) {
        while let Some((id, node)) = self.trail.pop() {
            self.slot(id).node = node;
        }
    }

    fn set(&mut self, id: TypeId, node: Node) {
        let old = std::mem::replace(&mut self.slot(id).node, node);
        self.trail.push((id, old));
    }

    /// As [`Self::find`], and shortens the path.
    fn compress(&mut self, mut id: TypeId) -> TypeId {
        let root = self.find(id).0;
        while let Node::Link(next) = self.slot(id).node
            && next != root
        {
            self.set(id, Node::Link(root));
            id = next;
        }
        root
    }

    fn unify_within(&mut self, first: TypeId, second: TypeId) -> Result<(), Clash> {
        const MANY: usize = 200;
        let (first, second) = (self.compress(first), self.compress(second));
        let ((a, left), (b, right)) = (self.expanded(first), self.expanded(second));
        let pairs = match (left, right) {
            _ if a == b => return Ok(()),
            (Node::Unknown { .. }, Node::Unknown { level }) if a < b => return self.bind(b, level, a),
            (Node::Unknown { level }, _) => return self.bind(a, level, second),
            (_, Node::Unknown { level }) => return self.bind(b, level, first),
            (Node::Function(p, q), Node::Function(r, s)) => [(p, r), (q, s)],
            _ => match (self.split(a), self.split(b)) {
                (Some((p, q)), Some((r, s))) => [(p, r), (q, s)],
                _ => return Err(Clash::Different),
            },
        };
        self.steps += 1;
        if self.steps > MANY && !self.entered.insert((a, b)) {
            return Ok(());
        }
        deeper(|| pairs.into_iter().try_for_each(|(first, second)| self.unify_within(first, second)))
    }

    fn bind(&mut self, unknown: TypeId, level: u32, value: TypeId) -> Result<(), Clash> {
        let mut clash = None;
        self.each_variable([value], |store, id, node| match node {
            _ if id == unknown => clash = Some(Clash::Infinite),
            Node::Unknown { level: own } if own > level => store.set(id, Node::Unknown { level }),
            Node::Rigid(index) if store.rigids[index as usize].level > level => clash = Some(Clash::Escape(index)),
            _ => {}
        });
        clash.map_or(Ok(()), Err)?;
        self.set(unknown, Node::Link(value));
        Ok(())
    }

    /// Visits each unknown and rigid variable of some types once, from left to right.
    pub fn each_variable(
        &mut self,
        types: impl IntoIterator<Item = TypeId, IntoIter: DoubleEndedIterator>,
        mut visit: impl FnMut(&mut Self, TypeId, Node),
    ) {
        self.traversal += 1;
        let (traversal, mut pending) = (self.traversal, std::mem::take(&mut self.pending));
        pending.extend(types.into_iter().rev());
        while let Some(id) = pending.pop() {
            let slot = self.slot(id);
            if !slot.is_open || std::mem::replace(&mut slot.mark, traversal) == traversal {
                continue;
            }
            match slot.node {
                Node::Link(next) | Node::Synonym { expansion: next, .. } => pending.push(next),
                Node::Apply(a, b) | Node::Function(a, b) => pending.extend([b, a]),
                node => visit(self, id, node),
            }
        }
        self.pending = pending;
    }

    /// The unknowns of some types, with their levels.
    pub fn unknowns(
        &mut self,
        types: impl IntoIterator<Item = TypeId, IntoIter: DoubleEndedIterator>,
    ) -> Vec<(TypeId, u32)> {
        let mut found = vec![];
        self.each_variable(types, |_, id, node| {
            if let Node::Unknown { level } = node {
                found.push((id, level));
            }
        });
        found
    }

    /// An unknown just below the top of a type that was made after the type's own node.
    pub fn newer_unknown(&self, id: TypeId) -> Option<TypeId> {
        let (Node::Apply(a, b) | Node::Function(a, b)) = self.expanded(id).1 else { return None };
        [a, b].into_iter().map(|part| self.expanded(part).0).find(|&part| part > id && self.is_unknown(part))
    }

    /// Makes an unknown belong to an outer binding.
    pub fn lower(&mut self, unknown: TypeId, outer: u32) {
        if let Node::Unknown { level } = &mut self.slot(unknown).node {
            *level = outer.min(*level);
        }
    }

    /// Copies a type with these types for its generic variables.
    pub fn instantiate(&mut self, id: TypeId, types: &[TypeId]) -> TypeId {
        self.traversal += 1;
        self.copy(id, |slot| slot.is_generic, &mut |_, _, node| match node {
            Node::Generic(index) => types.get(index as usize).copied(),
            _ => None,
        })
    }

    /// Copies a type with generic variables for its unknowns deeper than `outer`, which `generics` numbers.
    pub fn generalise(&mut self, id: TypeId, outer: u32, generics: &mut FxHashMap<TypeId, TypeId>) -> TypeId {
        self.traversal += 1;
        self.copy(id, |slot| slot.is_open, &mut |store, id, node| match node {
            Node::Unknown { level } if level > outer => {
                let next = generics.len() as u32;
                Some(*generics.entry(id).or_insert_with(|| store.add(Node::Generic(next))))
            }
            _ => None,
        })
    }

    /// Replaces leaves, and shares every part in which none was replaced.
    fn copy(
        &mut self,
        id: TypeId,
        may_change: impl Fn(&Slot) -> bool + Copy,
        leaf: &mut impl FnMut(&mut Self, TypeId, Node) -> Option<TypeId>,
    ) -> TypeId {
        let slot = self.slots[id.0 as usize];
        if !may_change(&slot) {
            return id;
        }
        if slot.mark == self.traversal {
            return slot.copy;
        }
        let mut both = |store: &mut Self, a, b, make: fn(TypeId, TypeId) -> Node| {
            let copies = deeper(|| (store.copy(a, may_change, leaf), store.copy(b, may_change, leaf)));
            if copies == (a, b) { id } else { store.add(make(copies.0, copies.1)) }
        };
        let copy = match slot.node {
            Node::Apply(a, b) => both(self, a, b, Node::Apply),
            Node::Function(a, b) => both(self, a, b, Node::Function),
            Node::Synonym { written, expansion } => {
                both(self, written, expansion, |written, expansion| Node::Synonym { written, expansion })
            }
            Node::Link(next) => self.copy(self.find(next).0, may_change, leaf),
            node => leaf(self, id, node).unwrap_or(id),
        };
        *self.slot(id) = Slot { mark: self.traversal, copy, ..slot };
        copy
    }
}
