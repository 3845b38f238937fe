//! A system with its terms, and all that can be done with it.

use crate::automaton::Automaton;
use crate::formats::{self, Format, Import, Text};
use crate::report::{Observer, Reporter};
use crate::system::{System, TermId};
use crate::write::{self, Output};
use crate::{Checked, Outcome, Redexes, Settings, Statistics, Strategy};
use crate::{analysis, eager, graph, lazy, positive, read, requirements, search};
use curry_source::Diagnostic;
use curry_syntax::{Goal, Module};

/// The terms to rewrite, and the one that a derivation is to reach.
#[derive(Clone, Debug)]
pub struct Terms<T> {
    pub goals: Vec<T>,
    pub target: Option<T>,
}

impl<T> Terms<T> {
    pub fn new(goals: Vec<T>) -> Self {
        Terms { goals, target: None }
    }

    pub fn try_map<U, E>(&self, mut change: impl FnMut(&T) -> Result<U, E>) -> Result<Terms<U>, E> {
        let goals = self.goals.iter().map(&mut change).collect::<Result<_, _>>()?;
        Ok(Terms { goals, target: self.target.as_ref().map(change).transpose()? })
    }
}

#[derive(Clone)]
pub struct Program {
    pub(crate) system: System,
    pub(crate) terms: Terms<TermId>,
    /// What the file allows.
    pub(crate) redexes: Redexes,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// The system that a strategy really runs.
struct Prepared {
    system: System,
    automaton: Automaton,
    goals: Vec<TermId>,
    decorations: Vec<Option<analysis::Decoration>>,
    lazy: Option<lazy::Transformation>,
}

impl Program {
    /// `name` is that of a module without a header. The errors say why the module is no first-order rewrite system, or
    /// a goal no term of it.
    pub fn from_module(module: &Module, name: &str, terms: &Terms<Goal>) -> Result<Program, Vec<Diagnostic>> {
        read::read(module, name, terms)
    }

    /// Without goals, a REC file's own are taken if `with_own_goals`.
    pub fn from_text(
        format: Format,
        text: &Text,
        terms: &Terms<Text>,
        with_own_goals: bool,
        import: Import,
    ) -> Checked<Program> {
        formats::read(format, text, terms, with_own_goals && terms.goals.is_empty(), import)
    }

    /// What there is to say about the text, whatever is done with it.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub fn has_goals(&self) -> bool {
        !self.terms.goals.is_empty()
    }

    /// The redexes that the file allows a search to rewrite.
    pub fn redexes(&self) -> Redexes {
        self.redexes
    }

    /// The strategy for one who names none.
    pub fn strategy(&self) -> Strategy {
        match self.redexes {
            _ if self.system.is_curry => Strategy::OnDemand,
            Redexes::Outermost => Strategy::Outermost,
            Redexes::All | Redexes::Innermost => Strategy::Innermost,
        }
    }

    /// Warnings where the strategy may stop early, and errors for rules that it cannot work with. None stands for a
    /// search.
    pub fn check(&self, strategy: Option<Strategy>) -> Vec<Diagnostic> {
        let (system, mut remarks) = requirements::runnable(&self.system);
        remarks.extend(strategy.into_iter().flat_map(|strategy| requirements::check(&system, strategy)));
        remarks
    }

    /// Rewrites each goal.
    pub fn rewrite(&self, settings: &Settings, observer: Observer) -> Checked<Outcome> {
        let Prepared { system, automaton, goals, decorations, lazy } = self.prepare(settings)?;
        let mut statistics = Statistics { states: automaton.rows.len() as u64, ..Statistics::default() };
        let order = match settings.strategy {
            Strategy::Innermost if system.has_frozen_arguments() => Some(eager::Order::Annotated { shares: true }),
            Strategy::Innermost => Some(eager::Order::Innermost),
            Strategy::OnDemand => Some(eager::Order::Annotated { shares: false }),
            _ => lazy.as_ref().map(lazy::Transformation::order),
        };
        let traced_goals = settings.trace.then_some(&*self.terms.goals);
        let reporter = &mut Reporter { system: &system, lazy: lazy.as_ref(), traced_goals, observer };
        let ending = match order {
            Some(order) => eager::run(&system, &automaton, order, &goals, settings, &mut statistics, reporter),
            None => graph::run(&system, &automaton, &decorations, &goals, settings, &mut statistics, reporter),
        };
        Ok(Outcome { ending, statistics })
    }

    /// Finds a shortest derivation from each goal to the target, or without one the goals' normal forms. Of the
    /// settings, only the limits count.
    pub fn search(&self, redexes: Redexes, settings: &Settings, observer: Observer) -> Outcome {
        let (system, Terms { goals, target }) = (requirements::runnable(&self.system).0, &self.terms);
        let mut statistics = Statistics::default();
        let ending = search::run(system, redexes, goals, *target, settings, &mut statistics, observer);
        Outcome { ending, statistics }
    }

    /// The matching table, and the number of its states. After an analysis, the new rules follow it.
    pub fn table(&self, settings: &Settings) -> Checked<(String, u64)> {
        let Prepared { system, automaton, decorations, .. } = self.prepare(settings)?;
        let decoration = |rule: usize| match decorations.get(rule) {
            Some(Some(at)) => {
                let position: Vec<String> = at.position.iter().map(usize::to_string).collect();
                format!(" <{},{}>", at.state, position.join("."))
            }
            _ => String::new(),
        };
        let mut text = automaton.table(&system, decoration);
        if !decorations.is_empty() {
            text.push('\n');
            text.extend(
                (1..).zip(&system.rules).map(|(number, rule)| format!("rule {number}: {}\n", system.show_rule(rule))),
            );
        }
        Ok((text, automaton.rows.len() as u64))
    }

    /// The eager system that simulates lazy rewriting, a rule in each line, by priority; then the goals in it.
    pub fn eager_system(&self) -> Checked<String> {
        let Prepared { system, goals, .. } = self.prepare(&Settings::new(Strategy::Lazy))?;
        let rules = system.rules.iter().map(|rule| system.show_rule(rule) + "\n");
        Ok(rules.chain(goals.iter().map(|&goal| format!("\n{}\n", system.show_goal(goal)))).collect())
    }

    /// The system without negative indices and its replacement map, as termination provers read them.
    pub fn positive_system(&self) -> Checked<String> {
        write::with_map(&positive::transform(self.system.clone())?)
    }

    /// The system in a format, and warnings for what that has no place for.
    pub fn write(&self, output: Output) -> Checked<(String, Vec<Diagnostic>)> {
        write::write(self, output)
    }

    fn prepare(&self, settings: &Settings) -> Checked<Prepared> {
        let (mut system, mut goals, mut lazy) =
            (requirements::runnable(&self.system).0, self.terms.goals.clone(), None);
        if let Some(error) = requirements::check(&system, settings.strategy).into_iter().find(Diagnostic::is_error) {
            return Err(Box::new(error));
        }
        let obeys_pragmas = matches!(settings.strategy, Strategy::Lazy | Strategy::OnDemand);
        for symbol in system.symbols.iter_mut().filter(|symbol| !obeys_pragmas && symbol.pragma.is_some()) {
            symbol.pragma = None;
            symbol.evaluate_first(0..symbol.arity);
        }
        if settings.strategy == Strategy::Lazy {
            let (transformation, thunked) = lazy::transform(system, &goals)?;
            (system, goals, lazy) = (transformation.system.clone(), thunked, Some(transformation));
        }
        let automaton = Automaton::new(&system)?;
        let analyses = settings.analyse && !obeys_pragmas;
        if analyses && system.is_context_sensitive {
            let error = Diagnostic::unplaced("the analysis of right sides does not keep to a replacement map");
            return Err(Box::new(error.help("leave out --analyse")));
        }
        let decorations =
            if analyses { analysis::analyse(&mut system, &automaton, settings.strategy) } else { Vec::new() };
        Ok(Prepared { system, automaton, goals, decorations, lazy })
    }
}
