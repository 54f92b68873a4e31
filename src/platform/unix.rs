//! Linux and macOS.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fs::{File, FileType};
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt};
use std::path::{Component, Path, PathBuf};

use rustix::fs::{Mode, OFlags};

/// The inverse of `OsStr::as_encoded_bytes`.
pub(crate) fn os_string(bytes: &[u8]) -> OsString {
    OsString::from_vec(bytes.to_vec())
}

/// Opens without blocking, in case a pipe has taken the file's place since it was listed. Where
/// the system allows, the file's access time is left as it is.
pub(crate) fn open_to_read(path: &Path) -> io::Result<File> {
    let flags = OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NONBLOCK | OFlags::NOCTTY;
    #[cfg(target_os = "linux")]
    match rustix::fs::open(path, flags | OFlags::NOATIME, Mode::empty()) {
        // Only a file's owner may ask for NOATIME.
        Err(rustix::io::Errno::PERM) => {}
        opened => return Ok(opened?.into()),
    }
    Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
}

/// Opens a folder so that its date can be set.
pub(crate) fn open_folder_to_date(path: &Path) -> io::Result<File> {
    File::open(path)
}

/// Any number of reads can be in flight on one descriptor.
pub(crate) const HANDLE_SERVES_ONE_READ: bool = false;

/// Another handle of the same file, whatever has become of its name.
pub(crate) fn reopen_to_read(file: &File) -> io::Result<File> {
    file.try_clone()
}

pub(crate) fn read_exact_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    file.read_exact_at(buffer, offset)
}

/// Whether `path` still names the open `file`.
pub(crate) fn is_still_at(file: &File, path: &Path) -> bool {
    let Ok(opened) = file.metadata() else { return false };
    let Ok(named) = path.metadata() else { return false };
    opened.ino() == named.ino()
}

/// Whether a path could not be followed because its links lead round in a circle.
pub(crate) fn is_link_loop(error: &io::Error) -> bool {
    error.raw_os_error() == Some(rustix::io::Errno::LOOP.raw_os_error())
}

pub(crate) fn special_file_type(file_type: FileType) -> &'static str {
    if file_type.is_fifo() {
        "named pipe"
    } else if file_type.is_socket() {
        "socket"
    } else {
        "device"
    }
}

/// Whether the path is on a file system that may not pass locks on.
pub(crate) fn is_on_network(path: &Path) -> bool {
    let Ok(file_system) = rustix::fs::statfs(path) else { return false };
    #[cfg(target_os = "linux")]
    {
        /// The magic numbers by which `statfs` names file systems.
        const REMOTE: [u32; 11] = [
            0x6969,      // NFS
            0x517B,      // SMB
            0xFF53_4D42, // CIFS
            0xFE53_4D42, // SMB2
            0x6573_5546, // FUSE
            0x0102_1997, // 9P
            0x00C3_6400, // Ceph
            0x5346_414F, // AFS
            0x0BD0_0BD0, // Lustre
            0x4750_4653, // GPFS
            0x786F_4256, // VirtualBox shared folders
        ];
        REMOTE.contains(&(file_system.f_type as u32))
    }
    #[cfg(not(target_os = "linux"))]
    {
        const MNT_LOCAL: u64 = 0x1000;
        file_system.f_flags as u64 & MNT_LOCAL == 0
    }
}

/// The absolute path, with no `.` or `..` among its parts and no trailing slash.
pub(crate) fn absolute(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    // Only the file system knows where `..` leads when there are links on the way.
    if path.components().any(|part| part == Component::ParentDir) {
        return path.canonicalize();
    }
    Ok(path.components().collect())
}

pub(crate) fn verbatim(path: &Path) -> Cow<'_, Path> {
    Cow::Borrowed(path)
}

pub(crate) fn plain(path: PathBuf) -> PathBuf {
    path
}

pub(crate) fn child(folder: &Path, name: &OsStr) -> PathBuf {
    folder.join(name)
}

/// Whether a stored path was written on Windows, and so names nothing here.
pub(crate) fn is_foreign(path: &Path) -> bool {
    let bytes = path.as_os_str().as_encoded_bytes();
    super::is_windows_path(bytes) && bytes.contains(&b'\\')
}

/// Whether `path` names something that can be written to but not replaced, such as a pipe.
pub(crate) fn is_device(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Nothing about a file itself keeps it from being replaced, even while it is open.
pub(crate) fn check_replaceable(_: &Path) -> io::Result<()> {
    Ok(())
}

/// The size beyond which a write kills this process, as `ulimit -f` sets it.
pub(crate) fn file_size_limit() -> u64 {
    rustix::process::getrlimit(rustix::process::Resource::Fsize).current.unwrap_or(u64::MAX)
}

/// How much memory this process may map for writing, as `ulimit -d` and `ulimit -v` set it.
pub(crate) fn data_limit() -> u64 {
    use rustix::process::{Resource, getrlimit};
    let data = getrlimit(Resource::Data).current.unwrap_or(u64::MAX);
    data.min(getrlimit(Resource::As).current.unwrap_or(u64::MAX))
}

/// Says whether it changed anything. Only Linux gives a process huge pages for its heap.
pub(crate) fn allow_huge_pages(is_allowed: bool) -> bool {
    #[cfg(target_os = "linux")]
    if rustix::thread::transparent_huge_pages_are_disabled() == Ok(is_allowed) {
        return rustix::thread::disable_transparent_huge_pages(!is_allowed).is_ok();
    }
    let _ = is_allowed;
    false
}

/// How many files this process may have open, as `ulimit -n` sets it.
pub(crate) fn open_file_limit() -> usize {
    let limit = rustix::process::getrlimit(rustix::process::Resource::Nofile).current;
    limit.and_then(|limit| usize::try_from(limit).ok()).unwrap_or(usize::MAX)
}

/// Whether this process is root's, and `folder` is another user's or would be made in one that is.
pub(crate) fn is_root_in_users_folder(folder: &Path) -> bool {
    if !rustix::process::geteuid().is_root() {
        return false;
    }
    let nearest = folder.ancestors().find_map(|ancestor| ancestor.metadata().ok());
    nearest.is_some_and(|metadata| metadata.uid() != 0)
}

/// The file that standard output has been redirected to, if any.
pub(crate) fn standard_output_file() -> Option<PathBuf> {
    #[cfg(target_vendor = "apple")]
    let path = PathBuf::from(os_string(rustix::fs::getpath(io::stdout()).ok()?.as_bytes()));
    #[cfg(not(target_vendor = "apple"))]
    let path = std::fs::canonicalize("/proc/self/fd/1").ok()?;
    if path.is_file() { Some(path) } else { None }
}

/// Unix paths are kept as they are typed.
pub(crate) fn spelled_as_on_disk(path: PathBuf) -> PathBuf {
    path
}

/// How many bytes this user can still write on the folder's disk. `None` if the disk does not say.
pub(crate) fn free_space(folder: &Path) -> Option<u64> {
    let disk = rustix::fs::statvfs(folder).ok()?;
    if disk.f_blocks == 0 { None } else { Some(disk.f_bavail.saturating_mul(disk.f_frsize)) }
}

/// Those of a file's dates that a copy can be given.
pub(crate) fn dates_to_copy(metadata: &std::fs::Metadata) -> std::fs::FileTimes {
    metadata.modified().map(super::dates_with).unwrap_or_default()
}

/// Whether a call failed only because the file system does not have it.
pub(crate) fn is_unsupported(error: &io::Error) -> bool {
    use rustix::io::Errno;
    let refusals = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::INVAL, Errno::NOTTY, Errno::NOSYS];
    Errno::from_io_error(error).is_some_and(|errno| refusals.contains(&errno))
}

/// `fsync` itself. On macOS, [`File::sync_all`] asks for more, which not every file system has.
pub(crate) fn plain_flush(file: &File) -> io::Result<()> {
    Ok(rustix::io::retry_on_intr(|| rustix::fs::fsync(file))?)
}

/// Renames in one step, unless `new` is taken. Not every file system can.
pub(crate) fn rename_exclusive(old: &Path, new: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, old, CWD, new, RenameFlags::NOREPLACE)?)
}

/// Whether what was `found` at a path is also at `other`, even through a link or another mount.
pub(crate) fn is_same_file(found: &std::fs::Metadata, _: &Path, other: &Path) -> bool {
    let Ok(other) = other.metadata() else { return false };
    // A mount that mirrors a folder has a device number of its own.
    found.ino() == other.ino()
        && (found.dev() == other.dev() || found.modified().ok() == other.modified().ok())
}

/// One number for each mount.
pub(crate) fn device_number(path: &Path) -> u64 {
    path.metadata().map_or(0, |found| found.dev())
}

/// Whether this machine certainly has no process with this number.
pub(crate) fn has_ended(process: u32) -> bool {
    // Linux shows a process that has ended, and that its parent has not yet waited for.
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    if status.contains("\nState:\tZ") && status.contains("\nThreads:\t1\n") {
        return true;
    }
    let Some(process) = rustix::process::Pid::from_raw(process.cast_signed().max(0)) else {
        return false;
    };
    rustix::process::test_kill_process(process) == Err(rustix::io::Errno::SRCH)
}

/// Whether a file that a process of this machine kept open is certainly no longer in use.
pub(crate) fn is_abandoned(_: &Path, process: u32) -> bool {
    has_ended(process)
}

/// Calls `clean_up` on Ctrl-C, SIGTERM or a hang-up, and then ends the process as the signal would have.
pub(crate) fn on_interrupt(clean_up: fn()) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    const STACK_SIZE: usize = 128 << 10;
    let (installed, wait) = std::sync::mpsc::channel::<()>();
    // The thread installs the handlers itself, so that without a thread there are none.
    let _ = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(move || {
        // Where `is_ignored` cannot tell, a handler for this one would defeat `nohup`.
        let hang_up = cfg!(target_os = "linux").then_some(SIGHUP);
        let wanted =
            [SIGINT, SIGTERM].into_iter().chain(hang_up).filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
        drop(installed);
        if let Some(signal) = signals.forever().next() {
            clean_up();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    let _ = wait.recv();
}

/// Whether the process was started with a signal ignored, as a script's background job is. Only
/// Linux says.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap_or_default();
    u64::from_str_radix(mask.trim(), 16).is_ok_and(|mask| mask >> (signal - 1) & 1 == 1)
}
