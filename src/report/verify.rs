//! Checks files as they are now against an earlier record of them.

use super::compare::{Comparison, Question};
use crate::error::Result;
use crate::profile::{Options, Profile, Run};
use crate::scan::{Manner, Scan};
use crate::signature::SignatureSet;
use crate::source::{HashAlgorithm, Place};

/// Scans `folders`, or the ones that the run itself covered, and compares. The profile is not changed.
pub(crate) fn verify(
    profile: &Profile,
    run: &Run,
    folders: &[Place],
    signatures: &SignatureSet,
    manner: &Manner,
) -> Result<Comparison> {
    let roots = if folders.is_empty() { profile.roots(run.id)? } else { folders.to_vec() };
    crate::scan::check_any_exists(&roots)?;
    let hashes = Vec::from_iter(HashAlgorithm::main(&run.options.hashes));
    let mut scan =
        Scan::begin(None, &roots, &Options { archives: Vec::new(), hashes, ..run.options.clone() }, signatures)?;
    let mut manner = manner.clone();
    manner.own_files.extend(crate::profile::companion_files(profile.path()));
    scan.work(&manner)?;
    manner.monitor.control.checkpoint()?;
    Comparison::read((profile, run), (scan.profile(), &scan.run), Question::Fixity)
}
