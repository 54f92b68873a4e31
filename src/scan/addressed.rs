//! A sink that keeps no profile, and hands each finished row to a function along with its address.

use std::collections::HashMap;
use std::sync::Mutex;

use super::Sink;
use crate::archive::ArchiveType;
use crate::error::{Error, Result};
use crate::profile::{Address, Kind, Record, RowId, Status};
use crate::sync::lock;

/// Of folders, only the unreadable are handed on.
pub(crate) struct AddressedSink<F>(Mutex<State<F>>);

struct State<F> {
    take: F,
    last_id: u32,
    /// The rows that may yet have children.
    parents: HashMap<RowId, (Address, Option<ArchiveType>)>,
    failure: Option<Error>,
}

impl<F: FnMut(&Address, &Record) -> Result<()> + Send> AddressedSink<F> {
    pub fn new(take: F) -> Self {
        Self(Mutex::new(State { take, last_id: 0, parents: HashMap::new(), failure: None }))
    }

    /// Fails if the function did.
    pub fn finish(self) -> Result<()> {
        lock(&self.0).failure.take().map_or(Ok(()), Err)
    }
}

impl<F: FnMut(&Address, &Record) -> Result<()> + Send> Sink for AddressedSink<F> {
    fn put(&self, id: Option<RowId>, parent: Option<RowId>, record: Record) -> Option<RowId> {
        let state = &mut *lock(&self.0);
        state.last_id = state.last_id % u32::MAX + 1;
        let id = id.or(RowId::new(state.last_id))?;
        let parent = parent.and_then(|parent| state.parents.get(&parent));
        let address = Address::of(parent.map(|(address, kind)| (address, *kind)), &record);
        let is_open = record.kind == Kind::Folder || record.status == Status::NotDone;
        if record.status.is_unreadable() || !is_open {
            state.failure = (state.take)(&address, &record).err().or(state.failure.take());
        }
        if is_open {
            state.parents.insert(id, (address, record.archive));
        } else {
            state.parents.remove(&id);
        }
        state.failure.is_none().then_some(id)
    }
}
