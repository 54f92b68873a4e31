//! The files beside a profile: our locks, and SQLite's logs.
//!
//! Their names are the profile's name and a suffix, so a user's own file can have such a name.
//! SQLite overwrites and removes whatever it finds under the names of its logs. So each name is
//! checked before SQLite opens the profile.
//!
//! | Suffix | The file | Known as ours by |
//! |---|---|---|
//! | `-lock` | Our lock, held while a run is written | Its text |
//! | `-mark` | Our lock, held while marks are saved | Its text |
//! | `-wal` | SQLite's write-ahead log, which formats 1 and 2 used | Its first bytes |
//! | `-shm` | SQLite's index of that log | The log beside it being ours |
//! | `-journal` | SQLite's rollback journal | Its first bytes |
//!
//! A blank file could be anybody's. It counts as ours if the profile has our extension, or if the
//! other side files show that a writer of ours made it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::EXTENSION;
use super::connection::BUSY_TIMEOUT;
use super::lock::{self, LOCK_TEXT, Lock};
use crate::error::{Error, Result};
use crate::platform;

/// How SQLite's write-ahead log begins. The fourth byte depends on the machine's byte order.
const LOG_MAGIC: &[u8] = &[0x37, 0x7F, 0x06];
/// How SQLite's rollback journal begins.
const JOURNAL_MAGIC: &[u8] = &[0xD9, 0xD5, 0x05, 0xF9, 0x20, 0xA1, 0x63, 0xD7];

/// The names that belong to one profile.
pub(super) struct SideFiles {
    /// Whether the profile has our extension. A user's file is then unlikely to have such a name.
    has_our_extension: bool,
    run_lock: PathBuf,
    mark_lock: PathBuf,
    log: PathBuf,
    log_index: PathBuf,
    journal: PathBuf,
}

/// What is found under one of the names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Found {
    Nothing,
    /// A file that begins as the one that belongs there does.
    Expected,
    /// A file that is empty or begins with zeros, as a log does until its first commit.
    Blank,
    /// Windows lets nobody else read a file that is locked.
    Unreadable,
    Other,
}

impl SideFiles {
    pub fn of(profile: &Path) -> Self {
        // SQLite puts its logs beside the file that a link leads to.
        let profile = platform::canonical(profile).unwrap_or(profile.to_owned());
        let with_suffix = |suffix: &str| {
            let mut name = profile.as_os_str().to_owned();
            name.push(suffix);
            PathBuf::from(name)
        };
        Self {
            has_our_extension: profile.extension().is_some_and(|found| found == EXTENSION),
            run_lock: with_suffix("-lock"),
            mark_lock: with_suffix("-mark"),
            log: with_suffix("-wal"),
            log_index: with_suffix("-shm"),
            journal: with_suffix("-journal"),
        }
    }

    /// Whether SQLite has a log here, which may hold changes that are not yet in the profile.
    pub fn has_log(&self) -> bool {
        let is_used = |path: &Path, magic| {
            look_at(path, magic) != Found::Nothing && self.is_free_or_ours(path, magic)
        };
        is_used(&self.log, LOG_MAGIC) || is_used(&self.journal, JOURNAL_MAGIC)
    }

    /// Fails if SQLite would destroy somebody else's file by opening the profile.
    pub fn check_none_in_the_way(&self) -> Result<()> {
        match self.paths_in_the_way().first() {
            Some(path) => Err(in_the_way_error(path)),
            None => Ok(()),
        }
    }

    /// The names of SQLite's logs under which somebody else's file lies.
    fn paths_in_the_way(&self) -> Vec<&Path> {
        let mut paths = Vec::new();
        if !self.is_free_or_ours(&self.journal, JOURNAL_MAGIC) {
            paths.push(self.journal.as_path());
        }
        let log_is_free = self.is_free_or_ours(&self.log, LOG_MAGIC);
        if !log_is_free {
            paths.push(&self.log);
        }
        // The index is never opened here: on Unix, closing any handle of a file drops the locks
        // that SQLite holds on it in this process. SQLite makes it after the log and removes it
        // before the log, so it is SQLite's if the log is.
        // The index is looked for twice, because a writer may close between the first two looks.
        let index_is_alone =
            exists(&self.log_index) && !exists(&self.log) && exists(&self.log_index);
        if index_is_alone || (!log_is_free && exists(&self.log_index)) {
            paths.push(&self.log_index);
        }
        paths
    }

    fn is_free_or_ours(&self, path: &Path, magic: &[u8]) -> bool {
        match look_at(path, magic) {
            Found::Nothing | Found::Expected => true,
            Found::Blank | Found::Unreadable => self.has_our_extension || self.shows_a_writer(),
            Found::Other => false,
        }
    }

    /// Whether a lock shows that a blank file beside it was made by a writer of ours.
    fn shows_a_writer(&self) -> bool {
        let is_ours =
            |path| matches!(look_at(path, LOCK_TEXT), Found::Expected | Found::Unreadable);
        is_ours(&self.run_lock) || is_ours(&self.mark_lock)
    }

    /// Makes way for a new profile. Logs are removed only if a stopped Stocktake left them, for a
    /// profile that has since been deleted.
    pub fn clear_for_new_profile(&self, lock: &Lock) -> Result<()> {
        self.check_none_in_the_way()?;
        for path in [&self.log_index, &self.log, &self.journal] {
            if !exists(path) {
                continue;
            }
            if !lock.was_left_behind && !self.has_our_extension {
                return Err(in_the_way_error(path));
            }
            fs::remove_file(path)?;
        }
        Ok(())
    }

    /// Takes the right to write runs, or fails if another program has it.
    pub fn lock_to_write_runs(&self) -> Result<Lock> {
        let lock = self.take(&self.run_lock, Duration::ZERO)?;
        lock::check_not_hidden(&self.mark_lock)?;
        if self.is_being_marked() {
            // Taking a lock and dropping it removes one that a kill has left.
            drop(self.take(&self.mark_lock, Duration::ZERO));
        }
        Ok(lock)
    }

    /// Takes the right to make a short change beside a run's writer, and waits for it if need be.
    pub fn lock_to_mark(&self) -> Result<Lock> {
        let lock = self.take(&self.mark_lock, BUSY_TIMEOUT)?;
        lock::check_not_hidden(&self.run_lock)?;
        Ok(lock)
    }

    fn take(&self, path: &Path, patience: Duration) -> Result<Lock> {
        Lock::take(path, self.has_our_extension, patience)?.ok_or_else(|| in_the_way_error(path))
    }

    /// Fails if a program whose locks cannot be seen from here may be writing the profile.
    pub fn check_no_hidden_writer(&self) -> Result<()> {
        lock::check_not_hidden(&self.run_lock)?;
        lock::check_not_hidden(&self.mark_lock)
    }

    pub fn is_being_marked(&self) -> bool {
        exists(&self.mark_lock)
    }
}

/// The profile and its side files, which a scan leaves out. A user's file that only has such a
/// name is not among them.
pub(crate) fn companion_files(profile: &Path) -> Vec<PathBuf> {
    if profile.as_os_str().is_empty() {
        return Vec::new();
    }
    let side_files = SideFiles::of(profile);
    let mut paths = vec![profile.to_owned()];
    paths.extend(platform::canonical(profile));
    let in_the_way = side_files.paths_in_the_way();
    for path in [&side_files.log, &side_files.log_index, &side_files.journal] {
        if !in_the_way.contains(&path.as_path()) {
            paths.push(path.clone());
        }
    }
    for path in [&side_files.run_lock, &side_files.mark_lock] {
        // An empty one may be the user's, whatever is beside it.
        let found = look_at(path, LOCK_TEXT);
        if found != Found::Other && (found != Found::Blank || side_files.has_our_extension) {
            paths.push(path.clone());
        }
    }
    paths
}

fn in_the_way_error(path: &Path) -> Error {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Error::new(format!(
        "writing this profile would destroy {name}, which is not Stocktake's; \
         give the profile another name, or move that file"
    ))
}

fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn look_at(path: &Path, expected_start: &[u8]) -> Found {
    match path.symlink_metadata() {
        Err(_) => return Found::Nothing,
        Ok(found) if !found.is_file() => return Found::Other,
        Ok(_) => {}
    }
    match File::open(path) {
        Ok(mut file) => classify(&mut file, expected_start),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Found::Nothing,
        Err(_) => Found::Other,
    }
}

fn classify(file: &mut File, expected_start: &[u8]) -> Found {
    let mut start = Vec::new();
    if file.take(expected_start.len() as u64).read_to_end(&mut start).is_err() {
        return Found::Unreadable;
    }
    if start == expected_start {
        Found::Expected
    } else if start.iter().all(|&byte| byte == 0) {
        Found::Blank
    } else {
        Found::Other
    }
}
