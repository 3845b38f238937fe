//! What a run tells its caller: terms and steps.

use crate::arithmetic::unbox;
use crate::heap::{Heap, Node};
use crate::lazy::Transformation;
use crate::system::{Origin, System, TermId};
use crate::{Stop, print};
use curry_source::{Span, deeper};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::fmt;
use std::ops::ControlFlow;

/// A shared redex can stand at exponentially many positions. A step names so many.
const MOST_POSITIONS: usize = 8;

pub enum Event<'a> {
    /// The term that a trace or a derivation starts with.
    Start(Term<'a>),
    Step(Step<'a>),
    /// The term at which rewriting ends, or one of the normal forms.
    Result(Term<'a>),
    /// The term at the limit of steps.
    Reached(Term<'a>),
    /// A search has ended without finding anything for this term.
    Nothing(Term<'a>),
}

/// Gets the events of a run, and can end it.
pub type Observer<'a> = &'a mut dyn FnMut(Event) -> ControlFlow<()>;

/// A term as a graph. Its text can be much longer.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    system: &'a System,
    /// Without one, `root` is a term of the system.
    heap: Option<&'a Heap>,
    root: u32,
}

pub struct Step<'a> {
    pub before: Term<'a>,
    pub after: Term<'a>,
    pub cause: Cause<'a>,
    /// The first few positions of the redex, with arguments counted from 1. There are several if it is shared.
    pub positions: Vec<Vec<usize>>,
    pub has_more_positions: bool,
    /// In how many conditions the step is taken. The terms are those of the innermost.
    pub depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause<'a> {
    /// Rules count from 1.
    Rule {
        number: u32,
        span: Span,
    },
    BuiltIn(&'a str),
}

impl<'a> Cause<'a> {
    /// `rule` is none for an operation.
    pub(crate) fn new(system: &'a System, rule: Option<usize>, redex: Term<'a>) -> Self {
        match rule.map(|rule| system.rules[rule].origin) {
            Some(Origin::Written { number, span }) => Cause::Rule { number, span },
            _ => Cause::BuiltIn(&system.symbol(redex.parts(redex.root).0).name),
        }
    }
}

impl<'a> Term<'a> {
    pub(crate) fn interned(system: &'a System, root: TermId) -> Self {
        Term { system, heap: None, root }
    }

    fn in_heap(system: &'a System, heap: &'a Heap, root: Node) -> Self {
        Term { system, heap: Some(heap), root }
    }

    #[inline]
    fn parts(&self, node: u32) -> (u32, &'a [u32]) {
        match self.heap {
            Some(heap) => {
                let node = heap.current(node);
                (heap.symbol(node), heap.arguments(node))
            }
            None => self.system.parts(node),
        }
    }
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let name = |symbol| self.system.symbol(symbol).name.as_str();
        if !self.system.is_curry {
            return print::prefix::write_term(formatter, self.root, |node| {
                let (symbol, arguments) = self.parts(node);
                (self.system.spelling(symbol), arguments)
            });
        }
        print::curry::write_term(formatter, self.root, |node| {
            let (symbol, arguments) = self.parts(node);
            let integer = self.heap.and_then(|heap| unbox(heap, heap.current(node)));
            (integer.map_or(Cow::Borrowed(name(symbol)), |value| Cow::Owned(value.to_string())), arguments)
        })
    }
}

/// The term of a machine at some moment, in a heap of its own.
pub(crate) struct Snapshot {
    pub heap: Heap,
    pub root: Node,
}

/// A step that a machine takes.
pub(crate) struct Change {
    pub before: Snapshot,
    /// In the heap of `before`.
    pub redex: Node,
    pub after: Snapshot,
    /// None for an operation.
    pub rule: Option<usize>,
    pub depth: usize,
}

/// Turns what a machine has into events.
pub(crate) struct Reporter<'a> {
    pub system: &'a System,
    pub lazy: Option<&'a Transformation>,
    /// As the user gave them, if the run is traced.
    pub traced_goals: Option<&'a [TermId]>,
    pub observer: Observer<'a>,
}

pub(crate) fn tell(observer: Observer, event: Event) -> Result<(), Stop> {
    if observer(event).is_break() { Err(Stop::Cancelled) } else { Ok(()) }
}

impl Reporter<'_> {
    pub(crate) fn start(&mut self, goal: usize) -> Result<(), Stop> {
        let Some(goals) = self.traced_goals else { return Ok(()) };
        tell(self.observer, Event::Start(Term::interned(self.system, goals[goal])))
    }

    pub(crate) fn result(&mut self, heap: &mut Heap, root: Node) -> Result<(), Stop> {
        self.restore(heap, root);
        tell(self.observer, Event::Result(Term::in_heap(self.system, heap, root)))
    }

    /// Tells of the term at the limit of steps.
    pub(crate) fn stop(&mut self, heap: &mut Heap, root: Node) -> Stop {
        self.restore(heap, root);
        tell(self.observer, Event::Reached(Term::in_heap(self.system, heap, root))).err().unwrap_or(Stop::Steps)
    }

    pub(crate) fn step(&mut self, change: Change) -> Result<(), Stop> {
        let Change { mut before, redex, mut after, rule, depth } = change;
        self.restore(&mut before.heap, before.root);
        self.restore(&mut after.heap, after.root);
        let mut finder = Finder {
            heap: &before.heap,
            redex: before.heap.current(redex),
            holds: FxHashMap::default(),
            here: Vec::new(),
            found: Vec::new(),
        };
        finder.visit(before.root);
        let mut positions = finder.found;
        let has_more_positions = positions.len() > MOST_POSITIONS;
        positions.truncate(MOST_POSITIONS);
        let cause = Cause::new(self.system, rule, Term::in_heap(self.system, &before.heap, redex));
        let [before, after] =
            [&before, &after].map(|snapshot| Term::in_heap(self.system, &snapshot.heap, snapshot.root));
        tell(self.observer, Event::Step(Step { before, after, cause, positions, has_more_positions, depth }))
    }

    fn restore(&self, heap: &mut Heap, root: Node) {
        if let Some(lazy) = self.lazy {
            lazy.restore(heap, root);
        }
    }
}

/// Looks for the positions of a node.
struct Finder<'a> {
    heap: &'a Heap,
    redex: Node,
    /// Whether the redex lies below a node that has been visited.
    holds: FxHashMap<Node, bool>,
    here: Vec<usize>,
    found: Vec<Vec<usize>>,
}

impl Finder<'_> {
    fn visit(&mut self, node: Node) {
        let (heap, earlier) = (self.heap, self.found.len());
        let node = heap.current(node);
        if earlier > MOST_POSITIONS || self.holds.get(&node) == Some(&false) {
            return;
        } else if node == self.redex {
            return self.found.push(self.here.clone());
        }
        for (index, &argument) in heap.arguments(node).iter().enumerate() {
            self.here.push(index + 1);
            deeper(|| self.visit(argument));
            self.here.pop();
        }
        self.holds.insert(node, self.found.len() > earlier);
    }
}
