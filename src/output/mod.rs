//! Writes a file under a temporary name, as a *draft*, and then moves it into place. A failure
//! therefore leaves the old file as it was.

mod draft;
mod durable;
mod interrupt;
mod receipt;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

pub(crate) use draft::{DRAFT_PREFIX, Draft, NamedDraft, own_draft_prefix, remove_dead_drafts};
pub(crate) use durable::{flush, flush_folder, rename_no_clobber};
pub(crate) use interrupt::{RemovedOnInterrupt, clean_up_on_interrupt};
use receipt::Hashing;
pub(crate) use receipt::{is_earlier_output, is_users_file};

use crate::error::{Error, ErrorKind, InFile, Result, describe};
use crate::platform;

const BUFFER_LENGTH: usize = 256 * 1024;

/// Makes or replaces the file at `path` with what `write` writes, and returns what `write` returns.
/// The file is then told from [a user's file](is_users_file).
pub(crate) fn write_file<T>(
    path: &Path,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    // A device or a pipe cannot be replaced, only written to.
    if platform::is_device(path) {
        let device = File::options().write(true).open(path).in_file(path)?;
        return write_buffered(&device, write).in_file(path);
    }
    let (value, hashing) = replace(path, |file| {
        let mut hashing = Hashing::new(file.try_clone()?);
        Ok((write_buffered(&mut hashing, write)?, hashing))
    })?;
    hashing.keep_receipt(path);
    Ok(value)
}

/// As [`write_file`], for a file that is not an output to be known again, such as the settings.
pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    if platform::is_device(path) {
        return write_file(path, |out| Ok(out.write_all(bytes)?));
    }
    replace(path, |mut file| Ok(file.write_all(bytes)?))
}

fn replace<T>(path: &Path, write: impl FnOnce(&File) -> Result<T>) -> Result<T> {
    // If `path` is a link, the file that it leads to is replaced, and the link stays.
    let target = platform::canonical(path).unwrap_or(path.to_owned());
    let folder = folder_of(&target);
    let draft = Draft::new(folder).in_file(path)?;
    let value = write(draft.file()).in_file(path)?;
    // Otherwise a power cut could leave the name on a file whose content never reached the disk.
    flush(draft.file()).in_file(path)?;
    if let Err(error) = draft.replace(&target) {
        // The system may say no more than that access is denied.
        platform::check_replaceable(&target).in_file(path)?;
        return Err(error).in_file(path);
    }
    flush_folder(folder).in_file(path)?;
    Ok(value)
}

fn write_buffered<T>(
    file: impl Write + Send,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    let mut out = BufWriter::with_capacity(BUFFER_LENGTH, file);
    let value = write(&mut out)?;
    out.flush()?;
    Ok(value)
}

/// Fails as [`write_file`] would, so that no long scan is wasted on a path that cannot be written.
/// Also clears the folder of drafts that a kill has left.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    // A device or a pipe is not tried, because opening one can block or have an effect.
    if platform::is_device(path) {
        return Ok(());
    }
    if path.is_dir() {
        return Err(Error::of_kind(ErrorKind::Io, "it is a folder")).in_file(path);
    }
    platform::check_replaceable(path).in_file(path)?;
    // The draft is removed again when it is dropped.
    Draft::new(folder_of(path)).in_file(path)?;
    remove_dead_drafts(folder_of(path));
    Ok(())
}

/// Whether anything has this name. A link counts, even if it leads nowhere.
pub(crate) fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Fails if writing `output` would replace one of `inputs`, however their paths are spelled.
pub(crate) fn check_not_an_input(output: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    // A terminal or a pipe can be both read and written.
    if !output.is_file() {
        return Ok(());
    }
    let target = platform::canonical(output).in_file(output)?;
    for input in inputs {
        if platform::canonical(input.as_ref()).is_ok_and(|input| input == target) {
            let cause = "that is also an input; choose another name for the output";
            return Err(Error::usage(cause)).in_file(output);
        }
    }
    Ok(())
}

/// The folder that holds `path`, even if that is a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        Some(_) | None => Path::new("."),
    }
}

/// The error for a file that could not be made.
pub(crate) fn unwritable_folder(error: io::Error) -> Error {
    let message = format!("its folder cannot be written to ({})", describe(&error));
    let cause = Error::from(error);
    Error::of_kind(cause.kind(), message).caused_by(cause)
}
