//! What a bag would hold and what stands in its way, found before anything is written.

use std::collections::BTreeMap;

use super::left_out::LeftOutChanges;
use super::plan::Plan;
use super::streams::Streams;
use super::{BagRequest, first_and_more, info, source_check};
use crate::analysis::{Clearance, Conflict, Reason, Scrutiny, Selection, Sizes};
use crate::archive::ArchiveType;
use crate::bag::Reading;
use crate::error::{Error, ErrorKind, Result};
use crate::profile::filter::Filter;
use crate::profile::{Losses, Node, Profile, RowSet, RunId};
use crate::source::Place;
use crate::text;

/// What `package --check` and the window's dialog show.
#[derive(Debug, Clone)]
pub(crate) struct Preview {
    pub going: Sizes,
    /// With whatever is in a conflict.
    pub left_out: BTreeMap<Reason, Sizes>,
    /// By kind, and then by path.
    pub conflicts: Vec<Conflict>,
    /// Whole sentences.
    pub warnings: Vec<String>,
    /// Why no bag can be made, once there are no conflicts.
    pub obstacle: Option<Error>,
}

impl Preview {
    /// Labels and values.
    pub fn totals(&self) -> Vec<(&'static str, String)> {
        let amount = |sizes: &Sizes| {
            format!("{} ({})", text::counted(sizes.count, "file"), text::size(sizes.bytes))
        };
        let mut totals = vec![("Would go", amount(&self.going))];
        for (reason, sizes) in &self.left_out {
            totals.push(("Would not go", format!("{}: {}", amount(sizes), reason.text())));
        }
        totals
    }

    /// Fails if a bag cannot be made yet.
    pub fn check_is_clear(&self) -> Result<()> {
        if !self.conflicts.is_empty() {
            let conflicts = text::counted(self.conflicts.len() as u64, "conflict");
            let cause = format!("{conflicts} must be settled first; nothing was copied");
            return Err(Error::of_kind(ErrorKind::Incomplete, cause));
        }
        self.obstacle.clone().map_or(Ok(()), Err)
    }
}

/// A run that has been checked for one request.
pub(crate) struct Checked<'a> {
    /// Every row of the run.
    pub(super) selection: Selection<'a>,
    pub(super) clearance: Clearance,
    /// Empty if there is an obstacle to making one.
    pub(super) plan: Plan,
    pub(super) source: SourceNow,
    pub preview: Preview,
}

/// What the source has that the run does not.
#[derive(Default)]
pub(super) struct SourceNow {
    pub not_in_run: Vec<Place>,
    /// The excluded files whose size or date is not that of the scan.
    pub changed_excluded: RowSet,
    pub streams: Streams,
}

impl<'a> Checked<'a> {
    /// Reads whatever it must to find every conflict, and writes nothing.
    pub fn new(
        profile: &'a Profile,
        run: Option<RunId>,
        request: &BagRequest,
        reading: &Reading,
    ) -> Result<Self> {
        reading.progress.begin("Looking for copies of restricted files", 0, 0);
        info::check(&request.info, request.layout)?;
        let selection = Selection::read(profile, run, &Filter::default())?;
        source_check::check_is_finished(&selection)?;
        let clearance = judge(&selection, request, reading)?;

        let mut going = Sizes::default();
        for file in clearance.catalog.within(&clearance.payload) {
            going.add(file.size());
        }
        let mut conflicts = clearance.conflicts.clone();
        conflicts.sort_by(|a, b| (a.kind, &a.path).cmp(&(b.kind, &b.path)));
        let left_out = clearance.left_out();
        let preview = Preview { going, left_out, conflicts, warnings: Vec::new(), obstacle: None };
        let (plan, source) = Default::default();
        let mut checked = Self { selection, clearance, plan, source, preview };

        reading.progress.begin("Checking the files and their names", 0, 0);
        checked.preview.obstacle = checked.check_the_rest(request, reading).err();
        reading.progress.control.checkpoint()?;
        Ok(checked)
    }

    fn check_the_rest(&mut self, request: &BagRequest, reading: &Reading) -> Result<()> {
        let Self { selection, clearance, .. } = self;
        let catalog = &clearance.catalog;
        let warnings = &mut self.preview.warnings;
        warnings.extend(catalog.request_to_look_again());
        warnings.extend(catalog.marks_without_rows());
        let plan = Plan::of(selection, clearance, request);
        let gaps = source_check::check_gaps(selection, clearance);
        // The plan is kept in any case, since it says which earlier copies may stay.
        self.plan = plan.map_err(|error| gaps.clone().err().unwrap_or(error))?;
        warnings.extend(gaps?);
        let control = &reading.progress.control;
        warnings.extend(Losses::of(selection.profile, catalog, control)?.warnings());
        warnings.extend(warning_of_lacking(selection, clearance, reading)?);
        warnings.extend(warnings_of_unsearched(clearance));
        warnings.extend(warning_of_outlook(clearance));
        warnings.extend(self.plan.warnings(request.version));

        let mut added = source_check::compare_listings(selection, &self.plan, reading)?;
        let left_out = LeftOutChanges::find(selection, clearance, reading)?;
        warnings.extend(left_out.warnings(catalog));
        added.extend(left_out.added);
        let not_in_run = source_check::without_own_files(selection, added);
        warnings.extend(source_check::warning_of_unscanned(&not_in_run));
        let streams = Streams::find(&self.plan, clearance, reading)?;
        warnings.extend(streams.warnings());
        self.source = SourceNow { not_in_run, changed_excluded: left_out.changed, streams };
        Ok(())
    }
}

/// What may leave, by the marks as they are now.
pub(super) fn judge(
    selection: &Selection,
    request: &BagRequest,
    reading: &Reading,
) -> Result<Clearance> {
    let Selection { profile, run, catalog, .. } = selection;
    Clearance::of(profile, run, catalog, request.terms, Scrutiny::Bytes, &reading.progress.control)
}

/// One for each, since the archivist must check these by hand.
fn warnings_of_unsearched(clearance: &Clearance) -> Vec<String> {
    const MOST_NAMED: usize = 100;
    let mut warnings = Vec::new();
    for file in clearance.catalog.among(&clearance.unsearched).take(MOST_NAMED) {
        let path = file.address().path();
        warnings.push(format!(
            "Not all that is in {path} could be compared with the restricted files."
        ));
    }
    if let Some(rest @ 1..) = clearance.unsearched.len().checked_sub(MOST_NAMED) {
        warnings
            .push(format!("Nor could {} more, which your log lists.", text::count(rest as u64)));
    }
    warnings
}

fn warning_of_outlook(clearance: &Clearance) -> Option<String> {
    let is_outlook =
        |row: &Node| matches!(row.archive(), Some(ArchiveType::Msg | ArchiveType::Pst));
    let in_bag = clearance.catalog.within(&clearance.in_bag);
    let unpacked = in_bag.filter(|row| is_outlook(row) && !clearance.goes_whole(*row));
    let examples = first_and_more(&unpacked.map(|row| row.address().path()).collect::<Vec<_>>())?;
    Some(format!(
        "Outlook's messages are unpacked as their texts and attachments, without their senders and \
         recipients: {examples}."
    ))
}

/// Warns of excluded files that the bag lacks altogether, because their other copies are withheld.
fn warning_of_lacking(
    selection: &Selection,
    clearance: &Clearance,
    reading: &Reading,
) -> Result<Option<String>> {
    let catalog = &clearance.catalog;
    if catalog.restricted().len() == 0 {
        return Ok(None);
    }
    let mut paths = Vec::new();
    for group in selection.profile.copies(catalog, &reading.progress.control)?.groups() {
        let copies = || group.clone().filter_map(|id| catalog.get(id));
        if copies().all(|copy| !clearance.goes_whole(copy) && copy.size() != Some(0))
            && copies().any(|copy| !copy.is_excluded())
        {
            let excluded = copies().filter(|copy| copy.is_excluded() && !copy.is_member());
            paths.extend(excluded.map(|copy| copy.address().path()));
        }
    }
    paths.sort();
    let text = "The bag has no copy of an excluded file, because the kept copy is restricted";
    Ok(first_and_more(&paths).map(|examples| format!("{text}: {examples}.")))
}
