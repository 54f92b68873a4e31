//! The path under which a file's mark is stored.

use std::fmt;

use crate::platform::is_windows_path;
use crate::profile::{Catalog, Kind, Node, RowId};
use crate::source::Place;

/// A path in the bytes of its stored names, with forward slashes on every system, `!/` after each
/// archive, and no closing slash. An archive that holds one name twice has one identity for both.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Identity(pub(super) Vec<u8>);

impl Identity {
    /// `path` is a whole path, in the form of any system.
    pub fn of_path(path: &[u8]) -> Self {
        let mut bytes = path.to_vec();
        if is_windows_path(path) {
            for byte in bytes.iter_mut().filter(|byte| **byte == b'\\') {
                *byte = b'/';
            }
        }
        while bytes.ends_with(b"/") {
            bytes.pop();
        }
        Self(bytes)
    }

    pub fn of_place(place: &Place) -> Self {
        Self::of_path(place.address().bytes())
    }

    pub fn of_member(archive: Node, path_inside: &str) -> Self {
        Self([&Self::of(archive).0, &b"!/"[..], path_inside.as_bytes()].concat())
    }

    pub fn of(node: Node) -> Self {
        let Some(parent) = node.parent() else {
            let root = node.locator().and_then(|locator| locator.root.as_ref());
            return Self::of_path(root.map_or(node.name_bytes(), |root| root.bytes()));
        };
        let mut names = vec![node.name_bytes()];
        let mut root = parent;
        while let Some(above) = root.parent() {
            names.extend([separator_after(root), root.name_bytes()]);
            root = above;
        }
        let mut identity = Self::of(root);
        identity.0.extend(separator_after(root));
        identity.0.extend(names.into_iter().rev().flatten());
        identity
    }

    /// The identities of `rows`, which are found quickest if they ascend.
    pub fn of_rows(catalog: &Catalog, rows: &[RowId]) -> Vec<Self> {
        let mut identities = Vec::with_capacity(rows.len());
        let mut last_parent = None;
        let mut prefix = Vec::new();
        for batch in rows.chunks(catalog.excerpt_length()) {
            for node in catalog.with_names_of(batch).among(batch) {
                let Some(parent) = node.parent() else {
                    identities.push(Self::of(node));
                    continue;
                };
                if last_parent != Some(parent.id) {
                    last_parent = Some(parent.id);
                    prefix = [&Self::of(parent).0, separator_after(parent)].concat();
                }
                identities.push(Self([&prefix, node.name_bytes()].concat()));
            }
        }
        identities
    }

    /// A key that sorts the shortest path first.
    pub fn by_length(&self) -> (usize, &[u8]) {
        (self.0.len(), &self.0)
    }

    /// What follows `outer`, with its separator, if this is `outer` or lies below it.
    pub fn after(&self, outer: &Self) -> Option<&[u8]> {
        let rest = self.0.strip_prefix(&outer.0[..])?;
        matches!(rest, [] | [b'/', ..]).then_some(rest)
    }

    /// The longest path that each of `paths` is, or lies below.
    pub fn common_folder(paths: &[Self]) -> Option<Self> {
        let mut common = paths.first()?.clone();
        for path in paths {
            while path.after(&common).is_none() {
                common.0.truncate(memchr::memrchr(b'/', &common.0)?);
            }
        }
        Some(common)
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(if self.0.is_empty() { b"/" } else { &self.0 }))
    }
}

/// What stands between a row's identity and the names of its children.
pub(super) fn separator_after(parent: Node) -> &'static [u8] {
    if parent.kind() == Kind::Container { b"!/" } else { b"/" }
}

/// Which of a row's ancestors are archives: bit `n` is for the one `n + 1` levels up. It tells a
/// member of `box.zip` from a file in a folder named `box.zip!`, which has the same identity.
pub(super) fn nesting_of(node: Node) -> i64 {
    let mut bits = 0;
    for (above, level) in node.lineage().skip(1).zip(0..i64::BITS - 1) {
        bits |= i64::from(above.kind() == Kind::Container) << level;
    }
    bits
}
