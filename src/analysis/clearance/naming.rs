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
    /// The ends of the secrets' paths. Most runs never need them.
    paths: OnceLock<Result<Names>>,
}

impl<'c> Lists<'c> {
    pub fn new(catalog: &'c Catalog, secrets: &'c RowSet) -> Self {
        Self { catalog, secrets, paths: OnceLock::new() }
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

    /// Whether a file with this name may be a profile, an export, a list of checksums, or one of a
    /// bag's documents. A workbook is searched by its parts.
    pub fn may_be_of_collection(name: &str) -> bool {
        const EXTENSIONS: [&str; 9] =
            [EXTENSION, "csv", "tsv", "json", "jsonl", "md5", "sha1", "sha256", "sha512"];
        const NAMES: [&str; 3] = ["premis.xml", "collection-report.html", "sharedStrings.xml"];
        EXTENSIONS.iter().any(|extension| has_extension(name, extension))
            || NAMES.contains(&name)
            || (name.starts_with("sheet") && has_extension(name, "xml"))
            || (name.starts_with("manifest") && has_extension(name, "txt"))
            || name.ends_with("SUMS")
    }

    pub fn of_collection(&self, name: &str, bytes: &Shared) -> Result<Option<String>> {
        if has_extension(name, EXTENSION) {
            return Ok(Some("is a profile, which may have restricted names and notes".to_owned()));
        }
        if !Self::may_be_of_collection(name) {
            return Ok(None);
        }
        let paths = self.paths.get_or_init(|| self.ends_of_paths());
        let path = paths.as_ref().map_err(Error::clone)?.first_in(bytes, self.catalog)?;
        Ok(path.map(|path| format!("lists the withheld {path}")))
    }

    /// A name alone is too common. So each has its folder's name before it, or stands as it does in
    /// a list of checksums or in a quoted cell.
    fn ends_of_paths(&self) -> Result<Names> {
        let mut spellings = HashMap::default();
        for file in self.catalog.within(self.secrets).filter(|row| !row.is_folder()) {
            let name = file.name();
            let mut forms = vec![format!("  {name}\n"), format!(" *{name}"), format!(" ./{name}")];
            if name.contains('.') {
                forms.push(format!("\"{name}\""));
            }
            if let Some(parent) = file.parent() {
                let mark = if parent.is_folder() { "" } else { "!" };
                let separators = ["/", "\\", "\\\\"];
                forms.extend(
                    separators.map(|slash| format!("{}{mark}{slash}{name}", parent.name())),
                );
            }
            spellings.extend(forms.into_iter().map(|form| (form.into_bytes(), file.id)));
        }
        Names::new(spellings)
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
