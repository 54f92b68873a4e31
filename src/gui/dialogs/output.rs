//! The dialog before any file is written: what goes in it, and where it goes.

use std::path::{Path, PathBuf};

use eframe::egui::Ui;

use crate::export::{Export, ExportFormat};
use crate::gui::action::{Action, ViewContext};
use crate::gui::forms;
use crate::gui::state::{Content, Output, PathPurpose, Tab};
use crate::gui::widgets::{self, member_of, note, section};
use crate::profile::Field;
use crate::report::{Report, ReportFormat, ReportKind};
use crate::text::printable;

pub(super) fn title(output: &Output) -> &'static str {
    match output.content {
        Content::Export(_) => "Export the results",
        Content::Report(_) => "Make a report",
        Content::Changes(_) => "Export the changes as CSV",
        Content::BagCheck(_) => "Save the check as CSV",
        Content::Skeleton(_) => "Save a skeleton file",
    }
}

/// Returns whether Enter was pressed in the path.
pub(super) fn show(ui: &mut Ui, output: &mut Output, tabs: &[Tab], cx: &mut ViewContext) -> bool {
    let old_extension = output.format_extension();
    match &mut output.content {
        Content::Export(export) => {
            export_format(ui, export);
            // Controls that do not apply are disabled and not hidden, so that nothing moves under
            // the pointer or loses the keyboard.
            let is_table = matches!(
                export.format,
                ExportFormat::Csv | ExportFormat::Xlsx | ExportFormat::Json
            );
            ui.add_enabled_ui(is_table, |ui| {
                table_layout(ui, export, &mut output.columns, &mut output.template, cx)
            });
        }
        Content::Report(report) => report_choices(ui, report),
        Content::Changes(_) | Content::BagCheck(_) | Content::Skeleton(_) => {}
    }
    let mut path = output.path.clone();
    if let Some(extension) = output.format_extension() {
        if Some(extension) != old_extension {
            path = Path::new(&path).with_extension(extension).display().to_string();
        }
        rows_to_write(ui, output, tabs);
    }

    section(ui, "Save as");
    let mut entered = false;
    let path_field = |ui: &mut Ui| {
        let field = widgets::field(ui, "Save as", &mut path, "The whole path", f32::INFINITY);
        entered = widgets::entered(ui, &field);
    };
    widgets::sides(ui, path_field, |ui| {
        cx.on_click(ui.button("Browse…"), Action::ChoosePath(PathPurpose::Output))
    });
    if path != output.path {
        output.set_path(path);
    }
    if output.exists {
        widgets::caution(ui, "A file of that name exists. Replace it, or choose another name.");
    }
    entered
}

fn rows_to_write(ui: &mut Ui, output: &mut Output, tabs: &[Tab]) {
    if !output.query.is_empty() {
        section(ui, "Rows");
        let label = format!("Only where {}", output.query.describe());
        ui.checkbox(&mut output.only_shown, printable(&label));
    }
    let with_results: Vec<_> = tabs.iter().filter(|tab| tab.has_results()).collect();
    if with_results.len() > 1 {
        section(ui, "Profiles");
        let mut chosen = output.tabs.clone();
        ui.horizontal_wrapped(|ui| {
            for tab in &with_results {
                member_of(ui, &mut chosen, &tab.id, &tab.name());
            }
        });
        // The last profile cannot be unticked.
        if !chosen.is_empty() {
            output.tabs = chosen;
        }
    }
    for tab in with_results {
        if output.tabs.contains(&tab.id)
            && let Some(snapshot) = &tab.results.snapshot
            && !snapshot.completeness.is_complete()
        {
            widgets::caution(ui, &format!("{}. {}", tab.name(), snapshot.completeness.sentence()));
        }
    }
}

fn export_format(ui: &mut Ui, export: &mut Export) {
    let formats: Vec<_> = ExportFormat::all().collect();
    ui.columns(2, |columns| {
        for (column, half) in columns.iter_mut().zip(formats.chunks(formats.len().div_ceil(2))) {
            for &format in half {
                column.radio_value(&mut export.format, format, format.label());
            }
        }
    });
    ui.add_enabled_ui(export.format == ExportFormat::Manifest, |ui| {
        let label = "Write a partial manifest, if some files have no checksum";
        ui.checkbox(&mut export.partial_manifest, label);
    });
}

fn table_layout(
    ui: &mut Ui,
    export: &mut Export,
    columns: &mut Vec<Field>,
    template: &mut Option<PathBuf>,
    cx: &mut ViewContext,
) {
    section(ui, "Layout");
    ui.checkbox(&mut export.row_per_format, "One row for each format");
    ui.add_enabled_ui(export.format == ExportFormat::Csv, |ui| {
        ui.checkbox(&mut export.csv.bom, "For Excel: add the mark that it needs to read accents");
        ui.checkbox(
            &mut export.csv.short_header,
            "For demystify: only the 18 headings that it knows",
        );
    });
    ui.collapsing("Columns and quoting", |ui| {
        if let Some(path) = template.clone() {
            widgets::sides(
                ui,
                |ui| {
                    note(ui, &path.display().to_string());
                },
                |ui| {
                    if ui.button("Use no template").clicked() {
                        *template = None;
                    }
                },
            );
        } else {
            column_choices(ui, columns, cx);
        }
        ui.checkbox(&mut export.csv.minimal_quoting, "Quote only the cells that need it");
        ui.checkbox(&mut export.csv.verbatim, "Leave cells that look like formulas as they are");
    });
}

fn column_choices(ui: &mut Ui, columns: &mut Vec<Field>, cx: &mut ViewContext) {
    ui.horizontal_wrapped(|ui| {
        for field in Field::exportable() {
            member_of(ui, columns, &field, field.heading());
        }
    });
    cx.on_click(
        ui.button("Use a DROID export template…"),
        Action::ChoosePath(PathPurpose::Template),
    );
}

fn report_choices(ui: &mut Ui, report: &mut Report) {
    widgets::choice(ui, "Which report", &mut report.kind, ReportKind::all(), |kind| {
        kind.title().into()
    });
    let purpose = match report.kind {
        ReportKind::Collection => {
            "For a manager or a donor: kinds, formats, years, problems, duplicates, and what was \
             scanned."
        }
        ReportKind::Extents => {
            "For a catalogue: each folder's extent, dates and main kinds, for what is kept."
        }
        ReportKind::Breakdown(_) | ReportKind::Comprehensive => "One of DROID's reports.",
    };
    note(ui, purpose);
    if report.kind != ReportKind::Extents {
        // Only extents show this choice, so it must not stay on unseen.
        report.extents.includes_restricted = false;
    }
    let mut formats = ReportFormat::ALL.to_vec();
    if !report.kind.is_from_droid() {
        // Only DROID's reports have an XML form.
        formats.retain(|&format| format != ReportFormat::Xml);
        if report.format == ReportFormat::Xml {
            report.format = ReportFormat::Html;
        }
    }
    ui.horizontal_wrapped(|ui| {
        for format in formats {
            ui.radio_value(&mut report.format, format, format.label());
        }
    });
    let full = if report.kind == ReportKind::Extents {
        "For my own use: with whole paths"
    } else {
        "For my own use: with whole paths, and with what is excluded or restricted"
    };
    ui.checkbox(&mut report.is_full, full);
    if report.kind == ReportKind::Extents {
        ui.horizontal(|ui| forms::extent_options(ui, &mut report.extents));
        ui.add_enabled_ui(report.format == ReportFormat::Csv, |ui| {
            ui.checkbox(&mut report.for_archivesspace, "With ArchivesSpace's headings");
        });
    }
}
