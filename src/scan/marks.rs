//! The work on marks that reads files: remembering the contents that they were made on, and
//! following those into later runs.

use std::path::Path;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::{find_closed_members, reread};
use crate::error::Result;
use crate::profile::{
    Catalog, Content, Contents, Following, MarkWriter, Marks, Node, Options, Profile, RowId, Run,
    RunId, RunState,
};
use crate::source::{Control, HashAlgorithm, Hashers};

/// A larger file that is marked, but not restricted, is known by its size and date. Few files share
/// both, and reading it would make marking slow.
const LARGEST_REMEMBERED: u64 = 64_000_000;

/// For each size, the algorithms by which a file of that size can be compared with some contents.
#[derive(Default)]
pub(crate) struct WantedChecksums(HashMap<u64, Vec<HashAlgorithm>>);

impl WantedChecksums {
    pub fn add(&mut self, content: &Content) {
        if let (Some(size @ 1..), Some(algorithm)) = (content.size, content.algorithm()) {
            let algorithms = self.0.entry(size).or_default();
            if !algorithms.contains(&algorithm) {
                algorithms.push(algorithm);
            }
        }
    }

    pub fn of_size(&self, size: Option<u64>) -> &[HashAlgorithm] {
        size.and_then(|size| self.0.get(&size)).map_or(&[], Vec::as_slice)
    }

    /// Gives `rows` those of the checksums that they lack.
    pub fn compute(
        &self,
        contents: &mut Contents,
        rows: &[RowId],
        options: &Options,
        control: &Control,
    ) -> Result<()> {
        let mut lacking = HashMap::default();
        for row in contents.catalog.among(rows) {
            let mut algorithms = self.of_size(row.size()).to_vec();
            algorithms.retain(|&algorithm| !contents.of(row).has(algorithm));
            if !algorithms.is_empty() {
                lacking.insert(row.id, algorithms);
            }
        }
        compute_checksums(contents, &lacking, options, control)
    }
}

/// Gives SHA-256 to those of `rows` that have content and no checksum.
pub(crate) fn ensure_checksums(
    contents: &mut Contents,
    rows: &[RowId],
    options: &Options,
    control: &Control,
) -> Result<()> {
    let mut lacking = HashMap::default();
    for row in contents.catalog.among(rows) {
        if !row.is_folder() && row.size() > Some(0) && contents.of(row).checksums.is_empty() {
            lacking.insert(row.id, vec![HashAlgorithm::Sha256]);
        }
    }
    compute_checksums(contents, &lacking, options, control)
}

/// A row that cannot be read, or has changed since its scan, gets none.
fn compute_checksums(
    contents: &mut Contents,
    wanted: &HashMap<RowId, Vec<HashAlgorithm>>,
    options: &Options,
    control: &Control,
) -> Result<()> {
    let catalog = contents.catalog.compressed();
    let mut by_file: HashMap<RowId, Vec<Node>> = HashMap::default();
    for row in wanted.keys().filter_map(|&id| catalog.get(id)) {
        by_file.entry(row.file_on_disk().id).or_default().push(row);
    }
    let of_one_file = |rows: Vec<Node>| {
        let mut computed = Vec::new();
        if rows.first().is_some_and(|row| has_changed(row.file_on_disk())) {
            return computed;
        }
        reread(&rows, options, control, &mut |row, stream| {
            let mut hashers = Hashers::new(&wanted[&row.id]);
            let length = stream.and_then(|stream| Ok(hashers.read_all(stream, control)?));
            if length.ok() == row.size() {
                computed.push((row.id, hashers.finish_as_bytes()));
            }
        });
        computed
    };
    let files: Vec<_> = by_file.into_values().collect();
    let computed: Vec<_> = files.into_par_iter().flat_map_iter(of_one_file).collect();
    control.checkpoint()?;
    for (row, checksums) in computed {
        contents.add(row, checksums);
    }
    Ok(())
}

fn has_changed(file: Node) -> bool {
    let place = file.address().place().filter(|place| place.path().is_some());
    place.is_some_and(|place| place.size_and_date(true) != (file.size(), file.modified()))
}

/// The rows whose checksums a mark needs, and which their run does not have. `catalog` has its marks.
fn rows_to_remember(catalog: &Catalog) -> Vec<RowId> {
    let lacks_checksum = |row: &Node| !row.is_folder() && !row.has_digest() && row.size() > Some(0);
    let mut rows = catalog.restricted().clone();
    for row in catalog.marked() {
        if row.is_marked_by_name() && row.size() <= Some(LARGEST_REMEMBERED) {
            rows.insert(row.id);
        }
    }
    // Otherwise a rescan could not tell these from the restricted file, if either was renamed.
    let restricted = catalog.within(catalog.restricted()).filter(lacks_checksum);
    let restricted: HashSet<_> = restricted.map(|row| (row.size(), row.modified())).collect();
    if !restricted.is_empty() {
        for row in catalog.nodes().filter(|row| restricted.contains(&(row.size(), row.modified())))
        {
            rows.insert(row.id);
        }
    }
    catalog.within(&rows).filter(lacks_checksum).map(|row| row.id).collect()
}

/// Computes and saves what the marks need to know of their files, and the run does not have.
pub(crate) fn remember_contents(path: &Path, catalog: &Catalog, control: &Control) -> Result<()> {
    let rows = rows_to_remember(catalog);
    if rows.is_empty() && catalog.restricted().len() == 0 {
        return Ok(());
    }
    let profile = Profile::open(path)?;
    let options = profile.run(Some(catalog.run))?.options;
    let mut contents = profile.contents(catalog, &rows)?;
    ensure_checksums(&mut contents, &rows, &options, control)?;
    if contents.has_unsaved() {
        MarkWriter::open(path)?.save_checksums(&contents)?;
    }
    let found = find_closed_members(catalog, &profile.closed_members(catalog)?, &options, control)?;
    if !found.is_empty() {
        MarkWriter::open(path)?.save_closed_members(catalog, &found)?;
    }
    Ok(())
}

/// Takes the marks into each finished run that they have not reached, and saves them.
pub(crate) fn follow_marks(path: &Path, control: &Control) -> Result<()> {
    loop {
        let profile = Profile::open(path)?;
        let mut marks = profile.marks(control)?;
        let runs = profile.runs()?;
        let Some(last) = runs.iter().rfind(|run| run.state == RunState::Finished) else {
            return Ok(());
        };
        let Some(mut contents) = follow_in_memory(&profile, &mut marks, last.id, control)? else {
            return Ok(());
        };
        marks.apply_to(&mut contents.catalog, control)?;
        let writer = MarkWriter::open(path)?;
        writer.save_checksums(&contents)?;
        // If another program has marked something meanwhile, the work is done again.
        if writer.save_followed(marks)? {
            drop(writer);
            return remember_contents(path, &contents.catalog, control);
        }
    }
}

/// Takes the marks into each finished run before `target`, and then into that. Returns its
/// contents, or `None` if the marks were there already.
pub(crate) fn follow_in_memory(
    profile: &Profile,
    marks: &mut Marks,
    target: RunId,
    control: &Control,
) -> Result<Option<Contents>> {
    let Some(first) = marks.first_run_to_follow() else { return Ok(None) };
    let runs = profile.runs()?;
    let mut latest = None;
    for (count, run) in runs.iter().enumerate() {
        let is_on_the_way = run.id < target && run.state == RunState::Finished;
        let is_target = run.id == target && run.state != RunState::Imported;
        if run.id >= first && (is_on_the_way || is_target) {
            latest = Some(follow_into(profile, marks, run, &runs[..count], control)?);
        }
    }
    Ok(latest)
}

fn follow_into(
    profile: &Profile,
    marks: &mut Marks,
    run: &Run,
    earlier_runs: &[Run],
    control: &Control,
) -> Result<Contents> {
    let catalog = profile.rows_of(run, control)?;
    let rows = catalog.ids();
    let mut new = profile.contents(&catalog, &rows)?;
    let mut following = Following::new(marks, run, control);
    for earlier in earlier_runs.iter().rev() {
        if following.is_done() {
            break;
        }
        let mut catalog = profile.rows_of(earlier, control)?;
        let Some(departure) = following.departure_from(&mut catalog)? else { continue };
        let old = profile.contents(&catalog, &catalog.ids())?;
        let mut wanted = WantedChecksums::default();
        for row in catalog.within(catalog.restricted()).chain(catalog.marked()) {
            if row.is_restricted() || row.is_marked_by_name() {
                wanted.add(&old.of(row));
            }
        }
        wanted.compute(&mut new, &rows, &run.options, control)?;
        following.arrive(departure, &old, &new)?;
    }
    Ok(new)
}
