//! The dialog for a decision, tags and a note.

use eframe::egui::{TextEdit, Ui};

use crate::gui::state::MarkForm;
use crate::gui::widgets::{self, note, section, words};
use crate::profile::Decision;

/// Returns whether Enter was pressed in a field of tags.
pub(super) fn show(ui: &mut Ui, form: &mut MarkForm) -> bool {
    let is_one_row = form.original.is_some();
    words(ui, &form.subject);
    section(ui, "Decision");
    ui.horizontal_wrapped(|ui| {
        if !is_one_row {
            ui.radio_value(&mut form.decision, None, "As it is");
        }
        for decision in Decision::ALL {
            ui.radio_value(&mut form.decision, Some(Some(decision)), decision.label());
        }
        ui.radio_value(&mut form.decision, Some(None), "As its folder");
    });

    let hint = "Separate tags with semicolons";
    let title = if is_one_row { "Tags" } else { "Tags to add" };
    section(ui, title);
    let tags = widgets::field(ui, title, &mut form.tags, hint, f32::INFINITY);
    let mut entered = widgets::entered(ui, &tags);
    if !is_one_row {
        section(ui, "Tags to remove");
        let field =
            widgets::field(ui, "Tags to remove", &mut form.tags_to_remove, hint, f32::INFINITY);
        entered |= widgets::entered(ui, &field);
    }

    section(ui, "Note");
    let editor = TextEdit::multiline(&mut form.note).desired_rows(4).desired_width(f32::INFINITY);
    ui.add(editor).accessible_name("Note");
    if !is_one_row {
        note(
            ui,
            "A note that is typed here replaces the note of each item that you picked yourself.",
        );
    }
    if !entered && ui.memory(|memory| memory.focused().is_none()) {
        tags.request_focus();
    }
    entered
}
