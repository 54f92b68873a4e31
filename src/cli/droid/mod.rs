//! `stocktake droid`: DROID's flags, defaults and output, so that a script written for DROID needs
//! only the program's name changed.
//!
//! [`Arguments`] holds the [`Flag`]s of a call. One of them gives the [`Mode`], which [`dispatch`]
//! turns into a scan, an export, a report or a listing.

mod arguments;
mod export;
mod flag;
mod listings;
mod property;
mod property_file;
mod scan;
mod scan_settings;

use std::ffi::OsString;

use arguments::Arguments;
use flag::{Flag, Mode};

use super::console::{print, warn};
use super::{output_checks, signatures};
use crate::error::{Error, ErrorKind, Result};
use crate::output::check_not_an_input;
use crate::settings::{Home, Updater};

pub(super) fn run(args: Vec<OsString>) -> Result<()> {
    match dispatch(args) {
        // DROID exits with 1 for every failure. A usage error would exit with 2.
        Err(error) if error.kind() == ErrorKind::Usage => Err(Error::new(&error).caused_by(error)),
        result => result,
    }
}

fn dispatch(args: Vec<OsString>) -> Result<()> {
    let args = Arguments::parse(args)?;
    if args.has(Flag::Proxy) {
        return Err(Error::usage(
            "-proxy (--http-proxy) is not supported; set HTTPS_PROXY, or a proxy in Preferences",
        ));
    }
    check_outputs(&args)?;
    let home = Home::locate()?;
    let mode = args.mode()?;
    let is_scan = matches!(mode, Mode::Scan | Mode::ScanWithoutProfile);
    if !is_scan && (args.has(Flag::PropertyFile) || args.has(Flag::Property)) {
        warn(format_args!("-Pf and -Pr are for scans, and have no effect with {}", mode.flag()));
    }
    match mode {
        Mode::Scan | Mode::ScanWithoutProfile => scan::scan(&args, mode, &home),
        Mode::ExportRowPerFile | Mode::ExportRowPerFormat => export::export(&args, mode),
        Mode::Report => export::report(&args, &home),
        Mode::ListReports => listings::reports(),
        Mode::ListFilterFields => listings::filter_fields(),
        Mode::CheckForUpdates => listings::updates(&Updater::new(&home, None)?),
        Mode::DownloadUpdates => signatures::download(&Updater::new(&home, None)?, &[]),
        Mode::ListDefaultSignatures => listings::default_signatures(&home),
        Mode::ListAllSignatures => listings::all_signatures(&home),
        Mode::SetDefaultSignatures => {
            let version = args.texts(Flag::SetDefaultSignatures).concat();
            signatures::set_default(&home, &version)
        }
        Mode::Help => listings::help(),
        Mode::Version => print([concat!("Stocktake ", env!("CARGO_PKG_VERSION"))]),
        Mode::Clean => Err(Error::usage(format!(
            "-C (--clean) is not supported; the settings are in {}",
            home.folder().display()
        ))),
    }
}

/// Does for DROID's flags what [`output_checks::check_command`] does for the other commands.
fn check_outputs(args: &Arguments) -> Result<()> {
    let mut inputs = Vec::new();
    for flag in [Flag::Template, Flag::PropertyFile, Flag::SignatureFile, Flag::ContainerFile] {
        inputs.extend(args.values(flag));
    }
    let profiles = args.values(Flag::Profiles);
    for flag in [Flag::Output, Flag::ExportRowPerFile, Flag::ExportRowPerFormat, Flag::Report] {
        if let Some(output) = args.last_path(flag) {
            check_not_an_input(&output, &inputs)?;
            output_checks::check_not_a_side_file(&output, &profiles)?;
            output_checks::check_not_scanned(&output, &profiles)?;
        }
    }
    Ok(())
}
