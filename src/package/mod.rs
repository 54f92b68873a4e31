//! Copies what is to be kept of a run into a BagIt bag.
//!
//! [`Checked::new`] makes every check that needs no bag, [`Packaging::prepare`] claims the bag's
//! folder, and [`Packaging::write`] does the rest. Four rules hold throughout:
//!
//! - What goes in the bag, and what its documents name, is what a [`Clearance`] lets leave.
//! - The source is only read, and the only files that are ever replaced or removed are those that
//!   Stocktake put in an unfinished bag.
//! - A checksum in the manifest is that of the copy, as it was read back.
//! - `bagit.txt` is written last, when all else is on the disk and the marks still allow it. So no
//!   tool takes an unfinished bag for a valid one.
//!
//! [`Clearance`]: crate::analysis::Clearance

mod check;
mod copy;
mod destination;
mod documents;
mod info;
mod left_out;
mod log;
#[cfg(test)]
mod model;
mod plan;
mod premis;
mod source_check;
mod streams;
mod tag_files;

use std::path::PathBuf;

pub(crate) use check::{Checked, Preview};
use copy::Copied;
use destination::Destination;
pub(crate) use info::InfoLine;
use plan::Plan;

use crate::analysis::{Reason, Selection, Terms};
use crate::bag::Reading;
use crate::error::{Error, Result};
use crate::settings::Policy;
use crate::source::Place;
use crate::text;

/// In the settings folder. See [`BagRequest::spare_log_folder`].
pub(crate) const LOG_FOLDER: &str = "logs";

/// Where a bag's documents go.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum BagLayout {
    /// Beside the payload.
    #[default]
    Standard,
    /// In the payload, where Archivematica looks.
    Archivematica,
}

impl BagLayout {
    pub const ALL: [Self; 2] = [Self::Standard, Self::Archivematica];

    pub fn key(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Archivematica => "archivematica",
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum BagVersion {
    #[default]
    Rfc8493,
    /// The last draft, whose manifests leave `%` as it is.
    Draft,
}

impl BagVersion {
    pub const ALL: [Self; 2] = [Self::Rfc8493, Self::Draft];

    pub fn key(self) -> &'static str {
        match self {
            Self::Rfc8493 => "1.0",
            Self::Draft => "0.97",
        }
    }
}

/// What the user asks for.
#[derive(Debug, Clone, Default)]
pub(crate) struct BagRequest {
    pub folder: PathBuf,
    pub info: Vec<InfoLine>,
    pub layout: BagLayout,
    pub version: BagVersion,
    pub terms: Terms,
    /// Where the log of what is left out goes, if not beside the profile.
    pub log: Option<PathBuf>,
    /// For the log, if it cannot go beside the profile.
    pub spare_log_folder: PathBuf,
    /// Whether to give new names to the copies of files whose names some system cannot hold.
    pub renames: bool,
    /// For the collection report.
    pub policy: Policy,
}

/// A bag that has passed its checks, and is ready to be written.
pub(crate) struct Packaging<'a> {
    request: &'a BagRequest,
    checked: Checked<'a>,
    destination: Destination,
    log: PathBuf,
}

/// A bag that is finished.
pub(crate) struct Packaged {
    pub summary: String,
    /// Those that arose during the copying.
    pub warnings: Vec<String>,
}

impl<'a> Packaging<'a> {
    /// Fails unless `checked` is clear. Nothing is then left in the bag's folder that was not there
    /// before, nor any earlier copy that may no longer leave.
    pub fn prepare(
        checked: Checked<'a>,
        request: &'a BagRequest,
        reading: &Reading,
    ) -> Result<Self> {
        let scanned = scanned_places(&checked.selection)?;
        let folder = destination::locate(&request.folder, &scanned)?;
        if let Err(error) = checked.preview.check_is_clear() {
            // An obstacle may leave no plan, and says nothing of what may leave.
            if checked.preview.obstacle.is_none() || checked.clearance.marks.has_restrictions() {
                Destination::withdraw_copies(folder, &checked.plan, reading)?;
            }
            return Err(error);
        }
        let log = log::locate(request, checked.selection.profile, &folder, &scanned)?;
        let destination = Destination::open(folder, &checked.plan, reading)?;
        Ok(Self { request, checked, destination, log })
    }

    /// If this fails or is stopped, the same request resumes it.
    pub fn write(self, reading: &Reading) -> Result<Packaged> {
        let folder = self.destination.root.clone();
        self.write_all(reading).map_err(|error| {
            let message = format!(
                "{error}. The bag in {folder} is not finished; package it again in that folder to resume"
            );
            Error::of_kind(error.kind(), message)
        })
    }

    fn copy_payload(&mut self, reading: &Reading) -> Result<Vec<Copied>> {
        let Checked { plan, source, .. } = &self.checked;
        reading.progress.begin("Making the folders", 0, 0);
        self.destination.claim(plan, source.streams.paths(self.request.layout))?;
        self.destination.make_folders(plan)?;
        reading.progress.begin("Copying", plan.files.len() as u64, plan.bytes());
        copy::copy_all(&self.checked, &self.destination, reading)
    }

    fn write_all(mut self, reading: &Reading) -> Result<Packaged> {
        let copies = self.copy_payload(reading)?;
        let progress = &reading.progress;
        let Checked { plan, source, .. } = &self.checked;
        let layout = self.request.layout;
        let undated_folders = self.destination.date_folders(plan);
        progress.begin("Waiting for the disk", 0, 0);
        self.destination.flush(plan, reading)?;

        progress.begin("Writing the documents", 0, 0);
        let mut documents = source.streams.write(&self.destination, layout)?;
        documents.extend(documents::write(&self, &copies, progress)?);
        progress.control.checkpoint()?;
        tag_files::write_all_but_declaration(&self, &copies, &documents)?;
        let has_log = self.declare_if_still_cleared(reading)?;

        let mut warnings = Vec::new();
        let undated = undated_folders + copies.iter().filter(|copy| !copy.has_date).count();
        if undated > 0 {
            warnings.push(format!(
                "The disk could not keep the date of {}. The DROID CSV in the bag has every date.",
                text::counted(undated as u64, "item")
            ));
        }
        let resumed = copies.iter().filter(|copy| copy.was_there).count() as u64;
        let summary = self.summarise(resumed, has_log);
        self.destination.finish()?;
        Ok(Packaged { summary, warnings })
    }

    /// Writes the log and `bagit.txt`, unless the marks have changed what may leave. Says whether
    /// there was anything to log.
    fn declare_if_still_cleared(&mut self, reading: &Reading) -> Result<bool> {
        let profile = self.checked.selection.profile;
        let lines = log::lines(&self.checked);
        let has_log = !lines.is_empty();
        let mut judged_by = None;
        loop {
            // No mark can be saved while this lasts.
            let transaction = profile.read_transaction()?;
            let marks = profile.marks(&reading.progress.control)?;
            if marks.were_read_with(judged_by.as_ref().unwrap_or(&self.checked.clearance.marks)) {
                if has_log {
                    crate::output::write_file(&self.log, |out| log::write(&lines, out))?;
                }
                tag_files::write_declaration(self)?;
                return Ok(has_log);
            }
            drop(transaction);
            let now = check::judge(&self.checked.selection, self.request, reading)?;
            if !now.has_same_outcome(&self.checked.clearance) {
                let plan =
                    Plan::of(&self.checked.selection, &now, self.request).unwrap_or_default();
                self.destination.take_over_leftovers(&plan, reading)?;
                return Err(Error::new(
                    "a decision changed during the copying, and what may no longer leave has been \
                     taken out again",
                ));
            }
            judged_by = Some(now.marks);
        }
    }

    fn summarise(&self, resumed: u64, has_log: bool) -> String {
        let Checked { plan, clearance, preview, .. } = &self.checked;
        let files = text::counted(plan.files.len() as u64, "file");
        let size = text::size(plan.bytes());
        let root = &self.destination.root;
        let mut sentences = vec![
            format!("Packaged {files} ({size}) in {root}."),
            format!("Each was checked against the profile by {}, and read back.", self.basis()),
        ];
        if resumed > 0 {
            sentences.push(format!("{} had been copied before.", text::counted(resumed, "file")));
        }
        let unpacked = plan.unpacked().count() as u64;
        if unpacked > 0 {
            let files = text::counted(unpacked, "file");
            sentences.push(format!("{files} came out of archives that are only partly cleared."));
        }
        sentences.extend(Reason::summary(&preview.left_out));
        let restricted = clearance.restricted_in_bag().len() as u64;
        if restricted > 0 {
            let items = text::counted(restricted, "restricted item");
            sentences.push(format!("The bag holds {items}, which restricted.csv lists."));
        }
        if has_log {
            sentences
                .push(format!("Your own log, with names and notes, is {}.", self.log.display()));
        }
        sentences.join(" ")
    }

    /// What the profile has to check a file by.
    fn basis(&self) -> String {
        match self.checked.selection.catalog.algorithm {
            Some(algorithm) => format!("size, date and {} checksum", algorithm.label()),
            None => "size and date only".to_owned(),
        }
    }
}

/// The roots, and every folder that a link may have led the scan to.
fn scanned_places(selection: &Selection) -> Result<Vec<Place>> {
    let mut places = selection.profile.roots(selection.run.id)?;
    if selection.run.options.follow_links {
        let folders = selection.catalog.nodes().filter(|node| node.is_folder());
        places.extend(folders.filter_map(|folder| folder.address().place()));
    }
    Ok(places)
}

/// "a.txt", or "a.txt and 2 more".
fn first_and_more(items: &[impl std::fmt::Display]) -> Option<String> {
    let (first, rest) = items.split_first()?;
    if rest.is_empty() {
        return Some(first.to_string());
    }
    Some(format!("{first} and {} more", text::count(rest.len() as u64)))
}
