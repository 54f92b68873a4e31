//! A model test of restrictions, over thousands of seeded histories on a real disk.
//!
//! A history marks, copies, zips, mails, renames, renumbers, edits and deletes files. It rescans,
//! relocates, reports and packages, and any scan, marking or packaging may be killed. Two
//! invariants must hold:
//!
//! 1. No restricted content or name, no note, no tag and no whole path is in any report or bag.
//! 2. Every file that is cleared is in each finished bag.

mod collection;
mod promises;

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use collection::{Collection, Id, Item, Kind, ROOT, content_word};
use fastrand::Rng;
use promises::{Promises, Standing};

use super::{BagRequest, Checked, Packaging};
use crate::analysis::{ConflictKind, Partly, Query, Selection, Terms, mark_rows, relocate};
use crate::bag::Reading;
use crate::identify::Identifier;
use crate::profile::filter::Filter;
use crate::profile::{Decision, LookAgain, MarkEdit, Options, Profile, Reach, RowId};
use crate::report::{Report, ReportFormat, ReportKind};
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

    fn number(&mut self) -> u32 {
        self.last_number += 1;
        self.last_number
    }

    fn fresh_name(&mut self) -> String {
        format!("name{:04}x", self.number())
    }

    fn fresh_date(&mut self) -> i64 {
        1_600_000_000 + 100 * i64::from(self.number())
    }

    /// A random folder, or for a file, a random folder, archive or mailbox.
    fn holder_for(&mut self, kind: Kind) -> Id {
        let can_hold = |holder: Kind| match kind {
            Kind::File(_) => !matches!(holder, Kind::File(_)),
            Kind::Folder | Kind::Zip | Kind::Mailbox => holder == Kind::Folder,
        };
        let holders = self.collection.0.iter().filter(|(_, item)| can_hold(item.kind));
        self.rng.choice(holders.map(|(&id, _)| id).collect::<Vec<_>>()).unwrap()
    }

    fn add(&mut self, kind: Kind, parent: Option<Id>) -> Id {
        let parent = Some(parent.unwrap_or_else(|| self.holder_for(kind)));
        let modified = if self.has_one_date { 1_600_000_000 } else { self.fresh_date() };
        let item = Item { parent, name: self.fresh_name(), kind, modified };
        let id = self.number();
        self.collection.0.insert(id, item);
        id
    }

    fn add_file(&mut self, parent: Option<Id>) -> Id {
        let content = 2 * self.number() + self.rng.u32(..2);
        self.add(Kind::File(content), parent)
    }

    fn item(&mut self, id: Id) -> &mut Item {
        self.collection.0.get_mut(&id).unwrap()
    }

    fn edit(&mut self, file: Id) {
        self.item(file).kind = Kind::File(2 * self.number());
        self.item(file).modified = self.fresh_date();
    }

    /// One change to the files, which falls on a marked one more often than by chance.
    fn change(&mut self) {
        let mut ids: Vec<_> = self.collection.0.keys().copied().filter(|&id| id != ROOT).collect();
        ids.extend(ids.clone().into_iter().filter(|&id| self.promises.standing(id).is_some()));
        let Some(id) = self.rng.choice(ids) else { return };
        let before = self.collection.clone();
        let Item { kind, parent, .. } = self.collection.0[&id];
        let is_file = matches!(kind, Kind::File(_));
        let what = match self.rng.u32(..9) {
            0 | 1 if is_file => format!("copy to {}", self.add(kind, None)),
            2 if is_file => {
                let zip = self.add(Kind::Zip, None);
                format!("zip as {}", self.add(kind, Some(zip)))
            }
            3 if is_file => {
                self.edit(id);
                "edit".to_owned()
            }
            4 => {
                let is_like = |item: &Item| {
                    item.parent == parent && matches!(item.kind, Kind::File(_)) == is_file
                };
                let others = self.collection.0.iter().filter(|(_, item)| is_like(item));
                let other = self.rng.choice(others.map(|(&id, _)| id).collect::<Vec<_>>()).unwrap();
                let name = self.item(id).name.clone();
                self.item(id).name = std::mem::replace(&mut self.item(other).name, name);
                format!("swap names with {other}")
            }
            5 => {
                let holder = self.holder_for(kind);
                if !self.collection.within(id).contains(&holder) {
                    self.item(id).parent = Some(holder);
                }
                format!("move to {holder}")
            }
            6 if is_file => {
                self.collection.0.remove(&id);
                "delete".to_owned()
            }
            7 => format!("leave, and add {}", self.add_file(None)),
            _ => {
                self.item(id).name = self.fresh_name();
                "rename".to_owned()
            }
        };
        self.log.push(format!("{id}: {what}"));
        self.date_changed_archives(&before);
        self.write_collection();
    }

    /// Renames and edits a restricted file, with a scan just before and just after.
    fn disguise(&mut self) {
        self.scan_if_needed();
        let mut files = self.markable();
        files.retain(|&id| {
            self.promises.is_secret(id) && self.promises.standing(id) == Some(Standing::Restricted)
        });
        files.retain(|&id| {
            self.collection.0[&self.collection.0[&id].parent.unwrap()].kind != Kind::Mailbox
        });
        let Some(file) = self.rng.choice(files) else { return };
        self.log.push(format!("{file}: rename and edit"));
        let before = self.collection.clone();
        self.item(file).name = self.fresh_name();
        self.edit(file);
        self.promises.disguised = Some(file);
        self.date_changed_archives(&before);
        self.write_collection();
        self.scan();
    }

    fn date_changed_archives(&mut self, before: &Collection) {
        for id in self.collection.0.keys().copied().collect::<Vec<_>>() {
            let members = |collection: &Collection| -> Vec<Item> {
                collection.0.values().filter(|item| item.parent == Some(id)).cloned().collect()
            };
            if members(before) != members(&self.collection) {
                self.item(id).modified = self.fresh_date();
            }
        }
    }

    fn write_collection(&mut self) {
        let above = self.path(PRIVATE);
        let _ = fs::remove_dir_all(&above);
        fs::create_dir(&above).unwrap();
        self.collection.write(ROOT, &above);
        self.is_scanned = false;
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

    fn report(&mut self) {
        self.log.push("report".into());
        let profile = Profile::open(&self.profile()).unwrap();
        let selections = [Selection::read(&profile, None, &Filter::default()).unwrap()];
        let mut bytes = Vec::new();
        for (kind, format) in [
            (ReportKind::Collection, ReportFormat::Html),
            (ReportKind::Extents, ReportFormat::Csv),
            (ReportKind::Comprehensive, ReportFormat::Xml),
        ] {
            Report { kind, format, ..Report::default() }.write(&selections, &mut bytes).unwrap();
        }
        self.assert_no_leak(&bytes);
    }

    fn request(&self, terms: Terms) -> BagRequest {
        BagRequest {
            folder: self.path(&format!("bag{}", self.bags)),
            terms,
            ..BagRequest::default()
        }
    }

    /// Packages with the defaults. If that stops, it settles the conflicts as an archivist would.
    fn package(&mut self) {
        self.scan_if_needed();
        self.log.push("package".into());
        let reading = Reading { jobs: Some(1), ..Reading::default() };
        let profile = Profile::open(&self.profile()).unwrap();
        let settled = Terms { withholds_copies: true, partly: Partly::Unpack, ..Terms::default() };
        for terms in [Terms::default(), settled] {
            let request = self.request(terms);
            let checked = Checked::new(&profile, None, &request, &reading).unwrap();
            let selection = checked.selection.clone();
            let preview = checked.preview.clone();
            let result =
                Packaging::prepare(checked, &request, &reading).and_then(|it| it.write(&reading));
            let bag = all_bytes(&request.folder);
            self.assert_no_leak(&bag);
            assert_eq!(result.is_ok(), request.folder.join("bagit.txt").exists());
            if preview.conflicts.is_empty() {
                let error = result.err().map(|error| error.to_string());
                assert!(error.is_none() || preview.going.count == 0, "{error:?} {:#?}", self.log);
                self.assert_has_all_cleared(&all_bytes(&request.folder.join("data")));
                self.tally.bags += 1;
                self.bags += 1;
                return;
            }
            assert!(
                result.is_err() && terms != settled,
                "{:#?} {:#?}",
                preview.conflicts,
                self.log
            );
            self.tally.conflicts += 1;
            // A file that is innocent, but could not be told to be, is cleared by name.
            for conflict in preview.conflicts.iter().filter(|it| it.kind == ConflictKind::Copy) {
                let row = selection.catalog.get(conflict.row).unwrap();
                let seen = &self.promises.seen;
                let name_in_it = |id: &Id| {
                    selection.nodes().any(|inner| {
                        inner.name() == seen.0[id].name
                            && inner.lineage().any(|above| above.id == row.id)
                    })
                };
                let Some(top) = seen.0.keys().copied().find(name_in_it) else { continue };
                let files: Vec<_> =
                    seen.within(top).into_iter().filter(|&id| seen.content(id).is_some()).collect();
                if files.iter().all(|&id| self.promises.is_cleared(id)) {
                    let is_proven = conflict.cause.contains("same content");
                    assert!(!is_proven || self.has_had_suspects, "{conflict:?} {:#?}", self.log);
                    self.log.push(format!("clear {}", conflict.short_path));
                    let keep = [MarkEdit::Decide(Some(Decision::Keep))];
                    self.mark_rows(&selection, &[row.id], &keep, Reach::ByName);
                    files.into_iter().for_each(|id| self.promises.clear(id));
                }
            }
        }
    }

    /// Kills the packaging after its copying, or restricts something while it runs.
    fn interrupt_packaging(&mut self) {
        self.scan_if_needed();
        let reading = Reading { jobs: Some(1), ..Reading::default() };
        let profile = Profile::open(&self.profile()).unwrap();
        let request = self.request(Terms {
            withholds_copies: true,
            partly: Partly::Unpack,
            ..Terms::default()
        });
        let checked = Checked::new(&profile, None, &request, &reading).unwrap();
        let Ok(mut packaging) = Packaging::prepare(checked, &request, &reading) else { return };
        if self.rng.bool() {
            self.log.push("package, and kill".into());
            packaging.copy_payload(&reading).unwrap();
            return;
        }
        self.log.push("package, and meanwhile".into());
        let id = self.rng.choice(self.markable()).unwrap();
        self.decide(id, Decision::Restrict);
        self.bags += u32::from(packaging.write(&reading).is_ok());
        self.assert_no_leak(&all_bytes(&request.folder));
    }

    fn assert_no_leak(&mut self, output: &[u8]) {
        for word in self.promises.forbidden().into_iter().chain([PRIVATE.to_owned()]) {
            assert!(!has_word(output, &word), "{word} has leaked: {}", self.story());
            self.tally.forbidden_words += 1;
        }
    }

    fn assert_has_all_cleared(&mut self, payload: &[u8]) {
        let seen = &self.promises.seen;
        for id in seen.files().into_iter().filter(|&id| self.promises.is_cleared(id)) {
            // A mailbox that the run left closed can only go whole.
            let holder = seen.0[&id].parent.unwrap();
            let is_whole = || {
                seen.within(holder).into_iter().all(|other| {
                    if other == holder {
                        self.promises.standing(other).is_none()
                    } else {
                        self.promises.is_cleared(other)
                    }
                })
            };
            if self.opens_email || seen.0[&holder].kind != Kind::Mailbox || is_whole() {
                let words = [seen.0[&id].name.clone(), content_word(seen.content(id).unwrap())];
                assert!(
                    words.iter().all(|word| has_word(payload, word)),
                    "{id} is lost: {}",
                    self.story()
                );
                self.tally.cleared_files += 1;
            }
        }
    }

    fn story(&self) -> String {
        let mut lines = self.log.clone();
        for (id, item) in &self.promises.seen.0 {
            lines.push(format!("{id} {item:?} {:?}", self.promises.standing(*id)));
        }
        lines.join("\n")
    }
}

fn has_word(bytes: &[u8], word: &str) -> bool {
    memchr::memmem::find(bytes, word.as_bytes()).is_some()
}

/// The names and contents of all that is in a folder, end to end.
fn all_bytes(folder: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let entry = entry.unwrap();
        bytes.extend(entry.file_name().as_encoded_bytes());
        bytes.extend(fs::read(entry.path()).unwrap_or_else(|_| all_bytes(&entry.path())));
    }
    bytes
}
