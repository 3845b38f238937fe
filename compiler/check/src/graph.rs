//! Dependency order.

use petgraph::graph::{DiGraph, NodeIndex};

/// The strongly connected components of a graph whose edge `(a, b)` says that `a` uses `b`. Each comes after those
/// that it uses, and has its members in ascending order.
pub(crate) fn components(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut edges = edges.into_iter().filter(|(user, used)| user != used).peekable();
    if edges.peek().is_none() {
        return (0..nodes).map(|node| vec![node]).collect();
    }
    // Kosaraju's algorithm needs no recursion. It gives unrelated nodes last first, so they are numbered backwards.
    let flip = |node: usize| nodes - 1 - node;
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, 0);
    for _ in 0..nodes {
        graph.add_node(());
    }
    for (user, used) in edges {
        graph.add_edge(NodeIndex::new(flip(user)), NodeIndex::new(flip(used)), ());
    }
    let members = |component: Vec<NodeIndex>| {
        let mut members: Vec<_> = component.into_iter().map(|node| flip(node.index())).collect();
        members.sort_unstable();
        members
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(members).collect()
}

/// The components that have a cycle.
pub(crate) fn cycles(nodes: usize, edges: &[(usize, usize)]) -> Vec<Vec<usize>> {
    let loops = loops(nodes, edges);
    let mut found = components(nodes, edges.iter().copied());
    found.retain(|component| component.len() > 1 || loops[component[0]]);
    found
}

/// For each node, whether it uses itself directly.
pub(crate) fn loops(nodes: usize, edges: &[(usize, usize)]) -> Vec<bool> {
    let mut loops = vec![false; nodes];
    for &(user, used) in edges {
        loops[user] |= user == used;
    }
    loops
}
