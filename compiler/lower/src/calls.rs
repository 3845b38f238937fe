//! Calls and arities. The translation gives a call all the arguments that it is applied to. At the end of the module,
//! when all arities are known, the arguments that are too many move into an application, and a full call of an external
//! function becomes its primitive.

use curry_core::{Definitions, Expression, Function, Primitive, split_name};
use curry_source::Symbol;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
struct Callee {
    arity: usize,
    /// Its primitive, and how many dictionaries come before the primitive's arguments.
    external: Option<(Primitive, usize)>,
}

impl Callee {
    fn of(function: &Function) -> Callee {
        let external = match function.body {
            Expression::Primitive(primitive, _) if primitive.name() == split_name(&function.name).1 => {
                Some((primitive, function.dictionaries as usize))
            }
            _ => None,
        };
        Callee { arity: function.parameters.len(), external }
    }
}

pub struct Callees<'a> {
    imported: &'a dyn Definitions,
    /// None for a function that `imported` does not have.
    known: FxHashMap<Symbol, Option<Callee>>,
}

impl<'a> Callees<'a> {
    pub fn new(imported: &'a dyn Definitions) -> Self {
        Callees { imported, known: FxHashMap::default() }
    }

    pub fn learn(&mut self, function: &Function) {
        self.known.insert(function.name, Some(Callee::of(function)));
    }

    /// Notes the arity of a function from its interface, which saves fetching its Core unless it may be a primitive.
    pub fn learn_arity(&mut self, name: Symbol, arity: usize) {
        self.known.entry(name).or_insert_with(|| {
            let may_be_external = ["prim", "host", "effect"].iter().any(|it| split_name(&name).1.starts_with(it));
            let external = may_be_external.then(|| self.imported.function(name)).flatten();
            Some(external.map_or(Callee { arity, external: None }, Callee::of))
        });
    }

    /// Whether this module has defined it so far, given that no other does.
    pub fn is_defined(&self, name: Symbol) -> bool {
        self.known.contains_key(&name)
    }

    pub fn arity(&mut self, name: Symbol) -> Option<usize> {
        self.callee(name).map(|callee| callee.arity)
    }

    fn callee(&mut self, name: Symbol) -> Option<Callee> {
        *self.known.entry(name).or_insert_with(|| self.imported.function(name).map(Callee::of))
    }

    pub fn fit_calls(&mut self, body: &mut Expression) {
        let mut pending = vec![body];
        while let Some(expression) = pending.pop() {
            if let Expression::Call(name, arguments) = expression
                && !arguments.is_empty()
            {
                // Whatever its arity, a function can be called with no arguments and then applied.
                let Callee { arity, external } = self.callee(*name).unwrap_or(Callee { arity: 0, external: None });
                if arguments.len() > arity {
                    let more = arguments.split_off(arity);
                    *expression = Expression::apply(std::mem::take(expression), more);
                } else if let Some((primitive, dictionaries)) = external.filter(|_| arguments.len() == arity) {
                    *expression = Expression::Primitive(primitive, arguments.split_off(dictionaries));
                }
            }
            expression.each_child_mut(|child| pending.push(child));
        }
    }
}
