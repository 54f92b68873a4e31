//! Files that a released version saved. They are never remade, and must open whole for ever.

use crate::support::*;

fn version_1() -> Desk {
    let desk = Desk::new();
    desk.write("p.stocktake", sample("version-1/accession.stocktake"));
    desk.write("home/settings.json", sample("version-1/settings.json"));
    desk
}

#[test]
fn a_version_1_profile_has_its_rows_its_runs_and_its_signatures() {
    let desk = version_1();
    let export = ["export", "p.stocktake", "--verbatim", "--extra", "FINDINGS,EVIDENCE,ERROR"];
    let ran: Ran = desk.command(&export).env("TZ", "UTC").output().unwrap().into();
    assert_eq!(ran.out, String::from_utf8(sample("version-1/export.csv")).unwrap());
    let changes = Table::parse(&desk.ok(&["diff", "p.stocktake"]));
    assert_eq!(changes.cells("letter.txt", "CHANGE OLD_PUID NEW_PUID"), "Newly identified||fmt/18");

    let profile = rusqlite::Connection::open(desk.path("p.stocktake")).unwrap();
    let stored = "SELECT zstd FROM signature_files WHERE name = 'v2.xml'";
    let packed: Vec<u8> = profile.query_row(stored, [], |row| row.get(0)).unwrap();
    assert!(
        String::from_utf8(zstd::decode_all(&packed[..]).unwrap())
            .unwrap()
            .contains("255044462D312E34")
    );
    let member = "SELECT path FROM files WHERE run = 2 AND mismatch";
    assert_eq!(
        profile.query_row(member, [], |row| row.get(0)),
        Ok("/srv/accession/letters.zip!/letter.txt".to_owned())
    );
}

#[test]
fn version_1_settings_apply_and_lose_nothing_when_saved_again() {
    let desk = version_1();
    let filtered =
        Table::parse(&desk.ok(&["export", "p.stocktake", "--saved-filter", "Large PDFs"]));
    assert_eq!(filtered.column("NAME"), ["議事録.pdf"]);
    assert!(
        desk.ok(&["report", "p.stocktake", "-o", "-", "--format", "txt"])
            .contains("Outside policy")
    );
    assert_settings_survive_saving(&desk);
}

fn format_version(desk: &Desk) -> i32 {
    let profile = rusqlite::Connection::open(desk.path("p.stocktake")).unwrap();
    profile.pragma_query_value(None, "user_version", |row| row.get(0)).unwrap()
}

fn export_run_2(desk: &Desk) -> String {
    let export =
        ["export", "p.stocktake", "--run", "2", "--verbatim", "--extra", "FINDINGS,EVIDENCE,ERROR"];
    Ran::from(desk.command(&export).env("TZ", "UTC").output().unwrap()).out
}

#[test]
fn reading_leaves_version_1_untouched_and_the_first_write_migrates_it() {
    let desk = version_1();
    let before = export_run_2(&desk);
    desk.ok(&["diff", "p.stocktake"]);
    desk.ok(&["report", "p.stocktake", "-o", "-"]);
    assert!(
        std::fs::read(desk.path("p.stocktake")).unwrap() == sample("version-1/accession.stocktake")
    );

    desk.write("d/a.pdf", PDF).ok(&["scan", "d", "--profile", "p.stocktake"]);
    assert_eq!(format_version(&desk), 3);
    assert_eq!(export_run_2(&desk), before);
}

/// A limit on the size of files stands for a full disk if its signal is ignored, and for a kill in
/// the middle of a write if not.
#[test]
#[cfg(unix)]
fn a_migration_that_is_cut_short_at_any_write_leaves_the_profile_whole() {
    let expected = String::from_utf8(sample("version-1/export.csv")).unwrap();
    let size_in_blocks = sample("version-1/accession.stocktake").len() / 512;
    let mut unmigrated = 0;
    for trap in ["trap '' XFSZ;", "ulimit -c 0;"] {
        for blocks in [1, 40, size_in_blocks, size_in_blocks + 40, size_in_blocks + 100] {
            let desk = version_1();
            desk.shell(&format!("{trap} ulimit -f {blocks}; \"$0\" resume p.stocktake"));
            assert_eq!(export_run_2(&desk), expected, "{trap} {blocks}");
            if format_version(&desk) == 1 {
                unmigrated += 1;
            }
        }
    }
    assert!(unmigrated >= 6, "{unmigrated}");
}

/// `interrupted.stocktake` is a scan of `/srv/accession` that was killed with two of the five files
/// in `sub` done. Its root is moved to the test's own folder.
#[test]
fn an_interrupted_version_1_run_is_incomplete_and_resumes() {
    let desk = Desk::new();
    for number in 1..=5 {
        desk.write(format!("accession/sub/{number}.pdf"), PDF);
    }
    desk.write("p.stocktake", sample("version-1/interrupted.stocktake"));
    let root = desk.path_text("accession");
    let profile = rusqlite::Connection::open(desk.path("p.stocktake")).unwrap();
    profile.execute("UPDATE roots SET address = CAST(?1 AS BLOB)", [&root]).unwrap();
    let relocate = r#"UPDATE resources SET locator = replace(locator, '"/srv/accession"', ?1)"#;
    profile.execute(relocate, [serde_json::to_string(&root).unwrap()]).unwrap();
    drop(profile);
    let table = Table::parse(&desk.ok(&["export", "p.stocktake"]));
    assert_eq!(table.column("STATUS"), ["Not done", "Not done", "Done", "Done"]);

    std::fs::rename(desk.path("accession"), desk.path("away")).unwrap();
    desk.fails(3, &["resume", "p.stocktake"], "Incomplete");
    std::fs::rename(desk.path("away"), desk.path("accession")).unwrap();
    desk.ok(&["resume", "p.stocktake"]);
    assert_eq!(Table::parse(&desk.ok(&["export", "p.stocktake"])).column("STATUS"), ["Done"; 7]);
}

#[test]
fn a_version_2_profile_has_its_rows_its_properties_and_its_marks() {
    const EXTRA: &str = "FINDINGS,ERROR,KIND,CREATED,TITLE,PAGES,WIDTH,DECISION,TAGS,NOTE";
    let desk = Desk::new();
    desk.write("p.stocktake", sample("version-2/accession.stocktake"));
    let export = ["export", "p.stocktake", "--run", "1", "--verbatim", "--extra", EXTRA];
    for version in [2, 3] {
        assert_eq!(format_version(&desk), version);
        let ran: Ran = desk.command(&export).env("TZ", "UTC").output().unwrap().into();
        assert_eq!(ran.out, String::from_utf8(sample("version-2/export.csv")).unwrap());
        desk.write("d/a.pdf", PDF).ok(&["scan", "d", "--profile", "p.stocktake"]);
    }
}

#[test]
fn version_2_settings_lose_nothing_when_saved_again() {
    let desk = Desk::new();
    desk.write("home/settings.json", sample("version-2/settings.json"));
    assert_settings_survive_saving(&desk);
}

#[track_caller]
fn assert_settings_survive_saving(desk: &Desk) {
    let settings =
        || serde_json::from_str::<serde_json::Value>(&desk.read("home/settings.json")).unwrap();
    let before = settings();
    let ran = desk.run(&["signatures", "use", "V109"]);
    assert!(ran.status == 0 && !ran.err.contains("warning"), "{}", ran.err);
    let after = settings();
    for (key, value) in before.as_object().unwrap() {
        assert_eq!(&after[key], value, "{key}");
    }
}

#[test]
fn a_zeroed_block_in_a_released_profile_gives_an_error_or_the_same_answer() {
    let desk = Desk::new();
    let rows = |bytes: &[u8]| -> Result<String, stocktake::Error> {
        let profile = stocktake::Profile::open(desk.write("p", bytes).path("p"))?;
        Ok(format!("{:?} {}", profile.query(&[])?, profile.completeness()?))
    };
    for version in [1, 2] {
        let sound = sample(&format!("version-{version}/accession.stocktake"));
        let expected = rows(&sound).unwrap();
        for length in [512, 4096] {
            for start in (0..sound.len()).step_by(length) {
                let mut bytes = sound.clone();
                bytes[start..start + length].fill(0);
                if bytes != sound
                    && let Ok(found) = rows(&bytes)
                {
                    assert!(found == expected, "format {version}: {length} zeros at {start}");
                }
            }
        }
    }
}
