//! Finds the folders that a profile's earlier runs have and a later run lacks.
//!
//! Such a folder is *left behind*: whatever uses only the later run would drop it unsaid.

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;

use crate::error::{Error, InFile, Result};
use crate::profile::{Profile, Run, RunId};
use crate::source::Place;
use crate::text;

/// How many folders of one run a message names. A scan of a list of files can have a million roots.
const MOST_NAMED: usize = 5;

/// The scanned folders and files that `run` is the latest to have.
pub(crate) struct LeftBehind {
    pub run: Run,
    pub folders: Vec<Place>,
}

/// Fails if an earlier run has a folder that still exists and that `run` does not cover. Returns a
/// warning for those that no longer exist.
pub(crate) fn check_none_left_behind(profile: &Profile, run: RunId) -> Result<Vec<String>> {
    let mut existing = Vec::new();
    let mut warnings = Vec::new();
    for earlier in left_behind(profile, run)? {
        let (gone, present): (Vec<_>, Vec<_>) = earlier.folders.into_iter().partition(is_gone);
        if !present.is_empty() {
            existing.push(name_folders(&present, earlier.run.id));
        }
        if !gone.is_empty() {
            warnings.push(format!(
                "run {} lacks {}, which is no longer there; it may have been renamed, or may not \
                 be mounted",
                run.0,
                name_folders(&gone, earlier.run.id)
            ));
        }
    }
    if existing.is_empty() {
        return Ok(warnings);
    }
    let cause = format!(
        "run {} lacks {}. Scan all the folders together, or choose one run on purpose with --run N",
        run.0,
        existing.join(" and ")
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
        folders.retain(|folder| other.id == run || !later.covers(folder));
        later.add(&folders, other.options.recurse);
        if other.id != run && !folders.is_empty() {
            found.push(LeftBehind { run: other, folders });
        }
    }
    Ok(found)
}

/// A place that cannot be looked at, as when access is denied, may still be there.
pub(super) fn is_gone(place: &Place) -> bool {
    use io::ErrorKind::{NotADirectory, NotFound};
    place.path().is_some_and(crate::platform::is_foreign)
        || place.kind().is_err_and(|error| matches!(error.kind(), NotFound | NotADirectory))
}

/// "/a, /b (in run 1)".
pub(super) fn name_folders(folders: &[Place], run: RunId) -> String {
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
