//! A long module is read and checked again only around an edit. Whatever the edits, it must come out as if it were new.

use super::client::Client;
use super::corpus::corpus;
use curry_check::{Entity, Name};
use curry_driver::MemorySources;
use curry_driver::live::Project;
use curry_source::FileId;
use curry_syntax::TokenKind;
use fastrand::Rng;
use serde_json::Value;
use std::path::Path;

/// All that the server could tell of a file, without the numbers that depend on the order of checking.
fn knowledge(project: &Project, file: FileId) -> Vec<(&'static str, Vec<String>)> {
    fn shown<T: std::fmt::Debug>(items: impl IntoIterator<Item = T>) -> Vec<String> {
        items.into_iter().map(|item| format!("{item:?}")).collect()
    }
    let sorted = |mut lines: Vec<String>| {
        lines.sort();
        lines
    };
    let (reading, analysis) = (&project.document(file).unwrap().reading, project.analysis(file).unwrap());
    let (module, interface, tree) = (&reading.module, &analysis.checked.interface, &analysis.checked.module);
    let tokens = reading.tokens.iter().map(|token| match token.kind {
        TokenKind::Number | TokenKind::Quoted => curry_syntax::Token { link: 0, ..*token },
        _ => *token,
    });
    let occurrences = analysis.occurrences.iter().map(|occurrence| match occurrence.entity {
        Entity::Local(local) => {
            let scheme = tree.typing.scheme(&[], tree.typing.of_variable(local), &[]).map(|it| it.to_string());
            format!("{:?}", (occurrence.span, occurrence.usage, tree.locals[local.0 as usize], scheme))
        }
        _ => format!("{occurrence:?}"),
    });
    let checked = format!("{:?}", (&tree.functions, &tree.classes, &tree.instances, &tree.types, &tree.externals));
    let places = checked.split("Span {").skip(1).map(|rest| rest.split('}').next().unwrap().to_owned());
    // Advice on a lone signature looks only at the rules that are checked with it.
    let messages = project.diagnostics(file).into_iter().map(|mut message| {
        if message.message.ends_with("has a signature but no definition beside it") {
            (message.help, message.labels) = (None, vec![]);
        }
        message
    });
    let behaviours = interface.values.keys().map(|&text| {
        let behaviour = project.behaviour(Name { module: interface.name, text });
        (text, behaviour.map(|it| (it.chooses.is_some(), it.fails.is_some())))
    });
    vec![
        ("tokens", shown(tokens)),
        ("blocks", shown(&reading.items)),
        ("comments", [shown(&reading.comments), shown(&module.documentation), shown(&module.strategies)].concat()),
        ("header", shown([(&module.name, &module.exports, &module.imports, &module.damage.declarations)])),
        ("declarations", shown(&module.declarations)),
        ("messages", sorted(shown(messages))),
        ("soundness", shown([analysis.is_sound])),
        ("values", sorted(shown(&interface.values))),
        ("types", sorted(shown(&interface.types))),
        ("instances", sorted(shown(interface.instances.values().flatten()))),
        ("exports", sorted([shown(&interface.exported_values), shown(&interface.exported_types)].concat())),
        ("occurrences", occurrences.collect()),
        ("places", sorted(places.collect())),
        ("behaviour", sorted(shown(behaviours))),
    ]
}

fn edited(text: &str, random: &mut Rng) -> String {
    const PIECES: [&str; 16] = [
        "(",
        ")",
        "{",
        "{-",
        "\"",
        " ",
        "\n",
        "\n  ",
        ";",
        " where ",
        " _ ",
        " 1 ",
        "--- Doc\n",
        "\nnew = 1\n",
        "\ndata New = New deriving Eq\n",
        " deriving Show",
    ];
    let is_word = |character: char| character.is_alphanumeric();
    let words = Vec::from_iter(text.split(|it| !is_word(it)).filter(|word| !word.is_empty()));
    let lines = Vec::from_iter(text.split_inclusive('\n'));
    let range = |part: &str| {
        part.as_ptr().addr() - text.as_ptr().addr()..part.as_ptr().addr() - text.as_ptr().addr() + part.len()
    };
    let (Some(word), Some(line)) = (random.choice(&words), random.choice(&lines)) else { return text.to_owned() };
    let (word, line) = (range(word), range(line));
    let (replaced, new) = match random.u8(..8) {
        0 => (word, ""),
        1 | 2 => (word, words[random.usize(..words.len())]),
        3 => (word.end..word.end, "x"),
        4 => (line, ""),
        5 => (line.start..line.start, lines[random.usize(..lines.len())]),
        6 => (line.start..line.start, PIECES[random.usize(..PIECES.len())]),
        _ => (word.end..word.end, PIECES[random.usize(..PIECES.len())]),
    };
    [&text[..replaced.start], new, &text[replaced.end..]].concat()
}

#[test]
fn after_random_edits_all_is_known_as_of_a_new_file() {
    let is_own = std::env::var_os("CURRY_CORPUS").is_none();
    let folders = ["tests/suite/editing/Revised.curry"];
    let (mut checks, mut revisions, mut failures) = (0, 0, vec![]);
    for (seed, (path, text)) in (0..).zip(corpus(&folders)) {
        let (mut random, mut history) = (Rng::with_seed(seed), vec![text]);
        let name = Path::new("/").join(path.file_name().unwrap());
        let mut project = Project::new(curry_stdlib::library(), vec![]);
        project.shortest_revised = 0;
        let rounds = std::env::var("CURRY_EDITS").map_or(if is_own { 100 } else { 20 }, |it| it.parse().unwrap());
        let mut before = String::new();
        for _ in 0..rounds {
            let text = history.last().unwrap().clone();
            let sources = MemorySources::default().with(&name, &text);
            let mut new = Project::new(curry_stdlib::library(), vec![]);
            project.touch(&name);
            let [found, expected] = [&mut project, &mut new].map(|project| {
                let file = project.update(&sources, &name).unwrap();
                knowledge(project, file)
            });
            if let Some(((what, found), (_, expected))) =
                found.iter().zip(&expected).find(|(found, expected)| found != expected)
            {
                let [surplus, lacking] = [(found, expected), (expected, found)]
                    .map(|(all, others)| Vec::from_iter(all.iter().filter(|it| !others.contains(it)).take(3)));
                let changed = Vec::from_iter(history.iter().chain([&before]).map(|other| {
                    let pairs = std::iter::zip(other.lines(), text.lines());
                    pairs.enumerate().find(|(_, (old, new))| old != new)
                }));
                failures.push(format!(
                    "{} differs in its {what}\nlines: {changed:?}\nsurplus: {surplus:#?}\nlacking: {lacking:#?}",
                    path.display()
                ));
                break;
            }
            before = text;
            if random.usize(..3) < history.len() - 1 || (history.len() > 1 && random.bool()) {
                history.pop();
            } else {
                history.push(edited(&before, &mut random));
            }
        }
        (checks, revisions) = (checks + project.checks(), revisions + project.revisions());
    }
    println!("{revisions} of {checks} checks were partial");
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(revisions > checks / 3);
}

#[test]
fn an_edit_in_a_long_module_reaches_its_users_and_importers() {
    let filler = String::from_iter((0..500).map(|number| format!("f{number} :: Int\nf{number} = {number}\n\n")));
    let long = format!(
        "module Long where\n\ndata T = A | B\n\nsize = length [A]\n\n{filler}double :: Int\ndouble = 2 * size\n"
    );
    let mut client = Client::new("import Long\n\nmain :: Int\nmain = size");
    client.project.write("Long.curry", &long);
    client.open("Long.curry");
    client.checks();
    client.change("Long.curry", "length [A]", "show [A]");
    assert_eq!(client.errors("Long.curry"), ["5: there is no instance `Show T`"]);
    client.change("Long.curry", "A | B", "A | B deriving Show");
    assert!(matches!(&client.errors("Long.curry")[..], [error] if error.starts_with("1508: ")));
    client.await_errors("Main.curry", 1);
    assert!(client.hover("Long.curry", "^f399 =").starts_with("```curry\nf399 :: Int"));
    assert_eq!(client.ask("curry/statistics", Value::Null)["revisions"], 2);
}
