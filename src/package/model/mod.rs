//! A model test of restrictions, over thousands of seeded histories on a real disk.
//!
//! A history marks, copies, zips, mails, renames, renumbers, edits and deletes files. It rescans,
//! relocates, reports and packages, and any scan, marking or packaging may be killed. Two
//! invariants must hold:
//!
//! 1. No restricted content or name, no note, no tag and no whole path is in any report or bag.
//! 2. Every file that is cleared is in each finished bag.

mod changes;
mod collection;
mod outputs;
mod promises;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use collection::{Collection, Id, Item, Kind, ROOT};
use fastrand::Rng;
use promises::Promises;

use crate::analysis::{Query, Selection, mark_rows, relocate};
use crate::identify::Identifier;
use crate::profile::filter::Filter;
use crate::profile::{Decision, LookAgain, MarkEdit, Options, Profile, Reach, RowId};
use crate::scan::{Scan, ScanRuntime, few_signatures, remember_contents};
use crate::signature::SignatureSet;
use crate::source::{Control, HashAlgorithm, Place};

/// In each note and tag, and in the name of the folder above the collection.
const PRIVATE: &str = "privateword";
const STEPS: usize = 16;

#[test]
fn nothing_restricted_leaves_and_all_that_is_cleared_is_bagged() {
    run_histories(0..60);
}

#[test]
#[ignore = "takes minutes"]
fn the_same_holds_for_two_thousand_histories_more() {
    std::thread::scope(|scope| {
        scope.spawn(|| run_histories(60..1060));
        run_histories(1060..2060);
    });
}

fn run_histories(seeds: Range<u64>) {
    let history_count = seeds.end - seeds.start;
    let signatures = few_signatures();
    let identifier = Arc::new(Identifier::load(&signatures).unwrap());
    let mut tally = Tally::default();
    for seed in seeds {
        History::new(seed, &signatures, &identifier, &mut tally).run();
    }
    // The histories must have exercised what they are for.
    let Tally { bags, conflicts, forbidden_words, cleared_files } = tally;
    assert!(bags > history_count && conflicts > history_count / 2, "{tally:?}");
    assert!(forbidden_words.min(cleared_files) > 3 * history_count, "{tally:?}");
}

#[derive(Debug, Default, Clone, Copy)]
struct Tally {
    bags: u64,
    conflicts: u64,
    forbidden_words: u64,
    cleared_files: u64,
}

struct History<'a> {
    rng: Rng,
    signatures: &'a SignatureSet,
    identifier: &'a Arc<Identifier>,
    tally: &'a mut Tally,
    scratch: tempfile::TempDir,
    collection: Collection,
    promises: Promises,
    /// For items, names and contents.
    last_number: u32,
    /// Whether new files all have one date, so that only checksums tell those of one size apart.
    has_one_date: bool,
    /// Whether the latest run is finished, and the disk is as that run saw it.
    is_scanned: bool,
    opens_email: bool,
    /// Whether a scan has restricted a file on suspicion, which makes its copies conflicts too.
    has_had_suspects: bool,
    /// How many bags have been finished. The next goes in the folder of any that was not.
    bags: u32,
    /// What has happened so far, for the message of a failure.
    log: Vec<String>,
}

impl<'a> History<'a> {
    fn new(
        seed: u64,
        signatures: &'a SignatureSet,
        identifier: &'a Arc<Identifier>,
        tally: &'a mut Tally,
    ) -> Self {
        let mut rng = Rng::with_seed(seed);
        // Flushing to a real disk would take most of the time.
        let scratch = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
        Self {
            has_one_date: rng.u32(..4) == 0,
            opens_email: rng.u32(..3) > 0,
            rng,
            signatures,
            identifier,
            tally,
            scratch,
            collection: Collection::default(),
            promises: Promises::default(),
            last_number: 0,
            is_scanned: false,
            has_had_suspects: false,
            bags: 0,
            log: vec![format!("seed {seed}")],
        }
    }

    fn run(&mut self) {
        let root = Item { parent: None, name: "root0".into(), kind: Kind::Folder, modified: 0 };
        self.collection.0.insert(ROOT, root);
        for kind in [Kind::Folder, Kind::Folder, Kind::Zip, Kind::Mailbox] {
            let holder = self.add(kind, None);
            self.add_file(Some(holder));
        }
        for _ in 0..4 {
            self.add_file(None);
        }
        self.write_collection();
        self.scan();
        self.mark();
        for _ in 0..STEPS {
            match self.rng.u32(..20) {
                0..=3 => self.mark(),
                4..=12 => self.change(),
                13 => self.disguise(),
                14 => self.scan(),
                15 => self.kill_scan(),
                16 => self.move_root(),
                17 => self.report(),
                18 => self.interrupt_packaging(),
                _ => self.package(),
            }
        }
        self.package();
        self.report();
    }

    fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    fn profile(&self) -> PathBuf {
        self.path("p.stocktake")
    }

    fn root(&self) -> Place {
        Place::parse(self.path(PRIVATE).join(&self.collection.0[&ROOT].name).as_os_str()).unwrap()
    }

    fn begin_scan(&mut self) -> Scan {
        let choices = [None, None, Some(HashAlgorithm::Md5), Some(HashAlgorithm::Sha256)];
        let hashes = Vec::from_iter(self.rng.choice(choices).unwrap());
        self.log.push(format!("scan with {hashes:?}"));
        let options = Options { hashes, email: Some(self.opens_email), ..Options::default() };
        let identifier = self.identifier.clone();
        Scan::begin_compiled(
            Some(&self.profile()),
            &[self.root()],
            &options,
            self.signatures,
            identifier,
        )
        .unwrap()
    }

    fn scan(&mut self) {
        let runtime = ScanRuntime { jobs: Some(1), ..ScanRuntime::default() };
        let mut scan = self.begin_scan();
        scan.work(&runtime).unwrap();
        let selection = Selection::whole(scan.profile(), scan.run.id).unwrap();
        self.has_had_suspects |=
            selection.nodes().any(|row| matches!(row.look_again(), Some(LookAgain::MayBe(_))));
        self.promises.scanned(&self.collection, self.opens_email);
        self.is_scanned = true;
    }

    fn scan_if_needed(&mut self) {
        if !self.is_scanned {
            self.scan();
        }
    }

    fn kill_scan(&mut self) {
        drop(self.begin_scan());
        self.log.push("killed".into());
        self.scan();
    }

    fn move_root(&mut self) {
        self.scan_if_needed();
        self.item(ROOT).name = format!("root{}", self.number());
        self.write_collection();
        if self.rng.bool() && relocate(&self.profile(), None, &self.root()).is_ok() {
            self.log.push("relocate".into());
        } else {
            self.log.push("move the root".into());
            self.scan();
        }
    }

    /// The items that have rows.
    fn markable(&self) -> Vec<Id> {
        let seen = &self.promises.seen;
        let has_row = |&id: &Id| {
            id != ROOT
                && (self.opens_email || seen.0[&seen.0[&id].parent.unwrap()].kind != Kind::Mailbox)
        };
        seen.0.keys().copied().filter(has_row).collect()
    }

    fn mark(&mut self) {
        // A file that has taken another's name, size and date cannot be told from it without a scan.
        if self.has_one_date {
            self.scan_if_needed();
        }
        let id = self.rng.choice(self.markable()).unwrap();
        let is_file = self.promises.seen.content(id).is_some();
        match self.rng.u32(..8) {
            0 if is_file => self.decide(id, Decision::Exclude),
            1 | 2 if is_file => self.decide(id, Decision::Keep),
            3 => self.keep_everything(),
            _ => self.decide(id, Decision::Restrict),
        }
    }

    fn decide(&mut self, id: Id, decision: Decision) {
        self.log.push(format!("{id}: {decision:?}"));
        let name = self.promises.seen.0[&id].name.clone();
        let edits = [
            MarkEdit::Decide(Some(decision)),
            MarkEdit::SetNote(format!("{PRIVATE} note")),
            MarkEdit::AddTag(PRIVATE.to_owned()),
        ];
        self.mark_named(&format!("file_name = {name}"), &edits, Reach::ByName);
        match decision {
            Decision::Keep => self.promises.clear(id),
            Decision::Exclude => self.promises.exclude(id),
            Decision::Restrict => self.promises.restrict(id),
        }
    }

    /// A wide marking, which must change nothing that was promised.
    fn keep_everything(&mut self) {
        self.log.push("keep everything".into());
        let edits = [MarkEdit::Decide(Some(Decision::Keep))];
        self.mark_named("file_name starts name", &edits, Query::default().reach());
    }

    fn mark_named(&mut self, filter: &str, edits: &[MarkEdit], reach: Reach) {
        let profile = Profile::open(&self.profile()).unwrap();
        let selection =
            Selection::read(&profile, None, &Filter::parse(&[filter], false).unwrap()).unwrap();
        assert!(!selection.rows.is_empty(), "{filter}: {:#?}", self.log);
        self.mark_rows(&selection, &selection.rows, edits, reach);
    }

    fn mark_rows(
        &mut self,
        selection: &Selection,
        rows: &[RowId],
        edits: &[MarkEdit],
        reach: Reach,
    ) {
        let marked = mark_rows(&self.profile(), &selection.catalog, rows, edits, reach).unwrap();
        // With no checksum, neither a file that shares its date nor an attachment can be known later.
        if self.has_one_date || !self.opens_email || self.rng.u32(..8) > 0 {
            remember_contents(&self.profile(), &marked.catalog, &Control::default()).unwrap();
        } else {
            self.log.push("killed before the checksums".into());
        }
    }
}
