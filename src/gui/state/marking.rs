//! What is being marked, and what can be undone.

use std::collections::{BTreeSet, VecDeque};
use std::sync::{Arc, Mutex};

use super::Tab;
use crate::profile::{Decision, Mark, MarkEdit, RowId, Step};
use crate::sync::lock;
use crate::text;

const MOST_UNDO_STEPS: usize = 100;

/// The rows that a mark is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::gui) enum MarkTarget {
    /// The rows selected in the file table, or else the one whose details are on show.
    Selection,
    Row(RowId),
    /// All the files that pass the table's query.
    Shown,
    SystemFiles,
    SurplusCopies,
}

#[derive(Default)]
pub(in crate::gui) struct Marking {
    pub history: History,
    /// What was last done. It is on show until it is dismissed.
    pub report: Option<String>,
}

/// Queued jobs add and take the steps, so that an undo never overtakes the action before it.
#[derive(Clone, Default)]
pub(in crate::gui) struct History(Arc<Mutex<VecDeque<Step>>>);

impl History {
    pub fn push(&self, step: Step) {
        let mut steps = lock(&self.0);
        steps.push_back(step);
        if steps.len() > MOST_UNDO_STEPS {
            steps.pop_front();
        }
    }

    pub fn pop(&self) -> Option<Step> {
        lock(&self.0).pop_back()
    }

    pub fn is_empty(&self) -> bool {
        lock(&self.0).is_empty()
    }
}

/// The dialog in which tags and a note are typed.
#[derive(Clone)]
pub(in crate::gui) struct MarkForm {
    pub target: MarkTarget,
    /// What is being marked, in words.
    pub subject: String,
    /// The mark that the form began with, if it is for one row.
    pub original: Option<Mark>,
    /// `None` leaves each decision as it is.
    pub decision: Option<Option<Decision>>,
    /// Separated by semicolons. For one row these are all its tags, and for several they are added.
    pub tags: String,
    pub tags_to_remove: String,
    pub note: String,
}

impl MarkForm {
    pub fn new(tab: &Tab, target: MarkTarget) -> Self {
        let mut form = Self {
            target,
            subject: text::counted(tab.files.selected.len() as u64, "selected item"),
            original: None,
            decision: None,
            tags: String::new(),
            tags_to_remove: String::new(),
            note: String::new(),
        };
        if target == MarkTarget::Shown {
            let query = tab.query.describe();
            form.subject = if query.is_empty() {
                "Every file".into()
            } else {
                format!("Every file where {query}")
            };
        } else if let Some(row) = tab.only_row_of(target)
            && let Some(snapshot) = &tab.results.snapshot
            && let Some(node) = snapshot.catalog.get(row)
        {
            let mark = node.mark().cloned().unwrap_or_default();
            form.target = MarkTarget::Row(row);
            form.subject = node.name().to_owned();
            form.decision = Some(mark.decision);
            form.tags = node.tags_text();
            form.note = mark.note.clone();
            form.original = Some(mark);
        }
        form
    }

    /// Only what the user has changed.
    pub fn edits(&self) -> Vec<MarkEdit> {
        let mut edits = Vec::new();
        let original = self.original.as_ref();
        if let Some(decision) = self.decision
            && original.is_none_or(|mark| mark.decision != decision)
        {
            edits.push(MarkEdit::Decide(decision));
        }
        let tags = split_tags(&self.tags);
        let removed = match original {
            Some(mark) => &mark.tags - &tags,
            None => split_tags(&self.tags_to_remove),
        };
        edits.extend(removed.into_iter().map(MarkEdit::RemoveTag));
        edits.extend(tags.into_iter().map(MarkEdit::AddTag));
        if self.note != original.map_or("", |mark| &mark.note) {
            edits.push(MarkEdit::SetNote(self.note.clone()));
        }
        edits
    }
}

fn split_tags(text: &str) -> BTreeSet<String> {
    text.split(';').filter_map(|tag| crate::profile::parse_tag(tag).ok()).collect()
}

impl Tab {
    pub fn has_selected_rows(&self) -> bool {
        self.view.has_file_table() && self.files.has_selection()
    }

    pub fn can_mark_selection(&self) -> bool {
        self.has_selected_rows() || self.details.row().is_some()
    }

    /// The target's row, if it is known to have just one.
    pub fn only_row_of(&self, target: MarkTarget) -> Option<RowId> {
        match target {
            MarkTarget::Row(row) => Some(row),
            MarkTarget::Selection if !self.has_selected_rows() => self.details.row(),
            MarkTarget::Selection if self.files.selected.len() == 1 => {
                self.files.selected.iter().next()
            }
            MarkTarget::Selection
            | MarkTarget::Shown
            | MarkTarget::SystemFiles
            | MarkTarget::SurplusCopies => None,
        }
    }
}
