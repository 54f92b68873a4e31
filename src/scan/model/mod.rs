//! A model test of kills, faults and resumption, over thousands of seeded histories.
//!
//! A history scans a random collection several times into one run. Between the attempts things
//! vanish, fail, change and return, and any attempt may be killed or may add a checksum. Two
//! invariants must hold:
//!
//! 1. Whenever the run is said to be complete, its export equals a clean scan's.
//! 2. Once the faults are gone, one resume makes it complete.
//!
//! No scan can tell a file that is absent or altered when it first looks from the real collection.
//! So a change to what the run has no final row for is lasting: it becomes part of the collection
//! that the clean scan sees. A change to anything else is a fault, and is undone later.

mod content;
mod online_only;
mod storage;

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use storage::{Collection, Content, Fault, Item};

use super::{Scan, ScanRuntime, Sink};
use crate::analysis::Selection;
use crate::export::{Export, ExportFormat};
use crate::identify::Identifier;
use crate::profile::filter::Filter;
use crate::profile::{Amendment, NewRun, Options, Origin, Outbox, Record, RowId, Writer};
use crate::signature::{SignatureFile, SignatureSet};
use crate::source::{HashAlgorithm, Place};

#[test]
fn complete_means_equal_to_a_clean_scan_and_one_resume_gets_there() {
    run_histories(0..250);
}

#[test]
#[ignore = "takes a minute"]
fn the_same_holds_for_two_thousand_histories_more() {
    run_histories(250..2250);
}

fn run_histories(seeds: Range<u64>) {
    let history_count = seeds.end - seeds.start;
    let signatures = few_signatures();
    let identifier = Arc::new(Identifier::load(&signatures).unwrap());
    let mut incomplete_attempts = 0;
    let mut members = 0;
    for seed in seeds {
        let mut history = History::new(seed, &signatures, &identifier);
        history.run();
        incomplete_attempts += history.incomplete_attempts;
        members += history.selection().nodes().filter(|node| node.is_member()).count() as u64;
    }
    // The histories must have exercised what they are for.
    assert!(incomplete_attempts > history_count, "{incomplete_attempts}");
    assert!(members > history_count, "{members}");
}

/// Signatures for PDF and the three types of archive, which are much quicker than the real ones.
pub(crate) fn few_signatures() -> SignatureSet {
    let formats = [
        ("fmt/18", 0, "25504446"),
        ("x-fmt/263", 0, "504B"),
        ("x-fmt/266", 0, "1F8B"),
        ("x-fmt/265", 257, "7573746172"),
    ];
    let mut internal = String::new();
    let mut listed = String::new();
    for (id, (puid, offset, bytes)) in formats.into_iter().enumerate() {
        internal += &format!(
            r#"<InternalSignature ID="{id}"><ByteSequence Reference="BOFoffset">
               <SubSequence Position="1" SubSeqMinOffset="{offset}" SubSeqMaxOffset="{offset}">
               <Sequence>{bytes}</Sequence></SubSequence></ByteSequence></InternalSignature>"#
        );
        listed += &format!(
            r#"<FileFormat ID="{id}" Name="{puid}" PUID="{puid}">
               <InternalSignatureID>{id}</InternalSignatureID></FileFormat>"#
        );
    }
    let binary = format!(
        r#"<FFSignatureFile Version="1">
           <InternalSignatureCollection>{internal}</InternalSignatureCollection>
           <FileFormatCollection>{listed}</FileFormatCollection></FFSignatureFile>"#
    );
    let binary = SignatureFile::new("binary.xml", binary.into_bytes()).unwrap();
    let container =
        SignatureFile::new("container.xml", b"<ContainerSignatureMapping/>".to_vec()).unwrap();
    SignatureSet::new(vec![binary, container]).unwrap()
}

struct History<'a> {
    rng: Rng,
    signatures: &'a SignatureSet,
    collection: Collection,
    roots: Vec<Place>,
    scan: Scan,
    /// The date of the latest change. Each change has a new one.
    clock: i64,
    /// What has happened so far, for the message of a failure.
    log: Vec<String>,
    incomplete_attempts: u64,
}

/// What the run knows of a path on disk.
#[derive(Clone, Copy)]
struct Known {
    is_settled: bool,
    has_children: bool,
}

impl<'a> History<'a> {
    fn new(seed: u64, signatures: &'a SignatureSet, identifier: &Arc<Identifier>) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut collection = Collection::default();
        let mut roots = Vec::new();
        for number in 0..rng.u32(1..3) {
            let root = PathBuf::from(format!("/root{number}"));
            let is_folder = rng.u32(..6) > 0;
            grow(&mut collection, &root, is_folder, &mut rng);
            roots.push(Place::Local(root));
        }
        let mut options = Options::default();
        if rng.bool() {
            options.add_hashes(&[HashAlgorithm::Md5]);
        }
        if rng.u32(..5) == 0 {
            options.only = Filter::parse(&["file_size > 0"], false).unwrap();
        }
        let scan = begin(&roots, &options, signatures, identifier);
        let log = vec![format!("seed {seed}")];
        Self {
            rng,
            signatures,
            collection,
            roots,
            scan,
            clock: 1_500_000_000,
            log,
            incomplete_attempts: 0,
        }
    }

    fn run(&mut self) {
        for _ in 0..self.rng.u32(1..6) {
            for _ in 0..self.rng.u32(..4) {
                self.disturb();
            }
            if self.rng.u32(..4) == 0 {
                let algorithm = HashAlgorithm::ALL[self.rng.usize(..3)];
                self.log.push(format!("add {}", algorithm.key()));
                self.scan.add_hashes(&[algorithm]).unwrap();
            }
            let changes_before_kill =
                if self.rng.bool() { self.rng.usize(..25) } else { usize::MAX };
            self.attempt(changes_before_kill);
        }
        self.log.push("all faults end".into());
        self.collection.faults.clear();
        self.attempt(usize::MAX);
        let completeness = self.selection().completeness();
        assert!(completeness.is_complete(), "{}\n{}", completeness.sentence(), self.log.join("\n"));
    }

    /// Scans or resumes, and then checks the first invariant.
    fn attempt(&mut self, changes_before_kill: usize) {
        let runtime = ScanRuntime { jobs: Some(self.rng.usize(1..3)), ..ScanRuntime::default() };
        let changes_left = Mutex::new(changes_before_kill);
        self.scan
            .work_on(&self.collection, &runtime, |outbox| {
                Box::new(Killable { outbox, changes_left })
            })
            .unwrap();
        self.log.push(if runtime.monitor.control.is_stopped() {
            format!("scan, killed after {changes_before_kill} changes")
        } else {
            "scan".into()
        });
        let selection = self.selection();
        let manifest = export(&selection, ExportFormat::Manifest);
        let is_complete = selection.completeness().is_complete();
        if is_complete || manifest.is_some() {
            let mut clean =
                begin(&self.roots, &self.scan.run.options, self.signatures, &self.scan.identifier);
            clean
                .work_on(&self.collection.without_faults(), &one_worker(), |outbox| {
                    Box::new(outbox)
                })
                .unwrap();
            let clean = Selection::whole(clean.profile(), clean.run.id).unwrap();
            if is_complete {
                let expected = export(&clean, ExportFormat::JsonLines).unwrap();
                let found = export(&selection, ExportFormat::JsonLines).unwrap();
                assert!(
                    found == expected,
                    "{}\nfound:\n{found}expected:\n{expected}",
                    self.log.join("\n")
                );
            }
            // A manifest can be whole while the members of an archive are not.
            if let Some(found) = manifest {
                let expected = export(&clean, ExportFormat::Manifest).unwrap();
                assert!(
                    found.lines().count() >= expected.lines().count(),
                    "{}\n{found}",
                    self.log.join("\n")
                );
            }
        }
        if !is_complete {
            self.incomplete_attempts += 1;
        }
    }

    fn selection(&self) -> Selection<'_> {
        Selection::whole(self.scan.profile(), self.scan.run.id).unwrap()
    }

    /// Does one random thing to one random path. Some things cannot befall some paths.
    fn disturb(&mut self) {
        let place_in_list = self.rng.usize(..self.collection.items.len());
        let (path, item) = self.collection.items.iter().nth(place_in_list).unwrap();
        let path = path.clone();
        let is_folder = matches!(item, Item::Folder);
        let rows = self.rows_on_disk();
        let known = rows.get(&path).copied();
        let is_root = self.roots.contains(&Place::Local(path.clone()));
        let is_final = self.is_final(&path, &rows);
        if self.collection.faults.remove(&path).is_some() {
            self.log.push(format!("{} returns", path.display()));
            return;
        }
        let fault = match self.rng.u32(..7) {
            0 | 1 if known.is_some() || is_root => Fault::Vanished,
            0 | 1 if !is_final => return self.remove_for_good(&path),
            2 if is_folder && known.is_some_and(|known| known.has_children) => Fault::LooksEmpty,
            2 if !known.is_some_and(|known| known.is_settled) => Fault::VanishesAfterListing,
            3 => Fault::Denied,
            4 => Fault::FailsAfter(self.rng.usize(..5)),
            5 | 6 if !is_final && is_folder => {
                return self.write_for_good(&path.join(format!("new{}", self.clock)));
            }
            5 | 6 if !is_final => return self.write_for_good(&path),
            5 | 6 if !is_folder && known.is_some() => Fault::Changed(self.new_content()),
            _ => return,
        };
        self.log.push(format!("{} {}", path.display(), fault.name()));
        self.collection.faults.insert(path, fault);
    }

    fn rows_on_disk(&self) -> HashMap<PathBuf, Known> {
        let selection = self.selection();
        let mut rows: HashMap<PathBuf, Known> = HashMap::new();
        for node in selection.nodes().filter(|node| !node.is_member()) {
            let path = PathBuf::from(node.address().path());
            if let Some(parent) = path.parent().and_then(|parent| rows.get_mut(parent)) {
                parent.has_children = true;
            }
            rows.insert(
                path,
                Known { is_settled: node.status().is_settled(), has_children: false },
            );
        }
        rows
    }

    /// Whether the run has said its last word on a path: it has been through its root, and neither
    /// the path nor any folder around it has a row that is still waiting.
    fn is_final(&self, path: &Path, rows: &HashMap<PathBuf, Known>) -> bool {
        let known: Vec<_> = path.ancestors().filter_map(|step| rows.get(step)).collect();
        let is_left_out_root = known.is_empty() && !self.scan.run.options.only.is_empty();
        is_left_out_root || (!known.is_empty() && known.iter().all(|row| row.is_settled))
    }

    fn remove_for_good(&mut self, path: &Path) {
        // A folder that loses its last entry cannot be told from an empty mount point.
        let entries = self.collection.items.keys().filter(|other| other.parent() == path.parent());
        if entries.count() == 1 {
            return;
        }
        self.log.push(format!("{} is deleted", path.display()));
        self.collection.items.retain(|other, _| !other.starts_with(path));
        self.collection.faults.retain(|other, _| !other.starts_with(path));
    }

    fn write_for_good(&mut self, path: &Path) {
        self.log.push(format!("{} is written", path.display()));
        let content = self.new_content();
        self.collection.items.insert(path.to_owned(), Item::File(content));
    }

    fn new_content(&mut self) -> Content {
        self.clock += 10;
        Content { bytes: content::random_bytes(&mut self.rng, 2), modified: self.clock }
    }
}

/// Puts a file at `path`, or a folder with random files and folders in it.
fn grow(collection: &mut Collection, path: &Path, is_folder: bool, rng: &mut Rng) {
    if !is_folder {
        let content = Content { bytes: content::random_bytes(rng, 2), modified: 1_000_000_000 };
        collection.items.insert(path.to_owned(), Item::File(content));
        return;
    }
    collection.items.insert(path.to_owned(), Item::Folder);
    let depth = path.components().count();
    for number in 0..rng.u32(..5) {
        let is_folder = depth < 4 && rng.u32(..3) == 0;
        grow(collection, &path.join(format!("n{number}")), is_folder, rng);
    }
}

fn begin(
    roots: &[Place],
    options: &Options,
    signatures: &SignatureSet,
    identifier: &Arc<Identifier>,
) -> Scan {
    let new = NewRun { roots, options, origin: Origin::Scan(signatures) };
    let (writer, run) = Writer::start(None, |writer| writer.begin_run(&new)).unwrap();
    Scan { run: writer.run(Some(run)).unwrap(), writer, identifier: identifier.clone() }
}

fn one_worker() -> ScanRuntime {
    ScanRuntime { jobs: Some(1), ..ScanRuntime::default() }
}

/// `None` if the export is refused.
fn export(selection: &Selection, format: ExportFormat) -> Option<String> {
    let mut bytes = Vec::new();
    Export { format, ..Export::default() }
        .write(std::slice::from_ref(selection), &mut bytes)
        .ok()?;
    Some(String::from_utf8(bytes).unwrap())
}

/// A kill leaves the profile with the first so many changes, since they are committed in order.
struct Killable<'a> {
    outbox: &'a Outbox,
    changes_left: Mutex<usize>,
}

impl Killable<'_> {
    fn unless_killed(&self, change: impl FnOnce() -> Option<RowId>) -> Option<RowId> {
        let mut changes_left = self.changes_left.lock().unwrap();
        *changes_left = changes_left.checked_sub(1)?;
        change()
    }
}

impl Sink for Killable<'_> {
    fn put(&self, id: Option<RowId>, parent: Option<RowId>, record: Record) -> Option<RowId> {
        self.unless_killed(|| self.outbox.put(id, parent, record))
    }

    fn amend(&self, id: RowId, amendment: Amendment) -> Option<RowId> {
        self.unless_killed(|| self.outbox.amend(id, amendment))
    }
}
