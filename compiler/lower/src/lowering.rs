//! The state of the translation of one module, and the variables of the function in hand.

use crate::calls::Callees;
use crate::derive::Equalities;
use curry_check::tree::{self, Local};
use curry_core::{Definitions, Expression, Function, Origin, Role, Variable};
use curry_source::{Diagnostic, Span, Symbol};

pub struct Lowering<'a> {
    pub source: &'a tree::Module,
    pub library: bool,
    pub functions: Vec<Function>,
    pub callees: Callees<'a>,
    pub warnings: Vec<Diagnostic>,
    pub equalities: Equalities,
    /// The variable that each local stands for at present.
    locals: Vec<Variable>,
    /// An entry for each variable of the function in hand.
    names: Vec<Option<Symbol>>,
}

/// The parameters of a function that follow its dictionaries, and its body.
pub type Definition = (Vec<Variable>, Expression);

impl<'a> Lowering<'a> {
    pub fn new(source: &'a tree::Module, library: bool, imported: &'a dyn Definitions) -> Self {
        Lowering {
            source,
            library,
            functions: vec![],
            callees: Callees::new(imported),
            warnings: vec![],
            equalities: Equalities::of(source, imported),
            locals: vec![Variable(u32::MAX); source.locals.len()],
            names: vec![],
        }
    }

    /// Adds a top-level function. It may be called while another is being built, if it has no dictionaries.
    pub fn define(
        &mut self,
        name: Symbol,
        origin: Origin,
        role: Role,
        span: Span,
        dictionaries: &[Local],
        build: impl FnOnce(&mut Self) -> Definition,
    ) {
        let outer = std::mem::take(&mut self.names);
        let mut parameters = self.declare_all(dictionaries);
        let (more, body) = build(self);
        parameters.extend(more);
        let names = std::mem::replace(&mut self.names, outer);
        let function = Function {
            name,
            origin,
            parameters,
            body,
            variable_count: names.len() as u32,
            variable_names: (0..).zip(names).filter_map(|(number, name)| Some((Variable(number), name?))).collect(),
            dictionaries: dictionaries.len() as u32,
            role,
            span: Some(span),
        };
        self.callees.learn(&function);
        self.functions.push(function);
    }

    /// Counts more parameters of the function that was just defined as dictionaries.
    pub fn count_dictionaries(&mut self, count: u32) {
        self.functions.last_mut().expect("a function was defined").dictionaries += count;
    }

    pub fn fresh(&mut self) -> Variable {
        self.names.push(None);
        Variable(self.names.len() as u32 - 1)
    }

    pub fn fresh_all(&mut self, count: usize) -> Vec<Variable> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// Lets a local stand for a variable, which takes its name unless it has one.
    pub fn identify(&mut self, local: Local, variable: Variable) {
        self.locals[local.0 as usize] = variable;
        self.names[variable.0 as usize].get_or_insert(self.source.locals[local.0 as usize].0);
    }

    pub fn declare(&mut self, local: Local) -> Variable {
        let variable = self.fresh();
        self.identify(local, variable);
        variable
    }

    pub fn declare_all(&mut self, locals: &[Local]) -> Vec<Variable> {
        locals.iter().map(|&local| self.declare(local)).collect()
    }

    pub fn local(&self, local: Local) -> Variable {
        self.locals[local.0 as usize]
    }
}
