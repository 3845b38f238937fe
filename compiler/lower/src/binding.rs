//! Local bindings, and the selectors that stand for the variables of a lazy pattern or a pattern binding.

use crate::build::{Lets, at, branch, flexible, tuple, variable, variables};
use crate::constraint::Wanted;
use crate::lowering::Lowering;
use crate::matching::{self, Position, Subject, definitional_tree};
use crate::pattern::{Equation, LeavesBy, Sides, Use};
use curry_check::tree::{Binding, BindingKind, Group, Pattern, PatternKind};
use curry_core::{Expression, Matching, Variable, known};
use curry_source::deeper;

impl Lowering<'_> {
    /// Brings the groups' locals into scope.
    pub fn bindings(&mut self, groups: &[Group]) -> Lets {
        let mut lets = Lets::default();
        for group in groups {
            for binding in &group.bindings {
                match &binding.kind {
                    BindingKind::Pattern(pattern, _) => self.declare_pattern(pattern),
                    BindingKind::Function(local, _) | BindingKind::Variable(local, _) | BindingKind::Free(local) => {
                        self.declare(*local);
                    }
                }
            }
            let values = group.bindings.iter().flat_map(|binding| deeper(|| self.binding(binding))).collect();
            lets.bind_all(values, group.recursive);
        }
        lets
    }

    fn binding(&mut self, binding: &Binding) -> Vec<(Variable, Expression)> {
        match &binding.kind {
            BindingKind::Free(local) => vec![(self.local(*local), at(binding.span, Expression::Free))],
            BindingKind::Variable(local, right) => {
                vec![(self.local(*local), self.right_side(right, Wanted::Anything, None))]
            }
            BindingKind::Function(local, function) => {
                let mut parameters = self.declare_all(&function.dictionaries);
                let (arguments, body) = self.rules(function);
                parameters.extend(arguments);
                vec![(self.local(*local), Expression::lambda(parameters, at(function.span, body)))]
            }
            BindingKind::Pattern(pattern, right) => {
                let whole = self.fresh();
                let mut values = vec![(whole, self.right_side(right, Wanted::Anything, None))];
                values.extend(self.selectors(pattern, whole, &mut vec![]));
                values
            }
        }
    }

    pub fn declare_pattern(&mut self, pattern: &Pattern) {
        if let PatternKind::Variable(local) | PatternKind::As(local, _) = pattern.kind {
            self.declare(local);
        }
        let below = match &pattern.kind {
            PatternKind::Constructor(_, all) | PatternKind::List(all) | PatternKind::Call(_, all, _) => &all[..],
            PatternKind::As(_, inner) | PatternKind::Lazy(inner) => std::slice::from_ref(&**inner),
            _ => &[],
        };
        below.iter().for_each(|inner| deeper(|| self.declare_pattern(inner)));
    }

    /// Bindings for the declared variables of a pattern, each after those that it needs. To use one matches `whole`
    /// against the pattern, but not against the lazy patterns inside it.
    pub fn selectors(
        &mut self,
        pattern: &Pattern,
        whole: Variable,
        equations: &mut Vec<Equation>,
    ) -> Vec<(Variable, Expression)> {
        let mut sides = Sides::new(self.source, 1);
        sides.add_row(std::slice::from_ref(pattern), false);
        let graph = definitional_tree(&mut sides.table, 1, None);
        let positions = std::mem::take(&mut sides.table.rows[0].uses);
        let is_nested = sides.table.tests.len() > 1;
        let mut select = |this: &mut Self, positions: &[Position]| {
            sides.table.rows[0].uses = positions.to_vec();
            let leaves = &mut LeavesBy(this, |_: &mut Self, _, parts: Vec<Variable>, _| tuple(variables(&parts)));
            at(
                pattern.span,
                matching::emit(&sides.table, &graph, Matching::Flexible, Subject::Variables(vec![whole]), leaves),
            )
        };
        let mut bindings = Vec::new();
        let parts: Vec<Expression> = if is_nested && positions.len() > 1 {
            // A nested pattern is matched once, into a tuple of its variables.
            let matched = self.fresh();
            bindings.push((matched, select(self, &positions)));
            (0..positions.len()).map(|index| self.component(matched, index, positions.len())).collect()
        } else {
            positions.chunks(1).map(|position| select(self, position)).collect()
        };
        for (&usage, part) in sides.uses[0].iter().zip(parts) {
            let name = if let Use::Variable(local) = usage { self.local(local) } else { self.fresh() };
            bindings.push((name, part));
            match usage {
                Use::Variable(_) => {}
                Use::Repeated(local, span) => equations.push((self.local(local), name, span)),
                Use::Lazy(inner) => bindings.extend(deeper(|| self.selectors(inner, name, equations))),
                Use::Functional(_) => unreachable!("the checker allows no call in a lazy pattern"),
            }
        }
        bindings
    }

    fn component(&mut self, of: Variable, index: usize, size: usize) -> Expression {
        let components = self.fresh_all(size);
        let selected = variable(components[index]);
        flexible(variable(of), vec![branch(known::tuple(size as u32), components, selected)])
    }
}
