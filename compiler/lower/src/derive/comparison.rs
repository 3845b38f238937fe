//! `==`, `===` and the methods of `Ord`. They evaluate the left value, then the right one, then the fields from left to
//! right, and no further than they must.

use super::{Deriving, Variant};
use crate::build::{boolean, branch, condition, conjunction, prelude, rigid, variable, variables};
use crate::lowering::Definition;
use curry_core::known::ordering;
use curry_core::{Case, Comparison, Expression, Known, Matching, Primitive, Variable};
use std::cmp::Ordering;

/// A type with at most this many constructors gets a branch for each pair of them. A larger one compares their indices.
const MOST_PAIRED: usize = 3;

fn tag(variant: &Variant) -> u32 {
    variant.0.constructor.core.tag
}

impl Deriving<'_, '_> {
    pub fn equal(&mut self, method: Known) -> Definition {
        let sides = self.fresh();
        let fields = |this: &mut Self, variant: &Variant, left: &[Variable], right: &[Variable]| {
            conjunction(this.pairwise(method, variant, left, right))
        };
        let body = if let Some(primitive_type) = self.primitive_type() {
            prelude(primitive_type.equal, variables(&sides))
        } else if self.variants().len() <= MOST_PAIRED {
            self.each_pair(sides, fields, |_| boolean(false))
        } else if self.is_enumeration() {
            self.compare_indices(Comparison::Equal, sides)
        } else {
            let same = self.compare_indices(Comparison::Equal, sides);
            condition(same, self.alike(sides, fields, boolean(true)), Some(boolean(false)))
        };
        (sides.into(), body)
    }

    pub fn compare(&mut self) -> Definition {
        let sides = self.fresh();
        let result = |value| Expression::Construct(ordering(value), vec![]);
        let fields = |this: &mut Self, variant: &Variant, left: &[Variable], right: &[Variable]| {
            let comparisons = this.pairwise(Known::Compare, variant, left, right).into_iter().rev();
            comparisons.reduce(|rest, first| this.if_equal(first, rest)).unwrap_or_else(|| result(Ordering::Equal))
        };
        if self.variants().len() <= MOST_PAIRED {
            return (sides.into(), self.each_pair(sides, fields, result));
        }
        let mut body = prelude(Known::IntCompare, sides.map(|side| self.index(side)).into());
        if !self.is_enumeration() {
            let rest = self.alike(sides, fields, result(Ordering::Equal));
            body = self.if_equal(body, rest);
        }
        (sides.into(), body)
    }

    /// `<`, `<=`, `>` or `>=`.
    pub fn ordered(&mut self, method: Known) -> Definition {
        let sides = self.fresh();
        let (comparison, outcome, holds) = match method {
            Known::Less => (Comparison::Less, Ordering::Less, true),
            Known::LessOrEqual => (Comparison::LessOrEqual, Ordering::Greater, false),
            Known::Greater => (Comparison::Greater, Ordering::Greater, true),
            _ => (Comparison::GreaterOrEqual, Ordering::Less, false),
        };
        let body = if self.is_enumeration() {
            self.compare_indices(comparison, sides)
        } else {
            let decisive = branch(ordering(outcome), vec![], boolean(holds));
            rigid(self.own(Known::Compare, variables(&sides)), vec![decisive], Some(boolean(!holds)))
        };
        (sides.into(), body)
    }

    fn is_enumeration(&self) -> bool {
        self.variants().iter().all(|(_, fields)| fields.is_empty())
    }

    fn compare_indices(&mut self, comparison: Comparison, sides: [Variable; 2]) -> Expression {
        Expression::Primitive(Primitive::CompareInt(comparison), sides.map(|side| self.index(side)).into())
    }

    fn pairwise(&mut self, method: Known, variant: &Variant, left: &[Variable], right: &[Variable]) -> Vec<Expression> {
        let call = |((&dictionary, &left), &right)| {
            self.lowering.prelude_method(method, dictionary, variables(&[left, right]))
        };
        variant.1.iter().zip(left).zip(right).map(call).collect()
    }

    /// `rest` if `comparison` is `EQ`, and else `comparison`.
    fn if_equal(&mut self, comparison: Expression, rest: Expression) -> Expression {
        let [outcome] = self.fresh();
        Expression::Case(Box::new(Case {
            matching: Matching::Rigid,
            scrutinee: comparison,
            binder: Some(outcome),
            branches: vec![branch(ordering(Ordering::Equal), vec![], rest)],
            default: Some(variable(outcome)),
        }))
    }

    fn each_pair(
        &mut self,
        [left, right]: [Variable; 2],
        same: impl Fn(&mut Self, &Variant, &[Variable], &[Variable]) -> Expression,
        different: impl Fn(Ordering) -> Expression,
    ) -> Expression {
        self.analyse(left, |this, one, left_fields| {
            this.analyse(right, |this, other, right_fields| match tag(one).cmp(&tag(other)) {
                Ordering::Equal => same(this, one, left_fields, right_fields),
                unequal => different(unequal),
            })
        })
    }

    /// Takes apart two values that are known to have the same constructor.
    fn alike(
        &mut self,
        [left, right]: [Variable; 2],
        with_fields: impl Fn(&mut Self, &Variant, &[Variable], &[Variable]) -> Expression,
        without_fields: Expression,
    ) -> Expression {
        let mut branches = Vec::new();
        for variant in self.variants().iter().filter(|(_, fields)| !fields.is_empty()) {
            let [left_fields, right_fields] = [(); 2].map(|()| self.lowering.fresh_all(variant.1.len()));
            let (constructor, body) =
                (variant.0.constructor.core, with_fields(self, variant, &left_fields, &right_fields));
            let inner =
                rigid(variable(right), vec![branch(constructor, right_fields, body)], Some(without_fields.clone()));
            branches.push(branch(constructor, left_fields, inner));
        }
        let default = (branches.len() < self.variants().len()).then_some(without_fields);
        rigid(variable(left), branches, default)
    }
}
