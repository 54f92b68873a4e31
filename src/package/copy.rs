//! Copies the payload, and proves each copy.
//!
//! The checksums that are compared with the profile's, and go in the manifest, are computed as the
//! copy is read back, so that each is computed once and vouches for the whole way. A CRC-32 of both
//! reads tells a bad copy from a source that has changed.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File, FileTimes};
use std::io::{self, Read, Write};
use std::time::Duration;

use sha2::{Digest, Sha256};

use super::Checked;
use super::destination::Destination;
use super::plan::Item;
use crate::analysis::Selection;
use crate::bag::{Progress, Reading};
use crate::error::{Error, Result};
use crate::profile::RowId;
use crate::scan::reread;
use crate::source::{Digests, HashAlgorithm, Hashers, Place};
use crate::{platform, time};

/// FAT keeps dates to two seconds.
const DATE_TOLERANCE_SECONDS: u64 = 2;

pub(super) struct Copied {
    pub sha256: String,
    /// Whether the copy has its source's date.
    pub has_date: bool,
    /// Whether an earlier attempt made it.
    pub was_there: bool,
}

/// What reading a file in the bag showed.
pub(super) struct ReadBack {
    pub size: u64,
    modified: Option<i64>,
    crc: u32,
    digests: Digests,
}

impl ReadBack {
    /// `on_chunk` is told the length of each read.
    pub fn of(
        place: &Place,
        also: Option<HashAlgorithm>,
        progress: &Progress,
        on_chunk: impl Fn(u64),
    ) -> io::Result<Self> {
        let opened = place.open()?;
        let mut hashers =
            Hashers::new(&[HashAlgorithm::Sha256, also.unwrap_or(HashAlgorithm::Sha256)]);
        let mut crc = crc32fast::Hasher::new();
        progress.read_through(&*opened.source, |bytes| {
            hashers.update(bytes);
            crc.update(bytes);
            on_chunk(bytes.len() as u64);
            Ok(())
        })?;
        let size = opened.source.len();
        Ok(Self { size, modified: opened.modified, crc: crc.finalize(), digests: hashers.finish() })
    }

    pub fn sha256(&self) -> String {
        self.digests.get(&HashAlgorithm::Sha256).cloned().unwrap_or_default()
    }

    fn matches_profile(&self, file: &Item) -> bool {
        let checksum = file.checksum.as_ref();
        checksum.is_none_or(|(algorithm, checksum)| self.digests.get(algorithm) == Some(checksum))
    }

    fn has_date_of(&self, file: &Item) -> bool {
        let Some(wanted) = file.modified else { return true };
        self.modified.is_some_and(|date| date.abs_diff(wanted) <= DATE_TOLERANCE_SECONDS)
    }

    /// Stands for this content, copied from this state of this source.
    fn receipt(&self, file: &Item) -> String {
        let facts = (file.source.to_string(), file.size, file.modified, &file.path, self.sha256());
        hex::encode(Sha256::digest(format!("{facts:?}")))
    }
}

/// Returns a result for each file of the plan, in its order.
pub(super) fn copy_all(
    checked: &Checked,
    destination: &Destination,
    reading: &Reading,
) -> Result<Vec<Copied>> {
    let files = &checked.plan.files;
    let Selection { catalog, run, .. } = &checked.selection;
    // A task is the indexes of one file on disk, or of all the members that come out of one.
    let mut tasks: Vec<Vec<usize>> = Vec::new();
    let mut archives: BTreeMap<&Place, Vec<usize>> = BTreeMap::new();
    for (index, file) in files.iter().enumerate() {
        if file.is_member {
            archives.entry(&file.source).or_default().push(index);
        } else {
            tasks.push(vec![index]);
        }
    }
    tasks.extend(archives.into_values());
    let progress = &reading.progress;
    let results = reading.map(&tasks, |task| {
        if let [index] = task[..]
            && !files[index].is_member
        {
            return Ok(vec![(index, copy_file(&files[index], destination, progress)?)]);
        }
        let indexes: HashMap<RowId, usize> = task.iter().map(|&at| (files[at].id, at)).collect();
        let members: Vec<_> = task.iter().filter_map(|&at| catalog.get(files[at].id)).collect();
        let mut copies = Vec::new();
        reread(&members, &run.options, &progress.control, &mut |row, stream| {
            let index = indexes[&row.id];
            let copied =
                stream.and_then(|stream| copy_member(&files[index], stream, destination, progress));
            copies.push(
                copied
                    .map(|copied| (index, copied))
                    .map_err(|error| error.about(row.address().path())),
            );
        });
        copies.into_iter().collect()
    })?;
    let mut copies: Vec<_> = results.into_iter().flatten().collect();
    copies.sort_unstable_by_key(|&(index, _)| index);
    Ok(copies.into_iter().map(|(_, copied)| copied).collect())
}

fn copy_file(file: &Item, destination: &Destination, progress: &Progress) -> Result<Copied> {
    if destination.has_leftover(&file.path)
        && let Some(copied) = keep_leftover(file, destination, progress)?
    {
        progress.add_bytes(file.size);
        progress.add_file();
        return Ok(copied);
    }
    make_and_prove(file, destination, progress, |out| write_copy(file, out, destination, progress))
}

fn copy_member(
    member: &Item,
    stream: &mut dyn Read,
    destination: &Destination,
    progress: &Progress,
) -> Result<Copied> {
    make_and_prove(member, destination, progress, |out| {
        let mut out = flate2::CrcWriter::new(out);
        let length = io::copy(stream, &mut out)?;
        if length != member.size {
            return Err(changed(member, "size"));
        }
        progress.add_bytes(length / 2);
        if let Some(date) = member.modified.and_then(time::to_system) {
            // Reading back shows whether the date was kept.
            let _ = out.get_ref().set_times(platform::dates_with(date));
        }
        Ok(out.crc().sum())
    })
}

/// `write` fills, dates and closes the copy, and returns the CRC-32 of what it read.
fn make_and_prove(
    file: &Item,
    destination: &Destination,
    progress: &Progress,
    write: impl FnOnce(File) -> Result<u32>,
) -> Result<Copied> {
    let path = destination.system_path(&file.path);
    if destination.has_leftover(&file.path) {
        fs::remove_file(&path).map_err(|error| destination.error_in(&file.path, error))?;
    }
    let out = File::create_new(&path).map_err(|error| destination.error_in(&file.path, error))?;
    let result = write(out).and_then(|crc| prove(file, crc, destination, progress));
    if result.is_err() {
        // If this fails too, the copy has no receipt, and the next attempt replaces it.
        let _ = fs::remove_file(&path);
    }
    progress.add_file();
    result
}

/// `None` if the earlier copy cannot be trusted.
fn keep_leftover(
    file: &Item,
    destination: &Destination,
    progress: &Progress,
) -> Result<Option<Copied>> {
    let read = ReadBack::of(&destination.place(&file.path), algorithm_of(file), progress, |_| ());
    progress.control.checkpoint()?;
    let Ok(read) = read else { return Ok(None) };
    let is_source_unchanged = file.source.path().is_none()
        || file.source.size_and_date(true) == (Some(file.size), file.modified);
    if is_source_unchanged
        && read.matches_profile(file)
        && destination.has_receipt(&read.receipt(file))
    {
        return Ok(Some(Copied {
            sha256: read.sha256(),
            has_date: read.has_date_of(file),
            was_there: true,
        }));
    }
    Ok(None)
}

fn prove(file: &Item, crc: u32, destination: &Destination, progress: &Progress) -> Result<Copied> {
    // Writing counted for half of each chunk.
    let count_other_half = |length: u64| progress.add_bytes(length - length / 2);
    let read = ReadBack::of(
        &destination.place(&file.path),
        algorithm_of(file),
        progress,
        count_other_half,
    )
    .map_err(|error| destination.error_in(&file.path, error))?;
    if read.size != file.size || read.crc != crc {
        let error = Error::new("what was read back is not what was written; check the disk");
        return Err(destination.error_in(&file.path, error));
    }
    if !read.matches_profile(file) {
        return Err(changed(file, "checksum"));
    }
    destination.add_receipt(&read.receipt(file))?;
    Ok(Copied { sha256: read.sha256(), has_date: read.has_date_of(file), was_there: false })
}

/// Writes, dates and closes the copy. Returns the CRC-32 of what was read from the source.
fn write_copy(
    file: &Item,
    mut out: File,
    destination: &Destination,
    progress: &Progress,
) -> Result<u32> {
    let about_source = |error| Error::from(error).about(&file.source);
    let opened = file.source.open().map_err(about_source)?;
    if opened.source.len() != file.size {
        return Err(changed(file, "size"));
    }
    if opened.modified != file.modified {
        return Err(changed(file, "date"));
    }
    let mut crc = crc32fast::Hasher::new();
    let mut has_write_failed = false;
    let result = progress.read_through(&*opened.source, |bytes| {
        crc.update(bytes);
        progress.add_bytes(bytes.len() as u64 / 2);
        out.write_all(bytes).inspect_err(|_| has_write_failed = true)
    });
    match result {
        Err(error) if has_write_failed => return Err(destination.error_in(&file.path, error)),
        result => result.map_err(about_source)?,
    }
    // Reading back shows whether the date was kept.
    let _ = out.set_times(dates_after_reading(file)?);
    Ok(crc.finalize())
}

/// The source's exact dates. Fails if it changed while it was read.
fn dates_after_reading(file: &Item) -> Result<FileTimes> {
    let scanned = file.modified.and_then(time::to_system);
    let Some(path) = file.source.path() else {
        return Ok(scanned.map(platform::dates_with).unwrap_or_default());
    };
    let metadata = platform::verbatim(path).metadata();
    let metadata = metadata.map_err(|error| Error::from(error).about(&file.source))?;
    if metadata.len() != file.size {
        return Err(changed(file, "size"));
    }
    // A profile has dates in whole seconds, rounded down.
    if let (Some(scanned), Ok(now)) = (scanned, metadata.modified())
        && !now.duration_since(scanned).is_ok_and(|later| later < Duration::from_secs(1))
    {
        return Err(changed(file, "date"));
    }
    Ok(platform::dates_to_copy(&metadata))
}

fn algorithm_of(file: &Item) -> Option<HashAlgorithm> {
    file.checksum.as_ref().map(|(algorithm, _)| *algorithm)
}

fn changed(file: &Item, what: &str) -> Error {
    let cause = format!("its {what} has changed since the scan, so scan again");
    Error::invalid(cause).about(&file.source)
}
