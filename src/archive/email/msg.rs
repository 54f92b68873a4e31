//! Outlook's MSG: one message in an OLE2 file. See Microsoft's MS-OXMSG.
//!
//! Each item is a storage. Its numbers and times are in one stream, and each text or run of bytes
//! is in a stream of its own, which is named after the property.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::rc::Rc;

use super::item::{Item, TYPE_UNICODE, Value};
use super::names::Siblings;
use super::outlook::Listing;
use super::seekable;
use crate::archive::{Archive, Ending, Visit};
use crate::container::Members;
use crate::container::ole2::Ole2;
use crate::source::{Name, Reader, Shared, invalid, little_endian};

const PROPERTIES: &str = "__properties_version1.0";
const ATTACHMENT_PREFIX: &str = "__attach_version1.0_#";
/// The storage in an attachment that holds a message or an OLE object.
const ATTACHED_STORAGE: &str = "__substg1.0_3701000D/";

const TYPE_8_BIT_TEXT: u16 = 0x001E;
const TYPE_BYTES: u16 = 0x0102;
const TYPE_INTEGER: u64 = 0x0003;

/// The stream of properties starts with a header, whose length depends on the kind of item.
const FILE_HEADER_LENGTH: usize = 32;
const ATTACHED_MESSAGE_HEADER_LENGTH: usize = 24;
const ATTACHMENT_HEADER_LENGTH: usize = 8;
/// Where a message's header has the number of its attachments.
const ATTACHMENT_COUNT_OFFSET: usize = 20;
/// A type, a number, flags, and eight bytes that are the value or else its size.
const PROPERTY_LENGTH: usize = 16;
/// Enough for every property number.
const LONGEST_PROPERTIES: usize = FILE_HEADER_LENGTH + (PROPERTY_LENGTH << 16);

pub(in crate::archive) fn is_outlook_message(source: &Shared<'static>) -> bool {
    let opened = seekable(source).and_then(|source| Ole2::open(&source));
    opened.is_ok_and(|ole2| ole2.paths().iter().any(|path| path == PROPERTIES))
}

pub(super) fn expand(archive: &Archive, visit: &mut Visit) -> io::Result<Ending> {
    let file = File::open(&archive.source)?;
    let mut listing = Listing { visit, code_page: archive.code_page, ending: Ending::all_listed() };
    listing.file(&Storage::open(&file, String::new(), FILE_HEADER_LENGTH)?)?;
    for finding in file.ole2.borrow().findings() {
        listing.ending.note(finding);
    }
    Ok(listing.ending)
}

/// The message that a MSG file holds.
pub(super) fn message(source: &Shared<'static>) -> io::Result<impl Item + use<>> {
    Storage::open(&File::open(source)?, String::new(), FILE_HEADER_LENGTH)
}

struct File {
    ole2: RefCell<Ole2<'static>>,
    /// Each stream's and storage's index in `ole2`.
    paths: BTreeMap<String, usize>,
}

impl File {
    fn open(source: &Shared<'static>) -> io::Result<Rc<Self>> {
        let ole2 = Ole2::open(&seekable(source)?)?;
        let paths = ole2.paths().into_iter().zip(0..).collect();
        Ok(Rc::new(Self { ole2: RefCell::new(ole2), paths }))
    }

    fn stream(&self, path: &str) -> io::Result<Option<Shared<'static>>> {
        let Some(&index) = self.paths.get(path) else { return Ok(None) };
        self.ole2.borrow_mut().content(index, None).map(Some)
    }

    /// The paths that start with `prefix`, in order, each without it.
    fn below<'f>(&'f self, prefix: &'f str) -> impl Iterator<Item = &'f str> {
        self.paths.range(prefix.to_owned()..).map_while(move |(path, _)| path.strip_prefix(prefix))
    }
}

struct Storage {
    file: Rc<File>,
    /// Empty, or with a closing slash.
    path: String,
    header: Vec<u8>,
    properties: Vec<u8>,
}

impl Storage {
    fn open(file: &Rc<File>, path: String, header_length: usize) -> io::Result<Self> {
        let stream = file.stream(&format!("{path}{PROPERTIES}"))?;
        let stream = stream.ok_or_else(|| invalid("its list of properties is missing"))?;
        let mut header = stream.read_up_to(0, LONGEST_PROPERTIES)?;
        if header.len() < header_length {
            return Err(invalid("its list of properties is cut short"));
        }
        let properties = header.split_off(header_length);
        Ok(Self { file: file.clone(), path, header, properties })
    }

    fn property(&self, id: u16) -> Option<&[u8]> {
        let mut properties = self.properties.chunks_exact(PROPERTY_LENGTH);
        properties.find(|property| little_endian(property, 2, 2) == u64::from(id))
    }
}

impl Item for Storage {
    fn number(&self, id: u16) -> io::Result<Option<u64>> {
        let Some(property) = self.property(id) else { return Ok(None) };
        let width = if little_endian(property, 0, 2) == TYPE_INTEGER { 4 } else { 8 };
        Ok(Some(little_endian(property, 8, width)))
    }

    fn value(&self, id: u16) -> io::Result<Option<Value>> {
        let stated_size = self.property(id).map_or(0, |property| little_endian(property, 8, 4));
        for value_type in [TYPE_UNICODE, TYPE_8_BIT_TEXT, TYPE_BYTES] {
            let path = format!("{}__substg1.0_{id:04X}{value_type:04X}", self.path);
            let Some(stream) = self.file.stream(&path)? else { continue };
            // The stated size of text counts a terminator of up to two bytes, which is not stored.
            let terminator = if value_type == TYPE_BYTES { 0 } else { 2 };
            return Ok(Some(Value {
                is_unicode: value_type == TYPE_UNICODE,
                size: stream.len().max(stated_size.saturating_sub(terminator)),
                stream: Box::new(Reader::new(&stream)),
            }));
        }
        if stated_size > 2 { Err(invalid("a property's stream is missing")) } else { Ok(None) }
    }

    fn each_attachment(
        &self,
        visit: &mut dyn FnMut(io::Result<Self>) -> io::Result<()>,
    ) -> io::Result<()> {
        let prefix = format!("{}{ATTACHMENT_PREFIX}", self.path);
        let mut count = 0;
        for number in self.file.below(&prefix).filter(|rest| !rest.contains('/')) {
            count += 1;
            visit(Self::open(&self.file, format!("{prefix}{number}/"), ATTACHMENT_HEADER_LENGTH))?;
        }
        let stated = little_endian(&self.header, ATTACHMENT_COUNT_OFFSET, 4);
        if count < stated {
            visit(Err(invalid(format!(
                "the message states {stated} attachments, and has {count}"
            ))))?;
        }
        Ok(())
    }

    fn attached_message(&self) -> io::Result<Self> {
        let path = format!("{}{ATTACHED_STORAGE}", self.path);
        Self::open(&self.file, path, ATTACHED_MESSAGE_HEADER_LENGTH)
    }

    fn attached_object(&self) -> io::Result<Vec<(Vec<Name>, Value)>> {
        let prefix = format!("{}{ATTACHED_STORAGE}", self.path);
        let mut names = Siblings::default();
        let mut streams = Vec::new();
        for path in self.file.below(&prefix) {
            let is_storage = self.file.below(&format!("{prefix}{path}/")).next().is_some();
            if !is_storage && let Some(stream) = self.file.stream(&format!("{prefix}{path}"))? {
                let size = stream.len();
                let value =
                    Value { is_unicode: false, size, stream: Box::new(Reader::new(&stream)) };
                streams.push((vec![names.file(path)], value));
            }
        }
        if streams.is_empty() {
            Err(invalid("its data is not in the message"))
        } else {
            Ok(streams)
        }
    }
}
