//! What the exclusions would lose.

use super::Decision;
use crate::error::Result;
use crate::profile::{Catalog, Node, Profile, RowId, RowSet};
use crate::source::Control;
use crate::text;

/// What the user must know about a run's exclusions.
#[derive(Debug, Clone, Default)]
pub(crate) struct Losses {
    /// Excluded files on disk whose content is in no file that is kept. Empty files have none.
    last_copies: RowSet,
    /// Excluded files on disk that have no checksum by which to find their copies.
    not_compared: RowSet,
}

impl Losses {
    pub fn of(profile: &Profile, catalog: &Catalog, control: &Control) -> Result<Self> {
        let mut losses = Self::default();
        for node in catalog.within(catalog.decided(Decision::Exclude)) {
            losses.add(node);
        }
        if losses.last_copies.len() == 0 {
            return Ok(losses);
        }
        // A group's rows are scattered, and asking a set is much quicker than reading each row.
        let left_out = catalog.decided(Decision::Exclude);
        for group in profile.copies(catalog, control)?.groups() {
            if group.clone().any(|id| !left_out.contains(id)) {
                for id in group {
                    losses.last_copies.remove(id);
                }
            }
        }
        Ok(losses)
    }

    /// Takes every excluded file for a last copy, until a kept copy is found.
    fn add(&mut self, node: Node) {
        if node.is_folder() || node.is_member() || node.size() == Some(0) {
            return;
        }
        if node.has_digest() {
            self.last_copies.insert(node.id);
        } else {
            self.not_compared.insert(node.id);
        }
    }

    pub fn may_be_last_copy(&self, id: RowId) -> bool {
        self.last_copies.contains(id) || self.not_compared.contains(id)
    }

    pub fn may_lose_files(&self) -> bool {
        self.last_copies.len() + self.not_compared.len() > 0
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let mut add = |count: u64, noun: &str, rest: &str| {
            if count > 0 {
                let verb = if count == 1 { "has" } else { "have" };
                warnings.push(format!("{} {verb} {rest}", text::counted(count, noun)));
            }
        };
        add(
            self.last_copies.len() as u64,
            "excluded file",
            "no copy among the files that are kept.",
        );
        add(
            self.not_compared.len() as u64,
            "excluded file",
            "no checksum, and may have no copy that is kept.",
        );
        warnings
    }
}
