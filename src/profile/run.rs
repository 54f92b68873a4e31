//! Runs: each pass over a profile's folders, with its options and its signature files.

use std::io::Read;

use rusqlite::{Connection, Row, params};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use super::{Catalog, Options, Profile, RowId, Writer, damage};
use crate::error::{Error, ErrorKind, InFile, Result};
use crate::signature::{Compressed, SignatureFile, SignatureSet};
use crate::source::{Control, HashAlgorithm, Name, Place};

/// Runs count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RunId(pub u32);

impl RunId {
    /// Holds the folders that the next run will scan.
    pub const NEXT: Self = Self(0);

    /// A row's key in the `resources` table: the run in the high 32 bits, and the row in the low.
    /// A run's rows are then one range of keys, and need no index. `None` gives the range's start.
    pub(super) fn key(self, row: Option<RowId>) -> i64 {
        (i64::from(self.0) << 32) | row.map_or(0, |row| row.index() as i64)
    }

    pub(super) fn last_key(self) -> i64 {
        self.key(RowId::new(u32::MAX))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RunState {
    /// Under way, stopped or killed.
    Unfinished,
    /// Every root was tried. Only the rows can say whether the run is complete.
    Finished,
    Imported,
}

impl RunState {
    pub fn key(self) -> &'static str {
        match self {
            Self::Unfinished => "unfinished",
            Self::Finished => "finished",
            Self::Imported => "imported",
        }
    }

    /// An unknown state is read as the one that claims least.
    fn from_key(key: &str) -> Self {
        match key {
            "finished" => Self::Finished,
            "imported" => Self::Imported,
            _ => Self::Unfinished,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Run {
    pub id: RunId,
    pub state: RunState,
    pub started: i64,
    pub finished: Option<i64>,
    /// "V122, containers 20260119", or the name of an imported CSV.
    pub signatures: String,
    /// Any that could not be read have their defaults.
    pub options: Options,
    /// The keys of the stored options that could not be read. The run's rows can still be read.
    pub unreadable_options: Vec<String>,
    pub program: String,
}

impl Run {
    /// Ends the name of an imported CSV that had no formats.
    pub const NO_FORMATS: &str = " (no PUID column)";

    /// Whether a file with no format in this run is one that was not identified.
    pub fn has_formats(&self) -> bool {
        self.state != RunState::Imported || !self.signatures.ends_with(Self::NO_FORMATS)
    }

    /// Fails unless the options are the ones that the run was made with, as more work on it needs.
    pub fn check_options(&self) -> Result<()> {
        match self.warning() {
            Some(warning) => Err(Error::invalid(format!("{warning}; scan its folders again"))),
            None => Ok(()),
        }
    }

    /// What is wrong with the stored run, if anything is.
    pub fn warning(&self) -> Option<String> {
        if self.unreadable_options.is_empty() {
            return None;
        }
        let keys = self.unreadable_options.join(", ");
        Some(format!("some options of run {} cannot be read ({keys})", self.id.0))
    }

    /// "Run 2 · V122, containers 20260119 · 2026-03-01 14:05".
    pub fn label(&self) -> String {
        format!("Run {} · {} · {}", self.id.0, self.signatures, crate::time::short(self.started))
    }
}

/// What a run starts from.
pub(crate) struct NewRun<'a> {
    pub roots: &'a [Place],
    pub options: &'a Options,
    pub origin: Origin<'a>,
}

/// Where a run's results come from.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    Scan(&'a SignatureSet),
    /// The name of the CSV.
    Import(&'a str),
}

const SELECT_RUNS: &str =
    "SELECT id, state, started, finished, signatures, options, program FROM runs";

/// The run with this number, as the connection's present transaction sees it.
pub(super) fn run_in(connection: &Connection, id: RunId) -> Result<Run> {
    connection.query_row_and_then(&format!("{SELECT_RUNS} WHERE id = ?1"), [id.0], read_run)
}

/// A value that cannot be read gets a default, so that one run cannot keep the others from opening.
fn read_run(row: &Row) -> Result<Run> {
    let text = |column| row.get::<_, String>(column).unwrap_or_default();
    let (options, unreadable_options) = read_options(&text(5));
    Ok(Run {
        id: RunId(row.get(0)?),
        state: RunState::from_key(&text(1)),
        started: row.get(2).unwrap_or_default(),
        finished: row.get(3).unwrap_or_default(),
        signatures: text(4),
        options,
        unreadable_options,
        program: text(6),
    })
}

/// The options that can be read, and the keys of those that cannot.
fn read_options(json: &str) -> (Options, Vec<String>) {
    if let Ok(options) = serde_json::from_str(json) {
        return (options, Vec::new());
    }
    let Ok(stored) = serde_json::from_str::<Map<String, Value>>(json) else {
        return (Options::default(), vec!["all of them".to_owned()]);
    };
    let mut readable = Map::new();
    let mut unreadable_keys = Vec::new();
    for (key, value) in stored {
        let alone = Map::from_iter([(key.clone(), value.clone())]);
        if serde_json::from_value::<Options>(alone.into()).is_ok() {
            readable.insert(key, value);
        } else {
            unreadable_keys.push(key);
        }
    }
    (serde_json::from_value(readable.into()).unwrap_or_default(), unreadable_keys)
}

impl Profile {
    /// Oldest first.
    pub fn runs(&self) -> Result<Vec<Run>> {
        self.with(|connection| {
            damage::check_table(connection, "runs")?;
            let mut query = connection.prepare(&format!("{SELECT_RUNS} ORDER BY id"))?;
            let runs = query.query_and_then([], read_run)?;
            runs.collect()
        })
    }

    /// The run with this number, or the latest.
    pub fn run(&self, id: Option<RunId>) -> Result<Run> {
        let mut runs = self.runs()?;
        let found = match id {
            Some(id) => runs.into_iter().find(|run| run.id == id),
            None => runs.pop(),
        };
        if let Some(run) = found {
            return Ok(run);
        }
        let message = match id {
            Some(id) => format!("there is no run {}", id.0),
            None => "nothing has been scanned into this profile yet".to_owned(),
        };
        self.with(|_| Err(Error::of_kind(ErrorKind::NotFound, message)))
    }

    /// A run's rows. Their checksums are left on disk.
    pub fn rows_of(&self, run: &Run, control: &Control) -> Result<Catalog> {
        let mut catalog = Catalog::new(run.id, HashAlgorithm::main(&run.options.hashes));
        self.refresh(&mut catalog, control)?;
        Ok(catalog)
    }

    /// The scanned folders that had nothing in them.
    pub fn empty_roots(&self, run: RunId) -> Result<Vec<Place>> {
        self.with(|connection| {
            let mut query = connection.prepare(
                "SELECT coalesce(locator ->> '$.root.text', name) FROM resources
                 WHERE parent IS NULL AND status = 1 AND id BETWEEN ?1 AND ?2",
            )?;
            let roots = query.query_map([run.key(None), run.last_key()], |row| {
                Ok(Place::from_address(&Name::from_bytes(row.get::<_, String>(0)?.as_bytes())))
            })?;
            Ok(roots.collect::<Result<_, _>>()?)
        })
    }

    pub fn roots(&self, run: RunId) -> Result<Vec<Place>> {
        self.with(|connection| {
            damage::check_table(connection, "roots")?;
            let mut query = connection.prepare("SELECT address FROM roots WHERE run = ?1")?;
            let roots = query.query_map([run.0], |row| {
                Ok(Place::from_address(&Name::from_bytes(&row.get::<_, Vec<u8>>(0)?)))
            })?;
            Ok(roots.collect::<Result<_, _>>()?)
        })
    }

    /// The name and SHA-256 of each signature file that a run used.
    pub fn signature_digests(&self, run: RunId) -> Result<Vec<(String, String)>> {
        self.signature_rows(run, "sha256")
    }

    /// The run's own copies of its signature files.
    pub fn signatures(&self, run: RunId) -> Result<SignatureSet> {
        /// Far above any limit that a person would set, and below what would exhaust memory.
        const LARGEST: u64 = 1 << 30;
        let stored: Vec<(String, Vec<u8>)> = self.signature_rows(run, "zstd")?;
        let digests = self.signature_digests(run)?;
        self.with(|_| {
            let mut files = Vec::new();
            for ((name, packed), (_, sha256)) in stored.into_iter().zip(digests) {
                let mut bytes = Vec::new();
                let read =
                    zstd::Decoder::with_buffer(&packed[..])?.take(LARGEST).read_to_end(&mut bytes);
                if read.is_err() || hex::encode(Sha256::digest(&bytes)) != sha256 {
                    return Err(damage::damaged());
                }
                files.push(SignatureFile::new(&name, bytes)?);
            }
            SignatureSet::new(files)
        })
    }

    /// The name and one other column of each of a run's signature files, in their order.
    fn signature_rows<T: rusqlite::types::FromSql>(
        &self,
        run: RunId,
        column: &'static str,
    ) -> Result<Vec<(String, T)>> {
        self.with(|connection| {
            damage::check_table(connection, "run_signatures")?;
            damage::check_layout(connection, "signature_files")?;
            let mut query = connection.prepare(&format!(
                "SELECT name, {column} FROM run_signatures JOIN signature_files USING (sha256)
                 WHERE run = ?1 ORDER BY position"
            ))?;
            let rows = query.query_map([run.0], |row| Ok((row.get(0)?, row.get(1)?)))?;
            Ok(rows.collect::<Result<_, _>>()?)
        })
    }
}

impl Writer {
    /// Stores an unfinished run with no rows. Its roots become those of the next run too.
    pub fn begin_run(&self, new: &NewRun) -> Result<RunId> {
        self.transaction(|connection| {
            let run = insert_run(connection, new)?;
            replace_roots(connection, run, new.roots)?;
            // A temporary profile is never opened again, so it needs nothing for later runs.
            if self.is_temporary() {
                return Ok(run);
            }
            replace_roots(connection, RunId::NEXT, new.roots)?;
            if let Origin::Scan(signatures) = new.origin {
                insert_signatures(connection, run, signatures)?;
            }
            Ok(run)
        })
    }

    pub fn set_roots(&self, run: RunId, roots: &[Place]) -> Result<()> {
        self.transaction(|connection| replace_roots(connection, run, roots))
    }

    /// Saves a run's state, finishing time and options.
    pub fn update_run(&self, run: &Run) -> Result<()> {
        // Options that could not be read must not be overwritten by their defaults.
        run.check_options().in_file(self.path())?;
        self.transaction(|connection| {
            let options = serde_json::to_string(&run.options)?;
            connection.execute(
                "UPDATE runs SET state = ?2, finished = ?3, options = ?4 WHERE id = ?1",
                params![run.id.0, run.state.key(), run.finished, options],
            )?;
            Ok(())
        })
    }
}

fn insert_run(connection: &Connection, new: &NewRun) -> Result<RunId> {
    let label = match new.origin {
        Origin::Scan(signatures) => signatures.label(),
        Origin::Import(csv_name) => csv_name.to_owned(),
    };
    let options = serde_json::to_string(new.options)?;
    let program = concat!("Stocktake ", env!("CARGO_PKG_VERSION"));
    let id = connection.query_row(
        "INSERT INTO runs (state, started, signatures, options, program)
         VALUES (?1, ?2, ?3, ?4, ?5) RETURNING id",
        params![RunState::Unfinished.key(), crate::time::now(), label, options, program],
        |row| row.get(0),
    )?;
    Ok(RunId(id))
}

/// Each distinct file is stored once, compressed, however many runs use it.
fn insert_signatures(connection: &Connection, run: RunId, signatures: &SignatureSet) -> Result<()> {
    let mut find = connection.prepare("SELECT 1 FROM signature_files WHERE sha256 = ?1")?;
    for (position, file) in (0..).zip(signatures.files()) {
        let Compressed { sha256, zstd } = file.compressed()?;
        if !find.exists([&sha256])? {
            connection.execute(
                "INSERT INTO signature_files VALUES (?1, ?2, ?3)",
                params![sha256, file.name, zstd.0],
            )?;
        }
        connection.execute(
            "INSERT INTO run_signatures VALUES (?1, ?2, ?3)",
            params![run.0, position, sha256],
        )?;
    }
    Ok(())
}

fn replace_roots(connection: &Connection, run: RunId, roots: &[Place]) -> Result<()> {
    connection.execute("DELETE FROM roots WHERE run = ?1", [run.0])?;
    for root in roots {
        insert_root(connection, run, root)?;
    }
    Ok(())
}

pub(super) fn insert_root(connection: &Connection, run: RunId, root: &Place) -> Result<()> {
    let mut insert = connection.prepare_cached("INSERT OR IGNORE INTO roots VALUES (?1, ?2)")?;
    insert.execute(params![run.0, root.address().bytes()])?;
    Ok(())
}
