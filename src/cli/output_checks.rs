//! Refuses an output that would replace a file that the command uses, before any work is done.

use std::fs;
use std::path::{Path, PathBuf};

use super::args::Command;
use super::{compare, console};
use crate::error::{Error, InFile, Result};
use crate::output::{check_not_an_input, folder_of, is_users_file};
use crate::platform::{self, canonical};
use crate::profile::{Profile, check_output, check_outside_roots, check_target, companion_files};
use crate::scan::ScanRuntime;
use crate::source::Place;

/// How many links in a row are followed. This is Linux's limit, and it ends a circle of links.
const MAX_LINKS: usize = 40;

/// Checks the output against the command's other files, and against its profiles' side files and
/// scanned folders.
///
/// Three cases are checked elsewhere: [`check_target`] refuses a profile itself,
/// [`check_before_scan`] a file that is to be scanned, and
/// [`super::listed_output::check`] a file that is to be verified.
pub(super) fn check_command(command: &Command) -> Result<()> {
    let mut inputs: Vec<&Path> = Vec::new();
    let mut profiles: Vec<&PathBuf> = Vec::new();
    let output = match command {
        Command::Scan(args) => {
            inputs.extend(args.files_from.as_deref());
            inputs.extend(args.output.template.as_deref());
            inputs.extend(args.signatures.paths());
            profiles.extend(&args.profile);
            args.output.output.as_deref()
        }
        Command::Export(args) => {
            inputs.extend(args.rows.policy.iter().map(PathBuf::as_path));
            inputs.extend(args.output.template.as_deref());
            profiles.extend(&args.rows.profiles);
            args.output.output.as_deref()
        }
        Command::Report(args) => {
            inputs.extend(args.rows.policy.iter().map(PathBuf::as_path));
            profiles.extend(&args.rows.profiles);
            Some(args.output.as_path())
        }
        Command::Diff(args) => {
            profiles.push(&args.profile);
            profiles.extend(&args.other);
            args.output.output.as_deref()
        }
        Command::Verify(args) => {
            inputs.push(&args.earlier);
            if !compare::is_csv(&args.earlier) {
                profiles.push(&args.earlier);
            }
            args.output.output.as_deref()
        }
        // `droid` makes the same checks once it has parsed its own flags.
        Command::Droid { .. } => None,
        Command::Resume(_)
        | Command::Rescan(_)
        | Command::Import(_)
        | Command::Mark(_)
        | Command::Relocate(_)
        | Command::Explain(_)
        | Command::Extract(_)
        | Command::Package(_)
        | Command::Signatures(_)
        | Command::Completions { .. }
        | Command::Manual { .. } => None,
        #[cfg(feature = "queue")]
        Command::Queue(_) => None,
    };
    let Some(output) = console::output_file(output) else { return Ok(()) };
    check_not_an_input(output, &inputs)?;
    check_not_a_side_file(output, &profiles)?;
    // `verify` has a more exact message for a file that it is to check, and then does the same.
    if matches!(command, Command::Verify(_)) {
        return Ok(());
    }
    check_not_scanned(output, &profiles)
}

/// Fails if `output` is a file that one of the profiles must keep.
pub(super) fn check_not_scanned(output: &Path, profiles: &[impl AsRef<Path>]) -> Result<()> {
    if !output.is_file() {
        return Ok(());
    }
    for path in profiles {
        // The command itself makes a profile that is missing, or says why it cannot be opened.
        if let Ok(profile) = Profile::open(path.as_ref()) {
            check_output(output, &profile)?;
        }
    }
    Ok(())
}

/// [`check_and_exclude_from_scan`], and fails if the output is a file that the scan must keep.
pub(super) fn check_before_scan(
    output: Option<&Path>,
    roots: &[Place],
    runtime: &mut ScanRuntime,
) -> Result<()> {
    let excluded_before = runtime.own_files.len();
    check_and_exclude_from_scan(output, roots, runtime)?;
    let Some(output) = output else { return Ok(()) };
    if is_users_file(output) {
        // If a link leads the scan to it, it must get a row, for `check_after_scan` to find.
        runtime.own_files.truncate(excluded_before);
    }
    check_outside_roots(output, roots)
}

/// Only the scan finds where links lead, and which files a list names.
pub(super) fn check_after_scan(output: Option<&Path>, profile: &Profile) -> Result<()> {
    output.map_or(Ok(()), |output| check_output(output, profile))
}

/// Fails if `output` is the lock or one of the logs of a profile. An output under such a name
/// would be deleted when the profile is closed, or would keep the profile from opening again.
pub(super) fn check_not_a_side_file(output: &Path, profiles: &[impl AsRef<Path>]) -> Result<()> {
    let resolved_output = resolve(output);
    for profile in profiles {
        let profile = profile.as_ref();
        if resolve(profile) == resolved_output {
            // `check_target` refuses this, with a message of its own.
            continue;
        }
        if companion_files(profile)
            .iter()
            .any(|file| is_same_name(&resolve(file), &resolved_output))
        {
            let cause = format!(
                "the profile {} needs that name for a working file; choose another for the output",
                profile.display()
            );
            return Err(Error::usage(cause)).in_file(output);
        }
    }
    Ok(())
}

fn is_same_name(a: &Path, b: &Path) -> bool {
    let ignores_case = cfg!(any(windows, target_os = "macos"));
    a == b || (ignores_case && a.as_os_str().eq_ignore_ascii_case(b))
}

/// The path with its links resolved. Unlike [`canonical`], this does not need the file to exist.
fn resolve(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(link_target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(link_target);
    }
    if let Some(name) = path.file_name()
        && let Ok(folder) = canonical(folder_of(&path))
    {
        return folder.join(name);
    }
    path
}

/// Checks that the output can be written and is none of `roots`, so that no scan is wasted. Then
/// tells the scan to leave the output out, in case it lies in a folder that is scanned.
pub(super) fn check_and_exclude_from_scan(
    output: Option<&Path>,
    roots: &[Place],
    runtime: &mut ScanRuntime,
) -> Result<()> {
    let Some(output) = output else {
        runtime.own_files.extend(platform::standard_output_file());
        return Ok(());
    };
    check_target(output)?;
    runtime.own_files.push(output.to_owned());

    // An output that does not exist yet cannot be one of the files to scan.
    let Ok(resolved_output) = canonical(output) else { return Ok(()) };
    let plain_output = platform::plain(resolved_output.clone());
    for root in roots {
        if root.resolved().is_some_and(|resolved_root| resolved_root == plain_output) {
            let cause = "that is one of the files to scan; choose another name for the output";
            return Err(Error::usage(cause)).in_file(output);
        }
    }
    runtime.own_files.push(resolved_output);
    Ok(())
}
