//! Tells Stocktake's earlier outputs from files that only look like them.
//!
//! A *receipt* is a hash of an output's path and content. So it fits no copy, such as a CSV that
//! came with an accession, and no output that has since been edited. It is kept in an extended
//! attribute of the file, or where there are none in the settings folder.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use crate::platform;
use crate::settings::Home;

/// Hashes what is written through it.
pub(super) struct Hashing<W> {
    out: W,
    hasher: Xxh3,
}

impl<W> Hashing<W> {
    pub fn new(out: W) -> Self {
        Self { out, hasher: Xxh3::new() }
    }

    /// Makes the receipt of the file that has been written to `path`. If that fails, the file is
    /// only taken for the user's own.
    pub fn keep_receipt(self, path: &Path) {
        let Ok(path) = platform::canonical(path) else { return };
        let receipt = self.receipt(&path);
        if !platform::set_attribute(&path, ATTRIBUTE, &receipt)
            && let Some(stored) = place_in_settings(&path)
        {
            let _ = fs::create_dir_all(super::folder_of(&stored));
            let _ = fs::write(stored, receipt);
        }
    }

    fn receipt(mut self, canonical_path: &Path) -> Vec<u8> {
        self.hasher.update(canonical_path.as_os_str().as_encoded_bytes());
        format!("{:032x}", self.hasher.digest128()).into_bytes()
    }
}

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes)?;
        self.hasher.update(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

const ATTRIBUTE: &str = "user.stocktake.receipt";

fn place_in_settings(canonical_path: &Path) -> Option<PathBuf> {
    let name = format!("{:032x}", xxh3_128(canonical_path.as_os_str().as_encoded_bytes()));
    Some(Home::locate().ok()?.folder().join("receipts").join(name))
}

/// Whether there is a file at `path` that is not Stocktake's earlier output.
pub(crate) fn is_users_file(path: &Path) -> bool {
    path.is_file() && !is_earlier_output(path)
}

/// Whether Stocktake wrote this very file, as it is now.
pub(crate) fn is_earlier_output(path: &Path) -> bool {
    let Ok(path) = platform::canonical(path) else { return false };
    let Some(receipt) =
        platform::attribute(&path, ATTRIBUTE).or_else(|| fs::read(place_in_settings(&path)?).ok())
    else {
        return false;
    };
    let mut hashing = Hashing::new(io::sink());
    let read = File::open(&path).and_then(|mut file| io::copy(&mut file, &mut hashing));
    read.is_ok() && hashing.receipt(&path) == receipt
}
