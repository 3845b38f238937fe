//! `curry rewrite`

use crate::disk::{Disk, source_file};
use crate::messages::{Warnings, counted, fail, print, reported, tell};
use crate::options::{parse_size, show_size};
use crate::process::{Ending, Failure};
use curry_driver::{Outcome, Sources};
use curry_rewrite::{FinalTerm, Program, Settings, Statistics, Stop};
use curry_source::{Diagnostic, FileId, Files, SourceFile};
use std::fmt::{self, Write};
use std::path::{Path, PathBuf};

/// Read a module as a term rewriting system, and rewrite a term
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry rewrite Streams.curry -e 'nth (S Z) (from Z)' --strategy lazy --stats
  curry rewrite Streams.curry --emit positive

`{-# STRATEGY name (1 -2 0) #-}` annotates a function or a constructor: evaluate argument 1, evaluate argument 2 on \
demand, try the rules.")]
pub struct Arguments {
    /// A module of first-order rules
    file: PathBuf,
    /// The term to rewrite
    #[arg(short = 'e', value_name = "TERM", allow_hyphen_values = true, required_unless_present = "emit")]
    expression: Option<String>,
    /// Who decides what is evaluated when [default: on-demand, or adaptive with --analyse]
    #[arg(long, value_enum)]
    strategy: Option<Strategy>,
    /// Rewrite and match the right sides as far as possible before the run
    #[arg(long, alias = "analyze")]
    analyse: bool,
    /// Print this instead of rewriting
    #[arg(long, value_enum, value_name = "WHAT")]
    emit: Option<Emit>,
    /// Stop after N steps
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
}

/// The module's file, and then the term's.
struct Texts {
    path: String,
    module: String,
    term: String,
}

impl Files for Texts {
    fn file(&self, id: FileId) -> Option<SourceFile<'_>> {
        let (path, text) = if id == FileId(0) { (&*self.path, &self.module) } else { ("<goal>", &self.term) };
        Some(SourceFile { path, text })
    }
}

pub fn rewrite(arguments: Arguments) -> Ending {
    let settings = settings(&arguments)?;
    let path = source_file(&arguments.file);
    let texts = Texts {
        path: path.display().to_string(),
        module: read(&path)?,
        term: arguments.expression.clone().unwrap_or_default(),
    };
    let parsed = curry_syntax::parse(FileId(0), &texts.module, curry_driver::is_literate(&path));
    let module = texts.reported(parsed.tree, parsed.diagnostics)?;
    let goal = arguments.expression.as_ref().map(|_| curry_syntax::parse_goal(FileId(1), &texts.term));
    let goal = goal.map(|parsed| texts.reported(parsed.tree, parsed.diagnostics)).transpose()?;
    let program = Program::read(&module, goal.as_ref()).or_else(|errors| texts.reported(None, errors))?;
    let mut remarks = program.check(settings.strategy);
    remarks
        .retain(|remark| remark.is_error() || arguments.emit != Some(Emit::Table) && !module.options.silences(remark));
    texts.reported((!remarks.iter().any(Diagnostic::is_error)).then_some(()), remarks)?;
    match arguments.emit {
        Some(Emit::Eager) => print(texts.unless_refused(program.eager_system())?),
        Some(Emit::Positive) => print(texts.unless_refused(program.positive_system())?),
        Some(Emit::Table) => {
            let (table, states) = texts.unless_refused(program.table(&settings))?;
            print(table)?;
            tell_statistics(arguments.stats, Statistics { states, ..Statistics::default() });
            Ok(())
        }
        None => {
            let outcome = texts.unless_refused(program.rewrite(&settings))?;
            let ending = match &outcome.result {
                Ok(term) => print_term(term),
                Err(stop) => Err(stopped(*stop, outcome.statistics.rewrites, settings.max_memory as u64)),
            };
            tell_statistics(arguments.stats, outcome.statistics);
            ending
        }
    }
}

fn settings(arguments: &Arguments) -> Ending<Settings> {
    let default = if arguments.analyse { Strategy::Adaptive } else { Strategy::OnDemand };
    let strategy = match (arguments.emit, arguments.strategy.unwrap_or(default)) {
        (Some(Emit::Eager), _) | (None | Some(Emit::Table), Strategy::Lazy) => curry_rewrite::Strategy::Lazy,
        (Some(Emit::Positive), _) | (_, Strategy::OnDemand) => curry_rewrite::Strategy::OnDemand,
        (_, Strategy::Innermost) => curry_rewrite::Strategy::Innermost,
        (_, Strategy::Outermost) => curry_rewrite::Strategy::Outermost,
        (_, Strategy::Adaptive) => curry_rewrite::Strategy::Adaptive,
    };
    if arguments.analyse && matches!(strategy, curry_rewrite::Strategy::Lazy | curry_rewrite::Strategy::OnDemand) {
        return Err(fail("--analyse is for the strategies innermost, outermost and adaptive"));
    }
    let max_memory = arguments.max_memory.unwrap_or_else(|| curry_host::default_memory_limit().min(2 << 30));
    Ok(Settings {
        strategy,
        analyse: arguments.analyse,
        max_steps: arguments.max_steps.unwrap_or(u64::MAX),
        max_memory: usize::try_from(max_memory).unwrap_or(usize::MAX),
        count_matching: arguments.stats,
    })
}

fn read(path: &Path) -> Ending<String> {
    let bytes = Disk.read(path).and_then(|bytes| bytes.ok_or_else(|| "there is no such file".to_owned()));
    let text = bytes.and_then(|bytes| curry_syntax::decode(&bytes));
    text.map_err(|reason| fail(format!("cannot read {}: {reason}", path.display())))
}

impl Texts {
    fn reported<T>(&self, result: Option<T>, diagnostics: Vec<Diagnostic>) -> Ending<T> {
        reported(Outcome { result, diagnostics }, self, Warnings::All)
    }

    fn unless_refused<T>(&self, result: Result<T, Box<Diagnostic>>) -> Ending<T> {
        result.or_else(|error| self.reported(None, vec![*error]))
    }
}

fn stopped(stop: Stop, rewrites: u64, max_memory: u64) -> Failure {
    let after = counted(rewrites, "step");
    fail(match stop {
        Stop::Steps => format!("rewriting has not ended after {after}; --max-steps allows more"),
        Stop::Memory => format!("rewriting ran out of memory after {after}; --max-memory is {}", show_size(max_memory)),
    })
}

fn tell_statistics(wanted: bool, statistics: Statistics) {
    let Statistics { rewrites, states, accepted_symbols, accepted_terms } = statistics;
    if wanted {
        tell(format!(
            "rewrites: {rewrites}\nstates: {states}\naccept-symbols: {accepted_symbols}\naccept-terms: {accepted_terms}"
        ));
    }
}

/// In pieces, since the text of a graph need not fit into memory.
fn print_term(term: &FinalTerm) -> Ending {
    struct Pieces(String, Ending);
    impl Write for Pieces {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.push_str(text);
            if self.0.len() >= 1 << 16 {
                self.1 = print(std::mem::take(&mut self.0));
            }
            self.1.or(Err(fmt::Error))
        }
    }
    let mut pieces = Pieces(String::new(), Ok(()));
    writeln!(pieces, "{term}").map_or(pieces.1, |()| print(pieces.0))
}
