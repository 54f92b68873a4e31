//! `scan`, `resume` and `rescan`.

use std::ffi::OsString;
use std::path::Path;
use std::time::Instant;

use super::args::{RescanArgs, ResumeArgs, ScanArgs};
use super::console::{self, say, warn};
use super::{Outcome, output_checks, stream, summary};
use crate::analysis::Selection;
use crate::error::{InFile, Result};
use crate::export::{Export, ExportFormat};
use crate::profile::{Options, Profile};
use crate::scan::{Scan, ScanRuntime, check_any_exists, read_path_list};
use crate::settings::Home;
use crate::signature::SignatureSet;
use crate::source::{HashAlgorithm, Place};
use crate::text;

pub(super) fn scan(args: ScanArgs) -> Result<Outcome> {
    let started = Instant::now();
    let home = Home::locate()?;
    let export = args.output.export(home.preferences()?.policy)?;
    let mut options = args.options.apply_to(Options::default());
    if export.format == ExportFormat::Manifest {
        // A manifest is a list of checksums, so the scan must compute one.
        if !options.hashes.is_empty() && !options.hashes.contains(&HashAlgorithm::Sha256) {
            console::warn(
                "scan's manifest is of SHA-256; for another algorithm, scan to a profile and export that",
            );
        }
        options.add_hashes(&[HashAlgorithm::Sha256]);
    }
    let output = console::output_file(args.output.output.as_deref());
    let mut runtime = args.download.apply_to(args.runtime.runtime());
    let mut roots = parse_roots(&args.paths)?;
    output_checks::check_before_scan(output, &roots, &mut runtime)?;
    let signatures = home.signatures(&args.signatures.choice())?;

    if let Some(list) = &args.files_from {
        let listed_roots = read_path_list(list)?;
        let can_stream =
            export.format == ExportFormat::JsonLines && args.profile.is_none() && output.is_none();
        if can_stream {
            let all_roots = roots.into_iter().map(Ok).chain(listed_roots);
            return stream::scan_to_stdout(all_roots, &options, &signatures, &runtime);
        }
        for root in listed_roots {
            roots.push(root?);
        }
    }

    let mut scan = Scan::begin(args.profile.as_deref(), &roots, &options, &signatures)?;
    run_with_progress(&mut scan, &runtime)?;
    output_checks::check_after_scan(output, scan.profile())?;
    let selection = Selection::whole(scan.profile(), scan.run.id)?;

    // Results that are kept in a profile are written out only on request.
    let export_was_requested = args.output.output.is_some() || args.output.format.is_some();
    let outcome = if args.profile.is_none() || export_was_requested {
        export_and_summarise(&export, &selection, output, started)?
    } else {
        summary::summarise(&selection, started)?
    };
    if args.signatures.signature.is_none() {
        advise_if_signatures_are_old(&home, &signatures);
    }
    Ok(outcome)
}

fn export_and_summarise(
    export: &Export,
    selection: &Selection,
    output: Option<&Path>,
    started: Instant,
) -> Result<Outcome> {
    let selections = std::slice::from_ref(selection);
    if let Err(error) = console::write_to(output, |out| export.write(selections, out)) {
        // A manifest of an incomplete run is refused, and the summary lists what it would lack.
        // The export's error is the one to report, even if the summary fails too.
        if !selection.completeness().is_complete() {
            let _ = summary::summarise(selection, started);
            if console::stdout_is_closed() {
                return Ok(Outcome::Incomplete);
            }
        }
        return Err(error);
    }
    summary::summarise(selection, started)
}

fn advise_if_signatures_are_old(home: &Home, in_use: &SignatureSet) {
    if !in_use.is_recent() && !home.has_recent_release() {
        say("These signatures are over a year old. For newer ones: stocktake signatures update");
    }
}

pub(super) fn resume(args: ResumeArgs) -> Result<Outcome> {
    let started = Instant::now();
    let mut scan = Scan::resume(&args.profile, None)?;
    scan.add_hashes(&args.hash)?;
    if args.properties {
        scan.add_properties()?;
    }
    let runtime = args.download.apply_to(args.runtime.runtime());
    run_with_progress(&mut scan, &runtime)?;

    let progress = runtime.monitor.progress();
    let finished_before = text::counted(progress.earlier, "file");
    say(format_args!("{finished_before} had been finished already."));
    if progress.read_again > 0 {
        let changed = text::counted(progress.read_again, "file");
        say(format_args!("{changed} had changed since the stop, and had to be read again."));
    }
    summary::summarise_scan(&scan, started)
}

pub(super) fn rescan(args: RescanArgs) -> Result<Outcome> {
    let started = Instant::now();
    let (roots, stored_options) = latest_roots_and_options(&args.profile)?;
    check_any_exists(&roots)?;
    let signatures = Home::locate()?.signatures(&args.signatures.choice())?;
    let options = args.options.apply_to(stored_options);
    let mut scan = Scan::begin(Some(&args.profile), &roots, &options, &signatures)?;
    run_with_progress(&mut scan, &args.download.apply_to(args.runtime.runtime()))?;
    let outcome = summary::summarise_scan(&scan, started)?;
    say(format_args!("To see what changed: stocktake diff {}", args.profile.display()));
    Ok(outcome)
}

/// What the profile's latest run scanned, and how.
fn latest_roots_and_options(path: &Path) -> Result<(Vec<Place>, Options)> {
    let profile = Profile::open(path)?;
    let run = profile.run(None)?;
    run.check_options().in_file(path)?;
    let roots = profile.roots(run.id)?;
    Ok((roots, run.options.with_new_types()))
}

/// The files and folders to scan. Fails if all of them are missing. If only some are, the scan
/// gives each of those a row that says so.
pub(super) fn parse_roots(paths: &[OsString]) -> Result<Vec<Place>> {
    let mut roots = Vec::new();
    for path in paths {
        roots.push(Place::parse(path).in_file(Path::new(path))?);
    }
    check_any_exists(&roots)?;
    Ok(roots)
}

/// Shows the scan's warnings, then runs it to its end with a progress bar.
pub(super) fn run_with_progress(scan: &mut Scan, runtime: &ScanRuntime) -> Result<()> {
    for warning in scan.warnings() {
        warn(warning);
    }
    console::with_progress(&runtime.monitor, || scan.work(runtime))
}
