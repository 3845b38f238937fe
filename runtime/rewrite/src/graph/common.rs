//! The inner loop: reads symbols and builds right sides, and pauses at all else.
//!
//! It works on plain slices, which the processor can hold in registers. A call that is overwritten by another call is
//! matched again at once, so a loop such as `less (S m) (S n) = less m n` never leaves it.

use super::code::{Build, Case, Code, Decision, DecisionId, Template};
use crate::heap::{DONE, NUMBER, Node, REWRITTEN};
use crate::matching::Slot;
use crate::system::SymbolId;

/// Stands for the first decision of a call, before its arguments are in the frame.
pub(super) const START: DecisionId = DecisionId::MAX;

#[derive(Clone, Copy)]
pub(super) enum Verdict {
    Fail,
    /// With the matches that have waited for the call, as its last field had them, unless they now wait for the result.
    Rewritten(u32),
    /// The match goes on at `next` when the node in the slot is in normal form.
    Needs {
        slot: Slot,
        next: DecisionId,
        is_side: bool,
    },
    /// Before a decision that is none of the common ones.
    Paused(DecisionId),
}

/// A match of one call.
pub(super) struct Attempt<'a> {
    pub code: &'a Code,
    pub call: Node,
    /// Its index in the stack, as the calls that it waits for hold it.
    pub number: u32,
    /// Whether the result may be rewritten further.
    pub may_go_on: bool,
    pub top: &'a mut usize,
    pub steps_left: &'a mut u64,
}

#[inline(always)]
pub(super) fn run<const ADAPTIVE: bool>(
    words: &mut [u32],
    frame: &mut [Node],
    mut at: DecisionId,
    attempt: Attempt,
) -> Verdict {
    let (code, call) = (attempt.code, attempt.call as usize);
    let entry = &code.entries[words[call] as usize >> 2];
    let mut field = call + 1 + entry.arity as usize;
    if at == START {
        unpack(words, call, entry.arity, frame, 0);
        at = entry.start;
    }
    loop {
        let decision = &code.decisions[at as usize];
        if let Decision::Read(read) = decision {
            let mut node = frame[read.slot as usize] as usize;
            let mut header = words[node];
            if header == REWRITTEN {
                node = words[node + 1] as usize;
                header = words[node];
                if header == REWRITTEN {
                    return Verdict::Paused(at);
                }
            }
            let case = match &read.cases {
                [first, _] if first.symbol == header >> 2 => Some(first),
                [_, second] if second.symbol == header >> 2 => Some(second),
                _ => find(&read.more, header >> 2),
            };
            if header & DONE == 0 && (case.is_none() || !(ADAPTIVE || code.is_plain)) && read.is_open {
                let entry = &code.entries[header as usize >> 2];
                if ADAPTIVE && (entry.is_call || entry.is_in_patterns) {
                    return Verdict::Needs { slot: read.slot, next: at, is_side: false };
                } else if !ADAPTIVE && entry.is_call && !watch(words, node + 1 + entry.arity as usize, attempt.number) {
                    return Verdict::Paused(at);
                }
            }
            at = case.map_or(read.otherwise, |case| {
                unpack(words, node, case.arity, frame, read.to as usize);
                case.next
            });
        } else if let Decision::Rewrite(template) = decision {
            if template.is_special || *attempt.steps_left == 0 || *attempt.top + template.words > words.len() {
                return Verdict::Paused(at);
            }
            *attempt.steps_left -= 1;
            let woken = replace(words, frame, attempt.top, call, field, template);
            match template.tail {
                Some((start, arity)) if woken == 0 && attempt.may_go_on => {
                    unpack(words, call, arity, frame, 0);
                    (at, field) = (start, call + 1 + arity as usize);
                }
                _ => return Verdict::Rewritten(woken),
            }
        } else {
            return if at == super::code::FAIL { Verdict::Fail } else { Verdict::Paused(at) };
        }
    }
}

#[inline(always)]
fn find(cases: &[Case], symbol: SymbolId) -> Option<&Case> {
    match cases {
        [] => None,
        _ if cases.len() <= 8 => cases.iter().find(|case| case.symbol == symbol),
        _ => cases.binary_search_by_key(&symbol, |case| case.symbol).ok().map(|found| &cases[found]),
    }
}

/// Puts the arguments of a node into the frame from `to` on.
#[inline(always)]
pub(super) fn unpack(words: &[u32], node: usize, arity: u32, frame: &mut [Node], to: usize) {
    if arity == 1 {
        frame[to] = words[node + 1];
    } else if arity == 2 {
        (frame[to + 1], frame[to]) = (words[node + 2], words[node + 1]);
    } else {
        for index in 0..arity as usize {
            frame[to + index] = words[node + 1 + index];
        }
    }
}

/// Whether the last field of a call now has the number. It fails if that takes a new cell.
#[inline(always)]
pub(super) fn watch(words: &mut [u32], field: usize, number: u32) -> bool {
    let first = words[field];
    if first == 0 {
        words[field] = number;
    }
    first == 0 || first == number || (first & NUMBER == 0 && words[first as usize + 1] == number)
}

/// Builds all but the node that goes in place. The heap must have room.
#[inline(always)]
pub(super) fn build(words: &mut [u32], frame: &mut [Node], top: &mut usize, template: &Template) {
    for (node, to) in &template.nodes {
        frame[*to as usize] = if let Build::Constant(constant) = node {
            *constant
        } else {
            let address = *top;
            *top += write(words, frame, address, node, 0);
            address as Node
        };
    }
}

/// Replaces a call by a right side. Gives what the call had in its last `field`, unless the result has taken that over.
#[inline(always)]
pub(super) fn replace(
    words: &mut [u32],
    frame: &mut [Node],
    top: &mut usize,
    call: usize,
    field: usize,
    template: &Template,
) -> u32 {
    build(words, frame, top, template);
    let watchers = words[field];
    let kept = if template.keeps_watchers { watchers } else { 0 };
    if let Some(node) = &template.in_place {
        write(words, frame, call, node, kept);
    } else {
        if template.keeps_watchers {
            // The result is the last node that was built.
            words[*top - 1] = kept;
        }
        put(words, call, [REWRITTEN, frame[template.result as usize]]);
    }
    watchers - kept
}

#[inline(always)]
fn put<const SIZE: usize>(words: &mut [u32], address: usize, node: [u32; SIZE]) -> usize {
    words[address..address + SIZE].copy_from_slice(&node);
    SIZE
}

/// Writes a node, and gives its size. A constructor whose arguments are done is done itself.
#[inline(always)]
fn write(words: &mut [u32], frame: &[Node], address: usize, node: &Build, watchers: u32) -> usize {
    let node_in = |slot: &Slot| frame[*slot as usize];
    match node {
        Build::Constant(constant) => put(words, address, [words[*constant as usize]]),
        Build::Data1(header, first) => {
            let first = node_in(first);
            put(words, address, [header | words[first as usize] & DONE, first])
        }
        Build::Data2(header, first, second) => {
            let (first, second) = (node_in(first), node_in(second));
            put(words, address, [header | words[first as usize] & words[second as usize] & DONE, first, second])
        }
        Build::Call1(header, first) => put(words, address, [*header, node_in(first), watchers]),
        Build::Call2(header, first, second) => {
            put(words, address, [*header, node_in(first), node_in(second), watchers])
        }
        Build::Data(header, slots) => {
            let mut done = DONE;
            for (field, argument) in (address + 1..).zip(slots.iter().map(node_in)) {
                done &= words[argument as usize];
                words[field] = argument;
            }
            words[address] = header | done;
            1 + slots.len()
        }
        Build::Call(header, slots) => {
            let room = &mut words[address..address + 2 + slots.len()];
            room[1..].iter_mut().zip(slots).for_each(|(field, slot)| *field = node_in(slot));
            (room[0], room[1 + slots.len()]) = (*header, watchers);
            room.len()
        }
    }
}
