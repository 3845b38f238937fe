//! A round simplifies every function that the entry reaches, each when it is first called and so before its caller.
//! A function that is called while it is being simplified breaks a cycle, and is never inlined. The round also owns the
//! functions that the simplifier derives from others, and the budget that bounds them.

mod budget;
mod derive;
mod fusion;
mod usage;

pub use derive::{Key, Shape};

use crate::limits::budget::SIMPLIFICATIONS;
use crate::names::Names;
use crate::occurrence::{Occurrence, analyse};
use crate::prepare::prepare;
use crate::simplify::simplify;
use crate::tree::{Functions, each_result};
use budget::Budget;
use curry_core::{Definitions, Expression, Function, Primitive, Role, Symbol, Variable};
use curry_source::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::rc::Rc;
use typed_arena::Arena;

/// For a function and a number of further arguments, the function that an earlier round made to take them all.
pub type Instances = FxHashMap<(Symbol, usize), Symbol>;

/// What a round may assume and do. The first one knows nothing about the program.
#[derive(Default)]
pub struct Knowledge {
    /// The functions are those of an earlier round, and the other fields are filled in.
    pub whole_program: bool,
    pub no_variables: bool,
    /// What is evaluated stays so, even if it is an unbound variable.
    pub no_lazy_bindings: bool,
    /// Nobody sees the shape of the search tree, so alternatives that fail may be left out.
    pub prunes: bool,
    pub fuses: bool,
    /// No more closures will become known calls, so those that remain are worth specialising.
    pub specialises_closures: bool,
    /// The functions to be inlined whatever their size, since that is their only use.
    pub used_once: FxHashSet<Symbol>,
    /// The constants that may choose, and so are evaluated at each use.
    pub choosing_constants: FxHashSet<Symbol>,
    /// The functions that return a function after work that may be repeated.
    pub deferrable: FxHashSet<Symbol>,
    /// No set function would notice if a match that may fail moved into a closure.
    pub defers_cases: bool,
    pub instances: Instances,
    /// The functions in which some step may choose.
    pub searching: FxHashSet<Symbol>,
    /// Those of them that are given an argument which may choose.
    pub given_choices: FxHashSet<Symbol>,
}

/// A version of a function, with what is known about it. It never changes.
pub struct Unit {
    pub id: usize,
    pub function: Function,
    occurrences: Vec<Occurrence>,
    pub size: u32,
    promising: bool,
    /// How many specialisations lie between it and a defined function.
    pub generation: u32,
    /// Whether it is the input of the round and not some result.
    pub is_source: bool,
    /// It never returns.
    pub diverges: bool,
    /// Some result of it is a constructor or a comparison.
    pub constructs: bool,
    uses: OnceCell<usage::Uses>,
}

impl Unit {
    pub fn occurrence(&self, variable: Variable) -> Occurrence {
        self.occurrences[variable.0 as usize]
    }

    pub fn arity(&self) -> usize {
        self.function.parameters.len()
    }
}

#[derive(Clone, Copy)]
enum State<'a> {
    Waiting,
    Active,
    Finished(&'a Unit),
}

struct Entry<'a> {
    source: &'a Unit,
    state: State<'a>,
    breaks_cycle: bool,
    origin: Option<Rc<Key>>,
    /// Whether it was made for a function in which some step may choose.
    searching: bool,
}

pub struct Round<'a, 'd> {
    pub knowledge: &'a Knowledge,
    names: &'a mut Names<'d>,
    definitions: Option<&'a dyn Definitions>,
    unread: Functions,
    arena: &'a Arena<Unit>,
    units: usize,
    entries: FxHashMap<Symbol, Entry<'a>>,
    /// The functions that are being simplified, innermost last.
    active: Vec<Symbol>,
    derived: derive::Derived<'a>,
    budget: Budget,
    undefined: Option<Symbol>,
}

pub struct Outcome {
    pub functions: Functions,
    /// Whether a function was specialised to the functions or constructors that it is given.
    pub specialised: bool,
    pub instances: Instances,
}

/// The first round, which reads the functions of the front end.
pub fn first(definitions: &dyn Definitions, entry: Symbol, names: &mut Names) -> Result<Outcome, Symbol> {
    run(Some(definitions), Functions::default(), entry, &Knowledge::default(), names)
}

pub fn later(functions: Functions, entry: Symbol, knowledge: &Knowledge, names: &mut Names) -> Outcome {
    run(None, functions, entry, knowledge, names).expect("a program holds every function that it mentions")
}

fn run(
    definitions: Option<&dyn Definitions>,
    unread: Functions,
    entry: Symbol,
    knowledge: &Knowledge,
    names: &mut Names,
) -> Result<Outcome, Symbol> {
    let arena = Arena::new();
    let mut round = Round {
        knowledge,
        names,
        definitions,
        unread,
        arena: &arena,
        units: 0,
        entries: FxHashMap::default(),
        active: vec![],
        derived: derive::Derived::default(),
        budget: Budget::new(knowledge.whole_program),
        undefined: None,
    };
    let reached = round.reach(entry);
    let (specialised, instances) = (round.derived.specialised, round.instances());
    if let Some(name) = round.undefined {
        return Err(name);
    }
    drop(round);
    let mut units: FxHashMap<usize, Function> =
        arena.into_vec().into_iter().map(|unit| (unit.id, unit.function)).collect();
    let functions = reached.iter().filter_map(|id| units.remove(id)).map(|function| (function.name, function));
    Ok(Outcome { functions: functions.collect(), specialised, instances })
}

impl<'a> Round<'a, '_> {
    /// The finished units of all that the entry reaches.
    fn reach(&mut self, entry: Symbol) -> Vec<usize> {
        let (mut seen, mut pending, mut reached) = (FxHashSet::from_iter([entry]), vec![entry], vec![]);
        while let Some(name) = pending.pop() {
            let unit = self.optimised(name, false).expect("no function is active between two of them");
            reached.push(unit.id);
            unit.function.body.walk(|expression| match expression {
                Expression::Call(callee, _) if seen.insert(*callee) => pending.push(*callee),
                _ => {}
            });
        }
        reached
    }

    /// The function as the round found or made it.
    pub fn source(&mut self, name: Symbol) -> &'a Unit {
        if let Some(entry) = self.entries.get(&name) {
            return entry.source;
        }
        let defined = self.definitions.and_then(|definitions| definitions.function(name));
        let functions = match (self.unread.swap_remove(&name), defined) {
            (Some(function), _) => vec![function],
            (None, Some(function)) => prepare(function, self.names),
            (None, None) => {
                self.undefined.get_or_insert(name);
                vec![Function::generated(name, vec![], Expression::Fail, 0)]
            }
        };
        for function in functions {
            let searching = self.knowledge.searching.contains(&function.name);
            let size = self.add(function, 0, None, searching).size;
            self.budget.earn(size);
        }
        self.entries[&name].source
    }

    fn add(&mut self, function: Function, generation: u32, origin: Option<Rc<Key>>, searching: bool) -> &'a Unit {
        let unit = self.unit(function, generation, true);
        let source = &*self.arena.alloc(unit);
        let entry = Entry { source, state: State::Waiting, breaks_cycle: false, origin, searching };
        self.entries.insert(source.function.name, entry);
        source
    }

    fn unit(&mut self, mut function: Function, generation: u32, is_source: bool) -> Unit {
        let analysis = analyse(&mut function);
        self.units += 1;
        Unit {
            id: self.units,
            function,
            occurrences: analysis.occurrences,
            size: analysis.size,
            promising: analysis.promising,
            generation,
            is_source,
            diverges: false,
            constructs: false,
            uses: OnceCell::new(),
        }
    }

    /// The simplified function, or none while it is being simplified. `is_action` tells that its last parameter is the
    /// world.
    pub fn optimised(&mut self, name: Symbol, is_action: bool) -> Option<&'a Unit> {
        let source = self.source(name);
        let entry = self.entry(name);
        match entry.state {
            State::Finished(unit) => return Some(unit),
            State::Active => {
                entry.breaks_cycle = true;
                return None;
            }
            State::Waiting => entry.state = State::Active,
        }
        self.active.push(name);
        let unit = deeper(|| self.simplify_fully(source, is_action));
        self.active.pop();
        let unit = &*self.arena.alloc(unit);
        self.entry(name).state = State::Finished(unit);
        Some(unit)
    }

    fn simplify_fully(&mut self, source: &Unit, is_action: bool) -> Unit {
        let mut latest: Option<Unit> = None;
        for _ in 0..SIMPLIFICATIONS {
            let (function, promising) = simplify(self, latest.as_ref().unwrap_or(source), source.size, is_action);
            let unit = latest.insert(self.unit(function, source.generation, false));
            if !promising && !unit.promising {
                break;
            }
        }
        let mut unit = latest.expect("there is at least one pass");
        unit.diverges = unit.function.role != Role::Dictionary;
        each_result(&unit.function.body, |result| {
            unit.diverges &= match result {
                Expression::Primitive(Primitive::Raise, _) => true,
                Expression::Call(callee, arguments) => {
                    self.finished(*callee).is_some_and(|callee| callee.diverges && callee.arity() == arguments.len())
                }
                _ => false,
            };
            unit.constructs |= matches!(
                result,
                Expression::Construct(..)
                    | Expression::Primitive(Primitive::CompareInt(_) | Primitive::CompareChar(_), _)
            );
        });
        unit
    }

    fn entry(&mut self, name: Symbol) -> &mut Entry<'a> {
        self.entries.get_mut(&name).expect("the function has been read")
    }

    pub fn finished(&self, name: Symbol) -> Option<&'a Unit> {
        match self.entries.get(&name)?.state {
            State::Finished(unit) => Some(unit),
            _ => None,
        }
    }

    /// As [`Self::optimised`], for a question that leads to no call.
    fn finish(&mut self, name: Symbol) -> Option<&'a Unit> {
        self.source(name);
        if let State::Active = self.entries[&name].state { None } else { self.optimised(name, false) }
    }

    /// The best version there is so far.
    pub fn current(&mut self, name: Symbol) -> &'a Unit {
        self.finished(name).unwrap_or_else(|| self.source(name))
    }

    pub fn breaks_cycle(&self, name: Symbol) -> bool {
        self.entries[&name].breaks_cycle
    }

    pub fn break_cycle(&mut self, name: Symbol) {
        self.entry(name).breaks_cycle = true;
    }

    /// Whether the budget allows for inlining that adds this size, which it then pays for.
    pub fn may_grow(&mut self, size: u32) -> bool {
        let allowed = self.budget.growth > 0;
        self.budget.growth -= if allowed { i64::from(size) } else { 0 };
        allowed
    }

    /// Whether the function that is being simplified is `name`, or a specialisation of it.
    pub fn is_simplifying(&self, name: Symbol) -> bool {
        self.active.last().is_some_and(|&host| {
            host == name || self.entries[&host].origin.as_ref().is_some_and(|origin| origin.base == name)
        })
    }

    /// Whether some step of the function that is being simplified may choose.
    pub fn host_is_searching(&self) -> bool {
        self.active.last().is_some_and(|host| self.entries[host].searching)
    }
}
