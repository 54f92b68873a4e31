//! Files that have no restricted content, but give away a secret's name.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use aho_corasick::AhoCorasick;
use foldhash::HashMap;

use super::name_in_icloud;
use crate::error::{Error, Result};
use crate::output::is_earlier_output;
use crate::profile::{Catalog, EXTENSION, Node, RowId, RowSet, Tree};
use crate::source::{Reader, Shared};

/// These hold the names of the files beside them, and the second holds thumbnails too.
pub(super) const FOLDER_LISTS: [&str; 2] = [".DS_Store", "Thumbs.db"];

/// Whether a row that gives `secret` away has been cleared by name since that was restricted.
fn is_cleared(row: Node, secret: Node) -> bool {
    row.kept_by_name().map(|at| at.order) > secret.restriction().map(|at| at.order)
}

/// The files outside `withheld` in which a Mac keeps part of a secret, under a form of its name:
/// beside it, or in a folder of the same name below `__MACOSX`. Each has a phrase about it.
pub(super) fn companions(
    catalog: &Catalog,
    secrets: &RowSet,
    withheld: &RowSet,
) -> BTreeMap<RowId, String> {
    fn folder_name(row: Node<'_>) -> &str {
        let mut folders = row.lineage().skip(1).map(Node::name);
        folders.find(|&name| name != "__MACOSX").unwrap_or_default()
    }
    let mut by_owner: HashMap<(&str, &str), Vec<Node>> = HashMap::default();
    for row in catalog.nodes().filter(|row| !row.is_folder() && !withheld.contains(row.id)) {
        let name = row.name();
        let owner = name.strip_prefix("._").or(name.strip_suffix(" (resource fork)"));
        if let Some(owner) = owner.or(name_in_icloud(name)) {
            by_owner.entry((folder_name(row), owner)).or_default().push(row);
        }
    }
    let mut found = BTreeMap::new();
    for owner in catalog.within(secrets) {
        if by_owner.is_empty() {
            break;
        }
        for row in by_owner.remove(&(folder_name(owner), owner.name())).unwrap_or_default() {
            if !is_cleared(row, owner) {
                found.insert(row.id, format!("it belongs to the withheld {}", owner.short_path()));
            }
        }
    }
    found
}

/// Finds any of many spellings of rows' names.
struct Names {
    searcher: AhoCorasick,
    rows: Vec<RowId>,
}

impl Names {
    fn new(mut spellings: HashMap<Vec<u8>, RowId>) -> Result<Self> {
        spellings.remove(&Vec::new());
        let (patterns, rows): (Vec<_>, Vec<_>) = spellings.into_iter().unzip();
        Ok(Self { searcher: AhoCorasick::new(patterns).map_err(Error::new)?, rows })
    }

    /// The path of the first that is in `bytes`.
    fn first_in(&self, bytes: &Shared, catalog: &Catalog) -> Result<Option<String>> {
        if self.rows.is_empty() {
            return Ok(None);
        }
        let found = self.searcher.stream_find_iter(Reader::new(bytes)).next().transpose()?;
        let row = found.and_then(|found| catalog.get(self.rows[found.pattern().as_usize()]));
        Ok(row.map(Node::short_path))
    }
}

/// Searches lists of files for the secrets of one run. Each result is a phrase that lacks its subject.
pub(super) struct Lists<'c> {
    catalog: &'c Catalog,
    secrets: &'c RowSet,
    /// The secrets' names as the ends of paths in a CSV. Most runs never need them.
    in_cells: OnceLock<Result<Names>>,
}

impl<'c> Lists<'c> {
    pub fn new(catalog: &'c Catalog, secrets: &'c RowSet) -> Self {
        Self { catalog, secrets, in_cells: OnceLock::new() }
    }

    /// `list` is one of [`FOLDER_LISTS`].
    pub fn of_folder(&self, list: Node, bytes: &Shared, tree: &Tree) -> Result<Option<String>> {
        let mut spellings = HashMap::default();
        for row in self.catalog.among(tree.children(list.parent_id())) {
            if self.secrets.contains(row.id) && !is_cleared(list, row) {
                for to_bytes in [u16::to_be_bytes, u16::to_le_bytes] {
                    spellings
                        .insert(row.name().encode_utf16().flat_map(to_bytes).collect(), row.id);
                }
            }
        }
        let path = Names::new(spellings)?.first_in(bytes, self.catalog)?;
        Ok(path.map(|path| format!("names, and may show, the withheld {path}")))
    }

    /// Whether [`Self::of_collection`] may find anything in a file with this name.
    pub fn may_be_of_collection(name: &str) -> bool {
        has_extension(name, EXTENSION) || has_extension(name, "csv")
    }

    /// For a profile, or for a CSV with DROID's column of paths, as exports and logs have.
    pub fn of_collection(&self, name: &str, bytes: &Shared) -> Result<Option<String>> {
        const HEADER_LENGTH: usize = 512;
        if has_extension(name, EXTENSION) {
            return Ok(Some("is a profile, which may have restricted names and notes".to_owned()));
        }
        if !has_extension(name, "csv")
            || memchr::memmem::find(&bytes.read_up_to(0, HEADER_LENGTH)?, b"FILE_PATH").is_none()
        {
            return Ok(None);
        }
        let names = self.in_cells.get_or_init(|| {
            let mut spellings = HashMap::default();
            for row in self.catalog.within(self.secrets) {
                for (before, after) in [('/', '"'), ('/', ','), ('\\', '"'), ('\\', ',')] {
                    spellings.insert(format!("{before}{}{after}", row.name()).into(), row.id);
                }
            }
            Names::new(spellings)
        });
        let path = names.as_ref().map_err(Error::clone)?.first_in(bytes, self.catalog)?;
        Ok(path.map(|path| format!("lists the withheld {path}")))
    }
}

/// A phrase that lacks its subject, if the file is an output that was saved in the collection.
pub(super) fn as_own_output(file: Node) -> Option<String> {
    let is_output = file.address().place()?.path().is_some_and(is_earlier_output);
    is_output.then(|| "is Stocktake's own, and may have restricted names and notes".to_owned())
}

fn has_extension(name: &str, extension: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, last)| last.eq_ignore_ascii_case(extension))
}
