//! Rows of patterns as nested cases, each with a branch for every constructor.
//!
//! For rules, every row that matches applies, by the definitional tree: branch on the first place where all rows have a
//! constructor; if there is none, choose between the rows that have one at some place and the others. For a `case`, the
//! first row that matches applies: branch on a place where the first row has a constructor, and hand the rows with a
//! variable there to all branches.

use super::Head;
use super::expression::Translator;
use super::term::{Term, Variable};
use curry_check::Name;
use curry_core::Literal;

/// A larger right side becomes a function rather than be copied.
const LARGEST_COPY: usize = 24;

#[derive(Clone)]
pub enum Shape {
    Any,
    Bind(Variable, Box<Shape>),
    Node(Head, Vec<Shape>),
}

pub struct Row {
    pub shapes: Vec<Shape>,
    pub body: Term,
}

impl Shape {
    pub fn variable(variable: Variable) -> Shape {
        Shape::Bind(variable, Shape::Any.into())
    }

    pub fn list(elements: Vec<Shape>) -> Shape {
        let node = |text, fields| Shape::Node(Head::Constructor(Name::prelude(text)), fields);
        elements.into_iter().rfold(node("[]", vec![]), |rest, element| node(":", vec![element, rest]))
    }
}

/// What is left to match of a row.
#[derive(Clone)]
struct Remainder<'a> {
    row: usize,
    /// From left to right.
    tests: Vec<(Variable, &'a Head, &'a [Shape])>,
    aliases: Vec<(Variable, Variable)>,
}

enum Tree {
    Fail,
    /// With what follows if the row's guards are false.
    Leaf {
        row: usize,
        aliases: Vec<(Variable, Variable)>,
        next: Box<Tree>,
    },
    Or(Box<Tree>, Box<Tree>),
    Switch(Variable, Vec<(Head, Vec<Variable>, Tree)>),
    /// Literals cannot all be listed, so they are compared.
    Compare(Variable, Literal, Box<Tree>, Box<Tree>),
}

impl<'a> Remainder<'a> {
    fn all(subjects: &[Variable], rows: &'a [Row]) -> Vec<Remainder<'a>> {
        let start = |(row, it): (usize, &'a Row)| {
            Remainder { row, tests: vec![], aliases: vec![] }.with(0, subjects, &it.shapes)
        };
        rows.iter().enumerate().map(start).collect()
    }

    fn with(mut self, mut place: usize, subjects: &[Variable], shapes: &'a [Shape]) -> Remainder<'a> {
        for (subject, mut shape) in subjects.iter().zip(shapes) {
            while let Shape::Bind(name, inner) = shape {
                self.aliases.push((*name, *subject));
                shape = inner;
            }
            if let Shape::Node(head, fields) = shape {
                self.tests.insert(place, (*subject, head, fields));
                place += 1;
            }
        }
        self
    }

    fn head_at(&self, subject: Variable) -> Option<&'a Head> {
        self.tests.iter().find(|(tested, ..)| *tested == subject).map(|(_, head, _)| *head)
    }

    /// Once the subject is known to have a head; none if the row wants another.
    fn given(&self, subject: Variable, head: &Head, fields: &[Variable]) -> Option<Remainder<'a>> {
        let Some(place) = self.tests.iter().position(|(tested, ..)| *tested == subject) else {
            return Some(self.clone());
        };
        (self.tests[place].1 == head).then(|| {
            let mut rest = self.clone();
            let (.., shapes) = rest.tests.remove(place);
            rest.with(place, fields, shapes)
        })
    }
}

impl Translator<'_> {
    pub fn every_match(&mut self, subjects: &[Variable], rows: Vec<Row>) -> Term {
        let tree = self.definitional_tree(subjects, Remainder::all(subjects, &rows));
        self.emit(tree, &Vec::from_iter(rows.into_iter().map(|row| row.body)), true)
    }

    pub fn first_match(&mut self, subject: Variable, mut rows: Vec<Row>, is_flexible: bool) -> Term {
        let is_guarded: Vec<bool> =
            rows.iter_mut().map(|row| row.body.count(|it| matches!(it, Term::FallThrough)) > 0).collect();
        let tree = self.decision_tree(Remainder::all(&[subject], &rows), &is_guarded);
        let mut uses = vec![(0, vec![]); rows.len()];
        tree.count_uses(&mut uses);
        let shared = |(mut row, (count, bound)): (Row, (usize, Vec<Variable>))| {
            if count < 2 || row.body.count(|_| true) <= LARGEST_COPY {
                return row.body;
            }
            let next = self.fresh();
            let is_guarded = row.body.count(|it| matches!(it, Term::FallThrough)) > 0;
            let parameters = bound.iter().copied().chain(is_guarded.then_some(next)).collect();
            let function = self.anonymous("caseor", parameters, row.body.falling_to(&Term::Variable(next)));
            function.apply(Term::variables(&bound)).apply(is_guarded.then_some(Term::FallThrough))
        };
        let bodies: Vec<Term> = rows.into_iter().zip(uses).map(shared).collect();
        self.emit(tree, &bodies, is_flexible)
    }

    /// `open` has the places that no case has looked at, from left to right.
    fn definitional_tree(&mut self, open: &[Variable], mut rows: Vec<Remainder>) -> Tree {
        let tests = |subject: &Variable, row: &Remainder| row.head_at(*subject).is_some();
        if rows.is_empty() {
            return Tree::Fail;
        }
        if let Some(place) = open.iter().position(|subject| rows.iter().all(|row| tests(subject, row))) {
            return self.switch(open[place], &rows, |this, fields, rows| {
                this.definitional_tree(&[&open[..place], fields, &open[place + 1..]].concat(), rows)
            });
        }
        let (first, others) = match open.iter().find(|subject| rows.iter().any(|row| tests(subject, row))) {
            Some(subject) => rows.into_iter().partition(|row| tests(subject, row)),
            None if rows.len() == 1 => {
                let Remainder { row, aliases, .. } = rows.remove(0);
                return Tree::Leaf { row, aliases, next: Tree::Fail.into() };
            }
            None => (vec![rows.remove(0)], rows),
        };
        curry_source::deeper(|| {
            Tree::Or(self.definitional_tree(open, first).into(), self.definitional_tree(open, others).into())
        })
    }

    fn decision_tree(&mut self, mut rows: Vec<Remainder>, is_guarded: &[bool]) -> Tree {
        curry_source::deeper(|| match rows.first().map(|first| first.tests.first().copied()) {
            None => Tree::Fail,
            Some(None) => {
                let Remainder { row, aliases, .. } = rows.remove(0);
                let next = if is_guarded[row] { self.decision_tree(rows, is_guarded) } else { Tree::Fail };
                Tree::Leaf { row, aliases, next: next.into() }
            }
            Some(Some((subject, head @ Head::Literal(value), _))) => {
                let equal = rows.iter().filter_map(|row| row.given(subject, head, &[])).collect();
                rows.retain(|row| row.head_at(subject) != Some(head));
                let [equal, other] = [equal, rows].map(|rows| self.decision_tree(rows, is_guarded).into());
                Tree::Compare(subject, value.clone(), equal, other)
            }
            Some(Some((subject, ..))) => {
                self.switch(subject, &rows, |this, _, rows| this.decision_tree(rows, is_guarded))
            }
        })
    }

    /// The branches are in the order of their first mention, and then in that of the type.
    fn switch<'r>(
        &mut self,
        subject: Variable,
        rows: &[Remainder<'r>],
        inner: impl Fn(&mut Self, &[Variable], Vec<Remainder<'r>>) -> Tree,
    ) -> Tree {
        let mentioned: Vec<Head> = rows.iter().filter_map(|row| row.head_at(subject).cloned()).collect();
        let siblings =
            if let Some(Head::Constructor(name)) = mentioned.first() { self.catalogue.siblings(*name) } else { vec![] };
        let mut branches: Vec<(Head, Vec<Variable>, Tree)> = Vec::new();
        for head in mentioned.into_iter().chain(siblings.iter().map(|(name, _)| Head::Constructor(*name))) {
            if branches.iter().all(|(earlier, ..)| *earlier != head) {
                let arity = siblings.iter().find(|(name, _)| Head::Constructor(*name) == head).map_or(0, |(_, it)| *it);
                let fields = self.fresh_all(arity);
                let rows = rows.iter().filter_map(|row| row.given(subject, &head, &fields)).collect();
                let tree = curry_source::deeper(|| inner(self, &fields, rows));
                branches.push((head, fields, tree));
            }
        }
        Tree::Switch(subject, branches)
    }

    fn emit(&self, tree: Tree, bodies: &[Term], is_flexible: bool) -> Term {
        let emit = |inner: Tree| curry_source::deeper(|| self.emit(inner, bodies, is_flexible));
        match tree {
            Tree::Fail => Term::failed(),
            Tree::Leaf { row, aliases, next } => {
                Term::Alias(aliases, bodies[row].clone().falling_to(&emit(*next)).into())
            }
            Tree::Or(left, right) => Term::Or(emit(*left).into(), emit(*right).into()),
            Tree::Switch(subject, branches) => {
                let branches = branches.into_iter().map(|(head, fields, inner)| (head, fields, emit(inner)));
                Term::case(is_flexible, Term::Variable(subject), branches.collect())
            }
            Tree::Compare(subject, value, equal, other) => {
                let name = format!("_impl#==#Prelude.Eq#Prelude.{}#", super::infer::type_name(&value));
                Term::branch(
                    Term::prelude(&name, vec![Term::Variable(subject), Term::Literal(value)]),
                    emit(*equal),
                    emit(*other),
                )
            }
        }
    }
}

impl Tree {
    /// For each row, in how many leaves it stands, and the variables of its patterns.
    fn count_uses(&self, uses: &mut [(usize, Vec<Variable>)]) {
        curry_source::deeper(|| match self {
            Tree::Fail => {}
            Tree::Leaf { row, aliases, next } => {
                uses[*row] = (uses[*row].0 + 1, aliases.iter().map(|(name, _)| *name).collect());
                next.count_uses(uses);
            }
            Tree::Or(first, second) | Tree::Compare(.., first, second) => {
                [first, second].iter().for_each(|it| it.count_uses(uses))
            }
            Tree::Switch(_, branches) => branches.iter().for_each(|(.., inner)| inner.count_uses(uses)),
        })
    }
}
