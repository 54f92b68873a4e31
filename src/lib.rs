//! Tells archivists what files they have, by the signatures of the PRONOM registry.
//!
//! [`Signatures`] identifies one file, with the same result as DROID. [`Profile`] scans folders into a SQLite file,
//! and queries and exports it. Each has an example.

// Parts of the lower layers serve only the window. The default build finds what is truly dead.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

// Helpers that know nothing of the layers.
mod assets;
mod cache;
mod email_date;
mod encoding;
mod error;
mod external_sort;
mod finding;
mod output;
mod platform;
mod sheet;
mod sync;
mod terminal;
mod text;
mod time;
mod xml;

// The layers. docs/architecture.md gives the order in which they may import each other.
mod analysis;
mod api;
mod archive;
mod bag;
mod cli;
mod container;
mod export;
mod extract;
#[cfg(feature = "gui")]
mod gui;
mod identify;
mod import;
mod package;
#[cfg(feature = "gui")]
mod preview;
mod profile;
mod properties;
#[cfg(feature = "queue")]
mod queue;
mod report;
mod scan;
mod settings;
mod signature;
mod source;

#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;

pub use api::{
    Completeness, Finding, Format, Identified, Profile, Progress, Resource, Rows, ScanOptions,
    Signatures,
};
pub use error::{Error, ErrorKind};
pub use export::ExportFormat;
pub use identify::Method;
pub use source::HashAlgorithm;

/// The `stocktake` program's entry point. It is no part of the library's interface.
#[doc(hidden)]
pub fn __main() -> std::process::ExitCode {
    #[cfg(feature = "gui")]
    if let Some(status) = preview::decode_if_asked() {
        return status;
    }
    #[cfg(feature = "gui")]
    let window = gui::run;
    #[cfg(not(feature = "gui"))]
    let window = |_| Err(Error::usage("this build has no window; see stocktake --help"));
    cli::run(window)
}
