//! The types of AbstractCurry. What the user has written stays so; the type of a function is in a normal form.

use super::Writer;
use crate::context::{self, variables_in_order};
use crate::datum::{Datum, list, node};
use curry_check::{Instance, Name, Predicate, Scheme, Type};
use curry_source::{Span, Symbol};
use indexmap::IndexSet;

/// `a` to `z`, then `a1` and so on.
pub fn letter(index: usize) -> Symbol {
    let letter = char::from(b'a' + (index % 26) as u8);
    Symbol::from(&if index < 26 { letter.to_string() } else { format!("{letter}{}", index / 26) })
}

impl Writer<'_> {
    pub(super) fn type_variable(&mut self, name: Symbol) -> Datum {
        if name == "_" || !self.type_variables.contains_key(&name) {
            self.type_variables.insert(name, self.next_type_variable);
            self.next_type_variable += 1;
        }
        (self.type_variables[&name], name).into()
    }

    pub(super) fn written(&mut self, written: &Type, names: &[Symbol]) -> Datum {
        let (head, arguments) = match written {
            Type::Function(parameter, result) => {
                return curry_source::deeper(|| {
                    node!("CFuncType", self.written(parameter, names), self.written(result, names))
                });
            }
            Type::Variable(index, arguments) => {
                let name = names.get(*index as usize).copied().unwrap_or_else(|| letter(*index as usize));
                (node!("CTVar", self.type_variable(name)), arguments)
            }
            Type::Constructor(name, arguments) | Type::Synonym(name, arguments) => (node!("CTCons", *name), arguments),
        };
        curry_source::deeper(|| arguments.iter().fold(head, |head, it| node!("CTApply", head, self.written(it, names))))
    }

    pub(super) fn context(&mut self, predicates: &[Predicate], names: &[Symbol]) -> Datum {
        let predicate =
            |it: &Predicate| (it.class, list(Vec::from_iter(it.arguments.iter().map(|it| self.written(it, names)))));
        node!("CContext", list(Vec::from_iter(predicates.iter().map(predicate))))
    }

    pub(super) fn qualified(&mut self, context: &[Predicate], body: &Type, names: &[Symbol]) -> Datum {
        node!("CQualType", self.context(context, names), self.written(body, names))
    }

    /// The names of a signature's variables. The checker has made some up for those that are written `_`.
    pub(super) fn names(&self, scheme: &Scheme, signature: Span) -> Vec<Symbol> {
        let text = self.source().text(signature.start, signature.end);
        let lines =
            text.split_once("::").map_or(text, |(_, rest)| rest).lines().filter_map(|line| line.split("--").next());
        let words: Vec<&str> =
            lines.flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && !"_'".contains(it))).collect();
        let is_anonymous = |name: &Symbol| words.contains(&"_") && !words.contains(&name.as_str());
        scheme.variables.iter().map(|name| if is_anonymous(name) { "_".into() } else { *name }).collect()
    }

    pub(super) fn signature(&mut self, written: Option<(&Scheme, Span)>) -> Datum {
        match written {
            Some((scheme, span)) => self.qualified(&scheme.context, &scheme.body, &self.names(scheme, span)),
            None => self.qualified(&[], &Type::Constructor(Name::prelude("untyped"), vec![]), &[]),
        }
    }

    /// Without synonyms, and with letters for its variables from left to right. The first ones are those of the
    /// functions around it, and are called by the numbers in `outer`.
    pub(super) fn inferred(&mut self, scheme: &Scheme, outer: &[Option<usize>], is_inferred: bool) -> Datum {
        let scheme = &self.expanded(scheme);
        let kept = context::kept(self.program, scheme, is_inferred);
        let context: Vec<Predicate> = kept.into_iter().map(|place| scheme.context[place].clone()).collect();
        let mut order = IndexSet::<u32>::from_iter(variables_in_order(&scheme.body));
        order.extend(context.iter().flat_map(Predicate::variables));
        order.retain(|variable| *variable as usize >= outer.len());
        let name = |variable: usize| match order.iter().position(|it| *it as usize == variable) {
            Some(place) => letter(place),
            None => Symbol::from(&format!("_{}", outer.get(variable).copied().flatten().unwrap_or(variable))),
        };
        self.qualified(&context, &scheme.body, &Vec::from_iter((0..scheme.variables.len()).map(name)))
    }

    pub(super) fn expanded(&self, Scheme { variables, context, body }: &Scheme) -> Scheme {
        let expand = |written: &Type| curry_check::expand(written, self.program);
        let predicate =
            |it: &Predicate| Predicate { class: it.class, arguments: it.arguments.iter().map(expand).collect() };
        Scheme { variables: variables.clone(), context: context.iter().map(predicate).collect(), body: expand(body) }
    }

    /// The type of a method in an instance. The reference counts the instance's variables and the method's own each
    /// for themselves, so one letter may stand for two of them.
    pub(super) fn method_at(&mut self, method: &Scheme, instance: &Instance) -> Datum {
        if !self.is_typed {
            return self.signature(None);
        }
        let (Scheme { variables, context, body }, head) = (self.expanded(method), &instance.head.arguments);
        let of_head = variables_in_order(&Type::Constructor(instance.head.class, head.clone()));
        let renamed = |count: usize, order: &[u32], first: usize| -> Vec<Type> {
            (0..count as u32)
                .map(|it| Type::variable(first + order.iter().position(|other| *other == it).unwrap_or(0)))
                .collect()
        };
        let own: Vec<u32> = variables_in_order(&body).into_iter().filter(|it| *it as usize >= head.len()).collect();
        let mut types = renamed(variables.len(), &own, head.len());
        let letters = renamed(instance.variables.len(), &of_head, 0);
        types.splice(..head.len(), head.iter().map(|argument| argument.substitute(&letters)));
        self.qualified(
            &Vec::from_iter(context[1..].iter().map(|it| it.substitute(&types))),
            &body.substitute(&types),
            &[],
        )
    }
}
