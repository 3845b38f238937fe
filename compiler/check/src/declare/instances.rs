//! The heads and contexts of written instances, and the lists after `deriving`.

use super::block::Block;
use super::convert::{Arguments, Converter, resolve_class};
use crate::builtin::is_builtin;
use crate::print::Printer;
use crate::scope::Scope;
use crate::{Instance, Name, Predicate, Type};
use curry_core::Known;
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax as syntax;

/// A written instance. Its function has no name yet.
pub(crate) struct WrittenInstance<'a> {
    pub instance: Instance,
    pub block: Block<'a>,
}

pub(super) fn declare<'a>(scope: &Scope, written: &'a syntax::Instance) -> Option<WrittenInstance<'a>> {
    let errors = scope.reporter.errors();
    let mut converter = Converter::new(scope);
    let head = converter.predicate(&written.head, Arguments::Any)?;
    let context = converter.context(&written.context, Arguments::Variables);
    if scope.reporter.errors() > errors {
        return None;
    }
    let span = written.head.span;
    if head.class.is(Known::Data) {
        let error = Diagnostic::error(span, "an instance of `Data` cannot be written");
        scope.error(error.note("every data type without a function in it has one already"));
        return None;
    }
    if head.arguments.len() != 1 && !scope.extensions.multi_param_type_classes {
        let error = Diagnostic::error(span, "an instance for several types, or for none, needs an extension");
        scope.error(error.help("add `{-# LANGUAGE MultiParamTypeClasses #-}`"));
    }
    for (argument, written) in head.arguments.iter().zip(&written.head.arguments) {
        check_plain(scope, argument, written.span);
    }
    let mut arguments = vec![];
    for argument in &head.arguments {
        let Some(expanded) = crate::synonyms::try_expand(argument, scope) else {
            scope.error(Diagnostic::error(span, "the type of this instance is too large"));
            return None;
        };
        arguments.push(expanded);
    }
    let (head, variables) = (Predicate { arguments, ..head }, converter.variable_names());
    let instance = Instance { function: Symbol::default(), variables, context, head, span };
    let printer = Printer::new(&instance.variables);
    for (predicate, constraint) in instance.context.iter().zip(&written.context) {
        if let Some(reason) = not_smaller(scope, predicate, &instance.head, &instance.variables) {
            let message = format!("`{}` cannot be in the context of this instance", printer.predicate(predicate));
            scope.error(Diagnostic::error(constraint.span, message).note(reason));
            return None;
        }
    }
    check_coverage(scope, &instance)?;
    warn_of_orphan(scope, &instance);
    let block = Block::new(scope, &written.members, |text| scope.names_constructor(text), |text| is_builtin(&text));
    Some(WrittenInstance { instance, block })
}

/// Without `FlexibleInstances`, an instance is for a data type applied to different variables.
fn check_plain(scope: &Scope, argument: &Type, span: Span) {
    let parameters = match argument {
        Type::Constructor(_, parameters) => Some(parameters.iter().collect()),
        Type::Function(argument, result) => Some(vec![&**argument, result]),
        Type::Variable(..) | Type::Synonym(..) => None,
    };
    let is_plain = parameters.is_some_and(|parameters: Vec<&Type>| {
        let mut seen = rustc_hash::FxHashSet::default();
        parameters
            .iter()
            .all(|found| matches!(found, Type::Variable(index, more) if more.is_empty() && seen.insert(index)))
    });
    if !is_plain && !scope.extensions.flexible_instances {
        let error = Diagnostic::error(span, "an instance must be for a data type applied to different type variables");
        let error =
            if matches!(argument, Type::Synonym(..)) { error.label(span, "this is a type synonym") } else { error };
        scope.error(error.help("add `{-# LANGUAGE FlexibleInstances #-}` to allow any type"));
    }
}

/// Why the search for an instance might not end, by the conditions of Sulzmann, Duck, Peyton Jones and Stuckey,
/// "Understanding Functional Dependencies via Constraint Handling Rules".
pub(crate) fn not_smaller(scope: &Scope, predicate: &Predicate, head: &Predicate, names: &[Symbol]) -> Option<String> {
    let arguments = predicate.arguments.iter().map(|argument| crate::expand(argument, scope)).collect();
    let predicate = Predicate { arguments, ..*predicate };
    let mut spare = vec![0_isize; names.len()];
    head.variables().into_iter().for_each(|variable| spare[variable as usize] += 1);
    predicate.variables().into_iter().for_each(|variable| spare[variable as usize] -= 1);
    let size = |predicate: &Predicate| predicate.arguments.iter().map(Type::size).sum::<usize>();
    let reason = match spare.iter().position(|&left| left < 0) {
        Some(variable) => format!("`{}` occurs more often in it than in", names[variable]),
        None if size(&predicate) >= size(head) => "it is no smaller than".to_owned(),
        None => return None,
    };
    Some(format!("{reason} `{}`, so the search for an instance might not end", Printer::new(names).predicate(head)))
}

/// The types on the left of each functional dependency must fix those on its right.
fn check_coverage(scope: &Scope, instance: &Instance) -> Option<()> {
    let head = &instance.head;
    for (from, to) in &scope.class(head.class)?.dependencies {
        let variables = |places: &[u32]| {
            let arguments = places.iter().map(|&place| head.arguments[place as usize].clone()).collect();
            Predicate { arguments, ..*head }.variables()
        };
        let fixed = variables(from);
        if let Some(loose) = variables(to).into_iter().find(|variable| !fixed.contains(variable)) {
            let message = format!("this instance breaks a functional dependency of `{}`", head.class.text);
            let loose = instance.variables[loose as usize];
            let note = format!("`{loose}` does not occur in the types that should determine it");
            scope.error(Diagnostic::error(instance.span, message).note(note));
            return None;
        }
    }
    Some(())
}

fn warn_of_orphan(scope: &Scope, instance: &Instance) {
    let mut is_own = instance.head.class.module == scope.own.name;
    for argument in &instance.head.arguments {
        argument.walk(|inner| is_own |= matches!(inner, Type::Constructor(name, _) if name.module == scope.own.name));
    }
    if !is_own {
        scope.reporter.warn("orphan-instances", || {
            Diagnostic::error(instance.span, "this instance stands apart from both its class and its types")
        });
    }
}

/// The classes after `deriving` that can be derived for this type.
pub(super) fn derived(scope: &Scope, data: &syntax::Data) -> Vec<(Name, Span)> {
    let with_fields = data.constructors.iter().find(|constructor| !constructor.arguments.is_empty());
    let derivable = |written: &syntax::QualifiedName| {
        let class = resolve_class(scope, *written)?;
        let error = || Diagnostic::error(written.span, format!("`{written}` cannot be derived for `{}`", data.name));
        let with_field = |found: &syntax::Constructor| {
            error().label(written.span, "asked for here").label(found.span, "this has a field")
        };
        use Known::{Bounded, Data, Enum, Eq, Ord, Read, Show};
        scope.error(match (class.known(), with_fields) {
            (Some(Data), _) => error().note("every data type without a function in it has that instance already"),
            (Some(Eq | Ord | Show | Read | Enum | Bounded), _) if data.constructors.is_empty() => {
                error().note("the type has no constructors")
            }
            (Some(Enum), Some(constructor)) => {
                with_field(constructor).note("`Enum` is derived only for constructors without fields")
            }
            (Some(Bounded), Some(constructor)) if data.constructors.len() > 1 => with_field(constructor)
                .note("`Bounded` is derived only for a single constructor, or for constructors without fields"),
            (Some(Eq | Ord | Show | Read | Enum | Bounded), _) => return Some((class, written.span)),
            _ => error()
                .note("only the Prelude's `Eq`, `Ord`, `Show`, `Read`, `Enum` and `Bounded` can be derived")
                .help(format!("write the instance: `instance {written} … where`")),
        });
        None
    };
    data.deriving.iter().filter_map(derivable).collect()
}
