//! The printer, the verifier and free variables, on expressions built directly.

use curry_core::Expression::{self, Apply, Call, Construct, Fail, Jump};
use curry_core::{Branch, Callee, Case, Function, Join, Label, Literal, Matching, Pattern, Variable};
use curry_core::{known, split_name};

fn variable(number: u32) -> Expression {
    Expression::Variable(Variable(number))
}

/// `M.append`, with the parameters 0 and 1.
fn function(body: Expression) -> Function {
    Function {
        variable_names: vec![(Variable(0), "xs".into()), (Variable(1), "ys".into()), (Variable(3), "xs".into())],
        ..Function::generated("M.append".into(), vec![Variable(0), Variable(1)], body, 6)
    }
}

fn case(scrutinee: Expression, branches: Vec<(Pattern, Expression)>) -> Expression {
    let branches = branches.into_iter().map(|(pattern, body)| Branch { pattern, body }).collect();
    Expression::Case(Box::new(Case { matching: Matching::Flexible, scrutinee, binder: None, branches, default: None }))
}

fn append() -> Expression {
    let rest = Call("M.append".into(), vec![variable(3), variable(1)]);
    let cons = Pattern::Constructor(known::cons(), vec![Variable(2), Variable(3)]);
    let nil = Pattern::Constructor(known::nil(), vec![]);
    case(variable(0), vec![(nil, variable(1)), (cons, Construct(known::cons(), vec![variable(2), rest]))])
}

fn join(definition: Expression, body: Expression) -> Expression {
    Expression::Join(Box::new(Join { label: Label(4), parameters: vec![], definition, body }))
}

fn verify(body: Expression) -> Result<(), String> {
    let callee = |name| if name == "M.append" { Callee::Arity(2) } else { Callee::Undefined };
    function(body).verify(&callee).map_err(|violation| violation.message)
}

#[test]
fn prints_like_curry() {
    let text = "append xs_0 ys =\n  fcase xs_0 of\n    [] -> ys\n    v2 : xs_3 -> v2 : append xs_3 ys";
    assert_eq!(function(append()).to_string(), text);
    assert_eq!(Literal::String("a\u{1}2\"".into()).to_string(), r#""a\1\&2\"""#);
}

#[test]
fn splits_qualified_names() {
    assert_eq!(split_name("Data.List.sum"), ("Data.List", "sum"));
    assert_eq!(split_name("Prelude.."), ("Prelude", "."));
    assert_eq!(split_name("Prelude.-."), ("Prelude", "-."));
    assert_eq!(split_name("M.show#A.B.T"), ("M", "show#A.B.T"));
}

#[test]
fn finds_free_variables_in_order() {
    assert_eq!(append().free_variables(), [Variable(0), Variable(1)]);
    let recursive =
        Expression::LetRec(vec![(Variable(2), variable(3)), (Variable(3), variable(1))], variable(0).into());
    assert_eq!(recursive.free_variables(), [Variable(1), Variable(0)]);
}

#[test]
fn accepts_well_formed_functions() {
    assert_eq!(verify(append()), Ok(()));
    assert_eq!(verify(join(append(), Expression::Or(Jump(Label(4), vec![]).into(), Fail.into()))), Ok(()));
}

#[test]
fn rejects_each_broken_rule() {
    let jump = || Jump(Label(4), vec![]);
    let one = || (Pattern::Literal(Literal::Int(1)), Fail);
    let broken = [
        (Expression::bind(Variable(2), variable(2), Fail), "v2 is not in scope"),
        (Expression::Or(append().into(), append().into()), "number 2 is bound twice"),
        (Expression::bind(Variable(6), Fail, Fail), "number 6 is not below the count of variables"),
        (Call("M.append".into(), vec![Fail; 3]), "M.append takes 2 arguments and is given 3"),
        (Call("M.other".into(), vec![]), "M.other is not defined"),
        (Construct(known::cons(), vec![Fail]), "Prelude.: takes 2 arguments and is given 1"),
        (Apply(variable(0).into(), vec![]), "an application has no argument"),
        (join(jump(), Fail), "j4 is not in scope"),
        (join(Fail, case(jump(), vec![])), "a jump to j4 is not in tail position"),
        (case(variable(0), vec![one(), one()]), "the pattern 1 occurs twice"),
        (case(Fail, vec![one(), (Pattern::Literal(Literal::Char(97)), Fail)]), "the patterns 1 and 'a' differ in type"),
    ];
    for (body, message) in broken {
        assert_eq!(verify(body), Err(message.to_owned()));
    }
}
