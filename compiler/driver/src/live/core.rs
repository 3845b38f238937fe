//! The Core of a module that changes, for its warnings and for what its functions may do. After an edit only the
//! declarations that were checked again are lowered again, and only when the module has no error.

use crate::Library;
use curry_check::tree;
use curry_core::{DataType, Definitions, Function};
use curry_source::{Diagnostic, Placed, Replacement, Span, Stretches, Symbol};
use rustc_hash::FxHashMap;

pub(super) struct Core {
    pub functions: FxHashMap<Symbol, Function>,
    pub warnings: Vec<Diagnostic>,
    /// What is yet to be lowered.
    missing: Vec<Span>,
}

impl Core {
    pub fn of(module: &tree::Module, library: &Library) -> Core {
        let mut core = Core { functions: FxHashMap::default(), warnings: vec![], missing: vec![] };
        core.add(module, library);
        core
    }

    /// Takes out what has been checked again after an edit.
    pub fn revise(&mut self, change: Replacement, checked: Stretches) {
        self.functions.retain(|_, function| {
            function.span.follow(change);
            !function.span.is_some_and(|span| checked.have(span))
        });
        self.warnings.follow(change);
        self.warnings.retain(|warning| !warning.span.is_some_and(|span| checked.have(span)));
        for span in &mut self.missing {
            let moved = |offset: u32| match offset >= change.old.end {
                true => change.after(offset),
                false => offset.min(change.old.start),
            };
            (span.start, span.end) = (moved(span.start), moved(span.end));
        }
        self.missing = Stretches::from_iter(self.missing.drain(..).chain(checked.into_spans())).into_spans();
    }

    pub fn complete(mut self, module: &tree::Module, library: &Library) -> Core {
        let missing = Stretches::from_iter(self.missing.drain(..));
        fn within<T: Clone>(all: &[T], stretches: &Stretches, place: fn(&T) -> Span) -> Vec<T> {
            all.iter().filter(|item| stretches.have(place(item))).cloned().collect()
        }
        let part = tree::Module {
            name: module.name,
            types: within(&module.types, &missing, |it| it.span),
            classes: within(&module.classes, &missing, |it| it.span),
            instances: within(&module.instances, &missing, |it| it.span),
            functions: within(&module.functions, &missing, |it| it.span),
            externals: within(&module.externals, &missing, |it| it.span),
            heeds_det: module.heeds_det,
            evidence: module.evidence.clone(),
            typing: module.typing.clone(),
            locals: module.locals.clone(),
            strategies: module.strategies.clone(),
            siblings: module.siblings.clone(),
        };
        self.add(&part, library);
        self
    }

    fn add(&mut self, part: &tree::Module, library: &Library) {
        let lowered = curry_lower::lower(part, false, &Known { core: self, library });
        self.functions.extend(lowered.module.functions.into_iter().map(|function| (function.name, function)));
        self.warnings.extend(lowered.warnings);
    }
}

struct Known<'a> {
    core: &'a Core,
    library: &'a Library,
}

impl Definitions for Known<'_> {
    fn function(&self, name: Symbol) -> Option<&Function> {
        self.core.functions.get(&name).or_else(|| self.library.function(name))
    }

    fn data_type(&self, constructor: Symbol) -> Option<&DataType> {
        self.library.data_type(constructor)
    }
}
