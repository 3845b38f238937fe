//! The types that inputs are made of, each by its number, and what making a value needs to know of them.

use curry_driver::{Family, Member, Variant};
use petgraph::graph::DiGraph;

pub struct Types {
    sorts: Vec<Sort>,
    /// Types that hold each other have the same number here.
    components: Vec<usize>,
    /// The depth of its flattest value; none if it has no values.
    depths: Vec<Option<usize>>,
}

pub enum Sort {
    Int,
    Float,
    Char,
    Data(Vec<Constructor>),
    /// With the type of its results.
    Function(usize),
    /// The first values of the module's own generator, each with its size.
    Generated(Vec<(usize, String)>),
}

pub struct Constructor {
    /// Without its module.
    pub name: String,
    pub fields: Vec<usize>,
}

impl Types {
    /// `generated` has the values of the types that have a generator.
    pub fn new(family: &Family, generated: Vec<(usize, Vec<(usize, String)>)>) -> Types {
        let constructor = |variant: &Variant| Constructor { name: variant.name(), fields: variant.fields.clone() };
        let sort = |member: &Member| match member {
            Member::Int => Sort::Int,
            Member::Float => Sort::Float,
            Member::Char => Sort::Char,
            Member::Data(variants) => Sort::Data(variants.iter().map(constructor).collect()),
            Member::Newtype(_, only) => Sort::Data(vec![constructor(only)]),
            Member::Function(result) => Sort::Function(*result),
            Member::Opaque => Sort::Data(vec![]),
        };
        let mut sorts: Vec<Sort> = family.members.iter().map(sort).collect();
        generated.into_iter().for_each(|(member, values)| sorts[member] = Sort::Generated(values));
        sorts.push(Sort::Data(vec![Constructor { name: String::new(), fields: family.roots.clone() }]));
        Types { components: components(&sorts), depths: depths(&sorts), sorts }
    }

    /// The type with one constructor, whose fields are the arguments of the property.
    pub fn arguments(&self) -> usize {
        self.sorts.len() - 1
    }

    pub fn sort(&self, of: usize) -> &Sort {
        &self.sorts[of]
    }

    pub fn has_values(&self, of: usize) -> bool {
        self.depths[of].is_some()
    }

    /// Whether a field can hold the type that it is a field of.
    pub fn is_recursive(&self, field: usize, of: usize) -> bool {
        self.components[field] == self.components[of]
    }

    /// Whether following such fields comes to an end.
    pub fn leads_to_an_end(&self, field: usize, of: usize) -> bool {
        !self.is_recursive(field, of) || self.depths[field] < self.depths[of]
    }
}

fn components(sorts: &[Sort]) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = sorts.iter().map(|_| graph.add_node(())).collect();
    for (sort, &node) in sorts.iter().zip(&nodes) {
        let parts = match sort {
            Sort::Data(constructors) => constructors.iter().flat_map(|it| it.fields.clone()).collect(),
            Sort::Function(result) => vec![*result],
            _ => vec![],
        };
        graph.extend_with_edges(parts.into_iter().map(|part| (node, nodes[part])));
    }
    let mut components = vec![0; sorts.len()];
    for (number, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|member| components[member.index()] = number);
    }
    components
}

/// Round by round, the types that have a value made of those of the rounds before.
fn depths(sorts: &[Sort]) -> Vec<Option<usize>> {
    let mut depths = vec![None; sorts.len()];
    for round in 0.. {
        let is_known = |part: &usize| depths[*part].is_some();
        let has_value = |of: &usize| match &sorts[*of] {
            Sort::Data(constructors) => constructors.iter().any(|it| it.fields.iter().all(is_known)),
            Sort::Function(result) => is_known(result),
            Sort::Generated(values) => !values.is_empty(),
            Sort::Int | Sort::Float | Sort::Char => true,
        };
        let found: Vec<usize> = (0..sorts.len()).filter(|of| !is_known(of)).filter(has_value).collect();
        if found.is_empty() {
            break;
        }
        found.into_iter().for_each(|of| depths[of] = Some(round));
    }
    depths
}
