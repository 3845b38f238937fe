//! `curry doc`: its pages, and their search in a real browser.

use super::reading::SHOP;
use crate::helper::{Project, checkout, golden, quoted};
use curry_check::{Interfaces, Name, ValueKind};
use serde_json::Value;
use std::collections::BTreeSet;
use std::fs;

fn between<'a>(text: &'a str, start: &'a str, end: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(start).skip(1).filter_map(move |rest| Some(rest.split_once(end)?.0))
}

/// A page as it reads, with a line for each line of its HTML.
fn without_tags(html: &str) -> String {
    let text: String = html.split('<').map(|piece| piece.split_once('>').map_or(piece, |it| it.1)).collect();
    text.replace("&gt;", ">").replace("&lt;", "<").replace("&quot;", "\"").replace("&amp;", "&")
}

/// Every link inside the site leads to a page, and to an anchor on it.
fn check_links(project: &Project, folder: &str) {
    let pages = project.output(&format!("cd {folder} && ls *.html"));
    let read = |page: &str| fs::read_to_string(project.path(folder).join(page)).unwrap();
    let mut targets = BTreeSet::new();
    let mut links = BTreeSet::new();
    for (page, html) in pages.lines().map(|page| (page, read(page))) {
        targets.extend(between(&html, " id=\"", "\"").map(|id| format!("{page}#{id}")).chain([page.to_owned()]));
        let inside = between(&html, "<a href=\"", "\"").filter(|link| !link.contains(':'));
        links.extend(inside.map(|link| if link.starts_with('#') { format!("{page}{link}") } else { link.to_owned() }));
    }
    assert!(links.len() > 500);
    assert_eq!(Vec::from_iter(links.difference(&targets)), Vec::<&String>::new());
}

#[test]
fn a_package_gets_a_site_whose_links_and_search_work() {
    let project = Project::new(SHOP);
    assert_eq!(project.run("curry doc").messages, "Documented 2 modules in build/doc/index.html\n");
    check_links(&project, "build/doc");
    let page = fs::read_to_string(project.path("build/doc/Shop.Stock.html")).unwrap();
    insta::assert_snapshot!(between(&page, "<div id=\"content\">", "</main>").next().unwrap());
    if !project.has("chromium") {
        return;
    }
    let queries = ["cheap", "(+++)", "Item -> String", "[x] -> (x -> y) -> [y]", "FilePath -> IO String", "zzz"];
    let escaped = |query: &str| String::from_iter(query.bytes().map(|byte| format!("%{byte:02X}")));
    let frames = queries.map(|query| format!("<iframe src='index.html?q={}'></iframe>", escaped(query))).concat();
    let first = "frame => frame.contentDocument.querySelector('#results :is(code, h1:has(+ ol:empty))').textContent";
    let script = format!("document.body.textContent = [...document.querySelectorAll('iframe')].map({first}).join('|')");
    project.write("build/doc/queries.html", format!("<body onload=\"{script}\">{frames}"));
    let address = quoted(format!("file://{}", project.path("build/doc/queries.html").display()));
    let shown = project.output(&format!(
        "chromium --headless --no-sandbox --disable-gpu --allow-file-access-from-files --dump-dom {address}"
    ));
    let expected = [
        "cheapest :: Priced a => a -> a -> a",
        "(+++) :: Item -> Item -> Int",
        "label :: Item -> String",
        "map :: (a -> b) -> [a] -> [b]",
        "readFile :: FilePath -> IO String",
        "Nothing was found",
    ];
    assert_eq!(without_tags(shown.rsplit("\">").next().unwrap()).trim().split('|').collect::<Vec<_>>(), expected);
}

#[test]
fn comments_stay_text() {
    let project = Project::new(
        r#"
        --- <script>alert(1)</script>
        ---
        --- <img src=x onerror=alert(2)> [a](javascript:alert(3)) ![b](https://example.org/b.png) <javascript:alert(4)>
        --- @param <script>alert(5)</script> - </dd><script>alert(6)</script>
        x </> y = x ++ "</pre><script>alert(7)</script>" ++ y"#,
    );
    project.output("mv Main.curry '<b>.curry' && curry doc '<b>.curry' -o site");
    let pages = project.output("cat site/index.html site/_b_*.html");
    assert!(!["<script>", "<img", "<b>", "\"javascript"].iter().any(|markup| pages.contains(markup)), "{pages}");
    assert!(pages.contains("&lt;script&gt;alert(1)") && pages.contains("<a href=\"https://example.org/b.png\">b</a>"));
}

#[test]
fn errors_write_nothing_and_overwrite_nothing() {
    golden!(
        "x = not 'a'\n-- FILE Good.curry\ny = 1\n-- FILE mine/index.html\nmine",
        "curry doc Main.curry -o site",
        "curry doc None.curry -o site",
        "curry doc",
        "curry doc Good.curry -o mine",
        "ls . mine",
        "curry doc Good.curry && curry doc Good.curry",
    );
}

#[test]
fn the_index_of_the_manual_agrees_with_the_site_of_the_library() {
    let project = Project::new("");
    project.output("curry doc --library -o site");
    let script = fs::read_to_string(project.path("site/curry-doc-index.js")).unwrap();
    let index: Value = serde_json::from_str(between(&script, "window.curryIndex = ", ";\n").next().unwrap()).unwrap();
    let manual = fs::read_to_string(checkout().join("docs/library.md")).unwrap();
    let mut compared = 0;
    for (module, section) in manual.split("\n### ").skip(1).filter_map(|section| section.split_once('\n')) {
        let Ok(page) = fs::read_to_string(project.path(&format!("site/{module}.html"))) else { continue };
        let on_page: BTreeSet<_> =
            between(&page, "class=\"name\"", "</a>").map(|link| without_tags(&format!("<{link}"))).collect();
        let items = section.split("\n- ").skip(1).map(|item| item.split("\n\n").next().unwrap());
        for name in items.flat_map(|item| item.split('`').skip(1).step_by(2)) {
            assert!(
                on_page.contains(name) || on_page.contains(&format!("({name})")),
                "{module} does not export {name}"
            );
            compared += 1;
        }
        for entry in index["entries"].as_array().unwrap().iter().filter(|entry| entry["module"] == module) {
            let name = entry["name"].as_str().unwrap();
            // The index leaves constructors and fields to their types.
            let kind =
                curry_stdlib::library().value(Name { module: module.into(), text: name.into() }).map(|it| &it.kind);
            let is_member = matches!(kind, Some(ValueKind::Constructor { .. } | ValueKind::Label { .. }));
            assert!(is_member || section.contains(&format!("`{name}`")), "docs/library.md lacks {name} of {module}");
        }
    }
    assert!(compared > 700, "{compared}");
}
