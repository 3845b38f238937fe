//! Functions, their rules and guards, default rules, lambdas and `case`.

use crate::build::{at, branch, choice, condition, flexible, variable, variables};
use crate::constraint::{Wanted, is_known};
use crate::data::siblings;
use crate::lowering::{Definition, Lowering};
use crate::matching::{Graph, Subject, automaton, definitional_tree};
use crate::pattern::Sides;
use curry_check::tree::{self, Body, Function, Pattern, RightSide, Rule};
use curry_check::{Name, Type};
use curry_core::{Capsule, Expression, Known, Matching, Origin, Primitive, Role, Variable, known};
use curry_source::Span;

fn is_true(guard: &tree::Expression) -> bool {
    is_known(guard, Known::Otherwise) || is_known(guard, Known::True)
}

/// Whether all its guards can be false.
fn can_refuse(right: &RightSide) -> bool {
    matches!(&right.body, Body::Guarded(guards) if !guards.iter().any(|(guard, _)| is_true(guard)))
}

impl<'a> Lowering<'a> {
    pub fn top_level_function(&mut self, function: &Function) {
        let name = Name { module: self.source.name, text: function.name }.qualified();
        self.define(
            name,
            Origin::Declared(function.name),
            Role::Ordinary,
            function.span,
            &function.dictionaries,
            |this| {
                let definition = this.rules(function);
                let (parameters, body) = match this.det_arity(function) {
                    Some(arity) => this.with_one_value(definition, arity),
                    None => definition,
                };
                let force = |body, &index: &usize| {
                    Expression::force(Matching::Flexible, variable(parameters[index]), None, body)
                };
                let body = this.eager_arguments(name).iter().rev().fold(body, force);
                (parameters, body)
            },
        )
    }

    /// The arguments before the result type `DET`, if that counts here.
    fn det_arity(&self, function: &Function) -> Option<usize> {
        let signature = function.signature.as_ref().filter(|_| self.source.heeds_det)?;
        let (arguments, result) = signature.scheme.body.arguments_and_result();
        matches!(result, Type::Synonym(name, _) if name.is(Known::Det)).then_some(arguments.len())
    }

    /// Makes the result the first value of the function's set.
    fn with_one_value(&mut self, (mut parameters, body): Definition, arity: usize) -> Definition {
        let more = self.fresh_all(arity.saturating_sub(parameters.len()));
        let search = Expression::lambda(vec![self.fresh()], Expression::apply(body, variables(&more)));
        let values = Expression::Primitive(Primitive::Encapsulate(Capsule::Set), vec![search]);
        let (first, rest) = (self.fresh(), self.fresh());
        parameters.extend(more);
        (parameters, flexible(values, vec![branch(known::cons(), vec![first, rest], variable(first))]))
    }

    pub fn rules(&mut self, function: &Function) -> Definition {
        let parameters = self.fresh_all(function.rules[0].patterns.len());
        if let Some(default) = &function.default_rule {
            let body = self.with_default_rule(&function.rules, default, &parameters);
            return (parameters, body);
        }
        let (sides, tree) = self.tree(&function.rules);
        self.warn_of_rules(Some(function.name), &function.rules, function.span, &sides.table, &tree);
        let body =
            self.apply_rules(&function.rules, &sides, &tree, Subject::Variables(parameters.clone()), Wanted::Anything);
        (parameters, body)
    }

    fn sides<'r>(&self, rules: &'r [Rule]) -> Sides<'r>
    where
        'a: 'r,
    {
        let mut sides = Sides::new(self.source, rules[0].patterns.len());
        rules.iter().for_each(|rule| sides.add_row(&rule.patterns, can_refuse(&rule.right)));
        sides
    }

    fn tree<'r>(&self, rules: &'r [Rule]) -> (Sides<'r>, Graph)
    where
        'a: 'r,
    {
        let mut sides = self.sides(rules);
        let tree = definitional_tree(&mut sides.table, rules.len(), None);
        (sides, tree)
    }

    fn apply_rules(
        &mut self,
        rules: &[Rule],
        sides: &Sides,
        tree: &Graph,
        subject: Subject,
        wanted: Wanted,
    ) -> Expression {
        self.match_sides(sides, tree, Matching::Flexible, subject, |this, row, _| this.rule(&rules[row], wanted, None))
    }

    fn rule(&mut self, rule: &Rule, wanted: Wanted, otherwise: Option<Expression>) -> Expression {
        at(rule.span, self.right_side(&rule.right, wanted, otherwise))
    }

    /// After "Default Rules for Curry" (Antoy, Hanus): a choice between the standard rules, and the default rule under
    /// the condition that the set of their applications is empty. If the tests of one tree decide that, the default
    /// rule simply stands where the tree would fail.
    fn with_default_rule(&mut self, rules: &[Rule], default: &Rule, parameters: &[Variable]) -> Expression {
        let source = self.source;
        let siblings = |constructor| siblings(source, constructor);
        let subject = || Subject::Variables(parameters.to_vec());
        let apply_default = |this: &mut Self| {
            let default = std::slice::from_ref(default);
            let (sides, tree) = this.tree(default);
            this.apply_rules(default, &sides, &tree, subject(), Wanted::Anything)
        };
        let (mut sides, tree) = self.tree(rules);
        if !tree.chooses() && !sides.has_conditions() && !rules.iter().any(|rule| can_refuse(&rule.right)) {
            sides.add_row(&[], false);
            let tree = definitional_tree(&mut sides.table, rules.len(), Some(&siblings));
            return self.match_sides(&sides, &tree, Matching::Flexible, subject(), |this, row, _| {
                match rules.get(row) {
                    Some(rule) => this.rule(rule, Wanted::Anything, None),
                    None => apply_default(this),
                }
            });
        }
        let standard = self.apply_rules(rules, &sides, &tree, subject(), Wanted::Anything);
        let tree = definitional_tree(&mut sides.table, rules.len(), Some(&siblings));
        let applies = self.match_sides(&sides, &tree, Matching::Flexible, subject(), |this, row, _| {
            this.guards(&rules[row].right, None, |_, _| known::unit())
        });
        let search = Expression::lambda(vec![self.fresh()], applies);
        let applications = Expression::Primitive(Primitive::Encapsulate(Capsule::Set), vec![search]);
        choice(standard, flexible(applications, vec![branch(known::nil(), vec![], apply_default(self))]))
    }

    /// `otherwise` follows if all its guards are false; without it they fail.
    pub fn right_side(&mut self, right: &RightSide, wanted: Wanted, otherwise: Option<Expression>) -> Expression {
        self.guards(right, otherwise, |this, result| this.wanting(wanted, result))
    }

    fn guards(
        &mut self,
        right: &RightSide,
        otherwise: Option<Expression>,
        result: impl Fn(&mut Self, &tree::Expression) -> Expression,
    ) -> Expression {
        let lets = self.bindings(&right.locals);
        let guards = match &right.body {
            Body::Plain(expression) => return lets.around(result(self, expression)),
            Body::Guarded(guards) => guards,
        };
        let (mut tested, mut last) = (Vec::new(), otherwise);
        for (index, (guard, expression)) in guards.iter().enumerate() {
            if is_true(guard) {
                last = Some(result(self, expression));
                break;
            }
            let wanted = if index + 1 == guards.len() && last.is_none() { Wanted::True } else { Wanted::Anything };
            tested.push((guard.span, self.wanting(wanted, guard), result(self, expression)));
        }
        let chain = |rest, (span, guard, result)| Some(at(span, condition(guard, result, rest)));
        lets.around(tested.into_iter().rev().fold(last, chain).unwrap_or_default())
    }

    pub fn lambda(&mut self, patterns: &[Pattern], body: &tree::Expression, span: Span) -> Expression {
        let parameters = self.fresh_all(patterns.len());
        let mut sides = Sides::new(self.source, patterns.len());
        sides.add_row(patterns, false);
        let tree = definitional_tree(&mut sides.table, 1, None);
        let subject = Subject::Variables(parameters.clone());
        let body = self.match_sides(&sides, &tree, Matching::Flexible, subject, |this, _, _| this.expression(body));
        Expression::lambda(parameters, at(span, body))
    }

    pub fn case(
        &mut self,
        flexible: bool,
        scrutinee: &tree::Expression,
        alternatives: &[Rule],
        wanted: Wanted,
        span: Span,
    ) -> Expression {
        let subject = Subject::Expression(self.expression(scrutinee));
        if flexible {
            let (sides, tree) = self.tree(alternatives);
            self.warn_of_rules(None, alternatives, span, &sides.table, &tree);
            return at(span, self.apply_rules(alternatives, &sides, &tree, subject, wanted));
        }
        let sides = self.sides(alternatives);
        let automaton = automaton(&sides.table);
        self.warn_of_case(alternatives, span, &sides.table, &automaton);
        let case = self.match_sides(&sides, &automaton, Matching::Rigid, subject, |this, row, otherwise| {
            this.rule(&alternatives[row], wanted, otherwise.map(|later| at(span, later)))
        });
        at(span, case)
    }
}
