//! The file table, as a tree or a flat list, and the choice of other layouts.

use eframe::egui::{Label, Modifiers, OpenUrl, RichText, Ui};

use super::{file_columns, icons, marks, parts, size_map, thumbnails};
use crate::analysis::Query;
use crate::gui::action::{Action, ViewContext};
use crate::gui::state::{Files, Layout, Lines, Listing, Tab, View, columns};
use crate::gui::theme::palette;
use crate::gui::widgets::scroller::BAR_WIDTH;
use crate::gui::widgets::table::{Event, Line, Table};
use crate::gui::widgets::{self, Icon, icon_button};
use crate::identify::Method;
use crate::profile::{Field, Node};
use crate::text;

const MOST_PRONOM_LINKS: usize = 5;
const WIDTH_OF_ALL_CONTROLS: f32 = 560.0;

pub(super) fn show(ui: &mut Ui, tab: &mut Tab, cx: &mut ViewContext) {
    let layout = tab.layout();
    if layout == Layout::Map {
        return size_map::show(ui, tab, cx);
    }
    let files = &mut tab.files;
    if let Some(error) = files.listing.error().or(files.lines.error()) {
        widgets::caution(ui, &error.to_string());
        return;
    }
    let Some(lines) = files.lines_on_show.clone() else {
        return widgets::working(ui, "Sorting…");
    };
    let room = ui.available_width() - BAR_WIDTH;
    let marked = lines.listing.snapshot.catalog.marked_fields();
    let saved_titles = cx.preferences.columns.as_deref();
    files.columns_on_show = file_columns::choose(tab.view, saved_titles, marked, room);
    if tab.view == View::Files {
        controls(ui, files, &lines, cx);
    }
    if lines.rows.is_empty() {
        return no_rows(ui, &tab.query);
    }
    let events = if layout == Layout::Thumbnails {
        thumbnails::show(ui, files, &lines, cx)
    } else {
        table(ui, files, &lines, tab.view, cx)
    };
    for event in events {
        handle(event, tab, &lines, cx);
        ui.ctx().request_repaint();
    }
}

pub(super) fn no_rows(ui: &mut Ui, query: &Query) {
    if query.is_empty() {
        let explanation = "Results appear here as they are found.";
        widgets::empty(ui, Icon::SearchX, "No files yet", explanation, |_| ());
    } else {
        let explanation = format!("Looking for: {}.", query.describe());
        widgets::empty(ui, Icon::SearchX, "No files match", &explanation, |_| ());
    }
}

fn controls(ui: &mut Ui, files: &Files, lines: &Lines, cx: &mut ViewContext) {
    let mut count = text::counted(lines.listing.passing as u64, "item");
    if files.selected.len() > 1 {
        count += &format!(", {} selected", text::count(files.selected.len() as u64));
    }
    // The buttons that are left out are in the View menu too.
    let has_room_for_all = ui.available_width() >= WIDTH_OF_ALL_CONTROLS;
    let mut chosen = None;
    let left = |ui: &mut Ui| {
        chosen = choose_layout(ui, files.layout);
        ui.add(Label::new(RichText::new(&count).color(palette(ui).soft)).truncate());
    };
    widgets::sides(ui, left, |ui| {
        if files.layout == Layout::Thumbnails {
            return;
        }
        widgets::drop_down(ui, "Columns", "Columns", |ui| {
            file_columns::menu(ui, &files.columns_on_show, cx)
        });
        if lines.listing.is_tree() && has_room_for_all {
            cx.on_click(icon_button(ui, Icon::ChevronsDownUp, "Collapse all"), Action::CollapseAll);
            cx.on_click(icon_button(ui, Icon::ChevronsUpDown, "Expand all"), Action::ExpandAll);
        }
    });
    if let Some(layout) = chosen {
        cx.request(Action::SetLayout(layout));
    }
}

/// Returns the layout that was clicked.
pub(super) fn choose_layout(ui: &mut Ui, current: Layout) -> Option<Layout> {
    let mut chosen = current;
    for layout in Layout::ALL {
        ui.selectable_value(&mut chosen, layout, layout.label());
    }
    if chosen == current { None } else { Some(chosen) }
}

fn table(
    ui: &mut Ui,
    files: &mut Files,
    lines: &Lines,
    view: View,
    cx: &mut ViewContext,
) -> Vec<Event> {
    let cause_column = files.cause_column(view);
    let layout = file_columns::layout(&files.columns_on_show, cause_column);
    // The rows may be sorted by a column that is not on show. No heading is marked then.
    let sorted_column = files.column_of(files.order.field).unwrap_or(usize::MAX);
    let table = Table {
        name: "Files table",
        columns: &layout,
        dispensable: &[],
        sorted: Some((sorted_column, files.order.descending)),
        rows: lines.rows.len(),
        height: ui.available_height(),
    };
    // The names that a frame decompresses go with this copy.
    let catalog = lines.listing.snapshot.catalog.compressed();
    let at_cursor = files.cursor.and_then(|id| catalog.get(id));
    // Taken out, so that the table can change it while its lines are made from the rest.
    let mut state = std::mem::take(&mut files.table);
    let events = table.show(
        ui,
        &mut state,
        |index| match catalog.get(lines.rows[index]) {
            Some(node) => line(files, &lines.listing, node, cause_column),
            None => Line::default(),
        },
        |row| {
            widgets::context_menu(row, |ui| {
                if let Some(node) = at_cursor {
                    context_menu(ui, node, Layout::List, cx);
                }
            });
        },
    );
    files.table = state;
    events
}

fn line(files: &Files, listing: &Listing, node: Node, cause_column: Option<usize>) -> Line {
    let records = files.records.value();
    let record = records.as_ref().and_then(|records| records.get(&node.id));
    let mut line = Line {
        icon: Some(icons::of_node(node)),
        selected: files.selected.contains(node.id),
        ..Line::default()
    };
    for (column, &field) in files.columns_on_show.iter().enumerate() {
        line.cells.push(if field == Field::FileSize {
            listing.size_of(node).map(text::size).unwrap_or_default()
        } else if let Some(record) = record
            && cause_column == Some(column)
        {
            columns::cause(node, record)
        } else {
            columns::cell(field, node, record)
        });
    }
    let found = node.identification();
    if found.mismatch() {
        let best_first = [Field::ExtensionMismatch, Field::FileExt, Field::FileName];
        line.warning = best_first.into_iter().find_map(|field| files.column_of(field));
    }
    if matches!(found.method, None | Some(Method::Extension)) {
        line.faint.extend(files.column_of(Field::FormatName));
    }
    if node.mark().is_none_or(|mark| mark.decision != node.decision()) {
        line.faint.extend(files.column_of(Field::Decision));
    }
    if listing.is_tree() {
        let is_expanded =
            if listing.has_children(node.id) { Some(files.expanded.contains(node)) } else { None };
        line.branch = Some((node.lineage().count() - 1, is_expanded));
    }
    line
}

fn handle(event: Event, tab: &mut Tab, lines: &Lines, cx: &mut ViewContext) {
    let layout = tab.layout();
    let files = &mut tab.files;
    match event {
        Event::Sort(column) => files.order = files.order.after_click(files.columns_on_show[column]),
        Event::Select(line, keys) => {
            select(files, lines, line, keys);
            tab.details.open(lines.rows[line]);
        }
        Event::Activate(line) if layout == Layout::Thumbnails => {
            let row = lines.rows[line];
            if lines.listing.snapshot.catalog.parents().contains(row) {
                cx.request(Action::ShowInside(Some(row), layout));
            } else {
                tab.details.open(row);
                tab.details.preview.shows_bytes = false;
                tab.details.preview.is_enlarged = true;
            }
        }
        Event::Activate(_) => {
            if let Some(node) = files.table.cursor.and_then(|line| lines.node(line)) {
                files.expanded.set(node, !files.expanded.contains(node));
            }
        }
        Event::Unfold(line, expanded) => {
            if let Some(node) = lines.node(line) {
                files.expanded.set(node, expanded);
            }
        }
        Event::SelectAll => files.select_all(lines),
        Event::Copy => cx.request(Action::CopySelectedRows),
    }
}

fn select(files: &mut Files, lines: &Lines, line: usize, keys: Modifiers) {
    if keys.shift
        && let Some(anchor) = files.anchor_line(lines)
    {
        files.select_range(lines, anchor, line);
    } else if keys.command {
        files.toggle_selected(lines.rows[line]);
    } else {
        files.select_only(lines.rows[line]);
    }
}

pub(super) fn context_menu(ui: &mut Ui, node: Node, layout: Layout, cx: &mut ViewContext) {
    // The map has no selection but the row itself.
    let only_row = if layout == Layout::Map { Some(node.id) } else { None };
    marks::menu(ui, cx);
    if only_row.is_none() {
        cx.on_click(ui.button("Copy rows"), Action::CopySelectedRows);
    }
    if ui.button("Copy path").clicked() {
        ui.ctx().copy_text(node.address().path());
    }
    cx.on_click(ui.button("Open containing folder"), Action::OpenFolder(Some(node.id)));
    if let Some(label) = parts::save_label(node) {
        cx.on_click(ui.button(label), Action::SaveMembers(only_row));
    }
    cx.on_click(ui.button("Show in the tree"), Action::Reveal(node.id));
    if node.catalog().parents().contains(node.id) {
        let thumbnails = Action::ShowInside(Some(node.id), Layout::Thumbnails);
        cx.on_click(ui.button("Show as thumbnails"), thumbnails);
        cx.on_click(
            ui.button("Show as a size map"),
            Action::ShowInside(Some(node.id), Layout::Map),
        );
    }
    let puids = node.identification().hits.iter().map(|hit| &hit.format.puid);
    let pages = puids.filter_map(|puid| Some((puid, puid.page()?)));
    for (puid, page) in pages.take(MOST_PRONOM_LINKS) {
        if ui.button(format!("Open {puid} in PRONOM")).clicked() {
            ui.ctx().open_url(OpenUrl::new_tab(page));
        }
    }
    let make = Action::MakeSignature(only_row.map(|row| vec![row]));
    cx.on_click(ui.button("Make a signature from the selected files"), make);
    if node.parent_id().is_none()
        && let Some(root) = node.address().place()
    {
        cx.on_click(ui.button("Leave out of the next scan"), Action::RemoveRoot(root));
    }
}
