//! Reads one row of a catalog.

use super::texts::Texts;
use super::{CHUNK_ROWS, Catalog, Chunk, Flags, Numbers, Traits};
use crate::archive::ArchiveType;
use crate::finding::{FindingKind, FindingSet};
use crate::identify::{FileKind, Identification, extension};
use crate::profile::dating::InnerYear;
use crate::profile::{Kind, Locator, RowId, Status};
use crate::source::Name;

/// A row of a catalog.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub id: RowId,
    pub(super) traits: &'a Traits,
    pub(super) traits_number: usize,
    pub(super) chunk: &'a Chunk,
    pub(super) catalog: &'a Catalog,
}

impl<'a> Node<'a> {
    pub fn catalog(self) -> &'a Catalog {
        self.catalog
    }

    #[inline]
    fn place(self) -> usize {
        self.id.index() % CHUNK_ROWS
    }

    /// The row's value in one of its chunk's columns, if `flag` says that it has one.
    #[inline]
    fn optional(self, flag: Flags, column: &Numbers) -> Option<u64> {
        if self.traits.flags.contains(flag) { Some(column.get(self.place())) } else { None }
    }

    #[inline]
    fn texts(self) -> &'a Texts {
        let texts = &self.catalog.unpacked[self.id.index() / CHUNK_ROWS].texts;
        texts.get_or_init(|| Box::new(self.chunk.texts.decompress()))
    }

    #[inline]
    pub fn parent_id(self) -> Option<RowId> {
        RowId::new(self.chunk.parents.get(self.place()) as u32)
    }

    pub fn parent(self) -> Option<Self> {
        self.catalog.get(self.parent_id()?)
    }

    /// The outermost archive around a member, or else the row itself.
    pub fn file_on_disk(self) -> Self {
        self.lineage().find(|above| !above.is_member()).unwrap_or(self)
    }

    /// This row, then its parent, and so on up to its root.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |node| node.parent())
    }

    #[inline]
    pub fn name(self) -> &'a str {
        str::from_utf8(self.texts().names.get(self.place())).unwrap_or_default()
    }

    /// The name exactly as it is stored on disk or in its archive.
    #[inline]
    pub fn name_bytes(self) -> &'a [u8] {
        let texts = self.texts();
        match texts.raw_names.get(self.place()) {
            [] => texts.names.get(self.place()),
            raw_name => raw_name,
        }
    }

    pub fn stored_name(self) -> Name {
        Name::new(self.name().to_owned(), self.name_bytes())
    }

    pub fn locator(self) -> Option<&'a Locator> {
        self.texts().locator(self.place())
    }

    /// DROID's EXT, not yet in lower case. Whatever follows a `?` is left out, as DROID does.
    pub fn extension(self) -> &'a str {
        if self.is_folder() {
            ""
        } else {
            extension(self.name().split('?').next().unwrap_or_default())
        }
    }

    pub fn kind(self) -> Kind {
        self.traits.kind
    }

    pub fn is_folder(self) -> bool {
        self.traits.kind == Kind::Folder
    }

    /// Whether the row is inside an archive.
    pub fn is_member(self) -> bool {
        self.catalog.links.members.contains(self.id)
    }

    /// Whether the row has content, and lacks any of the checksums that its run asks for.
    pub fn lacks_checksum(self) -> bool {
        !self.traits.flags.contains(self.catalog.wanted_checksums)
            && !self.is_folder()
            && !self.findings().has(FindingKind::NotAFile)
    }

    pub fn status(self) -> Status {
        self.traits.status
    }

    #[inline]
    pub fn size(self) -> Option<u64> {
        self.optional(Flags::HAS_SIZE, &self.chunk.sizes)
    }

    /// Whether the size is known to be 0. Unlike the size, this is the same for rows that are alike.
    #[inline]
    pub fn has_size_zero(self) -> bool {
        self.traits.flags.contains(Flags::SIZE_IS_ZERO)
    }

    #[inline]
    pub fn modified(self) -> Option<i64> {
        let since_earliest = self.optional(Flags::HAS_MODIFIED, &self.chunk.modified)?;
        Some(i64::MIN.wrapping_add_unsigned(since_earliest))
    }

    #[inline]
    pub(in crate::profile) fn inner_year(self) -> InnerYear {
        InnerYear(self.chunk.inner_years.get(self.place()) as u8)
    }

    /// A member's number among its archive's entries.
    pub fn position(self) -> Option<u32> {
        Some(self.optional(Flags::HAS_POSITION, &self.chunk.positions)? as u32)
    }

    /// The type of archive that the row itself is, if it was opened as one.
    pub fn archive(self) -> Option<ArchiveType> {
        self.traits.archive
    }

    pub fn findings(self) -> FindingSet {
        self.traits.findings
    }

    pub fn identification_number(self) -> usize {
        self.traits.identification as usize
    }

    pub fn identification(self) -> &'a Identification {
        &self.catalog.identifications[self.identification_number()]
    }

    /// The nearest archive that the row is in.
    pub fn archive_around(self) -> Option<Self> {
        self.lineage().skip(1).find(|above| !above.is_folder())
    }

    /// `None` for a folder.
    pub fn file_kind(self) -> Option<FileKind> {
        if self.is_folder() { None } else { Some(self.catalog.kinds[self.identification_number()]) }
    }

    /// How the file starts. This is stored only where no signature matched.
    pub fn first_bytes(self) -> &'a [u8] {
        self.texts().first_bytes.get(self.place())
    }

    /// Whether the row has a checksum of the catalog's algorithm.
    pub fn has_digest(self) -> bool {
        let flag = self.catalog.algorithm.map(Flags::has_checksum);
        flag.is_some_and(|flag| self.traits.flags.contains(flag))
    }

    /// The checksum of the catalog's algorithm. Empty if the row has none.
    ///
    /// # Panics
    ///
    /// If the catalog's checksums were left on disk. An empty answer would pass for a result.
    pub fn digest(self) -> &'a [u8] {
        if !self.has_digest() {
            return &[];
        }
        let digests = self.catalog.unpacked[self.id.index() / CHUNK_ROWS].digests.as_ref();
        digests.expect("checksums are read with Profile::excerpt").get(self.place())
    }
}
