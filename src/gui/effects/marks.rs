//! Marking rows, undoing that, and following a collection that has moved.

use std::path::PathBuf;

use super::{Controller, finish, finish_with};
use crate::analysis::{Concern, Query, lifted_restrictions, mark_rows, surplus_copies};
use crate::error::Result;
use crate::gui::derived::PtrEq;
use crate::gui::state::{Lines, MarkTarget, Snapshot, Tab, TabId};
use crate::profile::{Catalog, MarkEdit, MarkWriter, Profile, Reach, RowId, RowSet, RunId};
use crate::scan::{follow_marks, remember_contents};
use crate::settings::Policy;
use crate::source::{Control, Place};
use crate::text;

/// What a job needs to find a target's rows, as the user saw them.
struct Scene {
    snapshot: PtrEq<Snapshot>,
    query: Query,
    policy: Policy,
    /// The file table's lines, and the rows that are selected.
    selection: Option<(PtrEq<Lines>, RowSet)>,
    row_with_details: Option<RowId>,
}

impl Scene {
    fn of(tab: &Tab, policy: &Policy) -> Option<Self> {
        let lines = tab.files.lines_on_show.clone().filter(|_| tab.has_selected_rows());
        Some(Self {
            snapshot: tab.results.snapshot.clone()?,
            query: tab.query.clone(),
            policy: policy.clone(),
            selection: lines.map(|lines| (lines, tab.files.selected.clone())),
            row_with_details: tab.details.row(),
        })
    }

    fn rows(&self, target: MarkTarget) -> Result<RowSet> {
        let catalog = &self.snapshot.catalog;
        let filtered = || Query::from(self.query.filter.clone());
        match target {
            MarkTarget::Row(row) => Ok(RowSet::from_iter([row])),
            MarkTarget::Selection => self.selected_rows(),
            MarkTarget::Shown => Ok(self.query.rows_to_mark(catalog, &self.passing(&self.query)?)),
            MarkTarget::SystemFiles => {
                let query = Query { concern: Some(Concern::SystemFile), ..filtered() };
                Ok(query.rows_to_mark(catalog, &self.passing(&query)?))
            }
            MarkTarget::SurplusCopies => {
                // The copy that is to stay must not have been excluded since the snapshot was read.
                let control = Control::default();
                let current = self.snapshot.with_current_marks(&control)?;
                let profile = Profile::open(&current.path)?;
                surplus_copies(&profile, &current.catalog, &self.passing(&filtered())?, &control)
            }
        }
    }

    /// Selecting all that a search has found is as wide as marking by the search.
    fn reach(&self, target: MarkTarget, rows: &RowSet) -> Result<Reach> {
        let is_all_found = |passing: RowSet| {
            let mut found = self.snapshot.catalog.within(&passing).filter(|row| !row.is_folder());
            found.all(|row| rows.contains(row.id))
        };
        Ok(match target {
            MarkTarget::Selection
                if rows.len() > 1
                    && !self.query.is_empty()
                    && is_all_found(self.passing(&self.query)?) =>
            {
                self.query.reach()
            }
            MarkTarget::Row(_) | MarkTarget::Selection => Reach::ByName,
            MarkTarget::Shown => self.query.reach(),
            MarkTarget::SystemFiles | MarkTarget::SurplusCopies => Query::default().reach(),
        })
    }

    fn passing(&self, query: &Query) -> Result<RowSet> {
        self.snapshot.select(query, &self.policy, &Control::default())
    }

    /// A filtered tree also lists the folders that lead to its matches. One that is selected along
    /// with a match is left out, because its decision would reach the files that the filter hides.
    fn selected_rows(&self) -> Result<RowSet> {
        let Some((lines, selected)) = &self.selection else {
            return Ok(self.row_with_details.into_iter().collect());
        };
        let mut rows: RowSet = selected.iter().filter(|&id| lines.set.contains(id)).collect();
        if rows.len() > 1 && lines.listing.is_tree() && !self.query.is_empty() {
            let passing = self.passing(&self.query)?;
            for node in self.snapshot.catalog.within(&rows.clone()) {
                for above in node.lineage().skip(1).filter(|above| !passing.contains(above.id)) {
                    rows.remove(above.id);
                }
            }
        }
        Ok(rows)
    }
}

fn describe(edits: &[MarkEdit], found: usize, changed: usize) -> String {
    let items = text::counted(changed as u64, "item");
    match edits {
        _ if found == 0 => "There was nothing to mark.".to_owned(),
        [MarkEdit::Decide(None)] if changed == 0 => {
            "No decision was removed. One that comes from a folder is removed there.".to_owned()
        }
        _ if changed == 0 => "No mark was changed.".to_owned(),
        [MarkEdit::Decide(Some(decision))] => format!("Marked {items} as {}.", decision.label()),
        [MarkEdit::Decide(None)] => format!("Removed the decision of {items}."),
        _ => format!("Changed the marks of {items}."),
    }
}

impl Controller {
    pub(super) fn mark(&mut self, target: MarkTarget, edits: Vec<MarkEdit>) {
        let tab = self.state.tab();
        let Some(scene) = Scene::of(tab, &self.state.preferences.policy) else { return };
        let id = tab.id;
        let history = tab.marking.history.clone();
        self.jobs.queue(move || {
            let rows = scene.rows(target)?;
            let reach = scene.reach(target, &rows)?;
            let Snapshot { path, catalog, .. } = &*scene.snapshot;
            let marked = mark_rows(path, catalog, &rows.to_vec(), &edits, reach)?;
            let mut sentences = vec![describe(&edits, rows.len(), marked.step.changed)];
            sentences.extend(marked.warnings);
            if marked.step.changed > 0 {
                history.push(marked.step);
            }
            let path = path.clone();
            finish_with(move |controller| {
                controller.remember(path, marked.catalog);
                if let Some(tab) = controller.marks_changed(id, sentences.join(" ")) {
                    tab.files.is_marking = true;
                }
            })
        });
    }

    pub(super) fn undo_marks(&mut self) {
        let tab = self.state.tab();
        let Some(snapshot) = tab.results.snapshot.clone() else { return };
        let id = tab.id;
        let history = tab.marking.history.clone();
        self.jobs.queue(move || {
            let control = Control::default();
            let before = snapshot.with_current_marks(&control)?;
            let Some(step) = history.pop() else {
                let report = "There is nothing to undo.".to_owned();
                return finish_with(move |controller| _ = controller.marks_changed(id, report));
            };
            let mut sentences =
                vec![format!("Undone, for {}.", text::counted(step.changed as u64, "item"))];
            let undone = MarkWriter::open(&snapshot.path).and_then(|marks| marks.undo(&step));
            undone.inspect_err(|_| history.push(step))?;
            follow_marks(&snapshot.path, &control)?;
            let after = snapshot.with_current_marks(&control)?;
            sentences.extend(lifted_restrictions(&before.catalog, &after.catalog));
            let path = snapshot.path.clone();
            finish_with(move |controller| {
                controller.remember(path, after.catalog);
                controller.marks_changed(id, sentences.join(" "));
            })
        });
    }

    /// This reads files, so it does not hold up the queue.
    fn remember(&mut self, path: PathBuf, catalog: Catalog) {
        self.spawn_with_status("Saving the marks…".to_owned(), move || {
            remember_contents(&path, &catalog, &Control::default())?;
            finish()
        });
    }

    fn marks_changed(&mut self, id: TabId, report: String) -> Option<&mut Tab> {
        let tab = self.state.find_tab(id)?;
        tab.marking.report = Some(report);
        tab.results.request_read_of_marks();
        Some(tab)
    }

    pub(super) fn relocate(&mut self, folder: PathBuf) {
        let tab = self.state.tab();
        let Some(path) = tab.path.clone() else { return };
        let id = tab.id;
        self.spawn_with_status(format!("Looking in {}…", folder.display()), move || {
            let report =
                crate::analysis::relocate(&path, None, &Place::parse(folder.as_os_str())?)?;
            let roots = Profile::open(&path)?.roots(RunId::NEXT)?;
            finish_with(move |controller| {
                controller.state.inform(report);
                if let Some(tab) = controller.state.find_tab(id) {
                    tab.setup.roots = roots;
                    tab.query.folder = None;
                    tab.marking.report = None;
                    tab.results.request_full_read();
                }
            })
        });
    }
}
