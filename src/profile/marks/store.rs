//! The tables `marks` and `tags`.

use std::path::Path;

use rusqlite::{Connection, Row, Transaction, TransactionBehavior, params};

use super::{Decision, Identity, Mark, MarkEdit};
use crate::error::Result;
use crate::profile::Profile;
use crate::profile::connection::format_version;

/// The columns that [`mark_in`] reads, and then the identity.
const SELECT_MARKS: &str = "SELECT decision, note, identity FROM marks";

/// Without its tags.
fn mark_in(row: &Row) -> Result<Mark> {
    let key = row.get_ref(0)?.as_str().ok();
    let decision = Decision::ALL.into_iter().find(|decision| Some(decision.key()) == key);
    let note = row.get::<_, Option<String>>(1)?.unwrap_or_default();
    Ok(Mark { decision, note, ..Mark::default() })
}

/// Visits every mark, in the order of their identities. A format 1 profile has none.
pub(super) fn visit_all(
    connection: &Connection,
    mut visit: impl FnMut(&[u8], Mark) -> Result<()>,
) -> Result<()> {
    if format_version(connection)? == 1 {
        return Ok(());
    }
    let mut query = connection.prepare("SELECT identity, tag FROM tags ORDER BY identity")?;
    let mut tags = query.query_map([], |row| Ok((row.get::<_, Vec<u8>>(0)?, row.get(1)?)))?;
    let mut next_tag = tags.next().transpose()?;
    let mut query = connection.prepare(&format!("{SELECT_MARKS} ORDER BY identity"))?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        let identity = row.get_ref(2)?.as_blob().map_err(rusqlite::Error::from)?;
        let mut mark = mark_in(row)?;
        while let Some((tagged, tag)) = next_tag.take_if(|(tagged, _)| tagged[..] <= *identity) {
            if tagged == identity {
                mark.tags.insert(tag);
            }
            next_tag = tags.next().transpose()?;
        }
        visit(identity, mark)?;
    }
    Ok(())
}

/// An empty mark if there is none.
fn read_one(connection: &Connection, identity: &Identity) -> Result<Mark> {
    let mut query = connection.prepare_cached(&format!("{SELECT_MARKS} WHERE identity = ?1"))?;
    let mut rows = query.query([&identity.0])?;
    let Some(row) = rows.next()? else { return Ok(Mark::default()) };
    let mut mark = mark_in(row)?;
    let mut query = connection.prepare_cached("SELECT tag FROM tags WHERE identity = ?1")?;
    for tag in query.query_map([&identity.0], |row| row.get(0))? {
        mark.tags.insert(tag?);
    }
    Ok(mark)
}

/// Replaces the mark `old` with `new`. An empty mark has no row.
fn write(
    connection: &Connection,
    identity: &Identity,
    old: &Mark,
    new: &Mark,
    time: i64,
) -> Result<()> {
    let key = &identity.0;
    if new.is_empty() {
        connection.prepare_cached("DELETE FROM marks WHERE identity = ?1")?.execute([key])?;
    } else {
        let note = if new.note.is_empty() { None } else { Some(&new.note) };
        let mut put = connection.prepare_cached("INSERT OR REPLACE INTO marks VALUES (?,?,?,?)")?;
        put.execute(params![key, new.decision.map(Decision::key), note, time])?;
    }
    for tag in old.tags.difference(&new.tags) {
        let sql = "DELETE FROM tags WHERE identity = ?1 AND tag = ?2";
        connection.prepare_cached(sql)?.execute(params![key, tag])?;
    }
    for tag in new.tags.difference(&old.tags) {
        let sql = "INSERT OR IGNORE INTO tags VALUES (?1, ?2)";
        connection.prepare_cached(sql)?.execute(params![key, tag])?;
    }
    Ok(())
}

/// Moves the marks at and below `old`, and returns their number. One that meets a mark at the new
/// place is merged with it. A decision that `old` inherits goes with it too.
pub(in crate::profile) fn move_marks(
    connection: &Connection,
    old: &Identity,
    new: &Identity,
) -> Result<u64> {
    let now = crate::time::now();
    let none = Mark::default();
    let inherited = decision_above(connection, old)?;
    let mut moving = Vec::new();
    visit_all(connection, |identity, mark| {
        // `old` may itself be an archive.
        if let Some(rest @ ([] | [b'/', ..] | [b'!', b'/', ..])) = identity.strip_prefix(&old.0[..])
        {
            moving.push((rest.to_vec(), mark));
        }
        Ok(())
    })?;
    for (rest, mark) in &moving {
        write(connection, &Identity([&old.0[..], rest].concat()), mark, &none, now)?;
    }
    for (rest, mark) in &moving {
        let identity = Identity([&new.0[..], rest].concat());
        let there = read_one(connection, &identity)?;
        write(connection, &identity, &there, &there.merged_with(mark), now)?;
    }
    if inherited.is_some() && inherited != decision_above(connection, new)? {
        let there = read_one(connection, new)?;
        let carried = Mark { decision: inherited, ..Mark::default() };
        write(connection, new, &there, &there.merged_with(&carried), now)?;
    }
    Ok(moving.len() as u64)
}

/// The decision of the nearest folder above `path` that has one.
fn decision_above(connection: &Connection, path: &Identity) -> Result<Option<Decision>> {
    for end in memchr::memrchr_iter(b'/', &path.0) {
        let decision = read_one(connection, &Identity(path.0[..end].to_vec()))?.decision;
        if decision.is_some() {
            return Ok(decision);
        }
    }
    Ok(None)
}

/// A connection that writes only marks, and so can work beside a scan's writer.
pub(crate) struct MarkWriter {
    profile: Profile,
}

impl MarkWriter {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self { profile: Profile::open_to_mark(path)? })
    }

    /// Makes every edit to every mark, or none. Returns the marks that changed, as they were.
    pub fn edit(&self, files: Vec<Identity>, edits: &[MarkEdit]) -> Result<Vec<(Identity, Mark)>> {
        let files = files.into_iter().map(|identity| (identity, ())).collect();
        self.change(files, |mark, ()| {
            for edit in edits {
                edit.apply_to(mark);
            }
        })
    }

    /// Puts back the marks that an edit replaced.
    #[cfg(feature = "gui")]
    pub fn restore(&self, marks: Vec<(Identity, Mark)>) -> Result<()> {
        self.change(marks, |mark, earlier| *mark = earlier)?;
        Ok(())
    }

    fn change<T>(
        &self,
        mut files: Vec<(Identity, T)>,
        change: impl Fn(&mut Mark, T),
    ) -> Result<Vec<(Identity, Mark)>> {
        // In the table's own order, each page is written once.
        files.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
        files.dedup_by(|(a, _), (b, _)| a == b);
        self.profile.with(|connection| {
            // A transaction that began by reading would fail, and not wait, if a scan wrote first.
            let transaction =
                Transaction::new_unchecked(connection, TransactionBehavior::Immediate)?;
            let now = crate::time::now();
            let mut replaced = Vec::new();
            for (identity, argument) in files {
                let old = read_one(connection, &identity)?;
                let mut new = old.clone();
                change(&mut new, argument);
                if new != old {
                    write(connection, &identity, &old, &new, now)?;
                    replaced.push((identity, old));
                }
            }
            transaction.commit()?;
            Ok(replaced)
        })
    }
}
