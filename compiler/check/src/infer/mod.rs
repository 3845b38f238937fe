//! The third pass: infers and checks types, and fills the tree's evidence in.
//!
//! This is Hindley and Milner's inference with the classes of Haskell 98, translated to dictionaries as by Wadler and
//! Blott, "How to Make Ad-hoc Polymorphism Less Ad Hoc". Types are unified as the tree is walked; class constraints are
//! gathered, and solved at the end of the binding that they arise in. After an error it goes on with what it knows.

mod advice;
mod binding;
mod convert;
mod derive;
mod evidence;
mod expression;
mod generalise;
mod goal;
mod instances;
mod mismatch;
mod module;
mod pattern;
mod readers;
mod slips;
mod solve;
mod store;
mod suspicious;
mod table;
mod unsolved;

pub(crate) use goal::{infer_goal, infer_scheme};
pub(crate) use module::infer;
pub use table::{TypeTable, Typed};

use crate::resolve::Resolved;
use crate::scope::Scope;
use crate::tree::{self, Dictionaries, Dictionary, Evidence, Local};
use crate::{Name, Type};
use convert::Polytype;
use curry_source::{Span, Symbol};
use evidence::Slots;
use instances::Instances;
use mismatch::{Subject, Why};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use solve::{Given, Wanted};
use std::rc::Rc;
use std::sync::Arc;
use store::{Node, Store, TypeId};

struct Inference<'a> {
    scope: &'a Scope<'a>,
    store: Store,
    known: Known,
    /// How many bindings that are generalised or have a signature enclose this place.
    level: u32,
    globals: FxHashMap<Name, Typing>,
    locals: Vec<Typing>,
    local_names: Vec<(Symbol, Span)>,
    /// The types of the first locals, if those were inferred before.
    earlier_variables: Vec<Typed>,
    annotated: FxHashSet<Local>,
    synonyms: FxHashMap<Name, (usize, TypeId)>,
    instances: Instances<'a>,
    /// The instances of `Data` for large tuples that were asked for, whose evidence is still to be found.
    large_tuples: Vec<derive::Derived>,
    /// What each dictionary parameter stands for.
    dictionaries: FxHashMap<Local, convert::Constraint>,
    defaults: Vec<TypeId>,
    wanted: Vec<Wanted>,
    givens: Vec<Given>,
    evidence: Slots,
    /// Whether the top-level binding in hand has an error, which may leave types unknown.
    is_tainted: bool,
    /// Its local variables that a function in their place would be generalised over, each with one such unknown.
    ungeneralised: Vec<(Symbol, TypeId)>,
    misfits: Vec<slips::Misfit>,
    /// The function whose rule is in hand, and those of its patterns that are variables.
    defining: Option<(Symbol, SmallVec<[Option<Local>; 4]>)>,
}

/// What is known of the type of a name.
#[derive(Clone)]
enum Typing {
    /// Its definition has an error, or has not been met yet.
    Broken,
    Monomorphic(TypeId),
    /// A local variable with a signature.
    Annotated(TypeId, Span),
    /// A function of the group that is being inferred, with the dictionaries that the group will take.
    Recursive(TypeId, Dictionaries),
    Polymorphic(Rc<Polytype>),
}

#[derive(Clone, Copy)]
struct Expected {
    id: TypeId,
    why: Why,
}

impl Expected {
    fn any(id: TypeId) -> Self {
        Expected { id, why: Why::Nothing }
    }
}

/// The Prelude's types and classes that the syntax refers to.
struct Known {
    bool: TypeId,
    char: TypeId,
    int: TypeId,
    float: TypeId,
    list: TypeId,
    string: TypeId,
    data: Name,
    num: Name,
    fractional: Name,
    monad: Name,
    monad_fail: Name,
    num_int: Dictionary,
    num_float: Dictionary,
}

impl Known {
    fn new(store: &mut Store, evidence: &mut Slots) -> Self {
        use curry_core::Known::{Bool, Char, Data, Float, Fractional, Int, Monad, MonadFail, Num, NumFloat, NumInt};
        let [bool, char, int, float] = [Bool, Char, Int, Float].map(|known| store.constructor(Name::from(known)));
        let list = store.constructor(Name::prelude("[]"));
        let [data, num, fractional, monad, monad_fail] = [Data, Num, Fractional, Monad, MonadFail].map(Name::from);
        let [num_int, num_float] = [NumInt, NumFloat]
            .map(|instance| evidence.known(Evidence::Instance(instance.qualified(), Dictionaries::default())));
        let string = store.apply(list, [char]);
        Known { bool, char, int, float, list, string, data, num, fractional, monad, monad_fail, num_int, num_float }
    }
}

impl<'a> Inference<'a> {
    fn new(scope: &'a Scope, resolved: &mut Resolved) -> Self {
        let TypeTable { store, variables, mut annotated, dictionaries } = std::mem::take(&mut resolved.module.typing);
        let mut store = store.map_or_else(Store::new, Arc::unwrap_or_clone);
        let mut evidence = Slots::new(std::mem::take(&mut resolved.module.evidence));
        annotated.extend(resolved.local_types.iter().map(|(local, ..)| *local));
        let known = Known::new(&mut store, &mut evidence);
        let mut inference = Inference {
            scope,
            store,
            defaults: vec![known.int, known.float],
            known,
            level: 0,
            globals: FxHashMap::default(),
            locals: vec![Typing::Broken; resolved.module.locals.len()],
            local_names: std::mem::take(&mut resolved.module.locals),
            earlier_variables: variables,
            annotated,
            synonyms: FxHashMap::default(),
            instances: Instances::new([scope.dependencies(), vec![&scope.own]].concat()),
            large_tuples: vec![],
            dictionaries,
            wanted: vec![],
            givens: vec![],
            evidence,
            is_tainted: false,
            ungeneralised: vec![],
            misfits: vec![],
            defining: None,
        };
        if let Some(defaults) = scope.layers().find_map(|layer| layer.defaults.as_ref()) {
            inference.defaults = defaults.iter().map(|written| inference.ground(written)).collect();
        }
        for (local, written, span) in &resolved.local_types {
            *inference.typing(*local) = Typing::Annotated(inference.ground(written), *span);
        }
        inference
    }

    /// Forgets what only the messages about the last top-level binding needed.
    fn begin(&mut self) {
        self.is_tainted = false;
        self.ungeneralised.clear();
        self.misfits.clear();
    }

    /// Completes the module's tables.
    fn finish(mut self, module: &mut tree::Module) {
        let tuples = std::mem::take(&mut self.large_tuples);
        module.instances.extend(self.derive(tuples));
        module.locals = self.local_names;
        module.evidence = self.evidence.finish();
        let mut variables = self.earlier_variables;
        let later = self.locals[variables.len()..].iter().map(|typing| match *typing {
            Typing::Monomorphic(id) | Typing::Annotated(id, _) => id.into(),
            _ => Typed::default(),
        });
        variables.extend(later);
        let store = Some(self.store.into());
        module.typing = TypeTable { store, variables, annotated: self.annotated, dictionaries: self.dictionaries };
    }

    /// Whether an error elsewhere may be why an instance of this class is missing.
    fn doubts_class(&self, class: Name) -> bool {
        self.scope.own.doubts.anything || self.scope.own.doubts.classes.contains(&class)
    }

    fn ground(&mut self, written: &Type) -> TypeId {
        self.import(written, &[])
    }

    fn unknown(&mut self) -> TypeId {
        self.store.add(Node::Unknown { level: self.level })
    }

    fn unknowns(&mut self, count: usize) -> Vec<TypeId> {
        (0..count).map(|_| self.unknown()).collect()
    }

    fn typing(&mut self, local: Local) -> &mut Typing {
        &mut self.locals[local.0 as usize]
    }

    fn name_of(&self, local: Local) -> Symbol {
        self.local_names[local.0 as usize].0
    }

    fn new_local(&mut self, name: Symbol, span: Span) -> Local {
        self.local_names.push((name, span));
        self.locals.push(Typing::Broken);
        Local(self.locals.len() as u32 - 1)
    }

    fn global(&mut self, name: Name) -> Typing {
        if let Some(known) = self.globals.get(&name) {
            return known.clone();
        }
        let value = if name.module.is_empty() { None } else { self.scope.any_value(name) };
        let value = value.filter(|value| !value.scheme.is_unknown());
        let typing = value.map_or(Typing::Broken, |value| Typing::Polymorphic(self.import_scheme(&value.scheme)));
        self.globals.insert(name, typing.clone());
        typing
    }
}
