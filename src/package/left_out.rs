//! What has changed since the scan among the files and folders that are left out. A decision was
//! made about what the scan saw, so the user must be told. None of this stops the packaging.

use std::io;

use super::first_and_more;
use super::source_check::{list, places_of};
use crate::analysis::{Clearance, Selection};
use crate::bag::Reading;
use crate::error::Result;
use crate::profile::{Catalog, Node, RowSet, Tree};
use crate::source::Place;

#[derive(Default)]
pub(super) struct LeftOutChanges {
    /// The excluded files whose size or date is not that of the scan.
    pub changed: RowSet,
    /// What is in the folders that are left out, but not in the run.
    pub added: Vec<Place>,
    /// The folders that are still there, but cannot be listed.
    unlisted: Vec<Place>,
}

impl LeftOutChanges {
    pub fn find(selection: &Selection, clearance: &Clearance, reading: &Reading) -> Result<Self> {
        let catalog = &clearance.catalog;
        let mut files = Vec::new();
        let mut folders = Vec::new();
        for node in catalog.nodes().filter(|node| !clearance.in_bag.contains(node.id)) {
            let Some(place) = node.address().place() else { continue };
            if node.is_folder() {
                folders.push((node.id, place));
            } else if node.is_excluded() {
                files.push((node.id, place));
            }
        }

        let mut changes = Self::default();
        let verdicts = reading.map(&files, |(id, place)| {
            Ok(catalog.get(*id).is_some_and(|file| has_changed(file, place)))
        })?;
        for ((id, _), is_changed) in files.iter().zip(verdicts) {
            if is_changed {
                changes.changed.insert(*id);
            }
        }

        let tree = Tree::new(catalog, &selection.rows);
        let listings = reading.map(&folders, |(id, place)| {
            let mut found = match list(place) {
                Ok(found) => found,
                Err(error) => return Ok(Err(error)),
            };
            for node in catalog.among(tree.children(Some(*id))) {
                found.remove(node.name_bytes());
            }
            Ok(Ok(places_of(place, found)))
        })?;
        for ((_, place), listing) in folders.into_iter().zip(listings) {
            match listing {
                Ok(added) => changes.added.extend(added),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(_) => changes.unlisted.push(place),
            }
        }
        Ok(changes)
    }

    pub fn warnings(&self, catalog: &Catalog) -> Vec<String> {
        let mut warnings = Vec::new();
        let mut changed: Vec<_> =
            catalog.within(&self.changed).map(|file| file.address().path()).collect();
        changed.sort();
        if let Some(examples) = first_and_more(&changed) {
            warnings.push(format!(
                "An excluded file has changed since the scan, and what it holds now is left out: \
                 {examples}."
            ));
        }
        if let Some(examples) = first_and_more(&self.unlisted) {
            warnings.push(format!(
                "A folder that is left out could not be listed, so the log lacks anything that is \
                 new in it: {examples}."
            ));
        }
        warnings
    }
}

/// False for a file that has gone, and for a row that has no size, such as a link.
fn has_changed(file: Node, place: &Place) -> bool {
    if file.size().is_none() {
        return false;
    }
    let now = match place {
        Place::Local(_) => place.size_and_date(true),
        Place::Object(_) => match place.open() {
            Ok(opened) => (Some(opened.source.len()), opened.modified),
            Err(_) => return false,
        },
    };
    now != (None, None) && now != (file.size(), file.modified())
}
