//! The one place that decides what may leave. Bags and reports take their rows from it.
//!
//! | Term | Meaning |
//! |---|---|
//! | withheld | Of a row: excluded, restricted, or in a conflict that is not settled |
//! | copy | A file that has, or may have, a content that is restricted. See [`restricted`] |
//! | secret | A row that is withheld as restricted or as a copy. Even its name must not leave |
//! | holding | Of an archive: something in it is withheld, so it cannot go whole |
//! | payload | The files that are copied, each with all that is in it |
//! | conflict | Something that the marks do not settle. Packaging stops for it |
//!
//! A conflict is always read the stricter way. So the rows that leave are safe even if the caller
//! does not ask the user to settle it, as a report does not.

mod cleared_rows;
mod conflict;
mod hidden;
mod naming;
mod parts;
mod restricted;

use std::collections::BTreeMap;
use std::io::{self, Read};

pub(crate) use cleared_rows::ClearedRows;
pub(crate) use conflict::{Conflict, ConflictKind};
use restricted::RestrictedContents;

use super::{Selection, Sizes};
use crate::error::Result;
use crate::finding::FindingKind;
use crate::profile::{
    Catalog, Content, Decision, LookAgain, Marks, Node, Profile, RowId, RowSet, Run,
};
use crate::scan::follow_in_memory;
use crate::source::{Control, Hashers};
use crate::text;

/// What the user has chosen for one output.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Terms {
    pub includes_restricted: bool,
    /// Settles the conflicts over what is, or may be, a copy of a restricted file.
    pub withholds_copies: bool,
    pub partly: Partly,
}

/// What becomes of an archive or a mailbox of which only part is cleared.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Partly {
    #[default]
    Ask,
    /// Its cleared members go as files.
    Unpack,
    Withhold,
}

/// How much is read to find copies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scrutiny {
    /// For the window, during a scan too: the marks are taken as they are saved.
    Glance,
    /// For an output that has only names: every row that may be a copy is compared, and the mail
    /// and archives that the run left closed are searched.
    Rows,
    /// For an output that has the files themselves: documents are searched too.
    Bytes,
}

/// Why a row does not leave.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    Excluded,
    Restricted,
    Copy,
    HoldsWithheld,
    Placeholder,
    NotAFile,
    /// A cleared member of an archive that is not unpacked.
    LostWithArchive,
    CannotUnpack,
}

impl Reason {
    pub fn text(self) -> &'static str {
        match self {
            Self::Excluded => "excluded",
            Self::Restricted => "restricted",
            Self::Copy => "a copy of restricted content",
            Self::HoldsWithheld => "holding a withheld member",
            Self::Placeholder => "a placeholder for a file in iCloud",
            Self::NotAFile => "a link or special file",
            Self::LostWithArchive => "in an archive that is left out",
            Self::CannotUnpack => "a member that cannot be unpacked",
        }
    }
}

/// The rows that are judged.
#[derive(Clone, Copy)]
struct Subject<'a> {
    profile: &'a Profile,
    run: &'a Run,
    catalog: &'a Catalog,
}

pub(crate) struct Clearance {
    /// With the marks that were judged by.
    pub catalog: Catalog,
    pub marks: Marks,
    terms: Terms,
    /// `None` if nothing is withheld for being restricted.
    restricted: Option<RestrictedContents>,
    secrets: RowSet,
    withheld: RowSet,
    /// What each copy is a copy of, as a phrase about it.
    copies: BTreeMap<RowId, String>,
    holding: RowSet,
    /// The files that nothing withholds, in part or whole, and that are in no other such file.
    whole: RowSet,
    pub payload: RowSet,
    /// The payload, what is in it, and the folders and archives that lead to it.
    pub in_bag: RowSet,
    pub conflicts: Vec<Conflict>,
    /// The files that go, although not all that is in them could be compared with what is restricted.
    pub unsearched: Vec<RowId>,
}

impl Clearance {
    /// Judges the rows of `catalog`, which is of `run`, by the profile's present marks.
    pub fn of(
        profile: &Profile,
        run: &Run,
        catalog: &Catalog,
        terms: Terms,
        scrutiny: Scrutiny,
        control: &Control,
    ) -> Result<Self> {
        let subject = Subject { profile, run, catalog };
        Self::judge(subject, &[], terms, scrutiny, control)
    }

    /// For one report of several profiles, in which what any of them restricts is withheld from all.
    pub fn of_each(selections: &[Selection], terms: Terms, control: &Control) -> Result<Vec<Self>> {
        let judge = |selection: &Selection, others: &[&RestrictedContents]| {
            let Selection { profile, run, catalog, .. } = selection;
            Self::judge(Subject { profile, run, catalog }, others, terms, Scrutiny::Rows, control)
        };
        let mut clearances = Vec::new();
        let mut restricted = Vec::new();
        for selection in selections {
            let mut clearance = judge(selection, &[])?;
            restricted.push(clearance.restricted.take().map(RestrictedContents::never_cleared));
            clearances.push(clearance);
        }
        for (index, selection) in selections.iter().enumerate() {
            let others: Vec<_> =
                restricted[..index].iter().chain(&restricted[index + 1..]).flatten().collect();
            if !others.is_empty() {
                clearances[index] = judge(selection, &others)?;
            }
        }
        Ok(clearances)
    }

    fn judge(
        subject: Subject,
        restricted_elsewhere: &[&RestrictedContents],
        terms: Terms,
        scrutiny: Scrutiny,
        control: &Control,
    ) -> Result<Self> {
        let Subject { profile, run, .. } = subject;
        let mut marks = profile.marks(control)?;
        if scrutiny != Scrutiny::Glance {
            follow_in_memory(profile, &mut marks, run.id, control)?;
        }
        let mut catalog = subject.catalog.compressed();
        marks.apply_to(&mut catalog, control)?;
        let mut restricted = None;
        if !terms.includes_restricted && marks.has_restrictions() {
            restricted =
                Some(RestrictedContents::of(profile, run, &catalog, &marks, scrutiny, control)?);
        }
        let mut clearance = Self {
            catalog: catalog.compressed(),
            marks,
            terms,
            restricted: None,
            secrets: RowSet::default(),
            withheld: catalog.decided(Decision::Exclude).clone(),
            copies: BTreeMap::new(),
            holding: RowSet::default(),
            whole: RowSet::default(),
            payload: RowSet::default(),
            in_bag: RowSet::default(),
            conflicts: Vec::new(),
            unsearched: Vec::new(),
        };
        let subject = Subject { catalog: &catalog, ..subject };
        for contents in restricted.iter().chain(restricted_elsewhere.iter().copied()) {
            clearance.withhold_restricted(subject, contents, scrutiny, control)?;
        }
        clearance.restricted = restricted;
        clearance.list_conflicts_over_restrictions(&catalog);
        if scrutiny != Scrutiny::Glance {
            clearance.withhold_placeholders(&catalog);
        }
        clearance.find_holding(&catalog, run);
        clearance.choose_payload(&catalog);
        clearance.choose_folders(&catalog);
        clearance.unsearched.retain(|&id| clearance.in_bag.contains(id));
        Ok(clearance)
    }

    fn withhold_restricted(
        &mut self,
        Subject { profile, run, catalog }: Subject,
        restricted: &RestrictedContents,
        scrutiny: Scrutiny,
        control: &Control,
    ) -> Result<()> {
        for id in catalog.restricted().iter() {
            self.secrets.insert(id);
            self.withheld.insert(id);
        }
        let copies =
            restricted.find_copies(profile, run, catalog, &self.withheld, scrutiny, control)?;
        self.withhold_copies(catalog, copies);
        if scrutiny != Scrutiny::Glance {
            let Self { secrets, withheld, .. } = self;
            let found = hidden::search(
                restricted,
                catalog,
                secrets,
                withheld,
                &run.options,
                scrutiny,
                control,
            )?;
            self.withhold_copies(catalog, found.copies);
            self.unsearched = found.unsearched;
        }
        self.withhold_copies(catalog, naming::companions(catalog, &self.secrets, &self.withheld));
        Ok(())
    }

    /// With all that is in them.
    fn withhold_copies(&mut self, catalog: &Catalog, mut copies: BTreeMap<RowId, String>) {
        let mut added: RowSet = copies.keys().copied().collect();
        for member in catalog.within(catalog.members()) {
            if member.parent_id().is_some_and(|parent| added.contains(parent)) {
                added.insert(member.id);
            }
        }
        for id in added.iter() {
            self.secrets.insert(id);
            self.withheld.insert(id);
        }
        self.copies.append(&mut copies);
    }

    fn list_conflicts_over_restrictions(&mut self, catalog: &Catalog) {
        if self.terms.withholds_copies || self.terms.includes_restricted {
            return;
        }
        for (&id, cause) in &self.copies {
            self.conflicts
                .extend(catalog.get(id).map(|row| Conflict::new(row, ConflictKind::Copy, cause)));
        }
        for row in catalog.within(catalog.to_look_at_again()).filter(|row| !row.is_excluded()) {
            if let Some(reason @ LookAgain::MayBe(_)) = row.look_again() {
                self.conflicts.push(Conflict::new(row, ConflictKind::Copy, &reason.text()));
            }
        }
    }

    /// Before macOS 14, iCloud left `.NAME.icloud` in place of a file that is not downloaded.
    fn withhold_placeholders(&mut self, catalog: &Catalog) {
        for row in catalog.nodes().filter(|row| !row.is_folder() && !row.is_member()) {
            if let Some(name) = name_in_icloud(row.name())
                && row.kept_by_name().is_none()
                && self.withheld.insert(row.id)
            {
                let cause = format!("it only stands for {name}, which is in iCloud");
                self.conflicts.push(Conflict::new(row, ConflictKind::Placeholder, &cause));
            }
        }
    }

    fn find_holding(&mut self, catalog: &Catalog, run: &Run) {
        let mut holders = RowSet::default();
        for member in catalog.within(&self.withheld).filter(|row| row.is_member()) {
            holders.insert(member.parent_id().unwrap_or(member.id));
        }
        let mut decisions = vec![Decision::Exclude];
        decisions.extend((!self.terms.includes_restricted).then_some(Decision::Restrict));
        for decision in decisions {
            for file in catalog.within(catalog.holding_unlisted(decision)) {
                let may_hide = file.may_have_unlisted_members() || !run.options.only.is_empty();
                if may_hide
                    && !self.withheld.contains(file.id)
                    && holders.insert(file.id)
                    && self.terms.partly == Partly::Ask
                {
                    let cause = format!(
                        "a member is marked {}, and this run does not list it",
                        decision.label()
                    );
                    self.conflicts.push(Conflict::new(file, ConflictKind::Closed, &cause));
                }
            }
        }
        let mut holders = Catalog::with_ancestors(catalog.within(&holders));
        if holders.len() + self.secrets.len() > 0 {
            let is_holding =
                |part: &Node| holders.contains(part.id) || self.secrets.contains(part.id);
            let mut split = parts::split_archives(catalog);
            split.retain(|parts| parts.iter().any(is_holding));
            let other_parts =
                split.into_iter().flatten().filter(|part| !self.withheld.contains(part.id));
            holders = Catalog::with_ancestors(catalog.within(&holders).chain(other_parts));
        }
        self.holding =
            catalog.within(&holders).filter(|row| !row.is_folder()).map(|row| row.id).collect();
    }

    fn choose_payload(&mut self, catalog: &Catalog) {
        // The rows that are, or are in, a file that goes whole.
        let mut within_whole = RowSet::default();
        // How many cleared members each file on disk that is holding has.
        let mut cleared_members: BTreeMap<RowId, u64> = BTreeMap::new();
        for row in catalog.nodes() {
            if let Some(parent) = row.parent_id().filter(|&parent| within_whole.contains(parent)) {
                within_whole.insert(row.id);
                if self.in_bag.contains(parent) {
                    self.in_bag.insert(row.id);
                }
                continue;
            }
            if row.is_folder() || self.withheld.contains(row.id) || self.holding.contains(row.id) {
                continue;
            }
            self.whole.insert(row.id);
            within_whole.insert(row.id);
            if why_not_copied(row).is_some() {
                continue;
            }
            if row.is_member() {
                *cleared_members.entry(row.file_on_disk().id).or_default() += 1;
            }
            if !row.is_member() || self.terms.partly == Partly::Unpack {
                self.payload.insert(row.id);
                self.include(row);
            }
        }
        if self.terms.partly != Partly::Ask {
            return;
        }
        for (id, count) in cleared_members {
            let cause = format!("only part of it is cleared ({})", text::counted(count, "file"));
            self.conflicts.extend(
                catalog.get(id).map(|file| Conflict::new(file, ConflictKind::Partly, &cause)),
            );
        }
    }

    /// A folder with no payload goes too, unless its name may tell of what is restricted in it.
    fn choose_folders(&mut self, catalog: &Catalog) {
        let is_secret = |row: &Node| row.is_restricted() || self.copies.contains_key(&row.id);
        let with_secrets =
            Catalog::with_ancestors(catalog.within(&self.withheld).filter(is_secret));
        for folder in catalog.nodes().filter(|row| row.is_folder() && !row.is_member()) {
            let is_kept = folder.mark().is_some_and(|mark| mark.decision == Some(Decision::Keep));
            if !self.withheld.contains(folder.id) && (is_kept || !with_secrets.contains(folder.id))
            {
                self.include(folder);
            }
        }
    }

    fn include(&mut self, row: Node) {
        for above in row.lineage() {
            if !self.in_bag.insert(above.id) {
                break;
            }
        }
    }

    /// Whether a bag has the row as it is: a folder, or a file with all that is in it.
    pub fn goes_whole(&self, row: Node) -> bool {
        self.in_bag.contains(row.id) && !self.holding.contains(row.id)
    }

    /// `None` for a row that goes whole, and for one that only follows an archive around it.
    pub fn reason(&self, row: Node) -> Option<Reason> {
        if self.goes_whole(row) {
            return None;
        }
        let own = if row.is_excluded() {
            Reason::Excluded
        } else if self.copies.contains_key(&row.id) {
            Reason::Copy
        } else if self.withheld.contains(row.id) && !row.is_restricted() && !row.is_member() {
            Reason::Placeholder
        } else if self.withheld.contains(row.id) {
            Reason::Restricted
        } else if self.whole.contains(row.id) {
            return Some(why_not_copied(row).unwrap_or(Reason::LostWithArchive));
        } else if self.holding.contains(row.id) || (row.is_folder() && !row.is_member()) {
            Reason::HoldsWithheld
        } else {
            return None;
        };
        let archive = row.archive_around();
        let is_told_apart =
            |archive: Node| !self.withheld.contains(archive.id) || self.in_bag.contains(archive.id);
        archive.is_none_or(is_told_apart).then_some(own)
    }

    /// Whether bytes that have no row, such as a file's other stream, may be a restricted content.
    pub fn withholds_content(&self, size: u64, bytes: &mut dyn Read) -> io::Result<bool> {
        let size = Some(size);
        let Some(restricted) = self.restricted.as_ref().filter(|it| it.has_size(size)) else {
            return Ok(false);
        };
        let mut hashers = Hashers::new(restricted.wanted.of_size(size));
        hashers.read_all(bytes, &Control::default())?;
        let content = Content { size, modified: None, checksums: hashers.finish_as_bytes() };
        Ok(restricted.find(&content).is_some())
    }

    /// What a copy is a copy of, as a phrase about it.
    pub fn cause_of_copy(&self, row: Node) -> Option<&str> {
        self.copies.get(&row.id).map(String::as_str)
    }

    /// The files that do not go, for each reason. An archive that is unpacked is counted by its
    /// members, and any other as one file.
    pub fn left_out(&self) -> BTreeMap<Reason, Sizes> {
        let mut counts: BTreeMap<Reason, Sizes> = BTreeMap::new();
        for row in
            self.catalog.nodes().filter(|row| !row.is_folder() && !self.in_bag.contains(row.id))
        {
            let archive = row.archive_around();
            if archive.is_none_or(|archive| self.in_bag.contains(archive.id))
                && let Some(reason) = self.reason(row)
            {
                counts.entry(reason).or_default().add(row.size());
            }
        }
        counts
    }

    /// Whether a bag that was written by `other`, with its documents, holds by this too.
    pub fn has_same_outcome(&self, other: &Self) -> bool {
        self.conflicts.is_empty()
            && self.payload.iter().eq(other.payload.iter())
            && self.in_bag.iter().eq(other.in_bag.iter())
            && self.restricted_in_bag() == other.restricted_in_bag()
    }

    /// The restricted files that go, members included.
    pub fn restricted_in_bag(&self) -> Vec<RowId> {
        if !self.terms.includes_restricted {
            return Vec::new();
        }
        let is_restricted = |row: &Node| {
            (row.is_restricted() && (!row.is_folder() || row.is_member()))
                || (self.catalog.holding_unlisted(Decision::Restrict).contains(row.id)
                    && row.may_have_unlisted_members())
        };
        self.catalog.within(&self.in_bag).filter(is_restricted).map(|row| row.id).collect()
    }
}

/// Why a file that nothing withholds cannot be in a bag.
fn why_not_copied(file: Node) -> Option<Reason> {
    if file.findings().has(FindingKind::NotAFile) || file.findings().has(FindingKind::BrokenLink) {
        return Some(Reason::NotAFile);
    }
    let was_read = file.status().is_settled() || file.archive().is_some();
    (file.is_member() && !was_read).then_some(Reason::CannotUnpack)
}

fn name_in_icloud(placeholder: &str) -> Option<&str> {
    placeholder.strip_prefix('.')?.strip_suffix(".icloud").filter(|name| !name.is_empty())
}
