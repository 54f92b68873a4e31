//! What differs between two runs: in their formats, after a change of signatures, or in their files.

use std::collections::HashMap;
use std::io::Write;
use std::sync::Arc;

use rayon::slice::ParallelSliceMut;

use super::export::{CsvStyle, CsvWriter};
use crate::error::Result;
use crate::identify::{Identification, Method};
use crate::profile::{Catalog, Kind, Node, Profile, RowId, Run, Tree};
use crate::signature::Format;
use crate::source::HashAlgorithm;
use crate::text;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ChangeKind {
    NewlyIdentified,
    NoLongerIdentified,
    IdentifiedDifferently,
    Changed,
    Moved,
    Missing,
    Added,
    Unreadable,
}

impl ChangeKind {
    pub const ALL: [Self; 8] = {
        use ChangeKind::*;
        [NewlyIdentified, NoLongerIdentified, IdentifiedDifferently, Changed, Moved, Missing, Added, Unreadable]
    };

    pub fn label(self) -> &'static str {
        [
            "Newly identified",
            "No longer identified",
            "Identified differently",
            "Changed",
            "Moved",
            "Missing",
            "Added",
            "Could not be compared",
        ][self as usize]
    }

    pub fn is_about_formats(self) -> bool {
        self <= Self::IdentifiedDifferently
    }
}

/// What a comparison looks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Question {
    /// Different formats, and files that are not the same.
    Formats,
    /// Only whether the files on disk are the same. Where there are no checksums, a new date counts as a change.
    Fixity,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Change {
    pub kind: ChangeKind,
    pub old: Option<RowId>,
    pub new: Option<RowId>,
}

pub(crate) struct Comparison {
    pub old: Arc<Catalog>,
    pub new: Arc<Catalog>,
    /// By kind, then by the size of the group with the same old and new formats, then by path.
    pub changes: Vec<Change>,
    /// The length of each run of `changes` with the same kind and the same old and new formats.
    group_sizes: Vec<usize>,
    /// How many files were in both.
    pub compared: u64,
}

fn puid_set(found: &Identification) -> Vec<&str> {
    let mut puids: Vec<_> = found.hits.iter().map(|hit| hit.format.puid.as_str()).collect();
    puids.sort_unstable();
    puids
}

/// Siblings in the order of their names, so that two runs can be walked side by side.
fn by_name(catalog: &Catalog) -> Tree {
    let mut rows = catalog.ids();
    rows.par_sort_unstable_by_key(|&id| {
        catalog.get(id).map(|node| (node.parent_id(), name_key(node), node.position(), id))
    });
    Tree::new(catalog, &rows)
}

fn name_key(node: Node<'_>) -> (&[u8], bool) {
    (if node.is_member() { node.name().as_bytes() } else { node.name_bytes() }, node.is_folder())
}

impl Comparison {
    /// Compares two runs, by a checksum that both have if there is one.
    pub fn read(old: (&Profile, &Run), new: (&Profile, &Run), question: Question) -> Result<Self> {
        let shared: Vec<_> =
            old.1.options.hashes.iter().copied().filter(|algorithm| new.1.options.hashes.contains(algorithm)).collect();
        let catalog =
            |(profile, run): (&Profile, &Run)| profile.catalog(run.id, HashAlgorithm::main(&shared)).map(Arc::new);
        let mut comparison =
            Self { old: catalog(old)?, new: catalog(new)?, changes: Vec::new(), group_sizes: Vec::new(), compared: 0 };
        comparison.pair_up(question);
        comparison.find_moves();
        comparison.sort();
        Ok(comparison)
    }

    fn pair_up(&mut self, question: Question) {
        let (old, new) = (self.old.clone(), self.new.clone());
        let (old_tree, new_tree) = (by_name(&old), by_name(&new));
        let mut pending =
            pair_roots(old.among(old_tree.children(None)).collect(), new.among(new_tree.children(None)).collect());
        while let Some((before, after)) = pending.pop() {
            let kind = match (before, after) {
                (Some(before), Some(after)) => difference(before, after, question),
                (Some(before), None) => Some(ChangeKind::Missing).filter(|_| !before.is_folder()),
                (None, after) => after.and_then(|after| {
                    if after.is_folder() {
                        after.status().is_unreadable().then_some(ChangeKind::Unreadable)
                    } else {
                        Some(ChangeKind::Added)
                    }
                }),
            };
            self.compared += u64::from(before.zip(after).is_some_and(|(before, _)| !before.is_folder()));
            self.changes.extend(kind.map(|kind| Change {
                kind,
                old: before.map(|node| node.id),
                new: after.map(|node| node.id),
            }));
            // Members are compared only where both runs opened the archive.
            let both = |test: fn(Node) -> bool| before.is_some_and(test) && after.is_some_and(test);
            let is_open = before.or(after).is_some_and(Node::is_folder)
                || (question == Question::Formats && both(|node| node.kind() == Kind::Container));
            if !is_open || (kind == Some(ChangeKind::Unreadable) && before.or(after).is_some_and(Node::is_folder)) {
                continue;
            }
            let mut olds = old.among(before.map_or(&[], |node| old_tree.children(Some(node.id)))).peekable();
            let mut news = new.among(after.map_or(&[], |node| new_tree.children(Some(node.id)))).peekable();
            while let Some(least) = [olds.peek(), news.peek()].into_iter().flatten().map(|&node| name_key(node)).min() {
                pending.push((
                    olds.next_if(|&node| name_key(node) == least),
                    news.next_if(|&node| name_key(node) == least),
                ));
            }
        }
    }

    /// A missing file has moved if an added one has its checksum or, without checksums, its name, size and date.
    fn find_moves(&mut self) {
        fn identity(node: Node<'_>, with_name: bool) -> Option<impl Eq + std::hash::Hash> {
            let by_checksum = !node.digest().is_empty();
            let name = if with_name { node.name() } else { "" };
            (with_name || (by_checksum && node.size() != Some(0)))
                .then(|| (node.digest(), name, node.size(), node.modified().filter(|_| !by_checksum)))
        }
        for with_name in [true, false] {
            let mut added: HashMap<_, Vec<usize>> = HashMap::new();
            for (index, change) in
                self.changes.iter().enumerate().filter(|(_, change)| change.kind == ChangeKind::Added)
            {
                if let Some(identity) = change.new.and_then(|id| identity(self.new.get(id)?, with_name)) {
                    added.entry(identity).or_default().push(index);
                }
            }
            for index in 0..self.changes.len() {
                let Change { kind: ChangeKind::Missing, old: Some(old), .. } = self.changes[index] else { continue };
                if let Some(arrival) =
                    self.old.get(old).and_then(|node| added.get_mut(&identity(node, with_name)?)?.pop())
                {
                    self.changes[index] =
                        Change { kind: ChangeKind::Moved, old: Some(old), new: self.changes[arrival].new.take() };
                }
            }
        }
        self.changes.retain(|change| change.old.or(change.new).is_some());
    }

    fn sort(&mut self) {
        let mut sizes: HashMap<_, u64> = HashMap::new();
        self.changes.iter().for_each(|change| *sizes.entry(self.group_of(change)).or_default() += 1);
        let mut changes = std::mem::take(&mut self.changes);
        changes.par_sort_by_cached_key(|change| {
            let group = self.group_of(change);
            (
                change.kind,
                std::cmp::Reverse(sizes[&group]),
                group,
                self.subject(change).map(|node| node.address().path()),
            )
        });
        self.group_sizes = changes.chunk_by(|a, b| self.group_of(a) == self.group_of(b)).map(<[_]>::len).collect();
        self.changes = changes;
    }

    /// Changes of format are grouped by their old and new formats, and others only by their kind.
    fn group_of(&self, change: &Change) -> (ChangeKind, String, String) {
        let (old, new) = self.nodes(change);
        let puids = |node: Option<Node>| {
            node.filter(|_| change.kind.is_about_formats())
                .map(|node| node.identification().puids())
                .unwrap_or_default()
        };
        (change.kind, puids(old), puids(new))
    }

    pub fn groups(&self) -> impl Iterator<Item = &[Change]> {
        self.group_sizes.iter().scan(&self.changes[..], |rest, &size| rest.split_off(..size))
    }

    pub fn nodes(&self, change: &Change) -> (Option<Node<'_>>, Option<Node<'_>>) {
        (change.old.and_then(|id| self.old.get(id)), change.new.and_then(|id| self.new.get(id)))
    }

    /// The file as it is now, or as it was if it has gone.
    pub fn subject(&self, change: &Change) -> Option<Node<'_>> {
        let (old, new) = self.nodes(change);
        new.or(old)
    }

    /// What is different about a file that is not the same.
    pub fn remark(&self, change: &Change) -> String {
        match (change.kind, self.nodes(change)) {
            (ChangeKind::Changed, (Some(old), Some(new))) => {
                content_difference(old, new, Question::Fixity).unwrap_or_default().to_owned()
            }
            (ChangeKind::Moved, (Some(old), _)) => format!("from {}", old.address().path()),
            (ChangeKind::Unreadable, (_, Some(new))) if new.status().is_unreadable() => {
                format!("now: {}", new.status().label())
            }
            (ChangeKind::Unreadable, (Some(old), _)) => format!("before: {}", old.status().label()),
            _ => String::new(),
        }
    }

    pub fn count(&self, kind: ChangeKind) -> u64 {
        (self.changes.partition_point(|change| change.kind <= kind)
            - self.changes.partition_point(|change| change.kind < kind)) as u64
    }

    /// "363 files compared: 12 newly identified, 3 moved."
    pub fn summary(&self) -> String {
        let counted = ChangeKind::ALL.into_iter().filter(|&kind| self.count(kind) > 0);
        let parts: Vec<_> =
            counted.map(|kind| format!("{} {}", text::count(self.count(kind)), kind.label().to_lowercase())).collect();
        format!(
            "{} compared: {}.",
            text::counted(self.compared, "file"),
            if parts.is_empty() { "no differences".to_owned() } else { parts.join(", ") }
        )
    }

    /// One row for each changed file.
    pub fn write_csv(&self, out: &mut dyn Write, style: CsvStyle) -> Result<()> {
        let mut csv = CsvWriter::new(out, style)?;
        csv.row([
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
        ])?;
        let result = |node: Option<Node>| {
            let found = node.map(|node| node.identification().clone()).unwrap_or_default();
            [
                found.method.map_or("", Method::label).to_owned(),
                found.joined(|format| format.puid.to_string()).replace(',', ""),
                found.joined(Format::title),
            ]
        };
        for (change, subject) in self.changes.iter().filter_map(|change| Some((change, self.subject(change)?))) {
            let (old, new) = self.nodes(change);
            let file = [change.kind.label().to_owned(), subject.address().path(), subject.name().to_owned()];
            csv.row(file.into_iter().chain(result(old)).chain(result(new)).chain([self.remark(change)]))?;
        }
        csv.finish()
    }
}

type Pair<'a> = (Option<Node<'a>>, Option<Node<'a>>);

/// Roots are the same if their paths are, or failing that their names, or if there is one of each.
fn pair_roots<'a>(mut olds: Vec<Node<'a>>, mut news: Vec<Node<'a>>) -> Vec<Pair<'a>> {
    let alone = olds.len() == 1 && news.len() == 1 && olds[0].is_folder() == news[0].is_folder();
    let mut pairs = Vec::new();
    let keys: [fn(Node) -> String; 3] =
        [|node| node.address().path(), |node| node.name().to_owned(), |_| String::new()];
    for key in &keys[..if alone { 3 } else { 2 }] {
        let mut waiting: HashMap<String, Vec<Node>> = HashMap::new();
        news.drain(..).for_each(|node| waiting.entry(key(node)).or_default().push(node));
        olds.retain(|&old| {
            waiting.get_mut(&key(old)).and_then(Vec::pop).map(|new| pairs.push((Some(old), Some(new)))).is_none()
        });
        news.extend(waiting.into_values().flatten());
        news.sort_by_key(|node| node.id);
    }
    pairs.extend(olds.into_iter().map(|old| (Some(old), None)).chain(news.into_iter().map(|new| (None, Some(new)))));
    pairs
}

fn difference(old: Node, new: Node, question: Question) -> Option<ChangeKind> {
    // An archive that is damaged inside was still read and identified as a file.
    let unread = |node: Node| {
        node.status().is_unreadable() && node.kind() != Kind::Container && node.identification().hits.is_empty()
    };
    let certainty =
        |node: Node| node.identification().method.map_or(0, |method| if method == Method::Extension { 1 } else { 2 });
    if unread(old) || unread(new) {
        return Some(ChangeKind::Unreadable).filter(|_| question == Question::Fixity || unread(old) != unread(new));
    }
    if old.is_folder() {
        return None;
    }
    if content_difference(old, new, question).is_some() {
        return Some(ChangeKind::Changed);
    }
    (question == Question::Formats && puid_set(old.identification()) != puid_set(new.identification())).then(|| {
        match certainty(new).cmp(&certainty(old)) {
            std::cmp::Ordering::Greater => ChangeKind::NewlyIdentified,
            std::cmp::Ordering::Less => ChangeKind::NoLongerIdentified,
            std::cmp::Ordering::Equal => ChangeKind::IdentifiedDifferently,
        }
    })
}

fn content_difference(old: Node, new: Node, question: Question) -> Option<&'static str> {
    // FAT keeps dates to two seconds, and a spreadsheet may have cut them to the minute.
    let same_date = |(old, new): (i64, i64)| {
        old.abs_diff(new) <= 2 || (old % 60 == 0 && (0..60).contains(&new.saturating_sub(old)))
    };
    match (old.size().zip(new.size()), old.digest(), new.digest()) {
        (Some((old, new)), ..) if old != new => Some("the size differs"),
        (_, old @ [_, ..], new @ [_, ..]) => (old != new).then_some("the checksum differs"),
        _ => (question == Question::Fixity && !old.modified().zip(new.modified()).is_none_or(same_date))
            .then_some("the date differs; there is no checksum to compare"),
    }
}
