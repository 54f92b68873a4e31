//! Resource forks and alternate data streams, for which BagIt has no place beside their files. Each
//! becomes a file of its own among the bag's documents.

use std::io;

use super::destination::Destination;
use super::documents::{Written, streams_folder};
use super::plan::Plan;
use super::{BagLayout, first_and_more};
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
    pub fn find(plan: &Plan, reading: &Reading) -> Result<Self> {
        let found = reading.map(&plan.files, |file| {
            let path = file.source.path().filter(|_| !file.is_member);
            Ok(path.map_or(Ok(Vec::new()), other_streams))
        })?;
        let mut streams = Self::default();
        for (file, found) in plan.files.iter().zip(found) {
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
                if stream.name == DOWNLOAD_NOTE {
                    streams.left_out.push((source(), "Windows' note of where it came from".into()));
                } else if stream.open().is_err() {
                    let what = format!("the stream {}, which cannot be read", stream.name);
                    streams.left_out.push((source(), what));
                } else {
                    let in_payload = &file.path[PAYLOAD_FOLDER.len() + 1..];
                    let name = percent_encoding::utf8_percent_encode(&stream.name, UNSAFE_IN_NAMES);
                    let path =
                        format!("{in_payload}/{}.stream", name.to_string().replace('%', "_"));
                    streams.copied.push(Copied { file: source(), path, stream });
                }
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

/// A stream's name may hold any character.
const UNSAFE_IN_NAMES: &percent_encoding::AsciiSet =
    &percent_encoding::NON_ALPHANUMERIC.remove(b'.');
