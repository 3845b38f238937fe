//! `curry rewrite`

mod input;
mod output;

use crate::ending::{Ending, Failure};
use crate::messages::{Colour, fail, painted, print, tell};
use crate::options::parse_size;
use curry_pipeline::words::{counted, show_size};
use curry_rewrite::{Outcome, Output, Program, Redexes, Settings, Statistics, Stop, Terms};
use input::Input;
use output::Printer;
use std::path::PathBuf;

/// Read a term rewriting system, and rewrite terms
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry rewrite Streams.curry -e 'nth (S Z) (from Z)' --strategy lazy --stats
  curry rewrite Streams.curry --emit positive
  curry rewrite plus.trs -e 'plus(s(0),x)' --trace
  curry rewrite choice.ari -e 'f(a)' --normal-forms
  curry rewrite sieve1000.rec

`{-# STRATEGY name (1 -2 0) #-}` annotates a function or a constructor: evaluate argument 1, evaluate argument 2 on \
demand, try the rules.")]
pub struct Arguments {
    /// A Curry module of first-order rules, or a .trs, .xml, .ari or .rec file
    file: PathBuf,
    /// A term to rewrite; may be repeated [default: the EVAL terms of a .rec file]
    #[arg(short = 'e', value_name = "TERM", allow_hyphen_values = true)]
    expressions: Vec<String>,
    /// Who decides what is evaluated when [default: on-demand for a module, else the file's or innermost]
    #[arg(long, value_enum)]
    strategy: Option<Strategy>,
    /// Rewrite and match the right sides as far as possible before the run
    #[arg(long, alias = "analyze")]
    analyse: bool,
    /// Show each step, with its rule and position
    #[arg(long, conflicts_with_all = ["emit", "normal_forms"])]
    trace: bool,
    /// Search for all normal forms
    #[arg(long, conflicts_with_all = ["emit", "analyse", "reaches"])]
    normal_forms: bool,
    /// Search for a shortest derivation to this term
    #[arg(long, value_name = "TERM", allow_hyphen_values = true, conflicts_with_all = ["emit", "analyse"])]
    reaches: Option<String>,
    /// Print this instead of rewriting
    #[arg(long, value_enum, value_name = "WHAT")]
    emit: Option<Emit>,
    /// Stop after N steps, and show the term reached
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop when the term needs more than this [default: 2G, or less on a small machine]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
    /// Count rewrites, states and accept actions, and print them on standard error
    #[arg(long)]
    stats: bool,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Strategy {
    /// Arguments first
    Innermost,
    /// The leftmost of the outermost redexes
    Outermost,
    /// Outermost, but an argument that a pattern needs is normalised
    Adaptive,
    /// Arguments without a positive index wait until a pattern needs them, and are shared
    Lazy,
    /// As the annotations say, without sharing
    OnDemand,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Emit {
    /// The matching table
    Table,
    /// The eager system that simulates lazy rewriting
    Eager,
    /// The system without negative indices, for termination provers
    Positive,
    /// The system in the ARI format
    Ari,
    /// The system in the text format of the Termination Problem Data Base
    Trs,
    /// The system in its XML format, XTC
    Xml,
    /// The system and the terms in the format of the Rewrite Engines Competition
    Rec,
    /// The system as a Curry module
    Curry,
}

pub fn rewrite(arguments: Arguments) -> Ending {
    let mut terms = Terms { goals: arguments.expressions.clone(), target: arguments.reaches.clone() };
    if !terms.goals.is_empty() && matches!(arguments.emit, Some(Emit::Ari | Emit::Trs | Emit::Xml | Emit::Curry)) {
        let warning = painted("Warning:", Colour::Yellow, &std::io::stderr());
        tell(format!("{warning} this format has no place for the term of -e; --emit rec has one"));
        terms.goals.clear();
    }
    let (input, program) = Input::read(&arguments.file, &terms, matches!(arguments.emit, None | Some(Emit::Rec)))?;
    let settings = settings(&arguments, &program)?;
    if let Some(what) = arguments.emit {
        return emit(what, &input, &program, &settings);
    } else if !program.has_goals() {
        return Err(fail("there is no term to rewrite; give one with -e TERM"));
    }
    let is_search = arguments.normal_forms || arguments.reaches.is_some();
    let redexes = is_search.then(|| redexes(arguments.strategy, &program)).transpose()?;
    input.remark(program.check((!is_search).then_some(settings.strategy)))?;
    let mut printer = Printer::new(&input, arguments.trace, arguments.reaches.as_deref());
    let Outcome { ending, statistics } = match redexes {
        Some(redexes) => program.search(redexes, &settings, &mut |event| printer.observe(event)),
        None => input.unless_refused(program.rewrite(&settings, &mut |event| printer.observe(event)))?,
    };
    let failure = ending.err().and_then(|stop| stopped(stop, is_search, statistics.rewrites, &settings));
    if let Some(term) = &printer.reached {
        tell(format!("The term reached is\n{term}"));
    }
    match (arguments.stats, is_search) {
        (true, true) => tell(format!("rewrites: {}\nterms: {}", statistics.rewrites, statistics.terms)),
        (wanted, _) => tell_statistics(wanted, statistics),
    }
    failure.map_or(printer.ending(), Err)
}

fn emit(what: Emit, input: &Input, program: &Program, settings: &Settings) -> Ending {
    let output = match (what, input.curry_source()) {
        (Emit::Table, _) => {
            input.remark(program.check(Some(settings.strategy)).into_iter().filter(|it| it.is_error()).collect())?;
            let (table, states) = input.unless_refused(program.table(settings))?;
            print(table)?;
            tell_statistics(settings.count_matching, Statistics { states, ..Statistics::default() });
            return Ok(());
        }
        (Emit::Eager, _) => {
            input.remark(program.check(Some(settings.strategy)))?;
            return print(input.unless_refused(program.eager_system())?);
        }
        (Emit::Positive, source) => {
            input.remark(source.map_or(Vec::new(), |_| program.check(Some(settings.strategy))))?;
            return print(input.unless_refused(program.positive_system())?);
        }
        (Emit::Curry, Some(source)) => return print(source),
        (Emit::Curry, None) => Output::Curry,
        (Emit::Ari, _) => Output::Ari,
        (Emit::Trs, _) => Output::Trs,
        (Emit::Xml, _) => Output::Xml,
        (Emit::Rec, _) => Output::Rec,
    };
    let (text, warnings) = input.unless_refused(program.write(output))?;
    input.remark(warnings)?;
    print(text)
}

fn redexes(strategy: Option<Strategy>, program: &Program) -> Ending<Redexes> {
    match strategy {
        None => Ok(program.redexes()),
        Some(Strategy::Innermost) => Ok(Redexes::Innermost),
        Some(Strategy::Outermost) => Ok(Redexes::Outermost),
        Some(_) => Err(fail("a search takes all steps, or with --strategy only the innermost or the outermost ones")),
    }
}

fn settings(arguments: &Arguments, program: &Program) -> Ending<Settings> {
    use curry_rewrite::Strategy::{Adaptive, Innermost, Lazy, OnDemand, Outermost};
    let strategy = match (arguments.emit, arguments.strategy) {
        (Some(Emit::Eager), _) | (None | Some(Emit::Table), Some(Strategy::Lazy)) => Lazy,
        (Some(Emit::Positive), _) | (_, Some(Strategy::OnDemand | Strategy::Lazy)) => OnDemand,
        (_, Some(Strategy::Innermost)) => Innermost,
        (_, Some(Strategy::Outermost)) => Outermost,
        (_, Some(Strategy::Adaptive)) => Adaptive,
        (_, None) if arguments.analyse && program.strategy() == OnDemand => Adaptive,
        (_, None) => program.strategy(),
    };
    if arguments.analyse && matches!(strategy, Lazy | OnDemand) {
        return Err(fail("--analyse is for the strategies innermost, outermost and adaptive"));
    }
    let max_memory = arguments.max_memory.unwrap_or_else(|| curry_host::default_memory_limit().min(2 << 30));
    Ok(Settings {
        strategy,
        analyse: arguments.analyse,
        max_steps: arguments.max_steps.unwrap_or(u64::MAX),
        max_memory: usize::try_from(max_memory).unwrap_or(usize::MAX),
        count_matching: arguments.stats,
        trace: arguments.trace,
    })
}

/// Says which limit has been reached, if any.
fn stopped(stop: Stop, is_search: bool, rewrites: u64, settings: &Settings) -> Option<Failure> {
    let what = if is_search { "the search" } else { "rewriting" };
    let (steps, memory) = (counted(settings.max_steps, "step"), show_size(settings.max_memory as u64));
    Some(fail(match stop {
        Stop::Steps => format!("{what} has not ended after {steps}; --max-steps allows more"),
        Stop::Memory => {
            format!("{what} ran out of memory after {}; --max-memory is {memory}", counted(rewrites, "step"))
        }
        Stop::Cancelled => return None,
    }))
}

fn tell_statistics(wanted: bool, statistics: Statistics) {
    let Statistics { rewrites, states, accepted_symbols, accepted_terms, .. } = statistics;
    if wanted {
        tell(format!(
            "rewrites: {rewrites}\nstates: {states}\naccept-symbols: {accepted_symbols}\naccept-terms: {accepted_terms}"
        ));
    }
}
