//! What differs between two runs: their formats, after a change of signatures, or their files.
//!
//! Each run becomes a [`Side`]. [`roots`] pairs folders that have been relocated, [`walk`] pairs
//! all that is below them by [`names`], [`files`] judges each pair, and [`moves`] joins missing
//! files to added ones. Every [`Change`] carries what was compared. A file is unchanged only on all
//! the evidence that both runs asked for, and missing or added only if its folder was listed.
//!
//! # Glossary
//!
//! | Term | Meaning |
//! |---|---|
//! | side | One of the two runs: the old, or earlier, and the new, or later |
//! | item | A place in a side's tree: a row, or an implied folder |
//! | implied | Of a folder or an archive: it has no row, but the path of a root names it |
//! | twin | The item of the other side that has the same name or path |
//! | relocated | Of a root: the other side has it under another path, as after a copy |
//! | moved | Of a file: missing from one path, and added at another |
//! | respelled | Of a name: it differs from its twin's only in normalisation or encoding |
//! | shape | Whether an item is a file, a folder, an implied archive, or a link or special file |
//! | basis | What was compared, such as checksums, or sizes and dates |
//! | doubt | Why a file may have existed although a side has no row for it |

mod change;
mod files;
mod moves;
mod names;
mod root_path;
mod roots;
mod side;
mod summary;
mod walk;

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::Write;
use std::sync::Arc;

use change::Age;
pub(crate) use change::{Change, ChangeKind};
use rayon::slice::ParallelSliceMut;
use side::Side;

use crate::error::{InFile, Result};
use crate::identify::Method;
use crate::profile::filter::{Field, Filter};
use crate::profile::{Catalog, Node, Profile, Run, RunState};
use crate::sheet::{CsvStyle, CsvWriter};
use crate::signature::Format;
use crate::source::Place;

/// New columns go last, because scripts read these by their places.
const HEADER: [&str; 11] = [
    "CHANGE",
    "FILE_PATH",
    "NAME",
    "OLD_METHOD",
    "OLD_PUID",
    "OLD_FORMAT",
    "NEW_METHOD",
    "NEW_PUID",
    "NEW_FORMAT",
    "DETAIL",
    "COMPARED",
];

/// What a comparison looks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CompareMode {
    /// Different formats, and files that are not the same.
    Formats,
    /// Only whether the files on disk are the same. With no checksums, a new date is a change.
    Fixity,
}

pub(crate) struct Comparison {
    pub old: Arc<Catalog>,
    pub new: Arc<Catalog>,
    /// What differs or could not be compared. By kind, then by the size of the group with the same
    /// old and new formats, then by path.
    pub changes: Vec<Change>,
    /// In no order.
    unchanged: Vec<Change>,
    /// The length of each run of `changes` with the same kind and the same old and new formats.
    group_sizes: Vec<usize>,
    is_complete: bool,
    /// Sentences on what lay outside the comparison.
    limits: Vec<String>,
    /// Made once, because the window asks for it in every frame.
    summary: String,
}

/// Whether a file can pass in and out of the filter while keeping its name.
pub(super) fn depends_on_size_or_date(filter: &Filter) -> bool {
    let mut fields = filter.criteria.iter().map(|criterion| criterion.field);
    fields.any(|field| matches!(field, Field::FileSize | Field::LastModified | Field::Year))
}

impl Comparison {
    /// Compares two runs, by every checksum that both asked for.
    pub fn read(old: (&Profile, &Run), new: (&Profile, &Run), mode: CompareMode) -> Result<Self> {
        Self::read_without(old, new, mode, &[])
    }

    /// As [`Self::read`], as if neither run had anything at or below the places in `left_out`.
    pub fn read_without(
        old: (&Profile, &Run),
        new: (&Profile, &Run),
        mode: CompareMode,
        left_out: &[Place],
    ) -> Result<Self> {
        let (old_profile, old_run) = old;
        let (new_profile, new_run) = new;
        // The options say which checksums a run has and which files it left out.
        old_run.check_options().in_file(old_profile.path())?;
        new_run.check_options().in_file(new_profile.path())?;
        let mut algorithms = old_run.options.hashes.clone();
        algorithms.retain(|algorithm| new_run.options.hashes.contains(algorithm));
        let mut old = Side::read(Age::Earlier, old_profile, old_run, &algorithms)?;
        let mut new = Side::read(Age::Later, new_profile, new_run, &algorithms)?;
        old.leave_out(left_out);
        new.leave_out(left_out);

        let mut walked = walk::walk(&old, &new, mode)?;
        moves::find_moves(&old, &new, &mut walked.changes);
        let is_unfinished =
            old_run.state == RunState::Unfinished || new_run.state == RunState::Unfinished;
        let mut comparison = Self {
            limits: summary::limits(&old, &new, mode, &walked),
            old: old.catalog,
            new: new.catalog,
            changes: walked.changes,
            unchanged: walked.unchanged,
            group_sizes: Vec::new(),
            summary: String::new(),
            is_complete: !walked.has_gaps && !is_unfinished,
        };
        comparison.sort();
        comparison.summary = comparison.summarise();
        Ok(comparison)
    }

    /// Whether both runs were wholly listed, and every file that is in both was compared.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// "363 files compared: 12 newly identified, 3 moved. What was compared: MD5 checksum for 363."
    pub fn summary(&self) -> &str {
        &self.summary
    }

    fn sort(&mut self) {
        let mut sizes: HashMap<_, u64> = HashMap::new();
        for change in &self.changes {
            *sizes.entry(self.group_of(change)).or_default() += 1;
        }
        let mut changes = std::mem::take(&mut self.changes);
        changes.par_sort_by_cached_key(|change| {
            let group = self.group_of(change);
            (change.kind, Reverse(sizes[&group]), group, self.path(change))
        });
        let groups = changes.chunk_by(|a, b| self.group_of(a) == self.group_of(b));
        self.group_sizes = groups.map(<[_]>::len).collect();
        self.changes = changes;
    }

    /// Changes of format are grouped by their old and new formats, and others only by their kind.
    fn group_of(&self, change: &Change) -> (ChangeKind, String, String) {
        if change.kind.is_about_formats()
            && let (Some(old), Some(new)) = self.nodes(change)
        {
            return (change.kind, old.identification().puids(), new.identification().puids());
        }
        (change.kind, String::new(), String::new())
    }

    /// [`Self::changes`] in runs of the same kind and the same old and new formats.
    pub fn groups(&self) -> impl Iterator<Item = &[Change]> {
        let mut rest = self.changes.as_slice();
        self.group_sizes.iter().map(move |&size| {
            let (group, after) = rest.split_at(size);
            rest = after;
            group
        })
    }

    pub fn nodes(&self, change: &Change) -> (Option<Node<'_>>, Option<Node<'_>>) {
        (change.old.and_then(|id| self.old.get(id)), change.new.and_then(|id| self.new.get(id)))
    }

    /// The file as it is now, or as it was if it has gone.
    pub fn subject(&self, change: &Change) -> Option<Node<'_>> {
        let (old, new) = self.nodes(change);
        new.or(old)
    }

    fn path(&self, change: &Change) -> String {
        self.subject(change).map(|node| node.address().path()).unwrap_or_default()
    }

    /// What is different about a file, or why it could not be compared.
    pub fn remark(&self, change: &Change) -> String {
        let (old, new) = self.nodes(change);
        let mut parts = Vec::new();
        if change.kind == ChangeKind::Moved
            && let Some(old) = old
        {
            parts.push(format!("from {}", old.address().path()));
        }
        if let Some(reason) = change.reason {
            parts.push(reason.describe(|age| {
                let node = match age {
                    Age::Earlier => old,
                    Age::Later => new,
                };
                node.map_or("", |node| node.status_in_words())
            }));
        }
        if change.is_respelled {
            parts.push("the path is the same but for its Unicode normalisation or encoding".into());
        }
        parts.join("; ")
    }

    /// What was compared of the file's content, such as "SHA-256 checksum" or "nothing".
    pub fn basis(&self, change: &Change) -> String {
        change.basis.label()
    }

    /// How many of [`Self::changes`] are of this kind.
    pub fn count(&self, kind: ChangeKind) -> u64 {
        let start = self.changes.partition_point(|change| change.kind < kind);
        let end = self.changes.partition_point(|change| change.kind <= kind);
        (end - start) as u64
    }

    /// One row for each file that differs or could not be compared.
    #[cfg(feature = "gui")]
    pub fn write_csv(&self, out: &mut dyn Write, style: CsvStyle) -> Result<()> {
        Self::write_together(std::slice::from_ref(self), out, style, false)
    }

    /// The changes of several comparisons under one header, and then, if asked, the unchanged files.
    pub fn write_together(
        comparisons: &[Self],
        out: &mut dyn Write,
        style: CsvStyle,
        with_unchanged: bool,
    ) -> Result<()> {
        let mut csv = CsvWriter::new(out, style)?;
        csv.row(HEADER)?;
        for comparison in comparisons {
            comparison.write_rows(&mut csv, &comparison.changes)?;
        }
        if with_unchanged {
            for comparison in comparisons {
                let mut unchanged = comparison.unchanged.clone();
                unchanged.par_sort_by_cached_key(|change| comparison.path(change));
                comparison.write_rows(&mut csv, &unchanged)?;
            }
        }
        csv.finish()
    }

    fn write_rows(&self, csv: &mut CsvWriter<impl Write>, changes: &[Change]) -> Result<()> {
        for change in changes {
            let (old, new) = self.nodes(change);
            let name = new.or(old).map_or("", Node::name);
            let mut cells =
                vec![change.kind.label().to_owned(), self.path(change), name.to_owned()];
            cells.extend(format_cells(old));
            cells.extend(format_cells(new));
            cells.push(self.remark(change));
            cells.push(self.basis(change));
            csv.row(cells)?;
        }
        Ok(())
    }
}

/// The method, the PUIDs and the formats' titles.
fn format_cells(node: Option<Node>) -> [String; 3] {
    let Some(found) = node.map(Node::identification) else { return Default::default() };
    [
        found.method.map_or("", Method::label).to_owned(),
        found.joined(|format| format.puid.to_string()).replace(',', ""),
        found.joined(Format::title),
    ]
}
