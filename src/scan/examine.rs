//! Turns one file into its row: identifies it, hashes it, and opens it if it is an archive.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::members::{Budget, Members};
use super::{Earlier, Monitor, Sink};
use crate::archive::{Archive, ArchiveType, CodePage};
use crate::error::{Result, describe};
use crate::identify::{FindingKind, Identifier, name_findings};
use crate::profile::{Amendment, Kind, Node, Options, Record, RowId, Status};
use crate::source::{Hashing, Name, Place, Shared, Watched};
use crate::sync::contain;

pub(crate) struct Examiner<'a> {
    pub(super) identifier: &'a Identifier,
    pub(super) options: &'a Options,
    pub(super) monitor: &'a Monitor,
    pub(super) earlier: Option<&'a Earlier>,
    sink: &'a dyn Sink,
    code_page: Option<CodePage>,
}

/// Where a row goes.
#[derive(Clone, Copy)]
pub(crate) struct Slot<'a> {
    pub parent: Option<RowId>,
    /// The row that is there from an earlier attempt.
    pub known: Option<Node<'a>>,
    /// In characters, with the row's own name.
    pub path_length: usize,
}

impl<'a> Slot<'a> {
    /// The slot of a row inside this one, which has the number `id`.
    pub(super) fn child(self, id: RowId, known: Option<Node<'a>>, name: &Name) -> Self {
        Self { parent: Some(id), known, path_length: self.path_length + 1 + name.text.chars().count() }
    }

    /// A row that holds what its name alone can tell.
    pub(super) fn record(self, name: Name) -> Record {
        let mut record = Record::default();
        record.verdict.findings.extend(name_findings(&name, self.path_length));
        Record { name, ..record }
    }

    /// The earlier row, if its result stands and only checksums may be added.
    fn settled(self) -> Option<Node<'a>> {
        self.known.filter(|known| known.status().is_settled())
    }
}

impl<'a> Examiner<'a> {
    pub fn new(
        identifier: &'a Identifier,
        options: &'a Options,
        sink: &'a dyn Sink,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        Ok(Self { identifier, options, monitor, earlier: None, sink, code_page: options.code_page()? })
    }

    pub(super) fn continuing(self, earlier: &'a Earlier) -> Self {
        self.monitor.earlier.store(earlier.files_done(), Relaxed);
        Self { earlier: Some(earlier), ..self }
    }

    pub(super) fn needs_work(&self, known: Option<Node>) -> bool {
        self.earlier.zip(known).is_none_or(|(earlier, known)| earlier.is_pending(known))
    }

    /// Makes the rows of one file on disk. Whatever goes wrong is recorded on them.
    pub fn file(&self, place: &Place, slot: Slot<'a>, mut record: Record) {
        let opened = place.open();
        (record.size, record.modified) = match &opened {
            Ok(opened) => (Some(opened.source.len()), opened.modified),
            Err(_) => place.size_and_date(true),
        };
        if !self.options.only.admits(&record.name.text, record.size, record.modified) {
            return;
        }
        // From here an error only says that the work was cut short, and the rows say so themselves.
        let _ = match (
            opened,
            slot.known.filter(|known| (known.size(), known.modified()) != (record.size, record.modified)),
        ) {
            (Err(error), _) => self.store_failure(slot, record, &error),
            (Ok(_), Some(changed)) if changed.status().is_settled() => {
                self.monitor.unreadable.fetch_add(1, Relaxed);
                self.amend(changed.id, Amendment::Changed).map(drop)
            }
            (Ok(opened), changed) => {
                let file = Watched::new(opened.source, &self.monitor.control);
                let mut budget = Budget::new(file.clone(), self.options);
                if let Some((earlier, changed)) = self.earlier.zip(changed) {
                    let stale: Vec<_> = earlier.members(changed, true).collect();
                    stale.iter().rev().for_each(|member| drop(self.amend(member.id, Amendment::Removed)));
                    budget.starts_afresh = true;
                }
                self.content(slot, record, file, &mut budget)
            }
        };
    }

    /// Identifies bytes and stores their row, and their members' rows. An error ends the work on the file on disk.
    pub(super) fn content(
        &self,
        slot: Slot<'a>,
        mut record: Record,
        source: Shared<'static>,
        budget: &mut Budget,
    ) -> io::Result<()> {
        let kind = match contain(|| self.identify(&mut record, &source)) {
            Ok(kind) => kind.filter(|kind| self.options.archives.contains(kind)),
            Err(error) => {
                self.store_failure(slot, record, &error)?;
                return budget.check();
            }
        };
        let Some(kind) = kind else { return self.store(slot, record).map(drop) };
        (record.kind, record.archive) = (Kind::Container, Some(kind));
        if budget.depth >= self.options.max_depth {
            let limit =
                format!("not opened: it is past the depth limit of {} archives (--max-depth)", self.options.max_depth);
            record.fail(&io::Error::other(limit.clone()));
            record.verdict.findings.push(FindingKind::Limit.with(limit));
            return self.store(slot, record).map(drop);
        }

        // The row is stored first and marked as not done, so that a kill from here on is seen and made good.
        let id = self.store(slot, Record { status: Status::NotDone, ..record.clone() })?;
        let archive = Archive { kind, source, name: &record.name, code_page: self.code_page };
        budget.depth += 1;
        let outcome = contain(|| {
            Members::new(
                self,
                Slot { known: slot.known.filter(|_| !budget.starts_afresh), ..slot },
                id,
                &archive,
                budget,
            )
            .expand()
        });
        budget.depth -= 1;
        self.monitor.control.checkpoint()?;
        let finding = match (budget.check(), outcome) {
            (Ok(()), Ok(finding)) => finding,
            (Err(error), _) => {
                record.fail(&error);
                budget.passed_limit().map(|limit| FindingKind::Limit.with(limit))
            }
            (Ok(()), Err(error)) if error.kind() == io::ErrorKind::PermissionDenied => {
                record.fail(&io::Error::new(error.kind(), "the list of members is encrypted"));
                Some(FindingKind::Encrypted.with("the list of members is encrypted"))
            }
            (Ok(()), Err(error)) => {
                let cause = format!("the {} archive could not be read to its end: {}", kind.label(), describe(&error));
                record.fail(&io::Error::other(cause.clone()));
                Some(FindingKind::Damaged.with(cause))
            }
        };
        let findings = &mut record.verdict.findings;
        findings.extend(finding.filter(|new| findings.iter().all(|old| old.kind != new.kind)));
        if slot.settled().is_none() {
            self.put(Some(id), slot.parent, record)?;
        }
        budget.check()
    }

    fn identify(&self, record: &mut Record, source: &Shared<'static>) -> io::Result<Option<ArchiveType>> {
        let wanted = !self.options.hashes.is_empty() && record.digests.is_empty() && record.error.is_none();
        let hashing = wanted.then(|| Arc::new(Hashing::new(source.clone(), &self.options.hashes)));
        let through = hashing.clone().map_or_else(|| source.clone(), |hashing| hashing as Shared);
        // A web address's query is no part of its extension.
        let is_web = record.locator.as_ref().is_some_and(|locator| locator.member.is_some());
        let name = record.name.text.split(|c| is_web && c == '?').next().unwrap_or_default();
        let mut verdict = self.identifier.identify(&*through, name, self.options.rules())?;
        if let Some(hashing) = hashing {
            record.digests = hashing.finish()?;
        }
        let kind = ArchiveType::of(&verdict.identification, &**source)?;
        verdict.findings.append(&mut record.verdict.findings);
        record.verdict = verdict;
        Ok(kind)
    }

    /// Stores a row. A result from an earlier attempt is never replaced, only given its checksums.
    pub(super) fn store(&self, slot: Slot, record: Record) -> io::Result<RowId> {
        match slot.settled() {
            Some(known) => self.amend(known.id, Amendment::Digests(record.digests)),
            None => self.put(slot.known.map(|known| known.id), slot.parent, record),
        }
    }

    /// Stores that a row could not be read, keeping whatever an earlier attempt learnt.
    pub(super) fn store_failure(&self, slot: Slot, mut record: Record, error: &io::Error) -> io::Result<()> {
        self.monitor.control.checkpoint()?;
        record.fail(error);
        self.monitor.unreadable.fetch_add(slot.known.is_some().into(), Relaxed);
        match slot.known {
            Some(known) if known.status().is_settled() => Ok(()),
            Some(known) => self.amend(known.id, Amendment::Failed(record.status, record.error)).map(drop),
            None => self.put(None, slot.parent, record).map(drop),
        }
    }

    /// A folder of an unfinished run may lack rows, so its failure is recorded even if it could be listed before.
    pub(super) fn store_folder_failure(&self, slot: Slot, mut record: Record, error: &io::Error) {
        let _ = match slot.known.filter(|_| self.earlier.is_some_and(|earlier| earlier.unfinished)) {
            Some(known) => {
                record.fail(error);
                self.monitor.unreadable.fetch_add(1, Relaxed);
                self.amend(known.id, Amendment::Failed(record.status, record.error)).map(drop)
            }
            None => self.store_failure(slot, record, error),
        };
    }

    pub(super) fn put(&self, id: Option<RowId>, parent: Option<RowId>, record: Record) -> io::Result<RowId> {
        if record.status.is_unreadable() {
            self.monitor.unreadable.fetch_add(1, Relaxed);
        }
        self.or_stop(self.sink.put(id, parent, record))
    }

    fn amend(&self, id: RowId, amendment: Amendment) -> io::Result<RowId> {
        self.or_stop(self.sink.amend(id, amendment))
    }

    fn or_stop(&self, stored: Option<RowId>) -> io::Result<RowId> {
        stored.ok_or_else(|| {
            self.monitor.control.stop();
            io::Error::other("stopped")
        })
    }
}
