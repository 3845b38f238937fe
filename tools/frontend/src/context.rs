//! Contexts as the reference front end has them, which decides the dictionaries that a function takes: without the
//! predicates that follow from others, and for an inferred type sorted by class.

use curry_check::{Interfaces, Name, Predicate, Scheme, Shape, Type};

/// A step from a dictionary of a class to that of its superclass with this number.
pub type Step = (Name, usize);

/// The places of the predicates that are kept, in their new order.
pub fn kept(interfaces: &dyn Interfaces, scheme: &Scheme, is_inferred: bool) -> Vec<usize> {
    let context = &scheme.context;
    let follows = |place: usize| {
        let is_reason = |other: usize| match derivation(interfaces, &context[other], &context[place]) {
            Some(steps) => !steps.is_empty() || other < place,
            None => false,
        };
        (0..context.len()).any(is_reason)
    };
    let mut kept: Vec<usize> = (0..context.len()).filter(|place| !follows(*place)).collect();
    if is_inferred {
        let order = variables_in_order(&scheme.body);
        let rank = |variable: &u32| std::cmp::Reverse(order.iter().position(|other| other == variable));
        let key = |it: &Predicate| (it.class.module, it.class.text, Vec::from_iter(it.variables().iter().map(rank)));
        kept.sort_by_cached_key(|place| key(&context[*place]));
    }
    kept
}

/// How the dictionary for one predicate is got out of that for another, if it can be.
pub fn derivation(interfaces: &dyn Interfaces, given: &Predicate, wanted: &Predicate) -> Option<Vec<Step>> {
    if given == wanted {
        return Some(vec![]);
    }
    superclasses(interfaces, given.class).iter().enumerate().find_map(|(index, superclass)| {
        let rest = derivation(interfaces, &superclass.substitute(&given.arguments), wanted)?;
        Some([vec![(given.class, index)], rest].concat())
    })
}

pub fn superclasses(interfaces: &dyn Interfaces, class: Name) -> &[Predicate] {
    match interfaces.type_definition(class).map(|definition| &definition.shape) {
        Some(Shape::Class(class)) => &class.superclasses,
        _ => &[],
    }
}

/// The places of a class's superclasses in the order of their dictionaries, which is that of their names.
pub fn superclass_order(interfaces: &dyn Interfaces, class: Name) -> Vec<usize> {
    let superclasses = superclasses(interfaces, class);
    let mut places = Vec::from_iter(0..superclasses.len());
    places.sort_by_key(|&place| (superclasses[place].class.module, superclasses[place].class.text));
    places
}

/// Each variable once, from left to right.
pub fn variables_in_order(written: &Type) -> Vec<u32> {
    let mut variables = Vec::new();
    written.walk(|inner| match inner {
        Type::Variable(index, _) if !variables.contains(index) => variables.push(*index),
        _ => {}
    });
    variables
}

/// The Prelude's classes have methods that only this compiler calls. They are left out of all formats.
pub fn is_hidden(interfaces: &dyn Interfaces, method: Name) -> bool {
    method.module == crate::program::PRELUDE
        && interfaces.interface(method.module).is_some_and(|it| !it.exported_values.contains_key(&method.text))
}
