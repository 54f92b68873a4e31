//! TAR, in its old, POSIX, GNU and Solaris forms.
//!
//! A TAR file is a row of 512-byte blocks. Each entry is a header and then its data, and two blocks
//! of zeros mark the end. Some entries only describe the next one. The listing goes on past zeros
//! and damage, to the next block that is a header, and says what it passed over.

mod extended;
mod header;
mod sparse;

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use extended::Extended;
use header::{BLOCK, Header, before_nul};
use sparse::SparseFile;

use super::member::StoredBytes;
use super::names::decode_unix_path;
use super::{Archive, Content, Ending, Facts, Magic, Member, Visit};
use crate::source::{Reader, Shared, Source, cut_short, invalid};
use crate::text;

/// Where a header has its "magic" field. The oldest TAR files have none.
pub(super) const MAGIC_OFFSET: usize = 257;

/// How the words for a link begin. Its target follows.
pub(crate) const LINK_TO: &str = "a link to ";

pub(super) const FACTS: Facts = Facts {
    key: "tar",
    scheme: "tar",
    aliases: &[],
    label: "TAR",
    puids: &["x-fmt/265"],
    format_name: None,
    magic: &[
        Magic { offset: MAGIC_OFFSET, bytes: b"ustar\0" }, // POSIX
        Magic { offset: MAGIC_OFFSET, bytes: b"ustar  \0" }, // GNU
    ],
    probe: Some(starts_with_header),
    expand,
};

/// The most that the entries before one member may hold, since they are kept in memory.
const MAX_EXTENDED_BYTES: u64 = 16 << 20;
const END_MARKER_BLOCKS: u64 = 2;
/// After a first block of zeros, so much is searched for a header. Other files start that way too.
const SEARCHED_AFTER_ZEROS: usize = 1 << 20;

/// The oldest headers and GNU's volume labels have no magic number, but their checksum tells.
pub(super) fn starts_with_header(bytes: &[u8], _size: u64) -> bool {
    let header = bytes.first_chunk::<BLOCK>().and_then(Header::parse);
    header.is_some_and(|header| !header.path().is_empty() && header.size().is_some())
}

/// Whether the first header seems to have been overwritten with zeros, and another follows. `head`
/// is the start of `source`.
pub(super) fn has_header_after_zeros(head: &[u8], source: &dyn Source) -> io::Result<bool> {
    if !head.starts_with(&[0; BLOCK]) || !source.len().is_multiple_of(BLOCK as u64) {
        return Ok(false);
    }
    let start = source.read_up_to(0, SEARCHED_AFTER_ZEROS)?;
    Ok(start.chunks(BLOCK).any(|block| block[0] != 0 && starts_with_header(block, source.len())))
}

fn expand(archive: &Archive, visit: &mut Visit) -> io::Result<Ending> {
    let mut listing = Listing {
        archive,
        reader: Reader::new(&archive.source),
        extended: Extended::default(),
        extended_bytes: 0,
        ending: Ending::all_listed(),
    };
    while let Some(header) = listing.next_header()? {
        listing.read_entry(&header, visit)?;
    }
    Ok(listing.ending)
}

struct Listing<'a> {
    archive: &'a Archive<'a>,
    reader: Reader<'static>,
    /// What is known so far about the next member.
    extended: Extended,
    extended_bytes: u64,
    ending: Ending,
}

/// The blocks that lay between an entry and the next header, or the end of the file.
#[derive(Default)]
struct Skipped {
    /// How many of the first were all zeros.
    leading_zero_blocks: u64,
    has_data: bool,
}

impl Listing<'_> {
    /// Leaves the reader after the header.
    fn next_header(&mut self) -> io::Result<Option<Header>> {
        let start = self.reader.position();
        let mut skipped = Skipped::default();
        loop {
            let ahead = self.reader.at_least(BLOCK)?;
            let Some(block) = ahead.first_chunk::<BLOCK>() else {
                skipped.has_data |= ahead.iter().any(|&byte| byte != 0);
                self.account_for_end(start, &skipped)?;
                return Ok(None);
            };
            let is_zeros = *block == [0; BLOCK];
            let header = if is_zeros { None } else { Header::parse(block) };
            self.reader.go_to(self.reader.position() + BLOCK as u64);
            if header.is_some() {
                self.account_for_gap(start, &skipped);
                return Ok(header);
            }
            if !is_zeros {
                skipped.has_data = true;
            } else if !skipped.has_data {
                skipped.leading_zero_blocks += 1;
            }
        }
    }

    fn account_for_gap(&mut self, start: u64, skipped: &Skipped) {
        if !skipped.has_data && skipped.leading_zero_blocks == 0 {
            return;
        }
        if !skipped.has_data && skipped.leading_zero_blocks >= END_MARKER_BLOCKS {
            self.ending.irregular(
                "members follow a run of zeros, and are listed: either TAR files were joined, or \
                 members were overwritten",
            );
        } else {
            let start = text::count(start);
            self.ending.lost(format!(
                "a TAR header at byte {start} is unreadable, so members may be missing"
            ));
        }
        // Whatever was read before the gap described a member that was in it.
        self.extended = Extended::default();
    }

    fn account_for_end(&mut self, start: u64, skipped: &Skipped) -> io::Result<()> {
        let has_end_marker = skipped.leading_zero_blocks >= END_MARKER_BLOCKS;
        if skipped.has_data && (!has_end_marker || start == 0) {
            return Err(invalid("a TAR header is unreadable"));
        }
        // The last entries described a member that never came.
        if self.extended_bytes > 0 {
            return Err(cut_short());
        }
        if skipped.has_data {
            self.ending.not_read("there is data after the end of the TAR archive".to_owned());
        } else if skipped.leading_zero_blocks == 0 {
            self.ending
                .irregular("the TAR archive has no end marker, so it may have been cut short");
        }
        Ok(())
    }

    /// Leaves the reader after the entry's data.
    fn read_entry(&mut self, header: &Header, visit: &mut Visit) -> io::Result<()> {
        let stated_size = header.size().ok_or_else(|| invalid("a TAR header has no size"));
        match header.type_flag() {
            // `X` is Solaris's name for a pax header.
            b'x' | b'X' => {
                let records = self.read_extended_data(stated_size?)?;
                if self.extended.read_pax(&records).is_none() {
                    let cause = "an extended TAR header is broken, so a member may be misread";
                    self.ending.lost(cause.to_owned());
                }
            }
            b'L' => {
                let path = self.read_extended_data(stated_size?)?;
                self.extended.path = Some(before_nul(&path).to_vec());
            }
            b'K' => {
                let target = self.read_extended_data(stated_size?)?;
                self.extended.link_target = Some(before_nul(&target).to_vec());
            }
            // Settings for the whole archive, a volume's label, GNU's list of renames, and
            // Solaris's access lists and attribute headers. None is a member.
            b'g' | b'V' | b'N' | b'A' | b'E' => {
                let data = self.data_range(stated_size?)?;
                self.go_past(&data)?;
            }
            _ => {
                let extended = std::mem::take(&mut self.extended);
                self.extended_bytes = 0;
                let size = match extended.size {
                    Some(size) => size,
                    None => stated_size?,
                };
                self.read_member(header, extended, size, visit)?;
            }
        }
        Ok(())
    }

    fn read_extended_data(&mut self, size: u64) -> io::Result<Vec<u8>> {
        self.extended_bytes = self.extended_bytes.saturating_add(size);
        if self.extended_bytes > MAX_EXTENDED_BYTES {
            return Err(invalid("a header is too long"));
        }
        let data = self.data_range(size)?;
        let mut bytes = Vec::new();
        self.reader.by_ref().take(size).read_to_end(&mut bytes)?;
        self.go_past(&data)?;
        Ok(bytes)
    }

    fn read_member(
        &mut self,
        header: &Header,
        mut extended: Extended,
        size: u64,
        visit: &mut Visit,
    ) -> io::Result<()> {
        if header.type_flag() == b'S' {
            let (map, whole_size) = sparse::read_old_map(header, &mut self.reader)?;
            extended.sparse_map = map;
            extended.sparse_size = Some(whole_size);
        }
        let raw_path =
            extended.sparse_path.take().or(extended.path.take()).unwrap_or_else(|| header.path());
        let path = decode_unix_path(&raw_path, self.archive.code_page);
        let modified = extended.modified.or_else(|| header.modified());
        let data = self.data_range(if has_data(header, &extended) { size } else { 0 })?;
        let source = &self.archive.source;

        if let Some(content) = content_without_bytes(header, &extended, &raw_path) {
            visit(Member::new(path, modified, Some(size), content))?;
        } else if let Some(whole_size) = extended.sparse_size {
            let member = |content| Member::new(path, modified, Some(whole_size), content);
            match self.open_sparse(extended, data.clone(), whole_size) {
                // A stream reads forwards only, and gives the part of a cut member that is there.
                Ok(file) if source.is_sequential() || data.end > source.len() => {
                    visit(member(Content::Stream(&mut Reader::new(&file))))?;
                }
                Ok(file) => visit(member(Content::Stored(file)))?,
                Err(error) => visit(member(Content::Unreadable(error)))?,
            }
        } else {
            let mut stored = StoredBytes::new(source, data.start, size);
            visit(Member::new(path, modified, Some(size), stored.content()))?;
        }
        self.go_past(&data)
    }

    fn open_sparse(
        &mut self,
        extended: Extended,
        mut data: Range<u64>,
        whole_size: u64,
    ) -> io::Result<Shared<'static>> {
        let mut map = extended.sparse_map;
        if extended.has_map_in_data {
            map = sparse::read_map_in_data(&mut self.reader)?;
            data.start = self.reader.position();
        }
        Ok(Arc::new(SparseFile::new(&self.archive.source, data, &map, whole_size)?))
    }

    /// Where the data that starts at the reader lies.
    fn data_range(&self, size: u64) -> io::Result<Range<u64>> {
        let start = self.reader.position();
        Ok(start..start.checked_add(size).ok_or_else(cut_short)?)
    }

    fn go_past(&mut self, data: &Range<u64>) -> io::Result<()> {
        if data.end > self.archive.source.len() {
            return Err(cut_short());
        }
        self.reader.go_to(data.end.next_multiple_of(BLOCK as u64));
        Ok(())
    }
}

/// Links, devices, folders and pipes have no data, whatever size they state. Only pax lets a hard
/// link have some.
fn has_data(header: &Header, extended: &Extended) -> bool {
    match header.type_flag() {
        b'1' => extended.has_pax_header,
        b'2'..=b'6' => false,
        _ => true,
    }
}

/// `None` for a file. POSIX says that an entry of an unknown type is a file too.
fn content_without_bytes<'s>(
    header: &Header,
    extended: &Extended,
    path: &[u8],
) -> Option<Content<'s>> {
    // The oldest archives mark a folder only by the slash.
    if path.ends_with(b"/") {
        return Some(Content::Folder);
    }
    match header.type_flag() {
        b'1' | b'2' => {
            let target = extended.link_target.as_deref().unwrap_or(header.link_target());
            Some(Content::Special(format!("{LINK_TO}{}", String::from_utf8_lossy(target))))
        }
        b'3' | b'4' => Some(Content::Special("a device".to_owned())),
        // `D` is a folder in one of GNU's incremental archives.
        b'5' | b'D' => Some(Content::Folder),
        b'6' => Some(Content::Special("a named pipe".to_owned())),
        b'M' => Some(Content::unsupported("it began in an earlier volume")),
        _ => None,
    }
}
