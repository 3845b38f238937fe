//! The files that `-o` names. None is ever written in the place of a source.

use crate::ending::{Ending, Failure};
use crate::messages::{cause, fail, print};

use curry_driver::{Workspace, is_source};
use std::fmt::Display;
use std::fs;
use std::path::Path;

pub fn write_or_print(output: Option<&Path>, text: &str, workspace: &Workspace) -> Ending {
    let Some(output) = output else { return print(text) };
    check_output(output, workspace)?;
    fs::write(output, text).map_err(|error| cannot_write(output, cause(&error)))
}

pub fn check_output(output: &Path, workspace: &Workspace) -> Ending {
    let existing = fs::metadata(output).ok();
    let is_output = |source: &Path| {
        existing.as_ref().zip(fs::metadata(source).ok()).is_some_and(|(old, it)| curry_host::is_same_file(old, &it))
    };
    let reason = if workspace.loaded().any(|(_, source)| is_output(source)) {
        "that is a source of the program"
    } else if is_source(output) {
        "that is the name of a source file"
    } else if output.is_dir() {
        "that is a folder"
    } else {
        return Ok(());
    };
    Err(cannot_write(output, format!("{reason}; choose another name")))
}

pub fn cannot_write(output: &Path, reason: impl Display) -> Failure {
    fail(format!("cannot write {}: {reason}", output.display()))
}
