//! `settings.json`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Mutex;
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::{Home, Policy};
use crate::error::{Error, InFile, Result};
use crate::profile::Options;
use crate::profile::filter::Filter;
use crate::signature::SignatureFile;

const FORMAT_VERSION: u32 = 1;
pub(super) const PRONOM_URL: &str = "https://pronom.nationalarchives.gov.uk";
const FILE_NAME: &str = "settings.json";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Preferences {
    version: u32,
    /// The names of the default signature files. Without one, the newest is the default.
    pub binary_signatures: Option<String>,
    pub container_signatures: Option<String>,
    pub signature_size_limit: u64,
    /// Where each installed signature file came from, by its name.
    pub sources: BTreeMap<String, String>,
    pub update_url: String,
    /// How long the server may stay silent.
    pub update_timeout_seconds: u64,
    /// Whether the user has agreed to a monthly look for new signatures.
    pub update_monthly: bool,
    pub update_checked: Option<i64>,
    /// The offers of the first start have been answered.
    pub welcomed: bool,
    /// What a new profile in the window starts with. The command line has fixed defaults, so that scripts are stable.
    pub options: Options,
    /// How many files the window reads at once. Without a number, one for each processor.
    pub jobs: Option<usize>,
    pub theme: Theme,
    /// The keys of the columns that the window shows. Without a list, the usual ones.
    pub columns: Option<Vec<String>>,
    pub recent: Vec<PathBuf>,
    pub filters: BTreeMap<String, Filter>,
    pub policy: Policy,
    /// What a later version has added, kept so that saving here does not lose it.
    #[serde(flatten)]
    later: BTreeMap<String, serde_json::Value>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Theme {
    #[default]
    System,
    Light,
    Dark,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            version: FORMAT_VERSION,
            binary_signatures: None,
            container_signatures: None,
            signature_size_limit: SignatureFile::SIZE_LIMIT,
            update_url: PRONOM_URL.into(),
            update_timeout_seconds: 30,
            sources: BTreeMap::new(),
            update_monthly: false,
            update_checked: None,
            welcomed: false,
            options: Options::default(),
            jobs: None,
            theme: Theme::default(),
            columns: None,
            recent: Vec::new(),
            filters: BTreeMap::new(),
            policy: Policy::default(),
            later: BTreeMap::new(),
        }
    }
}

impl Preferences {
    /// Whether the user has agreed to a monthly update, and a month has passed.
    pub fn is_update_due(&self) -> bool {
        const MONTH: i64 = 30 * 24 * 60 * 60;
        self.update_monthly
            && self.update_checked.is_none_or(|checked| crate::time::now().saturating_sub(checked) > MONTH)
    }

    /// Takes over each setting that differs from `before` to `after`, and keeps the rest.
    pub fn apply_changes(&mut self, before: &Self, after: &Self) {
        let settings = |preferences: &Self| {
            serde_json::to_value(preferences.clone().storable())
                .ok()
                .and_then(|value| value.as_object().cloned())
                .unwrap_or_default()
        };
        let (mut merged, before) = (settings(self), settings(before));
        merged.extend(settings(after).into_iter().filter(|(key, value)| before.get(key) != Some(value)));
        *self = serde_json::from_value(merged.into()).unwrap_or_else(|_| after.clone());
    }

    /// JSON cannot hold a path that is not Unicode.
    fn storable(mut self) -> Self {
        self.recent.retain(|path| path.to_str().is_some());
        self
    }
}

impl Home {
    pub fn preferences(&self) -> Result<Preferences> {
        let path = self.0.join(FILE_NAME);
        let bytes = match fs::read(&path) {
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                return Ok(Preferences::default());
            }
            read => read.in_file(&path)?,
        };
        let parsed = serde_json::from_str(&crate::text::decode(&bytes).in_file(&path)?.0);
        parsed
            .map_err(|error| {
                Error::new(format!("{error}; mend the file, or delete it to start again from the defaults"))
            })
            .in_file(&path)
    }

    /// Reads, changes and saves. A file that cannot be read is left as it is.
    pub fn change_preferences(&self, change: impl FnOnce(&mut Preferences)) -> Result<Preferences> {
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = crate::sync::lock(&ONE_AT_A_TIME);
        let mut preferences = self.preferences()?;
        change(&mut preferences);
        let preferences = preferences.storable();
        crate::output::write_bytes(&self.subfolder("")?.join(FILE_NAME), &serde_json::to_vec_pretty(&preferences)?)?;
        Ok(preferences)
    }
}
