//! Keeps outputs from being written over a profile, or over a file of the collection.
//!
//! No output replaces a file in a scanned folder, unless that file is Stocktake's earlier output.

use std::fs::Metadata;
use std::path::Path;

use super::connection::is_profile;
use super::{EXTENSION, Profile, RunId};
use crate::error::{Error, InFile, Result};
use crate::output::is_users_file;
use crate::platform;
use crate::source::Place;

/// Fails if `path` cannot be written, or if writing it would destroy a profile.
pub(crate) fn check_target(path: &Path) -> Result<()> {
    if path.extension().is_some_and(|extension| extension == EXTENSION)
        || is_profile(path).unwrap_or(false)
    {
        return Err(Error::usage("that is a profile's name; choose another for the output"))
            .in_file(path);
    }
    crate::output::check_writable(path)
}

fn is_in_bag(path: &Path) -> bool {
    let resolved = platform::canonical(path).unwrap_or_default();
    resolved.ancestors().skip(1).any(|folder| folder.join("bagit.txt").is_file())
}

/// [`check_target`], and fails if `path` is in a bag, or is a file that any run of the profile must keep.
pub(crate) fn check_output(path: &Path, profile: &Profile) -> Result<()> {
    check_target(path)?;
    if !is_users_file(path) {
        return Ok(());
    }
    if is_in_bag(path) {
        let cause = "that file is in a bag; choose another name for the output";
        return Err(Error::usage(cause)).in_file(path);
    }
    let runs = profile.runs()?;
    let mut roots = profile.roots(RunId::NEXT)?;
    for run in &runs {
        roots.extend(profile.roots(run.id)?);
    }
    check_outside_roots(path, &roots)?;
    // A link or a mount can make a file outside the roots one of the scanned files. So can a move.
    let file = path.metadata().in_file(path)?;
    for run in runs {
        for node in profile.catalog(run.id, None)?.compressed().nodes() {
            if node.size() == Some(file.len())
                && !node.is_member()
                && (path
                    .file_name()
                    .is_some_and(|name| name.as_encoded_bytes() == node.name_bytes())
                    || node.address().place().is_some_and(|place| is_at(&file, path, &place)))
            {
                return Err(refusal()).in_file(path);
            }
        }
    }
    Ok(())
}

/// Fails if `path` is a file that a scan of `roots` must keep.
pub(crate) fn check_outside_roots(path: &Path, roots: &[Place]) -> Result<()> {
    if roots.is_empty() || !is_users_file(path) {
        return Ok(());
    }
    // The two differ if there is a link on the way.
    let spellings = [platform::absolute(path), platform::resolve(path)];
    let mut enclosing = Vec::new();
    for ancestor in spellings.iter().flatten().flat_map(|spelling| spelling.ancestors()) {
        if let Ok(found) = platform::verbatim(ancestor).metadata() {
            enclosing.push((found, ancestor));
        }
    }
    for root in roots {
        if enclosing.iter().any(|(found, ancestor)| is_at(found, ancestor, root)) {
            return Err(refusal()).in_file(path);
        }
    }
    Ok(())
}

/// Whether what was `found` at `path` is also at `place`.
fn is_at(found: &Metadata, path: &Path, place: &Place) -> bool {
    place.path().is_some_and(|other| platform::is_same_file(found, path, other))
}

fn refusal() -> Error {
    Error::usage(
        "that file is in a scanned folder, and is not an earlier output of Stocktake's; \
         choose another name for the output",
    )
}
