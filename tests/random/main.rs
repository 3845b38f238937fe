//! Differential tests: generates programs, and checks that each has the same values on the graph machine and natively,
//! at every level of optimisation, with every search, with one worker and four, and under stress. Or it generates
//! searches without an end, and checks that the default search reaches the value that is planted in each.

mod forms;
mod generate;
mod judge;
mod planted;
mod program;
mod shrink;
mod types;

use clap::Parser;
use generate::BATCH;
use judge::{Case, Expectation, Message, Verdict, Way};
use program::Program;
use std::io::Write;
use std::process::{Command, ExitCode, Stdio};

/// Holds the compiler and the native machine to the graph machine, on random programs
#[derive(Parser)]
struct Arguments {
    /// The seed of the first program; the others count on from it
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many programs to generate
    #[arg(long, default_value_t = u64::MAX)]
    count: u64,
    /// Stop after this many disagreements
    #[arg(long, default_value_t = 1)]
    faults: u64,
    /// Show a disagreement as it was generated
    #[arg(long)]
    no_shrinking: bool,
    /// Leave out the native machine, which tests the optimiser several times as fast
    #[arg(long)]
    graph_only: bool,
    /// Generate searches without an end, each with a value at a known depth
    #[arg(long)]
    planted: bool,
    /// Print the programs, and run none
    #[arg(long)]
    print: bool,
    /// Judge the case on standard input
    #[arg(long, hide = true)]
    judge: bool,
}

#[derive(Default)]
struct Tally {
    agree: u64,
    without_value: u64,
    with_several: u64,
    too_large: u64,
    faults: u64,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    if arguments.judge {
        return judge_standard_input();
    }
    let mut tally = Tally::default();
    let (mut seed, end) = (arguments.seed, arguments.seed.saturating_add(arguments.count));
    while seed < end && tally.faults < arguments.faults {
        let seeds = seed..end.min((seed / BATCH + 1).saturating_mul(BATCH));

        let programs: Vec<Program> =
            seeds.clone().map(if arguments.planted { planted::generate } else { generate::generate }).collect();
        if arguments.print {
            print!("{}", program::module(&programs));
        } else {
            for (program, verdict) in programs.iter().zip(verdicts(&programs, None, arguments.graph_only)) {
                tally.count(program, verdict, &arguments);
            }
        }
        seed = seeds.end;
        if seed % (25 * BATCH) == 0 && seed < end {
            eprintln!("before seed {seed}: {tally}");
        }
    }
    if !arguments.print {
        println!("{tally}");
    }
    ExitCode::from(u8::from(tally.faults > 0))
}

impl Tally {
    fn count(&mut self, program: &Program, verdict: Verdict, arguments: &Arguments) {
        match verdict {
            Verdict::Agrees { values } => {
                self.agree += 1;
                self.without_value += u64::from(values == 0);
                self.with_several += u64::from(values > 1);
            }
            Verdict::TooLarge => self.too_large += 1,
            Verdict::Differs(way, difference) => {
                self.faults += 1;
                if self.faults <= arguments.faults {
                    report(program, way, difference, !arguments.no_shrinking);
                }
            }
        }
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Tally { agree, without_value, with_several, too_large, faults } = self;
        write!(out, "{agree} agree ({without_value} print nothing, {with_several} several lines), ")?;
        write!(out, "{too_large} set aside as too large, {faults} disagree")
    }
}

fn report(program: &Program, way: Option<Way>, mut difference: String, shrinks: bool) {
    let mut program = program.clone();
    // A program that the front end rejects would shrink to any other that it rejects.
    if shrinks && way.is_some() && program.most_work.is_none() {
        program =
            shrink::shrink(program, |candidate| match verdicts(std::slice::from_ref(candidate), way, false).pop() {
                Some(Verdict::Differs(Some(_), smaller)) => {
                    difference = smaller;
                    true
                }
                _ => false,
            });
    }
    let way = way.map_or("the front end or the reference".to_string(), Way::describe);
    println!("-- Seed {}: {way}", program.seed);
    difference.lines().for_each(|line| println!("-- {line}"));
    println!("{}", program.source("goal"));
}

/// If the judge dies, the program that it was at is tried alone. If that was the first, the compiler may be to blame,
/// and the module is halved.
fn verdicts(programs: &[Program], only: Option<Way>, skips_native: bool) -> Vec<Verdict> {
    let case = Case {
        source: program::module(programs),
        programs: programs
            .iter()
            .map(|&Program { seed, is_ordered, most_work, .. }| Expectation { seed, is_ordered, most_work })
            .collect(),
        only,
        skips_native,
    };
    let executable = std::env::current_exe().expect("the executable can be found");
    let mut command = Command::new(executable);
    command.arg("--judge").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().expect("the judge starts");
    let input = serde_json::to_vec(&case).expect("a case is plain data");
    child.stdin.take().expect("it is piped").write_all(&input).expect("the judge reads its case");
    let output = child.wait_with_output().expect("the judge ends");

    let (mut found, mut blamed) = (vec![], None);
    for message in String::from_utf8_lossy(&output.stdout).lines().filter_map(|line| serde_json::from_str(line).ok()) {
        match message {
            Message::Starting(way) => blamed = way,
            Message::Verdict(verdict) => found.push(verdict),
        }
    }
    if found.len() == programs.len() {
        return found;
    }
    let crash =
        Verdict::Differs(blamed, format!("{}\n{}", output.status, String::from_utf8_lossy(&output.stderr).trim()));
    if programs.len() == 1 {
        return vec![crash];
    }
    let done = found.len();
    if done > 0 {
        found.extend(verdicts(&programs[done..=done], only, skips_native));
    } else {
        found.extend(programs.chunks(programs.len().div_ceil(2)).flat_map(|half| verdicts(half, only, skips_native)));
    }
    // A crash that does not come back is a fault all the same.
    if !found[done..].iter().any(|verdict| matches!(verdict, Verdict::Differs(..))) {
        found[done] = crash;
    }
    if found.len() < programs.len() {
        found.extend(verdicts(&programs[found.len()..], only, skips_native));
    }
    found
}

fn judge_standard_input() -> ExitCode {
    let case: Case = serde_json::from_reader(std::io::stdin().lock()).expect("a case on standard input");
    let judge = std::thread::Builder::new().stack_size(1 << 28).spawn(move || judge::judge(&case));
    match judge.expect("a thread starts").join() {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(message)) => eprintln!("{message}"),
        Err(_) => {}
    }
    ExitCode::FAILURE
}
