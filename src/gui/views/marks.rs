//! The parts of other views that show marks, or offer to make them.

use eframe::egui::{Button, Frame, Panel, Ui};

use crate::analysis::Totals;
use crate::gui::action::{Action, ViewContext};
use crate::gui::commands;
use crate::gui::state::{MarkTarget, PathPurpose, Tab};
use crate::gui::theme::GAP;
use crate::gui::widgets::chart::{self, Item};
use crate::gui::widgets::{self, Icon, button, caution, icon_button, note, section, words};
use crate::profile::filter::{Criterion, Operator};
use crate::profile::{Decision, Field, Node};
use crate::text::{self, printable};

/// What the last marking did, and what is lost. It is below the view, so that no row moves under
/// the pointer when it appears.
pub(super) fn report(ui: &mut Ui, tab: &mut Tab, cx: &mut ViewContext) {
    let Some(report) = &tab.marking.report else { return };
    let groupings = tab.results.groupings.value();
    let losses = groupings.as_ref().map(|groupings| &groupings.losses);
    let warnings = losses.map(|losses| losses.warnings()).unwrap_or_default();
    let mut is_dismissed = false;
    let panel = Panel::bottom("marking").frame(Frame::new()).show_separator_line(false);
    panel.show(ui, |ui| {
        for warning in warnings {
            widgets::banner(ui, true, &warning, |_| ());
        }
        widgets::banner(ui, false, report, |ui| {
            is_dismissed = icon_button(ui, Icon::X, "Dismiss the report of marking").clicked();
            if !tab.marking.history.is_empty() {
                cx.on_click(button(ui, Icon::Undo2, "Undo"), Action::UndoMarks);
            }
            if losses.is_some_and(|losses| losses.may_lose_files()) {
                cx.on_click(ui.button("Show the last copies"), list_last_copies());
            }
        });
    });
    if is_dismissed {
        tab.marking.report = None;
    }
}

fn list_last_copies() -> Action {
    Action::ListFiles(vec![Criterion::new(Field::LastCopy, Operator::Equal, [true])])
}

fn list_to_look_at_again() -> Action {
    Action::ListFiles(vec![Criterion::new(Field::LookAgain, Operator::Equal, [true])])
}

/// The entries of a row's menu.
pub(super) fn menu(ui: &mut Ui, cx: &mut ViewContext) {
    for command in commands::marking_the_selection(true) {
        let keys = command.shortcut.map(|shortcut| ui.ctx().format_shortcut(&shortcut));
        let entry = Button::new(command.label).shortcut_text(keys.unwrap_or_default());
        cx.on_click(ui.add(entry).accessible_name(command.label), command.action);
    }
    ui.separator();
}

/// A row's mark, in the panel of details. Its buttons act on the whole selection.
pub(super) fn of_row(ui: &mut Ui, node: Node, selected: usize, cx: &mut ViewContext) {
    let is_several = selected > 1;
    if is_several {
        section(ui, &format!("Decision for the {} selected items", text::count(selected as u64)));
    } else {
        section(ui, "Decision");
    }
    let target = if is_several { MarkTarget::Selection } else { MarkTarget::Row(node.id) };
    // A Keep that a restriction overrides, or a decision in doubt, can be given again.
    let own_decision = |node: Node| {
        let mark = node.mark().filter(|mark| mark.look_again.is_none())?;
        mark.decision.filter(|&own| Some(own) == node.decision())
    };
    ui.horizontal_wrapped(|ui| {
        for decision in Decision::ALL {
            let is_chosen = !is_several && own_decision(node) == Some(decision);
            let clicked = ui.add(Button::new(decision.label()).selected(is_chosen));
            // The first half of a double click on a row may have opened this panel under the pointer.
            if clicked.double_clicked() {
                continue;
            }
            cx.on_click(
                clicked,
                Action::decide(target, if is_chosen { None } else { Some(decision) }),
            );
        }
        cx.on_click(
            icon_button(ui, Icon::NotebookPen, "Tags and note…"),
            Action::EditMarks(target),
        );
    });
    if is_several {
        return;
    }
    if let Some(reason) = node.look_again() {
        caution(ui, &printable(&format!("Look again: {}.", reason.text())));
    } else if let Some(label) = node.partly_withheld().and(node.decision_label()) {
        note(ui, &format!("{label}, by a decision on something in it"));
    } else if own_decision(node).is_none()
        && let Some(decision) = node.decision()
    {
        let has_it =
            |above: &Node| above.mark().is_some_and(|mark| mark.decision == Some(decision));
        let source = node.lineage().find(has_it);
        let source = source.map_or("a folder above", Node::name);
        note(ui, &format!("{}, inherited from {source}", decision.label()));
    }
    if node.tags().next().is_some() {
        words(ui, &widgets::with_icon(Icon::Tag, &node.tags_text()));
    }
    for line in node.note().lines() {
        words(ui, line);
    }
}

/// The content of the overview's card.
pub(super) fn totals(ui: &mut Ui, tab: &Tab, totals: &Totals, cx: &mut ViewContext) {
    let mut items = Vec::new();
    for (label, sizes) in totals.decisions.rows() {
        let label = format!("{label}: {}", text::counted(sizes.count, "file"));
        items.push(Item { label, value: sizes.bytes, figure: text::size(sizes.bytes) });
    }
    if let Some(clicked) = chart::rows(ui, "By decision", &items)
        && let Some((label, _)) = totals.decisions.rows().nth(clicked)
        && let Some((key, _)) = Field::Decision.choices().into_iter().find(|(_, of)| *of == label)
    {
        let criterion = Criterion::new(Field::Decision, Operator::AnyOf, [key]);
        cx.request(Action::ListFiles(vec![criterion]));
    }
    note(ui, "Files inside archives are not counted here. To decide, select files and use Mark.");
    let Some(groupings) = tab.results.groupings.value() else { return };
    ui.spacing_mut().item_spacing.y = GAP / 2.0;
    for warning in groupings.losses.warnings() {
        caution(ui, &warning);
    }
    if groupings.losses.may_lose_files() {
        cx.on_click(ui.link("Show the last copies"), list_last_copies());
    }
    if let Some(request) = &groupings.request_to_look_again {
        caution(ui, &printable(request));
        cx.on_click(ui.link("Show them"), list_to_look_at_again());
    }
    // Until a scan ends, it has yet to reach some marked files.
    if !tab.is_scanning()
        && let Some(warning) = &groupings.marks_without_rows
    {
        caution(ui, warning);
        cx.on_click(ui.link("Relocate…"), Action::ChoosePath(PathPurpose::Relocate));
    }
}

/// A button that excludes all of a kind of file.
pub(super) fn exclude_button(ui: &mut Ui, label: &str, target: MarkTarget, cx: &mut ViewContext) {
    cx.on_click(
        button(ui, Icon::CircleMinus, label),
        Action::decide(target, Some(Decision::Exclude)),
    );
}
