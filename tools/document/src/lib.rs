//! Documentation as a static site, from the interfaces and doc comments of checked modules.
//!
//! The site has a page for each module and one for its source, also for all that the modules import, so that every
//! link works without a network. It is made in memory; all that comes from a source is escaped on its way into a page.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod comment;
mod html;
mod markdown;
mod module;
mod outline;
mod search;
mod site;
mod source;

pub use comment::Comment;
pub use html::SIGNATURE;
pub use site::{Subject, site};
