//! `structuralEquality`, the private method by which a dictionary of `Eq` says whether `==` may act as `=:=`.
//!
//! A derived equality is structural if that of every type inside is. To ask the fields' dictionaries would loop on a
//! recursive type. So the module's own derived instances are followed here, each once, and the method asks only the
//! other instances that they reach, none of which leads back, and its own parameters.

use super::Deriving;
use crate::build::{boolean, conjunction, prelude, variable};
use crate::classes::instance_method;
use crate::lowering::Definition;
use curry_check::tree::{Derivation, Dictionary, Evidence};
use curry_core::{Expression, split_name};
use rustc_hash::FxHashSet;

const METHOD: &str = "structuralEquality";

/// Whether an instance is that of `Int`, `Float`, `Char`, lists or tuples, and so is structural if its context is.
fn is_built_in(instance: &str) -> bool {
    let Some(head) = instance.strip_prefix("Prelude.Eq#") else { return false };
    ["Int", "Float", "Char", "[]"].contains(&head) || head.starts_with('(')
}

fn fields(derivation: &Derivation, are_own: bool) -> impl Iterator<Item = (Dictionary, bool)> {
    derivation.constructors.iter().flat_map(|(_, fields)| fields).map(move |&field| (field, are_own))
}

impl Deriving<'_, '_> {
    pub fn structural_equality(&mut self) -> Definition {
        let [ignored] = self.fresh();
        (vec![ignored], self.questions(&variable(ignored)).map_or_else(|| boolean(false), conjunction))
    }

    /// None if a context has another class than `Eq`, which only a written instance can have asked for.
    fn questions(&mut self, ignored: &Expression) -> Option<Vec<Expression>> {
        let source = self.lowering.source;
        let mut instances = FxHashSet::from_iter([self.instance.function]);
        let mut parameters = FxHashSet::default();
        let mut pending: Vec<_> = fields(self.derivation, true).collect();
        let mut questions = Vec::new();
        while let Some((dictionary, is_own)) = pending.pop() {
            match source.evidence.get(dictionary) {
                Evidence::Parameter(local) if source.locals[local.0 as usize].0 == "Eq" => {
                    // Another instance's parameter stands for a dictionary that was pending when it was entered.
                    if is_own && parameters.insert(local) {
                        questions.push(self.lowering.prelude_method(METHOD, dictionary, vec![ignored.clone()]));
                    }
                }
                Evidence::Instance(instance, context) if split_name(&instance).1.starts_with("Eq#") => {
                    let context = source.evidence.list(context);
                    let stand_ins = vec![prelude("Eq#Int", vec![]); context.len()];
                    pending.extend(context.map(|dictionary| (dictionary, is_own)));
                    if is_built_in(&instance) || !instances.insert(instance) {
                        continue;
                    }
                    match self.lowering.derivations.get(&instance) {
                        Some(derivation) => pending.extend(fields(derivation, false)),
                        None => {
                            let arguments = stand_ins.into_iter().chain([ignored.clone()]).collect();
                            questions.push(Expression::Call(instance_method(instance, METHOD), arguments))
                        }
                    }
                }
                _ => return None,
            }
        }
        Some(questions)
    }
}
