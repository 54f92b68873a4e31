//! Points a profile's runs and marks at the place that their files have moved to.

use rusqlite::{Connection, params};

use super::{Identity, Locator, Marks, Writer};
use crate::error::{Error, Result};
use crate::source::{Control, Name, Place};

/// All that was at or below `old` is now at or below `new`.
#[derive(Debug, Clone)]
pub(crate) struct Move {
    pub old: Identity,
    pub new: Place,
}

impl Move {
    /// Where something on disk is now. `None` if it has not moved.
    pub fn place_of(&self, path: &Identity) -> Option<Place> {
        let mut place = self.new.clone();
        for name in path.after(&self.old)?.split(|&byte| byte == b'/').skip(1) {
            place = place.join(&Name::from_bytes(name));
        }
        Some(place)
    }

    fn place_of_address(&self, address: &[u8]) -> Result<Option<Place>> {
        let path = Identity::of_path(address);
        let place = self.place_of(&path);
        if place.is_some() && path.after(&Identity::of_place(&self.new)).is_some() {
            let is_move_upwards = self.old.after(&Identity::of_place(&self.new)).is_some();
            if !is_move_upwards {
                let message = format!("{} is in both the old place and the new one", self.new);
                return Err(Error::usage(format!("{message}, so what has moved is not clear")));
            }
        }
        Ok(place)
    }
}

impl Writer {
    /// Changes every run and every mark, or nothing. Returns how many marks moved.
    pub fn relocate(&self, change: &Move) -> Result<u64> {
        let marks = self.transaction(|connection| {
            move_roots(connection, change)?;
            move_root_rows(connection, change)?;
            Marks::relocate(connection, &change.old, &Identity::of_place(&change.new))
        })?;
        for run in self.runs()? {
            self.pack(run.id, &Control::default());
        }
        Ok(marks)
    }
}

/// A scanned file or folder, where it is after a move.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Root {
    run: u32,
    place: Place,
    has_moved: bool,
}

fn move_roots(connection: &Connection, change: &Move) -> Result<()> {
    let mut query = connection.prepare("SELECT run, address FROM roots")?;
    let roots = query.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?;
    let roots: Vec<(u32, Vec<u8>)> = roots.collect::<Result<_, _>>()?;
    let mut remove = connection.prepare("DELETE FROM roots WHERE run = ?1 AND address = ?2")?;
    let mut roots_after = Vec::new();
    for (run, address) in roots {
        if let Some(place) = change.place_of_address(&address)? {
            remove.execute(params![run, address])?;
            roots_after.push(Root { run, place, has_moved: true });
        } else {
            let place = Place::from_address(&Name::from_bytes(&address));
            roots_after.push(Root { run, place, has_moved: false });
        }
    }
    roots_after.sort();
    check_no_overlap(&roots_after)?;
    let mut insert = connection.prepare("INSERT OR IGNORE INTO roots VALUES (?1, ?2)")?;
    for root in roots_after.iter().filter(|root| root.has_moved) {
        insert.execute(params![root.run, root.place.address().bytes()])?;
    }
    Ok(())
}

/// Fails if a root that moves would be at, in or around one of the same run that stays. Two rows
/// would then have one path, and no later move could part them. `roots` are sorted.
fn check_no_overlap(roots: &[Root]) -> Result<()> {
    // The roots that hold the present one, outermost first.
    let mut enclosing: Vec<&Root> = Vec::new();
    for root in roots {
        enclosing.retain(|outer| outer.run == root.run && root.place.is_within(&outer.place));
        if let Some(outer) = enclosing.iter().find(|outer| outer.has_moved != root.has_moved) {
            let staying = if root.has_moved { &outer.place } else { &root.place };
            return Err(Error::usage(format!(
                "the new place overlaps {staying}, which run {} also scanned, so files would be \
                 listed twice; nothing was changed",
                root.run
            )));
        }
        enclosing.push(root);
    }
    Ok(())
}

/// Every other row's address follows from its root's.
fn move_root_rows(connection: &Connection, change: &Move) -> Result<()> {
    let sql = "SELECT id, locator FROM resources WHERE parent IS NULL AND locator NOT NULL";
    let mut query = connection.prepare(sql)?;
    let rows = query.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?;
    let rows: Vec<(i64, String)> = rows.collect::<Result<_, _>>()?;
    let sql = "UPDATE resources SET locator = ?2, name = ?3, raw_name = ?4 WHERE id = ?1";
    let mut update = connection.prepare(sql)?;
    let mut forget_imported = connection.prepare(FORGET_IMPORTED_ADDRESSES)?;
    for (key, json) in rows {
        let mut locator: Locator = serde_json::from_str(&json)?;
        let Some(old) = locator.root.take() else { continue };
        let Some(place) = change.place_of_address(old.bytes())? else { continue };
        let first_address = locator.scanned_at.take().unwrap_or(old);
        if first_address != place.address() {
            locator.scanned_at = Some(first_address);
        }
        locator.root = Some(place.address());
        let name = place.name();
        update.execute(params![key, serde_json::to_string(&locator)?, name.text, name.raw])?;
        forget_imported.execute([key])?;
    }
    Ok(())
}

/// An imported row may keep its address as it came, which names the old place.
const FORGET_IMPORTED_ADDRESSES: &str = "
    WITH RECURSIVE below (id) AS (
        SELECT ?1 WHERE (SELECT state FROM runs WHERE id = ?1 >> 32) = 'imported'
        UNION ALL
        SELECT resources.id FROM below JOIN resources ON parent = below.id
    )
    UPDATE resources SET locator = json_remove(locator, '$.imported')
    WHERE id IN below AND locator NOT NULL";
