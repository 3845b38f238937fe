//! Flags, help, completions and the manual page.

use crate::helper::{Project, golden, quoted};

#[test]
fn a_bad_command_line_has_status_1() {
    golden!(
        "",
        "curry frobnicate",
        "curry run -e 1 -O3",
        "curry run -e 1 -j 0",
        "curry run -e 1 --max-memory much",
        "curry run -e 1 --search best",
        "curry run Missing.curry",
        "mkdir folder && curry run folder",
        "curry check folder",
    );
}

#[test]
fn both_commands_know_their_version() {
    let version = env!("CARGO_PKG_VERSION");
    let printed = Project::new("").output("curry --version && curryc --version");
    assert_eq!(printed, format!("curry {version}\ncurryc {version}\n"));
}

#[test]
fn every_help_has_examples() {
    let project = Project::new("");
    for command in ["curry", "curryc", "curry run", "curry check", "curry test", "curry repl"] {
        assert!(project.output(&format!("{command} --help")).contains("\nExamples:\n  curry"), "{command}");
    }
}

#[test]
fn bash_completes_subcommands_and_values() {
    let project = Project::new("");
    let complete = |words: &[&str]| {
        let (last, before) = (words[words.len() - 1], words[words.len() - 2]);
        let script = format!(
            "source <(curry completions bash); COMP_WORDS=({}); COMP_CWORD={}; _curry curry {last} {before}; \
             echo ${{COMPREPLY[*]}}",
            words.join(" "),
            words.len() - 1
        );
        project.output(&format!("bash -c {}", quoted(script)))
    };
    assert_eq!(complete(&["curry", "ch"]), "check\n");
    assert_eq!(complete(&["curry", "run", "--search", "d"]), "dfs\n");
}

#[test]
fn the_manual_page_has_every_subcommand() {
    let page = Project::new("").output("curry manual");
    for wanted in [".TH curry 1", ".SH \"CURRY RUN\"", ".SH \"CURRY TEST\"", "max\\-memory", "CURRYPATH"] {
        assert!(page.contains(wanted), "{wanted} is not in:\n{page}");
    }
}
