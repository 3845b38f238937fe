//! Each way to install gives commands that work with the sources gone. These tests build the workspace's own crates
//! once more each, so they run only when asked for, as `.ci/run` and `.ci/slow` do. The dependencies come from the debug build.

use crate::helper::{Project, checkout, quoted};
use std::path::{Path, PathBuf};
use std::process::Command;

#[test]
#[ignore = "builds the commands again"]
fn from_a_git_url() {
    let (project, name) = (Project::new(""), format!("curry-checkout-{}", std::process::id()));
    build(&project, &copy_of_checkout(&name));
    let commit = "git init -q && git add -A && git -c user.name=test -c user.email= commit -qm test";
    build(&project, &format!("cd {name} && {commit}"));
    build(&project, &format!("cargo install --locked --debug --root installed --git \"file://$PWD/{name}\" curry-cli"));
    build(&project, &format!("rm -rf {name} \"${{CARGO_HOME:-$HOME/.cargo}}\"/git/*/{name}-*"));
    assert_runs_an_example(&project, "installed/bin");
}

#[test]
#[ignore = "builds the commands again"]
fn from_packaged_crates() {
    let (project, version) = (Project::new(""), env!("CARGO_PKG_VERSION"));
    let package =
        "cargo package --workspace --exclude curry-tests --exclude 'curry-bench*' --no-verify --target-dir ../packed";
    build(&project, &format!("{} && cd copy && {package} && rm -rf ../copy", copy_of_checkout("copy")));
    build(&project, "mkdir crates && for crate in packed/package/*.crate; do tar -xzf $crate -C crates; done");

    // The unpacked crates stand in for the registry, and the profile lets the dependencies be shared.
    let mut configuration = String::from("[profile.dev]\ndebug = false\n");
    configuration += "[profile.dev.package.\"*\"]\nopt-level = 1\ndebug-assertions = false\noverflow-checks = false\n";
    for folder in std::fs::read_dir(project.path("crates")).unwrap().map(|entry| entry.unwrap().path()) {
        let name = folder.file_name().unwrap().to_str().unwrap().strip_suffix(&format!("-{version}")).unwrap();
        configuration += &format!("[profile.dev.package.{name}]\nopt-level = 0\n");
        if name != "curry-cli" {
            configuration += &format!("[patch.crates-io.{name}]\npath = {folder:?}\n");
        }
    }
    project.write("local.toml", configuration);
    let install = "cargo install --debug --locked --root installed --config local.toml";
    build(&project, &format!("{install} --path crates/curry-cli-{version} && rm -rf crates packed"));
    assert_runs_an_example(&project, "installed/bin");
}

#[test]
#[ignore = "builds the commands again"]
fn from_the_release_archive() {
    let project = Project::new("");
    let archive = build(&project, &format!("PROFILE=dev {} .", quoted(checkout().join(".ci/release"))));
    project.output(&format!("mkdir local && tar -xzf {} --strip-components=1 -C local", quoted(archive.trim())));
    assert_runs_an_example(&project, "local/bin");
    for file in ["man/man1/curryc.1", "bash-completion/completions/curry", "doc/curry/LICENSE-MIT"] {
        assert!(project.path("local/share").join(file).metadata().unwrap().len() > 0, "{file}");
    }
}

fn assert_runs_an_example(project: &Project, commands: &str) {
    project.write("Sorted.curry", "import Data.List\nmain = sort (\"ba\" ? \"dc\")\n");
    let line = format!("PATH={commands}; curry run Sorted.curry && curryc Sorted.curry && ./Sorted");
    assert_eq!(project.output(&line), "\"ab\"\n\"cd\"\n".repeat(2));
}

/// A line that copies the files that Git knows of, as they are now.
fn copy_of_checkout(name: &str) -> String {
    let files = "git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T -";
    format!("mkdir {name} && (cd {} && {files}) | tar -x -C {name}", quoted(checkout()))
}

/// Runs a line with the user's own Cargo, and without a time limit.
fn build(project: &Project, line: &str) -> String {
    let target: PathBuf = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap().into();
    let mut shell = Command::new("sh");
    let ran = shell.arg("-c").arg(line).current_dir(project.path("")).env("CARGO_TARGET_DIR", target).output().unwrap();
    assert!(ran.status.success(), "{line}\n{}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8(ran.stdout).unwrap()
}
