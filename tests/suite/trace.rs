//! `curry trace`: its text, its graphs for Graphviz, and its page in a browser.

use crate::helper::{Project, golden};

/// From "Lazy Context Cloning for Non-Deterministic Graph Rewriting", where a division by zero fails.
const PAPER: &str = "
    twice :: Bool -> (Bool, Bool)
    twice x = (not x, not x)

    divide :: Int -> Int -> Int
    divide n x | x /= 0 = n `div` x

    f :: Int -> Int
    f x = 1 + (2 + divide 3 x)

    loop :: Int
    loop = loop
";

#[test]
fn the_examples_of_the_paper() {
    golden!(
        PAPER,
        "curry trace Main.curry -e 'f (0 ? 1)'",
        "curry trace Main.curry -e 'twice (True ? False)'",
        "curry trace Main.curry -e '[(0 ? 1) + 0]'",
        "curry trace Main.curry -e 'loop ? 0' --max-steps 104 | uniq -f 1",
        "curry trace Main.curry -e 'not x where x free'",
    );
}

#[test]
fn variables_threads_and_failures() {
    golden!(
        "
        data Nat = Z | S Nat

        add :: Nat -> Nat -> Nat
        add Z     n = n
        add (S m) n = S (add m n)
        ",
        "curry trace Main.curry -e 'add x y =:= S Z where x, y free'",
        "curry trace -e 'y =:= x + 1 & x =:= 2 where x, y free'",
        "curry trace -e 'x + 1 where x free'",
        "curry trace -e 'head [] ? 1 `div` 0'",
    );
}

#[test]
fn the_library_is_folded_away_unless_asked_for() {
    golden!(
        "
        double :: Num a => a -> a
        double x = x + x

        coin :: Int
        coin = 0 ? 1

        main :: IO ()
        main = do
          putStrLn \"twice two:\"
          print (double 2)
        ",
        "curry trace Main.curry",
        "curry trace Main.curry -e 'length (map double [1, 2]) * 3'",
        "curry trace Main.curry -e 'double coin' --max-steps 4",
        "curry trace Main.curry -e 'let ones = 1 : ones in head ones'",
    );
    let all = Project::new("double x = x + x").output("curry trace Main.curry -e 'double 1' --all");
    assert!(all.starts_with("1 rewrite double Num#Int 1\n") && all.contains("Num#dictionary"), "{all}");
}

#[test]
fn a_trace_always_ends() {
    golden!(
        "",
        "curry trace -e 'let xs = 1 : xs in xs'",
        "curry trace -e 'let x = x + 1 in x'",
        "curry trace -e 'length (let xs = 1 : xs in xs)'",
        "curry trace -e 1 --max-steps 0",
        "curry trace -e 1 -o missing/trace.txt",
        "curry trace -e 1 -o Main.curry",
    );
}

#[test]
fn a_graph_with_much_sharing_is_drawn() {
    let goal = "let fibs = 0 : 1 : zipWith (+) fibs (tail fibs) in fibs !! 100";
    let page = Project::new("").output(&format!("curry trace -e '{goal}' --format html --max-steps 130"));
    assert_eq!(page.matches("<section").count(), 130);
}

#[test]
fn graphviz_gets_a_graph_for_each_step() {
    golden!(
        "quoted :: String\nquoted = \"\\\"]; a -> b \\\\N &lt;\"",
        "curry trace -e 'let x = 0 ? 1 in x + x' --format dot --max-steps 2",
        "curry trace Main.curry -e quoted --format dot -o quoted.dot --max-steps 2; cat quoted.dot",
    );
}

#[test]
fn graphviz_draws_awkward_strings_as_they_are() {
    let project = Project::new(r#"main = ("\"]; a -> b \\N &lt; <b>{x|y}", 'é' ? '\\')"#);
    if project.has("dot") {
        let pictures = project.output("curry trace Main.curry --format dot -o trace.dot && dot -Tsvg trace.dot");
        assert_eq!(pictures.matches("<svg").count(), project.output("curry trace Main.curry").lines().count());
        let label = r">&quot;\&quot;]; a &#45;&gt; b \\N &amp;lt; &lt;b&gt;{x|y}&quot;</text>";
        assert!(pictures.contains(label), "{pictures}");
    }
}

/// Presses keys and follows links as a reader would, and writes down what the page shows after each.
const READER: &str = r##"<script>
const notes = [];
const note = (action) => {
  const shown = [...document.querySelectorAll("section")].filter((step) => step.offsetHeight > 0);
  const marks = ["redex", "dominator", "clone"].map((mark) => shown[0].querySelectorAll(`g.${mark}`).length);
  const rule = shown[0].querySelector("mark")?.textContent ?? "";
  notes.push(`${action}: ${shown.map((step) => step.querySelector("h2 span").textContent)} [${marks}] ${rule}`.trim());
};
note("start");
for (const key of ["ArrowLeft", "ArrowRight", "ArrowRight", "ArrowLeft", "v", "End", "ArrowRight", "Home"]) {
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  note(key);
}
addEventListener("hashchange", () => {
  note("link");
  const labels = [...document.querySelectorAll("svg text")].map((label) => label.textContent);
  notes.push(`string is text: ${labels.includes('"<\/script><img src=x>"') && !document.querySelector("img")}`);
  document.body.replaceChildren(`BEGIN\n${notes.join("\n")}\nEND`);
});
document.querySelector("nav a.fork").click();
</script>"##;

#[test]
fn the_page_works_in_a_browser() {
    let project =
        Project::new("twice :: Bool -> (Bool, Bool, String)\ntwice x = (not x, not x, \"</script><img src=x>\")");
    if !project.has("chromium") {
        return;
    }
    let page = project.output("curry trace Main.curry -e 'twice (True ? False)' --format html");
    assert!(!page.contains("http:") && !page.contains("https:"), "the page must work offline");
    project.write("page.html", page.replace("</body>", &format!("{READER}</body>")));
    let shown = project.output(
        "chromium --headless --no-sandbox --disable-gpu --host-resolver-rules='MAP * ~NOTFOUND' \
         --virtual-time-budget=5000 --dump-dom \"file://$PWD/page.html\"",
    );
    let notes = shown.split_once("BEGIN\n").and_then(|(_, rest)| rest.split_once("\nEND")).map(|(notes, _)| notes);
    let rule = "twice x = (not x, not x, \"&lt;/script&gt;&lt;img src=x&gt;\")";
    let expected = [
        "start: 1 rewrite [0,0,0] twice (True ? False)",
        "ArrowLeft: 1 rewrite [0,0,0] twice (True ? False)",
        &format!("ArrowRight: 2 rewrite [1,0,0] {rule}"),
        "ArrowRight: 3 bubble [1,1,6]",
        &format!("ArrowLeft: 2 rewrite [1,0,0] {rule}"),
        "v: 7 value [0,0,0]",
        "End: 10 value [0,0,0]",
        "ArrowRight: 10 value [0,0,0]",
        "Home: 1 rewrite [0,0,0] twice (True ? False)",
        "link: 4 fork [1,0,0]",
        "string is text: true",
    ];
    assert_eq!(notes, Some(&*expected.join("\n")));
}

#[test]
fn sections_ranges_and_comprehensions_are_shown_as_they_are_written() {
    golden!(
        "
        squares :: Int -> [Int]
        squares n = [x * x | x <- [1 .. n], even x]
        ",
        "curry trace Main.curry -e 'squares 2'",
        "curry trace -e 'let (a, b) = span even [1]; (_, c, _) = (a, b, b) in (a, c)' --max-steps 1",
        "curry trace -e '[(x, z) | (x, True) <- [(1, True)], y <- \"ab\", let z = [y]]'",
        "curry trace -e 'map (`div` 2) (filter (1 <) [1, 3 .. 3])'",
        "curry trace -e \"zip [1 ..] ['a' .. 'b']\"",
    );
}

const SORT: &str = "
    insert x ys       = x : ys
    insert x (y : ys) = y : insert x ys
    perm []       = []
    perm (x : xs) = insert x (perm xs)
    sorted []           = True
    sorted [_]          = True
    sorted (x : y : ys) = x <= y && sorted (y : ys)
    sort :: [Int] -> [Int]
    sort xs | sorted ys = ys where ys = perm xs
    total []       = 0
    total (x : xs) = x + total xs
    ";

#[test]
fn a_filter_leaves_the_steps_of_some_functions() {
    golden!(
        SORT,
        "curry trace Main.curry -e 'total (map (* 2) [1, 2])' --filter total",
        "curry trace Main.curry -e 'total [1]' --filter sort",
    );
}

#[test]
fn a_page_of_many_steps_is_small_and_names_its_branches() {
    let project = Project::new(SORT);
    let page = |goal: &str| {
        project.output(&format!("curry trace Main.curry -e '{goal}' --max-steps 500 -o t.html; cat t.html"))
    };
    for page in [page("sort [5, 4, 3, 2, 1]"), page("total [1 .. 600]"), page("sort (reverse [1 .. 15])")] {
        assert!(page.matches("<section").count() == 500 && page.len() < 2_000_000, "{} bytes", page.len());
    }
    let page = page("(not x, [1, 2, 3]) where x free");
    assert!(page.contains(">x = False</code>") && page.contains(">[1, 2, 3]</text>"), "{page}");
}
