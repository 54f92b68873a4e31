//! The rows of a run as other people may see them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Clearance, Reason};
use crate::analysis::{Selection, Sizes};
use crate::profile::{Catalog, Node, RowId};
use crate::text;

/// Only a [`Clearance`] makes these. Their paths start with the scanned folders' names.
#[derive(Clone)]
pub(crate) struct ClearedRows<'a> {
    selection: Selection<'a>,
    /// The selected files that are not among them, for each reason.
    left_out: BTreeMap<Reason, Sizes>,
}

impl<'a> ClearedRows<'a> {
    pub fn selection(&self) -> &Selection<'a> {
        &self.selection
    }

    /// Says what the rows are, in the place of a filter.
    pub fn describe_as(&mut self, description: &str) {
        description.clone_into(&mut self.selection.filter);
    }

    /// Gives the rows the paths that they have in `clearance`, which made them.
    pub fn give_whole_paths(&mut self, clearance: &Clearance) {
        self.selection.catalog = Arc::new(clearance.catalog.compressed());
    }

    /// The selection, and a sentence that counts what is not in it, if anything is not.
    pub fn into_parts(self) -> (Selection<'a>, Option<String>) {
        (self.selection, Reason::summary(&self.left_out))
    }
}

impl Reason {
    /// Such as "Left out: 2 files (excluded), 1 file (restricted)."
    pub fn summary(counts: &BTreeMap<Self, Sizes>) -> Option<String> {
        let mut parts = Vec::new();
        for (reason, sizes) in counts {
            parts.push(format!("{} ({})", text::counted(sizes.count, "file"), reason.text()));
        }
        if parts.is_empty() { None } else { Some(format!("Left out: {}.", parts.join(", "))) }
    }
}

impl Clearance {
    /// The selected rows that a report may name. An archive that is partly cleared is among them,
    /// with its cleared members.
    pub fn rows_to_report<'a>(&self, selection: &Selection<'a>) -> ClearedRows<'a> {
        let mut named = Catalog::with_ancestors(self.catalog.within(&self.whole));
        for row in self.catalog.nodes() {
            let is_in_whole = row.is_member() && row.lineage().any(|at| self.whole.contains(at.id));
            if self.in_bag.contains(row.id) || is_in_whole {
                named.insert(row.id);
            }
        }
        let mut left_out: BTreeMap<Reason, Sizes> = BTreeMap::new();
        for row in self.catalog.among(&selection.rows).filter(|row| !row.is_folder()) {
            let archive = row.archive_around();
            if !named.contains(row.id) && archive.is_none_or(|archive| named.contains(archive.id)) {
                let reason = self.reason(row).unwrap_or(Reason::LostWithArchive);
                left_out.entry(reason).or_default().add(row.size());
            }
        }
        let mut cleared = self.narrow(selection, |row| named.contains(row.id), left_out);
        // The filter may have a secret's name, tag or note, whether to find it or to leave it out.
        if selection.has_typed_text && self.secrets.len() > 0 {
            cleared.selection.filter = "a filter applies that is not shown".to_owned();
        }
        cleared
    }

    /// The rows that a bag has. An archive that is unpacked is not among them, but its members are.
    pub fn rows_in_bag<'a>(&self, selection: &Selection<'a>) -> ClearedRows<'a> {
        self.narrow(selection, |row| self.goes_whole(row), self.left_out())
    }

    fn narrow<'a>(
        &self,
        selection: &Selection<'a>,
        may_leave: impl Fn(Node) -> bool,
        left_out: BTreeMap<Reason, Sizes>,
    ) -> ClearedRows<'a> {
        let rows: Vec<RowId> = self
            .catalog
            .among(&selection.rows)
            .filter(|&row| may_leave(row))
            .map(|row| row.id)
            .collect();
        let selection = Selection {
            profile: selection.profile,
            run: selection.run.clone(),
            catalog: Arc::new(self.catalog.with_relative_addresses()),
            rows,
            filter: selection.filter.clone(),
            has_typed_text: selection.has_typed_text,
            is_cleared: true,
        };
        ClearedRows { selection, left_out }
    }
}
