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
