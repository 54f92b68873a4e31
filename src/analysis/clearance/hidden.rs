//! Finds restricted content and names where a run has no rows: in mail and archives that it left
//! closed, in documents, and in lists of files.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::Scrutiny;
use super::naming::{FOLDER_LISTS, Lists, as_own_output};
use super::restricted::RestrictedContents;
use crate::error::Result;
use crate::identify::Method;
use crate::profile::{Catalog, Node, Options, RowId, RowSet, Tree};
use crate::scan::{is_closed, look_at_each, look_inside};
use crate::source::{Control, Shared};

#[derive(Default)]
pub(super) struct Hidden {
    /// The rows that hold something restricted, each with a phrase that says what.
    pub copies: BTreeMap<RowId, String>,
    pub unsearched: Vec<RowId>,
}

enum Searched {
    /// With a phrase about the file.
    Found(String),
    Nothing,
    NotAll,
}

struct Search<'c> {
    restricted: &'c RestrictedContents,
    lists: Lists<'c>,
    tree: Tree,
    options: &'c Options,
    control: &'c Control,
}

/// Searches the files outside `withheld`. `secrets` are the restricted rows and their copies.
pub(super) fn search(
    restricted: &RestrictedContents,
    catalog: &Catalog,
    secrets: &RowSet,
    withheld: &RowSet,
    options: &Options,
    scrutiny: Scrutiny,
    control: &Control,
) -> Result<Hidden> {
    let (lists, tree) = (Lists::new(catalog, secrets), Tree::new(catalog, &catalog.ids()));
    let search = Search { restricted, lists, tree, options, control };
    // Any file on disk may be built on ZIP, and looking at its ends costs little beside copying it.
    let may_hide = |row: &Node| {
        is_closed(*row, options)
            || FOLDER_LISTS.contains(&row.name())
            || Lists::may_be_of_collection(row.name())
            || (scrutiny == Scrutiny::Bytes
                && row.archive().is_none()
                && (!row.is_member() || row.identification().method == Some(Method::Container)))
    };
    let rows = catalog.nodes().filter(|row| !withheld.contains(row.id)).filter(may_hide);
    let mut hidden = Hidden::default();
    for (row, result) in look_at_each(rows, options, control, |row, bytes| search.file(row, bytes))?
    {
        match result {
            Ok(Searched::Found(cause)) => _ = hidden.copies.insert(row.id, cause),
            Ok(Searched::Nothing) => {}
            Ok(Searched::NotAll) | Err(_) => hidden.unsearched.push(row.id),
        }
    }
    Ok(hidden)
}

impl Search<'_> {
    fn file(&self, row: Node, bytes: Shared<'static>) -> Result<Searched> {
        let naming = if FOLDER_LISTS.contains(&row.name()) {
            self.lists.of_folder(row, &bytes, &self.tree)?
        } else if self.restricted.is_later_than_clearing_of(row) {
            self.lists.of_collection(row.name(), &bytes)?.or_else(|| as_own_output(row))
        } else {
            None
        };
        match naming {
            Some(phrase) => Ok(Searched::Found(format!("it {phrase}"))),
            None => self.members(row, bytes),
        }
    }

    fn members(&self, row: Node, bytes: Shared<'static>) -> Result<Searched> {
        let Self { restricted, options, control, .. } = *self;
        // The members that have rows are judged by those.
        let listed =
            self.tree.walk(Some(row.id), |_| true).filter_map(|(id, _)| row.catalog().get(id));
        let listed: HashSet<_> = listed.map(|member| (member.name(), member.size())).collect();
        let mut cause = None;
        let has_seen_all =
            look_inside(bytes, &row.stored_name(), options, control, &mut |inner| {
                let name = inner.path.rsplit('/').next().unwrap_or_default();
                if cause.is_some() || listed.contains(&(name, inner.size)) {
                    return Ok(cause.is_none());
                }
                let subject = || format!("{}, which is in it,", inner.path);
                if restricted.has_size(inner.size) {
                    let content = inner.content(restricted.wanted.of_size(inner.size), control)?;
                    let found = restricted.find(&content).filter(|found| !found.is_cleared_by(row));
                    cause = found.map(|found| restricted.describe(&subject(), &found));
                }
                if let Some(bytes) = inner.bytes
                    && restricted.is_later_than_clearing_of(row)
                    && let Some(phrase) =
                        self.lists.of_collection(name, bytes).map_err(std::io::Error::other)?
                {
                    cause.get_or_insert(format!("{} {phrase}", subject()));
                }
                Ok(true)
            })?;
        Ok(match cause {
            Some(cause) => Searched::Found(cause),
            None if has_seen_all => Searched::Nothing,
            None => Searched::NotAll,
        })
    }
}
