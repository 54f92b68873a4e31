//! Flushing and renaming, on file systems that lack some of the calls for them.
//!
//! A Mac's SMB mounts refuse a full flush, an exclusive rename and hard links. Each function here
//! falls back when a call is refused as unsupported, and passes on every other error.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use crate::platform::{self, is_unsupported};

/// Waits until the file's content is on the disk, as far as its file system can promise that.
/// On Windows the file must be open for writing.
pub(crate) fn flush(file: &File) -> io::Result<()> {
    let mut flushed = file.sync_all();
    if flushed.as_ref().is_err_and(is_unsupported) {
        flushed = platform::plain_flush(file);
    }
    if flushed.as_ref().is_err_and(is_unsupported) { Ok(()) } else { flushed }
}

/// Waits until the names in a folder are on the disk.
pub(crate) fn flush_folder(path: &Path) -> io::Result<()> {
    // Windows has no call for this. NTFS logs the changes to a folder.
    if cfg!(windows) {
        return Ok(());
    }
    match File::open(path) {
        Ok(folder) => flush(&folder),
        // A drop box can be written to, but not opened.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Ok(()),
        Err(error) => Err(error),
    }
}

/// Renames a file or a folder. Fails with [`io::ErrorKind::AlreadyExists`] if `new` is taken.
pub(crate) fn rename_no_clobber(old: &Path, new: &Path) -> io::Result<()> {
    match platform::rename_exclusive(old, new) {
        Err(error) if is_unsupported(&error) => {}
        renamed => return renamed,
    }
    if old.symlink_metadata()?.is_dir() {
        if super::is_taken(new) {
            return Err(io::ErrorKind::AlreadyExists.into());
        }
        // Whatever appears meanwhile, a folder can replace only an empty folder.
        return fs::rename(old, new);
    }
    match fs::hard_link(old, new) {
        Ok(()) => return fs::remove_file(old),
        // FAT refuses a link as not permitted.
        Err(error) if is_unsupported(&error) || error.kind() == io::ErrorKind::PermissionDenied => {
        }
        Err(error) => return Err(error),
    }
    // The name is claimed with an empty file, so that the rename replaces nobody else's.
    File::create_new(new)?;
    let renamed = fs::rename(old, new);
    if renamed.is_err() {
        let _ = fs::remove_file(new);
    }
    renamed
}
