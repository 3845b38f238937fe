//! A worker: the state that compiled code runs in, and the runtime's side of evaluation and search.
//!
//! Compiled code calls a function of `services`, which starts a loop of [`Step`]s. The loop ends when control goes
//! back to compiled code. What the runtime itself has to do with a result is a [`Job`] in a frame, so that it is part of
//! the continuation like any other.

mod apply;
mod aside;
mod choice;
pub mod choices;
mod effects;
mod errands;
mod lending;
mod levels;
mod marshal;
mod memory;
mod nested;
mod normal;
mod occurrence;
mod orphans;
mod parking;
mod pausing;
mod probe;
mod references;
mod renumbering;
mod schedule;
pub mod search;
pub mod services;
mod sharing;
mod stack;
mod step;
mod threads;
mod unify;

pub use memory::Plan;
pub use schedule::first_turn;
pub use stack::FEW_FRAMES;

use crate::heap::Heap;
use crate::loader::{Program, Shape};
use crate::platform::{self, Route};
use crate::team::{Segment, Team};
use crate::value::{Head, Level, Slot, Value};
use curry_abi::context::{Context, Counter};
use curry_abi::descriptor::Suspension;
use curry_abi::word::{LARGEST_ARITY, kind};
use curry_host::{Goal, Host, Outcome, Settings};
use search::Search;
use stack::Stack;
use step::{Job, Step};

/// What all workers of a run have in common.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub program: &'a Program<'a>,
    pub goal: Goal,
    pub settings: &'a Settings,
    pub host: &'a Host,
    pub team: &'a Team,
    pub max_memory: u64,
    /// The address space of each worker's stack, and of its nursery.
    pub reserve: usize,
}

/// The public fields are also used by the assembly in `platform`.
#[repr(C)]
#[allow(clippy::vec_box, reason = "searches move between these often, and are large")]
pub struct Machine<'a> {
    pub context: Context,
    /// A suspended call with a lower stamp is entered by the runtime: it is from before the last commit, or from
    /// outside the set function in hand.
    pub boundary: Level,
    /// The saved frames below those on the stack.
    pub continuation: Value,
    /// Where the log of the running alternative's level is.
    pub log: Slot,
    /// All levels up to this one have been committed, and count as it.
    pub floor: Level,
    pub counts: Counts,
    pub update_address: u64,
    pub shapes_address: u64,
    /// The program's, one load nearer.
    shapes: &'a [Shape],
    pub system_stack: u64,
    pub heap: Heap,
    pub stack: Stack,
    /// The code and the further arguments of a call that the runtime makes.
    pub target: u64,
    pub arguments: [Value; LARGEST_ARITY],
    /// A float that is being returned to a saved frame.
    pub float: f64,

    /// The highest level that the running alternative can meet.
    pub highest: Level,
    /// The innermost search, and those that it is nested in.
    pub search: Box<Search>,
    enclosing: Vec<Box<Search>>,
    /// Nested searches that wait for an evaluation outside, innermost first, with the cell that each is parked in if
    /// that evaluation comes to choose.
    lent: Vec<(Box<Search>, Value)>,
    spare: Vec<Box<Search>>,
    /// Whether a choice needs more than a push.
    pub choice_is_special: bool,
    /// The running alternative's threads that can go on.
    pub threads: Value,
    /// The cells of the nested searches that wait for an evaluation of the running alternative, and could do something else.
    pub borrowers: Value,
    /// The number of choices between the root of the innermost search and the running alternative, and how many there may be.
    pub distance: Value,
    pub horizon: Value,
    probe: Option<probe::Probe>,
    /// The heap's pointer at which the next collection is due, and the work at the last poll.
    collect_at: u64,
    last_poll: u64,
    /// The most work that it has taken to end a breadth-first turn, or to retreat into a search that has lost its patience.
    dearest_parking: u64,
    /// What the last collection has left, with the stacks.
    held_bytes: u64,
    /// The threads that a binding has just woken.
    woken: Vec<Value>,
    /// `highest` when the running thread was last resumed; if it still is, its saved frames are marked as pending.
    pub marked_at: Level,
    /// The parked alternative that waits at an effect.
    waiter: Option<parking::Parked>,
    globals: Value,
    sharing: sharing::Sharing,
    errands: errands::Errands,
    segment: Segment,
    /// Whether an alternative was suspended since the last effect.
    has_suspended: bool,
    /// The name of the operation that a thread last waited in.
    waiting_in: Value,
    scratch: Scratch,
    /// What this worker has added to the team's bytes, and to the alternatives that the run shows.
    reported: [u64; 2],
    run: Run<'a>,
}

/// Vectors that are empty between operations, kept for their memory.
#[derive(Default)]
struct Scratch {
    values: Vec<Value>,
    pairs: Vec<(Value, Value)>,
    forwarded: Vec<(Value, Head)>,
    text: Vec<u32>,
    /// How many more parts the host's terms may have.
    term_room: i64,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub compiled: [u64; Counter::COUNT],
    pub choices: u64,
    pub failures: u64,
    pub clones: u64,
    steals: u64,
    collections: u64,
    full_collections: u64,
    parkings: u64,
    probes: u64,
    /// In words: the clock of the scheduler.
    work: u64,
    /// The most bytes of heap and stack after a collection.
    peak: u64,
}

impl Counts {
    pub fn of_the_runtime(&self) -> [(&'static str, u64); 10] {
        [
            ("choices", self.choices),
            ("failures", self.failures),
            ("clones", self.clones),
            ("steals", self.steals),
            ("collections", self.collections),
            ("full-collections", self.full_collections),
            ("parkings", self.parkings),
            ("probes", self.probes),
            ("work", self.work),
            ("peak-bytes", self.peak),
        ]
    }

    pub fn add(&mut self, other: &Counts) {
        self.compiled.iter_mut().zip(other.compiled).for_each(|(sum, figure)| *sum += figure);
        self.choices += other.choices;
        self.failures += other.failures;
        self.clones += other.clones;
        self.steals += other.steals;
        self.collections += other.collections;
        self.full_collections += other.full_collections;
        self.parkings += other.parkings;
        self.probes += other.probes;
        self.work += other.work;
        self.peak += other.peak;
    }
}

/// How the runtime goes back to compiled code.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Exit {
    route: Route,
    value: Value,
}

/// A context with the runtime's entries, and the code of the runtime's suspended calls.
pub fn new_context(logical: bool) -> (Context, [u64; Suspension::ALL.len()]) {
    let mut context = Context::default();
    let suspensions = platform::install_entries(&mut context, logical);
    (context, suspensions)
}

impl<'a> Machine<'a> {
    /// None if there is no memory for it.
    pub fn new(run: Run<'a>, context: Context) -> Option<Box<Machine<'a>>> {
        let image = run.program.image;
        let constants =
            image.constants.iter().map(|&descriptor| Head::new(kind::THUNK, descriptor, 0).0.into()).collect();
        let share = run.max_memory as usize / run.team.workers;
        let heap = Heap::new(run.reserve, share, run.settings.stress.map(|stress| stress.nursery), constants)?;
        let (limit, codes, constants) = (heap.limit(), run.program.codes.as_ptr() as u64, heap.constants().0);
        let mut machine = Box::new(Machine {
            context: Context { limit, codes, constants, ..context },
            boundary: 0,
            log: Slot(0),
            continuation: Value::NONE,
            update_address: platform::addresses().updates[usize::from(image.logical)],
            shapes_address: run.program.shapes.as_ptr() as u64,
            shapes: &run.program.shapes,
            system_stack: 0,
            heap,
            stack: Stack::new(run.reserve, run.settings.stress.is_some_and(|stress| stress.nursery % 2 == 1))?,
            target: 0,
            arguments: [Value::NONE; LARGEST_ARITY],
            float: 0.0,
            highest: 0,
            floor: 0,
            search: Box::new(Search::new(schedule::tuning(&run, true))),
            enclosing: vec![],
            lent: vec![],
            spare: vec![],
            choice_is_special: false,
            threads: Value::NONE,
            borrowers: Value::NONE,
            distance: Value::int(0),
            horizon: probe::NO_HORIZON,
            probe: None,
            collect_at: limit,
            last_poll: 0,
            dearest_parking: 0,
            held_bytes: 0,
            woken: vec![],
            marked_at: Level::MAX,
            waiter: None,
            globals: Value::NONE,
            sharing: sharing::Sharing::default(),
            errands: errands::Errands::default(),
            segment: 0,
            has_suspended: false,
            waiting_in: Value::NONE,
            scratch: Scratch::default(),
            reported: [0; 2],
            counts: Counts::default(),
            run,
        });
        machine.begin_alone(0);
        Some(machine)
    }

    /// Runs the program's entry until the run ends, or until there is work for the other workers.
    pub fn start(&mut self) {
        self.globals = self.new_reference(Value::NIL);
        self.push_one(if self.run.goal == Goal::Action { Job::Finish } else { Job::Complete }, Value::NONE);
        self.push_one(Job::Start, Value::NONE);
        self.go_on();
    }

    pub fn go_on(&mut self) {
        let ([nursery, remembered], [stack, marks]) = (self.heap.guards, self.stack.guards);
        if !platform::enter_guarded(self, [nursery, remembered, stack, marks]) {
            self.end(Outcome::OutOfMemory(self.run.max_memory));
        }
        // The owner of an errand must not wait for its answer.
        self.errands.own = None;
    }

    /// Takes work from the others until the run ends.
    pub fn help(&mut self) {
        self.sharing.has_called = true;
        self.push_one(Job::Idle, Value::NONE);
        self.go_on();
    }

    /// The number of fields of a constructor.
    #[inline(always)]
    fn arity(&self, head: Head) -> usize {
        self.shapes[head.descriptor() as usize].fields as usize
    }

    pub fn counts(&self) -> Counts {
        Counts { compiled: self.context.counters, work: self.heap.work(), ..self.counts }
    }
}
