//! One run in memory, at about 50 bytes a row plus its name and one checksum.
//!
//! Rows are held in shared chunks, so a clone is cheap, and a catalog that follows a scan copies only the chunks that
//! change. The window draws from one clone while another is brought up to date.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Kind, Locator, RowId, RunId, Status};
use crate::archive::ArchiveType;
use crate::identify::{FindingSet, Identification, extension};
use crate::source::{HashAlgorithm, Name};

const CHUNK: usize = 8192;

#[derive(Debug, Clone)]
pub(crate) struct Catalog {
    pub run: RunId,
    /// Which checksum the rows hold.
    pub algorithm: Option<HashAlgorithm>,
    /// The distinct results, by [`Node::identification_number`].
    pub identifications: Arc<[Identification]>,
    chunks: Vec<Arc<Chunk>>,
    unsettled: Vec<RowId>,
}

#[derive(Debug, Clone, Default)]
struct Chunk {
    rows: Vec<Option<Row>>,
    names: String,
    /// Each row's first bytes, then its checksum.
    bytes: Vec<u8>,
    /// What few rows have: a stored name that differs from the text, and a locator.
    rare: HashMap<RowId, (Option<Vec<u8>>, Option<Locator>)>,
}

/// Numbers stand with flags for their presence, because an `Option` would double their size.
#[derive(Debug, Clone, Copy)]
struct Row {
    size: u64,
    modified: i64,
    parent: Option<RowId>,
    name: (u32, u32),
    bytes_start: u32,
    identification: u32,
    position: u32,
    findings: FindingSet,
    first_bytes_length: u8,
    digest_length: u8,
    kind: Kind,
    status: Status,
    archive: Option<ArchiveType>,
    has_size: bool,
    has_modified: bool,
    has_position: bool,
    is_rare: bool,
    is_member: bool,
}

/// A row on its way in.
pub(super) struct Brief<'a> {
    pub id: RowId,
    pub parent: Option<RowId>,
    pub name: &'a str,
    pub raw_name: &'a [u8],
    pub locator: Option<Locator>,
    pub kind: Kind,
    pub status: Status,
    pub findings: FindingSet,
    pub size: Option<u64>,
    pub modified: Option<i64>,
    pub identification: u32,
    pub position: Option<u32>,
    pub archive: Option<ArchiveType>,
    pub first_bytes: &'a [u8],
    pub digest: &'a [u8],
}

impl Catalog {
    pub fn new(run: RunId, algorithm: Option<HashAlgorithm>) -> Self {
        Self {
            run,
            algorithm,
            identifications: [Identification::default()].into(),
            chunks: Vec::new(),
            unsettled: Vec::new(),
        }
    }

    /// `None` if the row cannot be part of a sound profile.
    pub(super) fn insert(&mut self, brief: Brief) -> Option<()> {
        let parent = match brief.parent {
            Some(parent) => Some(self.get(parent).filter(|_| parent < brief.id)?),
            None => None,
        };
        let is_member = parent.is_some_and(|parent| parent.is_member() || parent.kind() == Kind::Container);
        self.identifications.get(brief.identification as usize)?;
        let (number, slot) = (brief.id.index() / CHUNK, brief.id.index() % CHUNK);
        if self.chunks.len() <= number {
            if let Some(full) = self.chunks.last_mut().and_then(Arc::get_mut) {
                full.names.shrink_to_fit();
                full.bytes.shrink_to_fit();
            }
            self.chunks.resize_with(number + 1, Arc::default);
        }
        let chunk = Arc::make_mut(&mut self.chunks[number]);
        let name_start = u32::try_from(chunk.names.len()).ok()?;
        chunk.names.push_str(brief.name);
        let row = Row {
            size: brief.size.unwrap_or(0),
            modified: brief.modified.unwrap_or(0),
            parent: brief.parent,
            name: (name_start, chunk.names.len().try_into().ok()?),
            bytes_start: chunk.bytes.len().try_into().ok()?,
            identification: brief.identification,
            position: brief.position.unwrap_or(0),
            findings: brief.findings,
            first_bytes_length: brief.first_bytes.len().try_into().ok()?,
            digest_length: brief.digest.len().try_into().ok()?,
            kind: brief.kind,
            status: brief.status,
            archive: brief.archive,
            has_size: brief.size.is_some(),
            has_modified: brief.modified.is_some(),
            has_position: brief.position.is_some(),
            is_rare: !brief.raw_name.is_empty() || brief.locator.is_some(),
            is_member,
        };
        chunk.bytes.extend_from_slice(brief.first_bytes);
        chunk.bytes.extend_from_slice(brief.digest);
        if row.is_rare {
            chunk.rare.insert(brief.id, (Some(brief.raw_name.to_vec()).filter(|raw| !raw.is_empty()), brief.locator));
        }
        if chunk.rows.len() <= slot {
            chunk.rows.resize(slot + 1, None);
        }
        chunk.rows[slot] = Some(row);
        if brief.status == Status::NotDone {
            self.unsettled.push(brief.id);
        }
        Some(())
    }

    pub(super) fn take_unsettled(&mut self) -> Vec<RowId> {
        std::mem::take(&mut self.unsettled)
    }

    /// One more than the highest [`RowId::index`]: the length of a table with a place for each row.
    pub fn id_limit(&self) -> usize {
        self.chunks.last().map_or(1, |last| (self.chunks.len() - 1) * CHUNK + last.rows.len())
    }

    #[inline]
    pub fn get(&self, id: RowId) -> Option<Node<'_>> {
        let chunk = self.chunks.get(id.index() / CHUNK)?;
        Some(Node { id, row: chunk.rows.get(id.index() % CHUNK)?.as_ref()?, chunk, catalog: self })
    }

    /// Every row, parents before children.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        (1..self.id_limit() as u32).filter_map(|number| self.get(RowId::new(number)?))
    }

    /// The rows with these numbers.
    pub fn among<'a>(&'a self, ids: &'a [RowId]) -> impl Iterator<Item = Node<'a>> + Clone {
        ids.iter().filter_map(|&id| self.get(id))
    }
}

/// A row of a catalog.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub id: RowId,
    row: &'a Row,
    chunk: &'a Chunk,
    catalog: &'a Catalog,
}

impl<'a> Node<'a> {
    pub fn catalog(self) -> &'a Catalog {
        self.catalog
    }

    pub fn parent_id(self) -> Option<RowId> {
        self.row.parent
    }

    pub fn parent(self) -> Option<Self> {
        self.catalog.get(self.row.parent?)
    }

    /// This row, then its parent, and so on up to its root.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |node| node.parent())
    }

    #[inline]
    pub fn name(self) -> &'a str {
        &self.chunk.names[self.row.name.0 as usize..self.row.name.1 as usize]
    }

    fn rare(self) -> Option<&'a (Option<Vec<u8>>, Option<Locator>)> {
        self.row.is_rare.then(|| self.chunk.rare.get(&self.id)).flatten()
    }

    /// The name exactly as it is stored on disk or in its archive.
    #[inline]
    pub fn name_bytes(self) -> &'a [u8] {
        self.rare().and_then(|(raw, _)| raw.as_deref()).unwrap_or(self.name().as_bytes())
    }

    pub fn stored_name(self) -> Name {
        Name::new(self.name().to_owned(), self.name_bytes())
    }

    pub fn locator(self) -> Option<&'a Locator> {
        self.rare()?.1.as_ref()
    }

    /// DROID's EXT, not yet in lower case. Whatever follows a `?` is left out, as it is there.
    pub fn extension(self) -> &'a str {
        if self.is_folder() { "" } else { extension(self.name().split('?').next().unwrap_or_default()) }
    }

    pub fn kind(self) -> Kind {
        self.row.kind
    }

    pub fn is_folder(self) -> bool {
        self.row.kind == Kind::Folder
    }

    /// Whether the row is inside an archive.
    pub fn is_member(self) -> bool {
        self.row.is_member
    }

    pub fn status(self) -> Status {
        self.row.status
    }

    pub fn size(self) -> Option<u64> {
        self.row.has_size.then_some(self.row.size)
    }

    pub fn modified(self) -> Option<i64> {
        self.row.has_modified.then_some(self.row.modified)
    }

    pub fn position(self) -> Option<u32> {
        self.row.has_position.then_some(self.row.position)
    }

    pub fn archive(self) -> Option<ArchiveType> {
        self.row.archive
    }

    pub fn findings(self) -> FindingSet {
        self.row.findings
    }

    pub fn identification_number(self) -> usize {
        self.row.identification as usize
    }

    pub fn identification(self) -> &'a Identification {
        &self.catalog.identifications[self.identification_number()]
    }

    pub fn first_bytes(self) -> &'a [u8] {
        &self.chunk.bytes[self.row.bytes_start as usize..][..self.row.first_bytes_length.into()]
    }

    /// The checksum of the catalog's algorithm. Empty if the row has none.
    pub fn digest(self) -> &'a [u8] {
        &self.chunk.bytes[self.row.bytes_start as usize + usize::from(self.row.first_bytes_length)..]
            [..self.row.digest_length.into()]
    }
}
