//! The dialog before a bag is written.

use eframe::egui::{CollapsingHeader, Grid, Label, RichText, ScrollArea, TextEdit, Ui};

use crate::analysis::{Conflict, ConflictKind, Partly, Terms};
use crate::gui::action::{Action, ViewContext};
use crate::gui::state::{BagForm, MarkTarget, PathPurpose};
use crate::gui::theme::palette;
use crate::gui::widgets::{self, note, section};
use crate::package::Preview;
use crate::profile::Decision;
use crate::text::{self, printable};

const CONFLICT_HEIGHT: f32 = 36.0;
const LIST_HEIGHT: f32 = 128.0;

/// Returns whether Enter was pressed in the folder's field.
pub(super) fn show(ui: &mut Ui, form: &mut BagForm, cx: &mut ViewContext) -> bool {
    if let Some(error) = &form.error {
        widgets::caution(ui, &printable(error));
    }
    note(
        ui,
        "Copies all that is not excluded or restricted into a BagIt bag, whatever the filter shows. \
         The bag only counts what is left out. A log with names and notes is saved apart, for you.",
    );
    ui.checkbox(
        &mut form.terms.includes_restricted,
        "Copy the restricted files too, and list them",
    );
    match form.preview.clone() {
        Some(Ok(preview)) => what_would_go(ui, &preview, &mut form.terms, cx),
        Some(Err(error)) => _ = widgets::caution(ui, &printable(&error.to_string())),
        None => {
            ui.horizontal(|ui| {
                ui.spinner();
                note(ui, "Working out what would go…");
            });
        }
    }

    section(ui, "About the bag");
    Grid::new("Bag info").num_columns(2).show(ui, |ui| {
        for ((_, name), value) in BagForm::LABELS.iter().zip(&mut form.values) {
            ui.label(*name);
            widgets::field(ui, name, value, "Optional", f32::INFINITY);
            ui.end_row();
        }
    });
    ui.collapsing("More choices", |ui| more_choices(ui, form));

    section(ui, "Folder");
    let mut entered = false;
    let folder_field = |ui: &mut Ui| {
        let field =
            widgets::field(ui, "Bag folder", &mut form.folder, "The whole path", f32::INFINITY);
        entered = widgets::entered(ui, &field);
    };
    widgets::sides(ui, folder_field, |ui| {
        cx.on_click(ui.button("Browse…"), Action::ChoosePath(PathPurpose::Bag));
    });
    note(ui, "A new or empty folder, or an unfinished bag to resume.");
    entered
}

fn what_would_go(ui: &mut Ui, preview: &Preview, terms: &mut Terms, cx: &mut ViewContext) {
    widgets::facts(ui, 96.0, preview.totals());
    let of_kind = |kind| preview.conflicts.iter().filter(move |conflict| conflict.kind == kind);
    // A choice that has settled its conflicts stays on show, so that it can be taken back.
    if terms.withholds_copies || of_kind(ConflictKind::Copy).next().is_some() {
        ui.checkbox(&mut terms.withholds_copies, "Withhold all copies of restricted files");
    }
    let mut partly_cleared = of_kind(ConflictKind::Partly).chain(of_kind(ConflictKind::Closed));
    if terms.partly != Partly::Ask || partly_cleared.next().is_some() {
        ui.horizontal_wrapped(|ui| {
            ui.label("Partly cleared archives:");
            ui.radio_value(&mut terms.partly, Partly::Unpack, "Bag the cleared files");
            ui.radio_value(&mut terms.partly, Partly::Withhold, "Leave them out");
        });
    }
    for conflicts in preview.conflicts.chunk_by(|a, b| a.kind == b.kind) {
        let count = text::count(conflicts.len() as u64);
        section(ui, &format!("{} ({count})", conflicts[0].kind.heading()));
        let list =
            ScrollArea::vertical().id_salt(conflicts[0].kind.heading()).max_height(LIST_HEIGHT);
        list.show_rows(ui, CONFLICT_HEIGHT, conflicts.len(), |ui, lines| {
            for conflict in &conflicts[lines] {
                ui.push_id(conflict.row, |ui| one_conflict(ui, conflict, cx));
            }
        });
    }
    if let Some(obstacle) = preview.obstacle.as_ref().filter(|_| preview.conflicts.is_empty()) {
        widgets::caution(ui, &printable(&text::sentence(&obstacle.to_string())));
    }
    if !preview.warnings.is_empty() {
        let heading =
            CollapsingHeader::new(text::counted(preview.warnings.len() as u64, "warning"));
        heading.id_salt("Warnings before the bag").default_open(true).show(ui, |ui| {
            for warning in &preview.warnings {
                widgets::caution(ui, &printable(warning));
            }
        });
    }
}

/// Its path and cause, and a button for each decision that settles it.
fn one_conflict(ui: &mut Ui, conflict: &Conflict, cx: &mut ViewContext) {
    let ways: &[_] = match conflict.kind {
        ConflictKind::Copy => {
            &[("Clear for the bag", Decision::Keep), ("Restrict", Decision::Restrict)]
        }
        ConflictKind::Partly | ConflictKind::Closed => &[("Exclude", Decision::Exclude)],
        ConflictKind::Placeholder => &[("Keep", Decision::Keep), ("Exclude", Decision::Exclude)],
    };
    let path = printable(&conflict.path);
    let words = |ui: &mut Ui| {
        ui.vertical(|ui| {
            ui.set_height(CONFLICT_HEIGHT);
            ui.spacing_mut().item_spacing.y = 0.0;
            let cause = text::sentence(&printable(&conflict.cause));
            ui.add(Label::new(printable(&conflict.short_path)).truncate()).on_hover_text(&*path);
            ui.add(Label::new(RichText::new(cause).small().color(palette(ui).soft)).truncate());
        });
    };
    widgets::sides(ui, words, |ui| {
        for &(label, decision) in ways {
            let button =
                ui.button(label).accessible_name(format!("{label}: {}", conflict.short_path));
            // The first half of a double click may have brought the next conflict under the pointer.
            if !button.double_clicked() {
                cx.on_click(button, Action::decide(MarkTarget::Row(conflict.row), Some(decision)));
            }
        }
    });
}

fn more_choices(ui: &mut Ui, form: &mut BagForm) {
    ui.checkbox(&mut form.is_for_archivematica, "Put the documents where Archivematica looks");
    ui.checkbox(&mut form.renames, "Give safe names to copies whose names some system cannot hold");
    ui.checkbox(
        &mut form.is_draft_version,
        "BagIt 0.97, which some validators need for a % in a name",
    );
    let more = TextEdit::multiline(&mut form.more_info)
        .hint_text("Further lines for bag-info.txt, such as Contact-Name: A. Smith")
        .desired_rows(2)
        .desired_width(f32::INFINITY);
    ui.add(more).accessible_name("Further lines for bag-info.txt");
}
