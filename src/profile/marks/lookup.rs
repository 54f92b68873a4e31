//! Finds rows by their whole paths, each in a time that does not grow with the run.

use std::borrow::Cow;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::Identity;
use super::identity::separator_after;
use crate::profile::{Catalog, Node, RowId, Tree};

pub(crate) struct PathLookup<'c> {
    catalog: &'c Catalog,
    tree: Tree,
    /// For each row that a path has led through: its children, by their composed names. The roots
    /// are the children of `None`, and are named by their identities.
    children: HashMap<Option<RowId>, HashMap<Vec<u8>, Vec<RowId>>>,
}

/// The same for each way in which Unicode can write the name.
fn composed(name: &[u8]) -> Cow<'_, [u8]> {
    match str::from_utf8(name) {
        Ok(text) if !text.is_ascii() => text.nfc().collect::<String>().into_bytes().into(),
        Ok(_) | Err(_) => name.into(),
    }
}

impl<'c> PathLookup<'c> {
    pub fn new(catalog: &'c Catalog) -> Self {
        Self { catalog, tree: Tree::new(catalog, &catalog.ids()), children: HashMap::default() }
    }

    /// The rows that a whole path names. Names inside archives may be given as they are shown.
    /// Another normal form of the path counts only if no row has this one.
    pub fn rows_at(&mut self, path: &Identity) -> Vec<RowId> {
        let catalog = self.catalog;
        let wanted = composed(&path.0);
        let mut found = Vec::new();
        // The rows that the path may lead through, each with what is left of the path.
        let mut on_the_way = vec![(None, &wanted[..])];
        while let Some((parent, rest)) = on_the_way.pop() {
            let children = self.children_of(parent);
            // A name may itself hold a separator.
            for end in memchr::memchr2_iter(b'/', b'!', rest).chain([rest.len()]) {
                let (name, after) = rest.split_at(end);
                for child in catalog.among(children.get(name).map_or(&[], Vec::as_slice)) {
                    if after.is_empty() {
                        found.push(child.id);
                    } else if let Some(below) = after.strip_prefix(separator_after(child)) {
                        on_the_way.push((Some(child.id), below));
                    }
                }
            }
        }
        let is_exact = |id: &RowId| catalog.get(*id).is_some_and(|row| Identity::of(row) == *path);
        if found.len() > 1 && found.iter().any(is_exact) {
            found.retain(is_exact);
        }
        found.sort_unstable();
        found
    }

    fn children_of(&mut self, parent: Option<RowId>) -> &HashMap<Vec<u8>, Vec<RowId>> {
        self.children.entry(parent).or_insert_with(|| {
            let mut by_name: HashMap<Vec<u8>, Vec<RowId>> = HashMap::default();
            for child in self.catalog.among(self.tree.children(parent)) {
                let mut names = match parent {
                    None => vec![Identity::of(child).0],
                    Some(_) => vec![child.name_bytes().to_vec(), child.name().as_bytes().to_vec()],
                };
                // The FILE_PATH of a web archive's member has only its name, whatever folders it is in.
                if child.is_folder() && child.locator().is_some_and(|found| found.member.is_some())
                {
                    let inside = self.tree.walk(Some(child.id), |id| {
                        self.catalog.get(id).is_some_and(Node::is_folder)
                    });
                    for file in inside
                        .filter_map(|(id, _)| self.catalog.get(id))
                        .filter(|row| !row.is_folder())
                    {
                        by_name
                            .entry(composed(file.name_bytes()).into_owned())
                            .or_default()
                            .push(file.id);
                    }
                }
                names.dedup();
                for name in names {
                    by_name.entry(composed(&name).into_owned()).or_default().push(child.id);
                }
            }
            by_name
        })
    }
}
