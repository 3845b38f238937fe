//! Runs the programs of one module in every way, and holds each run to the graph machine's on unoptimised Core.
//!
//! It works in a process of its own and reports on standard output, so a crash or a hang is a finding like any other.

use curry_core::{Level, Program};
use curry_driver::{Entry, MemorySources, Root, Workspace};
use curry_host::{Goal, Host, Outcome, Progress, Report, Search, Settings, Stress};
use serde::{Deserialize, Serialize};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// A program that needs more than this on the graph machine is set aside.
const MOST_STEPS: u64 = 60_000;
const MOST_VALUES: u64 = 300;
const MOST_BYTES: u64 = 16 << 20;
/// Native code counts its choices, but not its steps.
const STEPS_FOR_A_CHOICE: u64 = 10;
/// In seconds of processor time, so that a busy machine makes no difference. The steps of an endless search can get so
/// slow that the graph machine is interrupted; it is hung only if it does not stop then.
const REFERENCE_TIME: u64 = 2;
const RUN_PATIENCE: u64 = 5;
const COMPILER_PATIENCE: u64 = 120;
const PLANTED_PATIENCE: u64 = if cfg!(debug_assertions) { 120 } else { 8 };

const INPUT: &[u8] = b"\x03\x01\x04\x01\x05\x09\x02\x06 is read, lazily";

#[derive(Serialize, Deserialize)]
pub struct Case {
    pub source: String,
    pub programs: Vec<Expectation>,
    pub only: Option<Way>,
    pub skips_native: bool,
}

/// What is known of a program beforehand.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Expectation {
    pub seed: u64,
    pub is_ordered: bool,
    /// Of a search without an end, whose first value must be `True`.
    pub most_work: Option<u64>,
}

#[derive(Serialize, Deserialize)]
pub enum Message {
    /// What is to blame if no further message comes.
    Starting(Option<Way>),
    /// About the next program.
    Verdict(Verdict),
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Verdict {
    Agrees {
        values: usize,
    },
    TooLarge,
    /// With the way that went wrong; none if the front end or the reference did.
    Differs(Option<Way>, String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Way {
    is_native: bool,
    level: u8,
    search: Search,
    workers: usize,
    /// The nursery and the slice.
    stress: Option<(usize, u64)>,
    /// Only under stress can the fast paths be turned off.
    has_fast_paths: bool,
    /// Whether it stops at the first value. The heap is then not checked, as it grows large.
    wants_one: bool,
}

impl Way {
    /// For a program of so many steps. The stress eases for a long one, as each collection checks the whole heap.
    fn all(seed: u64, steps: u64) -> Vec<Way> {
        use Search::{BreadthFirst, DepthFirst, Fair};
        let mut random = fastrand::Rng::with_seed(seed);
        let mut way = |is_native, level, (search, workers, is_stressed): (Search, usize, bool)| {
            let nursery = (32 << random.u32(..4)) + steps as usize / 16;
            let slice = (random.u64(1..=4) << (2 * random.u32(..3))) + steps / 1024;
            let stress = is_stressed.then_some((nursery, slice));
            let has_fast_paths = !(is_native && is_stressed && u64::from(level) == seed % 3);
            Way { is_native, level, search, workers, stress, has_fast_paths, wants_one: false }
        };
        let plain = [(DepthFirst, 1, false), (Fair, 1, false), (BreadthFirst, 1, false)];
        let stressed = [(Fair, 1, true), (Fair, 4, true), (DepthFirst, 4, true), (BreadthFirst, 4, true)];
        // Breadth-first search forks at every choice, so it checks bubbling.
        let mut all = vec![way(false, 0, plain[2]), way(false, 0, stressed[1]), way(false, 2, plain[0])];
        for level in 0..3 {
            all.extend(plain.into_iter().chain(stressed).map(|search| way(true, level, search)));
        }
        all
    }

    /// For a search without an end: as a user runs it, and with short turns, which take less time.
    fn planted(seed: u64) -> Vec<Way> {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut way = |is_native: bool, level, workers, is_stressed: bool| {
            let stress =
                is_stressed.then(|| (4096 << random.u32(..4), if is_native { 1024 } else { 64 } << random.u32(..4)));
            Way { is_native, level, search: Search::Fair, workers, stress, has_fast_paths: true, wants_one: true }
        };
        let level = (seed % 3) as u8;
        let mut all = vec![way(true, level, 1, false), way(true, (level + 1) % 3, 1, true)];
        all.extend([way(true, 2 - level, 2, false), way(false, 0, 1, true)].get((seed % 8) as usize));
        all
    }

    fn level(self) -> Level {
        [Level::Plain, Level::Shortcut, Level::Full][usize::from(self.level)]
    }

    fn settings(self) -> Settings {
        let (verify, has_fast_paths) = (!self.wants_one, self.has_fast_paths);
        let stress = self.stress.map(|(nursery, slice)| Stress { nursery, slice, verify, has_fast_paths });
        // The address space for a larger limit takes longer to map than most programs do to run.
        let (workers, max_memory) = (Some(self.workers), Some(1 << 30));
        let limit = self.wants_one.then_some(1);
        Settings { search: self.search, workers, limit, max_memory, stress, ..Settings::default() }
    }

    /// As flags of `curry run`.
    pub fn describe(self) -> String {
        let Way { is_native, level, search, workers, stress, has_fast_paths, wants_one } = self;
        let (engine, search) = (if is_native { "native" } else { "graph" }, ["fair", "dfs", "bfs"][search as usize]);
        let slow = if has_fast_paths { "" } else { ",slow" };
        let stress = stress.map_or(String::new(), |(words, work)| format!(" with CURRY_STRESS={words},{work}{slow}"));
        format!(
            "--engine {engine} -O{level} --search {search} -j {workers}{}{stress}",
            if wants_one { " -n 1" } else { "" }
        )
    }
}

enum Code {
    Graph(Program),
    Native(Box<curry_abi::Image>),
}

struct Ran {
    outcome: Outcome,
    lines: Vec<String>,
    steps: u64,
    choices: u64,
    work: u64,
}

pub fn judge(case: &Case) -> Result<(), String> {
    std::thread::spawn(watch_the_clock);
    announce(None, COMPILER_PATIENCE);
    let (workspace, entry) = front_end(&case.source)?;
    let goal = if entry.is_action { Goal::Action } else { Goal::Values };
    let link = |level| workspace.link(&entry, level).map_err(|fault| curry_source::render(&fault, &workspace, false));
    let plain = link(Level::Plain)?;

    let mut compiled: Vec<((bool, u8), Code)> = vec![];
    let mut run = |number, way: Way, patience| {
        let key = (way.is_native, way.level);
        let place = compiled.iter().position(|(other, _)| *other == key).unwrap_or(compiled.len());
        if place == compiled.len() {
            announce(Some(way), COMPILER_PATIENCE);
            let (program, options) =
                (link(way.level())?, curry_codegen::Options { level: way.level(), counters: false });
            let code = if way.is_native {
                Code::Native(Box::new(curry_codegen::compile(&program, options)?))
            } else {
                Code::Graph(program)
            };
            compiled.push((key, code));
        }
        announce(Some(way), patience);
        Ok(capture(number, |host| match &compiled[place].1 {
            Code::Graph(program) => curry_graph::run(program, goal, &way.settings(), host),
            #[allow(unsafe_code, reason = "it runs machine code")]
            // SAFETY: the image has just been compiled.
            Code::Native(image) => unsafe { curry_native::run(image, goal, &way.settings(), host) },
        }))
    };
    for (number, &expectation) in case.programs.iter().enumerate() {
        let verdict = match expectation.most_work {
            Some(most_work) => {
                find_planted(case, expectation.seed, most_work, |way| run(number, way, PLANTED_PATIENCE))?
            }
            None => match reference(&plain, goal, number) {
                Some(expected) => compare(case, expectation, &expected, goal, |way| run(number, way, RUN_PATIENCE))?,
                None => Verdict::TooLarge,
            },
        };
        say(&Message::Verdict(verdict));
    }
    Ok(())
}

fn compare(
    case: &Case,
    Expectation { seed, is_ordered, .. }: Expectation,
    expected: &Ran,
    goal: Goal,
    mut run: impl FnMut(Way) -> Result<Ran, String>,
) -> Result<Verdict, String> {
    // The native machine may share less than the graph machine, and so make many more steps.
    let mut steps = expected.steps;
    for turn in 0.. {
        let ways = case.only.map_or_else(|| Way::all(seed, steps), |way| vec![way]);
        let Some(&way) = ways.get(turn) else { break };
        if way.is_native && case.skips_native {
            continue;
        }
        let found = run(way)?;
        steps = steps.max(STEPS_FOR_A_CHOICE * found.choices * u64::from(way.is_native));
        if !agree(expected, &found, way, is_ordered, goal) {
            return Ok(Verdict::Differs(Some(way), format!("expected {expected}\nfound    {found}")));
        }
    }
    Ok(Verdict::Agrees { values: expected.lines.len() })
}

fn find_planted(
    case: &Case,
    seed: u64,
    most_work: u64,
    mut run: impl FnMut(Way) -> Result<Ran, String>,
) -> Result<Verdict, String> {
    for way in Way::planted(seed).into_iter().filter(|way| !(way.is_native && case.skips_native)) {
        let found = run(way)?;
        if found.outcome != Outcome::Succeeded || !matches!(&found.lines[..], [only] if only.ends_with(" True")) {
            return Ok(Verdict::Differs(Some(way), format!("expected True\nfound    {found}")));
        }
        // How much one worker does while another is about to find the value is up to the system.
        if way.is_native && way.workers == 1 && way.stress.is_none() && found.work > most_work {
            return Ok(Verdict::Differs(
                Some(way),
                format!("it took {} words of work, and may take {most_work}", found.work),
            ));
        }
    }
    Ok(Verdict::Agrees { values: 1 })
}

impl std::fmt::Display for Ran {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:?} {:?}", self.outcome, &self.lines[..self.lines.len().min(24)])
    }
}

fn front_end(source: &str) -> Result<(Workspace, Entry), String> {
    let mut workspace = Workspace::new(curry_stdlib::library(), vec![]);
    let loaded =
        workspace.load(&MemorySources::default().with("Random.curry", source), &[Root::File("Random.curry".into())]);
    let goal = loaded.result.map(|mut modules| workspace.goal(modules.pop(), "main"));
    match goal {
        Some(curry_driver::Outcome { result: Some(entry), .. }) => Ok((workspace, entry)),
        _ => {
            let all = loaded.diagnostics.iter().chain(goal.iter().flat_map(|goal| &goal.diagnostics));
            Err(all.filter(|it| it.is_error()).take(1).map(|it| curry_source::render(it, &workspace, false)).collect())
        }
    }
}

fn reference(program: &Program, goal: Goal, number: usize) -> Option<Ran> {
    let ran = run_if_small(program, goal, number, Search::DepthFirst)?;
    // An error or a shared failure ends a search early, and another order may come to it much later.
    run_if_small(program, goal, number, Search::BreadthFirst)?;
    Some(ran)
}

fn run_if_small(program: &Program, goal: Goal, number: usize, search: Search) -> Option<Ran> {
    let (limit, max_memory) = (Some(MOST_VALUES), Some(MOST_BYTES));
    let settings = Settings { search, limit, max_memory, ..Settings::default() };
    announce(None, REFERENCE_TIME + RUN_PATIENCE);
    *REFERENCE.lock().unwrap() = Some((settings.progress.clone(), processor_seconds() + REFERENCE_TIME));
    let ran = capture(number, |host| curry_graph::run_at_most(MOST_STEPS, program, goal, &settings, host));
    let is_cut_short = matches!(ran.outcome, Outcome::Interrupted | Outcome::OutOfMemory(_));
    (!is_cut_short && (ran.lines.len() as u64) < MOST_VALUES).then_some(ran)
}

fn capture(number: usize, run: impl FnOnce(&Host) -> Report) -> Ran {
    let (host, captured) = Host::captured("Random", vec!["".into(); number], INPUT);
    host.use_small_chunks();
    let Report { outcome, counters, .. } = run(&host);
    let [steps, choices, work] = ["steps", "choices", "work"]
        .map(|wanted| counters.iter().find(|(name, _)| *name == wanted).map_or(0, |it| it.1));
    let _ = host.finish();
    Ran { outcome, steps, choices, work, lines: captured.output().lines().map(String::from).collect() }
}

fn agree(expected: &Ran, found: &Ran, way: Way, is_ordered: bool, goal: Goal) -> bool {
    let is_depth_first = way.search == Search::DepthFirst || (way.search == Search::Fair && way.stress.is_none());
    let is_exact = is_ordered && is_depth_first;
    let sorted = |ran: &Ran| {
        let mut lines = ran.lines.clone();
        lines.sort();
        lines
    };
    let outcomes_agree = match (&expected.outcome, &found.outcome) {
        (Outcome::Uncaught(expected), Outcome::Uncaught(found)) => !is_exact || expected.message == found.message,
        // Of a thread that fails and one that waits, either may be the last to run.
        (Outcome::NoValue { suspended: expected }, Outcome::NoValue { suspended: found }) => {
            !is_ordered || expected.is_some() == found.is_some()
        }
        (expected, found) => expected == found,
    };
    outcomes_agree
        && match expected.outcome {
            _ if is_exact || goal == Goal::Action => expected.lines == found.lines,
            // Which values come before an error depends on the search.
            Outcome::Uncaught(_) => true,
            _ => sorted(expected) == sorted(found),
        }
}

fn say(message: &Message) {
    println!("{}", serde_json::to_string(message).expect("messages are plain data"));
}

/// The seconds of processor time after which the process counts as hung.
static DEADLINE: AtomicU64 = AtomicU64::new(u64::MAX);
/// The last run of the reference, and when to interrupt it.
static REFERENCE: Mutex<Option<(Arc<Progress>, u64)>> = Mutex::new(None);
static ANNOUNCEMENTS: AtomicU64 = AtomicU64::new(0);

fn announce(way: Option<Way>, patience: u64) {
    say(&Message::Starting(way));
    DEADLINE.store(processor_seconds() + patience, Ordering::Relaxed);
    ANNOUNCEMENTS.fetch_add(1, Ordering::Relaxed);
}

fn processor_seconds() -> u64 {
    let usage = nix::sys::resource::getrusage(nix::sys::resource::UsageWho::RUSAGE_SELF);
    usage.map_or(0, |usage| (usage.user_time() + usage.system_time()).tv_sec() as u64)
}

/// A deadlock uses no processor time, so it is known by the wall clock.
fn watch_the_clock() {
    let (mut last, mut idle_seconds) = ((0, 0), 0);
    while processor_seconds() <= DEADLINE.load(Ordering::Relaxed) && idle_seconds < 120 {
        std::thread::sleep(Duration::from_secs(1));
        if let Some((progress, _)) = REFERENCE.lock().unwrap().take_if(|(_, due)| processor_seconds() > *due) {
            progress.interrupt.store(true, Ordering::Relaxed);
        }
        let now = (ANNOUNCEMENTS.load(Ordering::Relaxed), processor_seconds());
        idle_seconds = if now == std::mem::replace(&mut last, now) { idle_seconds + 1 } else { 0 };
    }
    eprintln!("it does not end");
    std::process::abort()
}
