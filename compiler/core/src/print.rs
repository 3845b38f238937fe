//! Core as text that reads like Curry.
//!
//! Names from the Prelude, and from the module of the function that is printed, lose their qualifier. A variable has
//! its name from the source, with its number if the function has another of that name, and is `vN` otherwise. A
//! flexible case is an `fcase`, `case e as v of` names the head normal form, and source notes are left out.

use crate::known::{PRELUDE, cons};
use crate::{
    Case, DataType, Expression, Function, Literal, Matching, Module, Pattern, Program, Role, Symbol, Variable,
};
use curry_source::deeper;
use rustc_hash::FxHashMap;
use std::fmt::{Display, Formatter, Result, Write};

impl Display for Program {
    fn fmt(&self, out: &mut Formatter) -> Result {
        functions(out, self.functions.values())
    }
}

/// With its types and the roles of its functions: all that [`crate::parse`] needs.
impl Display for Module {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let names = Names { home: self.name.as_str(), ..Names::default() };
        let mut printer = Printer::new(out, &names);
        self.types.iter().try_for_each(|data_type| printer.data_type(data_type))?;
        functions(out, &self.functions)
    }
}

fn functions<'a>(out: &mut Formatter, all: impl IntoIterator<Item = &'a Function>) -> Result {
    for (index, function) in all.into_iter().enumerate() {
        out.write_str(if index > 0 { "\n" } else { "" })?;
        if function.role != Role::Ordinary {
            writeln!(out, "{{-# {:?} #-}}", function.role)?;
        }
        writeln!(out, "{function}")?;
    }
    Ok(())
}

impl Display for Function {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let names = Names::of(self);
        let mut printer = Printer::new(out, &names);
        printer.name(self.name)?;
        printer.binders(&self.parameters)?;
        printer.out.write_str(" =")?;
        printer.body(&self.body)
    }
}

impl Display for Expression {
    fn fmt(&self, out: &mut Formatter) -> Result {
        Names::default().show(self).fmt(out)
    }
}

impl Display for Pattern {
    fn fmt(&self, out: &mut Formatter) -> Result {
        Printer::new(out, &Names::default()).pattern(self)
    }
}

impl Display for Variable {
    fn fmt(&self, out: &mut Formatter) -> Result {
        write!(out, "v{}", self.0)
    }
}

impl Display for Literal {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Literal::Int(value) => write!(out, "{value}"),
            Literal::Big(value) => write!(out, "{value}"),
            Literal::Float(value) => write!(out, "{value:?}"),
            Literal::Char(code) => quoted(out, '\'', [*code]),
            Literal::String(text) => quoted(out, '"', text.chars().map(u32::from)),
        }
    }
}

fn quoted(out: &mut Formatter, quote: char, codes: impl IntoIterator<Item = u32>) -> Result {
    out.write_char(quote)?;
    let mut after_number = false;
    for code in codes {
        let character = char::from_u32(code);
        if std::mem::take(&mut after_number) && character.is_some_and(|it| it.is_ascii_digit()) {
            out.write_str("\\&")?;
        }
        match character {
            Some('\n') => out.write_str("\\n")?,
            Some('\t') => out.write_str("\\t")?,
            Some(special) if special == quote || special == '\\' => write!(out, "\\{special}")?,
            Some(plain) if !plain.is_control() => out.write_char(plain)?,
            _ => {
                after_number = true;
                write!(out, "\\{code}")?
            }
        }
    }
    out.write_char(quote)
}

/// The module and the rest of a qualified name: `Data.List.\\` is `Data.List` and `\\`.
pub fn split_name(name: &str) -> (&str, &str) {
    let mut start = 0;
    loop {
        let rest = &name[start..];
        match rest.find(|it: char| !(it.is_alphanumeric() || "_'-".contains(it))) {
            Some(length) if rest.starts_with(is_word) && rest[length..].starts_with('.') && length + 1 < rest.len() => {
                start += length + 1
            }
            _ => return (&name[..start.saturating_sub(1)], rest),
        }
    }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub(crate) fn is_operator(name: &str) -> bool {
    !split_name(name).1.contains(|it| is_word(it) || it == '(' || it == '[')
}

fn is_tuple(name: Symbol) -> bool {
    matches!(split_name(&name), (PRELUDE, rest) if rest.starts_with("(,") && rest.ends_with(",)"))
}

/// How one function's variables, and the names of its module, are written.
#[derive(Default)]
pub struct Names {
    home: &'static str,
    variables: FxHashMap<Variable, String>,
}

impl Names {
    pub fn of(function: &Function) -> Names {
        Names { home: split_name(function.name.as_str()).0, variables: variable_names(function) }
    }

    /// A part of the function.
    pub fn show(&self, expression: &Expression) -> impl Display {
        std::fmt::from_fn(move |out| Printer::new(out, self).expression(expression, Place::Open))
    }
}

fn variable_names(function: &Function) -> FxHashMap<Variable, String> {
    let mut uses = FxHashMap::<Symbol, u32>::default();
    function.variable_names.iter().for_each(|(_, name)| *uses.entry(*name).or_default() += 1);
    let looks_made_up = |name: &str| name.strip_prefix('v').is_some_and(|rest| rest.parse::<u32>().is_ok());
    let text = |variable: Variable, name: Symbol| match name {
        _ if !name.starts_with(is_word) => variable.to_string(),
        _ if uses[&name] > 1 || looks_made_up(&name) => format!("{name}_{}", variable.0),
        _ => name.to_string(),
    };
    function.variable_names.iter().map(|&(variable, name)| (variable, text(variable, name))).collect()
}

/// Where an expression stands, by how tightly it has to hold together there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Open,
    /// Right of `:`, or between commas.
    Tail,
    Operand,
    Argument,
}

/// Deeper levels are not indented further, which keeps the text in proportion to the expression.
const DEEPEST_INDENT: usize = 60;

struct Printer<'a, 'f> {
    out: &'a mut Formatter<'f>,
    names: &'a Names,
    level: usize,
}

impl<'a, 'f> Printer<'a, 'f> {
    fn new(out: &'a mut Formatter<'f>, names: &'a Names) -> Self {
        Printer { out, names, level: 0 }
    }

    fn new_line(&mut self) -> Result {
        write!(self.out, "\n{:1$}", "", 2 * self.level.min(DEEPEST_INDENT))
    }

    fn indented(&mut self, print: impl FnOnce(&mut Self) -> Result) -> Result {
        self.level += 1;
        print(self)?;
        self.level -= 1;
        Ok(())
    }

    fn short(&self, name: Symbol) -> &'static str {
        let (module, rest) = split_name(name.as_str());
        if module == self.names.home || module == PRELUDE { rest } else { name.as_str() }
    }

    fn name(&mut self, name: Symbol) -> Result {
        let short = self.short(name);
        if is_operator(&name) { write!(self.out, "({short})") } else { self.out.write_str(short) }
    }

    fn variable(&mut self, variable: Variable) -> Result {
        match self.names.variables.get(&variable) {
            Some(name) => self.out.write_str(name),
            None => variable.fmt(self.out),
        }
    }

    fn binders(&mut self, variables: &[Variable]) -> Result {
        variables.iter().try_for_each(|variable| self.out.write_char(' ').and_then(|()| self.variable(*variable)))
    }

    fn data_type(&mut self, data_type: &DataType) -> Result {
        write!(self.out, "data {} = ", self.short(data_type.name))?;
        self.separated(&data_type.constructors, " | ", |printer, (constructor, _)| {
            printer.name(constructor.name)?;
            printer.out.write_str(&" _".repeat(constructor.arity as usize))
        })?;
        self.out.write_str("\n\n")
    }

    fn pattern(&mut self, pattern: &Pattern) -> Result {
        match pattern {
            Pattern::Literal(literal) => literal.fmt(self.out),
            Pattern::Constructor(constructor, fields) => {
                let fields: Vec<_> = fields.iter().copied().map(Expression::Variable).collect();
                self.call(constructor.name, &fields)
            }
        }
    }

    /// What follows `=` or `->`: on a line of its own if it is a block.
    fn body(&mut self, body: &Expression) -> Result {
        self.indented(|printer| {
            if is_block(body) { printer.new_line() } else { printer.out.write_char(' ') }?;
            printer.expression(body, Place::Open)
        })
    }

    fn expression(&mut self, expression: &Expression, place: Place) -> Result {
        let expression = expression.bare();
        if tightness(expression) >= place {
            return deeper(|| self.unbracketed(expression));
        }
        self.out.write_char('(')?;
        if is_block(expression) {
            self.indented(|printer| printer.expression(expression, Place::Open))?;
        } else {
            self.expression(expression, Place::Open)?;
        }
        self.out.write_char(')')
    }

    fn unbracketed(&mut self, expression: &Expression) -> Result {
        match expression {
            Expression::Variable(variable) => self.variable(*variable),
            Expression::Literal(literal) => literal.fmt(self.out),
            Expression::Free => self.out.write_str("free"),
            Expression::Fail => self.out.write_str("failed"),
            Expression::Call(name, arguments) => self.call(*name, arguments),
            Expression::Construct(constructor, fields) => self.call(constructor.name, fields),
            Expression::Primitive(primitive, arguments) => {
                self.out.write_str(&primitive.name())?;
                self.arguments(arguments)
            }
            Expression::Apply(function, arguments) => {
                self.expression(function, Place::Argument)?;
                self.arguments(arguments)
            }
            Expression::Jump(label, arguments) => {
                write!(self.out, "jump j{}", label.0)?;
                self.arguments(arguments)
            }
            Expression::Lambda(parameters, body) => {
                self.out.write_char('\\')?;
                self.separated(parameters, " ", |printer, parameter| printer.variable(*parameter))?;
                self.out.write_str(" ->")?;
                self.body(body)
            }
            Expression::Let(variable, value, body) => {
                self.binding("let ", *variable, value)?;
                self.expression(body, Place::Open)
            }
            Expression::LetRec(bindings, body) => {
                for (index, (variable, value)) in bindings.iter().enumerate() {
                    self.binding(if index == 0 { "let rec " } else { "and " }, *variable, value)?;
                }
                self.expression(body, Place::Open)
            }
            Expression::Join(join) => {
                write!(self.out, "join j{}", join.label.0)?;
                self.binders(&join.parameters)?;
                self.out.write_str(" =")?;
                self.body(&join.definition)?;
                self.new_line()?;
                self.expression(&join.body, Place::Open)
            }
            Expression::Case(case) => self.case(case),
            Expression::Or(left, right) => {
                self.expression(left, Place::Tail)?;
                if is_block(left) { self.new_line() } else { self.out.write_char(' ') }?;
                self.out.write_str("? ")?;
                self.expression(
                    right,
                    if matches!(right.bare(), Expression::Or(..)) { Place::Open } else { Place::Tail },
                )
            }
            Expression::At(_, inner) => self.unbracketed(inner),
        }
    }

    fn binding(&mut self, keyword: &str, variable: Variable, value: &Expression) -> Result {
        self.out.write_str(keyword)?;
        self.variable(variable)?;
        self.out.write_str(" =")?;
        self.body(value)?;
        self.new_line()
    }

    fn case(&mut self, case: &Case) -> Result {
        self.out.write_str(if case.matching == Matching::Flexible { "fcase " } else { "case " })?;
        self.expression(&case.scrutinee, Place::Tail)?;
        if let Some(binder) = case.binder {
            self.out.write_str(" as ")?;
            self.variable(binder)?;
        }
        self.out.write_str(" of")?;
        self.indented(|printer| {
            let branches = case.branches.iter().map(|branch| (Some(&branch.pattern), &branch.body));
            for (pattern, body) in branches.chain(case.default.iter().map(|body| (None, body))) {
                printer.new_line()?;
                match pattern {
                    Some(pattern) => printer.pattern(pattern)?,
                    None => printer.out.write_char('_')?,
                }
                printer.out.write_str(" ->")?;
                printer.body(body)?;
            }
            Ok(())
        })
    }

    fn call(&mut self, name: Symbol, arguments: &[Expression]) -> Result {
        match arguments {
            _ if is_tuple(name) => {
                self.out.write_char('(')?;
                self.separated(arguments, ", ", |printer, argument| printer.expression(argument, Place::Tail))?;
                self.out.write_char(')')
            }
            [left, right] if is_operator(&name) => {
                self.expression(left, Place::Operand)?;
                write!(self.out, " {} ", self.short(name))?;
                let chained = matches!(right.bare(), Expression::Construct(next, _) if next.name == name);
                self.expression(right, if chained && name == cons().name { Place::Tail } else { Place::Operand })
            }
            _ => self.name(name).and_then(|()| self.arguments(arguments)),
        }
    }

    fn arguments(&mut self, arguments: &[Expression]) -> Result {
        arguments.iter().try_for_each(|it| self.out.write_char(' ').and_then(|()| self.expression(it, Place::Argument)))
    }

    fn separated<T>(&mut self, items: &[T], separator: &str, print: impl Fn(&mut Self, &T) -> Result) -> Result {
        for (index, item) in items.iter().enumerate() {
            self.out.write_str(if index > 0 { separator } else { "" })?;
            print(self, item)?;
        }
        Ok(())
    }
}

/// Whether it takes several lines by its own form.
fn is_block(expression: &Expression) -> bool {
    let by_form = |expression: &Expression| {
        use Expression::{Case, Join, Let, LetRec};
        matches!(expression.bare(), Let(..) | LetRec(..) | Case(_) | Join(_))
    };
    match expression.bare() {
        Expression::Or(left, right) => by_form(left) || by_form(right),
        other => by_form(other),
    }
}

/// The tightest place where it needs no brackets.
fn tightness(expression: &Expression) -> Place {
    let applied = |arguments: &[Expression]| if arguments.is_empty() { Place::Argument } else { Place::Operand };
    let named = |name: Symbol, arguments: &[Expression]| match arguments {
        _ if is_tuple(name) => Place::Argument,
        [_, _] if is_operator(&name) => Place::Tail,
        _ => applied(arguments),
    };
    match expression {
        Expression::Literal(Literal::Int(value)) if *value < 0 => Place::Tail,
        Expression::Literal(Literal::Big(value)) if value.sign() == num_bigint::Sign::Minus => Place::Tail,
        Expression::Literal(Literal::Float(value)) if value.is_sign_negative() => Place::Tail,
        Expression::Variable(_) | Expression::Literal(_) | Expression::Free | Expression::Fail => Place::Argument,
        Expression::Call(name, arguments) => named(*name, arguments),
        Expression::Construct(constructor, fields) => named(constructor.name, fields),
        Expression::Primitive(_, arguments) | Expression::Apply(_, arguments) => applied(arguments),
        Expression::Jump(..) => Place::Operand,
        _ => Place::Open,
    }
}
