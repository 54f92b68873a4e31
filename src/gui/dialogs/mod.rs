//! Dialogs. One is on show at a time, and Escape closes it.

mod encoding;
mod help;
mod mark;
mod output;
mod package;
mod policy;
mod preferences;
mod saved;

use eframe::egui::{self, Align, Layout, ScrollArea, Ui};

use super::action::{Action, ViewContext};
use super::state::{Dialog, PathPurpose, Tab, TypedPath};
use super::theme::{GAP, palette};
use super::widgets::{self, Icon, button, primary, words};
use crate::import::{CsvHints, DateOrder, DroidProfile};

/// Returns whether the dialog stays open.
pub(super) fn show(ui: &Ui, dialog: &mut Dialog, tabs: &[Tab], cx: &mut ViewContext) -> bool {
    let (title, width) = title_and_width(dialog);
    let frame = egui::Frame::window(ui.style()).fill(palette(ui).surface);
    let mut is_answered = false;
    let modal = egui::Modal::new(egui::Id::unique(title)).frame(frame).show(ui.ctx(), |ui| {
        let room = ui.ctx().content_rect().size();
        ui.set_width(f32::min(width, room.x - 10.0 * GAP));
        ui.heading(title);
        ui.add_space(GAP / 2.0);
        let height = room.y - 22.0 * GAP;
        let scroll_area = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        let entered = scroll_area.show(ui, |ui| body(ui, dialog, tabs, cx)).inner;
        ui.add_space(GAP);
        let row = egui::vec2(ui.available_width(), 0.0);
        ui.allocate_ui_with_layout(row, Layout::right_to_left(Align::Min), |ui| {
            is_answered = buttons(ui, dialog, entered, cx);
        });
    });
    let stays_open = !is_answered && !modal.should_close();
    if !stays_open && let Dialog::Preferences { proxy: Some(form) } = dialog {
        preferences::save_proxy(form, cx);
    }
    stays_open
}

fn title_and_width(dialog: &Dialog) -> (&'static str, f32) {
    match dialog {
        Dialog::TypedPath(typed) => (typed.purpose.title(), 520.0),
        Dialog::Output(output) => (output::title(output), 560.0),
        Dialog::Mark(_) => ("Mark", 520.0),
        Dialog::Package(_) => ("Package as a bag", 680.0),
        Dialog::Preferences { .. } => ("Preferences", 520.0),
        Dialog::Policy { .. } => ("Format policy", 560.0),
        Dialog::Help { .. } => ("Help", 760.0),
        Dialog::Saved(_) => ("What was saved", 640.0),
        Dialog::About => ("About", 440.0),
        Dialog::Droid(_) => ("A DROID profile", 560.0),
        Dialog::DateOrder(..) => ("Which way round are the dates?", 440.0),
        Dialog::Encoding(..) => ("Do these names look right?", 520.0),
        Dialog::Quit(_) => ("Finishing before quitting", 440.0),
        Dialog::ConfirmUninstall(_) => ("Remove this signature file?", 440.0),
    }
}

/// Returns whether Enter was pressed in the dialog's main field.
fn body(ui: &mut Ui, dialog: &mut Dialog, tabs: &[Tab], cx: &mut ViewContext) -> bool {
    match dialog {
        Dialog::TypedPath(typed) => return typed_path(ui, typed),
        Dialog::Output(output) => return output::show(ui, output, tabs, cx),
        Dialog::Mark(form) => return mark::show(ui, form),
        Dialog::Package(form) => return package::show(ui, form, cx),
        Dialog::Preferences { proxy } => preferences::show(ui, proxy, cx),
        Dialog::Policy { typed_puids } => policy::show(ui, typed_puids, cx),
        Dialog::Help { topic } => help::show(ui, topic),
        Dialog::Saved(extraction) => saved::show(ui, extraction),
        Dialog::About => help::about(ui),
        Dialog::Droid(droid) => droid_profile(ui, droid),
        Dialog::Encoding(_, _, detected) => encoding::show(ui, detected),
        Dialog::DateOrder(..) => {
            let text = "This CSV has dates such as 01/02/2014, and nothing in it says whether the \
                        day or the month comes first.";
            words(ui, text);
        }
        Dialog::Quit(work) => {
            for status in work {
                words(ui, status);
            }
            words(ui, "Stocktake will quit when this ends. Quitting now leaves it unfinished.");
        }
        Dialog::ConfirmUninstall(file) => {
            let text = format!(
                "{} will be deleted from the settings folder. Profiles that used it keep their \
                 own copy.",
                file.name
            );
            words(ui, &text);
        }
    }
    false
}

/// Returns whether Enter was pressed.
fn typed_path(ui: &mut Ui, typed: &mut TypedPath) -> bool {
    if typed.is_fallback {
        let text = "This system has no file dialog, so type or paste the path. Installing zenity \
                    adds one.";
        widgets::banner(ui, false, text, |_| ());
    }
    let hint = if typed.purpose == PathPurpose::AddFolder {
        r"A folder, a file, \\server\share or s3://bucket/prefix"
    } else if typed.purpose == PathPurpose::Name {
        "A name, or a whole path"
    } else {
        "The whole path"
    };
    let field = widgets::field(ui, "Path", &mut typed.text, hint, f32::INFINITY);
    let entered = widgets::entered(ui, &field);
    if !entered && ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    if let Some(error) = &typed.error {
        widgets::caution(ui, error);
    }
    entered
}

fn droid_profile(ui: &mut Ui, droid: &DroidProfile) {
    let text = "Only DROID can read the results in this file. To bring them along, export them \
                there as CSV and import that. Or scan the same folders again here:";
    words(ui, text);
    widgets::facts(ui, 130.0, droid.facts().into_iter().take(40));
}

/// Laid out from right to left. Returns whether the dialog was answered or cancelled.
fn buttons(ui: &mut Ui, dialog: &Dialog, entered: bool, cx: &mut ViewContext) -> bool {
    let mut answer = None;
    let mut main_button = |icon, label, action| {
        if primary(ui, icon, label).clicked() || entered {
            answer = Some(action);
        }
    };
    match dialog {
        Dialog::TypedPath(typed) => {
            main_button(
                Icon::Check,
                "OK",
                Action::UseTypedPaths(typed.purpose, typed.text.clone()),
            );
        }
        Dialog::Output(output) => {
            let label = if output.exists { "Replace" } else { "Save" };
            main_button(Icon::Save, label, Action::Write(output.clone()));
        }
        Dialog::Mark(form) => {
            main_button(Icon::Check, "Save", Action::Mark(form.target, form.edits()));
        }
        Dialog::Package(form) if form.has_conflicts() => {
            ui.add_enabled_ui(false, |ui| primary(ui, Icon::Package, "Settle the conflicts first"));
        }
        Dialog::Package(form) => {
            main_button(Icon::Package, "Make the bag", Action::WriteBag(form.clone()));
        }
        Dialog::Droid(droid) => {
            main_button(
                Icon::FolderPlus,
                "Use these folders",
                Action::UseDroidProfile(droid.clone()),
            );
        }
        Dialog::Quit(_) => main_button(Icon::X, "Quit now", Action::QuitNow),
        Dialog::ConfirmUninstall(file) => {
            main_button(Icon::Trash2, "Remove it", Action::Uninstall(file.clone()));
        }
        Dialog::Encoding(csv, hints, detected) => {
            let hints = CsvHints { encoding: Some(detected.encoding), ..*hints };
            main_button(Icon::Check, "Import", Action::Import(csv.clone(), hints));
        }
        Dialog::DateOrder(csv, hints) => {
            for (order, label) in
                [(DateOrder::MonthFirst, "Month first"), (DateOrder::DayFirst, "Day first")]
            {
                if button(ui, Icon::Calendar, label).clicked() {
                    let hints = CsvHints { dates: Some(order), ..*hints };
                    answer = Some(Action::Import(csv.clone(), hints));
                }
            }
        }
        // These ask nothing, so there is nothing to cancel.
        Dialog::Preferences { .. }
        | Dialog::Policy { .. }
        | Dialog::Help { .. }
        | Dialog::Saved(_)
        | Dialog::About => {
            return primary(ui, Icon::Check, "Done").clicked();
        }
    }
    let is_cancelled = ui.button("Cancel").clicked();
    let Some(action) = answer else { return is_cancelled };
    cx.request(action);
    true
}
