//! Writes a batch of queued changes to the profile.

use foldhash::HashMap;
use rusqlite::{Connection, Statement, params};

use super::Change;
use super::amend::{amend, remove_row};
use crate::error::Result;
use crate::finding::FindingSet;
use crate::identify::Identification;
use crate::profile::queries::identifications;
use crate::profile::run::insert_root;
use crate::profile::{Record, RowId, RunId, damage, properties};
use crate::source::{Digests, HashAlgorithm};

/// With `OR REPLACE` or the default, SQLite would journal every page that each row touches, so as
/// to undo that one row. That costs a third of a scan of small files. A failure undoes the batch.
const PUT_ROW: &str = "
    INSERT OR FAIL INTO resources (
        id, parent, name, kind, status, size, modified, identification, findings, position,
        archive, first_bytes, raw_name, locator, md5, sha1, sha256, sha512, error, notes, evidence
    ) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";

/// Writes the batches of one run. After an error it must not be used again, because it may know
/// of identifications that were rolled back.
pub(super) struct BatchWriter {
    run: RunId,
    /// The number of each result that the profile holds. Rows with one result share it.
    identifications: HashMap<Identification, u32>,
    next_identification: u32,
}

impl BatchWriter {
    pub fn new(connection: &Connection, run: RunId) -> Result<Self> {
        let stored = identifications(connection)?;
        Ok(Self {
            run,
            next_identification: stored.len() as u32,
            identifications: stored.into_iter().zip(0..).collect(),
        })
    }

    /// Applies the changes in order, and leaves `batch` empty.
    pub fn write(&mut self, connection: &Connection, batch: &mut Vec<Change>) -> Result<()> {
        let mut put_row = connection.prepare_cached(PUT_ROW)?;
        for change in batch.drain(..) {
            match change {
                Change::Put { id, is_new, parent, record } => {
                    if !is_new {
                        remove_row(connection, self.run.key(Some(id)))?;
                    }
                    self.put(connection, &mut put_row, id, parent, &record)?;
                }
                Change::Amend(id, amendment) => {
                    amend(connection, self.run.key(Some(id)), amendment)?;
                }
                Change::AddRoot(root) => {
                    insert_root(connection, self.run, &root)?;
                    insert_root(connection, RunId::NEXT, &root)?;
                }
            }
        }
        Ok(())
    }

    fn put(
        &mut self,
        connection: &Connection,
        put_row: &mut Statement,
        id: RowId,
        parent: Option<RowId>,
        record: &Record,
    ) -> Result<()> {
        let verdict = &record.verdict;
        let identification = self.identification_number(connection, &verdict.identification)?;
        let first_bytes =
            if verdict.first_bytes.is_empty() { None } else { Some(&verdict.first_bytes) };
        let [md5, sha1, sha256, sha512] = digest_columns(&record.digests);
        let name = damage::storable(&record.name.text);
        let raw_name = Some(record.name.bytes()).filter(|raw| *raw != name.as_bytes());
        put_row.execute(params![
            self.run.key(Some(id)),
            parent.map(|parent| self.run.key(Some(parent))),
            name,
            record.kind as u8,
            record.status as u8,
            record.size.map(u64::cast_signed),
            record.modified,
            identification,
            FindingSet::of(&verdict.findings).0,
            record.position,
            record.archive.map(|kind| kind.key()),
            first_bytes,
            raw_name,
            record.locator.as_ref().map(serde_json::to_string).transpose()?,
            md5,
            sha1,
            sha256,
            sha512,
            record.error.as_deref().map(damage::storable),
            json_unless_empty(&verdict.findings)?,
            json_unless_empty(&verdict.evidence)?,
        ])?;
        properties::insert(connection, self.run.key(Some(id)), &verdict.properties)
    }

    /// Stores the result if it is new. A file that is not identified has no number.
    fn identification_number(
        &mut self,
        connection: &Connection,
        identification: &Identification,
    ) -> Result<Option<u32>> {
        if identification.hits.is_empty() {
            return Ok(None);
        }
        if let Some(&number) = self.identifications.get(identification) {
            return Ok(Some(number));
        }
        let number = self.next_identification;
        let method = identification.method.map(|method| method.label());
        let mut insert = connection
            .prepare_cached("INSERT INTO identifications VALUES (?, ?, ?, ?, ?, ?, ?, ?)")?;
        for (position, hit) in (0..).zip(&identification.hits) {
            insert.execute(params![
                number,
                position,
                method,
                hit.format.puid.as_str(),
                hit.format.name,
                hit.format.version,
                hit.format.mime_type,
                hit.mismatch
            ])?;
        }
        self.identifications.insert(identification.clone(), number);
        self.next_identification += 1;
        Ok(Some(number))
    }
}

/// The values of the columns `md5`, `sha1`, `sha256` and `sha512`, which hold bytes and not hex.
pub(super) fn digest_columns(digests: &Digests) -> [Option<Vec<u8>>; 4] {
    HashAlgorithm::ALL.map(|algorithm| hex::decode(digests.get(&algorithm)?).ok())
}

fn json_unless_empty<T: serde::Serialize>(items: &[T]) -> Result<Option<String>> {
    if items.is_empty() {
        return Ok(None);
    }
    Ok(Some(serde_json::to_string(items)?))
}
