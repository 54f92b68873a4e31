//! `import`, `diff` and `verify`.

use std::path::Path;
use std::time::Instant;

use super::Outcome;
use super::args::{DiffArgs, ImportArgs, VerifyArgs};
use super::console::{self, say};
use super::flags::ChangeOutputArgs;
use super::scan;
use crate::error::{Error, InFile, Result};
use crate::profile::{Profile, RunId};
use crate::report::Selection;
use crate::report::compare::{ChangeKind, Comparison, Question};
use crate::report::import::{DateOrder, DroidProfile, Imported};
use crate::scan::{Manner, Scan};
use crate::settings::{Choice, Home};
use crate::text;

fn read_csv(csv: &Path, dates: Option<DateOrder>) -> Result<Imported> {
    Imported::read(csv, dates).inspect(|imported| {
        imported.warnings.iter().for_each(|warning| say(format_args!("warning: {}: {warning}", csv.display())))
    })
}

pub(super) fn import(args: ImportArgs) -> Result<Outcome> {
    if !DroidProfile::has_the_extension(&args.file) {
        let imported = read_csv(&args.file, args.dates)?;
        let rows = text::counted(imported.row_count(), "row");
        let (_, run) = imported.save(Some(&args.profile))?;
        say(format_args!("Imported {rows} as run {} of {}.", run.0, args.profile.display()));
        return Ok(Outcome::Done);
    }
    let (started, droid) = (Instant::now(), DroidProfile::read(&args.file)?);
    droid.facts().iter().for_each(|(label, value)| say(format_args!("{label}: {value}")));
    if !args.scan {
        say("A .droid file's results can be read only by DROID: export them there as CSV, and import that.");
        say("To scan these folders again with these options, add --scan.");
        return Ok(Outcome::Done);
    }
    crate::scan::check_any_exists(&droid.roots)?;
    let signatures = Home::locate()?.signatures(&Choice::default())?;
    let scan =
        scan::work(Scan::begin(Some(&args.profile), &droid.roots, &droid.options, &signatures)?, &Manner::default())?;
    scan::summarise(&Selection::whole(scan.profile(), scan.run.id)?, started)
}

pub(super) fn diff(args: DiffArgs) -> Result<Outcome> {
    let (old, new) = (Profile::open(&args.profile)?, Profile::open(args.other.as_ref().unwrap_or(&args.profile))?);
    let new_run = new.run(args.to.map(RunId))?;
    let old_run = match (args.from, &args.other) {
        (None, None) if new_run.id.0 == 1 => {
            return Err(Error::new("it has only one run; stocktake rescan adds another")).in_file(&args.profile);
        }
        (None, None) => old.run(Some(RunId(new_run.id.0 - 1)))?,
        (from, _) => old.run(from.map(RunId))?,
    };
    [(&old, &old_run), (&new, &new_run)]
        .into_iter()
        .for_each(|(profile, run)| super::export::warn_if_unfinished(profile, run));
    say(format_args!("From {} to {}.", old_run.label(), new_run.label()));
    write(&Comparison::read((&old, &old_run), (&new, &new_run), Question::Formats)?, &args.output)
}

pub(super) fn verify(args: VerifyArgs) -> Result<Outcome> {
    let (folders, mut manner) = (scan::places(&args.folders)?, args.manner.manner());
    scan::prepare_output(console::target(args.output.output.as_deref()), &folders, &mut manner)?;
    let is_csv = args.earlier.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    let (imported, opened);
    let profile: &Profile = if is_csv {
        imported = read_csv(&args.earlier, args.dates)?.save(None)?.0;
        manner.own_files.push(args.earlier.clone());
        &imported
    } else {
        opened = Profile::open(&args.earlier)?;
        &opened
    };
    let (run, signatures) = (profile.run(args.run.map(RunId))?, Home::locate()?.signatures(&Choice::default())?);
    super::export::warn_if_unfinished(profile, &run);
    if run.options.hashes.is_empty() {
        let hashed = profile.runs()?.into_iter().rfind(|other| !other.options.hashes.is_empty());
        say(format_args!(
            "warning: {}: run {} has no checksums, so only sizes and dates are compared{}",
            args.earlier.display(),
            run.id.0,
            hashed.map(|other| format!("; --run {} has them", other.id.0)).unwrap_or_default()
        ));
    }
    let comparison = console::with_progress(&manner.monitor, || {
        crate::report::verify(profile, &run, &folders, &signatures, &manner)
    })?;
    Ok(match write(&comparison, &args.output)? {
        Outcome::Done if comparison.count(ChangeKind::Unreadable) > 0 => Outcome::SomeUnreadable,
        outcome => outcome,
    })
}

fn write(comparison: &Comparison, args: &ChangeOutputArgs) -> Result<Outcome> {
    console::write_to(args.output.as_deref(), |out| comparison.write_csv(out, args.style()))?;
    say(comparison.summary());
    Ok(if args.exit_code && !comparison.changes.is_empty() { Outcome::Different } else { Outcome::Done })
}
