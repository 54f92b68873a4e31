//! Email: single messages and mailboxes, as folders, messages and attachments.
//!
//! An Internet message is a run of bytes. In an mbox, or attached to another message, it is a
//! member like any other, and is then opened in turn. An Outlook message is only a set of
//! properties, so it is listed as a folder that holds its text and its attachments.

mod attachment;
mod header;
mod item;
mod mbox;
mod mime;
mod msg;
mod names;
mod outlook;
mod pst;
mod rtf;
mod summary;
mod transfer;
mod unlisted;

#[cfg(test)]
mod tests;

use std::io::{self, Read};

pub(crate) use summary::MessageSummary;

use super::{ArchiveType, Facts};
use crate::identify::Identification;
use crate::source::{Reader, Shared, Source, capture, cut_short};

pub(super) use msg::is_outlook_message;

pub(super) const EML: Facts = Facts {
    key: "eml",
    scheme: "eml",
    aliases: &[],
    label: "EML",
    puids: &["fmt/278", "fmt/950", "fmt/2055"],
    format_name: None,
    magic: &[],
    probe: Some(|head, _size| header::starts_as_message(head)),
    expand: mime::expand,
};

pub(super) const MBOX: Facts = Facts {
    key: "mbox",
    scheme: "mbox",
    aliases: &[],
    label: "mbox",
    puids: &["fmt/720"],
    format_name: None,
    magic: &[],
    probe: Some(|head, _size| mbox::starts_as_mailbox(head)),
    expand: mbox::expand,
};

pub(super) const MSG: Facts = Facts {
    key: "msg",
    scheme: "msg",
    aliases: &[],
    label: "MSG",
    puids: &["x-fmt/430"],
    format_name: None,
    magic: &[],
    probe: None,
    expand: msg::expand,
};

pub(super) const PST: Facts = Facts {
    key: "pst",
    scheme: "pst",
    aliases: &[],
    label: "PST",
    puids: &["x-fmt/248", "x-fmt/249"],
    format_name: None,
    magic: &[],
    probe: Some(|head, _size| pst::starts_as_store(head)),
    expand: pst::expand,
};

/// Whether a signature that matched may have matched the text of a message. The signatures of
/// HTML, of scripts and of messages themselves need not be at the very start of a file.
pub(super) fn may_be_mistaken(identification: &Identification) -> bool {
    identification.hits.iter().any(|hit| {
        let mime_type = &hit.format.mime_type;
        ["text/", "message/", "multipart/", "html", "script"]
            .iter()
            .any(|part| mime_type.contains(part))
    })
}

/// The type of email that a text file is. More than its `head` is read if a header fills that.
pub(super) fn by_content(head: &[u8], source: &dyn Source) -> io::Result<Option<ArchiveType>> {
    if mbox::starts_as_mailbox(head) {
        return Ok(Some(ArchiveType::Mbox));
    }
    let mut is_message = header::starts_as_message(head);
    if !is_message && header::may_be_unfinished_header(head) {
        let longer_head = source.read_up_to(0, header::LONGEST_HEADER as usize)?;
        is_message = header::starts_as_message(&longer_head);
    }
    Ok(is_message.then_some(ArchiveType::Eml))
}

/// The same bytes, copied first if going backwards in them is slow.
fn seekable(source: &Shared<'static>) -> io::Result<Shared<'static>> {
    if source.is_sequential() { copy_of(&mut Reader::new(source)) } else { Ok(source.clone()) }
}

/// All of a stream, in memory or, if it is large, in a temporary file.
fn copy_of(stream: &mut dyn Read) -> io::Result<Shared<'static>> {
    let captured = capture(stream, None, |_| None)?;
    match captured.failure {
        Some(failure) => Err(failure),
        None => Ok(captured.source),
    }
}

/// Chained after a member's bytes, where it is known that more should follow.
struct MissingRest;

impl Read for MissingRest {
    fn read(&mut self, _buffer: &mut [u8]) -> io::Result<usize> {
        Err(cut_short())
    }
}
