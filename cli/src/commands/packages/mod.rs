//! The commands for packages.

mod build;
mod frontend;
mod other_frontend;
mod progress;

use crate::disk::Disk;
use crate::ending::{Ending, Failure};
use crate::messages::{self, print_line};
use crate::package::{failed, project, show};
use crate::platform::HeldSignals;
use curry_driver::Package;
use curry_driver::packages::Origin;
use curry_packages::{Manager, Project, Request};
use curry_source::Diagnostic;
use progress::Progress;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Start a package in a new folder
    New {
        /// The folder, whose name the package takes
        name: PathBuf,
    },
    /// Add a dependency to package.json, and install it
    #[command(after_help = "\
Examples:
  curry add csv
  curry add json '>= 3.0.0, < 4.0.0'
  curry add shapes --path ../shapes")]
    Add {
        name: String,
        /// The versions that will do [default: from the newest up to the next major one]
        constraint: Option<String>,
        /// Use the working copy in DIR
        #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
        path: Option<PathBuf>,
        /// Use the newest commit of a Git repository
        #[arg(long, value_name = "URL", conflicts_with = "path")]
        git: Option<String>,
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        network: Network,
    },
    /// Take a dependency out of package.json
    Remove {
        name: String,
        #[command(flatten)]
        target: Target,
    },
    /// Install the package's dependencies, or a published tool
    Install {
        /// A package whose executables are to be built into ~/.cpm/bin
        name: Option<String>,
        /// The versions of it that will do
        constraint: Option<String>,
        /// Fail unless curry.lock is there and agrees with package.json
        #[arg(long, conflicts_with = "name")]
        locked: bool,
        #[command(flatten)]
        network: Network,
    },
    /// Fetch the index, and move the dependencies to the newest versions that fit
    Update {
        /// Only this one
        name: Option<String>,
    },
    /// List the published packages with TEXT in their name, synopsis or modules
    Search {
        #[arg(required = true)]
        text: Vec<String>,
        #[command(flatten)]
        network: Network,
    },
    /// Show the tree of the installed dependencies
    Deps {
        /// Print their source folders instead, as a value for CURRYPATH
        #[arg(short, long)]
        path: bool,
        #[command(flatten)]
        target: Target,
    },
    Build(build::Arguments),
    Frontend(frontend::Arguments),
}

#[derive(clap::Args)]
pub struct Network {
    /// Use only what was fetched before
    #[arg(long)]
    offline: bool,
}

#[derive(clap::Args)]
pub struct Target {
    /// Take the home package, which serves the programs that are in no package
    #[arg(long)]
    home: bool,
}

pub fn run(command: Command) -> Ending {
    match command {
        Command::New { name } => new(&name),
        Command::Add { name, constraint, path, git, target, network } => managed(network.offline, |manager| {
            let project = target.project(manager)?;
            let origin = path.map(|path| Origin::Path(project.path_to(&path))).or(git.map(repository));
            manager.add(&project, &Request { name, constraint, origin }).map_err(failed)
        }),
        Command::Remove { name, target } => {
            managed(true, |manager| manager.remove(&target.project(manager)?, &name).map_err(failed))
        }
        Command::Install { name: None, locked, network, .. } => {
            managed(network.offline, |manager| manager.install(&project()?, locked).map_err(failed))
        }
        Command::Install { name: Some(name), constraint, network, .. } => {
            let (project, folder) = managed(network.offline, |manager| {
                let project =
                    manager.install_application(&Request { name, constraint, origin: None }).map_err(failed)?;
                Ok((project, manager.places().executables.clone()))
            })?;
            build::install(&project, &folder)
        }
        Command::Update { name } => managed(false, |manager| {
            let project = if name.is_some() { Some(project()?) } else { Project::find(&Disk).map_err(failed)? };
            match project {
                Some(project) => manager.update(&project, name.as_deref()).map_err(failed),
                None => manager.refresh_index().map_err(failed),
            }
        }),
        Command::Search { text, network } => {
            let lines = managed(network.offline, |manager| manager.search(&text).map_err(failed))?;
            if lines.is_empty() {
                messages::tell(format!("No package matches `{}`.", text.join(" ")));
            }
            lines.iter().try_for_each(print_line)
        }
        Command::Deps { path, target } => {
            let project = if target.home { managed(true, |manager| target.project(manager))? } else { project()? };
            dependencies(&project, path)
        }
        Command::Build(arguments) => build::build(arguments),
        Command::Frontend(arguments) => frontend::frontend(arguments),
    }
}

/// Ctrl-C is held back meanwhile, so that the manager can put things back before the process ends.
fn managed<T>(offline: bool, work: impl FnOnce(&Manager) -> Ending<T>) -> Ending<T> {
    let (_signals, progress) = (HeldSignals::new(), Progress::new());
    let index = std::env::var("CURRY_INDEX").ok().filter(|url| !url.is_empty());
    work(&Manager::new(&Disk, &progress, index.as_deref(), offline).map_err(failed)?)
}

fn new(folder: &Path) -> Ending {
    let _signals = HeldSignals::new();
    let author = std::env::var("USER").ok().filter(|name| !name.is_empty());
    curry_packages::create(folder, author.as_deref().unwrap_or("unknown")).map_err(failed)?;
    messages::tell(format!("Created {}. In it, try `curry run` and `curry test`.", folder.display()));
    Ok(())
}

fn dependencies(project: &Project, as_path: bool) -> Ending {
    let package = Package::around(&Disk, &project.home).filter(|it| it.home == project.home).unwrap_or_default();
    show(package.faults.clone());
    if package.faults.iter().any(Diagnostic::is_error) {
        return Err(Failure::ERROR);
    }
    match as_path {
        true => print_line(Vec::from_iter(package.load_path(&Disk).iter().map(|it| it.to_string_lossy())).join(":")),
        false => curry_packages::dependency_tree(&package).iter().try_for_each(print_line),
    }
}

/// A repository on this machine must be found from any folder.
fn repository(url: String) -> Origin {
    Origin::Git(std::fs::canonicalize(&url).map_or(url, |path| path.to_string_lossy().into_owned()))
}

impl Target {
    fn project(&self, manager: &Manager) -> Ending<Project> {
        if self.home { manager.home_package().map_err(failed) } else { project() }
    }
}
