//! What the marks leave unsettled, and the ways to settle it.

use crate::profile::{Node, RowId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ConflictKind {
    /// The file is not restricted by name, and has or may have restricted content.
    Copy,
    /// An archive or a mailbox with both cleared and withheld members.
    Partly,
    /// An archive with a withheld member that the run does not list.
    Closed,
    Placeholder,
}

impl ConflictKind {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Copy => "Copies of restricted files",
            Self::Partly => "Archives and mailboxes that are only partly cleared",
            Self::Closed => "Closed archives that hold something withheld",
            Self::Placeholder => "Placeholders for files that are in iCloud",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Conflict {
    pub row: RowId,
    pub kind: ConflictKind,
    /// As `mark` takes it.
    pub path: String,
    /// From the scanned folder's name on.
    pub short_path: String,
    /// A phrase about the row.
    pub cause: String,
}

impl Conflict {
    pub(super) fn new(row: Node, kind: ConflictKind, cause: &str) -> Self {
        Self {
            row: row.id,
            kind,
            path: row.address().path(),
            short_path: row.short_path(),
            cause: cause.to_owned(),
        }
    }
}
