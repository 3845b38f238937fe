//! AbstractCurry: a module's declarations as they are written, with qualified names and numbered variables.
//!
//! It comes from the checked tree, which has the names and the operators resolved, and from the spans in it, which
//! give back the order of the text. The numbers are the reference's: within a declaration they count up and are never
//! used again, and every rule and right side starts without type variables.

mod expression;
mod numbering;
mod source;
mod types;

pub use types::letter;

use crate::context::is_hidden;
use crate::datum::{Datum, list, node, visibility};
use crate::program::Program;
use curry_check::tree::{self, Implementation};
use curry_check::{Interface, Interfaces, Name, Scheme, Shape, Type, TypeDefinition};
use curry_source::{Span, Symbol};
use curry_syntax::{Associativity, DataKind, DeclarationKind, Notation};
use numbering::Numbering;
use rustc_hash::FxHashMap;
use source::Source;

/// Writes one top-level declaration.
struct Writer<'a> {
    program: &'a Program<'a>,
    tree: &'a tree::Module,
    interface: &'a Interface,
    is_typed: bool,
    /// Empty unless it is typed.
    numbering: &'a Numbering<'a>,
    variables: FxHashMap<tree::Local, usize>,
    wildcards: FxHashMap<Span, usize>,
    next_variable: usize,
    /// Those in scope, by their names.
    type_variables: FxHashMap<Symbol, usize>,
    next_type_variable: usize,
    /// The functions around the place at hand.
    enclosing: Vec<tree::Typed>,
}

pub fn text(program: &Program, module: Symbol, is_typed: bool) -> String {
    let (tree, parsed) = (program.checked(module), program.parsed(module));
    let Some(interface) = program.interface(module) else { return String::new() };
    let mut numbering = Numbering::new(Source { program, tree });
    if is_typed {
        numbering.infer();
    }
    let writer = || {
        let (variables, wildcards, type_variables, enclosing) = Default::default();
        Writer {
            program,
            tree,
            interface,
            is_typed,
            numbering: &numbering,
            variables,
            wildcards,
            next_variable: 0,
            type_variables,
            next_type_variable: 0,
            enclosing,
        }
    };
    let imports =
        parsed.imports.iter().map(|it| program.interface(it.module.text).map_or(it.module.text, |found| found.name));
    let defaults = match &interface.defaults {
        Some(types) => format!(
            "({})",
            node!("Just", node!("CDefaultDecl", list(types.iter().map(|it| writer().written(it, &[])))))
        ),
        None => "Nothing".to_owned(),
    };
    let mut classes: Vec<_> = tree.classes.iter().collect();
    classes.sort_by_key(|class| class.span);
    let mut instances: Vec<_> = tree.instances.iter().filter(|instance| instance.derivation.is_none()).collect();
    instances.sort_by_key(|instance| instance.span);
    let mut functions = Vec::from_iter(tree.functions.iter().map(|it| (it.span, writer().top_function(it))));
    functions.extend(tree.externals.iter().map(|external| (external.span, writer().external(external))));
    functions.sort_by_key(|(span, _)| *span);
    let sections: [Vec<Datum>; 5] = [
        classes.into_iter().filter_map(|class| writer().class(class)).collect(),
        instances.into_iter().filter_map(|instance| writer().instance(instance)).collect(),
        parsed.declarations.iter().filter_map(|declaration| writer().type_declaration(&declaration.kind)).collect(),
        functions.into_iter().map(|(_, function)| function).collect(),
        parsed.declarations.iter().flat_map(|declaration| operators(module, &declaration.kind)).collect(),
    ];
    let section =
        |items: &Vec<Datum>| format!(" [{}]\n", Vec::from_iter(items.iter().map(Datum::to_string)).join(",\n  "));
    let header =
        format!("{{- AbstractCurry 3.0 -}}\nCurryProg {}\n{}\n{defaults}\n", Datum::from(module), list(imports));
    sections.iter().map(section).fold(header, |text, section| text + &section)
}

fn operators(module: Symbol, declaration: &DeclarationKind) -> Vec<Datum> {
    let DeclarationKind::Fixity { associativity, precedence, operators } = declaration else { return vec![] };
    let fixity = match associativity {
        Associativity::Left => "CInfixlOp",
        Associativity::Right => "CInfixrOp",
        Associativity::None => "CInfixOp",
    };
    let operator = |name: &curry_syntax::Name| {
        node!("COp", Name { module, text: name.text }, node!(fixity), usize::from(*precedence))
    };
    operators.iter().rev().map(operator).collect()
}

impl<'a> Writer<'a> {
    fn source(&self) -> Source<'a> {
        Source { program: self.program, tree: self.tree }
    }

    fn own(&self, text: Symbol) -> Name {
        Name { module: self.tree.name, text }
    }

    fn visibility(&self, text: Symbol) -> Datum {
        visibility(self.interface.exported_values.get(&text) == Some(&self.own(text)))
    }

    fn type_visibility(&self, text: Symbol) -> Datum {
        visibility(self.interface.exported_types.get(&text) == Some(&self.own(text)))
    }

    fn parameters(&mut self, names: &[Symbol]) -> Datum {
        list(Vec::from_iter(names.iter().map(|name| self.type_variable(*name))))
    }

    fn top_function(&mut self, function: &tree::Function) -> Datum {
        let typed = self.type_of(function.name, function.signature.as_ref().map(|it| (&it.scheme, it.span)));
        let (name, is_public) = (self.own(function.name), self.visibility(function.name));
        node!("CFunc", name, function.rules[0].patterns.len(), is_public, typed, self.rules(function, &function.rules))
    }

    fn external(&mut self, external: &tree::External) -> Datum {
        let scheme = self.interface.values.get(&external.name).map(|value| (&value.scheme, value.span));
        let arity =
            scheme.map_or(0, |(it, _)| curry_check::expand(&it.body, self.program).arguments_and_result().0.len());
        let typed = self.type_of(external.name, scheme);
        node!("CFunc", self.own(external.name), arity, self.visibility(external.name), typed, Datum::List(vec![]))
    }

    fn type_of(&mut self, function: Symbol, signature: Option<(&Scheme, Span)>) -> Datum {
        match self.interface.values.get(&function).filter(|_| self.is_typed) {
            Some(value) => self.inferred(&value.scheme, &[], signature.is_none()),
            None => self.signature(signature),
        }
    }

    fn type_declaration(&mut self, declaration: &DeclarationKind) -> Option<Datum> {
        let (name, names) = match declaration {
            DeclarationKind::Data(data) => (data.name.text, &data.parameters),
            DeclarationKind::Synonym { name, parameters, .. } => (name.text, parameters),
            _ => return None,
        };
        let names: Vec<Symbol> = names.iter().map(|name| name.text).collect();
        // Tools generate code for all types of the Prelude, and that could not name its private ones.
        let is_hidden = self.tree.name == crate::program::PRELUDE && !self.interface.exported_types.contains_key(&name);
        let definition = self.interface.types.get(&name).filter(|_| !is_hidden)?;
        let (is_public, parameters) = (self.type_visibility(name), self.parameters(&names));
        let DeclarationKind::Data(data) = declaration else {
            let Shape::Synonym(meaning) = &definition.shape else { return None };
            return Some(node!(
                "CTypeSyn",
                self.own(name),
                is_public,
                parameters,
                self.written(meaning, &definition.parameters)
            ));
        };
        let mut constructors: Vec<Datum> =
            data.constructors.iter().filter_map(|it| self.constructor(it, definition)).collect();
        let classes = list(data.deriving.iter().map(|class| Name::prelude(&class.text)));
        Some(match data.kind {
            DataKind::Newtype => node!("CNewType", self.own(name), is_public, parameters, constructors.pop()?, classes),
            _ => node!("CType", self.own(name), is_public, parameters, list(constructors), classes),
        })
    }

    fn constructor(&mut self, constructor: &curry_syntax::Constructor, of: &TypeDefinition) -> Option<Datum> {
        let name = constructor.name.text;
        let (types, _) = self.interface.values.get(&name)?.scheme.body.arguments_and_result();
        let field = |(argument, written): (&curry_syntax::ConstructorArgument, &Type)| {
            let written = self.written(written, &of.parameters);
            match argument.label {
                Some(label) => node!("CField", self.own(label.text), self.visibility(label.text), written),
                None => written,
            }
        };
        let fields = list(Vec::from_iter(constructor.arguments.iter().zip(types).map(field)));
        let kind = if constructor.notation == Notation::Record { "CRecord" } else { "CCons" };
        Some(node!(kind, self.own(name), self.visibility(name), fields))
    }

    fn class(&mut self, class: &tree::Class) -> Option<Datum> {
        let definition = self.interface.types.get(&class.name.text)?;
        let Shape::Class(declared) = &definition.shape else { return None };
        let (context, parameters) =
            (self.context(&declared.superclasses, &definition.parameters), self.parameters(&definition.parameters));
        let mut side = |places: &[u32]| {
            list(Vec::from_iter(places.iter().map(|it| self.type_variable(definition.parameters[*it as usize]))))
        };
        let dependencies = list(Vec::from_iter(declared.dependencies.iter().map(|(from, to)| (side(from), side(to)))));
        let mut methods: Vec<_> = class.methods.iter().filter(|method| !is_hidden(self.program, method.name)).collect();
        let place =
            |it: &tree::Method| it.default.as_ref().map(|rules| rules.span).or(Some(self.program.value(it.name)?.span));
        methods.sort_by_key(|method| place(method));
        let method = |method: &tree::Method| {
            let curry_check::Value { scheme, span, .. } = self.program.value(method.name)?;
            let typed = self.qualified(&scheme.context[1..], &scheme.body, &self.names(scheme, *span));
            let arity = method.default.as_ref().map_or(0, |default| default.rules[0].patterns.len());
            let rules =
                method.default.as_ref().map_or(Datum::List(vec![]), |default| self.rules(default, &default.rules));
            Some(node!("CFunc", method.name, arity, self.visibility(method.name.text), typed, rules))
        };
        let methods = list(Vec::from_iter(methods.into_iter().filter_map(method)));
        Some(node!(
            "CClass",
            class.name,
            self.type_visibility(class.name.text),
            context,
            parameters,
            dependencies,
            methods
        ))
    }

    fn instance(&mut self, instance: &tree::Instance) -> Option<Datum> {
        let declared = self.interface.instances.values().flatten().find(|it| it.function == instance.function)?;
        let context = self.context(&declared.context, &declared.variables);
        let head = list(Vec::from_iter(declared.head.arguments.iter().map(|it| self.written(it, &declared.variables))));
        let mut methods: Vec<_> = (instance.methods.iter())
            .filter(|method| !is_hidden(self.program, method.name))
            .filter_map(|it| {
                if let Implementation::Written(function) = &it.implementation {
                    Some((it.name, function))
                } else {
                    None
                }
            })
            .collect();
        methods.sort_by_key(|(_, function)| function.span);
        let method = |(name, function): (Name, &tree::Function)| {
            let typed = self.method_at(&self.program.value(name)?.scheme, declared);
            let (arity, rules) = (function.rules[0].patterns.len(), self.rules(function, &function.rules));
            Some(node!("CFunc", (Datum::Text(""), name.text), arity, visibility(true), typed, rules))
        };
        Some(node!(
            "CInstance",
            instance.class,
            context,
            head,
            list(Vec::from_iter(methods.into_iter().filter_map(method)))
        ))
    }
}
