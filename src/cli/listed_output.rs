//! Refuses an output of `verify` that would replace a file that the profile or CSV lists.

use std::collections::HashSet;
use std::path::Path;

use crate::analysis::Selection;
use crate::error::{Error, InFile, Result};
use crate::extract::names::folded;
use crate::platform;
use crate::profile::{Catalog, Identity, Node, Profile, RunId, check_output, check_outside_roots};
use crate::source::Place;

/// Fails if `output` is a file that any run lists, or stands in one of `folders` for a file of the
/// run that is verified. Any other file in the scanned folders must be an earlier output.
pub(super) fn check(
    output: &Path,
    profile: &Profile,
    verified: RunId,
    folders: &[Place],
) -> Result<()> {
    // An output that does not exist yet replaces nothing.
    let Ok(resolved) = platform::resolve(output) else { return Ok(()) };
    // The two differ if the output is a link.
    let names = [output, &resolved]
        .map(|path| folded(&path.file_name().unwrap_or_default().to_string_lossy()));
    for run in profile.runs()? {
        let catalog = Selection::whole(profile, run.id)?.catalog;
        for file in catalog.nodes().filter(|node| !node.is_folder() && !node.is_member()) {
            if !names.contains(&folded(file.name())) {
                continue;
            }
            let listed = file.address().place().and_then(|place| place.resolved());
            if listed.as_ref() == Some(&resolved)
                || (run.id == verified && stands_for(&resolved, file, folders))
            {
                let cause = "that is one of the files to check; choose another name for the output";
                return Err(Error::usage(cause)).in_file(output);
            }
        }
    }
    check_outside_roots(output, folders)?;
    check_output(output, profile)
}

/// Whether `output` has the path in one of `folders` that `file` had where it was scanned.
fn stands_for(output: &Path, file: Node, folders: &[Place]) -> bool {
    let path = comparable(&Identity::of(file));
    for folder in folders.iter().filter_map(Place::resolved) {
        let Ok(below) = output.strip_prefix(folder) else { continue };
        let mut ending = String::new();
        for name in below {
            ending.push('/');
            ending.push_str(&folded(&name.to_string_lossy()));
        }
        if let Some(start) = path.strip_suffix(&ending)
            && replaceable_folders(file.catalog()).contains(start)
        {
            return true;
        }
    }
    false
}

/// What a folder that is named to `verify` can stand for: a root, or a folder above all the roots.
fn replaceable_folders(catalog: &Catalog) -> HashSet<String> {
    let roots = catalog.nodes().filter(|node| node.parent_id().is_none());
    let roots: Vec<_> = roots.map(Identity::of).collect();
    let mut folders: HashSet<_> = roots.iter().map(comparable).collect();
    let common = Identity::common_folder(&roots).as_ref().map(comparable).unwrap_or_default();
    for (end, _) in common.match_indices('/') {
        folders.insert(common[..end].to_owned());
    }
    folders.insert(common);
    folders
}

/// Folded, and with a slash before each name, even in a CSV whose paths are relative.
fn comparable(path: &Identity) -> String {
    format!("/{}", folded(path.to_string().trim_start_matches('/')))
}
