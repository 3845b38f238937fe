//! What a program knows of its surroundings: arguments, variables, working directory and clocks. Changes are kept here
//! and passed on to the commands that it starts; the process itself, which may run many programs, is left as it is.

use crate::arguments::{Answer, Call};
use crate::error::raise;
use crate::{Term, platform, text};
use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::OnceLock;
use std::sync::atomic::Ordering;
use std::time::{Instant, SystemTime};

pub struct Environment {
    pub program: OsString,
    pub arguments: Vec<OsString>,
    /// None for that of the process.
    pub directory: Option<PathBuf>,
    /// The commands that were started and may not have ended.
    pub children: Vec<Child>,
    /// None for a variable that was removed.
    pub variables: BTreeMap<OsString, Option<OsString>>,
    start: Instant,
}

impl Environment {
    pub fn new(program: OsString, arguments: Vec<OsString>) -> Environment {
        let (children, variables) = Default::default();
        Environment { program, arguments, directory: None, children, variables, start: Instant::now() }
    }

    pub fn resolve(&self, path: PathBuf) -> PathBuf {
        match &self.directory {
            Some(directory) if !path.as_os_str().is_empty() => directory.join(path),
            _ => path,
        }
    }

    pub fn command(&self, program: &OsStr) -> Command {
        let mut command = Command::new(program);
        if let Some(directory) = &self.directory {
            command.current_dir(directory);
        }
        for (name, value) in &self.variables {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command
    }
}

pub fn arguments(call: &Call) -> Answer {
    Ok(Term::List(call.host.environment().arguments.iter().map(text::from_system).collect()))
}

pub fn program_name(call: &Call) -> Answer {
    Ok(text::from_system(&call.host.environment().program))
}

/// Makes the folder that `installDir` names if it is not there, or says why it cannot.
type Installer = fn() -> Result<PathBuf, String>;

static INSTALLER: OnceLock<Installer> = OnceLock::new();

/// The folder belongs to the executable, not to a run, so it is the same for all hosts.
pub fn provide_installation(installer: Installer) {
    INSTALLER.get_or_init(|| installer);
}

/// `() -> String`
pub fn installation(_: &Call) -> Answer {
    let installer = INSTALLER.get().ok_or_else(|| raise("this program has no `installDir`"))?;
    installer().map(text::from_system).map_err(raise)
}

/// Empty for a variable that is not set.
pub fn get_variable(call: &Call) -> Answer {
    let name = call.system_text(0)?;
    let changed = call.host.environment().variables.get(&name).cloned();
    Ok(text::from_system(changed.unwrap_or_else(|| std::env::var_os(name)).unwrap_or_default()))
}

pub fn set_variable(call: &Call) -> Answer {
    let (name, value) = (call.text(0)?, call.text(1)?);
    if name.is_empty() || name.contains(&'='.into()) || name.contains(&0) || value.contains(&0) {
        return Err(raise(format!("cannot set the environment variable {:?}: invalid name or value", call.string(0)?)));
    }
    call.host.environment().variables.insert(text::to_system(name), Some(text::to_system(value)));
    Ok(Term::UNIT)
}

pub fn unset_variable(call: &Call) -> Answer {
    call.host.environment().variables.insert(call.system_text(0)?, None);
    Ok(Term::UNIT)
}

pub fn host_name(_: &Call) -> Answer {
    Ok(Term::Text(text::decode(&platform::host_name())))
}

/// In nanoseconds since the start of 1970.
pub fn clock(_: &Call) -> Answer {
    let since = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    Ok(Term::Int(since.as_nanos() as i64))
}

/// `Int -> IO Int`: the seconds that local time is ahead of UTC, at a time in seconds since 1970.
pub fn zone_offset(call: &Call) -> Answer {
    Ok(Term::Int(platform::zone_offset(call.int(0)?)))
}

/// In milliseconds since the host was made.
pub fn elapsed_time(call: &Call) -> Answer {
    Ok(Term::Int(call.host.environment().start.elapsed().as_millis() as i64))
}

/// In milliseconds, of all threads together.
pub fn processor_time(_: &Call) -> Answer {
    Ok(Term::Int(platform::usage().milliseconds))
}

/// `IO (Int, Int, Int)`: the most bytes that the process has held, those of the heap, and the number of collections.
pub fn memory(call: &Call) -> Answer {
    let progress = call.host.progress();
    let [heap, collections] = [&progress.bytes, &progress.collections].map(|it| it.load(Ordering::Relaxed) as i64);
    Ok(Term::Tuple([platform::usage().peak_bytes, heap, collections].map(Term::Int).into()))
}
