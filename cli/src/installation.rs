//! The folder that `installDir` names. The ecosystem's tools expect a Curry system to be a folder, with commands in
//! `bin` and the library's sources in `lib`; ours is one file. So that folder is made in the user's cache when it is
//! first asked for, out of the running executable. A compiled program holds the whole toolchain, and does the same.

use crate::messages::cause;
use crate::{platform, standalone};
use curry_driver::packages::COMPILER_NAME;
use curry_source::{FileId, Files};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// As the first argument, it makes either command `curry`.
pub const AS_CURRY: &str = "--as-curry";

/// Removes what the front end has written for the named modules, or for all in the current folder.
const CLEAN: &str = r#"[ "$#" = 0 ] && exec rm -rf .curry
for module; do
  rm -f .curry/*/"$(printf %s "${module%.*curry}" | tr . /)".*
done
"#;

/// PAKCS comes with cypm, so makefiles that tools generate look for it here. Its `exec` takes a shell's line.
const CYPM: &str = r#"for found in "$(command -v cypm)" "$HOME/.cpm/bin/cypm"; do
  [ -x "$found" ] && ! [ "$found" -ef "$0" ] && exec "$found" "$@"
done
curry=$(dirname "$0")/curry
case ${1-} in
  install | update) exec "$curry" "$@" ;;
  deps) [ "${2-}" = -p ] && exec "$curry" deps --path; exec "$curry" "$@" ;;
  curry) shift; exec "$curry" "$@" ;;
  exec) shift; CURRYPATH=$("$curry" deps --path) && export CURRYPATH && exec sh -c "$*"; exit ;;
esac
echo 'Error: this needs cypm, which is not installed; `curry install cpm` installs it' >&2
exit 127
"#;

/// Where it is, or will be.
pub fn place() -> Result<PathBuf, String> {
    let name = format!("{}-{}", env!("CARGO_PKG_VERSION"), curry_pipeline::LIBRARY_FINGERPRINT);
    Ok(platform::cache_folder().ok_or("`installDir` needs a home folder; set HOME or XDG_CACHE_HOME")?.join(name))
}

pub fn folder() -> Result<PathBuf, String> {
    let folder = place()?;
    let failed = |error| format!("cannot make `installDir`, {}: {}", folder.display(), cause(&error));
    for (path, content) in contents().into_iter().filter(|(path, _)| !folder.join(path).exists()) {
        write(&folder.join(path), content).map_err(failed)?;
    }
    Ok(folder)
}

enum Content {
    Toolchain,
    Script(String),
    Source(&'static str),
}

fn contents() -> Vec<(String, Content)> {
    let start = |words: &str| {
        Content::Script(format!(
            "exec \"$(dirname \"$(readlink -f \"$0\")\")/../toolchain\" {AS_CURRY}{words} \"$@\"\n"
        ))
    };
    let mut all = vec![
        ("toolchain".to_owned(), Content::Toolchain),
        ("bin/curry".to_owned(), start("")),
        (format!("bin/{COMPILER_NAME}"), start("")),
        (format!("bin/{COMPILER_NAME}-frontend"), start(" frontend")),
        ("bin/cypm".to_owned(), Content::Script(CYPM.to_owned())),
        ("bin/cleancurry".to_owned(), Content::Script(CLEAN.to_owned())),
    ];
    let files = (0..).map_while(|number| curry_pipeline::library().file(FileId(number)));
    all.extend(files.map(|file| (format!("lib/{}", file.path), Content::Source(file.text))));
    all
}

/// Each file appears whole, so that several programs may do this at once, and any part of the folder may be deleted.
fn write(path: &Path, content: Content) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let scratch = tempfile::TempDir::with_prefix_in(".new-", folder)?;
    let draft = scratch.path().join("file");
    match content {
        Content::Toolchain => drop(io::copy(&mut standalone::toolchain()?, &mut platform::create_executable(&draft)?)?),
        Content::Script(lines) => write!(platform::create_executable(&draft)?, "#!/bin/sh\n{lines}")?,
        Content::Source(text) => fs::write(&draft, text)?,
    }
    fs::rename(draft, path)
}
