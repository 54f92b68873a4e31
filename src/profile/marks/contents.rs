//! What a profile knows of its files' contents: the checksums that a run asked for, and those that
//! were computed later because a mark needed them.

use foldhash::HashMap;
use rusqlite::{Connection, Row, params};

use crate::error::Result;
use crate::profile::connection::format_version;
use crate::profile::{Catalog, Node, Profile, RowId};
use crate::source::HashAlgorithm;

/// One file's content, as far as it is known.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Content {
    pub size: Option<u64>,
    pub modified: Option<i64>,
    /// Each one's length tells its algorithm.
    pub checksums: Vec<Vec<u8>>,
}

/// Whether two files have one content.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Likeness {
    Same,
    /// They have no kind of checksum in common, but have one size and one date.
    Probable,
    /// They have no kind of checksum in common, but have one size.
    Possible,
    Different,
}

impl Content {
    pub fn compare(&self, other: &Self) -> Likeness {
        if self.size != other.size {
            return Likeness::Different;
        }
        for checksum in &self.checksums {
            if let Some(theirs) = other.checksum_like(checksum) {
                return if checksum == theirs { Likeness::Same } else { Likeness::Different };
            }
        }
        if self.modified == other.modified { Likeness::Probable } else { Likeness::Possible }
    }

    fn checksum_like(&self, checksum: &[u8]) -> Option<&Vec<u8>> {
        self.checksums.iter().find(|own| own.len() == checksum.len())
    }

    /// The algorithm of its first checksum.
    pub fn algorithm(&self) -> Option<HashAlgorithm> {
        let length = self.checksums.first()?.len();
        HashAlgorithm::ALL.into_iter().find(|algorithm| algorithm.digest_length() == length)
    }

    pub fn has(&self, algorithm: HashAlgorithm) -> bool {
        self.checksums.iter().any(|checksum| checksum.len() == algorithm.digest_length())
    }
}

/// The contents of some rows of one run.
pub(crate) struct Contents {
    /// It holds the checksums of those rows.
    pub catalog: Catalog,
    computed: HashMap<RowId, Vec<Vec<u8>>>,
    /// The rows that have gained checksums since they were read.
    unsaved: Vec<RowId>,
}

impl Profile {
    /// The result must be asked about no rows but `rows`, which ascend.
    pub fn contents(&self, catalog: &Catalog, rows: &[RowId]) -> Result<Contents> {
        let catalog = self.with_digests(catalog.compressed(), rows)?;
        let computed = self.with(|connection| read_computed(connection, &catalog))?;
        Ok(Contents { catalog, computed, unsaved: Vec::new() })
    }
}

fn read_computed(
    connection: &Connection,
    catalog: &Catalog,
) -> Result<HashMap<RowId, Vec<Vec<u8>>>> {
    let mut computed: HashMap<RowId, Vec<Vec<u8>>> = HashMap::default();
    if format_version(connection)? < 3 {
        return Ok(computed);
    }
    let mut query =
        connection.prepare("SELECT * FROM computed_checksums WHERE resource BETWEEN ?1 AND ?2")?;
    let mut rows = query.query([catalog.run.key(None), catalog.run.last_key()])?;
    while let Some(row) = rows.next()? {
        if let Some(file) = unchanged_file(catalog, row)? {
            computed.entry(file).or_default().push(row.get("checksum")?);
        }
    }
    Ok(computed)
}

/// The file that a stored row is about, unless a resumed run has found another in its place.
pub(super) fn unchanged_file(catalog: &Catalog, row: &Row) -> Result<Option<RowId>> {
    let file = RowId::new(row.get::<_, i64>("resource")? as u32).and_then(|id| catalog.get(id));
    let stored = (Some(row.get::<_, i64>("size")?.cast_unsigned()), row.get("modified")?);
    Ok(file.filter(|file| (file.size(), file.modified()) == stored).map(|file| file.id))
}

impl Contents {
    /// `node` may be of any copy of the catalog.
    pub fn of(&self, node: Node) -> Content {
        let mut checksums = Vec::new();
        if let Some(row) = self.catalog.get(node.id).filter(|row| row.has_digest()) {
            checksums.push(row.digest().to_vec());
        }
        checksums.extend(self.computed.get(&node.id).into_iter().flatten().cloned());
        Content { size: node.size(), modified: node.modified(), checksums }
    }

    pub fn add(&mut self, row: RowId, checksums: Vec<Vec<u8>>) {
        let known = self.computed.entry(row).or_default();
        known.retain(|old| checksums.iter().all(|new| new.len() != old.len()));
        known.extend(checksums);
        self.unsaved.push(row);
    }

    /// Drops the checksums that were computed earlier, so that the files are read again.
    pub fn forget_computed(&mut self) {
        self.computed.clear();
    }

    pub fn has_unsaved(&self) -> bool {
        !self.unsaved.is_empty()
    }

    pub(super) fn save(&self, connection: &Connection) -> Result<()> {
        let mut put =
            connection.prepare("INSERT OR REPLACE INTO computed_checksums VALUES (?,?,?,?)")?;
        for node in self.catalog.among(&self.unsaved) {
            let key = self.catalog.run.key(Some(node.id));
            let size = node.size().unwrap_or(0).cast_signed();
            for checksum in self.computed.get(&node.id).into_iter().flatten() {
                put.execute(params![key, checksum, size, node.modified()])?;
            }
        }
        Ok(())
    }
}
