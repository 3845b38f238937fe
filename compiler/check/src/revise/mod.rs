//! Checks a module again after an edit, in time that depends on what the edit touches.
//!
//! The analysis is moved to the new places. All that some declarations have put into it is taken out, and these are
//! checked as a module that starts with the rest: its interface, and its tables of locals, types and evidence. They are
//! the edited ones, those with errors, and those that depend on an edited type. If that changes the type of a function,
//! its users follow in another round.
//!
//! The tables only grow, so the module is checked whole once as much has been checked again as it is long.

mod outline;
mod places;
mod selection;

use crate::occurrence::merged;
use crate::scope::{Found, Scope};
use crate::{Analysis, Instance, Interface, Interfaces, Namespace, Options, Table, Value, tree};
use curry_source::{Diagnostic, Placed, Replacement, Severity, Span, Stretches, Symbol};
use curry_syntax::{Module, Token};
use outline::Outline;
use rustc_hash::FxHashSet;
use selection::{Selection, number_units};
use std::mem::take;

/// What is kept beside an analysis so that it can be revised.
#[derive(Clone, Debug)]
pub struct Reviser {
    /// One for each declaration.
    outlines: Vec<Outline>,
    /// How many bytes have been checked again since the module was checked whole.
    revised: usize,
}

pub struct Revision {
    /// What has been checked again.
    pub stretches: Stretches,
    /// As [`Interface::is_like`].
    pub is_alike: bool,
}

/// What a round adds to the tables whatever it checks, as a length of text.
const COST_OF_ROUND: usize = 100;

impl Reviser {
    pub fn new(module: &Module, tokens: &[Token]) -> Reviser {
        let mut outlines = Vec::from_iter(module.declarations.iter().map(|it| Outline::of(it, tokens)));
        number_units(&mut outlines);
        Reviser { outlines, revised: 0 }
    }

    /// `change` has whole declarations; the pragmas and the imported interfaces are as they were. If it gives none, the
    /// module has to be checked whole, and the analysis is good only for comparing its interface.
    pub fn revise(
        &mut self,
        analysis: &mut Analysis,
        change: Replacement,
        (module, tokens): (&Module, &[Token]),
        options: Options,
        interfaces: &dyn Interfaces,
    ) -> Option<Revision> {
        let length = tokens.last()?.span.end;
        let (scope, old) = (Scope::new(module, options, interfaces, false), &analysis.checked.interface);
        if (scope.own.name, &scope.own.imports, scope.own.doubts.anything)
            != (old.name, &old.imports, old.doubts.anything)
            || scope.reporter.warns_of("unused-global-bindings")
            || self.revised > length as usize
        {
            return None;
        }
        let (gone, come) = self.replace_outlines(change, module, tokens);
        let was_with_gone = |outline: &Outline| gone.iter().any(|gone| gone.unit == outline.unit);
        let edited = (0..self.outlines.len()).filter(|it| come.contains(it) || was_with_gone(&self.outlines[*it]));
        let edited = Vec::from_iter(edited);
        number_units(&mut self.outlines);
        analysis.follow(change);

        let mut selection = Selection::new(&self.outlines);
        edited.into_iter().for_each(|index| selection.choose(index));
        selection.spread(vec![], &different_heads(&gone, &self.outlines[come]));
        choose_unsettled(&mut selection, analysis, module, change);
        if selection.is_boundless {
            return None;
        }
        let mut is_alike = true;
        loop {
            let chosen = Vec::from_iter(selection.chosen());
            let stretches = self.stretches(&chosen, module, change, length);
            self.revised +=
                COST_OF_ROUND + chosen.iter().map(|&it| self.outlines[it].span.range().len()).sum::<usize>();
            let fresh = Scope::new(module, options, interfaces, true);
            let (before, after) = check_again(analysis, fresh, &with_declarations(module, &chosen), &stretches);
            is_alike &= before.is_like(&after);
            selection.spread(changed_names(&before, &after, &analysis.checked.interface, &scope), &[]);
            if selection.is_boundless || has_far_reaching_change(&before, &after) {
                (0..self.outlines.len()).for_each(|index| selection.choose(index));
            }
            if selection.chosen().count() == chosen.len() {
                return Some(Revision { stretches, is_alike });
            }
        }
    }

    /// Gives the outlines that have gone, and the indices of those that have come.
    fn replace_outlines(
        &mut self,
        change: Replacement,
        module: &Module,
        tokens: &[Token],
    ) -> (Vec<Outline>, std::ops::Range<usize>) {
        let count_before = |offset: u32| self.outlines.partition_point(|outline| outline.span.start < offset);
        let gone = count_before(change.old.start)..count_before(change.old.end);
        let come = gone.start..module.declarations.len() - (self.outlines.len() - gone.end);
        self.outlines[gone.end..].iter_mut().for_each(|outline| outline.span.follow(change));
        let new = module.declarations[come.clone()].iter().map(|declaration| Outline::of(declaration, tokens));
        (self.outlines.splice(gone, new).collect(), come)
    }

    /// The text of some declarations, and all that each round looks at anyway.
    fn stretches(&self, chosen: &[usize], module: &Module, change: Replacement, length: u32) -> Stretches {
        let start_of = |index: usize| self.outlines.get(index).map_or(length + 1, |outline| outline.span.start);
        let declarations = chosen.iter().map(|&it| Span { start: start_of(it), end: start_of(it + 1), ..change.old });
        let header = Span { start: 0, end: start_of(0), ..change.old };
        let pragmas = module.strategies.iter().map(|strategy| strategy.span);
        declarations.chain(pragmas).chain([change.span()]).chain((header.end > 0).then_some(header)).collect()
    }
}

/// The declarations about types that are not the same before and after.
fn different_heads<'a>(gone: &'a [Outline], come: &'a [Outline]) -> Vec<&'a Outline> {
    let [mut gone, mut come] = [gone, come].map(|all| Vec::from_iter(all.iter().filter(|it| it.is_about_types())));
    for _ in ["from the end", "from the start"] {
        while gone.last().zip(come.last()).is_some_and(|(old, new)| old.head == new.head) {
            gone.pop();
            come.pop();
        }
        gone.reverse();
        come.reverse();
    }
    [gone, come].concat()
}

/// Chooses the declarations whose messages may depend on more than they mention, or point to what is checked again.
fn choose_unsettled(selection: &mut Selection, analysis: &Analysis, module: &Module, change: Replacement) {
    let findings = &analysis.findings;
    findings.faults.iter().flatten().for_each(|&fault| selection.choose_at(fault));
    module.damage.declarations.iter().for_each(|&damaged| selection.choose_at(damaged));
    for Diagnostic { severity, span, labels, .. } in &findings.diagnostics {
        let places = || labels.iter().map(|label| label.span).chain(*span);
        if matches!(severity, Severity::Error | Severity::Warning("case-mode")) {
            places().for_each(|place| selection.choose_at(place));
        } else if labels.iter().any(|label| label.span.start == change.old.start || selection.has(label.span)) {
            span.iter().for_each(|&place| selection.choose_at(place));
        }
    }
}

fn with_declarations(module: &Module, chosen: &[usize]) -> Module {
    let Module { name, exports, imports, extensions, options, strategies, damage, .. } = module;
    Module {
        name: *name,
        exports: exports.clone(),
        imports: imports.clone(),
        declarations: chosen.iter().map(|&index| module.declarations[index].clone()).collect(),
        extensions: *extensions,
        options: options.clone(),
        strategies: strategies.clone(),
        documentation: vec![],
        damage: damage.clone(),
        line_starts: module.line_starts.clone(),
    }
}

/// One round. Gives the part of the interface that it has replaced, before and after.
fn check_again(
    analysis: &mut Analysis,
    mut scope: Scope,
    part: &Module,
    stretches: &Stretches,
) -> (Interface, Interface) {
    let Analysis { checked, occurrences, findings, .. } = analysis;
    let mut before = take(&mut checked.interface);
    let own = &mut scope.own;
    own.values = split_off(&mut before.values, |value| !stretches.have(value.span));
    own.types = split_off(&mut before.types, |definition| !stretches.have(definition.span));
    for (&key, instances) in &mut before.instances {
        let kept = Vec::from_iter(instances.extract_if(.., |instance| !stretches.have(instance.span)));
        own.instances.extend((!kept.is_empty()).then_some((key, kept)));
    }
    before.instances.retain(|_, instances| !instances.is_empty());
    let has_default = part.declarations.iter().any(|it| matches!(it.kind, curry_syntax::DeclarationKind::Default(_)));
    own.defaults = before.defaults.clone().filter(|_| !has_default);

    let old = &mut checked.module;
    let (locals, evidence, typing) = (take(&mut old.locals), take(&mut old.evidence), take(&mut old.typing));
    findings.diagnostics.retain(|diagnostic| diagnostic.span.is_some_and(|span| !stretches.have(span)));
    scope.reporter.resume(take(&mut findings.diagnostics));
    let mut new = crate::run(scope, part, tree::Module { locals, evidence, typing, ..tree::Module::default() });

    let fresh = &mut new.checked.module;
    merge(&mut fresh.types, take(&mut old.types), stretches, |it| it.span);
    merge(&mut fresh.classes, take(&mut old.classes), stretches, |it| it.span);
    merge(&mut fresh.instances, take(&mut old.instances), stretches, |it| it.span);
    merge(&mut fresh.functions, take(&mut old.functions), stretches, |it| it.span);
    merge(&mut fresh.externals, take(&mut old.externals), stretches, |it| it.span);
    old.siblings.extend(take(&mut fresh.siblings));
    old.strategies.extend(take(&mut fresh.strategies));
    (fresh.siblings, fresh.strategies) = (take(&mut old.siblings), take(&mut old.strategies));
    occurrences.retain(|occurrence| !stretches.have(occurrence.span));
    new.occurrences = merged(take(occurrences), new.occurrences);
    *analysis = new;
    (before, part_of(&analysis.checked.interface, stretches))
}

/// Takes the entries that are kept, and leaves the others.
fn split_off<V>(table: &mut Table<Symbol, V>, is_kept: impl Fn(&V) -> bool) -> Table<Symbol, V> {
    let others = table.extract_if(.., |_, entry| !is_kept(entry)).collect();
    std::mem::replace(table, others)
}

fn merge<T>(new: &mut Vec<T>, mut old: Vec<T>, stretches: &Stretches, place: fn(&T) -> Span) {
    old.retain(|item| !stretches.have(place(item)));
    old.append(new);
    old.sort_by_key(place);
    *new = old;
}

/// An interface with only the definitions from some stretches.
fn part_of(whole: &Interface, stretches: &Stretches) -> Interface {
    let values = whole.values.iter().filter(|(_, value)| stretches.have(value.span));
    let types = whole.types.iter().filter(|(_, definition)| stretches.have(definition.span));
    let mut part = Interface {
        name: whole.name,
        values: values.map(|(&text, value)| (text, value.clone())).collect(),
        types: types.map(|(&text, definition)| (text, definition.clone())).collect(),
        instances: Table::default(),
        exported_values: whole.exported_values.clone(),
        exported_types: whole.exported_types.clone(),
        implied_constructors: whole.implied_constructors.clone(),
        imports: whole.imports.clone(),
        extends: whole.extends,
        defaults: whole.defaults.clone(),
        doubts: whole.doubts.clone(),
    };
    for instance in whole.instances.values().flatten().filter(|instance| stretches.have(instance.span)) {
        part.instances.entry(instance.key()).or_default().push(instance.clone());
    }
    part
}

/// The values that differ in two parts of an interface. Also the unknown names in upper case that only one of them
/// doubts, since those are variables only while they are not.
fn changed_names(before: &Interface, after: &Interface, whole: &Interface, imports: &Scope) -> Vec<Symbol> {
    let differs = |text: &&Symbol| match (before.values.get(*text), after.values.get(*text)) {
        (Some(old), Some(new)) => Value { span: new.span, ..old.clone() } != *new,
        _ => true,
    };
    let is_unknown = |text: &&Symbol| {
        let lacks = |space| {
            whole.defines(space, **text).is_none() && matches!(imports.lookup(space, None, **text), Found::Nothing)
        };
        text.starts_with(char::is_uppercase) && lacks(Namespace::Value) && lacks(Namespace::Type)
    };
    let doubted = before.doubts.names.symmetric_difference(&after.doubts.names).filter(is_unknown);
    before.values.keys().chain(after.values.keys()).filter(differs).chain(doubted).copied().collect()
}

/// Whether an instance has come or gone that can matter where none of the module's types and classes is mentioned.
fn has_far_reaching_change(before: &Interface, after: &Interface) -> bool {
    let reaches_far = |instance: &&Instance| {
        let mut is_own = instance.head.class.module == before.name;
        for argument in &instance.head.arguments {
            argument.walk(|part| is_own |= part.head().is_some_and(|name| name.module == before.name));
        }
        !is_own || instance.head.arguments.len() > 1
    };
    let [old, new] = [before, after].map(|part| {
        let instances = part.instances.values().flatten().filter(reaches_far);
        FxHashSet::from_iter(instances.map(|instance| (&instance.head, &instance.context)))
    });
    old != new
}
