//! The policy on abstract trees, under a machine that is only a stack and a clock.

use curry_search::{Finding, Frontier, Next, Sample, Tuning};

/// A tree is a function from the state of a node to the work that it takes, and to what it then is.
type Tree<'a> = &'a dyn Fn(State) -> (u64, Shape);
type State = [u64; 2];

enum Shape {
    Value(u64),
    Failure,
    Choice(State, State),
    /// It goes on without a choice.
    Step(State),
}

#[derive(Clone, Copy)]
struct Node {
    state: State,
    depth: u64,
}

impl curry_search::Alternative for Node {
    fn depth(&self) -> u64 {
        self.depth
    }
}

const GRAIN: u64 = 64;
const FIRST_TURN: u64 = 1 << 20;
const NODE_BYTES: u64 = 400;

fn usual() -> Tuning {
    Tuning::new(GRAIN, NODE_BYTES, 400 << 20, false)
}

struct Machine<'a> {
    tree: Tree<'a>,
    frontier: Frontier<Node>,
    /// The open choices, and last the running alternative.
    stack: Vec<Node>,
    aside: Vec<Node>,
    clock: u64,
    sampled: u64,
    failures: u64,
    oldest_seen: Option<u64>,
    values: Vec<u64>,
    most_held: usize,
    probes: u64,
    /// Whether it saves and restores its frontier at every change of the alternative.
    pauses: bool,
}

impl<'a> Machine<'a> {
    fn new(tree: Tree<'a>, tuning: Tuning, first_turn: u64) -> Self {
        let mut frontier = Frontier::new(tuning);
        frontier.restart(first_turn);
        let (aside, clock, sampled, failures, oldest_seen, values, most_held, probes, pauses) = <_>::default();
        let stack = vec![Node { state: [0; 2], depth: 0 }];
        Machine {
            tree,
            frontier,
            stack,
            aside,
            clock,
            sampled,
            failures,
            oldest_seen,
            values,
            most_held,
            probes,
            pauses,
        }
    }

    /// Until it has so many values, no alternative is left, or the clock is past the limit.
    fn run(mut self, values: usize, limit: u64) -> Self {
        while self.values.len() < values && self.clock < limit && (!self.stack.is_empty() || self.choose()) {
            self.step();
            self.schedule();
        }
        self
    }

    fn step(&mut self) {
        let Some(Node { state, depth }) = self.stack.pop() else { return };
        let (work, shape) = (self.tree)(state);
        self.clock += work;
        match shape {
            Shape::Step(state) => return self.stack.push(Node { state, depth }),
            Shape::Choice(left, right) => {
                return self.stack.extend([right, left].map(|state| Node { state, depth: depth + 1 }));
            }
            Shape::Value(value) => self.values.push(value),
            Shape::Failure => {}
        }
        self.failures += 1;
    }

    fn schedule(&mut self) {
        let held = self.frontier.len() + self.stack.len() + self.aside.len();
        self.most_held = self.most_held.max(held);
        let oldest = self.stack.first().filter(|_| self.stack.len() > 1).map(|node| node.depth);
        let is_sampled = self.clock >= self.sampled + self.frontier.tuning().turn / 16;
        let has_old_choice =
            is_sampled && std::mem::replace(&mut self.oldest_seen, oldest) == oldest && oldest.is_some();
        if is_sampled {
            let depth = self.stack.last().map_or(0, |node| node.depth);
            self.frontier.observe(
                self.clock,
                Sample { depth, oldest_depth: oldest, failures: self.failures, bytes: held as u64 * NODE_BYTES },
            );
            self.sampled = self.clock;
        }
        let is_due = self.clock >= self.frontier.deadline();
        if self.frontier.is_in_wide_lane() {
            let has_branched = self.frontier.most_open().is_some_and(|most| self.stack.len() > most + 1);
            let unfinished = self.stack.pop_if(|_| is_due && !has_branched);
            if is_due || has_branched {
                self.stack.drain(..).for_each(|node| self.frontier.park(node));
            }
            unfinished.into_iter().for_each(|node| self.frontier.park_unfinished(node, self.clock));
        } else if is_due && is_sampled && self.frontier.leave_deep_lane(self.clock, has_old_choice) {
            let count = self.frontier.appetite().min(self.stack.len().saturating_sub(1));
            self.stack.drain(..count).for_each(|node| self.frontier.park(node));
            self.aside = std::mem::take(&mut self.stack);
        }
    }

    /// False if no alternative is left.
    fn choose(&mut self) -> bool {
        if self.pauses {
            let (deadline, saved) = (self.frontier.deadline(), self.frontier.save());
            let all: Vec<_> = std::iter::from_fn(|| self.frontier.take_first()).collect();
            self.frontier.restore(deadline, saved.as_deref(), all.into_iter());
        }
        self.clock += GRAIN;
        match self.frontier.next(self.clock, true) {
            Next::Deep if !self.aside.is_empty() => self.stack = std::mem::take(&mut self.aside),
            Next::Deep => match self.frontier.take_first() {
                Some(node) => self.stack.push(node),
                None => return false,
            },
            Next::Visit(node) => self.stack.push(node),
            Next::Probe { alternative: &mut node, horizon } => {
                self.frontier.begin(self.clock);
                let finding = self.probe(node, horizon);
                self.frontier.end_probe(finding, self.clock);
                return true;
            }
        }
        self.frontier.begin(self.clock);
        true
    }

    fn probe(&mut self, root: Node, horizon: u64) -> Finding {
        let (mut stack, mut cut_off, mut since) = (vec![root], 0, self.clock);
        self.probes += 1;
        while let Some(Node { state, depth }) = stack.pop() {
            let (work, shape) = (self.tree)(state);
            self.clock += work;
            let is_stuck = self.clock - since > self.frontier.tuning().longest_stretch();
            match shape {
                _ if is_stuck || self.clock > self.frontier.deadline() => return Finding::Something,
                Shape::Value(_) => return Finding::Something,
                Shape::Failure => since = self.clock,
                Shape::Step(state) => stack.push(Node { state, depth }),
                Shape::Choice(..) if depth >= horizon => (cut_off, since) = (cut_off + 1, self.clock),
                Shape::Choice(left, right) => stack.extend([right, left].map(|state| Node { state, depth: depth + 1 })),
            }
        }
        Finding::Nothing { cut_off }
    }
}

/// The values, and the work up to the last of them, of the plain strategies. Breadth first pays for parking.
fn plainly(tree: Tree, is_depth_first: bool, wanted: usize) -> (Vec<u64>, u64) {
    let (mut queue, mut values, mut clock) = (std::collections::VecDeque::from([[0; 2]]), vec![], 0);
    while values.len() < wanted
        && let Some(state) = queue.pop_front()
    {
        let (work, shape) = tree(state);
        clock += work;
        match shape {
            Shape::Value(value) => values.push(value),
            Shape::Failure => {}
            Shape::Step(state) => queue.push_front(state),
            Shape::Choice(left, right) if is_depth_first => {
                [right, left].into_iter().for_each(|it| queue.push_front(it))
            }
            Shape::Choice(left, right) => (queue.extend([left, right]), clock += 4 * GRAIN).0,
        }
    }
    (values, clock)
}

/// A full binary tree whose state is the depth and the last 64 turns, with a value at one place.
fn binary(height: u64, planted: State) -> impl Fn(State) -> (u64, Shape) {
    move |state @ [depth, turns]| match depth {
        _ if state == planted => (10, Shape::Value(1)),
        _ if depth == height => (10, Shape::Failure),
        _ => (10, Shape::Choice([depth + 1, turns << 1], [depth + 1, turns << 1 | 1])),
    }
}

#[track_caller]
fn finds_within(tree: Tree, tuning: Tuning, limit: u64) -> (usize, u64) {
    let machine = Machine::new(tree, tuning, FIRST_TURN).run(1, limit);
    assert_eq!(machine.values, [1], "within {limit}");
    (machine.most_held, machine.probes)
}

#[track_caller]
fn is_near(tree: Tree, is_depth_first: bool) -> (usize, u64) {
    finds_within(tree, usual(), 4 * FIRST_TURN + 4 * plainly(tree, is_depth_first, 1).1)
}

#[test]
fn a_shallow_value_in_an_endless_tree_comes_about_as_soon_as_breadth_first() {
    for turns in [0x0100, 0x5555, 0xFFFF] {
        is_near(&binary(u64::MAX, [16, turns]), false);
    }
}

#[test]
fn a_value_deep_to_the_left_comes_about_as_soon_as_depth_first() {
    is_near(&binary(60, [60, 1_000_000]), true);
}

/// The wide lane has split the right side into thousands of parts by the time that the deep lane comes to it.
#[test]
fn the_deep_lane_goes_on_with_the_leftmost_of_what_the_wide_lane_has_split() {
    let tree = |state @ [depth, turns]: State| match depth {
        21 if turns < 1 << 20 => (10, Shape::Failure),
        _ => binary(60, [60, 1 << 59])(state),
    };
    is_near(&tree, true);
}

#[test]
fn a_frontier_that_outgrows_its_allowance_is_probed() {
    let (tree, tuning) = (binary(u64::MAX, [22, 0x2A_AAAA]), Tuning { max_bytes: 40 << 20, ..usual() });
    let (held, probes) = finds_within(&tree, tuning, 2 * plainly(&tree, false, 1).1);
    assert!(probes > 0 && held as u64 * NODE_BYTES < tuning.max_bytes * 3 / 2, "{held} held, {probes} probes");
}

#[test]
fn a_thousand_loops_cost_little() {
    let tree = |state @ [index, is_loop]: State| match index {
        _ if is_loop == 1 => (10, Shape::Step(state)),
        1000 => (10, Shape::Value(1)),
        _ => (10, Shape::Choice([index, 1], [index + 1, 0])),
    };
    finds_within(&tree, usual(), 4 * FIRST_TURN);
}

#[test]
fn a_long_computation_gets_its_share_beside_an_endless_tree() {
    const STEPS: u64 = 1_000_000;
    let tree = |state @ [depth, turns]: State| match state {
        [6, 40] => (10, Shape::Step([u64::MAX, 0])),
        [u64::MAX, STEPS] => (10, Shape::Value(1)),
        [u64::MAX, _] => (10, Shape::Step([depth, turns + 1])),
        _ => binary(u64::MAX, [u64::MAX; 2])(state),
    };
    finds_within(&tree, usual(), 4 * FIRST_TURN + 5 * 10 * STEPS);
}

#[test]
fn a_finite_looking_search_leaves_the_wide_lane_a_share() {
    let tree = binary(60, [12, 0xFFF]);
    let breadth_first = plainly(&tree, false, 1).1;
    finds_within(&tree, usual(), FIRST_TURN + 100 * breadth_first);
    finds_within(&tree, Tuning::new(GRAIN, NODE_BYTES, 400 << 20, true), FIRST_TURN + 4 * breadth_first);
}

#[test]
fn a_finite_search_costs_little_more_than_depth_first() {
    let bushy = binary(21, [u64::MAX; 2]);
    // Two generators, one inside the other. Its depth grows to the end.
    let nested = |[outer, inner]: State| match inner {
        _ if outer == 2000 || inner > outer || inner == u64::MAX => (10, Shape::Failure),
        0 => (10, Shape::Choice([outer, 1], [outer + 1, 0])),
        _ => (10, Shape::Choice([outer, u64::MAX], [outer, inner + 1])),
    };
    // A generator with a bushy tree under each of its values.
    let repeated = |[round, height]: State| match height {
        _ if round == 1000 || height == 12 => (10, Shape::Failure),
        0 => (10, Shape::Choice([round, 1], [round + 1, 0])),
        _ => (10, Shape::Choice([round, height + 1], [round, height + 1])),
    };
    for tree in [&bushy as Tree, &nested, &repeated] {
        let (machine, plain) = (Machine::new(tree, usual(), FIRST_TURN).run(1, u64::MAX), plainly(tree, true, 1).1);
        assert!(machine.clock < plain + plain / 10, "{} against {plain}", machine.clock);
        assert!(machine.most_held < 30_000, "{}", machine.most_held);
    }
}

/// A finite tree of a few hundred nodes, with long steps, and values that are all different.
fn random_tree(seed: u64) -> impl Fn(State) -> (u64, Shape) {
    move |[depth, name]| {
        let mut random = fastrand::Rng::with_seed(seed ^ name);
        let (work, mut child) = (1 << random.u32(..8), random.fork());
        let mut child = || [depth + 1, child.u64(..)];
        let shape = match random.u64(..24) {
            ticket if ticket > 4 + depth => Shape::Choice(child(), child()),
            0..2 => Shape::Step(child()),
            ticket if ticket % 2 == 0 => Shape::Value(name),
            _ => Shape::Failure,
        };
        (work, shape)
    }
}

#[test]
fn a_small_search_keeps_its_order() {
    for tree in (0..50).map(random_tree) {
        let machine = Machine::new(&tree, usual(), FIRST_TURN).run(usize::MAX, u64::MAX);
        assert_eq!(machine.values, plainly(&tree, true, usize::MAX).0);
    }
}

#[test]
fn every_value_comes_once_however_often_the_lanes_change() {
    let (mut probes, mut reordered) = (0, 0);
    for seed in 0..400 {
        let (tree, turn) = (random_tree(seed), 1 << (seed % 10));
        let machine = Machine { pauses: seed % 3 == 0, ..Machine::new(&tree, Tuning::stressed(turn), turn) };
        let (mut machine, mut expected) = (machine.run(usize::MAX, u64::MAX), plainly(&tree, true, usize::MAX).0);
        (probes, reordered) = (probes + machine.probes, reordered + u64::from(machine.values != expected));
        machine.values.sort_unstable();
        expected.sort_unstable();
        assert_eq!(machine.values, expected, "seed {seed}");
    }
    assert!(probes > 1000 && reordered > 100, "{probes} probes, {reordered} in another order");
}

#[test]
fn a_collector_sees_all_that_was_parked_in_the_last_two_ages() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut frontier = Frontier::new(Tuning::stressed(1));
    for age in 2..400 {
        for _ in 0..random.usize(..12) {
            let node = Node { state: [age, 0], depth: random.u64(..9) };
            match random.u32(..6) {
                0 => drop(frontier.take_first()),
                1 => drop(frontier.take_last()),
                2 if age > 200 => drop(frontier.leave_deep_lane(age, true)),
                2 | 3 => frontier.park_last(node),
                _ => frontier.park(node),
            }
        }
        frontier.each_recent(|node| node.state[1] += 1);
        frontier.each(|node| assert!(node.state[0] + 1 < age || std::mem::take(&mut node.state[1]) == 1));
        frontier.age();
    }
}
