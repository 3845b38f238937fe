//! Rules, right sides, and lists of local bindings with their dependency groups.

use super::expression::reference;
use super::names::Target;
use super::operators::{Operator, Side};
use super::pattern::Binder;
use super::{Resolver, Uses};
use crate::declare::block::{Block, Clause, Head, Rules, lone_fixity};
use crate::report::twice;
use crate::scope::Role;
use crate::tree::{Binding, BindingKind, Body, Group, Local, Pattern, PatternKind, RightSide, Rule, Signature};
use crate::tree::{Expression, ExpressionKind};
use crate::{Entity, Usage, declare, graph};
use curry_core::Known;
use curry_source::{Diagnostic, Span};
use curry_syntax::{self as syntax, QualifiedName};
use rustc_hash::FxHashMap;

/// A binding whose names are in scope, before its right side is resolved.
enum Pending<'a> {
    Rules(Local, &'a Rules<'a>),
    Pattern(Pattern, &'a syntax::RightSide),
    Free(Local),
}

impl Resolver<'_> {
    pub(super) fn rule(&mut self, clause: &Clause) -> Rule {
        self.scoped(|this| {
            let binder = Binder::head(this);
            let mut patterns = Vec::with_capacity(clause.arity());
            match clause.head {
                Head::Prefix(arguments) => {
                    patterns.extend(arguments.iter().map(|argument| this.pattern(argument, binder)))
                }
                Head::Infix(first, rest, place) => {
                    let (name, second) = &rest[place];
                    patterns.push(this.operand(*name, Side::Left, first, &rest[..place], binder));
                    patterns.push(this.operand(*name, Side::Right, second, &rest[place + 1..], binder));
                }
            }
            patterns.extend(clause.equation.more_arguments.iter().map(|argument| this.pattern(argument, binder)));
            let aliases = std::mem::take(&mut this.aliases);
            let mut right = this.right_side(&clause.equation.right);
            for (earlier, alias, span) in aliases {
                right.body = this.guard_by_equality(right.body, [earlier, alias], span);
            }
            Rule { patterns, right, span: clause.span }
        })
    }

    /// Lets a body apply only if two variables unify.
    fn guard_by_equality(&mut self, body: Body, variables: [Local; 2], span: Span) -> Body {
        let operands = variables.map(|local| reference(Target::Local(local), span)).into();
        let equality = Expression::new(ExpressionKind::Apply(self.prelude(Known::Unify, span), operands), span);
        match body {
            Body::Plain(result) => Body::Guarded(vec![(equality, result)]),
            Body::Guarded(mut guards) => {
                let first = std::mem::replace(&mut guards[0].0.kind, ExpressionKind::Free);
                let operands = vec![equality, Expression::new(first, guards[0].0.span)];
                guards[0].0.kind = ExpressionKind::Apply(self.prelude(Known::Given, span), operands);
                Body::Guarded(guards)
            }
        }
    }

    /// One side of an operator that is being defined.
    fn operand(
        &mut self,
        defined: QualifiedName,
        side: Side,
        first: &syntax::Pattern,
        rest: &[(QualifiedName, syntax::Pattern)],
        binder: Binder,
    ) -> Pattern {
        let (pattern, root) = self.pattern_chain(first, rest, binder);
        if let (Some(inner), Ok(meaning)) = (root, self.peek(defined)) {
            let outer = Operator::infix(defined, meaning);
            if !inner.binds_before(outer, side) && !inner.is_unknown() {
                let error = Diagnostic::error(defined.span, format!("an argument of `{defined}` needs parentheses"));
                self.scope.error(inner.label(outer.label(error)).help(format!("write `(… {} …)`", inner.name)));
            }
        }
        pattern
    }

    pub(super) fn right_side(&mut self, written: &syntax::RightSide) -> RightSide {
        self.scoped(|this| {
            let locals = this.block(&written.locals);
            let body = match &written.body {
                syntax::Body::Plain(expression) => Body::Plain(this.expression(expression)),
                syntax::Body::Guarded(guards) => Body::Guarded(
                    guards
                        .iter()
                        .map(|guard| (this.expression(&guard.condition), this.expression(&guard.result)))
                        .collect(),
                ),
            };
            RightSide { locals, body }
        })
    }

    /// Leaves the bindings in scope.
    pub(super) fn block(&mut self, declarations: &[syntax::Declaration]) -> Vec<Group> {
        if declarations.is_empty() {
            return vec![];
        }
        let is_constructor = |text| !self.visible.contains_key(&text) && self.scope.names_constructor(text);
        let block = Block::new(self.scope, declarations, is_constructor, is_constructor);
        self.reject_externals(&block);
        let first = self.next_local();
        let pending = self.bind_all(&block);
        let locals = first.0 as usize..self.locals.len();
        let mut signatures = self.annotate(&block, first);
        self.blocks.push(Uses::default());
        let mut bindings = Vec::with_capacity(pending.len());
        for (place, (binding, span)) in pending.into_iter().enumerate() {
            let depth = self.blocks.len() - 1;
            self.blocks[depth].current = Some(place);
            bindings
                .push(Some(Binding { kind: curry_source::deeper(|| self.binding(binding, &mut signatures)), span }));
        }
        self.locals[locals].iter_mut().for_each(|info| info.binding = None);
        let edges = self.blocks.pop().unwrap_or_default().edges;
        let loops = graph::loops(bindings.len(), &edges);
        let groups = graph::components(bindings.len(), edges).into_iter().map(|members| Group {
            recursive: members.len() > 1 || loops[members[0]],
            bindings: members.into_iter().filter_map(|member| bindings[member].take()).collect(),
        });
        groups.collect()
    }

    /// Brings all that a list binds into scope. The bindings keep the order of the text.
    fn bind_all<'b>(&mut self, block: &'b Block) -> Vec<(Pending<'b>, Span)> {
        let first = self.next_local();
        let binder = Binder::linear(self, "a pattern binding");
        let mut found = vec![];
        for &(equation, span) in &block.patterns {
            if let Some(extra) = equation.more_arguments.first() {
                self.scope.error(Diagnostic::error(extra.span, "a pattern binding has no arguments"));
            }
            let start = self.next_local();
            let pattern = self.pattern(&equation.left, binder);
            found.push((Pending::Pattern(pattern, &equation.right), span, start.0..self.next_local().0));
        }
        for &name in &block.free {
            let local = self.bind_once(name, first, Role::Variable);
            found.push((Pending::Free(local), name.span, local.0..local.0 + 1));
        }
        for rules in block.functions.values() {
            let role = if rules.arity() == 0 { Role::Variable } else { Role::Function };
            let local = self.bind_once(rules.name, first, role);
            self.note_heads(rules, Entity::Local(local), Usage::Definition);
            if let (Role::Variable, Some(second)) = (role, rules.clauses.get(1)) {
                let error = twice(rules.name.span, second.name.span, format!("`{}` is defined twice", rules.name));
                self.scope.error(
                    error.note("a local variable has one definition; to choose between values, join them with `?`"),
                );
            }
            found.push((Pending::Rules(local, rules), rules.clauses[0].span, local.0..local.0 + 1));
        }
        found.sort_by_key(|(_, span, _)| span.start);
        let placed = found.into_iter().enumerate().map(|(place, (binding, span, locals))| {
            locals.for_each(|local| self.locals[local as usize].binding = Some((self.blocks.len(), place)));
            (binding, span)
        });
        placed.collect()
    }

    fn bind_once(&mut self, name: syntax::Name, first: Local, role: Role) -> Local {
        if let Some(earlier) = self.bound_since(first, name.text) {
            let span = self.result.module.locals[earlier.0 as usize].1;
            self.scope.error(twice(span, name.span, format!("`{name}` is defined twice")));
            self.visible.remove(&name.text);
        }
        self.bind(name, role)
    }

    /// Attaches the fixities and the signatures of variables, and gives those of functions.
    fn annotate(&mut self, block: &Block, first: Local) -> FxHashMap<Local, Signature> {
        for &(name, fixity) in block.fixities.values() {
            match self.bound_since(first, name.text) {
                Some(local) => {
                    self.locals[local.0 as usize].fixity = fixity;
                    self.scope.note(name.span, Entity::Local(local), Usage::Declaration);
                }
                None => self.scope.error(lone_fixity(name)),
            }
        }
        let mut signatures = FxHashMap::default();
        for &(name, written) in block.signatures.values() {
            let Some(local) = self.bound_since(first, name.text) else {
                self.scope.error(block.lone_signature(self.scope, name));
                continue;
            };
            self.scope.note(name.span, Entity::Local(local), Usage::Declaration);
            let Some(scheme) = declare::signature(self.scope, written) else { continue };
            if block.functions.get(&name.text).is_some_and(|rules| rules.arity() > 0) {
                signatures.insert(local, Signature { scheme, span: written.span });
            } else if let Some(variable) = scheme.variables.first() {
                let error =
                    Diagnostic::error(written.span, format!("the local variable `{name}` cannot be polymorphic"))
                        .label(
                            written.span,
                            format!("`{variable}` stands for any type, not for one of an outer signature"),
                        )
                        .note("a local binding without arguments is shared, so it has one value and one type");
                self.scope.error(error.help("remove the signature, or give the binding an argument"));
            } else {
                self.result.local_types.push((local, scheme.body, written.span));
            }
        }
        signatures
    }

    fn binding(&mut self, pending: Pending, signatures: &mut FxHashMap<Local, Signature>) -> BindingKind {
        match pending {
            Pending::Free(local) => BindingKind::Free(local),
            Pending::Rules(local, rules) if rules.arity() > 0 => {
                BindingKind::Function(local, self.function(rules, signatures.remove(&local)))
            }
            Pending::Rules(local, rules) => {
                BindingKind::Variable(local, self.right_side(&rules.clauses[0].equation.right))
            }
            Pending::Pattern(Pattern { kind: PatternKind::Variable(local), .. }, right) => {
                BindingKind::Variable(local, self.right_side(right))
            }
            Pending::Pattern(pattern, right) => BindingKind::Pattern(pattern, self.right_side(right)),
        }
    }
}
