//! A function as H/N rules, in the notation of "Needed Computations Shortcutting Needed Steps" (Antoy, Johannsen, Libby).
//!
//! Each path through the cases on a function's arguments is a rule, and an earlier rule has priority. `H(x)` evaluates
//! the node `x`. At `Level::Plain` a call is built and given to `H`; above that, `H_f` is called in its place.

use curry_core::{Case, Expression, Function, Level, Pattern, Symbol, Variable, split_name};
use rustc_hash::FxHashMap;

/// The rules of `H` for a function, a line each.
pub fn rules(function: &Function, level: Level) -> String {
    let mut uses = FxHashMap::default();
    function.body.walk(|expression| {
        if let Expression::Variable(variable) = expression {
            *uses.entry(*variable).or_default() += 1;
        }
    });
    let mut writer =
        Writer { function, level, uses, texts: FxHashMap::default(), patterns: FxHashMap::default(), lines: vec![] };
    writer.tree(&function.body, &function.parameters);
    writer.lines.concat()
}

struct Writer<'a> {
    function: &'a Function,
    level: Level,
    uses: FxHashMap<Variable, usize>,
    /// What stands in the place of a variable on right-hand sides.
    texts: FxHashMap<Variable, String>,
    /// What the path so far has matched a variable of the left-hand side with.
    patterns: FxHashMap<Variable, &'a Pattern>,
    lines: Vec<String>,
}

impl<'a> Writer<'a> {
    /// `open` are the variables of the left-hand side.
    fn tree(&mut self, expression: &'a Expression, open: &[Variable]) {
        let inductive = |case: &Case| match case.scrutinee.bare() {
            Expression::Variable(variable) if open.contains(variable) && !case.branches.is_empty() => Some(*variable),
            _ => None,
        };
        curry_source::deeper(|| match expression.bare() {
            Expression::Case(case) if let Some(variable) = inductive(case) => self.branch(case, variable, open),
            other => {
                let rule = format!("{} = {}\n", self.left_side(None), self.needed(other));
                self.lines.push(rule);
            }
        })
    }

    fn branch(&mut self, case: &'a Case, inductive: Variable, open: &[Variable]) {
        let others: Vec<_> = open.iter().copied().filter(|&variable| variable != inductive).collect();
        for branch in &case.branches {
            self.patterns.insert(inductive, &branch.pattern);
            self.name_binder(case, inductive);
            self.tree(&branch.body, &[&others, branch.pattern.variables()].concat());
        }
        self.patterns.remove(&inductive);
        let is_complete = matches!(&case.branches[0].pattern,
            Pattern::Constructor(first, _) if first.siblings as usize == case.branches.len());
        let (left, name) = (self.left_side(None), self.name(inductive));
        let condition = if is_complete { String::new() } else { format!("    if {name} is a call") };
        self.lines.push(format!("{left} = {}{condition}\n", self.left_side(Some(inductive))));
        match &case.default {
            _ if is_complete => {}
            Some(default) => {
                self.name_binder(case, inductive);
                self.tree(default, &others);
            }
            None => self.lines.push(format!("{left} = abort\n")),
        }
    }

    fn name_binder(&mut self, case: &Case, inductive: Variable) {
        if let Some(binder) = case.binder {
            self.texts.insert(binder, self.position(inductive, None));
        }
    }

    /// With `H` around the variable that is being evaluated.
    fn left_side(&self, evaluated: Option<Variable>) -> String {
        let arguments: Vec<_> = self.function.parameters.iter().map(|&it| self.position(it, evaluated)).collect();
        self.head(&short(self.function.name), &arguments)
    }

    fn position(&self, variable: Variable, evaluated: Option<Variable>) -> String {
        match self.patterns.get(&variable) {
            Some(pattern) => self.pattern(pattern, evaluated),
            None if evaluated == Some(variable) => format!("H({})", self.name(variable)),
            None => self.name(variable),
        }
    }

    fn pattern(&self, pattern: &Pattern, evaluated: Option<Variable>) -> String {
        match pattern {
            Pattern::Literal(literal) => literal.to_string(),
            Pattern::Constructor(constructor, fields) => term(
                &short(constructor.name),
                &fields.iter().map(|&it| self.position(it, evaluated)).collect::<Vec<_>>(),
            ),
        }
    }

    fn name(&self, variable: Variable) -> String {
        let written = self.function.variable_names.iter().find(|(named, _)| *named == variable);
        written.map_or_else(|| format!("x{}", variable.0), |(_, name)| name.to_string())
    }

    fn head(&self, function: &str, arguments: &[String]) -> String {
        match self.level {
            Level::Plain => format!("H({})", term(function, arguments)),
            _ if arguments.is_empty() => format!("H_{function}"),
            _ => format!("H_{function}({})", arguments.join(", ")),
        }
    }

    /// An expression whose head normal form is wanted.
    fn needed(&mut self, expression: &Expression) -> String {
        curry_source::deeper(|| match expression.bare() {
            Expression::Variable(variable)
                if self.patterns.contains_key(variable) || self.texts.contains_key(variable) =>
            {
                self.lazy(expression)
            }
            Expression::Variable(variable) => format!("H({})", self.name(*variable)),
            Expression::Call(name, arguments) => {
                let arguments = self.all(arguments);
                self.head(&short(*name), &arguments)
            }
            Expression::Primitive(primitive, arguments) => {
                let arguments = self.all(arguments);
                self.head(&primitive.name(), &arguments)
            }
            Expression::Apply(function, arguments) => {
                let arguments = [vec![self.needed(function)], self.all(arguments)].concat();
                self.head("apply", &arguments)
            }
            Expression::Fail => "abort".into(),
            other => self.compound(other, Self::needed),
        })
    }

    /// An expression that is built as a graph.
    fn lazy(&mut self, expression: &Expression) -> String {
        curry_source::deeper(|| match expression.bare() {
            Expression::Variable(variable) => {
                self.texts.get(variable).cloned().unwrap_or_else(|| self.position(*variable, None))
            }
            Expression::Call(name, arguments) => term(&short(*name), &self.all(arguments)),
            Expression::Primitive(primitive, arguments) => term(&primitive.name(), &self.all(arguments)),
            Expression::Apply(function, arguments) => {
                term("apply", &[vec![self.lazy(function)], self.all(arguments)].concat())
            }
            Expression::Fail => "failed".into(),
            other => self.compound(other, Self::lazy),
        })
    }

    fn all(&mut self, expressions: &[Expression]) -> Vec<String> {
        expressions.iter().map(|expression| self.lazy(expression)).collect()
    }

    fn names(&self, variables: &[Variable]) -> Vec<String> {
        variables.iter().map(|&variable| self.name(variable)).collect()
    }

    /// What the paper has no notation for is written as in Curry, with its results in the manner of `result`.
    fn compound(&mut self, expression: &Expression, result: fn(&mut Self, &Expression) -> String) -> String {
        match expression {
            Expression::Literal(literal) => literal.to_string(),
            Expression::Construct(constructor, fields) => term(&short(constructor.name), &self.all(fields)),
            Expression::Free => "_".into(),
            Expression::Lambda(parameters, body) => {
                format!("(\\{} -> {})", self.names(parameters).join(" "), self.needed(body))
            }
            Expression::Let(variable, value, body) => {
                format!("let {} = {} in {}", self.name(*variable), self.lazy(value), result(self, body))
            }
            Expression::LetRec(bindings, body) => {
                let bindings: Vec<_> =
                    bindings.iter().map(|(it, value)| format!("{} = {}", self.name(*it), self.lazy(value))).collect();
                format!("let {} in {}", bindings.join("; "), result(self, body))
            }
            Expression::Or(left, right) => format!("({} ? {})", result(self, left), result(self, right)),
            Expression::Join(join) => {
                let label = term(&format!("j{}", join.label.0), &self.names(&join.parameters));
                format!("join {label} = {} in {}", result(self, &join.definition), result(self, &join.body))
            }
            Expression::Jump(label, arguments) => term(&format!("j{}", label.0), &self.all(arguments)),
            Expression::Case(case) => self.case(case, result),
            _ => unreachable!("the callers write the rest"),
        }
    }

    fn case(&mut self, case: &Case, result: fn(&mut Self, &Expression) -> String) -> String {
        let scrutinee = self.needed(&case.scrutinee);
        let is_used_once = case.binder.is_some_and(|binder| self.uses.get(&binder) == Some(&1));
        if let (Some(binder), [], Some(body), true) = (case.binder, &case.branches[..], &case.default, is_used_once) {
            // This is the paper's O_R: `H` stands around an argument that is known to be needed.
            self.texts.insert(binder, scrutinee);
            return result(self, body);
        }
        let mut branches = vec![];
        let binder = case.binder.map(|binder| self.name(binder));
        self.texts.extend(case.binder.zip(binder.clone()));
        for branch in &case.branches {
            let alias = binder.as_ref().map_or(String::new(), |name| format!("{name}@"));
            branches.push(format!("{alias}{} -> {}", self.pattern(&branch.pattern, None), result(self, &branch.body)));
        }
        branches.extend(
            case.default.as_ref().map(|it| format!("{} -> {}", binder.as_deref().unwrap_or("_"), result(self, it))),
        );
        format!("case {scrutinee} of {{ {} }}", branches.join("; "))
    }
}

fn short(name: Symbol) -> String {
    split_name(&name).1.to_owned()
}

fn term(symbol: &str, arguments: &[String]) -> String {
    let is_operator = symbol.chars().all(|character| character.is_ascii_punctuation() && !"([_".contains(character));
    match arguments {
        [] => symbol.to_owned(),
        [left, right] if is_operator => format!("({left} {symbol} {right})"),
        _ if symbol.starts_with("(,") => format!("({})", arguments.join(", ")),
        _ => format!("{symbol}({})", arguments.join(", ")),
    }
}
