//! Moves each `let` down to the smallest branch, side of a choice or suspension that holds all its uses, so that other
//! paths do not allocate it. Nothing moves into a lambda or a nested search, and free variables stay where they are.

use crate::tree::{Functions, alternatives_mut, arities, is_atom};
use curry_core::{Expression, Primitive, Symbol, Variable};
use curry_source::deeper;
use rustc_hash::FxHashMap;
use std::mem::take;

pub fn sink(functions: &mut Functions) {
    let arities = arities(functions);
    for function in functions.values_mut() {
        let uses = vec![None; function.variable_count as usize];
        let mut sinker = Sinker { arities: &arities, places: vec![Place::default()], uses, bound: 0 };
        sinker.collect(&mut function.body, 0);
        if sinker.bound > 0 {
            sinker.fill(&mut function.body, 0);
        }
    }
}

/// A spot in the function at whose start bindings may stand. Places form a tree, and are numbered parents first.
#[derive(Default)]
struct Place {
    parent: usize,
    depth: usize,
    /// A farther ancestor, chosen so that any ancestor is a logarithmic number of hops away.
    skip: usize,
    /// The innermost lambda or nested search around it, itself included.
    barrier: Option<usize>,
    /// For each subexpression in the order of the traversal, the place that it starts, if it does.
    children: Vec<Option<usize>>,
    /// Innermost first, each with the place that its value starts.
    bindings: Vec<(Variable, Expression, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Child {
    /// It is part of its parent's place.
    Inline,
    Place,
    Barrier,
}

struct Sinker<'a> {
    arities: &'a FxHashMap<Symbol, usize>,
    places: Vec<Place>,
    /// For each variable, the smallest place that holds its uses so far.
    uses: Vec<Option<usize>>,
    bound: usize,
}

impl Sinker<'_> {
    fn place(&mut self, parent: usize, is_barrier: bool) -> usize {
        let number = self.places.len();
        let above = &self.places[parent];
        let far = &self.places[above.skip];
        let skip = if above.depth - far.depth == far.depth - self.places[far.skip].depth { far.skip } else { parent };
        let barrier = if is_barrier { Some(number) } else { above.barrier };
        self.places.push(Place { parent, depth: above.depth + 1, skip, barrier, ..Place::default() });
        number
    }

    fn common_ancestor(&self, mut one: usize, mut other: usize) -> usize {
        while one != other {
            if self.places[one].depth < self.places[other].depth {
                std::mem::swap(&mut one, &mut other);
            }
            let (deep, shallow) = (&self.places[one], &self.places[other]);
            if deep.depth > shallow.depth {
                one = if self.places[deep.skip].depth >= shallow.depth { deep.skip } else { deep.parent };
            } else if deep.skip != shallow.skip {
                (one, other) = (deep.skip, shallow.skip);
            } else {
                (one, other) = (deep.parent, shallow.parent);
            }
        }
        one
    }

    /// Takes the bindings out of the expression, and hands each to its place.
    fn collect(&mut self, expression: &mut Expression, place: usize) {
        deeper(|| match expression {
            Expression::Variable(Variable(number)) => {
                let earlier = self.uses[*number as usize];
                self.uses[*number as usize] =
                    Some(earlier.map_or(place, |earlier| self.common_ancestor(earlier, place)));
            }
            Expression::Let(variable, value, body) => {
                let (variable, mut value) = (*variable, take(&mut **value));
                *expression = take(&mut **body);
                self.collect(expression, place);
                self.bound += 1;
                let Some(used) = self.uses[variable.0 as usize] else { return };
                let mut target = if value == Expression::Free { place } else { used };
                while let Some(barrier) = self.places[target].barrier.filter(|&barrier| barrier > place) {
                    target = self.places[barrier].parent;
                }
                // Nothing moves into a value, which would become a suspension.
                let own = self.place(target, lazy(&value, self.arities) == Child::Inline);
                self.collect(&mut value, own);
                self.places[target].bindings.push((variable, value, own));
            }
            _ => each_child(expression, self.arities, |child, kind| {
                if kind == Child::Inline {
                    self.places[place].children.push(None);
                    return self.collect(child, place);
                }
                let own = self.place(place, kind == Child::Barrier);
                self.places[place].children.push(Some(own));
                self.collect(child, own);
            }),
        })
    }

    fn fill(&mut self, expression: &mut Expression, place: usize) {
        let children = take(&mut self.places[place].children);
        self.fill_children(expression, &mut children.into_iter());
        for (variable, mut value, own) in take(&mut self.places[place].bindings) {
            self.fill(&mut value, own);
            *expression = Expression::bind(variable, value, take(expression));
        }
    }

    fn fill_children(&mut self, expression: &mut Expression, children: &mut impl Iterator<Item = Option<usize>>) {
        deeper(|| {
            expression.each_child_mut(|child| match children.next().expect("both traversals meet the same nodes") {
                None => self.fill_children(child, children),
                Some(place) => self.fill(child, place),
            })
        })
    }
}

fn lazy(expression: &Expression, arities: &FxHashMap<Symbol, usize>) -> Child {
    match expression {
        Expression::Call(name, arguments) if arguments.len() < arities[name] => Child::Inline,
        Expression::Construct(..) | Expression::Lambda(..) => Child::Inline,
        _ if is_atom(expression) => Child::Inline,
        _ => Child::Place,
    }
}

fn each_child(
    expression: &mut Expression,
    arities: &FxHashMap<Symbol, usize>,
    mut visit: impl FnMut(&mut Expression, Child),
) {
    match expression {
        Expression::Lambda(..) | Expression::Primitive(Primitive::Encapsulate(_), _) => {
            expression.each_child_mut(|child| visit(child, Child::Barrier))
        }
        Expression::LetRec(bindings, body) => {
            bindings.iter_mut().for_each(|(_, value)| visit(value, Child::Barrier));
            visit(body, Child::Place);
        }
        Expression::Case(case) => {
            visit(&mut case.scrutinee, Child::Inline);
            alternatives_mut(case).for_each(|body| visit(body, Child::Place));
        }
        Expression::Or(..) | Expression::Join(_) => expression.each_child_mut(|child| visit(child, Child::Place)),
        _ => expression.each_child_mut(|child| {
            let kind = lazy(child, arities);
            visit(child, kind)
        }),
    }
}
