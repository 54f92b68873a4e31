//! Exports (`-e`, `-E`) and reports (`-r`).

use std::path::{Path, PathBuf};

use super::arguments::Arguments;
use super::flag::{Flag, Mode};
use crate::analysis::{Query, Selection};
use crate::cli::console;
use crate::cli::export::{open_profiles, select_rows};
use crate::error::{Error, InFile, Result};
use crate::export::{Export, ExportFormat, Layout, read_template};
use crate::import::DroidProfile;
use crate::profile::Field;
use crate::report::{Report, ReportFormat, ReportKind};
use crate::settings::Home;
use crate::sheet::CsvStyle;

pub(super) fn export(args: &Arguments, mode: Mode) -> Result<()> {
    let export = export_settings(args, mode)?;
    let output = args.last_path(mode.flag());
    let paths = profile_paths(args)?;
    let query = Query::from(args.row_filter()?);
    let profiles = open_profiles(&paths)?;
    let selections = select_rows(&profiles, None, &query, &export.policy)?;
    write_export(&export, &selections, output.as_deref())
}

pub(super) fn report(args: &Arguments, home: &Home) -> Result<()> {
    let Some(name) = args.last_text(Flag::ReportName) else {
        return Err(Error::usage("-r needs -n, the report's name; -l lists them"));
    };
    let format = match args.last_text(Flag::ReportFormat) {
        Some(text) => ReportFormat::parse(&text).map_err(|error| error.about("-t"))?,
        None => ReportFormat::Pdf,
    };
    let kind = ReportKind::parse(&name)?;
    let policy = home.preferences()?.policy;
    let report = Report { kind, format, policy, has_whole_paths: true, ..Report::default() };
    let output = args.last_path(Flag::Report).unwrap_or_default();
    let paths = profile_paths(args)?;
    let query = Query::from(args.row_filter()?);
    let profiles = open_profiles(&paths)?;
    let selections = select_rows(&profiles, None, &query, &report.policy)?;
    report.write_file(&selections, &output)
}

/// The profiles to read. There must be at least one, and none may be DROID's own.
fn profile_paths(args: &Arguments) -> Result<Vec<PathBuf>> {
    let paths: Vec<_> = args.values(Flag::Profiles).into_iter().map(PathBuf::from).collect();
    if paths.is_empty() {
        return Err(Error::usage("-p is needed, to say which profiles to read"));
    }
    for path in &paths {
        if DroidProfile::read(path).is_ok() {
            let cause = "DROID made this profile, and only DROID can read its results; \
                export it there and use stocktake import";
            return Err(Error::invalid(cause)).in_file(path);
        }
    }
    Ok(paths)
}

/// How the results are written, by an export or directly by a scan.
pub(super) fn export_settings(args: &Arguments, mode: Mode) -> Result<Export> {
    let is_scan = matches!(mode, Mode::Scan | Mode::ScanWithoutProfile);
    let row_per_format =
        if is_scan { args.has(Flag::RowPerFormat) } else { mode == Mode::ExportRowPerFormat };
    let format = if args.has(Flag::Json) { ExportFormat::Json } else { ExportFormat::Csv };
    let layout = layout(args, is_scan)?;
    let csv = CsvStyle {
        // DROID puts no apostrophe before a cell that looks like a formula.
        verbatim: true,
        minimal_quoting: args.has(Flag::MinimalQuotes),
        bom: args.has(Flag::Bom),
        short_header: false,
        as_stream: is_scan,
    };
    Ok(Export { format, row_per_format, layout, csv, ..Export::default() })
}

fn layout(args: &Arguments, is_scan: bool) -> Result<Layout> {
    let mut columns = Vec::new();
    for heading in args.words(Flag::Columns) {
        columns.push(Field::from_heading(&heading)?);
    }
    if let Some(template) = args.last_path(Flag::Template) {
        if is_scan || args.has(Flag::Columns) {
            return Err(Error::usage("-et is for exports, and cannot be used with -co"));
        }
        return read_template(&template);
    }
    if columns.is_empty() {
        return Ok(Layout::default());
    }
    // The columns keep their usual order, whatever order they were named in.
    columns.sort();
    Ok(Layout::Columns(columns))
}

/// Writes to `output`, or to standard output. A CSV with no rows has no header either, as in DROID.
pub(super) fn write_export(
    export: &Export,
    selections: &[Selection],
    output: Option<&Path>,
) -> Result<()> {
    let has_rows = selections.iter().any(|selection| !selection.rows.is_empty());
    console::write_to(output, |out| {
        if has_rows || export.format != ExportFormat::Csv {
            export.write(selections, out)?;
        }
        Ok(())
    })
}
