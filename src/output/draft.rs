//! A file that is being written, and does not have its real name yet.
//!
//! On Linux a draft has no name at all, so nothing can leave it behind. Elsewhere, and where the
//! file system cannot do that, its name says which process made it. It is then removed when it is
//! dropped or the program is interrupted, and after a kill by [`remove_dead_drafts`].

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{RemovedOnInterrupt, rename_no_clobber, unwritable_folder};
use crate::error::{Error, ErrorKind, Result};
use crate::platform;

/// How the temporary names begin.
pub(crate) const DRAFT_PREFIX: &str = ".stocktake-draft-";

/// How this process's temporary names begin. A scan leaves only those out, since any other file
/// may be the user's.
pub(crate) fn own_draft_prefix() -> String {
    format!("{DRAFT_PREFIX}{}-{}-", platform::machine_id(), std::process::id())
}

pub(crate) enum Draft {
    Nameless { file: File, folder: PathBuf },
    Named(NamedDraft),
}

impl Draft {
    pub fn new(folder: &Path) -> Result<Self> {
        match platform::create_nameless(folder) {
            Some(file) => Ok(Self::Nameless { file, folder: folder.to_owned() }),
            None => NamedDraft::new(folder).map(Self::Named),
        }
    }

    pub fn file(&self) -> &File {
        match self {
            Self::Nameless { file, .. } => file,
            Self::Named(draft) => draft.file(),
        }
    }

    /// Gives it a name that is free, or fails with [`io::ErrorKind::AlreadyExists`].
    pub fn add_as(&mut self, path: &Path) -> io::Result<()> {
        match self {
            Self::Nameless { file, .. } => platform::name_nameless(file, path),
            Self::Named(draft) => draft.add_as(path),
        }
    }

    /// Gives it a name, in the place of any file that has it.
    pub fn replace(self, path: &Path) -> io::Result<()> {
        match self {
            Self::Nameless { file, folder } => {
                // Only a rename replaces in one step, so the draft needs a name for a moment.
                let named = NamedDraft::make(&folder, |name| {
                    platform::name_nameless(&file, name)?;
                    file.try_clone()
                })?;
                named.replace(path)
            }
            Self::Named(draft) => draft.replace(path),
        }
    }
}

/// A draft that can be opened by its path, as SQLite needs.
pub(crate) struct NamedDraft {
    file: NamedTempFile,
    _removal: Option<RemovedOnInterrupt>,
}

impl NamedDraft {
    pub fn new(folder: &Path) -> Result<Self> {
        if !folder.is_dir() {
            return Err(Error::of_kind(ErrorKind::NotFound, "its folder does not exist"));
        }
        // Made as any new file is, so that it gets the usual permissions and not a temporary file's.
        Self::make(folder, |path| File::create_new(path)).map_err(unwritable_folder)
    }

    fn make(folder: &Path, create: impl Fn(&Path) -> io::Result<File>) -> io::Result<Self> {
        let mut removal = None;
        let file =
            tempfile::Builder::new().prefix(&own_draft_prefix()).make_in(folder, |path| {
                removal = Some(RemovedOnInterrupt::new(path));
                create(path)
            })?;
        Ok(Self { file, _removal: removal })
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// As [`Draft::add_as`].
    pub fn add_as(&mut self, path: &Path) -> io::Result<()> {
        rename_no_clobber(self.path(), path)?;
        self.file.disable_cleanup(true);
        Ok(())
    }

    /// As [`Draft::replace`].
    pub fn replace(mut self, path: &Path) -> io::Result<()> {
        // On Windows, `persist` takes no long path, and fails while anybody reads the old file.
        fs::rename(self.path(), path)?;
        self.file.disable_cleanup(true);
        Ok(())
    }
}

/// Removes the drafts of this machine's processes that have ended.
pub(crate) fn remove_dead_drafts(folder: &Path) {
    let Ok(entries) = fs::read_dir(folder) else { return };
    let prefix = format!("{DRAFT_PREFIX}{}-", platform::machine_id());
    for entry in entries.flatten() {
        if let Some(rest) = entry.file_name().to_string_lossy().strip_prefix(&prefix)
            && let Some((process, _random)) = rest.split_once('-')
            && let Ok(process) = process.parse()
            && platform::is_abandoned(&entry.path(), process)
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}
