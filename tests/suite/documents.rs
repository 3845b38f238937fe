//! The commands that the examples and the manual show print what they say.

use crate::helper::{Project, checkout, quoted};
use crate::packages::registry::Shop;
use rayon::prelude::*;
use std::fs;

/// Runs each line that starts with `$ `, and compares all that it prints with the lines up to the next command or empty
/// line.
fn replay<'a>(project: impl Fn() -> Project + Sync, lines: impl Iterator<Item = &'a str>) -> usize {
    let mut commands: Vec<(&str, String)> = Vec::new();
    let mut is_output = false;
    for line in lines {
        if let Some(command) = line.strip_prefix("$ ") {
            commands.push((command, String::new()));
            is_output = true;
        } else if let Some((_, expected)) = commands.last_mut().filter(|_| is_output && !line.is_empty()) {
            *expected += &format!("{line}\n");
        } else {
            is_output = false;
        }
    }
    commands.par_iter().for_each(|(command, expected)| {
        assert_eq!(timeless(&project().run(&format!("exec 2>&1; {command}")).output), timeless(expected), "{command}");
    });
    commands.len()
}

/// How many random tests fit into their time depends on the machine.
fn timeless(output: &str) -> Vec<&str> {
    output.split_inclusive('\n').map(|line| line.split_once(" tests and ").map_or(line, |(start, _)| start)).collect()
}

/// The lines of a page's code blocks in one language, with an empty line after each block.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let own = page.split("```").filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'));
    own.flat_map(|block| block.lines().chain([""]))
}

#[test]
fn every_example_prints_what_its_comment_shows() {
    for entry in fs::read_dir(checkout().join("examples")).unwrap().map(Result::unwrap) {
        let (name, source) = (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap());
        let project = || {
            let project = Project::new("");
            project.write(&format!("examples/{name}"), &source);
            project
        };
        let comments = source.lines().map(|line| line.strip_prefix("-- ").unwrap_or(""));
        assert!(replay(project, comments) > 0, "{name} shows no command");
    }
}

#[test]
fn every_page_prints_what_it_shows() {
    for (path, file) in [
        ("README.md", "Main.curry"),
        ("docs/commands.md", "Main.curry"),
        ("docs/explanations.md", "Main.curry"),
        ("docs/guide.md", "Guide.curry"),
        ("docs/rewriting.md", "Streams.curry"),
        ("docs/search.md", "Search.curry"),
        ("docs/speed.md", "Speed.curry"),
        ("docs/testing.md", "Reverse.curry"),
        ("docs/tracing.md", "Twice.curry"),
    ] {
        let page = fs::read_to_string(checkout().join(path)).unwrap();
        let page = page.replace(project_chapter(&page), "");
        let project = || {
            let project = Project::new("");
            project.write(file, blocks(&page, "curry").collect::<Vec<_>>().join("\n"));
            project
        };
        assert_eq!(replay(project, blocks(&page, "console")), page.matches("$ curry").count(), "{path}");
    }
}

fn project_chapter(page: &str) -> &str {
    page.split("\n## ").find(|chapter| chapter.starts_with("A project\n")).unwrap_or_default()
}

/// Its commands build on each other, and its packages are stand-ins with the few functions that it uses.
#[test]
fn the_guide_leads_from_an_empty_folder_to_an_executable() {
    let shop = Shop::new(&[]);
    for (name, module, source) in [
        ("csv", "Text/CSV", "import Data.List\nreadCSV = map (splitOn \",\") . lines"),
        ("extra", "Data/Tuple/Extra", "second f (x, y) = (x, f y)"),
        ("ansi-terminal", "System/Console/ANSI/Codes", "bold text = \"*\" ++ text"),
    ] {
        shop.prepare(&format!("{name} 3.0.0"), "");
        shop.project.write(&format!("sources/{name}-3.0.0/src/{module}.curry"), source);
    }
    shop.publish();
    let page = fs::read_to_string(checkout().join("docs/guide.md")).unwrap();
    let (mut script, mut expected) = (format!("exec 2>&1; set -e; export CURRY_INDEX={}\n", shop.index), String::new());
    for block in project_chapter(&page).split("```") {
        if let Some((path, source)) = block.strip_prefix("curry\n-- ").and_then(|file| file.split_once('\n')) {
            script += &format!("printf %s {} > {path}\n", quoted(source));
        }
        for line in block.strip_prefix("console\n").unwrap_or_default().split_inclusive('\n') {
            match line.strip_prefix("$ ") {
                Some(command) => script += command,
                None => expected += line,
            }
        }
    }
    assert!(script.contains("curry build"));
    assert_eq!(timeless(&shop.project.run(&script).output), timeless(&expected));
}

#[test]
fn every_link_leads_to_a_file() {
    let folders = ["docs", "docs/contributing"].into_iter().flat_map(|it| fs::read_dir(checkout().join(it)).unwrap());
    let pages = folders.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    for path in pages.chain([checkout().join("README.md")]).filter(|path| path.extension().unwrap() == "md") {
        let page = fs::read_to_string(&path).unwrap();
        let targets = page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains(':')) {
            assert!(path.parent().unwrap().join(target).exists(), "{} names {target}", path.display());
        }
    }
}
