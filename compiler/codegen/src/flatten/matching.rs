//! Case expressions.

use super::{Destination, Flattener};
use crate::graph::{Atom, BlockIndex, Demand, Exit, Instruction, Operation, Switch, Test};
use curry_abi::context::Counter;
use curry_abi::descriptor;
use curry_abi::word::{self, kind};
use curry_core::{Capsule, Case, Comparison, Expression, Matching, Pattern, Primitive};

impl Flattener<'_> {
    pub(super) fn case(&mut self, case: &Case, destination: Destination) {
        let patterns: Vec<_> = case.branches.iter().map(|branch| &branch.pattern).collect();
        let scrutinee = match only_first_value(case) {
            Some((capsule, expression)) => self.encapsulate(capsule, expression, true),
            None => self.needed(&case.scrutinee),
        };
        let test = if patterns.is_empty() { None } else { self.take_test(scrutinee, case) };
        let value = if test.is_some() {
            scrutinee
        } else {
            let demand = self.demand(case.matching, &patterns);
            self.force(scrutinee, demand)
        };
        let targets = if patterns.is_empty() {
            Targets { branches: vec![], default: Some(self.draft.current) }
        } else {
            self.count(Counter::Matches);
            self.dispatch(value, test, &patterns)
        };
        for (branch, block) in case.branches.iter().zip(targets.branches) {
            let Some(block) = block else { continue };
            self.draft.current = block;
            let known = match &branch.pattern {
                Pattern::Constructor(constructor, fields) if !fields.is_empty() => {
                    let (descriptor, fields) = (self.flat.tables.constructor(*constructor), self.bind_all(fields));
                    self.push(Instruction::Unpack(fields, value, descriptor));
                    value
                }
                // Two floats may be equal and not the same.
                Pattern::Literal(curry_core::Literal::Float(_)) => value,
                pattern => self.pattern_atom(pattern),
            };
            if let Some(binder) = case.binder {
                self.atoms[binder.0 as usize] = known;
            }
            self.tail_in(block, &branch.body, destination);
        }
        let (Some(block), Some(default)) = (targets.default, &case.default) else { return };
        if let Some(binder) = case.binder {
            self.atoms[binder.0 as usize] = value;
        }
        self.tail_in(block, default, destination);
    }

    pub(super) fn demand(&mut self, matching: Matching, patterns: &[&Pattern]) -> Demand {
        match matching {
            Matching::Flexible if patterns.is_empty() => Demand::Accept,
            Matching::Flexible => {
                let patterns: Vec<_> = patterns.iter().map(|pattern| self.pattern_atom(pattern)).collect();
                Demand::Narrow(self.flat.tables.record(&patterns))
            }
            Matching::Rigid => {
                let function = self.program.functions.get(&self.draft.name);
                self.waiting(&function.and_then(|function| function.origin.written_name()).unwrap_or_default())
            }
        }
    }

    fn pattern_atom(&mut self, pattern: &Pattern) -> Atom {
        match pattern {
            Pattern::Constructor(constructor, _) => {
                Atom::Word(word::nullary(self.flat.tables.constructor(*constructor)))
            }
            Pattern::Literal(literal) => self.flat.tables.literal(literal),
        }
    }

    /// Takes back a comparison that was just made for this case alone, so that it becomes a branch.
    fn take_test(&mut self, scrutinee: Atom, case: &Case) -> Option<(Test, Vec<Atom>)> {
        if case.binder.is_some() && case.default.is_some()
            || !matches!(case.scrutinee.bare(), Expression::Primitive(..))
        {
            return None;
        }
        let instructions = &mut self.draft.blocks[self.draft.current].instructions;
        match instructions.last_mut()? {
            Instruction::Compute(result, Operation::Test(test), operands) if scrutinee == Atom::Variable(*result) => {
                let taken = (*test, std::mem::take(operands));
                instructions.pop();
                Some(taken)
            }
            _ => None,
        }
    }

    /// Ends the block with the choice among the patterns. A block that is left empty fails.
    fn dispatch(&mut self, value: Atom, test: Option<(Test, Vec<Atom>)>, patterns: &[&Pattern]) -> Targets {
        let keys: Vec<_> = patterns.iter().map(|pattern| self.pattern_atom(pattern)).collect();
        if let Atom::Word(_) = value {
            let (here, found) = (self.draft.current, keys.iter().position(|key| *key == value));
            let branches = (0..keys.len()).map(|index| (found == Some(index)).then_some(here)).collect();
            return Targets { branches, default: found.is_none().then_some(here) };
        }
        let blocks: Vec<_> = keys.iter().map(|_| self.block()).collect();
        let family = match patterns[0] {
            Pattern::Constructor(first, _) => {
                Some((first.siblings - first.siblings_with_fields, first.siblings_with_fields))
            }
            Pattern::Literal(_) => None,
        };
        let is_complete = family.is_some_and(|(immediates, nodes)| (immediates + nodes) as usize == keys.len());
        let default = (!is_complete).then(|| self.block());
        let exit = match test {
            Some((test, operands)) => {
                let target = |descriptor| {
                    let found = keys.iter().position(|key| *key == Atom::Word(word::nullary(descriptor)));
                    found.map(|index| blocks[index]).or(default).expect("a Bool is matched or left to the default")
                };
                Exit::Branch(test, operands, [target(descriptor::TRUE), target(descriptor::FALSE)])
            }
            None => {
                let mut switch = Switch { value, immediates: vec![], nodes: vec![], family, default };
                for ((pattern, key), &block) in patterns.iter().zip(keys).zip(&blocks) {
                    self.add_case(&mut switch, pattern, key, block);
                }
                switch.immediates.sort_unstable_by_key(|&(word, _)| word as i64);
                switch.nodes.sort_unstable();
                Exit::Switch(switch)
            }
        };
        self.end(exit);
        Targets { branches: blocks.into_iter().map(Some).collect(), default }
    }

    /// Floats and big integers are no words, and are tested for before the switch.
    fn add_case(&mut self, switch: &mut Switch, pattern: &Pattern, key: Atom, block: BlockIndex) {
        match (pattern, key) {
            (Pattern::Constructor(constructor, _), _) if constructor.arity > 0 => {
                switch.nodes.push((word::header(kind::CONSTRUCTOR, self.flat.tables.constructor(*constructor)), block))
            }
            (_, Atom::Word(word)) => switch.immediates.push((word, block)),
            _ => {
                let test = if let Atom::Float(..) = key { Test::Float } else { Test::Int };
                let otherwise = self.block();
                self.end(Exit::Branch(test(Comparison::Equal), vec![switch.value, key], [block, otherwise]));
                self.draft.current = otherwise;
            }
        }
    }
}

/// Recognises a case on a nested search that never looks past its first value.
fn only_first_value(case: &Case) -> Option<(Capsule, &Expression)> {
    let Expression::Primitive(Primitive::Encapsulate(capsule), arguments) = case.scrutinee.bare() else { return None };
    let tails = case.branches.iter().filter_map(|branch| branch.pattern.variables().get(1));
    let (rest, mut is_used): (Vec<_>, _) = (tails.chain(&case.binder).collect(), *capsule == Capsule::Tree);
    for body in case.branches.iter().map(|branch| &branch.body).chain(&case.default) {
        body.walk(|part| is_used |= matches!(part, Expression::Variable(variable) if rest.contains(&variable)));
    }
    (!is_used).then(|| (*capsule, &arguments[0]))
}

/// Where a case goes on; none where it surely does not.
struct Targets {
    branches: Vec<Option<BlockIndex>>,
    default: Option<BlockIndex>,
}
