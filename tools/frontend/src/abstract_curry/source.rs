//! What the checked tree no longer says of how a module was written, but its places and its text do.

use crate::program::{PRELUDE, Program};
use curry_check::tree::{self, Binding, BindingKind, Expression, ExpressionKind, Local, Pattern, PatternKind};
use curry_check::{Interfaces, Name, Namespace, ValueKind};
use curry_source::{Span, Symbol};

/// In the package `base` this module has functions of its own. Ours passes the Prelude's on.
const TEXT_SHOW: &str = "Text.Show";

#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub program: &'a Program<'a>,
    pub tree: &'a tree::Module,
}

/// The labels between the braces of a record in the order of the text, each with its place among the fields.
pub(super) type Labels = Vec<(Name, usize)>;

impl<'a> Source<'a> {
    pub fn text(self, start: u32, end: u32) -> &'a str {
        self.program.source(self.tree.name).text.get(start as usize..end as usize).unwrap_or_default()
    }

    pub fn local(self, local: Local) -> (Symbol, Span) {
        self.tree.locals[local.0 as usize]
    }

    /// The bindings of a block in the order of the text. Those of `x, y free` are together.
    pub fn declarations(self, groups: &[tree::Group]) -> Vec<Vec<&Binding>> {
        let mut bindings: Vec<_> = groups.iter().flat_map(|group| &group.bindings).collect();
        bindings.sort_by_key(|binding| match &binding.kind {
            BindingKind::Function(_, function) => function.span,
            BindingKind::Free(local) => self.local(*local).1,
            _ => binding.span,
        });
        let is_one_declaration = |first: &&Binding, second: &&Binding| match (&first.kind, &second.kind) {
            (BindingKind::Free(first), BindingKind::Free(second)) => {
                !self.text(self.local(*first).1.end, self.local(*second).1.start).contains("free")
            }
            _ => false,
        };
        bindings.chunk_by(is_one_declaration).map(<[_]>::to_vec).collect()
    }

    /// Whether this is the signature of a local variable, which stands elsewhere.
    pub fn is_implied(typed: &Expression, signature: &tree::Signature) -> bool {
        signature.span.to(typed.span) != typed.span
    }

    /// The name of a function as the reference has it.
    pub fn function(self, name: Name, written: Span) -> Name {
        let imports = self.program.interface(self.tree.name).map_or(&[][..], |interface| &interface.imports);
        let qualifier = self.text(written.start, written.end).trim_matches(['(', ')', '`', ' ']).rsplit_once('.');
        let brings = |module: &str| {
            let exports =
                || self.program.interface(module.into()).is_some_and(|it| it.exported_values.contains_key(&name.text));
            imports.iter().any(|import| {
                import.module == module
                    && qualifier.map_or(!import.qualified_only, |(qualifier, _)| import.qualifier == qualifier)
                    && import.admits(Namespace::Value, name.text)
                    && exports()
            })
        };
        let is_moved = name.module == PRELUDE && brings(TEXT_SHOW) && !brings(PRELUDE);
        if is_moved { Name { module: TEXT_SHOW.into(), ..name } } else { name }
    }

    /// The checked tree has records by position. One was written with braces if its text ends in a brace that belongs
    /// to none of its fields.
    pub fn is_record(self, whole: Span, fields: &[Span]) -> bool {
        let text = self.text(whole.start, whole.end).trim_end_matches(|it: char| it == ')' || it.is_whitespace());
        text.ends_with('}') && fields.iter().all(|field| (field.end as usize) < whole.start as usize + text.len())
    }

    /// None unless it has braces. A field that `may_be_missing` was written if it is a `_`.
    fn labels(self, constructor: Name, whole: Span, fields: &[(Span, bool)]) -> Option<Labels> {
        let is_written = |(span, may_be_missing): &(Span, bool)| {
            !may_be_missing || self.text(span.start, span.end).trim_matches(['(', ')', ' ']) == "_"
        };
        let mut written: Vec<usize> = (0..fields.len()).filter(|place| is_written(&fields[*place])).collect();
        written.sort_by_key(|place| fields[*place].0);
        self.is_record(whole, &Vec::from_iter(written.iter().map(|place| fields[*place].0))).then_some(())?;
        written.into_iter().map(|place| Some((self.label(constructor, place)?, place))).collect()
    }

    pub fn label(self, constructor: Name, place: usize) -> Option<Name> {
        let ValueKind::Constructor { labels, .. } = &self.program.value(constructor)?.kind else { return None };
        Some(Name { text: *labels.get(place)?, ..constructor })
    }

    pub fn labels_of_pattern(self, pattern: &Pattern) -> Option<Labels> {
        let PatternKind::Constructor(constructor, fields) = &pattern.kind else { return None };
        let fields = Vec::from_iter(fields.iter().map(|it| (it.span, matches!(it.kind, PatternKind::Wildcard))));
        self.labels(constructor.name, pattern.span, &fields)
    }

    /// With the constructor.
    pub fn labels_of_construction(
        self,
        whole: Span,
        head: &Expression,
        fields: &[Expression],
    ) -> Option<(Name, Labels)> {
        let ExpressionKind::Constructor(constructor) = &head.kind else { return None };
        let fields = Vec::from_iter(fields.iter().map(|it| (it.span, matches!(it.kind, ExpressionKind::Free))));
        Some((constructor.name, self.labels(constructor.name, whole, &fields)?))
    }

    pub fn labels_of_update(self, update: &tree::Update) -> Vec<(Name, &Expression)> {
        let (constructor, places) = &update.constructors[0];
        let label = |index| self.label(constructor.name, places.iter().position(|place| *place == Some(index))?);
        update.values.iter().enumerate().filter_map(|(index, value)| Some((label(index)?, value))).collect()
    }
}
