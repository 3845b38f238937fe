//! The flags of `curry frontend` that only another front end can follow, and the call of the one in `CURRY_FRONTEND`.

use crate::ending::{Ending, Failure};
use crate::installation;
use crate::messages::{cause, fail};
use crate::output::cannot_write;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

const VARIABLE: &str = "CURRY_FRONTEND";

/// Of the files that only the other front end writes beside a module.
const EXTENSIONS: [&str; 5] = ["cy", "tokens", "cycom", "ast", "sast"];

#[derive(clap::Args)]
pub struct Foreign {
    #[arg(long, hide = true)]
    html: bool,
    #[arg(long, hide = true)]
    htmldir: Option<PathBuf>,
    #[arg(long, hide = true)]
    parse_only: bool,
    #[arg(long, hide = true)]
    tokens: bool,
    #[arg(long, hide = true)]
    comments: bool,
    #[arg(long, hide = true)]
    ast: bool,
    #[arg(long, hide = true)]
    short_ast: bool,
    #[arg(short = 'O', hide = true)]
    optimisations: Vec<String>,
    #[arg(short = 'X', hide = true)]
    extensions: Vec<String>,
}

impl Foreign {
    /// The first flag that asks for a form that we do not write.
    pub fn target(&self) -> Option<String> {
        let targets = [
            (self.html, "html"),
            (self.parse_only, "parse-only"),
            (self.tokens, "tokens"),
            (self.comments, "comments"),
            (self.ast, "ast"),
            (self.short_ast, "short-ast"),
        ];
        targets.iter().find(|(is_wanted, _)| *is_wanted).map(|(_, name)| format!("--{name}"))
    }

    /// The first flag that changes how every form is made.
    pub fn option(&self, definitions: &[String]) -> Option<String> {
        let definition = definitions.iter().find(|it| *it != "__PAKCS__=310").map(|it| format!("-D{it}"));
        let others = [("-O", &self.optimisations), ("-X", &self.extensions)];
        definition.or_else(|| others.into_iter().find_map(|(flag, all)| Some(format!("{flag}{}", all.first()?))))
    }
}

/// Hands the whole command line to the user's front end.
pub fn delegate(flag: &str, modules: &[String], output: &Path) -> Ending {
    let Some(program) = env::var_os(VARIABLE).filter(|program| !program.is_empty()) else {
        return Err(fail(format!(
            "{flag} needs another front end: this one writes FlatCurry and AbstractCurry\n  Install curry-frontend, and \
             name its executable in {VARIABLE}."
        )));
    };
    // Our library is written against our own Prelude's private names, so the one beside that front end serves it better.
    let theirs = Path::new(&program).ancestors().nth(2).filter(|root| root.join("lib/Prelude.curry").is_file());
    let libraries = installation::place().ok().zip(theirs).map(|(ours, theirs)| (ours.join("lib"), theirs.join("lib")));
    let search = |library: &Path| OsString::from_iter(["-i".as_ref(), library.as_os_str()]);
    let words = env::args_os().skip_while(|word| word != "frontend").skip(1).map(|word| match &libraries {
        Some((ours, theirs)) if word == search(ours) => search(theirs),
        _ => word,
    });
    // If the variable leads back here, the second call ends with the error above.
    match std::process::Command::new(&program).args(words).env_remove(VARIABLE).status() {
        Ok(status) if status.success() => {}
        Ok(status) => return Err(Failure(status.code().unwrap_or(1))),
        Err(error) => {
            return Err(fail(format!("cannot run {}, which {VARIABLE} names: {}", program.display(), cause(&error))));
        }
    }
    let Some((ours, theirs)) = libraries.filter(|_| output.is_relative()) else { return Ok(()) };
    // The tool looks for the results of a library module beside our source of it.
    let files = modules.iter().flat_map(|module| EXTENSIONS.map(|it| format!("{}.{it}", module.replace('.', "/"))));
    for file in files.map(|file| output.join(file)).filter(|file| theirs.join(file).is_file()) {
        let copy = ours.join(&file);
        let copied =
            fs::create_dir_all(copy.parent().unwrap_or(&ours)).and_then(|()| fs::copy(theirs.join(file), &copy));
        copied.map_err(|error| cannot_write(&copy, cause(&error)))?;
    }
    Ok(())
}
