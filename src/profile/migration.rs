//! The schema of each format, and the migration that an older profile gets at its first write.

use rusqlite::params;

use super::connection::{FORMAT_VERSION, format_version};
use super::{RunState, Status, Writer};
use crate::error::Result;

/// What each format adds to the one before, from format 1.
const ADDITIONS: [&str; FORMAT_VERSION as usize] = [
    include_str!("schema.sql"),
    include_str!("schema-2.sql"),
    concat!(
        include_str!("marks/schema.sql"),
        "INSERT INTO placed_marks\n",
        include_str!("marks/format-2.sql"),
        include_str!("marks/views.sql")
    ),
];

/// The SQL that brings a profile of this format to the present one. An empty file has format 0.
pub(super) fn schema_after(version: i32) -> String {
    ADDITIONS.get(version as usize..).unwrap_or_default().join("\n") + "\n"
}

impl Writer {
    /// Brings the profile to the present format. It is one transaction, so after a kill or on a
    /// full disk SQLite restores the profile as it was.
    pub(super) fn migrate(&self) -> Result<()> {
        let version = self.with(format_version)?;
        if version == FORMAT_VERSION {
            return Ok(());
        }
        let unlisted_keys = if version == 1 { self.unlisted_folders()? } else { Vec::new() };
        self.transaction(|connection| {
            let mut update =
                connection.prepare("UPDATE resources SET status = ?2 WHERE id = ?1")?;
            for key in unlisted_keys {
                update.execute(params![key, Status::NotDone as u8])?;
            }
            connection.execute_batch(&schema_after(version))?;
            Ok(connection.pragma_update(None, "user_version", FORMAT_VERSION)?)
        })
    }

    /// The keys of the folders that a reader takes as "Not done", whatever format 1 stored.
    fn unlisted_folders(&self) -> Result<Vec<i64>> {
        let mut keys = Vec::new();
        for run in self.runs()? {
            let catalog = match self.catalog(run.id, None) {
                Ok(catalog) => catalog,
                // A finished run whose rows are damaged must not block the other runs.
                Err(_) if run.state != RunState::Unfinished => continue,
                Err(error) => return Err(error),
            };
            for node in catalog.nodes() {
                if node.is_folder() && node.status() == Status::NotDone {
                    keys.push(run.id.key(Some(node.id)));
                }
            }
        }
        Ok(keys)
    }
}
