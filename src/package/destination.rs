//! The bag's folder, which must be new, empty, or an unfinished bag.
//!
//! An unfinished bag has a *marker* file. It is locked while the bag is written, and has a
//! *receipt* for each copy that has been read back and found right. A later attempt keeps a copy
//! only if reading it again gives the same receipt. It also has a *claim* for each path, made
//! before the file is, by which a copy that may no longer leave is known as ours to remove. A second
//! claim says which content the path is for. All are checksums, so the marker names no file.

use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use sha2::{Digest, Sha256};

use super::plan::{Item, Plan, RENAME_ADVICE};
use super::{documents, first_and_more, tag_files};
use crate::bag::{Contents, PAYLOAD_FOLDER, Reading, UNFINISHED_MARKER};
use crate::error::{Error, ErrorKind, InFile, Result};
use crate::output::{flush, flush_folder, folder_of, is_taken};
use crate::source::Place;
use crate::sync::lock;
use crate::{platform, text};

/// This is how a marker is told from a user's file of the same name, so it must not change.
const MARKER_HEADING: &str = "Stocktake has not finished this bag. To resume, package the profile \
                              again in this folder. The lines below record the copies made so far.";
const NOT_A_BAG: &str = "it is not empty, and is not an unfinished bag; choose a new folder";
/// What a file or folder may take besides its content: a part-filled block, and its lines in the
/// documents.
const OVERHEAD_PER_ITEM: u64 = 6_000;

pub(super) struct Destination {
    pub root: Place,
    /// In the plain form.
    folder: PathBuf,
    marker: Mutex<File>,
    /// With the claims.
    receipts: HashSet<String>,
    /// The paths of the files that an earlier attempt left.
    leftovers: HashSet<String>,
}

/// The bag's absolute path. Fails if it overlaps one of the scanned folders.
pub(super) fn locate(path: &Path, roots: &[Place]) -> Result<PathBuf> {
    let resolved = platform::resolve_planned(path).in_file(path)?;
    for root in roots.iter().filter_map(Place::resolved) {
        if resolved.starts_with(&root) || root.starts_with(&resolved) {
            let cause = format!(
                "the bag would overlap {}, which was scanned; choose a folder outside it",
                root.display()
            );
            return Err(Error::usage(cause)).in_file(path);
        }
    }
    platform::absolute(path).in_file(path)
}

impl Destination {
    /// Claims the folder, and checks that the plan fits in it.
    pub fn open(folder: PathBuf, plan: &Plan, reading: &Reading) -> Result<Self> {
        let system_path = platform::verbatim(&folder).into_owned();
        let marker_path = system_path.join(UNFINISHED_MARKER);
        let is_new_folder = !is_taken(&system_path);
        let is_resumed = marker_path.symlink_metadata().is_ok_and(|found| found.is_file());
        if is_new_folder {
            fs::create_dir_all(&system_path).in_file(&folder)?;
        }
        let entries = fs::read_dir(&system_path).in_file(&folder)?;
        let has_other_entries = entries.take(2).count() > usize::from(is_resumed);
        if has_other_entries && !is_resumed {
            return Err(Error::of_kind(ErrorKind::Io, NOT_A_BAG)).in_file(&folder);
        }
        let (marker, receipts) = open_marker(&marker_path, has_other_entries).in_file(&folder)?;
        let mut destination = Self::new(folder, marker, receipts);
        let Err(error) = destination.check(plan, reading) else { return Ok(destination) };
        drop(destination);
        // The first error says more than a failure to tidy up would.
        if !is_resumed {
            let _ = fs::remove_file(marker_path);
        }
        if is_new_folder {
            let _ = fs::remove_dir(system_path);
        }
        Err(error)
    }

    /// If `folder` is an unfinished bag, removes its documents and the copies that `plan` lacks.
    pub fn withdraw_copies(folder: PathBuf, plan: &Plan, reading: &Reading) -> Result<()> {
        let marker_path = platform::verbatim(&folder).join(UNFINISHED_MARKER);
        if !marker_path.symlink_metadata().is_ok_and(|found| found.is_file()) {
            return Ok(());
        }
        let Ok((marker, receipts)) = open_marker(&marker_path, true) else { return Ok(()) };
        Self::new(folder, marker, receipts).take_over_leftovers(plan, reading).map(drop)
    }

    fn new(folder: PathBuf, marker: File, receipts: HashSet<String>) -> Self {
        let root = Place::Local(folder.clone());
        Self { root, folder, marker: Mutex::new(marker), receipts, leftovers: HashSet::new() }
    }

    fn check(&mut self, plan: &Plan, reading: &Reading) -> Result<()> {
        let strangers = self.take_over_leftovers(plan, reading)?;
        // Such a file may be the user's, or may be restricted, so it can be neither removed nor left.
        if let Some(strangers) = first_and_more(&strangers) {
            let cause = format!(
                "this unfinished bag holds {strangers}, which should not be in it now; remove \
                 that, or choose a new folder"
            );
            return Err(Error::invalid(cause)).in_file(&self.folder);
        }
        self.check_names(plan)?;
        self.check_space(plan)
    }

    fn check_names(&self, plan: &Plan) -> Result<()> {
        let refuse = |cause: &str, examples: String| {
            let message = format!("this disk {cause}: {examples}. {RENAME_ADVICE}");
            Err(Error::invalid(message)).in_file(&self.folder)
        };
        if let Some(twins) = first_and_more(&plan.case_twins)
            && is_taken(&self.system_path(&UNFINISHED_MARKER.to_lowercase()))
        {
            return refuse("cannot hold names that differ only in case", twins);
        }
        if let Some(forbidden) = first_and_more(&plan.forbidden_on_windows) {
            let mut probe = tempfile::Builder::new();
            if cfg!(windows) || probe.suffix("?").tempfile_in(&self.folder).is_err() {
                return refuse("cannot hold the characters in these names", forbidden);
            }
        }
        Ok(())
    }

    /// Notes the copies that `plan` has, and removes the other copies and the documents. Returns the
    /// files that Stocktake did not put there.
    pub fn take_over_leftovers(&mut self, plan: &Plan, reading: &Reading) -> Result<Vec<String>> {
        let contents = Contents::list(&self.root, reading, |_| true)?;
        if let Some((folder, cause)) = contents.unlisted.first() {
            return Err(Error::new(cause).about(self.place(&String::from_utf8_lossy(folder))));
        }
        let mut own = documents::all_paths();
        own.extend(tag_files::NAMES.map(str::to_owned));
        let mut to_remove = Vec::new();
        let mut strangers = Vec::new();
        for found in &contents.files {
            let path = String::from_utf8_lossy(&found.path).into_owned();
            let planned = plan.files.binary_search_by(|file| file.path.cmp(&path)).ok();
            let planned = planned.filter(|_| found.obstacle.is_none()).map(|at| &plan.files[at]);
            if planned.is_some_and(|file| self.receipts.contains(&claim_of_content(file, plan))) {
                self.leftovers.insert(path);
            } else if planned.is_some()
                || own.contains(&path)
                || self.receipts.contains(&claim_of(&path))
            {
                to_remove.push(path);
            } else if path != UNFINISHED_MARKER {
                strangers.push(path);
            }
        }
        for path in to_remove {
            fs::remove_file(self.system_path(&path))
                .map_err(|error| self.error_in(&path, error))?;
        }
        let planned: HashSet<_> =
            plan.folders.iter().map(|folder| folder.path.as_bytes()).collect();
        for folder in contents.folders.iter().rev().filter(|folder| !planned.contains(&folder[..]))
        {
            // This fails for a folder with copies in it, which is then still needed.
            let _ = fs::remove_dir(self.system_path(&String::from_utf8_lossy(folder)));
        }
        Ok(strangers)
    }

    fn check_space(&self, plan: &Plan) -> Result<()> {
        // Some shares do not say. A full disk then stops the copying, which can be resumed.
        let Some(free) = platform::free_space(&self.folder) else { return Ok(()) };
        let mut needed = plan.folders.len() as u64 * OVERHEAD_PER_ITEM;
        for file in &plan.files {
            let mut rest = file.size.saturating_add(OVERHEAD_PER_ITEM);
            if self.has_leftover(&file.path) {
                let (size, _) = self.place(&file.path).size_and_date(false);
                rest = rest.saturating_sub(size.unwrap_or(0));
            }
            needed = needed.saturating_add(rest);
        }
        if needed <= free {
            return Ok(());
        }
        let cause = format!(
            "the bag needs about {}, and only {} is free",
            text::size(needed),
            text::size(free)
        );
        Err(Error::of_kind(ErrorKind::StorageFull, cause)).in_file(&self.folder)
    }

    /// `path` is from the bag's root, with `/`.
    pub fn place(&self, path: &str) -> Place {
        Place::Local(self.plain_path(path))
    }

    fn plain_path(&self, path: &str) -> PathBuf {
        let names = path.split('/');
        names.fold(self.folder.clone(), |folder, name| platform::child(&folder, name.as_ref()))
    }

    pub fn system_path(&self, path: &str) -> PathBuf {
        platform::verbatim(&self.plain_path(path)).into_owned()
    }

    pub fn error_in(&self, path: &str, error: impl Into<Error>) -> Error {
        error.into().about(self.place(path))
    }

    pub fn make_folder(&self, path: &str) -> Result<()> {
        fs::create_dir_all(self.system_path(path)).map_err(|error| self.error_in(path, error))
    }

    pub fn make_folders(&self, plan: &Plan) -> Result<()> {
        self.make_folder(PAYLOAD_FOLDER)?;
        for folder in &plan.folders {
            self.make_folder(&folder.path)?;
        }
        Ok(())
    }

    /// Returns how many folders could not be given their dates.
    pub fn date_folders(&self, plan: &Plan) -> usize {
        let mut failures = 0;
        for folder in &plan.folders {
            let Some(date) = folder.modified.and_then(crate::time::to_system) else { continue };
            let opened = platform::open_folder_to_date(&self.system_path(&folder.path));
            if opened.and_then(|opened| opened.set_times(platform::dates_with(date))).is_err() {
                failures += 1;
            }
        }
        failures
    }

    pub fn has_leftover(&self, path: &str) -> bool {
        self.leftovers.contains(path)
    }

    pub fn has_receipt(&self, receipt: &str) -> bool {
        self.receipts.contains(receipt)
    }

    pub fn add_receipt(&self, receipt: &str) -> Result<()> {
        // The line end comes first, so that a line that a kill cut short spoils no other.
        let written = lock(&self.marker).write_all(format!("\n{receipt}").as_bytes());
        written.map_err(|error| self.error_in(UNFINISHED_MARKER, error))
    }

    /// Records that the plan's files are about to be made, and files at `other_paths`.
    pub fn claim(&mut self, plan: &Plan, other_paths: impl Iterator<Item = String>) -> Result<()> {
        let of_files =
            plan.files.iter().flat_map(|file| [claim_of(&file.path), claim_of_content(file, plan)]);
        let mut lines = String::new();
        for claim in of_files.chain(other_paths.map(|path| claim_of(&path))) {
            if self.receipts.insert(claim.clone()) {
                lines.push('\n');
                lines.push_str(&claim);
            }
        }
        let mut marker = lock(&self.marker);
        let written = marker.write_all(lines.as_bytes()).and_then(|()| flush(&marker));
        written.map_err(|error| self.error_in(UNFINISHED_MARKER, error))
    }

    /// Waits until the payload and its folders are on the disk.
    pub fn flush(&self, plan: &Plan, reading: &Reading) -> Result<()> {
        /// With fewer, it is not worth waiting for other programs' writes too.
        const MANY_FILES: usize = 1000;
        if plan.files.len() >= MANY_FILES {
            platform::flush_file_system(&self.folder);
        }
        reading.map(&plan.files, |file| {
            let opened = File::options().write(true).open(self.system_path(&file.path));
            opened
                .and_then(|opened| flush(&opened))
                .map_err(|error| self.error_in(&file.path, error))
        })?;
        reading.map(&plan.folders, |folder| self.flush_folder(&folder.path))?;
        self.flush_folder(PAYLOAD_FOLDER)
    }

    pub fn flush_folder(&self, path: &str) -> Result<()> {
        flush_folder(&self.system_path(path)).map_err(|error| self.error_in(path, error))
    }

    /// Waits until the names in the bag's own folder are on the disk.
    pub fn flush_root(&self) -> Result<()> {
        flush_folder(&platform::verbatim(&self.folder)).in_file(&self.folder)
    }

    pub fn finish(self) -> Result<()> {
        self.flush_root()?;
        let path = self.system_path(UNFINISHED_MARKER);
        drop(self.marker);
        fs::remove_file(&path).in_file(&path)?;
        for folder in [&self.folder, folder_of(&self.folder)] {
            flush_folder(&platform::verbatim(folder)).in_file(folder)?;
        }
        Ok(())
    }
}

fn claim_of(path: &str) -> String {
    hex::encode(Sha256::digest(format!("claim {path}")))
}

/// With no checksum, only the same run is sure to mean the same content.
fn claim_of_content(file: &Item, plan: &Plan) -> String {
    match &file.checksum {
        Some((_, checksum)) => claim_of(&format!("{} with {checksum}", file.path)),
        None => claim_of(&format!("{} of run {:?}", file.path, plan.run)),
    }
}

/// Opens or makes the marker, locks it, and returns it with its receipts. Fails, and changes
/// nothing, if the file is not one that Stocktake wrote.
///
/// The heading is on disk before anything else is in the folder. So a marker whose heading a kill
/// has cut short is alone there.
fn open_marker(path: &Path, has_other_entries: bool) -> Result<(File, HashSet<String>)> {
    let mut marker = File::options().read(true).append(true).create(true).open(path)?;
    // Any other error means that this file system has no locks, which is no reason to stop.
    if let Err(TryLockError::WouldBlock) = marker.try_lock() {
        let cause = "this bag is being written now";
        return Err(io::Error::new(io::ErrorKind::ResourceBusy, cause).into());
    }
    let mut bytes = Vec::new();
    marker.read_to_end(&mut bytes)?;
    let heading = MARKER_HEADING.as_bytes();
    if !bytes.starts_with(heading) {
        if has_other_entries || !heading.starts_with(&bytes) {
            return Err(Error::of_kind(ErrorKind::Io, NOT_A_BAG));
        }
        marker.write_all(&heading[bytes.len()..])?;
        flush(&marker)?;
    }
    let receipts = String::from_utf8_lossy(&bytes).lines().map(str::to_owned).collect();
    Ok((marker, receipts))
}
