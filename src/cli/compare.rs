//! `diff`, which compares two runs, and `verify`, which compares a run with the files on disk.

use std::path::Path;

use super::args::{DiffArgs, VerifyArgs};
use super::console::{self, say, warn};
use super::flags::ChangeOutputArgs;
use super::summary::{warn_if_unfinished, warn_of_left_behind};
use super::{Outcome, bags, import, listed_output, output_checks, scan};
use crate::analysis::compare::{CompareMode, Comparison};
use crate::analysis::{self, LeftBehind};
use crate::error::{Error, ErrorKind, InFile, Result};
use crate::profile::{Profile, Run, RunId};
use crate::scan::ScanRuntime;
use crate::settings::{Choice, Home};
use crate::source::Place;

pub(super) fn diff(args: DiffArgs) -> Result<Outcome> {
    let new_path = args.other.as_ref().unwrap_or(&args.profile);
    let old_profile = Profile::open(&args.profile)?;
    let new_profile = Profile::open(new_path)?;
    let new_run = new_profile.run(args.to.map(RunId))?;
    let old_run = choose_old_run(&args, &old_profile, &new_run)?;

    warn_if_unfinished(&old_profile, &old_run);
    warn_if_unfinished(&new_profile, &new_run);
    warn_if_no_algorithm_is_shared(&old_run, &new_run);
    say(format_args!("From {} to {}.", old_run.label(), new_run.label()));
    let comparison =
        Comparison::read((&old_profile, &old_run), (&new_profile, &new_run), CompareMode::Formats)?;
    let comparisons = std::slice::from_ref(&comparison);
    write_changes(comparisons, &args.output)?;
    say(comparison.summary());
    Ok(outcome_of(comparisons, args.output.exit_code.unwrap_or(false)))
}

/// The run that `--from` names. Otherwise it is the first profile's latest run if there are two
/// profiles, and the run before `new_run` if there is one profile.
fn choose_old_run(args: &DiffArgs, old_profile: &Profile, new_run: &Run) -> Result<Run> {
    if let Some(number) = args.from {
        return old_profile.run(Some(RunId(number)));
    }
    if args.other.is_some() {
        return old_profile.run(None);
    }
    let RunId(new_number) = new_run.id;
    if new_number == 1 {
        let cause = "it has only one run; stocktake rescan adds another";
        return Err(Error::of_kind(ErrorKind::NotFound, cause)).in_file(&args.profile);
    }
    old_profile.run(Some(RunId(new_number - 1)))
}

/// Someone who asked for checksums in both runs would assume that they were compared.
fn warn_if_no_algorithm_is_shared(old_run: &Run, new_run: &Run) {
    let old_algorithms = &old_run.options.hashes;
    let new_algorithms = &new_run.options.hashes;
    if old_algorithms.is_empty() || new_algorithms.is_empty() {
        return;
    }
    if old_algorithms.iter().any(|algorithm| new_algorithms.contains(algorithm)) {
        return;
    }
    warn(format_args!(
        "the runs share no checksum algorithm (the earlier has {}, the later {}), \
        so a change that keeps a file's size and format is not seen",
        algorithm_names(old_run),
        algorithm_names(new_run)
    ));
}

fn algorithm_names(run: &Run) -> String {
    let names: Vec<_> = run.options.hashes.iter().map(|algorithm| algorithm.label()).collect();
    names.join(" and ")
}

pub(super) fn verify(args: VerifyArgs) -> Result<Outcome> {
    if bags::is_folder_or_list(&args.earlier) {
        return bags::verify(&args);
    }
    if is_blank(&args.earlier) {
        return Err(Error::invalid("the file is empty, so there is nothing to check against"))
            .in_file(&args.earlier);
    }
    let folders = scan::parse_roots(&args.folders)?;
    let mut runtime = args.download.apply_to(args.runtime.runtime());
    let output = console::output_file(args.output.output.as_deref());
    output_checks::check_and_exclude_from_scan(output, &folders, &mut runtime)?;
    if is_csv(&args.earlier) {
        let imported = import::read_csv(&args.earlier, args.csv.hints())?;
        let (temporary_profile, _run) = imported.save(None)?;
        // If the CSV lies among the files that it lists, it must not be reported as added.
        runtime.own_files.push(args.earlier.clone());
        verify_profile(&temporary_profile, &args, &folders, &runtime)
    } else {
        let profile = Profile::open(&args.earlier)?;
        verify_profile(&profile, &args, &folders, &runtime)
    }
}

/// Whether the file holds no more than a byte-order mark and white space. False if it cannot be
/// read, because reading it as a profile or a CSV then gives the error.
fn is_blank(path: &Path) -> bool {
    /// Less than any profile, so that none is read here.
    const MOST_BYTES: u64 = 256;
    if !path.metadata().is_ok_and(|found| found.is_file() && found.len() <= MOST_BYTES) {
        return false;
    }
    let Ok(bytes) = std::fs::read(path) else { return false };
    let (text, _, _) = encoding_rs::UTF_8.decode(&bytes);
    text.trim().is_empty()
}

/// Whether `verify` reads this file as a CSV. Any other file is opened as a profile.
pub(super) fn is_csv(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["csv", "tsv", "txt"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

fn verify_profile(
    profile: &Profile,
    args: &VerifyArgs,
    folders: &[Place],
    runtime: &ScanRuntime,
) -> Result<Outcome> {
    let mut run = profile.run(args.run.map(RunId))?;
    let mut earlier_parts = Vec::new();
    if args.run.is_none() && folders.is_empty() {
        earlier_parts = earlier_parts_to_verify(profile, run.id)?;
    } else if args.run.is_none() {
        run = latest_run_with(profile, run, folders)?;
    }
    if let Some(output) = console::output_file(args.output.output.as_deref()) {
        listed_output::check(output, profile, run.id, folders)?;
    }
    let signatures = Home::locate()?.signatures(&Choice::default())?;
    let mut runs = vec![&run];
    runs.extend(earlier_parts.iter().map(|part| &part.run));
    for run in &runs {
        warn_if_unfinished(profile, run);
        if run.options.hashes.is_empty() {
            warn_of_no_checksums(profile, run, &runs, &args.earlier)?;
        }
    }
    let comparisons = console::with_progress(&runtime.monitor, || -> Result<_> {
        let mut comparisons = vec![analysis::verify(profile, &run, folders, &signatures, runtime)?];
        for part in &earlier_parts {
            comparisons.push(analysis::verify_left_behind(profile, part, &signatures, runtime)?);
        }
        Ok(comparisons)
    })?;
    write_changes(&comparisons, &args.output)?;
    if let [only] = &comparisons[..] {
        say(only.summary());
    } else {
        for (run, comparison) in runs.iter().zip(&comparisons) {
            say(format_args!("Against run {}: {}", run.id.0, comparison.summary()));
        }
    }
    Ok(outcome_of(&comparisons, args.fails_on_difference()))
}

/// The folders that only runs before `latest` have, less those that were renamed since.
fn earlier_parts_to_verify(profile: &Profile, latest: RunId) -> Result<Vec<LeftBehind>> {
    let mut parts = analysis::left_behind(profile, latest)?;
    for part in &mut parts {
        if let Some(warning) = part.remove_renamed(profile)? {
            warn(warning);
        }
    }
    parts.retain(|part| !part.folders.is_empty());
    Ok(parts)
}

/// An earlier run if it is the last to have all of `folders`, and otherwise `latest`.
fn latest_run_with(profile: &Profile, latest: Run, folders: &[Place]) -> Result<Run> {
    for part in analysis::left_behind(profile, latest.id)? {
        if folders.iter().all(|folder| part.folders.contains(folder)) {
            say(format_args!("Run {} is the latest that has what you named.", part.run.id.0));
            return Ok(part.run);
        }
    }
    warn_of_left_behind(profile, latest.id)?;
    Ok(latest)
}

/// Also names the profile's latest run that has checksums, if there is one. A run that is `in_use`
/// already is of other folders.
fn warn_of_no_checksums(profile: &Profile, run: &Run, in_use: &[&Run], path: &Path) -> Result<()> {
    let mut runs = profile.runs()?;
    runs.retain(|other| !in_use.contains(&other));
    let advice = match runs.iter().rfind(|other| !other.options.hashes.is_empty()) {
        Some(other) => format!("; --run {} has them", other.id.0),
        None => String::new(),
    };
    warn(format_args!(
        "{}: run {} has no checksums, \
        so a change that keeps a file's size and date is not seen{advice}",
        path.display(),
        run.id.0
    ));
    Ok(())
}

fn write_changes(comparisons: &[Comparison], args: &ChangeOutputArgs) -> Result<()> {
    let written = console::write_to(args.output.as_deref(), |out| {
        Comparison::write_together(comparisons, out, args.style(), args.all)
    });
    console::unless_closed(written)
}

fn outcome_of(comparisons: &[Comparison], fails_on_difference: bool) -> Outcome {
    if fails_on_difference && comparisons.iter().any(|each| !each.changes.is_empty()) {
        Outcome::Different
    } else if comparisons.iter().all(Comparison::is_complete) {
        Outcome::Done
    } else {
        Outcome::Incomplete
    }
}
