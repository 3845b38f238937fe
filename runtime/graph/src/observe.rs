//! Lets a tracer or an explainer watch the steps.

use crate::alternative::Alternative;
use crate::code::Code;
use crate::graph::{Label, Node, NodeId};
use crate::machine::{Evaluation, Machine, Pause, Step};
use crate::picture::{function_name, primitive_name};
use curry_core::Span;
use curry_host::Outcome;
use std::ops::ControlFlow;

/// What has just happened to an alternative.
pub enum Event<'e> {
    /// With the node that the redex was, and the place of the rule.
    Rewrite {
        redex: NodeId,
        before: Node,
        rule: Option<Span>,
    },
    Narrow {
        variable: NodeId,
    },
    Bubble {
        origin: NodeId,
        destination: NodeId,
        clones: &'e [(NodeId, NodeId)],
    },
    /// The alternative with the number `parent` has become this one and `right`.
    Fork {
        parent: u64,
        choice: NodeId,
        right: &'e Alternative,
    },
    /// `fail ? x` has become `x`.
    Pruned {
        choice: NodeId,
    },
    Failed,
    /// The operation at the end of the path raises an exception.
    Raised,
    /// A thread waits.
    Wait {
        operation: NodeId,
        variables: &'e [NodeId],
    },
    /// All threads wait.
    Suspended {
        operation: NodeId,
    },
    Value,
}

pub trait Observer: Send {
    /// To break is to end the run as interrupted.
    fn observe(&mut self, event: Event, alternative: &Alternative, code: &Code) -> ControlFlow<()>;

    /// The graph must not be collected, as that renames its nodes.
    fn remembers_nodes(&self) -> bool {
        false
    }

    /// The run ends as interrupted soon after this much work, which includes the walks that make no step.
    fn most_work(&self) -> u64 {
        u64::MAX
    }

    /// Whether it ends the turns itself, in which case both lanes of the search get as many.
    fn ends_turns(&self) -> bool {
        false
    }

    /// Whether the step that it has just seen ends the turn.
    fn is_turn_over(&mut self) -> bool {
        false
    }

    /// The goal's values are strings for the host.
    fn prints_values(&self) -> bool {
        true
    }
}

/// Ends a run after so many steps.
pub struct StepLimit(pub u64);

impl Observer for StepLimit {
    fn observe(&mut self, _: Event, _: &Alternative, _: &Code) -> ControlFlow<()> {
        self.0 = self.0.saturating_sub(1);
        if self.0 == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

pub fn operation_name(node: &Node, code: &Code) -> String {
    match node.label {
        Label::Call(block) => function_name(code.blocks[block as usize].function).to_string(),
        Label::Primitive(primitive) => primitive_name(primitive),
        Label::Search(_) => "an encapsulated search".to_string(),
        _ => "apply".to_string(),
    }
}

impl Machine<'_> {
    pub fn new_number(&mut self) -> u64 {
        self.alternatives_numbered += 1;
        self.alternatives_numbered
    }
}

impl Evaluation<'_, '_> {
    #[inline]
    pub fn notify(&mut self, event: Event) -> Step {
        let Some(observer) = &mut self.machine.observer else { return Ok(()) };
        let flow = observer.observe(event, self.alternative, self.machine.code);
        if observer.is_turn_over() {
            (self.deadline, self.machine.is_turn_over) = (0, true);
        }
        match flow {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Pause::End(Outcome::Interrupted).into()),
        }
    }

    pub fn operation_name(&self, id: NodeId) -> String {
        operation_name(&self.alternative.graph[id], self.machine.code)
    }
}
