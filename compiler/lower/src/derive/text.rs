//! `showsPrec` and `readsPrec`. Both follow one description of how a constructor is written, so `read` undoes `show`.

use super::{Deriving, Variant};
use crate::build::{integer, list, prelude, string, tuple, variable, variables};
use crate::data::notation;
use crate::lowering::Definition;
use curry_check::tree::{Dictionary, Evidence};
use curry_core::{Expression, Known, Notation, Variable};
use curry_syntax::is_operator;

/// The precedence of an application.
const APPLICATION: u8 = 10;
/// The precedence of an argument, and of all that never needs brackets.
const ARGUMENT: u8 = 11;

enum Piece {
    Token(&'static str),
    Space,
    /// A field, by its index, and the precedence of its place.
    Field(usize, u8),
}

fn name(text: &'static str) -> Vec<Piece> {
    let tokens = if is_operator(text) { vec!["(", text, ")"] } else { vec![text] };
    tokens.into_iter().map(Piece::Token).collect()
}

/// The precedence of a constructor with its fields, and the pieces of its text.
fn layout((declaration, fields): &Variant) -> (u8, Vec<Piece>) {
    use Piece::{Field, Space, Token};
    let constructor = declaration.constructor.name.text.as_str();
    let mut pieces = name(constructor);
    match notation(declaration) {
        Notation::Infix(level) => {
            (level, vec![Field(0, level + 1), Space, Token(constructor), Space, Field(1, level + 1)])
        }
        Notation::Prefix => {
            pieces.extend((0..fields.len()).flat_map(|index| [Space, Field(index, ARGUMENT)]));
            (if fields.is_empty() { ARGUMENT } else { APPLICATION }, pieces)
        }
        Notation::Record(labels) => {
            for (index, label) in labels.iter().enumerate() {
                pieces.extend(if index == 0 { [Space, Token("{")] } else { [Token(","), Space] });
                pieces.extend(name(label.as_str()));
                pieces.extend([Space, Token("="), Space, Field(index, 0)]);
            }
            pieces.push(Token("}"));
            (APPLICATION, pieces)
        }
    }
}

impl Deriving<'_, '_> {
    pub fn shows(&mut self) -> Definition {
        let [context, value, rest] = self.fresh();
        let body = self.analyse(value, |this, variant, fields| {
            let (level, pieces) = layout(variant);
            let bracket = |side, text| match level {
                ARGUMENT => text,
                _ => prelude(side, vec![variable(context), integer(level), text]),
            };
            bracket(
                Known::DerivedOpen,
                this.show_pieces(&pieces, &variant.1, fields, bracket(Known::DerivedClose, variable(rest))),
            )
        });
        (vec![context, value, rest], body)
    }

    fn show_pieces(
        &mut self,
        pieces: &[Piece],
        dictionaries: &[Dictionary],
        fields: &[Variable],
        mut rest: Expression,
    ) -> Expression {
        let before =
            |text: String, rest| if text.is_empty() { rest } else { prelude(Known::Append, vec![string(&text), rest]) };
        let mut text = String::new();
        for piece in pieces.iter().rev() {
            match *piece {
                Piece::Token(token) => text.insert_str(0, token),
                Piece::Space => text.insert(0, ' '),
                Piece::Field(index, level) => {
                    let arguments =
                        vec![integer(level), variable(fields[index]), before(std::mem::take(&mut text), rest)];
                    rest = self.lowering.prelude_method(Known::ShowsPrec, dictionaries[index], arguments);
                }
            }
        }
        before(text, rest)
    }

    /// An operator whose left operand has the same type is read as what follows a value. Otherwise each operator would
    /// read that value again, which takes time exponential in the depth of its brackets.
    pub fn reads(&mut self) -> Definition {
        let [context, text] = self.fresh();
        let (mut starts, mut continuations) = (vec![], vec![]);
        for variant in self.variants() {
            let (level, pieces) = layout(variant);
            let fields = self.lowering.fresh_all(variant.1.len());
            let value = self.lowering.construct(variant.0.constructor, variables(&fields));
            if matches!(pieces[0], Piece::Field(..)) && self.is_own(variant.1[0]) {
                let reader =
                    self.read_pieces(&pieces[1..], &variant.1, Expression::lambda(fields[1..].to_vec(), value));
                continuations.push(tuple(vec![integer(level), Expression::lambda(vec![fields[0]], reader)]));
            } else {
                // A record needs no brackets as an argument, though it is shown with them.
                let level = if variant.0.labels.is_empty() { level } else { ARGUMENT };
                starts.push(tuple(vec![
                    integer(level),
                    self.read_pieces(&pieces, &variant.1, Expression::lambda(fields, value)),
                ]));
            }
        }
        let arguments = vec![list(starts), list(continuations), variable(context), variable(text)];
        (vec![context, text], prelude(Known::DerivedRead, arguments))
    }

    fn read_pieces(&mut self, pieces: &[Piece], dictionaries: &[Dictionary], build: Expression) -> Expression {
        pieces.iter().fold(prelude(Known::DerivedStart, vec![build]), |reader, piece| match *piece {
            Piece::Space => reader,
            Piece::Token(token) => prelude(Known::DerivedToken, vec![reader, string(token)]),
            Piece::Field(index, level) => {
                let field = self.lowering.prelude_method(Known::ReadsPrec, dictionaries[index], vec![integer(level)]);
                prelude(Known::DerivedField, vec![reader, field])
            }
        })
    }

    /// Whether a dictionary is the one that is being defined.
    fn is_own(&self, dictionary: Dictionary) -> bool {
        let evidence = &self.lowering.source.evidence;
        let Evidence::Instance(function, context) = evidence.get(dictionary) else { return false };
        let parameters = self.instance.dictionaries.iter().map(|&local| Evidence::Parameter(local));
        function == self.instance.function && evidence.list(context).map(|it| evidence.get(it)).eq(parameters)
    }
}
