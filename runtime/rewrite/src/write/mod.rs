//! Writes a system in the formats that are read.
//!
//! What a format cannot say is refused, or gets a warning if the rules stay the same. A name that it does not allow is
//! changed, and no two symbols get one name.

mod ari;
mod curry;
mod names;
mod rec;
mod trs;
mod xtc;

pub(crate) use names::identifier;

use crate::system::{Relation, Rule, Symbol, System};
use crate::{Checked, Program, Redexes};
use curry_source::{Diagnostic, Severity};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Trs,
    Xml,
    Ari,
    Rec,
    /// For a system that is no Curry module.
    Curry,
}

impl Output {
    fn name(self) -> &'static str {
        match self {
            Output::Trs => "the .trs format",
            Output::Xml => "XTC",
            Output::Ari => "ARI",
            Output::Rec => "REC",
            Output::Curry => "a Curry module",
        }
    }
}

pub(crate) fn write(program: &Program, output: Output) -> Checked<(String, Vec<Diagnostic>)> {
    let system = &program.system;
    check_operations(system, output)?;
    if let Some(symbol) = system.symbols.iter().find(|symbol| symbol.annotation.iter().any(|&index| index < 0)) {
        let message = format!("{} has no negative indices, which `{}` has", output.name(), symbol.name);
        let error = Diagnostic { span: symbol.pragma, ..Diagnostic::unplaced(message) };
        return Err(Box::new(error.help("--emit positive removes them")));
    }
    let text = match output {
        Output::Trs => trs::write(system, program.redexes, true)?,
        Output::Xml => xtc::write(system, program.redexes)?,
        Output::Ari => ari::write(system)?,
        Output::Rec => rec::write(system, &program.terms.goals)?,
        Output::Curry => curry::write(system),
    };
    let strategy = match program.redexes {
        _ if matches!(output, Output::Trs | Output::Xml) => None,
        Redexes::All => None,
        Redexes::Innermost => Some("innermost"),
        Redexes::Outermost => Some("outermost"),
    };
    let lost =
        strategy.map(|it| Diagnostic::unplaced(format!("{} cannot say that the strategy is {it}", output.name())));
    let warning = |lost| Diagnostic { severity: Severity::Warning("lost-strategy"), ..lost };
    Ok((text, lost.map(warning).into_iter().collect()))
}

/// The symbols of the rules, with a replacement map even if that leaves nothing out.
pub(crate) fn with_map(system: &System) -> Checked<String> {
    check_operations(system, Output::Trs)?;
    trs::write(system, Redexes::All, false)
}

fn refuse<T>(rule: &Rule, message: String, help: &str) -> Checked<T> {
    Err(Box::new(Diagnostic { span: rule.span(), ..Diagnostic::unplaced(message) }.help(help)))
}

fn check_operations(system: &System, output: Output) -> Checked<()> {
    for rule in system.rules.iter().filter(|_| system.results.is_some()) {
        let mut symbols =
            system.sides(rule).into_iter().flat_map(|side| system.subterms(side)).map(|it| system.head(it));
        if let Some(symbol) =
            symbols.find(|symbol| symbol.operation().is_some() || is_built_in_inequality(system, symbol))
        {
            let message = format!("{} has no built-in `{}`", output.name(), symbol.name);
            return refuse(rule, message, "define it by rules, on numbers such as `S (S Z)`");
        }
    }
    Ok(())
}

/// It has a rule, but that needs `==`.
fn is_built_in_inequality(system: &System, symbol: &Symbol) -> bool {
    symbol.name == "/=" && system.rules.iter().any(|rule| rule.span().is_none() && system.head(rule.left).name == "/=")
}

fn is_context_sensitive(system: &System) -> bool {
    system.is_context_sensitive || system.symbols.iter().any(|symbol| !symbol.evaluates_all())
}

/// The arguments in the replacement map, counted from 1.
fn replacing(symbol: &Symbol) -> impl Iterator<Item = usize> {
    (0..symbol.arity).filter(|&index| symbol.is_eager(index)).map(|index| index + 1)
}

/// Whether the right side of a condition is a term of constructors, which makes reaching it and joining it the same.
fn is_value(system: &System, term: crate::system::TermId) -> bool {
    system.is_data(term) && system.variables_of(term).is_empty()
}

/// The one relation that serves for all conditions, if there are any.
fn common_relation(system: &System, output: Output) -> Checked<Option<Relation>> {
    let conditions = || system.rules.iter().flat_map(|rule| system.conditions(rule).iter().map(move |it| (rule, it)));
    check_no_inequality(system, output)?;
    let mut decisive = conditions().filter(|(_, condition)| !is_value(system, condition.right));
    let Some((_, first)) = decisive.next().or_else(|| conditions().next()) else { return Ok(None) };
    match decisive.find(|(_, other)| other.relation != first.relation) {
        Some((rule, _)) => {
            let message = format!("{} cannot have oriented and join conditions in one system", output.name());
            refuse(rule, message, "--emit trs can")
        }
        None => Ok(Some(first.relation)),
    }
}

fn check_no_inequality(system: &System, output: Output) -> Checked<()> {
    let has_one = |rule: &&Rule| system.conditions(rule).iter().any(|it| it.relation == Relation::Different);
    system.rules.iter().find(has_one).map_or(Ok(()), |rule| {
        refuse(rule, format!("{} has no condition like `<>`", output.name()), "--emit curry and --emit rec have one")
    })
}
