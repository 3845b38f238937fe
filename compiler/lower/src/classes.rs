//! Classes and instances as dictionaries.
//!
//! | function | is named |
//! | --- | --- |
//! | the selector of a method | `Prelude.==` |
//! | the selector of a superclass | `Prelude.Ord##0` |
//! | the default of a method | `Prelude./=#default` |
//! | the dictionary of an instance | `Prelude.Eq#Int` |
//! | a method of an instance, written or not | `Prelude.Eq#Int#==` |
//!
//! Where the instance is known, its method is called and no dictionary is built.

use crate::build::{branch, error_at, flexible, string, variable, variables};
use crate::lowering::{Definition, Lowering};
use curry_check::Name;
use curry_check::tree::{Class, Dictionaries, Dictionary, Evidence, Implementation, Instance, InstanceMethod};
use curry_core::{Constructor, Expression, Known, Origin, Role, known};
use curry_source::{Span, Symbol, deeper};

pub fn instance_method(instance: Symbol, method: &str) -> Symbol {
    Symbol::from(&[instance.as_str(), "#", method].concat())
}

fn default_method(method: Name) -> Symbol {
    Symbol::from(&format!("{method}#default"))
}

fn superclass_selector(class: Name, index: usize) -> Symbol {
    Symbol::from(&format!("{class}##{index}"))
}

/// Its fields are the superclasses, and then the methods.
fn dictionary_constructor(class: Name, fields: usize) -> Constructor {
    let name = Symbol::from(&format!("{class}#dictionary"));
    Constructor { name, tag: 0, arity: fields as u32, siblings: 1, siblings_with_fields: (fields > 0).into() }
}

impl Lowering<'_> {
    pub fn dictionary(&self, dictionary: Dictionary) -> Expression {
        deeper(|| match self.source.evidence.get(dictionary) {
            Evidence::Parameter(local) => variable(self.local(local)),
            Evidence::Instance(function, context) => Expression::Call(function, self.dictionaries(context)),
            Evidence::Superclass { class, index, of } => {
                Expression::Call(superclass_selector(class, index as usize), vec![self.dictionary(of)])
            }
        })
    }

    pub fn dictionaries(&self, dictionaries: Dictionaries) -> Vec<Expression> {
        self.source.evidence.list(dictionaries).map(|dictionary| self.dictionary(dictionary)).collect()
    }

    /// The arguments start with the method's own dictionaries.
    pub fn call_method(&mut self, method: Name, dictionary: Dictionary, arguments: Vec<Expression>) -> Expression {
        let (callee, mut all) = match self.source.evidence.get(dictionary) {
            Evidence::Instance(function, context) => {
                (instance_method(function, &method.text), self.dictionaries(context))
            }
            _ => {
                let selector = method.qualified();
                self.callees.learn_arity(selector, 1);
                (selector, vec![self.dictionary(dictionary)])
            }
        };
        all.extend(arguments);
        Expression::Call(callee, all)
    }

    pub fn prelude_method(&mut self, method: Known, dictionary: Dictionary, arguments: Vec<Expression>) -> Expression {
        self.call_method(Name::from(method), dictionary, arguments)
    }

    pub fn class(&mut self, class: &Class) {
        let superclasses = class.superclasses.len();
        let constructor = dictionary_constructor(class.name, superclasses + class.methods.len());
        for index in 0..superclasses {
            let (name, origin) =
                (superclass_selector(class.name, index), Origin::Superclass { class: class.name.qualified() });
            self.dictionary_selector(name, origin, constructor, index, vec![], class.span);
        }
        for (index, method) in (superclasses..).zip(&class.methods) {
            let (name, origin) = (method.name.qualified(), Origin::Declared(method.name.text));
            self.dictionary_selector(name, origin, constructor, index, vec![known::unit()], class.span);
            if let Some(default) = &method.default {
                let (name, origin) = (default_method(method.name), Origin::DefaultMethod(method.name.text));
                self.define(name, origin, Role::Method, default.span, &default.dictionaries, |this| {
                    this.rules(default)
                });
            }
        }
    }

    fn dictionary_selector(
        &mut self,
        name: Symbol,
        origin: Origin,
        of: Constructor,
        index: usize,
        to: Vec<Expression>,
        span: Span,
    ) {
        self.define(name, origin, Role::Selector, span, &[], |this| {
            let (dictionary, fields) = (this.fresh(), this.fresh_all(of.arity as usize));
            let selected = Expression::apply(variable(fields[index]), to);
            (vec![dictionary], flexible(variable(dictionary), vec![branch(of, fields, selected)]))
        });
        self.count_dictionaries(1);
    }

    pub fn instance(&mut self, instance: &Instance) {
        let origin = Origin::Instance { class: instance.class.qualified() };
        self.define(instance.function, origin, Role::Dictionary, instance.span, &instance.dictionaries, |this| {
            let mut fields: Vec<_> = instance.superclasses.iter().map(|&it| this.dictionary(it)).collect();
            for method in &instance.methods {
                let call = this.own_method(instance, &method.name.text, vec![]);
                fields.push(Expression::lambda(vec![this.fresh()], call));
            }
            (vec![], Expression::Construct(dictionary_constructor(instance.class, fields.len()), fields))
        });
        instance.methods.iter().for_each(|method| self.method(instance, method));
    }

    /// A call of a method of the instance that is being defined.
    pub fn own_method(&self, instance: &Instance, method: &str, arguments: Vec<Expression>) -> Expression {
        let all = self.context(instance).chain(arguments).collect();
        Expression::Call(instance_method(instance.function, method), all)
    }

    fn context(&self, instance: &Instance) -> impl Iterator<Item = Expression> {
        instance.dictionaries.iter().map(|&local| variable(self.local(local)))
    }

    fn method(&mut self, instance: &Instance, method: &InstanceMethod) {
        let name = instance_method(instance.function, &method.name.text);
        let origin = Origin::Method { class: instance.class.qualified(), method: method.name.text };
        if let Implementation::Written(function) = &method.implementation {
            let dictionaries = [&instance.dictionaries[..], &function.dictionaries].concat();
            return self.define(name, origin, Role::Method, function.span, &dictionaries, |this| this.rules(function));
        }
        self.define(name, origin, Role::Method, instance.span, &instance.dictionaries, |this| {
            this.derived_method(instance, method.name).unwrap_or_else(|| match method.implementation {
                Implementation::Default => this.inherited_method(instance, method),
                _ => {
                    let types = instance.heads.iter().map(|head| head.map_or("_", |name| name.text.as_str()));
                    let head = Vec::from_iter([instance.class.text.as_str()].into_iter().chain(types)).join(" ");
                    let message = format!("the instance `{head}` does not define the method `{}`", method.name.text);
                    (this.fresh_all(method.own_dictionaries as usize), error_at(instance.span, vec![string(&message)]))
                }
            })
        });
        self.count_dictionaries(method.own_dictionaries);
    }

    /// It takes as many arguments as the default does, so that a call of it is a full one.
    fn inherited_method(&mut self, instance: &Instance, method: &InstanceMethod) -> Definition {
        let default = default_method(method.name);
        let arity = self.callees.arity(default).map_or(method.own_dictionaries as usize, |arity| arity - 1);
        let parameters = self.fresh_all(arity);
        let dictionary = Expression::Call(instance.function, self.context(instance).collect());
        let arguments = [dictionary].into_iter().chain(variables(&parameters)).collect();
        (parameters, Expression::Call(default, arguments))
    }
}
