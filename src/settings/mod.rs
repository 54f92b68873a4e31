//! The settings folder: installed signature files, preferences and updates.
//!
//! [`Home`] is the folder. Each module here adds to it the methods for one thing that it holds.
//!
//! | In the folder | What it is | Module |
//! |---|---|---|
//! | `settings.json` | [`Preferences`], with the [`Policy`] | `preferences`, `stored`, `proxy` |
//! | `signatures/` | Installed signature files | `listing`, `library`, `choice`, `update` |
//! | `extensions/` | Signature files that add to an official version | `extensions` |
//! | `cache/` | What has been computed from signature files | [`crate::cache`] |

mod choice;
mod extensions;
mod installed;
mod library;
mod listing;
mod nara_csv;
mod paths;
mod policy;
mod policy_csv;
mod policy_table;
mod policy_words;
mod preferences;
mod proxy;
mod stored;
#[cfg(test)]
mod tests;
mod update;

use std::fs;
use std::path::{Path, PathBuf};

pub(crate) use choice::{Choice, container_for};
pub(crate) use extensions::is_saved_as;
pub(crate) use installed::Installed;
pub(crate) use library::FolderStamp;
pub(crate) use policy::Policy;
pub(crate) use preferences::{Preferences, Theme};
#[cfg(feature = "gui")]
pub(crate) use proxy::{Kept, Password};
pub(crate) use proxy::{ProxySetting, use_proxy_for_object_stores};
#[cfg(feature = "gui")]
pub(crate) use update::Releases;
pub(crate) use update::{Offer, Updater};

use crate::cache::Cache;
use crate::error::{Error, ErrorKind, InFile, Result};

/// The settings folder. Nothing is made in it until there is something to keep.
#[derive(Debug, Clone)]
pub(crate) struct Home(PathBuf);

impl Home {
    /// The system's usual place, unless `STOCKTAKE_HOME` names another.
    pub fn locate() -> Result<Self> {
        let folder = if let Some(folder) = std::env::var_os("STOCKTAKE_HOME")
            && !folder.is_empty()
        {
            PathBuf::from(folder)
        } else if let Some(usual) = directories::ProjectDirs::from("", "", "Stocktake") {
            usual.data_local_dir().to_owned()
        } else {
            let cause = "there is no home folder; set STOCKTAKE_HOME to a folder for settings";
            return Err(Error::of_kind(ErrorKind::NotFound, cause));
        };
        let absolute = std::path::absolute(&folder).in_file(&folder)?;
        Ok(Self::at(&absolute))
    }

    pub fn at(folder: &Path) -> Self {
        Self(folder.to_owned())
    }

    pub fn folder(&self) -> &Path {
        &self.0
    }

    fn cache(&self) -> Cache {
        Cache::in_folder(&self.0.join("cache"))
    }

    /// A folder in this one, made if need be.
    pub fn subfolder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.0.join(name);
        fs::create_dir_all(&folder).in_file(&folder)?;
        Ok(folder)
    }
}
