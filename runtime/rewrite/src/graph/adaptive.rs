//! The adaptive strategy, Figures 4 and 6 of the paper: outermost, but a subterm whose symbol does not fit a pattern's
//! is first brought to normal form. So are the subterms that a repeated variable compares.

use super::Machine;
use crate::Stop;
use crate::automaton::{Action, StateId};
use crate::heap::DONE;

/// How far the normalisation of a node has come.
#[derive(Clone, Copy)]
enum Phase<'a> {
    Start,
    /// The subterms that are still to be read lie above the node on the stack.
    Matching(StateId),
    /// These rules fit but for their repeated variables.
    Choosing(&'a [usize]),
    /// No rule applies, and so many arguments are normal.
    Arguments(u32),
}

impl<'a> Machine<'a> {
    pub(super) fn adaptive(&mut self) -> Result<(), Stop> {
        let mut in_patterns = vec![false; self.system.symbols.len()];
        for (symbol, _) in self.automaton.rows.iter().flat_map(|row| &row.symbols) {
            in_patterns[*symbol as usize] = true;
        }
        // The nodes that wait for the one in hand, by their indices in the stack.
        let mut waiting: Vec<(usize, Phase)> = Vec::new();
        let (mut index, mut phase) = (0, Phase::Start);
        loop {
            let node = self.node_at(index);
            let mut needed = None;
            phase = match phase {
                Phase::Start if self.heap.is_done(node) => {
                    let Some(outer) = waiting.pop() else { return Ok(()) };
                    self.stack.pop();
                    index = outer.0;
                    outer.1
                }
                Phase::Start if self.is_call(node) => {
                    self.stack.push(node);
                    Phase::Matching(0)
                }
                Phase::Start => Phase::Arguments(0),
                Phase::Matching(state) => {
                    let (next, row) = (self.node_at(self.stack.len() - 1), self.automaton.row(state));
                    let symbol = self.heap.symbol(next);
                    let may_fit_later =
                        !self.heap.is_done(next) && !row.symbols.is_empty() && in_patterns[symbol as usize];
                    needed = (may_fit_later && row.on(symbol).is_none()).then_some(next);
                    if needed.is_some() { phase } else { self.after_reading(state, index) }
                }
                Phase::Choosing([]) => Phase::Arguments(0),
                Phase::Choosing([rule, others @ ..]) => {
                    let template = &self.templates[*rule];
                    if !template.equalities.is_empty() {
                        self.take_apart(index, template);
                    }
                    let pairs =
                        template.equalities.iter().map(|&(left, right)| [left, right].map(|at| self.registers[at]));
                    let mut pairs = pairs.filter(|[left, right]| left != right);
                    needed = pairs.clone().flatten().find(|&part| !self.heap.is_done(part));
                    if needed.is_some() {
                        phase
                    } else if pairs.all(|[left, right]| self.heap.equal(left, right, drop)) {
                        self.rewrite(index, *rule)?.map_or(Phase::Start, Phase::Matching)
                    } else {
                        Phase::Choosing(others)
                    }
                }
                Phase::Arguments(normal) => {
                    needed = self.heap.arguments(node).get(normal as usize).copied();
                    if needed.is_some() {
                        Phase::Arguments(normal + 1)
                    } else {
                        self.heap.words[node as usize] |= DONE;
                        Phase::Start
                    }
                }
            };
            if let Some(needed) = needed {
                if waiting.len() == waiting.capacity() {
                    let fits = self.heap.allows(2 * size_of_val(waiting.as_slice()));
                    waiting.try_reserve(1).ok().filter(|()| fits).ok_or(Stop::Memory)?;
                }
                waiting.push((index, phase));
                (index, phase) = (self.stack.len(), Phase::Start);
                self.stack.push(needed);
            }
        }
    }

    fn after_reading(&mut self, state: StateId, index: usize) -> Phase<'a> {
        let rules = match self.read(state) {
            Some(Action::Accept(next)) => return Phase::Matching(*next),
            Some(Action::Reduce(rules)) => &**rules,
            None => &[],
        };
        self.stack.truncate(index + 1);
        Phase::Choosing(rules)
    }
}
