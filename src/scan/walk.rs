//! Lists folders on one thread, and hands each file to the pool.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::examine::Slot;
use super::{Examiner, Manner};
use crate::error::{Error, Result};
use crate::identify::FindingKind;
use crate::platform;
use crate::profile::{Kind, Locator, Record, Status};
use crate::source::{EntryKind, Name, Place};

/// How far the walk may run ahead of the workers. Each waiting file takes about 400 bytes.
const LOOKAHEAD: u64 = 32_768;

/// Sorted, without repeats, and without any place that the walk of another will reach.
pub(crate) fn without_nested(roots: &[Place], recurse: bool) -> Vec<Place> {
    let mut roots = roots.to_vec();
    roots.sort();
    roots.dedup_by(|next, kept| next == kept || (recurse && next.is_within(kept)));
    roots
}

pub(crate) struct Walk<'a> {
    examiner: &'a Examiner<'a>,
    jobs: Option<usize>,
    /// With their folders resolved, so that a path through a link is still known.
    own_files: Vec<PathBuf>,
    /// What to count separately if the walk has to wait.
    to_count: Option<&'a [Place]>,
    /// The folders that lead to the present one, resolved. Kept only when links are followed.
    ancestors: Vec<PathBuf>,
}

/// What a walk does with each file that it finds.
type Hand<'h, 'a> = dyn FnMut(Place, Slot<'a>, Record) + 'h;

impl<'a> Walk<'a> {
    pub fn new(examiner: &'a Examiner<'a>, manner: &Manner) -> Self {
        let own_files =
            manner.own_files.iter().filter_map(|path| resolve_folder(&std::path::absolute(path).ok()?)).collect();
        Self { examiner, jobs: manner.jobs, own_files, to_count: None, ancestors: Vec::new() }
    }

    /// Lets the total be known early however large the collection is.
    pub(super) fn counting(self, roots: &'a [Place]) -> Self {
        Self { to_count: Some(roots).filter(|_| self.examiner.options.recurse), ..self }
    }

    /// Examines everything at and below `roots`, and returns when that is done or the scan is stopped.
    pub fn run(mut self, roots: impl Iterator<Item = Place>) -> Result<()> {
        let builder =
            rayon::ThreadPoolBuilder::new().num_threads(self.jobs.unwrap_or(0)).stack_size(crate::sync::DEEP_STACK);
        let pool = builder.build().map_err(|error| Error::new(format!("the workers could not be started: {error}")))?;
        let (examiner, monitor, mut to_count) = (self.examiner, self.examiner.monitor, self.to_count);
        std::thread::scope(|threads| {
            // Each file is a job of its own, so that a huge one holds up nothing but its own worker.
            pool.in_place_scope_fifo(|workers| {
                self.list(roots, &mut |place, slot, record| {
                    let found = monitor.found.fetch_add(1, Relaxed);
                    workers.spawn_fifo(move |_| monitor.attend(&place, || examiner.file(&place, slot, record)));
                    if found.saturating_sub(monitor.done.load(Relaxed)) < LOOKAHEAD {
                        return;
                    }
                    if let Some(roots) = to_count.take() {
                        threads.spawn(move || count_files(roots, examiner));
                    }
                    while found.saturating_sub(monitor.done.load(Relaxed)) > LOOKAHEAD / 2
                        && !monitor.control.is_stopped()
                    {
                        std::thread::sleep(Duration::from_millis(10));
                    }
                });
                monitor.counted.store(0, Relaxed);
                monitor.total_is_known.store(true, Relaxed);
            });
        });
        Ok(())
    }

    /// Stores the rows of folders, links and whatever cannot be read, and gives each file to `hand`.
    pub fn list(&mut self, roots: impl Iterator<Item = Place>, hand: &mut Hand<'_, 'a>) {
        let earlier = self.examiner.earlier;
        for place in roots.take_while(|_| self.examiner.monitor.control.checkpoint().is_ok()) {
            let known = earlier.and_then(|earlier| earlier.root(&place));
            if !self.examiner.needs_work(known) {
                continue;
            }
            let address = place.address();
            let slot = Slot { parent: None, known, path_length: address.text.chars().count() };
            let locator = Some(Box::new(Locator { root: Some(address), ..Locator::default() }));
            // What cannot be looked at is tried as what it was before, or as a file, which gives the cause.
            let kind = place.kind().unwrap_or(if known.is_some_and(|known| known.is_folder()) {
                EntryKind::Folder
            } else {
                EntryKind::File
            });
            let record = Record { locator, ..slot.record(place.name()) };
            self.visit(place, kind, slot, record, hand);
        }
    }

    fn visit(&mut self, place: Place, kind: EntryKind, slot: Slot<'a>, mut record: Record, hand: &mut Hand<'_, 'a>) {
        let description = match kind {
            EntryKind::File if self.is_own_file(&place, &record.name) => return,
            EntryKind::File => return hand(place, slot, record),
            EntryKind::Folder => return self.folder(&place, slot, record, hand),
            EntryKind::Special(what) => format!("a {what}, not opened"),
            EntryKind::Link => {
                let target = place.path().and_then(|path| path.read_link().ok()).unwrap_or_default();
                let found = place.kind();
                record
                    .verdict
                    .findings
                    .extend(found.is_err().then(|| FindingKind::BrokenLink.with("the link is broken")));
                let remark = match found {
                    Err(error) if error.kind() == io::ErrorKind::NotFound => "which does not exist",
                    Err(_) => "which loops or cannot be reached",
                    Ok(_) if !self.examiner.options.follow_links => "not followed",
                    Ok(EntryKind::Folder) if self.leads_back(&place) => "which would loop",
                    Ok(kind) => return self.visit(place, kind, slot, record, hand),
                };
                format!("a link to {}, {remark}", target.display())
            }
        };
        record.modified = place.size_and_date(false).1;
        record.verdict.findings.push(FindingKind::NotAFile.with(description));
        let _ = self.examiner.store(slot, record);
    }

    fn folder(&mut self, place: &Place, slot: Slot<'a>, mut record: Record, hand: &mut Hand<'_, 'a>) {
        let (examiner, options) = (self.examiner, self.examiner.options);
        (record.kind, record.modified) = (Kind::Folder, place.size_and_date(true).1);
        let listing =
            if options.recurse || slot.parent.is_none() { place.list() } else { Ok(Box::new(std::iter::empty()) as _) };
        let mut entries = match listing {
            Ok(entries) => entries.peekable(),
            Err(error) => return examiner.store_folder_failure(slot, record, &error),
        };
        record.status = if entries.peek().is_some() { Status::Done } else { Status::Empty };
        let was_listed = slot.known.is_some_and(|known| known.status().is_settled())
            && examiner.earlier.is_some_and(|earlier| !earlier.unfinished);
        // A folder that failed before keeps its failure until all of it has been handed on, in case of another stop.
        let is_retry = slot.known.is_some_and(|known| !known.status().is_settled());
        let id = match slot.known {
            Some(known) if was_listed || is_retry || (known.kind(), known.status()) == (record.kind, record.status) => {
                known.id
            }
            known => match examiner.put(known.map(|known| known.id), slot.parent, record.clone()) {
                Ok(id) => id,
                Err(_) => return,
            },
        };

        self.ancestors.extend(
            options
                .follow_links
                .then(|| place.path().and_then(|path| platform::canonical(path).ok()).unwrap_or_default()),
        );
        let (mut later, mut failure) = (Vec::new(), None);
        let (mut folded_names, hasher) = (HashSet::new(), RandomState::new());
        for entry in entries.take_while(|_| examiner.monitor.control.checkpoint().is_ok()) {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    failure = Some(error);
                    break;
                }
            };
            let clashes = !folded_names.insert(hasher.hash_one(entry.name.text.to_lowercase()));
            let is_folder = entry.kind == EntryKind::Folder;
            let known = examiner
                .earlier
                .zip(slot.known)
                .and_then(|(earlier, folder)| earlier.child(folder, &entry.name, is_folder));
            if !examiner.needs_work(known) || (was_listed && known.is_none()) {
                continue;
            }
            let (child, slot) = (place.join(&entry.name), slot.child(id, known, &entry.name));
            let mut record = slot.record(entry.name);
            if clashes && record.name.raw.is_none() {
                record
                    .verdict
                    .findings
                    .push(FindingKind::TroublesomeName.with("another name in its folder is the same but for case"));
            }
            // Folders wait until this listing is closed, so that depth does not use up file handles.
            match entry.kind {
                EntryKind::Folder | EntryKind::Link => later.push((child, entry.kind, slot, record)),
                kind => self.visit(child, kind, slot, record, hand),
            }
        }
        for (child, kind, slot, record) in later.into_iter().take_while(|_| !examiner.monitor.control.is_stopped()) {
            self.visit(child, kind, slot, record, hand);
        }
        self.ancestors.pop();
        if let Some(error) = &failure {
            record.fail(error);
        }
        if (failure.is_some() && !was_listed) || (is_retry && !examiner.monitor.control.is_stopped()) {
            let _ = examiner.put(Some(id), slot.parent, record);
        }
    }

    /// Whether a link's target holds the folder that is being listed.
    fn leads_back(&self, link: &Place) -> bool {
        let target = link.path().and_then(|path| platform::canonical(path).ok());
        target.is_none_or(|target| self.ancestors.iter().any(|ancestor| ancestor.starts_with(&target)))
    }

    fn is_own_file(&self, place: &Place, name: &Name) -> bool {
        let same_name = |own: &&PathBuf| own.file_name().is_some_and(|own| own.as_encoded_bytes() == name.bytes());
        name.text.starts_with(crate::output::DRAFT_PREFIX)
            || self
                .own_files
                .iter()
                .filter(same_name)
                .any(|own| place.path().and_then(resolve_folder).as_ref() == Some(own))
    }
}

fn resolve_folder(path: &std::path::Path) -> Option<PathBuf> {
    Some(platform::canonical(path.parent()?).ok()?.join(path.file_name()?))
}

/// Counts the files without keeping anything of them. It gives up if the walk gets to the end first.
fn count_files(roots: &[Place], examiner: &Examiner) {
    let monitor = examiner.monitor;
    let wanted = || monitor.control.checkpoint().is_ok() && !monitor.total_is_known.load(Relaxed);
    let (mut folders, files): (Vec<_>, Vec<_>) =
        roots.iter().cloned().partition(|root| root.kind().is_ok_and(|kind| kind == EntryKind::Folder));
    let mut count = files.len() as u64;
    while let Some(folder) = folders.pop().filter(|_| wanted()) {
        for entry in folder.list().into_iter().flatten().map_while(io::Result::ok).take_while(|_| wanted()) {
            count += u64::from(entry.kind == EntryKind::File);
            folders.extend((entry.kind == EntryKind::Folder).then(|| folder.join(&entry.name)));
        }
    }
    if wanted() {
        monitor.counted.store(count, Relaxed);
        monitor.total_is_known.store(true, Relaxed);
    }
}
