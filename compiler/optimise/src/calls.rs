//! The call graph of a program: who mentions whom, how often, and what follows from that alone.

use crate::tree::Functions;
use curry_core::{Capsule, Expression, Gives, Primitive, Symbol};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

/// The strongly connected components of a graph, each before those that have an edge to it.
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(edges.len(), 0);
    for _ in edges {
        graph.add_node(());
    }
    for (from, targets) in edges.iter().enumerate() {
        graph.extend_with_edges(targets.iter().map(|&to| (from as u32, to as u32)));
    }
    let components = petgraph::algo::kosaraju_scc(&graph);
    components.into_iter().map(|component| component.into_iter().map(NodeIndex::index).collect()).collect()
}

/// What occurs anywhere in a function, or in a set of them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Features {
    pub choices: bool,
    pub variables: bool,
    /// A variable may be bound to something that is not evaluated.
    pub lazy_bindings: bool,
    pub effects: bool,
    pub failures: bool,
    pub searches: bool,
    pub unknown_calls: bool,
    pub set_functions: bool,
    pub search_trees: bool,
}

impl Features {
    /// Of one node, without its children and its callee.
    pub fn of(expression: &Expression) -> Features {
        let mut features = Features::default();
        features.notice(expression);
        features
    }

    pub fn may_choose(self) -> bool {
        self.choices || self.variables
    }

    fn include(&mut self, other: Features) {
        self.choices |= other.choices;
        self.variables |= other.variables;
        self.lazy_bindings |= other.lazy_bindings;
        self.effects |= other.effects;
        self.failures |= other.failures;
        self.searches |= other.searches;
        self.unknown_calls |= other.unknown_calls;
        self.set_functions |= other.set_functions;
        self.search_trees |= other.search_trees;
    }

    fn notice(&mut self, expression: &Expression) {
        match expression {
            Expression::Or(..) => self.choices = true,
            Expression::Free => self.variables = true,
            Expression::Fail => self.failures = true,
            Expression::Apply(..) => self.unknown_calls = true,
            Expression::Case(case) => self.failures |= !crate::tree::is_exhaustive(case),
            Expression::Primitive(primitive, _) => {
                let effects = primitive.effects();
                self.failures |= effects.fails;
                self.lazy_bindings |= effects.binds_lazily;
                self.effects |= effects.acts;
                if let Gives::Values(capsule) = effects.gives {
                    self.searches = true;
                    self.set_functions |= capsule == Capsule::Set;
                    self.search_trees |= capsule == Capsule::Tree;
                }
            }
            _ => {}
        }
    }
}

/// Functions are numbered as in the program.
pub struct Calls {
    pub callees: Vec<Vec<usize>>,
    pub mentions: Vec<u32>,
    /// Whether it is mentioned with too few arguments, so that its callers are unknown.
    pub escapes: Vec<bool>,
    /// Callees first.
    pub components: Vec<Vec<usize>>,
    /// Of each function, with all that it reaches.
    pub features: Vec<Features>,
    /// Of the whole program.
    pub overall: Features,
    pub nodes: usize,
}

impl Calls {
    pub fn of(functions: &Functions) -> Calls {
        let (count, mut nodes) = (functions.len(), 0);
        let (mut mentions, mut escapes) = (vec![0; count], vec![false; count]);
        let (mut callees, mut features) = (vec![vec![]; count], vec![Features::default(); count]);
        for (caller, function) in functions.values().enumerate() {
            function.body.walk(|expression| {
                nodes += 1;
                features[caller].notice(expression);
                if let Expression::Call(name, arguments) = expression {
                    let callee = index(functions, *name);
                    mentions[callee] += 1;
                    escapes[callee] |= arguments.len() < functions[callee].parameters.len();
                    callees[caller].push(callee);
                }
            });
            callees[caller].sort_unstable();
            callees[caller].dedup();
        }
        let components = components(&callees);
        let mut overall = Features::default();
        for component in &components {
            let mut reached = Features::default();
            for &member in component {
                reached.include(features[member]);
                callees[member].iter().for_each(|&callee| reached.include(features[callee]));
            }
            component.iter().for_each(|&member| features[member] = reached);
            overall.include(reached);
        }
        Calls { callees, mentions, escapes, components, features, overall, nodes }
    }

    pub fn is_recursive(&self, component: &[usize]) -> bool {
        component.len() > 1 || self.callees[component[0]].contains(&component[0])
    }

    /// Whether one evaluation of a constant can stand for all. A shared node lies outside every set function, so it may
    /// not hold a failure that one of them should have caught.
    pub fn may_share(&self, constant: usize) -> bool {
        let features = self.features[constant];
        !(features.may_choose() || features.effects || (features.failures && self.overall.set_functions))
    }

    /// The functions that are called at most once in a run, or in each alternative of it.
    pub fn run_once(&self, functions: &Functions, entry: Symbol) -> FxHashSet<Symbol> {
        let mut once = FxHashSet::default();
        let mut pending = vec![];
        if self.mentions[index(functions, entry)] == 0 {
            once.insert(entry);
            pending.push(&functions[&entry].body);
        }
        while let Some(expression) = pending.pop() {
            if let Expression::Call(name, _) = expression {
                let callee = index(functions, *name);
                if self.mentions[callee] == 1 && !self.escapes[callee] && once.insert(*name) {
                    pending.push(&functions[callee].body);
                }
            }
            match expression {
                Expression::Lambda(..) => {}
                Expression::Primitive(Primitive::Catch, operands) => {
                    pending.extend(operands.iter().map(|operand| match operand {
                        Expression::Lambda(_, body) => body,
                        other => other,
                    }));
                }
                _ => expression.each_child(|child| pending.push(child)),
            }
        }
        once
    }
}

pub fn index(functions: &Functions, name: Symbol) -> usize {
    functions.get_index_of(&name).expect("a program holds every function that it mentions")
}
