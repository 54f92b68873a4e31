//! Splits the address of a root into names.
//!
//! A scan's roots are plain paths. In an import any row can be a root, so its address may also be a
//! Windows path, a URI, or that of a member, such as `zip:file:///d/a.zip!/b.txt`.

use crate::archive::ArchiveType;
use crate::profile::Node;

/// One name in a root's path.
pub(super) struct Step {
    pub name: Vec<u8>,
    pub is_archive: bool,
}

/// The names from the top of the file system down to `root`, whose own name is the last.
pub(super) fn steps_to(root: Node) -> Vec<Step> {
    let stored = root.locator().and_then(|locator| locator.root.as_ref());
    steps_in(stored.map_or(root.name_bytes(), |name| name.bytes()))
}

pub(super) fn steps_in(address: &[u8]) -> Vec<Step> {
    let location = without_archive_schemes(address);
    let is_member = location.len() < address.len();
    let path: Vec<u8> = match location.strip_prefix(b"file:") {
        Some(uri) => percent_encoding::percent_decode(uri).collect(),
        None => location.to_vec(),
    };
    // Outside Windows, a backslash is part of a name.
    let is_windows = path.get(1) == Some(&b':') || !path.contains(&b'/');
    let mut steps = Vec::new();
    for name in path.split(|&byte| byte == b'/' || (is_windows && byte == b'\\')) {
        if is_member && let Some(archive) = name.strip_suffix(b"!") {
            steps.push(Step { name: archive.to_vec(), is_archive: true });
        } else if !name.is_empty() && name != b"." {
            steps.push(Step { name: name.to_vec(), is_archive: false });
        }
    }
    steps
}

/// A member's address starts with one scheme, such as `zip:`, for each archive around it.
fn without_archive_schemes(mut address: &[u8]) -> &[u8] {
    while let Some(colon) = memchr::memchr(b':', address)
        && ArchiveType::from_key(&String::from_utf8_lossy(&address[..colon])).is_some()
    {
        address = &address[colon + 1..];
    }
    address
}
