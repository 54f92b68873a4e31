//! Windows.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fs::{File, FileType};
use std::io;
use std::os::windows::ffi::OsStringExt;
use std::os::windows::fs::FileExt;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsHandle;
use std::path::{Component, Path, PathBuf, Prefix};

use super::windows_path;

/// The inverse of `OsStr::as_encoded_bytes`. That gives UTF-8, except that a lone surrogate,
/// which a Windows name may hold, is written in three bytes as if it were a character.
pub(crate) fn os_string(mut bytes: &[u8]) -> OsString {
    const REPLACEMENT_CHARACTER: u16 = 0xFFFD;
    let mut wide = Vec::new();
    while let Some(chunk) = bytes.utf8_chunks().next() {
        wide.extend(chunk.valid().encode_utf16());
        bytes = match &bytes[chunk.valid().len()..] {
            // A surrogate. 0xED gives its top four bits, and each byte after it six more.
            [0xED, middle, low, rest @ ..] => {
                wide.push(0xD000 | u16::from(middle & 0x3F) << 6 | u16::from(low & 0x3F));
                rest
            }
            [_, rest @ ..] => {
                wide.push(REPLACEMENT_CHARACTER);
                rest
            }
            [] => &[],
        };
    }
    OsString::from_wide(&wide)
}

pub(crate) fn open_to_read(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Opens a folder so that its date can be set.
pub(crate) fn open_folder_to_date(path: &Path) -> io::Result<File> {
    const FILE_READ_ATTRIBUTES: u32 = 0x80;
    const FILE_WRITE_ATTRIBUTES: u32 = 0x100;
    /// Without this, a folder cannot be opened.
    const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;
    File::options()
        .access_mode(FILE_READ_ATTRIBUTES | FILE_WRITE_ATTRIBUTES)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS)
        .open(path)
}

/// The reads on an ordinary handle, and on its duplicates, wait for one another.
pub(crate) const HANDLE_SERVES_ONE_READ: bool = true;

/// Another handle of the same file, whatever has become of its name.
pub(crate) fn reopen_to_read(file: &File) -> io::Result<File> {
    use winx::file::{AccessMode, Flags, ShareMode, reopen_file};
    reopen_file(file.as_handle(), AccessMode::GENERIC_READ, ShareMode::all(), Flags::empty())
}

pub(crate) fn read_exact_at(file: &File, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
    while !buffer.is_empty() {
        let count = file.seek_read(buffer, offset)?;
        if count == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        offset += count as u64;
        buffer = &mut buffer[count..];
    }
    Ok(())
}

/// Whether `path` still names the open `file`.
pub(crate) fn is_still_at(_: &File, path: &Path) -> bool {
    path.exists()
}

/// Whether a path could not be followed because its links lead round in a circle.
pub(crate) fn is_link_loop(error: &io::Error) -> bool {
    const ERROR_CANT_RESOLVE_FILENAME: i32 = 1921;
    error.raw_os_error() == Some(ERROR_CANT_RESOLVE_FILENAME)
}

pub(crate) fn special_file_type(_: FileType) -> &'static str {
    "device"
}

/// Whether the path is on a share, which may not pass locks on.
pub(crate) fn is_on_network(path: &Path) -> bool {
    // Resolving the path turns a mapped drive into its UNC form.
    let Ok(path) = path.canonicalize() else { return false };
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    matches!(prefix.kind(), Prefix::UNC(..) | Prefix::VerbatimUNC(..))
}

/// The absolute path in the plain form, with no `.` or `..` among its parts and no trailing slash.
/// Unlike with [`std::path::absolute`], names keep their final dots and spaces, and `NUL` is a name
/// like any other.
pub(crate) fn absolute(path: &Path) -> io::Result<PathBuf> {
    if path.as_os_str().is_empty() {
        return std::path::absolute(path);
    }
    let path = plain(path.to_owned());
    let mut parts = path.components().peekable();
    // The drive and the root, as far as they are given. Only Windows knows the rest of them.
    let mut anchor = PathBuf::new();
    while let Some(part) =
        parts.next_if(|part| matches!(part, Component::Prefix(_) | Component::RootDir))
    {
        anchor.push(part);
    }
    let mut absolute = if anchor.as_os_str().is_empty() {
        plain(std::env::current_dir()?)
    } else {
        // Rebuilding the path drops a trailing backslash.
        plain(std::path::absolute(&anchor)?).components().collect()
    };
    for part in parts {
        match part {
            Component::Normal(name) => absolute = child(&absolute, name),
            // Windows takes `..` as text too, whatever links are on the way.
            Component::ParentDir => _ = absolute.pop(),
            Component::CurDir | Component::Prefix(_) | Component::RootDir => {}
        }
    }
    Ok(absolute)
}

/// An absolute path with its folders' names in the case that they have on disk, so that `C:\data`
/// and `c:\DATA` are one root. No file is opened, since that could download it.
pub(crate) fn spelled_as_on_disk(path: PathBuf) -> PathBuf {
    let is_folder = verbatim(&path).is_dir();
    let folder = if is_folder { Some(path.as_path()) } else { path.parent() };
    let Some(Ok(resolved)) = folder.map(super::resolve) else { return path };

    // A link or a mapped drive makes the two differ at their starts, so they are paired from the end.
    let mut parts: Vec<_> = path.components().collect();
    let typed_folders = parts.iter_mut().rev().skip(usize::from(!is_folder));
    for (typed, on_disk) in typed_folders.zip(resolved.components().rev()) {
        let folded = |part: Component| part.as_os_str().to_string_lossy().to_uppercase();
        if folded(*typed) != folded(on_disk) {
            break;
        }
        *typed = on_disk;
    }
    let mut spelled = PathBuf::new();
    for part in parts {
        if let Component::Normal(name) = part {
            spelled = child(&spelled, name);
        } else {
            spelled.push(part);
        }
    }
    spelled
}

/// The form of `path` that Windows passes to the file system unaltered, whatever its length.
pub(crate) fn verbatim(path: &Path) -> Cow<'_, Path> {
    // The path is left as it is only if it is empty or the current folder has gone. Using it then
    // fails with that cause.
    let Ok(absolute) = absolute(path) else { return Cow::Borrowed(path) };
    let bytes = windows_path::to_verbatim(absolute.as_os_str().as_encoded_bytes());
    Cow::Owned(os_string(&bytes).into())
}

/// The form of `path` that people know, without `\\?\`.
pub(crate) fn plain(path: PathBuf) -> PathBuf {
    match windows_path::to_plain(path.as_os_str().as_encoded_bytes()) {
        Some(bytes) => os_string(&bytes).into(),
        None => path,
    }
}

/// Unlike [`Path::join`], this does not take a name such as `a:b` for a path on another drive.
pub(crate) fn child(folder: &Path, name: &OsStr) -> PathBuf {
    let mut path = folder.as_os_str().to_owned();
    if !matches!(path.as_encoded_bytes().last(), Some(b'\\' | b'/')) {
        path.push("\\");
    }
    path.push(name);
    path.into()
}

/// Whether a stored path was written on Unix. Windows would look for it on the current drive.
pub(crate) fn is_foreign(path: &Path) -> bool {
    let bytes = path.as_os_str().as_encoded_bytes();
    bytes.starts_with(b"/") && !bytes.starts_with(b"//")
}

/// Whether `path` names something that can be written to but not replaced, such as `NUL`.
pub(crate) fn is_device(path: &Path) -> bool {
    // This turns `NUL` into `\\.\NUL`.
    let Ok(path) = std::path::absolute(path) else { return false };
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    // `\\.\C:\a` is an ordinary file.
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}

/// Fails if another file could not be moved into the place of the one at `path`.
pub(crate) fn check_replaceable(path: &Path) -> io::Result<()> {
    /// The right that replacing needs. Asking for it changes nothing.
    const DELETE: u32 = 0x0001_0000;
    const ERROR_SHARING_VIOLATION: i32 = 32;

    let Ok(found) = path.metadata() else { return Ok(()) };
    if found.permissions().readonly() {
        let cause = "it is marked as read-only; choose another name";
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, cause));
    }
    match File::options().access_mode(DELETE).open(path) {
        Ok(_) => Ok(()),
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => {
            let cause = "it is open in another program; close it there, or choose another name";
            Err(io::Error::new(io::ErrorKind::ResourceBusy, cause))
        }
        Err(error) => Err(error),
    }
}

/// The file that standard output has been redirected to, if any.
pub(crate) fn standard_output_file() -> Option<PathBuf> {
    let file = File::from(io::stdout().as_handle().try_clone_to_owned().ok()?);
    // A console or a pipe has no path, and gives an error.
    winx::file::get_file_path(&file).ok()
}

/// Windows has no such limit.
pub(crate) fn file_size_limit() -> u64 {
    u64::MAX
}

/// A stack takes only the memory that is used of it.
pub(crate) fn data_limit() -> u64 {
    u64::MAX
}

/// Windows gives none unless it is asked to.
pub(crate) fn allow_huge_pages(_: bool) -> bool {
    false
}

/// A process may have millions of handles.
pub(crate) fn open_file_limit() -> usize {
    usize::MAX
}

/// An administrator's files in a user's folder inherit that user's access.
pub(crate) fn is_root_in_users_folder(_: &Path) -> bool {
    false
}

/// How many bytes this user can still write on the folder's disk. `None` if the disk does not say.
pub(crate) fn free_space(folder: &Path) -> Option<u64> {
    fs4::available_space(folder).ok()
}

/// Those of a file's dates that a copy can be given.
pub(crate) fn dates_to_copy(metadata: &std::fs::Metadata) -> std::fs::FileTimes {
    use std::os::windows::fs::FileTimesExt;
    let mut dates = std::fs::FileTimes::new();
    if let Ok(modified) = metadata.modified() {
        dates = dates.set_modified(modified);
    }
    if let Ok(created) = metadata.created() {
        dates = dates.set_created(created);
    }
    dates
}

/// Whether a call failed only because the file system does not have it.
pub(crate) fn is_unsupported(error: &io::Error) -> bool {
    const ERROR_INVALID_FUNCTION: i32 = 1;
    const ERROR_NOT_SUPPORTED: i32 = 50;
    error.kind() == io::ErrorKind::Unsupported
        || matches!(error.raw_os_error(), Some(ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED))
}

/// Windows has one kind of flush.
pub(crate) fn plain_flush(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// Renames a file in one step, unless `new` is taken.
pub(crate) fn rename_exclusive(old: &Path, new: &Path) -> io::Result<()> {
    if old.is_dir() {
        return Err(io::ErrorKind::Unsupported.into());
    }
    // The standard library's rename always replaces, and `tempfile` has one that does not.
    let mut old = tempfile::TempPath::try_from_path(verbatim(&std::path::absolute(old)?))?;
    old.disable_cleanup(true);
    old.persist_noclobber(verbatim(&std::path::absolute(new)?)).map_err(|failure| failure.error)
}

/// Whether `path` and `other` lead to one file or folder.
pub(crate) fn is_same_file(_: &std::fs::Metadata, path: &Path, other: &Path) -> bool {
    let Ok(resolved) = super::resolve(path) else { return false };
    super::resolve(other).is_ok_and(|other| other == resolved)
}

/// All the ways from one Windows machine to a file share its locks, so they count as one mount.
pub(crate) fn device_number(_: &Path) -> u64 {
    0
}

/// Whether this machine certainly has no process with this number. Asking needs `unsafe`.
pub(crate) fn has_ended(_: u32) -> bool {
    false
}

/// Whether a file that a process of this machine kept open is certainly no longer in use.
pub(crate) fn is_abandoned(path: &Path, _: u32) -> bool {
    File::options().read(true).share_mode(0).open(path).is_ok()
}

/// Calls `clean_up` on Ctrl-C, and then ends the process as Ctrl-C would have.
pub(crate) fn on_interrupt(clean_up: fn()) {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    let _ = ctrlc::set_handler(move || {
        clean_up();
        std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
    });
}
