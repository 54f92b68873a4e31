//! The documents that a bag carries about its files. They name only what is in the bag, by paths
//! that start with the scanned folders' names.

use std::fs::File;
use std::io::{BufWriter, Write};

use super::copy::{Copied, ReadBack};
use super::destination::Destination;
use super::plan::Item;
use super::{BagLayout, Checked, Packaging, premis};
use crate::bag::{PAYLOAD_FOLDER, Progress};
use crate::error::Result;
use crate::export::Export;
use crate::output::flush;
use crate::profile::Catalog;
use crate::report::Report;
use crate::sheet::{CsvStyle, CsvWriter};

pub(super) const METADATA_FOLDER: &str = "metadata";

#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::EnumIter)]
enum Document {
    DroidCsv,
    Report,
    LeftOut,
    Restricted,
    Renamed,
    Unpacked,
    Premis,
}

impl Document {
    fn all() -> impl Iterator<Item = Self> {
        <Self as strum::IntoEnumIterator>::iter()
    }

    fn name(self) -> &'static str {
        match self {
            Self::DroidCsv => "droid.csv",
            Self::Report => "collection-report.html",
            Self::LeftOut => "left-out.csv",
            Self::Restricted => "restricted.csv",
            Self::Renamed => "renamed.csv",
            Self::Unpacked => "unpacked.csv",
            Self::Premis => "premis.xml",
        }
    }

    fn folder(self, layout: BagLayout) -> String {
        match layout {
            BagLayout::Standard => METADATA_FOLDER.to_owned(),
            BagLayout::Archivematica if self == Self::Premis => {
                format!("{PAYLOAD_FOLDER}/{METADATA_FOLDER}")
            }
            BagLayout::Archivematica => {
                format!("{PAYLOAD_FOLDER}/{METADATA_FOLDER}/submissionDocumentation")
            }
        }
    }

    fn path(self, layout: BagLayout) -> String {
        format!("{}/{}", self.folder(layout), self.name())
    }
}

/// A file that was made for the bag, as it was read back.
pub(super) struct Written {
    pub path: String,
    pub size: u64,
    pub sha256: String,
}

impl Written {
    /// Makes its folder if need be. Fails if the file exists.
    pub fn new(
        destination: &Destination,
        path: &str,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
    ) -> Result<Self> {
        let folders: Vec<_> = path.match_indices('/').map(|(end, _)| &path[..end]).collect();
        if let Some(folder) = folders.last() {
            destination.make_folder(folder)?;
        }
        let write_and_read = || -> Result<ReadBack> {
            let mut out = BufWriter::new(File::create_new(destination.system_path(path))?);
            write(&mut out)?;
            // A share may report a full disk no sooner than this.
            flush(&out.into_inner().map_err(|failure| failure.into_error())?)?;
            Ok(ReadBack::of(&destination.place(path), None, &Progress::default(), |_| ())?)
        };
        let read = write_and_read().map_err(|error| destination.error_in(path, error))?;
        for folder in folders {
            destination.flush_folder(folder)?;
        }
        Ok(Self { path: path.to_owned(), size: read.size, sha256: read.sha256() })
    }
}

/// Where a document may lie, in any layout.
pub(super) fn all_paths() -> Vec<String> {
    Document::all()
        .flat_map(|document| BagLayout::ALL.map(|layout| document.path(layout)))
        .collect()
}

pub(super) fn streams_folder(layout: BagLayout) -> String {
    format!("{}/streams", Document::Premis.folder(layout))
}

pub(super) fn write(
    bag: &Packaging,
    copies: &[Copied],
    progress: &Progress,
) -> Result<Vec<Written>> {
    let Checked { selection, clearance, plan, .. } = &bag.checked;
    let mut cleared = clearance.rows_in_bag(selection);
    cleared.describe_as("What is in the bag");
    let catalog = &cleared.selection().catalog;
    let restricted = clearance.restricted_in_bag();
    let mut written = Vec::new();
    for document in Document::all() {
        progress.control.checkpoint()?;
        if (document == Document::Restricted && restricted.is_empty())
            || (document == Document::Renamed && plan.renamed().next().is_none())
            || (document == Document::Unpacked && plan.unpacked().next().is_none())
        {
            continue;
        }
        let path = document.path(bag.request.layout);
        written.push(Written::new(&bag.destination, &path, |out| match document {
            Document::DroidCsv => {
                Export::default().write(std::slice::from_ref(cleared.selection()), out).map(drop)
            }
            Document::Report => {
                let policy = bag.request.policy.clone();
                Report { policy, ..Report::default() }.write_cleared(cleared.clone(), out)
            }
            Document::LeftOut => write_left_out(&bag.checked, out),
            Document::Restricted => write_restricted(&bag.checked, catalog, out),
            Document::Renamed => write_sources(plan.renamed(), catalog, out),
            Document::Unpacked => write_sources(plan.unpacked(), catalog, out),
            Document::Premis => premis::write(bag, catalog, copies, out),
        })?);
    }
    Ok(written)
}

/// These lists are for people, whose Excel needs the byte-order mark.
pub(super) fn list(out: &mut dyn Write) -> Result<CsvWriter<&mut dyn Write>> {
    CsvWriter::new(out, CsvStyle { bom: true, ..CsvStyle::default() })
}

fn write_left_out(checked: &Checked, out: &mut dyn Write) -> Result<()> {
    let mut csv = list(out)?;
    csv.row(["REASON", "FILES", "SIZE"])?;
    for (reason, sizes) in &checked.preview.left_out {
        csv.row([reason.text(), &sizes.count.to_string(), &sizes.bytes.to_string()])?;
    }
    let unmeasured = [
        ("not in the profile", checked.source.not_in_run.len()),
        ("an alternate data stream", checked.source.streams.left_out.len()),
    ];
    for (reason, count) in unmeasured.into_iter().filter(|&(_, count)| count > 0) {
        csv.row([reason, &count.to_string(), ""])?;
    }
    csv.finish()
}

fn write_restricted(checked: &Checked, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
    let files = checked.plan.files.iter().map(|file| (file.id, file.path.as_str()));
    let paths: std::collections::HashMap<_, _> = files.collect();
    let mut csv = list(out)?;
    csv.row(["BAG_PATH", "FILE_PATH", "NAME"])?;
    for node in catalog.among(&checked.clearance.restricted_in_bag()) {
        let in_bag = node.lineage().find_map(|above| paths.get(&above.id).copied());
        csv.row([in_bag.unwrap_or_default(), &node.address().path(), node.name()])?;
    }
    csv.finish()
}

/// The URI keeps the bytes of a name that is not valid Unicode.
fn write_sources<'a>(
    items: impl Iterator<Item = &'a Item>,
    catalog: &Catalog,
    out: &mut dyn Write,
) -> Result<()> {
    let mut csv = list(out)?;
    csv.row(["BAG_PATH", "FILE_PATH", "URI"])?;
    for item in items {
        let Some(node) = catalog.get(item.id) else { continue };
        csv.row([&item.path, &node.address().path(), &node.address().uri()])?;
    }
    csv.finish()
}
