//! The steps of a history that change the files.

use std::fs;

use super::collection::{Collection, Id, Item, Kind, ROOT};
use super::promises::Standing;
use super::{History, PRIVATE};

impl History<'_> {
    pub fn number(&mut self) -> u32 {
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

    pub fn add(&mut self, kind: Kind, parent: Option<Id>) -> Id {
        let parent = Some(parent.unwrap_or_else(|| self.holder_for(kind)));
        let modified = if self.has_one_date { 1_600_000_000 } else { self.fresh_date() };
        let item = Item { parent, name: self.fresh_name(), kind, modified };
        let id = self.number();
        self.collection.0.insert(id, item);
        id
    }

    pub fn add_file(&mut self, parent: Option<Id>) -> Id {
        let content = 2 * self.number() + self.rng.u32(..2);
        self.add(Kind::File(content), parent)
    }

    pub fn item(&mut self, id: Id) -> &mut Item {
        self.collection.0.get_mut(&id).unwrap()
    }

    fn edit(&mut self, file: Id) {
        self.item(file).kind = Kind::File(2 * self.number());
        self.item(file).modified = self.fresh_date();
    }

    /// One change to the files, which falls on a marked one more often than by chance.
    pub fn change(&mut self) {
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
    pub fn disguise(&mut self) {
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

    pub fn write_collection(&mut self) {
        let above = self.path(PRIVATE);
        let _ = fs::remove_dir_all(&above);
        fs::create_dir(&above).unwrap();
        self.collection.write(ROOT, &above);
        self.is_scanned = false;
    }
}
