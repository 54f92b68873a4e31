//! Everything that narrows the rows on show, or in an export or a report.

use std::sync::Arc;

use super::selection::read_run;
use super::{Concern, Selection};
use crate::error::Result;
use crate::profile::filter::{Criterion, Field, Filter, Operator};
use crate::profile::{Catalog, Identity, PathLookup, Profile, Reach, RowSet, RunId};
use crate::settings::Policy;
use crate::source::Control;

/// Five conditions on rows. A row must meet them all, and every row meets one that is empty.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Query {
    /// The criteria that the user wrote.
    pub filter: Filter,
    /// What a click on a bar or a number asked for.
    pub narrowing: Filter,
    pub concern: Option<Concern>,
    /// Looked for in names, formats and PUIDs.
    pub search: String,
    /// The folder or archive that rows must be inside, at any depth.
    pub folder: Option<Identity>,
}

impl From<Filter> for Query {
    fn from(filter: Filter) -> Self {
        Self { filter, ..Self::default() }
    }
}

impl Query {
    pub fn is_empty(&self) -> bool {
        self.describe().is_empty()
    }

    /// The conditions in words, joined by "and". Empty if there are none.
    pub fn describe(&self) -> String {
        let mut parts = Vec::new();
        if self.filter.any && self.filter.criteria.len() > 1 {
            // The brackets keep the filter's "or" apart from the "and" between the parts.
            parts.push(format!("({})", self.filter));
        } else {
            parts.push(self.filter.to_string());
        }
        parts.push(self.narrowing.to_string());
        if let Some(concern) = self.concern {
            parts.push(format!("Problem is {}", concern.label()));
        }
        if let Some(folder) = &self.folder {
            let path = folder.to_string();
            parts.push(format!("Path is inside {}", path.rsplit('/').next().unwrap_or_default()));
        }
        let search = self.search.trim();
        if !search.is_empty() {
            parts.push(format!("Name or format contains {search}"));
        }
        parts.retain(|part| !part.is_empty());
        parts.join(" and ")
    }

    /// The rows of `catalog` that meet every condition.
    pub fn select(
        &self,
        profile: &Profile,
        catalog: &Catalog,
        policy: &Policy,
        control: &Control,
    ) -> Result<RowSet> {
        let filtered =
            self.filter.rated_by(policy.plan.as_ref()).select(profile, catalog, control)?;
        self.narrow(filtered, profile, catalog, policy, control)
    }

    /// Applies the other four conditions to the rows that pass [`Self::filter`].
    pub fn narrow(
        &self,
        mut rows: RowSet,
        profile: &Profile,
        catalog: &Catalog,
        policy: &Policy,
        control: &Control,
    ) -> Result<RowSet> {
        let plan = policy.plan.as_ref();
        if let Some(folder) = &self.folder {
            let inside = rows_inside(catalog, folder);
            catalog.retain(&mut rows, control, |node| inside.contains(node.id))?;
        }
        self.narrowing.rated_by(plan).narrow(profile, catalog, &mut rows, control)?;
        if let Some(concern) = self.concern {
            let has_concern = Concern::tester(catalog, policy);
            catalog.retain(&mut rows, control, |node| has_concern(concern, node))?;
        }
        self.search_filter().narrow(profile, catalog, &mut rows, control)?;
        Ok(rows)
    }

    /// The rows that a mark on all of this query's rows is given to. Folders are left out unless it
    /// asks for a type of row, or for those to look at again, because all that is in a folder
    /// inherits the folder's decision.
    pub fn rows_to_mark(&self, catalog: &Catalog, passing: &RowSet) -> RowSet {
        if self.concern == Some(Concern::SystemFile) {
            // Such a folder goes with all that is in it, and an archive cannot lose a member.
            let on_disk = catalog.within(passing).filter(|node| !node.is_member());
            return on_disk.map(|node| node.id).collect();
        }
        let mut criteria = self.filter.criteria.iter().chain(&self.narrowing.criteria);
        if criteria.any(|criterion| matches!(criterion.field, Field::Type | Field::LookAgain)) {
            return passing.clone();
        }
        catalog.within(passing).filter(|node| !node.is_folder()).map(|node| node.id).collect()
    }

    /// What a mark on all of this query's rows may replace.
    pub fn reach(&self) -> Reach {
        let asks_for = |field: Field| {
            let is_asked = |criterion: &Criterion| {
                let is_positive = matches!(criterion.operator, Operator::Equal | Operator::AnyOf);
                criterion.field == field && (is_positive || field == Field::Note)
            };
            [&self.filter, &self.narrowing].into_iter().any(|filter| {
                let mut criteria = filter.criteria.iter();
                if filter.any && !filter.is_empty() {
                    criteria.all(is_asked)
                } else {
                    criteria.any(is_asked)
                }
            })
        };
        Reach::Wide {
            asks_for_decisions: asks_for(Field::Decision)
                || asks_for(Field::LookAgain)
                || asks_for(Field::LastCopy),
            asks_for_notes: asks_for(Field::Note),
        }
    }

    /// Reads a run, or the latest, and keeps the rows that pass.
    pub fn read<'a>(
        &self,
        profile: &'a Profile,
        run: Option<RunId>,
        policy: &Policy,
    ) -> Result<Selection<'a>> {
        let (run, catalog) = read_run(profile, run)?;
        let rows = self.select(profile, &catalog, policy, &Control::default())?.to_vec();
        let (catalog, filter) = (Arc::new(catalog), self.describe());
        let has_typed_text = self.folder.is_some()
            || [&self.filter, &self.narrowing, &self.search_filter()]
                .into_iter()
                .any(Filter::has_typed_text);
        Ok(Selection { profile, run, catalog, rows, filter, has_typed_text, is_cleared: false })
    }

    /// The search text as a filter. With no text it has no criteria, and passes every row.
    fn search_filter(&self) -> Filter {
        let search = self.search.trim();
        let mut criteria = Vec::new();
        if !search.is_empty() {
            criteria.push(Criterion::new(Field::FileName, Operator::Contains, [search]));
            criteria.push(Criterion::new(Field::FormatName, Operator::Contains, [search]));
            // A PUID must match whole, or a search for fmt/1 would also find fmt/18.
            criteria.push(Criterion::new(Field::Puid, Operator::AnyOf, [search]));
        }
        Filter::any_of(criteria)
    }
}

fn rows_inside(catalog: &Catalog, folder: &Identity) -> RowSet {
    let tops = PathLookup::new(&catalog.compressed()).rows_at(folder);
    let mut inside = RowSet::default();
    for node in catalog.nodes() {
        if node.parent_id().is_some_and(|id| inside.contains(id) || tops.contains(&id)) {
            inside.insert(node.id);
        }
    }
    inside
}
