//! Probes: a parked alternative is searched down to a horizon, under a level of its own that is undone afterwards.
//!
//! The original stays parked. Whatever could be seen from outside the probe (a value, an error, an effect, a suspension, a
//! demand on an enclosing search) ends it before it happens, and a visit then gets there for real. No search changes its
//! lane meanwhile, as a probe is short.

use super::Scheduler;
use crate::evaluator::Evaluator;
use crate::trail::Scope;
use curry_search::Finding;

pub struct Probe {
    horizon: u64,
    /// How many alternatives were about to choose there.
    cut_off: u64,
    /// The search's failures when they were last seen to change, and the machine's work then.
    failures: u64,
    since: u64,
}

impl Probe {
    /// The levels of the alternative are open.
    pub(super) fn start(evaluator: &mut Evaluator, horizon: u64) -> Probe {
        evaluator.trail.open_private_level();
        Probe { horizon, cut_off: 0, failures: evaluator.trail.scope().failures(), since: evaluator.heap.work() }
    }

    pub fn horizon(&self) -> u64 {
        self.horizon
    }

    pub fn count_cut_off(&mut self) {
        self.cut_off += 1;
    }
}

impl Scheduler {
    /// Whether its probe has taken too long in all, or for one alternative.
    pub fn is_overdue(&self, probe: &mut Probe, scope: &Scope, work: u64) -> bool {
        if std::mem::replace(&mut probe.failures, scope.failures()) != scope.failures() {
            probe.since = work;
        }
        work - probe.since >= self.tuning().longest_stretch() || self.time_left(work) == 0
    }

    /// Either all its alternatives have ended, or it has met something.
    pub fn end_probe(&mut self, probe: Probe, has_met_something: bool, work: u64) {
        let finding = if has_met_something { Finding::Something } else { Finding::Nothing { cut_off: probe.cut_off } };
        self.frontier.end_probe(finding, self.clock(work));
    }
}
