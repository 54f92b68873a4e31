//! The table `properties`, which holds facts from inside files under any key.

use std::collections::BTreeMap;

use rusqlite::types::{FromSql, FromSqlResult, ValueRef};
use rusqlite::{Connection, params};

use super::catalog::CHUNK_ROWS;
use super::dating::InnerYear;
use super::field::Value;
use super::{Kind, Profile, RowId, Run, RunId, Status, Writer, damage};
use crate::error::Result;
use crate::finding::{Finding, FindingKind, FindingSet};
use crate::identify::Property;
use crate::properties::Key;
use crate::source::Control;

impl Profile {
    /// Visits the rows of a run that have a property, in the order of its values. A value is given
    /// with the first row that has it. Texts that differ only in the case of A to Z are one value.
    pub fn visit_property(
        &self,
        run: RunId,
        key: Key,
        control: &Control,
        mut visit: impl FnMut(RowId, Option<&Value>),
    ) -> Result<()> {
        self.with_interrupt(control, |connection| {
            if !has_table(connection)? {
                return Ok(());
            }
            damage::check_property_before(connection, run.key(None))?;
            check_entry_before(connection, run, key)?;
            let mut query = connection.prepare(&select_in_order(run))?;
            let mut rows = query.query([key.name()])?;
            let mut last = Value::Absent;
            while let Some(row) = rows.next()? {
                let id =
                    RowId::new(row.get(0).unwrap_or(0_i64) as u32).ok_or_else(damage::damaged)?;
                damage::check_value(row.get_ref(1)?)?;
                if is_same(row.get_ref(1)?, &last) {
                    visit(id, None);
                    continue;
                }
                last = match row.get(1)? {
                    Property::Number(number) => Value::Number(number),
                    Property::Text(text) => Value::text(text),
                };
                visit(id, Some(&last));
            }
            Ok(())
        })
    }
}

fn is_same(stored: ValueRef, value: &Value) -> bool {
    match value {
        Value::Number(number) => stored == ValueRef::Integer(number.cast_signed()),
        Value::Text(text) => stored.as_str().is_ok_and(|stored| stored.eq_ignore_ascii_case(text)),
        Value::Absent | Value::Flag(_) | Value::Time(_) => false,
    }
}

/// SQLite uses a run's index only for a query that has the index's own condition.
fn is_in_run(run: RunId) -> String {
    format!("resource >= {} AND resource <= {}", run.key(None), run.last_key())
}

fn select_in_order(run: RunId) -> String {
    let is_in_run = is_in_run(run);
    format!(
        "SELECT resource, value FROM properties WHERE key = ?1 AND {is_in_run}
         ORDER BY value COLLATE NOCASE"
    )
}

fn index_name(run: RunId) -> String {
    format!("properties_of_run_{}", run.0)
}

/// Checks that a search of the run's index for this key ends in the right place.
fn check_entry_before(connection: &Connection, run: RunId, key: Key) -> Result<()> {
    let index = index_name(run);
    if !connection.prepare("SELECT 1 FROM sqlite_schema WHERE name = ?1")?.exists([&index])? {
        return Ok(());
    }
    let sql = format!(
        "SELECT unicode(key) > 0 AND resource > 0 FROM properties INDEXED BY {index}
         WHERE key < ?1 AND {} ORDER BY key DESC LIMIT 1",
        is_in_run(run)
    );
    damage::check_is_sound(connection, &sql, [key.name()])
}

impl Writer {
    /// Makes [`Profile::visit_property`] quick. Each run has an index of its own, which is made
    /// once its rows are there, because keeping one in order would slow every scan.
    pub(super) fn index_properties(&self, run: RunId, control: &Control) -> Result<()> {
        if !self.run(Some(run))?.options.properties {
            return Ok(());
        }
        let sql = format!(
            "CREATE INDEX IF NOT EXISTS {}
             ON properties (key, value COLLATE NOCASE) WHERE {}",
            index_name(run),
            is_in_run(run)
        );
        self.with_interrupt(control, |connection| Ok(connection.execute_batch(&sql)?))
    }

    /// Turns on a run's option, and marks each file that was read without it. Both are one
    /// transaction, so the run never claims properties that it has not read.
    pub fn ask_for_properties(&self, run: &mut Run) -> Result<()> {
        if run.options.properties {
            return Ok(());
        }
        run.options.properties = true;
        let note = serde_json::to_string(&pending_finding())?;
        self.transaction(|connection| {
            self.update_run(run)?;
            // A row with another status is replaced when its file is read again.
            connection.execute(
                "UPDATE resources
                 SET findings = findings | ?1,
                     notes = json_insert(ifnull(notes, '[]'), '$[#]', json(?2))
                 WHERE id BETWEEN ?3 AND ?4 AND kind != ?5 AND status = ?6 AND size > 0",
                params![
                    FindingSet::of(&[pending_finding()]).0,
                    note,
                    run.id.key(None),
                    run.id.last_key(),
                    Kind::Folder as u8,
                    Status::Done as u8,
                ],
            )?;
            Ok(())
        })
    }
}

pub(super) fn pending_finding() -> Finding {
    FindingKind::PropertiesPending.with("its properties have not been read yet")
}

pub(super) fn insert(
    connection: &Connection,
    row_key: i64,
    properties: &BTreeMap<String, Property>,
) -> Result<()> {
    for (key, value) in properties {
        let mut insert =
            connection.prepare_cached("INSERT OR FAIL INTO properties VALUES (?, ?, ?)")?;
        match value {
            Property::Number(number) => {
                insert.execute(params![row_key, key, number.cast_signed()])?
            }
            Property::Text(text) => {
                insert.execute(params![row_key, key, damage::storable(text)])?
            }
        };
    }
    Ok(())
}

pub(super) fn remove(connection: &Connection, row_key: i64) -> Result<()> {
    connection.prepare_cached("DELETE FROM properties WHERE resource = ?1")?.execute([row_key])?;
    Ok(())
}

pub(super) fn read(connection: &Connection, row_key: i64) -> Result<BTreeMap<String, Property>> {
    damage::check_property_before(connection, row_key)?;
    let mut query =
        connection.prepare_cached("SELECT key, value FROM properties WHERE resource = ?1")?;
    let mut rows = query.query([row_key])?;
    let mut properties = BTreeMap::new();
    while let Some(row) = rows.next()? {
        damage::check_value(row.get_ref(1)?)?;
        properties.insert(row.get(0)?, row.get(1)?);
    }
    Ok(properties)
}

/// The year inside each file of one chunk, by its place. `keys` are the chunk's first and last.
pub(super) fn inner_years(connection: &Connection, keys: [i64; 2]) -> Result<Vec<InnerYear>> {
    let mut years = vec![InnerYear::ABSENT; CHUNK_ROWS];
    if !has_table(connection)? {
        return Ok(years);
    }
    let mut query = connection.prepare_cached(
        "SELECT resource, value FROM properties WHERE resource BETWEEN ?1 AND ?2 AND key = ?3",
    )?;
    let [first, last] = keys;
    damage::check_property_before(connection, first)?;
    let mut rows = query.query(params![first, last, Key::Created.name()])?;
    while let Some(row) = rows.next()? {
        let place = row.get::<_, i64>(0)?.rem_euclid(CHUNK_ROWS as i64) as usize;
        years[place] = InnerYear::of(row.get_ref(1)?.as_str().unwrap_or_default());
    }
    Ok(years)
}

/// False for a format 1 profile, which has no such table.
pub(super) fn has_table(connection: &Connection) -> Result<bool> {
    Ok(connection.table_exists(None::<&str>, "properties")?)
}

impl FromSql for Property {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        if let ValueRef::Integer(number) = value {
            return Ok(Self::Number(number.cast_unsigned()));
        }
        Ok(Self::Text(value.as_str()?.to_owned()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::profile::{Amendment, NewRun, Options, Origin, Record, RunState, Writer};

    fn record(name: &str, properties: &[(&str, Property)]) -> Record {
        let mut record = Record { name: name.into(), ..Record::default() };
        for (key, value) in properties {
            record.verdict.properties.insert((*key).to_owned(), value.clone());
        }
        record
    }

    #[test]
    fn properties_are_stored_replaced_and_removed_with_their_rows() {
        let new = NewRun { roots: &[], options: &Options::default(), origin: Origin::Import("x") };
        let old = [("width", Property::Number(1))];
        let kept = [("pages", Property::Number(12)), ("title", Property::Text("12".into()))];
        let (profile, run) = Writer::add_whole_run(None, &new, RunState::Imported, |outbox| {
            let replaced = outbox.put(None, None, record("a", &old));
            outbox.put(replaced, None, record("a", &kept)).unwrap();
            let removed = outbox.put(None, None, record("b", &old));
            outbox.put(None, removed, record("inside b", &old)).unwrap();
            outbox.amend(removed.unwrap(), Amendment::Removed).unwrap();
            Ok(())
        })
        .unwrap();

        let catalog = profile.catalog(run, None).unwrap();
        let stored = profile.record(catalog.nodes().next().unwrap()).unwrap().verdict.properties;
        assert_eq!(stored, record("a", &kept).verdict.properties);
        assert_eq!(Value::from(stored.get("pages")), Value::Number(12));
        let count =
            profile.connection.query_row("SELECT count(*) FROM properties", [], |row| row.get(0));
        assert_eq!(count, Ok(2));
    }

    #[test]
    fn a_property_is_visited_in_order_with_or_without_its_index() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("p.stocktake");
        let options = Options { properties: true, ..Options::default() };
        let new = NewRun { roots: &[], options: &options, origin: Origin::Import("x") };
        let add_run = || {
            Writer::add_whole_run(Some(&path), &new, RunState::Imported, |outbox| {
                outbox.put(None, None, record("none", &[]));
                for (title, pages) in [("B", 10), ("a", 9), ("b", 100), ("A b", 9)] {
                    let title = ("title", Property::Text(title.into()));
                    let pages = ("pages", Property::Number(pages));
                    outbox.put(None, None, record("some", &[title, pages]));
                }
                Ok(())
            })
            .unwrap()
        };
        add_run();
        let (profile, run) = add_run();
        let groups = |key| {
            let mut groups: Vec<(String, Vec<usize>)> = Vec::new();
            let visit = |id: RowId, value: Option<&Value>| {
                groups.extend(value.map(|new| (new.clone().into_text().to_lowercase(), vec![])));
                groups.last_mut().unwrap().1.push(id.index());
            };
            profile.visit_property(run, key, &Control::default(), visit).unwrap();
            format!("{groups:?}")
        };
        let explain = format!("EXPLAIN QUERY PLAN {}", select_in_order(run));
        let plan: String = profile.connection.query_row(&explain, [""], |row| row.get(3)).unwrap();
        assert!(plan.contains("COVERING INDEX properties_of_run_2"), "{plan}");
        for sql in ["", "DROP INDEX properties_of_run_2"] {
            profile.connection.execute_batch(sql).unwrap();
            assert_eq!(groups(Key::Title), r#"[("a", [3]), ("a b", [5]), ("b", [2, 4])]"#);
            assert_eq!(groups(Key::Pages), r#"[("9", [3, 5]), ("10", [2]), ("100", [4])]"#);
        }
    }
}
