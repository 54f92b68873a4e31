//! What a catalogue says of each folder: how much is kept, from when, and of what kinds.
//!
//! The files counted are those that a bag would hold, by the same [`Clearance`].

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashMap;

use super::{Clearance, Sizes, Terms, Years};
use crate::error::Result;
use crate::identify::FileKind;
use crate::profile::{Catalog, Node, RowId, Status};
use crate::source::Control;
use crate::text;

const MOST_KINDS_NAMED: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ExtentOptions {
    /// How many levels below the scanned folders to describe.
    pub depth: usize,
    pub includes_restricted: bool,
}

impl Default for ExtentOptions {
    fn default() -> Self {
        Self { depth: 1, includes_restricted: false }
    }
}

impl ExtentOptions {
    pub fn terms(self) -> Terms {
        Terms { includes_restricted: self.includes_restricted, ..Terms::default() }
    }

    /// The counting rule, for a report to state.
    pub fn rule(self) -> String {
        let left_out = if self.includes_restricted {
            "Restricted files are counted. Excluded files and links are not."
        } else {
            "Excluded files, links, and restricted files and their copies are not counted."
        };
        format!(
            "Each line has what a bag would hold from a folder and its subfolders. {left_out} An \
             archive is one file, and is not counted if part of it is withheld."
        )
    }
}

/// The sums over some files on disk.
#[derive(Debug, Clone, Default)]
pub(crate) struct Extent {
    pub files: Sizes,
    pub years: Years,
    kinds: BTreeMap<FileKind, u64>,
    /// Whether a size is unknown, or a folder was not listed to its end.
    pub is_lower_bound: bool,
}

impl Extent {
    fn add(&mut self, node: Node) {
        let Some(kind) = node.file_kind() else {
            self.is_lower_bound |= !matches!(node.status(), Status::Done | Status::Empty);
            return;
        };
        self.files.add(node.size());
        self.years.add(node.dating());
        *self.kinds.entry(kind).or_default() += 1;
        self.is_lower_bound |= node.size().is_none();
    }

    pub fn merge(&mut self, other: &Self) {
        self.files.merge(&other.files);
        self.years.merge(&other.years);
        for (&kind, count) in &other.kinds {
            *self.kinds.entry(kind).or_default() += count;
        }
        self.is_lower_bound |= other.is_lower_bound;
    }

    fn is_empty(&self) -> bool {
        self.files.count == 0 && !self.is_lower_bound
    }

    /// Such as "1.4 GB (595 files)".
    pub fn statement(&self) -> String {
        let prefix = if self.is_lower_bound { "At least " } else { "" };
        let files = text::counted(self.files.count, "file");
        format!("{prefix}{} ({files})", text::size(self.files.bytes))
    }

    /// The kinds with the most files, such as "Image (410), Document (97), Text (60), 28 more".
    pub fn main_kinds(&self) -> String {
        let mut kinds: Vec<_> = self.kinds.iter().collect();
        kinds.sort_by_key(|&(_, &count)| Reverse(count));
        let mut parts = Vec::new();
        let mut unnamed = self.files.count;
        for (kind, &count) in kinds.into_iter().take(MOST_KINDS_NAMED) {
            parts.push(format!("{} ({})", kind.label(), text::count(count)));
            unnamed -= count;
        }
        if unnamed > 0 {
            parts.push(format!("{} more", text::count(unnamed)));
        }
        parts.join(", ")
    }
}

pub(crate) struct FolderExtent {
    /// The names from the scanned folder down, joined by `/`.
    pub title: String,
    pub path: String,
    pub extent: Extent,
}

impl FolderExtent {
    /// One for each of [`Extents::HEADINGS`].
    pub fn cells(&self) -> [String; 5] {
        let extent = &self.extent;
        [
            self.title.clone(),
            extent.statement(),
            extent.years.range_text(),
            extent.years.sources_text(),
            extent.main_kinds(),
        ]
    }
}

#[derive(Default)]
pub(crate) struct Extents {
    /// Each folder comes before its subfolders. One with nothing to count has no line.
    pub lines: Vec<FolderExtent>,
    /// Each file is here once.
    pub total: Extent,
    /// The files on disk that are not counted.
    pub left_out: Sizes,
}

impl Extents {
    pub const HEADINGS: [&str; 5] = ["Folder", "Extent", "Dates", "Dates used", "Main kinds"];

    /// `rows` are the rows of `catalog` that pass a filter.
    pub fn of(
        catalog: &Catalog,
        clearance: &Clearance,
        rows: impl Iterator<Item = RowId>,
        options: ExtentOptions,
        control: &Control,
    ) -> Result<Self> {
        // The names that are decompressed go with this copy.
        let catalog = catalog.compressed();
        let mut extents = Self::default();

        // There can be millions of rows, so each is added to one folder only, and a folder is
        // looked for only when it is not that of the row before.
        let mut nearest: HashMap<Option<RowId>, Extent> = HashMap::default();
        let mut last_folder = None;
        let mut extent = nearest.entry(None).or_default();
        for node in rows.filter_map(|id| catalog.get(id)).filter(|node| !node.is_member()) {
            if !clearance.goes_whole(node) {
                if !node.is_folder() {
                    extents.left_out.add(node.size());
                }
                continue;
            }
            let folder = if node.is_folder() { Some(node.id) } else { node.parent_id() };
            if folder != last_folder {
                control.checkpoint()?;
                last_folder = folder;
                let described = folder.and_then(|id| cut_to_depth(catalog.get(id)?, options.depth));
                extent = nearest.entry(described).or_default();
            }
            extent.add(node);
        }

        nearest.retain(|_, extent| !extent.is_empty());
        for extent in nearest.values() {
            extents.total.merge(extent);
        }
        let loose_files = nearest.remove(&None);
        extents.lines = lines_with_subfolders(&catalog, &nearest);
        if let Some(extent) = loose_files {
            let title = "Files scanned by themselves".to_owned();
            extents.lines.push(FolderExtent { path: title.clone(), title, extent });
        }
        Ok(extents)
    }

    /// Adds the lines of another profile.
    pub fn append(&mut self, other: Self) {
        self.lines.extend(other.lines);
        self.total.merge(&other.total);
        self.left_out.merge(&other.left_out);
    }

    /// What is counted in all, and what is not.
    pub fn summary(&self) -> String {
        let mut summary = format!("Kept: {}.", self.total.statement());
        if self.left_out.count > 0 {
            let files = text::counted(self.left_out.count, "file");
            summary += &format!(" Left out: {} ({files}).", text::size(self.left_out.bytes));
        }
        if self.total.is_lower_bound {
            summary += " “At least” means that a folder was not read to its end, or that a size is \
                        not known.";
        }
        summary
    }
}

/// The folder itself, or its ancestor at `depth` if it lies deeper.
fn cut_to_depth(folder: Node, depth: usize) -> Option<RowId> {
    let own_depth = folder.lineage().count() - 1;
    Some(folder.lineage().nth(own_depth.saturating_sub(depth))?.id)
}

/// Adds each folder's own sums to those of the folders above it, and sorts the folders as a tree.
fn lines_with_subfolders(
    catalog: &Catalog,
    own_sums: &HashMap<Option<RowId>, Extent>,
) -> Vec<FolderExtent> {
    let mut sums: HashMap<RowId, Extent> = HashMap::default();
    for (id, extent) in own_sums {
        let Some(folder) = id.and_then(|id| catalog.get(id)) else { continue };
        for above in folder.lineage() {
            sums.entry(above.id).or_default().merge(extent);
        }
    }
    let mut sorted = BTreeMap::new();
    for (id, extent) in sums {
        let Some(folder) = catalog.get(id) else { continue };
        let mut lineage: Vec<_> = folder.lineage().collect();
        lineage.reverse();
        // The number keeps folders of one name apart.
        let order: Vec<_> =
            lineage.iter().map(|node| (node.name().to_lowercase(), node.id)).collect();
        let title = lineage.iter().map(|node| node.name()).collect::<Vec<_>>().join("/");
        let path = folder.address().path();
        sorted.insert(order, FolderExtent { title, path, extent });
    }
    sorted.into_values().collect()
}
