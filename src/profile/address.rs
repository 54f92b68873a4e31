//! A row's URI and FILE_PATH, in DROID's forms.
//!
//! | The row | URI | FILE_PATH |
//! |---|---|---|
//! | A file | `file:/d/a%20b.txt` | `/d/a b.txt` |
//! | A folder | `file:/d/` | `/d` |
//! | A member | `zip:file:///d/a.zip!/b.txt` | `zip:/d/a.zip!/b.txt` |
//! | A file on Windows | `file:/C:/d/a.txt` | `C:\d\a.txt` |
//! | A member, for other people | `zip:file:d/a.zip!/b.txt` | `zip:d/a.zip!/b.txt` |
//!
//! Addresses are not stored. Each follows from its parent's, and from the row's name.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode, percent_encode_byte};

use super::{Kind, Locator, Node, Record, RowId};
use crate::archive::ArchiveType;
use crate::platform::is_windows_path;
use crate::source::{Name, Place};

/// Outside archives, every byte is escaped but letters, digits and these.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_').remove(b'*').remove(b'/');

/// Where a row is, in a form from which its children's addresses follow.
#[derive(Debug, Clone, Default)]
pub(crate) struct Address {
    /// The archives around the row, outermost first.
    archives: Vec<ArchiveType>,
    /// With forward slashes, and `!/` after each archive. A folder's has no closing slash.
    location: Vec<u8>,
    /// Where in `location` the innermost archive's own paths begin.
    member_start: usize,
    /// Decided by the root's form, since a profile may be read on another system than made it.
    is_windows: bool,
    is_folder: bool,
    /// It starts with its root's name.
    is_relative: bool,
    /// The URI and FILE_PATH of an imported row, which are used as they came.
    imported: Option<(String, String)>,
}

const S3_PREFIX: &str = "s3://";

/// What a row adds to its parent's address.
struct Step<'a> {
    has_parent: bool,
    /// The parent's type, if it is an archive.
    parent_archive: Option<ArchiveType>,
    name: &'a str,
    raw_name: &'a [u8],
    locator: Option<&'a Locator>,
    is_folder: bool,
    is_relative: bool,
}

impl Address {
    fn root(path: &[u8]) -> Self {
        let is_windows = is_windows_path(path);
        let mut location = path.to_vec();
        if is_windows {
            replace_byte(&mut location, b'\\', b'/');
        }
        Self { location, is_windows, ..Self::default() }
    }

    /// The address of a row that is not yet in a catalog. `parent` has its type with it, if it is
    /// an archive.
    pub fn of(parent: Option<(&Self, Option<ArchiveType>)>, record: &Record) -> Self {
        let mut address = parent.map(|(address, _)| address.clone()).unwrap_or_default();
        address.advance(&Step {
            has_parent: parent.is_some(),
            parent_archive: parent.and_then(|(_, archive)| archive),
            name: &record.name.text,
            raw_name: record.name.bytes(),
            locator: record.locator.as_deref(),
            is_folder: record.kind == Kind::Folder,
            is_relative: false,
        });
        address
    }

    /// Turns a parent's address into its child's.
    fn advance(&mut self, step: &Step) {
        let root = step.locator.and_then(|locator| locator.root.as_ref());
        if step.is_relative && !step.has_parent {
            // An imported root may have its whole path for a name.
            let name =
                step.raw_name.rsplit(|byte| b"/\\".contains(byte)).find(|name| !name.is_empty());
            let location = name.unwrap_or(b".").to_vec();
            *self = Self { location, is_relative: true, ..Self::default() };
        } else if let Some(root) = root.filter(|_| !step.is_relative) {
            *self = Self::root(root.bytes());
        } else if step.has_parent {
            self.append_name(step);
        } else {
            *self = Self::root(step.raw_name);
        }
        self.is_folder = step.is_folder;
        let locator = step.locator.filter(|_| !step.is_relative);
        self.imported = locator.and_then(|locator| locator.imported.clone());
    }

    fn append_name(&mut self, step: &Step) {
        if let Some(kind) = step.parent_archive {
            self.archives.push(kind);
            self.location.extend(b"!/");
            self.member_start = self.location.len();
        } else if !self.location.ends_with(b"/") || (self.is_in_s3() && !self.is_member()) {
            // A key in S3 can have two slashes in a row, so there the slash is always added.
            self.location.push(b'/');
        }
        if let Some(web_address) = step.locator.and_then(|locator| locator.member.as_ref()) {
            self.location.truncate(self.member_start);
            self.location.extend(web_address.as_bytes());
        } else if step.name.contains(char::REPLACEMENT_CHARACTER) {
            // The name could not be decoded, so only its bytes tell it from others.
            self.location.extend(step.raw_name);
        } else {
            self.location.extend(step.name.as_bytes());
        }
    }

    fn is_in_s3(&self) -> bool {
        self.location.starts_with(S3_PREFIX.as_bytes())
    }

    fn is_member(&self) -> bool {
        !self.archives.is_empty()
    }

    pub fn uri(&self) -> String {
        if let Some((uri, _)) = &self.imported {
            return uri.clone();
        }
        let mut uri = String::with_capacity(self.location.len() + 32);
        for kind in self.archives.iter().rev() {
            uri.push_str(kind.scheme());
            uri.push(':');
        }
        uri.push_str(self.file_scheme());
        let (unescaped, rest) = self.location.split_at(self.unescaped_length());
        uri.push_str(&String::from_utf8_lossy(unescaped));
        if self.is_member() {
            escape_member_location(rest, &mut uri);
        } else {
            uri.extend(percent_encode(rest, ESCAPED));
        }
        if self.is_folder && !uri.ends_with('/') {
            uri.push('/');
        }
        uri
    }

    /// What comes before the location in a URI. Except on a share, a member's has two more slashes
    /// than a file's.
    fn file_scheme(&self) -> &'static str {
        if self.is_in_s3() {
            return "";
        }
        if self.is_relative {
            return "file:";
        }
        let is_share = self.location.starts_with(b"//");
        if is_share {
            return "file://";
        }
        if self.is_windows {
            // The location starts with a drive, so the scheme supplies the slash before it.
            return if self.is_member() { "file:///" } else { "file:/" };
        }
        if self.is_member() { "file://" } else { "file:" }
    }

    /// How much of the location is a scheme or a drive, whose colon must not be escaped.
    fn unescaped_length(&self) -> usize {
        if self.is_in_s3() {
            S3_PREFIX.len()
        } else if self.is_windows && !self.location.starts_with(b"//") {
            "C:".len().min(self.location.len())
        } else {
            0
        }
    }

    /// The whole path, in the bytes that the file system uses.
    pub fn path_bytes(&self) -> Vec<u8> {
        if let Some((_, path)) = &self.imported {
            return path.clone().into_bytes();
        }
        let mut path = Vec::with_capacity(self.location.len() + 16);
        for kind in self.archives.iter().rev() {
            path.extend(kind.key().as_bytes());
            path.push(b':');
        }
        if self.is_windows && self.is_member() && !self.location.starts_with(b"/") {
            path.push(b'/');
        }
        path.extend(&self.location);
        if self.is_folder && self.is_member() && !path.ends_with(b"/") {
            path.push(b'/');
        }
        if self.is_windows {
            replace_byte(&mut path, b'/', b'\\');
        }
        path
    }

    pub fn path(&self) -> String {
        String::from_utf8(self.path_bytes())
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }

    /// Where the row is on disk or in a store, unless it is inside an archive.
    pub fn place(&self) -> Option<Place> {
        if self.is_member() || self.is_relative {
            return None;
        }
        Some(Place::from_address(&Name::from_bytes(&self.path_bytes())))
    }
}

fn replace_byte(bytes: &mut [u8], old: u8, new: u8) {
    for byte in bytes {
        if *byte == old {
            *byte = new;
        }
    }
}

/// Inside archives, letters of every script and most punctuation stay as they are.
fn escape_member_location(bytes: &[u8], uri: &mut String) {
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control()
                || character.is_whitespace()
                || "%#\"<>\\^`{|}".contains(character)
            {
                uri.extend(character.encode_utf8(&mut [0; 4]).bytes().map(percent_encode_byte));
            } else {
                uri.push(character);
            }
        }
        uri.extend(chunk.invalid().iter().copied().map(percent_encode_byte));
    }
}

impl<'a> Node<'a> {
    pub fn address(self) -> Address {
        let lineage: Vec<_> = self.lineage().collect();
        let mut address = Address::default();
        for node in lineage.into_iter().rev() {
            address.advance(&node.step());
        }
        address
    }

    /// The names from the scanned folder down, as in `d/box.zip!/a.txt`.
    pub fn short_path(self) -> String {
        let mut parts = vec![self.name()];
        for above in self.lineage().skip(1) {
            parts.extend([if above.is_folder() { "/" } else { "!/" }, above.name()]);
        }
        parts.into_iter().rev().collect()
    }

    fn step(self) -> Step<'a> {
        let parent = self.parent();
        Step {
            has_parent: parent.is_some(),
            parent_archive: parent.and_then(Node::archive),
            name: self.name(),
            raw_name: self.name_bytes(),
            locator: self.locator(),
            is_folder: self.is_folder(),
            is_relative: self.catalog().has_relative_addresses,
        }
    }
}

/// Gives the addresses of many rows of one catalog, quickly when neighbours share a parent.
#[derive(Default)]
pub(crate) struct Addresses {
    last_parent: Option<RowId>,
    last_parent_address: Address,
}

impl Addresses {
    pub fn of(&mut self, node: Node) -> Address {
        let Some(parent) = node.parent() else { return node.address() };
        if self.last_parent != Some(parent.id) {
            self.last_parent = Some(parent.id);
            self.last_parent_address = parent.address();
        }
        let mut address = self.last_parent_address.clone();
        address.advance(&node.step());
        address
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_keeps_the_form_of_the_system_that_scanned_it() {
        for (root, uri, path) in [
            (r"C:\", "file:/C:/a%20b.", r"C:\a b."),
            (r"C:\d", "file:/C:/d/a%20b.", r"C:\d\a b."),
            (r"\\server\share\", "file:////server/share/a%20b.", r"\\server\share\a b."),
            (r"/d\e", "file:/d%5Ce/a%20b.", r"/d\e/a b."),
            ("/:d", "file:/%3Ad/a%20b.", "/:d/a b."),
        ] {
            let mut address = Address::root(root.as_bytes());
            address.advance(&Step {
                has_parent: true,
                parent_archive: None,
                name: "a b.",
                raw_name: b"a b.",
                locator: None,
                is_folder: false,
                is_relative: false,
            });
            assert_eq!(address.uri(), uri);
            assert_eq!(address.path(), path);
        }
    }
}
