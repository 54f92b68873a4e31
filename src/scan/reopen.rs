//! Gets back to a row's bytes, through any archives around it.

use std::io::{self, Read};

use super::split::with_earlier_parts;
use super::unpack::{CancellableReader, cancellable};
use crate::archive::{self, Archive, Content};
use crate::error::{Error, ErrorKind, Result};
use crate::profile::{Gap, Node, Options};
use crate::source::{
    Control, Placeholder, Reopen, Shared, Storage, SystemStorage, Watched, capture,
};
use crate::sync::catch_panic;

pub(crate) struct Reopened {
    pub source: Shared<'static>,
    /// The file on disk has another size or date than when it was scanned.
    pub changed: bool,
}

/// Opens the file on disk, and then each archive in turn down to `node`. An online-only file is
/// refused.
pub(crate) fn reopen(node: Node, options: &Options, control: &Control) -> Result<Reopened> {
    reopen_in(&SystemStorage, node, options, control)
}

pub(super) fn reopen_in(
    storage: &dyn Storage,
    node: Node,
    options: &Options,
    control: &Control,
) -> Result<Reopened> {
    // The row itself, then the archives around it, and last the file on disk.
    let mut members: Vec<_> = node.lineage().filter(|node| !node.is_folder()).collect();
    let file = members.pop().ok_or_else(|| Error::new("a folder has no bytes"))?;
    if members.is_empty() {
        return open_file(storage, file);
    }

    let mut source = open_unchanged(storage, file)?;
    let mut outer = file;
    for inner in members.into_iter().rev() {
        let position = inner.position().ok_or_else(place_not_known)?;
        let limit = options.expansion_limit(source.len());
        source = with_archive(outer, source, options, control, |archive| {
            member_at(archive, position, limit, control)
        })
        .map_err(|error| error.about(inner.name()))?;
        outer = inner;
    }
    Ok(Reopened { source, changed: false })
}

/// Opens a row that is not a member.
pub(super) fn open_file(storage: &dyn Storage, file: Node) -> Result<Reopened> {
    let Some(place) = file.address().place() else {
        return Err(Error::of_kind(ErrorKind::Incomplete, "its place on disk is not known"));
    };
    // The row is believed, because Windows marks some placeholders only in their folder's listing.
    if file.gap() == Some(Gap::OnlineOnly) {
        return Err(Error::from(Placeholder::error()).about(&place));
    }
    let opened = match storage.open_without_download(&place) {
        Ok(opened) => opened,
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let message = format!("{place} has gone since it was scanned");
            return Err(Error::of_kind(ErrorKind::NotFound, message).caused_by(error));
        }
        Err(error) => return Err(Error::from(error).about(&place)),
    };
    let changed = file.size() != Some(opened.source.len()) || file.modified() != opened.modified;
    Ok(Reopened { source: opened.source, changed })
}

/// Members are found by position, which in a changed archive could give another member.
pub(super) fn open_unchanged(storage: &dyn Storage, file: Node) -> Result<Shared<'static>> {
    let opened = open_file(storage, file)?;
    if opened.changed {
        let path = file.address().path();
        return Err(Error::invalid(format!("{path} has changed since it was scanned")));
    }
    Ok(opened.source)
}

/// Gives `read` the archive that the row `outer` was opened as. `source` is that row's bytes.
pub(super) fn with_archive<T>(
    outer: Node,
    mut source: Shared<'static>,
    options: &Options,
    control: &Control,
    read: impl FnOnce(&Archive) -> io::Result<T>,
) -> Result<T> {
    let kind = outer.archive().ok_or_else(place_not_known)?;
    if outer.position().is_none()
        && let Some(place) = outer.address().place()
    {
        source = with_earlier_parts(&SystemStorage, &place, kind, source)?;
    }
    let name = outer.stored_name();
    let code_page = options.code_page()?;
    let archive = Archive { kind, source: Watched::new(source, control), name: &name, code_page };
    Ok(catch_panic(|| read(&archive))?)
}

/// An imported row has no position.
pub(super) fn place_not_known() -> Error {
    Error::of_kind(ErrorKind::Incomplete, "its place in the archive is not known")
}

/// The bytes of the member at `position`, of which no more than `limit` are unpacked.
fn member_at(
    archive: &Archive,
    position: u32,
    limit: u64,
    control: &Control,
) -> io::Result<Shared<'static>> {
    let mut next_position = 0;
    let mut found = None;
    let listing = archive::expand(archive, &mut |member| {
        let is_wanted = next_position == position;
        next_position += 1;
        if !is_wanted {
            return control.checkpoint();
        }
        found = Some(bytes_of(member.content, limit, control)?);
        // An error is the only way to end a listing early. This one is never shown.
        Err(io::Error::other("found"))
    });
    if let Some(source) = found {
        return Ok(source);
    }
    listing?;
    Err(io::Error::new(io::ErrorKind::NotFound, "it is no longer in the archive"))
}

pub(super) fn bytes_of(
    content: Content,
    limit: u64,
    control: &Control,
) -> io::Result<Shared<'static>> {
    match content {
        Content::Stored(source) => Ok(source),
        Content::Packed(reopen) => {
            let mut stream = reopen()?;
            unpack(&mut stream, Some(cancellable(reopen, control)), limit, control)
        }
        Content::Stream(stream) => unpack(stream, None, limit, control),
        Content::Unreadable(error) => Err(error),
        Content::Encrypted => Err(io::Error::other("the member is encrypted")),
        Content::Folder | Content::Special(_) => {
            Err(io::Error::other("it has no bytes of its own"))
        }
    }
}

/// A damaged member gives whatever can be unpacked, as it did in the scan.
fn unpack(
    stream: &mut dyn Read,
    reopen: Option<Reopen<'static>>,
    limit: u64,
    control: &Control,
) -> io::Result<Shared<'static>> {
    let mut reader = CancellableReader { stream: stream.take(limit), control: control.clone() };
    let captured = capture(&mut reader, None, |_| reopen)?;
    match captured.failure {
        Some(failure) if captured.source.len() == 0 => Err(failure),
        Some(_) | None => Ok(captured.source),
    }
}
