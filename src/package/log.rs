//! The archivist's own log of what a bag lacks, with names, tags and notes. It is never in the bag.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::documents::list;
use super::{BagRequest, Checked};
use crate::analysis::Reason;
use crate::error::{Error, InFile, Result};
use crate::extract::names::numbered;
use crate::output::{check_writable, folder_of, is_taken};
use crate::platform;
use crate::profile::{Node, Profile, check_output};
use crate::source::Place;

/// Where the log goes: where the user asks, or beside the profile. A log in a scanned folder would
/// be in the next bag, so for a profile that lies in one it goes in the spare folder.
pub(super) fn locate(
    request: &BagRequest,
    profile: &Profile,
    bag: &Path,
    scanned: &[Place],
) -> Result<PathBuf> {
    let mut closed: Vec<_> = scanned.iter().filter_map(Place::resolved).collect();
    closed.push(platform::resolve_planned(bag).in_file(bag)?);
    let is_closed = |path: &Path| {
        platform::resolve_planned(path)
            .is_ok_and(|path| closed.iter().any(|folder| path.starts_with(folder)))
    };
    if let Some(path) = &request.log {
        if is_closed(path) {
            let cause =
                "the log names restricted files, so it cannot be in the bag or in a scanned folder";
            return Err(Error::usage(cause)).in_file(path);
        }
        check_output(path, profile)?;
        return Ok(path.clone());
    }
    let name = format!("{}-left-out.csv", bag.file_name().unwrap_or_default().to_string_lossy());
    let free_path_in = |folder: &Path| {
        let mut paths = (1..).map(|number| folder.join(numbered(&name, number)));
        paths.find(|path| !is_taken(path)).unwrap_or_default()
    };
    let beside = free_path_in(folder_of(profile.path()));
    if !is_closed(&beside) && check_writable(&beside).is_ok() {
        return Ok(beside);
    }
    let spare = &request.spare_log_folder;
    std::fs::create_dir_all(spare).in_file(spare)?;
    Ok(free_path_in(spare))
}

/// One line of the log.
pub(super) struct Line<'a> {
    path: String,
    name: String,
    row: Option<Node<'a>>,
    outcome: &'static str,
    reason: String,
}

/// In the order of their paths.
pub(super) fn lines<'a>(checked: &'a Checked) -> Vec<Line<'a>> {
    let Checked { clearance, source, .. } = checked;
    let mut lines = Vec::new();
    let mut add_row = |row: Node<'a>, outcome, reason: &str| {
        let (path, name) = (row.address().path(), row.name().to_owned());
        lines.push(Line { path, name, row: Some(row), outcome, reason: reason.to_owned() });
    };
    for row in clearance.catalog.nodes() {
        let Some(reason) = clearance.reason(row) else { continue };
        let text = if source.changed_excluded.contains(row.id) {
            "excluded, but it has changed since the scan"
        } else {
            clearance.cause_of_copy(row).filter(|_| reason == Reason::Copy).unwrap_or(reason.text())
        };
        add_row(row, if clearance.in_bag.contains(row.id) { "Unpacked" } else { "Left out" }, text);
    }
    for row in clearance.restricted_in_bag().into_iter().filter_map(|id| clearance.catalog.get(id))
    {
        add_row(row, "In the bag", Reason::Restricted.text());
    }
    for row in clearance.catalog.among(&clearance.unsearched) {
        add_row(row, "In the bag", "not all of it could be compared with the restricted files");
    }
    let unscanned = "not in the profile: it is new, or the scan's options passed over it";
    let not_in_run = source.not_in_run.iter().map(|place| (place, "Left out", unscanned));
    let streams =
        source.streams.left_out.iter().map(|(place, what)| (place, "Stream left out", &**what));
    for (place, outcome, reason) in not_in_run.chain(streams) {
        let (path, name) = (place.to_string(), place.name().text);
        lines.push(Line { path, name, row: None, outcome, reason: reason.to_owned() });
    }
    lines.sort_by(|a, b| a.path.cmp(&b.path));
    lines
}

pub(super) fn write(lines: &[Line], out: &mut dyn Write) -> Result<()> {
    let mut csv = list(out)?;
    let headings = "FILE_PATH NAME TYPE SIZE OUTCOME REASON DECIDED_AT TAGS NOTE";
    csv.row(headings.split(' '))?;
    for Line { path, name, row, outcome, reason } in lines {
        let kind = row.map_or("", |row| row.kind().label());
        let size = row.and_then(Node::size).map(|size| size.to_string()).unwrap_or_default();
        let [decided_at, tags, note] = row.map(grounds).unwrap_or_default();
        csv.row([path, name, kind, &size, outcome, reason, &decided_at, &tags, &note])?;
    }
    csv.finish()
}

/// Where the row's decision was made, and the tags and notes of that row and this one.
fn grounds(node: Node) -> [String; 3] {
    let has_decision = |above: &Node| {
        node.decision().is_some()
            && above.mark().is_some_and(|mark| mark.decision == node.decision())
    };
    let decided = node.lineage().find(has_decision);
    let mut tags: Vec<_> = node.tags().collect();
    let mut notes = vec![node.note()];
    if let Some(above) = decided.filter(|above| above.id != node.id) {
        tags.extend(above.tags());
        notes.push(above.note());
    }
    notes.retain(|note| !note.is_empty());
    let decided_at = decided.map(|above| above.address().path()).unwrap_or_default();
    [decided_at, tags.join("; "), notes.join("\n")]
}
