//! Reads what one kind of finding says of each row in a run, without a query for each row.

use rusqlite::Connection;

use super::{Catalog, Profile, RowId, RunId, Writer, damage};
use crate::error::Result;
use crate::finding::{Finding, FindingKind, FindingSet};
use crate::source::Control;

/// SQLite uses a run's index only for a query that has the index's own condition.
fn has_finding(run: RunId, kind: FindingKind) -> String {
    let bit = FindingSet::of(&[kind.with("")]).0;
    format!("id >= {} AND id <= {} AND findings & {bit} != 0", run.key(None), run.last_key())
}

/// What files look like has the only index, because the window groups by it.
fn index_name(run: RunId) -> String {
    format!("likenesses_of_run_{}", run.0)
}

/// In the index, rows with the same notes come together, so each text is parsed once. SQLite does
/// not choose it unless it is told to.
fn select_notes(connection: &Connection, run: RunId, kind: FindingKind) -> Result<String> {
    let index = index_name(run);
    let mut find = connection.prepare("SELECT 1 FROM sqlite_schema WHERE name = ?1")?;
    let mut table = "resources".to_owned();
    if kind == FindingKind::Nearly && find.exists([&index])? {
        table += &format!(" INDEXED BY {index}");
    }
    Ok(format!("SELECT id, notes FROM {table} WHERE {}", has_finding(run, kind)))
}

impl Profile {
    /// Visits the rows that have a finding of this kind, in no order, each with its
    /// [`Record::detail`](super::Record::detail).
    pub fn visit_details(
        &self,
        catalog: &Catalog,
        kind: FindingKind,
        control: &Control,
        mut visit: impl FnMut(RowId, &str),
    ) -> Result<()> {
        let mut unvisited = catalog.nodes_like(|node| node.findings().has(kind)).count();
        if unvisited == 0 {
            return Ok(());
        }
        self.with_interrupt(control, |connection| {
            let mut query = connection.prepare(&select_notes(connection, catalog.run, kind)?)?;
            let mut rows = query.query([])?;
            let mut last_notes = Vec::new();
            let mut finding = None;
            while let Some(row) = rows.next()? {
                let Ok(notes) = row.get_ref(1)?.as_bytes() else { continue };
                if notes != last_notes {
                    notes.clone_into(&mut last_notes);
                    let findings: Vec<Finding> = serde_json::from_slice(notes)?;
                    finding = findings.into_iter().find(|finding| finding.kind == kind);
                }
                // A scan may have added rows since the catalog was read.
                if let Some(finding) = &finding
                    && let Some(id) = RowId::new(row.get::<_, i64>(0)? as u32)
                    && catalog.rows().contains(id)
                {
                    visit(id, &finding.detail);
                    unvisited = unvisited.saturating_sub(1);
                }
            }
            // Either a scan has changed some of the rows, or they are lost.
            if unvisited > 0 {
                damage::check_layout(connection, "resources")?;
            }
            Ok(())
        })
    }
}

impl Writer {
    /// Makes [`Profile::visit_details`] quick for what files look like.
    pub(super) fn index_likenesses(&self, run: RunId, control: &Control) -> Result<()> {
        let sql = format!(
            "CREATE INDEX IF NOT EXISTS {} ON resources (notes) WHERE {}",
            index_name(run),
            has_finding(run, FindingKind::Nearly)
        );
        self.with_interrupt(control, |connection| Ok(connection.execute_batch(&sql)?))
    }
}

#[test]
fn likenesses_are_read_from_their_index() {
    use super::{NewRun, Options, Origin, Record, RunState};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.stocktake");
    let new = NewRun { roots: &[], options: &Options::default(), origin: Origin::Import("x") };
    let (profile, run) = Writer::add_whole_run(Some(&path), &new, RunState::Imported, |outbox| {
        outbox.put(None, None, Record::default());
        Ok(())
    })
    .unwrap();
    let select = select_notes(&profile.connection, run, FindingKind::Nearly).unwrap();
    let explain = format!("EXPLAIN QUERY PLAN {select}");
    let plan: String = profile.connection.query_row(&explain, [], |row| row.get(3)).unwrap();
    assert!(plan.contains("INDEX likenesses_of_run_1"), "{plan}");
}
