//! Reads a run into a [`Catalog`], and keeps it up to date while a scan adds to the run.

use std::sync::Arc;

use rusqlite::Connection;

use super::{blob, damaged, identifications, json, keys_of_chunk, last_row, number, row_id, text};
use crate::archive::ArchiveType;
use crate::error::Result;
use crate::finding::FindingSet;
use crate::profile::catalog::{
    CHUNK_ROWS, Chunk, ChunkBuilder, FixedValues, Flags, Numbers, TextValues, Traits,
};
use crate::profile::connection::format_version;
use crate::profile::dating::last_possible_year;
use crate::profile::orders::{Copies, RowList};
use crate::profile::packed::{Packed, Part};
use crate::profile::run::run_in;
use crate::profile::{
    Catalog, Kind, Locator, Profile, RunId, Status, damage, properties, version_1,
};
use crate::source::{Control, HashAlgorithm};

/// Fewer chunks than this are not worth a second connection.
const FEWEST_CHUNKS_SHARED: usize = 16;

impl Profile {
    /// Reads a run into memory, with each file's checksum of one algorithm.
    pub fn catalog(&self, run: RunId, algorithm: Option<HashAlgorithm>) -> Result<Catalog> {
        let _transaction = self.read_transaction()?;
        let mut catalog = Catalog::new(run, algorithm);
        self.refresh(&mut catalog, &Control::default())?;
        if algorithm.is_none() {
            return Ok(catalog);
        }
        let ids = catalog.ids();
        self.with_digests(catalog, &ids)
    }

    /// Reads the rows that are new since the catalog was last read, and those that were "Not done".
    /// Checksums are left on disk.
    pub fn refresh(&self, catalog: &mut Catalog, control: &Control) -> Result<()> {
        let _transaction = self.read_transaction()?;
        self.with(|connection| {
            if catalog.chunks().is_empty() {
                damage::check_whole_if_small(connection)?;
            }
            let run = run_in(connection, catalog.run)?;
            catalog.identifications = identifications(connection)?.into();
            catalog.kinds = catalog.identifications.iter().map(|found| found.kind()).collect();
            catalog.wanted_checksums =
                run.options.hashes.iter().copied().map(Flags::has_checksum).collect();
            catalog.last_possible_year =
                last_possible_year(run.finished.unwrap_or_else(crate::time::now));
            let packed = Packed::of(connection, run.id)?;
            let chunk_count = match last_row(connection, run.id)? {
                0 => 0,
                last => last as usize / CHUNK_ROWS + 1,
            };
            // A row that a scan removes can leave its children without a parent in older chunks.
            let is_up_to_date = !catalog.chunks().is_empty()
                && read_changed_chunks(&packed, catalog, chunk_count, control)?;
            if !is_up_to_date {
                let chunks = self.read_all_chunks(&packed, chunk_count, control)?;
                catalog.link_rows(chunks).ok_or_else(damaged)?;
                read_orders(&packed, catalog)?;
            }
            if format_version(connection)? == 1 {
                let doubtful = version_1::doubtful_folders(catalog, run.state);
                catalog.set_status(&doubtful, Status::NotDone);
            }
            Ok(())
        })?;
        self.refresh_marks(catalog, control)
    }

    /// A second connection reads the later half. If it cannot, the reading is only slower.
    fn read_all_chunks(
        &self,
        packed: &Packed,
        count: usize,
        control: &Control,
    ) -> Result<Vec<Arc<Chunk>>> {
        let second = if count < FEWEST_CHUNKS_SHARED { None } else { self.second_connection() };
        let Some(second) = second else { return read_chunks(packed, 0..count, control) };
        if !begin_same_snapshot(packed.connection, &second) {
            return read_chunks(packed, 0..count, control);
        }
        let run = packed.run;
        std::thread::scope(|scope| {
            let later = scope
                .spawn(move || read_chunks(&Packed::of(&second, run)?, count / 2..count, control));
            let mut chunks = read_chunks(packed, 0..count / 2, control)?;
            chunks.extend(later.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
            Ok(chunks)
        })
    }
}

/// Says whether the new chunks fit with those that are kept.
fn read_changed_chunks(
    packed: &Packed,
    catalog: &mut Catalog,
    count: usize,
    control: &Control,
) -> Result<bool> {
    // The last chunk may have gained rows, so it is read with the new ones.
    let kept = catalog.chunks().len().min(count).saturating_sub(1);
    let mut chunks = catalog.chunks()[..kept].to_vec();
    for (number, chunk) in chunks.iter_mut().enumerate() {
        if chunk.traits().iter().any(|traits| traits.status == Status::NotDone) {
            control.checkpoint()?;
            *chunk = Arc::new(read_chunk(packed, number)?);
        }
    }
    chunks.extend(read_chunks(packed, kept..count, control)?);
    Ok(catalog.link_rows(chunks).is_some())
}

/// These describe the run as it is now, so they suit only a catalog that has just been read whole.
fn read_orders(packed: &Packed, catalog: &Catalog) -> Result<()> {
    let row_count = catalog.rows().len();
    if let Some(order) = packed.read(Part::NameOrder, |input| Numbers::read(input, row_count))? {
        catalog.orders.by_name.get_or_init(|| Arc::new(RowList(order)));
    }
    if let Some(algorithm) = catalog.algorithm
        && let Some(copies) =
            packed.read(Part::Copies(algorithm), |input| Copies::read(input, row_count))?
    {
        catalog.orders.copies.get_or_init(|| copies);
    }
    Ok(())
}

/// Starts a transaction on `second`, and says whether it is sure to see what the one on `first`
/// sees. That holds only without a write-ahead log, when nothing can be committed during a read.
fn begin_same_snapshot(first: &Connection, second: &Connection) -> bool {
    let try_begin = || -> rusqlite::Result<bool> {
        let mode: String = first.pragma_query_value(None, "journal_mode", |row| row.get(0))?;
        if mode != "delete" {
            return Ok(false);
        }
        second.execute_batch("BEGIN")?;
        // SQLite takes its lock at the first read, and not at BEGIN.
        second.query_row("SELECT count(*) FROM runs", [], |_| Ok(()))?;
        Ok(true)
    };
    try_begin().unwrap_or(false)
}

fn read_chunks(
    packed: &Packed,
    numbers: std::ops::Range<usize>,
    control: &Control,
) -> Result<Vec<Arc<Chunk>>> {
    let mut chunks = Vec::new();
    let mut number = numbers.start;
    while number < numbers.end {
        control.checkpoint()?;
        let chunk = Arc::new(read_chunk(packed, number)?);
        // Rows that were removed, or a damaged number, can leave a long gap.
        let next = if chunk.len() > 0 { number + 1 } else { next_chunk_with_rows(packed, number)? };
        number = next.min(numbers.end);
        chunks.resize(number - numbers.start, chunk);
    }
    Ok(chunks)
}

/// Beyond the run's last chunk if there is none.
fn next_chunk_with_rows(packed: &Packed, after: usize) -> Result<usize> {
    let [_, last_key] = keys_of_chunk(packed.run, after);
    damage::check_row_before(packed.connection, last_key + 1)?;
    let sql = "SELECT min(id) FROM resources WHERE id > ?1 AND id <= ?2";
    let key = packed.connection.query_row(sql, [last_key, packed.run.last_key()], |row| row.get(0));
    Ok(row_id(key?).map_or(usize::MAX, |id| id.index() / CHUNK_ROWS))
}

fn read_chunk(packed: &Packed, number: usize) -> Result<Chunk> {
    match packed.read(Part::Rows(number), Chunk::read)? {
        Some(chunk) => Ok(chunk),
        None => read_rows(packed.connection, packed.run, number),
    }
}

/// Each column costs a call into SQLite for each row, so the small ones are joined in one number:
/// two bits for the kind, five for the status, four that say which checksums there are in the way
/// of [`Flags`], and then the findings.
const SELECT_ROWS: &str = "
    SELECT id, parent, name,
        kind | (status << 2) | ((md5 NOT NULL) << 7) | ((sha1 NOT NULL) << 8)
            | ((sha256 NOT NULL) << 9) | ((sha512 NOT NULL) << 10) | (findings << 11),
        size, modified, identification, position, archive, first_bytes, raw_name, locator,
        coalesce(error, notes, evidence)
    FROM resources WHERE id BETWEEN ?1 AND ?2 ORDER BY id";

fn read_rows(connection: &Connection, run: RunId, chunk_number: usize) -> Result<Chunk> {
    let keys = keys_of_chunk(run, chunk_number);
    damage::check_row_before(connection, keys[0])?;
    let inner_years = properties::inner_years(connection, keys)?;
    let mut query = connection.prepare_cached(SELECT_ROWS)?;
    let mut rows = query.query(keys)?;
    let mut builder = ChunkBuilder::default();
    while let Some(row) = rows.next()? {
        let id = row_id(number(row, 0)?).ok_or_else(damaged)?;
        let joined = number(row, 3)?.unwrap_or(0);
        let bits = |start: u32, count: u32| ((joined >> start) & ((1 << count) - 1)) as u8;
        let fixed = FixedValues {
            traits: Traits {
                kind: Kind::from_repr(bits(0, 2)).ok_or_else(damaged)?,
                status: Status::from_repr(bits(2, 5)).ok_or_else(damaged)?,
                flags: Flags::from_bits_retain(bits(7, 4)),
                findings: FindingSet((joined >> 11) as u32),
                identification: number(row, 6)?.unwrap_or(0) as u32,
                archive: text(row, 8)?.and_then(ArchiveType::from_key),
            },
            parent: row_id(number(row, 1)?),
            size: number(row, 4)?.map(i64::cast_unsigned),
            modified: number(row, 5)?,
            position: number(row, 7)?.map(|position| position as u32),
            inner_year: inner_years[id.index() % CHUNK_ROWS],
        };
        // A block of zeros that reaches the columns above ends in this one, or in another row.
        damage::check_value(row.get_ref(12)?)?;
        let locator = text(row, 11)?;
        if locator.is_some() {
            // Parsed only so that damage is reported now.
            json::<Option<Locator>>(row, 11)?;
        }
        let texts = TextValues {
            name: text(row, 2)?.ok_or_else(damaged)?,
            first_bytes: blob(row, 9)?,
            raw_name: blob(row, 10)?,
            locator: locator.unwrap_or_default(),
        };
        builder.add(id, fixed, &texts);
    }
    builder.finish()
}
