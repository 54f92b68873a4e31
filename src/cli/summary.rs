//! What is said on standard error about a run: its totals, and what it lacks.
//!
//! A gap is a row that is unreadable or online only, is not listed to its end, or lacks a checksum.

use std::time::Instant;

use super::Outcome;
use super::console::{say, warn};
use crate::analysis::{Concern, Selection, Totals, describe_left_behind};
use crate::error::Result;
use crate::finding::FindingKind;
use crate::profile::{Completeness, Profile, Run, RunId, RunState, Status};
use crate::scan::Scan;
use crate::settings::Policy;
use crate::text;

/// How many gaps a summary names. More would push the totals off the screen.
const MAX_GAPS_NAMED: usize = 10;

pub(super) fn summarise_scan(scan: &Scan, started: Instant) -> Result<Outcome> {
    let selection = Selection::whole(scan.profile(), scan.run.id)?;
    summarise(&selection, started)
}

/// Says what the run found and what it lacks. The outcome is whether it is complete.
pub(super) fn summarise(selection: &Selection, started: Instant) -> Result<Outcome> {
    let totals = Totals::of(&selection.catalog, &selection.rows, &Policy::default());
    say(format_args!("{}.", totals.summary()));
    for concern in [Concern::CutShort, Concern::PropertiesUnreadable] {
        let count = totals.concern(concern);
        if count > 0 {
            let files = text::counted(count, "file");
            say(format_args!("{}: {files} (--problem {}).", concern.label(), concern.key()));
        }
    }

    let seconds = started.elapsed().as_secs_f64();
    let mut line = format!("Signatures {}. {seconds:.1} s.", selection.run.signatures);
    if !is_temporary(selection.profile) {
        line += &format!(" Run {} of {}.", selection.run.id.0, selection.profile.path().display());
    }
    say(line);
    warn_of_empty_roots(selection);
    warn_of_left_behind(selection.profile, selection.run.id)?;
    ask_to_look_again(selection);

    let completeness = selection.completeness();
    if completeness.is_complete() {
        if completeness.has_unopened_files() || completeness.has_shortened_paths() {
            say(completeness.sentence());
        }
        advise_on_email(&completeness);
        return Ok(Outcome::Done);
    }
    say(completeness.sentence());
    name_first_gaps(selection, completeness.rows_with_gaps())?;
    advise_on_gaps(selection);
    advise_on_email(&completeness);
    Ok(Outcome::Incomplete)
}

/// A share that is not mounted looks like an empty folder, and its run like a complete one.
fn warn_of_empty_roots(selection: &Selection) {
    let advice =
        if is_temporary(selection.profile) { "" } else { " stocktake resume looks in it again." };
    for root in selection.nodes().filter(|node| node.parent_id().is_none()) {
        if root.is_folder() && root.status() == Status::Empty {
            warn(format_args!(
                "{} is empty; if it is a share or a disk, check that it is mounted.{advice}",
                root.address().path()
            ));
        }
    }
}

/// Warns if earlier runs have folders that this run lacks.
pub(super) fn warn_of_left_behind(profile: &Profile, run: RunId) -> Result<()> {
    if let Some(lack) = describe_left_behind(profile, run)? {
        warn(format_args!(
            "{}: {lack}. To have everything in one run, scan all the folders together",
            profile.path().display()
        ));
    }
    Ok(())
}

/// Warns if some rows are not what was marked.
pub(super) fn ask_to_look_again(selection: &Selection) {
    if let Some(request) = selection.catalog.request_to_look_again() {
        warn(request);
        let profile = selection.profile.path().display();
        let filter = "--filter \"look_again = true\"";
        say(format_args!("To list them: stocktake export {profile} {filter}"));
        say(format_args!("To decide on them all: stocktake mark {profile} {filter} --decision D"));
    }
}

fn advise_on_email(completeness: &Completeness) {
    if completeness.has_closed_email() {
        say("A scan with --email lists messages and their attachments.");
    }
}

fn name_first_gaps(selection: &Selection, gap_count: u64) -> Result<()> {
    let gaps = selection.nodes().filter(|node| node.gap().is_some());
    for node in gaps.take(MAX_GAPS_NAMED) {
        say(format_args!("  {}: {}", node.address().path(), selection.cause_of_gap(node)?));
    }
    let not_named = gap_count.saturating_sub(MAX_GAPS_NAMED as u64);
    if not_named > 0 {
        let more = text::count(not_named);
        say(format_args!("  and {more} more, which export --problem incomplete lists"));
    }
    Ok(())
}

fn advise_on_gaps(selection: &Selection) {
    if selection.nodes().any(|node| node.findings().has(FindingKind::Changed)) {
        say("Files that have changed since they were identified keep their results, \
            and have no checksum added.");
    }
    let completeness = selection.completeness();
    if let Some(bytes) = completeness.download_size() {
        let command = if is_temporary(selection.profile) { "scan" } else { "resume" };
        let size = text::size(bytes);
        say(format_args!(
            "stocktake {command} --download reads the online-only files, and downloads {size}."
        ));
    }
    if !is_temporary(selection.profile) && completeness.is_worth_resuming() {
        say("stocktake resume tries these again. \
            If they were changed or removed on purpose, use stocktake rescan.");
    }
}

/// A scan without `--profile` keeps its results in a profile that has no path.
fn is_temporary(profile: &Profile) -> bool {
    profile.path().as_os_str().is_empty()
}

/// Warns if the run was interrupted, and if it has gaps.
pub(super) fn warn_if_incomplete(selection: &Selection) {
    warn_if_unfinished(selection.profile, &selection.run);
    let completeness = selection.completeness();
    if !completeness.is_complete() {
        warn(format_args!("{}: {}", selection.profile.name(), completeness.sentence()));
    }
}

/// Warns if the run was interrupted.
pub(super) fn warn_if_unfinished(profile: &Profile, run: &Run) {
    if run.state == RunState::Unfinished {
        let path = profile.path().display();
        warn(format_args!("{path}: the run is not finished; stocktake resume finishes it"));
    }
}
