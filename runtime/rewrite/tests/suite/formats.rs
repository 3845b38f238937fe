//! The formats of the field: what is read, what is refused and where, and what is written.

use crate::{program, read_text, results};
use curry_rewrite::{Format, Output, Program, Settings, Terms};
use curry_syntax::DEEPEST_NESTING;
use insta::assert_snapshot;

const FORMATS: [(Output, Format); 3] =
    [(Output::Trs, Format::Trs), (Output::Xml, Format::Xml), (Output::Ari, Format::Ari)];

fn read(format: Format, source: &str, goals: &[&str]) -> Program {
    read_text(format, source, &Terms::new(goals.to_vec())).unwrap_or_else(|error| panic!("{source}\n{error:?}"))
}

fn written(program: &Program, output: Output) -> String {
    program.write(output).unwrap().0
}

fn evaluated(program: &Program) -> String {
    results(program, Settings::new(program.strategy())).0.unwrap()
}

/// For each text, the place of its error and the message.
fn refusals(format: Format, sources: &[&str]) -> String {
    let line = |source: &&str| {
        let error = read_text(format, source, &Terms::new(Vec::new())).err().unwrap_or_else(|| panic!("{source}"));
        let span = error.span.unwrap();
        format!("{}: {}\n", &source[span.start as usize..span.end as usize], error.message)
    };
    sources.iter().map(line).collect()
}

const RICH: &str = "; a comment
(format CSCTRS join)
(fun |0| 0) (fun s 1) (fun <& 2 :replacement-map (2)) (fun |fun| 1) (fun unused 3)
(rule (<& x |0|) |y'|)
(rule (|fun| (s x)) (<& x x) (= (|fun| x) (s x)) (= x |0|))";

#[test]
fn each_format_keeps_the_system() {
    let original = read(Format::Ari, RICH, &[]);
    assert_snapshot!(written(&original, Output::Ari) + &written(&original, Output::Trs));
    for (output, format) in FORMATS {
        let again = read(format, &written(&original, output), &[]);
        assert_eq!(written(&again, Output::Ari), written(&original, Output::Ari), "{format:?}");
    }
}

#[test]
fn names_that_a_format_forbids_are_changed_and_stay_apart() {
    let source = "(format TRS) (fun |a b| 0) (fun a_u32_b 0) (fun -> 2) (fun if 1) (fun x 0) (fun True 0)
        (rule (-> |a b| |y z|) (if |y z|)) (rule (if x) True) (rule x a_u32_b)";
    let original = read(Format::Ari, source, &[]);
    assert_snapshot!([Output::Trs, Output::Rec, Output::Curry].map(|output| written(&original, output)).concat());
    assert_eq!(evaluated(&read(Format::Ari, source, &["->(|a b|,|a b|)", "(if |x|)"])), "if(|a b|)\nif(a_u32_b)");
    assert_eq!(evaluated(&program(&written(&original, Output::Curry), Some("if_ True_"))), "if_ True_");
}

#[test]
fn a_module_is_written_with_its_guards_and_pragmas() {
    let source = "{-# STRATEGY (:) (1) #-}\nfrom n = n : from (Just n)\npick x | not x = [] | otherwise = if x then [()] else from x";
    assert_snapshot!(written(&program(source, None), Output::Ari));
    let positive =
        program("{-# STRATEGY (:) (1 -2) #-}\nsecond (_ : y : _) = y\nones = 1 : ones", None).positive_system();
    assert_eq!(evaluated(&read(Format::Trs, &positive.unwrap(), &["second(ones)"])), "1");
}

#[test]
fn what_a_format_cannot_say() {
    let refused = |program: Program, output| program.write(output).unwrap_err().message + "\n";
    let different = "REC-SPEC A SORTS S CONS a : -> S OPNS f : S -> S VARS X : S RULES f(X) -> a if X <> a END-SPEC";
    let messages = [
        refused(program("f x = x + 1", None), Output::Ari),
        refused(program("f x = x /= []", None), Output::Trs),
        refused(program("{-# STRATEGY f (-1 0) #-}\nf x = x", None), Output::Trs),
        refused(read(Format::Rec, different, &[]), Output::Ari),
        refused(read(Format::Trs, "(VAR x y) (RULES f(x) -> y | x -> y, x -><- f(y))", &[]), Output::Xml),
        refused(read(Format::Ari, RICH, &[]), Output::Rec),
    ];
    assert_snapshot!(messages.concat());
}

#[test]
fn the_dialects_of_trs() {
    let source = "(COMMENT \"a ) quote\" (nested)) (RULES ==(x,x)->t() f(x)->a|g(x)==b,x==x g(c)->b 0 -> 1 :(x,y) -> x)
        (VAR x y) (CONDITIONTYPE JOIN) (REPLACEMENT-MAP (: 2) (== 1, 2)) (STRATEGY OUTERMOST) (COMMENT :-( )";
    assert_eq!(evaluated(&read(Format::Trs, source, &["==(f(c), a)", "f(b)", ":(0,z)"])), "t\nf(b)\n1");
}

#[test]
fn mistakes_and_other_kinds_of_system() {
    let trs = [
        "",
        "(VAR x) (RULES f(x -> x)",
        "(RULES f(a) -> f(a,a))",
        "(VAR x) (RULES x -> a)",
        "(VAR x) (RULES f(x) -> x(a))",
        "(RULES a ->= b)",
        "(THEORY (AC plus))",
        "(THEORY (EQUATIONS a == b))",
        "(RULES a -> 1 : b || 1 : c)",
        "(RULES a -> {1/2 : b, 1/2 : c})",
        "(CONDITIONTYPE SEMI-EQUATIONAL)",
        "(STRATEGY CONTEXTSENSITIVE (f 2)) (RULES f(a) -> a)",
        "(format TRS)",
    ];
    let ari = [
        "(fun f 1)",
        "(format TRS) (fun f 1) (rule (f x) (g x))",
        "(format TRS) (fun f 1) (rule (f x) x (= x x))",
        "(format TRS) (fun f 1) (rule (f x) (f x)",
        "(format TRS) (fun f 1) (fun f 2)",
        "(format TRS) (fun f 4000000000)",
        "(format TRS) (fun |f 1)",
        "(format TRS) (fun a 0) (rule a a :cost 0)",
        "(format ETRS) (fun + 2 :theory C)",
        "(format PTRS)",
        "(format higher-order)",
        "(format LCTRS)",
    ];
    let xml = [
        "<problem><trs></problem>",
        "<problem><trs>",
        "<html/>",
        "<problem><trs><rules><rule><lhs><var>x</var></lhs></rule></rules></trs></problem>",
        "<problem><trs><rules>a -> b</rules></trs></problem>",
        "<problem><trs><rules><relrules><rule/></relrules></rules></trs></problem>",
        "<problem><trs><higherOrderSignature/></trs></problem>",
        "<problem><trs><signature><funcsym><theory>AC</theory></funcsym></signature></trs></problem>",
        "<!DOCTYPE problem [<!ENTITY big \"FULL\">]><problem><strategy>&big;</strategy></problem>",
    ];
    let rec = [
        "REC-SPEC A : Missing END-SPEC",
        "REC-SPEC A CONS a : -> S END-SPEC",
        "REC-SPEC A SORTS S OPNS a : -> S RULES a -> X END-SPEC",
        "REC-SPEC A SORTS S OPNS a : -> S RULES a -> a if a END-SPEC",
        "REC-SPEC A SORTS S",
    ];
    let all = [(Format::Trs, &trs[..]), (Format::Ari, &ari), (Format::Xml, &xml), (Format::Rec, &rec)];
    assert_snapshot!(all.map(|(format, sources)| refusals(format, sources)).join("\n"));
}

#[test]
fn terms_nest_as_deep_as_in_curry() {
    let nest =
        |open: &str, inner: &str, close: &str, depth| format!("{}{inner}{}", open.repeat(depth), close.repeat(depth));
    let sources = |depth| {
        let constant = "<funapp><name>a</name></funapp>";
        let element = nest("<funapp><name>s</name><arg>", "<var>x</var>", "</arg></funapp>", depth);
        [
            format!("(RULES a -> {})", nest("s(", "x", ")", depth)),
            format!(
                "<problem><trs><rules><rule><lhs>{constant}</lhs><rhs>{element}</rhs></rule></rules></trs></problem>"
            ),
            format!("(format TRS) (fun a 0) (fun s 1) (rule a {})", nest("(s ", "x", ")", depth)),
        ]
    };
    for (((output, format), deepest), deeper) in
        FORMATS.into_iter().zip(sources(DEEPEST_NESTING)).zip(sources(DEEPEST_NESTING + 1))
    {
        let program = read(format, &deepest, &["a"]);
        assert!(evaluated(&program) == nest("s(", "x", ")", DEEPEST_NESTING));
        assert!(written(&program, output).len() > 3 * DEEPEST_NESTING);
        assert!(refusals(format, &[&deeper]).contains("nested more than 20000 levels"));
    }
}

fn with_meta(program: &str) -> String {
    format!(
        "REC-SPEC A SORTS N CONS z : -> N x0A : -> N s : N -> N p : N N -> N EVAL z META\n{program}\nEND-META x0A END-SPEC"
    )
}

#[test]
fn a_meta_block_prints_terms() {
    let program = r#"
        function number(N, text) { for (text = "z"; N > 0; N--) text = "s (" text ")"; return text }
        function gcd(A, B) {
            if (B == 0)
                return A
            else return gcd(B, A % B)  # by Euclid
        }
        for (I = 0; ; I += 2) {
            if (I == 2) continue
            if (I > 2 ^ 2 && !(I < 0)) break
            print "p (" number(int (I / 3)) ",", number(gcd(12, 18) - I), ")"
        }
        while (++J < 2) printf("x%02X\n%s", 5 * 2, substr("xyz", length("abc")))"#;
    let expected = "z\np(z,s(s(s(s(s(s(z)))))))\np(s(z),s(s(z)))\nx0A\nz\nx0A";
    assert_eq!(evaluated(&read(Format::Rec, &with_meta(program), &[])), expected);
}

#[test]
fn a_meta_block_can_only_compute() {
    let programs = [
        "system(\"true\")",
        "print \"z\" > \"file\"",
        "\"date\" | getline",
        "A[1] = 2",
        "print \"q\"",
        "print \"s (z\"",
        "print 1 / 0",
        "function f() { return f() }\nf()",
        "for (S = \"z\"; ; ) S = S S",
    ];
    let sources = programs.map(with_meta);
    assert_snapshot!(refusals(Format::Rec, &sources.each_ref().map(String::as_str)));
}
