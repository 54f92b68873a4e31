//! The steps of a history that make reports and bags, and the checks of the two invariants.

use std::fs;
use std::path::Path;

use super::collection::{Id, Kind, content_word};
use super::{History, PRIVATE};
use crate::analysis::{ConflictKind, Partly, Selection, Terms};
use crate::bag::Reading;
use crate::package::{BagRequest, Checked, Packaging};
use crate::profile::filter::Filter;
use crate::profile::{Decision, MarkEdit, Profile, Reach};
use crate::report::{Report, ReportFormat, ReportKind};

impl History<'_> {
    pub fn report(&mut self) {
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
    pub fn package(&mut self) {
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
    pub fn interrupt_packaging(&mut self) {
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
