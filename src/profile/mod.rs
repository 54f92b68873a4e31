//! The SQLite file: schema, writer, queries, fields and filters. All SQL lives here.
//!
//! A [`Profile`] reads, and a [`Writer`] is the one connection that may write. A profile holds
//! [`Run`]s, and a run holds a tree of [`Record`]s. A [`Catalog`] is a compact copy of one run in
//! memory. Filters, trees, totals and exports all work from it, which is why their numbers agree.

mod address;
mod catalog;
mod completeness;
mod connection;
mod damage;
mod dating;
mod details;
mod duplicates;
pub(crate) mod field;
pub(crate) mod filter;
mod identical_folders;
mod lock;
mod marks;
mod migration;
mod options;
mod orders;
mod outbox;
mod packed;
mod properties;
mod queries;
mod record;
mod relocation;
mod row_set;
mod run;
mod side_files;
mod target;
mod tree;
mod version_1;
mod writer;

pub(crate) use address::{Address, Addresses};
#[cfg(feature = "gui")]
pub(crate) use catalog::Numbers;
pub(crate) use catalog::{AlikeRows, Catalog, Node};
pub(crate) use completeness::{Completeness, Gap};
pub(crate) use connection::{EXTENSION, Profile};
pub(crate) use dating::{DateSource, Dating};
pub(crate) use duplicates::Duplicates;
pub(crate) use field::Field;
pub(crate) use identical_folders::FolderGroup;
#[cfg(feature = "gui")]
pub(crate) use marks::Mark;
pub(crate) use marks::{
    ClosedMember, ClosedMembers, Content, Contents, Decision, Following, Identity, Likeness,
    LookAgain, Losses, MarkEdit, MarkWriter, Marks, Moment, PathLookup, PerDecision, Reach, Step,
    parse_tag,
};
pub(crate) use options::Options;
#[cfg(feature = "gui")]
pub(crate) use orders::RowList;
pub(crate) use outbox::{Amendment, Outbox};
pub(crate) use record::{Kind, Locator, Record, RowId, Status};
pub(crate) use relocation::Move;
#[cfg(feature = "gui")]
pub(crate) use row_set::BATCH_ROWS;
pub(crate) use row_set::RowSet;
pub(crate) use run::{NewRun, Origin, Run, RunId, RunState};
pub(crate) use side_files::companion_files;
pub(crate) use target::{check_output, check_outside_roots, check_target};
pub(crate) use tree::Tree;
pub(crate) use writer::Writer;
