//! Looks inside a file that its run left closed, at any depth, and stores no rows.
//!
//! Types are told by their bytes alone. So mail is opened whatever the run's options, and so is a
//! document that is built on ZIP, in which a picture or another document can be embedded.

use std::io;

use super::reopen::bytes_of;
use crate::archive::{self, Archive, CodePage, Content, Holding};
use crate::error::Result;
use crate::profile::{self, Options};
use crate::source::{Control, HashAlgorithm, Hashers, Name, Reader, Shared, Watched};
use crate::sync::catch_panic;

/// A member that was found.
pub(crate) struct Inner<'a> {
    /// From the outer file, with `!/` after each archive.
    pub path: &'a str,
    pub size: Option<u64>,
    /// `None` if it cannot be unpacked.
    pub bytes: Option<&'a Shared<'static>>,
}

impl Inner<'_> {
    pub fn content(
        &self,
        algorithms: &[HashAlgorithm],
        control: &Control,
    ) -> io::Result<profile::Content> {
        let mut checksums = Vec::new();
        if let Some(bytes) = self.bytes {
            let mut hashers = Hashers::new(algorithms);
            hashers.read_all(&mut Reader::new(bytes), control)?;
            checksums = hashers.finish_as_bytes();
        }
        Ok(profile::Content { size: self.size, modified: None, checksums })
    }
}

/// Gives `visit` each member, and goes into it if that returns true. Says whether all that the file
/// holds could be seen.
pub(crate) fn look_inside(
    source: Shared<'static>,
    name: &Name,
    options: &Options,
    control: &Control,
    visit: &mut dyn FnMut(Inner) -> io::Result<bool>,
) -> Result<bool> {
    let limits = Options::default();
    let mut look = Look {
        control,
        code_page: options.code_page()?,
        visit,
        levels_left: options.max_depth.max(limits.max_depth),
        members_left: options.max_members.max(limits.max_members),
        bytes_left: options.expansion_limit(source.len()).max(limits.expansion_limit(source.len())),
        has_seen_all: true,
    };
    let has_ended = catch_panic(|| look.go_into(source, name, "")).is_ok();
    control.checkpoint()?;
    Ok(has_ended && look.has_seen_all)
}

struct Look<'a> {
    control: &'a Control,
    code_page: Option<CodePage>,
    visit: &'a mut dyn FnMut(Inner) -> io::Result<bool>,
    levels_left: u32,
    members_left: u64,
    bytes_left: u64,
    has_seen_all: bool,
}

impl Look<'_> {
    fn go_into(&mut self, source: Shared<'static>, name: &Name, prefix: &str) -> io::Result<()> {
        let kind = match Holding::by_content(&source)? {
            Holding::Nothing => return Ok(()),
            Holding::Archive(kind) if self.levels_left > 0 => kind,
            Holding::Archive(_) | Holding::Unopenable(_) => {
                self.has_seen_all = false;
                return Ok(());
            }
        };
        let source = Watched::new(source, self.control);
        let archive = Archive { kind, source, name, code_page: self.code_page };
        self.levels_left -= 1;
        let ending = archive::expand(&archive, &mut |member| self.member(member, prefix));
        self.levels_left += 1;
        self.has_seen_all &= ending.is_ok_and(|ending| ending.loss.is_none());
        self.control.checkpoint()
    }

    fn member(&mut self, member: archive::Member, prefix: &str) -> io::Result<()> {
        self.control.checkpoint()?;
        if matches!(member.content, Content::Folder | Content::Special(_)) {
            return Ok(());
        }
        if self.members_left == 0 || self.bytes_left == 0 {
            return Err(io::Error::other("a limit was reached"));
        }
        self.members_left -= 1;
        let names: Vec<&str> = member.path.iter().map(|name| name.text.as_str()).collect();
        let path = format!("{prefix}{}", names.join("/"));
        let bytes = bytes_of(member.content, self.bytes_left, self.control).ok();
        let size = bytes.as_ref().map(|bytes| bytes.len()).or(member.size);
        let is_wanted = (self.visit)(Inner { path: &path, size, bytes: bytes.as_ref() })?;
        let Some(bytes) = bytes else {
            self.has_seen_all = false;
            return Ok(());
        };
        self.bytes_left = self.bytes_left.saturating_sub(bytes.len());
        self.has_seen_all &= self.bytes_left > 0;
        if is_wanted {
            let name = member.path.last().cloned().unwrap_or_default();
            self.go_into(bytes, &name, &format!("{path}!/"))?;
        }
        Ok(())
    }
}
