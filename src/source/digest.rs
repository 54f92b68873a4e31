//! Checksums, computed from the reads that identification makes anyway.

use std::collections::BTreeMap;
use std::io;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};
use sha2::Digest;

use super::{Buffer, Control, Shared, Source};
use crate::sync::lock;

/// A checksum algorithm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum HashAlgorithm {
    /// MD5.
    Md5,
    /// SHA-1.
    Sha1,
    /// SHA-256.
    Sha256,
    /// SHA-512.
    Sha512,
}

impl HashAlgorithm {
    pub(crate) const ALL: [Self; 4] = [Self::Md5, Self::Sha1, Self::Sha256, Self::Sha512];

    /// As typed on the command line, and as the profile's column is named.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Md5 => "md5",
            Self::Sha1 => "sha1",
            Self::Sha256 => "sha256",
            Self::Sha512 => "sha512",
        }
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Md5 => "MD5",
            Self::Sha1 => "SHA-1",
            Self::Sha256 => "SHA-256",
            Self::Sha512 => "SHA-512",
        }
    }

    /// In bytes. Written in hex, a checksum is twice as long.
    pub(crate) fn digest_length(self) -> usize {
        match self {
            Self::Md5 => 16,
            Self::Sha1 => 20,
            Self::Sha256 => 32,
            Self::Sha512 => 64,
        }
    }

    /// Also takes the label, and either case.
    pub(crate) fn from_key(text: &str) -> Option<Self> {
        let key = text.trim().to_lowercase().replace('-', "");
        Self::ALL.into_iter().find(|algorithm| algorithm.key() == key)
    }

    /// Which of a run's algorithms to show where there is room for only one: the most widely used.
    pub(crate) fn main(among: &[Self]) -> Option<Self> {
        let by_preference = [Self::Sha256, Self::Sha512, Self::Sha1, Self::Md5];
        by_preference.into_iter().find(|algorithm| among.contains(algorithm))
    }
}

/// One file's checksums, in lower-case hex.
pub(crate) type Digests = BTreeMap<HashAlgorithm, String>;

/// Several checksums in progress.
#[derive(Default)]
pub(crate) struct Hashers {
    md5: Option<md5::Md5>,
    sha1: Option<sha1::Sha1>,
    sha256: Option<sha2::Sha256>,
    sha512: Option<sha2::Sha512>,
}

impl Hashers {
    pub fn new(algorithms: &[HashAlgorithm]) -> Self {
        let mut hashers = Self::default();
        for algorithm in algorithms {
            match algorithm {
                HashAlgorithm::Md5 => hashers.md5 = Some(Digest::new()),
                HashAlgorithm::Sha1 => hashers.sha1 = Some(Digest::new()),
                HashAlgorithm::Sha256 => hashers.sha256 = Some(Digest::new()),
                HashAlgorithm::Sha512 => hashers.sha512 = Some(Digest::new()),
            }
        }
        hashers
    }

    pub fn update(&mut self, bytes: &[u8]) {
        if let Some(hasher) = &mut self.md5 {
            hasher.update(bytes);
        }
        if let Some(hasher) = &mut self.sha1 {
            hasher.update(bytes);
        }
        if let Some(hasher) = &mut self.sha256 {
            hasher.update(bytes);
        }
        if let Some(hasher) = &mut self.sha512 {
            hasher.update(bytes);
        }
    }

    /// Takes in the rest of a stream, and returns its length.
    pub fn read_all(&mut self, stream: &mut dyn io::Read, control: &Control) -> io::Result<u64> {
        let mut buffer = [0; 64 * 1024];
        let mut length = 0;
        loop {
            control.checkpoint()?;
            match stream.read(&mut buffer)? {
                0 => return Ok(length),
                count => {
                    self.update(&buffer[..count]);
                    length += count as u64;
                }
            }
        }
    }

    pub fn finish_as_bytes(self) -> Vec<Vec<u8>> {
        self.finish().values().filter_map(|digits| hex::decode(digits).ok()).collect()
    }

    pub fn finish(self) -> Digests {
        let mut digests = Digests::new();
        if let Some(hasher) = self.md5 {
            digests.insert(HashAlgorithm::Md5, hex::encode(hasher.finalize()));
        }
        if let Some(hasher) = self.sha1 {
            digests.insert(HashAlgorithm::Sha1, hex::encode(hasher.finalize()));
        }
        if let Some(hasher) = self.sha256 {
            digests.insert(HashAlgorithm::Sha256, hex::encode(hasher.finalize()));
        }
        if let Some(hasher) = self.sha512 {
            digests.insert(HashAlgorithm::Sha512, hex::encode(hasher.finalize()));
        }
        digests
    }
}

/// A source that computes checksums from whatever is read from it in order, so that
/// [`Self::finish`] has to read only what is left.
pub(crate) struct Hashing<'a> {
    inner: Shared<'a>,
    progress: Mutex<Progress>,
}

/// `hashers` have been given exactly the first `hashed_length` bytes of the source.
struct Progress {
    hashed_length: u64,
    hashers: Hashers,
}

impl<'a> Hashing<'a> {
    pub fn new(inner: Shared<'a>, algorithms: &[HashAlgorithm]) -> Self {
        let progress = Progress { hashed_length: 0, hashers: Hashers::new(algorithms) };
        Self { inner, progress: Mutex::new(progress) }
    }

    pub fn finish(&self) -> io::Result<Digests> {
        /// Small enough to stay in the processor's cache between being read and being hashed.
        const CHUNK_LENGTH: usize = 256 * 1024;
        let mut buffer = Buffer::default();
        loop {
            let hashed_length = lock(&self.progress).hashed_length;
            if hashed_length == self.len() {
                break;
            }
            // This reads through `self`, which hashes the bytes.
            buffer.load(self, hashed_length, CHUNK_LENGTH)?;
        }
        let hashers = std::mem::take(&mut lock(&self.progress).hashers);
        Ok(hashers.finish())
    }
}

impl Source for Hashing<'_> {
    fn len(&self) -> u64 {
        self.inner.len()
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.inner.read_at(offset, buffer)?;
        let end = offset + buffer.len() as u64;
        let mut progress = lock(&self.progress);
        // A read is of use only if it holds the first byte that has not been hashed.
        if (offset..end).contains(&progress.hashed_length) {
            let already_hashed = (progress.hashed_length - offset) as usize;
            progress.hashers.update(&buffer[already_hashed..]);
            progress.hashed_length = end;
        }
        Ok(())
    }

    fn in_memory(&self) -> Option<&[u8]> {
        self.inner.in_memory()
    }
}
