//! Reads stored rows back. The submodule `load` reads a whole run into a catalog.

mod digests;
mod load;

use std::sync::Arc;

pub(super) use digests::read_digests;
use rusqlite::{Connection, Row, types::ValueRef};

use super::catalog::CHUNK_ROWS;
use super::damage::{self, damaged};
use super::{Node, Profile, Record, RowId, RunId};
use crate::error::{Error, ErrorKind, Result};
use crate::identify::{Hit, Identification, Method, Verdict};
use crate::signature::{Format, Puid};
use crate::source::{Digests, HashAlgorithm};

/// The distinct results, by their numbers. Number 0 is that of a file that is not identified.
pub(super) fn identifications(connection: &Connection) -> Result<Vec<Identification>> {
    damage::check_table(connection, "identifications")?;
    let mut all = vec![Identification::default()];
    let mut query = connection.prepare(
        "SELECT id, method, puid, format_name, format_version, mime_type, mismatch
         FROM identifications ORDER BY id, position",
    )?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        // A result has a row for each of its formats, and results are numbered without gaps.
        let id = row.get::<_, u32>(0)? as usize;
        if id == all.len() {
            let method = text(row, 1)?.and_then(Method::from_label);
            all.push(Identification { method, hits: Vec::new() });
        }
        let puid = Puid::new(text(row, 2)?.unwrap_or_default());
        let format =
            Format { puid, name: row.get(3)?, version: row.get(4)?, mime_type: row.get(5)? };
        let identification = all.get_mut(id).ok_or_else(damaged)?;
        identification.hits.push(Hit { format: Arc::new(format), mismatch: row.get(6)? });
    }
    Ok(all)
}

fn text<'r>(row: &'r Row, column: usize) -> Result<Option<&'r str>> {
    let value = row.get_ref(column)?;
    damage::check_value(value)?;
    value.as_str_or_null().map_err(|_| damaged())
}

/// Empty for NULL.
fn blob<'r>(row: &'r Row, column: usize) -> Result<&'r [u8]> {
    Ok(row.get_ref(column)?.as_blob_or_null().map_err(|_| damaged())?.unwrap_or_default())
}

fn number(row: &Row, column: usize) -> Result<Option<i64>> {
    let ValueRef::Integer(number) = row.get_ref(column)? else { return Ok(None) };
    Ok(Some(number))
}

fn json<T: serde::de::DeserializeOwned + Default>(row: &Row, column: usize) -> Result<T> {
    match text(row, column)? {
        Some(json) => serde_json::from_str(json).map_err(|error| damaged().caused_by(error)),
        None => Ok(T::default()),
    }
}

/// A key's low 32 bits are the row's number. See [`RunId::key`].
fn row_id(key: Option<i64>) -> Option<RowId> {
    RowId::new(key? as u32)
}

/// The first and last keys of a catalog's chunk.
fn keys_of_chunk(run: RunId, number: usize) -> [i64; 2] {
    let first = run.key(None) + (number * CHUNK_ROWS) as i64;
    [first, first + CHUNK_ROWS as i64 - 1]
}

/// The highest number of a row in the run, or 0.
pub(super) fn last_row(connection: &Connection, run: RunId) -> Result<u32> {
    damage::check_row_before(connection, run.last_key())?;
    let sql = "SELECT max(id) FROM resources WHERE id BETWEEN ?1 AND ?2";
    let key: Option<i64> =
        connection.query_row(sql, [run.key(None), run.last_key()], |row| row.get(0))?;
    Ok(key.unwrap_or(0) as u32)
}

impl Profile {
    /// Until the value is dropped, reads see one state of the profile, and share the cost of
    /// locking it. Inside another transaction it does nothing.
    pub fn read_transaction(&self) -> Result<impl Sized> {
        if !self.connection.is_autocommit() {
            return Ok(None);
        }
        self.with(|_| Ok(Some(self.connection.unchecked_transaction()?)))
    }

    /// Everything that is stored about a row. Only what the catalog lacks is read from the file.
    pub fn record(&self, node: Node) -> Result<Record> {
        self.with(|connection| {
            let mut query = connection.prepare_cached(
                "SELECT md5, sha1, sha256, sha512, error, notes, evidence
                 FROM resources WHERE id = ?1",
            )?;
            let key = node.catalog().run.key(Some(node.id));
            let mut rows = query.query([key])?;
            let Some(row) = rows.next()? else {
                damage::check_row_before(connection, key)?;
                let message = "that row is no longer in the profile";
                return Err(Error::of_kind(ErrorKind::NotFound, message));
            };
            let mut digests = Digests::default();
            for (column, algorithm) in HashAlgorithm::ALL.into_iter().enumerate() {
                let digest = blob(row, column)?;
                if !digest.is_empty() {
                    digests.insert(algorithm, hex::encode(digest));
                }
            }
            let mut verdict = Verdict {
                identification: node.identification().clone(),
                first_bytes: node.first_bytes().to_vec(),
                findings: json(row, 5)?,
                evidence: json(row, 6)?,
                ..Verdict::default()
            };
            if super::properties::has_table(connection)? {
                verdict.properties = super::properties::read(connection, key)?;
            }
            Ok(Record {
                name: node.stored_name(),
                locator: node.locator().cloned().map(Box::new),
                kind: node.kind(),
                status: node.status(),
                size: node.size(),
                modified: node.modified(),
                position: node.position(),
                archive: node.archive(),
                verdict,
                digests,
                error: text(row, 4)?.map(str::to_owned),
            })
        })
    }
}
