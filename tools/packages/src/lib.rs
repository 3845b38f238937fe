//! The package manager. It keeps to the manifests, the index and the folders of cpm, so that a project works with both.
//!
//! An installation has three steps. `plan` chooses the versions, `store` gets their files and checks them against the
//! lock, and `install` puts all changes to the project into one `transaction`. Only the last step writes to the
//! project, and no step runs code of a package.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod archive;
mod catalogue;
mod commands;
mod description;
mod edit;
mod fault;
mod files;
mod git;
mod index;
mod install;
mod listing;
mod plan;
mod platform;
mod preprocessor;
mod project;
mod scaffold;
mod store;
mod test_options;
mod transaction;
mod transfer;

pub use commands::Request;
pub use description::{Executable, Suite, Tests};
pub use fault::{Fault, Result};
pub use listing::dependency_tree;
pub use preprocessor::Preprocessed;
pub use project::Project;
pub use scaffold::create;
pub use test_options::TestOptions;

use curry_driver::Sources;
use curry_driver::packages::Places;

const CENTRAL: &str = "https://cpm.curry-lang.org/PACKAGES";

/// Whoever waits for the package manager.
pub trait Observer {
    /// Something that is being done, or was.
    fn step(&self, line: &str);

    fn warn(&self, line: &str);

    /// How far a download is; called again and again, and with none when it has ended.
    fn receive(&self, progress: Option<(u64, Option<u64>)>);

    fn is_interrupted(&self) -> bool;
}

pub struct Manager<'a> {
    sources: &'a dyn Sources,
    observer: &'a dyn Observer,
    /// Neither list of URLs is empty.
    places: Places,
    offline: bool,
    index: index::Index,
}

impl<'a> Manager<'a> {
    /// `index` is the URL of a folder with the index and the archives. It wins over `~/.cpmrc`.
    pub fn new(
        sources: &'a dyn Sources,
        observer: &'a dyn Observer,
        index: Option<&str>,
        offline: bool,
    ) -> Result<Manager<'a>> {
        let mut places = Places::of_user(sources).ok_or_else(|| Fault::new("there is no home folder; set HOME"))?;
        let folder = index.unwrap_or(CENTRAL).trim_end_matches('/');
        if index.is_some() || places.index_urls.is_empty() {
            places.index_urls = vec![format!("{folder}/INDEX.tar.gz")];
        }
        if index.is_some() || places.archive_urls.is_empty() {
            places.archive_urls = vec![folder.to_owned()];
        }
        Ok(Manager { sources, observer, places, offline, index: index::Index::default() })
    }

    pub fn places(&self) -> &Places {
        &self.places
    }

    fn check_interrupt(&self) -> Result<()> {
        if self.observer.is_interrupted() { Err(Fault::new("interrupted; the project is as it was")) } else { Ok(()) }
    }
}
