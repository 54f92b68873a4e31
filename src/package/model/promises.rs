//! What the archivist has been promised, worked out from what they did and not from the profile.
//!
//! A scan cannot always tell what happened: a file that is both moved and edited looks like a new
//! one. A file in such a doubt is promised neither to stay out nor to go in.

use std::collections::{BTreeMap, BTreeSet};

use super::collection::{Collection, Id, Kind, ROOT, content_word};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Restricted,
    Excluded,
    /// Marked Keep by name, and neither changed nor restricted since.
    Cleared,
    InDoubt,
}

#[derive(Default)]
pub(super) struct Promises {
    /// The collection as the latest finished scan saw it.
    pub seen: Collection,
    /// An item that is not here has never been near a mark.
    standings: BTreeMap<Id, Standing>,
    /// The contents that have been restricted, and not cleared since.
    secrets: BTreeSet<u32>,
    once_secret: BTreeSet<u32>,
    /// The names that marked items have had.
    marked_names: BTreeSet<String>,
    /// The folders and archives that have held a marked file, and may have got its folder's mark.
    tainted: BTreeSet<Id>,
    /// The file that was renamed and edited while nothing else changed, which is not in doubt.
    pub disguised: Option<Id>,
}

impl Promises {
    pub fn standing(&self, id: Id) -> Option<Standing> {
        self.standings.get(&id).copied()
    }

    fn set(&mut self, id: Id, standing: Standing) {
        self.standings.insert(id, standing);
        self.marked_names.insert(self.seen.0[&id].name.clone());
        if standing == Standing::Restricted {
            self.secrets.extend(self.seen.content(id));
            self.once_secret.extend(self.seen.content(id));
        }
    }

    pub fn restrict(&mut self, top: Id) {
        for id in self.seen.within(top) {
            self.set(id, Standing::Restricted);
        }
        // This overrides the clearing of a copy too.
        for id in self.seen.files() {
            if self.standing(id) == Some(Standing::Cleared) && self.is_secret(id) {
                self.set(id, Standing::InDoubt);
            }
        }
    }

    pub fn exclude(&mut self, file: Id) {
        if self.standing(file) != Some(Standing::Restricted) {
            self.set(file, Standing::Excluded);
        }
    }

    pub fn clear(&mut self, file: Id) {
        self.secrets.retain(|&content| Some(content) != self.seen.content(file));
        self.set(file, Standing::Cleared);
    }

    fn doubt(&mut self, id: Id) {
        // It may have been restricted with its folder, and so may its copies be.
        self.once_secret.extend(self.seen.content(id));
        self.set(id, Standing::InDoubt);
    }

    pub fn is_secret(&self, id: Id) -> bool {
        self.seen.content(id).is_some_and(|content| self.secrets.contains(&content))
    }

    pub fn scanned(&mut self, now: &Collection, opens_email: bool) {
        let before = std::mem::replace(&mut self.seen, now.clone());
        let has_moved = |id| before.path(id) != now.path(id);
        let is_edited = |id| before.content(id) != now.content(id);
        let disguised = self.disguised.take();
        for (&id, item) in &now.0 {
            let is_twin = |other| other != id && before.content(other) == now.content(id);
            let has_twin = now.content(id).is_some() && before.files().into_iter().any(is_twin);
            let is_unchanged = !has_moved(id) && !is_edited(id);
            let is_beyond_telling = (has_moved(id) && is_edited(id) && disguised != Some(id))
                || (has_moved(id) && now.content(id).is_none());
            let was_in_mailbox =
                before.lineage(id).skip(1).any(|above| before.0[&above].kind == Kind::Mailbox);
            match self.standing(id) {
                // It had no row to carry a mark. Its content is still a secret.
                Some(Standing::Restricted) if !opens_email && was_in_mailbox && has_moved(id) => {
                    self.doubt(id)
                }
                Some(Standing::Restricted)
                    if !is_beyond_telling && (!has_twin || self.is_secret(id)) =>
                {
                    self.set(id, Standing::Restricted);
                }
                Some(Standing::Restricted | Standing::Cleared | Standing::Excluded)
                    if is_unchanged => {}
                Some(_) => self.doubt(id),
                None if is_unchanged => {}
                None => {
                    let was_marked = |other| {
                        before.content(other) == now.content(id) && self.standing(other).is_some()
                    };
                    let is_new =
                        is_edited(id) || !before.0.contains_key(&id) || now.content(id).is_none();
                    if before.files().into_iter().any(was_marked)
                        || (is_new && self.marked_names.contains(&item.name))
                    {
                        self.doubt(id);
                    }
                }
            }
        }
        for &id in now.0.keys() {
            if self.standing(id).is_some() {
                let is_in_mailbox =
                    now.lineage(id).any(|above| now.0[&above].kind == Kind::Mailbox);
                if has_moved(id) || is_in_mailbox {
                    self.tainted.extend(now.lineage(id).filter(|&above| above != ROOT));
                }
            }
        }
        for &id in now.0.keys() {
            let above: Vec<_> = now.lineage(id).skip(1).collect();
            let has_arrived = has_moved(id) || is_edited(id);
            let is_reached =
                above.iter().any(|&at| self.standing(at) == Some(Standing::Restricted));
            let is_near_a_mark =
                above.iter().any(|at| self.standing(*at).is_some() || self.tainted.contains(at));
            let is_fresh = self.standing(id).is_none() && !self.is_twin_of_marked(id);
            if has_arrived && is_reached && is_fresh {
                self.set(id, Standing::Restricted);
            } else if has_arrived && is_near_a_mark && self.standing(id).is_none() {
                self.doubt(id);
            }
        }
    }

    fn is_twin_of_marked(&self, id: Id) -> bool {
        let is_marked_twin = |other| {
            other != id
                && self.seen.content(other) == self.seen.content(id)
                && self.standing(other).is_some()
        };
        self.seen.content(id).is_some() && self.seen.files().into_iter().any(is_marked_twin)
    }

    /// The words that no output may have.
    pub fn forbidden(&self) -> Vec<String> {
        let mut words: Vec<_> = self.secrets.iter().map(|&content| content_word(content)).collect();
        for (&id, item) in &self.seen.0 {
            let is_withheld = match self.standing(id) {
                Some(Standing::Restricted) => {
                    // A file that is cleared goes under the names of its folders.
                    self.seen.within(id).into_iter().all(|inside| {
                        self.standing(inside) == Some(Standing::Restricted)
                            && (self.is_secret(inside) || self.seen.content(inside).is_none())
                    })
                }
                Some(Standing::Excluded) => true,
                Some(Standing::Cleared | Standing::InDoubt) | None => false,
            };
            if is_withheld && id != ROOT {
                words.push(item.name.clone());
            }
        }
        words
    }

    /// Whether nothing that the archivist did should keep the file out of a bag.
    pub fn is_cleared(&self, id: Id) -> bool {
        let content = self.seen.content(id);
        let has_doubtful_twin = self.seen.files().into_iter().any(|other| {
            self.seen.content(other) == content && self.standing(other) == Some(Standing::InDoubt)
        });
        match self.standing(id) {
            Some(Standing::Cleared) => !self.is_secret(id) && !has_doubtful_twin,
            None => !has_doubtful_twin && !content.is_some_and(|it| self.once_secret.contains(&it)),
            Some(Standing::Restricted | Standing::Excluded | Standing::InDoubt) => false,
        }
    }
}
