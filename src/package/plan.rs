//! Where each file and folder goes in the bag. A copy keeps its name unless the user allows another.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::documents::METADATA_FOLDER;
use super::{BagLayout, BagRequest, BagVersion, first_and_more};
use crate::analysis::{Clearance, Selection};
use crate::bag::PAYLOAD_FOLDER;
use crate::error::{Error, Result};
use crate::extract::names::{folded, is_undecoded, numbered, portable};
use crate::identify::naming::windows_forbids;
use crate::profile::{Node, RowId, Tree};
use crate::source::{HashAlgorithm, Place};

pub(super) const RENAME_ADVICE: &str =
    "Exclude them, or let their copies have safe names (--rename)";

/// A file or a folder to copy.
pub(super) struct Item {
    pub id: RowId,
    /// For a member, the file on disk that holds it.
    pub source: Place,
    pub is_member: bool,
    /// From the bag's root, with `/`.
    pub path: String,
    pub is_renamed: bool,
    pub size: u64,
    pub modified: Option<i64>,
    /// The profile's main checksum, in hex.
    pub checksum: Option<(HashAlgorithm, String)>,
}

#[derive(Default)]
pub(super) struct Plan {
    /// The run's number and its start, which tell it from others.
    pub run: (u32, i64),
    /// Parents before children. An archive that is unpacked becomes a folder of its name.
    pub folders: Vec<Item>,
    /// Sorted by path.
    pub files: Vec<Item>,
    /// The sources whose names differ from an earlier one's only in case.
    pub case_twins: Vec<Place>,
    /// The sources whose names have a character that Windows forbids.
    pub forbidden_on_windows: Vec<Place>,
    /// The sources whose names may cause some other trouble on Windows.
    unportable: Vec<Place>,
    /// The sources whose names no bag can hold, each with the cause.
    refused: Vec<String>,
    empty_folders: Vec<Place>,
}

impl Plan {
    pub fn of(selection: &Selection, clearance: &Clearance, request: &BagRequest) -> Result<Self> {
        let catalog = &selection.catalog;
        let tree = Tree::by_uri(catalog, clearance.in_bag.to_vec());
        let mut plan = Self { run: (selection.run.id.0, selection.run.started), ..Self::default() };
        let mut pending = vec![(None, PAYLOAD_FOLDER.to_owned())];
        while let Some((parent, folder_path)) = pending.pop() {
            let nodes: Vec<_> = catalog.among(tree.children(parent)).collect();
            if nodes.is_empty()
                && let Some(folder) = parent.and_then(|id| catalog.get(id))
            {
                plan.empty_folders.push(source_of(folder)?);
            }
            let names = if parent.is_none() && request.layout == BagLayout::Archivematica {
                distinct_names(&nodes, Some(METADATA_FOLDER))
            } else if parent.is_none()
                || request.renames
                || nodes.iter().any(|node| node.is_member())
            {
                // Roots come from different folders, so they may share a name, or be named `C:\`.
                distinct_names(&nodes, None)
            } else {
                plan.check_names(&nodes)?;
                nodes.iter().map(|node| node.name().to_owned()).collect()
            };
            for (node, name) in nodes.into_iter().zip(names) {
                let item = Item {
                    id: node.id,
                    source: source_of(node.file_on_disk())?,
                    is_member: node.is_member(),
                    path: format!("{folder_path}/{name}"),
                    is_renamed: name.as_bytes() != node.name_bytes(),
                    size: node.size().unwrap_or(0),
                    modified: node.modified(),
                    checksum: None,
                };
                if !clearance.payload.contains(node.id) {
                    pending.push((Some(node.id), item.path.clone()));
                    plan.folders.push(item);
                } else {
                    plan.files.push(item);
                }
            }
        }
        if let Some(refused) = first_and_more(&plan.refused) {
            let message = format!("a bag cannot hold these names: {refused}. {RENAME_ADVICE}");
            return Err(Error::invalid(message));
        }
        if request.version == BagVersion::Draft {
            plan.check_no_path_looks_escaped()?;
        }
        if plan.files.is_empty() {
            return Err(Error::new(
                "there is no file to package: all are left out, or there are none",
            ));
        }
        plan.files.sort_unstable_by(|a, b| a.path.cmp(&b.path));
        plan.read_checksums(selection)?;
        Ok(plan)
    }

    /// Notes what is wrong with the names of one folder's entries.
    fn check_names(&mut self, nodes: &[Node]) -> Result<()> {
        let mut composed = HashSet::new();
        let mut in_upper_case = HashSet::new();
        for &node in nodes {
            let name = node.name();
            let refusal = if is_undecoded(node) {
                Some("it is not valid Unicode")
            } else if matches!(name, "" | ".") || name.split('\\').any(|part| part == "..") {
                Some("it would lead to another folder")
            } else if !composed.insert(name.nfc().collect::<String>()) {
                Some("it differs from another only in its Unicode normalisation")
            } else {
                None
            };
            if let Some(cause) = refusal {
                self.refused.push(format!("{} ({cause})", source_of(node)?));
                continue;
            }
            if !in_upper_case.insert(folded(name)) {
                self.case_twins.push(source_of(node)?);
            }
            if name.contains(|letter: char| letter < ' ' || windows_forbids(letter)) {
                self.forbidden_on_windows.push(source_of(node)?);
            }
            if portable(node) != name {
                self.unportable.push(source_of(node)?);
            }
        }
        Ok(())
    }

    /// Version 0.97 writes a line end as `%0A` or `%0D`, and has no way to write those themselves.
    fn check_no_path_looks_escaped(&self) -> Result<()> {
        let mut sources = Vec::new();
        for file in &self.files {
            let path = file.path.to_ascii_uppercase();
            if path.contains("%0A") || path.contains("%0D") {
                sources.push(&file.source);
            }
        }
        let Some(examples) = first_and_more(&sources) else { return Ok(()) };
        Err(Error::invalid(format!(
            "BagIt 0.97 takes %0A and %0D in a path for line ends: {examples}. Use version 1.0"
        )))
    }

    fn read_checksums(&mut self, selection: &Selection) -> Result<()> {
        let Some(algorithm) = selection.catalog.algorithm else { return Ok(()) };
        let mut files: HashMap<_, _> = self.files.iter_mut().map(|file| (file.id, file)).collect();
        let mut ids: Vec<_> = files.keys().copied().collect();
        ids.sort_unstable();
        selection.visit(&ids, |node| {
            if let Some(file) = files.get_mut(&node.id).filter(|_| node.has_digest()) {
                file.checksum = Some((algorithm, hex::encode(node.digest())));
            }
            Ok(())
        })
    }

    pub fn bytes(&self) -> u64 {
        self.files.iter().fold(0, |sum, file| sum.saturating_add(file.size))
    }

    pub fn renamed(&self) -> impl Iterator<Item = &Item> {
        self.folders.iter().chain(&self.files).filter(|item| item.is_renamed && !item.is_member)
    }

    pub fn unpacked(&self) -> impl Iterator<Item = &Item> {
        self.files.iter().filter(|file| file.is_member)
    }

    pub fn warnings(&self, version: BagVersion) -> Vec<String> {
        let renamed: Vec<_> = self.renamed().map(|item| item.source.clone()).collect();
        let mut with_percent = Vec::new();
        if version == BagVersion::Rfc8493 {
            let files = self.files.iter().filter(|file| file.path.contains('%'));
            with_percent.extend(files.map(|file| file.source.clone()));
        }
        let misread = self.files.iter().filter(|file| is_misread_by_python(&file.path));
        let misread: Vec<_> = misread.map(|file| file.source.clone()).collect();
        let cases = [
            (
                &with_percent,
                "A path has a % sign. BagIt 1.0 writes it as %25, which bagit-python 1.9 wrongly \
                 rejects; version 0.97 (--bagit-version 0.97) leaves it as it is",
            ),
            (
                &misread,
                "A path ends with white space or has an unusual line break, so bagit-python 1.9 \
                 will wrongly reject the bag",
            ),
            (&self.case_twins, "Names differ only in case, so Windows and macOS cannot hold both"),
            (
                &self.unportable,
                "A name may not survive on Windows, unless it is changed (--rename)",
            ),
            (&renamed, "A copy has another name than its source, as renamed.csv records"),
            (&self.empty_folders, "An empty folder is copied, but no manifest can list it"),
        ];
        let mut warnings = Vec::new();
        for (places, text) in cases {
            if let Some(examples) = first_and_more(places) {
                warnings.push(format!("{text}: {examples}."));
            }
        }
        warnings
    }
}

/// bagit-python trims each line of a manifest, and ends one wherever Python's `splitlines` does.
/// CR and LF are safe, because they are escaped.
fn is_misread_by_python(path: &str) -> bool {
    let is_trimmed = |last: char| last.is_whitespace() && !matches!(last, '\r' | '\n');
    let ends_line = |letter: char| {
        matches!(
            letter,
            '\u{B}' | '\u{C}' | '\u{1C}'..='\u{1E}' | '\u{85}' | '\u{2028}' | '\u{2029}'
        )
    };
    path.ends_with(is_trimmed) || path.contains(ends_line)
}

fn source_of(node: Node) -> Result<Place> {
    node.address().place().ok_or_else(|| Error::new("it is inside an archive").about(node.name()))
}

/// Names that every system can hold, and tell apart. A name that is fine already is not taken from
/// its owner.
fn distinct_names(nodes: &[Node], reserved: Option<&str>) -> Vec<String> {
    // Each folded name in use, with the last number that was put on it.
    let mut taken: HashMap<String, u64> =
        reserved.map(|name| (folded(name), 1)).into_iter().collect();
    let mut kept = Vec::new();
    for &node in nodes {
        let name = node.name();
        let is_fine = !is_undecoded(node) && portable(node) == name;
        kept.push(is_fine && taken.insert(folded(name), 1).is_none());
    }
    let mut names = Vec::new();
    for (&node, is_kept) in nodes.iter().zip(kept) {
        if is_kept {
            names.push(node.name().to_owned());
            continue;
        }
        let wanted = portable(node).replace(char::REPLACEMENT_CHARACTER, "_");
        let mut number = taken.get(&folded(&wanted)).copied().unwrap_or(1);
        while taken.contains_key(&folded(&numbered(&wanted, number))) {
            number += 1;
        }
        let name = numbered(&wanted, number);
        taken.insert(folded(&name), 1);
        taken.insert(folded(&wanted), number);
        names.push(name);
    }
    names
}
