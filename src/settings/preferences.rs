//! The preferences, and how they are loaded from and saved to `settings.json`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Mutex;
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::stored::{Document, Unreadable};
use super::{Home, Policy, ProxySetting};
use crate::error::{Error, InFile, Result};
use crate::profile::Options;
use crate::profile::filter::Filter;
use crate::signature::SignatureFile;
use crate::source::HashAlgorithm;

const FORMAT_VERSION: u32 = 1;
pub(super) const PRONOM_URL: &str = "https://pronom.nationalarchives.gov.uk";
const FILE_NAME: &str = "settings.json";
const SECONDS_IN_MONTH: i64 = 30 * 24 * 60 * 60;

/// The field names are the keys in `settings.json`, so they must not change.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Preferences {
    version: u32,
    /// The [`super::Installed::key`] of each default signature file. `None` means the newest.
    pub binary_signatures: Option<String>,
    pub container_signatures: Option<String>,
    /// In bytes.
    pub signature_size_limit: u64,
    /// Where each installed signature file came from, by its name.
    pub sources: BTreeMap<String, String>,
    pub update_url: String,
    /// How long the server may stay silent.
    pub update_timeout_seconds: u64,
    /// Whether the user has agreed to a monthly look for new signatures.
    pub update_monthly: bool,
    /// When the update service last answered, in seconds since 1970.
    pub update_checked: Option<i64>,
    /// The proxy for updates and S3. Empty means the system's. It never holds a password: see
    /// [`super::ProxySetting`].
    pub proxy_address: String,
    pub proxy_user: String,
    /// Whether the user has answered the questions that the window asks on its first start.
    pub welcomed: bool,
    /// What a new profile in the window starts with. The command line has fixed defaults, so that
    /// scripts are stable.
    pub options: Options,
    /// How many files the window reads at once. Without a number, it is found by measuring.
    pub jobs: Option<usize>,
    pub theme: Theme,
    /// The keys of the columns that the window shows. Without a list, the usual ones.
    pub columns: Option<Vec<String>>,
    /// The profiles that were opened lately.
    #[serde(with = "super::paths")]
    pub recent: Vec<PathBuf>,
    /// The saved filters, by name.
    pub filters: BTreeMap<String, Filter>,
    pub policy: Policy,
    /// The settings in the file that are not used here, because they cannot be read.
    #[serde(skip)]
    pub(super) unreadable: Vec<Unreadable>,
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
            proxy_address: String::new(),
            proxy_user: String::new(),
            welcomed: false,
            options: Options {
                email: Some(true),
                hashes: vec![HashAlgorithm::Sha256],
                properties: true,
                ..Options::default()
            },
            jobs: None,
            theme: Theme::default(),
            columns: None,
            recent: Vec::new(),
            filters: BTreeMap::new(),
            policy: Policy::default(),
            unreadable: Vec::new(),
        }
    }
}

impl Preferences {
    /// Whether the user has agreed to a monthly update, and a month has passed.
    pub fn is_update_due(&self) -> bool {
        if !self.update_monthly {
            return false;
        }
        match self.update_checked {
            Some(checked) => crate::time::now().saturating_sub(checked) > SECONDS_IN_MONTH,
            None => true,
        }
    }

    /// The error tells a filter that is saved but unreadable from one that was never saved.
    pub fn saved_filter(&self, name: &str) -> Result<Filter> {
        if let Some(filter) = self.filters.get(name) {
            return Ok(filter.clone());
        }
        match self.unreadable.iter().find(|setting| setting.covers("filters", name)) {
            Some(setting) => Err(Error::invalid(setting).about(FILE_NAME)),
            None => Err(Error::usage(format!("no filter is saved as \"{name}\""))),
        }
    }

    /// Fails if the stored policy cannot be read, because without it every format would pass.
    pub fn check_policy(&self) -> Result<()> {
        match self.unreadable.iter().find(|setting| setting.covers("policy", "")) {
            Some(setting) => {
                let cause = format!("{setting}; mend it, set it again, or give one with --policy");
                Err(Error::invalid(cause).about(FILE_NAME))
            }
            None => Ok(()),
        }
    }

    /// See [`Options::with_new_types_and_email`].
    fn with_new_types(mut self) -> Self {
        self.options = self.options.with_new_types_and_email();
        self
    }

    /// A copy in which each setting that differs between `before` and `after` has its value from
    /// `after`.
    fn with_changes(&self, before: &Self, after: &Self) -> Result<Self> {
        let mut document = Document::of(self)?;
        document.apply_changes(&Document::of(before)?, &Document::of(after)?);
        let mut merged = document.preferences()?;

        // These two are lists, to which another window may have added since `before` was read.
        merged.policy = self.policy.with_changes(&before.policy, &after.policy);
        for path in &self.recent {
            if !before.recent.contains(path) && !merged.recent.contains(path) {
                merged.recent.push(path.clone());
            }
        }
        Ok(merged)
    }
}

impl Home {
    /// Fails only if the whole file is unreadable. Single settings that are unreadable take their
    /// defaults, and [`Self::settings_warning`] reports them.
    pub fn preferences(&self) -> Result<Preferences> {
        Ok(self.read_settings()?.preferences()?.with_new_types())
    }

    /// What to tell the user about the settings that could not be read, if there are any.
    pub fn settings_warning(&self, preferences: &Preferences) -> Option<String> {
        let faults: Vec<_> = preferences.unreadable.iter().map(Unreadable::to_string).collect();
        let outcome = match faults.len() {
            0 => return None,
            1 => "It is not used, and stays in the file",
            _ => "They are not used, and stay in the file",
        };
        let path = self.0.join(FILE_NAME);
        Some(format!("{}: {}. {outcome}.", path.display(), faults.join("; ")))
    }

    /// If someone has written the proxy's password into the file, moves it out. Returns what to
    /// tell the user then.
    pub fn move_proxy_password(&self) -> Option<String> {
        // An unreadable file is reported by whatever needs the preferences.
        let mut document = self.read_settings().ok()?;
        let password = document.take_proxy_password()?;
        let setting = ProxySetting::of(&document.preferences().ok()?);
        let kept = setting.keep_password(password);
        let path = self.0.join(FILE_NAME);
        let outcome = match self.change_preferences(|_| ()) {
            Ok(()) => "has been taken out".to_owned(),
            Err(error) => format!("could not be taken out ({error})"),
        };
        let path = path.display();
        Some(format!("{path}: the proxy's password was in plain text, and {outcome}. {kept}"))
    }

    /// Reads, changes and saves. A file that cannot be read is left as it is.
    pub fn change_preferences(&self, change: impl FnOnce(&mut Preferences)) -> Result<()> {
        self.replace_preferences(|stored| {
            let mut changed = stored.clone();
            change(&mut changed);
            Ok(changed)
        })
    }

    /// Saves what differs from `before` to `after`, and keeps what other programs have saved.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn save_changes(&self, before: &Preferences, after: &Preferences) -> Result<()> {
        self.replace_preferences(|stored| stored.with_changes(before, after))
    }

    /// Saves the preferences that `make_new` derives from the stored ones.
    fn replace_preferences(
        &self,
        make_new: impl FnOnce(&Preferences) -> Result<Preferences>,
    ) -> Result<()> {
        // Two threads that each read and then wrote the file would lose one of their changes.
        static SETTINGS_FILE_LOCK: Mutex<()> = Mutex::new(());
        let _guard = crate::sync::lock(&SETTINGS_FILE_LOCK);

        let mut document = self.read_settings()?;
        document.take_proxy_password();
        let stored = document.preferences()?;
        let mut old = stored.clone().with_new_types();
        let new = make_new(&old)?;
        if new.options.archives != old.options.archives {
            // A new choice is saved with what it was chosen from. Otherwise turning off only the
            // newer types would read back as a choice of all.
            old.options.archives_offered = stored.options.archives_offered;
            old.options.email = stored.options.email;
        }
        let after = Document::of(&new)?;
        document.apply_changes(&Document::of(&old)?, &after);
        document.fill_from(after);
        // No caller can save a password by putting it in the address.
        document.take_proxy_password();

        fs::create_dir_all(&self.0).in_file(&self.0)?;
        let path = self.0.join(FILE_NAME);
        crate::output::write_bytes(&path, &serde_json::to_vec_pretty(&document)?)
    }

    /// A file that does not exist yet is an empty document.
    fn read_settings(&self) -> Result<Document> {
        use io::ErrorKind::{NotADirectory, NotFound};
        let path = self.0.join(FILE_NAME);
        match fs::read(&path) {
            Ok(bytes) => parse_settings(&bytes).in_file(&path),
            Err(error) if matches!(error.kind(), NotFound | NotADirectory) => {
                Ok(Document::default())
            }
            Err(error) => Err(error).in_file(&path),
        }
    }
}

fn parse_settings(bytes: &[u8]) -> Result<Document> {
    let (text, encoding) = crate::encoding::decode(bytes)?;
    // The code page is a guess, and saving would make a wrong guess permanent.
    if encoding == encoding_rs::WINDOWS_1252 {
        let offset = text.find(|c: char| !c.is_ascii()).unwrap_or(0);
        let line = crate::encoding::line_at(&text, offset);
        let cause = format!("line {line}: the text is not in UTF-8; save the file as UTF-8");
        return Err(Error::invalid(cause));
    }
    serde_json::from_str(&text).map_err(|error| {
        let advice = "mend the file, or delete it to start again from the defaults";
        Error::invalid(format!("the settings cannot be read ({error}); {advice}")).caused_by(error)
    })
}
