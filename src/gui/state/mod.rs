//! What the window knows: a [`Tab`] for each profile, and the [`Library`] of signature files that they share.

mod causes;
mod columns;
mod library;
pub(super) mod listing;
mod snapshot;
mod tab;

pub(super) use causes::Causes;
pub(super) use columns::FileColumn;
pub(super) use library::{Library, Pick};
pub(super) use snapshot::{Overview, Snapshot};
pub(super) use tab::{Tab, TabId, View, Work, WorkKind};
