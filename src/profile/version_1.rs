//! Reads profiles of format 1.
//!
//! Format 1 has the same `resources` table as format 2, but its folders are stored as done before
//! they are listed. [`doubtful_folders`] finds those that may lack rows. A reader corrects them in
//! memory, and the migration corrects them in the file.

use super::{Catalog, Node, RowId, RunState, Status};

/// The folders of a format 1 run that are stored as listed, but may not have been.
pub(super) fn doubtful_folders(catalog: &Catalog, state: RunState) -> Vec<RowId> {
    let is_folder_on_disk = |node: Node| node.is_folder() && !node.is_member();
    let mut doubtful = Vec::new();
    for node in catalog.nodes() {
        if state == RunState::Unfinished && is_folder_on_disk(node) && node.status() == Status::Done
        {
            doubtful.push(node.id);
        }
        // A run that was resumed on an empty mount point has an empty folder with rows in it.
        if let Some(parent) = node.parent()
            && state != RunState::Imported
            && is_folder_on_disk(parent)
            && parent.status() == Status::Empty
        {
            doubtful.push(parent.id);
        }
    }
    doubtful.sort_unstable();
    doubtful.dedup();
    doubtful
}
