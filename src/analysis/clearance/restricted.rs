//! The contents that are restricted, and the rows that are copies of them.
//!
//! A content is restricted if a restriction reaches a file that has it: in the run that is judged,
//! or in any other since the restriction was made. So it stays restricted when that file is changed
//! or deleted. Empty files are nobody's copy.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::{Scrutiny, name_in_icloud};
use crate::error::Result;
use crate::profile::{
    Catalog, Content, Likeness, Marks, Moment, Node, Profile, RowId, RowSet, Run,
};
use crate::scan::{WantedChecksums, ensure_checksums};
use crate::source::{Control, HashAlgorithm};

/// A restricted file.
#[derive(Clone)]
pub(super) struct Original {
    /// Its run's place in [`RestrictedContents::catalogs`].
    catalog: usize,
    row: RowId,
    /// Its path inside that row, if it has no row of its own.
    inner_path: String,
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

        for other in profile.runs()?.into_iter().rev().filter(|other| other.id != run.id) {
            if !marks.has_restrictions_in(other.id) {
                continue;
            }
            let mut catalog = Catalog::new(other.id, HashAlgorithm::main(&other.options.hashes));
            profile.refresh(&mut catalog, control)?;
            marks.apply_to(&mut catalog, control)?;
            let rows =
                catalog.nodes().filter(has_content).filter(|&row| restriction_then(row).is_some());
            let rows: Vec<_> = rows.map(|row| row.id).collect();
            let contents = profile.contents(&catalog, &rows)?;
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
                if is_cleared || (content.checksums.is_empty() && known.contains(&size_and_date)) {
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

    /// `row` is of the catalog that was added last, or if there is an `inner_path`, of the first.
    pub fn add(&mut self, content: &Content, row: RowId, inner_path: &str, restriction: Moment) {
        let catalog = if inner_path.is_empty() { self.catalogs.len() - 1 } else { 0 };
        let original =
            Original { catalog, row, inner_path: inner_path.to_owned(), order: restriction.order };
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
        let Original { catalog, row, inner_path, .. } = found.original;
        let rows = &self.catalogs[*catalog];
        let mut path = rows.get(*row).map(|row| row.short_path()).unwrap_or_default();
        if !inner_path.is_empty() {
            path += &format!("!/{inner_path}");
        }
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
                if !found.is_cleared_by(row) {
                    copies.insert(row.id, self.describe("it", &found));
                }
            }
        }
        add_companions(&mut copies, catalog, withheld);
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

/// Adds the files in which a Mac keeps part of a restricted file, under a form of its name: beside
/// it, or in a folder of the same name below `__MACOSX`.
fn add_companions(copies: &mut BTreeMap<RowId, String>, catalog: &Catalog, withheld: &RowSet) {
    fn folder_name(row: Node<'_>) -> &str {
        let mut folders = row.lineage().skip(1).map(Node::name);
        folders.find(|&name| name != "__MACOSX").unwrap_or_default()
    }
    let mut companions: HashMap<(&str, &str), Vec<Node>> = HashMap::default();
    for row in catalog.nodes().filter(|row| !row.is_folder() && !withheld.contains(row.id)) {
        let name = row.name();
        let owner = name.strip_prefix("._").or(name.strip_suffix(" (resource fork)"));
        if let Some(owner) = owner.or(name_in_icloud(name)) {
            companions.entry((folder_name(row), owner)).or_default().push(row);
        }
    }
    for owner in catalog.within(catalog.restricted()) {
        if companions.is_empty() {
            break;
        }
        for row in companions.remove(&(folder_name(owner), owner.name())).unwrap_or_default() {
            if row.kept_by_name().map(|at| at.order) <= owner.restriction().map(|at| at.order) {
                copies
                    .insert(row.id, format!("it belongs to the restricted {}", owner.short_path()));
            }
        }
    }
}
