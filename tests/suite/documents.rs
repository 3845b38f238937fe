//! The commands that the examples and the guide show print what they say.

use crate::helper::{Project, checkout};
use rayon::prelude::*;
use std::fs;

/// Runs each line that starts with `$ `, and compares its output with the lines up to the next command or empty line.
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
        let ran = project().run(command);
        assert_eq!((ran.output.as_str(), ran.messages.as_str(), ran.status), (expected.as_str(), "", 0), "{command}");
    });
    commands.len()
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
fn the_guide_prints_what_it_shows() {
    let page = fs::read_to_string(checkout().join("docs/guide.md")).unwrap();
    let project = || {
        let project = Project::new("");
        project.write("Guide.curry", blocks(&page, "curry").collect::<Vec<_>>().join("\n"));
        project
    };
    assert_eq!(replay(project, blocks(&page, "console")), page.matches("\n$ ").count());
}
