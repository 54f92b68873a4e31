//! Finds the folders that a profile's earlier runs have and a later run lacks.
//!
//! Such a folder is *left behind*: whatever uses only the later run would drop it unsaid.

use std::collections::HashSet;
use std::hash::BuildHasher;
use std::io;
use std::path::PathBuf;

use super::selection::read_run;
use crate::error::{Error, InFile, Result};
use crate::profile::{Identity, Node, Profile, Run, RunId};
use crate::source::Place;
use crate::text;

/// How many folders of one run a message names. A scan of a list of files can have a million roots.
const MOST_NAMED: usize = 5;

/// The scanned folders and files that `run` is the latest to have.
pub(crate) struct LeftBehind {
    pub run: Run,
    pub folders: Vec<Place>,
}

impl LeftBehind {
    /// Removes the folders that were renamed and then scanned again, and says so.
    ///
    /// A folder counts as renamed if it is gone, and later runs have at least half of its files.
    /// Any other that is gone is lost or not mounted, and must not pass.
    pub fn remove_renamed(&mut self, profile: &Profile) -> Result<Option<String>> {
        let (gone, present): (Vec<_>, Vec<_>) = self.folders.drain(..).partition(is_gone);
        self.folders = present;
        if gone.is_empty() {
            return Ok(None);
        }
        let superseded = superseded_roots(profile, &self.run)?;
        let (renamed, lost): (Vec<_>, Vec<_>) =
            gone.into_iter().partition(|folder| superseded.contains(&Identity::of_place(folder)));
        self.folders.extend(lost);
        if renamed.is_empty() {
            return Ok(None);
        }
        let names = name_folders(&renamed, self.run.id);
        Ok(Some(format!(
            "{names} is gone, and is taken to have been renamed: a later run has most of its files"
        )))
    }
}

/// The roots of `run` that have at least half of their files in later runs: by checksum if the two
/// runs have one algorithm, and otherwise by name and size.
fn superseded_roots(profile: &Profile, run: &Run) -> Result<HashSet<Identity>> {
    let read = |run: RunId| {
        let (_, catalog) = read_run(profile, Some(run))?;
        profile.with_digests(catalog.compressed(), &catalog.ids())
    };
    let is_file = |node: &Node| !node.is_folder() && !node.is_member();
    // Only hashes are kept, because a run can have millions of names.
    let hasher = foldhash::quality::FixedState::default();
    let by_name = |file: Node| hasher.hash_one((text::folded(file.name()), file.size()));
    let catalog = read(run.id)?;
    let mut later_files = HashSet::new();
    for later in profile.runs()?.iter().filter(|later| later.id > run.id) {
        let later = read(later.id)?;
        for file in later.nodes().filter(is_file) {
            let has_checksum = file.has_digest() && later.algorithm == catalog.algorithm;
            later_files.insert(if has_checksum {
                hasher.hash_one(file.digest())
            } else {
                by_name(file)
            });
        }
    }

    // For each root, the files that were found less those that were not.
    let mut balances = vec![0_i64; catalog.id_limit()];
    for file in catalog.nodes().filter(is_file) {
        let is_found = later_files.contains(&by_name(file))
            || (file.has_digest() && later_files.contains(&hasher.hash_one(file.digest())));
        let root = file.lineage().last().unwrap_or(file);
        balances[root.id.index()] += if is_found { 1 } else { -1 };
    }
    let roots = catalog.nodes().filter(|node| node.parent_id().is_none());
    Ok(roots.filter(|root| balances[root.id.index()] >= 0).map(Identity::of).collect())
}

/// Fails if an earlier run has a folder that `run` does not cover. Returns a warning for those
/// that were only renamed.
pub(crate) fn check_none_left_behind(profile: &Profile, run: RunId) -> Result<Vec<String>> {
    let mut lacking = Vec::new();
    let mut warnings = Vec::new();
    for mut earlier in left_behind(profile, run)? {
        warnings.extend(earlier.remove_renamed(profile)?);
        if !earlier.folders.is_empty() {
            lacking.push(name_folders(&earlier.folders, earlier.run.id));
        }
    }
    if lacking.is_empty() {
        return Ok(warnings);
    }
    let cause = format!(
        "run {} lacks {}. Scan all the folders together, or choose one run on purpose with --run N",
        run.0,
        lacking.join(" and ")
    );
    Err(Error::usage(cause)).in_file(profile.path())
}

/// "run 2 lacks /a (in run 1)", or `None` if `run` covers all that earlier runs have.
pub(crate) fn describe_left_behind(profile: &Profile, run: RunId) -> Result<Option<String>> {
    let mut names = Vec::new();
    for earlier in left_behind(profile, run)? {
        names.push(name_folders(&earlier.folders, earlier.run.id));
    }
    if names.is_empty() {
        return Ok(None);
    }
    Ok(Some(format!("run {} lacks {}", run.0, names.join(" and "))))
}

/// Each run before `run` that is the latest to have some folder, the latest first.
pub(crate) fn left_behind(profile: &Profile, run: RunId) -> Result<Vec<LeftBehind>> {
    let mut runs = profile.runs()?;
    runs.retain(|other| other.id <= run);
    let mut found = Vec::new();
    if runs.len() < 2 {
        return Ok(found);
    }
    let mut later = Coverage::default();
    for other in runs.into_iter().rev() {
        let mut folders = profile.roots(other.id)?;
        // A share that is not mounted looks like an empty folder.
        let empty: HashSet<_> = profile.empty_roots(other.id)?.into_iter().collect();
        folders
            .retain(|folder| !empty.contains(folder) && (other.id == run || !later.covers(folder)));
        later.add(&folders, other.options.recurse);
        if other.id != run && !folders.is_empty() {
            found.push(LeftBehind { run: other, folders });
        }
    }
    Ok(found)
}

/// A place that cannot be looked at, as when access is denied, may still be there.
fn is_gone(place: &Place) -> bool {
    use io::ErrorKind::{NotADirectory, NotFound};
    place.path().is_some_and(crate::platform::is_foreign)
        || place.kind().is_err_and(|error| matches!(error.kind(), NotFound | NotADirectory))
}

/// "/a, /b (in run 1)".
fn name_folders(folders: &[Place], run: RunId) -> String {
    let names: Vec<_> = folders.iter().take(MOST_NAMED).map(Place::to_string).collect();
    let mut list = names.join(", ");
    if folders.len() > MOST_NAMED {
        list += &format!(" and {} more", text::count((folders.len() - MOST_NAMED) as u64));
    }
    format!("{list} (in run {})", run.0)
}

/// Every folder that `place` lies below.
pub(super) fn folders_above(place: &Place) -> Vec<Place> {
    match place {
        Place::Local(path) => {
            path.ancestors().skip(1).map(|folder| Place::Local(folder.to_owned())).collect()
        }
        Place::Object(segments) => {
            (1..segments.len()).map(|length| Place::Object(segments[..length].to_vec())).collect()
        }
    }
}

/// What some runs scanned.
#[derive(Default)]
struct Coverage {
    roots: HashSet<Place>,
    /// The roots that were scanned with their subfolders.
    trees: HashSet<Place>,
    /// Those of `trees` that have been resolved, with no links left in their paths.
    resolved_trees: HashSet<PathBuf>,
    /// The rest of `trees`. They are resolved only when needed, so that runs of the same folders
    /// cost no request to the storage.
    unresolved_trees: Vec<Place>,
}

impl Coverage {
    fn add(&mut self, roots: &[Place], has_subfolders: bool) {
        self.roots.extend(roots.iter().cloned());
        if has_subfolders {
            self.trees.extend(roots.iter().cloned());
            self.unresolved_trees.extend_from_slice(roots);
        }
    }

    fn covers(&mut self, place: &Place) -> bool {
        if self.roots.contains(place) {
            return true;
        }
        // A link can give one folder two paths, or lead out of the folder that seems to hold it.
        let Some(resolved) = place.resolved() else {
            return folders_above(place).iter().any(|folder| self.trees.contains(folder));
        };
        for tree in self.unresolved_trees.drain(..) {
            self.resolved_trees.extend(tree.resolved());
        }
        resolved.ancestors().any(|folder| self.resolved_trees.contains(folder))
    }
}
