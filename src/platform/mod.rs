//! Everything that differs between operating systems. `unix.rs` and `windows.rs` have the same
//! functions.
//!
//! Windows rewrites an ordinary path before it uses it: `report.` becomes `report`, and `NUL` a
//! device. So the path of a scanned file has two forms:
//!
//! - The *plain* form, `C:\d\report.`, is stored, compared and shown. [`absolute`], [`child`],
//!   [`plain`] and [`resolve`] give it.
//! - The *verbatim* form, `\\?\C:\d\report.`, is the only one that is given to the system.
//!   [`verbatim`] gives it.
//!
//! On Unix the two are the same. The paths of profiles, outputs and settings are used as they are
//! given, so that other programs can open what this one writes.

mod small_pages;
mod streams;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;
#[cfg(any(windows, test))]
mod windows_path;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

pub(crate) use small_pages::SmallPages;
pub(crate) use streams::{OtherStream, other_streams};
#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;

/// On Windows, starts the program again with no console, and says whether it did.
///
/// A Windows program is built either with a console or without one. This one needs a console for
/// its commands, which would otherwise stay open behind the window.
#[cfg(feature = "gui")]
pub(crate) fn reopen_without_console() -> bool {
    #[cfg(windows)]
    if std::env::var_os("STOCKTAKE_DETACHED").is_none() {
        use std::os::windows::process::CommandExt;
        const DETACHED_PROCESS: u32 = 0x8;
        let Ok(program) = std::env::current_exe() else { return false };
        let child = std::process::Command::new(program)
            .args(std::env::args_os().skip(1))
            .env("STOCKTAKE_DETACHED", "1")
            .creation_flags(DETACHED_PROCESS)
            .spawn();
        return child.is_ok();
    }
    false
}

/// On Windows, keeps a console from opening for the program that `command` starts.
#[cfg(feature = "gui")]
pub(crate) fn without_console(command: &mut std::process::Command) -> &mut std::process::Command {
    #[cfg(windows)]
    {
        const DETACHED_PROCESS: u32 = 0x8;
        std::os::windows::process::CommandExt::creation_flags(command, DETACHED_PROCESS);
    }
    command
}

/// This machine's name, as one word.
pub(crate) fn host_name() -> String {
    let name = gethostname::gethostname();
    name.to_string_lossy().split_whitespace().next().unwrap_or("worker").to_owned()
}

/// Saves about 40 MB on Linux, by turning off the huge pages that the allocator asks for. They make
/// a scan about a tenth quicker.
pub(crate) fn spare_memory() {
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
}

/// Lowers the priority of this thread, and of those that it starts. Only Linux can do that for a
/// single thread, so elsewhere this does nothing.
pub(crate) fn lower_priority() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(10);
}

/// For dating a new file. Some mounts ignore a date of last change unless the other is set too.
pub(crate) fn dates_with(modified: std::time::SystemTime) -> std::fs::FileTimes {
    std::fs::FileTimes::new().set_modified(modified).set_accessed(std::time::SystemTime::now())
}

/// On Linux, writes out all of a folder's file system at once. That makes flushing many files
/// quicker, but does not replace it, since not every file system obeys.
pub(crate) fn flush_file_system(folder: &Path) {
    #[cfg(target_os = "linux")]
    if let Ok(folder) = File::open(folder) {
        let _ = rustix::fs::syncfs(folder);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = folder;
}

/// The absolute path of one of this program's own files, with links resolved. On Windows it has no
/// `\\?\` prefix unless it needs one.
pub(crate) fn canonical(path: &Path) -> io::Result<PathBuf> {
    dunce::canonicalize(path)
}

/// The absolute path of a scanned file or folder, with links resolved, in the plain form.
pub(crate) fn resolve(path: &Path) -> io::Result<PathBuf> {
    Ok(plain(verbatim(path).canonicalize()?))
}

/// As [`resolve`], for a path whose last parts may not exist yet.
pub(crate) fn resolve_planned(path: &Path) -> io::Result<PathBuf> {
    let path = absolute(path)?;
    for ancestor in path.ancestors() {
        if let (Ok(resolved), Ok(rest)) = (resolve(ancestor), path.strip_prefix(ancestor)) {
            return Ok(rest.iter().fold(resolved, |folder, name| child(&folder, name)));
        }
    }
    Ok(path)
}

/// Whether a path starts with a drive or a share, whichever system this is.
pub(crate) fn is_windows_path(path: &[u8]) -> bool {
    match path {
        [b'\\', b'\\', ..] => true,
        [letter, b':', ..] => letter.is_ascii_alphabetic(),
        _ => false,
    }
}

/// A short code that two processes share only if a process number means the same to both.
pub(crate) fn machine_id() -> &'static str {
    static ID: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| {
        // Linux has these two. The second tells containers apart.
        let installation = std::fs::read_to_string("/etc/machine-id").unwrap_or_default();
        let namespace = std::fs::read_link("/proc/self/ns/pid").unwrap_or_default();
        let facts = format!("{} {installation} {}", host_name(), namespace.display());
        format!("{:016x}", xxhash_rust::xxh3::xxh3_64(facts.as_bytes()))
    });
    &ID
}

/// A new file in `folder` that has no name until [`name_nameless`]. Only Linux has such files, and
/// not on every file system.
pub(crate) fn create_nameless(folder: &Path) -> Option<File> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{Mode, OFlags};
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        if let Ok(file) = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)) {
            let file = File::from(file);
            return path_of_descriptor(&file).exists().then_some(file);
        }
    }
    let _ = folder;
    None
}

/// Fails if the name is taken.
pub(crate) fn name_nameless(file: &File, path: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, linkat};
        Ok(linkat(CWD, path_of_descriptor(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
    #[cfg(not(target_os = "linux"))]
    {
        let _ = (file, path);
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(target_os = "linux")]
fn path_of_descriptor(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file)).into()
}

/// Sets an extended attribute, and says whether it could. Only Linux is asked, because a Mac keeps
/// attributes in a second file on some disks.
pub(crate) fn set_attribute(path: &Path, name: &str, value: &[u8]) -> bool {
    #[cfg(target_os = "linux")]
    if rustix::fs::setxattr(path, name, value, rustix::fs::XattrFlags::empty()).is_ok() {
        return true;
    }
    let _ = (path, name, value);
    false
}

/// A short value that [`set_attribute`] has set.
pub(crate) fn attribute(path: &Path, name: &str) -> Option<Vec<u8>> {
    #[cfg(target_os = "linux")]
    {
        let mut value = [0; 256];
        if let Ok(length) = rustix::fs::getxattr(path, name, &mut value[..]) {
            return Some(value[..length].to_vec());
        }
    }
    let _ = (path, name);
    None
}
