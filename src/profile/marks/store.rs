//! All of a profile's marks in memory, and the table `placed_marks` that they are saved in.

use std::sync::Arc;

use foldhash::HashMap;
use rusqlite::{Connection, Row, params};
use xxhash_rust::xxh3::Xxh3;

use super::{Decision, Identity, Mark};
use crate::error::{Error, Result};
use crate::profile::connection::format_version;
use crate::profile::{Profile, RunId};
use crate::source::Control;

/// A mark that is emptied keeps its rows for a week, so that an undo can put it back.
const EMPTY_MARK_SECONDS: i64 = 7 * 24 * 60 * 60;

/// A mark at one path, for a range of runs. `schema.sql` describes the fields.
#[derive(Debug, Clone)]
pub(super) struct Placed {
    /// `None` until it is saved.
    key: Option<i64>,
    /// Of the row as it is saved, or 0.
    saved_checksum: u64,
    pub mark_id: i64,
    pub identity: Identity,
    pub nesting: Option<i64>,
    pub first_run: u32,
    pub last_run: Option<u32>,
    pub followed: u32,
    pub is_lost: bool,
    pub changed: i64,
    /// There can be millions of marks, of which few differ.
    pub mark: Arc<Mark>,
}

impl Placed {
    pub fn is_in_run(&self, run: RunId) -> bool {
        self.first_run <= run.0 && self.last_run.is_none_or(|last| last >= run.0)
    }

    /// Whether this is where a mark is now.
    pub fn is_present(&self) -> bool {
        self.last_run.is_none() && !self.mark.is_empty()
    }

    /// Ends this place with the run before `run`, and returns the same mark's place from `run` on.
    pub fn continued_in(&mut self, run: RunId) -> Self {
        let next = Self { key: None, saved_checksum: 0, first_run: run.0, ..self.clone() };
        self.last_run = Some(run.0 - 1);
        next
    }

    fn checksum(&self, json: &str) -> u64 {
        let mut hasher = Xxh3::new();
        let numbers = [
            self.mark_id,
            self.nesting.unwrap_or(-1),
            self.first_run.into(),
            self.last_run.map_or(-1, i64::from),
            self.followed.into(),
            self.is_lost.into(),
            self.changed,
        ];
        for number in numbers {
            hasher.update(&number.to_le_bytes());
        }
        hasher.update(&self.identity.0);
        hasher.update(json.as_bytes());
        hasher.digest()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Marks {
    pub(super) placed: Vec<Placed>,
    last_mark_id: i64,
    /// The sum of the saved rows' checksums.
    saved_checksum: u64,
}

fn damaged() -> Error {
    Error::invalid("the profile is damaged, and some of its marks cannot be read")
}

impl Profile {
    /// Fails if any is damaged, because a restriction must not be lost unseen.
    pub fn marks(&self, control: &Control) -> Result<Marks> {
        let _transaction = self.read_transaction()?;
        self.with(|connection| Marks::read(connection, control))
    }
}

impl Marks {
    pub(super) fn read(connection: &Connection, control: &Control) -> Result<Self> {
        let version = format_version(connection)?;
        let sql = match version {
            1 => return Ok(Self::default()),
            2 => include_str!("format-2.sql"),
            _ => "SELECT * FROM placed_marks",
        };
        let mut marks = Self::default();
        let mut distinct = HashMap::default();
        let mut query = connection.prepare(sql)?;
        let mut rows = query.query([])?;
        while let Some(row) = rows.next()? {
            control.checkpoint()?;
            let placed = read_row(row, &mut distinct).map_err(|_| damaged())?;
            marks.last_mark_id = marks.last_mark_id.max(placed.mark_id);
            marks.saved_checksum = marks.saved_checksum.wrapping_add(placed.saved_checksum);
            marks.placed.push(placed);
        }
        let is_sound = if version == 2 {
            let sql = "SELECT integrity_check = 'ok' FROM pragma_integrity_check('marks')";
            connection.query_row(sql, [], |row| row.get(0))?
        } else {
            let stated: Option<i64> = connection
                .query_row("SELECT checksum FROM marks_checksum", [], |row| row.get(0))
                .map_err(|_| damaged())?;
            stated.is_none_or(|stated| stated.cast_unsigned() == marks.saved_checksum)
        };
        if is_sound { Ok(marks) } else { Err(damaged()) }
    }

    /// Writes the rows that have changed since they were read, in the same transaction.
    pub(super) fn save(self, connection: &Connection) -> Result<()> {
        let mut put = connection
            .prepare("INSERT OR REPLACE INTO placed_marks VALUES (?,?,?,?,?,?,?,?,?,?)")?;
        let mut remove = connection.prepare("DELETE FROM placed_marks WHERE key = ?1")?;
        let long_ago = crate::time::now() - EMPTY_MARK_SECONDS;
        let mut sum: u64 = 0;
        let mut previous = None;
        let mut json = String::new();
        for placed in &self.placed {
            if placed.mark.is_empty() && (placed.key.is_none() || placed.changed < long_ago) {
                remove.execute([placed.key])?;
                continue;
            }
            if previous.is_none_or(|previous| !Arc::ptr_eq(previous, &placed.mark)) {
                json = serde_json::to_string(&placed.mark)?;
                previous = Some(&placed.mark);
            }
            let checksum = placed.checksum(&json);
            sum = sum.wrapping_add(checksum);
            if checksum != placed.saved_checksum {
                put.execute(params![
                    placed.key,
                    placed.mark_id,
                    placed.identity.0,
                    placed.nesting,
                    placed.first_run,
                    placed.last_run,
                    placed.followed,
                    placed.is_lost,
                    placed.changed,
                    json
                ])?;
            }
        }
        connection.execute("UPDATE marks_checksum SET checksum = ?1", [sum.cast_signed()])?;
        Ok(())
    }

    /// Whether both were read from one state of the marks.
    pub fn were_read_with(&self, other: &Self) -> bool {
        self.saved_checksum == other.saved_checksum
    }

    pub fn has_restrictions(&self) -> bool {
        self.placed.iter().any(|placed| placed.mark.restricted.is_some())
    }

    /// Whether any restriction had been made by the time of `run`.
    pub fn has_restrictions_in(&self, run: RunId) -> bool {
        self.placed.iter().any(|placed| placed.mark.restricted.is_some_and(|at| at.run <= run.0))
    }

    /// The first run in which some marks' files have not been looked for. It need not exist yet.
    pub fn first_run_to_follow(&self) -> Option<RunId> {
        let present = self.placed.iter().filter(|placed| placed.is_present());
        present.map(|placed| RunId(placed.followed + 1)).min()
    }

    /// The order of a marking that is made now.
    pub(super) fn next_order(&self) -> i64 {
        let moments = self.placed.iter().flat_map(|at| [at.mark.decided, at.mark.restricted]);
        moments.flatten().map(|moment| moment.order + 1).max().unwrap_or(1)
    }

    /// Adds a mark on a row of `run`, which also shows at that path in earlier runs.
    pub(super) fn add(
        &mut self,
        identity: Identity,
        nesting: Option<i64>,
        run: RunId,
        mark: Arc<Mark>,
    ) -> &mut Placed {
        self.last_mark_id += 1;
        self.placed.push_mut(Placed {
            key: None,
            saved_checksum: 0,
            mark_id: self.last_mark_id,
            identity,
            nesting,
            first_run: 0,
            last_run: None,
            followed: run.0,
            is_lost: false,
            changed: crate::time::now(),
            mark,
        })
    }

    /// Moves the marks at and below `old`, in every run, and returns their number. A decision that
    /// `old` inherits goes with it too.
    pub(in crate::profile) fn relocate(
        connection: &Connection,
        old: &Identity,
        new: &Identity,
    ) -> Result<u64> {
        let mut marks = Self::read(connection, &Control::default())?;
        let inherited = marks.inherited_at(old);
        let mut moved = 0;
        for placed in &mut marks.placed {
            // `old` may itself be an archive.
            if let Some(rest @ ([] | [b'/', ..] | [b'!', b'/', ..])) =
                placed.identity.0.strip_prefix(&old.0[..])
            {
                placed.identity = Identity([&new.0[..], rest].concat());
                moved += u64::from(placed.is_present());
            }
        }
        if !inherited.is_empty() && inherited != marks.inherited_at(new) {
            let latest = connection.query_row("SELECT max(id) FROM runs", [], |row| row.get(0))?;
            marks.add(new.clone(), Some(0), RunId(latest), Arc::new(inherited));
        }
        marks.save(connection)?;
        Ok(moved)
    }

    /// What a path inherits from the present marks of the folders above it.
    fn inherited_at(&self, path: &Identity) -> Mark {
        let mut indexes = Vec::new();
        for (index, placed) in self.placed.iter().enumerate() {
            let is_above = path.after(&placed.identity).is_some_and(|rest| !rest.is_empty());
            if is_above && placed.is_present() {
                indexes.push(index);
            }
        }
        indexes.sort_by_key(|&index| self.placed[index].identity.0.len());
        self.inherited_from(&indexes)
    }

    /// What the marks of nested folders, outermost first, hand down.
    pub(super) fn inherited_from(&self, indexes: &[usize]) -> Mark {
        let mut inherited = Mark::default();
        for &index in indexes {
            let mark = &self.placed[index].mark;
            if let Some(restricted) = mark.restricted {
                inherited.restricted = Some(restricted.joined(inherited.restricted));
            }
            if mark.decision.is_some() {
                inherited.decision = mark.decision;
                inherited.decided = mark.decided;
            }
        }
        if inherited.restricted.is_some() && inherited.decision != Some(Decision::Exclude) {
            inherited.decision = Some(Decision::Restrict);
        }
        inherited
    }
}

fn read_row(row: &Row, distinct: &mut HashMap<String, Arc<Mark>>) -> Result<Placed> {
    let json = row.get_ref(9)?.as_str().map_err(rusqlite::Error::from)?;
    let mark = match distinct.get(json) {
        Some(mark) => mark.clone(),
        None => {
            let mark: Arc<Mark> = serde_json::from_str(json)?;
            distinct.insert(json.to_owned(), mark.clone());
            mark
        }
    };
    let mut placed = Placed {
        key: row.get(0)?,
        saved_checksum: 0,
        mark_id: row.get(1)?,
        identity: Identity(row.get(2)?),
        nesting: row.get(3)?,
        first_run: row.get(4)?,
        last_run: row.get(5)?,
        followed: row.get(6)?,
        is_lost: row.get(7)?,
        changed: row.get(8)?,
        mark,
    };
    placed.saved_checksum = placed.checksum(json);
    Ok(placed)
}
