//! A signature file's formats, or those that changed from another file, beside one in full.

use eframe::egui::{ScrollArea, Ui};

use crate::gui::action::{Action, ViewContext};
use crate::gui::state::SignatureManager;
use crate::gui::views::{icons, parts};
use crate::gui::widgets::table::{Column, Fit, Line, Table, TableState};
use crate::gui::widgets::{self, Icon, card, note};
use crate::signature::draft::Draft;
use crate::signature::{Fate, FormatChange, FormatIndex, Registry};

const COLUMNS: [Column; 2] = [
    Column { title: "PUID", width: 112.0, fit: Fit::Text },
    Column { title: "Format", width: 140.0, fit: Fit::Stretch },
];

pub(super) fn all(
    ui: &mut Ui,
    manager: &mut SignatureManager,
    is_own_file: bool,
    cx: &mut ViewContext,
) {
    if manager.registry.value().is_none() {
        return widgets::pending(ui, manager.registry.error(), "Reading…");
    }
    // The results are indexes into the registry that was searched, which may not be the latest.
    let Some((registry, _)) = manager.search_results.key() else { return };
    let Some(results) = manager.search_results.value() else { return };
    let mut found = results.to_vec();
    if is_own_file {
        // It was loaded on top of an official file, whose formats are not listed.
        found.retain(|&index| registry.formats[index].is_extended);
    }
    let line = |row: usize| {
        let format = &registry.formats[found[row]].format;
        Line { cells: vec![format.puid.to_string(), format.title()], ..Line::default() }
    };
    list_and_detail(ui, &mut manager.formats_table, found.len(), line, |ui, row| {
        definition(ui, registry, found[row], cx)
    });
}

fn definition(ui: &mut Ui, registry: &Registry, index: FormatIndex, cx: &mut ViewContext) {
    let definition = &registry.formats[index];
    ui.heading(definition.format.title());
    ui.horizontal_wrapped(|ui| {
        parts::pronom_link(ui, &definition.format.puid);
        if ui.link("Open in the workbench").clicked() {
            cx.request(Action::EditSignature(Box::new(Draft::of(definition, registry))));
        }
    });
    // The first fact is the name, which is in the heading.
    parts::format_facts(ui, "", &registry.facts(definition)[1..]);
    let mut outranked_by = Vec::new();
    for other in &registry.formats {
        if other.outranks.contains(&index) {
            outranked_by.push(("Gives way to", other.format.puid.to_string()));
        }
    }
    parts::format_facts(ui, "", &outranked_by);
}

pub(super) fn changed(ui: &mut Ui, manager: &mut SignatureManager) {
    let Some(changes) = manager.changes.current_value() else {
        return widgets::pending(ui, manager.changes.error(), "Comparing…");
    };
    note(ui, &Fate::summary(&changes));
    let wanted = crate::text::folded(manager.search.trim());
    let is_wanted = |change: &&FormatChange| {
        let format = &change.format;
        wanted.is_empty()
            || crate::text::folded(&format!("{} {}", format.puid, format.name)).contains(&wanted)
    };
    let found: Vec<_> = changes.iter().filter(is_wanted).collect();
    let line = |row: usize| {
        let FormatChange { fate, format, .. } = found[row];
        Line {
            cells: vec![format.puid.to_string(), format!("{}: {}", fate.label(), format.title())],
            icon: Some(icons::of_fate(*fate)),
            ..Line::default()
        }
    };
    list_and_detail(ui, &mut manager.formats_table, found.len(), line, |ui, row| {
        parts::format_change(ui, found[row])
    });
}

/// One row is always selected, and `detail` draws it in the right half.
fn list_and_detail(
    ui: &mut Ui,
    state: &mut TableState,
    rows: usize,
    line: impl Fn(usize) -> Line,
    detail: impl FnOnce(&mut Ui, usize),
) {
    if rows == 0 {
        return widgets::empty(ui, Icon::SearchX, "No formats", "Nothing here matches.", |_| ());
    }
    let cursor = state.cursor.filter(|&cursor| cursor < rows).unwrap_or(0);
    state.cursor = Some(cursor);
    ui.columns_const(|[left, right]| {
        let table = Table {
            name: "Signature formats table",
            columns: &COLUMNS,
            dispensable: &[],
            sorted: None,
            rows,
            height: left.available_height(),
        };
        table.show(left, state, |row| Line { selected: row == cursor, ..line(row) }, |_| ());
        let selected = state.cursor.unwrap_or(cursor);
        let scroll_area = ScrollArea::vertical().id_salt("format").auto_shrink(false);
        scroll_area.show(right, |ui| card(ui, "", |ui| detail(ui, selected)));
    });
}
