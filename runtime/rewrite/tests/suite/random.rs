//! Small random rewrite systems, as trees and as Curry.

use fastrand::Rng;
use std::collections::HashMap;
use std::fmt;

/// Names and arities. The first `CONSTRUCTORS` are constructors, and all others have rules.
pub const SYMBOLS: [(&str, usize); 10] =
    [("A", 0), ("B", 0), ("S", 1), ("P", 2), ("T", 3), ("c", 0), ("f", 1), ("g", 2), ("h", 2), ("k", 3)];
pub const CONSTRUCTORS: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Variable(usize),
    Apply(usize, Vec<Term>),
}

pub enum Condition {
    /// A term and a pattern.
    Oriented(Term, Term),
    Join(Term, Term),
}

pub struct System {
    pub rules: Vec<(Term, Term)>,
    /// For each rule.
    pub conditions: Vec<Vec<Condition>>,
    pub annotations: Vec<Vec<i32>>,
    pub goals: Vec<Term>,
}

/// What a system may have.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub annotations: bool,
    pub repeated_variables: bool,
    pub calls_in_patterns: bool,
    /// Right sides and goals in which a variable or another subterm stands twice.
    pub sharing: bool,
    pub conditions: bool,
}

impl Term {
    /// Reads what is printed. The arities make the brackets needless.
    pub fn parse(text: &str) -> Term {
        fn next<'a>(words: &mut impl Iterator<Item = &'a str>) -> Term {
            let word = words.next().unwrap();
            let symbol = SYMBOLS.iter().position(|&(name, _)| name == word).unwrap_or_else(|| panic!("{word}"));
            Term::Apply(symbol, (0..SYMBOLS[symbol].1).map(|_| next(words)).collect())
        }
        next(&mut text.split([' ', '(', ')']).filter(|word| !word.is_empty()))
    }

    pub fn matches(&self, pattern: &Term, bindings: &mut HashMap<usize, Term>) -> bool {
        match (pattern, self) {
            (Term::Variable(variable), _) => bindings.entry(*variable).or_insert_with(|| self.clone()) == self,
            (Term::Apply(symbol, patterns), Term::Apply(own, arguments)) if symbol == own => {
                arguments.iter().zip(patterns).all(|(argument, pattern)| argument.matches(pattern, bindings))
            }
            _ => false,
        }
    }

    pub fn instance(&self, bindings: &HashMap<usize, Term>) -> Term {
        match self {
            Term::Variable(variable) => bindings[variable].clone(),
            Term::Apply(symbol, arguments) => {
                Term::Apply(*symbol, arguments.iter().map(|it| it.instance(bindings)).collect())
            }
        }
    }

    /// The subterm at a position whose arguments count from 1.
    pub fn at(&mut self, position: &[usize]) -> &mut Term {
        match (position, self) {
            ([first, rest @ ..], Term::Apply(_, arguments)) => arguments[first - 1].at(rest),
            (_, term) => term,
        }
    }

    pub fn arguments(&self) -> &[Term] {
        if let Term::Apply(_, arguments) = self { arguments } else { &[] }
    }

    pub fn subterms(&self) -> Vec<&Term> {
        std::iter::once(self).chain(self.arguments().iter().flat_map(Term::subterms)).collect()
    }

    /// Constant constructors aside.
    fn has_sharing(&self) -> bool {
        let subterms = self.subterms();
        let counts = |subterm: &Term| !matches!(subterm, Term::Apply(0 | 1, _));
        subterms.iter().enumerate().any(|(index, subterm)| counts(subterm) && subterms[..index].contains(subterm))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Term::Variable(number) => write!(out, "x{number}")?,
            Term::Apply(symbol, _) => out.write_str(SYMBOLS[*symbol].0)?,
        }
        self.arguments().iter().try_for_each(|argument| match argument.arguments() {
            [] => write!(out, " {argument}"),
            _ => write!(out, " ({argument})"),
        })
    }
}

impl fmt::Display for System {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "data U = A | B | S U | P U U | T U U U")?;
        for ((name, _), annotation) in SYMBOLS.iter().zip(&self.annotations) {
            let indices: Vec<String> = annotation.iter().map(i32::to_string).collect();
            writeln!(out, "{{-# STRATEGY {name} ({}) #-}}", indices.join(" "))?;
        }
        for ((left, right), conditions) in self.rules.iter().zip(&self.conditions) {
            let (mut guard, mut free) = (String::new(), Vec::new());
            for condition in conditions {
                guard += if guard.is_empty() { " | " } else { " & " };
                guard += &match condition {
                    Condition::Join(one, other) => format!("{one} =:= {other}"),
                    Condition::Oriented(term, pattern) => {
                        let is_new = |it: &&Term| matches!(it, Term::Variable(_)) && !left.subterms().contains(it);
                        free.extend(pattern.subterms().into_iter().filter(is_new).map(Term::to_string));
                        format!("{pattern} =:<= {term}")
                    }
                };
            }
            free.sort();
            free.dedup();
            let locals = if free.is_empty() { String::new() } else { format!(" where {} free", free.join(", ")) };
            writeln!(out, "{left}{guard} = {right}{locals}")?;
        }
        Ok(())
    }
}

struct Generator {
    random: Rng,
    features: Features,
    variables: usize,
}

pub fn system(seed: u64, features: Features) -> System {
    let mut generator = Generator { random: Rng::with_seed(seed), features, variables: 0 };
    let (mut rules, mut conditions) = (Vec::new(), Vec::new());
    for (function, &(_, arity)) in SYMBOLS.iter().enumerate().skip(CONSTRUCTORS) {
        for _ in 0..generator.random.usize(1..=1 + 2 * arity) {
            generator.variables = 0;
            let left = Term::Apply(function, (0..arity).map(|_| generator.pattern(2)).collect());
            let count = if features.conditions { generator.random.usize(..3) } else { 0 };
            conditions.push((0..count).map(|_| generator.condition(function)).collect());
            // Mostly calls of earlier functions, so that most runs end.
            let symbols = if generator.random.u8(..4) == 0 { SYMBOLS.len() } else { function };
            rules.push((left, generator.right_side(3, symbols)));
        }
    }
    generator.variables = 0;
    let goals = (0..4).map(|_| generator.right_side(4, SYMBOLS.len())).collect();
    System {
        rules,
        conditions,
        annotations: (0..SYMBOLS.len()).map(|symbol| generator.annotation(symbol)).collect(),
        goals,
    }
}

impl Generator {
    fn pattern(&mut self, depth: usize) -> Term {
        if depth > 0 && self.random.u8(..10) < 2 + 2 * depth as u8 {
            // `c` would be read as a variable.
            let is_call = self.features.calls_in_patterns && self.random.u8(..8) == 0;
            let symbol =
                if is_call { self.random.usize(6..9) } else { [0, 0, 1, 2, 2, 3, 3, 4][self.random.usize(..8)] };
            Term::Apply(symbol, (0..SYMBOLS[symbol].1).map(|_| self.pattern(depth - 1)).collect())
        } else if self.features.repeated_variables && self.variables > 0 && self.random.u8(..6) == 0 {
            Term::Variable(self.random.usize(..self.variables))
        } else {
            self.variables += 1;
            Term::Variable(self.variables - 1)
        }
    }

    /// It calls only the first so many symbols, and often the last of them on the first variable, as other rules do.
    fn condition(&mut self, symbols: usize) -> Condition {
        let term = match self.variables {
            1.. if self.random.bool() => Term::Apply(symbols - 1, vec![Term::Variable(0); SYMBOLS[symbols - 1].1]),
            _ => self.term(2, symbols),
        };
        if self.features.repeated_variables && self.random.u8(..3) == 0 {
            Condition::Join(term, self.term(1, symbols))
        } else {
            Condition::Oriented(term, self.pattern(1))
        }
    }

    fn right_side(&mut self, depth: usize, symbols: usize) -> Term {
        let mut candidates = std::iter::repeat_with(|| (self.term(depth, symbols), self.features.sharing));
        candidates.find(|(term, may_share)| *may_share || !term.has_sharing()).unwrap().0
    }

    fn term(&mut self, depth: usize, symbols: usize) -> Term {
        if self.variables > 0 && (depth == 0 || self.random.u8(..3) == 0) {
            return Term::Variable(self.random.usize(..self.variables));
        }
        let symbol = match (depth, self.random.usize(..symbols)) {
            (0, _) => self.random.usize(..2),
            (4, _) => self.random.usize(6..symbols),
            (_, any) => any,
        };
        Term::Apply(symbol, (0..SYMBOLS[symbol].1).map(|_| self.term(depth - 1, symbols)).collect())
    }

    fn annotation(&mut self, symbol: usize) -> Vec<i32> {
        let mut indices: Vec<i32> = (1..=SYMBOLS[symbol].1 as i32).collect();
        if self.features.annotations {
            indices.retain_mut(|index| {
                *index *= if self.random.bool() { 1 } else { -1 };
                self.random.u8(..6) > 0
            });
            indices.extend((symbol >= CONSTRUCTORS && self.random.u8(..4) == 0).then_some(0));
            self.random.shuffle(&mut indices);
        }
        let ends_in_zero = symbol >= CONSTRUCTORS && (!self.features.annotations || self.random.u8(..12) > 0);
        indices.extend(ends_in_zero.then_some(0));
        indices
    }
}
