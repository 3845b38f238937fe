//! Decides which steps a trace shows, and takes their pictures.
//!
//! A rule of the user's is always shown. A call of the library is *folded*: it is drawn as it was written, whatever the
//! library has made of it, until it has a result that the user would recognise. That is then one step.

use super::view::View;
use super::{Drawing, Ending, Kind, Mark, Request, Step, Trace};
use crate::alternative::Alternative;
use crate::code::Code;
use crate::graph::{Graph, Label, Node, NodeId};

use crate::observe::{Event, Observer, operation_name};
use crate::picture::{Picture, Reader, block_name, function_name};
use curry_core::{Primitive, Role, Span};
use curry_host::{Captured, Host, Outcome, Term, show_terms};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;
use std::sync::Arc;

const MOST_NODES: usize = 200;
/// The machine's own time slices are longer than a trace, which would never get past an alternative that loops.
const TURN: usize = 100;
/// The graph is not collected while it is traced, so the hidden steps are limited too.
const WORK_PER_STEP: u64 = 2000;
const LEAST_WORK: u64 = 2_000_000;
/// A step that the filter leaves out still costs its picture.
const FILTERED_PER_STEP: usize = 50;

pub struct Recorder<'r> {
    request: &'r Request<'r>,
    views: FxHashMap<u64, View>,
    steps: Vec<Step>,
    is_full: bool,
    /// How many steps the filter has left out.
    filtered: usize,
    /// How many steps in a row were shown of the same alternative.
    steps_in_turn: usize,
    host: &'r Host,
    output: Captured,
    output_shown: usize,
}

/// A step before its picture is taken.
struct Sketch {
    kind: Kind,
    before: Vec<(NodeId, Mark)>,
    after: Vec<(NodeId, Mark)>,
    rule: Option<Span>,
    /// The one whose call is rewritten.
    function: Option<String>,
    remark: Option<String>,
    /// It is shown even if the text stays the same.
    is_certain: bool,
}

impl Sketch {
    fn plain(kind: Kind) -> Sketch {
        Sketch { kind, before: vec![], after: vec![], rule: None, function: None, remark: None, is_certain: true }
    }

    fn at(kind: Kind, node: NodeId) -> Sketch {
        Sketch { before: vec![(node, Mark::Redex)], after: vec![(node, Mark::Result)], ..Sketch::plain(kind) }
    }
}

impl Observer for Recorder<'_> {
    fn observe(&mut self, event: Event, alternative: &Alternative, code: &Code) -> ControlFlow<()> {
        if !self.is_full && alternative.capsule.is_none() {
            self.record(event, alternative, code);
        }
        let is_over = self.is_full || self.filtered / FILTERED_PER_STEP > self.request.most_steps.max(1000);
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn ends_turns(&self) -> bool {
        true
    }

    fn is_turn_over(&mut self) -> bool {
        let is_over = self.steps_in_turn >= TURN;
        if is_over {
            self.steps_in_turn = 0;
        }
        is_over
    }

    fn most_work(&self) -> u64 {
        (self.request.most_steps as u64).saturating_mul(WORK_PER_STEP).max(LEAST_WORK)
    }

    fn remembers_nodes(&self) -> bool {
        true
    }

    fn prints_values(&self) -> bool {
        false
    }
}

impl<'r> Recorder<'r> {
    pub fn new(request: &'r Request, variables: &[NodeId], host: &'r Host, output: Captured) -> Recorder<'r> {
        let variable_names = variables.iter().copied().zip(request.variables.iter().map(|it| it.to_string())).collect();
        let views = FxHashMap::from_iter([(0, View::naming(variable_names))]);
        Recorder {
            request,
            views,
            steps: vec![],
            is_full: false,
            filtered: 0,
            steps_in_turn: 0,
            host,
            output,
            output_shown: 0,
        }
    }

    pub fn finish(mut self, outcome: Outcome) -> Trace {
        if let (Some(printed), Some(last), false) = (self.printed(), self.steps.last_mut(), self.is_full) {
            last.remark = Some(last.remark.take().map_or(String::new(), |earlier| earlier + ", ") + "then " + &printed);
        }
        let ending = match outcome {
            _ if self.is_full => Ending::TooManySteps,
            Outcome::Interrupted => Ending::TooManyHiddenSteps,
            outcome => Ending::Finished(outcome),
        };
        Trace { steps: self.steps, ending }
    }

    fn record(&mut self, event: Event, alternative: &Alternative, code: &Code) {
        let number = if let Event::Fork { parent, .. } = event { parent } else { alternative.number };
        let mut view = self.views.remove(&number).unwrap_or_default();
        let graph = &alternative.graph;
        let sketch = match event {
            Event::Rewrite { redex, before, rule } => self.rewrite(&mut view, alternative, code, redex, before, rule),
            Event::Narrow { variable } => {
                view.narrowed = Some(variable);
                Some(Sketch::at(Kind::Narrow, variable))
            }
            Event::Bubble { origin, destination, clones } => {
                view.follow_bubble(graph, origin, destination, clones);
                Some(Sketch {
                    before: vec![(origin, Mark::Redex), (destination, Mark::Dominator)],
                    after: clones
                        .iter()
                        .filter(|it| it.0 != origin)
                        .map(|&(_, it)| (it, Mark::Clone))
                        .chain([(destination, Mark::Result)])
                        .collect(),
                    ..Sketch::plain(Kind::Bubble)
                })
            }
            Event::Fork { choice, right, .. } => return self.fork(view, number, choice, [alternative, right], code),
            Event::Pruned { choice } => Some(Sketch::at(Kind::Fail { is_last: false }, choice)),
            Event::Failed => Some(Sketch::plain(Kind::Fail { is_last: true })),
            Event::Wait { .. } | Event::Raised => None,
            Event::Suspended { operation } => Some(Sketch {
                remark: Some(format!("suspended in {}", operation_name(&graph[operation], code))),
                after: vec![(operation, Mark::Redex)],
                ..Sketch::plain(Kind::Fail { is_last: true })
            }),
            // An action that has to wait for its siblings is at its end twice.
            Event::Value => (!self.request.is_action || alternative.alone).then(|| Sketch::plain(Kind::Value)),
        };
        if let Some(sketch) = sketch {
            self.show(&mut view, sketch, alternative, code);
        }
        self.views.insert(number, view);
    }

    fn rewrite(
        &self,
        view: &mut View,
        alternative: &Alternative,
        code: &Code,
        redex: NodeId,
        before: Node,
        rule: Option<Span>,
    ) -> Option<Sketch> {
        let graph = &alternative.graph;
        let result = graph.resolve(redex);
        if !self.request.shows_all && !self.is_own(&before.label, code) {
            let &original = view.shown.get(&redex)?;
            let is_first = !view.folded.contains_key(&redex);
            let written = view.folded.remove(&redex).unwrap_or(before);
            let is_recognised = match (&graph[result].label, &written.label) {
                _ if result != redex && view.shown.contains_key(&result) => true,
                // Applying a function is one step with its rule.
                (_, Label::Apply) if is_first && self.is_own(&graph[result].label, code) => false,
                (Label::Call(now), Label::Call(then)) if now == then => true,
                _ => self.is_familiar(view, graph, code, result),
            };
            let function = called(&written, graph, code);
            if !is_recognised {
                view.folded.insert(result, written);
                view.shown.insert(result, original);
            }
            return is_recognised.then(|| Sketch { is_certain: false, function, ..Sketch::at(Kind::Rewrite, redex) });
        }
        view.folded.remove(&redex);
        if !view.shown.contains_key(&redex) {
            // The library has called the user's code, which only its own state can show.
            (0..alternative.path.len()).for_each(|place| drop(view.folded.remove(&alternative.path.get(place).node)));
        }
        let is_new_variable = result == redex && graph[result].label.is_variable();
        (!is_new_variable).then(|| Sketch {
            rule,
            function: called(&before, graph, code),
            ..Sketch::at(Kind::Rewrite, redex)
        })
    }

    fn is_own(&self, label: &Label, code: &Code) -> bool {
        let (Label::Call(block) | Label::Partial(block)) = label else { return false };
        let function = code.blocks[*block as usize].function;
        let is_written = function.span.is_some_and(|span| !(self.request.is_library)(span.file));
        function.name == self.request.program.entry
            || (is_written && !matches!(function.role, Role::Dictionary | Role::Selector))
    }

    /// Whether the user would recognise a node that the library has made.
    fn is_familiar(&self, view: &View, graph: &Graph, code: &Code, id: NodeId) -> bool {
        let node = &graph[id];
        match node.label {
            Label::Choice
            | Label::Fail
            | Label::Primitive(Primitive::Unify | Primitive::LazyUnify | Primitive::Both) => true,
            Label::Call(_) | Label::Partial(_) => self.is_own(&node.label, code),
            Label::Apply => {
                let heads = std::iter::successors(Some(id), |&id| {
                    matches!(graph[id].label, Label::Apply).then(|| graph.resolve(graph[id].successors[0]))
                });
                heads
                    .skip(1)
                    .take(MOST_NODES)
                    .any(|head| view.shown.contains_key(&head) || self.is_own(&graph[head].label, code))
            }
            ref label => label.is_head_normal(),
        }
    }

    fn fork(&mut self, mut view: View, parent: u64, choice: NodeId, sides: [&Alternative; 2], code: &Code) {
        if !view.shown.contains_key(&choice) {
            view.folded.clear();
        }
        let (before, branches) =
            (view.drawing(&[(choice, Mark::Redex)]), view.sides(choice, &sides[0].graph).unwrap_or_default());
        let after = sides.map(|side| {
            let mut view = view.clone();
            let picture = self.look(&mut view, side, code);
            self.views.insert(side.number, view);
            Drawing { picture, marks: vec![(side.graph.resolve(choice), Mark::Result)] }
        });
        let text = after.each_ref().map(|side| side.picture.operand_text()).join(" ? ");
        let kind = Kind::Fork(sides.map(|side| side.number));
        self.push(Step {
            kind,
            alternative: parent,
            before,
            after: after.into(),
            text,
            remark: None,
            redex: None,
            rule: None,
            branches,
        });
    }

    fn show(&mut self, view: &mut View, sketch: Sketch, alternative: &Alternative, code: &Code) {
        let is_end = matches!(sketch.kind, Kind::Value | Kind::Fail { is_last: true });
        let wanted = self.request.functions;
        let is_wanted =
            is_end || wanted.is_empty() || sketch.function.as_ref().is_some_and(|name| wanted.contains(name));
        let redex = sketch
            .before
            .first()
            .filter(|_| is_wanted && sketch.kind == Kind::Rewrite)
            .and_then(|(node, _)| view.text_of(*node));
        let (before, text_before) = (view.drawing(&sketch.before).filter(|_| !is_end), std::mem::take(&mut view.text));
        let picture = self.look(view, alternative, code);
        if !is_wanted {
            (self.filtered, self.steps_in_turn) = (self.filtered + 1, self.steps_in_turn + 1);
        } else if sketch.is_certain || view.text != text_before {
            let marks = sketch.after.iter().map(|&(node, mark)| (alternative.graph.resolve(node), mark)).collect();
            let Sketch { kind, rule, remark, .. } = sketch;
            let (after, text) = (vec![Drawing { picture, marks }], view.text.clone());
            self.push(Step {
                kind,
                alternative: alternative.number,
                before,
                after,
                text,
                remark,
                redex,
                rule,
                branches: <_>::default(),
            });
        }
    }

    fn push(&mut self, mut step: Step) {
        if self.steps.len() == self.request.most_steps {
            self.is_full = true;
        } else {
            step.remark =
                [self.printed(), step.remark].into_iter().flatten().reduce(|first, next| format!("{first}, {next}"));
            let goes_on = self.steps.last().is_some_and(|last| last.alternative == step.alternative);
            self.steps_in_turn = if goes_on { self.steps_in_turn + 1 } else { 1 };
            self.steps.push(step);
        }
    }

    /// A remark on what the program has printed since the last one.
    fn printed(&mut self) -> Option<String> {
        self.host.flush().ok()?;
        let output = self.output.output_bytes();
        let new = String::from_utf8_lossy(&output[std::mem::replace(&mut self.output_shown, output.len())..]);
        (!new.is_empty()).then(|| format!("prints {}", show_terms(&[], &[], &[&Term::string(&new)]).concat()))
    }

    fn look(&self, view: &mut View, alternative: &Alternative, code: &Code) -> Arc<Picture> {
        let reader = Reader {
            graph: &alternative.graph,
            code,
            folded: &view.folded,
            shows_dictionaries: self.request.shows_all,
            goal_variables: self.request.variables,
            variable_names: &mut view.variable_names,
            most_nodes: MOST_NODES,
        };
        let picture = Arc::new(reader.picture(alternative.root));
        view.shown = picture.nodes.keys().map(|&node| (node, node)).collect();
        view.folded.retain(|node, _| picture.nodes.contains_key(node));
        view.text = picture.text();
        view.picture = Some(picture.clone());
        picture
    }
}

/// The name of the function that a node calls, or that its code is a part of.
fn called(node: &Node, graph: &Graph, code: &Code) -> Option<String> {
    match node.label {
        Label::Call(block) | Label::Partial(block) => {
            let own = &code.blocks[block as usize];
            let is_written = |variable| own.function.variable_names.iter().any(|(named, _)| named.0 == variable);
            if own.variable.is_some_and(is_written) {
                block_name(code, block)
            } else {
                Some(function_name(own.function).into())
            }
        }
        Label::Apply => {
            let head = &graph[graph.resolve(node.successors[0])];
            Some(head).filter(|head| !matches!(head.label, Label::Apply)).and_then(|head| called(head, graph, code))
        }
        _ => None,
    }
}
