//! The bounded queue between the threads that make rows and the one that commits them.

mod amend;
mod batch;

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use batch::BatchWriter;

use super::queries::last_row;
use super::{Record, RowId, RunId, Status, Writer};
use crate::error::{Error, Result};
use crate::identify::Verdict;
use crate::source::{Digests, Place};
use crate::sync::{DEEP_STACK, lock};

/// A commit is made when this many changes wait, which spreads its cost over them.
const BATCH: usize = 2048;
/// A commit is also made this long after the last, so that a kill loses little of a slow scan.
const INTERVAL: Duration = Duration::from_millis(200);
/// Workers wait when the writer is this far behind, which bounds the memory that is used.
const CAPACITY: usize = 4 * BATCH;

#[expect(clippy::large_enum_variant, reason = "nearly every change is the large one")]
enum Change {
    Put { id: RowId, is_new: bool, parent: Option<RowId>, record: Record },
    Amend(RowId, Amendment),
    AddRoot(Place),
}

/// A change to a stored row. Each is committed whole or not at all.
pub(crate) enum Amendment {
    /// The checksums of a second reading. Those that the row lacks are added, unless one that it
    /// has differs, which makes it [`Self::Changed`].
    Digests(Digests),
    /// The verdict of a second reading, of which only the properties and their findings are added.
    /// Nothing is added to a row that is [`Self::Changed`].
    Properties(Box<Verdict>),
    /// The file on disk is no longer the one that the row describes.
    Changed,
    /// It was not read again, because it is online only. The next attempt to read it undoes this.
    OnlineOnly,
    /// A new attempt to read it has failed.
    Failed(Status, Option<String>),
    /// The file has changed and is about to be read again: it is not done, and its members go.
    Emptied,
    /// The file has turned out to be one that the run leaves out. It goes, with its members.
    Removed,
}

/// Rows are numbered as they are queued, so a commit never holds a child without its parent.
pub(crate) struct Outbox {
    state: Mutex<State>,
    /// Wakes the writer when a batch is ready.
    filled: Condvar,
    /// Wakes the workers when there is room again.
    drained: Condvar,
}

struct State {
    changes: Vec<Change>,
    last_id: u32,
    /// The producer has ended, or the writer has failed.
    closed: bool,
}

impl Outbox {
    /// Adds a row, or replaces the row `id`. Returns `None` once the writer has failed.
    pub fn put(&self, id: Option<RowId>, parent: Option<RowId>, record: Record) -> Option<RowId> {
        let mut state = self.wait_for_room()?;
        let is_new = id.is_none();
        let id = match id {
            Some(id) => id,
            None => {
                state.last_id = state.last_id.checked_add(1)?;
                RowId::new(state.last_id)?
            }
        };
        state.changes.push(Change::Put { id, is_new, parent, record });
        Some(id)
    }

    /// Changes the row `id`. Returns `None` once the writer has failed.
    pub fn amend(&self, id: RowId, amendment: Amendment) -> Option<RowId> {
        self.wait_for_room()?.changes.push(Change::Amend(id, amendment));
        Some(id)
    }

    /// Adds to the roots of the run and of the next. Does nothing once the writer has failed.
    pub fn add_root(&self, root: Place) {
        if let Some(mut state) = self.wait_for_room() {
            state.changes.push(Change::AddRoot(root));
        }
    }

    /// Locks the queue once it has room for a change. `None` if it is closed.
    fn wait_for_room(&self) -> Option<MutexGuard<'_, State>> {
        let is_full = |state: &mut State| state.changes.len() >= CAPACITY && !state.closed;
        let state = self
            .drained
            .wait_while(lock(&self.state), is_full)
            .unwrap_or_else(PoisonError::into_inner);
        // Changes are added one at a time, so this wakes the writer once for each batch.
        if state.changes.len() == BATCH {
            self.filled.notify_one();
        }
        if state.closed { None } else { Some(state) }
    }

    /// Waits until a commit is due, swaps the changes into the empty `batch`, and says whether more
    /// can come.
    fn take(&self, batch: &mut Vec<Change>) -> bool {
        let idle = |state: &mut State| state.changes.len() < BATCH && !state.closed;
        let (mut state, _) = self
            .filled
            .wait_timeout_while(lock(&self.state), INTERVAL, idle)
            .unwrap_or_else(PoisonError::into_inner);
        std::mem::swap(&mut state.changes, batch);
        self.drained.notify_all();
        !state.closed
    }
}

/// Closes the outbox however its holder ends, so that neither side waits for the other for ever.
struct CloseOnDrop<'a>(&'a Outbox);

impl Drop for CloseOnDrop<'_> {
    fn drop(&mut self) {
        lock(&self.0.state).closed = true;
        self.0.filled.notify_all();
        self.0.drained.notify_all();
    }
}

impl Writer {
    /// Runs `produce` on another thread, and commits what it queues until it returns.
    pub fn fill<T: Send>(
        &self,
        run: RunId,
        produce: impl FnOnce(&Outbox) -> T + Send,
    ) -> Result<T> {
        let last_id = self.with(|connection| last_row(connection, run))?;
        let mut batch_writer = self.with(|connection| BatchWriter::new(connection, run))?;
        let state = Mutex::new(State { changes: Vec::new(), last_id, closed: false });
        let outbox = Outbox { state, filled: Condvar::new(), drained: Condvar::new() };
        std::thread::scope(|scope| {
            let _close = CloseOnDrop(&outbox);
            let producer =
                std::thread::Builder::new().stack_size(DEEP_STACK).spawn_scoped(scope, || {
                    let _close = CloseOnDrop(&outbox);
                    produce(&outbox)
                })?;
            let mut batch = Vec::new();
            let mut is_open = true;
            while is_open {
                is_open = outbox.take(&mut batch);
                if !batch.is_empty() {
                    self.transaction(|connection| batch_writer.write(connection, &mut batch))?;
                    self.give_way_to_marks();
                }
            }
            producer.join().map_err(|_| Error::new("internal error: the scan ended unexpectedly"))
        })
    }
}
