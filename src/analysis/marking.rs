//! Marks rows, and says what came of it beyond what was asked.

use std::path::Path;

use crate::error::Result;
use crate::profile::{Catalog, Decision, MarkEdit, MarkWriter, Node, Profile, Reach, RowId, Step};
use crate::scan::follow_marks;
use crate::source::Control;
use crate::text;

pub(crate) struct Marked {
    pub step: Step,
    /// The run, with the marks that it has now. [`crate::scan::remember_contents`] is still to be
    /// done on it.
    pub catalog: Catalog,
    /// Whole sentences.
    pub warnings: Vec<String>,
}

/// `rows` are of `catalog`, and ascend.
pub(crate) fn mark_rows(
    path: &Path,
    catalog: &Catalog,
    rows: &[RowId],
    edits: &[MarkEdit],
    reach: Reach,
) -> Result<Marked> {
    let control = Control::default();
    let with_current_marks = || -> Result<Catalog> {
        let mut copy = catalog.compressed();
        Profile::open(path)?.refresh_marks(&mut copy, &control)?;
        Ok(copy)
    };
    follow_marks(path, &control)?;
    let before = with_current_marks()?;
    let step = MarkWriter::open(path)?.edit(catalog, rows, edits, reach)?;
    // A mark on an earlier run goes on to the later ones.
    follow_marks(path, &control)?;
    let after = with_current_marks()?;

    let mut warnings = Vec::from_iter(lifted_restrictions(&before, &after));
    if step.left_alone > 0 {
        warnings.push(format!(
            "{} left alone: a marking this wide lifts no restriction, and replaces no decision or \
             note that was made by hand.",
            counted_with_verb(step.left_alone, "item", "was", "were")
        ));
    }
    let lifts = |edit: &MarkEdit| matches!(edit, MarkEdit::Decide(None | Some(Decision::Keep)));
    let still_restricted = after.among(rows).filter(|row| row.is_restricted()).count();
    if reach == Reach::ByName && edits.iter().any(lifts) && still_restricted > 0 {
        warnings.push(format!(
            "{} restricted by a folder above. Only Keep on a file itself overrides that.",
            counted_with_verb(still_restricted, "item", "stays", "stay")
        ));
    }
    Ok(Marked { step, catalog: after, warnings })
}

fn counted_with_verb(count: usize, noun: &str, singular: &str, plural: &str) -> String {
    format!("{} {}", text::counted(count as u64, noun), if count == 1 { singular } else { plural })
}

/// A warning, if files that are restricted in `before` are not in `after`. The two are one run,
/// with earlier and later marks. An archive is counted without its members.
pub(crate) fn lifted_restrictions(before: &Catalog, after: &Catalog) -> Option<String> {
    let were_restricted = before.restricted();
    let are_restricted = after.restricted();
    let is_lifted =
        |node: Node| were_restricted.contains(node.id) && !are_restricted.contains(node.id);
    let mut first = None;
    let mut count = 0;
    for node in before.within(were_restricted) {
        if node.is_folder() || !is_lifted(node) {
            continue;
        }
        if node.is_member() && is_lifted(node.file_on_disk()) {
            continue;
        }
        first.get_or_insert(node);
        count += 1;
    }
    let path = first?.address().path();
    if count == 1 {
        return Some(format!("1 file is no longer restricted: {path}."));
    }
    let files = text::counted(count, "file");
    Some(format!("{files} are no longer restricted: {path} and {} more.", text::count(count - 1)))
}
