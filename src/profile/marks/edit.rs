//! Changing marks, and undoing that.

use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;
use rusqlite::{Connection, Transaction, TransactionBehavior};

use super::identity::nesting_of;
use super::{ClosedMembers, Contents, Decision, Identity, Mark, Marks, Moment, closed_members};
use crate::error::Result;
use crate::profile::{Catalog, Node, Profile, RowId};
use crate::source::Control;

/// One change to a mark.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum MarkEdit {
    /// With `None`, the row inherits again.
    Decide(Option<Decision>),
    AddTag(String),
    RemoveTag(String),
    /// An empty text removes the note.
    SetNote(String),
}

/// How the rows of a marking were chosen, and so what it may replace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    ByName,
    /// The user has not looked at each row. It replaces no decision or note that was made by name,
    /// lifts no restriction, and brings back nothing that is excluded by restricting it. A filter
    /// that asks for rows by their decisions, or by their notes, may replace those.
    Wide {
        asks_for_decisions: bool,
        asks_for_notes: bool,
    },
}

impl MarkEdit {
    /// Returns false if the marking's reach does not allow the edit. `node` is the mark's row.
    fn apply_to(&self, mark: &mut Mark, node: Node, reach: Reach, now: Moment) -> bool {
        match self {
            Self::Decide(decision) => return decide(mark, *decision, node, reach, now),
            Self::AddTag(tag) => _ = mark.tags.insert(tag.clone()),
            Self::RemoveTag(tag) => _ = mark.tags.remove(tag),
            Self::SetNote(note) if *note == mark.note => {}
            Self::SetNote(note) => {
                let has_note_by_name = !mark.note.is_empty() && !mark.has_wide_note;
                if has_note_by_name && matches!(reach, Reach::Wide { asks_for_notes: false, .. }) {
                    return false;
                }
                mark.note.clone_from(note);
                mark.has_wide_note = reach != Reach::ByName && !note.is_empty();
            }
        }
        true
    }
}

fn decide(mark: &mut Mark, new: Option<Decision>, node: Node, reach: Reach, now: Moment) -> bool {
    let is_wide = reach != Reach::ByName;
    let is_cautious = matches!(reach, Reach::Wide { asks_for_decisions: false, .. });
    let is_restriction = new == Some(Decision::Restrict);
    if is_wide && mark.decision == new && mark.look_again.is_none() && node.decision() == new {
        return true;
    }
    if is_cautious && is_restriction && node.is_excluded() {
        mark.restricted = Some(now.joined(mark.restricted));
        return true;
    }
    if is_cautious && !is_restriction {
        let has_decision_by_name = mark.decision.is_some() && !mark.has_wide_decision;
        let would_lift = node.is_restricted() && new != Some(Decision::Exclude);
        if has_decision_by_name || would_lift || mark.look_again.is_some() {
            return false;
        }
    }
    // A filter finds such a row as excluded, so the user has not seen that it is restricted.
    if is_wide && node.is_excluded() && mark.restricted.is_some() && new != Some(Decision::Exclude)
    {
        mark.decision = Some(Decision::Restrict);
        return true;
    }
    mark.restricted = match new {
        Some(Decision::Restrict) => Some(now.joined(mark.restricted)),
        Some(Decision::Exclude) => mark.restricted,
        Some(Decision::Keep) | None => None,
    };
    mark.decision = new;
    mark.decided = new.map(|_| now);
    mark.has_wide_decision = is_wide && new.is_some();
    mark.look_again = None;
    true
}

/// What one marking did, so that it can be undone.
#[derive(Debug, Clone, Default)]
pub(crate) struct Step {
    changes: Vec<Change>,
    /// How many rows' marks it changed.
    pub changed: usize,
    /// How many rows kept a decision or a note that a wide marking may not replace.
    pub left_alone: usize,
}

#[derive(Debug, Clone)]
struct Change {
    mark_id: i64,
    /// Empty if there was none.
    before: Arc<Mark>,
    after: Arc<Mark>,
}

impl Change {
    /// Takes this change out of `present`, and leaves whatever was changed since.
    fn undone_in(&self, present: &Mark) -> Mark {
        let (before, after) = (&self.before, &self.after);
        let is_decided_since = (present.decision, present.decided, present.restricted)
            != (after.decision, after.decided, after.restricted);
        let decision = if is_decided_since { present } else { before };
        let note = if present.note == after.note { before } else { present };
        let added = &after.tags - &before.tags;
        let removed = &before.tags - &after.tags;
        Mark {
            tags: &(&present.tags - &added) | &removed,
            note: note.note.clone(),
            has_wide_note: note.has_wide_note,
            // A Keep that is put back must not clear content that came after it.
            look_again: (decision.look_again.clone())
                .or(present.look_again.clone().filter(|_| decision.decision.is_some())),
            ..decision.only_decision()
        }
    }
}

/// A connection that writes only marks, and so can work beside a scan's writer.
pub(crate) struct MarkWriter {
    profile: Profile,
}

impl MarkWriter {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self { profile: Profile::open_to_mark(path)? })
    }

    /// Makes every edit to every one of `rows`, which ascend, or to none.
    pub fn edit(
        &self,
        catalog: &Catalog,
        rows: &[RowId],
        edits: &[MarkEdit],
        reach: Reach,
    ) -> Result<Step> {
        let identities = Identity::of_rows(catalog, rows);
        self.profile.change_marks(|marks| {
            let mut catalog = catalog.compressed();
            let mut matches = marks.match_with(&mut catalog, &Control::default())?;
            matches.retain(|found| !found.is_above);
            let now = Moment { order: marks.next_order(), run: catalog.run.0 };
            let mut step = Step::default();
            let mut new_marks = HashMap::default();
            for (node, identity) in catalog.among(rows).zip(identities) {
                let start = matches.partition_point(|found| found.row < node.id);
                let own = matches[start..].iter().take_while(|found| found.row == node.id);
                let mut indexes: Vec<usize> = own.map(|found| found.index).collect();
                if indexes.is_empty() {
                    marks.add(identity, Some(nesting_of(node)), catalog.run, Arc::default());
                    indexes.push(marks.placed.len() - 1);
                }
                let (mut is_allowed, mut is_changed) = (true, false);
                for index in indexes {
                    let before = &marks.placed[index];
                    let mut mark = Mark::clone(&before.mark);
                    for edit in edits {
                        is_allowed &= edit.apply_to(&mut mark, node, reach, now);
                    }
                    if mark != *before.mark {
                        is_changed = true;
                        let after = match step.changes.last() {
                            Some(last) if *last.after == mark => last.after.clone(),
                            Some(_) | None => Arc::new(mark),
                        };
                        new_marks.insert(before.mark_id, after.clone());
                        let (mark_id, before) = (before.mark_id, before.mark.clone());
                        step.changes.push(Change { mark_id, before, after });
                    }
                }
                step.changed += usize::from(is_changed);
                step.left_alone += usize::from(!is_allowed);
            }
            marks.replace(&new_marks);
            Ok(step)
        })
    }

    /// Takes back what a marking did, and nothing that has been done since.
    pub fn undo(&self, step: &Step) -> Result<()> {
        self.profile.change_marks(|marks| {
            let present: HashMap<i64, Arc<Mark>> =
                marks.placed.iter().map(|placed| (placed.mark_id, placed.mark.clone())).collect();
            let mut new_marks = HashMap::default();
            for change in &step.changes {
                if let Some(mark) = present.get(&change.mark_id) {
                    new_marks.insert(change.mark_id, Arc::new(change.undone_in(mark)));
                }
            }
            marks.replace(&new_marks);
            Ok(())
        })
    }

    /// Saves `followed`, unless the marks have changed since it was read. Says whether it did.
    pub fn save_followed(&self, followed: Marks) -> Result<bool> {
        self.profile.change_marks(|marks| {
            let is_current = marks.were_read_with(&followed);
            if is_current {
                *marks = followed;
            }
            Ok(is_current)
        })
    }

    pub fn save_checksums(&self, contents: &Contents) -> Result<()> {
        self.profile.write_at_once(|connection| contents.save(connection))
    }

    pub fn save_closed_members(&self, catalog: &Catalog, found: &ClosedMembers) -> Result<()> {
        self.profile.write_at_once(|connection| closed_members::save(connection, catalog, found))
    }
}

impl Marks {
    /// Gives marks, by their numbers, new values at all of their paths.
    fn replace(&mut self, new_marks: &HashMap<i64, Arc<Mark>>) {
        let now = crate::time::now();
        for placed in &mut self.placed {
            if let Some(mark) = new_marks.get(&placed.mark_id) {
                placed.mark = mark.clone();
                placed.changed = now;
            }
        }
    }
}

impl Profile {
    fn change_marks<T>(&self, change: impl FnOnce(&mut Marks) -> Result<T>) -> Result<T> {
        self.write_at_once(|connection| {
            let mut marks = Marks::read(connection, &Control::default())?;
            let value = change(&mut marks)?;
            marks.save(connection)?;
            Ok(value)
        })
    }

    fn write_at_once<T>(&self, write: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        self.with(|connection| {
            // A transaction that began by reading would fail, and not wait, if a scan wrote first.
            let transaction =
                Transaction::new_unchecked(connection, TransactionBehavior::Immediate)?;
            let value = write(connection)?;
            transaction.commit()?;
            Ok(value)
        })
    }
}
