//! What the decisions add up to, and which copies can go.

use super::Sizes;
use super::folder_copies::FolderChoice;
use crate::error::{Error, ErrorKind, InFile, Result};
use crate::profile::{Catalog, Decision, Identity, Node, PerDecision, Profile, RowId, RowSet};
use crate::source::Control;

/// The files on disk with each decision. The members of an archive are not counted beside it.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct DecisionTotals {
    decided: PerDecision<Sizes>,
    undecided: Sizes,
    partly_restricted: Sizes,
    partly_excluded: Sizes,
}

impl DecisionTotals {
    #[inline]
    pub fn add(&mut self, file_on_disk: Node) {
        let sizes = match (file_on_disk.partly_withheld(), file_on_disk.decision()) {
            (Some(Decision::Restrict), _) => &mut self.partly_restricted,
            (Some(Decision::Exclude | Decision::Keep), _) => &mut self.partly_excluded,
            (None, Some(decision)) => &mut self.decided[decision],
            (None, None) => &mut self.undecided,
        };
        sizes.add(file_on_disk.size());
    }

    pub fn merge(&mut self, other: &Self) {
        for decision in Decision::ALL {
            self.decided[decision].merge(&other.decided[decision]);
        }
        self.undecided.merge(&other.undecided);
        self.partly_restricted.merge(&other.partly_restricted);
        self.partly_excluded.merge(&other.partly_excluded);
    }

    /// Each decision and then none, with its label. Then the archives withheld in part, if any are.
    pub fn rows(&self) -> impl Iterator<Item = (&'static str, Sizes)> {
        let decided = Decision::ALL.map(|decision| (decision.label(), self.decided[decision]));
        let partly = [
            (Decision::PARTLY_RESTRICTED, self.partly_restricted),
            (Decision::PARTLY_EXCLUDED, self.partly_excluded),
        ];
        let partly = partly.into_iter().filter(|(_, sizes)| sizes.count > 0);
        decided.into_iter().chain([(Decision::UNDECIDED, self.undecided)]).chain(partly)
    }
}

/// The folders and files among `rows` that can be excluded with no loss, because another copy on
/// disk stays. Whole folders are chosen first, and then the files outside them.
///
/// A copy stays if it is to be kept or restricted, or is undecided and outside `rows`. If none
/// does, an undecided one stays: one in a folder that stays, or else the one with the shortest
/// path. Members of archives and empty files are left alone.
pub(crate) fn surplus_copies(
    profile: &Profile,
    catalog: &Catalog,
    rows: &RowSet,
    control: &Control,
) -> Result<RowSet> {
    if catalog.algorithm.is_none() {
        let cause = "copies are found by checksums, and this run has none";
        return Err(Error::of_kind(ErrorKind::Incomplete, cause)).in_file(profile.path());
    }
    let folders = FolderChoice::new(profile, catalog, rows, control)?;
    let mut surplus = RowSet::default();
    // The groups of which one copy is still to be chosen.
    let mut open_groups: Vec<Vec<RowId>> = Vec::new();
    for group in profile.copies(catalog, control)?.groups() {
        let mut has_staying_copy = false;
        let mut candidates = Vec::new();
        for copy in group.filter_map(|id| catalog.get(id)) {
            if copy.is_member() || copy.is_excluded() || copy.size() == Some(0) {
                continue;
            }
            if folders.is_in_surplus(copy) {
                continue;
            }
            if copy.decision().is_none() && rows.contains(copy.id) {
                surplus.insert(copy.id);
                candidates.push(copy.id);
            } else {
                has_staying_copy = true;
            }
        }
        if !has_staying_copy {
            open_groups.push(candidates);
        }
    }
    let ids = surplus.to_vec();
    let paths = Identity::of_rows(catalog, &ids);
    for group in open_groups {
        let path_of = |id: &RowId| ids.binary_search(id).ok().map(|place| &paths[place]);
        let best = catalog.among(&group).min_by_key(|&copy| {
            (!folders.is_in_staying(copy), path_of(&copy.id).map(Identity::by_length))
        });
        if let Some(copy) = best {
            surplus.remove(copy.id);
        }
    }
    for folder in folders.surplus.iter() {
        surplus.insert(folder);
    }
    Ok(surplus)
}
