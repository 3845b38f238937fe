//! What to tell somebody who used a name that is not in scope.

use super::Scope;
use crate::report::{advised, listed, prefix};
use crate::{Interfaces, Namespace, ValueKind};
use curry_source::{Diagnostic, Fix, Symbol};
use curry_syntax::QualifiedName;

impl Scope<'_> {
    /// The error for an unknown name. `locals` are the local names in scope there.
    pub fn unknown(
        &self,
        namespace: Namespace,
        name: QualifiedName,
        what: &str,
        locals: impl Iterator<Item = Symbol>,
    ) -> Diagnostic {
        let error = Diagnostic::error(name.span, format!("unknown {what} `{name}`")).label(name.span, "not in scope");
        self.advise(error, namespace, name, locals)
    }

    /// Adds help to a message about a name that is not in scope, and the fixes for it.
    pub fn advise(
        &self,
        mut message: Diagnostic,
        namespace: Namespace,
        name: QualifiedName,
        locals: impl Iterator<Item = Symbol>,
    ) -> Diagnostic {
        if !self.reporter.may_advise() {
            return message;
        }
        let is_type = namespace == Namespace::Type;
        message = message.fix(Fix::Import { qualifier: name.module, name: name.text, is_type });
        if let Some(qualifier) = name.module
            && !self.layers().any(|layer| self.is_named(layer, qualifier))
            && self.imports.iter().all(|(import, _)| import.qualifier != qualifier)
        {
            return message.help(self.advice_on_qualifier(qualifier, name.text));
        }
        let all = self.all_names(namespace).into_iter();
        let usable = all.filter(|&(qualifier, _, bare)| name.module.map_or(bare, |wanted| wanted == qualifier));
        let near = nearest(&name.text, locals.filter(|_| name.module.is_none()).chain(usable.map(|found| found.1)));
        let near = near.map(|text| QualifiedName { text, ..name });
        message.fixes.extend(near.map(|near| Fix::Replace(near.to_string())));
        let advice = self
            .advice_on_imports(namespace, name)
            .or_else(|| self.advice_on_namespace(namespace, name))
            .or_else(|| self.advice_on_import(name.text).filter(|_| name.module.is_none()))
            .or_else(|| haskellism(&name.text))
            .or_else(|| Some(format!("did you mean `{}`?", near?)));
        advised(message, advice)
    }

    fn advice_on_qualifier(&self, qualifier: Symbol, text: Symbol) -> String {
        if let Some((import, _)) = self.imports.iter().find(|(import, _)| import.module == qualifier) {
            format!("`{qualifier}` is imported as `{0}`: write `{0}.{text}`", import.qualifier)
        } else if self.names_constructor(qualifier) || qualifier.starts_with(char::is_lowercase) {
            if let super::Found::One(name) = self.lookup(Namespace::Value, None, text)
                && matches!(self.value(name).map(|value| &value.kind), Some(ValueKind::Label { .. }))
            {
                return format!("a field is selected by calling its label: write `{text} {qualifier}`");
            }
            format!("no module is imported as `{qualifier}`; to compose functions, write `{qualifier} . {text}`")
        } else {
            format!("no module is imported as `{qualifier}`: add `import qualified {qualifier}`")
        }
    }

    /// An imported module has the name, but the import does not bring it.
    fn advice_on_imports(&self, namespace: Namespace, name: QualifiedName) -> Option<String> {
        let text = name.text;
        let exporter = self
            .imports
            .iter()
            .find_map(|(import, interface)| Some((import, *interface.exported(namespace).get(&text)?)));
        let Some((import, entity)) = exporter else {
            let mut interfaces = self.imports.iter().filter(|(import, _)| import.module != "Prelude");
            let owner = interfaces.find_map(|(_, interface)| interface.defines(namespace, text))?.module;
            let is_library = self.others.exporters(text).iter().any(|module| *module != owner);
            return (!is_library).then(|| format!("`{owner}` defines it, but does not export it"));
        };
        let (module, qualifier) = (import.module, import.qualifier);
        Some(if import.admits(namespace, text) && import.qualified_only {
            format!("`{module}` is imported qualified: write `{qualifier}.{text}`")
        } else if import.admits(namespace, text) {
            format!("it is in `{module}`: write `{qualifier}.{text}`")
        } else if import.hiding {
            format!("the import of `{module}` hides it")
        } else {
            let entry = match self.value(entity).map(|value| &value.kind) {
                Some(ValueKind::Constructor { data_type, .. }) if namespace == Namespace::Value => {
                    format!("{data_type}(..)")
                }
                _ => prefix(&text),
            };
            format!("add `{entry}` to the list in the import of `{module}`")
        })
    }

    /// The name is in scope, but as a type where a value is needed, or the other way round.
    fn advice_on_namespace(&self, namespace: Namespace, name: QualifiedName) -> Option<String> {
        let other = if namespace == Namespace::Value { Namespace::Type } else { Namespace::Value };
        let super::Found::One(entity) = self.lookup(other, name.module, name.text) else { return None };
        if other == Namespace::Value {
            let ValueKind::Constructor { data_type, .. } = &self.value(entity)?.kind else { return None };
            return Some(format!("`{name}` is a constructor, not a type; its type is `{data_type}`"));
        }
        let constructors = self.constructors_of(entity).into_iter().map(|found| found.constructor.name);
        let visible: Vec<_> = constructors.filter(|&found| self.is_visible(found)).map(|found| found.text).collect();
        Some(match (self.class(entity), visible.is_empty()) {
            (Some(_), _) => format!("`{name}` is a class, not a value"),
            (None, true) => format!("`{name}` is a type, not a value"),
            (None, false) => format!("`{name}` is a type; its values are made with {}", listed(visible, "and")),
        })
    }

    /// A module that is not imported has the name.
    pub(super) fn advice_on_import(&self, text: Symbol) -> Option<String> {
        let mut modules = self.others.exporters(text);
        modules.retain(|module| *module != "Prelude" && *module != self.own.name);
        modules.truncate(3);
        let imports = modules.iter().map(|module| format!("import {module}"));
        (!modules.is_empty()).then(|| format!("add {}", listed(imports, "or")))
    }
}

/// The candidate that is the fewest slips of the finger away, if any is near enough.
pub(crate) fn nearest(text: &str, candidates: impl Iterator<Item = Symbol>) -> Option<Symbol> {
    let length = text.chars().count();
    let allowed = (length / 3).min(3);
    let lower = text.to_lowercase();
    let similar =
        candidates.filter(|candidate| *candidate != text && candidate.chars().count().abs_diff(length) <= allowed);
    let distance = |candidate: Symbol| {
        (strsim::osa_distance(&lower, &candidate.to_lowercase()), strsim::osa_distance(text, &candidate), candidate)
    };
    let (slips, _, best) = similar.filter(|_| length <= 100).map(distance).min()?;
    (slips <= allowed).then_some(best)
}

/// What Curry has in place of a name from Haskell, or of a habit from another language.
pub(crate) fn haskellism(text: &str) -> Option<String> {
    if let Some(instead) = successor(text) {
        return Some(format!("`{text}` is from an older Prelude: write {instead}"));
    }
    let instead = match text {
        "Integer" | "Natural" | "Word" | "Int64" | "Int32" => "write `Int`, which is unbounded",
        "Double" => "write `Float`, which has double precision",
        "Rational" | "Ratio" => "write `Float`, or keep a pair of `Int`s",
        "Text" | "ByteString" => "write `String`",
        "Foldable" | "Traversable" => "`foldr`, `length` and `mapM` work on lists, so write `[a]` for `t a`",
        "Semigroup" => "use `Monoid`, whose operation is `mappend`",
        "MonadPlus" => "use `Alternative`",
        "mzero" => "write `empty`",
        "mplus" => "write `<|>`",
        "<>" => "write `mappend`, or `++` for lists",
        "undefined" => "write `failed`, or `error \"undefined\"`",
        "fromInteger" => "write `fromInt`",
        "toInteger" => "write `toInt`",
        "fromRational" => "write `fromFloat`",
        "toRational" => "write `toFloat`",
        "traverse" => "write `mapM`",
        "traverse_" => "write `mapM_`",
        "sequenceA" => "write `sequence`",
        "for_" => "write `forM_`, from `Control.Monad`",
        "foldMap" => "write `mconcat (map f xs)`",
        "subtract" => "write `\\x -> x - n`",
        "sortOn" => "write `sortBy (\\x y -> key x <= key y)`, from `Data.List`",
        "comparing" => "`sortBy` takes a test, as in `sortBy (\\x y -> key x <= key y)`",
        "readLn" => "write `fmap read getLine`",
        "interact" => "read the input with `getContents`, from `System.IO`",
        "List" => "write `[a]` for a list of `a`",
        "Boolean" => "write `Bool`",
        "Str" => "write `String`",
        "len" => "write `length`",
        "..." => "a range has two dots, as in `[1 .. 10]`",
        "!=" => "write `/=`",
        "%" => "write `mod` between backquotes",
        "!" => {
            "there are no bang patterns or strict fields: use `seq`, `$!` or a `STRATEGY` pragma; lists are indexed with `!!`"
        }
        "forall" => "leave it out, since type variables are quantified anyway",
        _ => return None,
    };
    Some(format!("Curry has no `{text}`: {instead}"))
}

/// What has taken the place of a name of PAKCS 2.
fn successor(text: &str) -> Option<&'static str> {
    Some(match text {
        "done" => "`return ()`",
        "mapIO" => "`mapM`",
        "mapIO_" => "`mapM_`",
        "sequenceIO" => "`sequence`",
        "sequenceIO_" => "`sequence_`",
        "foldIO" => "`foldM`, from `Control.Monad`",
        "forIO" => "`forM`, from `Control.Monad`",
        "forIO_" => "`forM_`, from `Control.Monad`",
        "showError" => "`show`",
        "negateFloat" => "`negate`",
        "i2f" => "`fromInt`",
        "+." | "-." | "*." | "/." => "the operator without its dot",
        _ => return None,
    })
}
