//! The contents that are restricted, and the rows that are copies of them.
//!
//! A content is restricted if a restriction reaches a file that has it: in the run that is judged,
//! or in any other since the restriction was made. So it stays restricted when that file is changed
//! or deleted. Empty files are nobody's copy.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::Scrutiny;
use crate::archive::{ArchiveType, LINK_TO};
use crate::error::Result;
use crate::finding::FindingKind;
use crate::profile::{
    Catalog, ClosedMembers, Content, Identity, Likeness, Marks, Moment, Node, PathLookup, Profile,
    RowId, RowSet, Run,
};
use crate::scan::{WantedChecksums, ensure_checksums, find_closed_members};
use crate::source::{Control, HashAlgorithm};

/// A restricted file.
#[derive(Clone)]
pub(super) struct Original {
    /// Its run's place in [`RestrictedContents::catalogs`].
    catalog: usize,
    row: RowId,
    /// What follows that row's path, if it is a part or a form of the row.
    suffix: String,
    /// Of its latest restriction.
    order: i64,
}

#[derive(Default)]
pub(super) struct RestrictedContents {
    /// The run that is judged comes first.
    catalogs: Vec<Catalog>,
    by_checksum: HashMap<Vec<u8>, Original>,
    /// For each size, one original for each algorithm that one is known by, or for none.
    by_size: HashMap<u64, BTreeMap<Option<HashAlgorithm>, Original>>,
    pub wanted: WantedChecksums,
    /// Of the latest restriction.
    latest_order: i64,
}

/// That a file has, or may have, a restricted content.
pub(super) struct Found<'r> {
    original: &'r Original,
    is_sure: bool,
}

impl Found<'_> {
    pub fn is_cleared_by(&self, file: Node) -> bool {
        file.kept_by_name().is_some_and(|kept| kept.order > self.original.order)
    }
}

fn has_content(row: &Node) -> bool {
    !row.is_folder() && row.size() > Some(0)
}

impl RestrictedContents {
    /// `catalog` is of `run`, and has `marks`.
    pub fn of(
        profile: &Profile,
        run: &Run,
        catalog: &Catalog,
        marks: &Marks,
        scrutiny: Scrutiny,
        control: &Control,
    ) -> Result<Self> {
        let mut restricted = Self { catalogs: vec![catalog.compressed()], ..Self::default() };
        let is_judged = |row: &Node| row.is_restricted() || row.kept_by_name().is_some();
        let rows: Vec<_> =
            catalog.nodes().filter(has_content).filter(is_judged).map(|row| row.id).collect();
        let mut contents = profile.contents(catalog, &rows)?;
        let originals: Vec<_> =
            rows.iter().copied().filter(|&id| catalog.restricted().contains(id)).collect();
        ensure_checksums(&mut contents, &originals, &run.options, control)?;
        let mut cleared: HashMap<Option<u64>, Vec<Content>> = HashMap::default();
        // The sizes and dates of the restricted files that are known by a checksum.
        let mut known = HashSet::default();
        for row in catalog.among(&rows) {
            let content = contents.of(row);
            match row.restriction() {
                Some(restriction) => {
                    known.extend(content.algorithm().map(|_| (content.size, content.modified)));
                    restricted.add(&content, row.id, "", restriction);
                }
                None => cleared.entry(content.size).or_default().push(content),
            }
        }
        restricted.add_targets_of_links(profile, run, catalog, control)?;
        let mut closed = profile.closed_members(catalog)?;
        if scrutiny != Scrutiny::Glance {
            closed.extend(find_closed_members(catalog, &closed, &run.options, control)?);
        }
        for row in catalog.among(&originals) {
            restricted.add_members(&closed, row.id, row.restriction());
        }

        for other in profile.runs()?.into_iter().rev().filter(|other| other.id != run.id) {
            if !marks.has_restrictions_in(other.id) {
                continue;
            }
            let mut catalog = profile.rows_of(&other, control)?;
            marks.apply_to(&mut catalog, control)?;
            let rows =
                catalog.nodes().filter(has_content).filter(|&row| restriction_then(row).is_some());
            let rows: Vec<_> = rows.map(|row| row.id).collect();
            let contents = profile.contents(&catalog, &rows)?;
            let closed = profile.closed_members(&catalog)?;
            restricted.catalogs.push(catalog.compressed());
            for row in catalog.among(&rows) {
                let content = contents.of(row);
                let is_alike =
                    |other| matches!(content.compare(other), Likeness::Same | Likeness::Probable);
                let is_cleared = !row.is_restricted()
                    && cleared
                        .get(&content.size)
                        .is_some_and(|cleared| cleared.iter().any(is_alike));
                let size_and_date = (content.size, content.modified);
                if is_cleared {
                    continue;
                }
                restricted.add_members(&closed, row.id, restriction_then(row));
                if content.checksums.is_empty() && known.contains(&size_and_date) {
                    continue;
                }
                known.extend(content.algorithm().map(|_| size_and_date));
                if let Some(restriction) = restriction_then(row) {
                    restricted.add(&content, row.id, "", restriction);
                }
            }
        }
        Ok(restricted)
    }

    /// A TAR file stores a file that has two names once, and the second name as a link to it.
    fn add_targets_of_links(
        &mut self,
        profile: &Profile,
        run: &Run,
        catalog: &Catalog,
        control: &Control,
    ) -> Result<()> {
        let mut lookup = None;
        let mut targets = BTreeMap::new();
        for link in catalog.within(catalog.restricted()) {
            if link.findings().has(FindingKind::NotAFile)
                && let Some(archive) = link.archive_around()
                && archive.archive() == Some(ArchiveType::Tar)
                && let findings = profile.record(link)?.verdict.findings
                && let Some(target) = findings.iter().find_map(|it| it.detail.strip_prefix(LINK_TO))
            {
                let path = Identity::of_member(archive, target.trim_start_matches("./"));
                for id in lookup.get_or_insert_with(|| PathLookup::new(catalog)).rows_at(&path) {
                    targets.insert(id, link);
                }
            }
        }
        let rows: Vec<_> = targets.keys().copied().collect();
        let mut contents = profile.contents(catalog, &rows)?;
        ensure_checksums(&mut contents, &rows, &run.options, control)?;
        for target in catalog.among(&rows).filter(has_content) {
            let link = targets[&target.id];
            if let Some(restriction) = link.restriction() {
                self.add(&contents.of(target), link.id, "", restriction);
            }
        }
        Ok(())
    }

    /// For the rows of another profile, whose markings are neither earlier nor later than these.
    pub fn never_cleared(mut self) -> Self {
        let by_size = self.by_size.values_mut().flat_map(BTreeMap::values_mut);
        for original in self.by_checksum.values_mut().chain(by_size) {
            original.order = i64::MAX;
        }
        self
    }

    fn add_members(&mut self, closed: &ClosedMembers, row: RowId, restriction: Option<Moment>) {
        let (Some(members), Some(restriction)) = (closed.get(&row), restriction) else { return };
        for member in members {
            let form = if member.has_other_line_ends { ", but for its line ends" } else { "" };
            self.add(&member.content(), row, &format!("{}{form}", member.path), restriction);
        }
    }

    /// `row` is of the catalog that was added last.
    fn add(&mut self, content: &Content, row: RowId, suffix: &str, restriction: Moment) {
        let catalog = self.catalogs.len() - 1;
        let original =
            Original { catalog, row, suffix: suffix.to_owned(), order: restriction.order };
        let keep_later = |other: &mut Original| other.order = other.order.max(restriction.order);
        for checksum in &content.checksums {
            self.by_checksum
                .entry(checksum.clone())
                .and_modify(keep_later)
                .or_insert(original.clone());
        }
        let of_size = self.by_size.entry(content.size.unwrap_or(0)).or_default();
        of_size.entry(content.algorithm()).and_modify(keep_later).or_insert(original);
        self.wanted.add(content);
        self.latest_order = self.latest_order.max(restriction.order);
    }

    /// Whether the file has not been cleared by name since the latest restriction.
    pub fn is_later_than_clearing_of(&self, file: Node) -> bool {
        file.kept_by_name().is_none_or(|kept| kept.order < self.latest_order)
    }

    pub fn has_size(&self, size: Option<u64>) -> bool {
        size.is_some_and(|size| self.by_size.contains_key(&size))
    }

    pub fn find(&self, content: &Content) -> Option<Found<'_>> {
        let same = content.checksums.iter().filter_map(|checksum| self.by_checksum.get(checksum));
        if let Some(original) = same.max_by_key(|original| original.order) {
            return Some(Found { original, is_sure: true });
        }
        let of_size = self.by_size.get(&content.size?)?.iter();
        let not_compared =
            of_size.filter(|(known_by, _)| known_by.is_none_or(|by| !content.has(by)));
        let original = not_compared.map(|(_, original)| original).max_by_key(|one| one.order)?;
        Some(Found { original, is_sure: false })
    }

    /// A phrase about the file, which `subject` stands for.
    pub fn describe(&self, subject: &str, found: &Found) -> String {
        let Original { catalog, row, suffix, .. } = found.original;
        let rows = &self.catalogs[*catalog];
        let mut path = rows.get(*row).map(|row| row.short_path()).unwrap_or_default();
        path += suffix;
        if *catalog > 0 {
            path += &format!(", as it was in run {}", rows.run.0);
        }
        if found.is_sure {
            format!("{subject} has the same content as the restricted {path}")
        } else {
            format!(
                "{subject} has the size of the restricted {path}, and one of them cannot be read to compare"
            )
        }
    }

    /// The rows outside `withheld` that are copies and are not cleared by name, each with a phrase
    /// that says of what. What is in an archive that is itself a copy is not listed.
    pub fn find_copies(
        &self,
        profile: &Profile,
        run: &Run,
        catalog: &Catalog,
        withheld: &RowSet,
        scrutiny: Scrutiny,
        control: &Control,
    ) -> Result<BTreeMap<RowId, String>> {
        let may_be_copy = |row: &Node| !withheld.contains(row.id) && self.has_size(row.size());
        let rows: Vec<_> =
            catalog.nodes().filter(has_content).filter(may_be_copy).map(|row| row.id).collect();
        let mut contents = profile.contents(catalog, &rows)?;
        let kept = catalog.among(&rows).filter(|row| row.kept_by_name().is_some());
        let as_kept: HashMap<RowId, Content> = kept.map(|row| (row.id, contents.of(row))).collect();
        if scrutiny == Scrutiny::Bytes {
            // A copy is proved only against the run's own checksums, so no other is relied on.
            contents.forget_computed();
        }
        self.wanted.compute(&mut contents, &rows, &run.options, control)?;

        let mut copies = BTreeMap::new();
        let mut judged = RowSet::default();
        for row in catalog.among(&rows) {
            if let Some(found) = self.find(&contents.of(row))
                && !row.lineage().any(|above| judged.contains(above.id))
            {
                if found.is_sure {
                    judged.insert(row.id);
                }
                let has_changed =
                    |kept: &Content| kept.compare(&contents.of(row)) == Likeness::Different;
                if as_kept.get(&row.id).is_some_and(has_changed) {
                    copies.insert(
                        row.id,
                        self.describe("it has changed since the scan, and", &found),
                    );
                } else if !found.is_cleared_by(row) {
                    copies.insert(row.id, self.describe("it", &found));
                }
            }
        }
        Ok(copies)
    }
}

/// The restriction that a row of another run had in that run. A Keep that was made in a later run
/// was made on what the path held then, which may be another content.
fn restriction_then(row: Node) -> Option<Moment> {
    let run = row.catalog().run.0;
    let restriction = match row.kept_by_name() {
        Some(kept) if kept.run > run => row.parent()?.restriction(),
        Some(_) | None => row.restriction(),
    };
    restriction.filter(|restriction| restriction.run <= run)
}
