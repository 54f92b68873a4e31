//! `verify` for a bag, or for a list of checksums.

use std::path::Path;

use super::args::VerifyArgs;
use super::console::{self, say};
use super::{Outcome, output_checks, scan};
use crate::bag::{self, Check, Reading, Validity};
use crate::error::{Error, InFile, Result};
use crate::source::Place;

/// Whether `verify` takes this for a bag, a folder with a list in it, or a list.
pub(super) fn is_folder_or_list(path: &Path) -> bool {
    crate::platform::verbatim(path).is_dir() || bag::is_list(path)
}

pub(super) fn verify(args: &VerifyArgs) -> Result<Outcome> {
    if args.run.is_some() {
        return Err(Error::usage("only a profile has runs to choose with --run"));
    }
    let mut runtime = args.download.apply_to(args.runtime.runtime());
    let output = console::output_file(args.output.output.as_deref());
    output_checks::check_and_exclude_from_scan(output, &[], &mut runtime)?;
    let reading = Reading { downloads: runtime.downloads, ..args.runtime.reading() };
    let folders = scan::parse_roots(&args.folders)?;
    let is_list = bag::is_list(&args.earlier);
    let folder = match folders.as_slice() {
        [] if is_list => None,
        [] => Some(Place::parse(args.earlier.as_os_str()).in_file(&args.earlier)?),
        [folder] if is_list => Some(folder.clone()),
        _ => return Err(Error::usage("give one bag, or a list of checksums and then one folder")),
    };
    if let (Some(output), Some(folder)) = (output, &folder) {
        check_outside(output, folder)?;
    }
    let check = console::with_file_progress(&reading.progress, || match &folder {
        Some(folder) if !is_list => bag::check_folder(folder, &runtime.own_files, &reading),
        _ => bag::check_list(&args.earlier, folder.as_ref(), &runtime.own_files, &reading),
    })?;
    write_check(&check, args)
}

/// An output in the folder could replace one of its files, or make a valid bag invalid.
fn check_outside(output: &Path, folder: &Place) -> Result<()> {
    if let Some(folder) = folder.resolved()
        && crate::platform::resolve_planned(output).is_ok_and(|output| output.starts_with(folder))
    {
        let cause = "that is in the folder to check; choose another place for the output";
        return Err(Error::usage(cause)).in_file(output);
    }
    Ok(())
}

fn write_check(check: &Check, args: &VerifyArgs) -> Result<Outcome> {
    let output = &args.output;
    let written = console::write_to(output.output.as_deref(), |out| {
        check.write_csv(out, output.style(), output.all)
    });
    console::unless_closed(written)?;
    for line in check.remark_lines() {
        say(line);
    }
    say(check.summary());
    if args.fails_on_difference() && check.validity() != Validity::Valid {
        Ok(Outcome::Different)
    } else if check.is_complete() {
        Ok(Outcome::Done)
    } else {
        Ok(Outcome::Incomplete)
    }
}
