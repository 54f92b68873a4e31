//! A ZIP file's entries, for container signatures and for listing as an archive.
//!
//! The `zip` crate reads the central directory. Where it refuses, or the directory contradicts itself, the entries
//! come from the local headers instead.

use std::io::{self, Read};
use std::sync::Arc;

use zip::read::ZipFileEntry;

use super::zip_local::{self, CENTRAL_HEADER, LOCAL_HEADER, LocalHeader};
use super::{Members, decoded};
use crate::identify::{Finding, FindingKind};
use crate::source::{Reader, Reopen, Shared, Slice, cut_short, invalid, little_endian};

pub(super) const STORED: u16 = 0;
pub(super) const DEFLATED: u16 = 8;
/// The most that any decompressor may allocate for its dictionary: enough for `xz -9` and `7z -mx9`.
pub(crate) const DECODER_MEMORY_KB: u32 = 1_600_000;

pub(crate) struct Directory<'a> {
    source: Shared<'a>,
    pub entries: Vec<Entry>,
    /// What is wrong with the central directory.
    pub fault: Option<Finding>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Entry {
    /// From the Unicode extra field if there is one.
    pub name: Vec<u8>,
    pub method: u16,
    pub encrypted: bool,
    pub is_link: bool,
    pub header_start: u64,
    pub compressed_size: u64,
    /// Unknown for an entry that is cut short before its data descriptor, as is the CRC.
    pub size: Option<u64>,
    pub crc: Option<u32>,
    /// The date in the high half and the time in the low, in the writer's local time.
    pub dos_time: u32,
    /// Absent for an entry that was recovered from its local header.
    pub central_start: Option<u64>,
}

/// An entry's bytes, ready to read.
pub(crate) enum Data<'a> {
    Stored(Shared<'a>),
    Packed(Reopen<'a>),
}

impl<'a> Directory<'a> {
    pub fn read(source: &Shared<'a>) -> io::Result<Self> {
        let (entries, fault) = match central_entries(source) {
            Ok(read) => read,
            Err(cause) => match zip_local::recover(source)? {
                (entries, _) if entries.is_empty() => return Err(cause),
                (entries, whole) => {
                    let kind = if whole { FindingKind::Irregular } else { FindingKind::Damaged };
                    let detail = format!(
                        "the ZIP directory is unusable ({cause}), so members were read from their local headers"
                    );
                    (entries, Some(kind.with(detail)))
                }
            },
        };
        Ok(Self { source: source.clone(), entries, fault })
    }

    /// The entry's date in seconds since 1970, if an extra field states it.
    pub fn exact_time(&self, entry: &Entry) -> Option<i64> {
        // Where each kind of header has the lengths of its name and extra fields, and where its name starts.
        let (start, lengths, name) = entry.central_start.map_or((entry.header_start, 26, 30), |start| (start, 28, 46));
        let lengths = self.source.read_up_to(start + lengths, 4).ok()?;
        let extra = self
            .source
            .read_up_to(start + name + little_endian(&lengths, 0, 2), little_endian(&lengths, 2, 2) as usize);
        zip_local::exact_time(&extra.ok()?, entry.dos_time)
    }

    /// The entry's name as its local header stores it, and its bytes.
    pub fn open(&self, entry: &Entry) -> io::Result<(Vec<u8>, Data<'a>)> {
        let header = LocalHeader::read(&*self.source, entry.header_start)?;
        let present = self.source.len().saturating_sub(header.data_start).min(entry.compressed_size);
        let packed = Slice::of(&self.source, header.data_start, present)?;
        let data = match entry.method {
            STORED if present == entry.compressed_size => Data::Stored(packed),
            method => {
                let size = entry.size;
                Data::Packed(Arc::new(move || decoder(Reader::new(&packed), method, size)))
            }
        };
        Ok((header.stored_name, data))
    }
}

fn decoder<'a>(mut packed: Reader<'a>, method: u16, size: Option<u64>) -> io::Result<Box<dyn Read + Send + 'a>> {
    Ok(match method {
        STORED => Box::new(packed),
        DEFLATED => Box::new(flate2::bufread::DeflateDecoder::new(packed)),
        9 => Box::new(deflate64::Deflate64Decoder::with_buffer(packed)),
        12 => Box::new(bzip2::bufread::BzDecoder::new(packed)),
        14 => {
            // Four bytes of version and length, then the properties with which a `.lzma` file starts.
            let mut header = [0; 9];
            packed.read_exact(&mut header)?;
            let standard = io::Cursor::new([&header[4..], &size.ok_or_else(cut_short)?.to_le_bytes()].concat());
            Box::new(lzma_rust2::LzmaReader::new_mem_limit(standard.chain(packed), DECODER_MEMORY_KB, None)?)
        }
        93 => Box::new(zstd::Decoder::with_buffer(packed)?),
        95 => Box::new(lzma_rust2::XzReader::new_mem_limit(packed, false, DECODER_MEMORY_KB)),
        _ => {
            return Err(io::Error::new(
                io::ErrorKind::Unsupported,
                format!("ZIP compression method {method} is not supported"),
            ));
        }
    })
}

fn central_entries(source: &Shared) -> io::Result<(Vec<Entry>, Option<Finding>)> {
    let archive = zip::ZipArchive::new(Reader::new(source)).map_err(invalid)?;
    let starts_with = |at: u64, magic: &[u8]| source.read_up_to(at, magic.len()).map(|bytes| bytes == magic);
    let mut entries = Vec::with_capacity(archive.len());
    let mut last_header = None;
    for index in 0..archive.len() {
        let entry = archive.by_index_data(index).map_err(invalid)?;
        last_header = last_header.max(Some(entry.central_header_start()));
        entries.push(Entry::from_central(&entry));
    }
    let uncounted = match last_header {
        None => starts_with(0, LOCAL_HEADER)?,
        Some(start) => {
            let lengths = source.read_up_to(start + 28, 6)?;
            starts_with(
                start + 46 + (0..3).map(|field| little_endian(&lengths, field * 2, 2)).sum::<u64>(),
                CENTRAL_HEADER,
            )?
        }
    };
    if uncounted {
        return Err(invalid("it counts fewer entries than there are"));
    }
    // The directory of a ZIP that is stored inside this one must not be taken for this one's own.
    let first = entries.iter().map(|entry| entry.header_start).min();
    if first.map_or(Ok(false), |first| {
        Ok::<_, io::Error>(!starts_with(first, LOCAL_HEADER)? || lies_in_first_entry(source, first))
    })? {
        return Err(invalid("its offsets are wrong"));
    }
    let stated = stated_directory_start(source)?
        .filter(|&stated| stated + archive.offset() != archive.central_directory_start());
    let shifted = stated.is_some() || (archive.offset() > 0 && starts_with(0, LOCAL_HEADER)?);
    Ok((
        entries,
        shifted.then(|| FindingKind::Irregular.with("the ZIP directory is not where the file says that it is")),
    ))
}

/// Whether `position` is past the start of a file that begins with an entry, yet inside its run of entries.
fn lies_in_first_entry(source: &Shared, position: u64) -> bool {
    let mut at = 0;
    while at < position {
        let Ok(header) = LocalHeader::read(&**source, at) else { return false };
        at = header.data_start.saturating_add(header.entry.compressed_size);
    }
    at > position
}

/// The directory's offset, from an end record that closes the file and is not ZIP64's placeholder.
fn stated_directory_start(source: &Shared) -> io::Result<Option<u64>> {
    let record = source.read_up_to(source.len().saturating_sub(22), 22)?;
    Ok(Some(little_endian(&record, 16, 4)).filter(|&start| record.starts_with(b"PK\x05\x06") && start != 0xFFFF_FFFF))
}

impl Entry {
    fn from_central(entry: &ZipFileEntry) -> Self {
        let dos_time =
            entry.last_modified().map_or(0, |time| u32::from(time.datepart()) << 16 | u32::from(time.timepart()));
        #[expect(deprecated, reason = "the number is wanted, for methods that the crate is built without")]
        let method = entry.compression().to_u16();
        Self {
            name: entry.name_raw().to_vec(),
            method,
            encrypted: entry.encrypted(),
            is_link: entry.is_symlink(),
            header_start: entry.header_start(),
            compressed_size: entry.compressed_size(),
            size: Some(entry.size()),
            crc: Some(entry.crc32()),
            dos_time,
            central_start: Some(entry.central_header_start()),
        }
    }
}

/// Seconds since 1970, from tenths of a microsecond since 1601. Zero is no date.
pub(crate) fn windows_time(ticks: u64) -> Option<i64> {
    (ticks > 0).then(|| (ticks / 10_000_000).cast_signed() - 11_644_473_600)
}

impl<'a> Members<'a> for Directory<'a> {
    fn paths(&self) -> Vec<String> {
        self.entries.iter().map(|entry| String::from_utf8_lossy(&entry.name).into_owned()).collect()
    }

    fn content(&mut self, member: usize, reach: Option<u64>) -> io::Result<Shared<'a>> {
        let entry = &self.entries[member];
        if entry.encrypted {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        match self.open(entry)?.1 {
            Data::Stored(content) => Ok(content),
            Data::Packed(reopen) => decoded(reopen, entry.size, reach),
        }
    }

    fn findings(&self) -> Vec<Finding> {
        let encrypted = self.entries.iter().any(|entry| entry.encrypted);
        self.fault
            .iter()
            .cloned()
            .chain(encrypted.then(|| FindingKind::Encrypted.with("it has encrypted members")))
            .collect()
    }
}
