//! Works out which row of a later run each row of an earlier run has become.
//!
//! A row has at most one partner. Surer evidence goes first:
//!
//! 1. A file with the same checksum: at the same path, and then anywhere.
//! 2. Where checksums cannot tell, a file with the same size and date, in the same order.
//! 3. A folder, or an archive that has changed, where most of its files have gone.
//! 4. Whatever else has the row's name, in the partner of its folder. Such a file has *changed*.

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{Contents, Identity, Likeness};
use crate::error::Result;
use crate::profile::{Catalog, Kind, Node, RowId, RowSet};
use crate::source::Control;

/// A run's paths as numbers, which are equal in any two runs if the paths are.
pub(super) struct Paths {
    /// By [`RowId::index`].
    numbers: Vec<u64>,
    sorted: Vec<(u64, RowId)>,
}

impl Paths {
    pub fn of(catalog: &Catalog, control: &Control) -> Result<Self> {
        let mut paths = Self { numbers: vec![0; catalog.id_limit()], sorted: Vec::new() };
        for batch in catalog.rows().batches() {
            control.checkpoint()?;
            for node in catalog.compressed().among(&batch) {
                let number = match node.parent() {
                    Some(parent) => paths.inside(parent, node.name_bytes()),
                    None => with_names(0, &Identity::of(node).0),
                };
                paths.numbers[node.id.index()] = number;
                paths.sorted.push((number, node.id));
            }
        }
        paths.sorted.sort_unstable();
        Ok(paths)
    }

    pub fn number(&self, node: Node) -> u64 {
        self.numbers[node.id.index()]
    }

    fn inside(&self, parent: Node, name: &[u8]) -> u64 {
        let number = self.number(parent);
        with_names(if parent.kind() == Kind::Container { !number } else { number }, name)
    }

    /// An archive can hold one path twice.
    pub fn rows_at(&self, number: u64) -> impl Iterator<Item = RowId> {
        let start = self.sorted.partition_point(|&(other, _)| other < number);
        self.sorted[start..].iter().take_while(move |(other, _)| *other == number).map(|at| at.1)
    }
}

/// Name by name, so that a path has one number wherever its run's root is.
fn with_names(number: u64, path: &[u8]) -> u64 {
    path.split(|&byte| byte == b'/').fold(number, |number, name| xxh3_64_with_seed(name, number))
}

/// One of the two runs.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub contents: &'a Contents,
    pub paths: &'a Paths,
}

pub(super) struct Pairing<'a> {
    old: Side<'a>,
    new: Side<'a>,
    /// By the old row's [`RowId::index`].
    partners: Vec<Option<RowId>>,
    /// The new rows that have partners.
    pub taken: RowSet,
    /// The old files whose partners have other content, and the folders whose partners are
    /// elsewhere and mostly new.
    pub changed: RowSet,
    /// The new files that only their sizes and dates show to have moved.
    pub guessed: RowSet,
    /// The new files that have an old file's checksum, but may be a copy of it that had none.
    pub may_be_other_copy: RowSet,
}

/// What files must share to be partners: a size, and a checksum or a date.
#[derive(PartialEq, Eq, Hash)]
enum Evidence {
    Checksum(u64, Vec<u8>),
    Date(u64, Option<i64>),
}

impl<'a> Pairing<'a> {
    /// Only the old rows in `sought` can have moved: the new run would have had their paths.
    pub fn of(old: Side<'a>, new: Side<'a>, sought: &RowSet, control: &Control) -> Result<Self> {
        let mut pairing = Self {
            old,
            new,
            partners: vec![None; old.contents.catalog.id_limit()],
            taken: RowSet::default(),
            changed: RowSet::default(),
            guessed: RowSet::default(),
            may_be_other_copy: RowSet::default(),
        };
        for likeness in [Likeness::Same, Likeness::Probable] {
            control.checkpoint()?;
            pairing.pair_files_in_place(likeness);
            pairing.pair_moved_files(likeness, sought);
        }
        control.checkpoint()?;
        pairing.pair_moved_folders();
        pairing.pair_by_name();
        Ok(pairing)
    }

    pub fn partner(&self, old: Node) -> Option<Node<'a>> {
        self.new.contents.catalog.get(self.partners[old.id.index()]?)
    }

    pub fn has_moved(&self, old: Node) -> bool {
        self.partner(old)
            .is_some_and(|new| self.new.paths.number(new) != self.old.paths.number(old))
    }

    /// The new rows that have an old row's path.
    pub fn at_path_of(&self, old: Node) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let catalog = &self.new.contents.catalog;
        self.new.paths.rows_at(self.old.paths.number(old)).filter_map(|id| catalog.get(id))
    }

    fn pair(&mut self, old: Node, new: Node) {
        self.partners[old.id.index()] = Some(new.id);
        self.taken.insert(new.id);
    }

    fn is_unpaired_file(&self, old: Node) -> bool {
        !old.is_folder() && self.partners[old.id.index()].is_none()
    }

    fn compare(&self, old: Node, new: Node) -> Likeness {
        self.old.contents.of(old).compare(&self.new.contents.of(new))
    }

    fn find_in_place(&self, old: Node, likeness: Likeness) -> Option<Node<'a>> {
        self.at_path_of(old).find(|&new| {
            !new.is_folder() && !self.taken.contains(new.id) && self.compare(old, new) == likeness
        })
    }

    fn pair_files_in_place(&mut self, likeness: Likeness) {
        for old in self.old.contents.catalog.nodes() {
            if self.is_unpaired_file(old)
                && let Some(new) = self.find_in_place(old, likeness)
            {
                self.pair(old, new);
            }
        }
    }

    fn pair_moved_files(&mut self, likeness: Likeness, sought: &RowSet) {
        let evidence = |side: Side, file: Node| {
            let content = side.contents.of(file);
            match (content.size, likeness) {
                // All empty files have one checksum.
                (None, _) | (Some(0), Likeness::Same) => Vec::new(),
                (Some(size), Likeness::Same) => {
                    content.checksums.into_iter().map(|sum| Evidence::Checksum(size, sum)).collect()
                }
                (Some(size), _) => vec![Evidence::Date(size, content.modified)],
            }
        };
        let mut groups: HashMap<Evidence, (Vec<Node>, Vec<Node>)> = HashMap::default();
        // The new files that seem not to have moved, although no checksum shows it.
        let mut seem_in_place = RowSet::default();
        // The sizes and dates of the old files that have no such evidence.
        let mut unproven = HashSet::default();
        for old in self.old.contents.catalog.within(sought) {
            if !self.is_unpaired_file(old) {
                continue;
            }
            if let Some(new) = self.find_in_place(old, Likeness::Probable) {
                seem_in_place.insert(new.id);
            }
            if let Some(key) = evidence(self.old, old).into_iter().next() {
                groups.entry(key).or_default().0.push(old);
            } else {
                unproven.insert((old.size(), old.modified()));
            }
        }
        for new in self.new.contents.catalog.nodes() {
            if new.is_folder() || self.taken.contains(new.id) || groups.is_empty() {
                continue;
            }
            for key in evidence(self.new, new) {
                if let Some((_, arrived)) = groups.get_mut(&key) {
                    arrived.push(new);
                }
            }
        }
        for (departed, mut arrived) in groups.into_values() {
            // A copy that has gone must not hand its mark to one that stayed, unless a restriction
            // has nowhere else to go.
            let have_moved = arrived.iter().filter(|new| !seem_in_place.contains(new.id));
            if have_moved.count() >= departed.iter().filter(|old| old.is_restricted()).count() {
                arrived.retain(|new| !seem_in_place.contains(new.id));
            }
            // Nor must an excluded one hand it to a copy that was only renamed.
            if departed.iter().all(|old| old.is_excluded() && !old.is_restricted()) {
                arrived.retain(|new| !unproven.contains(&(new.size(), new.modified())));
            }
            for new in &arrived {
                if unproven.contains(&(new.size(), new.modified())) {
                    self.may_be_other_copy.insert(new.id);
                }
            }
            self.pair_alike(departed, arrived, likeness);
        }
    }

    /// Pairs files that their contents cannot tell apart, by what is left of their paths.
    fn pair_alike(&mut self, mut departed: Vec<Node>, mut arrived: Vec<Node>, likeness: Likeness) {
        arrived.retain(|new| !self.taken.contains(new.id));
        // If some have gone, a restriction is the first to find a file, and an exclusion the last.
        departed.sort_by_cached_key(|&old| {
            (!old.is_restricted(), old.is_excluded(), Identity::of(old))
        });
        if likeness == Likeness::Same {
            departed.truncate(arrived.len());
        }
        arrived.sort_by_cached_key(|&new| std::cmp::Reverse(Identity::of(new)));
        let has_restricted = departed.iter().any(|old| old.is_restricted());
        for names_compared in [2, 1, 0] {
            let last_names = |node: Node| -> Vec<Vec<u8>> {
                node.lineage().take(names_compared).map(|row| row.name_bytes().to_vec()).collect()
            };
            let mut by_names: HashMap<_, Vec<Node>> = HashMap::default();
            for &new in arrived.iter().filter(|new| !self.taken.contains(new.id)) {
                by_names.entry(last_names(new)).or_default().push(new);
            }
            let unpaired = departed.iter().filter(|&&old| self.is_unpaired_file(old)).count();
            for &old in &departed {
                // With no name to go by, a Keep could land on the restricted file itself. And
                // several files of one size and date need not have one content.
                let is_unsure = (has_restricted && !old.is_restricted())
                    || (likeness != Likeness::Same && unpaired > 1);
                if !self.is_unpaired_file(old) || (names_compared == 0 && is_unsure) {
                    continue;
                }
                let Some(candidates) = by_names.get_mut(&last_names(old)) else { continue };
                let fits = |&new: &Node| {
                    old.size() == Some(0) || self.compare(old, new) != Likeness::Different
                };
                if let Some(new) = candidates.pop_if(|new| fits(new)) {
                    self.pair(old, new);
                    if likeness != Likeness::Same {
                        self.guessed.insert(new.id);
                    }
                }
            }
        }
    }

    /// Two folders are partners if no file stayed in either, and most of the files that left the
    /// one are most of those that came to the other.
    fn pair_moved_folders(&mut self) {
        let (old_rows, new_rows) = (&self.old.contents.catalog, &self.new.contents.catalog);
        let stayed = || old_rows.nodes().filter(|&old| !self.has_moved(old));
        let old_in_place =
            Catalog::with_ancestors(stayed().filter(|&old| self.partner(old).is_some()));
        let new_in_place = Catalog::with_ancestors(stayed().filter_map(|old| self.partner(old)));
        let mut shared: HashMap<(RowId, RowId), u64> = HashMap::default();
        let mut left: HashMap<RowId, u64> = HashMap::default();
        let mut came: HashMap<RowId, u64> = HashMap::default();
        for old in old_rows.nodes().filter(|&old| self.has_moved(old)) {
            let Some(new) = self.partner(old) else { continue };
            for (from, to) in old.lineage().zip(new.lineage()).skip(1) {
                // A folder does not move to itself, into itself, or to one that held it.
                let is_related = to
                    .lineage()
                    .any(|above| self.new.paths.number(above) == self.old.paths.number(from))
                    || from
                        .lineage()
                        .any(|above| self.old.paths.number(above) == self.new.paths.number(to));
                if is_related || old_in_place.contains(from.id) || new_in_place.contains(to.id) {
                    break;
                }
                *shared.entry((from.id, to.id)).or_default() += 1;
            }
            for from in old.lineage().skip(1) {
                *left.entry(from.id).or_default() += 1;
            }
            for to in new.lineage().skip(1) {
                *came.entry(to.id).or_default() += 1;
            }
        }
        let mut files_in: HashMap<RowId, u64> = HashMap::default();
        for file in new_rows.nodes().filter(|row| !row.is_folder() && !shared.is_empty()) {
            for above in file.lineage().skip(1) {
                *files_in.entry(above.id).or_default() += 1;
            }
        }
        for ((from, to), count) in shared {
            if 2 * count > left[&from].max(came[&to])
                && let (Some(from), Some(to)) = (old_rows.get(from), new_rows.get(to))
                && self.partner(from).is_none()
                && !self.taken.contains(to.id)
                && from.is_folder() == to.is_folder()
            {
                self.pair_whatever_the_content(from, to);
                if 2 * count <= files_in[&to.id] {
                    self.changed.insert(from.id);
                }
            }
        }
    }

    fn pair_by_name(&mut self) {
        let new_rows = &self.new.contents.catalog;
        for old in self.old.contents.catalog.nodes() {
            if self.partner(old).is_some() {
                continue;
            }
            let path = match old.parent().filter(|&parent| self.has_moved(parent)) {
                Some(parent) => {
                    let Some(moved) = self.partner(parent) else { continue };
                    self.new.paths.inside(moved, old.name_bytes())
                }
                None => self.old.paths.number(old),
            };
            let mut there = self.new.paths.rows_at(path).filter_map(|id| new_rows.get(id));
            let is_free =
                |new: &Node| !self.taken.contains(new.id) && new.is_folder() == old.is_folder();
            if let Some(new) = there.find(is_free) {
                self.pair_whatever_the_content(old, new);
            }
        }
    }

    fn pair_whatever_the_content(&mut self, old: Node, new: Node) {
        self.pair(old, new);
        let is_still_empty = old.size() == Some(0) && new.size() == Some(0);
        let is_alike = matches!(self.compare(old, new), Likeness::Same | Likeness::Probable);
        if !old.is_folder() && !is_still_empty && !is_alike {
            self.changed.insert(old.id);
        }
    }
}
