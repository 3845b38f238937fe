//! Types whose variables have the numbers that the reference gives them.

use curry_check::{Name, Type};
use curry_source::deeper;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Id(usize);

#[derive(Clone, Copy)]
enum Node {
    Variable(usize),
    Bound(Id),
    /// The program is well typed, so it does not matter which, unless it is `->`.
    Constructor {
        is_arrow: bool,
    },
    Apply(Id, Id),
}

pub(super) struct Unknowns {
    nodes: Vec<Node>,
    /// How many numbers have been given out.
    count: usize,
}

impl Unknowns {
    /// Any type without variables that is no function.
    pub const CONSTANT: Id = Id(0);
    const ARROW: Id = Id(1);

    pub fn new() -> Unknowns {
        Unknowns { nodes: [false, true].map(|is_arrow| Node::Constructor { is_arrow }).into(), count: 0 }
    }

    fn add(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        Id(self.nodes.len() - 1)
    }

    pub fn fresh(&mut self) -> Id {
        self.count += 1;
        self.add(Node::Variable(self.count))
    }

    pub fn apply(&mut self, head: Id, arguments: impl IntoIterator<Item = Id>) -> Id {
        arguments.into_iter().fold(head, |head, argument| self.add(Node::Apply(head, argument)))
    }

    pub fn function(&mut self, parameters: &[Id], result: Id) -> Id {
        parameters.iter().rfold(result, |result, &parameter| self.apply(Unknowns::ARROW, [parameter, result]))
    }

    /// A type without synonyms, with these types for its variables.
    pub fn import(&mut self, written: &Type, variables: &[Id]) -> Id {
        let (head, arguments) = match written {
            Type::Function(parameter, result) => (Unknowns::ARROW, vec![&**parameter, result]),
            Type::Variable(index, arguments) => (variables[*index as usize], arguments.iter().collect()),
            Type::Constructor(name, arguments) | Type::Synonym(name, arguments) => {
                let is_arrow = *name == Name::prelude("->");
                (if is_arrow { Unknowns::ARROW } else { Unknowns::CONSTANT }, arguments.iter().collect())
            }
        };
        let arguments = deeper(|| Vec::from_iter(arguments.into_iter().map(|it| self.import(it, variables))));
        self.apply(head, arguments)
    }

    fn find(&self, mut id: Id) -> (Id, Node) {
        while let Node::Bound(other) = self.nodes[id.0] {
            id = other;
        }
        (id, self.nodes[id.0])
    }

    /// Of two variables the second stays, and arguments are unified from the last to the first.
    pub fn unify(&mut self, first: Id, second: Id) {
        match (self.find(first), self.find(second)) {
            ((first, _), (second, _)) if first == second => {}
            // A local function may be less general here than in the checker, so a type could come to hold itself.
            ((variable, Node::Variable(_)), (other, _)) | ((other, _), (variable, Node::Variable(_)))
                if !self.variables([other]).contains(&variable) =>
            {
                self.nodes[variable.0] = Node::Bound(other)
            }
            ((first, Node::Apply(head, last)), (second, Node::Apply(other_head, other_last))) => deeper(|| {
                self.unify(last, other_last);
                self.unify(head, other_head);
                if self.find(first).0 != self.find(second).0 && self.is_same(first, second) {
                    self.nodes[first.0] = Node::Bound(second);
                }
            }),
            _ => {}
        }
    }

    /// Whether two applications have the same parts, so that one can stand for the other from now on.
    fn is_same(&self, first: Id, second: Id) -> bool {
        let parts = |id| match self.find(id).1 {
            Node::Apply(head, last) => Some([head, last].map(|part| self.find(part).0)),
            _ => None,
        };
        parts(first) == parts(second)
    }

    /// The parameter and the result of what is used as a function.
    pub fn sides(&mut self, id: Id) -> (Id, Id) {
        if let Node::Apply(head, result) = self.find(id).1
            && let Node::Apply(arrow, parameter) = self.find(head).1
            && let Node::Constructor { is_arrow: true } = self.find(arrow).1
        {
            return (parameter, result);
        }
        let (parameter, result) = (self.fresh(), self.fresh());
        let function = self.function(&[parameter], result);
        self.unify(id, function);
        (parameter, result)
    }

    /// Each once, from left to right.
    pub fn variables(&self, types: impl IntoIterator<Item = Id>) -> IndexSet<Id> {
        let (mut pending, mut seen, mut found) = (Vec::from_iter(types), FxHashSet::default(), IndexSet::new());
        pending.reverse();
        while let Some((id, node)) = pending.pop().map(|id| self.find(id)) {
            match node {
                Node::Variable(_) => _ = found.insert(id),
                Node::Apply(head, last) if seen.insert(id) => pending.extend([last, head]),
                _ => {}
            }
        }
        found
    }

    /// A copy with new variables in the place of some.
    pub fn instantiate(&mut self, id: Id, generic: &IndexSet<Id>) -> Id {
        let mut copies = generic.iter().map(|&variable| (variable, self.fresh())).collect();
        if generic.is_empty() { id } else { self.copy(id, &mut copies) }
    }

    fn copy(&mut self, id: Id, copies: &mut rustc_hash::FxHashMap<Id, Id>) -> Id {
        let (id, node) = self.find(id);
        match (copies.get(&id), node) {
            (Some(&copy), _) => copy,
            (None, Node::Apply(head, last)) => {
                let [head, last] = deeper(|| [head, last].map(|part| self.copy(part, copies)));
                let copy = self.add(Node::Apply(head, last));
                *copies.entry(id).or_insert(copy)
            }
            _ => id,
        }
    }

    /// Notes the number that stands in a type where the same type of the checker's has each of its variables.
    pub fn match_numbers(&self, mut id: Id, written: &Type, numbers: &mut [Option<usize>]) {
        let arguments = match written {
            Type::Function(parameter, result) => vec![&**parameter, result],
            Type::Variable(_, all) | Type::Constructor(_, all) | Type::Synonym(_, all) => all.iter().collect(),
        };
        for argument in arguments.into_iter().rev() {
            let Node::Apply(head, last) = self.find(id).1 else { return };
            deeper(|| self.match_numbers(last, argument, numbers));
            id = head;
        }
        if let (Type::Variable(index, _), Node::Variable(number)) = (written, self.find(id).1) {
            numbers[*index as usize] = Some(number);
        }
    }
}
