//! All the types that the values of some types can hold, with their constructors. Code that follows the structure of a
//! type is written as one `let` with a binding for each of them.

use curry_check::{Interfaces, Name, Shape, Type, ValueKind};
use curry_core::{Constructor, Known, Notation, known};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A nested type such as `data Nest a = Nest a (Nest (a, a))` has no end of members. Past these limits they are opaque.
const MOST_MEMBERS: usize = 2000;
const LARGEST_TYPE: usize = 200;

pub struct Family {
    pub members: Vec<Member>,
    /// For each member that is a type constructor, its name and the members for its arguments.
    pub heads: Vec<Option<(Name, Vec<usize>)>>,
    /// The member for each of the types that it was made from.
    pub roots: Vec<usize>,
}

pub enum Member {
    Int,
    Float,
    Char,
    Data(Vec<Variant>),
    /// Core has erased its constructor.
    Newtype(Name, Variant),
    /// With the member for its result.
    Function(usize),
    /// An action or an external type.
    Opaque,
}

pub struct Variant {
    pub constructor: Constructor,
    pub notation: Notation,
    /// The member for each field.
    pub fields: Vec<usize>,
}

impl Variant {
    /// Without its module.
    pub fn name(&self) -> String {
        curry_core::split_name(&self.constructor.name).1.to_owned()
    }
}

impl Family {
    /// The types have no variables.
    pub fn of<'a>(roots: impl Iterator<Item = &'a Type>, interfaces: &dyn Interfaces) -> Family {
        let mut gathering = Gathering { interfaces, types: IndexSet::default() };
        let roots = roots.map(|root| gathering.number(root)).collect();
        let (mut members, mut heads) = (Vec::new(), Vec::new());
        while let Some(next) = gathering.types.get_index(members.len()).cloned() {
            let within_limits = members.len() < MOST_MEMBERS && next.size() <= LARGEST_TYPE;
            members.push(within_limits.then(|| gathering.member(&next)).flatten().unwrap_or(Member::Opaque));
            heads.push(match &next {
                Type::Constructor(name, arguments) if within_limits => {
                    Some((*name, arguments.iter().map(|argument| gathering.number(argument)).collect()))
                }
                _ => None,
            });
        }
        Family { members, heads, roots }
    }

    /// Whether there are only ever more newtypes inside it, as in `newtype Loop = Loop Loop`.
    pub fn is_endless_newtype(&self, member: &Member) -> bool {
        let inside = |member: &&Member| match member {
            Member::Newtype(_, only) => Some(&self.members[only.fields[0]]),
            _ => None,
        };
        std::iter::successors(Some(member), inside).nth(self.members.len()).is_some()
    }
}

struct Gathering<'a> {
    interfaces: &'a dyn Interfaces,
    types: IndexSet<Type, FxBuildHasher>,
}

impl Gathering<'_> {
    fn number(&mut self, of: &Type) -> usize {
        self.types.insert_full(curry_check::expand(of, self.interfaces)).0
    }

    fn member(&mut self, of: &Type) -> Option<Member> {
        let (name, arguments) = match of {
            Type::Constructor(name, arguments) => (name, arguments),
            Type::Function(_, result) => return Some(Member::Function(self.number(result))),
            _ => return None,
        };
        let mut built_in = |constructor, fields: &[&Type]| {
            let fields = fields.iter().map(|field| self.number(field)).collect();
            Variant { constructor, notation: Notation::Prefix, fields }
        };
        match (name.known(), arguments.as_slice()) {
            (Some(Known::Int), []) => Some(Member::Int),
            (Some(Known::Float), []) => Some(Member::Float),
            (Some(Known::Char), []) => Some(Member::Char),
            (Some(Known::Io), _) => None,
            (_, [item]) if name.is_prelude("[]") => {
                Some(Member::Data(vec![built_in(known::nil(), &[]), built_in(known::cons(), &[item, of])]))
            }
            _ if name.tuple_size().is_some() => {
                let fields: Vec<&Type> = arguments.iter().collect();
                Some(Member::Data(vec![built_in(known::tuple(fields.len() as u32), &fields)]))
            }
            _ => self.declared(*name, arguments),
        }
    }

    fn declared(&mut self, name: Name, arguments: &[Type]) -> Option<Member> {
        let Shape::Data(data) = &self.interfaces.type_definition(name)?.shape else { return None };
        let mut variants = Vec::new();
        for &text in &data.constructors {
            let name = Name { module: name.module, text };
            let value = self.interfaces.value(name)?;
            let ValueKind::Constructor { tag, notation, labels, .. } = &value.kind else { return None };
            let constructor = Constructor {
                name: name.qualified(),
                tag: *tag,
                arity: value.arity,
                siblings: data.constructors.len() as u32,
                siblings_with_fields: data.constructors_with_fields,
            };
            let notation = match notation {
                curry_syntax::Notation::Prefix => Notation::Prefix,
                curry_syntax::Notation::Infix => Notation::Infix(value.fixity.unwrap_or_default().precedence),
                curry_syntax::Notation::Record => Notation::Record(labels.clone()),
            };
            let signature = value.scheme.body.substitute(arguments);
            let fields = signature.arguments_and_result().0.into_iter().map(|field| self.number(field)).collect();
            variants.push(Variant { constructor, notation, fields });
        }
        match data.is_newtype {
            true => Some(Member::Newtype(name, variants.pop()?)),
            false => (!variants.is_empty()).then_some(Member::Data(variants)),
        }
    }
}
