//! Starting, resuming, stopping and verifying.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use super::{Controller, Update, finish, finish_with};
use crate::error::{Error, Result};
use crate::gui::state::{ActiveScan, Changes, ScanKind, SignatureChoice, TabId, View};
use crate::profile::{Profile, RunState};
use crate::scan::{Scan, ScanRuntime, check_any_exists};
use crate::source::{HashAlgorithm, Place};
use crate::text;

impl Controller {
    pub(super) fn start_scan(&mut self) {
        self.scan_roots(ScanKind::Ordinary);
    }

    pub(super) fn rescan(&mut self, signatures: SignatureChoice) {
        self.state.tab_mut().setup.signatures = signatures;
        self.scan_roots(ScanKind::Rescan);
    }

    fn scan_roots(&mut self, kind: ScanKind) {
        let preferences = self.state.preferences.clone();
        let choice = self.resolved_signatures();
        let tab = self.state.tab_mut();
        let roots = tab.setup.roots.clone();
        let mut options = tab.setup.options.clone();
        if !tab.has_results() {
            tab.show(View::Files);
        }
        tab.results.shown_run = None;
        self.run_scan(kind, move |path| {
            check_any_exists(&roots)?;
            for root in &roots {
                options.add_hashes(&crate::bag::algorithms_of_bag(root));
            }
            let signatures = choice.load(&preferences)?;
            if kind == ScanKind::Rescan {
                Scan::begin(Some(path), &roots, &options, &signatures)
            } else {
                Scan::continue_or_begin(path, &roots, &options, &signatures)
            }
        });
    }

    fn resolved_signatures(&self) -> SignatureChoice {
        self.state.library.resolve(&self.state.tab().setup.signatures, &self.state.preferences)
    }

    pub(super) fn resume(&mut self) {
        let snapshot = self.state.tab().results.snapshot.as_ref();
        let is_finished = snapshot.is_some_and(|snapshot| snapshot.run.state == RunState::Finished);
        let kind = if is_finished { ScanKind::Retry } else { ScanKind::Ordinary };
        self.resume_shown_run(kind, Vec::new());
    }

    pub(super) fn read_online_only(&mut self) {
        self.resume_shown_run(ScanKind::Download, Vec::new());
    }

    pub(super) fn add_checksums(&mut self) {
        let options = &mut self.state.tab_mut().setup.options;
        if options.hashes.is_empty() {
            options.add_hashes(&[HashAlgorithm::Sha256]);
        }
        let hashes = options.hashes.clone();
        self.resume_shown_run(ScanKind::Ordinary, hashes);
    }

    fn resume_shown_run(&mut self, kind: ScanKind, added_hashes: Vec<HashAlgorithm>) {
        let run = self.state.tab().results.shown_run;
        self.run_scan(kind, move |path| {
            let mut scan = Scan::resume(path, run)?;
            scan.add_hashes(&added_hashes)?;
            Ok(scan)
        });
    }

    pub(super) fn toggle_pause(&mut self) {
        if let Some(scan) = &mut self.state.tab_mut().scan {
            scan.toggle_pause();
        }
    }

    pub(super) fn stop_scan(&mut self) {
        if let Some(scan) = &self.state.tab().scan {
            scan.stop();
        }
    }

    /// `prepare` is given the profile's path, on the scan's own thread.
    fn run_scan(
        &mut self,
        kind: ScanKind,
        prepare: impl FnOnce(&Path) -> Result<Scan> + Send + 'static,
    ) {
        let jobs = self.jobs.clone();
        self.run_with_progress(kind, move |id, path, runtime| {
            let mut scan = prepare(&path)?;
            let warning = first_warnings(&scan);
            jobs.post(move |controller| controller.scan_began(id, warning));
            scan.work(&runtime)?;
            if runtime.monitor.control.is_stopped() {
                return finish();
            }
            finish_with(move |controller| controller.scan_finished(id, kind))
        });
    }

    fn scan_began(&mut self, id: TabId, warning: Option<Error>) {
        if let Some(warning) = warning {
            self.state.warn(warning);
        }
        if let Some(tab) = self.state.find_tab(id) {
            tab.results.request_full_read();
        }
    }

    fn scan_finished(&mut self, id: TabId, kind: ScanKind) {
        match kind {
            ScanKind::Rescan => self.show_changes(id, Changes::default()),
            ScanKind::Retry => self.state.inform("What was missing has been tried again."),
            ScanKind::Ordinary | ScanKind::Download | ScanKind::Verify => {}
        }
    }

    fn show_changes(&mut self, id: TabId, changes: Changes) {
        if let Some(tab) = self.state.find_tab(id) {
            tab.changes = changes;
            tab.show(View::Changes);
        }
    }

    /// Without `folders`, the files are looked for where they were scanned.
    pub(super) fn verify(&mut self, folders: Vec<Place>) {
        let preferences = self.state.preferences.clone();
        let choice = self.resolved_signatures();
        let run = self.state.tab().results.shown_run;
        self.run_with_progress(ScanKind::Verify, move |id, path, runtime| {
            let profile = Profile::open(&path)?;
            let run = profile.run(run)?;
            let lack = crate::analysis::describe_left_behind(&profile, run.id)?;
            let signatures = choice.load(&preferences)?;
            let comparison =
                crate::analysis::verify(&profile, &run, &folders, &signatures, &runtime)?;
            finish_with(move |controller| {
                if let Some(lack) = lack {
                    let fix = "To verify the rest, choose its run at the bottom right";
                    controller
                        .state
                        .warn(Error::new(format!("Not all was verified: {lack}. {fix}.")));
                }
                controller.show_changes(id, Changes::of_verification(comparison))
            })
        });
    }

    /// Runs `work` as the scan of the tab on show, unless that has one already.
    fn run_with_progress(
        &mut self,
        kind: ScanKind,
        work: impl FnOnce(TabId, PathBuf, ScanRuntime) -> Result<Update> + Send + 'static,
    ) {
        let runtime = ScanRuntime {
            jobs: self.state.preferences.jobs,
            downloads: kind == ScanKind::Download,
            ..ScanRuntime::default()
        };
        let tab = self.state.tab_mut();
        let Some(path) = tab.path.clone() else { return };
        if tab.is_scanning() {
            return;
        }
        let id = tab.id;
        runtime.monitor.throttle_ms.store(tab.setup.throttle_ms, Relaxed);
        tab.scan = Some(ActiveScan::new(kind, runtime.monitor.clone()));
        self.state.notices.clear();

        let job = move || {
            // Threads inherit their priority. This starts the pool that sorts the table before the
            // priority is lowered, so that the window stays quick during a scan.
            rayon::current_num_threads();
            crate::platform::lower_priority();
            let control = runtime.monitor.control.clone();
            let mut result = crate::sync::catch_panic(|| work(id, path, runtime));
            // Verifying fails when it is cancelled, which the user need not be told.
            if result.is_err() && kind == ScanKind::Verify && control.is_stopped() {
                result = finish();
            }
            finish_with(move |controller| {
                if let Some(tab) = controller.state.find_tab(id) {
                    tab.scan = None;
                    tab.results.request_full_read();
                }
                controller.apply(result);
            })
        };
        // Started from the queue, so that earlier changes to the profile are saved first.
        let jobs = self.jobs.clone();
        self.jobs.queue(move || {
            jobs.spawn(job);
            finish()
        });
    }
}

/// One notice has room for only a few warnings. The most serious come first.
fn first_warnings(scan: &Scan) -> Option<Error> {
    const MOST_SHOWN: usize = 3;
    let warnings = scan.warnings();
    if warnings.is_empty() {
        return None;
    }
    let shown = warnings[..warnings.len().min(MOST_SHOWN)].join(". ");
    let count = text::counted(warnings.len() as u64, "warning");
    Some(Error::new(format!("{shown} ({count} in all)")))
}
