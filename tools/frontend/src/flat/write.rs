//! The text of a module in the four forms of FlatCurry, which differ in where they have types.

use super::types::Type;
use super::{Callee, DataType, Expression, ExpressionKind, Function, Head, Module};
use crate::datum::{Datum, list, node, visibility};
use crate::{Format, Target};
use curry_check::{Kind, Name};
use curry_core::Literal;

impl Module {
    pub fn text(&self, target: Target, format: Format) -> String {
        let writer = |function| Writer { function, target, format };
        let functions = list(self.functions.iter().map(|function| writer(function).declaration()));
        let name = Writer::choose(target, ["Prog", "TProg", "AProg"]);
        node!(
            name,
            self.name,
            list(self.imports.iter().copied()),
            list(self.types.iter().map(data_type)),
            functions,
            Datum::List(vec![])
        )
        .to_string()
    }
}

fn data_type(DataType { name, is_public, is_newtype, parameters, constructors }: &DataType) -> Datum {
    let parameters = list(parameters.iter().map(kind).enumerate());
    match &constructors[..] {
        [(constructor, is_shown, fields)] if *is_newtype => {
            let constructor = node!("NewCons", *constructor, visibility(*is_shown), &fields[0]);
            node!("TypeNew", *name, visibility(*is_public), parameters, constructor)
        }
        _ => {
            let one = |(name, is_public, fields): &(Name, bool, Vec<Type>)| {
                node!("Cons", *name, fields.len(), visibility(*is_public), list(fields))
            };
            node!("Type", *name, visibility(*is_public), parameters, list(constructors.iter().map(one)))
        }
    }
}

fn kind(of: &Kind) -> Datum {
    match of {
        Kind::Star => node!("KStar"),
        Kind::Arrow(parameter, result) => node!("KArrow", kind(parameter), kind(result)),
    }
}

impl From<&Type> for Datum {
    fn from(written: &Type) -> Datum {
        curry_source::deeper(|| match written.spine() {
            (Type::Constructor(name), sides) if name.text == "->" && sides.len() == 2 => {
                node!("FuncType", sides[0], sides[1])
            }
            (Type::Constructor(name), arguments) => node!("TCons", *name, list(arguments)),
            (Type::ForAll(parts), _) => {
                node!("ForallType", list(parts.0.iter().map(|(it, of)| (*it, kind(of)))), &parts.1)
            }
            (head, arguments) => {
                let variable = if let Type::Variable(number) = head { *number } else { 0 };
                let apply = |head: Datum, argument: &Type| {
                    node!("TCons", Name::prelude("Apply"), list([head, argument.into()]))
                };
                arguments.into_iter().fold(node!("TVar", variable), apply)
            }
        })
    }
}

struct Writer<'a> {
    function: &'a Function,
    target: Target,
    format: Format,
}

impl Writer<'_> {
    /// By the names in the plain, the typed and the annotated form.
    fn choose(target: Target, names: [&'static str; 3]) -> &'static str {
        match target {
            Target::TypedFlat => names[1],
            Target::AnnotatedFlat => names[2],
            _ => names[0],
        }
    }

    fn is_plain(&self) -> bool {
        !matches!(self.target, Target::TypedFlat | Target::AnnotatedFlat)
    }

    /// A node that starts with its type: in the annotated form always, and in the typed one if it `is_typed`.
    fn node(&self, names: [&'static str; 3], is_typed: bool, typed: &Type, mut parts: Vec<Datum>) -> Datum {
        if self.target == Target::AnnotatedFlat || self.target == Target::TypedFlat && is_typed {
            parts.insert(0, typed.into());
        }
        Datum::Node(Writer::choose(self.target, names), parts)
    }

    fn declaration(&self) -> Datum {
        let Function { name, is_public, arity, scheme, body, .. } = self.function;
        let rule = match body {
            _ if self.target == Target::FlatInterface => node!("Rule", Datum::List(vec![]), node!("Var", 0)),
            Some(body) => {
                let parts = vec![list((1..=*arity).map(|number| self.variable(number))), self.expression(body)];
                self.node(["Rule", "TRule", "ARule"], false, scheme, parts)
            }
            None => self.node(["External", "TExternal", "AExternal"], true, scheme, vec![name.qualified().into()]),
        };
        node!(
            Writer::choose(self.target, ["Func", "TFunc", "AFunc"]),
            *name,
            *arity,
            visibility(*is_public),
            scheme,
            rule
        )
    }

    fn type_of(&self, variable: usize) -> &Type {
        &self.function.variables[variable - 1]
    }

    fn variable(&self, number: usize) -> Datum {
        if self.is_plain() { number.into() } else { (number, self.type_of(number)).into() }
    }

    /// In the annotated form, a name has the type at which it is used.
    fn name<'t>(&self, name: Name, arguments: impl Iterator<Item = &'t Type>, result: &Type) -> Datum {
        match self.target {
            Target::AnnotatedFlat => (name, &Type::function(Vec::from_iter(arguments.cloned()), result.clone())).into(),
            _ => name.into(),
        }
    }

    fn expression(&self, Expression { kind, typed }: &Expression) -> Datum {
        let has_typed_locals = self.is_plain() && self.format == Format::Five;
        curry_source::deeper(|| match kind {
            ExpressionKind::Variable(number) => {
                self.node(["Var", "TVarE", "AVar"], true, typed, vec![(*number).into()])
            }
            ExpressionKind::Literal(value) => self.node(["Lit", "TLit", "ALit"], true, typed, vec![literal(value)]),
            ExpressionKind::Call { callee, missing, arguments } => {
                let (manner, name) = match (*callee, *missing) {
                    (Callee::Function(name), 0) => (node!("FuncCall"), name),
                    (Callee::Function(name), missing) => (node!("FuncPartCall", missing), name),
                    (Callee::Constructor(name), 0) => (node!("ConsCall"), name),
                    (Callee::Constructor(name), missing) => (node!("ConsPartCall", missing), name),
                };
                let name = self.name(name, arguments.iter().map(|argument| &argument.typed), typed);
                let arguments = list(arguments.iter().map(|argument| self.expression(argument)));
                self.node(["Comb", "TComb", "AComb"], true, typed, vec![manner, name, arguments])
            }
            ExpressionKind::Let(bindings, body) => {
                let binding = |(number, value): &(usize, Expression)| {
                    let own = has_typed_locals.then(|| self.type_of(*number).into());
                    Datum::Tuple(
                        [Some(self.variable(*number)), own, Some(self.expression(value))]
                            .into_iter()
                            .flatten()
                            .collect(),
                    )
                };
                self.node(
                    ["Let", "TLet", "ALet"],
                    false,
                    typed,
                    vec![list(bindings.iter().map(binding)), self.expression(body)],
                )
            }
            ExpressionKind::Free(numbers, body) => {
                let free =
                    |it: &usize| if has_typed_locals { (*it, self.type_of(*it)).into() } else { self.variable(*it) };
                self.node(
                    ["Free", "TFree", "AFree"],
                    false,
                    typed,
                    vec![list(numbers.iter().map(free)), self.expression(body)],
                )
            }
            ExpressionKind::Or(left, right) => {
                self.node(["Or", "TOr", "AOr"], false, typed, vec![self.expression(left), self.expression(right)])
            }
            ExpressionKind::Case { is_flexible, scrutinee, branches } => {
                let branch = |(head, fields, body): &(Head, Vec<usize>, Expression)| {
                    let name = Writer::choose(self.target, ["Branch", "TBranch", "ABranch"]);
                    node!(name, self.pattern(head, fields, &scrutinee.typed), self.expression(body))
                };
                let manner = node!(if *is_flexible { "Flex" } else { "Rigid" });
                let parts = vec![manner, self.expression(scrutinee), list(branches.iter().map(branch))];
                self.node(["Case", "TCase", "ACase"], false, typed, parts)
            }
            ExpressionKind::Typed(body, _) => {
                self.node(["Typed", "TTyped", "ATyped"], false, typed, vec![self.expression(body), typed.into()])
            }
        })
    }

    fn pattern(&self, head: &Head, fields: &[usize], typed: &Type) -> Datum {
        match head {
            Head::Constructor(name) => {
                let name = self.name(*name, fields.iter().map(|field| self.type_of(*field)), typed);
                self.node(
                    ["Pattern", "TPattern", "APattern"],
                    true,
                    typed,
                    vec![name, list(fields.iter().map(|it| self.variable(*it)))],
                )
            }
            Head::Literal(value) => {
                self.node(["LPattern", "TLPattern", "ALPattern"], true, typed, vec![literal(value)])
            }
        }
    }
}

fn literal(value: &Literal) -> Datum {
    let name = match value {
        Literal::Int(_) | Literal::Big(_) => "Intc",
        Literal::Float(_) => "Floatc",
        Literal::Char(_) | Literal::String(_) => "Charc",
    };
    node!(name, Datum::Literal(value.clone()))
}
