//! What each name in the text of a module means, for editors and documentation.

use crate::Name;
use crate::tree::Local;
use curry_source::{Span, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// The whole token, with its module, parentheses or backquotes. For a default rule it includes `'default`.
    pub span: Span,
    pub entity: Entity,
    pub usage: Usage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entity {
    Value(Name),
    /// A type or a class.
    Type(Name),
    Local(Local),
    /// With the place at which it is first met.
    TypeVariable(Symbol, Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    /// In the head of a rule or a declaration, or a variable in a pattern.
    Definition,
    /// In a signature, a fixity declaration or a pragma.
    Declaration,
    /// In the head of a method's rule.
    Implementation,
    /// In a list of imports or exports.
    Listing,
    /// A function that is called in a pattern.
    PatternCall,
    Use,
}

/// In the order of the text. Of two notes of one entity at one place, the later says more.
pub(crate) fn in_order(mut occurrences: Vec<Occurrence>) -> Vec<Occurrence> {
    occurrences.reverse();
    merged(occurrences, vec![])
}

/// Of two notes of one entity at one place, the first stays.
pub(crate) fn merged(mut occurrences: Vec<Occurrence>, more: Vec<Occurrence>) -> Vec<Occurrence> {
    occurrences.extend(more);
    occurrences.sort_by_key(|occurrence| occurrence.span);
    occurrences.dedup_by_key(|occurrence| (occurrence.span, occurrence.entity));
    occurrences
}
