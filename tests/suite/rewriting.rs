//! `curry rewrite`: its manual page, its flags and its messages. The rewriter's own tests are in its crate.

use crate::helper::{Project, checkout, golden};

#[test]
fn the_manual_has_the_steps_of_each_strategy() {
    let page = std::fs::read_to_string(checkout().join("docs/rewriting.md")).unwrap();
    let source = page.split("```").nth(1).unwrap().strip_prefix("curry\n").unwrap();
    let project = Project::new(&format!("-- FILE Streams.curry\n{source}"));
    let cells =
        |row: &str| row.split('|').map(|cell| cell.trim().replace('`', "")).filter(|cell| !cell.is_empty()).collect();
    let rows = page.lines().skip_while(|line| !line.starts_with("| term |")).take_while(|line| line.starts_with('|'));
    let rows: Vec<Vec<String>> = rows.map(cells).collect();
    assert_eq!((rows.len(), rows[0].len()), (7, 7));
    for row in &rows[2..] {
        for (strategy, steps) in rows[0].iter().zip(row).skip(2) {
            let ran = project
                .run(&format!("curry rewrite Streams -e '{}' --strategy {strategy} --stats --max-steps 999", row[0]));
            let (result, steps) = if steps == "∞" { ("", "999") } else { (&*row[1], &**steps) };
            assert!(
                ran.output.trim() == result && ran.messages.contains(&format!("rewrites: {steps}\n")),
                "{row:?} {strategy}: {ran:?}"
            );
        }
    }
}

#[test]
fn limits_and_mistakes() {
    golden!(
        "
        data Nat = Z | S Nat
        {-# STRATEGY half (0) #-}
        half (S (S n)) = S (half n)
        grow n = grow (S n)
        same x x = True
        -- FILE Higher.curry
        twice f x = f (f x)",
        "curry rewrite Main.curry -e 'half (S (S Z))' --strategy on-demand --stats",
        "curry rewrite Main.curry -e 'grow Z' --strategy innermost --max-steps 10",
        "curry rewrite Main.curry -e 'grow Z' --strategy innermost --max-memory 1M 2>&1 | sed 's/[0-9]* steps/N steps/'",
        "curry rewrite Main.curry -e 'half Z Z' --strategy outermost",
        "curry rewrite Main.curry -e Z --strategy lazy",
        "curry rewrite Main.curry -e Z --strategy lazy --analyse",
        "curry rewrite Higher.curry --emit table",
        "curry rewrite Missing.curry -e Z",
    );
}

/// The sample systems, as the source of a project.
fn samples(names: &[&str]) -> String {
    let folder = checkout().join("tests/conformance/rewriting/formats");
    names
        .iter()
        .map(|name| format!("-- FILE {name}\n{}", std::fs::read_to_string(folder.join(name)).unwrap()))
        .collect()
}

#[test]
fn the_formats_of_the_field() {
    golden!(
        &samples(&["minimum.trs", "stream.ari", "coin.xml", "numbers.rec", "gaps.rec"]),
        "curry rewrite minimum.trs -e 'least(cons(s(s(0)), cons(s(0), nil)))' -e 'least(cons(0,cons(n,nil)))'",
        "curry rewrite minimum.trs -e 'least(cons(0,cons(0,nil)))' --trace",
        "curry rewrite minimum.trs -e 'le(zero,0)' -e 'lee(0,0)'",
        "curry rewrite minimum.trs",
        "curry rewrite stream.ari -e 'from(0)' -e '(nth (s |0|) (from x))' --strategy on-demand",
        "curry rewrite coin.xml -e 'twice(coin)' --normal-forms",
        "curry rewrite coin.xml --emit ari > coin.ari && curry rewrite coin.ari -e 'twice(coin)' --normal-forms --stats",
        "curry rewrite coin.ari -e 'twice(coin)' --reaches 'pair(<,>)' --trace",
        "curry rewrite coin.xml -e 'twice(coin)' --reaches 'pair(<,>)'",
        "curry rewrite gaps.rec",
        "curry rewrite gaps.rec -e 'gap(next(zero),two)' --trace",
        "curry rewrite gaps.rec --emit ari",
        "mkdir alone && cp gaps.rec alone && curry rewrite alone/gaps.rec",
    );
}

#[test]
fn a_system_becomes_a_curry_module() {
    golden!(
        &samples(&["minimum.trs", "stream.ari", "numbers.rec"]),
        "curry rewrite minimum.trs --emit curry | tee Minimum.curry",
        "for command in rewrite run; do curry $command Minimum.curry -e 'least (cons (s n0) (cons n0 nil))'; done",
        "curry rewrite stream.ari --emit curry > Stream.curry && curry rewrite Stream.curry -e 'from n0'",
        "curry rewrite numbers.rec --emit curry > Numbers.curry && curry run Numbers.curry -e 'gap zero (next zero)'",
    );
}

#[test]
fn a_constant_in_a_pattern() {
    golden!(
        "
        -- FILE Hidden.curry
        data T = B | C
        f a = C
        a = B
        -- FILE M.curry
        data T = B | C
        f M.a = C
        a = B",
        "curry rewrite Hidden.curry -e 'f B'",
        "curry rewrite Hidden.curry --emit trs",
        "curry rewrite M.curry -e 'f a' -e 'f B' --strategy outermost",
        "curry rewrite M.curry --emit trs",
    );
}

#[test]
fn traces_and_limits() {
    golden!(
        "
        data Nat = Z | S Nat
        size n | n > 1 = n * size (n - 1) | otherwise = if n == 1 then 1 else 0
        twice x = (x, x)
        down (S n) = down n
        grow n = grow (S n)
        tree n = tree (n, n)",
        "curry rewrite Main.curry -e 'size 2' --trace",
        "curry rewrite Main.curry -e 'twice (down (S n))' --trace --strategy outermost",
        "curry rewrite Main.curry -e 'Just (size 5)' --max-steps 9",
        "curry rewrite Main.curry -e 'tree Z' --max-steps 99 2>&1 | wc -c",
        "curry rewrite Main.curry -e 'grow Z' --trace | head -3",
        "curry rewrite Main.curry -e 'grow Z' --normal-forms --max-steps 5",
        "curry rewrite Main.curry -e 'grow Z' --normal-forms --strategy lazy",
        "curry rewrite Main.curry -e 'twice sise' -e 'down number where number free'",
    );
}
