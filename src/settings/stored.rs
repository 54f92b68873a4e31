//! Reads and writes `settings.json` one setting at a time.
//!
//! A [`Document`] is the file's JSON as it stands. Reading picks out the settings that are valid.
//! Saving changes only the settings that were changed. Everything else stays in the document,
//! whether it is unreadable or was added by a later version.

use std::fmt;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value, json};

use super::Preferences;
use super::proxy::{Password, TypedAddress};
use crate::error::{Error, Result};

/// The keys of the objects in which each entry is a setting of its own. One filter, or the policy,
/// is a single setting: with an unreadable part left out, it would select different files.
const GROUPS: [&str; 3] = ["filters", "options", "sources"];
/// The key of the list that an unreadable value moves to when its setting gets a new value.
const SET_ASIDE: &str = "set_aside";
/// The key that is true if the user has turned every checksum off. An empty list of checksums does
/// not show that, because release 1.0.0 saved one for everybody.
const NO_CHECKSUMS: &str = "no_checksums";

/// Where a setting is in the file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Key {
    name: String,
    /// The entry, if `name` is one of [`GROUPS`].
    entry: Option<String>,
}

/// A setting that is in the file, but is not used.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Unreadable {
    key: Key,
    cause: String,
}

/// The top-level object of `settings.json`.
#[derive(Debug, Default, Serialize)]
pub(super) struct Document(Map<String, Value>);

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.entry {
            Some(entry) if self.name == "filters" => write!(f, "the saved filter \"{entry}\""),
            Some(entry) => write!(f, "the setting \"{}.{entry}\"", self.name),
            None => write!(f, "the setting \"{}\"", self.name),
        }
    }
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} cannot be read ({})", self.key, self.cause)
    }
}

impl Unreadable {
    /// Whether this is the named entry of a group, or the whole of that group.
    pub fn covers(&self, group: &str, entry: &str) -> bool {
        self.key.name == group && self.key.entry.as_deref().is_none_or(|own| own == entry)
    }
}

impl Document {
    pub fn of(preferences: &Preferences) -> Result<Self> {
        let mut document: Self = serde_json::from_value(serde_json::to_value(preferences)?)?;
        if preferences.options.hashes.is_empty() {
            document.0.insert(NO_CHECKSUMS.to_owned(), true.into());
        }
        Ok(document)
    }

    /// The readable settings, with defaults for the rest and a note of each that is unreadable.
    pub fn preferences(&self) -> Result<Preferences> {
        let mut readable = Self::default();
        // The window's default for this option is not its default in a stored run.
        let properties = Key { name: "options".to_owned(), entry: Some("properties".to_owned()) };
        readable.set(&properties, Preferences::default().options.properties.into());
        let mut unreadable = Vec::new();
        for (key, value) in self.settings() {
            match check(&key, value) {
                Ok(()) => readable.set(&key, value.clone()),
                Err(error) => unreadable.push(Unreadable { key, cause: error.to_string() }),
            }
        }
        let mut preferences: Preferences = serde_json::from_value(readable.0.into())?;
        if preferences.options.hashes.is_empty() && self.0.get(NO_CHECKSUMS) != Some(&true.into()) {
            preferences.options.hashes = Preferences::default().options.hashes;
        }
        // The user chose another server, so the default one must not be asked in its place.
        if unreadable.iter().any(|setting| setting.key.name == "update_url") {
            preferences.update_url.clear();
        }
        preferences.unreadable = unreadable;
        Ok(preferences)
    }

    /// Makes here each change that turns `before` into `after`. An unreadable value that this
    /// would replace moves to the [`SET_ASIDE`] list, so that nothing the user wrote is lost.
    pub fn apply_changes(&mut self, before: &Self, after: &Self) {
        for (key, _) in before.settings() {
            if after.get(&key).is_none() {
                self.remove(&key);
            }
        }
        for (key, value) in after.settings() {
            if before.get(&key) == Some(value) {
                continue;
            }
            // The whole group may be unreadable, or only this entry of it.
            self.set_aside_if_unreadable(&Key { name: key.name.clone(), entry: None });
            self.set_aside_if_unreadable(&key);
            self.set(&key, value.clone());
        }
    }

    /// Adds the keys that this lacks, so that the file shows everything that can be set.
    pub fn fill_from(&mut self, other: Self) {
        for (name, value) in other.0 {
            self.0.entry(name).or_insert(value);
        }
    }

    /// Removes the proxy's password, whether it is in the address or under a key that someone has
    /// guessed at. A user name in the address moves to its own setting.
    pub fn take_proxy_password(&mut self) -> Option<Password> {
        let mut password = match self.0.remove("proxy_password") {
            Some(Value::String(text)) => Password::new(&text),
            Some(Value::Number(number)) => Password::new(&number.to_string()),
            _ => None,
        };
        if let Some(Value::String(address)) = self.0.get_mut("proxy_address") {
            let typed = TypedAddress::split(address);
            if let Some(user) = typed.user {
                *address = typed.address;
                self.0.insert("proxy_user".to_owned(), user.into());
                password = typed.password.or(password);
            }
        }
        password
    }

    /// Every setting, with each entry of a group as one.
    fn settings(&self) -> Vec<(Key, &Value)> {
        let mut settings = Vec::new();
        for (name, value) in &self.0 {
            if let Some(entries) = as_group(name, value) {
                for (entry, value) in entries {
                    settings.push((Key { name: name.clone(), entry: Some(entry.clone()) }, value));
                }
            } else {
                settings.push((Key { name: name.clone(), entry: None }, value));
            }
        }
        settings
    }

    fn get(&self, key: &Key) -> Option<&Value> {
        let value = self.0.get(&key.name)?;
        match &key.entry {
            Some(entry) => value.get(entry),
            None => Some(value),
        }
    }

    fn set(&mut self, key: &Key, value: Value) {
        let Some(entry) = &key.entry else {
            self.0.insert(key.name.clone(), value);
            return;
        };
        if let Some(Value::Object(group)) = self.0.get_mut(&key.name) {
            group.insert(entry.clone(), value);
        } else {
            self.0.insert(key.name.clone(), json!({ entry: value }));
        }
    }

    fn remove(&mut self, key: &Key) -> Option<Value> {
        match &key.entry {
            Some(entry) => self.0.get_mut(&key.name)?.as_object_mut()?.remove(entry),
            None => self.0.remove(&key.name),
        }
    }

    fn set_aside_if_unreadable(&mut self, key: &Key) {
        let Some(value) = self.get(key) else { return };
        let is_group = key.entry.is_none() && as_group(&key.name, value).is_some();
        if is_group || check(key, value).is_ok() {
            return;
        }
        let mut list = match self.0.remove(SET_ASIDE) {
            Some(Value::Array(list)) => list,
            Some(other) => vec![other],
            None => Vec::new(),
        };
        if let Some(value) = self.remove(key) {
            list.push(Self::json_with_only(key, value));
        }
        self.0.insert(SET_ASIDE.to_owned(), list.into());
    }

    /// The JSON of a file that has only this setting.
    fn json_with_only(key: &Key, value: Value) -> Value {
        let mut document = Self::default();
        document.set(key, value);
        document.0.into()
    }
}

/// The entries of a top-level value, if it is one of [`GROUPS`] and is an object.
fn as_group<'a>(name: &str, value: &'a Value) -> Option<&'a Map<String, Value>> {
    if GROUPS.contains(&name) { value.as_object() } else { None }
}

/// Fails if the value does not suit the setting. A key that this version does not know passes.
fn check(key: &Key, value: &Value) -> Result<()> {
    // Serde would fill in defaults here, and a filter with no criteria lets every row pass.
    if key.name == "filters" && key.entry.is_some() && value.get("criteria").is_none() {
        return Err(Error::invalid("it has no \"criteria\""));
    }
    serde_json::from_value::<Preferences>(Document::json_with_only(key, value.clone()))?;
    Ok(())
}

/// A key that is given twice is an error, because saving would drop one of its values.
impl<'de> Deserialize<'de> for Document {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(DocumentVisitor)
    }
}

struct DocumentVisitor;

impl<'de> Visitor<'de> for DocumentVisitor {
    type Value = Document;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("settings between { and }")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Document, A::Error> {
        let mut settings = Map::new();
        while let Some((name, value)) = entries.next_entry::<String, Value>()? {
            if settings.contains_key(&name) {
                return Err(de::Error::custom(format!("\"{name}\" is given twice")));
            }
            settings.insert(name, value);
        }
        Ok(Document(settings))
    }
}
