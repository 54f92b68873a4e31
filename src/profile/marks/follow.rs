//! Takes the marks from earlier runs into a later one.
//!
//! A mark goes where its file or folder has gone, as [`Pairing`] finds. Where that leaves a doubt,
//! the stricter reading holds, and the user is asked to look again:
//!
//! - A marked file has changed.
//! - Something new has the path that a withheld file or folder has left.
//! - A restricted file is nowhere, and other files are new or changed. Or it has changed, and its
//!   folder has new files. Each of those is restricted, unless it is another kind of file.

use std::io::ErrorKind::PermissionDenied;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::identity::nesting_of;
use super::pairing::{Pairing, Paths, Side};
use super::rows::Match;
use super::{Contents, Decision, Identity, LookAgain, Mark, Marks, Moment};
use crate::archive::ArchiveType;
use crate::error::Result;
use crate::identify::{FileKind, Method};
use crate::profile::{Catalog, Node, RowSet, Run, RunState};
use crate::source::Control;

/// The work of taking marks into one run.
pub(crate) struct Following<'m> {
    marks: &'m mut Marks,
    run: &'m Run,
    /// The indexes of the marks whose files have not been looked for in the run, each with the
    /// latest run in which they have.
    pending: HashMap<usize, u32>,
    control: &'m Control,
}

/// The pending marks that are on an earlier run's rows.
pub(crate) struct Departure(Vec<Match>);

impl<'m> Following<'m> {
    pub fn new(marks: &'m mut Marks, run: &'m Run, control: &'m Control) -> Self {
        let mut pending = HashMap::default();
        for (index, placed) in marks.placed.iter_mut().enumerate() {
            if placed.is_present() && placed.followed < run.id.0 {
                pending.insert(index, placed.followed);
                placed.followed = run.id.0;
            }
        }
        Self { marks, run, pending, control }
    }

    pub fn is_done(&self) -> bool {
        self.pending.is_empty()
    }

    /// Gives an earlier run its marks, and takes the pending ones among them. Offer the latest first.
    /// A run that was stopped, or imported, takes only the marks that were made in it.
    pub fn departure_from(&mut self, earlier: &mut Catalog) -> Result<Option<Departure>> {
        let mut matches = self.marks.match_with(earlier, self.control)?;
        matches.retain(|found| {
            self.pending.get(&found.index).is_some_and(|&run| run >= earlier.run.0)
        });
        for found in &matches {
            self.pending.remove(&found.index);
        }
        Ok(if matches.is_empty() { None } else { Some(Departure(matches)) })
    }

    /// Both contents are of all their rows. `old` has the marks that it got with the departure.
    pub fn arrive(&mut self, departure: Departure, old: &Contents, new: &Contents) -> Result<()> {
        let (old_paths, new_paths) =
            (Paths::of(&old.catalog, self.control)?, Paths::of(&new.catalog, self.control)?);
        let old = Side { contents: old, paths: &old_paths };
        let new = Side { contents: new, paths: &new_paths };
        let (sought, roots_gone) = self.rows_sought(old, new);
        let pairing = Pairing::of(old, new, &sought, self.control)?;
        let old_rows = &old.contents.catalog;
        // A scanned folder that is gone may only be unplugged, unless some of its files have come.
        let with_moved =
            Catalog::with_ancestors(old_rows.nodes().filter(|&row| pairing.has_moved(row)));
        let is_lost = |row: Node| {
            let may_be_unplugged =
                |root: Node| roots_gone.contains(root.id) && !with_moved.contains(root.id);
            sought.contains(row.id) && !row.lineage().last().is_some_and(may_be_unplugged)
        };

        let mut restricted_tops = RowSet::default();
        let mut moved_marks = HashSet::default();
        for Match { index, row, is_above } in departure.0 {
            let placed = &self.marks.placed[index];
            if placed.mark.restricted.is_some() && !placed.is_lost {
                restricted_tops.insert(row);
            }
            // One mark is on several rows where an archive holds one path twice.
            if let Some(row) = old_rows.get(row)
                && !is_above
                && moved_marks.insert(index)
            {
                self.move_mark(index, row, &pairing, is_lost(row));
            }
        }

        let mut now = new.contents.catalog.compressed();
        self.marks.apply_to(&mut now, self.control)?;
        let mut arrivals = Arrivals { now: &now, restricted: RowSet::default() };
        let mut lost = Vec::new();
        for row in old_rows.within(old_rows.restricted()) {
            if !row.lineage().any(|above| restricted_tops.contains(above.id)) {
                continue;
            }
            let partner = pairing.partner(row);
            if let Some(partner) = partner {
                self.keep_restricted(row, partner, None, &mut arrivals);
            }
            let may_have_changed = partner.map_or_else(
                || is_lost(row),
                |new| {
                    pairing.changed.contains(row.id) || pairing.may_be_other_copy.contains(new.id)
                },
            );
            if may_have_changed && is_worth_disguising(row) {
                lost.push(row);
            }
        }
        self.suspect_new_files(&lost, old, new, &pairing, &mut arrivals);
        Ok(())
    }

    /// The old rows that the run would have if they were still there, and among them the roots
    /// that it lacks and that are not on disk.
    fn rows_sought(&self, old: Side, new: Side) -> (RowSet, RowSet) {
        let options = &self.run.options;
        let lists_all = options.recurse && options.only.is_empty();
        let (mut sought, mut roots_gone) = (RowSet::default(), RowSet::default());
        let in_run = |row: Node| {
            new.paths.rows_at(old.paths.number(row)).find_map(|id| new.contents.catalog.get(id))
        };
        let is_gone = |row: Node| {
            let place = row.file_on_disk().address().place();
            place.is_some_and(|place| {
                place.kind().is_err_and(|error| error.kind() != PermissionDenied)
            })
        };
        for row in old.contents.catalog.nodes() {
            let is_sought = match row.parent() {
                _ if in_run(row).is_some() => true,
                None => is_gone(row) && roots_gone.insert(row.id),
                Some(parent) => match in_run(parent) {
                    Some(_) if !lists_all => is_gone(row),
                    Some(there) if parent.is_folder() && !there.is_folder() => true,
                    // What is there stays restricted, and may not be this archive at all.
                    Some(there) if parent.is_restricted() && there.size() != parent.size() => true,
                    Some(there) => {
                        is_listed_to_its_end(there) || (!row.is_member() && is_gone(row))
                    }
                    None if sought.contains(parent.id) => true,
                    None => {
                        self.run.state == RunState::Unfinished && !row.is_member() && is_gone(row)
                    }
                },
            };
            if is_sought {
                sought.insert(row.id);
            }
        }
        (sought, roots_gone)
    }

    fn move_mark(&mut self, index: usize, old: Node, pairing: &Pairing, is_lost: bool) {
        let run = self.run.id;
        let mark = self.marks.placed[index].mark.clone();
        let partner = pairing.partner(old);
        if partner.is_none() && self.move_with_closed_archive(index, old, pairing) {
            return;
        }
        if partner.is_none() || pairing.has_moved(old) {
            for newcomer in pairing.at_path_of(old) {
                let is_known = pairing.taken.contains(newcomer.id)
                    && (partner.is_some() || !pairing.guessed.contains(newcomer.id));
                let withholds =
                    mark.restricted.is_some() || mark.decision == Some(Decision::Exclude);
                if withholds && !is_known {
                    self.add(newcomer, to_look_at_again(&mark.only_decision()));
                }
                self.marks.placed[index].last_run = Some(run.0 - 1);
            }
        }
        let placed = &mut self.marks.placed[index];
        let Some(partner) = partner else {
            placed.is_lost |= is_lost;
            return;
        };
        placed.is_lost = false;
        let needs_a_look = pairing.changed.contains(old.id) && mark.decision.is_some();
        if needs_a_look && has_content_of_its_own(old) {
            // The old content keeps the old mark, so that its copies stay restricted.
            placed.last_run = Some(run.0 - 1);
            return self.add(partner, to_look_at_again(&mark));
        }
        if needs_a_look {
            placed.mark = Arc::new(to_look_at_again(&mark));
        }
        if pairing.has_moved(old) {
            self.place_at(index, Identity::of(partner), Some(nesting_of(partner)));
        }
    }

    /// Moves the mark of a member whose archive has moved, and is closed in this run.
    fn move_with_closed_archive(&mut self, index: usize, old: Node, pairing: &Pairing) -> bool {
        let Some(holder) = old.lineage().find(|&above| pairing.partner(above).is_some()) else {
            return false;
        };
        let Some(moved) = pairing.partner(holder).filter(|new| new.may_have_unlisted_members())
        else {
            return false;
        };
        let path = Identity::of(old);
        if pairing.has_moved(holder)
            && let Some(inside) = path.0.strip_prefix(&Identity::of(holder).0[..])
        {
            self.place_at(index, Identity([&Identity::of(moved).0, inside].concat()), None);
        }
        true
    }

    fn place_at(&mut self, index: usize, identity: Identity, nesting: Option<i64>) {
        let mut next = self.marks.placed[index].continued_in(self.run.id);
        (next.identity, next.nesting, next.last_run) = (identity, nesting, None);
        self.marks.placed.push(next);
    }

    /// Adds a mark that begins with this run.
    fn add(&mut self, row: Node, mark: Mark) {
        let run = self.run.id;
        self.marks.add(Identity::of(row), Some(nesting_of(row)), run, Arc::new(mark)).first_run =
            run.0;
    }

    /// Gives `new` the restriction of `old`, unless one reaches it or it has been cleared since.
    fn keep_restricted(
        &mut self,
        old: Node,
        new: Node,
        look_again: Option<LookAgain>,
        arrivals: &mut Arrivals,
    ) {
        let (Some(restriction), Some(now)) = (old.restriction(), arrivals.now.get(new.id)) else {
            return;
        };
        let is_cleared = now.kept_by_name().is_some_and(|at| at.order > restriction.order);
        let is_reached = now.is_restricted()
            || now.lineage().any(|above| arrivals.restricted.contains(above.id));
        if is_cleared || is_reached {
            return;
        }
        arrivals.restricted.insert(new.id);
        let moment = Some(Moment { run: self.run.id.0, ..restriction });
        let is_excluded = now.is_excluded() || (old.is_excluded() && look_again.is_none());
        let decision = Some(if is_excluded { Decision::Exclude } else { Decision::Restrict });
        self.add(
            new,
            Mark { decision, decided: moment, restricted: moment, look_again, ..Mark::default() },
        );
    }

    /// Restricts each file whose content is new, since it may be one of `lost`, renamed and changed.
    ///
    /// Compacting a mailbox renumbers its messages and can rewrite their headers. So a message that
    /// has the date of a lost one is suspected even if it has an old name.
    fn suspect_new_files(
        &mut self,
        lost: &[Node],
        old: Side,
        new: Side,
        pairing: &Pairing,
        arrivals: &mut Arrivals,
    ) {
        if lost.is_empty() {
            return;
        }
        let mut nowhere = HashMap::default();
        let mut changed_in_folder = HashMap::default();
        let mut messages = HashMap::default();
        for &row in lost {
            match pairing.partner(row).filter(|_| pairing.changed.contains(row.id)) {
                None => nowhere.insert(sure_kind(row), row),
                Some(partner) => {
                    changed_in_folder.insert((partner.parent_id(), sure_kind(row)), row)
                }
            };
            if is_message(row) {
                messages.insert(row.modified(), row);
            }
        }
        let mut known_checksums = HashSet::default();
        let mut changed = RowSet::default();
        for row in old.contents.catalog.nodes() {
            known_checksums.extend(old.contents.of(row).checksums);
            if pairing.changed.contains(row.id)
                && let Some(partner) = pairing.partner(row)
            {
                changed.insert(partner.id);
            }
        }
        for row in new.contents.catalog.nodes().filter(|&row| has_content_of_its_own(row)) {
            let is_new = !pairing.taken.contains(row.id);
            let of_same_date = messages.get(&row.modified()).filter(|_| is_message(row));
            let beside =
                changed_in_folder.get(&(row.parent_id(), sure_kind(row))).filter(|_| is_new);
            if (is_new || changed.contains(row.id))
                && let Some(&source) = of_same_date.or(nowhere.get(&sure_kind(row))).or(beside)
                && !new.contents.of(row).checksums.iter().any(|sum| known_checksums.contains(sum))
            {
                let reason = LookAgain::MayBe(source.short_path());
                self.keep_restricted(source, row, Some(reason), arrivals);
            }
        }
    }
}

/// The later run, once the marks have moved.
struct Arrivals<'c> {
    now: &'c Catalog,
    /// The rows that have been given restrictions since `now` got its marks.
    restricted: RowSet,
}

fn to_look_at_again(mark: &Mark) -> Mark {
    Mark { look_again: mark.look_again.clone().or(Some(LookAgain::Changed)), ..mark.clone() }
}

/// If not, what the run lacks of it may well be there.
fn is_listed_to_its_end(row: Node) -> bool {
    let archive = row.lineage().find(|above| !above.is_folder());
    row.status().is_settled() && archive.is_none_or(|archive| !archive.may_have_unlisted_members())
}

/// False too for a system file or a surplus copy that was excluded, and may well have been deleted.
fn is_worth_disguising(row: Node) -> bool {
    let is_junk = |mark: &Mark| mark.has_wide_decision && mark.restricted.is_none();
    has_content_of_its_own(row) && !(row.is_excluded() && row.mark().is_some_and(is_junk))
}

/// The kind of file that its bytes show it to be. Neither an edit nor a new name changes that.
fn sure_kind(row: Node) -> Option<FileKind> {
    if is_message(row) {
        return Some(FileKind::Email);
    }
    let is_sure =
        matches!(row.identification().method, Some(Method::Signature | Method::Container));
    row.file_kind().filter(|_| is_sure)
}

fn is_message(row: Node) -> bool {
    row.is_member() && row.archive() == Some(ArchiveType::Eml)
}

/// False for a folder, an empty file, and an archive that is no more than its members.
fn has_content_of_its_own(row: Node) -> bool {
    let is_only_members =
        row.archive().is_some_and(|kind| kind != ArchiveType::Eml) && row.status().is_settled();
    row.size() > Some(0) && !row.is_folder() && !is_only_members
}
