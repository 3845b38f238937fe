//! The methods of derived instances. They are those that the reference derives, and call only what the Prelude exports.

use super::Head;
use super::expression::Translator;
use super::term::{Term, Variable};
use curry_check::Name;
use curry_check::tree::{ConstructorDeclaration, Derivation, Dictionary};
use curry_core::Literal;
use curry_source::Symbol;
use curry_syntax::{Notation, is_operator};

const APPLICATION: usize = 10;
const ARGUMENT: usize = 11;

type Variant = (ConstructorDeclaration, Vec<Dictionary>);

/// None for a method that is left to its default.
pub fn arity(method: Symbol) -> Option<usize> {
    match method.as_str() {
        "aValue" | "minBound" | "maxBound" => Some(0),
        "succ" | "pred" | "toEnum" | "fromEnum" | "enumFrom" => Some(1),
        "==" | "===" | "<=" | "showsPrec" | "readsPrec" | "enumFromThen" => Some(2),
        _ => None,
    }
}

/// A part of the text of a constructor.
enum Piece {
    Token(&'static str),
    Space,
    /// By its number, with the precedence of its place.
    Field(usize, usize),
}

fn pieces((declaration, fields): &Variant) -> (usize, Vec<Piece>) {
    use Piece::{Field, Space, Token};
    let name = |text: Symbol| match is_operator(&text) {
        true => vec![Token("("), Token(text.as_str()), Token(")")],
        false => vec![Token(text.as_str())],
    };
    let (text, level) = (declaration.constructor.name.text, usize::from(declaration.fixity.precedence));
    let mut pieces = name(text);
    match declaration.notation {
        Notation::Infix => {
            let operator = if is_operator(&text) {
                vec![Token(text.as_str())]
            } else {
                vec![Token("`"), Token(text.as_str()), Token("`")]
            };
            (
                level,
                [Field(0, level + 1), Space].into_iter().chain(operator).chain([Space, Field(1, level + 1)]).collect(),
            )
        }
        Notation::Record if !fields.is_empty() => {
            for (index, label) in declaration.labels.iter().enumerate() {
                pieces.extend(if index == 0 { [Space, Token("{")] } else { [Token(","), Space] });
                pieces.extend(name(*label).into_iter().chain([Space, Token("="), Space, Field(index, 0)]));
            }
            (APPLICATION, pieces.into_iter().chain([Token("}")]).collect())
        }
        _ => {
            pieces.extend((0..fields.len()).flat_map(|index| [Space, Field(index, ARGUMENT)]));
            (if fields.is_empty() { ARGUMENT } else { APPLICATION }, pieces)
        }
    }
}

fn exceeds(left: Term, right: Term) -> Term {
    Term::prelude("_impl#>#Prelude.Ord#Prelude.Int#", vec![left, right])
}

impl Translator<'_> {
    /// The body of a method over its parameters. `member` calls another method of the same instance.
    pub fn derived(
        &mut self,
        method: Symbol,
        of: &Derivation,
        parameters: &[Variable],
        member: &dyn Fn(&str) -> Term,
    ) -> Term {
        let (variants, arguments) = (&of.constructors[..], Term::variables(parameters));
        let constant = |index: usize| {
            variants.get(index).map_or_else(Term::failed, |(it, _)| Term::construct(it.constructor.name, vec![]))
        };
        let last = variants.len().wrapping_sub(1);
        let is_primitive = ["Int", "Float", "Char"].iter().any(|text| of.data_type.is_prelude(text));
        match (method.as_str(), parameters) {
            ("===", _) if is_primitive => Term::prelude(&format!("_impl#==#Prelude.Eq#{}#", of.data_type), arguments),
            ("aValue", _) if is_primitive => Term::prelude(&format!("aValue{}", of.data_type.text), vec![]),
            ("==" | "===", &[left, right]) => self.compared(
                variants,
                [left, right],
                |_, _| false,
                |this, dictionary, pair, rest| {
                    let equal = this.prelude_method(&method, dictionary, pair);
                    rest.into_iter().fold(equal, |equal, rest| Term::prelude("&&", vec![equal, rest]))
                },
            ),
            ("<=", &[left, right]) => self.compared(
                variants,
                [left, right],
                |first, second| first < second,
                |this, dictionary, pair, rest| {
                    let Some(rest) = rest else { return this.prelude_method("<=", dictionary, pair) };
                    let branch = |(text, body)| (Head::Constructor(Name::prelude(text)), vec![], body);
                    let branches =
                        [("LT", Term::boolean(true)), ("EQ", rest), ("GT", Term::boolean(false))].map(branch);
                    Term::case(false, this.prelude_method("compare", dictionary, pair), branches.into())
                },
            ),
            ("aValue", _) => {
                let mut value = |(declaration, fields): &Variant| {
                    let fields = fields.iter().map(|it| self.prelude_method("aValue", *it, vec![])).collect();
                    Term::construct(declaration.constructor.name, fields)
                };
                let values: Vec<Term> = variants.iter().map(&mut value).collect();
                values
                    .into_iter()
                    .reduce(|left, right| Term::Or(left.into(), right.into()))
                    .unwrap_or_else(Term::failed)
            }
            ("minBound" | "maxBound", _) => {
                let chosen = if method == "minBound" { 0 } else { last };
                let fields = variants.get(chosen).into_iter().flat_map(|(_, fields)| fields);
                constant(chosen).apply(Vec::from_iter(fields.map(|it| self.prelude_method(&method, *it, vec![]))))
            }
            ("succ", &[value]) => self.analysed(variants, value, |_, index, _| constant(index + 1)),
            ("pred", &[value]) => self.analysed(variants, value, |_, index, _| constant(index.wrapping_sub(1))),
            ("fromEnum", &[value]) => self.analysed(variants, value, |_, index, _| Term::integer(index)),
            ("toEnum", &[number]) => {
                let branch = |index: usize| (Head::Literal(Literal::Int(index as i64)), vec![], constant(index));
                Term::case(true, Term::Variable(number), (0..variants.len()).map(branch).collect())
            }
            ("enumFrom", _) => member("enumFromTo").apply(arguments).apply([constant(last)]),
            ("enumFromThen", &[first, second]) => {
                let [first, second] = [first, second].map(|it| member("fromEnum").apply([Term::Variable(it)]));
                member("enumFromThenTo").apply(arguments).apply([Term::branch(
                    exceeds(first, second),
                    constant(0),
                    constant(last),
                )])
            }
            ("showsPrec", &[context, value]) => {
                self.analysed(variants, value, |this, index, fields| this.shown(&variants[index], context, fields))
            }
            ("readsPrec", &[context, text]) => {
                let readings: Vec<Term> = variants.iter().map(|variant| self.read(variant, context, text)).collect();
                let joined = readings.into_iter().rev().reduce(|rest, first| Term::prelude("++", vec![first, rest]));
                joined.unwrap_or_else(|| Term::list([]))
            }
            _ => Term::failed(),
        }
    }

    fn analysed(
        &mut self,
        variants: &[Variant],
        value: Variable,
        mut body: impl FnMut(&mut Self, usize, &[Variable]) -> Term,
    ) -> Term {
        let mut branch = |(index, (declaration, fields)): (usize, &Variant)| {
            let fields = self.fresh_all(fields.len());
            let body = body(self, index, &fields);
            (Head::Constructor(declaration.constructor.name), fields, body)
        };
        Term::case(true, Term::Variable(value), variants.iter().enumerate().map(&mut branch).collect())
    }

    /// `field` is given two fields, and the comparison of those after them if there are any.
    fn compared(
        &mut self,
        variants: &[Variant],
        [left, right]: [Variable; 2],
        different: impl Fn(usize, usize) -> bool,
        field: impl Fn(&mut Self, Dictionary, Vec<Term>, Option<Term>) -> Term,
    ) -> Term {
        self.analysed(variants, left, |this, first, ours| {
            this.analysed(variants, right, |this, second, theirs| {
                if first != second {
                    return Term::boolean(different(first, second));
                }
                let compare = |rest, index: usize| {
                    Some(field(this, variants[first].1[index], Term::variables(&[ours[index], theirs[index]]), rest))
                };
                (0..ours.len()).rfold(None, compare).unwrap_or_else(|| Term::boolean(true))
            })
        })
    }

    fn shown(&mut self, variant: &Variant, context: Variable, fields: &[Variable]) -> Term {
        let (level, pieces) = pieces(variant);
        let (mut parts, mut text) = (Vec::new(), String::new());
        let flushed = |text: &mut String| {
            (!text.is_empty()).then(|| Term::prelude("showString", vec![Term::string(&std::mem::take(text))]))
        };
        for piece in pieces {
            match piece {
                Piece::Token(token) => text += token,
                Piece::Space => text.push(' '),
                Piece::Field(index, level) => {
                    parts.extend(flushed(&mut text));
                    let arguments = vec![Term::integer(level), Term::Variable(fields[index])];
                    parts.push(self.prelude_method("showsPrec", variant.1[index], arguments));
                }
            }
        }
        parts.extend(flushed(&mut text));
        let whole = parts
            .into_iter()
            .rev()
            .reduce(|rest, first| Term::prelude(".", vec![first, rest]))
            .unwrap_or_else(Term::failed);
        match level {
            ARGUMENT => whole,
            _ => Term::prelude("showParen", vec![exceeds(Term::Variable(context), Term::integer(level)), whole]),
        }
    }

    fn read(&mut self, variant: &Variant, context: Variable, text: Variable) -> Term {
        let (level, mut pieces) = pieces(variant);
        pieces.retain(|piece| !matches!(piece, Piece::Space));
        // The text before each piece, and after the last.
        let (rests, fields) = (self.fresh_all(pieces.len() + 1), self.fresh_all(variant.1.len()));
        let value = Term::construct(variant.0.constructor.name, Term::variables(&fields));
        let mut body = Term::list([Term::tuple(vec![value, Term::Variable(rests[pieces.len()])])]);
        for (place, piece) in pieces.iter().enumerate().rev() {
            let (pair, before) = (self.fresh(), Term::Variable(rests[place]));
            let (found, readings) = match *piece {
                Piece::Field(index, level) => (
                    fields[index],
                    self.prelude_method("readsPrec", variant.1[index], vec![Term::integer(level), before]),
                ),
                Piece::Token(token) => {
                    let found = self.fresh();
                    let is_it = Term::prelude("eqString", vec![Term::Variable(found), Term::string(token)]);
                    body = Term::branch(is_it, body, Term::list([]));
                    (found, Term::prelude("lex", vec![before]))
                }
                Piece::Space => continue,
            };
            let branch = (Head::Constructor(Name::tuple(2)), vec![found, rests[place + 1]], body);
            let next = self.anonymous("lambda", vec![pair], Term::case(true, Term::Variable(pair), vec![branch]));
            body = Term::prelude("concatMap", vec![next, readings]);
        }
        let needs_brackets = match variant.0.labels.is_empty() && level < ARGUMENT {
            true => exceeds(Term::Variable(context), Term::integer(level)),
            false => Term::boolean(false),
        };
        Term::prelude(
            "readParen",
            vec![needs_brackets, self.anonymous("lambda", vec![rests[0]], body), Term::Variable(text)],
        )
    }
}
