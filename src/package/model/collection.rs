//! A collection in memory, and how it is written to disk.
//!
//! Every name and every content is a word that occurs nowhere else, and nothing is compressed or
//! encoded. So a search of an output's bytes shows whether it has one.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{Cursor, Write};
use std::path::Path;

pub(super) type Id = u32;
pub(super) const ROOT: Id = 0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// With the number of its content.
    File(u32),
    Folder,
    Zip,
    /// Each file in it is attached to a message of its own. All the messages have one subject.
    Mailbox,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Item {
    pub parent: Option<Id>,
    pub name: String,
    pub kind: Kind,
    pub modified: i64,
}

/// An item keeps its number when it is renamed, moved or edited.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Collection(pub BTreeMap<Id, Item>);

/// Half of all contents have one size.
pub(super) fn content_word(number: u32) -> String {
    format!(
        "content{number:04}x{}",
        "y".repeat(if number.is_multiple_of(2) { 0 } else { number as usize })
    )
}

impl Collection {
    pub fn content(&self, id: Id) -> Option<u32> {
        if let Kind::File(content) = self.0.get(&id)?.kind { Some(content) } else { None }
    }

    /// The item, and then each that holds it.
    pub fn lineage(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(self.0.contains_key(&id).then_some(id), |id| self.0[id].parent)
    }

    /// The item and all that is in it.
    pub fn within(&self, top: Id) -> Vec<Id> {
        self.0.keys().copied().filter(|&id| self.lineage(id).any(|above| above == top)).collect()
    }

    pub fn files(&self) -> Vec<Id> {
        self.0.keys().copied().filter(|&id| self.content(id).is_some()).collect()
    }

    /// The names from the item up to the root, which is left out.
    pub fn path(&self, id: Id) -> Vec<&str> {
        self.lineage(id).filter(|&id| id != ROOT).map(|id| self.0[&id].name.as_str()).collect()
    }

    fn children(&self, parent: Id) -> impl Iterator<Item = (Id, &Item)> {
        self.0
            .iter()
            .filter(move |(_, item)| item.parent == Some(parent))
            .map(|(&id, item)| (id, item))
    }

    pub fn write(&self, id: Id, folder: &Path) {
        let item = &self.0[&id];
        let path = folder.join(&item.name);
        if item.kind == Kind::Folder {
            fs::create_dir(&path).unwrap();
            for (child, _) in self.children(id) {
                self.write(child, &path);
            }
            return;
        }
        let mut file = File::create_new(path).unwrap();
        file.write_all(&self.bytes(id)).unwrap();
        file.set_modified(crate::time::to_system(item.modified).unwrap()).unwrap();
    }

    fn bytes(&self, id: Id) -> Vec<u8> {
        match self.0[&id].kind {
            Kind::File(content) => content_word(content).into_bytes(),
            Kind::Folder => Vec::new(),
            Kind::Zip => {
                let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
                for (child, item) in self.children(id) {
                    let seconds = (item.modified % 40_000) as u16;
                    let date = zip::DateTime::from_date_and_time(
                        2020,
                        1,
                        1,
                        (seconds / 3600) as u8,
                        (seconds / 60 % 60) as u8,
                        (seconds % 60) as u8,
                    );
                    let options = zip::write::SimpleFileOptions::default()
                        .compression_method(zip::CompressionMethod::Stored)
                        .last_modified_time(date.unwrap());
                    zip.start_file(&*item.name, options).unwrap();
                    zip.write_all(&self.bytes(child)).unwrap();
                }
                zip.finish().unwrap().into_inner()
            }
            Kind::Mailbox => {
                let mut bytes = Vec::new();
                for (child, item) in self.children(id) {
                    let date = jiff::Timestamp::from_second(item.modified + i64::from(child));
                    let date = date.unwrap().strftime("%a, %d %b %Y %H:%M:%S +0000");
                    let head = format!(
                        "From a@example.org Thu Jan  1 00:00:00 2015\nFrom: a@example.org\n\
                         Date: {date}\nSubject: Re\nMIME-Version: 1.0\n\
                         Content-Type: multipart/mixed; boundary=b\n\n--b\n\
                         Content-Disposition: attachment; filename={}\n\n",
                        item.name
                    );
                    bytes.extend([head.as_bytes(), &self.bytes(child), b"\n--b--\n\n"].concat());
                }
                bytes
            }
        }
    }
}
