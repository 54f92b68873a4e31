//! Saves members of archives to a folder.
//!
//! Three rules keep that safe, whatever the archive and the folder hold:
//!
//! - Each name becomes one that every system takes as the plain name of a file; see [`names`].
//! - Nothing that exists is replaced or entered, so no link is followed; see [`folder`].
//! - A file has a temporary name until its size and checksums are known to be right.

mod address;
mod folder;
pub(crate) mod names;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(crate) use address::MemberAddress;
use folder::Folder;

use crate::error::{Error, InFile, Result};
use crate::profile::{Node, Options, Profile, Record, RowId, Tree};
use crate::scan::reread;
use crate::source::{Control, Hashers};
use crate::{platform, text};

const COPY_BUFFER_LENGTH: usize = 64 * 1024;

/// FAT keeps dates to two seconds.
const DATE_TOLERANCE: Duration = Duration::from_secs(2);

/// Something to save.
#[derive(Clone, Copy)]
pub(crate) enum Target<'a> {
    /// A member, or a folder with all that is in it. An archive is saved as one file.
    Row(Node<'a>),
    MembersOf(Node<'a>),
}

impl<'a> Target<'a> {
    /// What it means to save a row: of an archive on disk, it is the members that are wanted.
    pub fn of(node: Node<'a>) -> Self {
        if !node.is_member() && node.archive().is_some() {
            Self::MembersOf(node)
        } else {
            Self::Row(node)
        }
    }

    fn node(self) -> Node<'a> {
        match self {
            Self::Row(node) | Self::MembersOf(node) => node,
        }
    }
}

/// Something that the user must be told about one row.
pub(crate) struct Remark {
    pub path: String,
    pub text: String,
}

impl Remark {
    fn about(node: Node, text: impl ToString) -> Self {
        Self { path: node.address().path(), text: text.to_string() }
    }
}

/// What was saved, and what was not.
#[derive(Default)]
pub(crate) struct Extraction {
    folder: PathBuf,
    pub files: u64,
    bytes: u64,
    /// What was not saved, and why.
    pub failures: Vec<Remark>,
    /// What was saved under another name, or without its date.
    pub changes: Vec<Remark>,
}

impl Extraction {
    pub fn summary(&self) -> String {
        let files = text::counted(self.files, "file");
        let size = text::size(self.bytes);
        let mut summary = format!("Saved {files} ({size}) to {}.", self.folder.display());
        if !self.failures.is_empty() {
            let items = text::counted(self.failures.len() as u64, "item");
            summary += &format!(" {items} could not be saved.");
        }
        if !self.changes.is_empty() {
            let changes = text::counted(self.changes.len() as u64, "change");
            summary += &format!(" That took {changes} of name or date.");
        }
        summary
    }

    /// A line for each change, and then for each failure.
    pub fn remark_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for change in &self.changes {
            lines.push(format!("{}: {}", change.path, change.text));
        }
        for failure in &self.failures {
            lines.push(format!("{}: not saved: {}", failure.path, failure.text));
        }
        lines
    }
}

/// Saves rows of one run.
pub(crate) struct Extractor<'a> {
    pub profile: &'a Profile,
    pub options: &'a Options,
    /// Of the whole run.
    pub tree: &'a Tree,
}

impl Extractor<'_> {
    /// Fails only if `destination` cannot be used. What goes wrong with a row is in the result.
    pub fn save(&self, mut targets: Vec<Target>, destination: &Path) -> Result<Extraction> {
        let mut job = Job {
            extractor: self,
            folders: vec![Folder::destination(destination).in_file(destination)?],
            folder_of: HashMap::new(),
            files: Vec::new(),
            made_folders: Vec::new(),
            outcome: Extraction { folder: destination.to_owned(), ..Extraction::default() },
        };
        // Parents come first, so a row that is chosen along with its folder is saved in it.
        targets.sort_by_key(|target| target.node().id);
        for target in targets {
            job.plan(target);
        }
        let files = std::mem::take(&mut job.files);
        reread(&files, self.options, &Control::default(), &mut |node, stream| {
            if let Err(error) = stream.and_then(|stream| job.save_file(node, stream)) {
                job.outcome.failures.push(Remark::about(node, error));
            }
        });
        // Last, because each new file changes its folder's date.
        for (node, index) in std::mem::take(&mut job.made_folders) {
            let opened = platform::open_folder_to_date(job.folders[index].path());
            let dated = opened.and_then(|folder| set_date(&folder, node.modified()));
            job.note_lost_date(node, dated);
        }
        Ok(job.outcome)
    }
}

/// One extraction in progress. A folder is known by its index in `folders`.
struct Job<'a, 'j> {
    extractor: &'j Extractor<'j>,
    folders: Vec<Folder>,
    /// The folder that each planned row goes in.
    folder_of: HashMap<RowId, usize>,
    files: Vec<Node<'a>>,
    made_folders: Vec<(Node<'a>, usize)>,
    outcome: Extraction,
}

const DESTINATION: usize = 0;

impl<'a> Job<'a, '_> {
    /// Makes a target's folders, and notes its files.
    fn plan(&mut self, target: Target<'a>) {
        match target {
            Target::Row(node) if !node.is_member() => {
                self.outcome.failures.push(Remark::about(node, "it is not inside an archive"));
            }
            Target::Row(node) if self.folder_of.contains_key(&node.id) => {}
            Target::Row(node) => {
                if node.is_folder() {
                    self.note_missing_members(node);
                }
                self.plan_row(node, DESTINATION);
            }
            Target::MembersOf(archive) => {
                self.note_missing_members(archive);
                self.plan_children(archive, DESTINATION);
            }
        }
    }

    fn plan_children(&mut self, parent: Node<'a>, folder: usize) {
        for &id in self.extractor.tree.children(Some(parent.id)) {
            if let Some(child) = parent.catalog().get(id) {
                self.plan_row(child, folder);
            }
        }
    }

    fn plan_row(&mut self, node: Node<'a>, folder: usize) {
        if self.folder_of.insert(node.id, folder).is_some() {
            return;
        }
        if node.has_shortened_path() {
            self.outcome
                .changes
                .push(Remark::about(node, "its path is too deep, and is shortened"));
        }
        if !node.is_folder() {
            self.files.push(node);
            return;
        }
        match self.folders[folder].add_folder(&names::portable(node)) {
            Ok((name, made)) => {
                self.note_new_name(node, folder, &name);
                let index = self.folders.len();
                self.folders.push(made);
                self.made_folders.push((node, index));
                self.plan_children(node, index);
            }
            Err(error) => {
                let error = Error::from(error).about("the folder cannot be made");
                self.outcome.failures.push(Remark::about(node, error));
            }
        }
    }

    /// Reports it if a folder or an archive may hold more than the run has rows for.
    fn note_missing_members(&mut self, holder: Node) {
        let Some(archive) = holder.lineage().find(|node| !node.is_folder()) else { return };
        let cause = if !archive.status().is_settled() {
            "which was not listed to its end"
        } else if !self.extractor.options.only.is_empty() {
            "which was scanned with a filter"
        } else {
            return;
        };
        let text = format!("any other members of {}, {cause}", archive.name());
        self.outcome.failures.push(Remark::about(holder, text));
    }

    fn save_file(&mut self, node: Node, stream: &mut dyn Read) -> Result<()> {
        let record = self.extractor.profile.record(node)?;
        let folder = self.folder_of.get(&node.id).copied().unwrap_or(DESTINATION);
        // Every draft is in the destination, where the next extraction finds any that a kill left.
        let draft = self.folders[DESTINATION].draft()?;
        let size = copy_and_compare(stream, draft.file(), &record)?;
        // Otherwise a power cut could leave the name on a file whose content never reached the disk.
        crate::output::flush(draft.file())?;
        let dated = set_date(draft.file(), record.modified);
        let name = self.folders[folder].add_file(draft, &names::portable(node))?;
        self.note_new_name(node, folder, &name);
        self.note_lost_date(node, dated);
        self.outcome.files += 1;
        self.outcome.bytes += size;
        Ok(())
    }

    fn note_new_name(&mut self, node: Node, folder: usize, name: &str) {
        if name != node.name() || names::is_undecoded(node) {
            let path = platform::plain(self.folders[folder].path().join(name));
            self.outcome.changes.push(Remark::about(node, format!("saved as {}", path.display())));
        }
    }

    fn note_lost_date(&mut self, node: Node, dated: io::Result<()>) {
        if let Err(error) = dated {
            let error = Error::from(error).about("saved without its date");
            self.outcome.changes.push(Remark::about(node, error));
        }
    }
}

/// Returns the size. Fails unless that and the checksums are those of `record`.
fn copy_and_compare(stream: &mut dyn Read, mut file: &File, record: &Record) -> Result<u64> {
    let algorithms: Vec<_> = record.digests.keys().copied().collect();
    let mut hashers = Hashers::new(&algorithms);
    let mut buffer = vec![0; COPY_BUFFER_LENGTH];
    let mut size = 0;
    loop {
        let count = stream.read(&mut buffer)?;
        size += count as u64;
        if count == 0 || record.size.is_some_and(|expected| size > expected) {
            break;
        }
        hashers.update(&buffer[..count]);
        file.write_all(&buffer[..count])?;
    }
    if record.size.is_some_and(|expected| size != expected) {
        return Err(Error::invalid("its size is not the one in the profile"));
    }
    if hashers.finish() != record.digests {
        return Err(Error::invalid("its checksum is not the one in the profile"));
    }
    Ok(size)
}

fn set_date(file: &File, modified: Option<i64>) -> io::Result<()> {
    let Some(seconds) = modified else { return Ok(()) };
    let out_of_range = || io::Error::other("the disk cannot hold that date");
    let date = crate::time::to_system(seconds).ok_or_else(out_of_range)?;
    file.set_times(crate::platform::dates_with(date))?;
    // File systems put the nearest date that they can hold, and report no error.
    let stored = file.metadata()?.modified()?;
    let error = stored.duration_since(date).unwrap_or_else(|earlier| earlier.duration());
    if error > DATE_TOLERANCE { Err(out_of_range()) } else { Ok(()) }
}
