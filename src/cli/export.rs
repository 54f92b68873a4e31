//! `export` and `report`.

use std::path::PathBuf;

use super::args::{ExportArgs, ReportArgs};
use super::flags::warn_of_unknown_extension;
use super::{console, summary};
use crate::analysis::{ExtentOptions, Query, Selection};
use crate::error::{Error, Result};
use crate::export::ExportFormat;
use crate::profile::{Profile, RunId};
use crate::report::{Report, ReportFormat, ReportKind};
use crate::settings::Policy;

pub(super) fn export(args: ExportArgs) -> Result<()> {
    let query = args.rows.query()?;
    let export = args.output.export(args.rows.policy()?)?;
    let profiles = open_profiles(&args.rows.profiles)?;
    let selections = select_rows(&profiles, args.rows.run(), &query, &export.policy)?;
    if export.format == ExportFormat::Manifest {
        for selection in &selections {
            warn_if_files_were_not_scanned(selection);
        }
    }
    console::write_to(args.output.output.as_deref(), |out| export.write(&selections, out))?;
    Ok(())
}

/// A manifest has no room to say that its run was limited on purpose.
fn warn_if_files_were_not_scanned(selection: &Selection) {
    let name = selection.profile.name();
    let options = &selection.run.options;
    if !options.recurse {
        console::warn(format_args!(
            "{name}: the manifest lacks subfolders, which were not scanned"
        ));
    }
    if !options.only.is_empty() {
        console::warn(format_args!("{name}: the manifest has only files where {}", options.only));
    }
}

pub(super) fn report(args: ReportArgs) -> Result<()> {
    let format = report_format(&args);
    let has_extent_flags = args.depth.is_some() || args.archivesspace;
    if has_extent_flags && args.name != ReportKind::Extents {
        return Err(Error::usage("--depth and --archivesspace need --name extents"));
    }
    if args.archivesspace && format != ReportFormat::Csv {
        return Err(Error::usage("--archivesspace writes only CSV; give the output such a name"));
    }
    let report = Report {
        kind: args.name,
        format,
        policy: args.rows.policy()?,
        extents: ExtentOptions {
            depth: args.depth.unwrap_or(ExtentOptions::default().depth),
            includes_restricted: args.include_restricted,
        },
        for_archivesspace: args.archivesspace,
        is_full: args.full,
        has_whole_paths: false,
    };
    let query = args.rows.query()?;
    let profiles = open_profiles(&args.rows.profiles)?;
    let selections = select_rows(&profiles, args.rows.run(), &query, &report.policy)?;
    if report.kind == ReportKind::Extents {
        for selection in &selections {
            if let Some(warning) = selection.catalog.marks_without_rows() {
                console::warn(warning);
            }
        }
    }
    console::write_to(Some(&args.output), |out| report.write(&selections, out))
}

/// The format that `--format` names, or else the one of the output's extension, or else the usual.
fn report_format(args: &ReportArgs) -> ReportFormat {
    if let Some(format) = args.format {
        return format;
    }
    if let Some(format) = ReportFormat::guess(&args.output) {
        return format;
    }
    if args.archivesspace {
        return ReportFormat::Csv;
    }
    warn_of_unknown_extension(&args.output, "HTML");
    ReportFormat::Html
}

pub(super) fn open_profiles(paths: &[PathBuf]) -> Result<Vec<Profile>> {
    // Whole runs are about to be read into memory.
    crate::platform::spare_memory();
    paths.iter().map(|path| Profile::open(path)).collect()
}

/// The rows that pass `query`, from one run of each profile. Warns of each incomplete run.
pub(super) fn select_rows<'a>(
    profiles: &'a [Profile],
    run: Option<RunId>,
    query: &Query,
    policy: &Policy,
) -> Result<Vec<Selection<'a>>> {
    let mut selections = Vec::new();
    for profile in profiles {
        selections.push(query.read(profile, run, policy)?);
    }
    for selection in &selections {
        summary::warn_if_incomplete(selection);
        if run.is_none() {
            summary::warn_of_left_behind(selection.profile, selection.run.id)?;
        }
    }
    Ok(selections)
}
