//! The order in which the reference takes the declarations of a block.

use curry_check::Name;
use curry_check::tree::{self, BindingKind, Body, Expression, ExpressionKind, Local, Pattern, PatternKind};
use curry_check::tree::{RightSide, Rule, Statement, StatementKind};
use curry_source::deeper;

/// The groups that depend on each other, each after those that it uses, for a graph that lists what each node uses.
///
/// This is Kosaraju's algorithm. The first search takes nodes as they are numbered, and the second in the order that
/// the first gives; a group has its root first, and then what was reached from each node, the latest first.
pub(super) fn groups(mut uses: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    fn search(node: usize, edges: &[Vec<usize>], is_seen: &mut [bool], finished: &mut Vec<usize>) {
        if !std::mem::replace(&mut is_seen[node], true) {
            edges[node].iter().for_each(|&next| deeper(|| search(next, edges, is_seen, finished)));
            finished.push(node);
        }
    }
    uses.iter_mut().for_each(|used| used.sort_unstable());
    let (mut finished, mut is_seen, mut users) = (vec![], vec![false; uses.len()], vec![vec![]; uses.len()]);
    (0..uses.len()).for_each(|node| search(node, &uses, &mut is_seen, &mut finished));
    for &user in finished.iter().rev() {
        uses[user].iter().for_each(|&used| users[used].push(user));
    }
    is_seen.fill(false);
    let group = |&root: &usize| {
        let mut members = vec![];
        search(root, &users, &mut is_seen, &mut members);
        members.reverse();
        members
    };
    let groups = Vec::from_iter(finished.iter().rev().map(group).filter(|members| !members.is_empty()));
    groups.into_iter().rev().collect()
}

/// What some code refers to.
#[derive(Default)]
pub(super) struct Mentions {
    pub locals: Vec<Local>,
    pub globals: Vec<Name>,
}

impl Mentions {
    pub fn rules(&mut self, rules: &[Rule]) {
        for rule in rules {
            rule.patterns.iter().for_each(|pattern| self.pattern(pattern));
            self.right_side(&rule.right);
        }
    }

    pub fn binding(&mut self, binding: &tree::Binding) {
        match &binding.kind {
            BindingKind::Function(_, function) => self.rules(&function.rules),
            BindingKind::Variable(_, right) | BindingKind::Pattern(_, right) => self.right_side(right),
            BindingKind::Free(_) => {}
        }
    }

    fn block(&mut self, groups: &[tree::Group]) {
        groups.iter().flat_map(|group| &group.bindings).for_each(|binding| deeper(|| self.binding(binding)));
    }

    fn right_side(&mut self, right: &RightSide) {
        self.block(&right.locals);
        match &right.body {
            Body::Plain(result) => self.all([result]),
            Body::Guarded(guards) => self.all(guards.iter().flat_map(|(test, result)| [test, result])),
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        if let PatternKind::Call(function, ..) = &pattern.kind {
            self.globals.push(function.name);
        }
        parts(pattern).iter().for_each(|part| deeper(|| self.pattern(part)));
    }

    fn all<'a>(&mut self, expressions: impl IntoIterator<Item = &'a Expression>) {
        expressions.into_iter().for_each(|expression| deeper(|| self.expression(expression)));
    }

    fn expression(&mut self, expression: &Expression) {
        use ExpressionKind::*;
        match &expression.kind {
            Local(local, _) => self.locals.push(*local),
            Global(global) => self.globals.push(global.name),
            Constructor(_) | Free | Literal(_) | Number(_) => {}
            Negate(inner, _) | Typed(inner, _) | Lambda(_, inner) => self.all([&**inner]),
            Apply(head, arguments) => self.all(arguments.iter().chain([&**head])),
            RightSection { operator, operand } => self.all([&**operator, operand]),
            Tuple(parts) | List(parts) => self.all(parts),
            Update(update) => self.all(update.values.iter().chain([&update.record])),
            If { condition, then, otherwise } => self.all([&**condition, then, otherwise]),
            Let(groups, body) => {
                self.block(groups);
                self.all([&**body]);
            }
            Case { scrutinee, alternatives, .. } => {
                self.rules(alternatives);
                self.all([&**scrutinee]);
            }
            Comprehension(last, statements) | Do(statements, last) => {
                statements.iter().for_each(|statement| self.statement(statement));
                self.all([&**last]);
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Bind { source: inner, .. } | StatementKind::Expression { expression: inner, .. } => {
                self.all([inner])
            }
            StatementKind::Let(groups) => self.block(groups),
        }
    }
}

pub(super) fn parts(pattern: &Pattern) -> &[Pattern] {
    match &pattern.kind {
        PatternKind::Constructor(_, parts) | PatternKind::List(parts) | PatternKind::Call(_, parts, _) => parts,
        PatternKind::As(_, inner) | PatternKind::Lazy(inner) => std::slice::from_ref(inner),
        _ => &[],
    }
}
