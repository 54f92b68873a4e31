//! The walk, the pool of workers, pause and resume, and progress.
//!
//! A [`Scan`] is a run that is ready to be worked on. Its [`Walk`] lists folders and
//! hands each file to a pool, where the [`Examiner`] identifies it and opens it if it is an
//! archive. Rows go to a [`Sink`]. Resuming, retrying and adding checksums are all the same walk,
//! told by [`ResumeIndex`] which rows still need work.
//!
//! A folder or an archive is stored as "Not done" before anything in it, and as "Done" after
//! everything in it. Changes are committed in order, so no kill can leave a row that claims more
//! than is stored.
//!
//! # Glossary
//!
//! | Term | Meaning |
//! |---|---|
//! | attempt | One walk for a run. A run that is resumed or retried has several |
//! | known | Of a row: stored by an earlier attempt |
//! | settled | Of a row: "Done" or "Empty", so that it has its result |
//! | gap | What a row still lacks: the end of its listing, a successful read, or a checksum |
//! | pending | Of a known row: to be visited again, as when it or a row below it has a gap |
//! | listed | Of a folder or an archive: its entries have been read to their end |
//! | rechecked | Of a row: in a folder that is not yet listed, so that its result is not final |
//! | slot | Where a row goes, with the known row that is there, if any |

mod addressed;
mod budget;
mod closed;
mod examine;
mod fetch;
mod inside;
mod marks;
mod member_folder;
mod members;
#[cfg(test)]
mod model;
mod monitor;
mod online_only;
mod open_folder;
mod own_files;
mod path_list;
mod pool;
mod reopen;
mod reread;
mod resume_index;
mod roots;
mod slot;
mod split;
#[cfg(test)]
mod tests;
pub(crate) mod trial;
mod unpack;
mod walk;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use addressed::AddressedSink;
pub(crate) use closed::{find_closed_members, is_closed, look_at_each};
pub(crate) use examine::Examiner;
pub(crate) use inside::look_inside;
pub(crate) use marks::{
    WantedChecksums, ensure_checksums, follow_in_memory, follow_marks, remember_contents,
};
#[cfg(test)]
pub(crate) use model::few_signatures;
pub(crate) use monitor::Monitor;
pub(crate) use path_list::read_path_list;
pub(crate) use reopen::{Reopened, reopen};
pub(crate) use reread::reread;
use resume_index::ResumeIndex;
pub(crate) use roots::without_nested;
#[cfg(feature = "queue")]
pub(crate) use slot::Slot;
pub(crate) use walk::Walk;

use crate::error::{Error, ErrorKind, InFile, Result};
use crate::identify::Identifier;
use crate::profile::{
    Amendment, NewRun, Options, Origin, Outbox, Profile, Record, RowId, Run, RunId, RunState,
    Writer,
};
use crate::signature::{SignatureFile, SignatureSet};
use crate::source::{HashAlgorithm, Place, Storage, SystemStorage};

/// Where rows go. Each call answers `None` once no more can be taken, which ends the scan.
pub(crate) trait Sink: Sync {
    /// Is shown the error that is about to be put on a row, where only its words are kept.
    fn note_failure(&self, _error: &std::io::Error) {}

    /// Adds a row, or replaces the row `id`. A parent is always added before its children.
    fn put(&self, id: Option<RowId>, parent: Option<RowId>, record: Record) -> Option<RowId>;

    /// Only a scan that continues an earlier one amends rows.
    fn amend(&self, id: RowId, _: Amendment) -> Option<RowId> {
        Some(id)
    }
}

impl Sink for &Outbox {
    fn put(&self, id: Option<RowId>, parent: Option<RowId>, record: Record) -> Option<RowId> {
        Outbox::put(self, id, parent, record)
    }

    fn amend(&self, id: RowId, amendment: Amendment) -> Option<RowId> {
        Outbox::amend(self, id, amendment)
    }
}

/// How a scan is carried out. None of it changes a result, or is stored with the run.
#[derive(Debug, Clone, Default)]
pub(crate) struct ScanRuntime {
    /// How many files to read at once. Without a number, it is found by measuring.
    pub jobs: Option<usize>,
    /// Files that this program writes, which are left out even if they lie in a scanned folder.
    pub own_files: Vec<PathBuf>,
    /// Whether to read online-only files, which downloads them.
    pub downloads: bool,
    pub monitor: Arc<Monitor>,
}

/// A run, open for writing.
pub(crate) struct Scan {
    writer: Writer,
    pub run: Run,
    identifier: Arc<Identifier>,
}

impl Scan {
    /// Adds a run to the profile at `path`, which is made if need be. With no path the profile is
    /// temporary.
    pub fn begin(
        path: Option<&Path>,
        roots: &[Place],
        options: &Options,
        signatures: &SignatureSet,
    ) -> Result<Self> {
        let identifier = Arc::new(Identifier::load(signatures)?);
        Self::begin_compiled(path, roots, options, signatures, identifier)
    }

    /// As [`Self::begin`]. `identifier` must have been compiled from `signatures`, which the run
    /// stores as the source of its results.
    pub fn begin_compiled(
        path: Option<&Path>,
        roots: &[Place],
        options: &Options,
        signatures: &SignatureSet,
        identifier: Arc<Identifier>,
    ) -> Result<Self> {
        // An unknown code page must fail before the run is stored.
        options.code_page()?;
        let roots = without_nested(roots, options);
        let new = NewRun { roots: &roots, options, origin: Origin::Scan(signatures) };
        let (writer, id) = Writer::start(path, |writer| writer.begin_run(&new))?;
        let run = writer.run(Some(id))?;
        Ok(Self { writer, run, identifier })
    }

    /// Opens a run again, or the latest, with the signatures that it began with.
    pub fn resume(path: &Path, run: Option<RunId>) -> Result<Self> {
        let writer = Writer::open(path)?;
        let run = writer.run(run)?;
        if run.state == RunState::Imported {
            let message = "these results were imported; scan the folders again to add to them";
            return Err(Error::of_kind(ErrorKind::Incomplete, message)).in_file(path);
        }
        run.check_options().in_file(path)?;
        // Adding a checksum that no file could be given would leave the run incomplete.
        let roots = writer.roots(run.id)?;
        if roots.iter().filter_map(Place::path).any(crate::platform::is_foreign) {
            let message = "its folders belong to another operating system; resume it there, or scan them here";
            return Err(Error::of_kind(ErrorKind::NotFound, message)).in_file(path);
        }
        let identifier = Arc::new(Identifier::load(&writer.signatures(run.id)?)?);
        Ok(Self { identifier, writer, run })
    }

    pub fn add_hashes(&mut self, algorithms: &[HashAlgorithm]) -> Result<()> {
        self.run.options.add_hashes(algorithms);
        self.writer.update_run(&self.run)
    }

    /// Makes the run ask for properties, also of the files that it has read already.
    pub fn add_properties(&mut self) -> Result<()> {
        self.writer.ask_for_properties(&mut self.run)
    }

    /// Goes on with the latest run if it was made in the same way and has more to do. Otherwise
    /// begins a new one.
    pub fn continue_or_begin(
        path: &Path,
        roots: &[Place],
        options: &Options,
        signatures: &SignatureSet,
    ) -> Result<Self> {
        let roots = without_nested(roots, options);
        if !can_continue(path, &roots, options, signatures)? {
            return Self::begin(Some(path), &roots, options, signatures);
        }
        let mut scan = Self::resume(path, None)?;
        scan.run.state = RunState::Unfinished;
        scan.run.finished = None;
        scan.writer.update_run(&scan.run)?;
        scan.writer.set_roots(scan.run.id, &roots)?;
        Ok(scan)
    }

    pub fn profile(&self) -> &Profile {
        &self.writer
    }

    /// What is skipped or in doubt in the signature files, most serious first.
    pub fn warnings(&self) -> &[String] {
        self.identifier.warnings()
    }

    /// Does whatever the run still lacks: files not reached, files that could not be read, and
    /// missing checksums.
    pub fn work(&mut self, runtime: &ScanRuntime) -> Result<()> {
        self.work_on(&SystemStorage, runtime, |outbox| Box::new(outbox))
    }

    /// The parameters are for tests, which pass a storage that fails on demand, and wrap the outbox
    /// in a sink that simulates a kill.
    fn work_on(
        &mut self,
        storage: &dyn Storage,
        runtime: &ScanRuntime,
        make_sink: impl for<'o> FnOnce(&'o Outbox) -> Box<dyn Sink + 'o> + Send,
    ) -> Result<()> {
        let resume_index = ResumeIndex::read(&self.writer, self.run.id)?;
        let roots = self.writer.roots(self.run.id)?;
        let mut runtime = runtime.clone();
        runtime.own_files.extend(crate::profile::companion_files(self.writer.path()));
        let identifier = &self.identifier;
        let options = &self.run.options;
        self.writer.fill(self.run.id, |outbox| {
            let sink = make_sink(outbox);
            let examiner = Examiner::new(identifier, options, &*sink, &runtime.monitor)?
                .continuing(&resume_index, storage);
            let to_count = if options.recurse { Some(&roots[..]) } else { None };
            Walk::new(&examiner, &runtime).run_and_count(roots.iter().cloned(), to_count)
        })??;
        if !runtime.monitor.control.is_stopped() && self.run.state == RunState::Unfinished {
            self.run.state = RunState::Finished;
            self.run.finished = Some(crate::time::now());
            self.writer.update_run(&self.run)?;
        }
        self.writer.pack(self.run.id, &runtime.monitor.control);
        if self.writer.path().as_os_str().is_empty() {
            return Ok(());
        }
        match follow_marks(self.writer.path(), &runtime.monitor.control) {
            // Whatever next marks, reports or packages does it.
            Err(error) if error.kind() == ErrorKind::Cancelled => Ok(()),
            followed => followed,
        }
    }
}

/// Whether the latest run has these options and signatures, has no root outside `roots`, and is
/// either unfinished or lacks some of `roots`, which must be sorted.
fn can_continue(
    path: &Path,
    roots: &[Place],
    options: &Options,
    signatures: &SignatureSet,
) -> Result<bool> {
    let profile = Profile::open(path)?;
    let Some(run) = profile.runs()?.pop() else { return Ok(false) };
    if run.options.clone().with_new_types() != *options || !run.unreadable_options.is_empty() {
        return Ok(false);
    }
    let run_roots = profile.roots(run.id)?;
    let run_digests = profile.signature_digests(run.id)?.into_iter().map(|(_, digest)| digest);
    let has_same_signatures = run_digests.eq(signatures.files().iter().map(SignatureFile::sha256));
    let keeps_every_root = run_roots.iter().all(|root| roots.binary_search(root).is_ok());
    let has_more_to_do = run.state == RunState::Unfinished || run_roots.len() < roots.len();
    Ok(has_same_signatures && keeps_every_root && has_more_to_do)
}

/// Fails if none of `roots` exists, which suggests a typing mistake or a disconnected share.
pub(crate) fn check_any_exists(roots: &[Place]) -> Result<()> {
    let Some((first, others)) = roots.split_first() else { return Ok(()) };
    let Err(error) = first.kind() else { return Ok(()) };
    if others.iter().any(|root| root.kind().is_ok()) {
        return Ok(());
    }
    Err(Error::from(error).about(first))
}
