//! Resource forks and alternate data streams, for which BagIt has no place beside their files. Each
//! becomes a file of its own among the bag's documents.

use std::io;

use super::destination::Destination;
use super::documents::{Written, streams_folder};
use super::plan::Plan;
use super::{BagLayout, first_and_more};
use crate::analysis::Clearance;
use crate::bag::{PAYLOAD_FOLDER, Reading};
use crate::error::Result;
use crate::platform::{OtherStream, other_streams};
use crate::source::Place;

/// Windows' note of where a download came from. It can hold a path with the user's name.
const DOWNLOAD_NOTE: &str = "Zone.Identifier";

#[derive(Default)]
pub(super) struct Streams {
    copied: Vec<Copied>,
    /// Each with its file, and a phrase that says what it is and why.
    pub left_out: Vec<(Place, String)>,
}

struct Copied {
    file: Place,
    /// Its file's path in the payload, and then its own name.
    path: String,
    stream: OtherStream,
}

impl Streams {
    pub fn find(plan: &Plan, clearance: &Clearance, reading: &Reading) -> Result<Self> {
        // An archive that is unpacked is among the folders.
        let items: Vec<_> = plan.files.iter().chain(&plan.folders).collect();
        let found = reading.map(&items, |file| {
            let path = file.source.path().filter(|_| !file.is_member);
            Ok(path.map_or(Ok(Vec::new()), other_streams))
        })?;
        let mut streams = Self::default();
        for (file, found) in items.into_iter().zip(found) {
            let source = || file.source.clone();
            let found = found.unwrap_or_else(|error| {
                // A file that has gone stops the packaging in its own way.
                if error.kind() != io::ErrorKind::NotFound {
                    streams
                        .left_out
                        .push((source(), "any other streams, which cannot be listed".into()));
                }
                Vec::new()
            });
            for stream in found {
                if let Some(what) = why_left_out(&stream, clearance) {
                    streams.left_out.push((source(), what));
                    continue;
                }
                let in_payload = &file.path[PAYLOAD_FOLDER.len() + 1..];
                let name = percent_encoding::utf8_percent_encode(&stream.name, UNSAFE_IN_NAMES);
                let path = format!("{in_payload}/{}.stream", name.to_string().replace('%', "_"));
                streams.copied.push(Copied { file: source(), path, stream });
            }
        }
        Ok(streams)
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let files: Vec<_> = self.copied.iter().map(|copied| &copied.file).collect();
        if let Some(examples) = first_and_more(&files) {
            warnings.push(format!(
                "A resource fork or an alternate data stream is copied apart from its file, to the \
                 folder streams among the bag's documents: {examples}."
            ));
        }
        let left_out = self.left_out.iter().map(|(file, what)| format!("{file} ({what})"));
        if let Some(examples) = first_and_more(&left_out.collect::<Vec<_>>()) {
            warnings.push(format!("An alternate data stream is left out: {examples}."));
        }
        warnings
    }

    /// From the bag's root.
    pub fn paths(&self, layout: BagLayout) -> impl Iterator<Item = String> {
        self.copied.iter().map(move |copied| format!("{}/{}", streams_folder(layout), copied.path))
    }

    pub fn write(&self, destination: &Destination, layout: BagLayout) -> Result<Vec<Written>> {
        let mut written = Vec::new();
        for (copied, path) in self.copied.iter().zip(self.paths(layout)) {
            written.push(Written::new(destination, &path, |out| {
                Ok(io::copy(&mut copied.stream.open()?, out).map(drop)?)
            })?);
        }
        Ok(written)
    }
}

/// A phrase that says what the stream is, if it cannot go.
fn why_left_out(stream: &OtherStream, clearance: &Clearance) -> Option<String> {
    let name = &stream.name;
    if name == DOWNLOAD_NOTE {
        return Some("Windows' note of where it came from".to_owned());
    }
    match stream.open().and_then(|mut bytes| clearance.withholds_content(stream.size, &mut bytes)) {
        Ok(false) => None,
        Ok(true) => Some(format!("the stream {name}, which is a copy of restricted content")),
        Err(_) => Some(format!("the stream {name}, which cannot be read")),
    }
}

/// A stream's name may hold any character.
const UNSAFE_IN_NAMES: &percent_encoding::AsciiSet =
    &percent_encoding::NON_ALPHANUMERIC.remove(b'.');
