//! Reads the checksums that a catalog leaves on disk.

use super::{blob, damaged, keys_of_chunk, number, row_id};
use crate::error::Result;
use crate::profile::catalog::{CHUNK_ROWS, Strings, StringsBuilder, in_same_chunk};
use crate::profile::packed::{Packed, Part};
use crate::profile::{Catalog, Node, Profile, RowId, damage};
use crate::source::HashAlgorithm;

impl Profile {
    /// A copy of `catalog` with the names and checksums of `rows`, which may be in any order, and
    /// the names of their ancestors. It must be asked for no others.
    pub fn excerpt(&self, catalog: &Catalog, rows: &[RowId]) -> Result<Catalog> {
        let mut ascending = rows.to_vec();
        ascending.sort_unstable();
        self.with_digests(catalog.with_names_of(&ascending), &ascending)
    }

    /// Adds the checksums of `rows`, which must ascend.
    pub fn with_digests(&self, mut catalog: Catalog, rows: &[RowId]) -> Result<Catalog> {
        let Some(algorithm) = catalog.algorithm else { return Ok(catalog) };
        let _transaction = self.read_transaction()?;
        self.with(|connection| {
            let packed = Packed::of(connection, catalog.run)?;
            for ids in rows.chunk_by(in_same_chunk) {
                if catalog.among(ids).any(Node::has_digest) {
                    let number = ids[0].index() / CHUNK_ROWS;
                    catalog.set_digests(ids, read_digests(&packed, number, algorithm)?);
                }
            }
            Ok(catalog)
        })
    }
}

/// The checksums of one chunk, by place.
pub(in crate::profile) fn read_digests(
    packed: &Packed,
    chunk_number: usize,
    algorithm: HashAlgorithm,
) -> Result<Strings> {
    let part = Part::Digests(chunk_number, algorithm);
    if let Some(digests) = packed.read(part, |input| Strings::read(input, CHUNK_ROWS))? {
        return Ok(digests);
    }
    let column = algorithm.key();
    let mut query = packed.connection.prepare_cached(&format!(
        "SELECT id, {column} FROM resources WHERE id BETWEEN ?1 AND ?2 ORDER BY id"
    ))?;
    let keys = keys_of_chunk(packed.run, chunk_number);
    damage::check_row_before(packed.connection, keys[0])?;
    let mut rows = query.query(keys)?;
    let mut digests = StringsBuilder::default();
    while let Some(row) = rows.next()? {
        let id = row_id(number(row, 0)?).ok_or_else(damaged)?;
        digests.set(id.index() % CHUNK_ROWS, blob(row, 1)?);
    }
    Ok(digests.finish())
}
