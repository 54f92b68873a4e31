//! What each reader declares about its type of archive, and how those facts select a type.

use std::io;

use strum::IntoEnumIterator;

use super::{Archive, ArchiveType, Ending, Visit, email, embedded, image, tar, unopenable};
use crate::container::zip::LOCAL_HEADER;
use crate::finding::Finding;
use crate::identify::{Identification, Method, Verdict};
use crate::source::{Shared, Source};

/// So much of a file's start is read once for all types, those that cannot be opened included. A
/// magic number that starts later gets a read of its own. None may lie across this boundary.
const HEAD_LENGTH: usize = 1104;

/// Whether a file holds other files.
pub(crate) enum Holding {
    Nothing,
    Archive(ArchiveType),
    /// It does, and no reader here can list them.
    Unopenable(Finding),
}

impl Holding {
    /// What a file holds if its formats are believed. This is all that a stored row can tell.
    pub fn by_format(identification: &Identification) -> Self {
        match ArchiveType::by_format(identification) {
            Some(kind) => Self::Archive(kind),
            None => unopenable::by_format(identification).map_or(Self::Nothing, Self::Unopenable),
        }
    }

    /// A file with a more specific format, such as DOCX, is not an archive.
    ///
    /// Where no signature matches, magic numbers decide: the signatures may be older than the
    /// format, or may ask for an end that a damaged file has lost.
    pub fn of(verdict: &Verdict, source: &dyn Source) -> io::Result<Self> {
        let identification = &verdict.identification;
        if identification.method == Some(Method::Signature)
            && email::may_be_mistaken(identification)
            && let Some(kind) = email::by_content(&source.read_up_to(0, HEAD_LENGTH)?, source)?
        {
            return Ok(Self::Archive(kind));
        }
        let mut not_opened = None;
        if matches!(identification.method, Some(Method::Signature | Method::Container)) {
            if let Some(kind) = ArchiveType::by_format(identification) {
                return Self::checked(kind, source);
            }
            // A hybrid disc may be identified as the half of it that cannot be opened.
            not_opened = unopenable::by_format(identification);
            if not_opened.is_none() {
                return Self::of_other_format(verdict, source);
            }
        }
        let head = source.read_up_to(0, HEAD_LENGTH)?;
        if let Some(kind) = ArchiveType::by_magic(&head, source)? {
            return Self::checked(kind, source);
        }
        if let Some(kind) = image::recognise(&head, source)? {
            return Ok(Self::Archive(kind));
        }
        if let Some(kind) = email::by_content(&head, source)? {
            return Ok(Self::Archive(kind));
        }
        if not_opened.is_none()
            && let Some(kind) = embedded::recognise(&head, source)?
        {
            return Ok(Self::Archive(kind));
        }
        let not_opened = not_opened.or_else(|| unopenable::by_magic(&head));
        if not_opened.is_none() && tar::has_header_after_zeros(&head, source)? {
            return Ok(Self::Archive(ArchiveType::Tar));
        }
        Ok(not_opened.map_or(Self::Nothing, Self::Unopenable))
    }

    /// What a file that has not been identified holds. A scan leaves three more types to signatures.
    pub fn by_content(source: &Shared<'static>) -> io::Result<Self> {
        let kind = match source.read_up_to(0, 10)?[..] {
            [0x1F, 0x8B, 8, ..] => ArchiveType::Gzip,
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', b'S', b'Y'] => ArchiveType::Bzip2,
            [0xD0, 0xCF, 0x11, 0xE0, ..] if email::is_outlook_message(source) => ArchiveType::Msg,
            _ => return Self::of(&Verdict::default(), &**source),
        };
        Ok(Self::Archive(kind))
    }

    /// The signatures of FAT and ISO 9660 also match NTFS, and disks with a partition table.
    fn checked(kind: ArchiveType, source: &dyn Source) -> io::Result<Self> {
        if !matches!(kind, ArchiveType::Fat | ArchiveType::Iso) {
            return Ok(Self::Archive(kind));
        }
        let head = source.read_up_to(0, HEAD_LENGTH)?;
        if let Some(found) = image::recognise(&head, source)? {
            return Ok(Self::Archive(found));
        }
        Ok(unopenable::by_magic(&head).map_or(Self::Archive(kind), Self::Unopenable))
    }

    /// A signature that has no fixed place can match a member of an archive or a disk's image. And
    /// a file of any format can have an archive after it.
    fn of_other_format(verdict: &Verdict, source: &dyn Source) -> io::Result<Self> {
        if verdict.identification.method != Some(Method::Signature) {
            return Ok(Self::Nothing);
        }
        let head = source.read_up_to(0, HEAD_LENGTH)?;
        let is_whole_sectors = source.len().is_multiple_of(image::DISK_SECTOR);
        if is_whole_sectors && let Some(kind) = image::recognise(&head, source)? {
            return Ok(Self::Archive(kind));
        }
        // A format that is built on ZIP or TAR has a signature that looks at the first header.
        let mut ranges = verdict.evidence.iter().flat_map(|evidence| &evidence.ranges);
        let kind = if head.starts_with(LOCAL_HEADER) {
            const BEFORE_FIRST_NAME: u64 = 30;
            ranges.all(|range| range.offset() > BEFORE_FIRST_NAME).then_some(ArchiveType::Zip)
        } else if tar::starts_with_header(&head, source.len()) {
            let knows_tar = ranges.any(|range| range.offset() == tar::MAGIC_OFFSET as u64);
            (!knows_tar).then_some(ArchiveType::Tar)
        } else if tar::has_header_after_zeros(&head, source)? {
            Some(ArchiveType::Tar)
        } else {
            embedded::recognise(&head, source)?
        };
        Ok(kind.map_or(Self::Nothing, Self::Archive))
    }
}

/// All that the rest of the program knows about one type of archive.
pub(super) struct Facts {
    /// As typed on the command line, and as it stands in DROID's FILE_PATH.
    pub key: &'static str,
    /// As it stands in DROID's URI.
    pub scheme: &'static str,
    /// Other names that are accepted for the key, in lower case.
    pub aliases: &'static [&'static str],
    /// As shown to people.
    pub label: &'static str,
    /// The formats that are opened as this type.
    pub puids: &'static [&'static str],
    /// For a type whose PUID is not known: how its format's name starts, in lower case.
    pub format_name: Option<&'static str>,
    /// Any one of these marks the type in a file that no signature matches.
    pub magic: &'static [Magic],
    /// For a file with none of those: whether its first bytes and its size show it to be one.
    pub probe: Option<fn(&[u8], u64) -> bool>,
    /// The reader. See [`super::expand`].
    pub expand: fn(&Archive, &mut Visit) -> io::Result<Ending>,
}

/// Fixed bytes at a fixed offset.
pub(super) struct Magic {
    pub offset: usize,
    pub bytes: &'static [u8],
}

impl Magic {
    /// False if `head` ends too soon to tell.
    pub fn is_in_head(&self, head: &[u8]) -> bool {
        head.get(self.offset..).is_some_and(|rest| rest.starts_with(self.bytes))
    }

    /// `head` is the start of `source`, which has been read already.
    fn is_in(&self, head: &[u8], source: &dyn Source) -> io::Result<bool> {
        match head.get(self.offset..) {
            Some(rest) => Ok(rest.starts_with(self.bytes)),
            None => Ok(source.read_up_to(self.offset as u64, self.bytes.len())? == self.bytes),
        }
    }
}

impl ArchiveType {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::iter()
    }

    /// The types that are chosen one by one. Email has one switch for all its types.
    pub fn choices() -> impl Iterator<Item = Self> {
        Self::all().filter(|kind| !kind.is_email())
    }

    pub fn is_email(self) -> bool {
        [Self::Eml, Self::Mbox, Self::Msg, Self::Pst].contains(&self)
    }

    /// As typed on the command line, and as it stands in DROID's FILE_PATH.
    pub fn key(self) -> &'static str {
        self.facts().key
    }

    /// As it stands in DROID's URI.
    pub fn scheme(self) -> &'static str {
        self.facts().scheme
    }

    /// As shown to people.
    pub fn label(self) -> &'static str {
        self.facts().label
    }

    /// The type that has `text` as its key, its scheme or an alias, in upper or lower case.
    pub fn from_key(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        Self::all().find(|kind| {
            let facts = kind.facts();
            facts.key == text || facts.scheme == text || facts.aliases.contains(&text.as_str())
        })
    }

    /// The type of archive that a file is by its bytes alone, if it is one that can be opened.
    pub fn of(source: &dyn Source) -> io::Result<Option<Self>> {
        match Holding::of(&Verdict::default(), source)? {
            Holding::Archive(kind) => Ok(Some(kind)),
            Holding::Nothing | Holding::Unopenable(_) => Ok(None),
        }
    }

    fn by_format(identification: &Identification) -> Option<Self> {
        for kind in Self::all() {
            let puids = kind.facts().puids;
            if identification.hits.iter().any(|hit| puids.contains(&hit.format.puid.as_str())) {
                return Some(kind);
            }
        }
        for kind in Self::all() {
            let Some(name) = kind.facts().format_name else { continue };
            for hit in identification.hits.iter() {
                if hit.format.name.to_lowercase().starts_with(name) {
                    return Some(kind);
                }
            }
        }
        None
    }

    fn by_magic(head: &[u8], source: &dyn Source) -> io::Result<Option<Self>> {
        for kind in Self::all() {
            for magic in kind.facts().magic {
                if magic.is_in(head, source)? {
                    return Ok(Some(kind));
                }
            }
        }
        Ok(Self::all()
            .find(|kind| kind.facts().probe.is_some_and(|probe| probe(head, source.len()))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Memory;

    #[test]
    fn each_type_is_found_by_its_own_names_and_magic_numbers() {
        for kind in ArchiveType::all() {
            assert_eq!(ArchiveType::from_key(kind.key()), Some(kind));
            assert_eq!(ArchiveType::from_key(kind.scheme()), Some(kind));
            assert_eq!(serde_json::to_value(kind).unwrap(), kind.key());
            for magic in kind.facts().magic {
                let mut bytes = vec![0; magic.offset];
                bytes.extend(magic.bytes);
                assert_eq!(ArchiveType::of(&Memory(bytes)).unwrap(), Some(kind));
            }
        }
    }
}
