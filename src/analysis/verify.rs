//! Checks files as they are now against an earlier record of them.

use std::collections::HashSet;
use std::hash::BuildHasher;

use super::compare::{CompareMode, Comparison, depends_on_size_or_date};
use super::left_behind::{LeftBehind, folders_above, is_gone, name_folders};
use super::selection::read_run;
use crate::error::{InFile, Result};
use crate::profile::filter::Filter;
use crate::profile::{Identity, Node, Options, Profile, Run, RunId};
use crate::scan::{Scan, ScanRuntime};
use crate::signature::SignatureSet;
use crate::source::Place;

/// Scans `folders`, or the ones that the run itself covered, and compares. The profile is not
/// changed.
pub(crate) fn verify(
    profile: &Profile,
    run: &Run,
    folders: &[Place],
    signatures: &SignatureSet,
    runtime: &ScanRuntime,
) -> Result<Comparison> {
    run.check_options().in_file(profile.path())?;
    let roots = if folders.is_empty() { profile.roots(run.id)? } else { folders.to_vec() };
    crate::scan::check_any_exists(&roots)?;
    let scan = scan_again(profile, run, &roots, signatures, runtime)?;
    Comparison::read((profile, run), (scan.profile(), &scan.run), CompareMode::Fixity)
}

/// As [`verify`], for only those folders of an earlier run that no later run has.
pub(crate) fn verify_left_behind(
    profile: &Profile,
    earlier: &LeftBehind,
    signatures: &SignatureSet,
    runtime: &ScanRuntime,
) -> Result<Comparison> {
    let LeftBehind { run, folders } = earlier;
    run.check_options().in_file(profile.path())?;
    let wanted: HashSet<&Place> = folders.iter().collect();
    let mut left_out = profile.roots(run.id)?;
    left_out.retain(|root| !wanted.contains(root));
    // A subfolder that was scanned again on its own is checked against that later run.
    for later in profile.runs()? {
        if later.id > run.id && later.options.recurse && later.options.only.is_empty() {
            for root in profile.roots(later.id)? {
                if folders_above(&root).iter().any(|folder| wanted.contains(folder)) {
                    left_out.push(root);
                }
            }
        }
    }
    let scan = scan_again(profile, run, folders, signatures, runtime)?;
    let now = (scan.profile(), &scan.run);
    Comparison::read_without((profile, run), now, CompareMode::Fixity, &left_out)
}

fn scan_again(
    profile: &Profile,
    run: &Run,
    roots: &[Place],
    signatures: &SignatureSet,
    runtime: &ScanRuntime,
) -> Result<Scan> {
    let mut options = Options {
        archives: Vec::new(),
        email: Some(false),
        properties: false,
        ..run.options.clone()
    };
    if depends_on_size_or_date(&options.only) {
        // A file that has changed may no longer pass the filter, and would then seem to be missing.
        options.only = Filter::default();
    }
    let mut scan = Scan::begin(None, roots, &options, signatures)?;
    let mut runtime = runtime.clone();
    runtime.own_files.extend(crate::profile::companion_files(profile.path()));
    scan.work(&runtime)?;
    runtime.monitor.control.checkpoint()?;
    Ok(scan)
}

impl LeftBehind {
    /// Removes the folders that were renamed and then scanned again, and returns their names.
    ///
    /// A folder counts as renamed if it is gone, and later runs have the names and sizes of at
    /// least half of its files. Any other that is gone is lost or not mounted, and must not pass.
    pub fn remove_renamed(&mut self, profile: &Profile) -> Result<Option<String>> {
        let (gone, present): (Vec<_>, Vec<_>) = self.folders.drain(..).partition(is_gone);
        self.folders = present;
        if gone.is_empty() {
            return Ok(None);
        }
        let superseded = superseded_roots(profile, self.run.id)?;
        let (renamed, lost): (Vec<_>, Vec<_>) =
            gone.into_iter().partition(|folder| superseded.contains(&Identity::of_place(folder)));
        self.folders.extend(lost);
        Ok(if renamed.is_empty() { None } else { Some(name_folders(&renamed, self.run.id)) })
    }
}

/// The roots of `run` that have at least half of their files, by name and size, in later runs.
fn superseded_roots(profile: &Profile, run: RunId) -> Result<HashSet<Identity>> {
    let is_file = |node: &Node| !node.is_folder() && !node.is_member();
    // Only hashes are kept, because a run can have millions of names.
    let hasher = foldhash::quality::FixedState::default();
    let key = |file: Node| hasher.hash_one((crate::text::folded(file.name()), file.size()));
    let mut later_files = HashSet::new();
    for later in profile.runs()?.iter().filter(|later| later.id > run) {
        let (_, catalog) = read_run(profile, Some(later.id))?;
        later_files.extend(catalog.nodes().filter(is_file).map(key));
    }

    let (_, catalog) = read_run(profile, Some(run))?;
    // For each root, the files that were found less those that were not.
    let mut balances = vec![0_i64; catalog.id_limit()];
    for file in catalog.nodes().filter(is_file) {
        let root = file.lineage().last().unwrap_or(file);
        balances[root.id.index()] += if later_files.contains(&key(file)) { 1 } else { -1 };
    }
    let roots = catalog.nodes().filter(|node| node.parent_id().is_none());
    Ok(roots.filter(|root| balances[root.id.index()] >= 0).map(Identity::of).collect())
}
