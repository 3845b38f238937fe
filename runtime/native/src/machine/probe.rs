//! Probes: a parked alternative is searched down to a horizon, under a level of its own that is undone afterwards.
//!
//! The original stays parked. Whatever could be seen from outside the probe (a value, an error, an effect, a suspension, a
//! demand on an enclosing search) ends it before it happens, and a visit then gets there for real. No search changes its
//! lane meanwhile, as a probe is short.

use super::parking::Parked;
use super::search::Alternative;
use super::{Machine, Step};
use crate::value::{NEXT_LEVEL, Value};
use curry_search::Finding;

pub struct Probe {
    /// How many searches enclose the one that probes.
    nesting: usize,
    horizon: Value,
    cut_off: u64,
    /// The search's failures when they were last seen to change, and the machine's work then.
    failures: u64,
    since: u64,
}

/// The horizon of an alternative that is in no probe.
pub const NO_HORIZON: Value = Value::int(curry_abi::word::LARGEST_INT);

impl Machine<'_> {
    pub(super) fn start_probe(&mut self, parked: Parked, horizon: u64) -> Alternative {
        let alternative = self.switch_to(parked);
        self.highest += NEXT_LEVEL;
        self.search.choices.push_closed(self.highest, Value::NONE);
        let (nesting, horizon) = (self.enclosing.len(), Value::int(horizon as i64));
        self.probe =
            Some(Probe { nesting, horizon, cut_off: 0, failures: self.search.failures, since: self.heap.work() });
        self.counts.probes += 1;
        self.refresh();
        alternative
    }

    /// Whether the innermost search is the one that probes.
    #[inline(always)]
    pub(super) fn is_probing_here(&self) -> bool {
        self.probe.as_ref().is_some_and(|probe| probe.nesting == self.enclosing.len())
    }

    #[inline(always)]
    pub(super) fn horizon_here(&self) -> Value {
        self.probe.as_ref().filter(|_| self.is_probing_here()).map_or(NO_HORIZON, |probe| probe.horizon)
    }

    /// The running alternative was about to choose at the horizon.
    pub(super) fn cut_off(&mut self) -> Step {
        self.probe.iter_mut().for_each(|probe| probe.cut_off += 1);
        // Nothing has failed for those who wait for this alternative.
        self.borrowers = Value::NONE;
        Step::Fail
    }

    /// At a poll.
    pub(super) fn watch_probe(&mut self) -> Step {
        let (Some(probe), work) = (&mut self.probe, self.heap.work()) else { return Step::Return(Value::UNIT) };
        let search = self.enclosing.get(probe.nesting).unwrap_or(&self.search);
        if std::mem::replace(&mut probe.failures, search.failures) != search.failures {
            probe.since = work;
        }
        let is_stuck = work - probe.since >= self.search.frontier.tuning().longest_stretch();
        if is_stuck || search.clock(work) >= search.frontier.deadline() {
            return self.abandon_probe();
        }
        Step::Return(Value::UNIT)
    }

    /// The probe has met something.
    #[cold]
    pub(super) fn abandon_probe(&mut self) -> Step {
        self.park_lent();
        self.woken.clear();
        while !self.is_probing_here() {
            self.close(|_| Value::NIL);
        }
        self.search.choices.closed = self.search.choices.len();
        self.end_probe(Finding::Something);
        self.next_parked()
    }

    /// All alternatives of the innermost search's probe have ended, if it has one.
    #[inline(always)]
    pub(super) fn conclude_probe(&mut self) {
        if let Some(Probe { cut_off, .. }) = self.probe
            && self.is_probing_here()
        {
            self.end_probe(Finding::Nothing { cut_off });
        }
    }

    fn end_probe(&mut self, finding: Finding) {
        self.probe = None;
        self.search.frontier.end_probe(finding, self.search.clock(self.heap.work()));
        self.refresh();
    }
}
