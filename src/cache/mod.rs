//! Keeps values that are slow to compute from signature files, so that a later start can read them.
//!
//! Each value is one file, an *entry*. Its *key* is a hash of the program's source and of all that
//! the value is computed from, so an entry is never out of date: other input has another key.
//!
//! An entry holds its key, the value, and a checksum of both. One that is damaged, cut short or
//! under another's name fails those checks, and the value is computed again. A failure to read or
//! write the cache therefore costs only time, and is not reported.
//!
//! The encoding has no field names, so a type that is kept here must not use serde's `flatten`,
//! `untagged` or `skip_serializing_if`.

mod bytes;
mod lazy_list;

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use bytes::Bytes;
pub(crate) use lazy_list::LazyList;
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_128;

use crate::error::{Error, Result};
use crate::output::{DRAFT_PREFIX, Draft, folder_of};
use crate::platform;

/// A hash of the source, the bundled signatures and the compiler, from `build.rs`.
const BUILD: &str = env!("STOCKTAKE_BUILD");
/// About fifty times the largest entry for V122. A larger one is neither written nor read.
const LARGEST_ENTRY: u64 = 32_000_000;
/// Writing an entry takes milliseconds, so a draft this old was left by a process that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

/// 128 bits of XXH3, which reads a signature file ten times as fast as SHA-256 does.
pub(crate) type Hash = [u8; 16];

pub(crate) fn hash(bytes: &[u8]) -> Hash {
    xxh3_128(bytes).to_le_bytes()
}

/// What an entry holds. Each kind has one type of value.
#[derive(Debug, Clone, Copy)]
pub(crate) enum EntryKind {
    /// A set of signature files, compiled.
    Compiled,
    /// Whether one file is an official release.
    Provenance,
    /// One file as a profile stores it.
    Compressed,
}

impl EntryKind {
    fn file_extension(self) -> &'static str {
        match self {
            Self::Compiled => "compiled",
            Self::Provenance => "provenance",
            Self::Compressed => "compressed",
        }
    }

    /// How many entries are kept. The large kinds then take about 10 MB each.
    fn most_kept(self) -> usize {
        match self {
            Self::Compiled => 16,
            Self::Provenance => 512,
            Self::Compressed => 32,
        }
    }
}

/// A folder of entries. The default has no folder, and keeps nothing.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cache {
    folder: Option<Arc<Path>>,
}

impl Cache {
    /// The folder is made when there is something to keep.
    pub fn in_folder(folder: &Path) -> Self {
        Self { folder: Some(folder.into()) }
    }

    /// The value that `compute` gives, which must depend on nothing but what `inputs` identifies.
    pub fn get_or_compute<T: Serialize + DeserializeOwned>(
        &self,
        kind: EntryKind,
        inputs: &impl Serialize,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let Some(folder) = &self.folder else { return compute() };
        let key = hash(&encode(&(BUILD, kind.file_extension(), inputs), Vec::new())?);
        let path = folder.join(hex::encode(key)).with_extension(kind.file_extension());
        if let Some(value) = read_entry(&path, key) {
            return Ok(value);
        }
        let value = compute()?;
        // A scan under `sudo` must not leave its user with a settings folder that root owns.
        if !platform::is_root_in_users_folder(folder)
            && fs::create_dir_all(folder).is_ok()
            && write_entry(&path, key, &value).is_ok()
        {
            remove_old_files(folder, kind);
        }
        Ok(value)
    }
}

/// `bytes` with `value` added to its end.
fn encode(value: &impl Serialize, bytes: Vec<u8>) -> Result<Vec<u8>> {
    postcard::to_extend(value, bytes)
        .map_err(|error| Error::new(format!("internal error: {error}")))
}

/// `None` unless the file is exactly what [`write_entry`] wrote for this key.
fn read_entry<T: DeserializeOwned>(path: &Path, key: Hash) -> Option<T> {
    // Opening a pipe could wait for ever.
    let metadata = fs::metadata(path).ok()?;
    if !metadata.is_file() || metadata.len() > LARGEST_ENTRY {
        return None;
    }
    let mut entry = Vec::with_capacity(metadata.len() as usize);
    File::open(path).ok()?.take(metadata.len()).read_to_end(&mut entry).ok()?;
    let (key_and_value, checksum) = entry.split_last_chunk()?;
    if hash(key_and_value) != *checksum {
        return None;
    }
    postcard::from_bytes(key_and_value.strip_prefix(&key)?).ok()
}

/// The entry appears whole or not at all, so any number of processes may write it at once. It is
/// not flushed to the disk, because the checksum finds what a power cut does to it.
fn write_entry(path: &Path, key: Hash, value: &impl Serialize) -> Result<()> {
    // Made first, so that a read-only folder does not cost the time of encoding.
    let draft = Draft::new(folder_of(path))?;
    let mut entry = encode(value, key.to_vec())?;
    entry.extend(hash(&entry));
    if entry.len() as u64 > LARGEST_ENTRY.min(platform::file_size_limit()) {
        return Err(Error::new("the entry is too large to keep"));
    }
    draft.file().write_all(&entry)?;
    draft.replace(path)?;
    Ok(())
}

/// Removes abandoned drafts, and the entries of this kind but for the newest. A file that cannot be
/// removed is left for the next time.
fn remove_old_files(folder: &Path, kind: EntryKind) {
    let Ok(files) = fs::read_dir(folder) else { return };
    let mut entries = Vec::new();
    for file in files.flatten() {
        let Ok(modified) = file.metadata().and_then(|metadata| metadata.modified()) else {
            continue;
        };
        let name = file.file_name().to_string_lossy().into_owned();
        if is_entry_name(&name, kind) {
            entries.push((Reverse(modified), file.path()));
        } else if name.starts_with(DRAFT_PREFIX)
            && modified.elapsed().is_ok_and(|age| age > ABANDONED_AFTER)
        {
            let _ = fs::remove_file(file.path());
        }
    }
    entries.sort();
    for (_, path) in entries.iter().skip(kind.most_kept()) {
        let _ = fs::remove_file(path);
    }
}

fn is_entry_name(name: &str, kind: EntryKind) -> bool {
    let Some((stem, extension)) = name.split_once('.') else { return false };
    extension == kind.file_extension() && hex::decode_to_slice(stem, &mut Hash::default()).is_ok()
}
