//! Checks files as they are now against an earlier record of them.

use std::collections::HashSet;

use super::compare::{CompareMode, Comparison, depends_on_size_or_date};
use super::left_behind::{LeftBehind, folders_above};
use crate::error::{InFile, Result};
use crate::profile::filter::Filter;
use crate::profile::{Options, Profile, Run};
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
