//! A folder on disk that is only ever added to.
//!
//! Each new entry is made with a call that fails if its name is taken, even by a link. It then gets
//! the next number, as in `a (2).pdf`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::names;
use crate::error::Result;
use crate::output::{Draft, is_taken, remove_dead_drafts};
use crate::platform;

pub(super) struct Folder {
    /// In the verbatim form, so that Windows takes any length.
    path: PathBuf,
    /// The [folded](names::folded) names in use, each with the last number that was put on it.
    taken: HashMap<String, u64>,
}

impl Folder {
    /// The folder that the user chose, which is made if need be.
    pub fn destination(path: &Path) -> Result<Self> {
        let path = platform::verbatim(&std::path::absolute(path)?).into_owned();
        fs::create_dir_all(&path)?;
        remove_dead_drafts(&path);
        let mut taken = HashMap::new();
        for entry in fs::read_dir(&path)? {
            taken.insert(names::folded(&entry?.file_name().to_string_lossy()), 1);
        }
        let folder = Self { path, taken };
        // One error for a folder that cannot be written to is clearer than one for each member.
        folder.draft()?;
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// An empty file in this folder, which is removed unless it is [added](Self::add_file).
    pub fn draft(&self) -> Result<Draft> {
        Draft::new(&self.path)
    }

    /// Returns the name that the file got.
    pub fn add_file(&mut self, mut draft: Draft, wanted: &str) -> io::Result<String> {
        loop {
            let name = self.unused_name(wanted);
            let path = self.path.join(&name);
            match draft.add_as(&path) {
                Ok(()) => return Ok(name),
                Err(_) if is_taken(&path) => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// Returns the new folder, and the name that it got.
    pub fn add_folder(&mut self, wanted: &str) -> io::Result<(String, Self)> {
        loop {
            let name = self.unused_name(wanted);
            let path = self.path.join(&name);
            match fs::create_dir(&path) {
                Ok(()) => return Ok((name, Self { path, taken: HashMap::new() })),
                Err(_) if is_taken(&path) => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// `wanted`, with a number if need be. The name then counts as taken.
    fn unused_name(&mut self, wanted: &str) -> String {
        let key = names::folded(wanted);
        let mut number = self.taken.get(&key).copied().unwrap_or(0);
        loop {
            number += 1;
            let name = names::numbered(wanted, number);
            let folded = names::folded(&name);
            if !self.taken.contains_key(&folded) {
                self.taken.insert(folded, 1);
                self.taken.insert(key, number);
                return name;
            }
        }
    }
}
