//! `curry build`, and the building of a published tool.

use crate::compile;
use crate::ending::Ending;
use crate::messages::{cause, fail, tell};
use crate::options::{Folders, Optimisation, Searching};
use crate::output::cannot_write;
use crate::package::{failed, project, warn};
use crate::standalone::save;
use curry_driver::packages::COMPILER_NAME;
use curry_packages::{Executable, Project};
use std::path::Path;

/// Compile the package's executables into the folder build
#[derive(clap::Args, Default)]
pub struct Arguments {
    /// Only this one
    #[arg(long, value_name = "NAME")]
    bin: Option<String>,
    #[command(flatten)]
    optimisation: Optimisation,
    #[command(flatten)]
    folders: Folders,
    #[command(flatten, next_help_heading = "Fixed for the executables, unless CURRY_FLAGS overrides them")]
    searching: Searching,
}

pub fn build(arguments: Arguments) -> Ending {
    let project = project()?;
    let mut executables = project.executables().map_err(failed)?;
    if let Some(name) = &arguments.bin {
        project.program(Some(name)).map_err(failed)?;
        executables.retain(|executable| executable.name == *name);
    }
    if executables.is_empty() {
        return Err(fail("package.json names no `executable`; `curry check` checks a library"));
    }
    executables.iter().try_for_each(|executable| write(&project, executable, &project.path("build"), &arguments))
}

pub fn install(project: &Project, folder: &Path) -> Ending {
    for executable in project.executables().map_err(failed)? {
        write(project, &executable, folder, &Arguments::default())?;
    }
    if !std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).any(|listed| listed == folder) {
        tell(format!("{} is not on the PATH.", folder.display()));
    }
    Ok(())
}

fn write(project: &Project, executable: &Executable, folder: &Path, arguments: &Arguments) -> Ending {
    // `:set rts` is for the run-time system of another compiler.
    let has_effect =
        |options: &&String| options.split(':').any(|it| !it.trim().is_empty() && !it.starts_with("set rts"));
    if let Some(options) = executable.options.get(COMPILER_NAME).filter(has_effect) {
        warn(&format!("the options {options:?} of {} have no effect; see `curry build --help`", executable.name));
    }
    let main = project.main_file(executable).map_err(failed)?;
    let (mut workspace, scope) = compile::load(Some(&main), &arguments.folders)?;
    let entry = compile::entry(&mut workspace, scope, None)?;
    let output = folder.join(&executable.name);
    std::fs::create_dir_all(folder).map_err(|error| cannot_write(folder, cause(&error)))?;
    save(&workspace, scope, &entry, arguments.optimisation.level, arguments.searching, Some(&output))?;
    tell(format!("Built {}", output.display()));
    Ok(())
}
