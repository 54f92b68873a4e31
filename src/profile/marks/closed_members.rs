//! What is in the restricted mail and archives that a run left closed. It has no rows, but its
//! copies are restricted, even after the file that held it has changed or gone. So is a restricted
//! text with other line ends, which is how mail carries it.

use foldhash::HashMap;
use rusqlite::{Connection, params};
use serde::{Deserialize, Serialize};

use super::Content;
use crate::error::Result;
use crate::profile::connection::format_version;
use crate::profile::{Catalog, Profile, RowId};

#[derive(Serialize, Deserialize)]
pub(crate) struct ClosedMember {
    /// From the closed file, with `!/` before the names in each archive. Empty for the file itself.
    pub path: String,
    pub has_other_line_ends: bool,
    pub size: u64,
    /// In hex. `None` if the member cannot be unpacked.
    pub checksum: Option<String>,
}

/// For each file that has been looked into, its members that are not empty.
pub(crate) type ClosedMembers = HashMap<RowId, Vec<ClosedMember>>;

impl ClosedMember {
    pub fn content(&self) -> Content {
        let checksums = self.checksum.iter().filter_map(|text| hex::decode(text).ok()).collect();
        Content { size: Some(self.size), modified: None, checksums }
    }
}

impl Profile {
    pub fn closed_members(&self, catalog: &Catalog) -> Result<ClosedMembers> {
        self.with(|connection| {
            let mut found = ClosedMembers::default();
            if format_version(connection)? < 3 {
                return Ok(found);
            }
            let mut query = connection
                .prepare("SELECT * FROM closed_members WHERE resource BETWEEN ?1 AND ?2")?;
            let mut rows = query.query([catalog.run.key(None), catalog.run.last_key()])?;
            while let Some(row) = rows.next()? {
                if let Some(file) = super::contents::unchanged_file(catalog, row)? {
                    found.insert(file, serde_json::from_str(&row.get::<_, String>("members")?)?);
                }
            }
            Ok(found)
        })
    }
}

pub(super) fn save(
    connection: &Connection,
    catalog: &Catalog,
    found: &ClosedMembers,
) -> Result<()> {
    let mut put = connection.prepare("INSERT OR REPLACE INTO closed_members VALUES (?,?,?,?)")?;
    for (&id, members) in found {
        let Some(file) = catalog.get(id) else { continue };
        let size = file.size().unwrap_or(0).cast_signed();
        let json = serde_json::to_string(members)?;
        put.execute(params![catalog.run.key(Some(id)), json, size, file.modified()])?;
    }
    Ok(())
}
