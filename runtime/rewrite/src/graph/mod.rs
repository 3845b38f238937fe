//! The machine of Nedjah, Walter and Eldridge, section 4, for the outermost and adaptive strategies.
//!
//! The term is a graph. A step overwrites the redex with the root of the right side, or redirects it if that does not
//! fit, so it holds for every place that shares the redex. A node is done when it is known to be in normal form.
//!
//! Every slot of the stack, used or not, holds a node or 0: a collection clears the slots that it does not update.

mod adaptive;
mod code;
mod common;
mod compile;
mod decide;
mod outermost;

use crate::analysis::Decoration;
use crate::automaton::Automaton;
use crate::heap::{DONE, Heap, Node, grow};
use crate::matching::Slot;
use crate::report::{Change, Reporter, Snapshot};
use crate::system::{System, TermId};
use crate::{Settings, Statistics, Stop, Strategy};
use code::{Code, Entry, Resume, Template};
use decide::Match;

struct Machine<'a, 'r> {
    system: &'a System,
    code: &'a Code,
    heap: Heap,
    /// The nodes that are being evaluated and the frames of their matches. These are the collector's roots.
    stack: Vec<Node>,
    /// The indices in the stack of the sides of conditions that are being evaluated.
    sides: Vec<usize>,
    steps_left: u64,
    /// Where the match of the last result goes on, if the analysis knows that.
    resume: Option<&'a Resume>,
    statistics: &'a mut Statistics,
    reporter: &'a mut Reporter<'r>,
}

/// What a redex becomes.
#[derive(Clone, Copy)]
enum Contractum<'a> {
    Built(&'a Template),
    Computed(Node),
}

/// `decorations` is empty, or has an entry for each rule.
pub(crate) fn run(
    system: &System,
    automaton: &Automaton,
    decorations: &[Option<Decoration>],
    goals: &[TermId],
    settings: &Settings,
    statistics: &mut Statistics,
    reporter: &mut Reporter,
) -> Result<(), Stop> {
    let code = &compile::compile(system, automaton, decorations, goals, settings);
    // A call has one more field, for the matches that wait for it. That also leaves room to redirect it.
    let heap = Heap::new(system, 1, settings.max_memory);
    let (stack, sides) = (Vec::new(), Vec::new());
    let mut machine = Machine { system, code, heap, stack, sides, steps_left: 0, resume: None, statistics, reporter };
    for (index, goal) in code.goals.iter().enumerate() {
        machine.reporter.start(index)?;
        machine.heap.clear();
        machine.stack.clear();
        machine.make_frame(0)?;
        machine.stack[0] = machine.build(goal, 1, 1)?;
        machine.steps_left = settings.max_steps;
        let ending = if settings.strategy == Strategy::Outermost { machine.outermost() } else { machine.adaptive() };
        machine.statistics.rewrites += settings.max_steps - machine.steps_left;
        match ending {
            Ok(()) => machine.reporter.result(&mut machine.heap, machine.stack[0])?,
            Err(Stop::Steps) => return Err(machine.reporter.stop(&mut machine.heap, machine.stack[0])),
            Err(stop) => return Err(stop),
        }
    }
    Ok(())
}

impl<'a> Machine<'a, '_> {
    #[inline(always)]
    fn entry(&self, node: Node) -> &'a Entry {
        &self.code.entries[self.heap.symbol(node) as usize]
    }

    /// The present value of the node at an index of the stack.
    #[inline(always)]
    fn node_at(&mut self, index: usize) -> Node {
        let node = self.heap.follow(self.stack[index]);
        self.stack[index] = node;
        node
    }

    /// Makes room for a node at an index of the stack, and a frame after it.
    #[inline(always)]
    fn make_frame(&mut self, index: usize) -> Result<(), Stop> {
        if index + 2 + self.code.largest_frame <= self.stack.len() { Ok(()) } else { self.grow_stack(index) }
    }

    /// Puts the node in a slot of the match at `index` after that match's frame, and gives its index.
    #[inline(always)]
    fn after_frame(&mut self, index: usize, slot: Slot) -> Result<usize, Stop> {
        let end = index + 1 + self.entry(self.stack[index]).slots as usize;
        self.make_frame(end)?;
        self.stack[end] = self.stack[index + 1 + slot as usize];
        Ok(end)
    }

    #[cold]
    fn grow_stack(&mut self, index: usize) -> Result<(), Stop> {
        let slots = index * 3 / 2 + self.code.largest_frame + 64;
        // The strategies keep up to twice as much beside it.
        if slots > 1 << 30 || !self.heap.allows(12 * slots) {
            return Err(Stop::Memory);
        }
        grow(&mut self.stack, slots)
    }

    /// Makes room in the heap. The first `used` slots of the stack are the roots.
    fn reserve(&mut self, words: usize, used: usize) -> Result<(), Stop> {
        if self.heap.has_room(words) {
            return Ok(());
        }
        self.stack.truncate(2 * used + self.code.largest_frame + 1024);
        self.stack[used..].fill(0);
        self.heap.collect(&mut self.stack[..used], words)
    }

    /// The first argument from `first` on that has to be brought to normal form, with its index.
    #[inline(always)]
    fn open_argument(&mut self, node: Node, first: u32) -> Option<(u32, Node)> {
        let entry = self.entry(node);
        for index in first..entry.arity {
            let argument = self.heap.follow(self.heap.words[(node + 1 + index) as usize]);
            if !(self.heap.is_done(argument) || (entry.has_frozen_arguments && self.is_frozen(node, index))) {
                return Some((index, argument));
            }
        }
        None
    }

    /// The call's needed argument and its index, if that is a call which may still change. A match would get no
    /// further, so a chain of such calls is descended without one.
    #[inline(always)]
    fn needed_call(&self, call: Node, entry: &Entry) -> Option<(u32, Node, &'a Entry)> {
        let index = entry.needed?;
        let argument = self.heap.words[(call + 1 + index) as usize];
        let header = self.heap.words[argument as usize];
        // A node that has been rewritten has no entry.
        let entry = self.code.entries.get(header as usize >> 2)?;
        (entry.is_call && header & DONE == 0).then_some((index, argument, entry))
    }

    #[cold]
    fn is_frozen(&self, node: Node, index: u32) -> bool {
        self.system.symbol(self.heap.symbol(node)).is_frozen(index as usize)
    }

    /// Makes room for a term that is built from the frame at `base`, and copies the trees that it needs.
    fn prepare(&mut self, template: &Template, base: usize, used: usize) -> Result<(), Stop> {
        let sizes = template.copies.iter().map(|&(from, _)| self.heap.tree_size(self.stack[base + from as usize]));
        self.reserve(template.words + sizes.sum::<usize>(), used)?;
        for &(from, to) in &template.copies {
            self.stack[base + to as usize] = self.heap.duplicate(self.stack[base + from as usize]);
        }
        Ok(())
    }

    /// Builds a goal or a side of a condition.
    fn build(&mut self, template: &Template, base: usize, used: usize) -> Result<Node, Stop> {
        self.prepare(template, base, used)?;
        common::build(&mut self.heap.words, &mut self.stack[base..], &mut self.heap.top, template);
        Ok(self.stack[base + template.result as usize])
    }

    /// A step that the inner loop does not take. Gives the matches that it wakes.
    fn rewrite(&mut self, current: Match, contractum: Contractum<'a>) -> Result<u32, Stop> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Stop::Steps)?;
        if let Contractum::Built(template) = contractum {
            self.prepare(template, current.base, current.end())?;
        }
        let (redex, root) = (self.stack[current.index], self.sides.last().copied().unwrap_or(0));
        let field = (redex + 1 + current.entry.arity) as usize;
        let snapshot = |machine: &Self| Snapshot { heap: machine.heap.copy(), root: machine.stack[root] };
        let before = self.reporter.traced_goals.map(|_| snapshot(self));
        let (woken, rule) = match contractum {
            Contractum::Built(template) => {
                let (heap, frame) = (&mut self.heap, &mut self.stack[current.base..]);
                self.resume = template.resume.as_deref();
                (
                    common::replace(&mut heap.words, frame, &mut heap.top, redex as usize, field, template),
                    Some(template.rule),
                )
            }
            Contractum::Computed(result) => {
                let woken = self.heap.words[field];
                self.resume = None;
                self.heap.redirect(redex, result);
                (woken, None)
            }
        };
        if let Some(before) = before {
            self.reporter.step(Change { before, redex, after: snapshot(self), rule, depth: self.sides.len() })?;
        }
        Ok(woken)
    }
}
