//! What a top-level declaration defines and mentions, as far as its text tells. Where only the scope could tell, it
//! names too much.

use curry_source::{Span, Symbol};
use curry_syntax::{Declaration, DeclarationKind, Pattern, PatternKind, Token, TokenKind};
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Rule,
    Signature,
    /// A fixity, or `external`.
    Annotation,
    /// A type or a class.
    Type,
    Instance,
    Default,
}

#[derive(Clone, Debug)]
pub(super) struct Outline {
    pub span: Span,
    pub sort: Sort,
    /// Values, types and classes alike. A signature or a fixity counts as defining its names.
    pub defines: Vec<Symbol>,
    /// Each name in it once, first those of its head: the part that other declarations can depend on.
    pub mentions: Vec<Symbol>,
    pub head_mentions: usize,
    /// A hash of the head's tokens and their layout.
    pub head: u64,
    /// The declarations with the same number were checked together.
    pub unit: usize,
}

impl Outline {
    pub fn of(declaration: &Declaration, tokens: &[Token]) -> Outline {
        let rest = &tokens[tokens.partition_point(|token| token.span.start < declaration.span.start)..];
        let tokens = &rest[..rest.iter().take_while(|token| token.span.start < declaration.span.end).count()];
        let sort = match &declaration.kind {
            DeclarationKind::Equation(_) => Sort::Rule,
            DeclarationKind::Signature(..) => Sort::Signature,
            DeclarationKind::Fixity { .. } | DeclarationKind::Free(_) | DeclarationKind::External(_) => {
                Sort::Annotation
            }
            DeclarationKind::Data(_) | DeclarationKind::Synonym { .. } | DeclarationKind::Class(_) => Sort::Type,
            DeclarationKind::Instance(_) => Sort::Instance,
            DeclarationKind::Default(_) => Sort::Default,
        };
        let is_head = |token: &&Token| sort != Sort::Instance || token.kind != TokenKind::Where;
        let (head, body) = tokens.split_at(tokens.iter().take_while(is_head).count());
        let mut hasher = FxHasher::default();
        for token in head {
            (token.kind as u8, token.text, token.module, token.starts_line.then_some(token.column)).hash(&mut hasher);
        }
        let mut mentions = names(head);
        let (head_mentions, mut defines) = (mentions.len(), vec![]);
        mentions.extend(names(body));
        add_definitions(declaration, &mut defines);
        Outline { span: declaration.span, sort, defines, mentions, head_mentions, head: hasher.finish(), unit: 0 }
    }

    /// Whether it is about types. The others were checked against it, and cannot be trusted once it has changed.
    pub fn is_about_types(&self) -> bool {
        matches!(self.sort, Sort::Type | Sort::Instance | Sort::Default)
    }

    pub fn head_mentions(&self) -> &[Symbol] {
        &self.mentions[..self.head_mentions]
    }
}

fn names(tokens: &[Token]) -> Vec<Symbol> {
    let mut names = Vec::from_iter(tokens.iter().map(|token| token.text).filter(|text| !text.is_empty()));
    names.sort_unstable_by_key(|text| text.as_ptr());
    names.dedup();
    names.shrink_to_fit();
    names
}

fn add_definitions(declaration: &Declaration, names: &mut Vec<Symbol>) {
    match &declaration.kind {
        DeclarationKind::Equation(equation) => add_functions(&equation.left, names),
        DeclarationKind::Signature(listed, _)
        | DeclarationKind::Fixity { operators: listed, .. }
        | DeclarationKind::Free(listed)
        | DeclarationKind::External(listed) => listed.iter().for_each(|name| add_function(name.text, names)),
        DeclarationKind::Data(data) => {
            let fields = data.constructors.iter().flat_map(|constructor| &constructor.arguments);
            let members = data.constructors.iter().map(|it| it.name).chain(fields.filter_map(|field| field.label));
            names.extend(members.chain([data.name]).map(|name| name.text));
        }
        DeclarationKind::Synonym { name, .. } => names.push(name.text),
        DeclarationKind::Class(class) => {
            names.push(class.name.text);
            class.members.iter().for_each(|member| add_definitions(member, names));
        }
        DeclarationKind::Instance(_) | DeclarationKind::Default(_) => {}
    }
}

/// All that a left side may define, or may have been meant to.
fn add_functions(left: &Pattern, names: &mut Vec<Symbol>) {
    match &left.kind {
        PatternKind::Name(name) | PatternKind::Apply(name, _) => add_function(name.text, names),
        PatternKind::Chain(first, rest) => {
            let operators = || rest.iter().map(|(name, _)| name.text);
            operators().filter(|text| *text != ":").for_each(|text| add_function(text, names));
            if matches!(first.kind, PatternKind::Apply(..)) || operators().any(|text| text == "!") {
                add_functions(first, names);
            }
        }
        _ => {}
    }
}

fn add_function(text: Symbol, names: &mut Vec<Symbol>) {
    names.push(text);
    names.extend(text.strip_suffix("'default").map(Symbol::from));
}
