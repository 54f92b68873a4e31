//! The SQL of each [`Amendment`].
//!
//! A finding is stored twice: as a bit in `findings`, and with its detail in the JSON list `notes`.
//! Each statement here changes both or neither.

use rusqlite::{Connection, params};

use super::Amendment;
use super::batch::digest_columns;
use crate::error::Result;
use crate::finding::{Finding, FindingKind, FindingSet};
use crate::identify::Verdict;
use crate::profile::{Status, damage, properties};
use crate::properties::Key;
use crate::source::Digests;

pub(super) fn amend(connection: &Connection, key: i64, amendment: Amendment) -> Result<()> {
    match amendment {
        Amendment::Digests(digests) => {
            remove_finding(connection, key, Finding::online_only())?;
            add_digests(connection, key, &digests)
        }
        Amendment::Properties(verdict) => add_properties(connection, key, *verdict),
        Amendment::Changed => {
            remove_finding(connection, key, Finding::online_only())?;
            add_finding(connection, key, changed_finding())
        }
        Amendment::OnlineOnly => add_finding(connection, key, Finding::online_only()),
        Amendment::Failed(status, error) => {
            remove_finding(connection, key, Finding::online_only())?;
            set_status(connection, key, status, error)
        }
        Amendment::Emptied => {
            remove_descendants(connection, key)?;
            set_status(connection, key, Status::NotDone, None)
        }
        Amendment::Removed => {
            remove_descendants(connection, key)?;
            remove_row(connection, key)
        }
    }
}

fn add_digests(connection: &Connection, key: i64, digests: &Digests) -> Result<()> {
    let [md5, sha1, sha256, sha512] = digest_columns(digests);
    // A comparison with NULL is NULL, so only checksums that both sides have can differ.
    let mut add = connection.prepare_cached(
        "UPDATE resources
         SET md5 = ifnull(md5, ?2), sha1 = ifnull(sha1, ?3),
             sha256 = ifnull(sha256, ?4), sha512 = ifnull(sha512, ?5)
         WHERE id = ?1 AND (md5 != ?2 OR sha1 != ?3 OR sha256 != ?4 OR sha512 != ?5) IS NOT TRUE",
    )?;
    if add.execute(params![key, md5, sha1, sha256, sha512])? == 0 {
        return add_finding(connection, key, changed_finding());
    }
    // The file is the one that was identified, so any earlier mark of a change no longer holds.
    remove_finding(connection, key, changed_finding())
}

fn add_properties(connection: &Connection, key: i64, mut verdict: Verdict) -> Result<()> {
    let mut query = connection.prepare_cached("SELECT findings FROM resources WHERE id = ?1")?;
    if FindingSet(query.query_row([key], |row| row.get(0))?).has(FindingKind::Changed) {
        return Ok(());
    }
    // The others came with the first reading, and are stored already.
    verdict.properties.retain(|name, _| name.parse::<Key>().is_ok());
    properties::insert(connection, key, &verdict.properties)?;
    for finding in verdict.findings {
        if [FindingKind::CutShort, FindingKind::PropertiesUnreadable].contains(&finding.kind) {
            add_finding(connection, key, finding)?;
        }
    }
    remove_finding(connection, key, properties::pending_finding())
}

fn remove_finding(connection: &Connection, key: i64, finding: Finding) -> Result<()> {
    let mut unmark = connection.prepare_cached(
        "UPDATE resources
         SET findings = findings & ~?2,
             notes = nullif(
                 (SELECT json_group_array(json(value)) FROM json_each(notes)
                  WHERE value ->> 'kind' != ?3),
                 '[]')
         WHERE id = ?1 AND findings & ?2 != 0",
    )?;
    let kind = finding.kind.key();
    unmark.execute(params![key, FindingSet::of(&[finding]).0, kind])?;
    Ok(())
}

fn changed_finding() -> Finding {
    FindingKind::Changed
        .with("the file has changed since it was identified, so no checksum was added")
}

fn add_finding(connection: &Connection, key: i64, finding: Finding) -> Result<()> {
    let mut mark = connection.prepare_cached(
        "UPDATE resources
         SET findings = findings | ?2, notes = json_insert(ifnull(notes, '[]'), '$[#]', json(?3))
         WHERE id = ?1 AND findings & ?2 = 0",
    )?;
    let note = serde_json::to_string(&finding)?;
    mark.execute(params![key, FindingSet::of(&[finding]).0, note])?;
    Ok(())
}

fn set_status(
    connection: &Connection,
    key: i64,
    status: Status,
    error: Option<String>,
) -> Result<()> {
    let mut update =
        connection.prepare_cached("UPDATE resources SET status = ?2, error = ?3 WHERE id = ?1")?;
    update.execute(params![key, status as u8, error.as_deref().map(damage::storable)])?;
    Ok(())
}

/// Leaves the rows below it.
pub(super) fn remove_row(connection: &Connection, key: i64) -> Result<()> {
    connection.prepare_cached("DELETE FROM resources WHERE id = ?1")?.execute([key])?;
    properties::remove(connection, key)
}

fn remove_descendants(connection: &Connection, key: i64) -> Result<()> {
    let mut remove = connection.prepare_cached(
        "WITH RECURSIVE below (id) AS (
             SELECT id FROM resources WHERE parent = ?1
             UNION ALL SELECT child.id FROM resources child JOIN below ON child.parent = below.id
         )
         DELETE FROM resources WHERE id IN below RETURNING id",
    )?;
    let mut removed = remove.query([key])?;
    while let Some(row) = removed.next()? {
        properties::remove(connection, row.get(0)?)?;
    }
    Ok(())
}
