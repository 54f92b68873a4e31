//! The one connection that may write a profile's runs, and the one that may write its marks.
//!
//! Both use a rollback journal, which needs no shared memory and leaves each commit in the profile's
//! own file. Readers and writers therefore take turns.

use std::fs;
use std::io;
use std::ops::Deref;
use std::path::Path;

use rusqlite::{Connection, Transaction, TransactionBehavior};

use super::connection::{APPLICATION_ID, FORMAT_VERSION, format_version};
use super::lock::{Lock, RETRY_INTERVAL};
use super::migration::schema_after;
use super::side_files::SideFiles;
use super::{NewRun, Outbox, Profile, RunId, RunState, check_outside_roots, damage};
use crate::error::{Error, ErrorKind, InFile, Result};
use crate::output::{NamedDraft, flush, flush_folder, folder_of, remove_dead_drafts};
use crate::platform;
use crate::source::Control;

pub(crate) struct Writer {
    profile: Profile,
}

impl Profile {
    /// A connection that may write marks, even beside a scan's [`Writer`]. The profile is brought
    /// to the present format first. Keep it no longer than the change takes.
    pub(super) fn open_to_mark(path: &Path) -> Result<Self> {
        if Self::open(path)?.with(format_version)? != FORMAT_VERSION {
            // A writer migrates the profile as it opens.
            drop(Writer::open(path)?);
        }
        let lock = take_lock(path, SideFiles::lock_to_mark).in_file(path)?;
        let profile = Self::connect_to_write(path, lock).in_file(path)?;
        // Also waits for the journal's removal to reach the disk, so that no power cut undoes a mark.
        profile.prepare_to_write("EXTRA")?;
        Ok(profile)
    }

    /// `synchronous` is SQLite's word for how often to wait for the disk.
    fn prepare_to_write(&self, synchronous: &str) -> Result<()> {
        // SQLite falls back from a full flush to a plain one, but not from that.
        let synchronous =
            if self.lock.as_ref().is_none_or(Lock::can_flush) { synchronous } else { "OFF" };
        self.with(|connection| {
            // The trial write finds out now, and not after a scan, if the file cannot be written.
            // It also removes a journal that a kill left before the journal had any effect.
            connection.execute_batch(&format!(
                "PRAGMA journal_mode = DELETE; PRAGMA synchronous = {synchronous};
                 PRAGMA cache_size = -8000;
                 BEGIN IMMEDIATE; PRAGMA application_id = {APPLICATION_ID}; ROLLBACK;"
            ))?;
            Ok(())
        })
    }
}

fn take_lock(path: &Path, lock: fn(&SideFiles) -> Result<Lock>) -> Result<Lock> {
    let side_files = SideFiles::of(path);
    // Checked before the lock is made, because a lock makes a blank log beside it look like ours.
    side_files.check_none_in_the_way()?;
    lock(&side_files)
}

/// A reader that takes long delays a scan, and never ends it.
fn wait_for_ever(_tries: i32) -> bool {
    std::thread::sleep(RETRY_INTERVAL);
    true
}

impl Writer {
    /// A profile that no other connection can see, and that the system removes when this one ends,
    /// even by a kill.
    fn temporary() -> Result<Self> {
        // Nothing reads it by folder, or marks its files, so it is spared the cost of that index.
        let schema = schema_after(0);
        Self::blank(Path::new(""), &format!("{schema} DROP INDEX resources_by_parent;"))
    }

    pub fn open(path: &Path) -> Result<Self> {
        // Checked first, so that nothing is made beside a file that is not ours to write.
        drop(Profile::open(path)?);
        Self::locked(path, take_lock(path, SideFiles::lock_to_write_runs).in_file(path)?)
    }

    /// Opens the profile or creates it, and runs `first`. A new profile appears only once `first`
    /// has succeeded, so a kill leaves either no profile or one with a run that can be resumed.
    fn open_or_create<T>(path: &Path, first: impl FnOnce(&Self) -> Result<T>) -> Result<(Self, T)> {
        if path.metadata().is_ok_and(|found| found.len() > 0 || !found.is_file()) {
            let writer = Self::open(path)?;
            let value = first(&writer)?;
            return Ok((writer, value));
        }
        let lock = reserve_name(path).in_file(path)?;
        remove_dead_drafts(folder_of(path));
        let draft = NamedDraft::new(folder_of(path)).in_file(path)?;
        let writer = Self::blank(draft.path(), &schema_after(0)).in_file(path)?;
        let value = first(&writer)?;
        // An empty file makes way for a profile, unless it is part of the collection.
        check_outside_roots(path, &writer.roots(RunId::NEXT)?)?;
        drop(writer);
        flush(draft.file()).in_file(path)?;
        draft.replace(path).in_file(path)?;
        flush_folder(folder_of(path)).in_file(path)?;
        Ok((Self::locked(path, lock)?, value))
    }

    /// Adds a run and all its rows to the profile at `path`, or to a temporary one. If it fails or
    /// is killed, the profile has no part of the run.
    pub fn add_whole_run(
        path: Option<&Path>,
        new: &NewRun,
        state: RunState,
        produce: impl FnOnce(&Outbox) -> Result<()> + Send,
    ) -> Result<(Self, RunId)> {
        Self::start(path, |writer| {
            let transaction = writer.begin_transaction().in_file(writer.path())?;
            let mut run = writer.run(Some(writer.begin_run(new)?))?;
            writer.fill(run.id, produce)??;
            run.state = state;
            run.finished = Some(crate::time::now());
            writer.update_run(&run)?;
            transaction.commit().in_file(writer.path())?;
            writer.pack(run.id, &Control::default());
            Ok(run.id)
        })
    }

    /// [`Self::open_or_create`], or with no path a temporary profile.
    pub fn start<T>(
        path: Option<&Path>,
        first: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<(Self, T)> {
        match path {
            Some(path) => Self::open_or_create(path, first),
            None => {
                let writer = Self::temporary()?;
                let value = first(&writer)?;
                Ok((writer, value))
            }
        }
    }

    /// Creates the tables in a draft or a temporary file. Neither is used after a crash, so the
    /// journal stays in memory and nothing waits for the disk.
    fn blank(path: &Path, schema: &str) -> Result<Self> {
        let connection = Connection::open(path)?;
        connection.execute_batch(&format!(
            "PRAGMA page_size = 16384; PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;
             PRAGMA cache_size = -8000;
             PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT_VERSION};
             BEGIN; {schema} COMMIT;"
        ))?;
        Ok(Self { profile: Profile::new(connection, path) })
    }

    /// Connects as the writer, and brings the profile to the present format.
    fn locked(path: &Path, lock: Lock) -> Result<Self> {
        let mut writer = Self { profile: Profile::connect_to_write(path, lock).in_file(path)? };
        writer.prepare_to_write("FULL")?;
        // Writing to a damaged file would spread the damage.
        writer.with(damage::check_whole_if_small)?;
        writer.profile.connection.busy_handler(Some(wait_for_ever)).in_file(path)?;
        writer.migrate()?;
        Ok(writer)
    }

    /// Pauses between two transactions if marks wait to be saved. A scan that writes without a
    /// break would otherwise keep them waiting until it ends.
    pub(super) fn give_way_to_marks(&self) {
        if self.lock.is_some() && SideFiles::of(self.path()).is_being_marked() {
            std::thread::sleep(RETRY_INTERVAL * 5);
        }
    }

    pub(super) fn is_temporary(&self) -> bool {
        self.path().as_os_str().is_empty()
    }

    /// Runs `work` in a transaction of its own, unless one is open already.
    pub(super) fn transaction<T>(&self, work: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        self.with(|connection| {
            if !connection.is_autocommit() {
                return work(connection);
            }
            let transaction = self.begin_transaction()?;
            let value = work(&transaction)?;
            transaction.commit()?;
            Ok(value)
        })
    }

    /// Asks for the write lock at once. SQLite then waits for another connection that is saving
    /// marks, which it would not do for a transaction that began by reading.
    fn begin_transaction(&self) -> Result<Transaction<'_>> {
        if let Some(lock) = &self.lock {
            lock.check_is_held()?;
        }
        Ok(Transaction::new_unchecked(&self.connection, TransactionBehavior::Immediate)?)
    }

    /// Gives the profile a new file name. The old file goes only when the new one is whole.
    pub fn rename(old: &Path, new: &Path) -> Result<()> {
        if platform::canonical(new).ok() == Some(platform::canonical(old).in_file(old)?) {
            return Ok(());
        }
        if new.symlink_metadata().is_ok() {
            return Err(name_is_taken()).in_file(new);
        }
        let writer = Self::open(old)?;
        let _new_lock = reserve_name(new).in_file(new)?;
        // A mark that was saved after the copy would be lost with the old file.
        let _mark_lock = SideFiles::of(old).lock_to_mark().in_file(old)?;
        let mut draft = NamedDraft::new(folder_of(new)).in_file(new)?;
        writer.copy_to(draft.path())?;
        flush(draft.file()).in_file(new)?;
        match draft.add_as(new) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Err(name_is_taken()),
            added => added.map_err(Error::from),
        }
        .in_file(new)?;
        flush_folder(folder_of(new)).in_file(new)?;
        drop(writer);
        fs::remove_file(old).in_file(old)
    }
}

/// Locks the name of a profile that does not exist yet, and makes way for its side files.
fn reserve_name(path: &Path) -> Result<Lock> {
    let lock = take_lock(path, SideFiles::lock_to_write_runs)?;
    if path.metadata().is_ok_and(|found| found.len() > 0) {
        return Err(Error::of_kind(ErrorKind::Busy, "another program has just made this profile"));
    }
    SideFiles::of(path).clear_for_new_profile(&lock)?;
    Ok(lock)
}

fn name_is_taken() -> Error {
    Error::new("a file of that name exists already; choose another name")
}

impl Deref for Writer {
    type Target = Profile;

    fn deref(&self) -> &Profile {
        &self.profile
    }
}
