//! One run in memory, at about 20 bytes a row.
//!
//! Rows are held in shared [`Chunk`]s, so a copy is cheap, and a catalog that follows a scan
//! replaces only the chunks that change. Two things that would take most of the room are not at
//! hand:
//!
//! - Names are compressed. A chunk's are decompressed when one is first asked for, and stay so for
//!   as long as that `Catalog` value lives. Work that reads many names therefore takes a
//!   [`Catalog::compressed`] copy for each batch of rows.
//! - Checksums stay on disk, unless the catalog comes from [`Profile::catalog`] or
//!   [`Profile::excerpt`].
//!
//! [`Profile::catalog`]: super::Profile::catalog
//! [`Profile::excerpt`]: super::Profile::excerpt

mod chunk;
mod column;
mod node;
mod texts;
mod traits;

use std::sync::{Arc, OnceLock};

pub(super) use chunk::{Chunk, ChunkBuilder, FixedValues, TextValues};
pub(crate) use column::Numbers;
pub(super) use column::{Strings, StringsBuilder};
pub(crate) use node::Node;
use rayon::prelude::*;
use texts::Texts;
pub(crate) use traits::AlikeRows;
pub(super) use traits::{Flags, Traits};

use super::marks::MarkedRows;
use super::orders::Orders;
use super::{Kind, RowId, RowSet, RunId, Status};
use crate::error::Result;
use crate::identify::{FileKind, Identification};
use crate::source::{Control, HashAlgorithm};

/// The row numbered `n` is at place `n % CHUNK_ROWS` of the chunk `n / CHUNK_ROWS`. A chunk is small
/// enough for each line of a screen to decompress its own in one frame.
pub(super) const CHUNK_ROWS: usize = 1024;

/// Once its rows are [linked](Self::link_rows), each row's identification exists, and its parent
/// exists and has a lower number. So following parents always ends at a root.
#[derive(Debug)]
pub(crate) struct Catalog {
    pub run: RunId,
    /// Which checksum [`Node::digest`] gives.
    pub algorithm: Option<HashAlgorithm>,
    /// The distinct results, by [`Node::identification_number`].
    pub identifications: Arc<[Identification]>,
    /// The kind of each of `identifications`.
    pub kinds: Arc<[FileKind]>,
    /// The checksums that the run asks for.
    pub(super) wanted_checksums: Flags,
    /// A later date than this is after the scan, and so is wrong.
    pub(super) last_possible_year: i16,
    /// Whether addresses start with the names of the roots, and so say nothing of where those are.
    pub(super) has_relative_addresses: bool,
    chunks: Arc<[Arc<Chunk>]>,
    links: Arc<Links>,
    pub(super) orders: Arc<Orders>,
    pub(super) marks: Arc<MarkedRows>,
    /// For each chunk. Copies do not share this.
    unpacked: Vec<Unpacked>,
}

/// What follows from the rows of several chunks.
#[derive(Debug, Default)]
struct Links {
    rows: RowSet,
    /// The rows that have children.
    parents: RowSet,
    /// The rows that are inside archives.
    members: RowSet,
}

#[derive(Debug, Default)]
struct Unpacked {
    texts: OnceLock<Box<Texts>>,
    digests: Option<Box<Strings>>,
}

impl Catalog {
    pub fn new(run: RunId, algorithm: Option<HashAlgorithm>) -> Self {
        Self {
            run,
            algorithm,
            identifications: [Identification::default()].into(),
            kinds: [FileKind::Unknown].into(),
            wanted_checksums: Flags::empty(),
            last_possible_year: i16::MAX,
            has_relative_addresses: false,
            chunks: Arc::default(),
            links: Arc::default(),
            orders: Arc::default(),
            marks: Arc::default(),
            unpacked: Vec::new(),
        }
    }

    /// A copy that holds no decompressed names and no checksums.
    pub fn compressed(&self) -> Self {
        Self {
            identifications: self.identifications.clone(),
            kinds: self.kinds.clone(),
            chunks: self.chunks.clone(),
            links: self.links.clone(),
            orders: self.orders.clone(),
            marks: self.marks.clone(),
            unpacked: self.chunks.iter().map(|_| Unpacked::default()).collect(),
            ..*self
        }
    }

    /// A copy for other people's eyes. Its addresses lead to no file.
    pub fn with_relative_addresses(&self) -> Self {
        Self { has_relative_addresses: true, ..self.compressed() }
    }

    pub fn has_relative_addresses(&self) -> bool {
        self.has_relative_addresses
    }

    /// A copy that has the names of `rows` and their ancestors, and must be asked for no others.
    /// Its size depends on how many those are, however scattered they lie.
    pub(super) fn with_names_of(&self, rows: &[RowId]) -> Self {
        let mut wanted = RowSet::default();
        for node in self.among(rows) {
            for ancestor in node.lineage() {
                if !wanted.insert(ancestor.id) {
                    break;
                }
            }
        }
        let copy = self.compressed();
        wanted.to_vec().par_chunk_by(in_same_chunk).for_each(|ids| {
            let number = ids[0].index() / CHUNK_ROWS;
            if let Some(places) = places_if_few(ids) {
                let texts = self.chunks[number].texts.decompress().only(&places);
                copy.unpacked[number].texts.get_or_init(|| Box::new(texts));
            }
        });
        copy
    }

    /// Decompresses the names of `rows`, which must ascend, on all processors at once.
    pub(super) fn decompress_names(&self, rows: &[RowId]) {
        rows.par_chunk_by(in_same_chunk).for_each(|ids| _ = self.get(ids[0]).map(Node::name));
    }

    /// Holds the checksums of `ids`, which ascend and lie in one chunk. `digests` are that chunk's.
    pub(super) fn set_digests(&mut self, ids: &[RowId], digests: Strings) {
        let kept = match places_if_few(ids) {
            Some(places) => digests.only(&places),
            None => digests,
        };
        self.unpacked[ids[0].index() / CHUNK_ROWS].digests = Some(Box::new(kept));
    }

    pub(super) fn chunks(&self) -> &[Arc<Chunk>] {
        &self.chunks
    }

    /// Replaces the rows, and checks that their parents and identifications exist. `None` means
    /// that they do not.
    pub(super) fn link_rows(&mut self, chunks: Vec<Arc<Chunk>>) -> Option<()> {
        for traits in chunks.iter().flat_map(|chunk| chunk.traits()) {
            self.identifications.get(traits.identification as usize)?;
        }
        self.unpacked = chunks.iter().map(|_| Unpacked::default()).collect();
        self.chunks = chunks.into();
        self.orders = Arc::default();

        let mut links = Links::default();
        let mut last_parent = None;
        let mut is_member = false;
        for node in self.nodes() {
            let parent_id = node.parent_id();
            if parent_id != last_parent {
                last_parent = parent_id;
                is_member = false;
                if let Some(parent_id) = parent_id {
                    // The set has only the rows before this one.
                    if !links.rows.contains(parent_id) {
                        return None;
                    }
                    links.parents.insert(parent_id);
                    is_member = links.members.contains(parent_id)
                        || self.get(parent_id)?.kind() == Kind::Container;
                }
            }
            links.rows.insert(node.id);
            if is_member {
                links.members.insert(node.id);
            }
        }
        self.links = Arc::new(links);
        Some(())
    }

    /// `ids` must ascend.
    pub(super) fn set_status(&mut self, ids: &[RowId], status: Status) {
        let chunks = Arc::make_mut(&mut self.chunks);
        for ids in ids.chunk_by(in_same_chunk) {
            Arc::make_mut(&mut chunks[ids[0].index() / CHUNK_ROWS]).set_status(ids, status);
        }
    }

    /// Whether any row has a checksum of this algorithm.
    pub(super) fn has_checksums(&self, algorithm: HashAlgorithm) -> bool {
        let mut traits = self.chunks.iter().flat_map(|chunk| chunk.traits());
        traits.any(|traits| traits.flags.contains(Flags::has_checksum(algorithm)))
    }

    /// One more than the highest [`RowId::index`]: the length of a table with a place for each row.
    pub fn id_limit(&self) -> usize {
        self.chunks.last().map_or(1, |last| (self.chunks.len() - 1) * CHUNK_ROWS + last.len())
    }

    #[inline]
    pub fn get(&self, id: RowId) -> Option<Node<'_>> {
        let chunk = self.chunks.get(id.index() / CHUNK_ROWS)?;
        let (traits_number, traits) = chunk.traits_at(id.index() % CHUNK_ROWS)?;
        Some(Node { id, traits, traits_number, chunk, catalog: self })
    }

    /// Every row, parents before children.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        (1..self.id_limit() as u32).filter_map(|number| self.get(RowId::new(number)?))
    }

    /// The rows that pass `test`, which may look only at a row's kind, status, result, findings and
    /// gap, and at [`Node::has_size_zero`]. It is quick where few pass.
    ///
    /// `test` runs once for each distinct set of those values in a chunk, on a node with a
    /// placeholder for its number. Any other value that is read from that node is another row's.
    pub fn nodes_like(&self, test: impl Fn(Node) -> bool + Copy) -> impl Iterator<Item = Node<'_>> {
        self.chunks.iter().enumerate().flat_map(move |(number, chunk)| {
            let first = number * CHUNK_ROWS;
            let placeholder = RowId::new(first as u32 + 1);
            let mut passing = Vec::new();
            for (traits_number, traits) in chunk.traits().iter().enumerate() {
                let node = |id| Node { id, traits, traits_number, chunk, catalog: self };
                passing.push(placeholder.map(node).is_some_and(test));
            }
            let indexes = if passing.contains(&true) { first..first + chunk.len() } else { 0..0 };
            let nodes = indexes.filter_map(|index| self.get(RowId::new(index as u32)?));
            nodes.filter(move |node| passing[node.traits_number])
        })
    }

    pub fn rows(&self) -> &RowSet {
        &self.links.rows
    }

    /// The rows that have children.
    pub fn parents(&self) -> &RowSet {
        &self.links.parents
    }

    /// The rows that are inside archives.
    pub fn members(&self) -> &RowSet {
        &self.links.members
    }

    pub fn ids(&self) -> Vec<RowId> {
        self.rows().to_vec()
    }

    /// The rows with these numbers.
    pub fn among<'a>(&'a self, ids: &'a [RowId]) -> impl Iterator<Item = Node<'a>> + Clone {
        ids.iter().filter_map(|&id| self.get(id))
    }

    /// The rows of a set, parents before children.
    pub fn within<'a>(&'a self, rows: &'a RowSet) -> impl Iterator<Item = Node<'a>> + Clone {
        rows.iter().filter_map(|id| self.get(id))
    }

    /// Removes from `rows` those that fail `test`, which may read names but not checksums.
    pub fn retain(
        &self,
        rows: &mut RowSet,
        control: &Control,
        test: impl Fn(Node) -> bool + Sync,
    ) -> Result<()> {
        rows.retain_in_batches(|batch| {
            control.checkpoint()?;
            let catalog = self.compressed();
            batch.retain(|&id| catalog.get(id).is_some_and(&test));
            Ok(())
        })
    }
}

pub(super) fn in_same_chunk(a: &RowId, b: &RowId) -> bool {
    a.index() / CHUNK_ROWS == b.index() / CHUNK_ROWS
}

/// The places of some rows in their chunk, if they are few enough to be worth copying out of it.
fn places_if_few(ids: &[RowId]) -> Option<Vec<usize>> {
    if ids.len() >= CHUNK_ROWS / 2 {
        return None;
    }
    Some(ids.iter().map(|id| id.index() % CHUNK_ROWS).collect())
}
