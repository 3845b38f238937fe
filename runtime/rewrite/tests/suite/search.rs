//! All normal forms and shortest derivations.

use crate::properties::{IRREGULAR, seeds};
use crate::random::{System, Term, system};
use crate::{program, read_module, search, trs};
use curry_rewrite::{Redexes, Stop, Terms};
use std::collections::{BTreeSet, HashMap};

fn successors(system: &System, term: &Term, redexes: Redexes) -> Vec<Term> {
    let step = |(left, right): &(Term, Term)| {
        let mut bindings = HashMap::new();
        term.matches(left, &mut bindings).then(|| right.instance(&bindings))
    };
    let (at_root, mut below): (Vec<Term>, _) = (system.rules.iter().filter_map(step).collect(), Vec::new());
    for (index, argument) in term.arguments().iter().enumerate() {
        for next in successors(system, argument, redexes) {
            let mut changed = term.clone();
            *changed.at(&[index + 1]) = next;
            below.push(changed);
        }
    }
    match redexes {
        Redexes::Innermost if !below.is_empty() => below,
        Redexes::Outermost if !at_root.is_empty() => at_root,
        _ => [at_root, below].concat(),
    }
}

/// All that a term reaches, with the distances, unless that is much.
fn reachable(system: &System, goal: &Term, redexes: Redexes) -> Option<Vec<(Term, usize)>> {
    let (mut found, mut next) = (vec![(goal.clone(), 0)], 0);
    while let Some((term, distance)) = found.get(next).cloned() {
        for successor in successors(system, &term, redexes) {
            (found.len() < 30 && successor.subterms().len() < 60).then_some(())?;
            if found.iter().all(|(known, _)| *known != successor) {
                found.push((successor, distance + 1));
            }
        }
        next += 1;
    }
    Some(found)
}

#[test]
fn random_systems_have_the_terms_of_the_definition() {
    let mut compared = 0;
    for seed in seeds() {
        let system = system(seed, IRREGULAR);
        let (source, redexes) =
            (system.to_string(), [Redexes::All, Redexes::Innermost, Redexes::Outermost][seed as usize % 3]);
        for goal in &system.goals {
            let Some(terms) = reachable(&system, goal, redexes) else { continue };
            let (start, (last, distance)) = (goal.to_string(), terms.last().unwrap());
            let normal = terms.iter().filter(|(term, _)| successors(&system, term, redexes).is_empty());
            let found = search(&program(&source, Some(&start)), redexes, 10_000).unwrap();
            let expected: BTreeSet<String> = normal.map(|(term, _)| term.to_string()).collect();
            assert_eq!(found.lines().count(), expected.len(), "{source}\n{goal}");
            assert_eq!(found.lines().map(String::from).collect::<BTreeSet<_>>(), expected, "{source}\n{goal}");

            let towards =
                read_module(&source, &Terms { goals: vec![&start], target: Some(&last.to_string()) }).unwrap();
            let path: Vec<Term> = search(&towards, redexes, 10_000).unwrap().lines().map(Term::parse).collect();
            assert_eq!((&path[0], &path[path.len() - 1], path.len()), (goal, last, distance + 1), "{source}");
            assert!(path.windows(2).all(|pair| successors(&system, &pair[0], redexes).contains(&pair[1])));
            compared += terms.len() as u64;
        }
    }
    assert!(compared > 3 * seeds().end, "the searches reached only {compared} terms");
}

fn normal_forms(source: &str, goal: &str) -> Result<String, Stop> {
    search(&trs(source, goal, None), Redexes::All, 1000)
}

#[test]
fn equal_terms_are_merged() {
    // There are 6! derivations, through 2⁶ terms.
    assert_eq!(normal_forms("(RULES a -> b  z -> t(a,a,a,a,a,a))", "z").as_deref(), Ok("t(b,b,b,b,b,b)"));
    assert_eq!(normal_forms("(RULES a -> b  b -> a)", "a").as_deref(), Ok(""));
}

#[test]
fn an_endless_branch_hides_no_derivation() {
    let source = "(VAR x) (RULES f(x) -> f(s(x))  f(s(s(x))) -> done)";
    let derivation = search(&trs(source, "f(x)", Some("done")), Redexes::All, 100);
    assert_eq!(derivation.as_deref(), Ok("f(x)\nf(s(x))\nf(s(s(x)))\ndone"));
    assert_eq!(normal_forms(source, "f(x)"), Err(Stop::Steps));
}

#[test]
fn a_clash_of_constructors_ends_an_endless_search() {
    let source = "(VAR x) (RULES from(x) -> cons(x,from(s(x))))";
    assert_eq!(search(&trs(source, "from(x)", Some("cons(s(x),x)")), Redexes::All, 100).as_deref(), Ok(""));
}

#[test]
fn a_condition_sees_every_reduct() {
    let rules = "(VAR x y) (RULES coin -> heads  coin -> tails  tails -> lost
        toss -> got(y) | coin -> y
        lucky -> yes | coin -> tails
        meet -> yes | coin -><- lost)";
    assert_eq!(normal_forms(rules, "toss").as_deref(), Ok("got(heads)\ngot(lost)"));
    assert_eq!(normal_forms(rules, "lucky").as_deref(), Ok("yes"));
    assert_eq!(normal_forms(rules, "meet").as_deref(), Ok("yes"));
}

#[test]
fn conditions_that_need_themselves_have_their_least_solution() {
    assert_eq!(normal_forms("(RULES a -> b | f(a) -> f(b))", "a").as_deref(), Ok("a"));
    let stages = "(RULES a -> d | f(a) -> f(c)  a -> c | f(a) -> f(b)  a -> b  a -> e | a -> e)";
    assert_eq!(normal_forms(stages, "f(a)").as_deref(), Ok("f(b)\nf(c)\nf(d)"));
}
