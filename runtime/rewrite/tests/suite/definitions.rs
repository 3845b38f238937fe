//! The strategies as their papers define them, with no care for speed: no automaton, no transformation, no code.

use crate::random::{CONSTRUCTORS, System, Term};
use std::collections::HashMap;

/// A run that takes more steps is taken not to end.
pub const MOST_STEPS: u64 = 60;

/// The final term and the number of steps; none if the run does not end or the term is huge.
pub type Outcome = Option<(String, u64)>;

#[derive(Clone)]
struct Node {
    symbol: usize,
    children: Vec<usize>,
    /// For lazy rewriting: it has been made eager.
    is_eager: bool,
    is_normal: bool,
    replaced_by: Option<usize>,
}

struct Graph<'a> {
    system: &'a System,
    nodes: Vec<Node>,
    steps: u64,
    /// Whether each place at which a constant constructor stands gets its own node.
    copies_constants: bool,
}

type Bindings<'a> = HashMap<&'a Term, usize>;

impl<'a> Graph<'a> {
    fn run(system: &'a System, goal: &'a Term, is_lazy: bool, strategy: fn(&mut Self, usize) -> Option<()>) -> Outcome {
        let mut graph = Graph { system, nodes: Vec::new(), steps: 0, copies_constants: is_lazy };
        let root = graph.build(goal, &mut Bindings::new(), false);
        if is_lazy {
            graph.activate_eager_arguments(root);
        }
        strategy(&mut graph, root)?;
        Some((graph.unravel(root, &mut 5000)?.to_string(), graph.steps))
    }

    fn at(&self, node: usize) -> usize {
        self.nodes[node].replaced_by.map_or(node, |next| self.at(next))
    }

    fn children(&self, node: usize) -> Vec<usize> {
        self.nodes[self.at(node)].children.iter().map(|&child| self.at(child)).collect()
    }

    fn symbol(&self, node: usize) -> usize {
        self.nodes[self.at(node)].symbol
    }

    fn unravel(&self, node: usize, budget: &mut usize) -> Option<Term> {
        *budget = budget.checked_sub(1)?;
        let arguments = self.children(node).into_iter().map(|child| self.unravel(child, budget));
        Some(Term::Apply(self.symbol(node), arguments.collect::<Option<_>>()?))
    }

    /// Equal subterms become one node.
    fn build(&mut self, term: &'a Term, known: &mut Bindings<'a>, in_rule: bool) -> usize {
        let Term::Apply(symbol, arguments) = term else { return known[term] };
        if let Some(&node) = known.get(term) {
            return node;
        }
        let children = arguments.iter().map(|argument| self.build(argument, known, in_rule)).collect();
        self.nodes.push(Node { symbol: *symbol, children, is_eager: false, is_normal: false, replaced_by: None });
        if !(self.copies_constants && in_rule && *symbol < 2) {
            known.insert(term, self.nodes.len() - 1);
        }
        self.nodes.len() - 1
    }

    fn equal(&self, one: usize, other: usize) -> bool {
        let mut pairs = self.children(one).into_iter().zip(self.children(other));
        one == other || (self.symbol(one) == self.symbol(other) && pairs.all(|(one, other)| self.equal(one, other)))
    }

    fn matches(&self, pattern: &'a Term, node: usize, bindings: &mut Bindings<'a>) -> bool {
        match pattern {
            Term::Variable(_) => self.equal(*bindings.entry(pattern).or_insert(node), node),
            Term::Apply(symbol, patterns) => {
                let mut pairs = patterns.iter().zip(self.children(node));
                *symbol == self.symbol(node) && pairs.all(|(pattern, child)| self.matches(pattern, child, bindings))
            }
        }
    }

    fn replace(&mut self, node: usize, right: &'a Term, bindings: &mut Bindings<'a>) -> Option<usize> {
        self.steps += 1;
        let (redex, result) = (self.at(node), self.build(right, bindings, true));
        self.nodes[redex].replaced_by = Some(result);
        (self.steps <= MOST_STEPS).then_some(result)
    }

    /// Applies the first rule that matches, and says whether there was one.
    fn step(&mut self, node: usize) -> Option<bool> {
        for (left, right) in &self.system.rules {
            let mut bindings = Bindings::new();
            if self.matches(left, node, &mut bindings) {
                return self.replace(node, right, &mut bindings).map(|_| true);
            }
        }
        Some(false)
    }

    fn innermost(&mut self, node: usize) -> Option<()> {
        while !self.nodes[self.at(node)].is_normal {
            self.children(node).into_iter().try_for_each(|child| self.innermost(child))?;
            let node = self.at(node);
            self.nodes[node].is_normal = !self.step(node)?;
        }
        Some(())
    }

    fn outermost(&mut self, root: usize) -> Option<()> {
        let (mut pending, mut seen) = (vec![root], Vec::new());
        while let Some(node) = pending.pop() {
            if seen.contains(&node) {
            } else if self.step(node)? {
                (pending, seen) = (vec![root], Vec::new());
            } else {
                seen.push(node);
                pending.extend(self.children(node).into_iter().rev());
            }
        }
        Some(())
    }

    fn is_eager_argument(&self, symbol: usize, index: usize) -> bool {
        self.system.annotations[symbol].contains(&(index as i32 + 1))
    }

    /// Makes the node eager, and all that it reaches through eager arguments.
    fn activate_eager_arguments(&mut self, node: usize) {
        let node = self.at(node);
        if !std::mem::replace(&mut self.nodes[node].is_eager, true) {
            for (index, child) in self.children(node).into_iter().enumerate() {
                if self.is_eager_argument(self.symbol(node), index) {
                    self.activate_eager_arguments(child);
                }
            }
        }
    }

    /// Definition 3.2.1, with the essential nodes from left to right.
    fn matches_modulo_laziness(&self, pattern: &Term, node: usize, essential: &mut Vec<usize>) -> bool {
        let Term::Apply(symbol, patterns) = pattern else { return true };
        if !self.nodes[node].is_eager {
            essential.push(node);
            return true;
        }
        let mut pairs = patterns.iter().zip(self.children(node));
        *symbol == self.symbol(node)
            && pairs.all(|(pattern, child)| self.matches_modulo_laziness(pattern, child, essential))
    }

    /// Definition 4.1.1. Where it leaves two patterns unordered, the symbol that was declared first wins.
    fn specificity(&self, one: &Term, other: &Term) -> std::cmp::Ordering {
        match (one, other) {
            (Term::Apply(symbol, ones), Term::Apply(same, others)) if symbol == same => {
                let (eager, lazy): (Vec<usize>, Vec<_>) =
                    (0..ones.len()).partition(|&index| self.is_eager_argument(*symbol, index));
                let mut orders =
                    eager.into_iter().chain(lazy.into_iter().rev()).map(|at| self.specificity(&ones[at], &others[at]));
                orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
            }
            (Term::Apply(one, _), Term::Apply(other, _)) => other.cmp(one),
            _ => matches!(one, Term::Apply(..)).cmp(&matches!(other, Term::Apply(..))),
        }
    }

    /// The rightmost innermost active node at which a rule matches modulo laziness, and the most specific such rule.
    fn lazy_redex(&self, node: usize, seen: &mut Vec<usize>) -> Option<(usize, &'a (Term, Term))> {
        if !self.nodes[node].is_eager || seen.contains(&node) {
            return None;
        }
        seen.push(node);
        self.children(node).into_iter().rev().find_map(|child| self.lazy_redex(child, seen)).or_else(|| {
            let fitting = self
                .system
                .rules
                .iter()
                .rev()
                .filter(|(left, _)| self.matches_modulo_laziness(left, node, &mut vec![]));
            fitting.max_by(|one, other| self.specificity(&one.0, &other.0)).map(|rule| (node, rule))
        })
    }

    /// Definitions 3.2.3 and 4.1.2 of "Lazy Rewriting on Eager Machinery", with the sharing of section 3.3. As in its
    /// sections 4.2 and 4.6, a right side reuses the subterms of the left side, and makes a variable eager where that
    /// stands at an active position.
    fn lazy(&mut self, root: usize) -> Option<()> {
        while let Some((node, (left, right))) = self.lazy_redex(self.at(root), &mut Vec::new()) {
            let mut essential = Vec::new();
            self.matches_modulo_laziness(left, node, &mut essential);
            let activated = match essential.last() {
                Some(&rightmost) => rightmost,
                None => {
                    let mut bindings = Bindings::new();
                    let mut pending: Vec<_> = left.arguments().iter().zip(self.children(node)).collect();
                    while let Some((pattern, node)) = pending.pop() {
                        bindings.insert(pattern, node);
                        pending.extend(pattern.arguments().iter().zip(self.children(node)));
                    }
                    self.replace(node, right, &mut bindings)?
                }
            };
            self.activate_eager_arguments(activated);
        }
        Some(())
    }
}

pub fn innermost(system: &System, goal: &Term) -> Outcome {
    Graph::run(system, goal, false, Graph::innermost)
}

pub fn outermost(system: &System, goal: &Term) -> Outcome {
    Graph::run(system, goal, false, Graph::outermost)
}

pub fn lazy(system: &System, goal: &Term) -> Outcome {
    Graph::run(system, goal, true, Graph::lazy)
}

/// A term whose symbols carry the indices that are worked off, and those to come.
#[derive(Clone)]
struct Labelled {
    symbol: usize,
    past: Vec<i32>,
    future: Vec<i32>,
    arguments: Vec<Labelled>,
}

impl Labelled {
    fn new(system: &System, term: &Term, bindings: &HashMap<usize, Labelled>) -> Labelled {
        match *term {
            Term::Variable(variable) => bindings[&variable].clone(),
            Term::Apply(symbol, ref arguments) => {
                let arguments = arguments.iter().map(|argument| Labelled::new(system, argument, bindings)).collect();
                Labelled { symbol, past: Vec::new(), future: system.annotations[symbol].clone(), arguments }
            }
        }
    }

    fn erase(&self) -> Term {
        Term::Apply(self.symbol, self.arguments.iter().map(Labelled::erase).collect())
    }

    fn size(&self) -> usize {
        1 + self.arguments.iter().map(Labelled::size).sum::<usize>()
    }

    fn matches(&self, pattern: &Term, bindings: &mut HashMap<usize, Labelled>) -> bool {
        match pattern {
            Term::Variable(variable) => {
                bindings.entry(*variable).or_insert_with(|| self.clone()).erase() == self.erase()
            }
            Term::Apply(symbol, patterns) => {
                *symbol == self.symbol
                    && self.arguments.iter().zip(patterns).all(|(own, pattern)| own.matches(pattern, bindings))
            }
        }
    }

    fn disagreements(&self, pattern: &Term) -> Vec<Vec<usize>> {
        match pattern {
            Term::Apply(symbol, _) if *symbol != self.symbol => vec![Vec::new()],
            _ => (0..pattern.arguments().len())
                .flat_map(|index| {
                    let below = self.arguments[index].disagreements(&pattern.arguments()[index]);
                    below.into_iter().map(move |position| [vec![index], position].concat())
                })
                .collect(),
        }
    }

    fn at(&self, position: &[usize]) -> &Labelled {
        position.iter().fold(self, |term, &index| &term.arguments[index])
    }

    /// For each step to a position, where the active indices list it, if they list all in a way that `counts`.
    fn ranks(&self, position: &[usize], counts: fn(i32) -> bool) -> Option<Vec<usize>> {
        let rank = |depth: usize| {
            let above = self.at(&position[..depth]);
            let active = if above.past.is_empty() { &above.future } else { &above.past };
            active.iter().position(|&index| index.unsigned_abs() as usize == position[depth] + 1 && counts(index))
        };
        (0..position.len()).map(rank).collect()
    }

    /// `OD`, without the positions that have no index left, at which the definition would spin.
    fn demanded(&self, system: &System) -> Option<Vec<usize>> {
        let own =
            system.rules.iter().filter(|(left, _)| matches!(left, Term::Apply(symbol, _) if *symbol == self.symbol));
        let is_empty = |position: &Vec<usize>| self.at(position).future.is_empty();
        own.map(|(left, _)| self.disagreements(left))
            .filter(|positions| positions.iter().all(|position| self.at(position).symbol >= CONSTRUCTORS))
            .filter(|positions| !positions.iter().all(|at| self.ranks(at, |index| index > 0).is_some() || is_empty(at)))
            .flatten()
            .filter(|position| !is_empty(position))
            .filter_map(|position| Some((self.ranks(&position, |_| true)?, position)))
            .min()
            .map(|(_, position)| position)
    }

    /// Definition 3 of "On-Demand Strategy Annotations Revisited"; the recursion does the work of its cases 1 and 7.
    fn evaluate(&mut self, system: &System, steps: &mut u64) -> Option<()> {
        while let Some(&index) = self.future.first() {
            if index != 0 {
                self.past.push(self.future.remove(0));
                if index > 0 {
                    self.arguments[index as usize - 1].evaluate(system, steps)?;
                }
                continue;
            }
            let result = system.rules.iter().find_map(|(left, right)| {
                let mut bindings = HashMap::new();
                self.matches(left, &mut bindings).then(|| Labelled::new(system, right, &bindings))
            });
            if let Some(result) = result {
                (*self, *steps) = (result, *steps + 1);
                (*steps <= MOST_STEPS && self.size() < 2000).then_some(())?;
            } else if let Some(position) = self.demanded(system) {
                position.iter().fold(&mut *self, |term, &index| &mut term.arguments[index]).evaluate(system, steps)?;
            } else {
                self.future.remove(0);
            }
        }
        Some(())
    }
}

pub fn on_demand(system: &System, goal: &Term) -> Outcome {
    let (mut term, mut steps) = (Labelled::new(system, goal, &HashMap::new()), 0);
    term.evaluate(system, &mut steps)?;
    Some((term.erase().to_string(), steps))
}
