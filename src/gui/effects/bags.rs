//! Writing a bag, and checking one.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::paths::parse_typed_paths;
use super::{Controller, Jobs, Update, finish, finish_with};
use crate::analysis::describe_left_behind;
use crate::bag::{self, Progress, Reading, UNFINISHED_MARKER};
use crate::error::{Error, ErrorKind, Result};
use crate::gui::derived::PtrEq;
use crate::gui::state::{BagForm, BagReport, BagStage, BagWork, Dialog, ScannedBag, Tab, TabId};
use crate::package::{BagRequest, Checked, LOG_FOLDER, Packaged, Packaging};
use crate::profile::Profile;
use crate::source::Place;
use crate::text;

/// Checks the bags among the run's roots, once no scan is changing the run.
pub(super) fn refresh(jobs: &Jobs, tab: &mut Tab) {
    let Some(snapshot) = tab.results.snapshot.clone() else { return };
    if tab.is_scanning() {
        tab.bags.scanned = Default::default();
        tab.bags.checked_again.clear();
    } else if !tab.results.reader.is_working() {
        let gaps = snapshot.completeness.rows_with_gaps();
        let key = (snapshot.run.clone(), snapshot.catalog.id_limit(), gaps);
        tab.bags.scanned.refresh(jobs, key, move |_, _| ScannedBag::all_in(&snapshot));
    }
}

/// Keeps the open dialog's account of what would go up to date with its choices and the marks.
pub(super) fn refresh_preview(jobs: &Jobs, tab: &mut Tab, dialog: Option<&mut Dialog>) {
    let (Some(Dialog::Package(form)), Some(snapshot)) = (dialog, tab.results.snapshot.clone())
    else {
        // The files may change before the dialog is opened again.
        tab.bags.preview = Default::default();
        return;
    };
    let preview = &mut tab.bags.preview;
    preview.refresh(
        jobs,
        (snapshot, form.terms, form.renames),
        |(snapshot, terms, renames), control| {
            let request = BagRequest { terms, renames, ..BagRequest::default() };
            let mut progress = Progress::default();
            progress.control = control.clone();
            let reading = Reading { progress: progress.into(), ..Reading::default() };
            let profile = Profile::open(&snapshot.path)?;
            let mut preview =
                Checked::new(&profile, Some(snapshot.run.id), &request, &reading)?.preview;
            if let Some(lack) = describe_left_behind(&profile, snapshot.run.id)? {
                preview
                    .warnings
                    .insert(0, format!("{}, so the bag will too.", text::sentence(&lack)));
            }
            Ok(preview)
        },
    );
    form.preview = match preview.error() {
        Some(error) if !preview.is_working() => Some(Err(error.clone())),
        Some(_) | None => preview.current_value().map(Ok),
    };
}

impl Controller {
    pub(super) fn open_bag_dialog(&mut self) {
        let tab = self.state.tab();
        let form = tab.bags.form.clone().unwrap_or_else(|| BagForm::new(&tab.name()));
        self.state.dialogs.push(Dialog::Package(Box::new(form)));
    }

    /// The bag goes in the chosen folder itself if it can, and otherwise in a new one inside it.
    pub(super) fn use_bag_folder(&mut self, chosen: PathBuf) {
        let name = BagForm::folder_name(&self.state.tab().name());
        self.jobs.spawn(move || {
            let has_entries = chosen.read_dir().is_ok_and(|mut entries| entries.next().is_some());
            let is_in_use = has_entries && !chosen.join(UNFINISHED_MARKER).exists();
            let folder = if is_in_use { chosen.join(name) } else { chosen };
            finish_with(move |controller| {
                if let Some(Dialog::Package(form)) = controller.state.dialogs.last_mut() {
                    form.folder = folder.display().to_string();
                }
            })
        });
    }

    pub(super) fn write_bag(&mut self, form: BagForm) {
        let policy = self.state.preferences.policy.clone();
        let logs = self.home.folder().join(LOG_FOLDER);
        let jobs = self.jobs.clone();
        let tab = self.state.tab_mut();
        let (Some(path), Some(snapshot)) = (tab.path.clone(), &tab.results.snapshot) else {
            return;
        };
        let run = snapshot.run.id;
        let form = BagForm { error: None, preview: None, ..form };
        tab.bags.form = Some(form.clone());
        tab.bags.report = None;
        self.run_bag_work(move |id, reading| {
            let asked =
                typed_folder(&form.folder).and_then(|folder| form.request(folder, logs, policy));
            let request = match asked {
                Ok(request) => request,
                Err(error) => return ask_again(id, form, &error),
            };
            let profile = Profile::open(&path)?;
            let prepared =
                Checked::new(&profile, Some(run), &request, reading).and_then(|checked| {
                    Ok((
                        checked.preview.warnings.clone(),
                        Packaging::prepare(checked, &request, reading)?,
                    ))
                });
            let (warnings, packaging) = match prepared {
                Ok(prepared) => prepared,
                Err(error) => return ask_again(id, form, &error),
            };
            let report = BagReport { warnings, stage: BagStage::Writing };
            jobs.post(move |controller| {
                if let Some(tab) = controller.state.find_tab(id) {
                    tab.bags.report = Some(report);
                }
            });
            let result = packaging.write(reading);
            finish_with(move |controller| controller.bag_ended(id, &request.folder, result))
        });
    }

    fn bag_ended(&mut self, id: TabId, folder: &Path, result: Result<Packaged>) {
        let Some(report) = self.state.find_tab(id).and_then(|tab| tab.bags.report.as_mut()) else {
            return;
        };
        report.stage = match result {
            Ok(Packaged { summary, warnings }) => {
                report.warnings.extend(warnings);
                BagStage::Finished { summary, folder: folder.to_owned() }
            }
            Err(error) if error.kind() == ErrorKind::Cancelled => {
                BagStage::Unfinished(format!("The bag in {} is not finished.", folder.display()))
            }
            Err(error) => BagStage::Unfinished(format!("{error}.")),
        };
    }

    pub(super) fn check_bag(&mut self, root: Place) {
        self.run_bag_work(move |id, reading| {
            let check = PtrEq::new(bag::check_folder(&root, &[], reading)?);
            finish_with(move |controller| {
                if let Some(tab) = controller.state.find_tab(id) {
                    tab.bags.checked_again.push((check, crate::time::now()));
                }
            })
        });
    }

    /// Runs `work` for the tab on show, unless that is at work on a bag already.
    fn run_bag_work(
        &mut self,
        work: impl FnOnce(TabId, &Reading) -> Result<Update> + Send + 'static,
    ) {
        let jobs_at_once = self.state.preferences.jobs;
        let tab = self.state.tab_mut();
        if tab.bags.work.is_some() {
            return;
        }
        let id = tab.id;
        let throttle = Duration::from_millis(tab.setup.throttle_ms);
        let reading = Reading { jobs: jobs_at_once, throttle, ..Reading::default() };
        tab.bags.work = Some(BagWork(reading.progress.clone()));
        let job = move || {
            let result = match crate::sync::catch_panic(|| work(id, &reading)) {
                Err(error) if error.kind() == ErrorKind::Cancelled => finish(),
                result => result,
            };
            finish_with(move |controller| {
                if let Some(tab) = controller.state.find_tab(id) {
                    tab.bags.work = None;
                }
                controller.apply(result);
            })
        };
        // Started from the queue, so that the latest marks are saved first.
        let jobs = self.jobs.clone();
        self.jobs.queue(move || {
            jobs.spawn(job);
            finish()
        });
    }
}

fn typed_folder(text: &str) -> Result<PathBuf> {
    let typed = parse_typed_paths(text).pop().unwrap_or_default();
    std::path::absolute(typed).map_err(|_| Error::new("Give the bag a folder."))
}

/// Opens the dialog again with the reason, unless the user cancelled.
fn ask_again(id: TabId, form: BagForm, error: &Error) -> Result<Update> {
    if error.kind() == ErrorKind::Cancelled {
        return finish();
    }
    let form = BagForm { error: Some(error.to_string()), ..form };
    finish_with(move |controller| {
        if controller.state.index_of(id).is_some() {
            controller.state.select_tab(id);
            controller.state.dialogs.push(Dialog::Package(Box::new(form)));
        }
    })
}
