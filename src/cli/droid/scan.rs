//! Scans: `-a`, which gives full results, and `-Nr`, which gives only paths and PUIDs.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use super::arguments::Arguments;
use super::export::{export_settings, write_export};
use super::flag::{Flag, Mode};
use super::scan_settings::ScanSettings;
use crate::analysis::Selection;
use crate::cli::scan::{parse_roots, run_with_progress};
use crate::cli::{console, output_checks, summary};
use crate::error::{Error, Result};
use crate::profile::Catalog;
use crate::profile::filter::Filter;
use crate::scan::Scan;
use crate::settings::Home;
use crate::sheet::{CsvStyle, CsvWriter};

pub(super) fn scan(args: &Arguments, mode: Mode, home: &Home) -> Result<()> {
    let lists_only_puids = mode == Mode::ScanWithoutProfile;
    let ScanSettings { options, signatures, mut runtime, .. } = ScanSettings::read(args, home)?;
    let paths = args.values(mode.flag());
    check_paths(&paths)?;
    if args.has(Flag::Extensions) && args.words(Flag::Extensions).is_empty() {
        console::warn("-Nx names no extension, so no file will be identified");
    }
    let roots = parse_roots(&paths)?;
    let profile = args.last_path(Flag::Profiles);
    let output = output_file(args);
    let export = export_settings(args, mode)?;
    let filter = if lists_only_puids { Filter::default() } else { args.row_filter()? };
    output_checks::check_before_scan(output.as_deref(), &roots, &mut runtime)?;

    let signatures = home.signatures(&signatures)?;
    let mut scan = Scan::begin(profile.as_deref(), &roots, &options, &signatures)?;
    if args.has(Flag::Quiet) {
        // Even a quiet scan must not pass off doubtful results as sound ones.
        for warning in scan.warnings() {
            console::warn(warning);
        }
        scan.work(&runtime)?;
    } else {
        run_with_progress(&mut scan, &runtime)?;
    }
    output_checks::check_after_scan(output.as_deref(), scan.profile())?;
    let selection = Selection::read(scan.profile(), Some(scan.run.id), &filter)?;
    summary::warn_if_incomplete(&selection);
    summary::warn_of_left_behind(scan.profile(), scan.run.id)?;

    if lists_only_puids {
        return console::write_to(output.as_deref(), |out| {
            write_paths_and_puids(&selection.catalog, export.csv, out)
        });
    }
    // Results that are kept in a profile are written out only on request.
    if profile.is_none() || args.has(Flag::Output) {
        write_export(&export, &[selection], output.as_deref())?;
    }
    Ok(())
}

fn check_paths(paths: &[OsString]) -> Result<()> {
    if paths.is_empty() {
        return Err(Error::usage("no file or folder was given"));
    }
    for path in paths {
        let path = path.to_string_lossy();
        if path.starts_with("http://") || path.starts_with("https://") {
            let cause = "web addresses are not supported; download the file first";
            return Err(Error::usage(cause).about(path));
        }
    }
    Ok(())
}

/// The file that `-o` names. DROID's name for standard output is `stdout`.
fn output_file(args: &Arguments) -> Option<PathBuf> {
    let name = args.last_value(Flag::Output)?;
    if name == "stdout" { None } else { Some(PathBuf::from(name)) }
}

/// A row for each file, with its path and then a cell for each of its PUIDs.
fn write_paths_and_puids(
    catalog: &Catalog,
    style: CsvStyle,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    let mut csv = CsvWriter::new(out, CsvStyle { minimal_quoting: true, ..style })?;
    csv.row(["FILE_PATH", "PUID"])?;
    for node in catalog.among(&catalog.export_order()) {
        if node.is_folder() {
            continue;
        }
        let mut cells = vec![node.address().path()];
        for hit in &node.identification().hits {
            cells.push(hit.format.puid.to_string());
        }
        csv.row(cells)?;
    }
    csv.finish()
}
