//! Whatever is saved loads again as it was, and saving loses nothing that was there.

use std::fs;
use std::num::NonZeroU64;

use fastrand::Rng;
use serde_json::{Value, json};

use super::*;
use crate::archive::ArchiveType;
use crate::profile::Options;
use crate::profile::filter::{Criterion, Field, Filter};
use crate::signature::draft::{Draft, DraftPart, Finished};
use crate::signature::{ContainerType, Puid, Registry, SignatureFile, SignatureSet};
use crate::source::HashAlgorithm;

#[rustfmt::skip]
const PIECES: [&str; 30] = [
    "'", "'", "''", "\"", " ", " ", ",", ".", "\t", "\n", "\r", "\0", "\u{1b}", "\u{a0}",
    "\u{3000}", "\u{feff}", "\\", "%", "%41", "=", "<", "a", "PDF", "é", "議", "any", "not",
    "fmt/18", "bytes:", "0",
];
#[rustfmt::skip]
const NUMBERS_AND_DATES: [&str; 12] = [
    "0", "-1", "+7", "007", "1.5GB", "2 MiB", "99999999999.9PB", "18446744073709551615",
    "-9223372036854775808", "2011-03-25", "20110325", "-000001-01-01",
];

fn text(rng: &mut Rng) -> String {
    (0..rng.usize(0..6)).map(|_| rng.choice(PIECES).unwrap()).collect()
}

fn number(rng: &mut Rng) -> u64 {
    let any = rng.u64(..);
    rng.choice([0, 1, (1 << 53) + 1, 1 << 63, u64::MAX, any]).unwrap()
}

fn maybe<T>(rng: &mut Rng, make: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    if rng.bool() { Some(make(rng)) } else { None }
}

fn several<T, C: FromIterator<T>>(rng: &mut Rng, mut make: impl FnMut(&mut Rng) -> T) -> C {
    (0..rng.usize(0..4)).map(|_| make(rng)).collect()
}

/// A criterion from the window's editor, from `--filter`, or from `droid -Nx`.
fn criterion(rng: &mut Rng) -> Criterion {
    let fields: Vec<_> = Field::filterable().collect();
    loop {
        let field = *rng.choice(&fields).unwrap();
        let operator = *rng.choice(field.operators()).unwrap();
        let typed = match rng.choice(field.choices()) {
            Some((key, label)) if rng.bool() => format!("{key} '{label}'"),
            Some((key, _)) if rng.bool() => key,
            _ if rng.u8(0..3) == 0 => rng.choice(NUMBERS_AND_DATES).unwrap().to_owned(),
            _ => text(rng),
        };
        let built = match rng.u8(0..9) {
            0..4 => Criterion::typed(field, operator, &typed),
            4..8 => Criterion::parse(&format!("{} {}{typed}", field.key(), operator.key())),
            _ => {
                let words = typed.split([' ', ',']).filter(|word| !word.is_empty());
                Criterion::any_extension(&words.map(str::to_owned).collect::<Vec<_>>())
            }
        };
        if let Ok(criterion) = built {
            return criterion;
        }
    }
}

fn filter(rng: &mut Rng) -> Filter {
    let criteria: Vec<_> = several(rng, criterion);
    if rng.bool() { Filter::any_of(criteria) } else { Filter::all(criteria) }
}

fn options(rng: &mut Rng) -> Options {
    let archives: Vec<_> = ArchiveType::choices().collect();
    Options {
        max_bytes: NonZeroU64::new(number(rng)),
        match_all_extensions: rng.bool(),
        archives: several(rng, |rng| *rng.choice(&archives).unwrap()),
        archives_offered: archives.clone(),
        email: Some(rng.bool()),
        hashes: several(rng, |rng| rng.choice(HashAlgorithm::ALL).unwrap()),
        properties: rng.bool(),
        recurse: rng.bool(),
        follow_links: rng.bool(),
        code_page: maybe(rng, text),
        max_depth: number(rng) as u32,
        max_members: number(rng),
        max_expanded: maybe(rng, number),
        only: filter(rng),
    }
}

fn path(rng: &mut Rng) -> PathBuf {
    let mut bytes = text(rng).into_bytes();
    if rng.bool() {
        // Not Unicode on any system: a lone surrogate.
        bytes.extend(b"\xED\xA0\x80");
    }
    crate::platform::os_string(&bytes).into()
}

fn preferences(rng: &mut Rng) -> Preferences {
    let mut preferences = Preferences::default();
    preferences.binary_signatures = maybe(rng, text);
    preferences.container_signatures = maybe(rng, text);
    preferences.signature_size_limit = number(rng);
    preferences.sources = several(rng, |rng| (text(rng), text(rng)));
    preferences.update_url = text(rng);
    preferences.update_timeout_seconds = number(rng);
    preferences.update_monthly = rng.bool();
    preferences.update_checked = maybe(rng, |rng| number(rng).cast_signed());
    preferences.welcomed = rng.bool();
    preferences.options = options(rng);
    preferences.jobs = maybe(rng, |rng| number(rng) as usize);
    preferences.theme = rng.choice([Theme::System, Theme::Light, Theme::Dark]).unwrap();
    preferences.columns = maybe(rng, |rng| several(rng, text));
    preferences.recent = several(rng, path);
    preferences.filters = several(rng, |rng| (text(rng), filter(rng)));
    preferences.policy.accepted = several(rng, |rng| Puid::new(&text(rng)));
    preferences.policy.flagged = several(rng, |rng| Puid::new(&text(rng)));
    preferences
}

fn home_with(settings: &Value) -> (tempfile::TempDir, Home) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("settings.json"), settings.to_string()).unwrap();
    let home = Home::at(folder.path());
    (folder, home)
}

fn stored(home: &Home) -> Value {
    serde_json::from_slice(&fs::read(home.folder().join("settings.json")).unwrap()).unwrap()
}

#[test]
fn any_filter_loads_as_it_was_saved() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..20_000 {
        let filter = filter(rng);
        let saved = serde_json::to_string(&filter).unwrap();
        assert_eq!(serde_json::from_str::<Filter>(&saved).unwrap(), filter);
    }
}

#[test]
fn any_options_load_as_they_were_saved() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..2000 {
        let options = options(rng);
        let saved = serde_json::to_string(&options).unwrap();
        assert_eq!(serde_json::from_str::<Options>(&saved).unwrap(), options);
    }
}

#[test]
fn any_preferences_load_as_they_were_saved_over_any_others() {
    let rng = &mut Rng::with_seed(3);
    let (_folder, home) = home_with(&json!({}));
    for _ in 0..200 {
        let new = preferences(rng);
        if rng.bool() {
            home.change_preferences(|stored| *stored = new.clone()).unwrap();
        } else {
            home.save_changes(&home.preferences().unwrap(), &new).unwrap();
        }
        assert_eq!(home.preferences().unwrap(), new);
    }
}

#[test]
fn any_one_unreadable_setting_is_reported_and_kept_and_spares_the_rest() {
    let rng = &mut Rng::with_seed(4);
    let mut sound = preferences(rng);
    sound.options.hashes = vec![HashAlgorithm::Md5];
    sound.filters = [("a".into(), filter(rng)), ("b".into(), filter(rng))].into();
    sound.sources = [("a.xml".into(), "here".into()), ("b.xml".into(), "there".into())].into();
    let sound = serde_json::to_value(sound).unwrap();
    let mut pointers = Vec::new();
    for (name, value) in sound.as_object().unwrap() {
        pointers.push(format!("/{name}"));
        if ["filters", "options", "sources"].contains(&name.as_str()) {
            let entries = value.as_object().unwrap().keys();
            pointers.extend(entries.map(|entry| format!("/{name}/{entry}")));
        }
    }
    for pointer in pointers {
        let mut spoiled = sound.clone();
        *spoiled.pointer_mut(&pointer).unwrap() = json!(-1.5);
        let (_folder, home) = home_with(&spoiled);
        let read = home.preferences().unwrap();
        let warning = home.settings_warning(&read).unwrap();
        assert!(warning.contains(&format!("{}\" cannot", pointer.rsplit('/').next().unwrap())));

        let mut loaded = serde_json::to_value(&read).unwrap();
        let (parent, name) = pointer.rsplit_once('/').unwrap();
        loaded.pointer_mut(parent).unwrap()[name] = json!(-1.5);
        assert_eq!(loaded, spoiled, "{pointer}");

        home.save_changes(&read, &read).unwrap();
        assert_eq!(stored(&home), spoiled, "{pointer}");
    }
}

#[test]
fn an_unreadable_value_is_set_aside_when_its_setting_gets_a_new_one() {
    let filters = json!({"old": {"criteria": ["colour = red"]}, "other": []});
    let (_folder, home) = home_with(&json!({"filters": filters, "recent": 1, "sources": "x"}));
    home.change_preferences(|preferences| {
        preferences.filters.insert("old".into(), Filter::default());
        preferences.recent.push("a".into());
        preferences.sources.insert("a.xml".into(), "here".into());
    })
    .unwrap();
    let saved = stored(&home);
    let aside = json!([{"filters": {"old": filters["old"]}}, {"recent": 1}, {"sources": "x"}]);
    assert_eq!(saved["set_aside"], aside);
    assert_eq!(saved["filters"], json!({"old": {"criteria": [], "any": false}, "other": []}));
    assert_eq!(saved["sources"], json!({"a.xml": "here"}));
}

#[test]
fn a_window_saves_its_changes_beside_those_that_it_never_read() {
    let (_folder, home) = home_with(&json!({
        "filters": {"theirs": {"criteria": ["year > 2000"]}},
        "options": {"max_depth": 3, "from_a_later_version": true},
        "policy": {"accepted": ["fmt/1"]},
        "recent": ["theirs"],
    }));
    let before = Preferences::default();
    let mut after = before.clone();
    after.filters.insert("ours".into(), Filter::default());
    after.options.recurse = false;
    after.policy.set(&Puid::new("fmt/2"), true);
    after.recent.push("ours".into());
    home.save_changes(&before, &after).unwrap();

    let saved = stored(&home);
    assert_eq!(Vec::from_iter(home.preferences().unwrap().filters.into_keys()), ["ours", "theirs"]);
    let options = json!({"max_depth": 3, "from_a_later_version": true, "recurse": false});
    assert_eq!(saved["options"], options);
    assert_eq!(saved["policy"]["accepted"], json!(["fmt/1", "fmt/2"]));
    assert_eq!(saved["recent"], json!(["ours", "theirs"]));
}

#[test]
fn the_window_computes_sha256_until_the_user_chooses_otherwise() {
    let hashes = |home: &Home| home.preferences().unwrap().options.hashes;
    let (_folder, home) = home_with(&json!({"options": {"hashes": ["md5"]}}));
    assert_eq!(hashes(&home), [HashAlgorithm::Md5]);
    for settings in [json!({}), json!({"options": {}}), json!({"options": {"hashes": []}})] {
        let (_folder, home) = home_with(&settings);
        assert_eq!(hashes(&home), [HashAlgorithm::Sha256]);
        home.change_preferences(|stored| stored.welcomed = true).unwrap();
        assert_eq!(hashes(&home), [HashAlgorithm::Sha256]);

        home.change_preferences(|stored| stored.options.hashes.clear()).unwrap();
        home.change_preferences(|stored| stored.welcomed = false).unwrap();
        assert_eq!(hashes(&home), []);
    }
}

#[test]
fn a_saved_choice_of_all_archives_takes_in_newer_types_until_they_are_turned_off() {
    let older =
        |archives| json!({"options": {"archives": archives, "archives_offered": ["zip", "tar"]}});
    let (_folder, home) = home_with(&older(json!(["zip"])));
    assert_eq!(home.preferences().unwrap().options.archives, [ArchiveType::Zip]);

    let (_folder, home) = home_with(&older(json!(["zip", "tar"])));
    assert_eq!(home.preferences().unwrap().options.archives, Options::default().archives);
    assert!(home.preferences().unwrap().options.opens_email());
    let chosen = vec![ArchiveType::Zip, ArchiveType::Tar];
    home.change_preferences(|stored| stored.options.archives = chosen.clone()).unwrap();
    assert_eq!(home.preferences().unwrap().options.archives, chosen);
    assert!(home.preferences().unwrap().options.opens_email());
}

#[test]
fn an_unreadable_update_address_does_not_become_the_default_one() {
    let (_folder, home) = home_with(&json!({"update_url": ["http://127.0.0.1:9"]}));
    let error = Updater::new(&home, None).err().unwrap();
    assert!(error.to_string().contains("has no address"));
}

fn finished(container: Option<ContainerType>) -> Finished {
    let part = DraftPart { member: "a".into(), pattern: "01020304".into(), ..DraftPart::default() };
    let draft = Draft {
        name: "A".into(),
        puid: "dev/1".into(),
        container,
        parts: vec![part],
        ..Draft::default()
    };
    draft.finish(&Registry::default()).unwrap()
}

#[test]
fn a_draft_replaces_its_earlier_files_and_no_others() {
    let (_folder, home) = home_with(&json!({}));
    let paths = home.save_extension(&finished(Some(ContainerType::Zip))).unwrap();
    for path in &paths {
        let saved = fs::read_to_string(path).unwrap();
        for theirs in [format!("{saved}<!-- Checked by the archivist. -->"), "notes".into()] {
            fs::write(path, &theirs).unwrap();
            let error = home.save_extension(&finished(None)).unwrap_err();
            assert!(error.to_string().contains("it is not replaced"), "{error}");
            assert_eq!(fs::read_to_string(path).unwrap(), theirs);
        }
        fs::write(path, saved).unwrap();
    }
    assert_eq!(home.save_extension(&finished(None)).unwrap(), paths[..1]);
    assert!(!paths[1].exists());
}

#[test]
fn a_draft_of_any_bundled_format_is_recognised_once_it_is_saved() {
    let registry = Registry::load(SignatureSet::bundled().unwrap().files()).unwrap();
    let rng = &mut Rng::with_seed(5);
    let mut checked = 0;
    for definition in &registry.formats {
        let mut draft = Draft::of(definition, &registry);
        draft.name += &text(rng);
        draft.version += &text(rng);
        draft.mime_type += &text(rng);
        draft.extensions += &text(rng);
        let Ok(finished) = draft.finish(&registry) else { continue };
        let mut files = vec![finished.binary.to_string()];
        files.extend(finished.container.map(|file| file.to_string()));
        for xml in files {
            let file = SignatureFile::new("a.xml", xml.clone().into_bytes()).unwrap();
            assert!(extensions::is_saved_draft(&file, &definition.format.puid), "{xml}");
            checked += 1;
        }
    }
    assert!(checked > 1000, "{checked}");
}
