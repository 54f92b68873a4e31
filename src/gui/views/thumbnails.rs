//! The listed files as a grid of thumbnails.

use eframe::egui::{Align, FontId, Rect, Response, Role, Ui, Vec2, WidgetInfo, vec2};

use super::{files, icons, map_colours};
use crate::gui::action::ViewContext;
use crate::gui::state::{Category, Files, Layout, Lines, Thumbnail};
use crate::gui::theme::{GAP, RADIUS, SMALL, palette};
use crate::gui::widgets::grid::Grid;
use crate::gui::widgets::table::Event;
use crate::gui::widgets::{self, Icon, paint_line, picture};
use crate::profile::{Decision, Node};
use crate::text;

const PICTURE_SIZE: Vec2 = vec2(140.0, 116.0);
/// The height of a line of text.
const LINE: f32 = 18.0;
const TILE_SIZE: Vec2 = vec2(PICTURE_SIZE.x + 2.0 * GAP, PICTURE_SIZE.y + LINE + 2.5 * GAP);

pub(super) fn show(
    ui: &mut Ui,
    files: &mut Files,
    lines: &Lines,
    cx: &mut ViewContext,
) -> Vec<Event> {
    // The names that a frame decompresses go with this copy.
    let catalog = lines.listing.snapshot.catalog.compressed();
    let at_cursor = files.cursor.and_then(|id| catalog.get(id));
    let is_selected = |index: usize| files.selected.contains(lines.rows[index]);
    let mut wanted = Vec::new();
    let draw = |ui: &Ui, index: usize, response: Response| {
        let Some(node) = catalog.get(lines.rows[index]) else { return };
        let mut thumbnail = files.thumbnails.get(node.id);
        let without_picture = Thumbnail::default();
        if Thumbnail::is_worth_trying(node) {
            wanted.push(node.id);
        } else {
            thumbnail = Some(&without_picture);
        }
        paint_tile(ui, response.rect, node, thumbnail);
        response.widget_info(|| {
            let name = accessible_name(node, thumbnail);
            WidgetInfo::selected(Role::GridCell, true, is_selected(index), name)
        });
        widgets::context_menu(&response, |ui| {
            if let Some(node) = at_cursor {
                files::context_menu(ui, node, Layout::Thumbnails, cx);
            }
        });
        response.on_hover_ui(|ui| {
            widgets::words(ui, &node.address().path());
            if let Some(warning) = thumbnail.and_then(|thumbnail| thumbnail.warning.as_ref()) {
                widgets::caution(ui, warning);
            }
        });
    };
    let grid = Grid { name: "Grid of thumbnails", tiles: lines.rows.len(), tile_size: TILE_SIZE };
    let events = grid.show(ui, &mut files.grid, &mut files.table, is_selected, draw);
    files.thumbnails.wanted = wanted;
    files.thumbnails.room =
        picture::pixels_in(ui, Rect::from_min_size(Default::default(), PICTURE_SIZE));
    events
}

fn accessible_name(node: Node, thumbnail: Option<&Thumbnail>) -> String {
    let mut parts = vec![node.name()];
    parts.extend(node.decision_label());
    if let Some(thumbnail) = thumbnail {
        parts.extend(thumbnail.texture.as_ref().map(|_| "with a thumbnail"));
        parts.extend(thumbnail.warning.as_deref());
    }
    parts.join(", ")
}

/// `thumbnail` is `None` until the file has been read.
fn paint_tile(ui: &Ui, tile: Rect, node: Node, thumbnail: Option<&Thumbnail>) {
    let colours = palette(ui);
    let font = FontId::proportional(SMALL);
    let centre = tile.center_top() + vec2(0.0, 0.75 * GAP + PICTURE_SIZE.y / 2.0);
    let area = Rect::from_center_size(centre, PICTURE_SIZE);
    if let Some(texture) = thumbnail.and_then(|thumbnail| thumbnail.texture.as_ref()) {
        picture::paint(ui, area, texture, texture.size().map(|side| side as u32));
    } else {
        picture::paint_backdrop(ui, area);
        let icon = if thumbnail.is_some() { icons::of_node(node) } else { Icon::Hourglass };
        picture::paint_icon(ui, area, icon);
        let line = area.with_min_y(area.bottom() - LINE - GAP);
        let size = node.size().map(text::size).unwrap_or_default();
        paint_line(ui, line, Align::Center, &size, font.clone(), colours.soft);
    }
    if let Some(decision) = node.decision() {
        paint_decision(ui, area, decision);
    }
    let line =
        Rect::from_min_size(area.left_bottom() + vec2(0.0, GAP / 2.0), vec2(area.width(), LINE));
    if thumbnail.is_some_and(|thumbnail| thumbnail.warning.is_some()) {
        let name = widgets::with_icon(Icon::TriangleAlert, node.name());
        paint_line(ui, line, Align::Center, &name, font, colours.warning);
    } else {
        paint_line(ui, line, Align::Center, node.name(), font, colours.ink);
    }
}

fn paint_decision(ui: &Ui, picture: Rect, decision: Decision) {
    const SIZE: Vec2 = vec2(56.0, LINE);
    let badge = Rect::from_min_size(picture.min + Vec2::splat(GAP / 4.0), SIZE);
    ui.painter().rect_filled(badge, RADIUS, map_colours::of(Category::Decision(Some(decision))));
    let font = FontId::proportional(SMALL);
    paint_line(ui, badge, Align::Center, decision.label(), font, map_colours::INK);
}
