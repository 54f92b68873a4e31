//! The bags that a tab has scanned, and the one that it is writing.

use std::path::PathBuf;
use std::sync::Arc;

use super::Snapshot;
use super::output::documents_folder;
use crate::analysis::Terms;
use crate::bag::{Check, Progress, check_scanned, scanned_bags};
use crate::error::Result;
use crate::gui::derived::{Derived, PtrEq};
use crate::package::{BagLayout, BagRequest, BagVersion, InfoLine, Preview};
use crate::profile::{Profile, Run};
use crate::settings::Policy;
use crate::source::Place;

#[derive(Default)]
pub(in crate::gui) struct Bags {
    /// The key is the run, with its numbers of rows and of gaps. Marks do not change it.
    pub scanned: Derived<(Run, usize, u64), Vec<ScannedBag>>,
    /// Checks that read the files again, with their times. Each stands in for the scan's result.
    pub checked_again: Vec<(PtrEq<Check>, i64)>,
    /// For the dialog, while that is open.
    pub preview: Derived<(PtrEq<Snapshot>, Terms, bool), Preview>,
    pub work: Option<BagWork>,
    /// As it was last submitted.
    pub form: Option<BagForm>,
    /// What is on show about the bag that is being written, or was written last.
    pub report: Option<BagReport>,
}

/// A scanned folder that is a bag.
pub(in crate::gui) struct ScannedBag {
    pub root: Place,
    pub check: Result<PtrEq<Check>>,
}

impl ScannedBag {
    pub fn all_in(snapshot: &Snapshot) -> Result<Vec<Self>> {
        let mut bags = Vec::new();
        for node in scanned_bags(&snapshot.catalog) {
            let Some(root) = node.address().place() else { continue };
            let check = check_scanned(&Profile::open(&snapshot.path)?, &snapshot.run, node);
            bags.push(Self { root, check: check.map(PtrEq::new) });
        }
        Ok(bags)
    }
}

impl Bags {
    /// The latest result for a bag, with its time unless it is the scan's.
    pub fn latest_check(&self, bag: &ScannedBag) -> (Result<PtrEq<Check>>, Option<i64>) {
        match self.checked_again.iter().rfind(|(check, _)| check.root == bag.root) {
            Some((check, time)) => (Ok(check.clone()), Some(*time)),
            None => (bag.check.clone(), None),
        }
    }
}

/// Writing or checking a bag. Closing the tab stops it.
pub(in crate::gui) struct BagWork(pub Arc<Progress>);

impl Drop for BagWork {
    fn drop(&mut self) {
        self.0.control.stop();
    }
}

pub(in crate::gui) struct BagReport {
    pub warnings: Vec<String>,
    pub stage: BagStage,
}

pub(in crate::gui) enum BagStage {
    Writing,
    /// With the reason.
    Unfinished(String),
    Finished {
        summary: String,
        folder: PathBuf,
    },
}

/// The dialog before a bag is written.
#[derive(Clone, Default)]
pub(in crate::gui) struct BagForm {
    /// As typed.
    pub folder: String,
    /// The values for [`Self::LABELS`].
    pub values: [String; 3],
    /// Further lines of the form `Label: value`.
    pub more_info: String,
    pub terms: Terms,
    pub is_for_archivematica: bool,
    pub is_draft_version: bool,
    pub renames: bool,
    /// `None` while it is being worked out.
    pub preview: Option<Result<PtrEq<Preview>>>,
    /// Why the bag could not be started.
    pub error: Option<String>,
}

impl BagForm {
    /// The usual labels of `bag-info.txt`, each with its name in the dialog.
    pub const LABELS: [(&str, &str); 3] = [
        ("Source-Organization", "Organisation"),
        ("External-Identifier", "Identifier"),
        ("External-Description", "Description"),
    ];

    pub fn new(profile_name: &str) -> Self {
        let folder = documents_folder().join(Self::folder_name(profile_name));
        Self { folder: folder.display().to_string(), ..Self::default() }
    }

    pub fn folder_name(profile_name: &str) -> String {
        format!("{profile_name}-bag")
    }

    pub fn has_conflicts(&self) -> bool {
        matches!(&self.preview, Some(Ok(preview)) if !preview.conflicts.is_empty())
    }

    pub fn request(
        &self,
        folder: PathBuf,
        spare_log_folder: PathBuf,
        policy: Policy,
    ) -> Result<BagRequest> {
        let mut info = Vec::new();
        for ((label, _), value) in Self::LABELS.iter().zip(&self.values) {
            if !value.trim().is_empty() {
                info.push(InfoLine::new(label, value));
            }
        }
        for line in self.more_info.lines().filter(|line| !line.trim().is_empty()) {
            info.push(InfoLine::parse(line)?);
        }
        Ok(BagRequest {
            folder,
            info,
            layout: if self.is_for_archivematica {
                BagLayout::Archivematica
            } else {
                BagLayout::Standard
            },
            version: if self.is_draft_version { BagVersion::Draft } else { BagVersion::Rfc8493 },
            terms: self.terms,
            log: None,
            spare_log_folder,
            renames: self.renames,
            policy,
        })
    }
}
