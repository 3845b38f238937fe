//! Takes the files of one commit out of a Git repository, with the user's `git` and credentials.

use crate::fault::cannot;
use crate::files::Files;
use crate::transfer::public;
use crate::{Fault, Manager, Result};
use std::process::{Command, Stdio};

impl Manager<'_> {
    /// The files at a revision, by default the newest, and the name of that commit.
    pub(crate) fn clone_repository(&self, url: &str, revision: Option<&str>) -> Result<(Files, String)> {
        let failed = |reason: String| Fault::new(format!("cannot clone {}: {reason}", public(url)));
        if self.offline {
            return Err(Fault::new(format!("cannot clone {} offline", public(url))));
        }
        if let Some(revision) = revision.filter(|revision| revision.starts_with('-')) {
            return Err(failed(format!("`{revision}` is no revision")));
        }
        let scratch = tempfile::tempdir().map_err(cannot("write in", &std::env::temp_dir()))?;
        let folder = scratch.path().join("clone");
        // The transport `ext` would run a command that the URL names.
        let cloned = run(git().args(["-c", "protocol.ext.allow=never", "clone", "--quiet", "--", url]).arg(&folder));
        self.check_interrupt()?;
        cloned.map_err(failed)?;
        let inside = |words: &[&str]| run(git().arg("-C").arg(&folder).args(words)).map_err(failed);
        if let Some(revision) = revision {
            inside(&["checkout", "--quiet", revision, "--"])?;
        }
        Ok((Files::read(&folder).map_err(failed)?, inside(&["rev-parse", "HEAD"])?))
    }
}

fn git() -> Command {
    let mut git = Command::new("git");
    // The checksum must not depend on the user's settings, nor the repository on where we were started.
    git.args(["-c", "core.autocrlf=false"]).stdin(Stdio::null());
    git.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    git
}

fn run(git: &mut Command) -> std::result::Result<String, String> {
    let ended = git.output().map_err(|error| format!("git cannot be started: {}", curry_host::cause(&error)))?;
    let first_line = |bytes: &[u8]| String::from_utf8_lossy(bytes).lines().next().unwrap_or_default().to_owned();
    match ended.status.success() {
        true => Ok(first_line(&ended.stdout)),
        false => Err(first_line(&ended.stderr).trim_start_matches("fatal: ").to_owned()),
    }
}
