//! Keeps the derived values that are on show up to date. Those of other views are left alone.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::{Controller, Jobs, previews};
use crate::analysis::Extents;
use crate::analysis::compare::{CompareMode, Comparison};
use crate::analysis::{Clearance, Scrutiny};
use crate::error::Result;
use crate::gui::derived::{Derived, PtrEq};
use crate::gui::state::{
    Changes, Details, DuplicateLines, Expanded, FileFacts, FileSummary, Files, Groupings,
    HexViewer, Layout, Library, Lines, Listing, ListingKey, Overview, SignatureManager, SizeMap,
    Snapshot, Tab, Trial, View, Workbench,
};
use crate::profile::{Profile, RowId};
use crate::scan::trial::{Matching, find_matching};
use crate::scan::{Reopened, reopen};
use crate::settings::{Policy, Preferences, is_saved_as};
use crate::signature::{Puid, Registry};

impl Controller {
    /// Collects finished values, and starts jobs for those that are out of date.
    pub fn refresh(&mut self) {
        let jobs = &self.jobs;
        let state = &mut self.state;
        let preferences = &state.preferences;
        let tab = &mut state.tabs[state.active];
        if let Some(scan) = &tab.scan {
            scan.monitor.throttle_ms.store(tab.setup.throttle_ms, Relaxed);
        }
        snapshot(jobs, tab);
        overview(jobs, tab, &preferences.policy);
        details(jobs, tab);
        thumbnails(jobs, tab);
        super::bags::refresh(jobs, tab);
        super::bags::refresh_preview(jobs, tab, state.dialogs.last_mut());
        if matches!(tab.view, View::Files | View::Attention(Some(_))) {
            file_table(jobs, tab, &preferences.policy);
        }
        groupings(jobs, tab);
        match tab.view {
            View::Overview => extents(jobs, tab),
            View::Duplicates => duplicates(jobs, tab),
            View::Changes => changes(jobs, tab),
            View::Signatures => {
                signature_manager(jobs, &mut state.signature_manager, &state.library, preferences)
            }
            View::Workbench => workbench(jobs, tab, &state.library, preferences),
            // These draw from the overview and the file table.
            View::Files | View::Formats | View::Attention(_) => {}
        }
    }
}

fn snapshot(jobs: &Jobs, tab: &mut Tab) {
    let Some(path) = &tab.path else { return };
    let results = &mut tab.results;
    let rows = results.snapshot.as_ref().map_or(0, |snapshot| snapshot.catalog.id_limit());
    if let Some(scan) = &mut tab.scan
        // A new snapshot cancels the work on the last, which might then never be shown.
        && !results.reader.is_working()
        && !results.overview.is_working()
        && !results.groupings.is_still_working()
        && !tab.extents.extents.is_still_working()
        && !tab.duplicates.lines.is_still_working()
        && !tab.files.map.is_still_working()
        && !tab.files.listing.is_still_working()
        && !tab.files.lines.is_still_working()
        && scan.is_read_due(rows as u64)
    {
        scan.last_read = Instant::now();
        results.request_incremental_read();
    }

    let Some(key) = results.read_key(path) else { return };
    let earlier = results.snapshot_to_extend();
    let has_rows = results.has_rows_for(&key);
    results.reader.refresh(jobs, key, move |key, control| {
        if has_rows && let Some(earlier) = &earlier {
            return Ok(Some(PtrEq::new(earlier.with_current_marks(control)?)));
        }
        let snapshot = Snapshot::read(&key.path, key.run, earlier.as_deref(), control)?;
        Ok(snapshot.map(PtrEq::new))
    });

    let Some(read) = results.reader.value() else { return };
    let Some(latest) = &*read else { return };
    if results.snapshot.as_ref().is_some_and(|old| old.run.id != latest.run.id) {
        // Rows are numbered within a run, so nothing that holds their numbers can stay.
        tab.files.forget_rows();
        tab.details.close();
    }
    results.snapshot = Some(latest.clone());
}

fn overview(jobs: &Jobs, tab: &mut Tab, policy: &Policy) {
    let Some(snapshot) = tab.results.snapshot.clone() else { return };
    let key = (snapshot, tab.query.filter.clone(), policy.clone());
    let results = &mut tab.results;
    results.overview.refresh(jobs, key, |(snapshot, filter, policy), control| {
        Overview::of(&snapshot, &filter, &policy, control)
    });
}

/// These wait for the overview and the file table, which the user is waiting for.
fn groupings(jobs: &Jobs, tab: &mut Tab) {
    if tab.results.snapshot.is_none() {
        return;
    }
    let is_table_working = tab.view == View::Files
        && tab.layout() != Layout::Map
        && (tab.files.listing.is_working() || tab.files.lines.is_working());
    let results = &mut tab.results;
    if results.overview.is_working() || is_table_working {
        return results.groupings.cancel();
    }
    let Some(key) = results.overview_with_snapshot() else {
        // The filter has failed, and the groups of an earlier one must not stand for it.
        results.groupings = Derived::default();
        return;
    };
    results.groupings.refresh(jobs, key, |(overview, snapshot), control| {
        Groupings::of(&overview, snapshot, control)
    });
}

fn extents(jobs: &Jobs, tab: &mut Tab) {
    let card = &mut tab.extents;
    if tab.results.overview.is_working() {
        return card.extents.cancel();
    }
    let Some((overview, snapshot)) = tab.results.overview_with_snapshot() else { return };
    let key = (overview, snapshot, card.options);
    card.extents.refresh(jobs, key, |(overview, snapshot, options), control| {
        let Snapshot { path, run, catalog, .. } = &*snapshot;
        let terms = options.terms();
        let clearance =
            Clearance::of(&Profile::open(path)?, run, catalog, terms, Scrutiny::Glance, control)?;
        Extents::of(catalog, &clearance, overview.rows.iter(), options, control)
    });
}

fn duplicates(jobs: &Jobs, tab: &mut Tab) {
    let groupings = &tab.results.groupings;
    let (Some((overview, _)), Some(groupings)) = (groupings.key(), groupings.value()) else {
        // The lines of an earlier filter must not stand for one that has failed.
        tab.duplicates.lines = Derived::default();
        return;
    };
    let key = (groupings, overview.clone());
    tab.duplicates.lines.refresh(jobs, key, |(groupings, overview), control| {
        DuplicateLines::of(groupings, &overview, control)
    });
}

fn file_table(jobs: &Jobs, tab: &mut Tab, policy: &Policy) {
    let Some(snapshot) = tab.results.snapshot.clone() else { return };
    let layout = tab.layout();
    let files = &mut tab.files;
    let key = ListingKey {
        snapshot,
        query: tab.query.clone(),
        policy: policy.clone(),
        as_tree: layout == Layout::Tree,
    };
    if layout == Layout::Map {
        return files.map.refresh(jobs, (key, files.colouring), |(key, colouring), control| {
            SizeMap::of(&key, colouring, control)
        });
    }
    files.prepare_for(&key);
    files.listing.refresh(jobs, key, Listing::of);
    match files.listing.current_value() {
        Some(listing) => {
            let expanded =
                if listing.is_tree() { files.expanded.clone() } else { Expanded::default() };
            let key = (listing, expanded, files.order);
            files.lines.refresh(jobs, key, |(listing, expanded, order), control| {
                Lines::of(listing, &expanded, order, control)
            });
        }
        None => files.lines.cancel(),
    }
    let Some(lines) = files.lines.value() else { return };
    if let Some(next) = files.step_past_marked_row(&lines) {
        tab.details.open(next);
    }
    files.set_lines_on_show(&lines);
    if layout != Layout::Thumbnails && files.needs_records(tab.view) {
        records(jobs, files, lines);
    }
}

fn thumbnails(jobs: &Jobs, tab: &mut Tab) {
    match &tab.results.snapshot {
        Some(snapshot) if tab.layout() == Layout::Thumbnails => {
            previews::thumbnails(jobs, &mut tab.files.thumbnails, snapshot);
        }
        Some(_) | None => tab.files.thumbnails.rest(),
    }
}

fn records(jobs: &Jobs, files: &mut Files, lines: PtrEq<Lines>) {
    /// More lines than a screen holds. The page on show is read, with the one on each side.
    const PAGE: usize = 128;
    let page = files.table.scroller.first as usize / PAGE;
    files.records.refresh(jobs, (lines, page), |(lines, page), _| {
        lines.read_records(page.saturating_sub(1) * PAGE..(page + 2) * PAGE)
    });
}

fn details(jobs: &Jobs, tab: &mut Tab) {
    let Some(row) = tab.details.row() else { return };
    if tab.details.snapshot.is_none() || !tab.is_scanning() {
        tab.details.snapshot = tab.results.snapshot.clone();
    }
    let details = &mut tab.details;
    let Some(snapshot) = details.snapshot.clone() else { return };
    let Some(node) = snapshot.catalog.get(row) else {
        details.close();
        return;
    };
    details.facts.refresh(jobs, (snapshot.clone(), row), |(snapshot, row), control| {
        FileFacts::read(&snapshot, row, control)
    });
    if let Some(facts) = details.facts_of_row()
        && node.size().is_some_and(|size| size > 0)
    {
        file_content(jobs, details, &snapshot, row, &facts);
    }
}

fn file_content(
    jobs: &Jobs,
    details: &mut Details,
    snapshot: &PtrEq<Snapshot>,
    row: RowId,
    facts: &FileFacts,
) {
    details.file.refresh(jobs, (snapshot.clone(), row), |(snapshot, row), control| {
        reopen(snapshot.node(row)?, &snapshot.run.options, control)
    });
    let Some(file) = details.file_of_row() else { return };
    if facts.matched_no_signature() {
        let key = (snapshot.clone(), file.clone());
        details.near_misses.refresh(jobs, key, move |(snapshot, file), _| {
            let Some(identifier) = snapshot.identifier() else { return Ok(Vec::new()) };
            identifier.near_misses(&*file.source, snapshot.node(row)?.name())
        });
    }
    previews::pane(jobs, &mut details.preview, snapshot, row, &file);
    hex_buffer(jobs, &mut details.hex, file);
}

fn hex_buffer(jobs: &Jobs, hex: &mut HexViewer, file: PtrEq<Reopened>) {
    /// Two pages are read, so that the lines on show lie within them wherever the first one starts.
    const PAGE: u64 = 4096;
    let start = hex.top_offset / PAGE * PAGE;
    hex.buffer.refresh(jobs, (file, start), |(file, start), _| {
        Ok(file.source.read_up_to(start, 2 * PAGE as usize)?)
    });
}

fn changes(jobs: &Jobs, tab: &mut Tab) {
    let Some(snapshot) = &tab.results.snapshot else { return };
    if tab.changes.verification.is_none()
        && !tab.is_scanning()
        && let Some((old, new)) = tab.changes.runs_to_compare(snapshot)
        && let Some(old) = snapshot.find_run(old)
        && let Some(new) = snapshot.find_run(new)
    {
        let key = (snapshot.path.clone(), old.clone(), new.clone());
        tab.changes.comparison.refresh(jobs, key, |(path, old, new), _| {
            let profile = Profile::open(&path)?;
            Comparison::read((&profile, &old), (&profile, &new), CompareMode::Formats)
        });
    }
    signature_changes(jobs, &mut tab.changes, snapshot);
}

/// These are needed only to explain a selected change of format.
fn signature_changes(jobs: &Jobs, changes: &mut Changes, snapshot: &Snapshot) {
    let Some(comparison) = changes.comparison_on_show() else { return };
    let Some(change) = changes.selected_change(&comparison) else { return };
    if !change.kind.is_about_formats() {
        return;
    }
    let key = (snapshot.path.clone(), comparison.old.run, comparison.new.run);
    changes.signature_changes.refresh(jobs, key, |(path, old, new), _| {
        let profile = Profile::open(&path)?;
        let old = Registry::load(profile.signatures(old)?.files())?;
        let new = Registry::load(profile.signatures(new)?.files())?;
        Ok(old.changes_to(&new))
    });
}

fn signature_manager(
    jobs: &Jobs,
    manager: &mut SignatureManager,
    library: &Library,
    preferences: &Preferences,
) {
    manager.correct_selection(library);
    let files = library.all();
    let Some(selected) = files.get(manager.selected_index(&files)) else { return };
    let for_summaries = preferences.clone();
    manager.summaries.refresh(jobs, files.clone(), move |files, _| {
        Ok(files.iter().map(|file| FileSummary::read(file, &for_summaries)).collect())
    });

    let preferences = preferences.clone();
    if let Some(other) = manager.compared_with {
        let key = (files[other].clone(), selected.clone());
        manager.changes.refresh(jobs, key, move |(old, new), _| {
            Registry::changes_between(old.load(&preferences)?, new.load(&preferences)?)
        });
        return;
    }
    let needed = library.needed_to_browse(selected, &preferences);
    manager.registry.refresh(jobs, needed, move |needed, _| {
        let loaded: Result<Vec<_>> = needed.iter().map(|file| file.load(&preferences)).collect();
        Registry::load(&loaded?)
    });
    if let Some(registry) = manager.registry.value() {
        let key = (registry, manager.search.clone());
        manager
            .search_results
            .refresh(jobs, key, |(registry, search), _| Ok(registry.search(&search)));
    }
}

fn workbench(jobs: &Jobs, tab: &mut Tab, library: &Library, preferences: &Preferences) {
    let bench = &mut tab.workbench;
    let Some(draft) = &bench.draft else { return };
    // The draft replaces any file that it was saved as before.
    let mut choice = library.resolve(&tab.setup.signatures, preferences);
    choice.extensions.retain(|path| !is_saved_as(path, &Puid::new(&draft.puid)));
    let preferences = preferences.clone();
    bench
        .base_registry
        .refresh(jobs, choice, move |choice, _| Registry::load(choice.load(&preferences)?.files()));
    let Some(base) = bench.base_registry.value() else { return };
    let key = (draft.clone(), bench.samples.clone(), base);
    bench.trial.refresh(jobs, key, |(draft, samples, base), _| Trial::run(&draft, &samples, &base));
    if let Some(snapshot) = &tab.results.snapshot
        && bench.may_search(snapshot)
    {
        other_matches(jobs, bench, snapshot.clone());
    }
}

fn other_matches(jobs: &Jobs, bench: &mut Workbench, snapshot: PtrEq<Snapshot>) {
    /// The search waits this long first, so that the next keystroke can cancel it.
    const TYPING_PAUSE: Duration = Duration::from_millis(250);
    let Some(trial) = bench.trial.value().filter(|trial| trial.compiled.is_some()) else { return };
    let samples = bench.samples.clone();
    bench.other_matches.refresh(jobs, (trial, snapshot.run.id), move |(trial, _), control| {
        control.rest(TYPING_PAUSE);
        let Some(compiled) = &trial.compiled else { return Ok(Matching::default()) };
        let options = &snapshot.run.options;
        find_matching(
            &compiled.identifier,
            &trial.puid,
            &snapshot.roots,
            options,
            &samples,
            control,
        )
    });
}
