//! The index that the page's script searches. `page.js` describes its form.

use crate::site::{Group, Site};
use crate::{Comment, markdown};
use curry_check::{Interfaces, Name, Namespace, Predicate, Shape, Type, expand};
use serde_json::{Map, Value, json};
use std::collections::{BTreeMap, BTreeSet};

/// Nobody searches for a larger type.
const LARGEST_TYPE: usize = 200;

pub fn index(site: &Site) -> Value {
    let (project, mut entries, mut synonyms) = (site.project, vec![], Map::new());
    let term_of =
        |written: &Type| Some(expand(written, project)).filter(|it| it.size() <= LARGEST_TYPE).map(|it| term(&it));
    for module in &site.modules {
        let title = module.document.module_name();
        let is_own = module.group <= Group::Internal;
        let summary = |text: Option<&str>| markdown::summary(&Comment::parse(text.unwrap_or("")).text);
        let (address, about) = (format!("{}.html", module.page), summary(module.document.documentation()));
        entries.push(json!({ "name": title, "shown": format!("module {title}"), "module": "", "address": address, "summary": about, "isOwn": is_own }));
        for namespace in [Namespace::Type, Namespace::Value] {
            let is_at_home = |name: &&Name| name.module == module.document.name;
            for &name in module.interface.exported(namespace).values().filter(is_at_home) {
                let about = summary(project.documentation(name, namespace).as_deref());
                let address = site.address(name, namespace);
                let mut entry = json!({ "name": name.text.as_str(), "module": title, "address": address, "summary": about, "isOwn": is_own });
                if let Some(value) = project.value(name).filter(|_| namespace == Namespace::Value) {
                    entry["shown"] = format!("{} :: {}", curry_check::prefix(&name.text), value.scheme).into();
                    entry["type"] = term_of(&value.scheme.body).into();
                    entry["context"] = value.scheme.context.iter().filter_map(on_variable).collect();
                } else if let Some(definition) = project.type_definition(name) {
                    let keyword = match &definition.shape {
                        Shape::Data(data) if data.is_newtype => "newtype",
                        Shape::Data(_) => "data",
                        Shape::Class(_) => "class",
                        Shape::Synonym(body) => {
                            let meaning = term_of(body).map(|body| json!([definition.parameters.len(), body]));
                            meaning
                                .into_iter()
                                .for_each(|meaning| _ = synonyms.entry(name.text.as_str()).or_insert(meaning));
                            "type"
                        }
                    };
                    entry["shown"] = format!("{keyword} {}", name.text).into();
                }
                entries.push(entry);
            }
        }
    }
    let mut instances = BTreeMap::<_, BTreeSet<_>>::new();
    for (class, head) in site.modules.iter().flat_map(|module| module.interface.instances.keys()) {
        instances.entry(class.text.as_str()).or_default().insert(head.map_or("*", |head| head.text.as_str()));
    }
    json!({ "version": 1, "entries": entries, "synonyms": synonyms, "instances": instances })
}

/// The class and the variable of a constraint such as `Eq a`.
fn on_variable(predicate: &Predicate) -> Option<Value> {
    let [Type::Variable(variable, arguments)] = &predicate.arguments[..] else { return None };
    arguments.is_empty().then(|| json!([predicate.class.text.as_str(), variable]))
}

fn term(written: &Type) -> Value {
    let applied =
        |head: Value, arguments: &[Type]| arguments.iter().fold(head, |head, argument| json!([head, term(argument)]));
    match written {
        Type::Variable(index, arguments) => applied((*index).into(), arguments),
        Type::Constructor(name, arguments) | Type::Synonym(name, arguments) => {
            applied(name.text.as_str().into(), arguments)
        }
        Type::Function(argument, result) => json!([["->", term(argument)], term(result)]),
    }
}
