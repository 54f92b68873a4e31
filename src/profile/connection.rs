//! Opens a profile for reading, and says plainly why when it cannot.
//!
//! A reader's connection is read-only, so that SQLite cannot take a live journal for a dead one and
//! roll it back. What a crash has left is undone only under a [`Lock`].

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use rusqlite::{Connection, ErrorCode, OpenFlags, ffi};

use super::lock::{Lock, RETRY_INTERVAL};
use super::side_files::SideFiles;
use crate::error::{Error, ErrorKind, InFile, Result};
use crate::source::Control;

pub(crate) const EXTENSION: &str = "stocktake";
/// "STKT", in SQLite's header.
pub(super) const APPLICATION_ID: i32 = 0x5354_4B54;
/// The format version that this program writes, and the newest that it reads.
pub(super) const FORMAT_VERSION: i32 = 3;
/// How long a reader, or a change to marks, waits for the writer.
pub(super) const BUSY_TIMEOUT: Duration = Duration::from_secs(60);
/// How often a reader looks for a writer that has started since, and whose locks it cannot see.
const LOOKING_INTERVAL: Duration = Duration::from_millis(50);

/// A connection to a profile.
pub(crate) struct Profile {
    pub(super) connection: Connection,
    /// Empty for a profile that lives only as long as this connection.
    path: PathBuf,
    /// Held by a connection that writes, and dropped after it.
    pub(super) lock: Option<Lock>,
    /// When a reader last looked for a hidden writer. `None` for a connection that need not look.
    last_look: Cell<Option<Instant>>,
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        let (kind, message) = match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => return not_a_profile().caused_by(error),
            Some(ErrorCode::DiskFull) => (
                ErrorKind::StorageFull,
                "the disk is full; the results so far are kept, so free some space and resume",
            ),
            Some(ErrorCode::ReadOnly) if needs_rollback(&error) => (
                ErrorKind::Busy,
                "a program was stopped while it wrote this profile; open it again, \
                 in a place where it can be written to",
            ),
            Some(ErrorCode::ReadOnly) => {
                (ErrorKind::PermissionDenied, "the profile or its folder is read-only")
            }
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
                (ErrorKind::Busy, "another program is writing this profile")
            }
            Some(ErrorCode::DatabaseCorrupt) => (
                ErrorKind::InvalidInput,
                "the profile is damaged or cut short; use a backup of it, or scan into a new one",
            ),
            Some(ErrorCode::SystemIoFailure) => (
                ErrorKind::Io,
                "the disk could not be read or written; it may be full or disconnected",
            ),
            _ => {
                return Self::new(format!("the profile cannot be used ({error})")).caused_by(error);
            }
        };
        Self::of_kind(kind, message).caused_by(error)
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        if error.is_io() {
            return std::io::Error::from(error).into();
        }
        Self::invalid(&error).caused_by(error)
    }
}

fn needs_rollback(error: &rusqlite::Error) -> bool {
    error
        .sqlite_error()
        .is_some_and(|error| error.extended_code.get() == ffi::SQLITE_READONLY_ROLLBACK)
}

fn not_a_profile() -> Error {
    Error::invalid("this is not a Stocktake profile")
}

pub(super) fn format_version(connection: &Connection) -> Result<i32> {
    Ok(connection.pragma_query_value(None, "user_version", |row| row.get(0))?)
}

/// Whether the file begins as a profile does. It and the files beside it are left as they are,
/// even if it is another program's database.
pub(super) fn is_profile(path: &Path) -> Result<bool> {
    if !path.metadata()?.is_file() {
        return Ok(false);
    }
    let connection = open_immutable(path)?;
    // With this, SQLite reads the header even of a file that is cut short, or is growing.
    let id = connection.pragma_update(None, "writable_schema", true).and_then(|()| {
        connection.pragma_query_value(None, "application_id", |row| row.get::<_, i32>(0))
    });
    match id {
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::NotADatabase) => Ok(false),
        id => Ok(id? == APPLICATION_ID),
    }
}

/// Reads the file alone, and looks at nothing beside it.
fn open_immutable(path: &Path) -> Result<Connection> {
    let absolute = std::path::absolute(path)?;
    let escaped = percent_encoding::percent_encode(
        absolute.as_os_str().as_encoded_bytes(),
        percent_encoding::NON_ALPHANUMERIC,
    );
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY
        | OpenFlags::SQLITE_OPEN_URI
        | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    Ok(Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags)?)
}

fn open_with(path: &Path, access: OpenFlags) -> Result<Connection> {
    // An absolute path cannot be mistaken for one of SQLite's special names.
    let flags = access | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let mut connection = Connection::open_with_flags(std::path::absolute(path)?, flags)?;
    connection.busy_handler(Some(wait_for_a_while))?;
    Ok(connection)
}

/// SQLite's own waiting tries too seldom to get in between a scan's commits.
fn wait_for_a_while(tries: i32) -> bool {
    std::thread::sleep(RETRY_INTERVAL);
    RETRY_INTERVAL * tries.unsigned_abs() < BUSY_TIMEOUT
}

/// Whether a crash has left a journal to roll back, or the write-ahead log of format 1 or 2.
fn needs_recovery(connection: &Connection) -> bool {
    let mode = connection.pragma_query_value(None, "journal_mode", |row| row.get::<_, String>(0));
    mode.map_or_else(|error| needs_rollback(&error), |mode| mode == "wal")
}

/// Makes the profile one whole file again.
fn recover(path: &Path, side_files: &SideFiles) -> Result<()> {
    let profile = Profile::connect_to_write(path, side_files.lock_to_mark()?)?;
    // An older release that is still writing its log is not waited for.
    profile.connection.busy_timeout(Duration::ZERO)?;
    Ok(profile.connection.execute_batch("PRAGMA journal_mode = DELETE")?)
}

impl Profile {
    pub fn open(path: &Path) -> Result<Self> {
        let profile = Self::connect_to_read(path).in_file(path)?;
        profile.last_look.set(Some(Instant::now()));
        Ok(profile)
    }

    fn connect_to_read(path: &Path) -> Result<Self> {
        if !is_profile(path)? {
            return Err(not_a_profile());
        }
        let side_files = SideFiles::of(path);
        side_files.check_no_hidden_writer()?;
        let connect = || {
            side_files.check_none_in_the_way()?;
            let mut connection = open_with(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
            if needs_recovery(&connection) {
                connection = open_with(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
                // If this fails, a log can still be read where it is. A journal gives its error.
                let _ = recover(path, &side_files);
            }
            Self::checked(connection, path)
        };
        match connect() {
            // The file alone serves on read-only media if it is still marked for a write-ahead log,
            // and beside a user's file with a log's name. If that fails too, the first error is the
            // one that explains why.
            Err(error) if error.kind() != ErrorKind::Busy && !side_files.has_log() => {
                Self::checked(open_immutable(path)?, path).map_err(|_| error)
            }
            connected => connected,
        }
    }

    /// A second reader, unless it would have to wait. A writer may be waiting for this one, so
    /// waiting for that writer would be a deadlock.
    pub(super) fn second_connection(&self) -> Option<Connection> {
        SideFiles::of(&self.path).check_none_in_the_way().ok()?;
        let second = open_with(&self.path, OpenFlags::SQLITE_OPEN_READ_ONLY).ok()?;
        second.busy_timeout(Duration::ZERO).ok()?;
        Some(Self::checked(second, &self.path).ok()?.connection)
    }

    /// The file is opened only once `lock` is held, so that nothing is read from a stale cache.
    pub(super) fn connect_to_write(path: &Path, lock: Lock) -> Result<Self> {
        let connection = open_with(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        Ok(Self { lock: Some(lock), ..Self::checked(connection, path)? })
    }

    /// Fails unless the profile is in a format that this program reads.
    fn checked(connection: Connection, path: &Path) -> Result<Self> {
        let version = format_version(&connection)?;
        if version > FORMAT_VERSION {
            let message = format!(
                "this profile is from a newer Stocktake (format {version}; this one reads up to \
                 {FORMAT_VERSION}), so update to open it"
            );
            return Err(Error::of_kind(ErrorKind::NewerVersion, message));
        }
        if version < 1 {
            return Err(super::damage::damaged());
        }
        // Makes SQLite check where each page says that its rows are.
        connection.pragma_update(None, "cell_size_check", true)?;
        Ok(Self::new(connection, path))
    }

    pub(super) fn new(connection: Connection, path: &Path) -> Self {
        Self { connection, path: path.to_owned(), lock: None, last_look: Cell::new(None) }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The profile's name is its file's.
    pub fn name(&self) -> String {
        self.path.file_stem().map_or("Scan".into(), |stem| stem.to_string_lossy().into_owned())
    }

    /// Runs `work` on the connection, naming the profile in any error.
    pub(super) fn with<T>(&self, work: impl FnOnce(&Connection) -> Result<T>) -> Result<T> {
        let subject = if self.path.as_os_str().is_empty() {
            Path::new("the temporary profile")
        } else {
            &self.path
        };
        let result = work(&self.connection);
        // What was read beside a hidden writer may be half old and half new.
        if self
            .last_look
            .get()
            .is_some_and(|last| result.is_err() || last.elapsed() > LOOKING_INTERVAL)
        {
            SideFiles::of(&self.path).check_no_hidden_writer().in_file(subject)?;
            self.last_look.set(Some(Instant::now()));
        }
        result.in_file(subject)
    }

    /// [`Self::with`], for a statement that can run for seconds without giving a row.
    pub(super) fn with_interrupt<T>(
        &self,
        control: &Control,
        work: impl FnOnce(&Connection) -> Result<T>,
    ) -> Result<T> {
        const POLL_INTERVAL: Duration = Duration::from_millis(20);
        let handle = self.connection.get_interrupt_handle();
        let result = std::thread::scope(|scope| {
            let (_working, ended) = channel::<()>();
            scope.spawn(move || {
                while ended.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    if control.is_stopped() {
                        handle.interrupt();
                    }
                }
            });
            self.with(work)
        });
        control.checkpoint()?;
        result
    }

    /// Writes a whole, compact copy to `target`, which must be empty or absent.
    pub fn copy_to(&self, target: &Path) -> Result<()> {
        let name = std::path::absolute(target)?;
        // The name is bound as bytes, because a path need not be Unicode.
        let name = name.as_os_str().as_encoded_bytes();
        self.connection.execute("VACUUM INTO CAST(?1 AS TEXT)", [name]).in_file(target)?;
        Ok(())
    }
}
