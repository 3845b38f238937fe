//! Definitional trees as text, read back from unoptimised Core. Each line is a node with its pattern, as in section 2
//! of "Needed Computations Shortcutting Needed Steps" (Antoy, Johannsen, Libby).

use curry_core::{Case, Constructor, Definitions, Expression, Function, Module, Names, Pattern, Variable, known};
use curry_source::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// Deeper levels are not indented further.
const DEEPEST_INDENT: usize = 60;

/// The definitional trees of the functions that a module's text defines.
pub fn trees(module: &Module, definitions: &dyn Definitions) -> String {
    let tree = |function: &Function| {
        let (names, known) = (Names::of(function), FxHashMap::default());
        let mut printer = Printer { definitions, function, names, known, text: String::new() };
        printer.node(&function.body, 0);
        printer.text
    };
    module.functions.iter().filter(|function| is_written(function)).map(tree).collect::<Vec<_>>().join("\n")
}

/// Only what has rules in the source has notes of where they stand.
fn is_written(function: &Function) -> bool {
    let mut has_note = false;
    function.body.walk(|expression| has_note |= matches!(expression, Expression::At(..)));
    has_note
}

struct Printer<'a> {
    definitions: &'a dyn Definitions,
    function: &'a Function,
    names: Names,
    /// What the branches above have matched.
    known: FxHashMap<Variable, Pattern>,
    text: String,
}

impl Printer<'_> {
    fn node(&mut self, node: &Expression, depth: usize) {
        deeper(|| match node {
            Expression::Case(case) if let Expression::Variable(position) = case.scrutinee => {
                let kind = if case.branches.is_empty() { "eager" } else { "branch" };
                self.line(depth, kind, &format!(", at {}", self.names.show(&case.scrutinee)));
                self.children(position, case, depth + 1);
            }
            Expression::Or(left, right) => {
                self.line(depth, "or", "");
                let (mut left, mut right) = (left, right);
                while let Expression::Or(next, later) = &**right {
                    self.node(left, depth + 1);
                    (left, right) = (next, later);
                }
                self.node(left, depth + 1);
                self.node(right, depth + 1);
            }
            Expression::Join(join) => {
                self.node(&join.body, depth);
                self.line(depth, "default", "");
                self.node(&join.definition, depth + 1);
            }
            Expression::Jump(..) => self.line(depth, "exempt", ", so the default rule applies"),
            Expression::Fail => self.line(depth, "exempt", ""),
            rule => {
                let right = self.names.show(rule).to_string();
                let separator = if right.contains('\n') { " =\n" } else { " = " };
                let new_line = format!("\n{}", indent(depth + 1));
                self.line(depth, "rule", &[separator, &right].concat().replace('\n', &new_line))
            }
        })
    }

    fn children(&mut self, position: Variable, case: &Case, depth: usize) {
        for branch in &case.branches {
            self.known.insert(position, branch.pattern.clone());
            self.node(&branch.body, depth);
        }
        if case.default.is_none() {
            for constructor in self.unmentioned(case) {
                self.known.insert(position, Pattern::Constructor(constructor, vec![]));
                self.node(&Expression::Fail, depth);
            }
        }
        self.known.remove(&position);
        case.default.iter().for_each(|default| self.node(default, depth));
    }

    fn unmentioned(&self, case: &Case) -> Vec<Constructor> {
        let constructor = |pattern: &Pattern| if let Pattern::Constructor(it, _) = pattern { Some(*it) } else { None };
        let mentioned: FxHashSet<_> = case.branches.iter().filter_map(|branch| constructor(&branch.pattern)).collect();
        let mut all = match mentioned.iter().next() {
            Some(one) if [known::nil(), known::cons()].contains(one) => vec![known::nil(), known::cons()],
            one => {
                let data_type = one.and_then(|one| self.definitions.data_type(one.name));
                data_type.iter().flat_map(|it| &it.constructors).map(|(constructor, _)| *constructor).collect()
            }
        };
        all.retain(|constructor| !mentioned.contains(constructor));
        all
    }

    fn line(&mut self, depth: usize, kind: &str, rest: &str) {
        let arguments = self.function.parameters.iter().map(|&parameter| self.pattern(parameter)).collect();
        let pattern = Expression::Call(self.function.name, arguments);
        self.text += &format!("{}{kind} {}{rest}\n", indent(depth), self.names.show(&pattern));
    }

    fn pattern(&self, position: Variable) -> Expression {
        match self.known.get(&position) {
            None => Expression::Variable(position),
            Some(Pattern::Literal(literal)) => Expression::Literal(literal.clone()),
            Some(Pattern::Constructor(constructor, named)) => {
                let mut fields: Vec<_> = named.iter().map(|&field| deeper(|| self.pattern(field))).collect();
                fields.resize(constructor.arity as usize, Expression::Call("_".into(), vec![]));
                Expression::Construct(*constructor, fields)
            }
        }
    }
}

fn indent(depth: usize) -> String {
    "  ".repeat(depth.min(DEEPEST_INDENT))
}
