//! Finds the rows that a typed address names.
//!
//! An address is a file's path, and then `!/` and a path inside it for each archive, as in
//! `box.tar!/a.zip!/b.pdf`. A row's FILE_PATH and its URI are accepted too. A name can itself end
//! with `!`, so each separator is only a place where the file's path may end.

use std::ffi::OsStr;

use super::Target;
use crate::analysis::Selection;
use crate::archive::ArchiveType;
use crate::error::{Error, ErrorKind, Result};
use crate::platform;
use crate::profile::{Node, Tree};
use crate::source::{EntryKind, Place};

/// An address, with no schemes and no escapes.
pub(crate) struct MemberAddress(Vec<u8>);

/// One way to read an address.
struct Reading {
    file: Place,
    /// With forward slashes. Empty for all of the file's members.
    inner_path: Vec<u8>,
}

impl MemberAddress {
    pub fn parse(text: &OsStr) -> Self {
        let mut rest = text.as_encoded_bytes();
        while let Some(after) = strip_archive_scheme(rest) {
            rest = after;
        }
        let mut bytes = rest.to_vec();
        if let Some(escaped) = rest.strip_prefix(b"file:") {
            let escaped = escaped.strip_prefix(b"//").unwrap_or(escaped);
            bytes = percent_encoding::percent_decode(escaped).collect();
        }
        // Both forms have a slash before a drive.
        if matches!(bytes[..], [b'/' | b'\\', _, b':', ..]) && cfg!(windows) {
            bytes.remove(0);
        }
        Self(bytes)
    }

    /// How many archives an address is inside, if it starts with schemes that say so.
    pub fn stated_depth(text: &OsStr) -> Option<usize> {
        let mut rest = text.as_encoded_bytes();
        let mut depth = 0;
        while let Some(after) = strip_archive_scheme(rest) {
            rest = after;
            depth += 1;
        }
        (depth > 0 || rest.starts_with(b"file:")).then_some(depth)
    }

    pub fn has_separator(&self) -> bool {
        self.separators().next().is_some()
    }

    /// How many archives deep the address can go.
    pub fn depth(&self) -> u32 {
        self.separators().count().max(1) as u32
    }

    fn separators(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&at| matches!(self.0[at..], [b'!', b'/' | b'\\', ..]))
    }

    /// Shortest file path first. In the last, the whole address is a file's path.
    fn readings(&self) -> Result<Vec<Reading>> {
        let mut readings = Vec::new();
        for at in self.separators().chain([self.0.len()]) {
            let mut inner_path = self.0.get(at + 2..).unwrap_or_default().to_vec();
            if self.0.get(at + 1) == Some(&b'\\') {
                for byte in inner_path.iter_mut().filter(|byte| **byte == b'\\') {
                    *byte = b'/';
                }
            }
            let file = Place::parse(&platform::os_string(&self.0[..at]))?;
            readings.push(Reading { file, inner_path });
        }
        Ok(readings)
    }

    /// Each absolute path that the address may mean, with `!/` after each archive.
    pub fn whole_paths(&self) -> Result<Vec<Vec<u8>>> {
        let mut paths = Vec::new();
        for Reading { file, inner_path } in self.readings()? {
            let separator: &[u8] = if inner_path.is_empty() { b"" } else { b"!/" };
            paths.push([file.address().bytes(), separator, &inner_path].concat());
        }
        // A folder named `a!` must not be taken for the file `a`.
        paths.reverse();
        Ok(paths)
    }

    /// The file that the address starts with.
    pub fn file_on_disk(&self) -> Result<Place> {
        let mut first_error = None;
        for reading in self.readings()? {
            match reading.file.kind() {
                Ok(EntryKind::Folder) => {}
                Ok(_) => return Ok(reading.file),
                Err(error) => _ = first_error.get_or_insert(Error::from(error)),
            }
        }
        Err(first_error.unwrap_or_else(|| Error::usage("it is a folder, not an archive")))
    }

    /// Never empty. There are several if an archive holds one name more than once.
    pub fn find<'a>(&self, selection: &'a Selection, tree: &Tree) -> Result<Vec<Target<'a>>> {
        for Reading { file, inner_path } in self.readings()? {
            let Some(archive) = row_of_file(selection, &file) else { continue };
            let targets = find_inside(archive, &inner_path, tree);
            if !targets.is_empty() {
                return Ok(targets);
            }
            let cause = if !archive.status().is_settled() {
                format!("{file} was not read in full: {}", selection.cause_of_gap(archive)?)
            } else if archive.archive().is_none() {
                format!("{file} was not opened as an archive")
            } else {
                format!("{file} has no such member")
            };
            return Err(Error::of_kind(ErrorKind::NotFound, cause));
        }
        Err(Error::of_kind(ErrorKind::NotFound, "the profile has no such archive"))
    }
}

fn strip_archive_scheme(address: &[u8]) -> Option<&[u8]> {
    let colon = address.iter().position(|&byte| byte == b':')?;
    // One letter and a colon is a drive.
    let scheme = std::str::from_utf8(&address[..colon]).ok().filter(|scheme| scheme.len() > 1)?;
    ArchiveType::from_key(scheme)?;
    Some(&address[colon + 1..])
}

fn row_of_file<'a>(selection: &'a Selection, file: &Place) -> Option<Node<'a>> {
    let name = file.name();
    selection.nodes().find(|node| {
        !node.is_member()
            && !node.is_folder()
            && node.name_bytes().ends_with(name.bytes())
            && node.address().place().as_ref() == Some(file)
    })
}

fn find_inside<'a>(archive: Node<'a>, path: &[u8], tree: &Tree) -> Vec<Target<'a>> {
    let mut found = Vec::new();
    // Rows that the path may lead through, each with what is left of the path.
    let mut to_search = vec![(archive, path)];
    while let Some((parent, rest)) = to_search.pop() {
        if rest.is_empty() && parent.archive().is_some() {
            found.push(Target::MembersOf(parent));
            continue;
        }
        // A web archive's folders are the host and the path of a web address.
        if matches!(parent.archive(), Some(ArchiveType::Warc | ArchiveType::Arc))
            && let Some(address) = rest.strip_prefix(b"http://").or(rest.strip_prefix(b"https://"))
        {
            to_search.push((parent, address));
        }
        for &id in tree.children(Some(parent.id)) {
            let Some(child) = parent.catalog().get(id) else { continue };
            // The FILE_PATH of a web archive's member has only its name, whatever folders it is in.
            if child.is_folder() && child.locator().is_some_and(|found| found.member.is_some()) {
                to_search.push((child, rest));
            }
            let after_name = rest.strip_prefix(child.name().as_bytes());
            match after_name.or(rest.strip_prefix(child.name_bytes())) {
                Some([]) => found.push(Target::Row(child)),
                Some([b'/']) if child.is_folder() => found.push(Target::Row(child)),
                Some([b'/', below @ ..]) if child.is_folder() => to_search.push((child, below)),
                Some([b'!', b'/', below @ ..]) if child.archive().is_some() => {
                    to_search.push((child, below));
                }
                Some(_) | None => {}
            }
        }
    }
    found
}
