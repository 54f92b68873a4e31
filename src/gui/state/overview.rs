//! The sums over the rows that pass the filter.

use rayon::prelude::*;

use super::{Snapshot, UnknownGroup};
use crate::analysis::{RowSums, Totals};
use crate::error::Result;
use crate::gui::derived::PtrEq;
use crate::profile::filter::Filter;
use crate::profile::{Duplicates, Losses, Profile, RowSet};
use crate::settings::Policy;
use crate::source::Control;

pub(in crate::gui) struct Overview {
    pub totals: Totals,
    pub rows: RowSet,
}

/// What needs names or checksums. It is worked out after the [`Overview`], so as not to delay that.
pub(in crate::gui) struct Groupings {
    pub snapshot: PtrEq<Snapshot>,
    /// Absent without checksums.
    pub duplicates: Option<Duplicates>,
    /// The unidentified files, largest group first.
    pub unknown: Vec<UnknownGroup>,
    /// Of the whole run, whatever the filter.
    pub losses: Losses,
    pub marks_without_rows: Option<String>,
    pub request_to_look_again: Option<String>,
}

impl Overview {
    pub fn of(
        snapshot: &Snapshot,
        filter: &Filter,
        policy: &Policy,
        control: &Control,
    ) -> Result<Self> {
        let catalog = &snapshot.catalog;
        let rows = snapshot.filtered(filter, policy, control)?;
        let sum_batch = |number| -> Result<RowSums> {
            control.checkpoint()?;
            Ok(RowSums::of(catalog, catalog.among(&rows.batch(number)), policy))
        };
        let batches = (0..rows.batch_count()).into_par_iter().map(sum_batch);
        let sums = batches.try_reduce(|| RowSums::new(catalog), |a, b| Ok(a.merged_with(b)))?;
        let mut totals = Totals::default();
        totals.add_sums(catalog, sums, policy);
        Ok(Self { totals, rows })
    }
}

impl Groupings {
    pub fn of(overview: &Overview, snapshot: PtrEq<Snapshot>, control: &Control) -> Result<Self> {
        let catalog = &snapshot.catalog;
        let profile = Profile::open(&snapshot.path)?;
        let mut duplicates = None;
        if catalog.algorithm.is_some() {
            let copies = profile.copies(catalog, control)?;
            duplicates = Some(Duplicates::within(catalog, &overview.rows, copies));
        }
        let unknown = UnknownGroup::among(&profile, catalog, &overview.rows, control)?;
        let losses = Losses::of(&profile, catalog, control)?;
        let marks_without_rows = catalog.marks_without_rows();
        let request_to_look_again = catalog.request_to_look_again();
        Ok(Self {
            snapshot,
            duplicates,
            unknown,
            losses,
            marks_without_rows,
            request_to_look_again,
        })
    }
}
