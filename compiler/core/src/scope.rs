//! Which variables an expression binds, and which it takes from outside.

use crate::{Expression, Pattern, Variable};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

impl Expression {
    /// The variables that it uses and does not bind, in the order of their first use. It takes time in proportion to
    /// the expression's size, and relies on binders being unique.
    pub fn free_variables(&self) -> Vec<Variable> {
        let mut bound = FxHashSet::default();
        let mut free = IndexSet::<Variable, FxBuildHasher>::default();
        self.walk(|expression| match expression {
            Expression::Variable(variable) if !bound.contains(variable) => {
                free.insert(*variable);
            }
            _ => expression.each_binder(|variable| {
                bound.insert(variable);
            }),
        });
        free.into_iter().collect()
    }

    /// Visits the variables that this node binds, and not those of its subexpressions.
    pub fn each_binder(&self, mut visit: impl FnMut(Variable)) {
        match self {
            Self::Lambda(parameters, _) => parameters.iter().copied().for_each(visit),
            Self::Let(variable, ..) => visit(*variable),
            Self::LetRec(bindings, _) => bindings.iter().map(|(variable, _)| *variable).for_each(visit),
            Self::Join(join) => join.parameters.iter().copied().for_each(visit),
            Self::Case(case) => {
                case.binder.into_iter().for_each(&mut visit);
                for branch in &case.branches {
                    branch.pattern.variables().iter().copied().for_each(&mut visit);
                }
            }
            _ => {}
        }
    }
}

impl Pattern {
    pub fn variables(&self) -> &[Variable] {
        match self {
            Pattern::Constructor(_, fields) => fields,
            Pattern::Literal(_) => &[],
        }
    }
}
