//! The readers of `System.IO.Unsafe`, whose signatures promise a value of any type.
//!
//! Nothing can be read safely without knowing the type, so each use stands for the reader of `ReadShowTerm`, and asks
//! for `Data`. Where that cannot be had the program is still accepted, with a warning, and reads no value of that type.

use super::Inference;
use super::solve::{Cause, Wanted};
use super::store::TypeId;
use crate::Name;
use crate::tree::{Dictionaries, Evidence};
use curry_core::Known;
use curry_source::{Diagnostic, Span};

impl Name {
    /// For such a reader, the function that a use of it calls, with one dictionary.
    pub fn typed_reader(self) -> Option<Name> {
        match self.known()? {
            Known::ReadAnyTerm => Some(Known::ReadTerm.into()),
            Known::ReadsAnyTerm => Some(Known::ReadsTerm.into()),
            _ => None,
        }
    }
}

impl Inference<'_> {
    /// The type and the dictionary of one use.
    pub(super) fn reader(&mut self, name: Name, span: Span) -> Option<(TypeId, Dictionaries)> {
        let first = self.wanted.len();
        let found = self.instance_of(name.typed_reader()?, span);
        self.wanted[first..].iter_mut().for_each(|wanted| wanted.cause = Cause::Reader);
        Some(found)
    }

    /// Settles a reader's constraint that has turned out not to hold.
    pub(super) fn read_nothing(&mut self, wanted: &Wanted) {
        let unknown = Evidence::Instance(Known::DataUnknownType.qualified(), Dictionaries::default());
        self.evidence.fill(wanted.slot, unknown);
        self.scope.reporter.warn("unreadable-type", || {
            let ([argument], [shown]) = self.show([wanted.constraint.arguments[0]], [&wanted.constraint]);
            Diagnostic::error(wanted.span, format!("this can read no value of type `{argument}`"))
                .label(wanted.span, format!("it needs `{shown}` to know the constructors"))
                .help("use it at a known type without functions, or add `Data` to the context")
        });
    }
}
