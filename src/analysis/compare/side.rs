//! One of the two runs, arranged as a single tree of whole paths.
//!
//! A run is a forest, and in a CSV with no folder rows every file is a root. So each root is
//! *attached* at its own path, below *implied* folders that have no row. Two runs can then be
//! walked side by side however their rows were grouped.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use rayon::slice::ParallelSliceMut;

use super::change::{Age, Doubt, Shape};
use super::root_path::{steps_in, steps_to};
use crate::error::Result;
use crate::finding::FindingKind;
use crate::profile::{Catalog, Kind, Node, Profile, RowId, Run, RunState, Tree};
use crate::source::{HashAlgorithm, Place};

/// A place in the tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Item {
    Row(RowId),
    /// A folder or archive that is known only from the paths below it. It indexes `implied_names`.
    Implied(usize),
}

impl Item {
    /// What all paths start from.
    pub const TOP: Self = Self::Implied(0);

    pub fn row(self) -> Option<RowId> {
        match self {
            Self::Row(id) => Some(id),
            Self::Implied(_) => None,
        }
    }
}

pub(super) struct Side<'a> {
    pub age: Age,
    pub profile: &'a Profile,
    pub run: &'a Run,
    pub catalog: Arc<Catalog>,
    /// The roots that have only implied folders above them.
    pub roots: Vec<Item>,
    /// A catalog holds one checksum for each row, so there is one for each algorithm compared.
    checksums: Vec<(HashAlgorithm, Arc<Catalog>)>,
    /// The catalog's own parents and children, with siblings in the order of their names.
    tree: Tree,
    implied_names: Vec<Vec<u8>>,
    /// The roots and implied folders, by their parents. The catalog has no such links.
    attached: HashMap<Item, Vec<Item>>,
    /// The same items, by parent and name.
    attached_by_name: HashMap<(Item, Vec<u8>), Item>,
    /// The parent of each of those items.
    attached_to: HashMap<Item, Item>,
    /// Items that a member's path shows to be archives.
    archives: HashSet<Item>,
    /// Rows with no children whose path is also that of a root. The root is used in their place.
    superseded: HashSet<RowId>,
    /// Items that are not to be compared, nor anything below them.
    left_out: HashSet<Item>,
}

/// Inside archives the text decides, because an imported export has nothing else.
fn name_of(node: Node<'_>) -> &[u8] {
    if node.is_member() { node.name().as_bytes() } else { node.name_bytes() }
}

impl<'a> Side<'a> {
    pub fn read(
        age: Age,
        profile: &'a Profile,
        run: &'a Run,
        algorithms: &[HashAlgorithm],
    ) -> Result<Self> {
        let mut checksums = Vec::new();
        for &algorithm in algorithms {
            checksums.push((algorithm, Arc::new(profile.catalog(run.id, Some(algorithm))?)));
        }
        let catalog = match checksums.first() {
            Some((_, catalog)) => Arc::clone(catalog),
            None => Arc::new(profile.catalog(run.id, None)?),
        };
        let mut rows = catalog.ids();
        rows.par_sort_unstable_by_key(|&id| {
            catalog.get(id).map(|node| (node.parent_id(), name_of(node), node.position(), id))
        });
        let mut side = Self {
            age,
            profile,
            run,
            tree: Tree::new(&catalog, &rows),
            catalog: Arc::clone(&catalog),
            roots: Vec::new(),
            checksums,
            implied_names: vec![Vec::new()],
            attached: HashMap::new(),
            attached_by_name: HashMap::new(),
            attached_to: HashMap::new(),
            archives: HashSet::new(),
            superseded: HashSet::new(),
            left_out: HashSet::new(),
        };
        let root_ids = side.tree.children(None).to_vec();
        let mut roots: Vec<_> = catalog.among(&root_ids).collect();
        // Outer roots go first, so that no folder is implied where there is a row.
        roots.sort_by_cached_key(|&root| (steps_to(root).len(), root.id));
        for root in roots {
            side.attach_root(root);
        }
        Ok(side)
    }

    /// Takes whatever is at `places` out of the tree.
    pub fn leave_out(&mut self, places: &[Place]) {
        for place in places {
            let mut item = Some(Item::TOP);
            for step in steps_in(place.address().bytes()) {
                item = item.and_then(|parent| self.child(parent, &step.name));
            }
            self.left_out.extend(item);
        }
        self.roots.retain(|root| !self.left_out.contains(root));
    }

    /// Puts a root at its path, and implies each folder above it that is not in the tree yet.
    fn attach_root(&mut self, root: Node) {
        let mut steps = steps_to(root);
        let own_name = steps.pop().map(|step| step.name).unwrap_or_default();
        let mut parent = Item::TOP;
        let mut is_outermost = true;
        for step in steps {
            parent = match self.child(parent, &step.name) {
                Some(child) => child,
                None => {
                    let implied = Item::Implied(self.implied_names.len());
                    self.implied_names.push(step.name.clone());
                    self.attach(parent, step.name, implied);
                    implied
                }
            };
            if step.is_archive {
                self.archives.insert(parent);
            }
            if parent.row().is_some() {
                is_outermost = false;
            }
        }
        if let Some(same_path) = self.child(parent, &own_name).and_then(Item::row)
            && self.tree.children(Some(same_path)).is_empty()
        {
            self.superseded.insert(same_path);
        }
        self.attach(parent, own_name, Item::Row(root.id));
        if is_outermost {
            self.roots.push(Item::Row(root.id));
        }
    }

    fn attach(&mut self, parent: Item, name: Vec<u8>, child: Item) {
        self.attached.entry(parent).or_default().push(child);
        self.attached_by_name.insert((parent, name), child);
        self.attached_to.insert(child, parent);
    }

    pub fn node(&self, item: Item) -> Option<Node<'_>> {
        self.catalog.get(item.row()?)
    }

    pub fn name(&self, item: Item) -> &[u8] {
        match item {
            Item::Row(id) => self.catalog.get(id).map(name_of).unwrap_or_default(),
            Item::Implied(index) => &self.implied_names[index],
        }
    }

    pub fn parent(&self, item: Item) -> Option<Item> {
        match self.node(item).and_then(Node::parent_id) {
            Some(id) => Some(Item::Row(id)),
            None => self.attached_to.get(&item).copied(),
        }
    }

    /// The items from [`Item::TOP`] down to `item`, both included.
    pub fn lineage(&self, item: Item) -> Vec<Item> {
        let mut lineage: Vec<_> =
            std::iter::successors(Some(item), |&item| self.parent(item)).collect();
        lineage.reverse();
        lineage
    }

    fn child_rows(&self, parent: Item) -> &[RowId] {
        match parent {
            Item::Row(id) => self.tree.children(Some(id)),
            Item::Implied(_) => &[],
        }
    }

    pub fn children(&self, parent: Item) -> Vec<Item> {
        let mut children = Vec::new();
        for id in self.child_rows(parent) {
            if !self.superseded.contains(id) {
                children.push(Item::Row(*id));
            }
        }
        children.extend(self.attached.get(&parent).into_iter().flatten());
        children.retain(|child| !self.left_out.contains(child));
        children
    }

    pub fn has_children(&self, parent: Item) -> bool {
        !self.child_rows(parent).is_empty() || self.attached.contains_key(&parent)
    }

    pub fn child(&self, parent: Item, name: &[u8]) -> Option<Item> {
        if let Some(&child) = self.attached_by_name.get(&(parent, name.to_vec())) {
            return Some(child);
        }
        let rows = self.child_rows(parent);
        let index = rows.binary_search_by_key(&name, |&id| self.name(Item::Row(id))).ok()?;
        Some(Item::Row(rows[index]))
    }

    pub fn shape(&self, item: Item) -> Shape {
        let Some(node) = self.node(item) else {
            return if self.is_opened_archive(item) {
                Shape::ImpliedArchive
            } else {
                Shape::Folder
            };
        };
        if node.is_folder() || (self.has_children(item) && !self.is_opened_archive(item)) {
            Shape::Folder
        } else if node.findings().has(FindingKind::NotAFile) {
            Shape::Special
        } else {
            Shape::File
        }
    }

    pub fn is_opened_archive(&self, item: Item) -> bool {
        self.archives.contains(&item)
            || self.node(item).is_some_and(|node| node.kind() == Kind::Container)
    }

    pub fn is_imported(&self) -> bool {
        self.run.state == RunState::Imported
    }

    /// The row's checksum in each algorithm that is compared. One that it lacks is empty.
    pub fn checksums(&self, id: RowId) -> impl Iterator<Item = (HashAlgorithm, &[u8])> {
        self.checksums.iter().map(move |(algorithm, catalog)| {
            (*algorithm, catalog.get(id).map(Node::digest).unwrap_or_default())
        })
    }

    /// Whether an imported row says nothing that only a file could have. In a CSV with no TYPE,
    /// that is how an empty folder looks.
    pub fn may_be_folder(&self, item: Item) -> bool {
        let Some(node) = self.node(item) else { return false };
        self.is_imported()
            && node.status().is_settled()
            && node.size().is_none()
            && node.digest().is_empty()
            && node.identification().hits.is_empty()
    }

    /// Why a folder's or archive's children may not be all that it held. `None` if they are all.
    pub fn doubt_about_children(&self, item: Item) -> Option<Doubt> {
        // The folders inside an archive are only as complete as the archive's own listing.
        let archive = self.lineage(item).into_iter().rfind(|&outer| self.is_opened_archive(outer));
        for listed in [Some(item), archive].into_iter().flatten() {
            if self.node(listed).is_some_and(|node| !node.status().is_settled()) {
                return Some(Doubt::FolderNotListed);
            }
        }
        let Some(node) = self.node(item) else {
            return Some(match self.run.state {
                RunState::Unfinished => Doubt::RunUnfinished,
                RunState::Finished => Doubt::OutsideRoots,
                RunState::Imported => Doubt::PartialCsv,
            });
        };
        let is_subfolder = node.is_folder() && node.parent_id().is_some() && !node.is_member();
        if is_subfolder && !self.run.options.recurse {
            Some(Doubt::SubfoldersNotScanned)
        } else if self.is_imported() && self.child_rows(item).is_empty() {
            Some(Doubt::PartialCsv)
        } else {
            None
        }
    }
}
