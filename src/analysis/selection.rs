//! The rows that an export or a report covers.

use std::sync::Arc;

use crate::error::Result;
use crate::finding::FindingKind;
use crate::profile::filter::Filter;
use crate::profile::{
    Catalog, Completeness, Duplicates, Node, Profile, RowId, Run, RunId, RunState,
};
use crate::source::Control;
use crate::{text, time};

/// How many scanned folders and files a statement names. A scan of a list of files can have a
/// million of them.
const MAX_ROOTS_NAMED: usize = 20;

/// A label and its value.
type Fact = (&'static str, String);

/// The rows of one run that pass a filter.
#[derive(Clone)]
pub(crate) struct Selection<'a> {
    pub profile: &'a Profile,
    pub run: Run,
    pub catalog: Arc<Catalog>,
    /// Parents before children.
    pub rows: Vec<RowId>,
    /// The filter in words. Empty if every row is selected.
    pub filter: String,
    /// Whether the filter has words of the user's own, such as a name or part of a note.
    pub has_typed_text: bool,
    /// Whether it is for other people, who must not learn of the rows that it lacks.
    pub is_cleared: bool,
}

/// A run or the latest, and its rows.
pub(super) fn read_run(profile: &Profile, run: Option<RunId>) -> Result<(Run, Catalog)> {
    let run = profile.run(run)?;
    let catalog = profile.rows_of(&run, &Control::default())?;
    Ok((run, catalog))
}

impl<'a> Selection<'a> {
    /// Reads a run, or the latest. Its checksums are left on disk, where [`Self::visit`] finds them.
    pub fn read(profile: &'a Profile, run: Option<RunId>, filter: &Filter) -> Result<Self> {
        let (run, catalog) = read_run(profile, run)?;
        let rows = filter.select(profile, &catalog, &Control::default())?.to_vec();
        let has_typed_text = filter.has_typed_text();
        let (catalog, filter) = (Arc::new(catalog), filter.to_string());
        Ok(Self { profile, run, catalog, rows, filter, has_typed_text, is_cleared: false })
    }

    /// Every row of a run.
    pub fn whole(profile: &'a Profile, run: RunId) -> Result<Self> {
        Self::read(profile, Some(run), &Filter::default())
    }

    /// The duplicates within and across selections. With several, all their checksums are held in
    /// memory.
    pub fn duplicates(selections: &[Self]) -> Result<Duplicates> {
        if let [only] = selections {
            let copies = only.profile.copies(&only.catalog, &Control::default())?;
            let rows = only.rows.iter().copied().collect();
            return Ok(Duplicates::within(&only.catalog, &rows, copies));
        }
        let mut catalogs = Vec::new();
        for Self { profile, catalog, rows, .. } in selections {
            catalogs.push(profile.with_digests(catalog.compressed(), rows)?);
        }
        let lists =
            catalogs.iter().zip(selections).map(|(catalog, part)| catalog.among(&part.rows));
        Ok(Duplicates::among(lists))
    }

    /// Visits rows in the order given, with the names and checksums of only a few in memory at a
    /// time. Of other rows, `visit` may read the names of a row's ancestors.
    pub fn visit(&self, rows: &[RowId], mut visit: impl FnMut(Node) -> Result<()>) -> Result<()> {
        /// A scan cannot commit during a transaction, so each is short.
        const ROWS_IN_A_TRANSACTION: usize = 1024;
        for batch in rows.chunks(self.catalog.excerpt_length()) {
            let excerpt = self.profile.excerpt(&self.catalog, batch)?;
            for ids in batch.chunks(ROWS_IN_A_TRANSACTION) {
                let _transaction = self.profile.read_transaction()?;
                excerpt.among(ids).try_for_each(&mut visit)?;
            }
        }
        Ok(())
    }

    /// The selected rows, without their checksums.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> + Clone {
        self.catalog.among(&self.rows)
    }

    /// How complete the whole run is. The filter has no effect on this.
    pub fn completeness(&self) -> Completeness {
        Completeness::of(&self.run, &self.catalog)
    }

    /// Why a row keeps its run from being complete: its stored error, or else the kind of gap.
    pub fn cause_of_gap(&self, node: Node) -> Result<String> {
        // An error may give the whole path of a link's target, or of another part of an archive.
        let may_show =
            |error: &String| !self.catalog.has_relative_addresses() || !error.contains(['/', '\\']);
        if let Some(error) = self.profile.record(node)?.error.filter(may_show) {
            return Ok(error);
        }
        let label = node.gap_label().unwrap_or_default();
        if node.findings().has(FindingKind::Changed) {
            return Ok(format!("{label}: it has changed since it was identified"));
        }
        Ok(label.to_owned())
    }

    /// What was scanned, when and how, as labels and values.
    pub fn statement(&self) -> Result<Vec<Fact>> {
        let mut facts = vec![("Profile", self.profile.name())];
        facts.extend(self.root_facts());
        if self.run.state == RunState::Imported {
            facts.push(("Imported", time::with_offset(self.run.started)));
            // An imported run keeps its origin in the place of the signature versions.
            facts.push(("Imported from", self.run.signatures.clone()));
        } else {
            facts.extend(self.scan_facts()?);
        }
        facts.push(("Program", self.run.program.clone()));
        facts.push(("Completeness", self.completeness().sentence()));
        if !self.filter.is_empty() {
            facts.push(("Filter", self.filter.clone()));
        }
        Ok(facts)
    }

    /// The folders and files that the scan started from. Other people see only those with selected
    /// rows, since a scanned file can be restricted.
    pub fn roots(&self) -> Vec<Node<'_>> {
        let mut roots: Vec<_> =
            self.catalog.nodes().filter(|node| node.parent_id().is_none()).collect();
        if self.is_cleared {
            let with_rows = Catalog::with_ancestors(self.nodes());
            roots.retain(|root| with_rows.contains(root.id));
        }
        roots
    }

    fn root_facts(&self) -> Vec<Fact> {
        let mut facts = Vec::new();
        let mut unnamed = 0;
        for root in self.roots() {
            if facts.len() < MAX_ROOTS_NAMED {
                let path = root.address().path();
                let locator = root.locator().filter(|_| !self.catalog.has_relative_addresses());
                match locator.and_then(|locator| locator.scanned_at.as_ref()) {
                    Some(old) => facts.extend([("Scanned", old.text.clone()), ("Moved to", path)]),
                    None => facts.push(("Scanned", path)),
                }
            } else {
                unnamed += 1;
            }
        }
        if unnamed > 0 {
            facts.push(("Scanned", format!("and {} more", text::count(unnamed))));
        }
        facts
    }

    /// The times, signatures and options of a run that was scanned and not imported.
    fn scan_facts(&self) -> Result<Vec<Fact>> {
        let mut facts = vec![("Started", time::with_offset(self.run.started))];
        if let Some(finished) = self.run.finished {
            facts.push(("Finished", time::with_offset(finished)));
        }
        facts.push(("Signatures", self.run.signatures.clone()));
        for (name, sha256) in self.profile.signature_digests(self.run.id)? {
            facts.push(("Signature file", format!("{name}, SHA-256 {sha256}")));
        }
        let mut options = self.run.options.clone();
        // A scan's filter may name what it was meant to keep from other people.
        let hides_filter = self.is_cleared && options.only.has_typed_text();
        if hides_filter {
            options.only = Filter::default();
        }
        facts.extend(options.describe());
        if hides_filter {
            facts.push(("Only files where", "a filter on names applies".to_owned()));
        }
        Ok(facts)
    }

    /// Returns the selected rows in the order of exports, and the position of every row of the run
    /// in that order, indexed by [`RowId::index`].
    ///
    /// Positions count the rows that are not selected too, so a filter does not change them.
    pub fn in_export_order(&self) -> (Vec<RowId>, Vec<u32>) {
        let mut order = self.catalog.export_order();
        let mut positions = vec![0; self.catalog.id_limit()];
        for (id, position) in order.iter().zip(0..) {
            positions[id.index()] = position;
        }
        let is_filtered = self.rows.len() < order.len();
        if is_filtered {
            order.clone_from(&self.rows);
            order.sort_unstable_by_key(|id| positions[id.index()]);
        }
        (order, positions)
    }
}
