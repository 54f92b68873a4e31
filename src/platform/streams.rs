//! What a file holds beside its content: a resource fork, or NTFS's alternate data streams.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// A resource fork or an alternate data stream.
#[derive(Debug, Clone)]
pub(crate) struct OtherStream {
    /// [`Self::RESOURCE_FORK`], or the stream's own name, which may hold any character.
    pub name: String,
    pub size: u64,
    /// The path that opens the stream, or that of the file which has the attribute.
    path: PathBuf,
    /// The extended attribute that holds the stream.
    #[cfg(target_os = "linux")]
    attribute: Vec<u8>,
}

impl OtherStream {
    /// The name of a resource fork, however the file system shows it.
    pub const RESOURCE_FORK: &str = "com.apple.ResourceFork";

    /// Linux cannot read more than 64 KiB of an extended attribute, so a larger stream fails there.
    pub fn open(&self) -> io::Result<Box<dyn Read + Send>> {
        #[cfg(target_os = "linux")]
        {
            // Samba adds one byte.
            let mut bytes = vec![0; self.size.min(LARGEST_ATTRIBUTE) as usize + 1];
            let length = rustix::fs::getxattr(&self.path, &self.attribute[..], &mut bytes[..])?;
            bytes.truncate(length.min(self.size as usize));
            Ok(Box::new(io::Cursor::new(bytes)))
        }
        #[cfg(not(target_os = "linux"))]
        Ok(Box::new(std::fs::File::open(&self.path)?))
    }
}

#[cfg(target_os = "linux")]
const LARGEST_ATTRIBUTE: u64 = 64 * 1024;

/// The name under which a Mac stores a resource fork on an SMB share.
const FORK_ON_SMB: &str = "AFP_Resource";

/// A file's streams that are not empty. For a file with no extended attributes it is one call.
#[cfg(target_os = "linux")]
pub(crate) fn other_streams(path: &Path) -> io::Result<Vec<OtherStream>> {
    let length = match rustix::fs::listxattr_query(path).map_err(io::Error::from) {
        Err(error) if super::is_unsupported(&error) => 0,
        length => length?,
    };
    let mut streams = Vec::new();
    if length == 0 {
        return Ok(streams);
    }
    let mut list = vec![0; length];
    let length = rustix::fs::listxattr(path, &mut list[..])?;
    // ntfs-3g answers for this attribute, and shows each stream as `user.NAME`.
    let is_ntfs = rustix::fs::getxattr_query(path, "system.ntfs_attrib").is_ok();
    for attribute in list[..length].split(|&byte| byte == 0) {
        let text = String::from_utf8_lossy(attribute);
        let Some(name) = stream_name(&text, is_ntfs) else { continue };
        let mut size = rustix::fs::getxattr_query(path, attribute)? as u64;
        let (name, path) = (name.to_owned(), path.to_owned());
        let mut stream = OtherStream { name, size, path, attribute: attribute.to_vec() };
        if text.starts_with(SAMBA_PREFIX) {
            // Samba ends each stream with a zero byte, which is no part of it.
            let mut bytes = Vec::new();
            stream.open()?.read_to_end(&mut bytes)?;
            size -= u64::from(bytes.last() == Some(&0));
            stream.size = size;
        }
        if size > 0 {
            streams.push(stream);
        }
    }
    Ok(streams)
}

#[cfg(target_os = "linux")]
const SAMBA_PREFIX: &str = "user.DosStream.";

/// The name of the stream that an extended attribute holds. `None` for an ordinary attribute.
#[cfg(target_os = "linux")]
fn stream_name(attribute: &str, is_ntfs: bool) -> Option<&str> {
    let name = match attribute.strip_prefix(SAMBA_PREFIX) {
        Some(name) => name.strip_suffix(":$DATA").unwrap_or(name),
        None => attribute.trim_start_matches("user.").trim_start_matches("osx."),
    };
    if [OtherStream::RESOURCE_FORK, "org.netatalk.ResourceFork", FORK_ON_SMB].contains(&name) {
        return Some(OtherStream::RESOURCE_FORK);
    }
    let is_stream =
        attribute.starts_with(SAMBA_PREFIX) || (is_ntfs && attribute.starts_with("user."));
    if is_stream { Some(name) } else { None }
}

/// A file's streams that are not empty. Windows lists streams only through a call that needs
/// `unsafe`, so there the well-known names are tried, and a stream with another name is not found.
#[cfg(not(target_os = "linux"))]
pub(crate) fn other_streams(path: &Path) -> io::Result<Vec<OtherStream>> {
    // Each name, and what is added to the file's path to open it.
    let mut candidates = Vec::new();
    if cfg!(windows) {
        candidates.push((OtherStream::RESOURCE_FORK, format!(":{FORK_ON_SMB}")));
        for name in
            ["\u{5}SummaryInformation", "\u{5}DocumentSummaryInformation", "Zone.Identifier"]
        {
            candidates.push((name, format!(":{name}")));
        }
    } else {
        candidates.push((OtherStream::RESOURCE_FORK, "/..namedfork/rsrc".to_owned()));
    }
    let mut streams = Vec::new();
    for (name, ending) in candidates {
        let mut stream_path = super::verbatim(path).into_owned().into_os_string();
        stream_path.push(ending);
        let path = PathBuf::from(stream_path);
        // File systems without streams refuse such a path, each with an error of its own.
        let size = path.metadata().map_or(0, |found| found.len());
        if size > 0 {
            streams.push(OtherStream { name: name.to_owned(), size, path });
        }
    }
    Ok(streams)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn forks_and_streams_are_told_from_other_attributes() {
        let fork = Some(OtherStream::RESOURCE_FORK);
        assert_eq!(stream_name("osx.com.apple.ResourceFork", false), fork);
        assert_eq!(stream_name("com.apple.ResourceFork", false), fork);
        assert_eq!(stream_name("user.DosStream.AFP_Resource:$DATA", false), fork);
        assert_eq!(stream_name("user.notes", true), Some("notes"));
        assert_eq!(stream_name("user.notes", false), None);
        assert_eq!(stream_name("security.selinux", true), None);
    }

    #[test]
    fn streams_that_are_not_empty_are_listed_and_read() {
        let file = tempfile::NamedTempFile::new().unwrap();
        assert!(other_streams(file.path()).unwrap().is_empty());
        for (attribute, value) in [
            ("user.com.apple.ResourceFork", "fork\0"),
            ("user.DosStream.notes:$DATA", "text\0"),
            ("user.DosStream.empty:$DATA", "\0"),
            ("user.comment", "no stream"),
        ] {
            let flags = rustix::fs::XattrFlags::empty();
            if rustix::fs::setxattr(file.path(), attribute, value.as_bytes(), flags).is_err() {
                // The temporary folder has no extended attributes.
                return;
            }
        }
        let mut found = Vec::new();
        for stream in other_streams(file.path()).unwrap() {
            let content = io::read_to_string(stream.open().unwrap()).unwrap();
            found.push(format!("{} {} {content}", stream.name, stream.size));
        }
        found.sort();
        assert_eq!(found, ["com.apple.ResourceFork 5 fork\0", "notes 4 text"]);
    }
}
