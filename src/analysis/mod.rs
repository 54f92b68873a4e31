//! Questions about a run: which rows pass a query, totals, problems and comparisons.
//!
//! A [`Selection`] is the rows of one run that pass a filter. Exports and reports start from one.

mod appraisal;
mod clearance;
pub(crate) mod compare;
mod concern;
mod extents;
mod folder_copies;
mod left_behind;
mod marking;
mod query;
mod relocate;
mod row_sums;
mod selection;
mod totals;
mod verify;
mod years;

pub(crate) use appraisal::{DecisionTotals, surplus_copies};
pub(crate) use clearance::{
    Clearance, ClearedRows, Conflict, ConflictKind, Partly, Reason, Scrutiny, Terms,
};
pub(crate) use concern::Concern;
#[cfg(feature = "gui")]
pub(crate) use extents::FolderExtent;
pub(crate) use extents::{Extent, ExtentOptions, Extents};
#[cfg(feature = "gui")]
pub(crate) use folder_copies::folder_groups_within;
pub(crate) use left_behind::{
    LeftBehind, check_none_left_behind, describe_left_behind, left_behind,
};
pub(crate) use marking::{lifted_restrictions, mark_rows};
pub(crate) use query::Query;
pub(crate) use relocate::relocate;
#[cfg(feature = "gui")]
pub(crate) use row_sums::RowSums;
pub(crate) use selection::Selection;
pub(crate) use totals::{Sizes, Totals};
pub(crate) use verify::{verify, verify_left_behind};
pub(crate) use years::Years;
