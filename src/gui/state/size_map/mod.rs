//! The blocks of the size map.
//!
//! Only a file or folder that is large enough to see has a block of its own. The other files are
//! summed, by category, in the nearest folder that has one. So every byte has its colour, and the
//! number of blocks does not depend on the number of rows.

mod category;

use std::cmp::Reverse;

use category::Categories;
pub(in crate::gui) use category::{Category, Colouring};
use foldhash::HashMap;

use super::{ListingKey, Snapshot};
use crate::error::Result;
use crate::gui::derived::PtrEq;
use crate::profile::PathLookup;
use crate::profile::{Catalog, Node, RowId, RowSet};
use crate::source::Control;

/// A row has a block if it takes at least one part in this many of the whole.
const SMALLEST_SHARE: u64 = 600;
/// How many folders deep the blocks go.
const MOST_LEVELS: usize = 4;

pub(in crate::gui) struct SizeMap {
    pub snapshot: PtrEq<Snapshot>,
    /// The first is the whole map.
    pub blocks: Vec<Block>,
    /// The categories that any file has.
    pub legend: Vec<(Category, Amount)>,
    /// The folder that the map is of, after the folders around it.
    pub trail: Vec<(RowId, String)>,
    /// Whether files inside archives are counted, in the place of their archives.
    pub counts_members: bool,
}

pub(in crate::gui) struct Block {
    pub name: String,
    pub content: BlockContent,
    pub amount: Amount,
    /// Places among the blocks, largest first. None is of size 0.
    pub children: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(in crate::gui) enum BlockContent {
    /// Or an archive whose members are counted. The whole map has no row.
    Folder(Option<RowId>),
    File(RowId, Category),
    /// The files of one category in this folder that have no block of their own.
    Rest(Option<RowId>, Category),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::gui) struct Amount {
    pub files: u64,
    pub bytes: u64,
}

impl Amount {
    fn of(file: Node) -> Self {
        Self { files: 1, bytes: file.size().unwrap_or(0) }
    }

    fn add(&mut self, other: Self) {
        self.files += other.files;
        // A damaged archive can claim any size for its members.
        self.bytes = self.bytes.saturating_add(other.bytes);
    }
}

impl SizeMap {
    /// The place of the block that is the whole map.
    pub const WHOLE: usize = 0;

    pub fn of(key: &ListingKey, colouring: Colouring, control: &Control) -> Result<Self> {
        // The names that are decompressed go with this copy.
        let catalog = &key.snapshot.catalog.compressed();
        let passing = key.snapshot.select(&key.query, &key.policy, control)?;
        let (files, counts_members) = files_to_count(catalog, &passing);
        control.checkpoint()?;
        let amounts = folder_amounts(catalog, &files);
        control.checkpoint()?;

        let tops = key
            .query
            .folder
            .as_ref()
            .map(|path| PathLookup::new(&catalog.compressed()).rows_at(path))
            .unwrap_or_default();
        let categories = Categories::new(colouring, catalog.within(&files));
        let mut builder = Builder::new(categories, &amounts, &tops);
        builder.add_folders(catalog, &amounts);
        control.checkpoint()?;
        builder.add_files(catalog.within(&files));
        let (blocks, legend) = builder.finish();

        let top = tops.first().and_then(|&top| catalog.get(top));
        let lineage = top.into_iter().flat_map(Node::lineage);
        let mut trail: Vec<_> = lineage.map(|node| (node.id, node.name().to_owned())).collect();
        trail.reverse();
        Ok(Self { snapshot: key.snapshot.clone(), blocks, legend, trail, counts_members })
    }
}

/// The files that pass, but for those inside an archive that passes itself. Also says whether any
/// of them is a member.
fn files_to_count(catalog: &Catalog, passing: &RowSet) -> (RowSet, bool) {
    let mut files = RowSet::default();
    let mut has_members = false;
    for node in catalog.within(passing).filter(|node| !node.is_folder()) {
        if !node.is_member() || !node.lineage().any(|above| files.contains(above.id)) {
            files.insert(node.id);
            has_members |= node.is_member();
        }
    }
    (files, has_members)
}

/// What each row holds of `files`, at any depth. The entry for `None` is the whole.
type Amounts = HashMap<Option<RowId>, Amount>;

fn folder_amounts(catalog: &Catalog, files: &RowSet) -> Amounts {
    let mut amounts = Amounts::default();
    // Neighbouring files mostly share a parent, so they are summed before it is looked up.
    let mut parent = None;
    let mut sum = Amount::default();
    for file in catalog.within(files) {
        if file.parent_id() != parent {
            amounts.entry(parent).or_default().add(std::mem::take(&mut sum));
            parent = file.parent_id();
        }
        sum.add(Amount::of(file));
    }
    amounts.entry(parent).or_default().add(sum);

    let parents = amounts.keys().filter_map(|&parent| catalog.get(parent?));
    let folders = Catalog::with_ancestors(parents).to_vec();
    // A parent has a lower number than its children, so going backwards meets it after them all.
    for folder in folders.iter().rev().filter_map(|&id| catalog.get(id)) {
        let amount = amounts.get(&Some(folder.id)).copied().unwrap_or_default();
        amounts.entry(folder.parent_id()).or_default().add(amount);
    }
    amounts
}

/// Where the content of a folder goes.
#[derive(Clone, Copy)]
struct Home {
    block: usize,
    /// The block's depth, if it is the folder's own. Only then can its children have blocks.
    level: Option<usize>,
}

struct Builder {
    categories: Categories,
    blocks: Vec<Block>,
    homes: HashMap<Option<RowId>, Home>,
    /// For each folder's block, and each category, the files that have no block.
    rests: Vec<Vec<Amount>>,
    /// For each category.
    totals: Vec<Amount>,
    /// In bytes.
    smallest_block: u64,
}

impl Builder {
    /// `tops` are the rows that the map is of. Without any it is of the whole run.
    fn new(categories: Categories, amounts: &Amounts, tops: &[RowId]) -> Self {
        let amount = amounts.get(&None).copied().unwrap_or_default();
        let content = BlockContent::Folder(None);
        let home = Home { block: SizeMap::WHOLE, level: Some(0) };
        let mut homes: HashMap<_, _> = tops.iter().map(|&top| (Some(top), home)).collect();
        if tops.is_empty() {
            homes.insert(None, home);
        }
        Self {
            blocks: vec![Block { name: String::new(), content, amount, children: Vec::new() }],
            homes,
            rests: Vec::new(),
            totals: vec![Amount::default(); categories.all.len()],
            smallest_block: (amount.bytes / SMALLEST_SHARE).max(1),
            categories,
        }
    }

    fn add_block(&mut self, parent: usize, name: &str, content: BlockContent, amount: Amount) {
        let place = self.blocks.len();
        self.blocks[parent].children.push(place);
        self.blocks.push(Block { name: name.to_owned(), content, amount, children: Vec::new() });
    }

    fn add_folders(&mut self, catalog: &Catalog, amounts: &Amounts) {
        let folders: RowSet = amounts.keys().flatten().copied().collect();
        for folder in catalog.within(&folders) {
            // The folders around the map's own have no home.
            let Some(&outer) = self.homes.get(&folder.parent_id()) else { continue };
            let amount = amounts[&Some(folder.id)];
            let home = self.add_folder(folder, amount, outer);
            self.homes.insert(Some(folder.id), home);
        }
        self.rests = vec![vec![Amount::default(); self.totals.len()]; self.blocks.len()];
    }

    fn add_folder(&mut self, folder: Node, amount: Amount, outer: Home) -> Home {
        let without_block = Home { level: None, ..outer };
        let Some(level) = outer.level else { return without_block };
        let content = BlockContent::Folder(Some(folder.id));
        let outer_block = &mut self.blocks[outer.block];
        if outer.block != SizeMap::WHOLE && outer_block.amount == amount {
            // A folder that is all there is in its parent shares the parent's block.
            outer_block.name = format!("{}/{}", outer_block.name, folder.name());
            outer_block.content = content;
            return outer;
        }
        if level == MOST_LEVELS || amount.bytes < self.smallest_block {
            return without_block;
        }
        self.add_block(outer.block, folder.name(), content, amount);
        Home { block: self.blocks.len() - 1, level: Some(level + 1) }
    }

    fn add_files<'a>(&mut self, files: impl Iterator<Item = Node<'a>>) {
        let mut parent = None;
        let mut parents_home = self.homes.get(&parent).copied();
        for file in files {
            if file.parent_id() != parent {
                parent = file.parent_id();
                parents_home = self.homes.get(&parent).copied();
            }
            let Some(home) = parents_home else { continue };
            let category = self.categories.place_of(file);
            let amount = Amount::of(file);
            self.totals[category].add(amount);
            if home.level.is_some() && amount.bytes >= self.smallest_block {
                let content = BlockContent::File(file.id, self.categories.all[category]);
                self.add_block(home.block, file.name(), content, amount);
            } else {
                self.rests[home.block][category].add(amount);
            }
        }
    }

    /// Returns the blocks and the legend.
    fn finish(mut self) -> (Vec<Block>, Vec<(Category, Amount)>) {
        let categories = std::mem::take(&mut self.categories.all);
        for (place, rests) in std::mem::take(&mut self.rests).into_iter().enumerate() {
            let BlockContent::Folder(folder) = self.blocks[place].content else { continue };
            let noun = if self.blocks[place].children.is_empty() { "file" } else { "other file" };
            for (&category, amount) in categories.iter().zip(rests) {
                if amount.bytes > 0 {
                    let name = crate::text::counted(amount.files, noun);
                    self.add_block(place, &name, BlockContent::Rest(folder, category), amount);
                }
            }
            let mut children = std::mem::take(&mut self.blocks[place].children);
            children.sort_by_key(|&child| Reverse(self.blocks[child].amount.bytes));
            self.blocks[place].children = children;
        }
        let mut legend: Vec<_> = categories.into_iter().zip(self.totals).collect();
        legend.retain(|(_, amount)| amount.files > 0);
        if matches!(legend.first(), Some((Category::Kind(_), _))) {
            legend.sort_by_key(|(_, amount)| Reverse(amount.bytes));
        }
        (self.blocks, legend)
    }
}
