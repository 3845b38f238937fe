//! The trace of a computation: its steps, each with a picture of the graph.

mod dot;
mod html;
mod layout;
mod record;
mod svg;
mod text;
mod tree;
mod view;

use crate::code::Code;
use crate::graph::{Graph, Label, Node, NodeId};
use crate::picture::{ANSWER, Picture};
use curry_core::{Program, Span, Symbol, known};
use curry_host::{Goal, Host, Outcome, Search, Settings};
use curry_source::FileId;
use std::sync::Arc;

/// What to trace. The program's entry is the goal itself, as a function of its free variables.
pub struct Request<'r> {
    pub program: &'r Program,
    pub variables: &'r [Symbol],
    pub is_action: bool,
    pub search: Search,
    pub most_steps: usize,
    /// Show dictionaries, and the steps inside the library.
    pub shows_all: bool,
    /// If there are any, only their rewrite steps are shown, with the forks and the ends of alternatives.
    pub functions: &'r [String],
    pub is_library: &'r (dyn Fn(FileId) -> bool + Sync),
}

pub struct Trace {
    steps: Vec<Step>,
    pub ending: Ending,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished(Outcome),
    TooManySteps,
    /// Too much has happened that is not shown, in the library or in nested searches.
    TooManyHiddenSteps,
}

struct Step {
    kind: Kind,
    alternative: u64,
    /// The graph as it was last shown; none before the first step.
    before: Option<Drawing>,
    /// The graph afterwards; two after a fork.
    after: Vec<Drawing>,
    text: String,
    /// What the graph does not show, such as output.
    remark: Option<String>,
    /// As text, unless it was the whole graph.
    redex: Option<String>,
    rule: Option<Span>,
    /// After a fork, what each side has chosen.
    branches: [String; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Rewrite,
    Narrow,
    Bubble,
    /// With the alternatives that it makes.
    Fork([u64; 2]),
    /// Whether it ends the alternative, and not just a side of a choice.
    Fail {
        is_last: bool,
    },
    Value,
}

struct Drawing {
    picture: Arc<Picture>,
    marks: Vec<(NodeId, Mark)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Redex,
    Result,
    Dominator,
    Clone,
}

/// Runs a goal with no input. What it prints becomes part of the trace.
pub fn trace(request: &Request) -> Trace {
    let code = crate::compile::compile(request.program);
    let (graph, root, variables) = start(request, &code);
    let (host, output) = Host::captured("curry", vec![], b"");
    let settings = Settings { search: request.search, ..Settings::default() };
    let mut recorder = record::Recorder::new(request, &variables, &host, output);
    let goal = if request.is_action { Goal::Action } else { Goal::Values };
    let report = crate::run::run_graph(&code, graph, root, goal, &settings, &host, Some(&mut recorder));
    let _ = host.finish();
    recorder.finish(report.outcome)
}

fn start(request: &Request, code: &Code) -> (Graph, NodeId, Vec<NodeId>) {
    let mut graph = Graph::new(vec![]);
    let variables: Vec<NodeId> = request.variables.iter().map(|_| graph.add(Node::leaf(Label::Free))).collect();
    let mut root = graph.add(Node::new(Label::Call(code.entry), &variables));
    if request.is_action {
        let world = graph.add(Node::leaf(Label::constructor(known::world(true))));
        root = graph.add(Node::new(Label::Apply, &[root, world]));
    } else if !variables.is_empty() {
        root = graph.add(Node::new(Label::Constructor(Symbol::from(ANSWER), 0), &[&[root], &variables[..]].concat()));
    }
    (graph, root, variables)
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Kind::Rewrite => "rewrite",
            Kind::Narrow => "narrow",
            Kind::Bubble => "bubble",
            Kind::Fork(_) => "fork",
            Kind::Fail { .. } => "fail",
            Kind::Value => "value",
        }
    }
}

impl Drawing {
    fn mark(&self, node: NodeId) -> Option<Mark> {
        self.marks.iter().find(|(marked, _)| *marked == node).map(|(_, mark)| *mark)
    }
}
