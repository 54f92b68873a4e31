//! The user's decisions, tags and notes.
//!
//! A [`Mark`] is made on a file in one run, and follows that file's content into later runs. A
//! catalog holds the marks of its own rows, and each row's decision.
//!
//! | Term | Meaning |
//! |---|---|
//! | placed | Of a mark: at one path, for a range of runs. See [`store`] |
//! | by name | Of a marking: made on rows that the user named or picked |
//! | wide | Of a marking: made on whatever a filter or a rule found |
//! | restricted | Of a row: reached by a restriction, even if it is also excluded |
//! | cleared by name | Of a file: marked Keep by name, later than a restriction, and unchanged since |
//! | follow | To find a mark's file in a later run, by its content. See [`follow`] |
//!
//! A row has its own decision, or else that of the nearest folder or archive above it. But a
//! restriction reaches every row below it that is not cleared by name.

mod closed_members;
mod contents;
mod edit;
mod follow;
mod identity;
mod lookup;
mod losses;
mod pairing;
mod rows;
mod store;

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};

pub(crate) use closed_members::{ClosedMember, ClosedMembers};
pub(crate) use contents::{Content, Contents, Likeness};
pub(crate) use edit::{MarkEdit, MarkWriter, Reach, Step};
pub(crate) use follow::Following;
pub(crate) use identity::Identity;
pub(crate) use lookup::PathLookup;
pub(crate) use losses::Losses;
pub(super) use rows::MarkedRows;
use serde::{Deserialize, Serialize};
pub(crate) use store::Marks;

use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Decision {
    Keep,
    Exclude,
    /// Kept, but not for everyone to see.
    Restrict,
}

impl Decision {
    pub const ALL: [Self; 3] = [Self::Keep, Self::Exclude, Self::Restrict];
    /// The label of a row that has no decision.
    pub const UNDECIDED: &str = "Undecided";
    /// The labels of an archive that is not withheld itself, and holds something that is.
    pub const PARTLY_RESTRICTED: &str = "Partly restricted";
    pub const PARTLY_EXCLUDED: &str = "Partly excluded";

    /// As it is stored, and typed on the command line.
    pub fn key(self) -> &'static str {
        match self {
            Self::Keep => "keep",
            Self::Exclude => "exclude",
            Self::Restrict => "restrict",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Keep => "Keep",
            Self::Exclude => "Exclude",
            Self::Restrict => "Restrict",
        }
    }
}

/// A value for each decision.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PerDecision<T> {
    keep: T,
    exclude: T,
    restrict: T,
}

impl<T> Index<Decision> for PerDecision<T> {
    type Output = T;

    #[inline]
    fn index(&self, decision: Decision) -> &T {
        match decision {
            Decision::Keep => &self.keep,
            Decision::Exclude => &self.exclude,
            Decision::Restrict => &self.restrict,
        }
    }
}

impl<T> IndexMut<Decision> for PerDecision<T> {
    #[inline]
    fn index_mut(&mut self, decision: Decision) -> &mut T {
        match decision {
            Decision::Keep => &mut self.keep,
            Decision::Exclude => &mut self.exclude,
            Decision::Restrict => &mut self.restrict,
        }
    }
}

/// When a marking was made.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Moment {
    /// Higher for a later marking.
    pub order: i64,
    /// The run that was marked. What the same path held in earlier runs was not judged.
    pub run: u32,
}

impl Moment {
    /// Of two restrictions on one row: as late as the later, and since the earlier run.
    fn joined(self, other: Option<Self>) -> Self {
        let other = other.unwrap_or(self);
        Self { order: self.order.max(other.order), run: self.run.min(other.run) }
    }
}

/// Why the user is asked to decide about a row again.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum LookAgain {
    Changed,
    /// The row's content is new, and the restricted file with this path has gone or changed.
    MayBe(String),
}

impl LookAgain {
    /// A phrase about the row.
    pub fn text(&self) -> String {
        match self {
            Self::Changed => "it is not the same as what was marked".to_owned(),
            Self::MayBe(path) => {
                format!("its content is new, and may be the restricted {path}, renamed and changed")
            }
        }
    }
}

/// All that the user has said of one file or folder.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Mark {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decision: Option<Decision>,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub tags: BTreeSet<String>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub note: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub look_again: Option<LookAgain>,
    #[serde(skip_serializing_if = "Option::is_none")]
    decided: Option<Moment>,
    /// Set by Restrict. It outlasts a later Exclude, which does not make the content public.
    #[serde(skip_serializing_if = "Option::is_none")]
    restricted: Option<Moment>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    has_wide_decision: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    has_wide_note: bool,
}

impl Mark {
    fn is_empty(&self) -> bool {
        self.decision.is_none()
            && self.restricted.is_none()
            && self.tags.is_empty()
            && self.note.is_empty()
    }

    /// When the row was marked Keep by name, if that still holds.
    fn kept_by_name(&self) -> Option<Moment> {
        let holds = self.decision == Some(Decision::Keep)
            && !self.has_wide_decision
            && self.look_again.is_none();
        self.decided.filter(|_| holds)
    }

    /// This mark's decision, with no tags and no note.
    fn only_decision(&self) -> Self {
        Self { tags: BTreeSet::new(), note: String::new(), has_wide_note: false, ..self.clone() }
    }

    /// For two marks that have come to one row. It has the tags and notes of both, and the later
    /// decision, unless only the earlier restricts.
    fn merged_with(&self, other: &Self) -> Self {
        let rank = |mark: &Self| (mark.restricted.is_some(), mark.decided.map(|at| at.order));
        let (first, second) = if rank(self) >= rank(other) { (self, other) } else { (other, self) };
        let mut notes = vec![first.note.as_str(), second.note.as_str()];
        notes.retain(|note| !note.is_empty());
        notes.dedup();
        Self {
            tags: &first.tags | &second.tags,
            note: notes.join("\n"),
            restricted: first.restricted.map(|at| at.joined(second.restricted)),
            ..first.clone()
        }
    }
}

/// A typed tag, without the spaces around it.
pub(crate) fn parse_tag(text: &str) -> Result<String> {
    let tag = text.trim();
    if tag.is_empty() {
        return Err(Error::usage("a tag cannot be empty"));
    }
    if tag.contains(';') {
        return Err(Error::usage("a tag cannot hold a semicolon, which separates tags in exports"));
    }
    Ok(tag.to_owned())
}
