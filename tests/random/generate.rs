//! Generates well-typed programs, from the type that is wanted downward. A seed always gives the same program.
//!
//! Every recursion is on a smaller argument, so only narrowing can make a program run for ever.

use crate::forms::{FORMS, Form, HoleKind, Token};
use crate::program::{Expression, Function, Part, Program};
use crate::types::{BORDERS, FLOATS, Features, SMALL, Substitution, Type, construct};

/// The weights of a call of a top-level function, and of a recursive call, beside those of the forms.
const CALL_WEIGHT: u32 = 70;
const RECURSION_WEIGHT: u32 = 400;
const MOST_FUNCTIONS: usize = 5;
const FLAVOURS: usize = 12;

/// So many programs in a row share a module, and one compilation of the library.
pub const BATCH: u64 = 40;

pub fn generate(seed: u64) -> Program {
    let batch = seed / BATCH;
    let is_action = batch % 8 == 7;
    // The compiler makes use of what a whole module never does, so in every other one all programs have the same features.
    let flavour = fastrand::Rng::with_seed(if batch % 2 == 1 { batch } else { seed }).usize(..FLAVOURS);
    let mut generator =
        Generator { random: fastrand::Rng::with_seed(seed), seed, names: 0, functions: vec![], started: 0 };
    let (choice, logic) = (Features::CHOICE, Features::CHOICE.with(Features::LOGIC));
    let (errors, threads, capsules) = (Features::ERRORS, Features::THREADS, Features::CAPSULES);
    let features = if is_action {
        [errors, choice.with(errors), choice.with(errors), choice.with(capsules)][flavour % 4]
    } else {
        let all: [Features; FLAVOURS] = [
            Features::NONE,
            logic.with(capsules),
            errors,
            choice,
            choice,
            choice.with(errors),
            logic,
            logic.with(errors),
            logic.with(threads),
            logic.with(threads).with(capsules),
            choice.with(Features::SETS),
            choice.with(Features::SETS).with(capsules),
        ];
        all[flavour]
    };
    let result = if is_action { Type::Action } else { generator.data_type(2) };
    let size = generator.random.u32(8..48);
    let reads = generator.percent(15);
    let features = if reads { features.with(Features::INPUT) } else { features };
    let mut goal = generator.expression(&result, &Scope { features, ..Scope::default() }, size);
    if reads {
        let start = "case unsafePerformIO (fmap (Just . map ord) getContents) of Just input -> ";
        goal = Expression { result, parts: vec![Part::Text(start.into()), Part::Expression(goal)] };
    }
    let functions = generator.functions.into_iter().map(|(function, _)| function).collect();
    let is_ordered = !features.has(threads) && !features.has(Features::SETS);
    Program { seed, functions, goal, is_ordered, most_work: None }
}

struct Generator {
    random: fastrand::Rng,
    seed: u64,
    names: u32,
    functions: Vec<(Function, Callable)>,
    /// The functions that are finished or under way.
    started: usize,
}

#[derive(Clone)]
struct Callable {
    name: String,
    parameters: Vec<Type>,
    result: Type,
    features: Features,
    /// For a recursive call: the argument that is given, by its place.
    smaller: Option<(usize, String)>,
}

#[derive(Clone, Default)]
struct Scope {
    features: Features,
    variables: Vec<(String, Type)>,
    recursions: Vec<Callable>,
}

impl Generator {
    fn one_of<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.random.usize(..all.len())].clone()
    }

    fn percent(&mut self, chance: u32) -> bool {
        self.random.u32(..100) < chance
    }

    fn name(&mut self, letter: char) -> String {
        self.names += 1;
        format!("{letter}{}", self.names)
    }

    fn data_type(&mut self, depth: u32) -> Type {
        match self.random.u32(..if depth == 0 { 14 } else { 22 }) {
            0..7 => Type::Int,
            7..10 => Type::Bool,
            10 => Type::Float,
            11 => Type::Colour,
            12 => Type::Nat,
            13 => Type::Tree,
            14..18 => Type::List(Box::new(self.data_type(0))),
            18 => Type::Maybe(Box::new(self.data_type(0))),
            _ => Type::Pair(Box::new(self.data_type(depth - 1)), Box::new(self.data_type(depth - 1))),
        }
    }

    /// Often one that is wanted or at hand, so that variables get used.
    fn type_for(&mut self, variable: char, wanted: &Type, scope: &Scope) -> Type {
        loop {
            let candidate = match self.random.u32(..20) {
                0..5 => wanted.clone(),
                5..12 if !scope.variables.is_empty() => self.one_of(&scope.variables).1,
                12 => Type::Function(Box::new(self.data_type(0)), Box::new(self.data_type(0))),
                _ => self.data_type(1),
            };
            if candidate.suits(variable) {
                return candidate;
            }
        }
    }

    fn expression(&mut self, wanted: &Type, scope: &Scope, size: u32) -> Expression {
        if size <= 1 || matches!(wanted, Type::Numeral(_)) {
            return Expression::text(wanted, self.leaf(wanted, scope, 2));
        }
        let fits = |form: &&Form| scope.features.has(form.needs) && form.result.matches(wanted, &mut vec![]);
        let forms: Vec<&Form> = FORMS.iter().filter(fits).collect();
        let recursions: Vec<Callable> = scope
            .recursions
            .iter()
            .filter(|it| it.result == *wanted && scope.features.has(it.features))
            .cloned()
            .collect();
        let calls = if *wanted == Type::Action { 0 } else { CALL_WEIGHT };
        let recursive = if recursions.is_empty() { 0 } else { RECURSION_WEIGHT };
        let mut ticket = self.random.u32(..forms.iter().map(|form| form.weight).sum::<u32>() + calls + recursive);
        for form in forms {
            if ticket < form.weight {
                return self.fill(form, wanted, scope, size - 1);
            }
            ticket -= form.weight;
        }
        let callee = if ticket < recursive { Some(self.one_of(&recursions)) } else { self.callee(wanted, scope) };
        match callee {
            Some(callee) => self.call(&callee, scope, size - 1),
            None => self.expression(wanted, scope, size),
        }
    }

    fn leaf(&mut self, wanted: &Type, scope: &Scope, depth: u32) -> String {
        let variables: Vec<&String> = scope.variables.iter().filter(|it| it.1 == *wanted).map(|it| &it.0).collect();
        if !variables.is_empty() && self.percent(85) {
            let recent = if self.percent(50) { variables.len() - 1 } else { self.random.usize(..variables.len()) };
            return variables[recent].clone();
        }
        if *wanted == Type::Int && !scope.variables.is_empty() && self.percent(60) {
            let (variable, its_type) = self.one_of(&scope.variables);
            match its_type {
                Type::Bool => return format!("(weight ({variable} :: Bool))"),
                Type::Colour => return format!("(fromEnum (next {variable}))"),
                Type::Nat => return format!("(natural {variable})"),
                Type::Tree => return format!("(total {variable})"),
                Type::List(_) => return format!("(length {variable})"),
                _ => {}
            }
        }
        if scope.features.has(Features::CHOICE) && depth == 2 && wanted.is_data() && self.percent(8) {
            let sides = [(); 2].map(|()| self.leaf(wanted, scope, 1));
            return format!("({})", sides.join(" ? "));
        }
        match wanted {
            Type::Int if self.percent(8) => self.one_of(BORDERS).into(),
            Type::Int => self.one_of(SMALL).into(),
            Type::Float => self.one_of(FLOATS).into(),
            Type::Numeral(numerals) => self.one_of(numerals).into(),
            Type::Action => wanted.simplest(),
            Type::Function(from, to) => {
                let (parameter, mut inner) = (self.name('x'), scope.clone());
                inner.variables.push((parameter.clone(), (**from).clone()));
                format!("((\\{parameter} -> {}) :: {wanted})", self.leaf(to, &inner, depth))
            }
            _ => {
                let constructors = wanted.constructors();
                let (constructor, fields) = match constructors.last() {
                    Some(last) if depth > 0 && self.percent(40) => last.clone(),
                    _ if depth > 0 || matches!(wanted, Type::Bool | Type::Colour) => self.one_of(&constructors),
                    _ => constructors[0].clone(),
                };
                if fields.is_empty() && matches!(wanted, Type::List(_) | Type::Maybe(_)) {
                    return wanted.simplest();
                }
                let fields: Vec<_> =
                    fields.iter().map(|field| self.leaf(field, scope, depth.saturating_sub(1))).collect();
                construct(constructor, &fields)
            }
        }
    }

    /// Shares out a size among so many parts.
    fn sizes(&mut self, size: u32, count: usize) -> Vec<u32> {
        let shares: Vec<u32> = (0..count).map(|_| self.random.u32(1..5)).collect();
        shares.iter().map(|share| (size * share).div_ceil(shares.iter().sum())).collect()
    }

    fn fill(&mut self, form: &Form, wanted: &Type, scope: &Scope, size: u32) -> Expression {
        let mut substitution = Substitution::new();
        form.result.matches(wanted, &mut substitution);
        let mut instantiate = |generator: &mut Self, general: &Type| {
            general.substitute(&mut |variable| {
                if substitution.iter().all(|(name, _)| *name != variable) {
                    substitution.push((variable, generator.type_for(variable, wanted, scope)));
                }
                substitution.iter().find(|(name, _)| *name == variable).map_or(Type::Int, |it| it.1.clone())
            })
        };
        self.names += 1;
        let suffix = self.names;
        let mut sizes = self.sizes(size, form.tokens.iter().filter(|token| matches!(token, Token::Hole(_))).count());
        let mut parts = vec![];
        for token in &form.tokens {
            parts.push(match token {
                Token::Text(character) => Part::Text(character.to_string()),
                Token::Name(letter) => Part::Text(format!("{letter}{suffix}")),
                Token::Type(variable) => Part::Text(instantiate(self, &Type::Variable(*variable)).to_string()),
                Token::SearchFunction(general) => {
                    let (mut result, mut parameters) = (instantiate(self, general), vec![]);
                    while let Type::Function(from, to) = result {
                        parameters.push(*from);
                        result = *to;
                    }
                    let features = self.search_features();
                    Part::Text(self.function(parameters, result, features).name)
                }
                Token::Hole(hole) => {
                    let mut inner = match hole.kind {
                        HoleKind::Any => scope.clone(),
                        HoleKind::Deterministic => {
                            let features =
                                scope.features.within(Features::ERRORS.with(Features::CAPSULES).with(Features::INPUT));
                            Scope { features, variables: scope.variables.clone(), recursions: vec![] }
                        }
                        HoleKind::Search => {
                            let features = self.search_features().with(scope.features.within(Features::INPUT));
                            Scope { features, ..Scope::default() }
                        }
                    };
                    for (letter, general) in &hole.binders {
                        inner.variables.push((format!("{letter}{suffix}"), instantiate(self, general)));
                    }
                    let wanted = instantiate(self, &hole.wanted);
                    Part::Expression(self.expression(&wanted, &inner, sizes.pop().unwrap_or(0)))
                }
            });
        }
        Expression { result: wanted.clone(), parts }
    }

    /// What a nested search may use. Searches nest less often the more functions there are.
    fn search_features(&mut self) -> Features {
        let logic = Features::LOGIC.with(Features::THREADS);
        let nesting =
            if self.started < MOST_FUNCTIONS { Features::SETS.with(Features::CAPSULES) } else { Features::NONE };
        Features::CHOICE.with(self.one_of(&[Features::NONE, Features::LOGIC, logic, nesting, nesting]))
    }

    fn callee(&mut self, wanted: &Type, scope: &Scope) -> Option<Callable> {
        let all = self.functions.iter().map(|(_, callable)| callable);
        let fitting: Vec<Callable> =
            all.filter(|it| it.result == *wanted && scope.features.has(it.features)).cloned().collect();
        if !fitting.is_empty() && self.percent(60) {
            return Some(self.one_of(&fitting));
        }
        (self.started < MOST_FUNCTIONS).then(|| {
            let count = self.one_of(&[0, 1, 1, 1, 2, 2, 2, 3, 7]);
            let parameters = (0..count).map(|_| self.type_for('b', wanted, scope)).collect();
            self.function(parameters, wanted.clone(), scope.features.without(Features::INPUT))
        })
    }

    fn call(&mut self, callee: &Callable, scope: &Scope, size: u32) -> Expression {
        let mut parts = vec![Part::Text(format!("({}", callee.name))];
        let sizes = self.sizes(size, callee.parameters.len());
        for (place, (parameter, size)) in callee.parameters.iter().zip(sizes).enumerate() {
            parts.push(Part::Text(" ".into()));
            parts.push(match &callee.smaller {
                Some((given, argument)) if *given == place => Part::Text(argument.clone()),
                _ => Part::Expression(self.expression(parameter, scope, size)),
            });
        }
        parts.push(Part::Text(")".into()));
        Expression { result: callee.result.clone(), parts }
    }

    fn function(&mut self, parameters: Vec<Type>, result: Type, features: Features) -> Callable {
        self.started += 1;
        let name = format!("f{}_{}", self.seed, self.started);
        let callable = Callable { name: name.clone(), parameters, result, features, smaller: None };
        let count = callable.parameters.len();
        // One rule for each constructor of one parameter, and with choice, some that overlap them.
        let inductive = (count > 0 && self.percent(75)).then(|| self.random.usize(..count));
        let mut cases: Vec<_> = inductive
            .into_iter()
            .flat_map(|place| callable.parameters[place].constructors().into_iter().map(move |it| Some((place, it))))
            .collect();
        if cases.is_empty() {
            cases.push(None);
        } else if cases.len() > 1 && self.percent(6) {
            cases.remove(0);
        }
        let complete = cases.len();
        while features.has(Features::CHOICE) && self.percent(30) {
            cases.push(None);
        }
        let mut rules: Vec<_> = cases
            .into_iter()
            .enumerate()
            .map(|(number, case)| self.rule(&callable, case, number >= complete))
            .collect();
        self.random.shuffle(&mut rules);
        let signature = callable.parameters.iter().map(|it| format!("{it} -> ")).collect::<String>();
        let function = Function { name, signature: format!("{signature}{}", callable.result), rules };
        self.functions.push((function, callable.clone()));
        callable
    }

    /// A spare rule may have any patterns, as the others cover the arguments.
    fn rule(&mut self, callable: &Callable, case: Option<(usize, (&str, Vec<Type>))>, is_spare: bool) -> Vec<Part> {
        let mut scope = Scope { features: callable.features, ..Scope::default() };
        let mut head = String::new();
        for (place, parameter) in callable.parameters.iter().enumerate() {
            let first = scope.variables.len();
            let pattern = match &case {
                Some((inductive, (constructor, fields))) if *inductive == place => {
                    construct(constructor, &fields.iter().map(|it| self.pattern(it, &mut scope, 0)).collect::<Vec<_>>())
                }
                _ => self.pattern(parameter, &mut scope, if is_spare { 2 } else { 0 }),
            };
            if case.as_ref().is_some_and(|(inductive, _)| *inductive == place) {
                let smaller = scope.variables[first..].iter().filter(|(_, its_type)| its_type == parameter);
                let calls =
                    smaller.map(|(name, _)| Callable { smaller: Some((place, name.clone())), ..callable.clone() });
                scope.recursions.extend(calls.collect::<Vec<_>>());
            }
            head += &(pattern + " ");
        }
        let guards: &[&str] = match self.random.u32(..10) {
            0 | 1 => &["| ", " = ", " | otherwise = "],
            2 if is_spare => &["| ", " = "],
            _ => &["= "],
        };
        let mut parts = vec![Part::Text(head)];
        for text in guards {
            let (wanted, size) =
                if *text == "| " { (&Type::Bool, 4) } else { (&callable.result, self.random.u32(1..9)) };
            parts.extend([Part::Text(text.to_string()), Part::Expression(self.expression(wanted, &scope, size))]);
        }
        parts
    }

    fn pattern(&mut self, wanted: &Type, scope: &mut Scope, depth: u32) -> String {
        let constructors = wanted.constructors();
        let mut below = |generator: &mut Self, wanted: &Type| generator.pattern(wanted, scope, depth - 1);
        match wanted {
            _ if depth == 0 || self.percent(35) => {}
            Type::Int => return self.one_of(SMALL).into(),
            Type::List(element) if wanted.is_data() && self.percent(40) => {
                let [before, middle, after] = [wanted, element, wanted].map(|part| below(self, part));
                return format!("({before} ++ {middle} : {after})");
            }
            Type::Nat if self.percent(30) => {
                return format!("(add {} (S {}))", below(self, wanted), below(self, wanted));
            }
            _ if !constructors.is_empty() => {
                let (constructor, fields) = self.one_of(&constructors);
                return construct(constructor, &fields.iter().map(|it| below(self, it)).collect::<Vec<_>>());
            }
            _ => {}
        }
        let repeated = scope.variables.iter().find(|(_, its_type)| its_type == wanted && wanted.is_data());
        if let Some((name, _)) = repeated.filter(|_| depth > 0 && self.percent(25)) {
            return name.clone();
        }
        let name = self.name('p');
        scope.variables.push((name.clone(), wanted.clone()));
        name
    }
}
