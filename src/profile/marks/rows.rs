//! Finds the rows of a run that the marks belong to, and works out each row's decision.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::identity::{nesting_of, separator_after};
use super::{Decision, Identity, LookAgain, Mark, Marks, Moment, PerDecision};
use crate::error::Result;
use crate::profile::{Catalog, Field, Node, Profile, RowId, RowSet};
use crate::source::Control;
use crate::text;

/// The marks of one catalog's rows.
#[derive(Debug, Default)]
pub(in crate::profile) struct MarkedRows {
    /// Of each row that has a mark of its own.
    own: HashMap<RowId, Arc<Mark>>,
    /// The rows with each decision, whether it is their own or inherited.
    decided: PerDecision<RowSet>,
    restricted: RowSet,
    /// For each restricted row that has a restriction of its own, or is a root: all that reach it.
    restrictions: HashMap<RowId, Moment>,
    /// The archives that hold a row with each decision, at any depth.
    holding: PerDecision<RowSet>,
    /// The files with each decision on a member that the run has no row for.
    holding_unlisted: PerDecision<RowSet>,
    to_look_at_again: RowSet,
    /// How many of the marks are for paths that no row has, and the first of those paths.
    without_rows: Option<(usize, Identity)>,
    /// The fields in which any row has a value.
    fields_in_use: Vec<Field>,
}

/// A mark, by its index among the placed ones, and a row that it is on.
pub(super) struct Match {
    pub index: usize,
    pub row: RowId,
    /// The row is a root, and the mark is on a folder above it.
    pub is_above: bool,
}

impl Marks {
    /// Gives the catalog's rows these marks.
    pub fn apply_to(&self, catalog: &mut Catalog, control: &Control) -> Result<()> {
        self.match_with(catalog, control).map(drop)
    }

    /// As [`Self::apply_to`]. The matches are in the order of their rows.
    ///
    /// Only the names of rows whose parents have marks below them are read, so that a few marks
    /// cost little in a large run.
    pub(super) fn match_with(
        &self,
        catalog: &mut Catalog,
        control: &Control,
    ) -> Result<Vec<Match>> {
        let mut search = Search::new(self, catalog);
        // With a mark for every other chunk, most chunks' names may be needed. It is then quicker to
        // decompress them all in parallel than each one when it is met.
        let may_need_most_names = search.sorted.len() > catalog.chunks().len() / 2;
        for batch in catalog.rows().batches() {
            if search.sorted.is_empty() {
                break;
            }
            control.checkpoint()?;
            let catalog = catalog.compressed();
            if may_need_most_names {
                catalog.decompress_names(&batch);
            }
            for node in catalog.among(&batch) {
                match node.parent_id() {
                    Some(parent) => search.visit_child(node, parent),
                    None => search.visit_root(node),
                }
            }
        }
        search.count_marks_without_rows();
        let Search { mut found, matches, .. } = search;
        found.find_holders(catalog);
        found.fields_in_use = found.list_fields_in_use();
        catalog.marks = Arc::new(found);
        Ok(matches)
    }
}

impl MarkedRows {
    fn find_holders(&mut self, catalog: &Catalog) {
        for decision in [Decision::Exclude, Decision::Restrict] {
            let members =
                self.decided[decision].iter().filter(|&id| catalog.members().contains(id));
            let parents = members.filter_map(|id| catalog.get(id)?.parent());
            let unlisted = catalog.within(&self.holding_unlisted[decision]);
            let closed = unlisted.filter(|file| file.may_have_unlisted_members());
            for holder in catalog.within(&Catalog::with_ancestors(parents.chain(closed))) {
                if !holder.is_folder() {
                    self.holding[decision].insert(holder.id);
                }
            }
        }
    }

    fn list_fields_in_use(&self) -> Vec<Field> {
        let has_rows = |decision| self.decided[decision].len() + self.holding[decision].len() > 0;
        let uses = [
            (Field::Decision, Decision::ALL.into_iter().any(has_rows)),
            (Field::Tags, self.own.values().any(|mark| !mark.tags.is_empty())),
            (Field::Note, self.own.values().any(|mark| !mark.note.is_empty())),
        ];
        uses.into_iter().filter(|(_, is_used)| *is_used).map(|(field, _)| field).collect()
    }

    #[inline]
    fn decision(&self, id: RowId) -> Option<Decision> {
        Decision::ALL.into_iter().find(|&decision| self.decided[decision].contains(id))
    }

    fn restriction(&self, node: Node) -> Option<Moment> {
        if !self.restricted.contains(node.id) {
            return None;
        }
        node.lineage().find_map(|above| self.restrictions.get(&above.id).copied())
    }

    /// For a row with no mark of its own.
    #[inline]
    fn inherit(&mut self, id: RowId, parent: RowId) {
        if let Some(decision) = self.decision(parent) {
            self.decided[decision].insert(id);
            if self.restricted.contains(parent) {
                self.restricted.insert(id);
            }
        }
    }

    /// The rule of inheritance.
    fn decide(
        &mut self,
        node: Node,
        own: &Mark,
        above: Option<Decision>,
        reaching: Option<Moment>,
    ) {
        let is_cleared = |restriction: &Moment| {
            !node.is_folder() && own.kept_by_name().is_some_and(|at| at.order > restriction.order)
        };
        let reaching = reaching.filter(|restriction| !is_cleared(restriction));
        let mut decision = own.decision.or(above);
        if let Some(restriction) = own.restricted.map(|at| at.joined(reaching)).or(reaching) {
            self.restricted.insert(node.id);
            self.restrictions.insert(node.id, restriction);
            if decision != Some(Decision::Exclude) {
                decision = Some(Decision::Restrict);
            }
        } else if own.look_again.is_some() && above == Some(Decision::Exclude) {
            decision = above;
        }
        if let Some(decision) = decision {
            self.decided[decision].insert(node.id);
        }
        if own.look_again.is_some() {
            self.to_look_at_again.insert(node.id);
        }
    }
}

/// One pass over a catalog's rows, parents before children. A *place* is a position in `sorted`.
struct Search<'m> {
    marks: &'m Marks,
    /// The indexes of the run's marks, in the order of their identities.
    sorted: Vec<usize>,
    found: MarkedRows,
    matches: Vec<Match>,
    marks_below: HashMap<RowId, MarksBelow>,
    /// The keys of `marks_below`, in a form that is quicker to ask.
    has_marks_below: RowSet,
    /// The files that have marks on members, with the places of those.
    files_with_marks: Vec<(RowId, Range<usize>)>,
    /// Of the row that is being visited.
    identity: Vec<u8>,
}

/// The marks below one row.
struct MarksBelow {
    /// How the identities of the row's children start.
    prefix: Vec<u8>,
    places: Range<usize>,
}

impl<'m> Search<'m> {
    fn new(marks: &'m Marks, catalog: &Catalog) -> Self {
        let mut sorted: Vec<usize> = (0..marks.placed.len()).collect();
        sorted.retain(|&index| {
            marks.placed[index].is_in_run(catalog.run) && !marks.placed[index].mark.is_empty()
        });
        sorted.sort_by_key(|&index| &marks.placed[index].identity);
        Self {
            marks,
            sorted,
            found: MarkedRows::default(),
            matches: Vec::new(),
            marks_below: HashMap::default(),
            has_marks_below: RowSet::default(),
            files_with_marks: Vec::new(),
            identity: Vec::new(),
        }
    }

    /// The places, among some, whose identities are `path` or start with it and pass `test`.
    fn places(
        &self,
        path: &[u8],
        among: Range<usize>,
        test: fn(&[u8], &[u8]) -> bool,
    ) -> Range<usize> {
        let identity = |index: &usize| &self.marks.placed[*index].identity.0[..];
        let start =
            among.start + self.sorted[among.clone()].partition_point(|at| identity(at) < path);
        start..start + self.sorted[start..among.end].partition_point(|at| test(identity(at), path))
    }

    fn visit_root(&mut self, root: Node) {
        self.identity = Identity::of(root).0;
        let mut above = Vec::new();
        for end in memchr::memchr_iter(b'/', &self.identity) {
            let places = self.places(&self.identity[..end], 0..self.sorted.len(), <[u8]>::eq);
            above.extend(&self.sorted[places]);
        }
        let inherited = self.marks.inherited_from(&above);
        for index in above {
            self.matches.push(Match { index, row: root.id, is_above: true });
        }
        let own = self.own_mark(root, 0..self.sorted.len()).unwrap_or_default();
        self.found.decide(root, &own, inherited.decision, inherited.restricted);
        self.note_marks_below(root, 0..self.sorted.len());
    }

    #[inline]
    fn visit_child(&mut self, child: Node, parent: RowId) {
        if !self.has_marks_below.contains(parent) {
            return self.found.inherit(child.id, parent);
        }
        let below = &self.marks_below[&parent];
        let places = below.places.clone();
        self.identity.clone_from(&below.prefix);
        self.identity.extend(child.name_bytes());
        match self.own_mark(child, places.clone()) {
            Some(own) => {
                let reaching = child.parent().and_then(|parent| self.found.restriction(parent));
                self.found.decide(child, &own, self.found.decision(parent), reaching);
            }
            None => self.found.inherit(child.id, parent),
        }
        self.note_marks_below(child, places);
    }

    fn own_mark(&mut self, node: Node, among: Range<usize>) -> Option<Arc<Mark>> {
        let mut own: Option<Arc<Mark>> = None;
        for place in self.places(&self.identity, among, <[u8]>::eq) {
            let index = self.sorted[place];
            let placed = &self.marks.placed[index];
            if placed.nesting.is_some_and(|nesting| nesting != nesting_of(node)) {
                continue;
            }
            self.matches.push(Match { index, row: node.id, is_above: false });
            own = Some(match own {
                Some(other) => Arc::new(other.merged_with(&placed.mark)),
                None => placed.mark.clone(),
            });
        }
        self.found.own.insert(node.id, own.clone()?);
        own
    }

    fn note_marks_below(&mut self, node: Node, among: Range<usize>) {
        self.identity.extend(if node.is_folder() { separator_after(node) } else { b"!/" });
        let places = self.places(&self.identity, among, <[u8]>::starts_with);
        if places.is_empty() {
            return;
        }
        if !node.is_folder() {
            self.files_with_marks.push((node.id, places.clone()));
        }
        self.has_marks_below.insert(node.id);
        self.marks_below.insert(node.id, MarksBelow { prefix: self.identity.clone(), places });
    }

    fn count_marks_without_rows(&mut self) {
        let mut has_row = vec![false; self.marks.placed.len()];
        for found in &self.matches {
            has_row[found.index] = true;
        }
        let mut without_rows = self.sorted.iter().filter(|&&index| !has_row[index]);
        let first = without_rows.next().map(|&index| self.marks.placed[index].identity.clone());
        self.found.without_rows = first.map(|first| (1 + without_rows.count(), first));
        for (file, places) in &self.files_with_marks {
            for &index in &self.sorted[places.clone()] {
                let placed = &self.marks.placed[index];
                if has_row[index] || placed.is_lost {
                    continue;
                }
                if placed.mark.decision == Some(Decision::Exclude) {
                    self.found.holding_unlisted[Decision::Exclude].insert(*file);
                } else if placed.mark.restricted.is_some() {
                    self.found.holding_unlisted[Decision::Restrict].insert(*file);
                }
            }
        }
    }
}

impl Profile {
    /// Reads the marks again, and none of the rows.
    pub fn refresh_marks(&self, catalog: &mut Catalog, control: &Control) -> Result<()> {
        self.marks(control)?.apply_to(catalog, control)
    }
}

impl Catalog {
    /// The rows with a decision, whether it is their own or inherited.
    pub fn decided(&self, decision: Decision) -> &RowSet {
        &self.marks.decided[decision]
    }

    /// The rows that a restriction reaches. Some of them may be excluded too.
    pub fn restricted(&self) -> &RowSet {
        &self.marks.restricted
    }

    /// The rows that have a mark of their own.
    pub fn marked(&self) -> impl Iterator<Item = Node<'_>> {
        self.marks.own.keys().filter_map(|&id| self.get(id))
    }

    /// The files with a member that has this decision from another run, and no row in this one.
    pub fn holding_unlisted(&self, decision: Decision) -> &RowSet {
        &self.marks.holding_unlisted[decision]
    }

    pub fn to_look_at_again(&self) -> &RowSet {
        &self.marks.to_look_at_again
    }

    /// Those of the decision, the tags and the note that any row has.
    #[cfg(feature = "gui")]
    pub fn marked_fields(&self) -> &[Field] {
        &self.marks.fields_in_use
    }

    /// A warning, if some of the profile's marks are for paths that this run does not have.
    pub fn marks_without_rows(&self) -> Option<String> {
        let (count, first) = self.marks.without_rows.as_ref()?;
        let marks = match count {
            1 => format!("1 mark has no file in this run: {first}"),
            _ => format!(
                "{} marks have no file in this run, such as {first}",
                text::count(*count as u64)
            ),
        };
        Some(format!("{marks}. If the collection has moved, relocate the profile."))
    }

    /// A warning, if the user is asked to decide about some rows again.
    pub fn request_to_look_again(&self) -> Option<String> {
        let rows = self.to_look_at_again();
        let first = self.compressed().within(rows).next()?.address().path();
        let others = match rows.len() {
            1 => String::new(),
            count => format!(" and {} more", text::count(count as u64 - 1)),
        };
        Some(format!(
            "Look again at {first}{others}: the content is not what was marked. Until you decide \
             again, the stricter reading holds."
        ))
    }
}

impl<'a> Node<'a> {
    /// The row's own decision, or else the one that it inherits.
    #[inline]
    pub fn decision(self) -> Option<Decision> {
        self.catalog().marks.decision(self.id)
    }

    /// For an archive that is not withheld itself: the stricter decision that withholds part of it.
    #[inline]
    pub fn partly_withheld(self) -> Option<Decision> {
        let holding = &self.catalog().marks.holding;
        let mut withholding = [Decision::Restrict, Decision::Exclude].into_iter();
        let of_part = withholding.find(|&decision| holding[decision].contains(self.id))?;
        matches!(self.decision(), None | Some(Decision::Keep)).then_some(of_part)
    }

    #[inline]
    pub fn decision_label(self) -> Option<&'static str> {
        match self.partly_withheld() {
            Some(Decision::Restrict) => Some(Decision::PARTLY_RESTRICTED),
            Some(Decision::Exclude | Decision::Keep) => Some(Decision::PARTLY_EXCLUDED),
            None => self.decision().map(Decision::label),
        }
    }

    pub fn is_excluded(self) -> bool {
        self.catalog().decided(Decision::Exclude).contains(self.id)
    }

    pub fn is_restricted(self) -> bool {
        self.catalog().restricted().contains(self.id)
    }

    /// When the restrictions that reach the row were made.
    pub fn restriction(self) -> Option<Moment> {
        self.catalog().marks.restriction(self)
    }

    /// When the file was marked Keep by name, if that still holds.
    pub fn kept_by_name(self) -> Option<Moment> {
        self.mark().filter(|_| !self.is_folder() && !self.is_restricted())?.kept_by_name()
    }

    /// Whether its own decision, tags or note were given to it by name.
    pub fn is_marked_by_name(self) -> bool {
        self.mark().is_some_and(|mark| {
            let is_wide =
                if mark.decision.is_some() { mark.has_wide_decision } else { mark.has_wide_note };
            !is_wide
        })
    }

    /// Whether the row is a file that was not opened, or an archive not listed to its end.
    pub fn may_have_unlisted_members(self) -> bool {
        !self.is_folder() && (self.archive().is_none() || !self.status().is_settled())
    }

    /// The row's own mark. Tags and notes are not inherited.
    pub fn mark(self) -> Option<&'a Mark> {
        self.catalog().marks.own.get(&self.id).map(Arc::as_ref)
    }

    pub fn look_again(self) -> Option<&'a LookAgain> {
        self.mark()?.look_again.as_ref()
    }

    pub fn tags(self) -> impl Iterator<Item = &'a str> {
        self.mark().into_iter().flat_map(|mark| &mark.tags).map(String::as_str)
    }

    /// The tags as one cell.
    pub fn tags_text(self) -> String {
        self.tags().collect::<Vec<_>>().join("; ")
    }

    /// Empty if the row has none.
    pub fn note(self) -> &'a str {
        self.mark().map_or("", |mark| &mark.note)
    }
}
