//! Exports, imports, reports and comparisons.
//!
//! All of them start from a [`Selection`]: the rows of one run that pass a filter.

mod concern;
mod duplicates;
pub(crate) mod export;
mod selection;
mod totals;

pub(crate) use concern::Concern;
pub(crate) use duplicates::Duplicates;
pub(crate) use selection::{Selection, completeness};
pub(crate) use totals::{Sizes, Totals};
