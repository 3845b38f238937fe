//! The table-driven machine of Nedjah, Walter and Eldridge, section 4, for the outermost and adaptive strategies.
//!
//! The term is a graph. A step builds the right side and redirects the redex to it, so it holds for every place that
//! shares the redex. A node is done when it is known to be in normal form.

mod adaptive;
mod outermost;

use crate::analysis::Decoration;
use crate::automaton::{Action, Automaton, StateId};
use crate::heap::{Heap, Node, constant, header};
use crate::system::{Role, SymbolId, System, TermId};
use crate::{Settings, Statistics, Stop, Strategy};
use rustc_hash::FxHashMap;

/// An index into the nodes that a step has found or built. The redex is the first.
type Register = usize;

/// How to take a redex of one rule apart, and to build its result.
#[derive(Default)]
struct Template {
    /// Each gives the next register: an argument of an earlier one.
    parts: Vec<(Register, usize)>,
    /// The occurrences of one variable.
    equalities: Vec<(Register, Register)>,
    /// Each gives the next register too.
    nodes: Vec<(SymbolId, Vec<Register>)>,
    result: Register,
    words: usize,
    /// The state in which matching the result resumes, and the subterms that it has still to read, the next one last.
    resume: Option<(StateId, Vec<Register>)>,
}

struct Machine<'a> {
    system: &'a System,
    automaton: &'a Automaton,
    templates: &'a [Template],
    heap: Heap,
    /// The collector's roots.
    stack: Vec<Node>,
    registers: Vec<Node>,
    max_steps: u64,
    statistics: &'a mut Statistics,
}

/// `decorations` is empty, or has an entry for each rule.
pub(crate) fn run(
    system: &System,
    automaton: &Automaton,
    decorations: &[Option<Decoration>],
    goal: TermId,
    settings: &Settings,
    statistics: &mut Statistics,
) -> Result<(Heap, Node), Stop> {
    let rules = system.rules.iter().enumerate();
    let templates = rules.map(|(index, rule)| {
        Template::new(system, system.parts(rule.left).1, rule.right, decorations.get(index).and_then(Option::as_ref))
    });
    let templates: Vec<Template> = templates.collect();
    // A call has one more field, for the matches that wait for it. That also leaves room to redirect it.
    let heap = Heap::new(system, 1, settings.max_memory);
    let (stack, registers, max_steps) = (Vec::new(), vec![0], settings.max_steps);
    let mut machine =
        Machine { system, automaton, templates: &templates, heap, stack, registers, max_steps, statistics };
    let root = machine.build(&Template::new(system, &[], goal, None));
    machine.stack.push(root);
    if settings.strategy == Strategy::Outermost {
        machine.outermost()?
    } else {
        machine.adaptive()?
    }
    Ok((machine.heap, machine.stack[0]))
}

impl Template {
    fn new(system: &System, patterns: &[TermId], right: TermId, decoration: Option<&Decoration>) -> Template {
        let mut template = Template::default();
        let mut registers: FxHashMap<TermId, Register> = FxHashMap::default();
        let mut pending = vec![(0, patterns)];
        while let Some((parent, patterns)) = pending.pop() {
            for (index, &pattern) in patterns.iter().enumerate() {
                template.parts.push((parent, index));
                let register = template.parts.len();
                if !system.is_variable(pattern) {
                    pending.push((register, system.parts(pattern).1));
                } else if let Some(earlier) = registers.insert(pattern, register) {
                    template.equalities.push((earlier, register));
                }
            }
        }
        for subterm in system.subterms(right).into_iter().filter(|&subterm| !system.is_variable(subterm)) {
            let (symbol, arguments) = system.parts(subterm);
            template.nodes.push((symbol, arguments.iter().map(|argument| registers[argument]).collect()));
            template.words += 2 + arguments.len();
            registers.insert(subterm, template.parts.len() + template.nodes.len());
        }
        template.result = registers[&right];
        let resume = |at: &Decoration| (at.state, at.pending.iter().map(|subterm| registers[subterm]).collect());
        template.resume = decoration.map(resume);
        template
    }
}

impl<'a> Machine<'a> {
    fn is_call(&self, node: Node) -> bool {
        self.system.symbol(self.heap.symbol(node)).role == Role::Function
    }

    fn reserve(&mut self, words: usize) -> Result<(), Stop> {
        if self.heap.has_room(words) { Ok(()) } else { self.heap.collect(&mut self.stack, words) }
    }

    /// The present value of the node at an index of the stack.
    fn node_at(&mut self, index: usize) -> Node {
        self.stack[index] = self.heap.follow(self.stack[index]);
        self.stack[index]
    }

    /// One action of the table, on the subterm on top of the stack. None means that matching has failed.
    fn read(&mut self, state: StateId) -> Option<&'a Action> {
        let node = self.node_at(self.stack.len() - 1);
        self.stack.pop();
        let row = self.automaton.row(state);
        let on_symbol = row.on(self.heap.symbol(node));
        if let Some(Action::Accept(_)) = on_symbol {
            self.statistics.accepted_symbols += 1;
            self.stack.extend(self.heap.arguments(node).iter().rev());
        } else if let (None, Some(Action::Accept(_))) = (on_symbol, &row.otherwise) {
            self.statistics.accepted_terms += 1;
        }
        on_symbol.or(row.otherwise.as_ref())
    }

    /// Puts the parts of the redex at an index of the stack into the registers.
    fn take_apart(&mut self, index: usize, template: &Template) {
        self.registers.clear();
        self.registers.push(self.stack[index]);
        for &(parent, argument) in &template.parts {
            let part = self.heap.follow(self.heap.words[self.registers[parent] as usize + 1 + argument]);
            self.registers.push(part);
        }
    }

    fn build(&mut self, template: &Template) -> Node {
        for &(symbol, ref arguments) in &template.nodes {
            let fields = arguments.iter().map(|&argument| self.registers[argument]);
            let node = if self.system.symbol(symbol).role == Role::Function {
                self.heap.allocate(header(symbol, false), fields.chain([0]))
            } else if arguments.is_empty() {
                constant(symbol, true)
            } else {
                self.heap.allocate(header(symbol, fields.clone().all(|field| self.heap.is_done(field))), fields)
            };
            self.registers.push(node);
        }
        self.registers[template.result]
    }

    /// Rewrites the node at an index of the stack, and drops all above it. If the rule is decorated, pushes what is
    /// still to be read of the result, and gives the state in which to do so.
    fn rewrite(&mut self, index: usize, rule: usize) -> Result<Option<StateId>, Stop> {
        if self.statistics.rewrites == self.max_steps {
            return Err(Stop::Steps);
        }
        self.statistics.rewrites += 1;
        let template = &self.templates[rule];
        self.stack.truncate(index + 1);
        self.reserve(template.words)?;
        self.take_apart(index, template);
        let result = self.build(template);
        self.heap.redirect(std::mem::replace(&mut self.stack[index], result), result);
        Ok(template.resume.as_ref().map(|(state, pending)| {
            self.stack.extend(pending.iter().map(|&register| self.registers[register]));
            *state
        }))
    }
}
