//! Finds the damage that SQLite reads past in silence.
//!
//! A disk that loses a block gives zeros in its place. SQLite takes a zeroed row for one with the
//! lowest key and no values. Stepping through rows meets it, but a search for a key goes on to its
//! right, and so skips the sound rows before it. A block inside a long text changes only that text.
//!
//! | What is read | How it is checked |
//! |---|---|
//! | A small profile, and the small tables of any | Whole, by SQLite |
//! | A range of rows in a large table | By the row before it. If that is sound, the search ended in the right place |
//! | A text | It has no [long run of zeros](ZERO_RUN), since none is stored |
//! | A packed part | By its checksum |

use std::borrow::Cow;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, Params};

use crate::error::{Error, Result};

/// The size of the largest profile that is checked whole, which takes about as long as reading its
/// rows. Unit tests check none whole, and the program's tests cover those that are.
const LARGEST_CHECKED_WHOLE: i64 = if cfg!(test) { 0 } else { 16 << 20 };

/// An eighth of the smallest block, so that it is found even where a block spans several values.
const ZERO_RUN: [u8; 64] = [0; 64];

pub(super) fn damaged() -> Error {
    Error::invalid("the profile is damaged; use a backup of it, or scan into a new one")
}

/// Of a large profile, only the schema is checked.
pub(super) fn check_whole_if_small(connection: &Connection) -> Result<()> {
    check_table(connection, "sqlite_schema")?;
    let sql = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
    if connection.query_row(sql, [], |row| row.get::<_, i64>(0))? > LARGEST_CHECKED_WHOLE {
        return Ok(());
    }
    quick_check(connection, "1")
}

/// Checks how a table is laid out in the file. The time grows with the table.
pub(super) fn check_layout(connection: &Connection, table: &str) -> Result<()> {
    quick_check(connection, table)
}

/// Checks the layout and every value of a small table.
pub(super) fn check_table(connection: &Connection, table: &str) -> Result<()> {
    check_layout(connection, table)?;
    let mut query = connection.prepare_cached(&format!("SELECT * FROM {table}"))?;
    let column_count = query.column_count();
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        for column in 0..column_count {
            check_value(row.get_ref(column)?)?;
        }
    }
    Ok(())
}

/// `argument` is a table's name, or for the whole file the number of faults to look for.
fn quick_check(connection: &Connection, argument: &str) -> Result<()> {
    let sql = format!("PRAGMA quick_check({argument})");
    let verdict: String = connection.query_row(&sql, [], |row| row.get(0))?;
    if verdict == "ok" { Ok(()) } else { Err(damaged()) }
}

/// Checks that a search of `resources` for this key ends in the right place.
pub(super) fn check_row_before(connection: &Connection, key: i64) -> Result<()> {
    let sql = "SELECT id < ?1 AND name NOT NULL FROM resources
        WHERE id < ?1 ORDER BY id DESC LIMIT 1";
    check_is_sound(connection, sql, [key])
}

/// Checks that a search of `properties` for this row's key ends in the right place.
pub(super) fn check_property_before(connection: &Connection, key: i64) -> Result<()> {
    let sql = "SELECT unicode(key) > 0 FROM properties
        WHERE resource < ?1 ORDER BY resource DESC LIMIT 1";
    check_is_sound(connection, sql, [key])
}

/// `sql` gives no row, or says of one whether it is sound.
pub(super) fn check_is_sound(connection: &Connection, sql: &str, keys: impl Params) -> Result<()> {
    let mut query = connection.prepare_cached(sql)?;
    let mut rows = query.query(keys)?;
    match rows.next()? {
        Some(row) if row.get_ref(0)? != ValueRef::Integer(1) => Err(damaged()),
        Some(_) | None => Ok(()),
    }
}

pub(super) fn check_value(value: ValueRef) -> Result<()> {
    if value.as_bytes().is_ok_and(has_zero_run) { Err(damaged()) } else { Ok(()) }
}

fn has_zero_run(bytes: &[u8]) -> bool {
    bytes.len() >= ZERO_RUN.len()
        && memchr::memchr(0, bytes).is_some()
        && memchr::memmem::find(bytes, &ZERO_RUN).is_some()
}

/// The text as it is stored. A name in a broken archive can hold what would look like damage.
pub(super) fn storable(text: &str) -> Cow<'_, str> {
    if has_zero_run(text.as_bytes()) { text.replace('\0', "\u{FFFD}").into() } else { text.into() }
}

#[cfg(test)]
mod tests;
