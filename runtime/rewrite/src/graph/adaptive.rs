//! The adaptive strategy, Figures 4 and 6 of the paper: outermost, but a subterm whose symbol does not fit a pattern's
//! is first brought to normal form. So are the subterms that a repeated variable compares.

use super::Machine;
use super::code::DecisionId;
use super::common::{START, Verdict};
use crate::Stop;
use crate::heap::DONE;

/// How far the normalisation of a node has come.
#[derive(Clone, Copy)]
enum Phase {
    /// Its frame lies after it on the stack.
    Matching(DecisionId),
    /// No rule applies, and so many arguments are normal.
    Arguments(u32),
    /// And it waits for its last.
    LastArgument,
}

impl Machine<'_, '_> {
    #[inline(never)]
    pub(super) fn adaptive(&mut self) -> Result<(), Stop> {
        // The nodes that wait for the one in hand, by their indices in the stack.
        let mut waiting: Vec<(u32, Phase)> = Vec::new();
        let mut index = 0;
        loop {
            let node = self.node_at(index);
            let phase = if self.heap.is_done(node) {
                self.sides.pop_if(|side| *side == index);
                loop {
                    let Some((outer, phase)) = waiting.pop() else { return Ok(()) };
                    index = outer as usize;
                    let Phase::LastArgument = phase else { break phase };
                    self.heap.words[self.stack[index] as usize] |= DONE;
                    self.sides.pop_if(|side| *side == index);
                }
            } else if self.entry(node).is_call {
                let (mut call, mut entry) = (node, self.entry(node));
                while let Some((_, argument, below)) = self.needed_call(call, entry) {
                    waiting.push((index as u32, Phase::Matching(START)));
                    index += 1;
                    self.make_frame(index)?;
                    self.stack[index] = argument;
                    (call, entry) = (argument, below);
                }
                Phase::Matching(self.first_decision(index))
            } else {
                Phase::Arguments(0)
            };
            let normal = match phase {
                Phase::Matching(at) => match self.decide::<true>(at, index, index + 1)? {
                    Verdict::Fail => 0,
                    Verdict::Needs { slot, next, is_side } => {
                        waiting.push((index as u32, Phase::Matching(next)));
                        index = self.after_frame(index, slot)?;
                        if is_side {
                            self.sides.push(index);
                        }
                        continue;
                    }
                    _ => continue,
                },
                Phase::Arguments(normal) => normal,
                Phase::LastArgument => continue,
            };
            let node = self.stack[index];
            if let Some((argument, needed)) = self.open_argument(node, normal) {
                let is_last = argument + 1 == self.entry(node).arity;
                waiting
                    .push((index as u32, if is_last { Phase::LastArgument } else { Phase::Arguments(argument + 1) }));
                index += 1;
                self.make_frame(index)?;
                self.stack[index] = needed;
            } else {
                self.heap.words[node as usize] |= DONE;
            }
        }
    }
}
