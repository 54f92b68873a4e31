//! Whether the run is a true account of the files that are to be packaged.

use std::collections::HashMap;
use std::io;

use super::first_and_more;
use super::plan::{Item, Plan};
use crate::analysis::{Clearance, Selection};
use crate::bag::Reading;
use crate::error::{Error, ErrorKind, InFile, Result};
use crate::profile::{Gap, Node, RunState, Tree, companion_files};
use crate::source::{EntryKind, Name, Place};

fn incomplete<T>(selection: &Selection, cause: &str) -> Result<T> {
    Err(Error::of_kind(ErrorKind::Incomplete, cause)).in_file(selection.profile.path())
}

pub(super) fn check_is_finished(selection: &Selection) -> Result<()> {
    let path = selection.profile.path();
    selection.run.check_options().in_file(path)?;
    match selection.run.state {
        RunState::Finished => Ok(()),
        RunState::Imported => {
            incomplete(selection, "this run was imported; scan the files before packaging them")
        }
        RunState::Unfinished => {
            incomplete(selection, "the run was stopped before its end; resume it first")
        }
    }
}

/// Fails if the run lacks anything about what goes in the bag. Returns warnings.
pub(super) fn check_gaps(selection: &Selection, clearance: &Clearance) -> Result<Vec<String>> {
    let mut unread = Vec::new();
    let mut not_seen_into = Vec::new();
    for node in selection.catalog.within(&clearance.in_bag) {
        let Some(gap) = node.gap() else { continue };
        if node.is_member() || is_whole_archive(node, gap) {
            not_seen_into.push(node.file_on_disk().id);
        } else if unread.is_empty() {
            unread.push(format!("{} ({})", node.address().path(), selection.cause_of_gap(node)?));
        } else {
            unread.push(node.address().path());
        }
    }
    if let Some(unread) = first_and_more(&unread) {
        return incomplete(
            selection,
            &format!(
                "the run is incomplete: it lacks {unread}. Resume the run, or exclude what it lacks"
            ),
        );
    }

    let mut warnings = Vec::new();
    not_seen_into.sort_unstable();
    not_seen_into.dedup();
    let archives = selection.catalog.among(&not_seen_into);
    let (whole, unpacked): (Vec<_>, Vec<_>) = archives.partition(|&row| clearance.goes_whole(row));
    for (archives, warning) in [
        (whole, "An archive goes in the bag, although not all that is in it could be read"),
        (unpacked, "An archive is unpacked, and the bag lacks what could not be read of it"),
    ] {
        let paths: Vec<_> = archives.iter().map(|archive| archive.address().path()).collect();
        warnings.extend(first_and_more(&paths).map(|paths| format!("{warning}: {paths}.")));
    }
    if selection.catalog.algorithm.is_none() {
        warnings.push(
            "The run has no checksums, so files are checked against it only by size and date. A \
             change that keeps both is not seen."
                .to_owned(),
        );
    }
    Ok(warnings)
}

/// Whether the gap is only in what an archive holds. No resuming mends a damaged archive, and it
/// must still be possible to hand one on.
fn is_whole_archive(node: Node, gap: Gap) -> bool {
    matches!(gap, Gap::NotListed | Gap::Unreadable)
        && node.archive().is_some()
        && node.size().is_some()
        && !node.lacks_checksum()
}

/// Lists the folders that go in the bag. Fails if something to copy has gone, and returns what is
/// in them that the run does not have.
pub(super) fn compare_listings(
    selection: &Selection,
    plan: &Plan,
    reading: &Reading,
) -> Result<Vec<Place>> {
    let catalog = &selection.catalog;
    let tree = Tree::new(catalog, &selection.rows);
    let follows_links = selection.run.options.follow_links;
    let to_copy: HashMap<_, _> =
        plan.files.iter().chain(&plan.folders).map(|item| (item.id, item)).collect();
    let is_on_disk =
        |item: &&Item| catalog.get(item.id).is_some_and(|row| row.is_folder() && !row.is_member());
    let folders: Vec<_> = plan.folders.iter().filter(is_on_disk).collect();
    let differences = reading.map(&folders, |folder| {
        let mut found =
            list(&folder.source).map_err(|error| Error::from(error).about(&folder.source))?;
        let mut gone = Vec::new();
        for node in catalog.among(tree.children(Some(folder.id))) {
            let is_there = match found.remove(node.name_bytes()) {
                Some(EntryKind::File | EntryKind::OnlineOnly(_) | EntryKind::Folder) => true,
                Some(EntryKind::Link) => follows_links,
                Some(EntryKind::Special(_)) | None => false,
            };
            if !is_there && let Some(item) = to_copy.get(&node.id) {
                gone.push(item.source.clone());
            }
        }
        Ok((gone, places_of(&folder.source, found)))
    })?;

    let (gone, added): (Vec<_>, Vec<_>) = differences.into_iter().unzip();
    if let Some(gone) = first_and_more(&gone.concat()) {
        let message = format!("gone since the scan: {gone}. Scan again, and then package");
        return Err(Error::of_kind(ErrorKind::NotFound, message));
    }
    Ok(added.concat())
}

/// Sorted, and without the profile and its side files.
pub(super) fn without_own_files(selection: &Selection, mut added: Vec<Place>) -> Vec<Place> {
    let profile = crate::platform::resolve(selection.profile.path()).unwrap_or_default();
    let own_files = companion_files(&profile);
    added.retain(|place| !place.resolved().is_some_and(|path| own_files.contains(&path)));
    added.sort();
    added
}

/// A folder's entries, by name.
type Entries = HashMap<Vec<u8>, EntryKind>;

pub(super) fn places_of(folder: &Place, entries: Entries) -> Vec<Place> {
    entries.into_keys().map(|name| folder.join(&Name::from_bytes(&name))).collect()
}

pub(super) fn list(folder: &Place) -> io::Result<Entries> {
    let mut found = HashMap::new();
    for entry in folder.list()? {
        let entry = entry?;
        found.insert(entry.name.bytes().to_vec(), entry.kind);
    }
    Ok(found)
}

pub(super) fn warning_of_unscanned(not_in_run: &[Place]) -> Option<String> {
    let examples = first_and_more(not_in_run)?;
    Some(format!("Left out, because it is new or the scan's options passed over it: {examples}."))
}
