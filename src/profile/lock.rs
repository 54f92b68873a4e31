//! The lock files that keep two programs from damaging a profile.
//!
//! SQLite is safe only among programs that see each other's locks, and some mounts do not pass
//! locks on. They do pass files on. So whoever writes a profile first makes a lock file, describes
//! itself in it as its [`Holder`], and locks it. Another program then finds one of three things:
//!
//! - The file is locked. The holder is *visible*, so SQLite's own locks work between the two.
//! - The file is not locked, and the holder has certainly *ended*.
//! - Neither. The holder may be alive but *hidden*, so the profile is not opened at all.
//!
//! A profile has one lock file for writing runs and one for saving marks. A writer makes its own
//! before it looks at the other, so of two that start together at least one sees the other.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Result};
use crate::output::{RemovedOnInterrupt, folder_of, unwritable_folder};
use crate::platform;

/// How a lock file begins, by which it is known as ours.
pub(super) const LOCK_TEXT: &[u8] =
    b"Stocktake is writing the profile beside this file, or was stopped while it did.\n";

/// The time between two tries at a lock.
pub(super) const RETRY_INTERVAL: Duration = Duration::from_millis(2);
/// Long enough for a program that has made a lock file to lock it and describe itself.
const SETTLING_TIME: Duration = Duration::from_millis(100);

/// The program that made a lock file, and how it reaches the folder.
#[derive(Serialize, Deserialize)]
struct Holder {
    host: String,
    machine: String,
    process: u32,
    /// One number for each mount of a machine.
    device: u64,
    is_on_network: bool,
}

impl Holder {
    fn this_process(lock_file: &Path) -> Self {
        let folder = folder_of(lock_file);
        Self {
            host: platform::host_name(),
            machine: platform::machine_id().to_owned(),
            process: std::process::id(),
            device: platform::device_number(folder),
            is_on_network: platform::is_on_network(folder),
        }
    }

    fn is_on_mount_of(&self, other: &Self) -> bool {
        self.machine == other.machine && self.device == other.device
    }

    /// Whether `other` would see this holder's lock, if it were still held.
    fn is_visible_to(&self, other: &Self) -> bool {
        // A disk is mounted by one system at a time.
        self.is_on_mount_of(other) || (!self.is_on_network && !other.is_on_network)
    }
}

/// What a lock file says of its holder.
enum State {
    Visible,
    Ended,
    Hidden(Option<Holder>),
    /// It is empty, as in format 1, on a full disk, or if it is the user's own.
    Blank,
    NotOurs,
}

/// `attempt` is the result of trying to lock `file`.
fn state_of(file: &mut File, path: &Path, attempt: Result<(), TryLockError>) -> io::Result<State> {
    /// Far more than a lock file holds.
    const MOST_BYTES: u64 = 4096;
    if let Err(TryLockError::WouldBlock) = attempt {
        return Ok(State::Visible);
    }
    let mut bytes = Vec::new();
    file.take(MOST_BYTES).read_to_end(&mut bytes)?;
    let Some(description) = bytes.strip_prefix(LOCK_TEXT) else {
        return Ok(if bytes.iter().all(|&byte| byte == 0) { State::Blank } else { State::NotOurs });
    };
    let here = Holder::this_process(path);
    let holder = serde_json::from_slice::<Holder>(description).ok();
    let has_ended = match &holder {
        Some(holder) if attempt.is_ok() && holder.is_visible_to(&here) => true,
        Some(holder) => holder.machine == here.machine && platform::has_ended(holder.process),
        // Format 2's lock files describe no holder.
        None => !here.is_on_network,
    };
    // This mount cannot lock a whole file, but programs that share it see SQLite's locks.
    if !has_ended && holder.as_ref().is_some_and(|holder| holder.is_on_mount_of(&here)) {
        return Ok(State::Visible);
    }
    Ok(if has_ended { State::Ended } else { State::Hidden(holder) })
}

fn hidden_error(path: &Path, holder: Option<Holder>) -> Error {
    let who = match holder {
        Some(holder) => format!("process {} on {}", holder.process, holder.host),
        None => "another program".to_owned(),
    };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let message = format!(
        "{who} may be writing this profile, and its locks cannot be seen from here; wait for it, \
         or open the profile where it does. If it is certainly no longer running, delete {name}"
    );
    Error::of_kind(ErrorKind::Busy, message)
}

/// Fails if the lock file at `path` has a hidden holder. Changes nothing.
pub(super) fn check_not_hidden(path: &Path) -> Result<()> {
    if !path.is_file() {
        return Ok(());
    }
    let mut file = match File::open(path) {
        Ok(file) => file,
        // It has just been removed, or is private to another user of this machine.
        Err(_) if !path.exists() || !platform::is_on_network(path) => return Ok(()),
        Err(error) => return Err(Error::from(error).about(path.display())),
    };
    let attempt = file.try_lock_shared();
    match state_of(&mut file, path, attempt)? {
        State::Hidden(holder) if platform::is_still_at(&file, path) => {
            Err(hidden_error(path, holder))
        }
        State::Hidden(_) | State::Visible | State::Ended | State::Blank | State::NotOurs => Ok(()),
    }
}

/// SQLite locks for one transaction. This locks for as long as a connection may write, and the
/// system lets go of it if the process dies.
pub(super) struct Lock {
    path: PathBuf,
    /// If not, the file is an empty one that may be the user's. It is locked, but left as it is.
    is_ours: bool,
    /// The file was there already, so an earlier writer of ours did not end normally.
    pub was_left_behind: bool,
    removal: Option<RemovedOnInterrupt>,
    file: File,
}

impl Lock {
    /// Waits up to `patience` for a visible holder. `None` if the file is somebody else's.
    ///
    /// `name_is_ours` says that no user's file would have such a name as a side file has.
    pub fn take(path: &Path, name_is_ours: bool, patience: Duration) -> Result<Option<Self>> {
        let mut was_left_behind = false;
        let mut waited = Duration::ZERO;
        loop {
            if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
                return Ok(None);
            }
            let Some((mut file, is_new)) = open_or_create(path)? else { continue };
            let mut attempt = file.try_lock();
            // A reader holds the lock for a moment, to see whether anybody else does.
            while matches!(attempt, Err(TryLockError::WouldBlock))
                && waited < patience + SETTLING_TIME
            {
                std::thread::sleep(RETRY_INTERVAL);
                waited += RETRY_INTERVAL;
                attempt = file.try_lock();
            }
            let is_held = matches!(attempt, Err(TryLockError::WouldBlock));
            // The last holder may have removed the file between the opening and the locking.
            if !is_held && !platform::is_still_at(&file, path) {
                continue;
            }
            let path = path.to_owned();
            if is_new && !is_held {
                let holder = serde_json::to_vec(&Holder::this_process(&path))?;
                // On a full disk the file stays empty, and locks just as well.
                let _ = file.write_all(&[LOCK_TEXT, &holder, b"\n"].concat());
                // Under another name, only this file shows that a blank journal is ours.
                let removal = name_is_ours.then(|| RemovedOnInterrupt::new(&path));
                return Ok(Some(Self { path, is_ours: true, was_left_behind, removal, file }));
            }
            if !is_held && file.metadata()?.len() == 0 {
                std::thread::sleep(SETTLING_TIME);
            }
            match state_of(&mut file, &path, attempt)? {
                State::Visible => {
                    let message = "another program is writing this profile";
                    return Err(Error::of_kind(ErrorKind::Busy, message));
                }
                State::Hidden(holder) => return Err(hidden_error(&path, holder)),
                State::NotOurs => return Ok(None),
                State::Blank if !name_is_ours => {
                    let lock = Self { path, is_ours: false, was_left_behind, removal: None, file };
                    return Ok(Some(lock));
                }
                // A mount may be slow to show what its holder has written.
                State::Blank if platform::is_on_network(&path) => {
                    return Err(hidden_error(&path, None));
                }
                // A new file takes its place, so that `check_is_held` tells the two holders apart.
                State::Ended | State::Blank => {
                    if platform::is_still_at(&file, &path) {
                        fs::remove_file(&path).map_err(unwritable_folder)?;
                    }
                    was_left_behind = true;
                }
            }
        }
    }

    /// Whether its file system has any call that waits for the disk.
    pub fn can_flush(&self) -> bool {
        !platform::plain_flush(&self.file).is_err_and(|error| platform::is_unsupported(&error))
    }

    /// Fails if the file has been deleted, since another program may then be writing too.
    pub fn check_is_held(&self) -> Result<()> {
        if platform::is_still_at(&self.file, &self.path) {
            return Ok(());
        }
        let message = "its lock file has been moved or deleted, so writing has stopped; \
            what was saved before is kept";
        Err(Error::of_kind(ErrorKind::Busy, message))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // First, because the name may be another program's as soon as the file is gone.
        self.removal = None;
        if self.is_ours && self.check_is_held().is_ok() {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// The lock file, and whether this call made it. `None` if it was removed meanwhile.
fn open_or_create(path: &Path) -> Result<Option<(File, bool)>> {
    match File::create_new(path) {
        Ok(file) => return Ok(Some((file, true))),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let message = "its folder does not exist";
            return Err(Error::of_kind(ErrorKind::NotFound, message).caused_by(error));
        }
        Err(error) => return Err(unwritable_folder(error)),
    }
    match File::options().read(true).write(true).open(path) {
        Ok(file) => Ok(Some((file, false))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(unwritable_folder(error)),
    }
}
